"""The examples of docs/tables.md print what the page says."""

import re

import pytest

from tests.loading import Loaded
from tests.running import ROOT

PAGE = (ROOT / "docs/tables.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"```ampl\n([^`]*)```\s*```text\n([^`]*)```", PAGE)


@pytest.mark.parametrize("number", range(PAGE.count("```ampl")))
def test_example(number):
    model, printed = EXAMPLES[number]
    assert Loaded(model).console.text == printed
