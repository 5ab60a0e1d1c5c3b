"""The lines, transformers and bus switches of a network, in one form and in their own volts."""

import math
from collections import defaultdict
from dataclasses import dataclass

from dslc.grid.elements import (
    ENDS,
    SWITCH_KIND,
    Net,
    Row,
    allowed_share,
    amps_per_mva,
    given,
    named,
    refusal,
    rows,
    tapped_kv,
)

# Converters write 100 kA or 99,999 MVA for a rating that is not known.
_UNKNOWN_KA, _UNKNOWN_MVA = 50, 9_000
# pandapower's default for the R/X of a switch with an impedance.
_SWITCH_DIRECTION = (2 + 1j) / abs(2 + 1j)


@dataclass
class Branch:
    """Its values are those of one of its `count` units; a transformer's, on its low side."""

    table: str
    index: int
    name: str
    buses: tuple[int, int]
    ohm: complex
    siemens: complex
    amps: float | None
    count: int = 1
    km: float | None = 0
    kind: str = "existing"
    is_closed: bool = True
    has_switch: bool = True
    # The end, 0 or 1, that stays connected while it is open.
    live_end: int | None = None
    # kV on the low side for each kV on the high side.
    turns: float = 1


def branches_of(net: Net, notes: list[str]) -> list[Branch]:
    switches: dict[tuple[str, int], list[Row]] = defaultdict(list)
    for _, switch in rows(net.switch):
        switches[switch["et"], switch["element"]].append(switch)
    has_no_switches = len(net.line) > 0 and not (net.switch.et == "l").any()
    if has_no_switches:
        notes.append("ASSUMED, as no line has a switch: every line can be opened.")
    has_no_lengths = len(net.line) > 1 and (net.line.length_km == 1).all()
    found = []
    for table, make in (("line", _line), ("trafo", _transformer)):
        for index, row in rows(net[table]):
            branch = make(net, index, row)
            _set_switching(branch, row, switches[SWITCH_KIND[table], index])
            if table == "line":
                branch.has_switch |= has_no_switches
                if has_no_lengths and not given(row, "std_type"):
                    branch.km = None
            found.append(branch)
        if (idle := net[table].index[~net[table].in_service]).size:
            notes.append(
                f"Out of service, and taken as open and free to close: {named(net, table, idle)}."
            )
    found += [_coupler(index, row) for index, row in rows(net.switch[net.switch.et == "b"])]
    for each in found:
        if each.table != "trafo" and len({net.bus.vn_kv[bus] for bus in each.buses}) > 1:
            raise refusal(f"{named(net, each.table, [each.index])} joins two nominal voltages")
    return found


def _identity(table: str, index: int, row: Row) -> tuple[str, int, str, tuple[int, int]]:
    first, second = (int(row[column]) for column in ENDS[table])
    return table, index, str(given(row, "name", f"{table} {index}")), (first, second)


def _line(net: Net, index: int, line: Row) -> Branch:
    km, ka = line["length_km"], given(line, "max_i_ka", 0)
    microsiemens = 2 * math.pi * net.f_hz * line["c_nf_per_km"] / 1000
    return Branch(
        *_identity("line", index, line),
        ohm=km * complex(line["r_ohm_per_km"], line["x_ohm_per_km"]),
        siemens=km * complex(given(line, "g_us_per_km", 0), microsiemens) / 1e6,
        amps=1000 * ka * allowed_share(line) if 0 < ka < _UNKNOWN_KA else None,
        count=int(line["parallel"]),
        km=km,
        kind=str(given(line, "std_type", "existing")),
    )


def _transformer(net: Net, index: int, trafo: Row) -> Branch:
    """pandapower's T becomes a pi with the same values, which errs by about vk times i0."""
    hv_kv, lv_kv = tapped_kv(trafo)
    mva, iron_mw = trafo["sn_mva"], trafo["pfe_kw"] / 1000
    reactive = math.sqrt(trafo["vk_percent"] ** 2 - trafo["vkr_percent"] ** 2)
    magnetising = math.sqrt(max((given(trafo, "i0_percent", 0) / 100 * mva) ** 2 - iron_mw**2, 0))
    return Branch(
        *_identity("trafo", index, trafo),
        ohm=complex(trafo["vkr_percent"], reactive) / 100 * lv_kv**2 / mva,
        siemens=complex(iron_mw, -magnetising) / lv_kv**2,
        amps=mva * amps_per_mva(trafo) if mva < _UNKNOWN_MVA else None,
        count=int(trafo["parallel"]),
        kind="transformer",
        turns=lv_kv / hv_kv,
    )


def _coupler(index: int, switch: Row) -> Branch:
    return Branch(
        *_identity("switch", index, switch),
        ohm=given(switch, "z_ohm", 0) * _SWITCH_DIRECTION,
        siemens=0,
        amps=1000 * given(switch, "in_ka", 0) or None,
        kind="coupler",
        is_closed=bool(switch["closed"]),
    )


def _set_switching(branch: Branch, row: Row, switches: list[Row]) -> None:
    opened = {each["bus"] for each in switches if not each["closed"]}
    branch.is_closed = bool(row["in_service"]) and not opened
    branch.has_switch = bool(switches) or not branch.is_closed
    cut = opened or {each["bus"] for each in switches}
    if row["in_service"] and len(cut) == 1:
        branch.live_end = int(branch.buses[0] in cut)
