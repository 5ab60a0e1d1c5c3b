"""pandapower's verdict on a planned network: is it radial, supplied and within its limits?"""

from collections.abc import Collection
from dataclasses import dataclass

import networkx as nx
from pandapower.topology import create_nxgraph

from dslc.errors import counted
from dslc.grid.elements import Net, converges, losses_kw, named

VOLTAGE_TOLERANCE, RATING_TOLERANCE = 0.001, 0.005


@dataclass(frozen=True)
class Verdict:
    faults: list[str]
    # Empty if the load flow does not converge.
    figures: str = ""


def judge(net: Net, may_be_dark: Collection[int] = ()) -> Verdict:
    """Leaves the results in `net`. The limits of a grid's own bus are not the plan's to hold."""
    joined = _joined_buses(net)
    sources = {joined[bus] for bus in net.ext_grid.bus[net.ext_grid.in_service]}
    faults = []
    if loops := _loops(net, joined, sources):
        faults.append(f"not radial: {counted(loops, 'loop')}")
    if not converges(net):
        return Verdict([*faults, "the load flow does not converge"])
    pu = net.res_bus.vm_pu
    if (dark := pu.index[pu.isna() & net.bus.in_service].difference(list(may_be_dark))).size:
        faults.append(f"not supplied: {named(net, 'bus', dark)}")
    fed = [bus for bus in pu.dropna().index if joined[bus] not in sources]
    limits = net.bus.reindex(index=fed, columns=["min_vm_pu", "max_vm_pu"]).astype(float)
    pu = pu[fed]
    for words, broken in (
        ("voltage too low", pu < limits.min_vm_pu * (1 - VOLTAGE_TOLERANCE)),
        ("voltage too high", pu > limits.max_vm_pu * (1 + VOLTAGE_TOLERANCE)),
    ):
        if broken.any():
            faults.append(f"{words}: {named(net, 'bus', pu.index[broken])}")
    highest = 0.0
    for table in ("line", "trafo"):
        allowed = net[table].reindex(columns=["max_loading_percent"]).max_loading_percent
        loading = net[f"res_{table}"].loading_percent.fillna(0) / allowed.astype(float).fillna(100)
        highest = max([highest, *loading])
        if (over := loading.index[loading > 1 + RATING_TOLERANCE]).size:
            faults.append(f"overloaded: {named(net, table, over)}")
    return Verdict(
        faults,
        f"{pu.min():.3f} to {pu.max():.3f} pu, loading up to {highest:.0%},"
        f" {losses_kw(net):,.1f} kW lost",
    )


def _joined_buses(net: Net) -> dict[int, int]:
    """For each bus, the first of those that closed switches join it to."""
    couplers = net.switch[(net.switch.et == "b") & net.switch.closed]
    graph = nx.Graph(list(zip(couplers.bus, couplers.element, strict=True)))
    graph.add_nodes_from(net.bus.index)
    return {bus: min(part) for part in nx.connected_components(graph) for bus in part}


def _loops(net: Net, joined: dict[int, int], sources: set[int]) -> int:
    """Parallels count as one branch, and a path between two grids as a loop."""
    graph = nx.Graph([("grid", bus) for bus in sources])
    for i, j in create_nxgraph(net).edges():
        if joined[i] != joined[j]:
            graph.add_edge(joined[i], joined[j])
    return len(nx.cycle_basis(graph))
