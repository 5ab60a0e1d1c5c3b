"""What passes between the compiler and a proposer: a heuristic that knows one kind of model.

A `search propose` statement hands a proposer some of the model's data, and names the variables
that it proposes values for. Nothing that it proposes is believed until the matrix has passed it.
"""

from dataclasses import dataclass
from typing import Any, Protocol

from dslc.problem import Index

# By variable, then by index. A member of a named variable that is left out is 0.
Values = dict[str, dict[Index, float]]


@dataclass(frozen=True)
class Rule:
    """lower <= the sum of the terms <= upper."""

    terms: tuple[tuple[str, Index, float], ...]  # variable, index, coefficient
    lower: float
    upper: float


@dataclass(frozen=True)
class Brief:
    # By name: a set is a list of members or tuples, a scalar is its value, and an indexed
    # parameter is a dict by Index. Whole numbers in an index are ints.
    data: dict[str, Any]
    # What variants ask of the proposed variables alone: their rows, and the members they fix.
    rules: tuple[Rule, ...]
    seed: int
    gives_way: bool  # the soft constraints may be broken, so the closest solution is wanted


class Proposer(Protocol):
    """It lives in a process of its own, and is given time in slices."""

    def __init__(self, brief: Brief) -> None: ...

    def advance(self, seconds: float) -> Values | None:
        """Search for about this long, or until a first proposal. None if nothing new was found."""

    def hear(self, objective: float | None) -> None:
        """What the model makes of the last proposal. None if it rules it out."""

    def adopt(self, values: Values) -> None:
        """A better solution that was found by other means."""
