"""Relax-and-fix: a region in, a solution in it out, if one is found.

The groups are made whole and fixed one after another, while later ones stay relaxed. Each step is
taken by rounding and solving the relaxation again, which is cheap. Where that runs into a dead
end, the solver gets the step, together with more and more of the steps before it.
"""

from collections import deque
from collections.abc import Generator
from math import inf

import numpy as np

from dslc.solve.interface.jobs import Answer, Columns, Job, Vector
from dslc.solve.parent.record import Record
from dslc.solve.parent.runner import Request
from dslc.solve.search.prove import Region
from dslc.solve.search.space import Box, Space, fractional

_BATCH = 0.25  # share of a group's fractional columns that the boldest attempt rounds at once
_SETBACKS = 12  # dead ends that one step may run into before the solver gets it
_BOLD_SETBACKS = 4
_WORST_STEP = 0.03
_STEP_GAP = 1e-3
_STEP_NODES = 200
_STEP_SECONDS = 2.0


def _steps_of(space: Space, attempt: int) -> list[Columns]:
    """The first `branch` statement, each group, and then every column."""
    # What is settled late may find no room left, so each statement has its turn to go first.
    families = deque(space.families("relax_and_fix"))
    families.rotate(attempt)
    groups = [group for family in families for group in family]
    return [*space.levels[:1], *groups, np.arange(len(space.columns))]


def _chosen_outright(box: Box, point: Vector, among: Columns) -> Columns:
    """Those that the relaxation has raised to a whole value of its own accord."""
    return among[~fractional(point[among]) & (point[among] > box.lower[among] + 0.5)]


def _roundings(
    box: Box, point: Vector, ranked: Columns, share: float | None, drop_slivers: bool
) -> list[Box]:
    """Ways to go on, the boldest first. With no `share`, one column is rounded up at a time."""
    first = int(ranked[0])
    below = np.floor(point[first])
    options = [box.at_least(first, below + 1), box.at_most(first, below)]
    leading = np.arange(len(ranked)) < len(ranked) * (share or 0)
    batch = ranked[point[ranked] % 1 > np.where(leading, 0.6, 0.9)]
    if share is not None and len(batch) > 1:
        options.insert(0, box.at_least(batch, np.ceil(point[batch])))
    elif drop_slivers and (point[ranked] % 1 < 0.1).all():
        options.insert(0, box.at_most(ranked, np.floor(point[ranked])))
    return options


class Construction:
    """One attempt. Later attempts leave more of their choices to chance.

    A `hasty` one also keeps whatever the relaxation has chosen outright in any group. That shrinks
    the relaxation at once, at some risk of a dead end.
    """

    def __init__(self, space: Space, record: Record, attempt: int, hasty: bool) -> None:
        self._space, self._record = space, record
        self._attempt, self._hasty, self._cutoff = attempt, hasty, record.cutoff
        self._random = np.random.default_rng([abs(record.settings.seed), attempt])
        self._steps = _steps_of(space, attempt)

    def run(self, region: Region) -> Generator[Request, Answer, Answer | None]:
        states = [region]  # before each step
        # Slower and better, where the model has not said that the solver needs help to branch.
        by_solver = not self._space.levels and self._attempt % 2 == 1
        for number, step in enumerate(self._steps):
            state = None if by_solver else (yield from self._round(states[-1], step))
            if state is None and (by_solver or (self._record.values is None and self._attempt)):
                state = yield from self._recover(states, number)
            if state is None:
                return None
            states.append(state)
        # Values that are whole only within a tolerance may not survive being rounded.
        last = states[-1]
        answer = yield Request(self._space.relaxation(last.box, last.relaxation.basis, inf))
        return None if answer.values is None else answer

    def _round(self, state: Region, step: Columns) -> Generator[Request, Answer, Region | None]:
        """Depth first, rounding up: saying what to do narrows a problem more than what not to."""
        untried: list[tuple[Box, Answer]] = []
        setbacks = 0
        # Enough for any binaries. A general integer could be rounded up for ever.
        for _ in range((_SETBACKS + 1) * (len(step) + 1)):
            point = self._space.point(state.relaxation, state.box)
            candidates = step[fractional(point[step])]
            if not candidates.size:
                return Region(state.box.fixing(step, point), state.relaxation)
            options = self._options(
                state.box, point, step, candidates, bold=setbacks <= _BOLD_SETBACKS * self._hasty
            )
            untried += [(box, state.relaxation) for box in reversed(options)]
            while True:
                if not untried or setbacks > _SETBACKS:
                    return None
                box, before = untried.pop()
                # A rounding that costs this much is as good as infeasible, and far quicker to see.
                patience = (1 + self._attempt + setbacks) * max(1.0, abs(before.bound))
                worst = before.bound + _WORST_STEP * patience
                horizon = min(worst, self._cutoff)
                answer = yield Request(self._space.relaxation(box, before.basis, horizon))
                if answer.values is not None and answer.bound < self._cutoff:
                    state = Region(box, answer)
                    break
                setbacks += 1
        return None

    def _options(
        self, box: Box, point: Vector, step: Columns, candidates: Columns, bold: bool
    ) -> list[Box]:
        chance = self._random.uniform(0, min(0.1 * self._attempt, 0.4), len(candidates))
        ranked = candidates[np.argsort(-(point[candidates] % 1 + chance), kind="stable")]
        share = _BATCH * (1 + self._hasty) if bold else None
        options = _roundings(box, point, ranked, share, drop_slivers=step is not self._steps[0])
        # The relaxation's other choices mean little until the first `branch` is settled.
        shaping = bool(self._space.levels) and step is self._steps[0]
        if bold and self._hasty and not shaping:
            chosen = _chosen_outright(box, point, np.concatenate(self._steps[:-1]))
            if chosen.size:
                options.insert(0, options[0].at_least(chosen, np.round(point[chosen])))
        return options

    def _recover(
        self, states: list[Region], number: int
    ) -> Generator[Request, Answer, Region | None]:
        space = self._space
        for back in sorted({number, max(number - 1, 0)}, reverse=True):
            redone = np.concatenate(self._steps[back : number + 1])
            integer = np.zeros_like(space.problem.is_integer)
            integer[space.columns[redone]] = True
            answer = yield Request(
                Job(
                    *space.bounds(states[back].box),
                    integer,
                    effort="quick",
                    seconds=max(_STEP_SECONDS, self._record.seconds / 5),
                    nodes=_STEP_NODES,
                    gap=_STEP_GAP,
                    seed=self._record.settings.seed + self._attempt,
                )
            )
            if answer.values is not None:
                box = states[back].box.fixing(redone, space.point(answer, states[back].box))
                # Later recoveries must not return to a state that this one has left.
                states[back:] = [states[back]] * (number + 1 - back)
                basis = states[back].relaxation.basis
                relaxation = yield Request(space.relaxation(box, basis, inf))
                return None if relaxation.values is None else Region(box, relaxation)
        return None
