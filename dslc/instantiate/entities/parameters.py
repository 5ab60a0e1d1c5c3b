"""A parameter while a model runs: given values first, then its default or definition."""

from __future__ import annotations

import contextlib
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from dslc.arrays.cells import Cells
from dslc.arrays.frame import Frame
from dslc.arrays.members import as_written, is_text
from dslc.arrays.vectors import Bools, Floats, Ints, first_true, spread
from dslc.errors import Code, ModelError
from dslc.instantiate.entities.added_terms import extended_values
from dslc.instantiate.entities.assignments import Assignments, Batch
from dslc.instantiate.entities.computed import Computed, MissingData
from dslc.instantiate.evaluation import logic
from dslc.instantiate.evaluation.lookups import Stored
from dslc.source import Span
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st

if TYPE_CHECKING:
    from dslc.instantiate.entities.instance import Instance

_NOT_RESTRICTIONS = (":=", "default", "symbolic")


class Parameter(Computed[st.ParameterDeclaration]):
    def __init__(self, instance: Instance, declaration: st.ParameterDeclaration) -> None:
        super().__init__(instance, declaration)
        self.is_symbolic = declaration.has("symbolic")
        self._is_validated = False
        self._restrictions = [a for a in declaration.attributes if a.word not in _NOT_RESTRICTIONS]
        self.forget_data()

    def forget_data(self) -> None:
        self._given = Assignments(self)
        self._data_default: ex.Constant | None = None
        # `= e` defines the value in AMPL and restricts it in MathProg, so it does both.
        self._definition = self.declaration.value_of(":=", "default", "=")

    @property
    def has_value(self) -> bool:
        return self._definition is not None or not self._given.is_empty

    @property
    def _is_extended(self) -> bool:
        return self.name in self.instance.added_terms

    def load(self, batch: Batch) -> None:
        self._given.add(batch)

    def set_default(self, default: ex.Constant) -> None:
        self._definition = self._data_default = default

    def inherit(self, earlier: Parameter) -> None:
        if not self.declaration.has(":="):
            self._given, self._data_default = earlier._given, earlier._data_default
            self._definition = self._definition or self._data_default
            self._given.hand_to(self)

    def assign(self, positions: Ints, values: Floats, span: Span) -> None:
        self._checked_cells().put(positions, values)
        self._cache = None
        self._restrict(positions, values, self._restrictions, span)

    def invalidate(self, domain_changed: bool) -> set[str]:
        self._is_validated = False
        self.__dict__.pop("_uniform_default", None)
        return super().invalidate(domain_changed)

    def settle(self) -> None:
        if not self._given.is_empty:
            with contextlib.suppress(ModelError):  # met again when the value is needed
                self._given.cells(strict=False)

    def validate(self) -> None:
        if not self._given.is_empty:
            self._checked_cells()

    def defined_positions(self) -> Ints:
        return self.all_positions() if self._definition else self._checked_cells().items()[0]

    def stored_entries(self) -> Stored | None:
        if self.is_symbolic or self._uniform_default is None:
            return None
        return Stored(*self._checked_cells().items(), float(self._uniform_default[0]))

    def is_total(self) -> bool:
        stored = self.stored_entries()
        if stored is None and not self.is_symbolic:
            positions, values = self._checked_cells().items()
            stored = Stored(positions, values, 0.0) if len(positions) == self.domain.size else None
        return bool(stored and np.isfinite(stored.values).all() and np.isfinite(stored.default))

    @cached_property
    def _uniform_default(self) -> Floats | None:
        """A constant default, if it meets the restrictions for every member alike."""
        if not isinstance(self._definition, ex.Constant) or self.name in self.declaration.uses:
            return None
        if self._is_extended:
            return None
        default = self._evaluate(self._definition, Frame())
        for each in self._restrictions:
            if (each.value and each.value.free) or not self._satisfies(each, default, Frame())[0]:
                return None
        return default

    def values(self, reference: ex.Reference, frame: Frame) -> Floats:
        return self._look_up(self.positions(reference, frame), reference, frame)

    def values_at(self, positions: Ints, suffix: str | None = None) -> Floats:
        return self._look_up(positions, None, Frame(len(positions)))

    def compute(self, positions: Ints) -> Floats:
        if self._definition is None:
            raise MissingData(int(positions[0]))
        if self._is_extended:
            return extended_values(self, self._definition, positions)
        return self._evaluate(self._definition, self.frame_at(positions))

    def restrict(self, positions: Ints, values: Floats) -> None:
        restrictions = [each for each in self._restrictions if each.value is not self._definition]
        self._restrict(positions, values, restrictions)

    def _evaluate(self, node: ex.Expression, frame: Frame) -> Floats:
        return self.ev.values(node, frame) if self.is_symbolic else self.ev.numbers(node, frame)

    def _look_up(self, positions: Ints, reference: ex.Reference | None, frame: Frame) -> Floats:
        default = self._uniform_default
        if self._given.is_empty:
            return self.fetch(positions, reference, frame) if default is None else default
        values, known = self._checked_cells().get(positions)
        if known.all():
            return values
        if default is not None:
            return np.where(known, values, default)
        others = ~known
        values[others] = self.fetch(positions[others], reference, frame.where(others))
        return values

    def _checked_cells(self) -> Cells:
        cells = self._given.cells()
        if not self._is_validated:
            self._is_validated = True  # already, because a restriction may refer to other members
            try:
                self._restrict(*cells.items(), self._restrictions)
            except ModelError:
                self._is_validated = False
                raise
        return cells

    def _restrict(
        self,
        positions: Ints,
        values: Floats,
        restrictions: list[st.Attribute],
        span: Span | None = None,
    ) -> None:
        if not restrictions or len(positions) == 0:
            return
        frame = self.frame_at(positions)
        for restriction in restrictions:
            row = first_true(~self._satisfies(restriction, values, frame))
            if row is None:
                continue
            position, value = int(positions[row]), spread(values, len(positions))[row : row + 1]
            rule = " ".join(restriction.span.text.split())
            limit = restriction.value
            if limit and limit.kind is not ex.Kind.SET and not isinstance(limit, ex.Constant):
                rule += f", which is {as_written(self.ev.members(limit, frame.row(row))[0])}"
            shown = as_written(self.ev.symbols.decode(value)[0])
            message = f"{self.label(position)} is {shown}, but must be {rule}"
            span = span or self._given.written_at(position, value) or restriction.span
            raise ModelError(Code.RESTRICTION, message, span, [self.declared_at])

    def _satisfies(self, restriction: st.Attribute, values: Floats, frame: Frame) -> Bools:
        if restriction.value is None:
            whole = (values == np.floor(values)) & ~is_text(values)
            return whole if restriction.word == "integer" else (values == 0) | (values == 1)  # type: ignore[no-any-return]
        if restriction.word == "in":
            return logic.contains(self.ev, restriction.value, [values], frame)
        limits = self._evaluate(restriction.value, frame)
        return logic.compare(self.ev, restriction.word, values, limits)
