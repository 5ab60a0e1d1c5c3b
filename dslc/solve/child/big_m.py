"""How far a problem's big-M terms outweigh what they switch, and the problem with smaller ones.

In `terms <= limit`, let the terms exceed the limit by at most E. An integer whose coefficient is
above E satisfies the row by a single step, so E serves as well as the coefficient does.
"""

from dataclasses import replace
from math import inf

import numpy as np

from dslc.implied_bounds import implied_bounds, one_sided
from dslc.problem import Problem
from dslc.solve.interface.jobs import Vector
from dslc.solve.numerics.scaling import RESIDUE, largest_of, quantities

RISKY = 1e5  # from here on, preprocessing takes rows for parallel, or a small constant for zero
UNTRUSTED = 1e7  # and from here on, a solver's branch and cut errs even without it
_MARGIN = 0.01  # so that rounding cuts nothing off
_ROUNDS = 3


def spread(problem: Problem) -> float:
    """The largest ratio of an integer's coefficient to a quantity in its row."""
    m, rows, sizes = problem.rows, problem.term_rows(), np.log2(np.abs(problem.term_coefficients))
    is_solid, is_integer = sizes > RESIDUE, problem.is_integer[problem.term_columns]
    whole, real = is_solid & is_integer, is_solid & ~is_integer
    if not whole.any():
        return 1.0
    steps, weights = (largest_of(rows[own], sizes[own], m) for own in (whole, real))
    known, is_mixed = quantities(problem), np.isfinite(weights)
    finest = -largest_of(known.owners, -known.sizes, m + problem.columns)
    least = -largest_of(rows[whole], -sizes[whole], m)
    least = np.where(is_mixed, np.minimum(least, finest[:m]), least)
    # A continuous term weighs as much as the smaller values that such columns have to reach.
    values = np.append(finest[:m][is_mixed] - weights[is_mixed], finest[m:])
    is_apart = np.append(np.isinf(steps[is_mixed]), np.ones(problem.columns, np.bool_))
    for each in (values[np.isfinite(values)], values[np.isfinite(values) & is_apart]):
        if len(each):
            typical = np.partition(each, len(each) // 4)[len(each) // 4]
            least = np.where(is_mixed, np.minimum(least, weights + typical), least)
    return float(np.exp2(np.clip((steps - least)[np.isfinite(steps)].max(), 0, 300)))


def tightened(problem: Problem, ceiling: float = inf) -> Problem:
    """It has the same solutions up to the objective `ceiling`. Its rows are not the same."""
    for _ in range(_ROUNDS):
        before = spread(problem)
        problem = _with_smaller_steps(problem, *_bounds_below(problem, ceiling))
        if not RISKY <= spread(problem) < before / 2:
            break
    return problem


def _bounds_below(problem: Problem, ceiling: float) -> tuple[Vector, Vector]:
    priced = np.flatnonzero(problem.cost)
    limit = ceiling - problem.constant
    capped = replace(
        problem,
        row_starts=np.append(problem.row_starts, problem.nonzeros + len(priced)),
        term_columns=np.append(problem.term_columns, priced).astype(np.int32),
        term_coefficients=np.append(problem.term_coefficients, problem.cost[priced]),
        row_lower=np.append(problem.row_lower, -inf),
        row_upper=np.append(problem.row_upper, limit + 1e-6 * (abs(limit) + abs(ceiling) + 1)),
    )
    lower, upper = implied_bounds(capped)
    # Slack, because a bound that nearly coincides with a vertex is hard on a solver.
    lower = np.where(problem.is_integer, np.ceil(lower - _MARGIN), lower - _slack(lower))
    upper = np.where(problem.is_integer, np.floor(upper + _MARGIN), upper + _slack(upper))
    lower, upper = np.maximum(lower, problem.column_lower), np.minimum(upper, problem.column_upper)
    crossed = lower > upper
    return (
        np.where(crossed, problem.column_lower, lower),
        np.where(crossed, problem.column_upper, upper),
    )


def _slack(numbers: Vector) -> Vector:
    return np.asarray(_MARGIN * np.abs(numbers) + 1)


def _with_smaller_steps(problem: Problem, lower: Vector, upper: Vector) -> Problem:
    sides, columns, coefficients, limits = one_sided(problem)
    m, count = problem.rows, len(limits)
    ends = np.where(coefficients > 0, upper[columns], lower[columns])  # where a term is greatest
    with np.errstate(invalid="ignore"):
        excess = np.maximum(np.bincount(sides, coefficients * ends, count) - limits, 0)
    enough = (excess + _slack(excess))[sides]
    cut = problem.is_integer[columns] & (np.abs(coefficients) > 2 * enough)
    smaller = np.where(cut, np.sign(coefficients) * enough, coefficients)
    # In two steps, so that the large numbers cancel first.
    limits = limits - np.bincount(sides[cut], coefficients[cut] * ends[cut], count)
    limits += np.bincount(sides[cut], smaller[cut] * ends[cut], count)
    # A row stays in one piece unless one of its sides has changed.
    is_intact = np.bincount(sides[cut] % m, minlength=m) == 0
    is_joined = is_intact & np.isfinite(limits[:m])
    kept = np.isfinite(limits) & np.append(np.ones(m, np.bool_), ~is_joined)
    floors = np.append(np.where(is_joined, problem.row_lower, -inf), np.full(m, -inf))
    return replace(
        problem,
        row_starts=np.append(0, np.cumsum(np.bincount(sides, minlength=count)[kept])),
        term_columns=columns[kept[sides]].astype(np.int32),
        term_coefficients=smaller[kept[sides]],
        row_lower=floors[kept],
        row_upper=limits[kept],
        column_lower=lower,
        column_upper=upper,
    )
