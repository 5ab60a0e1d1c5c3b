"""Shares the cores between proving, proposing, constructing and improving, until the gap is closed.

Each activity has an account of the seconds it has used, divided by its weight at the time. The one
with the least goes next. A heuristic's weight falls while it finds nothing.
"""

import time
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import inf

import numpy as np

from dslc.problem import Hint
from dslc.solve.interface.jobs import Answer
from dslc.solve.interface.outcome import relative_gap
from dslc.solve.numerics.verify import noise, within_gap
from dslc.solve.parent.direct import solve_whole
from dslc.solve.parent.race import solve_linear
from dslc.solve.parent.record import Record
from dslc.solve.parent.runner import PausingStrand, Runner, Strand
from dslc.solve.search.construct import Construction
from dslc.solve.search.improve import Improver
from dslc.solve.search.lp_methods import SLOW_NONZEROS, Methods
from dslc.solve.search.propose import Proposing
from dslc.solve.search.prove import Prover, Region
from dslc.solve.search.pseudo_costs import PseudoCosts
from dslc.solve.search.space import Space
from dslc.solve.search.tree import Part

# Weights, beside 1 for proving.
_SURVEY = 4.0
_RETRY = 0.5
_IMPROVE = 2.0
_PROPOSE = 2.0
_BESIDE_PROPOSER = 0.15  # what is left of the other heuristics' weights while proposals pass
_PATIENCE = 4  # fruitless constructions after which improving starts, regions left or not
_STALLING = 0.1  # of a round of neighbourhoods
_GAPS, _IMPATIENCE = (0.001, 0.003, 0.01, 0.03), (60, 25, 15, 2)
_CLOSING = 0.75  # a proof is near if the later half of the time has left this share of the gap
_NEAR_PROOF = 3.0  # times the impatience
_POLISH = 0.12  # of the time that the proof took
_PROPOSER_PATIENCE = (0.7, 25.0)  # least and most fruitless seconds that halve its weight
_PATIENCE_IN_ROOTS = 70  # those seconds in times of the root relaxation, at an impatience of 1
_FIRST_TURN = 15.0  # seconds of the root relaxation, when it shares one core with a proposer


def search(
    runner: Runner,
    record: Record,
    hints: Sequence[Hint],
    width: int,
    proposing: Proposing | None = None,
) -> None:
    space = Space(record.problem, hints)
    runner.prepare(width)
    root, root_seconds = _solve_root(runner, record, space, width, proposing)
    if root.verdict == "infeasible" and record.values is None:
        record.raise_bound(inf)
    elif root.values is None:
        # Unbounded or troublesome: the plain solve knows how to tell which.
        solve_whole(runner, record, width)
    else:
        costs = PseudoCosts(space)
        improver = Improver(space, record, costs)
        methods = Methods(space.problem.nonzeros, root_seconds)
        whole = Part(space.whole, root.bound, relaxation=root)
        prover = Prover(space, record, whole, costs, methods=methods)
        schedule = _Schedule(space, record, root, methods, prover, improver, proposing)
        runner.run(schedule.next_strand, width, lambda: record.proven)
        is_polished = proposing is not None and proposing.is_passing
        if record.proven and record.values is not None and improver.groups and not is_polished:
            _polish(runner, record, improver, width)


def _solve_root(
    runner: Runner, record: Record, space: Space, width: int, proposing: Proposing | None
) -> tuple[Answer, float]:
    """Also gives the seconds that it took."""
    job = space.relaxation(space.whole, None, inf)
    barrier_first = proposing is not None and space.problem.nonzeros >= SLOW_NONZEROS

    def timed(cores: int) -> tuple[Answer, float]:
        began = record.seconds
        root = solve_linear(runner, space.problem, job, cores, barrier_first)
        return root, record.seconds - began

    if proposing is None or width > 1:  # a proposer has had one core from the start
        return timed(width - bool(proposing))
    turn = _FIRST_TURN / 2 if barrier_first else 0.0
    while True:
        runner.run_all([proposing.steps(turn)])
        # A relaxation cannot be resumed, so each turn is longer than all before it.
        turn = max(_FIRST_TURN, 1.5 * record.seconds)
        with runner.turn_of(turn if proposing.is_ready else inf):
            root, seconds = timed(1)
        if root.verdict != "stopped" or runner.is_over or not proposing.is_ready:
            return root, seconds


def _polish(runner: Runner, record: Record, improver: Improver, width: int) -> None:
    """A proof to the gap leaves room for a better solution, which after a long search is cheap."""
    end = record.seconds * (1 + _POLISH)
    if end - record.seconds > 1 and not within_gap(record.objective, record.bound, 0.0):
        improver.start_afresh()
        runner.run(lambda: improver.step(None), width, lambda: record.seconds > end)


@dataclass(eq=False)
class _Activity:
    weight: Callable[[], float]  # 0 while it has nothing to do
    strand: Callable[[], PausingStrand]
    used: float = 0.0
    running: list[float] = field(default_factory=list)  # when each of its strands began

    def account(self) -> float:
        now = time.monotonic()
        return self.used + sum(now - began + 0.01 for began in self.running) / self.weight()

    def run(self) -> PausingStrand:
        began, weight = time.monotonic(), self.weight()
        self.running.append(began)
        yield from self.strand()
        self.running.remove(began)
        self.used += (time.monotonic() - began) / weight


class _Schedule:
    def __init__(
        self,
        space: Space,
        record: Record,
        root: Answer,
        methods: Methods,
        prover: Prover,
        improver: Improver,
        proposing: Proposing | None,
    ) -> None:
        self._space, self._record = space, record
        self._prover, self._improver, self._proposing = prover, improver, proposing
        self._root: Region | None = Region(space.whole, root)
        self._constructs = bool(space.families("relax_and_fix"))
        self._root_seconds, self._slow = methods.root_seconds, methods.is_slow
        self._tried: set[Region] = set()
        self._random = np.random.default_rng(abs(record.settings.seed))
        self._retries = 0
        self._bounds: list[tuple[float, float]] = []  # seconds, and the bound then
        self._fruitless = 0  # constructions that have not improved the best solution
        self._activities = [
            _Activity(self._construction_weight, self._construct),
            _Activity(lambda: float(self._prover.tree.waiting > 0), self._prover.step),
            _Activity(self._improvement_weight, lambda: self._improver.step(self._promising())),
        ]
        if proposing:
            proposing.is_scheduled = True
            self._activities.append(
                _Activity(lambda: self._proposing_weight(proposing), proposing.step)
            )

    def next_strand(self) -> PausingStrand | None:
        self._prover.tree.report()
        self._bounds.append((self._record.seconds, self._record.bound))
        if self._record.proven or self._prover.tree.exhausted:
            return None
        ready = [activity for activity in self._activities if activity.weight() > 0]
        if not ready:
            return None
        chosen = min(ready, key=_Activity.account)
        for activity in self._activities:
            if activity not in ready:  # waiting earns no credit
                activity.used = max(activity.used, chosen.used)
        return chosen.run()

    def _untried_region(self) -> tuple[float, Region | None]:
        """The best one, after its bound. None stands for one that is still to be settled."""
        choices: list[tuple[float, Region | None]] = [
            (region.relaxation.bound, region)
            for region in self._prover.regions
            if region not in self._tried
        ]
        choices.append((self._prover.tree.least_outside_regions, None))
        return min(choices, key=lambda choice: choice[0])

    def _promising(self) -> Region | None:
        """A place for a heuristic. Not always the best bound, which may hold no solution at all."""
        cutoff = self._record.cutoff
        pool = self._prover.regions if self._random.random() < 0.3 else self._prover.recent
        places = [place for place in pool if place.relaxation.bound < cutoff]
        return places[self._random.integers(len(places))] if places else None

    def _surveying(self) -> bool:
        return self._constructs and self._untried_region()[0] < self._record.cutoff

    def _is_proposed_well(self) -> bool:
        return self._proposing is not None and self._proposing.is_passing

    def _construction_weight(self) -> float:
        if self._is_proposed_well():
            return 0.0
        fruitless = 0 if self._record.values is None else self._fruitless
        if self._surveying():
            return _SURVEY / (1 + fruitless)
        if not self._constructs or not self._prover.recent:
            return 0.0
        if self._record.values is None:
            return 1.0
        if self._improver.groups and self._improver.rounds_in_vain < _STALLING:
            return 0.0  # improving is still the cheaper way
        return _RETRY / (1 + self._impatience() * fruitless / 30)

    def _improvement_weight(self) -> float:
        if not self._improver.groups or self._record.values is None:
            return 0.0
        weight = _IMPROVE / (1 + self._impatience() * self._improver.rounds_in_vain)
        if self._is_proposed_well():
            return 0.0 if self._slow or self._is_closing() else _BESIDE_PROPOSER * weight
        if self._surveying() and self._fruitless < _PATIENCE and not self._slow:
            return 0.0  # a better region would make this work worthless
        return weight

    def _proposing_weight(self, proposing: Proposing) -> float:
        if not proposing.is_ready:
            return 0.0
        impatience = min(_IMPATIENCE) if self._record.values is None else self._impatience()
        # The slower the relaxations, the less a proof would gain from this time.
        patience = np.clip(
            _PATIENCE_IN_ROOTS * self._root_seconds / impatience, *_PROPOSER_PATIENCE
        )
        return float(_PROPOSE / (1 + (proposing.fruitless_seconds / patience) ** 2))

    def _impatience(self) -> float:
        """How fast a fruitless heuristic loses weight: slowly while a proof is far off."""
        gap = relative_gap(self._record.objective, self._record.bound) or 0.0
        usual = float(np.interp(gap, _GAPS, _IMPATIENCE))
        return _NEAR_PROOF * usual if self._is_proposed_well() and self._is_closing() else usual

    def _is_closing(self) -> bool:
        record = self._record
        if self._slow or record.values is None:
            return False
        half = bisect_left(self._bounds, (record.seconds / 2,))
        earlier = self._bounds[min(half, len(self._bounds) - 1)][1]
        return record.objective - record.bound < _CLOSING * (record.objective - earlier)

    def _construct(self) -> Strand:
        record, attempt = self._record, 0
        hasty = record.values is None and self._slow and self._retries % 2 == 0
        if self._root is not None and record.values is None:
            region, hasty = self._root, self._root not in self._tried
            self._root = None
            self._tried.add(region)
        elif not self._surveying():
            self._retries += 1
            region, attempt = self._promising() or self._prover.recent[-1], self._retries
        elif (untried := self._untried_region()[1]) is not None:
            region = untried
            self._tried.add(region)
        else:
            yield from self._prover.step(outside_regions=True)
            return
        found = yield from Construction(self._space, record, attempt, hasty).run(region)
        if found is None and hasty and region.box is self._space.whole:
            # Rounding up from the root tends to leave room, so it gets a second, careful attempt.
            self._root = region
        if found is None or found.bound > record.objective + noise(record.objective):
            self._fruitless += 1
