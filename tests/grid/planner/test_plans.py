"""What the planner proposes, against enumeration, the rules that it is given, and the model."""

import dataclasses

import pytest

from dslc.grid.planner.plans import read_plan
from dslc.grid.planner.proposer import RadialPlanner
from dslc.proposals import Rule
from tests.dsep.enumeration import Rules, best_plan
from tests.dsep.planning import NODES_24, TOY, plan
from tests.grid.planner.briefs import brief, lattice, searched
from tests.running import ROOT

VARIANTS = ROOT / "models/variants"
NO_DEVICES = ROOT / "cases/24node/ms.dat"


@pytest.mark.parametrize(
    ("files", "rules"),
    [
        ((), Rules()),
        ((VARIANTS / "budget.dsep", "data; param budget := 1 500;"), Rules(first_budget=500)),
        ((VARIANTS / "no-reconfiguration.dsep",), Rules(may_open=False)),
    ],
)
def test_it_finds_the_optimum_that_enumeration_does(files, rules):
    _, best = searched(brief(TOY, *files), 30_000)
    assert best.merit == pytest.approx(best_plan(rules)[0], rel=1e-5)


def test_it_obeys_a_rule_on_each_kind_of_variable():
    wanted = {
        ("built", (12, "large", 2)): 1,
        ("repowered_by", (1, "old", "big", 1)): 1,
        ("has_generator", (6, "gas", 2)): 1,
        ("feeds", (6, 10, 2)): 1,
        ("has_regulator", (1, 2, 2)): 1,
        ("has_bank", (4, 1)): 0,
        ("modules", (4, 2)): 2,
        ("modules_on", (4, 2)): 1,
        ("strung", (1, 5, "heavy", 2)): 1,
        ("newly_strung", (1, 5, "heavy", 1)): 0,
    }
    rules = tuple(Rule(((*member, 1.0),), value, value) for member, value in wanted.items())
    annealer, _ = searched(dataclasses.replace(brief(lattice(1)), rules=rules), 150_000)
    values = read_plan(annealer.w, annealer.names)
    assert {(name, at): values.get(name, {}).get(at, 0) for name, at in wanted} == wanted


@pytest.mark.slow
def test_the_model_takes_a_plan_and_prices_it_alike():
    annealer, best = searched(brief(lattice(2)), 20_000, margin=0.02)
    values = read_plan(annealer.w, annealer.names)
    fixed = "".join(
        f"s.t. as_proposed_{name}_{n}: {name}{list(index)} = {value};"
        for name in values
        for n, (index, value) in enumerate(values[name].items())
    )
    result = plan(lattice(2), fixed + "drop local_search;").result
    assert result.solution.objective == pytest.approx(best.merit, rel=1e-3)


def proposal(planner):
    return next(filter(None, (planner.advance(0.02) for _ in range(200))))


def test_after_a_refusal_it_keeps_further_from_the_limit():
    # Repowering is dear, and the load is within 1% of what the substation has without it.
    data = """data;
    param stages := 1; param years_per_stage := 5; param interest_rate := 0.1;
    param energy_usd_per_kwh := 0.1; param load_factor := 0.5; param load_power_factor := 1;
    param min_kv := 10; param max_kv := 11; set NODES := s a; param load_kva := a 1 990;
    param: CIRCUITS: length_km initial_conductor := s a 0.1 c;
    param: CONDUCTORS: r_ohm_per_km x_ohm_per_km max_amps conductor_usd_per_km := c 1 1 300 1e4;
    param: SUBSTATIONS: substation_kva repower_kva repower_usd := s old 1000 1000 1e6;
    set EXISTING_SUBSTATIONS := (s, old);"""
    planner = RadialPlanner(brief(data))
    assert not proposal(planner)["repowered"]
    planner.hear(None)
    assert proposal(planner)["repowered"] == {("s", "old", 1): 1}


def test_a_plan_that_breaks_limits_is_proposed_only_if_they_give_way():
    given = brief(NODES_24, NO_DEVICES, overrides=("load_scale=1.8",))  # 79 MVA, and room for 74
    assert searched(given, 20_000)[1] is None
    annealer, _ = searched(dataclasses.replace(given, gives_way=True), 50_000)
    values = read_plan(annealer.w, annealer.names)
    assert {site for site, _, stage in values["built"] if stage == 3} == {21, 22, 23, 24}
    assert (21, 1, 3) in values["repowered"]


def test_it_proposes_nothing_that_is_no_better_than_a_plan_it_was_given():
    given = brief(NODES_24, NO_DEVICES)
    annealer, best = searched(given, 200_000)
    assert best.merit == pytest.approx(83_976.3, abs=0.1)  # the paper's plan, by a load flow
    alone, helped = RadialPlanner(given), RadialPlanner(given)
    helped.adopt(read_plan(annealer.w, annealer.names))
    assert proposal(alone)
    assert not any(helped.advance(0.02) for _ in range(10))
