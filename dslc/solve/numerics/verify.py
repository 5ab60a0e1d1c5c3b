"""Values from a solver in; the same values, rounded and checked against the matrix, or None out."""

from math import inf

import numpy as np

from dslc.problem import Problem
from dslc.solve.interface.jobs import Mask, Tolerances, Vector

FEASIBILITY = 1e-6
RELATIVE_FEASIBILITY = 1e-7
ROUNDING = 2e-15
INTEGRALITY = 1e-5
_MOST_CANCELLED, _OF_CANCELLED = 100.0, 1e-7


def objective_of(problem: Problem, values: Vector) -> float:
    return float(problem.cost @ values) + problem.constant


def noise(objective: float) -> float:
    """Objectives that differ by less than this are the same to a floating-point solver."""
    return 1e-7 * max(1.0, abs(objective))


def within_gap(objective: float, bound: float, gap: float) -> bool:
    return objective - bound <= max(gap * abs(objective), noise(objective))


def cutoff_below(objective: float, gap: float) -> float:
    """With a solution at `objective`, a part with nothing below this need not be searched."""
    if objective == inf:
        return inf
    # A little less than the gap, so that rounding cannot leave the proof short of it.
    return objective - 0.99 * max(min(gap, 0.5) * abs(objective), noise(objective))


def contradicts(objective: float, bound: float) -> bool:
    """Whether a solution is further below a bound than the tolerance on its rows can explain."""
    return bound - objective > 100 * noise(objective)


def reduced_costs(problem: Problem, duals: Vector) -> Vector:
    weights = problem.term_coefficients * duals[problem.term_rows()]
    return problem.cost - np.bincount(problem.term_columns, weights, minlength=problem.columns)


def tolerances_of(problem: Problem) -> Tolerances:
    largest = np.zeros(problem.rows)
    np.maximum.at(largest, problem.term_rows(), np.abs(problem.term_coefficients))
    # A row written in tiny units must not pass merely because its numbers are small.
    rows = FEASIBILITY * np.where(largest > 0, np.minimum(largest, 1.0), 1e-3)
    return Tolerances(rows, np.full(problem.columns, FEASIBILITY))


class Verifier:
    def __init__(self, problem: Problem, tolerances: Tolerances | None = None) -> None:
        self._problem = problem
        self._term_rows = problem.term_rows()
        self._tolerances = tolerances or tolerances_of(problem)

    def accept(self, values: Vector, integer: Mask) -> Vector | None:
        """`values` with the `integer` columns rounded, if they then satisfy the problem."""
        if not np.isfinite(values).all():
            return None
        rounded = np.where(integer, np.round(values), values) + 0.0  # no negative zero
        if (np.abs(rounded - values) > INTEGRALITY).any():
            return None
        clipped = np.clip(rounded, self._problem.column_lower, self._problem.column_upper)
        allowed = self._tolerances.columns + RELATIVE_FEASIBILITY * np.abs(clipped)
        if (np.abs(clipped - rounded) > allowed).any():
            return None
        # Clipping a value that has a large coefficient can itself break a row.
        for candidate in (np.where(integer, rounded, clipped), rounded):
            if self._rows_hold(candidate, integer):
                return candidate
        return None

    def _by_row(self, terms: Vector) -> Vector:
        sums = np.bincount(self._term_rows, terms, minlength=self._problem.rows)
        return sums.astype(np.float64, copy=False)

    def _rows_hold(self, values: Vector, integer: Mask) -> bool:
        problem = self._problem
        terms = problem.term_coefficients * values[problem.term_columns]
        activity = self._by_row(terms)
        # Integers are exact, so a big-M term earns its row no slack beyond rounding.
        is_whole = integer[problem.term_columns]
        real, whole = np.where(is_whole, 0.0, terms), np.where(is_whole, terms, 0.0)
        gross, net = self._by_row(np.abs(real)), np.abs(self._by_row(real))
        # Nor do huge terms that cancel: a big M lets a solver go far out, and gain by the slack.
        size = np.minimum(gross, net + _MOST_CANCELLED + _OF_CANCELLED * gross)
        slack = RELATIVE_FEASIBILITY * size + ROUNDING * self._by_row(np.abs(whole))
        tolerance = self._tolerances.rows + slack
        violation = np.maximum(problem.row_lower - activity, activity - problem.row_upper)
        return bool((violation <= tolerance).all())
