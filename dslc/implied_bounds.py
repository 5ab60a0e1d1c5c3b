"""A problem in; out, the column bounds that its rows imply, which every solution keeps.

From a x + rest <= b follows a x <= b - the least of the rest. Integrality is not used, so the
bounds hold for the relaxation too.
"""

import numpy as np
from numpy.typing import NDArray

from dslc.problem import Problem

Vector = NDArray[np.float64]

_ROUNDS = 12
_WORTH_A_ROUND = 0.1  # share of a bound's size by which it must move
_CANCELLATION = 1e-15
_NEARLY_WHOLE = 1e-6  # as for a row that sets the same limit


def whole_bounds(lower: Vector, upper: Vector) -> tuple[Vector, Vector]:
    """The least and greatest values of integer columns with these bounds."""
    return np.ceil(lower - _NEARLY_WHOLE) + 0.0, np.floor(upper + _NEARLY_WHOLE)


def one_sided(problem: Problem) -> tuple[NDArray[np.int64], NDArray[np.int64], Vector, Vector]:
    """Each finite side of a row as `terms <= limit`.

    Returns each term's side, column and coefficient, and the limits: m upper sides, then m lower.
    """
    rows, limits = problem.term_rows(), np.concatenate([problem.row_upper, -problem.row_lower])
    sides = np.concatenate([rows, rows + problem.rows])
    exists = np.isfinite(limits)[sides]
    columns = np.tile(problem.term_columns, 2)[exists].astype(np.int64)
    coefficients = np.concatenate([problem.term_coefficients, -problem.term_coefficients])[exists]
    return sides[exists], columns, coefficients, limits


@np.errstate(over="ignore", invalid="ignore")
def implied_bounds(problem: Problem, rounds: int = _ROUNDS) -> tuple[Vector, Vector]:
    """They cross only where the problem's own bounds do. A round follows a chain by one row."""
    all_sides, columns, coefficients, limits = one_sided(problem)
    n, all_sizes = problem.columns, np.abs(coefficients)
    tops = np.concatenate([problem.column_upper, -problem.column_lower])  # of x, then of -x
    owns, opposites = columns + n * (coefficients < 0), columns + n * (coefficients > 0)
    terms: slice | NDArray[np.int64] = slice(None)
    for _ in range(rounds):
        sides, sizes, own = all_sides[terms], all_sizes[terms], owns[terms]
        relief = sizes * tops[opposites[terms]]  # how far below zero each term can go
        is_open = ~np.isfinite(relief)
        relief[is_open] = 0
        room = limits + np.bincount(sides, relief, len(limits))
        usable = np.flatnonzero(np.bincount(sides[is_open], None, len(limits))[sides] == is_open)
        relief = relief[usable]
        reach = room[sides[usable]] - relief + _CANCELLATION * np.abs(relief)
        lowered = tops.copy()
        np.fmin.at(lowered, own[usable], reach / sizes[usable])
        crossed = np.tile(~(lowered[:n] + lowered[n:] >= 0), 2)
        lowered[crossed] = tops[crossed]
        moved, tops = tops - lowered > _WORTH_A_ROUND * np.abs(lowered), lowered
        is_touched = np.zeros(len(limits), np.bool_)
        is_touched[all_sides[moved[opposites]]] = True
        if len(terms := np.flatnonzero(is_touched[all_sides])) == 0:
            break
    return 0.0 - tops[n:], tops[:n]
