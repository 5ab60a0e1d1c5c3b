"""Ties where the nodes peak in different conditions, and targets that ask less than they seem."""

import pytest

from tests.dsep.outages.test_variants import CAPS, N_1, QUIET, TWO_FEEDERS
from tests.dsep.planning import plan

# The system peaks by day. Together a and b take 157 A then, and 262 A in the evening.
STAGGERED = """data;
param stages := 1; param years_per_stage := 5; param interest_rate := 0.1;
param energy_usd_per_kwh := 0.1; param load_factor := 0.5; param load_power_factor := 1;
param min_kv := 10.45; param max_kv := 11;
set NODES := S a b works; param load_kva: 1 := a 2500 b 2500 works 3500;
param: CIRCUITS: length_km initial_conductor open_today :=
    S a 1 light 0  S b 1 light 0  a b 1 light 1  S works 1 light 0;
param: CONDUCTORS: r_ohm_per_km x_ohm_per_km max_amps conductor_usd_per_km :=
    light 0.3 0.3 200 20000  heavy 0.15 0.3 320 32000;
param: SUBSTATIONS: substation_kva := S old 12000; set EXISTING_SUBSTATIONS := (S, old);
param: CONDITIONS: condition_hours := day 4380 evening 4380;
param node_load_level: day evening := a 0.6 1  b 0.6 1  works 1 0.2;
param faults_per_km_year := 0.1; param repair_hours := 5; param switching_hours := 1;
param customers := a 1000 b 1000 works 0;
"""


@pytest.mark.parametrize(("settings", "hours"), [((), 5), (("peak_condition[1]=day",), 1)])
def test_a_tie_must_hold_at_its_own_peak_unless_a_condition_is_given(settings, hours):
    planned = plan(STAGGERED, QUIET, overrides=("as_it_stands=1", *settings))
    assert planned.figures["SAIDI"] == pytest.approx(0.1 * hours)
    assert ("Not all nodes peak" in planned.shown.text) == (not settings)


@pytest.mark.slow
def test_n_1_strengthens_both_feeders_for_the_evening():
    planned = plan(STAGGERED, N_1, QUIET, "data; set SECURE_NODES := a b;")
    assert planned.figures["confirmed"] == 1
    assert planned.figures["IC"] == pytest.approx(2 * 32)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("variant", "data", "words"),
    [
        (CAPS, "", "No cap is set"),
        (N_1, "set SECURE_NODES := ;", "N-1 asks for nothing"),
        (N_1, "set SECURE_NODES := a; param circuit_faults_per_year := S a 0;", "on them: S-a."),
    ],
)
def test_a_target_that_asks_less_than_it_seems_says_so(variant, data, words):
    planned = plan(TWO_FEEDERS, variant, QUIET, "data;" + data)
    assert words in " ".join(planned.shown.text.split())
