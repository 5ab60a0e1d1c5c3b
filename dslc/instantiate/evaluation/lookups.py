"""All that the evaluator looks up outside an expression. `Instance` provides it."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from dslc.arrays.frame import Frame
from dslc.arrays.linear import Linear
from dslc.arrays.members import Member
from dslc.arrays.product import Product
from dslc.arrays.sets import Sets
from dslc.arrays.vectors import Floats, Ints
from dslc.syntax import expressions as ex


class Stored(NamedTuple):
    """All that is known of a parameter whose other members have one default."""

    positions: Ints
    values: Floats
    default: float


class Referent(Protocol):
    """The parameter, variable or row that a reference names."""

    @property
    def domain(self) -> Product: ...

    def values(self, reference: ex.Reference, frame: Frame) -> Floats: ...

    def linear(self, reference: ex.Reference, frame: Frame) -> Linear: ...

    def stored_entries(self) -> Stored | None: ...

    def is_total(self) -> bool: ...


class SetReferent(Protocol):
    def sets(self, reference: ex.Reference, frame: Frame) -> Sets: ...


class Lookups(Protocol):
    def entity(self, reference: ex.Expression) -> Referent: ...

    def declared_set(self, name: str) -> SetReferent: ...

    def status_of(self, name: str) -> Member:
        """A built-in parameter."""

    def names_in(self, built_in_set: str) -> Sequence[str]: ...
