"""Neighbourhood search: the best solution in, a better one out, if one is near.

One group is freed, the other columns that neighbourhoods name keep their values, and what is left
is searched like the whole problem, within a budget. When no single group helps, several are freed.
"""

from math import inf

import numpy as np

from dslc.solve.jobs import Basis, Mask
from dslc.solve.record import Record
from dslc.solve.runner import Request, Strand
from dslc.solve.search.branching import PseudoCosts
from dslc.solve.search.prove import Budget, Prover
from dslc.solve.search.space import Space
from dslc.solve.search.tree import Part

_RELAXATIONS = 80
_NODES = 200
_SECONDS = 2.0
_GAP = 2e-5  # small gains are wanted here, as they add up


class Improver:
    def __init__(self, space: Space, record: Record, costs: PseudoCosts) -> None:
        self._space, self._record, self._costs = space, record, costs
        self._random = np.random.default_rng(abs(record.settings.seed))
        self.groups = [group for groups in space.families("neighbourhood") for group in groups]
        self._named = np.zeros(len(space.columns), np.bool_)
        for group in self.groups:
            self._named[group] = True
        self._round: list[int] = []  # groups still to come
        self._objective = inf  # of the solution that `_basis` and `_misses` belong to
        self._basis: Basis | None = None
        self._misses = 0

    @property
    def rounds_in_vain(self) -> float:
        return self._misses / len(self.groups) if self._objective == self._record.objective else 0.0

    def step(self) -> Strand:
        space, record = self._space, self._record
        values, objective = record.values, record.objective
        assert values is not None
        point = values[space.columns]
        size = 1 + int(self.rounds_in_vain)
        if objective < self._objective:
            self._objective, self._misses = objective, 0
            itself = space.whole.fixing(np.arange(len(point)), point)
            self._basis = (yield Request(space.relaxation(itself, None, inf))).basis
        box = space.whole.fixing(np.flatnonzero(self._named & ~self._freed(size)), point)
        root = Part(box, record.bound, self._basis, reach=inf, in_region=True)
        budget = Budget(_RELAXATIONS * size, _SECONDS * size, _NODES * size)
        rival = record.rival(min(record.settings.gap, _GAP))
        prover = Prover(space, rival, root, self._costs, budget)
        while prover.tree.waiting and not prover.spent:
            yield from prover.step()
        self._misses += 1

    def _freed(self, size: int) -> Mask:
        if not self._round:
            self._round = self._random.permutation(len(self.groups)).tolist()
        freed = np.zeros_like(self._named)
        freed[self.groups[self._round.pop()]] = True
        for _ in range(min(size, len(self.groups)) - 1):
            # A group that overlaps what is free allows moves that neither allows alone.
            shares = np.array([freed[group].mean() for group in self.groups])
            weights = np.where(shares < 1, shares + 0.05, 1e-9)
            freed[self.groups[self._random.choice(len(weights), p=weights / weights.sum())]] = True
        return freed
