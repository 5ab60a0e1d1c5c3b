"""The suffixes of a complementarity constraint (19.3): `.slack`, and those of its two sides."""

from typing import NamedTuple

import numpy as np

from dslc.arrays.linear import Rows
from dslc.arrays.vectors import Floats, Ints, spread
from dslc.instantiate.entities.rows import ConstraintFamily
from dslc.instantiate.evaluation.logic import settled


class _Side(NamedTuple):
    """A term alone has infinite bounds."""

    lb: Floats
    body: Floats
    ub: Floats

    @property
    def lslack(self) -> Floats:
        return self.body - self.lb

    @property
    def uslack(self) -> Floats:
        return self.ub - self.body

    @property
    def slack(self) -> Floats:
        return np.minimum(self.lslack, self.uslack)


def complement_suffix(family: ConstraintFamily, positions: Ints, suffix: str) -> Floats:
    node, size = family.declaration, len(positions)
    assert node.complement
    with family.collecting_helpers() as helpers:
        own, other = family.complementary_sides(positions)

    def side(rows: Rows, constant: Floats | float = 0.0) -> _Side:
        body = family.instance.values_of_rows(rows.terms, helpers) + constant
        return _Side(rows.lower, body, rows.upper)

    first, endless = side(own), np.full(size, np.inf)
    if isinstance(other, Rows):
        second = side(other)
    else:
        second = side(Rows(other.merged(size), -endless, endless), spread(other.constant, size))
    if suffix[0] in "LR":
        is_first = (suffix[0] == "L") != node.is_complement_first
        return np.array(getattr(first if is_first else second, suffix[1:]))
    if isinstance(other, Rows):
        return np.minimum(first.slack, second.slack)
    # A solver leaves a side on its bound only to within a tolerance.
    at_lower, at_upper = (settled(first.body, end) for end in (first.lb, first.ub))
    is_low, is_high = at_lower <= first.lb, at_upper >= first.ub
    cases = [is_low & is_high, is_low, is_high]
    slacks = (
        first.slack,
        np.minimum(second.body, first.lslack),
        np.minimum(-second.body, first.uslack),
    )
    return np.select(cases, slacks, -np.abs(second.body)) + 0.0
