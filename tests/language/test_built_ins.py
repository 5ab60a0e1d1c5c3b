"""`_time_left`, `_CONS`, `_VARIANT_NAMES` and `option patience`."""

import pytest

import dslc
from dslc.script.environment.clock import Clock
from dslc.solve.interface.outcome import Settings
from dslc.solve.numerics.standard_form import standardise
from dslc.solve.parent.record import Record
from dslc.solve.parent.runner import Runner
from tests.in_process import build, failure, output

MODEL = """
set S default {1}; param p default 1; param q default 2;
var x >= 0; var y >= 0;
subject to low: x + y >= p; minimize cost: x + q * y;
param lean := if card(_VARIANT_NAMES inter {'x', 'y'}) = 0 then 1;
print lean, {name in _VARIANT_NAMES} name;
"""


@pytest.mark.parametrize(
    ("variant", "expected"),
    [
        ("param p := 3; set S := 4;", "1"),
        ("table t IN 'CSV' 't.csv': S <- [s];", "1"),
        ("var z >= 0; subject to own: z >= 1;", "1"),
        ("subject to cap: x <= p;", "0 p x"),
        ("extend cost: 1;", "1 cost"),
        ("redeclare var y >= 1;", "0 y"),
        ("drop low;", "1 low"),
        ("fix x := 1;", "0 x"),
        ("for {s in S} if s > 0 then let q := 1;", "1 S q"),
        ("display y;", "0 y"),
        ("render 'outer.j2';", "0 q y"),
        ("render 'outer' & '.j2';", "0 S p q x y low cost lean"),
    ],
)
def test_what_a_variant_mentions(variant, expected, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.csv").write_text("s\n7\n")
    (tmp_path / "outer.j2").write_text("x is text here {{ q }} {% include 'inner.j2' %}")
    (tmp_path / "inner.j2").write_text("{{ y }}")
    assert output(MODEL, variant).splitlines()[0] == expected


@pytest.mark.parametrize(
    "text",
    ["include m.mod; fix x := 1;", "include m.mod; fix x := 1; solve;", "model m.mod; print x;"],
)
def test_the_text_after_a_whole_model_is_a_variant(text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.mod").write_text(MODEL + "solve;")
    assert output(text).splitlines()[0] == "0 x"


def test_variants_from_python_count_and_their_data_does_not():
    assert dslc.loads(MODEL).with_data(p=2).with_text("drop low;").solve().output == "1 low\n"


def test_the_constraints_grow_as_they_are_declared():
    model = """var x >= 0; subject to a: x >= 1; param n := card(_CONS);
    solve; print n; subject to b: x <= 2; print n, {c in _CONS} c, ('a' in _CONS);"""
    assert output(model) == "1\n2 a b 1\n"


def test_time_left():
    assert output("print _time_left;") == "Infinity\n"
    clock = Clock(Clock()._started - 4000)
    assert output("option time_limit 10000; print round(_time_left, -3);", clock=clock) == "6000\n"


def test_the_gap_in_the_objectives_units():
    model = """var x integer >= 0; maximize most: 10 * x; subject to c: x <= 3;
    print _gap_abs; solve; print _gap_abs; fix x := 4; solve; print _gap_abs;"""
    assert output(model) == "Infinity\n0\nInfinity\n"


def test_a_model_may_declare_these_names():
    model = "param _time_left := 1; param _CONS := 2; param _VARIANT_NAMES := 3;"
    assert output(model + "print _time_left, _CONS, _VARIANT_NAMES;") == "1 2 3\n"


def test_patience_ends_only_a_solve_without_a_solution():
    problem = build("var x >= 0; minimize cost: x;")
    record = Record(standardise(problem), Settings(time_limit=1000))
    record._started -= 700
    assert Runner(None, record, 0.6).is_over
    assert not Runner(None, record, 0.8).is_over
    assert record.offer(problem.column_lower)
    assert not Runner(None, record, 0.6).is_over


def test_a_solve_gives_up_when_its_patience_ends():
    model = "option time_limit 100, patience 1e-12; var x >= 0; minimize c: x; solve;"
    assert output(model + "print solve_message;") == "no_solution\n"
    assert "fraction" in failure("option patience 0;").message
