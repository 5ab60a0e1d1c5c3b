"""AMPL's commands and declarations. Each expected value is worked out beside it."""

import pytest

from tests.in_process import failure, output, run

BASE = "param low default 1; var x >= low; minimize cost: 2 * x; s.t. cap: x <= 9;"
SCRIPT = BASE + "solve; print cost;"

CASES = {
    "labelled loops": (
        "for outer {i in 1..3} { for {j in 1..3} { if j = 2 then continue outer;"
        " if i = 3 then break outer; print i, j; } }",
        "1 1\n2 1\n",
    ),
    "repeat until": ("param n default 0; repeat { let n := n + 2; } until n > 4; print n;", "6\n"),
    "print with and without a colon": (
        "print {i in 1..2}: i; print {i in 1..2} i, 0;",
        "1\n2\n1 2 0\n",
    ),
    "a list in printf": ("printf '%d-%d-%s\\n', {i in 1..2} 2 * i, 'end';", "2-4-end\n"),
    "let with a colon": ("param p{1..2}; let {i in 1..2}: p[i] := i; print p[2];", "2\n"),
    "a chain of comparisons": ("print (1 < 2 < 3), (1 < 3 < 2);", "1 0\n"),
    "no semicolon before a brace": ("for {i in 1..3} { print i; if i = 2 then {break} }", "1\n2\n"),
    "a parameter within a set": ("param p symbolic within {'a'} default 'a'; print p;", "a\n"),
    "a quiet solve": (BASE + "solve >/dev/null; print cost;", "2\n"),
    "a note for another solver": (
        "var x >= 1, suffix stage 2; minimize o: x; solve; print o;",
        "1\n",
    ),
    "card with braces": ("print card{i in 1..4: i > 1};", "3\n"),
    "the reduced cost of each bound": (
        "var x >= 0, <= 1; var y >= 0, <= 1; maximize o: 2 * x - 3 * y; options seed 1; solve;"
        " print x.lrc, x.urc, y.lrc, y.urc;",
        "0 2 -3 0\n",
    ),
    "another problem's option": (
        "var x integer >= 0.5; minimize o: x; problem a: x, o; option relax_integrality 1;"
        " problem b: x, o; option a.relax_integrality 0; solve b; print x; solve a; print x;",
        "0.5\n1\n",
    ),
    "exit": ("print 1; exit; print 2;", "1\n"),
    "iterated union and inter": (
        "print {k in union{i in 1..2} i..i+1} k; print {k in inter{i in 1..2} i..i+2} k;",
        "1 2 3\n2 3\n",
    ),
    "circular sets": ("set D circular := {'a','b'}; print {d in D} next(d);", "b a\n"),
    "a condition for a domain": (
        "var x >= 0; minimize o: x; a{if 1 > 2}: x >= 5; b{if 2 > 1}: x >= 3; solve; print o;",
        "3\n",
    ),
    "a second objective": (BASE + "maximize most: x; objective most; solve; print x;", "9\n"),
    "reset": (SCRIPT + "reset; var x >= 4; minimize cost: x; solve; print cost;", "2\n4\n"),
    "reset data": (
        "set S; param p default 0; data; set S := a; param p := 1; print card(S), p;"
        " reset data; data; set S := b c; print card(S), p;",
        "1 1\n2 0\n",
    ),
    "update data": (
        "set S; param p{1..2}; data; set S := a; param p := 1 5 2 6; update data;"
        " data; set S := b c; param p := 1 7; print card(S), p[1], p[2];",
        "2 7 6\n",
    ),
    "generic names": (
        SCRIPT + "print _nvars, _ncons, _varname[1], _var[1], _con[1].slack;",
        "2\n1 1 x 1 8\n",
    ),
    "a problem keeps its duals and its options": (
        "var x integer >= 0; var y >= 0; minimize a: x; minimize b: y; p: 2 * x >= 3; q: y >= x;"
        " problem second: y, b, q; problem first: x, a, p; option relax_integrality 1;"
        " solve first; print x; option relax_integrality 0; solve; solve second;"
        " print x, y, q.dual, first.result;",
        "1.5\n2 2 1 solved\n",
    ),
    "declarations join the current problem": (
        "problem one; var x >= 1; minimize a: x; problem two; var y >= 0; minimize b: y;"
        " c: y >= 3 * x; solve one; solve two; print b;",
        "3\n",
    ),
    "an indexed problem": (
        "var x{1..2}; minimize o{i in 1..2}: x[i]; c{i in 1..2}: x[i] >= 5 * i;"
        " problem part{i in 1..2}: x[i], o[i], c[i]; solve part[2]; print x[1], x[2];",
        "0 10\n",
    ),
    "the ray of an unbounded problem": (
        "suffix unbdd OUT; var x; var y; c: x = 2 * y; maximize o: y;"
        " solve; print x.unbdd, y.unbdd;",
        "1 0.5\n",
    ),
    # 4 go directly at 1 each, and the other 2 through b at 1 + 2.
    "nodes and arcs": (
        "set N := {'a','b','c'}; set A := {('a','b'), ('b','c'), ('a','c')};"
        " minimize cost;"
        " node at{n in N}: (if n = 'a' then 6) = net_out + (if n = 'c' then 6);"
        " arc flow{(i,j) in A} >= 0, <= 4, from at[i], to at[j],"
        " obj cost (if i = 'b' then 2 else 1);"
        " solve; print cost;",
        "10\n",
    ),
    "columns": (
        "maximize gain: to_come; s.t. room{k in 1..2}: 6 >= to_come;"
        " var x >= 0, obj gain 5, coeff {k in 1..2} room[k] k; solve; print gain;",
        "15\n",
    ),
    "new keywords are still names": (
        "param obj{i in 1..2} := i; param to := 1; var x >= sum{i in 1..2} obj[i] * to;"
        " print: x <= 5; node: x >= 0; minimize objective: x; solve; printf '%g', objective;",
        "3",
    ),
}
# Demand 4 at 3 a unit, or capacity for 10 bought at 5: the master learns this from the cuts.
BENDERS = """
param cuts default 0; param slope{1..cuts}; param level{1..cuts};
var buy binary; var later >= 0; var short >= 0;
minimize master_cost: 5 * buy + later;
s.t. cut{k in 1..cuts}: later >= level[k] - slope[k] * buy;
param bought default 0;
minimize sub_cost: 3 * short;
s.t. demand: short >= 4 - 10 * bought;
problem master: buy, later, master_cost, cut;
problem sub: short, sub_cost, demand;
repeat {
    solve sub;
    if cuts > 0 and sub_cost <= later + 1e-9 then break;
    let cuts := cuts + 1;
    let level[cuts] := 4 * demand.dual; let slope[cuts] := 10 * demand.dual;
    solve master; let bought := buy;
}
print master_cost, cuts;
"""


@pytest.mark.parametrize("name", CASES)
def test_script(name):
    assert output(CASES[name][0]) == CASES[name][1]


@pytest.mark.parametrize(
    "text",
    [
        "read n;",
        "function f;",
    ],
)
def test_what_is_left_out_is_said_to_be(text):
    assert "not supported" in failure(text).message


def test_benders():
    assert output(BENDERS) == "5 1\n"


def test_an_unknown_option_warns_once_and_the_run_goes_on():
    options = (
        "option solver cplex, cplex_options 'a=1' 'b'; option cplex_options ($cplex_options & 'c');"
    )
    _, shown = run(options + SCRIPT)
    assert (len(shown.warnings), shown.text) == (2, "2\n")


def test_commands_inside_a_data_file():
    data = "param a := 1; let b := 2 * a; option omit_zero_rows 1; param c := 3;"
    assert output("param a; param b; param c; print a, b, c;", data) == "1 2 3\n"


def test_a_file_stays_open_until_close(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    output("param p := 2; print 0 > a.txt; close; print 1 > a.txt; display p > a.txt;")
    assert (tmp_path / "a.txt").read_text() == "1\np = 2\n"


@pytest.mark.parametrize(
    ("variant", "cost"),
    [
        ("let low := 3;", 6),
        ("fix x := 4;", 8),
        ("redeclare param low := 5;", 10),
        ("redeclare minimize cost: -x;", -9),
        ("redeclare minimize cost: -x; redeclare var x <= 20; drop cap;", -20),
        ("var y >= 1; extend cost: + 3 * y + 1;", 6),
        ("var y = 8; redeclare minimize cost: -x; extend cap: + y;", -1),
    ],
)
def test_a_variant_acts_before_the_models_own_solve(variant, cost, tmp_path):
    (tmp_path / "base.mod").write_text(SCRIPT)
    (tmp_path / "variant.mod").write_text(f"include base.mod; {variant}")
    base, including = tmp_path / "base.mod", tmp_path / "variant.mod"
    assert output(base, variant) == output(including) == output(base, including) == f"{cost}\n"


def test_model_runs_a_file_in_sequence(tmp_path):
    (tmp_path / "base.mod").write_text(SCRIPT)
    (tmp_path / "twice.run").write_text("model base.mod; let low := 3; solve; print cost;")
    assert output(tmp_path / "twice.run") == "2\n6\n"


def test_extend_reaches_some_members_and_follows_a_let():
    model = """
        param gift default 0; var x{1..3}; var net{i in 1..3} = x[i];
        minimize o: sum{i in 1..3} x[i]; s.t. c{i in 1..3}: net[i] >= 10;
        extend net{i in 2..3}: + gift * i;
        solve; print o; let gift := 1; solve; print o, net[3];
    """
    assert output(model) == "30\n25 10\n"


@pytest.mark.parametrize(
    ("variant", "code"),
    [
        ("extend cots: + x;", "unknown-name"),
        ("extend low: + 1;", "type"),
        ("extend cap{i in 1..2}: + x;", "subscripts"),
        ("redeclare param low{1..2};", "declaration"),
        ("param p := low; redeclare param low := p;", "cycle"),
        ("var a = x; var b = a; extend a: + b;", "cycle"),
    ],
)
def test_an_error_points_into_the_variant(variant, code):
    error = failure(SCRIPT, variant)
    assert (error.code.label, error.span.source.name) == (code, "file1.txt")
