"""The case's nodes, as the planner has left them, to the buses of the network."""

import math

import networkx as nx
import pandapower as pp

from dslc.grid.case.links import Links, Name, NodeLink
from dslc.grid.case.reading import Case
from dslc.grid.elements import Net


def place_nodes(net: Net, case: Case, links: Links) -> dict[Name, NodeLink]:
    """Gives each node its buses, their limits and its shunt."""
    nodes = {each.name: each for each in links.nodes if each.name in case.nodes}
    kept = {bus for each in nodes.values() for bus in each.buses}
    removed = {bus for each in links.nodes for bus in each.buses} - kept
    net.bus.loc[sorted(removed), "in_service"] = False
    _add_new_nodes(net, case, nodes, links.level_kv)
    # Backwards, so that a node has the last word over the twins that were added on its bus.
    for name, link in reversed(nodes.items()):
        node = case.nodes[name]
        if link.grid is None:
            net.bus.loc[link.buses, "min_vm_pu"] = round(node.min_kv / link.base_kv, 6)
            net.bus.loc[link.buses, "max_vm_pu"] = round(node.max_kv / link.base_kv, 6)
        added = node.microsiemens - complex(*link.shunt_us)
        if abs(added) > 1e-7 * abs(node.microsiemens):
            mva = added / 1e6 * link.base_kv**2
            pp.create_shunt(net, link.buses[0], -mva.imag, mva.real, name=f"{name} shunt")
    return nodes


def referral(net: Net, node: NodeLink) -> float:
    """Referred kV for each real kV."""
    return float(node.base_kv / net.bus.vn_kv[node.buses[0]])


def share_a_level(net: Net, first: NodeLink, second: NodeLink) -> bool:
    nominal = net.bus.vn_kv[first.buses[0]], net.bus.vn_kv[second.buses[0]]
    return math.isclose(*nominal) and math.isclose(first.base_kv, second.base_kv)


def _add_new_nodes(net: Net, case: Case, nodes: dict[Name, NodeLink], level_kv: float) -> None:
    """A new node is at the voltage of the nearest known one that lines lead to."""
    lines = nx.Graph([pair for pair, each in case.circuits.items() if not each.is_transformer])
    lines.add_nodes_from(case.nodes)
    for name in case.nodes:
        if name not in nodes:
            near = next((nodes[n] for _, n in nx.bfs_edges(lines, name) if n in nodes), None)
            kv = net.bus.vn_kv[near.buses[0]] if near else level_kv
            bus = int(pp.create_bus(net, kv, name=str(name)))
            nodes[name] = NodeLink(name, [bus], near.base_kv if near else kv, None, [], [0], [], [])
