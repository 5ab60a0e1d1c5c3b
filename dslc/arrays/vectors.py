"""Array types, and the one convention that all tables share.

An array that lines up with a table of n rows has length n, or length 1 when every row has the
same value.
"""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Array = TypeVar("Array", bound=NDArray[Any])


def take(values: Array, rows: Ints | None) -> Array:
    """The values at `rows`; None stands for all rows in order."""
    return values if rows is None or len(values) == 1 else values.take(rows)  # type: ignore[return-value]


def spread(values: Array, size: int) -> Array:
    """The values at full length. The result may be a read-only view."""
    return values if len(values) == size else np.broadcast_to(values, size)  # type: ignore[return-value]


def first_true(mask: Bools) -> int | None:
    return int(mask.argmax()) if mask.any() else None


def starts_of(counts: Ints) -> Ints:
    """Where each of consecutive runs of these lengths starts, and where the last one ends."""
    starts = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=starts[1:])
    return starts


def expand_runs(firsts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """For runs `first, first + 1, ...` laid end to end: each element's run, and its value."""
    runs = np.repeat(np.arange(len(counts)), counts)
    return runs, np.arange(len(runs)) + (firsts - starts_of(counts)[:-1]).take(runs)


def ascending_distinct(values: Ints) -> Ints:
    """For values that are not negative. `np.unique` hashes, which is many times slower."""
    if len(values) <= 1:
        return values
    if values.max() < 16 * len(values):
        return np.flatnonzero(np.bincount(values))
    ordered = np.sort(values)
    return ordered.take(run_boundaries(ordered))


def run_boundaries(ordered: NDArray[Any]) -> Ints:
    """Where each run of equal values starts."""
    is_first = np.ones(len(ordered), np.bool_)
    np.not_equal(ordered[1:], ordered[:-1], out=is_first[1:])
    return np.flatnonzero(is_first)
