"""Any pandapower network to one of buses, lines, two-winding transformers, switches, shunts,
grids and constant powers. Each change is noted, and what cannot be changed is refused by name.
"""

import copy

import numpy as np
import pandapower as pp
import pandas as pd
from pandapower.toolbox import replace_impedance_by_line

from dslc.grid.elements import DRAWS, Net, converges, given, has_taps, named, refusal, rows

_KEPT = {"bus", "line", "trafo", "shunt", "ext_grid", *DRAWS}
# Elements at one bus that become a constant power, with the table that takes their place.
_FROZEN = {
    **dict.fromkeys(("motor", "ward", "xward", "asymmetric_load", "svc", "ssc"), "load"),
    **dict.fromkeys(("gen", "asymmetric_sgen"), "sgen"),
}
_NUMBERS = {
    "bus": ["vn_kv"],
    "line": ["length_km", "r_ohm_per_km", "x_ohm_per_km", "c_nf_per_km", "parallel"],
    "trafo": ["sn_mva", "vn_hv_kv", "vn_lv_kv", "vk_percent", "vkr_percent", "pfe_kw"],
    "ext_grid": ["vm_pu"],
    **{table: ["p_mw", "q_mvar", "scaling"] for table in DRAWS},
}
_ABOVE_ZERO = {"vn_kv", "length_km", "parallel", "sn_mva", "vn_hv_kv", "vn_lv_kv", "vm_pu"}
_BUS_COLUMNS = ("bus", "from_bus", "to_bus", "hv_bus", "lv_bus")


def simplified(original: Net, notes: list[str]) -> Net:
    if original.pop("profiles", None):
        notes.append("The yearly profiles are not used, and are left out of the planned networks.")
    net = copy.deepcopy(original)
    _refuse_bad_values(net)
    _impedances_to_lines(net, notes)
    _refuse_unknown(net)
    _slacks_to_grids(net, notes)
    _freeze(net, notes)
    _constant_power(net, notes)
    _note_unused(net, notes)
    return net


def _in_service(net: Net, table: str) -> pd.DataFrame:
    frame = net.get(table, pd.DataFrame())
    return frame[frame.in_service.astype(bool)] if len(frame) else frame


def _refuse_bad_values(net: Net) -> None:
    for table, columns in _NUMBERS.items():
        for column in columns:
            values = pd.to_numeric(net[table][column], errors="coerce").astype(float)
            is_bad = ~np.isfinite(values)
            if table in DRAWS:
                is_bad &= net[table].in_service.astype(bool)
            else:
                is_bad |= values <= 0 if column in _ABOVE_ZERO else values < 0
            if is_bad.any():
                which = named(net, table, values.index[is_bad])
                raise refusal(f"{which}: {column} is {values[is_bad].iloc[0]:g}", "correct it")
    for table in sorted(_KEPT | {"switch"}):
        for column in net[table].columns.intersection(_BUS_COLUMNS):
            if (lost := net[table].index[~net[table][column].isin(net.bus.index)]).size:
                raise refusal(f"{named(net, table, lost)}: {column} does not exist", "correct it")
    for index, switch in rows(net.switch):
        table = {"b": "bus", "l": "line", "t": "trafo"}.get(switch["et"], "trafo3w")
        if switch["element"] not in net[table].index:
            raise refusal(f"{named(net, 'switch', [index])}: its {table} does not exist")
    for table in ("line", "trafo"):
        if "df" in net[table] and (unrated := net[table].index[net[table]["df"] <= 0]).size:
            raise refusal(f"{named(net, table, unrated)}: df is not above zero", "correct it")
    for index, trafo in rows(net.trafo):
        if not 0 < trafo["vk_percent"] >= trafo["vkr_percent"]:
            raise refusal(f"{named(net, 'trafo', [index])}: vk_percent is 0 or below vkr_percent")


def _impedances_to_lines(net: Net, notes: list[str]) -> None:
    plain = [
        index
        for index, each in rows(_in_service(net, "impedance"))
        if net.bus.vn_kv[each["from_bus"]] == net.bus.vn_kv[each["to_bus"]]
        and (each["rft_pu"], each["xft_pu"]) == (each["rtf_pu"], each["xtf_pu"])
        and min(each["rft_pu"], each["xft_pu"]) >= 0
        and not any(given(each, column) for column in ("gf_pu", "bf_pu", "gt_pu", "bt_pu"))
    ]
    if plain:
        notes.append(f"Replaced by lines of 1 km: {named(net, 'impedance', plain)}.")
        replace_impedance_by_line(net, plain)


def _refuse_unknown(net: Net) -> None:
    for table, frame in net.items():
        is_element = isinstance(frame, pd.DataFrame) and "in_service" in frame
        if not is_element or table in _KEPT or table in _FROZEN or table.startswith(("_", "res_")):
            continue
        if any("bus" in str(column) for column in frame) and len(used := _in_service(net, table)):
            raise refusal(
                f"{named(net, table, used.index)}: the model has no such element",
                "replace it by lines, two-winding transformers or loads, or take it out of service",
            )
    for table, column in (
        ("trafo", "tap_dependency_table"),
        ("trafo", "tap2_pos"),
        ("shunt", "step_dependency_table"),
    ):
        if uses := [index for index, each in rows(net[table]) if given(each, column)]:
            hint = "put the values of the present position into the element itself"
            raise refusal(f"{named(net, table, uses)}: {column} cannot be imported", hint)


def _slacks_to_grids(net: Net, notes: list[str]) -> None:
    slacks = {index: gen for index, gen in rows(_in_service(net, "gen")) if given(gen, "slack")}
    for index, gen in slacks.items():
        pp.create_ext_grid(net, gen["bus"], gen["vm_pu"], name=gen["name"])
        net.gen.loc[index, "in_service"] = False
    if slacks:
        notes.append(f"Replaced by an ext_grid, being the slack: {named(net, 'gen', slacks)}.")
    if not net.bus.in_service[_in_service(net, "ext_grid").get("bus", [])].any():
        raise refusal("the network has no source", "give it an ext_grid that is in service")


def _freeze(net: Net, notes: list[str]) -> None:
    found = {table: used for table in _FROZEN if len(used := _in_service(net, table))}
    if found and not converges(net):
        which = "; ".join(named(net, table, used.index) for table, used in found.items())
        raise refusal(f"the load flow does not converge, so the power of {which} is not known")
    for table, used in found.items():
        for index, each in rows(used):
            result = dict(net[f"res_{table}"].loc[index])
            power = given(result, "p_mw", 0.0), given(result, "q_mvar", 0.0)
            create = pp.create_load if _FROZEN[table] == "load" else pp.create_sgen
            create(net, each["bus"], *power, name=given(each, "name", f"{table} {index}"))
        net[table].loc[used.index, "in_service"] = False
        notes.append(
            f"Replaced by a {_FROZEN[table]} of the power in today's load flow, which follows no"
            f" voltage: {named(net, table, used.index)}."
        )


def _constant_power(net: Net, notes: list[str]) -> None:
    shares = [column for column in net.load if column.startswith("const_")]
    if (varying := net.load.index[net.load[shares].fillna(0).any(axis=1)]).size:
        net.load[shares] = 0.0
        notes.append(f"Taken as constant power at any voltage: {named(net, 'load', varying)}.")


def _note_unused(net: Net, notes: list[str]) -> None:
    if len(_in_service(net, "controller")):
        notes.append("The controllers are not run: taps and set points stay as they are saved.")
    for table in (*DRAWS, "shunt", "ext_grid"):
        if (idle := net[table].index[~net[table].in_service.astype(bool)]).size:
            notes.append(f"Left out, being out of service: {named(net, table, idle)}.")
    idle_taps = [
        index
        for index, each in rows(net.trafo)
        if has_taps(each)
        and not given(each, "tap_changer_type")
        and given(each, "tap_pos", each["tap_neutral"]) != each["tap_neutral"]
    ]
    if idle_taps:
        notes.append(
            "As in pandapower, tap_pos has no effect without a tap_changer_type:"
            f" {named(net, 'trafo', idle_taps)}."
        )
    if any(given(each, "max_p_mw") is not None for _, each in rows(net.ext_grid)):
        notes.append("The grid's limits for an optimal power flow, such as max_p_mw, are not used.")
