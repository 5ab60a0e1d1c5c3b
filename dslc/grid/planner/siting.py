"""Other works at the substations, for an episode of annealing to adapt the feeders to."""

from random import Random
from typing import NamedTuple

from dslc.grid.planner.kernel.fitting import works_cost
from dslc.grid.planner.kernel.state import Site, State

_TRIES = 30
_USUAL_OUTLAY = 0.1  # share of investment and losses; feeders seldom win back more
_LEAST_CAPACITY = 0.96  # of what is supplied now, since the losses may fall


class Timing(NamedTuple):
    build: int
    built_from: int
    repowered_from: int


def all_works(w: State) -> tuple[Timing, ...]:
    return tuple(_works(w, w.sites[k]) for k in range(w.site_count))


def change_works(w: State, sites: list[int], chance: Random) -> list[int]:
    """Change up to three of these sites, and leave capacity enough in all. Gives their nodes."""
    stages, now = range(w.stage_count), all_works(w)
    spare = [
        sum(
            _capacity(w.sites[k], timing, u) - _LEAST_CAPACITY * w.sites[k].duties[u].mva
            for k, timing in enumerate(now)
        )
        for u in stages
    ]
    most_outlay = _USUAL_OUTLAY * w.scale * chance.expovariate(1)
    for _ in range(_TRIES):
        chosen = chance.sample(sites, min(len(sites), chance.choice((1, 2, 2, 3))))
        changes = [(w.sites[k], now[k], _varied(w, w.sites[k], chance)) for k in chosen]
        outlay = sum(_cost(w, site, new) - _cost(w, site, old) for site, old, new in changes)
        lost = [
            sum(_capacity(site, old, u) - _capacity(site, new, u) for site, old, new in changes)
            for u in stages
        ]
        if any(lost) and outlay < most_outlay and all(lost[u] <= spare[u] for u in stages):
            for site, _old, new in changes:
                works = site.works[0]
                works.build, works.built_from, works.repowered_from = new
            return [w.circuits[w.circuit_count + k].end for k in chosen]
    return []


def _works(w: State, site: Site) -> Timing:
    works = site.works[0]
    is_built = works.built_from < w.stage_count
    return Timing(works.build if is_built else 0, works.built_from, works.repowered_from)


def _varied(w: State, site: Site, chance: Random) -> Timing:
    never = w.stage_count

    def other(stage: int) -> int:
        near = min(max(stage + chance.choice((-1, 1)), 0), never)
        return chance.choice((stage, near, near, never, chance.randrange(never)))

    build, built_from, repowered_from = _works(w, site)
    if chance.random() < 0.5:
        build = chance.randrange(site.build_count)
    if not site.exists:
        built_from = other(built_from)
    repowered_from = other(repowered_from) if site.builds[build].more_mva else never
    return Timing(build, built_from, max(repowered_from, built_from))


def _capacity(site: Site, timing: Timing, u: int) -> float:
    build = site.builds[timing.build]
    return build.mva * (timing.built_from <= u) + build.more_mva * (timing.repowered_from <= u)


def _cost(w: State, site: Site, timing: Timing) -> float:
    return works_cost(w, site.builds[timing.build], timing.built_from, timing.repowered_from)
