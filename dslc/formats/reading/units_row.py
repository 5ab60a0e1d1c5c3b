"""Tells a row of units, straight below a header, from a first record."""

import re
from collections.abc import Sequence

from dslc.formats.reading.numbers import UnclearNumber, readings
from dslc.formats.reading.sheet import Cell, Sheet, folded

# What people write in the row of units, under a column of names.
_NO_UNIT = re.compile(r"[-\u2013\u2014/#]*|#? ?units?:?|\[.*\]|\(.*\)")
_MOST_ROWS_SEEN = 20


def is_word(cell: Cell) -> bool:
    return bool(cell.text) and cell.kind in ("bare", "text") and not _is_number(cell)


def looks_like_units(sheet: Sheet, header: int, rows: Sequence[int], keys: Sequence[int]) -> bool:
    """Whether the first of `rows` has no keys of its own, and a word above a column's numbers."""
    first, *others = rows[:_MOST_ROWS_SEEN]
    if sheet.rows[first] == sheet.rows[header]:
        return False
    for column in keys:
        text = folded(sheet.cell_at(first, column).text)
        is_merged_label = text == folded(sheet.cell_at(header, column).text)
        if not (is_merged_label or _NO_UNIT.fullmatch(text)):
            return False
    columns = range(len(sheet.rows[first]))
    if any(_is_amount(sheet.cell_at(first, column)) for column in columns):
        return False
    return any(
        is_word(sheet.cell_at(first, column))
        and any(_is_number(sheet.cell_at(row, column)) for row in others)
        for column in columns
    )


def could_be_units(sheet: Sheet, row: int, numeric: Sequence[int]) -> bool:
    """Whether nothing that the statement would read is lost by passing over the row."""
    cells = [sheet.cell_at(row, column) for column in range(len(sheet.rows[row]))]
    read = [sheet.cell_at(row, column) for column in numeric] or cells
    is_all_ones = any(map(_is_number, read)) and not any(map(is_word, read))
    return not (any(map(_is_amount, read)) or is_all_ones)


def _is_amount(cell: Cell) -> bool:
    """1 is also the unit of a ratio."""
    return cell.text != "1" and _is_number(cell)


def _is_number(cell: Cell) -> bool:
    try:
        return cell.kind != "fault" and bool(readings(cell.text))
    except UnclearNumber:
        return True
