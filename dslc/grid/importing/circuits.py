"""Branches to circuits: referred to the case's voltage, and at most one between two nodes."""

from collections import defaultdict
from dataclasses import dataclass, field

import networkx as nx

from dslc.grid.elements import Net, named, refusal
from dslc.grid.importing.branches import Branch
from dslc.grid.importing.nodes import Node, Nodes


@dataclass(eq=False)
class Circuit:
    """Its values are those of one of its `count` units. None marks what the source lacks."""

    ends: tuple[Node, Node]
    branches: list[Branch] = field(default_factory=list)
    ohm: complex = 0
    siemens: complex = 0
    amps: float | None = None
    km: float | None = 0
    count: int = 1
    has_switch: bool = False
    is_closed: bool = True
    live_end: Node | None = None

    @property
    def table(self) -> str:
        return self.branches[0].table if self.branches else "switch"


def circuits_of(net: Net, nodes: Nodes, branches: list[Branch], notes: list[str]) -> list[Circuit]:
    _keep_charging_of_stubs(nodes, branches)
    between: dict[frozenset[Node], list[Circuit]] = defaultdict(list)
    for branch in nodes.branches:
        circuit = _referred(branch, nodes)
        if circuit.ends[0] is not circuit.ends[1]:
            between[frozenset(circuit.ends)].append(circuit)
        elif branch.table != "switch" or not branch.is_closed:
            if branch.is_closed or circuit.live_end:
                circuit.ends[0].siemens += circuit.count * circuit.siemens
            which = named(net, branch.table, [branch.index])
            notes.append(f"Only its charging is kept, as both ends are on one node: {which}.")
    found: list[Circuit] = []
    for parallel in between.values():
        together: dict[object, list[Circuit]] = defaultdict(list)
        for each in sorted(parallel, key=lambda each: not each.is_closed):
            together[each.table if each.is_closed and each.ohm else each].append(each)
        first, *others = (_merged(net, group, notes) for group in together.values())
        found.append(first)
        for other in others:
            found += [other, _set_apart(net, other, nodes, notes)]
    _settle_loops(net, found, notes)
    return found


def _keep_charging_of_stubs(nodes: Nodes, branches: list[Branch]) -> None:
    """pandapower keeps a line charged whose far bus is out of service."""
    for each in branches:
        kept = [end for end, bus in enumerate(each.buses) if bus in nodes.of_bus]
        if len(kept) == 1 and each.table == "line" and (each.is_closed or each.live_end in kept):
            node = nodes.of_bus[each.buses[kept[0]]]
            node.siemens += each.count * each.siemens / node.referral**2


def _referred(branch: Branch, nodes: Nodes) -> Circuit:
    ends = nodes.ends(branch)
    referral = ends[1].referral
    return Circuit(
        ends,
        [branch],
        branch.ohm * referral**2,
        branch.siemens / referral**2,
        branch.amps and branch.amps / referral,
        branch.km,
        branch.count,
        branch.has_switch,
        branch.is_closed,
        None if branch.live_end is None else ends[branch.live_end],
    )


def _merged(net: Net, group: list[Circuit], notes: list[str]) -> Circuit:
    """Closed parallels as one. Unlike ones are full when the first of them is."""
    first = group[0]
    if len(group) == 1:
        return first
    whole = Circuit(first.ends, [each.branches[0] for each in group], km=first.km)
    whole.has_switch = all(each.has_switch for each in group)
    if len({each.live_end for each in group}) == 1:
        whole.live_end = first.live_end
    if len({(each.ohm, each.siemens, each.amps) for each in group}) == 1:
        whole.ohm, whole.siemens, whole.amps = first.ohm, first.siemens, first.amps
        whole.count = sum(each.count for each in group)
    else:
        whole.ohm = 1 / sum(each.count / each.ohm for each in group)
        whole.siemens = sum(each.count * each.siemens for each in group)
        limits = [each.amps * abs(each.ohm / whole.ohm) for each in group if each.amps]
        whole.amps = min(limits, default=None)
    which = named(net, first.table, [each.index for each in whole.branches])
    notes.append(f"One circuit, as they are closed in parallel: {which}.")
    return whole


def _set_apart(net: Net, circuit: Circuit, nodes: Nodes, notes: list[str]) -> Circuit:
    """Ends `circuit` at a new node, and gives the coupler from there to its real end."""
    start, end = circuit.ends
    twin = nodes.add_twin(end)
    circuit.ends = start, twin
    if circuit.live_end is end:
        circuit.live_end = twin
    which = named(net, circuit.table, [circuit.branches[0].index])
    notes.append(f"Node {twin.name} is added, so that {which} can be switched on its own.")
    return Circuit((twin, end))


def _settle_loops(net: Net, circuits: list[Circuit], notes: list[str]) -> None:
    """A transformer that is closed stays so, unless it lies in a loop that a plan must open."""

    def graph(among: list[Circuit]) -> nx.MultiGraph:
        made = nx.MultiGraph()
        for each in among:
            made.add_edge(*(end if end.grid is None else "grid" for end in each.ends), key=each)
        return made

    today = graph([each for each in circuits if each.is_closed])
    radial = set(map(frozenset, nx.bridges(today)))
    for *pair, each in today.edges(keys=True):
        if each.table == "trafo" and frozenset(pair) in radial:
            each.has_switch, each.live_end = False, None
    if any(each.table == "trafo" and not each.has_switch for each in circuits):
        notes.append("A plan opens no transformer that feeds today, unless it lies in a loop.")
    try:
        loop = nx.find_cycle(graph([each for each in circuits if not each.has_switch]))
    except nx.NetworkXNoCycle:
        pass
    else:
        members = [branch for *_, each in loop for branch in each.branches]
        tables = sorted({each.table for each in members})
        which = "; ".join(named(net, t, [b.index for b in members if b.table == t]) for t in tables)
        raise refusal(
            f"a loop, or a path between two sources, has no switch: {which}",
            "the model plans radial networks; put a switch on one of them",
        )
    loops = today.number_of_edges() - len(today) + nx.number_connected_components(today)
    if loops:
        notes.append(f"The network is meshed today. A plan is radial, and opens {loops} more.")
