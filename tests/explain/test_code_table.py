"""docs/errors.md lists the codes as they are declared. Run this file to write the table again."""

import re

from dslc.errors import WAYS_OUT, Code
from tests.running import ROOT

PAGE = ROOT / "docs/errors.md"


def with_current_table(page):
    rows = [f"| `{code.label}` | {code.value} | {WAYS_OUT[code]} |" for code in Code]
    table = "\n".join(["", "| Code | Meaning | Way out |", "|---|---|---|", *rows, ""])
    start, end = re.search(r"(?s)<!-- codes -->(.*)<!-- end of codes -->", page).span(1)
    return page[:start] + table + page[end:]


def test_the_table_is_current():
    assert PAGE.read_text() == with_current_table(PAGE.read_text()), "run `make docs`"


if __name__ == "__main__":
    PAGE.write_text(with_current_table(PAGE.read_text()))
