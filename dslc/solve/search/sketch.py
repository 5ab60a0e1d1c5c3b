"""Relax-and-fix for a problem whose relaxation is slow: the root in, a first solution out.

It is made for few and small relaxations and for leaving room, not for a low cost.
"""

from collections.abc import Generator
from dataclasses import replace
from math import inf

import numpy as np

from dslc.solve.jobs import Answer, Columns, Vector
from dslc.solve.runner import Request, Strand
from dslc.solve.search.construct import WORST_STEP, chosen_outright, roundings, steps_of
from dslc.solve.search.prove import Region
from dslc.solve.search.space import Box, Space, fractional

_DEAD_ENDS = 8  # that one step may run into

Attempt = Generator[Request, Answer, Region | None]


class Sketch:
    def __init__(self, space: Space) -> None:
        self._space = space

    def run(self, root: Answer) -> Strand:
        space, point = self._space, self._space.point(root, self._space.whole)
        steps = steps_of(space)
        if space.levels:
            # All that the relaxation uses of the first `branch` is granted, and more may follow.
            whole = np.where(fractional(point), np.ceil(point), np.round(point))
            granted = space.whole.at_least(steps[0], whole[steps[0]])
            if (yield from self._settle(granted, point, steps[1:])) is not None:
                return
        yield from self._settle(space.whole, point, steps)

    def _settle(self, settled: Box, point: Vector, steps: list[Columns]) -> Attempt:
        for number, step in enumerate(steps):
            # Later groups keep their choices for this step only. That shrinks the relaxation.
            later = np.concatenate([step[:0], *steps[number + 1 : -1]])
            chosen = chosen_outright(settled, point, later)
            state = yield from self._afresh(settled.at_least(chosen, np.round(point[chosen])))
            if state is None and chosen.size:
                state = yield from self._afresh(settled)
            if state is None or (state := (yield from self._round(state, step))) is None:
                return None
            point = self._space.point(state.relaxation, state.box)
            settled = settled.fixing(step, point)
        # Values that are whole only within a tolerance may not survive being rounded.
        return (yield from self._afresh(settled))

    def _afresh(self, box: Box) -> Attempt:
        """After so large a change, the barrier method is quicker than simplex from a basis."""
        answer = yield Request(replace(self._space.relaxation(box, None, inf), barrier=True))
        return None if answer.values is None else Region(box, answer)

    def _round(self, start: Region, step: Columns) -> Attempt:
        """After a dead end it begins again, and first settles the column that it stuck on."""
        state, culprits = start, list[int]()
        # Enough for any binaries. A general integer could be rounded up for ever.
        for _ in range((_DEAD_ENDS + 1) * (len(step) + 1)):
            box, point = state.box, self._space.point(state.relaxation, state.box)
            candidates = step[fractional(point[step])]
            if not candidates.size:
                return state
            urgent = [column for column in culprits if box.lower[column] < box.upper[column]]
            ranked = candidates[np.argsort(-(point[candidates] % 1), kind="stable")]
            column = urgent[-1] if urgent else int(ranked[0])
            options = _either_way(box, point, column) if urgent else roundings(box, point, ranked)
            if (onwards := (yield from self._first_that_holds(options, state))) is not None:
                state = onwards
            elif state is start or len(culprits) == _DEAD_ENDS:
                break
            else:
                state = start
                culprits.append(column)
        return None

    def _first_that_holds(self, options: list[Box], state: Region) -> Attempt:
        before = state.relaxation
        worst = before.bound + WORST_STEP * max(1.0, abs(before.bound))
        for box in options:
            answer = yield Request(self._space.relaxation(box, before.basis, worst))
            if answer.values is not None:
                return Region(box, answer)
        return None


def _either_way(box: Box, point: Vector, column: int) -> list[Box]:
    """The column may be whole just now. If it is at its lower bound, it stays there if it can."""
    below = min(np.floor(point[column] + 1e-6), box.upper[column] - 1)
    options = [box.at_least(column, below + 1), box.at_most(column, below)]
    return options[::-1] if point[column] < box.lower[column] + 1e-6 else options
