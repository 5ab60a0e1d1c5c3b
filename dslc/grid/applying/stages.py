"""What stands in one stage of a plan, and how it is switched, as a pandapower network.

An element that neither the plan nor an edit of the tables has changed is left just as it was.
"""

import copy
import math
from dataclasses import dataclass

from dslc.grid.applying import branches
from dslc.grid.applying.buses import place_nodes, referral
from dslc.grid.applying.plans import Stage
from dslc.grid.case.links import CircuitLink, Links, Name, NodeLink
from dslc.grid.case.reading import Case, CaseCircuit, Pair, Units
from dslc.grid.elements import Element, Net, refusal


@dataclass(frozen=True)
class StageNetwork:
    net: Net
    nodes: dict[Name, NodeLink]
    # What carries each circuit that stands.
    elements: dict[Pair, list[Element]]
    # The transformer that stands for each regulator.
    regulators: dict[Pair, int]


def stage_network(source: Net, case: Case, links: Links, stage: Stage) -> StageNetwork:
    net = copy.deepcopy(source)
    nodes = place_nodes(net, case, links)
    unused = {frozenset(each.ends): each for each in links.circuits}
    elements: dict[Pair, list[Element]] = {}
    for pair, conductor in stage.conductors.items():
        circuit, ends = case.circuits[pair], [nodes[end] for end in pair]
        link = unused.pop(frozenset(pair), None)
        is_closed = pair in stage.closed
        if link and not link.elements:
            _require_as_imported(pair, conductor == circuit.conductor and is_closed)
            elements[pair] = []
            continue
        own = elements[pair] = _build(net, circuit, conductor, link, ends, links.units)
        as_today = link and (link.is_closed, link.live_end) == (is_closed, circuit.live_end)
        for each in own:
            if link and as_today and each in _elements(link):
                continue
            if is_closed:
                branches.close(net, each)
            else:
                live_end = None if circuit.live_end is None else nodes[circuit.live_end]
                branches.open_up(net, each, live_end)
    for link in unused.values():
        for each in _elements(link):
            branches.remove(net, each)

    regulators = {}
    for i, j in next(iter(stage.conditions.values())).ratios:
        pair = (i, j) if (i, j) in elements else (j, i)
        _require_as_imported(pair, bool(elements[pair]))
        units = case.circuits[pair].units_with(stage.conductors[pair])
        amps = sum(each.amps * each.count for each in units)
        regulators[i, j] = branches.insert_regulator(net, elements[pair], nodes[j], amps)
    return StageNetwork(net, nodes, elements, regulators)


def _elements(link: CircuitLink) -> list[Element]:
    return [(table, index) for table, index in link.elements]


def _require_as_imported(pair: Pair, holds: bool) -> None:
    if not holds:
        raise refusal(
            f"the plan changes the coupler {pair[0]}-{pair[1]}, which the network does not have",
            "the import added it to part two parallel circuits; allow no switch or device on it",
        )


def _build(
    net: Net,
    circuit: CaseCircuit,
    conductor: Name,
    link: CircuitLink | None,
    ends: list[NodeLink],
    unit_counts: dict[str, int],
) -> list[Element]:
    """The elements that carry the circuit, with their values."""
    own = _elements(link) if link else []
    work = None if conductor == circuit.conductor else circuit.works[conductor]

    def new(units: Units) -> Element:
        return branches.create(net, ends, not units.ohm, f"{ends[0].name} - {ends[1].name}")

    def replaced(units: Units) -> list[Element]:
        kept = own[:1] if own and own[0][0] != "switch" and units.ohm else []
        for each in own[len(kept) :]:
            branches.remove(net, each)
        [element] = kept or [new(units)]
        branches.write(net, element, units, circuit.km, ends)
        return [element]

    if (standing := circuit.standing) and (work is None or work.is_beside):
        amps = standing.amps * standing.count
        if link is None or not _has_same_impedance(standing, link):
            own = replaced(standing)
        elif not math.isclose(amps, link.amps or 0, rel_tol=1e-7):
            if len(own) == 1 and own[0][0] == "line":
                branches.rate_line(net, own[0][1], amps * referral(net, ends[0]))
            elif own[0][0] == "switch":
                if link.amps:  # a rating that was only assumed for the model's sake stays out
                    branches.write(net, own[0], standing, 0, ends)
            else:
                own = replaced(standing)
    if work is not None:
        units = work.units.split(unit_counts.get(str(conductor), 1))
        if work.is_beside:
            own.append(new(units) if own[0][0] == "switch" else branches.copy_of(net, own[0]))
            branches.write(net, own[-1], units, circuit.km, ends)
        else:
            own = replaced(units)
        table, index = own[-1]
        net[table].loc[index, "planned"] = str(conductor)
    return own


def _has_same_impedance(units: Units, link: CircuitLink) -> bool:
    ohm, shunt = units.ohm / units.count, units.microsiemens * units.count
    now = ohm.real, ohm.imag, shunt.real, shunt.imag
    return all(math.isclose(*each, rel_tol=1e-7) for each in zip(now, link.values, strict=True))
