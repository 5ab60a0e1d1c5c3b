"""A binary t that is 1 exactly where lower <= e <= upper, for a linear e.

Where something gains from t = 1:   e <= upper + M (1 - t), and likewise for the lower limit.
Where something gains from t = 0:   e >= upper + step - M t, or e <= lower - step + M t; if both
                                    are possible, a further binary chooses between them.

Each M is how far the variables' bounds let e pass that limit, and none is needed where t is forced.
`step` is the distance to the next value that e can take. If e is continuous there is no next value
and the problem may have no optimum, so the second case is refused: no margin is made up.
Neither case arises where `fix` or the bounds leave e one value.

If e is one variable with few whole values, `e = v` is its binary from `value_binaries`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from dslc.arrays.frame import Frame
from dslc.arrays.linear import Linear, Merged, Rows, Terms, total
from dslc.arrays.vectors import Bools, Floats, Ints, first_true, spread
from dslc.errors import Code
from dslc.instantiate.evaluation.logic import compare, settled
from dslc.instantiate.evaluation.reformulations.helper_columns import (
    HelperColumns,
    Reformulation,
    Truth,
    complement,
)
from dslc.instantiate.evaluation.reformulations.value_binaries import value_binaries, value_counts
from dslc.source import Span

if TYPE_CHECKING:
    from dslc.instantiate.evaluation.reformulations.evaluator import ReformulatingEvaluator

_OPPOSITES = {"<": ">=", ">": "<=", "<>": "="}
_MOST_VALUES = 50  # of a variable that gets a binary for each
_ROUNDING = 1e-9  # of a limit, in steps


class Holds(Truth):
    is_integer = True

    def __init__(self, ev: ReformulatingEvaluator, span: Span, frame: Frame, rows: Rows) -> None:
        super().__init__(ev, span, frame)
        self._rows = rows

    def define(self, pass_: Reformulation, may_rise: Bools, may_fall: Bools) -> None:
        terms, lower, upper = self._rows
        is_true, is_false = pass_.forced(self)
        low, high = pass_.range_of(terms)
        is_constant = low == high
        by_value = self._define_by_value(pass_, (may_rise | may_fall) & ~is_true & ~is_constant)
        is_met = is_constant & self._is_inside(low)
        may_rise, may_fall = may_rise & ~by_value & ~is_met, may_fall & ~by_value
        may_fall &= is_met | ~is_constant
        # A row without limits keeps those variables in the problem, and so under their own rules.
        constants = np.flatnonzero(is_constant)
        pass_.add(terms.subset(constants).form(), len(constants), -np.inf, np.inf)
        for side, limits in enumerate((lower, upper)):
            rows = np.flatnonzero(may_rise & np.isfinite(limits))
            off = complement(self.form_at(rows))
            self._limit(pass_, rows, terms.subset(rows), limits[rows], side, off, is_true[rows])
        may_pass = may_fall & ~is_met & (low < lower), may_fall & ~is_met & (high > upper)
        certain = np.flatnonzero(may_fall & ~may_pass[0] & ~may_pass[1])
        pass_.add(self.form_at(certain), len(certain), 1, np.inf)
        has_choice, choices = may_pass[0] & may_pass[1], np.full(self.size, -1)
        choices[has_choice] = pass_.binaries(int(has_choice.sum()), self.span)
        for side, limits in enumerate((lower, upper)):
            rows = np.flatnonzero(may_pass[side])
            in_steps, steps = self._in_steps(pass_, rows)
            below, above = limits[rows] / steps - _ROUNDING, limits[rows] / steps + _ROUNDING
            beyond = np.floor(above) + 1 if side else np.ceil(below) - 1
            chosen = np.flatnonzero(has_choice[rows])
            choice = Terms(chosen, choices[rows][chosen], np.array([1.0 - 2 * side]))
            off = total(
                [self.form_at(rows), Linear(np.where(has_choice[rows], side, 0.0), [choice])]
            )
            self._limit(
                pass_, rows, in_steps, beyond, 1 - side, off, (is_false & ~has_choice)[rows]
            )

    def _define_by_value(self, pass_: Reformulation, is_wanted: Bools) -> Bools:
        """Returns where it has done so."""
        terms, lower, upper = self._rows
        rows = np.flatnonzero(is_wanted & (lower == upper) & (np.diff(terms.starts) == 1))
        rows = rows[
            value_counts(pass_, Merged.each_alone(terms.subset(rows).columns)) <= _MOST_VALUES
        ]
        _, numbers, coefficients = terms.subset(rows)
        least, counts, firsts = value_binaries(pass_, Merged.each_alone(numbers), self.span)
        places = lower[rows] / coefficients - least
        is_value = np.abs(places - np.round(places)) <= _ROUNDING
        met = np.flatnonzero(is_value & (places > -0.5) & (places < counts - 0.5))
        binaries = Terms(met, firsts[met] + np.round(places[met]).astype(np.int64), -np.ones(1))
        pass_.add(total([self.form_at(rows), Linear(np.zeros(1), [binaries])]), len(rows), 0, 0)
        return np.isin(np.arange(self.size), rows)

    def _limit(
        self,
        pass_: Reformulation,
        rows: Ints,
        terms: Merged,
        limits: Floats,
        side: int,
        off: Linear,
        is_firm: Bools,
    ) -> None:
        """Lower (side 0) or upper (1) limits on the terms, which hold where `off` is 0."""
        ends = np.where(is_firm, limits, pass_.range_of(terms)[side])
        pass_.require_finite(self, ends, terms, rows, side)
        big = np.maximum(ends - limits, 0) if side else np.minimum(ends - limits, 0)
        form = total([terms.form(), pass_.leeway(off, -big, self.span)])
        pass_.add(form, len(rows), *((-np.inf, limits) if side else (limits, np.inf)))

    def _in_steps(self, pass_: Reformulation, rows: Ints) -> tuple[Merged, Floats]:
        """Scaled so that a step is 1, which no solver's tolerance can bridge."""
        terms = self._rows.terms.subset(rows)
        steps = pass_.steps_of(terms)
        if (row := first_true(steps == 0)) is not None:
            message = "this needs a strict inequality, on terms that are not whole numbers"
            hint = (
                "state each case with <= or >= and a margin that suits the data,"
                " as in `x <= 5 or x >= 5.001`; or declare the variables integer"
            )
            raise self.ev.error(
                Code.NONLINEAR, message, self.span, self.frame, int(rows[row]), hint
            )
        return terms._replace(coefficients=terms.coefficients / steps[terms.rows()]), steps

    def value(self, earlier: Sequence[HelperColumns]) -> Floats:
        values = self.ev.variables.values_of_rows(self._rows.terms, earlier)
        return self._is_inside(values).astype(np.float64)

    def _is_inside(self, values: Floats) -> Bools:
        _, lower, upper = self._rows
        return (settled(values, lower) >= lower) & (settled(values, upper) <= upper)


def compared(
    ev: ReformulatingEvaluator, span: Span, frame: Frame, form: Linear, relation: str
) -> Linear:
    """1 where `form relation 0` holds, and else 0. Each row has at most one term."""
    if relation in _OPPOSITES:
        return complement(compared(ev, span, frame, form, _OPPOSITES[relation]))
    terms, constant = form.merged(frame.size), spread(form.constant, frame.size)
    owners, is_bad = terms.rows(), np.isnan(constant)
    is_bad[owners[~np.isfinite(terms.coefficients)]] = True
    if (row := first_true(is_bad)) is not None:
        message = "a side of this has no value, or has an infinite coefficient"
        raise ev.error(Code.ARITHMETIC, message, span, frame, row)
    counts = np.where(np.isinf(constant), 0, np.diff(terms.starts))
    # A test of one binary variable is that variable, its complement or a constant.
    lone = np.flatnonzero((counts[owners] == 1) & ev.is_binary(terms.columns))
    at_0 = compare(ev, relation, constant, np.zeros(1)).astype(np.float64)
    at_1 = compare(ev, relation, constant[owners[lone]] + terms.coefficients[lone], np.zeros(1))
    parts = [Terms(owners[lone], terms.columns[lone], at_1 - at_0[owners[lone]])]
    counts[owners[lone]] = 0
    if len(rows := np.flatnonzero(counts)):
        limits, unlimited = -constant[rows], np.full(len(rows), np.inf)
        lower = -unlimited if relation == "<=" else limits
        upper = unlimited if relation == ">=" else limits
        holds = Holds(ev, span, frame.child(rows), Rows(terms.subset(rows), lower, upper))
        at_0[rows] = 0
        parts.append(Terms(rows, holds.numbers, np.ones(1)))
    return Linear(at_0, parts)
