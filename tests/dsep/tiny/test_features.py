"""Each feature of the data on a tiny network where it alone decides the plan."""

import pytest

from tests.dsep.planning import MODEL, plan
from tests.dsep.tiny.case import Cable, Case, Circuit, Condition, as_data
from tests.dsep.tiny.exhaustive import best_plan
from tests.dsep.tiny.features import BIG, PAIRS, SET_POINTS, STOUT, THIN, line
from tests.dsep.tiny.physics import Network
from tests.dsep.tiny.verdict import allowance, audit, layout_of, solve
from tests.in_process import build


def decisions(layouts):
    return [(set(each.strung), each.closed, set(each.substations), *each[3:]) for each in layouts]


def assert_is_best(case, answer):
    best = best_plan(case)
    cost, broken = audit(case, answer.stages)
    assert decisions(map(layout_of, answer.stages)) == decisions(best.layouts)
    assert (broken, answer.figures["confirmed"]) == ([], 1)
    assert 1000 * answer.figures["TC"] == pytest.approx(cost, abs=1)
    return cost, best.cost


def test_the_judges_load_flow_agrees_with_the_quadratic_for_one_circuit():
    case = line(Cable(4 + 2j, 100), 1000 + 500j)
    half = (10.5**2 - 2 * (4 * 1 + 2 * 0.5)) / 2
    kv_sqr = half + (half**2 - 20 * 1.25) ** 0.5
    [layout] = best_plan(case._replace(loads={"a": (1,)})).layouts
    state = Network(case, layout, 1, Condition(1, price=1)).state({("kv", "s"): 10.5})
    assert state.room["floor", "a"] == pytest.approx(kv_sqr**0.5 / 10 - 1)
    assert state.room["rating", "s-a"] == pytest.approx(1 - 10 * (1.25 / kv_sqr / 3) ** 0.5)
    assert state.usd_per_hour == pytest.approx(1000 + 4000 * 1.25 / kv_sqr)


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=pytest.mark.slow if n % 5 else ()) for n, name in enumerate(PAIRS)],
)
def test_a_feature_decides_the_plan(name):
    case, without = PAIRS[name]
    assert decisions(best_plan(case).layouts) != decisions(best_plan(without).layouts)
    cost, least = assert_is_best(case, solve(case))
    assert cost <= least + allowance(case)


@pytest.mark.slow
@pytest.mark.parametrize("name", PAIRS)
def test_without_the_feature_the_other_plan_is_found(name):
    assert_is_best(PAIRS[name][1], solve(PAIRS[name][1]))


@pytest.mark.parametrize("name", SET_POINTS)
def test_each_condition_has_its_own_set_points(name):
    case, (devices, field) = SET_POINTS[name]
    answer = solve(case)
    assert_is_best(case, answer)
    [stage] = answer.stages
    assert stage["circuits"][0]["conductor"] == "old"
    first, second = stage["conditions"]
    assert first[devices][0][field] != second[devices][0][field]
    for one in (first, second):
        alike = [one | {"name": each["name"]} for each in (first, second)]
        assert audit(case, [stage | {"conditions": alike}])[1]


def test_a_transformers_works_are_substation_costs():
    for is_transformer, row in ((True, "IS"), (False, "IC")):
        figures = solve(line(load=1400, circuit={"is_transformer": is_transformer})).figures
        assert figures[row] == figures["IS"] + figures["IC"] == 30


def test_a_circuit_has_no_columns_for_the_works_of_others():
    circuits = {"s-a": Circuit(THIN, BIG), "a-b": Circuit(STOUT), "s-b": Circuit(STOUT)}
    problem = build(MODEL, as_data(Case(circuits, {"a": (1400,), "b": (100,)})))
    ends = {
        frozenset(index[:2])
        for origin in problem.column_origins
        for column, index in enumerate(origin.index_list(), origin.start)
        if "big" in index and problem.column_upper[column] > 0
    }
    assert ends == {frozenset("sa")}


def test_the_report_is_in_the_currency_of_the_data():
    shown = plan(as_data(line()), "data; param currency := EUR;").shown.text
    assert "EUR" in shown and "US$" not in shown
