"""Runs model text in this process, which is much quicker than starting the command."""

from dataclasses import dataclass, field
from pathlib import Path

import pytest

from dslc.errors import ModelError
from dslc.script.environment.console import Console
from dslc.script.environment.output_files import OutputFiles
from dslc.script.program import read_program
from dslc.script.session import Session
from dslc.source import Source
from dslc.syntax.files import read_source


@dataclass
class Recorder(Console):
    text: str = ""
    warnings: list = field(default_factory=list)

    def write(self, text):
        self.text += text

    def warn(self, warning):
        self.warnings.append(warning)


def program(*files, overrides=()):
    """Each file is a Path, or text: the first is called model.mod, the others file1.txt, ..."""
    names = ["model.mod", *(f"file{n}.txt" for n in range(1, len(files)))]
    sources = [
        read_source(file) if isinstance(file, Path) else Source(name, file)
        for name, file in zip(names, files, strict=True)
    ]
    return read_program(sources, overrides)


def build(*files, overrides=(), optimise=True):
    """The Problem at the first solve."""
    session = Session(Console(), OutputFiles(None), optimise=optimise)
    return session.build(program(*files, overrides=overrides))


def run(*files, overrides=(), out=None, **settings):
    """The finished Session's Result, and the Recorder of what it showed."""
    console = Recorder()
    session = Session(console, OutputFiles(out), **settings)
    session.run(program(*files, overrides=overrides))
    return session.result, console


def output(*files, **settings):
    return run(*files, **settings)[1].text


def failure(*files, **settings):
    """The Diagnostic of the error that the files must give."""
    with pytest.raises(ModelError) as caught:
        run(*files, **settings)
    return caught.value.diagnostic
