"""The suffixes that variables and constraints share, all derived from a value and two bounds."""

from typing import Protocol

import numpy as np

from dslc.arrays.vectors import Floats, Ints

_AT_BOUND = 1e-9


class Bounded(Protocol):
    def bounds_at(self, positions: Ints) -> tuple[Floats, Floats]: ...

    def values_at(self, positions: Ints, suffix: str | None) -> Floats: ...


def bound_suffix(entity: Bounded, positions: Ints, suffix: str | None) -> Floats:
    lower, upper = entity.bounds_at(positions)
    if suffix in ("lb", "ub"):
        return lower if suffix == "lb" else upper
    value = entity.values_at(positions, "val")
    below, above = value - lower, upper - value
    if suffix != "status":
        return {"lslack": below, "uslack": above}.get(suffix or "", np.minimum(below, above))
    # MathProg's codes, read from the solution and not from a basis: on a bound is non-basic.
    tolerance = _AT_BOUND * (1 + np.abs(value))
    return np.select([lower == upper, below <= tolerance, above <= tolerance], [5.0, 2.0, 3.0], 1.0)
