"""What branching has added to the bound so far in; what branching on a column may add, out.

A column with no record of its own is judged by its kind: the columns of one variable that share
their last subscript, which is usually the period. Kinds differ far more than their members do.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dslc.problem import Hint, Index, Origin, Problem
from dslc.solve.interface.jobs import Columns, Mask, Vector
from dslc.solve.search.space import Space
from dslc.solve.search.tree import Branch

_OPTIMISM = 0.5  # made-up records at the best kind's rate, so that every kind gets its turn
_LEAST_DISTANCE = 0.05


def in_kinds(hints: Sequence[Hint], problem: Problem) -> list[Hint]:
    """The hints, with each group of a `search branch` cut into its kinds."""
    origins = problem.column_origins
    starts = [origin.start for origin in origins]

    def kinds(group: Columns) -> list[Columns]:
        if not origins:
            return [group]
        variables = np.searchsorted(starts, group, side="right") - 1
        return [
            kind
            for variable in np.unique(variables).tolist()
            for kind in _by_last_subscript(group[variables == variable], origins[variable])
        ]

    return [
        replace(hint, groups=tuple(kind for group in hint.groups for kind in kinds(group)))
        if hint.kind == "branch"
        else hint
        for hint in hints
    ]


def _by_last_subscript(columns: Columns, origin: Origin) -> list[Columns]:
    """Left whole if that would give more parts than a part has columns to learn from."""
    parts: dict[Index, list[int]] = {}
    indices = origin.indices_at(columns - origin.start)
    for column, index in zip(columns.tolist(), indices, strict=True):
        parts.setdefault(index[-1:], []).append(column)
    if len(parts) ** 2 > len(columns):
        return [columns]
    return [np.array(part, np.int64) for part in parts.values()]


class PseudoCosts:
    """Shared by all trees of a solve."""

    def __init__(self, space: Space) -> None:
        integers = len(space.columns)
        self._gains = np.zeros((2, integers))  # down and up, per unit
        self._counts = np.zeros((2, integers))
        self._kinds = np.zeros(integers, np.int64)  # 0 for a column that no statement names
        groups = (group for family in space.families("branch") for group in family)
        for kind, group in enumerate(groups, 1):
            self._kinds[group] = kind

    def learn(self, branch: Branch, gain: float, is_cut_off: bool) -> None:
        place = int(branch.up), branch.position
        rate = gain / max(branch.distance, _LEAST_DISTANCE)
        if is_cut_off and self._counts[place]:  # the true gain is unknown, and may be far more
            rate = max(rate, self._gains[place] / self._counts[place])
        self._gains[place] += rate
        self._counts[place] += 1

    def untried(self, candidates: Columns) -> Mask:
        return np.asarray(self._counts[:, candidates].min(axis=0) == 0)

    def expected(self, candidates: Columns, point: Vector) -> Vector:
        """(2, candidates) gains of branching down and up."""
        fraction = point[candidates] % 1
        rates = np.array([self._rates(side)[candidates] for side in (0, 1)])
        return np.asarray(rates * np.array([fraction, 1 - fraction]))

    def _rates(self, side: int) -> Vector:
        known = self._counts[side] > 0
        own = self._gains[side] / np.maximum(self._counts[side], 1)
        totals, records = np.bincount(self._kinds, own), np.bincount(self._kinds, known)
        best = (totals / np.maximum(records, 1)).max() or 1.0
        usual = (totals + _OPTIMISM * best) / (records + _OPTIMISM)
        return np.where(known, own, usual[self._kinds])
