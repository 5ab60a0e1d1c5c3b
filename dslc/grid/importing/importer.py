"""The steps of an import, in order. The case is drafted and read back before it is stored."""

import copy
import tempfile
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandapower as pp

from dslc.errors import counted
from dslc.grid.case.links import CircuitLink, Links, NodeLink, stored
from dslc.grid.case.storing import refuse_to_lose_edits, store, write_files
from dslc.grid.elements import Net, converges, given, named, refusal, rows
from dslc.grid.importing.branches import branches_of
from dslc.grid.importing.catalogue import assume
from dslc.grid.importing.circuits import Circuit, circuits_of
from dslc.grid.importing.conditions import Condition, conditions_of
from dslc.grid.importing.demand import demand_of
from dslc.grid.importing.flow_check import Comparison, compare, comparison_text, flows_today
from dslc.grid.importing.nodes import Node, Nodes, clean_name
from dslc.grid.importing.places import places_of
from dslc.grid.importing.simplifying import simplified
from dslc.grid.importing.tables import Parts, tables_of
from dslc.grid.sources.finding import find_network

Band = tuple[float, float]
_LOW_VOLTAGE_BAND, _BAND = (0.9, 1.1), (0.95, 1.05)
# Limits outside these are placeholders, such as pandapower's 0 and 2.
_WIDEST_BAND = (0.7, 1.3)


@dataclass(frozen=True)
class Imported:
    notes: list[str]
    comparisons: list[Comparison]
    # What NOTES.txt says.
    text: str


def import_networks(
    names: Sequence[str],
    folder: Path,
    growth: Sequence[float] = (1,),
    band: Band | None = None,
    force: bool = False,
) -> Imported:
    notes: list[str] = []
    networks = []
    for name in names:
        original = find_network(name, notes)
        networks.append(Condition(Path(name).stem, simplified(original, notes), original))
    conditions = conditions_of(networks, notes)
    net = conditions[0].net
    branches = branches_of(net, notes)
    nodes = Nodes(conditions, branches, notes)
    circuits = circuits_of(net, nodes, branches, notes)
    demand = demand_of(conditions, nodes, notes)
    _refuse_negative_shunts(net, nodes.all)
    judges = [copy.deepcopy(each.judge) for each in conditions]
    carried = _currents([each for each in judges if converges(each)], circuits)
    parts = Parts(
        [clean_name(each.name) for each in conditions],
        growth,
        nodes.all,
        _bands(net, nodes.all, band, notes),
        places_of(net, nodes.all, circuits),
        assume(net, circuits, carried, max(growth), nodes.level_kv, notes),
        demand,
    )
    _note_the_rest(nodes, notes)

    files = {name: text.encode() for name, text in tables_of(parts).items()}
    files["case.tab"] = Path(__file__).with_name("case.tab").read_bytes()
    with tempfile.TemporaryDirectory() as draft:
        write_files(Path(draft), files)
        flows = flows_today(Path(draft), growth[0])
    comparisons = [
        compare(name, flows[name], judge, nodes.all)
        for name, judge in zip(parts.conditions, judges, strict=True)
    ]
    notes = list(dict.fromkeys(notes))
    text = _text(names, parts, nodes.level_kv, notes, comparisons)
    pp.reset_results(net)
    files |= stored(_links(parts, nodes, conditions), net) | {"NOTES.txt": text.encode()}
    if not force:
        refuse_to_lose_edits(folder, files)
    store(folder, files)
    return Imported(notes, comparisons, text)


def _refuse_negative_shunts(net: Net, nodes: list[Node]) -> None:
    if buses := [node.buses[0] for node in nodes if node.siemens.real < 0]:
        raise refusal(f"a shunt supplies active power at {named(net, 'bus', buses)}")


def _currents(solved: list[Net], circuits: list[Circuit]) -> dict[Circuit, float]:
    """Each circuit's highest current (A, referred). A coupler's is not known."""
    highest = dict.fromkeys(circuits, 0.0)
    for net in solved:
        ka = {"line": net.res_line.i_ka.fillna(0), "trafo": net.res_trafo.i_lv_ka.fillna(0)}
        for each in circuits:
            if each.table in ka:
                amps = 1000 * sum(ka[b.table].get(b.index, 0) for b in each.branches)
                highest[each] = max(highest[each], amps / each.ends[1].referral)
    return highest


def _bands(net: Net, nodes: list[Node], band: Band | None, notes: list[str]) -> dict[Node, Band]:
    buses = dict(rows(net.bus))
    bands: dict[Node, Band] = {}
    assumed: dict[Band, list[int]] = {}
    for node in (each for each in nodes if each.grid is None):
        usual = _LOW_VOLTAGE_BAND if node.nominal_kv <= 1 else _BAND
        low = max(given(buses[bus], "min_vm_pu", 0) for bus in node.buses)
        high = min(given(buses[bus], "max_vm_pu", 2) for bus in node.buses)
        own = (
            low if low >= _WIDEST_BAND[0] else usual[0],
            high if high <= _WIDEST_BAND[1] else usual[1],
        )
        if own[0] >= own[1]:
            own = usual
        if band is None and own != (low, high):
            assumed.setdefault(own, []).append(node.buses[0])
        low, high = band or own
        bands[node] = round(low * node.base_kv, 7), round(high * node.base_kv, 7)
    for (low, high), where in assumed.items():
        notes.append(
            f"ASSUMED band of {low} to {high} pu, for want of one: {named(net, 'bus', where)}."
        )
    limits = [kv for each in bands.values() for kv in each]
    for node in (each for each in nodes if each.grid is not None):
        bands[node] = min(*limits, *node.source_kv), max(*limits, *node.source_kv)
    return bands


def _note_the_rest(nodes: Nodes, notes: list[str]) -> None:
    if any(node.nominal_kv != nodes.level_kv for node in nodes.all):
        notes.append(
            f"All kV, ohms and amps are referred to {nodes.level_kv:g} kV. A source's voltage"
            " includes its transformers' tap, and no plan moves a tap unless you give a range in"
            " source_voltages.csv. Phase shifts are left out, as radial networks feel none."
        )
    notes.append("ASSUMED prices, hours and works: see the tables in assumed/, and replace them.")


def _links(parts: Parts, nodes: Nodes, conditions: list[Condition]) -> Links:
    def node_link(node: Node) -> NodeLink:
        loads, shunt = parts.demand.loads.get(node), 1e6 * complex(node.siemens)
        return NodeLink(
            node.name,
            node.buses,
            node.base_kv,
            node.grid,
            list(node.feeds),
            [shunt.real, shunt.imag],
            loads.elements if loads else [],
            [(kind, p.elements) for (at, kind), p in parts.demand.generation.items() if at is node],
        )

    def circuit_link(each: Circuit) -> CircuitLink:
        ohm, shunt = complex(each.ohm / each.count), complex(1e6 * each.siemens * each.count)
        return CircuitLink(
            [end.name for end in each.ends],
            [(branch.table, branch.index) for branch in each.branches],
            [ohm.real, ohm.imag, shunt.real, shunt.imag],
            each.amps and each.amps * each.count,
            each.is_closed,
            each.live_end.name if each.live_end else None,
        )

    conductors = [work.conductor for each in parts.circuits.values() for work in each.works]
    return Links(
        nodes.level_kv,
        [node_link(node) for node in parts.nodes],
        [circuit_link(each) for each in parts.circuits],
        {each.name: each.count for each in conductors},
        [
            (name, index, grid["vm_pu"])
            for name, each in zip(parts.conditions, conditions, strict=True)
            for index, grid in rows(each.net.ext_grid)
        ],
    )


def _text(
    names: Sequence[str],
    parts: Parts,
    level_kv: float,
    notes: list[str],
    comparisons: list[Comparison],
) -> str:
    sizes = [
        counted(len(parts.nodes), "node"),
        counted(len(parts.circuits), "circuit")
        + f" ({sum(not each.is_closed for each in parts.circuits)} open)",
        counted(len(parts.conditions), "condition"),
    ]
    heading = (
        f"{' and '.join(Path(name).name for name in names)}: {', '.join(sizes)}, at {level_kv:g}"
        f" kV. Load by stage: {', '.join(f'{100 * each:g}%' for each in parts.growth)} of today's."
    )
    listed = [textwrap.fill(n, 100, initial_indent="- ", subsequent_indent="  ") for n in notes]
    lines = [textwrap.fill(heading, 100), "", "Approximated or assumed:", *listed, ""]
    return "\n".join([*lines, comparison_text(comparisons), ""])
