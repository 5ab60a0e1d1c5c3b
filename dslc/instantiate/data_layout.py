"""Arranges a data statement's words into rows, following its slices and tables.

The result holds word numbers and not values, so each value can be traced back to its place.
"""

from dslc.errors import Code, ModelError, counted
from dslc.syntax.data import Data, Record

_HEADERS = ("table", "transposed")


class Layout:
    """`keys[k][r]` is the word of row r's subscript or component k, and `cells[r]` its value's."""

    def __init__(self, data: Data, name: str, dimen: int) -> None:
        self.keys: list[list[int]] = [[] for _ in range(dimen)]
        self.cells: list[int] = []
        self._data, self._name = data, name
        self._slice: list[int | None] = [None] * dimen  # None for each `*`
        self._free = dimen
        self._is_transposed = False

    def read(self, records: tuple[Record, ...]) -> "Layout":
        header = None
        for record in records:
            if record.form == "values" and header:
                self._table(header, record)
            elif record.form == "values":
                self._list(record)
            elif record.form in _HEADERS:
                self._is_transposed |= record.form == "transposed"
            else:
                self._start_slice(record)
            header = record if record.form in _HEADERS else None
        return self

    def error(self, message: str, word: int, hint: str | None = None) -> ModelError:
        return ModelError(Code.DATA_LAYOUT, message, self._data.word_span(word), hint=hint)

    def rows_of(self, record: Record, width: int, what: str) -> range:
        """The first word of each row of `width` words."""
        if (record.stop - record.start) % width:
            raise self._ragged(record, width, what)
        return range(record.start, record.stop, width)

    def _start_slice(self, record: Record) -> None:
        words, dimen = self._data.words, len(self.keys)
        if record.stop - record.start != dimen:
            parts = counted(dimen, "component" if self._data.is_set else "subscript")
            message = f"{self._name} takes {parts}, not {record.stop - record.start}"
            raise self.error(message, record.start)
        self._slice = [None if words[w] == "*" else w for w in range(record.start, record.stop)]
        self._free, self._is_transposed = self._slice.count(None), False
        if self._data.is_set and self._free == 0:
            self._add([], [record.start])
            self._slice, self._free = [None] * dimen, dimen

    def _list(self, record: Record) -> None:
        width = self._free + (not self._data.is_set)
        what = counted(self._free, "component")
        if not self._data.is_set:
            what = f"{counted(self._free, 'subscript')} and a value"
        rows = self.rows_of(record, width, what)
        columns = [range(rows.start + k, rows.stop, width) for k in range(width)]
        self._add(columns[: self._free], columns[0 if self._data.is_set else -1])

    def _table(self, header: Record, body: Record) -> None:
        labels = range(header.start, header.stop)
        if self._free < 2:
            message = f"a table gives two subscripts, but {self._name} has room for {self._free}"
            raise self.error(message, header.start, "list the values, or use `param : name :=`")
        # AMPL lets a row have several labels, when more than two subscripts are free.
        count = self._free - 1
        what = f"{counted(count, 'label')} and {counted(len(labels), 'value')}"
        rows = self.rows_of(body, count + len(labels), what)
        down = [[row + k for row in rows for _ in labels] for k in range(count)]
        across = [list(labels) * len(rows)]
        cells = [word for row in rows for word in range(row + count, row + count + len(labels))]
        self._add(across + down if self._is_transposed else down + across, cells)

    def _add(self, free: "list[range] | list[list[int]]", cells: range | list[int]) -> None:
        remaining = iter(free)
        for key, fixed in zip(self.keys, self._slice, strict=True):
            key.extend(next(remaining) if fixed is None else [fixed] * len(cells))
        self.cells.extend(cells)

    def _ragged(self, record: Record, width: int, what: str) -> ModelError:
        """Points at the first line that does not hold whole rows, if the others do."""
        lines = self._data.lines_of(record)
        odd = [(word, count) for word, count in lines if count % width]
        word = record.stop - (record.stop - record.start) % width
        if len(odd) * 2 <= len(lines):
            word = odd[0][0]
        message = f"a value is missing or extra near here: each row of {self._name} has {what}"
        return self.error(message, word)
