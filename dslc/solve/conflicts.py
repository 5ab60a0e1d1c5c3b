"""An infeasible problem in, a small set of rows and bounds that cannot all hold out.

If the relaxation is infeasible too, one LP finds the set: the vertices of the system of Farkas
multipliers are exactly the irreducible conflicts (Gleeson and Ryan, 1990). Otherwise parts are
deleted, in halves, for as long as the rest is proven infeasible. Either way, what is returned has
been proven infeasible by itself.
"""

import time
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from dslc.problem import Problem
from dslc.solve.api import Workers, solve
from dslc.solve.outcome import Settings, Solution

Mask = NDArray[np.bool_]
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

# The fewer rows the better; a bound such as x >= 0 costs the reader much less.
_PRICE_OF_A_BOUND = 1e-3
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
        whole = np.ceil(problem.column_lower) > np.floor(problem.column_upper)
        used = (problem.column_lower > problem.column_upper) | (whole & problem.is_integer)
        used[problem.term_columns[rows[problem.term_rows()]]] = True
        return used

    def status(self, part: Mask, integer: bool, most_seconds: float) -> str:
        problem, (rows, lower, upper) = self.problem, self.split(part)
        columns, terms = self.columns_of(part), rows[self.problem.term_rows()]
        smaller = Problem(
            row_starts=np.concatenate([[0], np.cumsum(np.diff(problem.row_starts)[rows])]),
            term_columns=(np.cumsum(columns) - 1).astype(np.int32)[problem.term_columns[terms]],
            term_coefficients=problem.term_coefficients[terms],
            row_lower=problem.row_lower[rows],
            row_upper=problem.row_upper[rows],
            column_lower=np.where(lower, problem.column_lower, -np.inf)[columns],
            column_upper=np.where(upper, problem.column_upper, np.inf)[columns],
            is_integer=problem.is_integer[columns] & integer,
            cost=np.zeros(int(columns.sum())),
        )
        return self.solve(smaller, most_seconds).status


def find_conflict(problem: Problem, settings: Settings, workers: Workers) -> Conflict:
    """`problem` is known to be infeasible. `settings.time_limit` is the whole budget."""
    trials = _Trials(problem, settings, workers)
    part = _farkas_support(trials)
    is_linear = part is not None and trials.status(part, False, np.inf) == "infeasible"
    is_irreducible = True
    if part is None or not is_linear:
        bounds = np.isfinite(np.concatenate([problem.column_lower, problem.column_upper]))
        part = np.concatenate([np.ones(problem.rows, np.bool_), bounds])
        is_irreducible = _delete_while_infeasible(trials, part)
    rows, lower, upper = trials.split(part)
    columns = trials.columns_of(part)
    return Conflict(
        np.flatnonzero(rows),
        np.flatnonzero(lower & columns),
        np.flatnonzero(upper & columns),
        not is_linear and bool(problem.is_integer[columns].any()),
        is_irreducible,
    )


def _farkas_support(trials: _Trials) -> Mask | None:
    """Least-priced y >= 0 over all sides g x >= h, with the sum of y g = 0 and of y h = 1."""
    problem = trials.problem
    m, n = problem.rows, problem.columns
    scale = np.zeros(m)
    np.maximum.at(scale, problem.term_rows(), np.abs(problem.term_coefficients))
    scale[scale == 0] = 1
    # A bound is a row of one term. Each row has two sides; the upper is negated.
    rows = np.concatenate([problem.term_rows(), m + np.arange(n)])
    columns = np.concatenate([problem.term_columns, np.arange(n)])
    terms = np.concatenate([problem.term_coefficients / scale[problem.term_rows()], np.ones(n)])
    lower, upper = problem.row_lower / scale, problem.row_upper / scale
    limits = np.concatenate([lower, problem.column_lower, -upper, -problem.column_upper])
    exists = np.isfinite(limits)
    sides = np.concatenate([rows, rows + m + n, np.arange(len(limits))])
    equations = np.concatenate([columns, columns, np.full(len(limits), n)])
    coefficients = np.concatenate([terms, -terms, limits])
    kept = exists[sides] & (coefficients != 0)
    totals = np.append(np.zeros(n), 1.0)
    prices = np.tile(np.append(np.ones(m), np.full(n, _PRICE_OF_A_BOUND)), 2)[exists]
    multipliers = nonnegative_lp(
        equations[kept],
        (np.cumsum(exists) - 1)[sides[kept]],
        coefficients[kept],
        totals,
        totals,
        prices,
    )
    values = trials.solve(multipliers, trials.budget / 2).values
    if values is None:
        return None
    used = np.zeros(len(limits), np.bool_)
    used[exists] = values > 1e-10 * values.max()
    from_below, from_above = np.split(used, 2)
    return np.concatenate([from_below[:m] | from_above[:m], from_below[m:], from_above[m:]])


def nonnegative_lp(
    rows: Ints, columns: Ints, coefficients: Floats, lower: Floats, upper: Floats, cost: Floats
) -> Problem:
    """Minimise cost @ x over x >= 0, from terms in any order."""
    order = np.argsort(rows, kind="stable")
    return Problem(
        row_starts=np.concatenate([[0], np.cumsum(np.bincount(rows, minlength=len(lower)))]),
        term_columns=columns[order].astype(np.int32),
        term_coefficients=coefficients[order],
        row_lower=lower,
        row_upper=upper,
        column_lower=np.zeros(len(cost)),
        column_upper=np.full(len(cost), np.inf),
        is_integer=np.zeros(len(cost), np.bool_),
        cost=cost,
    )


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
            status = trials.status(part, True, trials.budget * _SHARE_FOR_ONE_TRIAL)
            if status == "infeasible":
                continue
            part[group] = True
            if len(group) > 1:
                groups += np.array_split(group, 2)
            elif status == "no_solution":
                is_decided = False

    starts = [origin.start for origin in problem.row_origins[1:]]
    shrink([family for family in np.split(np.arange(problem.rows), starts) if len(family)])
    # A binary variable's bounds are part of what it is, and without them a trial may never end.
    is_binary = problem.is_integer & (problem.column_lower == 0) & (problem.column_upper == 1)
    optional = np.tile(trials.columns_of(part) & ~is_binary, 2) & part[problem.rows :]
    shrink([problem.rows + np.flatnonzero(optional)] if optional.any() else [])
    return is_decided
