"""The messages between the parent and a proposer's process.

The parent sends a Find, and for each solve a Begin and then any of the others. The child answers
each Advance with a Reply, and says nothing else unless it fails. Values travel as one vector over
the named columns, so that only the child pays for dictionaries.
"""

from dataclasses import dataclass

from dslc.problem import Index, Origin, Subscripts
from dslc.proposals import Brief
from dslc.solve.interface.jobs import Vector


@dataclass(frozen=True, eq=False)
class Named:
    """The members of a named variable that are columns: `start` to `start + size`."""

    name: str
    start: int
    size: int
    subscripts: tuple[Subscripts, ...]

    def indices(self) -> list[Index]:
        return Origin(self.name, self.start, self.size, lambda: self.subscripts).index_list()


@dataclass(frozen=True)
class Find:
    proposer: str


@dataclass(frozen=True, eq=False)
class Begin:
    brief: Brief
    variables: tuple[Named, ...]  # in the order of the statement


@dataclass(frozen=True)
class Advance:
    seconds: float


@dataclass(frozen=True)
class Hear:
    objective: float | None


@dataclass(frozen=True, eq=False)
class Adopt:
    values: Vector  # (named columns,)


@dataclass(frozen=True, eq=False)
class Reply:
    values: Vector | None  # (named columns,)


@dataclass(frozen=True)
class Failed:
    reason: str
