"""Column bounds in, the tighter bounds that the rows imply out; or None if they leave no solution.

Integer columns are tightened freely. A continuous column changes only when a row forces it to one
of its own bounds, so a relaxation gains no new vertices and keeps its basis.
"""

import numpy as np

from dslc.problem import Problem
from dslc.solve.interface.jobs import Mask, Vector

_ROUNDS = 20
_MOST_CONTINUOUS = 50
_TOLERANCE = 1e-6
_EXACT = 1e-12


class Propagator:
    def __init__(self, problem: Problem) -> None:
        # Each finite side of a row becomes one inequality: terms <= limit.
        term_rows = problem.term_rows()
        # Long rows that are mostly continuous cost the most here and hardly ever imply anything.
        continuous = np.bincount(term_rows, ~problem.is_integer[problem.term_columns], problem.rows)
        useful = continuous <= _MOST_CONTINUOUS
        above = (useful & np.isfinite(problem.row_upper))[term_rows]
        below = (useful & np.isfinite(problem.row_lower))[term_rows]
        self._sides = np.concatenate([term_rows[above], term_rows[below] + problem.rows])
        limits = np.concatenate([problem.row_upper, -problem.row_lower])
        self._limits = np.where(np.tile(useful, 2), limits, np.inf)
        columns, coefficients = problem.term_columns.astype(np.int64), problem.term_coefficients
        self._columns = np.concatenate([columns[above], columns[below]])
        self._coefficients = np.concatenate([coefficients[above], -coefficients[below]])
        self._sizes = np.abs(self._coefficients)
        # Where a term finds the bound at which it is least, in the lower then the upper bounds.
        self._least_at = self._columns + problem.columns * (self._coefficients < 0)

    def tighten(self, lower: Vector, upper: Vector, integer: Mask) -> tuple[Vector, Vector] | None:
        lower, upper = lower.copy(), upper.copy()
        count = len(self._limits)
        for _ in range(_ROUNDS):
            least = self._coefficients * np.concatenate([lower, upper])[self._least_at]
            magnitude = np.bincount(self._sides, np.abs(least), minlength=count)
            slack = self._limits - np.bincount(self._sides, least, minlength=count)
            tolerance = _TOLERANCE + _EXACT * magnitude
            if (slack < -tolerance).any():
                return None
            terms = np.flatnonzero(
                self._sizes * (upper - lower)[self._columns] > slack[self._sides]
            )
            columns, sides, sizes = self._columns[terms], self._sides[terms], self._sizes[terms]
            whole = integer[columns]
            # How far each column can move from the bound at which its term is least.
            room = np.where(whole, np.floor((slack[sides] + tolerance[sides]) / sizes + 1e-9), 0.0)
            forced = np.abs(slack[sides]) + 1e-3 * _EXACT * magnitude[sides] <= 1e-10 * sizes
            forced &= sizes * (upper - lower)[columns] > _TOLERANCE  # or it may be mere rounding
            useful = (whole | forced) & (room < upper[columns] - lower[columns])
            if not useful.any():
                break
            columns, room = columns[useful], room[useful]
            rising = self._coefficients[terms[useful]] > 0
            tops, bottoms = (lower[columns] + room)[rising], (upper[columns] - room)[~rising]
            np.minimum.at(upper, columns[rising], tops)
            np.maximum.at(lower, columns[~rising], bottoms)
            if (crossed := lower > upper).any():
                if (lower - upper)[crossed].max() > _TOLERANCE:
                    return None
                lower, upper = np.minimum(lower, upper), np.maximum(lower, upper)
                break
        return lower, upper
