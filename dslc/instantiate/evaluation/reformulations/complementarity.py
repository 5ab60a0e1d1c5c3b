"""`left complements right`: both sides hold, and of each pair p, q at most one is above 0.

    two inequalities:                  p and q are their slacks
    low <= a <= high complements f:    a - low and f are one pair, high - a and -f another

With the greatest values P and Q, and a binary z:   p <= P z,   q <= Q (1 - z).
The slack to an infinite limit is never 0, so it counts as 1.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from dslc.arrays.frame import Frame
from dslc.arrays.linear import Linear, Rows, Terms, total
from dslc.arrays.vectors import Bools, Floats, spread
from dslc.instantiate.evaluation.reformulations.helper_columns import (
    HelperColumns,
    Reformulation,
    complement,
)
from dslc.instantiate.evaluation.reformulations.row_bounds import ENDLESS
from dslc.source import Span

if TYPE_CHECKING:
    from dslc.instantiate.evaluation.reformulations.evaluator import ReformulatingEvaluator

_Capped = tuple[Linear, Floats | float]  # a form, and what its own row keeps it below


class Complementarity(HelperColumns):
    """`own` is the family's row, and `other` the second inequality or the term f."""

    def __init__(
        self, ev: ReformulatingEvaluator, span: Span, frame: Frame, own: Rows, other: Rows | Linear
    ) -> None:
        super().__init__(ev, span, frame)
        self._own, self._other = own, other
        self.stated = [other] if isinstance(other, Rows) else []

    def define(self, pass_: Reformulation, may_rise: Bools, may_fall: Bools) -> None:
        own, other = self._own, self._other
        if isinstance(other, Rows):
            pass_.add_rows(other)
            self._exclude(pass_, (_only_slack(own), np.inf), (_only_slack(other), np.inf))
            return
        width = np.where(own.upper - own.lower < ENDLESS, own.upper - own.lower, np.inf)
        # A row without limits keeps the term's variables in the problem, where it is left free.
        free = np.flatnonzero(width == 0)
        pass_.add(other.merged(self.size).subset(free).form(), len(free), -np.inf, np.inf)
        self._exclude(pass_, (_slack(own, own.lower, 1.0), width), (other, np.inf))
        self._exclude(pass_, (_slack(own, own.upper, -1.0), width), (other.negated(), np.inf))

    def _exclude(self, pass_: Reformulation, *pair: _Capped) -> None:
        terms = [form.merged(self.size) for form, _ in pair]
        constants = [spread(form.constant, self.size) for form, _ in pair]
        tops = [
            np.minimum(pass_.range_of(own)[1] + constant, cap)
            for own, constant, (_, cap) in zip(terms, constants, pair, strict=True)
        ]
        rows = np.flatnonzero((tops[0] > 0) & (tops[1] > 0))
        chosen = Linear(
            np.zeros(1), [Terms(None, pass_.binaries(len(rows), self.span), np.ones(1))]
        )
        for side, off in enumerate((chosen, complement(chosen))):
            own, constant, top = terms[side].subset(rows), constants[side][rows], tops[side][rows]
            if not np.isfinite(top).all():
                tried = np.maximum(pass_.range_on_trial(own)[1] + constant, 0)
                top = np.where(np.isfinite(top), top, tried)
                pass_.require_finite(self, top, own, rows, 1)
            excess = total([own.form(), pass_.leeway(off, -top, self.span)])
            pass_.add(excess, len(rows), -np.inf, -constant)


def _slack(rows: Rows, limits: Floats, signs: Floats | float) -> Linear:
    is_finite = np.abs(limits) < ENDLESS
    terms = rows.terms.form().mapped(np.multiply, np.where(is_finite, signs, 0.0)).terms
    return Linear(np.where(is_finite, -signs * limits, 1.0), terms)


def _only_slack(rows: Rows) -> Linear:
    has_lower = np.isfinite(rows.lower)
    return _slack(rows, np.where(has_lower, rows.lower, rows.upper), np.where(has_lower, 1.0, -1.0))
