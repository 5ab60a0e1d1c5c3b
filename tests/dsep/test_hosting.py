"""The hosting-capacity variant, against the closed form for one line and against pandapower."""

import math

import pytest

from tests.dsep.planning import MODEL, plan
from tests.in_process import failure
from tests.running import ROOT

HOSTING = ROOT / "models/variants/hosting-capacity.dsep"
SOURCE_KV, TOP_KV, NOON_KW = 10, 10.5, 100
THIN, THICK = (0.8 + 0.4j, 150), (0.2 + 0.3j, 300)  # ohm/km, A


def feeder(*lengths, conditions=True, export_kw=1e5):
    """Each node takes 400 kW at peak and 100 at noon. The thick conductor costs 10,000 a km."""
    nodes = range(1, len(lengths) + 1)
    two = "param: CONDITIONS: condition_hours load_level := peak 3000 1 noon 1000 0.25;"
    return f"""data;
param stages := 1; param years_per_stage := 5; param interest_rate := 0.1; param load_factor := 0.5;
param energy_usd_per_kwh := 0.1; param load_power_factor := 1; {two * conditions}
param min_kv := 9; param max_kv := {TOP_KV}; set NODES := 0 {" ".join(map(str, nodes))};
param load_kw := {" ".join(f"{n} 1 400" for n in nodes)};
param: CIRCUITS: length_km initial_conductor :=
    {" ".join(f"{n - 1} {n} {km} thin" for n, km in zip(nodes, lengths, strict=True))};
param: CONDUCTORS: r_ohm_per_km x_ohm_per_km max_amps conductor_usd_per_km :=
    thin {THIN[0].real} {THIN[0].imag} {THIN[1]} 8000
    thick {THICK[0].real} {THICK[0].imag} {THICK[1]} 10000;
param: SUBSTATIONS: substation_kva := 0 old 1e5; set EXISTING_SUBSTATIONS := (0, old);
param source_min_kv default {SOURCE_KV}; param source_max_kv default {SOURCE_KV};
param export_limit_kw := 0 {export_kw};
"""


def most_kw(conductor, km):
    """From Vs^2 = V^2 - 2 r P + |z|^2 P^2 / V^2, at the ceiling and at the rated current."""
    z, root_3_ka = conductor[0] * km, math.sqrt(3) * conductor[1] / 1000
    a = abs(z) ** 2 / TOP_KV**2
    under_root = z.real**2 - a * (TOP_KV**2 - SOURCE_KV**2)
    by_voltage = (z.real - math.sqrt(under_root)) / a if under_root > 0 else math.inf
    kv = z.real * root_3_ka + math.sqrt(SOURCE_KV**2 - (z.imag * root_3_ka) ** 2)
    return 1000 * min(by_voltage, kv * root_3_ka) + NOON_KW


def hosted(data, *settings):
    planned = plan(data, HOSTING, overrides=settings)
    assert planned.figures["confirmed"] == 1
    assert f"Hosting capacity: {planned.figures['solar kW']:.0f} kW" in planned.shown.text
    return planned.figures


@pytest.mark.parametrize(
    ("km", "budget", "conductor"),
    [
        pytest.param(6, 59, THIN, id="the voltage binds"),
        pytest.param(6, 60, THICK, id="the budget just buys a conductor", marks=pytest.mark.slow),
        pytest.param(1, 0, THIN, id="the current binds", marks=pytest.mark.slow),
    ],
)
def test_one_line(km, budget, conductor):
    figures = hosted(feeder(km), f"solar_budget={budget}")
    assert figures["solar kW"] == pytest.approx(most_kw(conductor, km), rel=0.003)
    assert figures["spent"] == pytest.approx(60 if conductor is THICK else 0)


@pytest.mark.slow
def test_with_one_condition_and_no_export_the_load_of_the_sunny_hour_is_the_limit():
    data = feeder(6, conditions=False, export_kw=0)
    figures = hosted(data, "sunny_load_level=0.4", "solar_budget=100")
    assert (figures["solar kW"], figures["spent"]) == pytest.approx((160, 0), abs=1)


@pytest.mark.slow
def test_solar_that_is_spread_is_what_pandapower_finds_by_bisection():
    pp = pytest.importorskip("pandapower")
    lengths = (2, 3, 1.5)
    net = pp.create_empty_network()
    pp.create_ext_grid(net, pp.create_bus(net, SOURCE_KV))
    for above, km in enumerate(lengths):
        bus = pp.create_bus(net, SOURCE_KV)
        z, amps = THIN
        pp.create_line_from_parameters(net, above, bus, km, z.real, z.imag, 0, amps / 1000)
        pp.create_load(net, bus, NOON_KW / 1000)
        pp.create_sgen(net, bus, 0)
    low, high = 0, 5
    for _ in range(14):
        net.sgen.p_mw = middle = (low + high) / 2
        pp.runpp(net, numba=False)
        is_low = net.res_bus.vm_pu.max() <= TOP_KV / SOURCE_KV
        fits = is_low and net.res_line.loading_percent.max() <= 100
        low, high = (middle, high) if fits else (low, middle)
    figures = hosted(feeder(*lengths), "spreads_solar=1")
    assert figures["solar kW"] == pytest.approx(3000 * low, rel=0.003)


def test_no_sunshine_is_an_error():
    dark = "data; param solar_level default 0;"
    assert "the sun shines in no condition" in failure(MODEL, feeder(1), HOSTING, dark).message


@pytest.mark.slow
def test_the_sunny_condition_that_is_added_keeps_the_source_voltage():
    data = feeder(6, conditions=False).replace(f"default {SOURCE_KV};", f":= 0 peak {SOURCE_KV};")
    assert hosted(data)["solar kW"] == pytest.approx(most_kw(THIN, 6), rel=0.003)


@pytest.mark.slow
def test_new_solar_shines_as_the_existing_solar_does_by_its_own_levels():
    existing = """set GENERATION := (1, PV); param generation_kw := 1 PV 1 200;
        param node_generation_level := 1 PV peak 0  1 PV noon 0.8;"""
    figures = hosted(feeder(6) + existing)
    assert figures["solar kW"] == pytest.approx(most_kw(THIN, 6) / 0.8 - 200, rel=0.003)


@pytest.mark.slow
def test_many_small_sites_take_what_one_large_site_would():
    """The sites lie together at the end of the line, and all of its load is one of them."""
    data = feeder(6, *[0.001] * 7).replace(" 1 400", " 1 0").replace(":= 1 1 0", ":= 1 1 400")
    sites = "data; set SOLAR_SITES := 1 2 3 4 5 6 7 8; param most_solar_kw default 200;"
    figures = plan(data, HOSTING, sites).figures
    assert figures["solar kW"] == pytest.approx(most_kw(THIN, 6), rel=0.003)


@pytest.mark.slow
def test_losses_host_nothing_where_the_export_limit_binds():
    planned = plan(feeder(6, 6, export_kw=500), HOSTING, overrides=("solar_budget=500",))
    assert planned.figures["solar kW"] == pytest.approx(500 + 2 * NOON_KW, abs=1)
    assert planned.figures["spent"] == pytest.approx(0)
    assert "The export limit binds" in planned.shown.text
