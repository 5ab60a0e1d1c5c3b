"""Constraints and objectives in a run. Their rows are kept until something they use changes."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np

from dslc.errors import Code, ModelError
from dslc.instantiate.assignments import Assignments
from dslc.instantiate.entity import Entity
from dslc.instantiate.suffixes import bound_suffix
from dslc.syntax import statements as st
from dslc.tables.arrays import Floats, Ints, expand_runs, first_true, spread, starts_of
from dslc.tables.linear import Linear, Merged, total

if TYPE_CHECKING:
    from dslc.instantiate.evaluator import Evaluator

Declared = TypeVar("Declared", bound=st.Declaration, covariant=True)


class Rows(NamedTuple):
    """One row for each position. The terms' columns are variables' numbers."""

    terms: Merged
    lower: Floats  # (rows,)
    upper: Floats  # (rows,)

    def subset(self, positions: Ints) -> Rows:
        starts, columns, coefficients = self.terms
        counts = starts.take(positions + 1) - starts.take(positions)
        kept = expand_runs(starts.take(positions), counts)[1]
        terms = Merged(starts_of(counts), columns.take(kept), coefficients.take(kept))
        return Rows(terms, self.lower.take(positions), self.upper.take(positions))


class Droppable(Entity[Declared]):
    def __init__(self, ev: Evaluator, declaration: Declared) -> None:
        super().__init__(ev, declaration)
        self._dropped = Assignments(self)
        self._is_dropped = False  # for members that `_dropped` does not list

    def drop(self, positions: Ints | None, dropped: bool) -> None:
        """None stands for all members, those that the domain gains later too."""
        if positions is None:
            self._dropped, self._is_dropped = Assignments(self), dropped
        else:
            self._dropped.put(positions, np.array([float(dropped)]))

    def active_positions(self) -> Ints:
        if self._dropped.is_empty:
            return np.empty(0, np.int64) if self._is_dropped else self.all_positions()
        flags, listed = self._dropped.cells().get(self.all_positions())
        return np.flatnonzero(np.where(listed, flags == 0, not self._is_dropped))

    def merged(self, form: Linear, positions: Ints) -> Merged:
        terms = form.merged(len(positions))
        if not np.isfinite(terms.coefficients).all():
            term = first_true(~np.isfinite(terms.coefficients))
            row = int(terms.starts.searchsorted(term or 0, "right")) - 1
            raise self.not_finite("a coefficient", int(positions[row]))
        return terms

    def not_finite(self, what: str, position: int) -> ModelError:
        message = f"{what} of {self.label(position)} is infinite or has no value"
        return ModelError(Code.ARITHMETIC, message, self.declaration.span)


class ConstraintFamily(Droppable[st.Constraint]):
    def __init__(self, ev: Evaluator, declaration: st.Constraint) -> None:
        super().__init__(ev, declaration)
        self._built: tuple[Ints, Rows] | None = None

    def invalidate(self, domain_changed: bool) -> set[str]:
        self._built = None
        return super().invalidate(domain_changed) | {st.STATE}

    def active_rows(self) -> tuple[Ints, Rows]:
        """The positions that are not dropped, and their rows."""
        positions = self.active_positions()
        if self._built is None or not np.array_equal(self._built[0], positions):
            self._built = positions, self._build(positions)
        return self._built

    def bounds_at(self, positions: Ints) -> tuple[Floats, Floats]:
        rows = self._rows_at(positions)
        return rows.lower, rows.upper

    def values_at(self, positions: Ints, suffix: str | None) -> Floats:
        if suffix == "dual":
            return self.ev.instance.last_solve.duals(self, positions)
        if suffix not in ("val", "body"):
            return bound_suffix(self, positions, suffix)
        starts, numbers, coefficients = self._rows_at(positions).terms
        rows = np.repeat(np.arange(len(positions)), np.diff(starts))
        products = coefficients * self.ev.instance.values_of_numbers(numbers)
        return np.bincount(rows, products, len(positions)).astype(np.float64)

    def _rows_at(self, positions: Ints) -> Rows:
        if self._built and len(self._built[0]) == self.domain.size:
            return self._built[1].subset(positions)
        return self._build(positions)

    def _build(self, positions: Ints) -> Rows:
        frame, size = self.frame_at(positions) if len(positions) else None, len(positions)
        if frame is None:
            return Rows(Linear(np.zeros(1)).merged(0), np.empty(0), np.empty(0))
        relation = self.declaration.relations[0]
        sides = [self.ev.linear(side, frame) for side in self.declaration.sides]
        if len(sides) == 3:
            low, form, high = sides if relation == "<=" else sides[::-1]
            lower, upper = low.constant - form.constant, high.constant - form.constant
        else:
            form = total([sides[0], sides[1].negated()])
            lower = np.array([-np.inf]) if relation == "<=" else 0.0 - form.constant
            upper = np.array([np.inf]) if relation == ">=" else 0.0 - form.constant
        if (row := first_true(~((lower < np.inf) & (upper > -np.inf)))) is not None:
            raise self.not_finite("the constant", int(positions[row]))
        return Rows(self.merged(form, positions), spread(lower, size), spread(upper, size))


class ObjectiveFamily(Droppable[st.Objective]):
    def __init__(self, ev: Evaluator, declaration: st.Objective) -> None:
        super().__init__(ev, declaration)
        self._built: dict[int, tuple[Merged, float]] = {}

    def invalidate(self, domain_changed: bool) -> set[str]:
        self._built = {}
        return super().invalidate(domain_changed) | {st.STATE}

    def row_at(self, position: int) -> tuple[Merged, float]:
        """The terms and the constant."""
        if position not in self._built:
            positions = np.array([position])
            form = self.ev.linear(self.declaration.expression, self.frame_at(positions))
            if not np.isfinite(form.constant[0]):
                raise self.not_finite("the constant", position)
            self._built[position] = self.merged(form, positions), float(form.constant[0])
        return self._built[position]

    def values_at(self, positions: Ints, suffix: str | None) -> Floats:
        values = self.ev.numbers(self.declaration.expression, self.frame_at(positions))
        return spread(values, len(positions))


class SearchGroups(Droppable[st.Search]):
    """A `search` statement: a group of variables for each member of its domain."""
