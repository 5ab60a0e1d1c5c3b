"""A part with a fractional relaxation in; its two halves out.

The column is chosen by pseudo-costs: what branching on it has added to the bound so far. One that
has no record yet is tried out first, if its kind promises more than the best that has one.
"""

from collections.abc import Generator
from dataclasses import replace
from math import inf

import numpy as np

from dslc.solve.interface.jobs import Answer, Columns, Vector
from dslc.solve.numerics.verify import noise
from dslc.solve.parent.record import Record
from dslc.solve.parent.runner import Request
from dslc.solve.search.lp_methods import Methods
from dslc.solve.search.pseudo_costs import PseudoCosts
from dslc.solve.search.space import Space
from dslc.solve.search.tree import Branch, Part

_REACH = 0.005  # how far, relative to its size, a bound may rise in a first try at a relaxation


class Brancher:
    def __init__(
        self, space: Space, record: Record, costs: PseudoCosts, trials: int, methods: Methods
    ) -> None:
        self._space, self._record, self._costs, self._trials = space, record, costs, trials
        self._methods = methods
        self.relaxations = 0

    def relax(self, part: Part) -> Generator[Request, Answer, Answer]:
        """Solve the part's relaxation, or only raise its bound well beyond the least one.

        Most such parts are never taken up again, and proving one infeasible can take very long.
        """
        reach = max(
            _REACH * abs(part.bound), 2 * (part.bound - self._record.bound), part.reach, 1e-3
        )
        horizon = min(self._record.cutoff, part.bound + reach)
        job = self._space.relaxation(part.box, part.basis, horizon)
        answer = yield from self._methods.solve(job, part.in_region)
        self.relaxations += 1
        part.bound = max(part.bound, answer.bound)
        if answer.verdict == "solved":
            assert answer.values is not None
            part.relaxation = answer
            self._record.offer(answer.values)
        elif answer.basis is not None:
            part.basis, part.reach = answer.basis, 4 * reach
        if (branch := part.branch) is not None and answer.bound > -inf:
            is_cut_off = answer.bound >= self._record.cutoff
            self._costs.learn(branch, self._gain(branch, answer.bound), is_cut_off)
            part.branch = None
        return answer

    def _gain(self, branch: Branch, objective: float) -> float:
        if objective == inf:
            objective = branch.objective + max(_REACH * abs(branch.objective), 1e-3)
        return max(0.0, min(objective, self._record.cutoff) - branch.objective)

    def split(
        self, part: Part, relaxation: Answer, candidates: Columns
    ) -> Generator[Request, Answer, list[Part]]:
        """The halves, the more promising one first."""
        assert relaxation.values is not None
        point = relaxation.values[self._space.columns]
        gains = self._costs.expected(candidates, point)
        least = 10 * noise(relaxation.bound)
        untried = self._costs.untried(candidates)
        scores = np.maximum(gains, least).prod(axis=0)
        order = np.argsort(-scores, kind="stable")
        # Outside regions, relaxations move furthest and a record is of least use later.
        trials = min(self._trials, len(candidates) - 1 if part.in_region else 1)
        tried: dict[int, list[Part]] = {}
        for index in order[untried[order]][:trials].tolist():
            if scores[index] < scores[~untried].max(initial=0.0):
                break
            tried[index] = halves = _halves(part, relaxation, point, int(candidates[index]))
            for side, half in enumerate(halves):
                gains[side, index] = yield from self._try(half)
            if any(half.bound >= self._record.cutoff for half in halves):
                return sorted(halves, key=lambda half: half.bound)
            scores[index], untried[index] = np.maximum(gains[:, index], least).prod(), False
        if tried:
            scores[untried] = 0
        best = int(scores.argmax())
        halves = tried.get(best) or _halves(part, relaxation, point, int(candidates[best]))
        return halves if gains[0, best] < gains[1, best] else halves[::-1]

    def _try(self, half: Part) -> Generator[Request, Answer, float]:
        assert half.branch is not None
        branch = half.branch
        yield from self.relax(half)
        return self._gain(branch, half.bound)


def _halves(part: Part, relaxation: Answer, point: Vector, position: int) -> list[Part]:
    below = np.floor(point[position])
    fraction = float(point[position] - below)
    child = replace(part, basis=relaxation.basis, relaxation=None, reach=0.0)
    return [
        replace(
            child,
            box=part.box.at_most(position, below),
            branch=Branch(position, False, fraction, relaxation.bound),
        ),
        replace(
            child,
            box=part.box.at_least(position, below + 1),
            branch=Branch(position, True, 1 - fraction, relaxation.bound),
        ),
    ]
