"""Reads the examples in a Markdown page, and runs them.

An example is a run of fenced blocks with only blank lines between them. Its `ampl` blocks are the
files in order, a `jinja NAME` block is a template, and a `set` block has one `--set` to a line. It
ends with a `text` block, the exact output, or an `error` block: `code: part of the message`.
"""

import re
from typing import NamedTuple

import pytest

from tests.in_process import failure, output

_BLOCK = re.compile(r"^```(\w*) *(.*)\n((?s:.*?))^```$", re.MULTILINE)


class Example(NamedTuple):
    files: list
    templates: dict
    overrides: list
    outcome: str
    expected: str


def examples_in(page):
    text, end, heading = page.read_text(), 0, ""
    files, templates, overrides = [], {}, []
    for block in _BLOCK.finditer(text):
        between, end, (kind, name, body) = text[end : block.start()], block.end(), block.groups()
        heading = [heading, *re.findall(r"^#+ (.*)", between, re.MULTILINE)][-1]
        if between.strip():
            files, templates, overrides = [], {}, []
        if kind == "ampl":
            files.append(body)
        elif kind == "jinja":
            templates[name] = body
        elif kind == "set":
            overrides += body.splitlines()
        else:
            if files and kind in ("text", "error"):
                example = Example(files, templates, overrides, kind, body)
                yield pytest.param(example, id=f"{page.stem}: {heading}")
            files, templates, overrides = [], {}, []


def check_example(example, folder, monkeypatch, optimise=True):
    monkeypatch.chdir(folder)
    for name, text in example.templates.items():
        (folder / name).write_text(text)
    settings = {"overrides": example.overrides, "optimise": optimise}
    if example.outcome == "text":
        assert output(*example.files, **settings) == example.expected
    else:
        code, _, words = example.expected.strip().partition(": ")
        diagnostic = failure(*example.files, **settings)
        assert diagnostic.code.label == code, diagnostic.message
        assert words in diagnostic.message
