"""The decorator for tree nodes: frozen dataclasses that are quick to define and to make.

`dataclass(frozen=True)` compiles three methods for each class, which for all node classes took a
sixth of a small model's whole run. These share one set.
"""

from dataclasses import FrozenInstanceError, dataclass, field, fields
from typing import Any, NoReturn, TypeVar, dataclass_transform

Node = TypeVar("Node")


def _initialise(self: Any, /, *values: Any, **named: Any) -> None:
    # A field that is not given is found on the class, as its default.
    self.__dict__.update(zip(self._positional, values, strict=False), **named)


def _refuse(self: Any, name: str, *_: Any) -> NoReturn:
    raise FrozenInstanceError(f"cannot change {name}")


@dataclass_transform(eq_default=False, frozen_default=True, field_specifiers=(field,))
def tree_node(cls: type[Node]) -> type[Node]:
    cls.__doc__ = cls.__doc__ or cls.__name__  # or `dataclass` would work out a signature
    made: Any = dataclass(cls, init=False, repr=False, eq=False, match_args=False)
    made._positional = tuple(each.name for each in fields(made) if not each.kw_only)
    made.__init__, made.__setattr__, made.__delattr__ = _initialise, _refuse, _refuse
    return cls
