"""The parts of the problem that are still open, and the bound that they give together.

Every integer point is in exactly one part: waiting, taken by a strand, or closed. So the least of
their bounds is a bound on the problem.
"""

import heapq
from dataclasses import dataclass
from itertools import count
from math import inf

from dslc.solve.interface.jobs import Answer, Basis
from dslc.solve.parent.record import Record
from dslc.solve.search.space import Box


@dataclass(frozen=True)
class Branch:
    """The decision that made a part, kept to learn what such a decision costs."""

    position: int
    up: bool
    distance: float
    objective: float  # of the relaxation before it


@dataclass(eq=False)
class Part:
    box: Box
    bound: float
    basis: Basis | None = None
    relaxation: Answer | None = None  # if it is already solved
    branch: Branch | None = None
    reach: float = 0.0  # how far its bound may rise in the next try at its relaxation
    in_region: bool = False  # the first `search branch` has nothing left to decide here
    timeouts: int = 0  # how often the solver ran out of time on it or on its ancestors
    failures: int = 0


class Tree:
    def __init__(self, record: Record, root: Part) -> None:
        self._record = record
        self._order = count(0, -1)  # among equal bounds, the newest first
        # Heaps by bound: the parts outside regions, and those inside.
        self._waiting: tuple[list[tuple[float, int, Part]], ...] = ([], [])
        self._taken: set[Part] = set()
        self._closed = inf
        self._queue(root)
        self.report()

    @property
    def waiting(self) -> int:
        return sum(map(len, self._waiting))

    @property
    def exhausted(self) -> bool:
        return not (self.waiting or self._taken)

    @property
    def least_waiting(self) -> float:
        return min((heap[0][0] for heap in self._waiting if heap), default=inf)

    @property
    def least_outside_regions(self) -> float:
        return self._waiting[0][0][0] if self._waiting[0] else inf

    def take(self, outside_regions: bool = False) -> Part:
        """The waiting part with the least bound."""
        heaps = self._waiting[:1] if outside_regions else filter(None, self._waiting)
        part = heapq.heappop(min(heaps, key=lambda heap: heap[0]))[2]
        self._taken.add(part)
        return part

    def replace(self, part: Part, children: list[Part], keep: Part | None = None) -> None:
        """`children` cover `part`. They wait, except `keep`, which stays with the caller."""
        for child in children:
            if child is keep:
                self._taken.add(child)
            else:
                self._queue(child)
        self._taken.remove(part)
        self.report()

    def set_aside(self, bound: float) -> None:
        """Some points, none of them below `bound`, will not be searched."""
        self._closed = min(self._closed, bound)

    def report(self) -> None:
        taken = (part.bound for part in self._taken)
        self._record.raise_bound(
            min(self._closed, self.least_waiting, self._record.objective, *taken)
        )

    def _queue(self, part: Part) -> None:
        heapq.heappush(self._waiting[part.in_region], (part.bound, next(self._order), part))
