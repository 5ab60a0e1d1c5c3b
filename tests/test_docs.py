"""Each example in the manual prints what the manual says. tables.md has a test of its own."""

from pathlib import Path

import pytest

from tests.language.examples import check_example, examples_in

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(set(ROOT.glob("docs/*.md")) - {ROOT / "docs/tables.md"})]


@pytest.mark.parametrize("example", [each for page in PAGES for each in examples_in(page)])
def test_example(example, tmp_path, monkeypatch):
    check_example(example, tmp_path, monkeypatch)
