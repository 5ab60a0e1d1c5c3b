"""Loads, generators and storage to a peak value for each node and a level for each condition."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from statistics import mode

from dslc.grid.case.links import Name
from dslc.grid.elements import DRAWS, Element, Net, given, named, rows
from dslc.grid.importing.conditions import Condition
from dslc.grid.importing.nodes import Node, Nodes, clean_name

Levels = tuple[float, ...]
# The levels that the source fixes. None stands where any would do, as the power is nought.
KnownLevels = Sequence[float | None]


@dataclass
class Power:
    """What the elements at one node draw, or those of one class supply (kW + j kvar)."""

    by_condition: list[complex]
    nameplate: complex = 0
    # Those of the first condition's network.
    elements: list[Element] = field(default_factory=list)

    @property
    def peak(self) -> complex:
        """That of the first condition, or where that is nought, the largest."""
        kw, kvar = [p.real for p in self.by_condition], [p.imag for p in self.by_condition]
        return complex(kw[0] or max(kw, key=abs), kvar[0] or max(kvar, key=abs))

    @property
    def full(self) -> complex:
        return max([self.nameplate, *self.by_condition], key=lambda each: each.real)


@dataclass
class Demand:
    loads: dict[Node, Power]
    generation: dict[tuple[Node, Name], Power]


def demand_of(conditions: list[Condition], nodes: Nodes, notes: list[str]) -> Demand:
    def nothing() -> Power:
        return Power([0j] * len(conditions))

    demand = Demand(defaultdict(nothing), defaultdict(nothing))
    for number, condition in enumerate(conditions):
        for table, sign in DRAWS.items():
            for index, row in rows(condition.net[table]):
                node = nodes.of_bus.get(row["bus"])
                if node is None or not row["in_service"]:
                    continue
                kva = 1000 * sign * complex(row["p_mw"], row["q_mvar"])
                if table != "load" and kva.real < 0:
                    kind = "storage" if table == "storage" else given(row, "type", "generation")
                    power, kva = demand.generation[node, clean_name(kind)], -kva
                else:
                    power = demand.loads[node]
                power.by_condition[number] += kva * row["scaling"]
                if number == 0:
                    power.nameplate += kva
                    power.elements.append((table, index))
    _move_stray_kvar(demand, notes)
    _note_other_loads(conditions[0].net, demand, notes)
    for node in nodes.all:
        node.siemens += (
            _shunts(conditions[0].net, node) if nodes.of_bus[node.buses[0]] is node else 0
        )
    return Demand(dict(demand.loads), dict(demand.generation))


def usual_levels(levels: dict[Hashable, KnownLevels], count: int) -> Levels:
    """In each condition, the level that most have."""
    known = ([own[k] for own in levels.values() if own[k] is not None] for k in range(count))
    return tuple(mode(each) or 0.0 if each else 1.0 for each in known)


def levels_of(values: Sequence[float], base: float) -> KnownLevels:
    return [float(f"{value / base:.9g}") + 0.0 if base else None for value in values]


def _move_stray_kvar(demand: Demand, notes: list[str]) -> None:
    """The model's generators keep their power factor."""
    nodes = []
    for (node, _), power in demand.generation.items():
        for number, kva in enumerate(power.by_condition):
            stray = kva.imag - power.full.imag * kva.real / power.full.real
            if abs(stray) > 1e-6:
                demand.loads[node].by_condition[number] -= 1j * stray
                nodes.append(str(node.name))
    if nodes:
        notes.append(
            "Where generation changes its power factor between conditions, the difference counts"
            f" as reactive load: node {', '.join(dict.fromkeys(nodes))}."
        )


def _note_other_loads(net: Net, demand: Demand, notes: list[str]) -> None:
    for table in ("storage", "sgen"):
        indices = [
            index
            for power in demand.loads.values()
            for own, index in power.elements
            if own == table and (net[table].p_mw[index] or net[table].q_mvar[index])
        ]
        if indices:
            which = named(net, table, indices)
            notes.append(f"Counted as load, and grown with it, as it supplies no kW: {which}.")
    if negative := sum(
        min(p.real for p in load.by_condition) < 0 for load in demand.loads.values()
    ):
        notes.append(f"Growth multiplies negative loads too; nodes that have one: {negative}.")


def _shunts(net: Net, node: Node) -> complex:
    if net.shunt.empty:
        return 0
    siemens: complex = sum(
        each["step"]
        * complex(each["p_mw"], -each["q_mvar"])
        / given(each, "vn_kv", node.nominal_kv) ** 2
        for _, each in rows(net.shunt[net.shunt.bus.isin(node.buses) & net.shunt.in_service])
    )
    return siemens / node.referral**2
