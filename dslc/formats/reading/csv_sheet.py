"""CSV text to a sheet.

The standard `csv` module cannot serve: in MathProg a cell's quotes make it text, and that module
drops them, together with the cell's place in the file.
"""

import re
import unicodedata
from collections.abc import Sequence

from dslc.formats.reading.sheet import MOST_TITLE_ROWS, Cell, Sheet, loosely_text
from dslc.source import Source, Span

SEPARATORS = ",;\t|"
_QUOTED = re.compile(r'"(?:[^"]++|"")*+"')
_CURLY_QUOTES = "\u201c\u201d\u201e\u2018\u2019"
# A spreadsheet would run such text, so it is written behind an apostrophe. Text that has
# apostrophes there already gets one more, so that reading can always take one off.
LIKE_A_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")


class CsvSheet(Sheet):
    """An entry is a cell as written, with its padding and quotes."""

    def __init__(self, source: Source, separator: str, limit: int | None = None) -> None:
        """With a `limit`, only so many characters are split."""
        self.name, self.separator, self.source = source.name, separator, source
        self.rows = _split(source.text[:limit], separator)
        self._quotes_everything = False

    def settle_quotes(self, header: int) -> None:
        """Quotes say nothing in a file that has them around every cell, header included."""
        self._quotes_everything = all(map(_is_all_quoted, self.rows[header:]))

    def cell(self, entry: str) -> Cell:
        text = entry.strip()
        if text.startswith('"'):
            if not _QUOTED.fullmatch(text):
                message = "this cell's closing quote is missing, or is not at its end"
                return Cell(
                    message, "fault", 'put quotes around the whole cell, and "" for one inside'
                )
            text = _unguarded(text[1:-1].replace('""', '"'))
            return loosely_text(text) if self._quotes_everything or not text else Cell(text, "text")
        if _is_in_curly_quotes(text) and not self.garbled:
            name = f"U+{ord(text[0]):04X} ({unicodedata.name(text[0]).lower()})"
            return Cell(
                f"the character {name} does not quote a cell", "fault", 'type " in its place'
            )
        unguarded = _unguarded(text)
        return Cell(unguarded, "bare" if unguarded == text else "text")

    def labels(self, row: int) -> list[Cell]:
        cells = super().labels(row)
        if _is_all_quoted(self.rows[row]):
            return [loosely_text(cell.text) if cell.kind == "text" else cell for cell in cells]
        return cells

    def span(self, row: int, column: int) -> Span:
        before = [*self.rows[:row], self.rows[row][:column]]
        entry = self.rows[row][column]
        start = sum(sum(map(len, entries)) + len(entries) for entries in before)
        start += len(entry) - len(entry.lstrip())
        return Span(self.source, start, start + len(entry.strip()))

    def filled_rows(self, start: int) -> list[int]:
        return [
            number
            for number, entries in enumerate(self.rows[start:], start)
            if entries[0].strip(' \t"') or any(self.cell(entry).text for entry in entries)
        ]


def read_csv(source: Source, names: Sequence[str], separator: str | None) -> CsvSheet:
    """Without a `separator`, it is the one that brings out a header with these names."""
    top = re.match(rf"(?:.*\n?){{,{MOST_TITLE_ROWS}}}", source.text)

    def fit(candidate: str) -> tuple[int, int]:
        sample = CsvSheet(source, candidate, top.end() if top else None)
        header = sample.find_header(names)
        return (header.found, len(sample.rows[header.row])) if header else (0, 0)

    sheet = CsvSheet(source, separator or max(SEPARATORS, key=fit))
    if header := sheet.find_header(names):
        sheet.settle_quotes(header.row)
    return sheet


def _split(text: str, separator: str) -> list[list[str]]:
    if '"' not in text:
        return [line.split(separator) for line in text.split("\n")]
    mark = re.escape(separator)
    padding = rf"[^\S\n{mark}]*+"
    entry = re.compile(rf"({padding}{_QUOTED.pattern}{padding}|[^\n{mark}]*+)([\n{mark}])")
    rows: list[list[str]] = [[]]
    for written, end in entry.findall(text + "\n"):
        rows[-1].append(written)
        if end == "\n":
            rows.append([])
    return rows[:-1]


def _is_in_curly_quotes(text: str) -> bool:
    return bool(text) and (text[0] == "\u201c" or {text[0], text[-1]} <= set(_CURLY_QUOTES))


def _is_all_quoted(entries: list[str]) -> bool:
    return all(entry.lstrip()[:1] in '"' for entry in entries)


def _unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and LIKE_A_FORMULA.match(text) else text
