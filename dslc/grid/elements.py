"""What import and export both need to know of pandapower's tables."""

import cmath
import math
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

import pandapower as pp
import pandas as pd

from dslc.errors import Code, ModelError

Net: TypeAlias = Any
Row: TypeAlias = dict[str, Any]
# A table's name, and an index in it.
Element: TypeAlias = tuple[str, int]

ROOT_3 = math.sqrt(3)
# The columns with the buses at the two ends of a branch.
ENDS = {"line": ("from_bus", "to_bus"), "trafo": ("hv_bus", "lv_bus"), "switch": ("bus", "element")}
# The `et` of a switch on such a branch.
SWITCH_KIND = {"line": "l", "trafo": "t"}
# Turns a table's p_mw and q_mvar into power drawn from the network.
DRAWS = {"load": 1, "storage": 1, "sgen": -1}
_MOST_NAMED = 5
# Below this, Newton's method has found the equations' other, unstable solution.
_COLLAPSED_PU = 0.3


def rows(table: Any) -> Iterator[tuple[int, Row]]:
    return zip(map(int, table.index), table.to_dict("records"), strict=True)


def given(row: Row, column: str, default: Any = None) -> Any:
    value = row.get(column)
    return default if value is None or pd.isna(value) or value == "" else value


def named(net: Net, table: str, indices: Iterable[int]) -> str:
    """Such as `line 3 (Mill Lane), 7 and 12 more`."""
    all_of_them = list(indices)
    words = []
    for index in all_of_them[:_MOST_NAMED]:
        name = given(dict(net[table].loc[index]), "name", index)
        words.append(f"{index}" if str(name) == str(index) else f"{index} ({name})")
    more = len(all_of_them) - _MOST_NAMED
    return f"{table} {', '.join(words)}" + (f" and {more} more" if more > 0 else "")


def refusal(message: str, hint: str | None = None) -> ModelError:
    return ModelError(Code.NETWORK, message, hint=hint)


def converges(net: Net) -> bool:
    """Runs the load flow. Compiling pandapower's numba code would take longer than it saves."""
    for start in ("auto", "flat"):
        try:
            pp.runpp(net, numba=False, init=start, max_iteration=30, tolerance_mva=1e-7)
        except (pp.LoadflowNotConverged, FloatingPointError, UserWarning):  # the last: no source
            continue
        if net.res_bus.vm_pu.min() > _COLLAPSED_PU:
            return True
    net.converged = False
    return False


def tapped_kv(trafo: Row) -> tuple[float, float]:
    """The voltages of the high and the low winding at the present tap."""
    kv = {"hv": trafo["vn_hv_kv"], "lv": trafo["vn_lv_kv"]}
    if given(trafo, "tap_changer_type") in ("Ratio", "Symmetrical") and has_taps(trafo):
        steps = given(trafo, "tap_pos", trafo["tap_neutral"]) - trafo["tap_neutral"]
        angle = math.radians(given(trafo, "tap_step_degree", 0))
        kv[trafo["tap_side"]] *= abs(1 + cmath.rect(steps * trafo["tap_step_percent"] / 100, angle))
    return kv["hv"], kv["lv"]


def has_taps(trafo: Row) -> bool:
    return (
        given(trafo, "tap_side") in ("hv", "lv")
        and given(trafo, "tap_neutral") is not None
        and given(trafo, "tap_step_percent", 0) != 0
    )


def tap_for(trafo: Row, hv_kv: float, lv_kv: float) -> float | None:
    """The tap, whole or not, that turns `hv_kv` into `lv_kv` at no load.

    None unless the taps are on the high side, where they leave the low side's impedance alone.
    """
    if (
        not has_taps(trafo)
        or trafo["tap_side"] != "hv"
        or given(trafo, "tap_step_degree", 0) != 0
        or given(trafo, "tap_changer_type", "Ratio") != "Ratio"
    ):
        return None
    raised = hv_kv / trafo["vn_hv_kv"] * trafo["vn_lv_kv"] / lv_kv - 1
    return float(trafo["tap_neutral"] + 100 * raised / trafo["tap_step_percent"])


def set_tap(net: Net, index: int, position: float) -> None:
    net.trafo["tap_pos"] = net.trafo.tap_pos.astype(float)
    net.trafo["tap_changer_type"] = net.trafo.tap_changer_type.astype(object)
    net.trafo.loc[index, ["tap_pos", "tap_changer_type"]] = position, "Ratio"


def allowed_share(branch: Row) -> float:
    """The part of its nameplate current that a line or a transformer may carry."""
    return float(given(branch, "df", 1) * given(branch, "max_loading_percent", 100) / 100)


def amps_per_mva(trafo: Row) -> float:
    """The low side's current at which either winding reaches its limit, at the present tap."""
    hv_kv, lv_kv = tapped_kv(trafo)
    kv = max(trafo["vn_lv_kv"], trafo["vn_hv_kv"] * lv_kv / hv_kv)
    return float(1000 * allowed_share(trafo) / (ROOT_3 * kv))


def losses_kw(net: Net) -> float:
    in_branches = sum(net[f"res_{table}"].pl_mw.sum() for table in ("line", "trafo", "impedance"))
    couplers = net.res_switch[(net.switch.et == "b") & (net.switch.z_ohm > 0)]
    in_couplers = couplers.p_from_mw.sum() + couplers.p_to_mw.sum() if len(couplers) else 0
    return float(1000 * (in_branches + in_couplers + net.res_shunt.p_mw.sum()))
