"""Annealing episodes without end, which grow longer, on the whole network and on districts.

Substations cost too much for annealing to move them. So an episode may begin by changing their
works, and hold them while the feeders adapt. The best plan for each choice of works is kept.
When episodes gain no more, the search tries a fresh start, and then goes on from the better plans.
"""

import random
from collections.abc import Iterable, Iterator, Sequence
from math import exp, inf, log

from dslc.grid.planner.annealer import Annealer, Plan
from dslc.grid.planner.kernel.state import UNFIT
from dslc.grid.planner.siting import Timing, all_works, change_works
from dslc.grid.planner.start import construct, refit_strictly

# Temperatures are shares of the investment and losses for each node.
_MELTING = 10.0
_HOTTEST = (0.03, 1.5)
_COLDEST = 0.002
# Efforts are moves for each circuit and stage.
_FIRST_EFFORT = 4
_PATIENCE = 300  # without a notable gain
_NOTABLE_GAIN = 5e-4  # share of the investment and losses
_EFFORT_GROWTH = 0.01  # share of all moves so far that an episode on the whole network takes
_SMALLEST_DISTRICT = 20
_MENDED_SITES = (3, 7, 15, 30)  # a district has about as many circuits as these supply
_MOST_SITES_HELD = 12
_KEPT = 6

Pool = dict[tuple[Timing, ...], Plan]  # by the works at the sites, best first


class Search:
    def __init__(self, annealer: Annealer, seed: int) -> None:
        self._annealer, self._w = annealer, annealer.w
        self._random = random.Random(seed)
        self._all = range(self._w.circuit_count + self._w.site_count)
        self._size = len(self._all) * self._w.stage_count
        self._kept: Pool = {}
        self._set_aside: Pool = {}  # during a fresh start
        self._fresh_since = 0  # moves
        self._doubtful: list[Plan] = []  # promising, but outside the limits as they now stand
        self._scaled_at = inf
        self._steps = self._episodes()
        self.best: Plan | None = None

    def step(self) -> None:
        next(self._steps)
        if self._w.best_merit < (self.best.merit if self.best else inf):
            self.best = self._annealer.best()

    def restart(self, *more: Plan) -> None:
        """Judge all known plans again, after the margins have changed or the state was used."""
        known = [*self._kept.values(), *self._set_aside.values(), *self._doubtful]
        plans = [*known, *filter(None, [self.best]), *more]
        self._kept, self._set_aside, self._doubtful, self.best = {}, {}, [], None
        self._fresh_since = 0
        for plan in plans:
            self._w.holds_sites = 1
            self._annealer.load(plan)
            self._annealer.judge()
            if self._w.best_merit == inf and (plan in more or plan is min(plans, key=_merit)):
                self._doubtful.append(self._annealer.current())
                refit_strictly(self._annealer, UNFIT)
            self._keep()
        self._steps = self._episodes()

    def _episodes(self) -> Iterator[None]:
        annealer = self._annealer
        if not self._kept and not self._doubtful:
            yield from construct(annealer)
            self._rescale()
            self._doubtful.append(annealer.current())
            self._keep()
            yield
        while self._doubtful:
            annealer.load(self._doubtful[-1])
            yield from self._anneal(self._all, _FIRST_EFFORT, _HOTTEST[0] / 3)
            yield from self._mend()
            self._doubtful.pop()
        yield from self._seek_valid(inf)
        while True:
            yield from self._improve()
            yield from self._start_afresh()

    def _seek_valid(self, most_effort: float) -> Iterator[None]:
        """Many short episodes, some lenient at first: fines that only rise freeze a long one."""
        annealer = self._annealer
        end = annealer.moves + most_effort * self._size
        closest, least = annealer.current(), inf
        while not self._kept and annealer.moves < end:
            hottest = _MELTING if self._w.site_count <= _MOST_SITES_HELD else _HOTTEST[1]
            heat, strictness = self._between(_HOTTEST[0], hottest), self._between(0.01, 3)
            yield from self._anneal(self._all, self._effort(), heat, strictness=strictness)
            yield from self._mend()
            if annealer.breach() < least:
                closest, least = annealer.current(), annealer.breach()
            elif self._random.random() < 0.2:
                annealer.load(closest)

    def _start_afresh(self) -> Iterator[None]:
        annealer = self._annealer
        self._set_aside, self._kept, self._fresh_since = self._kept, {}, annealer.moves
        yield from self._anneal(self._all, 10 * _FIRST_EFFORT, _MELTING)
        yield from self._seek_valid(_PATIENCE)
        if self._kept:
            yield from self._improve()
        self._kept = _pooled([*self._kept.items(), *self._set_aside.items()])
        self._set_aside, self._fresh_since = {}, 0

    def _improve(self) -> Iterator[None]:
        """Until the last notable gain lies as far back as it took to get there, or further."""
        annealer = self._annealer
        first = gained_at = annealer.moves
        level = self._leading_merit()
        placings = self._w.device_count * self._w.root
        patience = _PATIENCE * (self._size + placings) + 0.03 * annealer.moves
        while annealer.moves - gained_at < max(patience, gained_at - first):
            began = annealer.moves
            yield from self._episode(self._all)
            share = min(2, len(self._all) / (3 * _SMALLEST_DISTRICT))
            end = annealer.moves + share * (annealer.moves - began)
            while annealer.moves < end and len(self._all) > 2 * _SMALLEST_DISTRICT:
                size = int(self._between(_SMALLEST_DISTRICT, len(self._all) / 2))
                centre = annealer.graph.ends[
                    self._random.choice(annealer.graph.on_rings or self._all)
                ][1]
                yield from self._episode(annealer.graph.district(centre, size) or self._all)
            if self._leading_merit() < level - _NOTABLE_GAIN * self._w.scale:
                level, gained_at = self._leading_merit(), annealer.moves

    def _episode(self, circuits: Sequence[int]) -> Iterator[None]:
        annealer, w, ranked = self._annealer, self._w, list(self._kept.values())
        if ranked[0].merit < self._scaled_at - 0.03 * w.scale:
            annealer.load(ranked[0])
            self._rescale()
            self._scaled_at = ranked[0].merit
        annealer.load(ranked[int(len(ranked) * self._random.random() ** 3)])
        sites = [k - w.circuit_count for k in circuits if k >= w.circuit_count]
        changed = []
        if 0 < len(sites) <= _MOST_SITES_HELD and self._random.random() < 0.5:
            # Those at the rim of a district have feeders that could not adapt.
            inner = sites if circuits is self._all else sites[: 1 + len(sites) // 2]
            changed = change_works(w, inner, self._random)
        heat = max(self._heat(), self._heat()) if changed else self._heat()
        yield from self._anneal(circuits, self._effort(), heat, changed)
        if w.ledger[0].cost < ranked[0].merit:
            yield from self._mend()

    def _mend(self) -> Iterator[None]:
        """A large network is seldom sound everywhere at once, so go to the sites that are not."""
        annealer, w = self._annealer, self._w
        for sites in _MENDED_SITES:
            if 2 * sites > w.site_count or w.best_merit < inf:
                return
            for node in annealer.breaching_sites():
                before, breach = annealer.current(), annealer.breach()
                district = annealer.graph.district(node, sites * len(self._all) // w.site_count)
                yield from self._anneal(district, 3 * _FIRST_EFFORT, self._heat(), strictness=30)
                if annealer.breach() > breach:
                    annealer.load(before)

    def _anneal(
        self,
        circuits: Sequence[int],
        effort: float,
        heat: float,
        changed_sites: Sequence[int] = (),
        strictness: float = 1,
    ) -> Iterator[None]:
        annealer, w = self._annealer, self._w
        moves = int(effort * len(circuits) * w.stage_count)
        unit, fines = w.scale / w.root, w.fines[0]
        fines.amps, fines.volts, fines.supply, fines.rules = (k * unit for k in (30, 100, 300, 3))
        fines.supply *= 10 if changed_sites else 1
        annealer.raise_fines(strictness)
        w.holds_sites = w.relents = 1
        annealer.judge(nodes=changed_sites)
        annealer.focus(circuits)

        middle = (heat * _COLDEST) ** 0.5
        w.holds_sites = bool(changed_sites)
        yield from annealer.cool(moves // 2, heat * unit, middle * unit)
        if w.best_merit >= self._leading_merit() or heat == _MELTING:
            w.best_merit = inf  # or the plan that it began with would hide the one that it ends on
        w.holds_sites = bool(changed_sites) and self._random.random() < 0.5
        yield from annealer.cool(moves // 2, middle * unit, _COLDEST * unit)
        w.relents = w.holds_sites = 0
        annealer.raise_fines(10)
        yield from annealer.cool(moves // 10 + 1, _COLDEST * unit, _COLDEST * unit / 20)
        self._keep()

    def _keep(self) -> None:
        if self._w.best_merit < inf:
            plan = self._annealer.best()
            self._annealer.load(plan)
            self._kept = _pooled([*self._kept.items(), (all_works(self._w), plan)])
            self.best = min(self.best or plan, plan, key=_merit)

    def _leading_merit(self) -> float:
        return min(map(_merit, self._kept.values()), default=inf)

    def _rescale(self) -> None:
        self._w.scale = max(self._annealer.spending(), 1e-6)

    def _effort(self) -> float:
        grown = _EFFORT_GROWTH * (self._annealer.moves - self._fresh_since) / self._size
        return _FIRST_EFFORT + grown * self._between(0.5, 8)

    def _heat(self) -> float:
        return self._between(*_HOTTEST)

    def _between(self, least: float, most: float) -> float:
        return exp(self._random.uniform(log(least), log(most)))


def _merit(plan: Plan) -> float:
    return plan.merit


def _pooled(entries: Iterable[tuple[tuple[Timing, ...], Plan]]) -> Pool:
    pool: Pool = {}
    for works, plan in sorted(entries, key=lambda entry: entry[1].merit):
        if len(pool) < _KEPT:
            pool.setdefault(works, plan)
    return pool
