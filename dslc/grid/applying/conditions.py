"""A stage's network in one condition: its loads, its generation and the plan's set points."""

import copy
import math

import pandapower as pp

from dslc.grid.applying.plans import SetPoints
from dslc.grid.applying.stages import StageNetwork
from dslc.grid.case.links import Name, NodeLink
from dslc.grid.case.reading import Snapshot
from dslc.grid.elements import (
    DRAWS,
    Element,
    Net,
    converges,
    given,
    named,
    refusal,
    rows,
    set_tap,
    tap_for,
    tapped_kv,
)


def condition_network(
    stage: StageNetwork,
    snapshot: Snapshot,
    points: SetPoints,
    grid_pu: dict[int, float],
    module_kvar: float,
    warnings: list[str],
) -> Net:
    net = copy.deepcopy(stage.net)
    _set_powers(net, stage.nodes, snapshot, points)
    for name, count in points.modules_on.items():
        _add(net, "sgen", stage.nodes[name], 1j * count * module_kvar, "capacitor bank")
    for (name, kind), kva in points.generated.items():
        _add(net, "sgen", stage.nodes[name], kva, f"generator {kind}")
    net.ext_grid.loc[list(grid_pu), "vm_pu"] = list(grid_pu.values())
    _set_sources(net, stage, points.source_kv, warnings)
    _set_regulators(net, {stage.regulators[pair]: ratio for pair, ratio in points.ratios.items()})
    return net


def _set_regulators(net: Net, ratios: dict[int, float]) -> None:
    """The model's are ideal, so each winding also makes up for its transformer's own drop."""
    for index, ratio in ratios.items():
        net.trafo.loc[index, "vn_lv_kv"] *= ratio
    if ratios and converges(net):
        for index, ratio in ratios.items():
            reached = net.res_trafo.vm_lv_pu[index] / net.res_trafo.vm_hv_pu[index]
            if reached > 0:
                net.trafo.loc[index, "vn_lv_kv"] *= ratio / reached


def _add(net: Net, table: str, node: NodeLink, kva: complex, kind: str) -> None:
    power, name = (kva.real / 1000, kva.imag / 1000), f"{kind} at {node.name}"
    if table == "load":
        pp.create_load(net, node.buses[0], *power, name=name)
    else:
        pp.create_sgen(net, node.buses[0], *power, name=name, type=kind)


def _set_powers(
    net: Net, nodes: dict[Name, NodeLink], snapshot: Snapshot, points: SetPoints
) -> None:
    """A node's power is shared among its elements as it was in the source."""
    saved = {(table, index): row for table in DRAWS for index, row in rows(net[table])}
    drawn_mva: dict[Element, complex] = {}

    def share(elements: list[Element], kva: complex, is_load: bool) -> None:
        own = [(table, index) for table, index in elements]
        weights = [
            DRAWS[table]
            * complex(saved[table, index]["p_mw"], saved[table, index]["q_mvar"])
            * (saved[table, index]["scaling"] if is_load else 1)
            for table, index in own
        ]
        active = _shares([each.real for each in weights])
        reactive = _shares([each.imag for each in weights], active)
        for element, p, q in zip(own, active, reactive, strict=True):
            drawn_mva[element] = complex(p * kva.real, q * kva.imag) / 1000

    supplied = dict(snapshot.generation)
    for key, kw in points.curtailed_kw.items():
        supplied[key] *= 1 - kw / supplied[key].real if supplied[key].real else 1
    for name, node in nodes.items():
        share(node.loads, snapshot.loads[name], is_load=True)
        if snapshot.loads[name] and not node.loads:
            _add(net, "load", node, snapshot.loads[name], "load")
        for kind, elements in node.generation:
            if elements:
                share(elements, -supplied.pop((name, kind), 0), is_load=False)
    for (name, kind), kva in supplied.items():
        _add(net, "sgen", nodes[name], kva, str(kind))
    for table, sign in DRAWS.items():
        own = {index: sign * mva for (its, index), mva in drawn_mva.items() if its == table}
        if own:
            values = [(mva.real + 0.0, mva.imag + 0.0, 1.0) for mva in own.values()]
            net[table].loc[list(own), ["p_mw", "q_mvar", "scaling"]] = values


def _shares(weights: list[float], otherwise: list[float] | None = None) -> list[float]:
    total = sum(weights)
    if abs(total) > 1e-6 * sum(map(abs, weights)):
        return [each / total for each in weights]
    return otherwise or [1 / len(weights) for _ in weights]


def _set_sources(
    net: Net, stage: StageNetwork, source_kv: dict[Name, float], warnings: list[str]
) -> None:
    held = [stage.nodes[name] for name in source_kv]
    grids = [node.grid for node in held if node.grid is not None]
    left = [n for n in stage.nodes.values() if n.grid is not None and n.grid not in grids]
    dropped = net.ext_grid.bus.isin([bus for node in left for bus in node.buses])
    net.ext_grid.loc[dropped, "in_service"] = False
    for node in held:
        pu = source_kv[node.name] / node.base_kv
        if node.grid is None:
            pp.create_ext_grid(net, node.buses[0], pu, name=f"substation at {node.name}")
            continue
        change = pu / net.ext_grid.vm_pu[node.grid]
        if math.isclose(change, 1, rel_tol=1e-7) or _move_taps(net, stage, node, change, warnings):
            continue
        if grids.count(node.grid) > 1:
            raise refusal(
                f"no tap gives source {node.name} {source_kv[node.name]:g} kV, and it shares its"
                " grid with another source",
                "narrow its range in source_voltages.csv",
            )
        net.ext_grid.loc[net.ext_grid.bus.isin(node.buses), "vm_pu"] = pu
        if node.feeds:
            which = named(net, "ext_grid", [node.grid])
            warnings.append(f"no tap gives the planned voltage, so that of {which} is changed")


def _move_taps(
    net: Net, stage: StageNetwork, node: NodeLink, change: float, warnings: list[str]
) -> bool:
    """Multiplies the voltage behind all of a source's transformers by `change`, if taps can."""
    positions = {}
    for table, index in (
        e for pair, own in stage.elements.items() if node.name in pair for e in own
    ):
        if table != "trafo" or not node.feeds:
            return False
        trafo = dict(net.trafo.loc[index])
        hv_kv, lv_kv = tapped_kv(trafo)
        position = tap_for(trafo, hv_kv, lv_kv * change)
        if position is None:
            return False
        positions[index] = position = round(position, 4)
        if not given(trafo, "tap_min", position) <= position <= given(trafo, "tap_max", position):
            return False
    for index, position in positions.items():
        set_tap(net, index, position)
        if position % 1:
            warnings.append(f"the tap of {named(net, 'trafo', [index])} lies between two steps")
    return True
