"""The active rows in; out, bounds for the variables that have none of their own."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from dslc.arrays.keys import search_sorted
from dslc.arrays.linear import Rows
from dslc.arrays.vectors import Floats, Ints, starts_of
from dslc.implied_bounds import implied_bounds
from dslc.problem import Problem

if TYPE_CHECKING:
    from dslc.instantiate.evaluation.reformulations.evaluator import Variables

_LONGEST_CHAIN = 1000  # of rows, as in a stock that is carried from one period to the next
ENDLESS = 1e20  # solvers take a bound of this size as none
_SLACK = 0.125  # so that a big-M row never binds in place of its source, and takes its dual


class RowBounds:
    """Nothing is computed until a bound is missing."""

    def __init__(self, variables: Variables, parts: Sequence[Rows]) -> None:
        self._variables, self._parts = variables, parts

    def of(self, numbers: Ints) -> tuple[Floats, Floats]:
        """The variables' own bounds, or else the implied ones. Helpers have neither."""
        lower, upper = self._declared(numbers)
        if self._parts and not (np.isfinite(lower) & np.isfinite(upper)).all():
            known, lows, highs = self._implied
            places = search_sorted(known, numbers)
            for ends, implied in ((lower, lows), (upper, highs)):
                is_missing = np.isinf(ends) & (places >= 0)
                is_missing[is_missing] = np.abs(implied[places[is_missing]]) < ENDLESS
                ends[is_missing] = implied[places[is_missing]]
        return lower, upper

    def _declared(self, numbers: Ints) -> tuple[Floats, Floats]:
        lower, upper = np.full(len(numbers), -np.inf), np.full(len(numbers), np.inf)
        for variable, own, positions in self._variables.variables_behind(numbers):
            lower[own], upper[own] = variable.column_bounds(positions)
        lower[lower <= -ENDLESS], upper[upper >= ENDLESS] = -np.inf, np.inf
        return lower, upper

    @cached_property
    def _implied(self) -> tuple[Ints, Floats, Floats]:
        terms = [rows.terms for rows in self._parts]
        used = np.concatenate([each.columns for each in terms])
        numbers, columns = np.unique(used, return_inverse=True)
        problem = Problem(
            starts_of(np.concatenate([np.diff(each.starts) for each in terms])),
            columns.astype(np.int32),
            np.concatenate([each.coefficients for each in terms]),
            np.concatenate([rows.lower for rows in self._parts]),
            np.concatenate([rows.upper for rows in self._parts]),
            *self._declared(numbers),
            is_integer=np.zeros(len(numbers), np.bool_),
            cost=np.zeros(len(numbers)),
        )
        lower, upper = implied_bounds(problem, _LONGEST_CHAIN)
        slack = _SLACK * np.nan_to_num(np.abs([lower, upper]), posinf=0).max(axis=0)
        return numbers, lower - slack, upper + slack
