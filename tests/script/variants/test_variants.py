"""What a variant says in vain gets a warning, and what it adds to a parameter counts."""

import pytest

from tests.in_process import failure, output, run

MODEL = "param a default 1; var x >= a, <= 9; minimize low: x; solve; printf '%g', x;"


@pytest.mark.parametrize(
    ("files", "overrides", "printed", "words"),
    [
        (["let a := 2 * a;"], ["a=3"], "3", "wins over this let"),
        (["let a := 2;", "data; param a := 5;"], [], "2", "wins over the data for a"),
        (["maximize high: x;"], [], "1", "high is not optimised"),
        (["let a := 2 * a;", "data; param a := 4;"], [], "8", None),
        (["data; param a := 5;", "let a := 2;"], [], "2", None),
        (["maximize high: x; objective high;"], [], "9", None),
        (["maximize high: x; drop low;"], [], "9", None),
    ],
)
def test_overruled(files, overrides, printed, words):
    _, shown = run(MODEL, *files, overrides=overrides)
    assert shown.text == printed
    assert [words in each.message for each in shown.warnings] == ([True] if words else [])


@pytest.mark.parametrize("optimise", [True, False])
def test_a_computed_parameter_can_be_extended(optimise):
    model = """param k default 1; param p{1..3} >= 0, := 0; var x{1..3} <= 1;
        maximize o: sum{i in 1..3: p[i] <> 0} p[i] * x[i];
        solve; printf '%g ', o; let k := 10; solve; printf '%g', o;"""
    variants = "extend p{i in 2..3}: + k * i;", "extend p{i in 1..2}: + 100;"
    assert output(model, *variants, optimise=optimise) == "205 250"


@pytest.mark.parametrize(
    ("variant", "code"),
    [
        ("extend p: + x;", "misplaced-variable"),
        ("extend p: - 2;", "restriction"),
        ("extend p: + p;", "cycle"),
        ("extend a: + 1;", "type"),
    ],
)
def test_what_cannot_be_added_to_a_parameter(variant, code):
    model = "param a default 1; param p >= 0, := 1; var x >= p; minimize o: x;"
    assert failure(model, variant).code.label == code
