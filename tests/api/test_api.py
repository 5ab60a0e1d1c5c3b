"""The Python interface, on the shipping problem that tests/cli/conftest.py works out."""

import json

import mip
import numpy as np
import pandas as pd
import pytest

import dslc
from tests.cli.conftest import SHIPPING, SHIPPING_DATA

SHIPPED = {("north", "a"): 30, ("north", "b"): 0, ("south", "a"): 0, ("south", "b"): 20}
PRICES = {("north", "a"): 1, ("north", "b"): 4, ("south", "a"): 3, ("south", "b"): 2}


@pytest.fixture
def model():
    return dslc.loads(SHIPPING).with_text(SHIPPING_DATA)


def test_files_give_what_the_command_gives(tmp_path):
    (tmp_path / "m.mod").write_text(SHIPPING + "solve; report 'half', cost / 2; printf 'done';")
    (tmp_path / "d.dat").write_text(SHIPPING_DATA)
    result = dslc.load(tmp_path / "m.mod", str(tmp_path / "d.dat")).solve(out=tmp_path / "out")
    assert (result.status, result.objective, result.gap, result.complete) == (
        "optimal",
        75,
        0,
        True,
    )
    assert (result.figures, result.output, result["ship"]) == ({"half": 37.5}, "done", SHIPPED)
    assert (result["TOWNS"], result["need.dual"], result["cost"]) == (
        ["a", "b"],
        {"a": 1, "b": 2},
        75,
    )
    assert json.loads((tmp_path / "out/result.json").read_text())["objective"] == 75
    assert (tmp_path / "out/report.html").exists()


@pytest.mark.parametrize("price", [PRICES, pd.Series(PRICES), pd.Series(PRICES).unstack()])
def test_data_from_dicts_and_frames(price):
    towns = pd.DataFrame({"demand": [30, 20]}, index=["a", "b"])
    model = dslc.loads(SHIPPING).with_table(towns, defines="TOWNS")
    supply = {"north": np.float32(40), "south": float("inf")}
    result = model.with_data(
        PLANTS=np.array(["north", "south"]), supply=supply, price=price
    ).solve()
    assert result.table("ship").values.tolist() == [[*key, n] for key, n in SHIPPED.items()]
    assert list(result.table("need.dual").columns) == ["t", "value"]


def test_values_arrive_unchanged():
    model = dslc.loads("set S; set T{S} dimen 2; param p{S} default 7; param w symbolic;")
    members = ["007", 7, "it's; #", "."]
    values = pd.Series([0.1 + 0.2, 1e-300, np.nan, -5], members)
    pairs = {each: pd.DataFrame([[1, "x"]]) if each == 7 else [] for each in members}
    result = model.with_data(S=members, T=pairs, p=values, w="1e3").solve()
    assert result["p"] == {"007": 0.1 + 0.2, 7: 1e-300, "it's; #": 7, ".": -5}
    assert (result["w"], result.table("T").values.tolist()) == ("1e3", [[7, 1, "x"]])


def test_a_change_leaves_the_first_model_alone(model):
    assert model.with_data(demand={"b": 25}).solve().objective == 85
    assert model.with_settings("demand[b]=10").with_data(demand={"b": 25}).solve().objective == 55
    assert model.with_text("s.t. cap: ship['north','a'] <= 20;").solve().objective == 95
    assert model.check() == {"rows": 4, "columns": 4, "nonzeros": 8}
    assert model.solve(solver="highs").objective == 75


def test_no_solution_is_explained_and_has_no_values(model):
    result = model.with_data(demand={"a": 100}).solve()
    assert (result.status, result.objective) == ("infeasible", None)
    assert "need[a]" in result.explanation
    with pytest.raises(dslc.NoSolutionError):
        result["ship"]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ({"demnd": {}}, "did you mean demand?"),
        ({"demand": [1, 2]}, "give a dict"),
        ({"demand": {"a": float("nan")}}, "neither a number"),
        ({"demand": {"a": None}}, "neither a number"),
        ({"demand": {"a": "3"}}, "number"),
        ({"demand": {"a": -1}}, "restriction"),
        ({"demand": {"z": 1}}, "outside-domain"),
        ({"price": {"north": 1, "a": 2, "b": 3}}, "subscript"),
        ({"demand": {"a": 2**53 + 1}}, "would be rounded"),
        ({"TOWNS": np.array(["2020-01-01"], "datetime64[ns]")}, "neither a number"),
        ({"TOWNS": "ab"}, "give a list"),
        ({"TOWNS": [("a", "b")]}, "component"),
        ({"ROADS": [1, 2]}, "component"),
    ],
)
def test_bad_data(model, data, words):
    with pytest.raises(dslc.ModelError) as raised:
        model.with_text("set ROADS dimen 2 default {};").with_data(**data).check()
    assert words in str(raised.value)


def test_bad_requests(model):
    with pytest.raises(dslc.ModelError, match="time_limit must be"):
        model.solve(time_limit=-1)
    with pytest.raises(dslc.ModelError, match="no suffix"):
        model.solve()["demand.dual"]
    with pytest.raises(dslc.ModelError, match="gives demand twice"):
        model.with_table(pd.DataFrame([[1, 2]], ["a"], ["demand", "demand"]))
    with pytest.warns(UserWarning, match="idle"):
        model.with_text("var idle;").solve()


def test_the_mip_model_has_names_sense_and_constant():
    text = """var x{{'a', 'b c'}} integer >= 0; maximize gain: 10 + 3 * x['a'] + 2 * x['b c'];
        s.t. band: 1 <= 2 * x['a'] + 2 * x['b c'] <= 7;"""
    taken = dslc.loads(text).to_mip()
    assert (taken.optimize(), taken.objective_value) == (mip.OptimizationStatus.OPTIMAL, 19)
    taken += taken.var_by_name("x[a]") <= 1
    taken.optimize()
    assert {each.name: each.x for each in taken.vars} == {"x[a]": 1, "x['b c']": 2}
    assert (taken.objective_value, taken.constr_by_name("band").idx) == (17, 0)


def test_the_mip_model_can_be_shown_and_copied():
    text = """var x integer; var y; maximize gain: 10 + 3 * x - y;
        s.t. band{i in 1..1}: 1 <= 2 * x <= 7; s.t. floor: -2 <= y <= 5;
        s.t. loose: x + y <= Infinity;"""
    taken = dslc.loads(text).to_mip()
    assert [" ".join(str(row).split()) for row in taken.constrs] == [
        "band[1]: +2.0 x >= 1.0",
        "floor: +1.0 y >= -2.0",
        "loose: +1.0 x +1.0 y -1.0 loose.value = 0.0",
        "band.upper[1]: +2.0 x <= 7.0",
        "floor.upper: +1.0 y <= 5.0",
    ]
    copied = taken.copy().copy()
    copied += copied.var_by_name("x") <= 2
    for each, optimum in (taken, 21), (copied, 18):
        assert (each.optimize(), each.objective_value) == (mip.OptimizationStatus.OPTIMAL, optimum)
        each.check_optimization_results()


def test_export(model, tmp_path):
    model.export(tmp_path / "ship.lp")
    assert "ship(north,a)" in (tmp_path / "ship.lp").read_text()


def test_an_exported_maximisation_warns_in_mps(tmp_path):
    model = dslc.loads("var x <= 3; maximize gain: x;")
    with pytest.warns(UserWarning, match="CBC 2.10 minimises"):
        model.export(tmp_path / "p.mps")
