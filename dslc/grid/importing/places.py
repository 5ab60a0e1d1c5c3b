"""The buses' coordinates to km east and north, for the drawing."""

import json
import math
from statistics import median

from dslc.grid.elements import Net, given, rows
from dslc.grid.importing.circuits import Circuit
from dslc.grid.importing.nodes import Node

_KM_PER_DEGREE = 111.2
# No distribution network is wider, and no schematic drawing is narrower (degrees).
_WIDEST_MAP = 1.5


def places_of(net: Net, nodes: list[Node], circuits: list[Circuit]) -> dict[Node, complex]:
    points = {index: _point(given(bus, "geo")) for index, bus in rows(net.bus)}
    found = {node: point for node in nodes if (point := points[node.buses[0]]) is not None}
    if not found:
        return {}
    east, north = [p.real for p in found.values()], [p.imag for p in found.values()]
    corner = complex(min(east), min(north))
    width = max(max(east) - corner.real, max(north) - corner.imag)
    if width < _WIDEST_MAP and abs(corner.real) <= 180 and abs(corner.imag) <= 90:
        y_scale = _KM_PER_DEGREE
        x_scale = y_scale * math.cos(math.radians(corner.imag))
    else:
        scales = [
            (each.km or 1) / apart
            for each in circuits
            if each.table == "line" and set(each.ends) <= found.keys()
            if (apart := abs(found[each.ends[0]] - found[each.ends[1]]))
        ]
        x_scale = y_scale = median(scales or [1])
    return {
        node: complex(x_scale * (point - corner).real, y_scale * (point - corner).imag)
        for node, point in found.items()
    }


def _point(geo: object) -> complex | None:
    try:
        x, y, *_ = (json.loads(geo) if isinstance(geo, str) else geo)["coordinates"]  # type: ignore[index]
        point = complex(x, y)
    except (TypeError, ValueError, KeyError):
        return None
    return point if math.isfinite(abs(point)) else None
