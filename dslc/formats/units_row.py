"""Tells a row of units, straight below a header, from a first record."""

import re
from collections.abc import Sequence

from dslc.formats.grid import Cell, Grid, folded
from dslc.formats.numbers import UnclearNumber, readings

# What people write in the row of units, under a column of names.
_NO_UNIT = re.compile(r"[-\u2013\u2014/#]*|#? ?units?:?|\[.*\]|\(.*\)")
_MOST_ROWS_SEEN = 20


def is_word(cell: Cell) -> bool:
    return bool(cell.text) and cell.kind in ("bare", "text") and not _is_number(cell)


def looks_like_units(grid: Grid, header: int, rows: Sequence[int], keys: Sequence[int]) -> bool:
    """Whether the first of `rows` has no keys of its own, and a word above a column's numbers."""
    first, *others = rows[:_MOST_ROWS_SEEN]
    if grid.rows[first] == grid.rows[header]:
        return False
    for column in keys:
        text = folded(grid.cell_at(first, column).text)
        is_merged_label = text == folded(grid.cell_at(header, column).text)
        if not (is_merged_label or _NO_UNIT.fullmatch(text)):
            return False
    columns = range(len(grid.rows[first]))
    if any(_is_amount(grid.cell_at(first, column)) for column in columns):
        return False
    return any(
        is_word(grid.cell_at(first, column))
        and any(_is_number(grid.cell_at(row, column)) for row in others)
        for column in columns
    )


def could_be_units(grid: Grid, row: int, numeric: Sequence[int]) -> bool:
    """Whether nothing that the statement would read is lost by passing over the row."""
    cells = [grid.cell_at(row, column) for column in range(len(grid.rows[row]))]
    read = [grid.cell_at(row, column) for column in numeric] or cells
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
