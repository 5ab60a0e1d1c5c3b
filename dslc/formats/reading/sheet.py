"""Rows of cells from a file of any format, and the search for the header among them."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from dslc.source import Span

MOST_TITLE_ROWS = 100
_SHORTEST_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:[.,][0-9]*[1-9])?")


class Cell(NamedTuple):
    """A `bare` cell is a number if it looks like one. For a `fault`, the text is the message."""

    text: str
    kind: Literal["bare", "text", "number", "date", "fault"] = "bare"
    advice: str | None = None  # for a fault, the way out; for another cell, a reason to doubt it


EMPTY = Cell("")


def loosely_text(text: str) -> Cell:
    """For a cell marked as text by a program that marks numbers so too.

    It may be a number only if nothing is lost by that: 7 may, but not 007, 1.10 or 1E5.
    """
    text = text.strip()
    return Cell(text, "bare" if not text or _SHORTEST_NUMBER.fullmatch(text) else "text")


def folded(name: str) -> str:
    """What is compared of a field's or a sheet's name."""
    return " ".join(name.split()).casefold()


class Header(NamedTuple):
    row: int
    found: int  # how many of the wanted names it has


class Sheet(ABC):
    """`rows` holds entries in the format's own form. Each distinct one is made a `Cell` once."""

    name: str
    rows: list[list[Any]]
    separator: str | None = None  # None where a cell's place does not hang on those before it
    garbled: Span | None = None  # a word that shows the file to be read in a wrong encoding

    @abstractmethod
    def cell(self, entry: Any) -> Cell: ...

    @abstractmethod
    def span(self, row: int, column: int) -> Span: ...

    @abstractmethod
    def filled_rows(self, start: int) -> list[int]:
        """The numbers of the rows from `start` on that hold anything."""

    def cell_at(self, row: int, column: int) -> Cell:
        entries = self.rows[row]
        return self.cell(entries[column]) if column < len(entries) else EMPTY

    def labels(self, row: int) -> list[Cell]:
        """The cells of a header."""
        return [self.cell(entry) for entry in self.rows[row]]

    def find_header(self, names: Sequence[str]) -> Header | None:
        """The first row with the most of these names, or None if the top rows are all empty."""
        best = None
        for row, entries in enumerate(self.rows[:MOST_TITLE_ROWS]):
            texts = {folded(self.cell(entry).text) for entry in entries} - {""}
            found = sum(folded(name) in texts for name in names)
            if texts and (best is None or found > best.found):
                best = Header(row, found)
                if found == len(names):
                    break
        return best
