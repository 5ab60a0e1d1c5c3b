"""Row multipliers from a solver in; out, the bound that they prove against the matrix.

For any multipliers y, cost @ x = y @ (A x) + (cost - y A) @ x, and each term on the right is least
at one end of its row or column. So a poor y gives a weak bound, and never a wrong one. Only a
reduced cost that is as small as the rounding in its own sum counts as zero.
"""

from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from dslc.implied_bounds import implied_bounds
from dslc.problem import Problem
from dslc.solve.interface.jobs import Answer, Columns, Job, Vector
from dslc.solve.numerics.verify import ROUNDING, noise, objective_of

_OF_ITS_TERMS = 1e-11
_OF_THE_LARGEST = 1e-12  # a multiplier that should be zero is seldom exactly so
_NEVER_MORE = 1e-9
_OF_ITS_COST = 1e-6
_CLEAR_MISS = 1e-9


class _Sum(NamedTuple):
    """The objective, rewritten with the multipliers."""

    of_rows: Vector  # the least that each row gives
    columns: Columns
    rates: Vector  # the reduced costs of those columns

    def least(self, lower: Vector, upper: Vector, caution: float = 0.0) -> float:
        ends = np.where(self.rates > 0, lower[self.columns], upper[self.columns])
        terms = np.append(self.of_rows, self.rates * ends)
        total = float(terms.sum())
        return total - caution * float(np.abs(terms).sum()) if np.isfinite(total) else -inf


class Multipliers:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._lengths = np.diff(problem.row_starts)
        self._columns = problem.term_columns.astype(np.int64)

    def judge(self, job: Job, values: Vector, duals: Vector) -> Answer:
        """The Answer for a linear programme that the solver calls solved."""
        objective, duals = objective_of(self._problem, values), self._usable(duals)
        bound = self.bound(job, duals, _enough(objective)) if _wants_proof(job) else -inf
        return Answer("solved", min(bound, objective), values, duals)

    def falls_short(self, job: Job, answer: Answer) -> bool:
        if answer.values is None or not _wants_proof(job):
            return False
        return answer.bound < _enough(objective_of(self._problem, answer.values))

    def bound(self, job: Job, duals: Vector, wanted: float = inf) -> float:
        """No point within the job's bounds is below it. Less effort is made beyond `wanted`."""
        constant, total = self._problem.constant, self._sum(self._problem.cost, duals)
        if (least := total.least(job.lower, job.upper) + constant) >= wanted:
            return least
        return max(least, total.least(*self._narrowed(job)) + constant)

    def refutes(self, job: Job, ray: Vector) -> bool:
        """Whether the rows, weighted by `ray` or its opposite, add up to a contradiction."""
        if not 0 < (largest := np.abs(ray).max(initial=0.0)) < inf:
            return False
        costless = np.zeros_like(self._problem.cost)
        totals = [self._sum(costless, sign * ray / largest) for sign in (-1, 1)]

        def within(lower: Vector, upper: Vector) -> bool:
            return any(total.least(lower, upper, ROUNDING) >= _CLEAR_MISS for total in totals)

        return within(job.lower, job.upper) or within(*self._narrowed(job))

    def _narrowed(self, job: Job) -> tuple[Vector, Vector]:
        """A column with no bound of its own would turn the least error into no proof at all."""
        lower, upper = self._implied
        return np.maximum(job.lower, lower), np.minimum(job.upper, upper)

    @cached_property
    def _implied(self) -> tuple[Vector, Vector]:
        return implied_bounds(self._problem)

    def _usable(self, duals: Vector) -> Vector:
        sides = np.where(duals > 0, self._problem.row_lower, self._problem.row_upper)
        return np.where(np.isfinite(sides) & np.isfinite(duals), duals, 0.0)

    def _sum(self, cost: Vector, duals: Vector) -> _Sum:
        problem, duals = self._problem, self._usable(duals)
        weights = problem.term_coefficients * np.repeat(duals, self._lengths)
        rates = cost - np.bincount(self._columns, weights, problem.columns)
        sizes = np.abs(cost) + np.bincount(self._columns, np.abs(weights), problem.columns)
        floor = min(_NEVER_MORE, _OF_THE_LARGEST * np.abs(duals).max(initial=1.0))
        floors = np.where(cost == 0, floor, np.minimum(floor, _OF_ITS_COST * np.abs(cost)))
        counted = np.flatnonzero(np.abs(rates) > _OF_ITS_TERMS * sizes + floors)
        rows = np.flatnonzero(duals)
        of_rows = duals[rows] * np.where(duals > 0, problem.row_lower, problem.row_upper)[rows]
        return _Sum(of_rows, counted, rates[counted])


def _wants_proof(job: Job) -> bool:
    return job.needs_bound and not job.ignore_cost


def _enough(objective: float) -> float:
    return objective - noise(objective) / 4
