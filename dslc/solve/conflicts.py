"""An infeasible problem in, a small set of rows and bounds that cannot all hold out.

If the relaxation is infeasible too, an LP finds the least t by which all rows must be loosened.
Its duals are a vertex of the Farkas multipliers, whose rows are an irreducible conflict (Gleeson
and Ryan, 1990). Otherwise parts are deleted, in halves, for as long as the rest stays infeasible.
Either way, what is returned has been proven infeasible by itself.
"""

import time
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from dslc.implied_bounds import whole_bounds
from dslc.problem import Problem
from dslc.solve.api import Workers, solve
from dslc.solve.interface.outcome import Settings, Solution
from dslc.solve.numerics.elastic import elastic_lp

Mask = NDArray[np.bool_]
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

_LEAST_VIOLATION = 1e-7
_LEAST_MULTIPLIER = 1e-11
_SHARE_FOR_ONE_TRIAL = 0.1


@dataclass(frozen=True, eq=False)
class Conflict:
    rows: Ints
    lower_bounds: Ints  # columns
    upper_bounds: Ints
    needs_integrality: bool
    is_irreducible: bool  # false if time ran out while parts could perhaps still be left out


class _Trials:
    """Solves parts of the problem. A part is a mask over its rows, lower and upper bounds."""

    def __init__(self, problem: Problem, settings: Settings, workers: Workers) -> None:
        self.problem, self._settings, self._workers = problem, settings, workers
        self.budget = settings.time_limit or np.inf
        self._deadline = time.monotonic() + self.budget

    @property
    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    def solve(self, problem: Problem, most_seconds: float) -> Solution:
        seconds = min(most_seconds, self.seconds_left)
        if seconds <= 0:
            return Solution("no_solution")
        settings = replace(self._settings, time_limit=None if np.isinf(seconds) else seconds)
        solution = solve(problem, settings, workers=self._workers)
        if solution.interrupted:
            raise KeyboardInterrupt
        return solution

    def split(self, part: Mask) -> list[Mask]:
        return np.split(part, [self.problem.rows, self.problem.rows + self.problem.columns])

    def columns_of(self, part: Mask) -> Mask:
        """Those in the part's rows, and those whose own bounds may leave no value."""
        problem, (rows, _, _) = self.problem, self.split(part)
        whole = np.greater(*whole_bounds(problem.column_lower, problem.column_upper))
        used = (problem.column_lower > problem.column_upper) | (whole & problem.is_integer)
        used[problem.term_columns[rows[problem.term_rows()]]] = True
        return used

    def problem_of(self, part: Mask) -> Problem:
        problem, (rows, lower, upper) = self.problem, self.split(part)
        columns, terms = self.columns_of(part), rows[self.problem.term_rows()]
        return Problem(
            row_starts=np.concatenate([[0], np.cumsum(np.diff(problem.row_starts)[rows])]),
            term_columns=(np.cumsum(columns) - 1).astype(np.int32)[problem.term_columns[terms]],
            term_coefficients=problem.term_coefficients[terms],
            row_lower=problem.row_lower[rows],
            row_upper=problem.row_upper[rows],
            column_lower=np.where(lower, problem.column_lower, -np.inf)[columns],
            column_upper=np.where(upper, problem.column_upper, np.inf)[columns],
            is_integer=problem.is_integer[columns],
            cost=np.zeros(int(columns.sum())),
        )

    def families(self) -> list[Ints]:
        starts = [origin.start for origin in self.problem.row_origins[1:]]
        return [rows for rows in np.split(np.arange(self.problem.rows), starts) if len(rows)]

    def certificate(self, part: Mask, most_seconds: float) -> Mask | None:
        """What a proof that the part's relaxation is infeasible uses; None without a proof."""
        loosened, row_of_side = elastic_lp(self.problem_of(part))
        solution = self.solve(loosened, most_seconds)
        if solution.duals is None or solution.reduced_costs is None:
            return None
        if (solution.objective or 0) < _LEAST_VIOLATION:
            return None
        used = np.zeros_like(part)
        rows, lower, upper = self.split(used)
        sides = np.abs(solution.duals) > _LEAST_MULTIPLIER
        rows[np.flatnonzero(self.split(part)[0])[row_of_side[sides]]] = True
        columns = self.columns_of(part)
        lower[columns] = solution.reduced_costs[:-1] > _LEAST_MULTIPLIER
        upper[columns] = solution.reduced_costs[:-1] < -_LEAST_MULTIPLIER
        return used & part


def find_conflict(problem: Problem, settings: Settings, workers: Workers) -> Conflict:
    """`problem` is known to be infeasible. `settings.time_limit` is the whole budget."""
    if len(crossed := np.flatnonzero(problem.column_lower > problem.column_upper)[:1]):
        return Conflict(crossed[:0], crossed, crossed, False, True)
    if len(crossed := np.flatnonzero(problem.row_lower > problem.row_upper)[:1]):
        return Conflict(crossed, crossed[:0], crossed[:0], False, True)
    trials = _Trials(problem, settings, workers)
    bounds = np.isfinite(np.concatenate([problem.column_lower, problem.column_upper]))
    part = np.concatenate([np.ones(problem.rows, np.bool_), bounds])
    linear = _linear_conflict(trials, part)
    is_irreducible = linear is not None or _delete_while_infeasible(trials, part)
    part = part if linear is None else linear
    rows, lower, upper = trials.split(part)
    columns = trials.columns_of(part)
    return Conflict(
        np.flatnonzero(rows),
        np.flatnonzero(lower & columns),
        np.flatnonzero(upper & columns),
        linear is None and bool(problem.is_integer[columns].any()),
        is_irreducible,
    )


def _linear_conflict(trials: _Trials, whole: Mask) -> Mask | None:
    """Of the many conflicts, one with few kinds of constraint: that is the easiest to read."""
    best = trials.certificate(whole, trials.budget / 2)
    if best is None:
        return None
    allowed, families = whole.copy(), trials.families()
    for family in families:
        allowed[family] = best[family].any()
    for family in reversed(families):  # a model's later constraints tend to be the finer ones
        if best[family].any() and trials.seconds_left > trials.budget / 4:
            allowed[family] = False
            other = trials.certificate(allowed, trials.budget * _SHARE_FOR_ONE_TRIAL)
            allowed[family] = other is None
            best = best if other is None else other
    # A bound whose multiplier cannot be told from noise may still be needed.
    problem, with_kindred_bounds = trials.problem, best.copy()
    for side in trials.split(with_kindred_bounds)[1:]:
        for origin in problem.column_origins:
            own = slice(origin.start, origin.start + origin.size)
            side[own] = side[own].any()
    with_all_bounds = np.concatenate([best[: problem.rows], whole[problem.rows :]])
    candidates = (best, with_kindred_bounds & whole, with_all_bounds)
    return next((part for part in candidates if trials.certificate(part, np.inf) is not None), None)


def _delete_while_infeasible(trials: _Trials, part: Mask) -> bool:
    """Shrinks `part` in place, and says whether every trial was decided."""
    problem, is_decided = trials.problem, True

    def shrink(groups: list[Ints]) -> None:
        nonlocal is_decided
        for group in groups:  # grows while it is read, so large groups are all tried first
            if trials.seconds_left <= 0:
                is_decided = False
                return
            part[group] = False
            status = trials.solve(
                trials.problem_of(part), trials.budget * _SHARE_FOR_ONE_TRIAL
            ).status
            if status == "infeasible":
                continue
            part[group] = True
            if len(group) > 1:
                groups += np.array_split(group, 2)
            elif status == "no_solution":
                is_decided = False

    shrink(trials.families())
    # An integer variable keeps its bounds: without them a trial may never end.
    optional = np.tile(trials.columns_of(part) & ~problem.is_integer, 2) & part[problem.rows :]
    shrink([problem.rows + np.flatnonzero(optional)] if optional.any() else [])
    return is_decided
