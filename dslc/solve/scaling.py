"""A problem in; out, powers of two that bring its numbers to where solvers' tolerances suit them.

Solvers take 1e-7 for nothing, whatever it measures. So the continuous part of the matrix is
balanced about 1. That leaves one free factor for each connected block, which is set so that the
block's smaller quantities (constants, bounds, what an integer switches) are 1 or more. Large ones
may be stand-ins for infinity, and decide nothing. Integer columns keep their units.
"""

from typing import NamedTuple

import numpy as np

from dslc.implied import implied_bounds
from dslc.problem import Problem
from dslc.solve.jobs import Columns, Mask, Vector

# All sizes are binary logarithms.
_ORDINARY = (-7, 14)  # a problem with such numbers is left as it is
_DEBRIS = 40  # this far below its fellows, a number is rounding error
_SWEEPS, _SWEPT_TERMS = (8, 100), 10_000_000
_SMALLEST, _ROOMY, _HIGHEST = -7, 10, 16
_MOST_WITHOUT_NEED = 30


class Quantities(NamedTuple):
    """The sizes, in each row's or column's own unit, of the numbers that it is measured against."""

    owners: Columns  # a row, or m + a continuous column
    sizes: Vector
    needed: Mask  # zero does not satisfy it, so it is no stand-in for infinity


def quantities(problem: Problem) -> Quantities:
    m, whole = problem.rows, problem.is_integer[problem.term_columns]
    steps = largest_of(problem.term_rows()[whole], np.abs(problem.term_coefficients[whole]), m, 0)
    lower = np.concatenate(
        [problem.row_lower, np.where(problem.is_integer, 0, problem.column_lower)]
    )
    upper = np.concatenate(
        [problem.row_upper, np.where(problem.is_integer, 0, problem.column_upper)]
    )
    ends = np.nan_to_num(np.concatenate([lower, -upper]), posinf=0, neginf=0)
    owners = np.tile(np.arange(len(lower)), 2)
    # In x <= M (1 - y) - 3 the constant is M - 3, and the quantity that matters is 3.
    switched = np.flatnonzero(steps)
    limits = np.abs(ends.reshape(2, -1)[:, switched])
    rests = np.abs(limits - np.round(limits / steps[switched]) * steps[switched])
    rests[(rests <= 1e-14 * limits) | (rests == limits)] = 0
    is_need = (ends > 0) & np.tile(np.append(steps == 0, np.ones(problem.columns, np.bool_)), 2)
    numbers = np.concatenate([np.abs(ends), steps[switched], rests.ravel()])
    owners = np.concatenate([owners, np.tile(switched, 3)])
    needed = np.concatenate([is_need, np.repeat([False, True, True], len(switched))])
    kept = numbers > 0
    return Quantities(owners[kept], np.log2(numbers[kept]), needed[kept])


def largest_of(groups: Columns, numbers: Vector, count: int, empty: float = -np.inf) -> Vector:
    largest = np.full(count, float(empty))
    np.maximum.at(largest, groups, numbers)
    return largest


def scale_factors(problem: Problem) -> tuple[Vector, Vector]:
    """What each row is multiplied by, and each column's new unit."""
    m, n = problem.rows, problem.columns
    rows, sizes = problem.term_rows(), np.log2(np.abs(problem.term_coefficients))
    real = ~problem.is_integer[problem.term_columns]
    is_mixed = np.bincount(rows[real], minlength=m) > 0
    # A row of integers alone is measured by its smallest step.
    smallest = -largest_of(rows[~real], -sizes[~real], m)
    smallest = np.maximum(smallest, largest_of(rows[~real], sizes[~real], m) - _DEBRIS)
    is_odd = np.isfinite(smallest) & ~_is_ordinary(smallest)
    # With a column's unit as the divisor of its bounds, rows and columns can be treated alike.
    powers = np.concatenate([np.where(is_odd, -smallest, 0), np.zeros(n)])
    is_real = np.concatenate([is_mixed, ~problem.is_integer])
    powers[is_real] = 0
    rows, columns, sizes = rows[real], problem.term_columns[real].astype(np.int64) + m, sizes[real]
    known = quantities(problem)
    known = Quantities(*(each[is_real[known.owners]] for each in known))
    if not _needs_nothing(rows, columns, sizes, known, m + n):
        balanced = _balanced(rows, columns, sizes, m + n)
        blocks = _blocks(rows, columns, m + n)
        balanced += _levels(blocks, known, balanced)[blocks]
        # No tolerance may swallow a column's whole range, or a row's whole content.
        balanced[m:] = np.maximum(balanced[m:], _SMALLEST - _ranges(problem, balanced[m:]))
        heaviest = largest_of(rows, sizes - balanced[columns], m + n)
        balanced[:m] = np.where(is_mixed, np.maximum(balanced, -heaviest)[:m], 0)
        powers[is_real] = balanced[is_real]
    factors = np.exp2(np.clip(np.round(powers), -300, 300))
    return factors[:m], 1 / factors[m:]


def cost_factor(cost: Vector) -> float:
    """The smallest cost becomes 1 or more, as far as that leaves the others of a workable size."""
    sizes = np.log2(np.abs(cost[np.abs(cost) > 1e-200]))
    if len(sizes) == 0:
        return 1.0
    enough, usual, largest = -np.floor(sizes.min()), np.median(sizes), sizes.max()
    power = min(max(enough, min(0, _HIGHEST - usual)), 20 - usual, 30 - largest)
    # A huge penalty is no reason to lose sight of the ordinary costs.
    return float(np.exp2(np.floor(max(power, min(0, enough, 60 - largest)))))


def _is_ordinary(sizes: Vector) -> Mask:
    return (sizes >= _ORDINARY[0]) & (sizes <= _ORDINARY[1])


def _needs_nothing(
    rows: Columns, columns: Columns, sizes: Vector, known: Quantities, count: int
) -> bool:
    largest = np.maximum(largest_of(rows, sizes, count), largest_of(columns, sizes, count))
    if not _is_ordinary(largest[np.isfinite(largest)]).all():
        return False
    if (sizes < 2 * _ORDINARY[0]).sum() > 0.05 * len(sizes):
        return False
    if len(known.sizes) == 0:
        return True
    return bool(_is_ordinary(np.quantile(known.sizes, [0.05], method="lower"))[0])


def _balanced(rows: Columns, columns: Columns, sizes: Vector, count: int) -> Vector:
    """Powers p that bring size + p[row] - p[column] near 0, by least squares (Curtis and Reid)."""
    powers = np.zeros(count)
    terms = np.maximum(np.bincount(np.concatenate([rows, columns]), minlength=count), 1)
    row_sums, column_sums = np.bincount(rows, sizes, count), np.bincount(columns, sizes, count)
    for _ in range(int(np.clip(_SWEPT_TERMS // (len(sizes) + 1), *_SWEEPS))):
        of_rows = (np.bincount(rows, powers[columns], count) - row_sums) / terms
        of_columns = (np.bincount(columns, of_rows[rows], count) + column_sums) / terms
        powers, before = of_rows + of_columns, powers
        if np.abs(powers - before).max() < 0.05:
            break
    return powers


def _blocks(rows: Columns, columns: Columns, count: int) -> Columns:
    """For each row and column, the first of those that it is connected to."""
    # scipy can do this, but importing it takes longer than most solves.
    first = np.arange(count)
    while len(rows):
        np.minimum.at(first, np.maximum(rows, columns), np.minimum(rows, columns))
        while ((further := first[first]) != first).any():
            first = further
        apart = first[rows] != first[columns]
        rows, columns = first[rows[apart]], first[columns[apart]]
    return first


def _levels(blocks: Columns, known: Quantities, powers: Vector) -> Vector:
    """The power to add to all of each block."""
    count, owners, sizes = len(blocks), blocks[known.owners], known.sizes + powers[known.owners]
    need = _quantiles(owners[known.needed], sizes[known.needed], count, 0.5)
    low = np.fmin(need, _quantiles(owners, sizes, count, 0.1))
    solid = sizes > low[owners] - _DEBRIS
    least = _quantiles(owners[solid], sizes[solid], count, 0.0)
    rise = np.maximum(-low, np.minimum(_SMALLEST - least, _HIGHEST - low))
    fall = np.clip(least - _ROOMY, 0, np.where(np.isnan(need), _MOST_WITHOUT_NEED, np.inf))
    # A block without quantities stays as near to its own units as it can.
    centre = np.bincount(blocks, powers, count) / np.maximum(np.bincount(blocks, None, count), 1)
    return np.where(np.isnan(low), -centre, np.where(rise > 0, rise, -fall))


def _quantiles(groups: Columns, numbers: Vector, count: int, share: float) -> Vector:
    """NaN for an empty group."""
    members = np.bincount(groups, minlength=count)
    places = np.cumsum(members) - members + (share * (members - 1)).astype(np.int64)
    ordered = np.append(numbers[np.lexsort((numbers, groups))], np.nan)
    return ordered[np.where(members > 0, places, -1)]


def _ranges(problem: Problem, powers: Vector) -> Vector:
    """The size that each column can reach; infinite if that is nothing but rounding error."""
    reach = np.abs(implied_bounds(problem, rounds=2)).max(axis=0)
    sizes = np.log2(np.where(reach > 0, reach, np.inf))
    return np.where(sizes + powers > -_DEBRIS, sizes, np.inf)
