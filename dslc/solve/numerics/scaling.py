"""A problem in; out, powers of two that bring its numbers to where solvers' tolerances suit them.

Solvers take 1e-7 for nothing, whatever it measures. So the continuous part of the matrix is
balanced about 1. That leaves one free factor for each connected block, which is set so that the
block's smaller quantities (constants, bounds, what an integer switches) are 1 or more. Large ones
may be stand-ins for infinity, and decide nothing. Integer columns keep their units.
"""

from typing import NamedTuple

import numpy as np

from dslc.implied_bounds import implied_bounds
from dslc.problem import Problem
from dslc.solve.interface.jobs import Columns, Mask, Vector

# All sizes are binary logarithms.
_ORDINARY = (-7, 14)  # a problem with such numbers is left as it is
_MANY, _MINORITY = 500, 0.25  # of so many rows and columns, such a share may be odd
RESIDUE = -33  # beside ordinary numbers, what is left of 0.1 + 0.2 - 0.3 or of cos(90°)
_FAINT_NEED = -43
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
    # What zero does not satisfy is less readily taken for rounding error.
    least = 2.0 ** np.where(np.append(is_need, np.zeros(3 * len(switched))), _FAINT_NEED, RESIDUE)
    kept = numbers > (least if numbers.max(initial=0) >= 2.0 ** _ORDINARY[0] else 0)
    return Quantities(owners[kept], np.log2(numbers[kept]), needed[kept])


def largest_of(groups: Columns, numbers: Vector, count: int, empty: float = -np.inf) -> Vector:
    largest = np.full(count, float(empty))
    np.maximum.at(largest, groups, numbers)
    return largest


def scale_factors(problem: Problem) -> tuple[Vector, Vector]:
    """What each row is multiplied by, and each column's new unit."""
    m, n = problem.rows, problem.columns
    rows, sizes = problem.term_rows(), np.log2(np.abs(problem.term_coefficients))
    largest = largest_of(rows, sizes, m)
    is_solid, is_whole = (
        ~_is_residue(problem, sizes, largest),
        problem.is_integer[problem.term_columns],
    )
    real, whole = is_solid & ~is_whole, is_solid & is_whole
    smallest = -largest_of(rows[whole], -sizes[whole], m)
    # With a column's unit as the divisor of its bounds, rows and columns can be treated alike.
    rows, columns, sizes = rows[real], problem.term_columns[real].astype(np.int64) + m, sizes[real]
    is_mixed = np.bincount(rows, minlength=m) > 0
    is_real = np.concatenate([is_mixed, ~problem.is_integer])
    known = quantities(problem)
    known = Quantities(*(each[is_real[known.owners]] for each in known))
    if m + n < _MANY:
        is_balanced = is_level = bool(_is_ordinary(np.append(sizes, known.sizes)).all())
    else:
        is_balanced, is_level = (
            _is_mostly_balanced(rows, columns, sizes, m + n),
            _is_mostly_level(known),
        )
    powers = np.zeros(m + n) if is_balanced else _balanced(rows, columns, sizes, m + n)
    if is_balanced and is_level:
        powers[:m] = np.where(is_mixed & (largest < _ORDINARY[0]), -largest, 0)
    else:
        blocks = _blocks(rows, columns, m + n)
        powers += _levels(blocks, known, powers)[blocks]
        # No tolerance may swallow a column's whole range, or a row's whole content.
        wanted = _SMALLEST - _ranges(problem)
        powers[m:] = np.clip(wanted, powers[m:], np.maximum(powers[m:] + _ROOMY, 0))
        heaviest = largest_of(rows, sizes - powers[columns], m)
        powers[:m] = np.where(is_mixed, np.maximum(powers[:m], _SMALLEST / 2 - heaviest), 0)
    # A row of integers alone is measured by its smallest step.
    step = np.maximum(smallest, largest + RESIDUE)
    powers[~is_real] = 0
    powers[:m] -= np.where(~is_mixed & np.isfinite(step) & ~_is_ordinary(step), step, 0)
    factors = np.exp2(np.clip(np.round(powers), -300, 300))
    return factors[:m], 1 / factors[m:]


def cost_factor(cost: Vector) -> float:
    """The smallest cost becomes 1 or more, as far as that leaves the others of a workable size."""
    sizes = np.log2(np.abs(cost[np.abs(cost) > 1e-200]))
    if len(sizes) == 0:
        return 1.0
    enough, usual, largest = -np.floor(sizes.min()), np.sort(sizes)[len(sizes) // 2], sizes.max()
    if len(sizes) >= _MANY:  # some will be negligible, and must not make the others huge
        enough = min(enough, _ORDINARY[0] - np.floor(np.quantile(sizes, _MINORITY)))
    power = min(max(enough, min(0, _HIGHEST - usual)), 20 - usual, 30 - largest)
    # A huge penalty is no reason to lose sight of the ordinary costs.
    return float(np.exp2(np.floor(max(power, min(0, enough, 60 - largest)))))


def _is_residue(problem: Problem, sizes: Vector, of_rows: Vector) -> Mask:
    """Tiny terms that neither their row's unit nor their column's explains."""
    is_tiny, columns = sizes < RESIDUE, problem.term_columns
    if not is_tiny.any():
        return is_tiny
    is_plain = largest_of(columns.astype(np.int64), sizes, problem.columns) >= _ORDINARY[0]
    is_plain |= problem.is_integer
    is_plain |= np.maximum(-problem.column_lower, problem.column_upper) <= 2.0 ** _ORDINARY[1]
    return is_tiny & is_plain[columns] & (of_rows >= _ORDINARY[0])[problem.term_rows()]


def _is_ordinary(sizes: Vector) -> Mask:
    return (sizes >= _ORDINARY[0]) & (sizes <= _ORDINARY[1])


def _is_mostly_balanced(rows: Columns, columns: Columns, sizes: Vector, count: int) -> bool:
    """A large model in sound units still has its negligible terms, which must not set the scale."""
    largest = np.maximum(largest_of(rows, sizes, count), largest_of(columns, sizes, count))
    largest = largest[np.isfinite(largest)]
    return bool(
        (largest <= _ORDINARY[1] + _ROOMY).all()
        and (~_is_ordinary(largest)).sum() <= _MINORITY * len(largest)
        and (sizes < 2 * _ORDINARY[0]).sum() <= _MINORITY * len(sizes)
    )


def _is_mostly_level(known: Quantities) -> bool:
    needs = known.sizes[known.needed]
    return bool(
        _is_ordinary(known.sizes).sum() >= len(known.sizes) / 2
        and (needs < 2 * _ORDINARY[0]).sum() <= len(needs) / 2
    )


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


def _ranges(problem: Problem) -> Vector:
    """The size that each column can reach."""
    reach = np.abs(implied_bounds(problem, rounds=2)).max(axis=0)
    return np.log2(np.where(reach > 0, reach, np.inf))
