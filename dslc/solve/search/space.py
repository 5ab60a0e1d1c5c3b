"""A problem and its hints in; the integer columns, and jobs on boxes of them, out.

The search thinks only about integer columns. A position is an index into them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dslc.problem import Hint, HintKind, Problem
from dslc.solve.interface.jobs import Answer, Basis, Columns, Job, Mask, Vector

_WHOLE = 1e-6


@dataclass(frozen=True, eq=False)
class Box:
    lower: Vector  # (integers,)
    upper: Vector  # (integers,)

    def holds(self, point: Vector) -> bool:
        return bool(((self.lower <= point) & (point <= self.upper)).all())

    def at_least(self, positions: Columns | int, values: Vector | float) -> "Box":
        lower = self.lower.copy()
        lower[positions] = values
        return Box(lower, self.upper)

    def at_most(self, positions: Columns | int, values: Vector | float) -> "Box":
        upper = self.upper.copy()
        upper[positions] = values
        return Box(self.lower, upper)

    def fixing(self, positions: Columns, point: Vector) -> "Box":
        whole = np.round(point[positions])
        return self.at_least(positions, whole).at_most(positions, whole)


def fractional(point: Vector) -> Mask:
    return np.asarray(np.abs(point - np.round(point)) > _WHOLE)


class Space:
    def __init__(self, problem: Problem, hints: Sequence[Hint]) -> None:
        self.problem = problem
        self.columns = np.flatnonzero(problem.is_integer)
        self.whole = Box(problem.column_lower[self.columns], problem.column_upper[self.columns])
        self._hints = hints
        # The columns of each `search branch`, in the order of the statements.
        self.levels = [np.unique(np.concatenate(groups)) for groups in self.families("branch")]

    def families(self, kind: HintKind) -> list[list[Columns]]:
        """For each statement of this kind, its groups as positions."""
        integer = self.problem.is_integer
        position = np.cumsum(integer) - 1
        families = (
            [position[group[integer[group]]] for group in hint.groups if integer[group].any()]
            for hint in self._hints
            if hint.kind == kind
        )
        return [groups for groups in families if groups]

    def relaxation(self, box: Box, basis: Basis | None, cutoff: float) -> Job:
        return Job(*self.bounds(box), effort="node", basis=basis, cutoff=cutoff)

    def point(self, answer: Answer, box: Box) -> Vector:
        """Clipped, since a value just outside its bounds would look fractional for ever."""
        assert answer.values is not None
        return np.asarray(np.clip(answer.values[self.columns], box.lower, box.upper))

    def bounds(self, box: Box) -> tuple[Vector, Vector]:
        lower, upper = self.problem.column_lower.copy(), self.problem.column_upper.copy()
        lower[self.columns], upper[self.columns] = box.lower, box.upper
        return lower, upper
