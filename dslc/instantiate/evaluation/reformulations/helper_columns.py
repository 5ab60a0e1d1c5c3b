"""Helper columns, and the pass that gives them their defining rows."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from dslc.arrays.frame import Frame
from dslc.arrays.linear import Linear, Merged, Rows, Terms, total
from dslc.arrays.vectors import Bools, Floats, Ints, first_true, spread
from dslc.errors import Code
from dslc.instantiate.evaluation.reformulations.row_bounds import RowBounds
from dslc.source import Span

if TYPE_CHECKING:
    from dslc.instantiate.evaluation.reformulations.evaluator import ReformulatingEvaluator

Interval = tuple[Floats, Floats]

_DECIMAL_STEPS = (1.0, 0.1, 0.01, 0.001)
_HUGE = 1e7  # a big-M from here on rounds the last digits off a limit that it is added to


class Place(NamedTuple):
    """What an error points at."""

    span: Span
    frame: Frame


class HelperColumns(ABC):
    """A column for each row of a frame.

    Its rows hold it to the term's value only from the side that it is pushed to: a solution may
    have it too low where only a large value gains, and too high where only a small one does.
    """

    is_binary = False  # whether the term's value is 0 or 1
    is_integer = False  # whether the column is declared binary; any other is free
    stated: Sequence[Rows] = ()  # what the model says outright, from which bounds may be taken

    def __init__(self, ev: ReformulatingEvaluator, span: Span, frame: Frame) -> None:
        self.ev, self.span, self.frame, self.size = ev, span, frame, frame.size
        self.first = ev.variables.reserve_numbers(frame.size, span)
        self.numbers = np.arange(self.first, self.first + self.size)
        ev.helpers.append(self)

    @property
    def form(self) -> Linear:
        return Linear(np.zeros(1), [Terms(None, self.numbers, np.ones(1))])

    def form_at(self, rows: Ints) -> Linear:
        return Linear(np.zeros(1), [Terms(None, self.numbers[rows], np.ones(1))])

    @abstractmethod
    def define(self, pass_: Reformulation, may_rise: Bools, may_fall: Bools) -> None:
        """Adds the rows. `may_rise` is where something would gain from too large a value."""

    def value(self, earlier: Sequence[HelperColumns]) -> Floats:
        """At the variables' current values."""
        return np.zeros(self.size)

    def interval(self, pass_: Reformulation) -> Interval:
        return np.full(self.size, -np.inf), np.full(self.size, np.inf)

    def steps(self, pass_: Reformulation) -> Floats:
        """A number of which the term's value is sure to be a multiple, or 0."""
        return np.full(self.size, float(self.is_binary))

    def unbounded_variable(self, pass_: Reformulation, row: int, side: int) -> str:
        return "a variable"


class Truth(HelperColumns):
    """1 where a condition holds, and else 0."""

    is_binary = True

    def interval(self, pass_: Reformulation) -> Interval:
        return np.zeros(self.size), np.ones(self.size)

    def form_or_forced(self, pass_: Reformulation, rows: Ints) -> Linear:
        """The constant 1 where it is forced to that, so that inner conditions are forced too."""
        is_true = pass_.forced(self)[0][rows].astype(np.float64)
        return Linear(is_true, [Terms(None, self.numbers[rows], 1.0 - is_true)])


def complement(truth: Linear) -> Linear:
    return Linear(1 - truth.constant, truth.negated().terms)


def common_steps(steps: Floats, owners: Ints, size: int) -> Floats:
    """For each row, a number that divides all of its steps; 0 if one is 0 or none is found."""
    smallest, common = np.full(size, np.inf), np.zeros(size)
    np.minimum.at(smallest, owners, np.where(steps == 0, 1, np.abs(steps)))
    for candidate in (np.nan_to_num(smallest, posinf=1), *_DECIMAL_STEPS):
        multiples = steps / (np.zeros(size) + candidate)[owners]
        fits = (steps != 0) & np.isclose(multiples, np.round(multiples), rtol=1e-12, atol=0)
        common = np.where(
            (common == 0) & (np.bincount(owners, ~fits, size) == 0), candidate, common
        )
    return common


class Added(NamedTuple):
    """What the helpers of one constraint or objective add to the problem."""

    rows: list[Rows]
    binaries: list[Ints]
    integers: list[Ints]


@dataclass
class Trial:
    """A size within which variables are first sought, where a term may do without their bounds."""

    reach: float
    is_used: bool = False


class Reformulation:
    def __init__(
        self,
        ev: ReformulatingEvaluator,
        helpers: Sequence[HelperColumns],
        bounds: RowBounds,
        value_binaries: dict[bytes, int],
        trial: Trial,
    ) -> None:
        """`value_binaries` is shared by all passes of one problem: see the module of that name."""
        self.ev, self._helpers, self._bounds, self._trial = ev, helpers, bounds, trial
        self.added, self.value_binaries = Added([], [], []), value_binaries
        self._forced = {
            helper: (np.zeros(helper.size, np.bool_), np.zeros(helper.size, np.bool_))
            for helper in helpers
            if helper.is_binary
        }
        self._intervals: dict[HelperColumns, Interval] = {}
        self._firsts = np.array([helper.first for helper in helpers])
        self._may_rise = {helper: np.zeros(helper.size, np.bool_) for helper in helpers}
        self._may_fall = {helper: np.zeros(helper.size, np.bool_) for helper in helpers}

    def run(self, users: Rows, are_firm: bool) -> Added:
        """Outer terms were made last, and their rows say how the inner ones are pushed.

        An objective, or a row that may give way, is not firm: it pushes, but forces nothing.
        """
        self._note_pushes(users)
        if are_firm:
            self._note_forced(users)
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
            self._note_forced(rows)

    def leeway(self, off: Linear, big: Floats, span: Span) -> Linear:
        """`big * off`. Where that is huge, a binary stands in for `off`, so nothing cancels."""
        is_huge = (np.abs(big) >= _HUGE) & (off.constant != 0)
        rows = np.flatnonzero(is_huge)
        own = Linear(np.zeros(1), [Terms(rows, self.binaries(len(rows), span), np.ones(1))])
        if len(rows):
            spare = total([off, own.negated()]).merged(len(big)).subset(rows).form()
            self.add(spare, len(rows), -spread(off.constant, len(big))[rows], np.inf)
        return total([off.mapped(np.multiply, big * ~is_huge), own.mapped(np.multiply, big)])

    def binaries(self, count: int, span: Span) -> Ints:
        return self._columns(count, span, self.added.binaries)

    def integers(self, count: int, span: Span) -> Ints:
        return self._columns(count, span, self.added.integers)

    def _columns(self, count: int, span: Span, runs: list[Ints]) -> Ints:
        numbers = self.ev.variables.reserve_numbers(count, span) + np.arange(count)
        if count:
            runs.append(numbers)
        return numbers

    def forced(self, helper: HelperColumns) -> tuple[Bools, Bools]:
        """Where a row with no other term makes this binary helper 1, and where 0."""
        is_true, is_false = self._forced[helper]
        return is_true.copy(), is_false.copy()

    def steps_of(self, terms: Merged) -> Floats:
        """A number of which each row's value is sure to be a multiple, or 0."""
        numbers, steps = terms.columns, np.zeros(len(terms.columns))
        for variable, own, positions in self.ev.variables.variables_behind(numbers):
            lower, upper = self._bounds.of(numbers[own])
            is_held = variable.is_relaxed_at(positions) & (lower == upper)
            steps[own] = variable.is_whole_at(positions) & ~(is_held & (lower != np.round(lower)))
        for helper, own in self._helpers_behind(numbers):
            steps[own] = helper.steps(self)[numbers[own] - helper.first]
        return common_steps(steps * terms.coefficients, terms.rows(), len(terms.starts) - 1)

    def range_of(self, terms: Merged, reach: float = np.inf) -> Interval:
        """The least and the greatest value of each row, from the variables' bounds."""
        count, rows = len(terms.starts) - 1, terms.rows()
        low, high = (np.bincount(rows, each, count) for each in self._term_ranges(terms, reach))
        return low.astype(np.float64), high.astype(np.float64)

    def range_on_trial(self, terms: Merged) -> Interval:
        """Rows that rest on it may cut solutions off."""
        self._trial.is_used = True
        return self.range_of(terms, self._trial.reach)

    def require_finite(
        self, helper: HelperColumns | Place, ends: Floats, terms: Merged, owners: Ints, side: int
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

    def _term_ranges(self, terms: Merged, reach: float = np.inf) -> Interval:
        numbers, coefficients = terms.columns, terms.coefficients
        lower, upper = self._bounds.of(numbers)
        for helper, own in self._helpers_behind(numbers):
            if helper not in self._intervals:
                self._intervals[helper] = helper.interval(self)
            places = numbers[own] - helper.first
            lower[own], upper[own] = (ends[places] for ends in self._intervals[helper])
        if reach < np.inf:
            lower = np.where(lower == -np.inf, np.minimum(upper, 0) - reach, lower)
            upper = np.where(upper == np.inf, np.maximum(lower, 0) + reach, upper)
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

    def _note_forced(self, rows: Rows) -> None:
        lone = np.flatnonzero(np.diff(rows.terms.starts) == 1)
        terms = rows.terms.subset(lone)
        ends = rows.lower[lone] / terms.coefficients, rows.upper[lone] / terms.coefficients
        least, most = np.where(terms.coefficients > 0, ends, ends[::-1])
        for helper, own in self._helpers_behind(terms.columns):
            if helper.is_binary:
                for is_forced, rules in zip(
                    self._forced[helper], (least >= 1, most <= 0), strict=True
                ):
                    is_forced[terms.columns[own & rules] - helper.first] = True

    def _helpers_behind(self, numbers: Ints) -> list[tuple[HelperColumns, Bools]]:
        near = set((self._firsts.searchsorted(numbers, "right") - 1).tolist()) - {-1}
        masks = ((self._helpers[k], numbers - self._firsts[k]) for k in sorted(near))
        inside = ((helper, (offsets >= 0) & (offsets < helper.size)) for helper, offsets in masks)
        return [(helper, own) for helper, own in inside if own.any()]
