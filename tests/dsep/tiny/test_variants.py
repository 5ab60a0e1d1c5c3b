"""The shipped variants under several conditions, each against a network that means the same."""

import pytest

from tests.dsep.tiny.case import Case, Circuit, Condition, Generator
from tests.dsep.tiny.exhaustive import best_plan, present_value
from tests.dsep.tiny.features import BIG, STOUT, THIN, line
from tests.dsep.tiny.verdict import allowance, layout_of, solve
from tests.running import ROOT

CONDITIONS = {"peak": Condition(500), "night": Condition(3000, 0.05, load={"all": 0.4})}
GROWING = line(load=(800, 1400), conditions=CONDITIONS)
GAS = Generator("a", 600, 5000, 0.04)


def solve_with(variant, case, data=""):
    answer = solve(case, (ROOT / f"models/variants/{variant}.dsep").read_text() + data)
    assert answer.figures["confirmed"] == 1
    return answer


def assert_costs(answer, case, cost):
    assert 1000 * answer.figures["TC"] == pytest.approx(cost, abs=allowance(case))
    assert abs(cost - best_plan(case).cost) > 2 * allowance(case)


def bought_at_once():
    """GROWING with BIG in place from the start, and paid for then."""
    return 30000 + best_plan(GROWING._replace(circuits={"s-a": Circuit(BIG["big"])})).cost


@pytest.mark.slow
def test_a_budget_brings_a_work_forward():
    answer = solve_with("budget", GROWING, "data; param budget := 2 10;")
    assert_costs(answer, GROWING, bought_at_once())


@pytest.mark.slow
def test_the_static_method_does_too():
    assert_costs(solve_with("static", GROWING), GROWING, bought_at_once())


@pytest.mark.slow
def test_a_carbon_price_adds_to_the_price_of_each_condition():
    case = GROWING._replace(generator=GAS)
    dearer = case._replace(
        conditions={name: c._replace(price=c.price + 0.02) for name, c in CONDITIONS.items()},
        generator=GAS._replace(energy_price=0.04 + 0.06),
    )
    assert_costs(solve_with("carbon-price", case), case, best_plan(dearer).cost)


@pytest.mark.slow
def test_the_generators_share_holds_in_each_condition():
    case = line(STOUT, 2000, conditions=CONDITIONS, generator=GAS)
    net = line(STOUT, 2000 * 0.85, conditions=CONDITIONS)
    fuel = 0.04 * 0.15 * 2000 * (500 + 0.4 * 3000)
    cost = best_plan(net).cost + present_value(1, GAS.price, fuel)
    assert_costs(solve_with("generator-share", case), case, cost)


@pytest.mark.slow
def test_load_is_curtailed_only_in_the_condition_where_that_pays():
    case = line(load=1150, conditions=CONDITIONS)
    answer = solve_with("curtailment", case, "data; param curtailment_usd_per_kwh := 0.08;")
    less = case._replace(conditions=CONDITIONS | {"peak": Condition(500, load={"all": 0.9})})
    assert_costs(answer, case, best_plan(less).cost + present_value(1, 0, 0.08 * 115 * 500))


@pytest.mark.slow
def test_no_reconfiguration_keeps_one_layout():
    circuits = {
        "s-a": Circuit(THIN, BIG),
        "s-b": Circuit(THIN),
        "a-m": Circuit(STOUT),
        "b-m": Circuit(STOUT, is_open=True),
    }
    loads = {"a": (300, 800), "b": (800, 300), "m": (500, 500)}
    case = Case(circuits, loads, conditions=CONDITIONS, stages=2)
    unswitched = {name: circuit for name, circuit in circuits.items() if name != "b-m"}
    answer = solve_with("no-reconfiguration", case)
    assert_costs(answer, case, best_plan(case._replace(circuits=unswitched)).cost)
    assert len({layout_of(stage).closed for stage in answer.stages}) == 1
