"""Neighbourhood search: the best solution in, a better one out, if one is near.

One group is freed, the other columns that neighbourhoods name keep their values, and what is left
is searched like the whole problem, within a budget. When no single group helps, several are freed.
Now and then, what is freed is instead where the solution and the best open part disagree (RINS).
"""

from math import inf

import numpy as np

from dslc.solve.interface.jobs import Basis, Mask, Vector
from dslc.solve.parent.record import Record
from dslc.solve.parent.runner import Request, Strand
from dslc.solve.search.prove import Budget, Prover, Region
from dslc.solve.search.pseudo_costs import PseudoCosts
from dslc.solve.search.space import Space
from dslc.solve.search.tree import Part

_RELAXATIONS = 80
_NODES = 200
_SECONDS = 2.0
_BLEND_EVERY = 4
_GAP = 2e-5  # small gains are wanted here, as they add up


class Improver:
    def __init__(self, space: Space, record: Record, costs: PseudoCosts) -> None:
        self._space, self._record, self._costs = space, record, costs
        self._random = np.random.default_rng(abs(record.settings.seed))
        self.groups = [group for groups in space.families("neighbourhood") for group in groups]
        self._named = np.zeros(len(space.columns), np.bool_)
        for group in self.groups:
            self._named[group] = True
        # At first, a statement's groups share one chance: a lone group is a move of its own kind.
        self._successes = np.array(
            [1 / len(groups) for groups in space.families("neighbourhood") for _ in groups]
        )
        self._round: list[int] = []  # groups still to come
        self._objective = inf  # of the solution that `_basis` and `_misses` belong to
        self._basis: Basis | None = None
        self._misses = 0
        self._steps = 0

    @property
    def rounds_in_vain(self) -> float:
        return self._misses / len(self.groups) if self._objective == self._record.objective else 0.0

    def start_afresh(self) -> None:
        self._round, self._misses = [], 0

    def step(self, best_part: Region | None) -> Strand:
        space, record = self._space, self._record
        values, objective = record.values, record.objective
        assert values is not None
        point = values[space.columns]
        size = 1 + int(self.rounds_in_vain)
        if objective < self._objective:
            self._objective, self._misses = objective, 0
            itself = space.whole.fixing(np.arange(len(point)), point)
            self._basis = (yield Request(space.relaxation(itself, None, inf))).basis
        self._steps += 1
        group = None
        if best_part is not None and self._steps % _BLEND_EVERY == 1:
            root = self._blend(point, best_part)
        else:
            group = self._next_group()
            fixed = self._named & ~self._freed(group, size)
            box = space.whole.fixing(np.flatnonzero(fixed), point)
            root = Part(box, record.bound, self._basis, reach=inf, in_region=True)
        budget = Budget(_RELAXATIONS * size, _SECONDS * size, _NODES * size)
        rival = record.rival(min(record.settings.gap, _GAP))
        prover = Prover(space, rival, root, self._costs, budget)
        while prover.tree.waiting and not prover.spent:
            yield from prover.step()
        self._misses += 1
        if group is not None and rival.objective < objective:
            self._successes[group] += 1

    def _blend(self, point: Vector, part: Region) -> Part:
        """What is left of `part` when the choices that its relaxation shares with `point` stay."""
        relaxation = part.relaxation
        assert relaxation.values is not None
        agreed = np.abs(relaxation.values[self._space.columns] - point) < 1e-6
        box = part.box.fixing(np.flatnonzero(self._named & agreed), point)
        return Part(box, relaxation.bound, relaxation.basis, reach=inf, in_region=True)

    def _next_group(self) -> int:
        """Each round takes the groups in random order, those that have helped before first."""
        if not self._round:
            order = np.argsort(self._successes + self._random.random(len(self.groups)))
            self._round = order.tolist()
        return self._round.pop()

    def _freed(self, group: int, size: int) -> Mask:
        freed = np.zeros_like(self._named)
        freed[self.groups[group]] = True
        for _ in range(min(size, len(self.groups)) - 1):
            # A group that overlaps what is free allows moves that neither allows alone.
            shares = np.array([freed[group].mean() for group in self.groups])
            weights = np.where(shares < 1, shares + 0.05, 1e-9)
            freed[self.groups[self._random.choice(len(weights), p=weights / weights.sum())]] = True
        return freed
