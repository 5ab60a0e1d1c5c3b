"""The toy case by brute force, with a load flow of its own. It shares nothing with the model."""

import itertools
import math
from functools import cache
from typing import NamedTuple

KVA = {"mill": (1500, 1800), "town": (1500, 2400), "farm": (600, 800), "port": (0, 1800)}
KM = {"east-mill": 2, "mill-town": 2, "mill-farm": 2.5, "town-farm": 2.2, "town-west": 2}
KM |= {"west-port": 1.7, "farm-port": 2.5}
OHM, AMPS = {"light": 0.6 + 0.4j, "heavy": 0.3 + 0.38j}, {"light": 200, "heavy": 320}
PER_KM = {"light": 20, "heavy": 32}  # money is in thousands of US$
INITIAL = {"east-mill": "light", "mill-town": "light"}
UNIT_LOAD = complex(0.9, math.sqrt(1 - 0.9**2))
PER_KW = 8760 * 0.5 * (1 - 1.1**-5) / 0.1 / 1000  # of a stage's energy at 1 US$/kWh
DISCOUNT = 1.1**-5


class Rules(NamedTuple):
    grid_price: float = 0.10
    generator_price: float = 0.05
    generator_share: float = 1.0
    curtailable: float = 0.0  # of every load
    curtailment_price: float = 0.0
    first_budget: float = math.inf
    may_open: bool = True


class State(NamedTuple):
    cost: float  # of running it for a stage
    closed: dict  # circuit -> conductor
    works: frozenset  # of "west", "repowered" and "gas at NODE"


def feeders(circuits, sources):
    """[(parent, child, circuit)] from the sources outwards, or None if that is no forest."""
    reached, tree = list(sources), []
    for node in reached:
        for circuit in circuits:
            ends = circuit.split("-")
            if node in ends and (other := ends[1 - ends.index(node)]) not in reached:
                reached.append(other)
                tree.append((node, other, circuit))
    return tree if len(tree) == len(circuits) else None


def load_flow(tree, conductors, demand):
    """kVA drawn at each node, by a sweep of complex currents; None past a limit."""
    kv = dict.fromkeys(("east", "west", *KVA), 11 + 0j)
    for _ in range(8):
        current = {node: (demand.get(node, 0) / kv[node]).conjugate() for node in kv}
        for parent, child, _ in reversed(tree):
            current[parent] += current[child]
        for parent, child, circuit in tree:
            kv[child] = kv[parent] - OHM[conductors[circuit]] * KM[circuit] * current[child] / 1000
    holds = all(
        abs(kv[child]) >= 10.45 and abs(current[child]) / math.sqrt(3) <= AMPS[conductors[circuit]]
        for _, child, circuit in tree
    )
    return {node: kv[node] * current[node].conjugate() for node in kv} if holds else None


@cache
def states(stage, rules):
    """Every way to run a stage, cheapest first. A generator runs as high as it may."""
    loads = {node: kva[stage] * UNIT_LOAD for node, kva in KVA.items()}
    total_kw = sum(loads.values()).real
    found = []
    subsets = (c for count in (3, 4) for c in itertools.combinations(KM, count))
    for circuits, west, site in itertools.product(subsets, (0, 1), (None, "farm", "town")):
        tree = feeders(circuits, ("east", "west")[: 1 + west])
        fed = {child for _, child, _ in tree or ()}
        if "west" in fed or any(loads[node] and node not in fed for node in loads):
            continue
        gas = min(1000, rules.generator_share * total_kw) if site else 0
        demand = {
            n: load * (1 - rules.curtailable) - gas * (n == site) for n, load in loads.items()
        }
        for chosen in itertools.product(OHM, repeat=len(circuits)):
            conductors = dict(zip(circuits, chosen, strict=True))
            drawn = load_flow(tree, conductors, demand)
            if not drawn or abs(drawn["east"]) > 7500 or abs(drawn["west"]) > 6000:
                continue
            if min(drawn["east"].real, drawn["west"].real) < 0:
                continue
            usd = (
                rules.grid_price * (drawn["east"] + drawn["west"]).real
                + rules.generator_price * gas
            )
            usd += rules.curtailment_price * rules.curtailable * total_kw
            works = ["west"] * west + ["repowered"] * (abs(drawn["east"]) > 4500)
            found.append(
                State(PER_KW * usd, conductors, frozenset(works + [f"gas at {site}"] * bool(site)))
            )
    return sorted(found, key=lambda state: state.cost)


def investment(state, conductors, works):
    circuits = sum(PER_KM[a] * KM[c] for c, a in state.closed.items() if conductors.get(c) != a)
    return circuits + sum({"west": 600, "repowered": 500}.get(w, 1000) for w in state.works - works)


def best_plan(rules=Rules()):  # noqa: B008
    """The least cost, and the two states. Buying before it is needed would only cost more."""
    best = (math.inf, None, None)
    for first in states(0, rules):
        spent = investment(first, INITIAL, frozenset())
        for second in states(1, rules) if spent <= rules.first_budget else ():
            cost = spent + first.cost + DISCOUNT * second.cost
            if cost >= best[0]:
                break
            is_one_generator = sum("gas" in w for w in first.works | second.works) <= 1
            if is_one_generator and (rules.may_open or first.closed.keys() <= second.closed.keys()):
                cost += DISCOUNT * investment(second, INITIAL | first.closed, first.works)
                best = min(best, (cost, first, second), key=lambda plan: plan[0])
    return best
