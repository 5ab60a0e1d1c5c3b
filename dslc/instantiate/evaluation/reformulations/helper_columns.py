"""Helper columns, and the pass that gives them their defining rows."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from dslc.arrays.frame import Frame
from dslc.arrays.linear import Linear, Merged, Rows, Terms
from dslc.arrays.vectors import Bools, Floats, Ints, first_true
from dslc.errors import Code
from dslc.instantiate.evaluation.reformulations.row_bounds import RowBounds
from dslc.source import Span

if TYPE_CHECKING:
    from dslc.instantiate.evaluation.reformulations.evaluator import ReformulatingEvaluator

Interval = tuple[Floats, Floats]


class HelperColumns(ABC):
    """A free column for each row of a frame."""

    def __init__(self, ev: ReformulatingEvaluator, span: Span, frame: Frame) -> None:
        self.ev, self.span, self.frame, self.size = ev, span, frame, frame.size
        self.first = ev.variables.reserve_numbers(frame.size, span)
        self.numbers = np.arange(self.first, self.first + self.size)
        ev.helpers.append(self)

    @property
    def form(self) -> Linear:
        return Linear(np.zeros(1), [Terms(None, self.numbers, np.ones(1))])

    @abstractmethod
    def define(self, pass_: Reformulation, may_rise: Bools, may_fall: Bools) -> None:
        """Adds the rows. `may_rise` is where something would gain from too large a value."""

    def value(self, earlier: Sequence[HelperColumns]) -> Floats:
        """At the variables' current values."""
        return np.zeros(self.size)

    def interval(self, pass_: Reformulation) -> Interval:
        return np.full(self.size, -np.inf), np.full(self.size, np.inf)

    def unbounded_variable(self, pass_: Reformulation, row: int, side: int) -> str:
        return "a variable"


class Added(NamedTuple):
    """What the helpers of one constraint or objective add to the problem."""

    rows: list[Rows]
    binaries: list[Ints]


class Reformulation:
    def __init__(
        self, ev: ReformulatingEvaluator, helpers: Sequence[HelperColumns], bounds: RowBounds
    ) -> None:
        self.ev, self._helpers, self._bounds = ev, helpers, bounds
        self.added = Added([], [])
        self._intervals: dict[HelperColumns, Interval] = {}
        self._firsts = np.array([helper.first for helper in helpers])
        self._may_rise = {helper: np.zeros(helper.size, np.bool_) for helper in helpers}
        self._may_fall = {helper: np.zeros(helper.size, np.bool_) for helper in helpers}

    def run(self, users: Rows) -> Added:
        """Outer terms were made last, and their rows say how the inner ones are pushed."""
        self._note_pushes(users)
        for helper in reversed(self._helpers):
            # Copies, because a helper's own rows must not count as pushing it.
            helper.define(self, self._may_rise[helper].copy(), self._may_fall[helper].copy())
        return self.added

    def add(self, form: Linear, size: int, lower: Floats | float, upper: Floats | float) -> None:
        """Rows `lower <= form <= upper`."""
        bounds = (np.zeros(size) + bound - form.constant for bound in (lower, upper))
        self.add_rows(Rows(form.merged(size), *bounds))

    def add_rows(self, rows: Rows) -> None:
        if len(rows.lower):
            self.added.rows.append(rows)
            self._note_pushes(rows)

    def binaries(self, count: int, span: Span) -> Ints:
        first = self.ev.variables.reserve_numbers(count, span)
        self.added.binaries.append(np.arange(first, first + count))
        return self.added.binaries[-1]

    def range_of(self, terms: Merged) -> Interval:
        """The least and the greatest value of each row, from the variables' bounds."""
        count, rows = len(terms.starts) - 1, terms.rows()
        low, high = (np.bincount(rows, each, count) for each in self._term_ranges(terms))
        return low.astype(np.float64), high.astype(np.float64)

    def require_finite(
        self, helper: HelperColumns, ends: Floats, terms: Merged, owners: Ints, side: int
    ) -> None:
        """`ends` are the low (side 0) or high (1) ends of those rows; `owners` their frame rows."""
        if (row := first_true(np.isinf(ends))) is not None:
            culprit = self.unbounded_variable(terms, row, side)
            message = f"this needs a binary variable and so finite bounds, but {culprit}"
            hint = "give that variable a bound, as tight as the data allow"
            raise self.ev.error(
                Code.NONLINEAR, message, helper.span, helper.frame, int(owners[row]), hint
            )

    def unbounded_variable(self, terms: Merged, row: int, side: int) -> str:
        own = terms.subset(np.array([row]))
        term = first_true(np.isinf(self._term_ranges(own)[side])) or 0
        number, side = int(own.columns[term]), side if own.coefficients[term] > 0 else 1 - side
        for helper in self._helpers:
            if helper.first <= number < helper.first + helper.size:
                return helper.unbounded_variable(self, number - helper.first, side)
        (label,) = self.ev.variables.labels_of_numbers(own.columns[term : term + 1])
        return f"{label} has no {('lower', 'upper')[side]} bound"

    def _term_ranges(self, terms: Merged) -> Interval:
        numbers, coefficients = terms.columns, terms.coefficients
        lower, upper = self._bounds.of(numbers)
        for helper, own in self._helpers_behind(numbers):
            if helper not in self._intervals:
                self._intervals[helper] = helper.interval(self)
            places = numbers[own] - helper.first
            lower[own], upper[own] = (ends[places] for ends in self._intervals[helper])
        is_positive = coefficients > 0
        low, high = np.where(is_positive, lower, upper), np.where(is_positive, upper, lower)
        return coefficients * low, coefficients * high

    def _note_pushes(self, rows: Rows) -> None:
        numbers, is_positive, owners = (
            rows.terms.columns,
            rows.terms.coefficients > 0,
            rows.terms.rows(),
        )
        has_lower, has_upper = np.isfinite(rows.lower)[owners], np.isfinite(rows.upper)[owners]
        rises = np.where(is_positive, has_lower, has_upper)
        falls = np.where(is_positive, has_upper, has_lower)
        for helper, own in self._helpers_behind(numbers):
            self._may_rise[helper][numbers[own & rises] - helper.first] = True
            self._may_fall[helper][numbers[own & falls] - helper.first] = True

    def _helpers_behind(self, numbers: Ints) -> list[tuple[HelperColumns, Bools]]:
        near = set((self._firsts.searchsorted(numbers, "right") - 1).tolist()) - {-1}
        masks = ((self._helpers[k], numbers - self._firsts[k]) for k in sorted(near))
        inside = ((helper, (offsets >= 0) & (offsets < helper.size)) for helper, offsets in masks)
        return [(helper, own) for helper, own in inside if own.any()]
