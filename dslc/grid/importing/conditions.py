"""The operating conditions, each as a whole network: from several files, from study cases, or
assumed. The first is peak load. All have the same buses, branches and switching.
"""

import copy
import re
from dataclasses import dataclass

import networkx as nx
import numpy as np

from dslc.grid.elements import DRAWS, Net, given, named, refusal, rows, set_tap, tap_for

LOW_LOAD = 0.25
# Smaller transformers seldom have taps that move under load.
_ON_LOAD_ABOVE_KV = 50
_STUDY_COLUMNS = {"pload", "qload", "Wind_p", "PV_p", "RES_p", "Slack_vm"}
_MUST_AGREE = {
    "bus": "vn_kv in_service",
    "line": "from_bus to_bus length_km r_ohm_per_km x_ohm_per_km c_nf_per_km max_i_ka parallel"
    " in_service",
    "trafo": "hv_bus lv_bus sn_mva vn_hv_kv vn_lv_kv vk_percent vkr_percent parallel in_service",
    "switch": "bus element closed",
    "shunt": "bus p_mw q_mvar step in_service",
    "ext_grid": "bus in_service",
}


@dataclass(frozen=True)
class Condition:
    name: str
    net: Net
    # The network that it must agree with: the user's own, if the condition is just that.
    judge: Net


def conditions_of(networks: list[Condition], notes: list[str]) -> list[Condition]:
    if len(networks) > 1:
        return _from_several(networks, notes)
    [saved] = networks
    net = saved.net
    if set(net.get("loadcases", ())) >= _STUDY_COLUMNS and len(net.loadcases):
        return _from_study_cases(net, notes)
    peak = Condition("peak", net, saved.judge)
    if not any(_generates(net, table).any() for table in DRAWS):
        return [peak]
    return [peak, _low_load(net, notes)]


def feeding_transformers(net: Net) -> dict[int, int]:
    """The ext_grid of each transformer whose high side is a grid's bus with no line on it."""
    couplers = net.switch[(net.switch.et == "b") & net.switch.closed]
    graph = nx.Graph(list(zip(couplers.bus, couplers.element, strict=True)))
    graph.add_nodes_from(net.bus.index)
    busy = {*net.line.from_bus, *net.line.to_bus, *net.trafo.lv_bus}
    found: dict[int, int] = {}
    for index, grid in rows(net.ext_grid[net.ext_grid.in_service]):
        if not busy & (buses := nx.node_connected_component(graph, grid["bus"])):
            found |= dict.fromkeys(net.trafo.index[net.trafo.hv_bus.isin(buses)].tolist(), index)
    return found


def _generates(net: Net, table: str) -> np.ndarray:
    """A negative load is not generation: nobody knows what its full output would be."""
    supplies = (DRAWS[table] * net[table].p_mw < 0) & net[table].in_service
    return np.asarray(supplies, dtype=bool) & (table != "load")


def _from_several(networks: list[Condition], notes: list[str]) -> list[Condition]:
    for other in networks[1:]:
        _refuse_differences(networks[0], other)
    stems = [each.name for each in networks]
    cuts = [mark.end() for mark in re.finditer(r"[-_= ]", stems[0])]
    cut = max((n for n in cuts if len({stem[:n] for stem in stems}) == 1), default=0)
    names = [stem[cut:] or stem for stem in stems]
    if len(set(names)) < len(names):
        names = [f"{name}_{number}" for number, name in enumerate(names, 1)]
    found = [Condition(n, each.net, each.judge) for n, each in zip(names, networks, strict=True)]
    found.sort(key=lambda each: -_net_load(each.net))
    notes.append(f"Each network is one condition; {found[0].name} has the highest net load.")
    return found


def _net_load(net: Net) -> float:
    return sum(
        sign * float((net[table].p_mw * net[table].scaling)[net[table].in_service].sum())
        for table, sign in DRAWS.items()
    )


def _refuse_differences(first: Condition, other: Condition) -> None:
    hint = "networks that are imported together may differ only in powers and source voltages"
    for table, columns in _MUST_AGREE.items():
        ours, theirs = first.net[table].sort_index(), other.net[table].sort_index()
        if not ours.index.equals(theirs.index):
            raise refusal(f"{first.name} and {other.name} differ in their {table} indices", hint)
        for column in columns.split():
            same = np.isclose(
                ours[column].astype(float), theirs[column].astype(float), atol=0, equal_nan=True
            )
            if not same.all():
                which = named(first.net, table, ours.index[~same])
                raise refusal(f"{first.name} and {other.name} differ in {column} of {which}", hint)


def _from_study_cases(net: Net, notes: list[str]) -> list[Condition]:
    """SimBench's factors, by the rule of its `get_absolute_values`."""
    cases = net.loadcases[sorted(_STUDY_COLUMNS)]
    if (repeats := cases.index[cases.duplicated()]).size:
        notes.append(
            f"Left out, as it repeats another study case's factors: {', '.join(map(str, repeats))}."
            " The model plans for no outages."
        )
    if net.storage.in_service.any():
        notes.append("The study cases give storage no power, so it is idle in them.")
    kinds = net.sgen.type.fillna("").astype(str)
    is_solar, is_wind = kinds.str.contains("PV"), kinds.str.contains("Wind|WP")
    found = []
    for name, case in cases.drop_duplicates().iterrows():
        state = copy.deepcopy(net)
        state.load["p_mw"] *= case.pload
        state.load["q_mvar"] *= case.qload
        state.sgen["scaling"] *= np.select(
            [is_solar, is_wind], [case.PV_p, case.Wind_p], case.RES_p
        )
        state.storage["scaling"] = 0.0
        state.ext_grid["vm_pu"] = case.Slack_vm
        found.append(Condition(str(name), state, state))
    return sorted(found, key=lambda each: -_net_load(each.net))


def _low_load(net: Net, notes: list[str]) -> Condition:
    state = copy.deepcopy(net)
    for table in DRAWS:
        scaling = net[table].scaling
        full = np.maximum(scaling, 1)
        state[table]["scaling"] = np.where(_generates(net, table), full, LOW_LOAD * scaling)
    moved = []
    trafos = dict(rows(net.trafo))
    for index, grid in feeding_transformers(net).items():
        trafo = trafos[index]
        hv_kv = net.ext_grid.vm_pu[grid] * net.bus.vn_kv[trafo["hv_bus"]]
        position = tap_for(trafo, hv_kv, net.bus.vn_kv[trafo["lv_bus"]])
        is_on_load = given(trafo, "oltc") or trafo["vn_hv_kv"] > _ON_LOAD_ABOVE_KV
        if position is not None and given(trafo, "tap_changer_type") and is_on_load:
            limits = given(trafo, "tap_min", -np.inf), given(trafo, "tap_max", np.inf)
            set_tap(state, index, float(np.clip(round(position), *limits)))
            moved.append(index)
    notes.append(
        "ASSUMED conditions, as there are no study cases: peak is the network as saved, its"
        f" generation included; low_load has {LOW_LOAD:.0%} of that load and full generation."
    )
    if moved:
        which = named(net, "trafo", moved)
        notes.append(f"In low_load, the tap nearest to nominal voltage is set on {which}.")
    return Condition("low_load", state, state)
