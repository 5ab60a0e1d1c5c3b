"""A model's entities as the plain Python values that a template sees."""

from typing import Any

from dslc.arrays.columns import tuples_of
from dslc.arrays.members import subscripted
from dslc.arrays.vectors import spread
from dslc.instantiate.entities.declared_sets import DeclaredSet
from dslc.instantiate.entities.entity import Entity
from dslc.problem import Index


class NoSuchMember(Exception):
    """Not a KeyError, which Jinja2 would turn into a vaguer "undefined"."""


class Indexed(dict[Any, Any]):
    def __init__(self, name: str, items: Any) -> None:
        super().__init__(items)
        self._name = name

    def __missing__(self, key: Any) -> Any:
        index = key if isinstance(key, tuple) else (key,)
        if all(isinstance(part, str | int | float) for part in index):
            raise NoSuchMember(f"{subscripted(self._name, index)} has no value")
        raise NoSuchMember(f"{self._name} cannot take the subscript {key!r}")


def plain_value(entity: Entity[Any], suffix: str = "val") -> Any:
    """A set is a list; what is indexed is a dict, whose keys are members or tuples of them."""
    symbols = entity.ev.symbols
    positions = entity.defined_positions() if entity.index_names else entity.all_positions()
    values: list[Any] = []
    if isinstance(entity, DeclaredSet) and len(positions):
        owners, columns = entity.sets_at(positions).members(len(positions))
        values = [[] for _ in positions]
        members = tuples_of(columns, len(owners), symbols)
        for owner, member in zip(owners.tolist(), members, strict=True):
            values[owner].append(_key(member))
    elif len(positions):
        values = symbols.decode(spread(entity.values_at(positions, suffix), len(positions)))
    if not entity.index_names:
        return values[0]
    return Indexed(entity.name, zip(map(_key, entity.indices_at(positions)), values, strict=True))


def _key(index: Index) -> Any:
    return index[0] if len(index) == 1 else index
