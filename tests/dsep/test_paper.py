"""The paper's own six plans, against its Table IV, against pandapower, and in the literal model."""

import math
import re
from functools import cache

import pytest

from tests.dsep.planning import NODES_24, plan
from tests.running import ROOT, dslc

INVESTMENTS = ("IS", "IC", "IDG", "ICB", "IVR")
TABLE_IV = {
    "ms": (3019.4, 1104.8, 0, 0, 0, 83971.0),
    "mscb": (1862.8, 994.2, 0, 22.3, 0, 82903.5),
    "msvr": (1862.8, 1109.9, 0, 0, 6.2, 83153.5),
    "msdg": (1156.6, 946.6, 15000, 0, 0, 67948.9),
    "msvrcb": (1862.8, 987.4, 0, 23.4, 3.1, 82897.4),
    "msvrcbdg": (385.5, 886.4, 15000, 19.3, 8.0, 67233.0),
}


def files(case):
    return NODES_24, ROOT / f"cases/24node/{case}.dat", ROOT / f"cases/24node/plans/{case}.dat"


@cache
def priced(case):
    return plan(*files(case))


@pytest.mark.parametrize("case", TABLE_IV)
def test_table_iv(case):
    figures, (*investments, total) = priced(case).figures, TABLE_IV[case]
    assert [figures[row] for row in INVESTMENTS] == pytest.approx(investments, abs=0.2)
    assert figures["TC"] == pytest.approx(total, rel=0.0005)
    assert abs(figures["loss error %"]) <= 0.65
    assert (figures["confirmed"], priced(case).shown.warnings) == (1, [])


@pytest.mark.parametrize("case", ["mscb", "msdg"])
@pytest.mark.slow
def test_the_literal_model_prices_a_plan_the_same(case):
    literal = plan(*files(case), model=ROOT / "models/dsep-literal.dsep")
    assert literal.shown.warnings == []
    # Losses are 2% of the cost, and the literal model's voltage estimate can put them 5% out.
    assert literal.result.solution.objective == pytest.approx(priced(case).figures["TC"], rel=1e-3)


def numbers_in(statement):
    text = re.search(rf"(?s){statement}.*?:=(.*?);", NODES_24.read_text())[1]
    return text.split()


@pytest.mark.parametrize("case", ["mscb", "msvrcbdg"])
@pytest.mark.slow
def test_the_load_flow_agrees_with_pandapower(case):
    import pandapower as pp

    loads, circuits = list(map(float, numbers_in("param load_kva"))), numbers_in("param: CIRCUITS")
    km = {
        (int(i), int(j)): float(k)
        for i, j, k in zip(*(circuits[n::4] for n in range(3)), strict=True)
    }
    losses, voltages = [], []
    for u, stage in enumerate(priced(case).stages):
        net = pp.create_empty_network()
        for node, kva in zip(map(int, loads[::4]), loads[u + 1 :: 4], strict=True):
            pp.create_bus(net, 21, index=node)
            pp.create_load(net, node, 0.9 * kva / 1000, math.sqrt(0.19) * kva / 1000)
        for each in stage["substations"]:
            pp.create_ext_grid(net, each["node"], each["kv"] / 21)
        for each in stage["capacitors"]:
            pp.create_sgen(net, each["node"], 0, 0.3 * each["operating"])
        for each in stage["generators"]:
            pp.create_sgen(net, each["node"], each["kw"] / 1000, each["kvar"] / 1000)
        for each in (each for each in stage["circuits"] if each["closed"]):
            ends = [each["from"], each["to"]]
            length = km[tuple(ends)]
            r, x = {1: (0.614, 0.399), 2: (0.307, 0.380)}[each["conductor"]]
            held = [one for one in stage["regulators"] if {one["from"], one["to"]} == set(ends)]
            for one in held:  # a 1 MVA transformer with the line's impedance on its feeding side
                percent = [100 * ohms * length / 21**2 for ohms in (r, math.hypot(r, x))]
                ratings = (1, 21, 21 * one["ratio"], *percent, 0, 0)
                pp.create_transformer_from_parameters(net, one["from"], one["to"], *ratings)
            if not held:
                pp.create_line_from_parameters(net, *ends, length, r, x, 0, 1)
        pp.runpp(net, numba=False)
        losses.append(1000 * (net.res_line.pl_mw.sum() + net.res_trafo.pl_mw.sum()))
        voltages.append(21 * net.res_bus.vm_pu.loc[range(1, 25)].min())
    text = priced(case).shown.text
    shown = re.search(r"\n  load flow (.*)", text)[1].replace(",", "").split()[:3]
    assert list(map(float, shown)) == pytest.approx(losses, abs=0.06)
    assert float(re.search(r"Lowest voltage: +([\d.]+)", text)[1]) == pytest.approx(
        min(voltages), abs=1e-3
    )


@pytest.mark.slow
def test_tripled_loads_get_the_closest_plan_and_its_broken_limits():
    # The last stage then needs 132 MVA, and all substations together have 74.
    ran = dslc("run", "models/dsep.dsep", NODES_24, "--set", "load_scale=3", "--time-limit", 20)
    assert ran.code == 3
    assert "This is the closest plan" in ran.stdout and "weight" not in ran.stdout
    assert re.search(r"stage 3: substation 2\d supplies \d+ kVA, \d{3}\.\d% of its", ran.stdout)
