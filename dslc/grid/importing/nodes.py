"""Buses to the nodes of the case, all referred to one voltage level.

A node has a `base_kv`: its referred voltage when its bus is at 1 pu. Across a transformer that
follows the real ratio, tap included, so the referred network has no ideal transformer left in it.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from dataclasses import dataclass

import networkx as nx

from dslc.grid.case.links import Name
from dslc.grid.elements import Net, given, named, refusal, rows, tapped_kv
from dslc.grid.importing.branches import Branch
from dslc.grid.importing.conditions import Condition, feeding_transformers


@dataclass(eq=False)
class Node:
    name: Name
    # The first is its own; the others are joined to it by closed switches.
    buses: list[int]
    nominal_kv: float
    base_kv: float = 0
    # The ext_grid that holds its voltage, and that voltage in each condition, referred.
    grid: int | None = None
    source_kv: tuple[float, ...] = ()
    # The transformers whose taps are folded into `source_kv`.
    feeds: tuple[int, ...] = ()
    is_supplied: bool = True
    siemens: complex = 0

    @property
    def referral(self) -> float:
        """Referred kV for each real kV."""
        return self.base_kv / self.nominal_kv


class Nodes:
    def __init__(self, conditions: list[Condition], branches: list[Branch], notes: list[str]):
        self._net, self._notes = conditions[0].net, notes
        self.all: list[Node] = []
        self.of_bus: dict[int, Node] = {}
        self._taken: set[Name] = {"none"}  # which the model takes for "no end"
        self._high_side: dict[int, Node] = {}
        grids = self._net.ext_grid[self._net.ext_grid.in_service]
        self._grids = {int(bus): int(index) for index, bus in grids.bus.items()}
        usable = self._leave_out_unreachable(branches)
        self._group(usable)
        self.branches = [each for each in branches if set(each.buses) <= self.of_bus.keys()]
        self._part_sources(conditions)
        self.level_kv = self._refer()
        self._set_source_voltages(conditions)

    def ends(self, branch: Branch) -> tuple[Node, Node]:
        first, second = (self.of_bus[bus] for bus in branch.buses)
        return self._high_side.get(
            branch.index, first
        ) if branch.table == "trafo" else first, second

    def add_twin(self, node: Node) -> Node:
        """A further node on the same bus."""
        twin = Node(self._free(node.name), node.buses, node.nominal_kv, node.base_kv)
        twin.is_supplied = node.is_supplied
        self.all.append(twin)
        return twin

    def _free(self, wish: Name) -> Name:
        name, number = wish, 1
        while name in self._taken:
            number += 1
            name = f"{wish} ({number})"
        self._taken.add(name)
        return name

    def _leave_out_unreachable(self, branches: list[Branch]) -> nx.MultiGraph:
        net, graph = self._net, nx.MultiGraph()
        graph.add_nodes_from(net.bus.index[net.bus.in_service].tolist())
        graph.add_edges_from(
            (*each.buses, {"branch": each})
            for each in branches
            if all(map(graph.has_node, each.buses))
        )
        for part in list(nx.connected_components(graph)):
            if not part & self._grids.keys():
                graph.remove_nodes_from(part)
        if lost := [bus for bus in net.bus.index if bus not in graph]:
            loads = net.load[net.load.bus.isin(lost) & net.load.in_service]
            self._notes.append(
                f"Left out with all that is on them ({1000 * (loads.p_mw * loads.scaling).sum():g}"
                f" kW of load), being out of service or cut off: {named(net, 'bus', lost)}."
            )
        return graph

    def _group(self, usable: nx.MultiGraph) -> None:
        """A closed bus switch stays a circuit, unless it is at a source or lies in a loop."""
        net = self._net
        closed = [each for *_, each in usable.edges(data="branch") if each.is_closed]
        today = nx.MultiGraph([each.buses for each in closed])
        today.add_edges_from(("grid", bus) for bus in self._grids if bus in usable)
        supplied = nx.node_connected_component(today, "grid")
        radial = set(map(frozenset, nx.bridges(today)))
        couplers = nx.Graph([e.buses for e in closed if e.table == "switch" and not e.ohm])
        joined = nx.Graph([pair for pair in couplers.edges if frozenset(pair) not in radial])
        for part in nx.connected_components(couplers):
            if part & self._grids.keys():
                joined.add_edges_from(couplers.subgraph(part).edges)
        joined.add_nodes_from(usable)
        names = _bus_names(net, self._notes)
        for part in sorted(nx.connected_components(joined), key=min):
            buses = sorted(part, key=lambda bus: (bus not in self._grids, bus))
            node = Node(self._free(names[buses[0]]), buses, float(net.bus.vn_kv[buses[0]]))
            node.grid, node.is_supplied = self._grids.get(buses[0]), buses[0] in supplied
            self.all.append(node)
            self.of_bus |= dict.fromkeys(buses, node)
        if merged := [bus for node in self.all for bus in node.buses[1:]]:
            self._notes.append(
                "Merged with the bus at the other end of a closed switch, which stays closed:"
                f" {named(net, 'bus', merged)}."
            )
        if dark := [node.buses[0] for node in self.all if not node.is_supplied]:
            self._notes.append(
                f"Without power today; a plan must supply any load on {named(net, 'bus', dark)}."
            )

    def _part_sources(self, conditions: list[Condition]) -> None:
        """Transformers on one grid that differ in their ratios each get a node for that grid."""
        feeding = feeding_transformers(self._net)
        states = [dict(rows(each.net.trafo)) for each in conditions]
        alike: dict[Node, dict[tuple[float, ...], list[int]]] = defaultdict(dict)
        for index in (each.index for each in self.branches if each.table == "trafo"):
            high, low = zip(*(tapped_kv(state[index]) for state in states), strict=True)
            if len(set(low)) > 1 or (len(set(high)) > 1 and index not in feeding):
                raise refusal(
                    f"the tap of {named(self._net, 'trafo', [index])} differs between conditions",
                    "that is possible only for taps on the high side of a grid's transformer",
                )
            if index in feeding:
                ratios = tuple(round(low[0] / kv, 12) for kv in high)
                source = self.of_bus[states[0][index]["hv_bus"]]
                alike[source].setdefault(ratios, []).append(index)
        for source, groups in alike.items():
            for number, indices in enumerate(groups.values()):
                node = self.add_twin(source) if number else source
                node.grid, node.feeds = source.grid, tuple(indices)
                self._high_side |= dict.fromkeys(indices, node)

    def _refer(self) -> float:
        levels = Counter(node.nominal_kv for node in self.all if node.grid is None)
        if not levels:
            raise refusal("the network has nothing but its source", "give it lines or transformers")
        level = levels.most_common(1)[0][0]
        steps: dict[Node, list[tuple[Node, float, Branch]]] = defaultdict(list)
        for branch in self.branches:
            high, low = self.ends(branch)
            ratio = high.nominal_kv * branch.turns / low.nominal_kv
            steps[low].append((high, ratio, branch))
            steps[high].append((low, 1 / ratio, branch))
        for start in sorted(self.all, key=lambda node: node.nominal_kv != level):
            if start.base_kv:
                continue
            start.base_kv, reached = level, [start]
            for node in reached:
                for other, ratio, branch in steps[node]:
                    if not other.base_kv:
                        other.base_kv = node.base_kv * ratio
                        reached.append(other)
                    elif abs(other.base_kv / (node.base_kv * ratio) - 1) > 1e-6:
                        raise refusal(
                            f"{named(self._net, branch.table, [branch.index])} lies in a loop, open"
                            " or closed, of transformers whose ratios differ",
                            "give them the same ratio, or remove the branch that ties them",
                        )
        return level

    def _set_source_voltages(self, conditions: list[Condition]) -> None:
        for node in self.all:
            if node.grid is None:
                continue
            voltages = []
            for net in (each.net for each in conditions):
                grids = net.ext_grid[net.ext_grid.in_service & net.ext_grid.bus.isin(node.buses)]
                if grids.vm_pu.nunique() > 1:
                    which = named(net, "ext_grid", grids.index)
                    raise refusal(f"{which} hold one bus at different voltages")
                kv = net.ext_grid.vm_pu[node.grid] * node.base_kv
                for index in node.feeds[:1]:
                    kv *= tapped_kv(dict(self._net.trafo.loc[index]))[0]
                    kv /= tapped_kv(dict(net.trafo.loc[index]))[0]
                voltages.append(float(kv))
            node.source_kv = tuple(voltages)


def clean_name(value: object) -> Name:
    """As a table gives it back, even after a spreadsheet has dropped its quotes."""
    text = unicodedata.normalize("NFC", str(value))
    text = " ".join("".join(each if each.isprintable() else " " for each in text).split())
    return int(float(text)) if re.fullmatch(r"(0|[1-9]\d{0,14})(\.0)?", text) else text


def _bus_names(net: Net, notes: list[str]) -> dict[int, Name]:
    names = {index: clean_name(given(bus, "name", index)) for index, bus in rows(net.bus)}
    uses = Counter(names.values())
    unfit = [index for index, name in names.items() if uses[name] > 1 or name == ""]
    if unfit:
        notes.append(f"Their index is added, as their names repeat: {named(net, 'bus', unfit)}.")
    return names | {index: f"{names[index]} #{index}".strip() for index in unfit}
