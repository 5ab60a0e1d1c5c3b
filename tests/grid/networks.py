"""Small networks and plans for the tests of import and export."""

import copy
import csv
import functools
import json

import pandapower as pp

from dslc.grid.importing.importer import import_networks

CABLE = "NA2XS2Y 1x95 RM/25 12/20 kV"


def feeder():
    """grid -trafo- busbar -0- a -1- b, with a tie (2) from the busbar that is open at b."""
    return copy.deepcopy(_feeder())


@functools.cache
def _feeder():
    net = pp.create_empty_network()
    pp.create_buses(net, 4, [110, 20, 20, 20], [10, 20, 30, 40], ["grid", "busbar", "a", "b"])
    pp.create_ext_grid(net, 10, 1.01)
    pp.create_transformer(net, 10, 20, "25 MVA 110/20 kV", tap_pos=-1, index=7)
    pp.create_lines(net, [20, 30, 20], [30, 40, 40], [3, 2, 6], CABLE)
    pp.create_switches(net, [30, 40, 40], [1, 1, 2], "l", closed=[True, True, False])
    pp.create_loads(net, [30, 30, 40], [1, 3, 2], [0.2, 0.6, 0.5], scaling=[1, 0.5, 1])
    return net


def awkward():
    """The feeder, with one of all that needs more than a row in a table."""
    net = feeder()
    pp.create_buses(net, 2, 20, [21, 50], ["busbar 2", "a"])
    pp.create_buses(net, 2, 0.4, [60, 61], [None, "none"])
    pp.create_bus(net, 20, "retired", 70, in_service=False)
    pp.create_bus(net, 20, '=far, "away"', 80)
    # A second transformer, unlike the first, behind a closed coupler.
    pp.create_switch(net, 20, 21, "b")
    pp.create_transformer(net, 10, 21, "40 MVA 110/20 kV", tap_pos=-1)
    # Beside line 0: one that is closed, and one that is out of service.
    pp.create_line(net, 21, 30, 4, "NA2XS2Y 1x240 RM/25 12/20 kV", index=3)
    pp.create_line(net, 30, 20, 3, CABLE, in_service=False, index=4)
    pp.create_switch(net, 40, 50, "b")
    pp.create_switch(net, 50, 80, "b", z_ohm=0.5)
    pp.create_line(net, 40, 70, 5, CABLE, index=5)
    pp.create_transformer(net, 50, 60, "0.4 MVA 20/0.4 kV", tap_pos=2)
    pp.create_line(net, 60, 61, 0.2, "NAYY 4x150 SE", parallel=2, index=6)
    pp.create_loads(net, [61, 70, 80], [0.15, 1, 0.8], [0.03, 0, -0.2])
    pp.create_load(net, 30, 9, in_service=False)
    pp.create_sgen(net, 40, 3, -0.6, scaling=0.2, type="wind")
    pp.create_storage(net, 30, 0.3, 1)
    pp.create_storage(net, 30, -0.4, 1)
    pp.create_shunt(net, 40, -0.3, 0.002, vn_kv=21, step=2, max_step=2)
    pp.create_ward(net, 80, 0.1, 0.1, 0.05, 0)
    return net


def imported(net, folder, **options):
    pp.to_json(net, str(folder / "net.json"))
    return import_networks([str(folder / "net.json")], folder / "case", **options)


def solved(net):
    net = copy.deepcopy(net)
    pp.runpp(net, numba=False)
    return net


def records(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def append(path, *lines):
    path.write_text(path.read_text() + "".join(f"{line}\n" for line in lines))


def write_plan(path, case, works=(), switched=(), confirmed=True, **set_points):
    """Today's network with these works, and with the circuits in `switched` the other way."""
    works = dict(works)
    circuits = [
        {"from": i, "to": j, "conductor": a, "closed": each.is_open == ((i, j) in switched)}
        for (i, j), each in case.circuits.items()
        if (a := works.get((i, j), each.conductor))
    ]
    stages = {}
    for (stage, name), snapshot in case.snapshots.items():
        sources = [{"node": node, "kv": kv} for node, kv in snapshot.source_kv.items()]
        state = {kind: [] for kind in ("capacitors", "generators", "regulators", "curtailed")}
        state |= {"name": name, "substations": sources, **set_points}
        stages.setdefault(stage, {"stage": stage, "circuits": circuits, "conditions": []})
        stages[stage]["conditions"].append(state)
    plan = {"format": 1, "confirmed": confirmed, "stages": list(stages.values())}
    path.write_text(json.dumps(plan))
    return path
