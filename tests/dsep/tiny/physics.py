"""One operating state of a tiny network, by a sweep of complex currents and voltages.

It shares nothing with the model: cables that lie side by side stay separate branches.
"""

import math
from typing import NamedTuple

from tests.dsep.tiny.case import BAND


class Layout(NamedTuple):
    """What stands and what is closed in a stage."""

    strung: tuple  # (circuit, conductor)
    closed: frozenset
    substations: tuple  # (node, size of its repowering or None)
    modules: int = 0
    has_generator: bool = False
    regulator: tuple | None = None  # (the node that feeds, the node that is held)


class State(NamedTuple):
    usd_per_hour: float
    room: dict  # limit: the share by which it is kept, negative if it is broken


def tree_of(layout):
    """[(parent, child, circuit)] from the substations outwards, or None if that is no forest."""
    reached, tree = [node for node, _ in layout.substations], []
    for node in reached:
        for circuit in sorted(layout.closed):
            ends = circuit.split("-")
            if node in ends and (other := ends[1 - ends.index(node)]) not in reached:
                reached.append(other)
                tree.append((node, other, circuit))
    return tree if len(tree) == len(layout.closed) else None


def load_at(case, node, stage, condition):
    levels = condition.load
    level = levels.get(node, levels.get(case.classes.get(node), levels.get("all", 1)))
    peak = case.loads[node][stage - 1] if node in case.loads else 0
    return complex(peak.real * level, peak.imag * condition.kvar.get(node, level))


def offer_at(case, node, stage, condition):
    if node not in case.plants:
        return 0
    plant, levels = case.plants[node], condition.generation
    return plant.output[stage - 1] * levels.get(node, levels.get(plant.kind, levels.get("all", 1)))


def _cables(circuit, conductor):
    if conductor == "old":
        return [circuit.old] * circuit.count
    work = circuit.works[conductor]
    return [work] + [circuit.old] * circuit.count * work.beside


class Network:
    """A layout under one condition of one stage."""

    def __init__(self, case, layout, stage, condition):
        self.case, self.layout, self.condition = case, layout, condition
        self.tree = tree_of(layout)
        self.nodes = [node for node, _ in layout.substations] + [j for _, j, _ in self.tree]
        self.loads = {node: load_at(case, node, stage, condition) for node in self.nodes}
        self.offers = {node: offer_at(case, node, stage, condition) for node in self.nodes}
        self.cables = {name: _cables(case.circuits[name], a) for name, a in layout.strung}
        self.ohm = {
            name: cables[0].ohm and 1 / sum(1 / cable.ohm for cable in cables)
            for name, cables in self.cables.items()
        }
        self.earth_us = {node: case.shunts_us.get(node, 0) for node in case.nodes}
        for name, cables in self.cables.items():
            for end in name.split("-"):
                share = 0.5 if name in layout.closed else case.circuits[name].live_end == end
                self.earth_us[end] += share * sum(cable.earth_us for cable in cables)

    def state(self, setting):
        """`setting` has ("kv", node), and may have ("spill", node), "modules", "kw" and "tap"."""
        case, usd = self.case, 0
        demand = {node: self.loads[node] - self.offers[node] for node in self.nodes}
        for node in case.plants.keys() & demand.keys():
            spilled = self.offers[node] * setting.get(("spill", node), 0)
            demand[node] += spilled
            usd += case.plants[node].spill_price * spilled.real
        if setting.get("modules"):
            demand[case.bank.node] -= 1j * case.bank.kvar * setting["modules"]
        if setting.get("kw"):
            demand[case.generator.node] -= setting["kw"]
            usd += case.generator.energy_price * setting["kw"]
        kv, current, taps = self._sweep(demand, setting)
        room = {}
        for node in self.nodes:
            low, high = case.bands.get(node, BAND)
            room["floor", node] = abs(kv[node]) / low - 1
            room["ceiling", node] = 1 - abs(kv[node]) / high
        for parent, child, name in self.tree:
            loading = 0
            for cable in self.cables[name]:
                share = self.ohm[name] / cable.ohm if cable.ohm else 1 / len(self.cables[name])
                series, earth = share * current[child] * taps[child], cable.earth_us / 2000
                ends = series + earth * kv[parent], series - earth * kv[child] / taps[child]
                loading = max(loading, *(abs(end) / math.sqrt(3) / cable.amps for end in ends))
            room["rating", name] = 1 - loading
        for node, size in self.layout.substations:
            source, supply = case.sources[node], kv[node] * current[node].conjugate()
            kva = source.kva + (source.sizes[size][0] if size else 0)
            room["rating", node] = 1 - abs(supply) / kva
            room["export", node, "kW"] = (supply.real + source.export_kw) / 1000
            if source.export_kvar is not None or not source.export_kw:
                room["export", node, "kvar"] = (supply.imag + (source.export_kvar or 0)) / 1000
            is_cheap = supply.real < 0 and source.export_price is not None
            usd += supply.real * (source.export_price if is_cheap else self.condition.price)
        return State(usd, room)

    def _sweep(self, demand, setting):
        taps = {
            j: setting.get("tap", 1) if (i, j) == self.layout.regulator else 1
            for i, j, _ in self.tree
        }
        kv = {node: complex(setting.get(("kv", node), BAND[1])) for node in self.nodes}
        for _ in range(40):
            current = {
                node: (demand[node] / kv[node]).conjugate() + self.earth_us[node] * kv[node] / 1000
                for node in self.nodes
            }
            for parent, child, _ in reversed(self.tree):
                current[parent] += current[child] * taps[child]
            moved = 0
            for parent, child, name in self.tree:
                new = taps[child] * (
                    kv[parent] - self.ohm[name] * current[child] * taps[child] / 1e3
                )
                moved, kv[child] = moved + abs(new - kv[child]), new
            if moved < 1e-10:
                break
        return kv, current, taps
