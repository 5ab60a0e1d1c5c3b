"""Constraints and objectives in a run. Their rows are kept until something they use changes."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np

from dslc.arrays.linear import Linear, Merged, Rows, total
from dslc.arrays.vectors import Floats, Ints, first_true, spread
from dslc.errors import Code, ModelError
from dslc.instantiate.entities.added_terms import extended, extended_values
from dslc.instantiate.entities.drop_fix_flags import DropFixFlags
from dslc.instantiate.entities.entity import Entity
from dslc.instantiate.evaluation.reformulations.complementarity import Complementarity
from dslc.instantiate.evaluation.reformulations.formulas import required
from dslc.instantiate.evaluation.reformulations.helper_columns import HelperColumns
from dslc.instantiate.evaluation.reformulations.implication import implied_rows
from dslc.syntax import statements as st

if TYPE_CHECKING:
    from dslc.instantiate.entities.instance import Instance

Declared = TypeVar("Declared", bound=st.Declaration, covariant=True)


class Built(NamedTuple):
    """One row for each position. The terms' columns are numbers of variables and of helpers."""

    positions: Ints
    rows: Rows
    helpers: list[HelperColumns]
    constant: float = 0.0  # of an objective


class Droppable(Entity[Declared]):
    def __init__(self, instance: Instance, declaration: Declared) -> None:
        super().__init__(instance, declaration)
        self.flags = DropFixFlags(self)  # the dropped members

    def active_positions(self) -> Ints:
        if self.flags.uniform:
            return np.empty(0, np.int64)
        positions = self.all_positions()
        return (
            positions if self.flags.uniform is False else np.flatnonzero(~self.flags.at(positions))
        )


class _Family(Droppable[Declared]):
    def __init__(self, instance: Instance, declaration: Declared) -> None:
        super().__init__(instance, declaration)
        self._built: Built | None = None

    def invalidate(self, domain_changed: bool) -> set[str]:
        self._built = None
        return super().invalidate(domain_changed) | {st.STATE}

    @contextmanager
    def collecting_helpers(self) -> Iterator[list[HelperColumns]]:
        earlier, self.ev.helpers = self.ev.helpers, []
        try:
            yield self.ev.helpers
        finally:
            self.ev.helpers = earlier

    def _merged(self, form: Linear, positions: Ints) -> Merged:
        terms = form.merged(len(positions))
        if not np.isfinite(terms.coefficients).all():
            term = first_true(~np.isfinite(terms.coefficients)) or 0
            raise self._not_finite("a coefficient", int(positions[terms.rows()[term]]))
        return terms

    def _not_finite(self, what: str, position: int) -> ModelError:
        message = f"{what} of {self.label(position)} is infinite or has no value"
        return ModelError(Code.ARITHMETIC, message, self.declaration.span)


class ConstraintFamily(_Family[st.Constraint]):
    def active_rows(self) -> Built:
        """Those that are not dropped."""
        positions = self.active_positions()
        if len(positions) == 0:  # the kept rows stay, for when it is restored
            return self.rows_at(positions)
        if self._built is None or not np.array_equal(self._built.positions, positions):
            self._built = self.rows_at(positions)
        return self._built

    def rows_at(self, positions: Ints) -> Built:
        if len(positions) == 0:
            return Built(
                positions, Rows(Linear(np.zeros(1)).merged(0), np.empty(0), np.empty(0)), []
            )
        if (
            self._built
            and len(self._built.positions) == self.domain.size
            and not self._built.helpers
        ):
            return Built(positions, self._built.rows.subset(positions), [])
        node = self.declaration
        if not node.states_a_row and self.name in self.instance.added_terms:
            message = f"{self.name} is now logical, so it has no one side for a term added earlier"
            added = self.instance.added_terms[self.name][0].declaration.span
            hint = "drop it, and declare a constraint of another name"
            raise ModelError(Code.TYPE, message, node.span, [f"the term is at {added}"], hint)
        with self.collecting_helpers() as helpers:
            if node.condition:
                rows = implied_rows(
                    self.ev,
                    node,
                    self.frame_at(positions),
                    lambda branch, own: self._rows(branch, positions[own]),
                )
            elif node.complement:
                rows, other = self.complementary_sides(positions)
                Complementarity(self.ev, node.span, self.frame_at(positions), rows, other)
            else:
                rows = self._rows(node.body, positions)
        return Built(positions, rows, helpers)

    def complementary_sides(self, positions: Ints) -> tuple[Rows, Rows | Linear]:
        node = self.declaration
        assert node.complement
        own = self._rows(node.body, positions)
        if node.complement.relations:
            return own, self._rows(node.complement, positions)
        term = self.ev.linear(node.complement.sides[0], self.frame_at(positions))
        if (row := first_true(~np.isfinite(term.constant))) is not None:
            raise self._not_finite("the constant", int(positions[row]))
        return own, Linear(term.constant, self._merged(term, positions).form().terms)

    def bounds_at(self, positions: Ints) -> tuple[Floats, Floats]:
        rows = self.rows_at(positions).rows
        return rows.lower, rows.upper

    def values_at(self, positions: Ints, suffix: str | None) -> Floats:
        if self.declaration.complement or suffix not in (None, "val", "body"):
            return self.instance.suffixes.values(self, positions, suffix or "val")
        built = self.rows_at(positions)
        return self.instance.values_of_rows(built.rows.terms, built.helpers)

    def _rows(self, inequality: st.Inequality, positions: Ints) -> Rows:
        frame = self.frame_at(positions)
        if not inequality.relations:
            return required(self.ev, inequality.sides[0], frame)
        relation, size = inequality.relations[0], len(positions)
        sides = [self.ev.linear(side, frame) for side in inequality.sides]
        if len(sides) == 3:
            low, form, high = sides if relation == "<=" else sides[::-1]
            form = extended(self, form, positions)
            lower, upper = low.constant - form.constant, high.constant - form.constant
        else:
            form = extended(self, total([sides[0], sides[1].negated()]), positions)
            lower = np.array([-np.inf]) if relation == "<=" else 0.0 - form.constant
            upper = np.array([np.inf]) if relation == ">=" else 0.0 - form.constant
        if self.declaration.is_turned:
            form, lower, upper = form.negated(), 0.0 - upper, 0.0 - lower
        if (row := first_true(~((lower < np.inf) & (upper > -np.inf)))) is not None:
            raise self._not_finite("the constant", int(positions[row]))
        return Rows(self._merged(form, positions), spread(lower, size), spread(upper, size))


class ObjectiveFamily(_Family[st.Objective]):
    def row_at(self, position: int) -> Built:
        """As a row that is limited on the side towards which the objective is pushed."""
        if self._built is None or self._built.positions[0] != position:
            positions = np.array([position])
            with self.collecting_helpers() as helpers:
                form = self.ev.linear(self.declaration.expression, self.frame_at(positions))
                form = extended(self, form, positions)
            if not np.isfinite(form.constant[0]):
                raise self._not_finite("the constant", position)
            lower, upper = (0.0, np.inf) if self.declaration.maximize else (-np.inf, 0.0)
            rows = Rows(self._merged(form, positions), np.array([lower]), np.array([upper]))
            self._built = Built(positions, rows, helpers, float(form.constant[0]))
        return self._built

    def values_at(self, positions: Ints, suffix: str | None) -> Floats:
        if suffix and suffix != "val":
            return self.instance.suffixes.values(self, positions, suffix)
        return extended_values(self, self.declaration.expression, positions)


class SearchGroups(Droppable[st.Search]):
    """A `search` statement: a group of variables for each member of its domain."""


class SoftRows(Entity[st.Soft]):
    """A `soft` statement. Nothing is computed until a solve gives way."""
