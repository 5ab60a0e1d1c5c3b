"""Branch first: takes the open part with the least bound, and closes or divides it.

A part is divided on the columns that `search branch` names, statement by statement. Once they are
whole, it is a leaf and goes to the solver for a limited time. If it needs more, it is divided too.
"""

from collections import deque
from collections.abc import Generator
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from dslc.solve.interface.jobs import Answer, Job, Vector
from dslc.solve.numerics.verify import noise, reduced_costs
from dslc.solve.parent.record import Record
from dslc.solve.parent.runner import Request, Strand
from dslc.solve.search.branching import Brancher
from dslc.solve.search.lp_methods import Methods
from dslc.solve.search.pseudo_costs import PseudoCosts
from dslc.solve.search.space import Box, Space, fractional
from dslc.solve.search.tree import Part, Tree

_REGION_COLUMNS = 16  # at most this many are fixed one by one though they are whole already
_LEAF_SECONDS = 2.0  # at first; four times as long after each timeout
_TRIALS = 4  # columns without a record that are tried out before a part is divided
_RECENT = 12
_PLUNGE = 0.3  # share of the gap by which a part may be worse than the best and still come next


@dataclass(frozen=True, eq=False)
class Region:
    """A box in which the first `search branch` is settled: a place for heuristics to look."""

    box: Box
    relaxation: Answer


@dataclass(frozen=True)
class Budget:
    """The limits of a side search, whose bound nobody relies on."""

    relaxations: int
    seconds: float  # it ends when both are used up; a leaf gets this time to itself
    nodes: int  # of a leaf


class Prover:
    def __init__(
        self,
        space: Space,
        record: Record,
        root: Part,
        costs: PseudoCosts,
        budget: Budget | None = None,
        methods: Methods | None = None,
    ) -> None:
        self._space, self._record, self._budget = space, record, budget
        self._began = record.seconds
        self.tree = Tree(record, root)
        self.regions: list[Region] = []
        self.recent: deque[Region] = deque(maxlen=_RECENT)  # parts that were best in their turn
        methods = methods or Methods()
        self._is_slow = methods.is_slow
        trials = _TRIALS if budget is None and not methods.is_slow else 0
        self._brancher = Brancher(space, record, costs, trials, methods)

    @property
    def spent(self) -> bool:
        budget = self._budget
        return (
            budget is not None
            and self._brancher.relaxations >= budget.relaxations
            and self._record.seconds - self._began >= budget.seconds
        )

    def step(self, outside_regions: bool = False) -> Strand:
        """Work on the best waiting part, and on down while its halves stay promising."""
        part: Part | None = self.tree.take(outside_regions)
        while part is not None:
            children = yield from self._divide(part)
            for child in children:
                if child.bound >= self._record.cutoff:
                    self.tree.set_aside(child.bound)
            children = [child for child in children if child.bound < self._record.cutoff]
            onwards = children and not outside_regions and self._worth_following(children[0])
            following = children[0] if onwards else None
            self.tree.replace(part, children, following)
            part = following

    def _worth_following(self, part: Part) -> bool:
        least, cutoff = self.tree.least_waiting, self._record.cutoff
        if self._budget is not None:
            return not self.spent
        if self._is_slow or not part.in_region or cutoff == inf or part.timeouts or part.failures:
            return False
        return part.bound <= least + _PLUNGE * (cutoff - least)

    def _divide(self, part: Part) -> Generator[Request, Answer, list[Part]]:
        """Parts that cover `part`, but for what is set aside."""
        record = self._record
        if part.bound >= record.cutoff:
            return [part]
        if part.relaxation is None:
            answer = yield from self._brancher.relax(part)
            if answer.verdict not in ("solved", "infeasible"):
                return (yield from self._solve_leaf(part, None))
            overtaken = part.bound > self.tree.least_waiting and not self._worth_following(part)
            if part.relaxation is None or part.bound >= record.cutoff or overtaken:
                return [replace(part)]
        relaxation = part.relaxation
        assert relaxation.values is not None and relaxation.duals is not None
        point = relaxation.values[self._space.columns]
        rates = reduced_costs(self._space.problem, relaxation.duals)[self._space.columns]
        part.box = self._fix_by_reduced_cost(part.box, relaxation.bound, point, rates)
        is_fractional = fractional(np.clip(point, part.box.lower, part.box.upper))
        if not part.in_region and not (
            self._space.levels and is_fractional[self._space.levels[0]].any()
        ):
            return self._settle_region(part, relaxation, point)
        if part.in_region and part.bound <= self.tree.least_waiting:
            self.recent.append(Region(part.box, relaxation))
        for level in self._space.levels:
            if is_fractional[level].any():
                return (
                    yield from self._brancher.split(part, relaxation, level[is_fractional[level]])
                )
        return (yield from self._solve_leaf(part, relaxation))

    def _fix_by_reduced_cost(self, box: Box, objective: float, point: Vector, rates: Vector) -> Box:
        """Leave out the values at which a column alone lifts the relaxation to the cutoff."""
        cutoff = self._record.cutoff
        room = (cutoff - objective + noise(objective)) / np.maximum(np.abs(rates), 1e-9)
        rising = (rates > 1e-6) & (point <= box.lower + 1e-9) & (room < box.upper - box.lower)
        falling = (rates < -1e-6) & (point >= box.upper - 1e-9) & (room < box.upper - box.lower)
        if not (rising.any() or falling.any()):
            return box
        self.tree.set_aside(cutoff)
        lower, upper = box.lower.copy(), box.upper.copy()
        upper[rising] = lower[rising] + np.floor(room[rising])
        lower[falling] = upper[falling] - np.floor(room[falling])
        return Box(lower, upper)

    def _settle_region(self, part: Part, relaxation: Answer, point: Vector) -> list[Part]:
        """Fix the first statement's columns, which are whole; each other value is a new part."""
        box, others = part.box, []
        first = self._space.levels[0] if self._space.levels else np.zeros(0, np.int64)
        loose = first[box.lower[first] < box.upper[first]]
        other = replace(part, basis=relaxation.basis, relaxation=None)
        for position in loose.tolist() if len(loose) <= _REGION_COLUMNS else []:
            value = np.round(point[position])
            if value > box.lower[position]:
                others.append(replace(other, box=box.at_most(position, value - 1)))
            if value < box.upper[position]:
                others.append(replace(other, box=box.at_least(position, value + 1)))
            box = box.at_least(position, value).at_most(position, value)
        self.regions.append(Region(box, relaxation))
        return [replace(part, box=box, relaxation=relaxation, in_region=True), *others]

    def _solve_leaf(
        self, part: Part, relaxation: Answer | None
    ) -> Generator[Request, Answer, list[Part]]:
        record, problem = self._record, self._space.problem

        def on_bound(bound: float) -> None:
            if bound > part.bound:
                part.bound = bound
                self.tree.report()

        job = Job(
            *self._space.bounds(part.box),
            problem.is_integer,
            effort="safe" if part.failures else "full",
            seconds=_LEAF_SECONDS * 4**part.timeouts,
            cutoff=record.cutoff,
            gap=record.settings.gap / 2,
            seed=record.settings.seed + part.timeouts,
        )
        if (budget := self._budget) is not None:
            # With a solution in hand instead of a cutoff, the solver's own heuristics can work.
            if record.values is not None and part.box.holds(record.values[self._space.columns]):
                job = replace(job, start=record.values, cutoff=inf)
            answer = yield Request(
                replace(job, effort="quick", nodes=budget.nodes, seconds=budget.seconds)
            )
            if answer.values is not None:
                record.offer(answer.values)
            return []
        answer = yield Request(job, on_bound, lambda: part.bound >= record.cutoff)
        on_bound(answer.bound)
        if answer.verdict in ("failed", "unbounded") and not part.failures:
            return [replace(part, relaxation=relaxation, failures=1)]
        if answer.verdict != "stopped":
            self.tree.set_aside(part.bound)
            return []
        again = replace(part, relaxation=relaxation, timeouts=part.timeouts + 1)
        if relaxation is None or relaxation.values is None or part.bound >= record.cutoff:
            return [again]
        point = self._space.point(relaxation, part.box)
        if not (candidates := np.flatnonzero(fractional(point))).size:
            return [again]
        return (yield from self._brancher.split(again, relaxation, candidates))
