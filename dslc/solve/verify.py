"""Values from a solver in; the same values, rounded and checked against the matrix, or None out."""

import numpy as np

from dslc.problem import Problem
from dslc.solve.jobs import Mask, Vector

FEASIBILITY = 1e-6
RELATIVE_FEASIBILITY = 1e-7
DUAL_FEASIBILITY = 1e-9
ROUNDING = 1e-13
INTEGRALITY = 1e-5


def objective_of(problem: Problem, values: Vector) -> float:
    return float(problem.cost @ values) + problem.constant


def noise(objective: float) -> float:
    """Objectives that differ by less than this are the same to a floating-point solver."""
    return 1e-7 * max(1.0, abs(objective))


def within_gap(objective: float, bound: float, gap: float) -> bool:
    return objective - bound <= max(gap * abs(objective), noise(objective))


def reduced_costs(problem: Problem, duals: Vector) -> Vector:
    weights = problem.term_coefficients * duals[problem.term_rows()]
    return problem.cost - np.bincount(problem.term_columns, weights, minlength=problem.columns)


def dual_bound(problem: Problem, duals: Vector) -> float:
    """The lower bound on the relaxation that any row multipliers give, by weak duality."""
    sides = np.where(duals > 0, problem.row_lower, problem.row_upper)
    duals = np.where(np.isfinite(sides), duals, 0)
    rates = np.concatenate([duals, reduced_costs(problem, duals)])
    lower = np.concatenate([problem.row_lower, problem.column_lower])
    upper = np.concatenate([problem.row_upper, problem.column_upper])
    ends = np.where(rates > 0, lower, upper)
    rounding = min(1e-6, DUAL_FEASIBILITY * np.abs(duals).max(initial=1.0))
    counted = np.isfinite(ends) | (np.abs(rates) > rounding)
    return float(rates[counted] @ ends[counted]) + problem.constant


class Verifier:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._term_rows = problem.term_rows()
        largest = np.zeros(problem.rows)
        np.maximum.at(largest, self._term_rows, np.abs(problem.term_coefficients))
        # A row written in tiny units must not pass merely because its numbers are small.
        self._row_tolerance = FEASIBILITY * np.where(largest > 0, np.minimum(largest, 1.0), 1e-3)

    def accept(self, values: Vector, integer: Mask) -> Vector | None:
        """`values` with the `integer` columns rounded, if they then satisfy the problem."""
        if not np.isfinite(values).all():
            return None
        rounded = np.where(integer, np.round(values), values) + 0.0  # no negative zero
        if (np.abs(rounded - values) > INTEGRALITY).any():
            return None
        clipped = np.clip(rounded, self._problem.column_lower, self._problem.column_upper)
        if (np.abs(clipped - rounded) > FEASIBILITY + RELATIVE_FEASIBILITY * np.abs(clipped)).any():
            return None
        # Clipping a value that has a large coefficient can itself break a row.
        for candidate in (np.where(integer, rounded, clipped), rounded):
            if self._rows_hold(candidate, integer):
                return candidate
        return None

    def _rows_hold(self, values: Vector, integer: Mask) -> bool:
        problem = self._problem
        terms = problem.term_coefficients * values[problem.term_columns]
        activity = np.bincount(self._term_rows, terms, minlength=problem.rows)
        # Integers are exact, so a big-M term earns its row no slack beyond rounding.
        slack = np.abs(terms) * np.where(
            integer[problem.term_columns], ROUNDING, RELATIVE_FEASIBILITY
        )
        tolerance = self._row_tolerance + np.bincount(
            self._term_rows, slack, minlength=problem.rows
        )
        violation = np.maximum(problem.row_lower - activity, activity - problem.row_upper)
        return bool((violation <= tolerance).all())
