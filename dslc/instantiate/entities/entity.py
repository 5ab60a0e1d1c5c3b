"""What all declared things share in a run: a domain, and subscripts checked against it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from dslc.arrays.columns import Column, tuple_at, tuples_of
from dslc.arrays.frame import Frame
from dslc.arrays.keys import LARGEST_KEY
from dslc.arrays.linear import Linear
from dslc.arrays.members import Member, as_tuple, subscripted
from dslc.arrays.product import Product
from dslc.arrays.relation import Relation
from dslc.arrays.vectors import Floats, Ints, first_true
from dslc.errors import Code, ModelError
from dslc.instantiate.evaluation.indexing import refuse_too_many
from dslc.instantiate.evaluation.lookups import Stored
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st

if TYPE_CHECKING:
    from dslc.instantiate.entities.instance import Instance
    from dslc.instantiate.evaluation.reformulations.evaluator import ReformulatingEvaluator

Declared = TypeVar("Declared", bound=st.Declaration, covariant=True)


class Entity(Generic[Declared]):
    def __init__(self, instance: Instance, declaration: Declared) -> None:
        self.instance: Instance = instance
        self.ev: ReformulatingEvaluator = instance.ev
        self.declaration = declaration
        self.name = declaration.name
        self.index_names = declaration.index_names
        self._domain: Product | None = None

    @property
    def domain(self) -> Product:
        if self._domain is None:
            self._domain = self._build_domain()
        return self._domain

    def invalidate(self, domain_changed: bool) -> set[str]:
        """Forgets what was computed. Returns the names whose users must forget in turn."""
        if domain_changed:
            self._domain = None
        return {self.name}

    def settle(self) -> None:
        """Called before the domain changes, while given data can still be held against it."""

    def forget_data(self) -> None:
        """Drops all that data and commands have given it."""

    def allow_new_data(self) -> None:
        """For `update data`: what has been given may be given again."""
        self.settle()

    def inherit(self, earlier: Any) -> None:
        """For `redeclare`: takes over the data of the entity that it replaces."""

    def validate(self) -> None:
        """Checks all given data, whether or not the model uses it."""

    def stored_entries(self) -> Stored | None:
        return None

    def is_total(self) -> bool:
        """Whether every member is sure to be a finite number or a plain variable."""
        return False

    def values_at(self, positions: Ints, suffix: str | None) -> Floats:
        raise TypeError(f"{self.name} has no values")

    def values(self, reference: ex.Reference, frame: Frame) -> Floats:
        return self.values_at(self.positions(reference, frame), reference.suffix)

    def linear(self, reference: ex.Reference, frame: Frame) -> Linear:
        raise TypeError(f"{self.name} is not a variable")

    def positions(self, reference: ex.Reference, frame: Frame) -> Ints:
        """Where each row's subscripts are in the domain."""
        columns = [self.ev.column(subscript, frame) for subscript in reference.subscripts]
        positions = self.domain.find(columns)
        if positions.min(initial=0) < 0:
            row = first_true(positions < 0) or 0
            message, notes = self.outside_domain(columns, row)
            notes = self.ev.where(frame, row) + notes
            raise ModelError(Code.OUTSIDE_DOMAIN, message, reference.span, notes)
        return positions

    def outside_domain(self, columns: list[Column], row: int) -> tuple[str, list[str]]:
        """The message and notes for a row of subscripts that the domain lacks."""
        index = tuple_at(columns, row, self.ev.symbols)
        assert self.declaration.domain is not None
        domain = ex.checked(self.declaration.domain)
        part, members, place = index, domain.span.text, 0
        if len(self.domain.factors) == len(domain.entries) and domain.condition is None:
            for factor, entry in zip(self.domain.factors, domain.entries, strict=True):
                candidate = index[place : place + factor.dimen]
                place += factor.dimen
                if factor.find([self.ev.symbols.encode([member]) for member in candidate])[0] < 0:
                    part, members = candidate, entry.set.span.text
                    break
        reason = f"{as_tuple(part)} is not in {' '.join(members.split())}"
        return f"{subscripted(self.name, index)} does not exist: {reason}", [self.declared_at]

    @property
    def declared_at(self) -> str:
        return f"{self.name} is declared at {self.declaration.span}"

    def all_positions(self) -> Ints:
        refuse_too_many(self.ev, self.domain.size, self.declaration.span)
        return np.arange(self.domain.size)

    def defined_positions(self) -> Ints:
        """The members that have a value."""
        return self.all_positions()

    def frame_at(self, positions: Ints) -> Frame:
        """The declaration's own indices, bound to the members at these positions."""
        columns = self.domain.columns_at(positions)
        return Frame(len(positions), dict(zip(self.index_names, columns, strict=True)))

    def indices_at(self, positions: Ints) -> list[tuple[Member, ...]]:
        return tuples_of(self.domain.columns_at(positions), len(positions), self.ev.symbols)

    def label(self, position: int) -> str:
        return subscripted(self.name, self.indices_at(np.array([position]))[0])

    def _build_domain(self) -> Product:
        if self.declaration.domain is None:
            return Product([])
        domain = ex.checked(self.declaration.domain)
        factors: list[Relation]
        if not domain.entries:  # {if condition}
            return Product([Relation([], self.ev.expand(domain, Frame()).size)])
        if domain.condition is None and all(map(_is_independent, domain.entries)):
            factors = [self.ev.sets(entry.set, Frame()).only() for entry in domain.entries]
        else:
            factors = [self.ev.sets(domain, Frame()).only()]
        product = Product([factor.compacted() for factor in factors])
        if product.size > LARGEST_KEY:
            message = f"{self.name} has {product.size:.3g} members, too many to number"
            raise ModelError(Code.LIMIT, message, domain.span)
        return product


def _is_independent(entry: ex.Entry) -> bool:
    return not entry.set.free - {ex.VOLATILE} and len(entry.names) == len(entry.slots)
