"""One line, transformer or bus switch of a network: its values, its switching, its copies."""

import math

import pandapower as pp

from dslc.grid.applying.buses import referral, share_a_level
from dslc.grid.case.links import NodeLink
from dslc.grid.case.reading import Units
from dslc.grid.elements import (
    ENDS,
    ROOT_3,
    SWITCH_KIND,
    Element,
    Net,
    allowed_share,
    amps_per_mva,
    tapped_kv,
)

# With less reactance, pandapower fails from a flat start or finds the collapsed solution.
_REGULATOR_PERCENT = 0.5


def buses_of(net: Net, element: Element) -> list[int]:
    table, index = element
    return [int(net[table].at[index, column]) for column in ENDS[table]]


def create(net: Net, ends: list[NodeLink], is_coupler: bool, name: str) -> Element:
    """With placeholders for the values that `write` sets."""
    high, low = sorted(ends, key=lambda node: referral(net, node))
    buses = high.buses[0], low.buses[0]
    if not share_a_level(net, high, low):
        lv_kv = net.bus.vn_kv[buses[1]]
        hv_kv = lv_kv * referral(net, low) / referral(net, high)
        index = pp.create_transformer_from_parameters(net, *buses, 1, hv_kv, lv_kv, 0, 1, 0, 0)
        table = "trafo"
    elif is_coupler:
        table, index = "switch", pp.create_switch(net, *buses, "b")
    else:
        table, index = "line", pp.create_line_from_parameters(net, *buses, 1, 1, 1, 0, 1)
    net[table].loc[index, "name"] = name
    return table, int(index)


def copy_of(net: Net, element: Element) -> Element:
    """A second one beside it, with switches of its own."""
    table, index = element
    new = int(net[table].index.max()) + 1
    types = net[table].dtypes
    net[table].loc[new] = net[table].loc[index]
    net[table] = net[table].astype(types)
    net[table].loc[new, "name"] = f"beside {net[table].at[index, 'name'] or f'{table} {index}'}"
    for switch in _switches(net, element):
        bus, is_closed = net.switch.bus[switch], net.switch.closed[switch]
        pp.create_switch(net, bus, new, SWITCH_KIND[table], is_closed)
    return table, new


def write(net: Net, element: Element, units: Units, km: float, ends: list[NodeLink]) -> None:
    table, index = element
    bus = buses_of(net, element)[1]
    scale = referral(net, next(node for node in ends if bus in node.buses))
    ohm, microsiemens, amps = (
        units.ohm / scale**2,
        units.microsiemens * scale**2,
        units.amps * scale,
    )
    values: dict[str, object] = {"parallel": units.count, "std_type": None}
    if table == "switch":
        values = {"in_ka": units.count * amps / 1000}
    elif table == "line":
        km = km or 1
        values |= {
            "length_km": km,
            "r_ohm_per_km": ohm.real / km,
            "x_ohm_per_km": ohm.imag / km,
            "g_us_per_km": microsiemens.real / km,
            "c_nf_per_km": 1000 * microsiemens.imag / (2 * math.pi * net.f_hz) / km,
            "max_i_ka": amps / 1000,
            "df": 1.0,
        }
        if "max_loading_percent" in net.line:
            values["max_loading_percent"] = 100.0
    else:
        row = dict(net.trafo.loc[index])
        mva, kv_squared = amps / amps_per_mva(row), tapped_kv(row)[1] ** 2
        values |= {
            "sn_mva": mva,
            "vk_percent": 100 * abs(ohm) * mva / kv_squared,
            "vkr_percent": 100 * ohm.real * mva / kv_squared,
            "pfe_kw": microsiemens.real * kv_squared / 1000,
            "i0_percent": 100 * abs(microsiemens) / 1e6 * kv_squared / mva,
        }
    for column, value in values.items():
        net[table].loc[index, column] = float(f"{value:.8g}") if isinstance(value, float) else value


def rate_line(net: Net, index: int, amps: float) -> None:
    """`amps` is for all its parallel units together, at its own voltage."""
    line = dict(net.line.loc[index])
    net.line.loc[index, "max_i_ka"] = amps / 1000 / line["parallel"] / allowed_share(line)


def close(net: Net, element: Element) -> None:
    table, index = element
    net[table].loc[index, "closed" if table == "switch" else "in_service"] = True
    net.switch.loc[_switches(net, element), "closed"] = True


def open_up(net: Net, element: Element, live_end: NodeLink | None) -> None:
    """By its switches where it has them. With no live end, it must be cut at both."""
    table, index = element
    if table == "switch":
        net.switch.loc[index, "closed"] = False
        return
    close(net, element)
    for bus in buses_of(net, element):
        if live_end and bus in live_end.buses:
            continue
        if there := [each for each in _switches(net, element) if net.switch.bus[each] == bus]:
            net.switch.loc[there, "closed"] = False
        elif live_end:
            pp.create_switch(net, bus, index, SWITCH_KIND[table], closed=False)
        else:
            net[table].loc[index, "in_service"] = False


def remove(net: Net, element: Element) -> None:
    table, index = element
    net[table].loc[index, "closed" if table == "switch" else "in_service"] = False


def insert_regulator(net: Net, elements: list[Element], held: NodeLink, amps: float) -> int:
    """A new bus and a transformer between these branches, which carry `amps`, and the node."""
    bus = held.buses[0]
    kv, name = net.bus.vn_kv[bus], f"regulator at {held.name}"
    mva = 1.5 * ROOT_3 * held.base_kv * amps / 1000  # so that its rating never binds
    before = pp.create_bus(net, kv, name=f"before the {name}")
    net.bus.loc[before, ["geo", "min_vm_pu", "max_vm_pu"]] = net.bus.geo[bus], 0.0, 2.0
    for element in elements:
        table, index = element
        for column, end in zip(ENDS[table], buses_of(net, element), strict=True):
            if end in held.buses:
                moved = [each for each in _switches(net, element) if net.switch.bus[each] == end]
                net.switch.loc[moved, "bus"] = before
                net[table].loc[index, column] = before
    return int(
        pp.create_transformer_from_parameters(
            net, before, bus, mva, kv, kv, 0, _REGULATOR_PERCENT, 0, 0, name=name
        )
    )


def _switches(net: Net, element: Element) -> list[int]:
    table, index = element
    own = (net.switch.et == SWITCH_KIND.get(table)) & (net.switch.element == index)
    return [int(each) for each in net.switch.index[own]]
