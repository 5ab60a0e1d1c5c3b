"""`dslc check` reports all independent errors at once, and no error that only follows from one."""

import json

import pytest

from tests.running import dslc

MODEL = """\
set T := 1..3
param demand{T} >= 0;
param price{T} := (1 + 2;
var make{T} >= 0;
s.t. meet{t in T}: make[t] >= demnd[t];
s.t. both{t in T}: make[t,t] <= 5;
s.t. when{t in T: make[t] > 0}: make[t] <= 9;
s.t. strict: make[1] < 2;
minimize cost: sum{t in T} price[t] * make[t];
for {t in T} {
    display make[t] +;
    display t;
}
display cots;
"""
WELL_FORMED = """\
set T; param a{T} >= 0; param b{T}; param c{T}; param d{T}; param e;
var x{T};
s.t. lag{t in T}: x[t] >= x[t-1];
s.t. first{t in T}: x[t] >= c[t];
s.t. second{t in T}: x[t] <= 2 * c[t];
s.t. third{t in T}: x[t] <= d[t];
s.t. ratio: x[1] / e <= 1;
"""
DATA = """\
set T := 1 2;
param a := 1 -5;
param b := 7 1;
param c := 1 1;
param d := 1 2 2;
param e := 0;
param ee := 1;
"""


def check(tmp_path, *files, flags=("--json",)):
    for name, text in zip(("m.mod", "d.dat"), files, strict=False):
        (tmp_path / name).write_text(text)
    return dslc("check", *("m.mod", "d.dat")[: len(files)], *flags, cwd=tmp_path)


def found(ran):
    return [
        (each["file"], each["line"], each["code"]) for each in json.loads(ran.stdout)["diagnostics"]
    ]


def test_errors_in_a_model_without_data(tmp_path):
    ran = check(tmp_path, MODEL)
    assert ran.code == 1
    assert [each[1:] for each in found(ran)] == [
        (1, "syntax"),
        (3, "syntax"),
        (5, "unknown-name"),
        (6, "subscripts"),
        (7, "misplaced-variable"),
        (8, "syntax"),
        (11, "syntax"),
        (14, "unknown-name"),
    ]


def test_errors_in_data_and_in_rows(tmp_path):
    assert found(check(tmp_path, WELL_FORMED, DATA)) == [
        ("m.mod", 3, "outside-domain"),
        ("m.mod", 4, "missing-data"),
        ("m.mod", 7, "arithmetic"),
        ("d.dat", 2, "restriction"),
        ("d.dat", 3, "outside-domain"),
        ("d.dat", 5, "data-layout"),
        ("d.dat", 7, "unknown-name"),
    ]


def test_the_text_form_marks_the_place_and_gives_a_way_out(tmp_path):
    text = check(tmp_path, WELL_FORMED, DATA, flags=()).stderr
    assert text.startswith(
        "m.mod:3:27: error[outside-domain]: x[0] does not exist: 0 is not in T\n"
        "  3 | s.t. lag{t in T}: x[t] >= x[t-1];\n"
        "    |                           ^^^^^^\n"
        "  where t = 1\n"
        "  x is declared at m.mod:2:5\n"
        "  hint: "
    )
    assert text.count("  hint: ") == 7 and text.endswith("7 errors\n")


def test_json_has_the_size_the_warnings_and_nothing_else(tmp_path):
    ran = check(tmp_path, "var x; var idle; s.t. c: x >= 1; printf 'noise';")
    answer = json.loads(ran.stdout)
    assert (ran.code, answer["size"]) == (0, {"rows": 1, "columns": 1, "nonzeros": 1})
    (warning,) = answer["diagnostics"]
    assert (warning["severity"], warning["column"], warning["end_column"]) == ("warning", 12, 16)


@pytest.mark.parametrize(
    ("model", "data", "place", "words"),
    [
        ("param a := 1\nparam b;", "", "m.mod:1:13", "a ';' is missing"),
        ("param a{i in 1..2} := (i + 1;", "", "m.mod:1:29", "a ')' is missing"),
        ("var x{i in 1..2 >= 0;", "", "m.mod:1:16", "a '}' is missing"),
        ("parm a;", "", "m.mod:1:1", "did you mean param?"),
        ("param price;", "param prise := 1;", "d.dat:1:7", "did you mean price?"),
        ("set S; set T;", "set S := a b\nset T := c;", "d.dat:1:13", "a ';' is missing"),
        ("set S;", "set S := 1..5;", "d.dat:1:10", "a range cannot stand in data"),
        ("param a{1..2};", "param a :=\n1 5\n1 6;", "d.dat:3:3", "a[1] is given twice"),
        ("param a;", "param a := NaN;", "d.dat:1:12", "takes numbers"),
        ("check Infinity - Infinity > 0;", "", "m.mod:1:7", "has no value"),
        ("param a{1..3, 1..2};", "param a: 1 2 :=\n1 5 5\n2 6\n3 7 7;", "d.dat:3:1", "is missing"),
    ],
)
def test_a_mistake_is_reported_once_where_it_belongs(tmp_path, model, data, place, words):
    text = check(tmp_path, *filter(None, (model, data)), flags=()).stderr
    assert text.startswith(f"{place}: error[") and text.count("error[") == 1
    assert words in text


def test_an_arc_with_a_taken_name_is_one_error(tmp_path):
    (tmp_path / "m.mod").write_text("minimize cost; node a: net_in = 0; arc cost to a, obj cost 1;")
    ran = dslc("check", tmp_path / "m.mod")
    assert ran.code == 1 and ran.stderr.count("error[") == 1 and "duplicate-name" in ran.stderr
