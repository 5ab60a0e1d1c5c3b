"""Each example in the manual prints what the manual says. tables.md has a test of its own."""

import re
from pathlib import Path

import pytest

from tests.language.examples import check_example, examples_in

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(set(ROOT.glob("docs/*.md")) - {ROOT / "docs/tables.md"})]


@pytest.mark.parametrize("example", [each for page in PAGES for each in examples_in(page)])
def test_example(example, tmp_path, monkeypatch):
    check_example(example, tmp_path, monkeypatch)


@pytest.mark.parametrize("page", ["architecture.md", "contributing.md"])
def test_every_path_in_the_pages_for_contributors_exists(page):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    paths = re.findall(r"`((?:dslc|tests|docs|grammar|models|bench)/[^`]*|\w+\.toml)`", text)
    linked = [f"docs/{each}" for each in re.findall(r"\]\(([\w-]+\.md)", text)]
    assert paths
    assert not [path for path in (*paths, *linked) if not (ROOT / path).exists()]
