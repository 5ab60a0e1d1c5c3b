"""The best plan for a tiny network: every layout of every stage, each at its best set points."""

import itertools
import math
from typing import NamedTuple

from scipy.optimize import minimize

from tests.dsep.tiny.case import INTEREST, REGULATOR_RANGE
from tests.dsep.tiny.physics import Layout, Network, load_at, offer_at, tree_of

# The room that each kind of limit must keep: a share, or MW for exports.
EXACT = {"floor": 0, "ceiling": 0, "rating": 0, "export": 0}


class Plan(NamedTuple):
    cost: float  # present value
    layouts: tuple


def today(case):
    old = {name: circuit for name, circuit in case.circuits.items() if circuit.old}
    return Layout(
        tuple((name, "old") for name in old),
        frozenset(name for name, circuit in old.items() if not circuit.is_open),
        tuple((node, None) for node, source in case.sources.items() if source.price is None),
    )


def is_allowed(case, layout, stage):
    """Whether the layout is radial, supplies all that it must, and opens only switches."""
    if (tree := tree_of(layout)) is None:
        return False
    fed = {child for _, child, _ in tree}
    needed = {*case.stays_supplied} | {
        node
        for node, condition in itertools.product(case.nodes, case.conditions_in(stage).values())
        if load_at(case, node, stage, condition) or offer_at(case, node, stage, condition)
    }
    return (
        needed <= fed | dict(layout.substations).keys()
        and fed & case.sources.keys() <= needed
        and all(case.circuits[n].has_switch or n in layout.closed for n, _ in layout.strung)
    )


def _layouts(case, stage):
    circuits = [
        [(name, a) for a in ("old" if circuit.old else None, *circuit.works)]
        for name, circuit in case.circuits.items()
    ]
    sites = [
        [(node, size) for size in (None, *source.sizes)] + [None] * (source.price is not None)
        for node, source in case.sources.items()
    ]
    arcs = [tuple(name.split("-"))[::way] for name in case.circuits for way in (1, -1)]
    devices = [
        range(1 + (case.bank.modules if case.bank else 0)),
        (False, True) if case.generator else (False,),
        [None, *(arcs if case.regulator_price else ())],
    ]
    for chosen, built in itertools.product(itertools.product(*circuits), itertools.product(*sites)):
        strung, substations = tuple(c for c in chosen if c[1]), tuple(filter(None, built))
        for switches in itertools.product((0, 1), repeat=len(strung)):
            closed = frozenset(itertools.compress(dict(strung), switches))
            if is_allowed(case, Layout(strung, closed, substations), stage):
                for each in itertools.product(*devices):
                    yield Layout(strung, closed, substations, *each)


def investment(case, before, after):
    """What it costs to go from one layout to the next; infinite if that cannot be done."""
    had, has = dict(before.strung), dict(after.strung)
    stood, stands = dict(before.substations), dict(after.substations)
    if (
        had.keys() - has.keys()
        or any(n not in stands or size not in (None, stands[n]) for n, size in stood.items())
        or before.modules > after.modules
        or before.has_generator > after.has_generator
        or before.regulator not in (None, after.regulator)
    ):
        return math.inf
    usd = sum(case.circuits[name].opening_price for name in before.closed - after.closed)
    for name, conductor in has.items() - had.items():
        works = case.circuits[name].works
        is_first_gone = had.get(name) in works and not works[had[name]].beside
        if conductor == "old" or (works[conductor].beside and is_first_gone):
            return math.inf
        usd += works[conductor].price
    for node, size in stands.items() - stood.items():
        source = case.sources[node]
        usd += (0 if node in stood else source.price) + (source.sizes[size][1] if size else 0)
    if after.modules > before.modules:
        usd += case.bank.module_price * (after.modules - before.modules)
        usd += case.bank.price * (before.modules == 0)
    usd += case.generator.price if after.has_generator > before.has_generator else 0
    return usd + (case.regulator_price if after.regulator != before.regulator else 0)


def _ranges(network):
    """Each continuous set point, from the end that is likely best to the other."""
    case, layout = network.case, network.layout
    ranges = {("kv", node): case.sources[node].kv[::-1] for node, _ in layout.substations}
    for node, offer in network.offers.items():
        if offer.real > 0:
            ranges["spill", node] = (0, case.plants[node].spill_share)
    if layout.has_generator and case.generator.node in network.nodes:
        ranges["kw"] = (case.generator.kw, 0)
    if any(layout.regulator == arc[:2] for arc in network.tree):
        ranges["tap"] = (1 + REGULATOR_RANGE, 1 - REGULATOR_RANGE)
    return ranges


def _least_per_hour(network, modules, margins):
    ranges, seen = _ranges(network), {}
    free = [name for name, (start, end) in ranges.items() if start != end]

    def visit(point):
        if (key := tuple(point)) not in seen:
            shares = dict(zip(free, map(float, key), strict=True))
            setting = {name: a + shares.get(name, 0) * (b - a) for name, (a, b) in ranges.items()}
            state = network.state(setting | {"modules": modules})
            room = [
                left
                - (0 if kind in ("floor", "ceiling") and ("kv", at) in ranges else margins[kind])
                for (kind, at, *_), left in state.room.items()
            ]
            seen[key] = state.usd_per_hour, room
        return seen[key]

    is_kept = min(visit([0] * len(free))[1]) >= 0
    if free and (network.condition.hours or not is_kept):
        minimize(
            lambda point: visit(point)[0] / 10,
            [0] * len(free),
            method="SLSQP",
            bounds=[(0, 1)] * len(free),
            constraints={"type": "ineq", "fun": lambda point: visit(point)[1]},
            options={"maxiter": 15, "ftol": 1e-7, "eps": 1e-6},
        )
    return min((usd for usd, room in seen.values() if min(room) > -1e-6), default=math.inf)


def _running_cost(case, layout, stage, margins, known):
    """`known` keeps the results, since many layouts differ only in what stands idle."""
    usd = 0
    for name, condition in case.conditions_in(stage).items():
        network = Network(case, layout, stage, condition)
        in_use = (
            tuple(each for each in layout.strung if each[0] in layout.closed),
            *(layout.substations, *network.earth_us.values(), *_ranges(network)),
            layout.regulator if "tap" in _ranges(network) else None,
        )
        has_bank = case.bank and case.bank.node in network.nodes
        steps = range(1 + layout.modules if has_bank else 1)
        for modules in steps:
            if (name, in_use, modules) not in known:
                known[name, in_use, modules] = _least_per_hour(network, modules, margins)
        if (least := min(known[name, in_use, modules] for modules in steps)) == math.inf:
            return math.inf
        usd += least * condition.hours
    return usd


def present_value(stage, invested, running):
    """Investments are paid at the start of the year, and energy at its end."""
    return (invested + running / (1 + INTEREST)) / (1 + INTEREST) ** (stage - 1)


def best_plan(case, margins=EXACT):
    """The cheapest Plan, or None if there is none."""
    plans = [Plan(0, (today(case),))]
    for stage in range(1, case.stages + 1):
        longer, known = [], {}
        for layout in _layouts(case, stage):
            if (running := _running_cost(case, layout, stage, margins, known)) < math.inf:
                costs = [
                    cost + present_value(stage, investment(case, layouts[-1], layout), running)
                    for cost, layouts in plans
                ]
                if (least := min(costs, default=math.inf)) < math.inf:
                    longer.append(Plan(least, (*plans[costs.index(least)].layouts, layout)))
        plans = longer
    best = min(plans, key=lambda plan: plan.cost, default=None)
    return best and Plan(best.cost, best.layouts[1:])
