"""The forms of AMPL's appendix A that MathProg lacks, or reads otherwise."""

import pytest

from dslc.errors import Code
from tests.in_process import failure, output, run


@pytest.mark.parametrize(
    ("expression", "in_ampl", "in_mathprog"),
    [
        ("(0 - 1) mod 24", "-1", "23"),
        ("7 mod -2", "1", "-1"),
        ("-7 div 2", "-3", "-3"),
        ("trunc(0.29, 2)", "0.29", "0.28"),
        ("trunc(-1299, -2)", "-1200", "-1200"),
        ("round(2.5)", "3", "3"),
        ("round(-3.5)", "-3", "-3"),
        ("7 mod 0", "7", "7"),
        ("round(0.285, 2)", "0.28", "0.28"),
        ("round(1.115, 2)", "1.12", "1.12"),
        ("(0.1 + 0.2) & ''", "0.30000000000000004", "0.3"),
    ],
)
def test_arithmetic_follows_the_dialect(expression, in_ampl, in_mathprog):
    statement = f'printf "%s", {expression};'
    assert output(f"option solver cbc; {statement}") == in_ampl
    assert output(statement) == in_mathprog


@pytest.mark.parametrize(("first", "warnings"), [(0, 1), (1, 0)])
def test_a_remainder_that_the_dialect_changes_gives_a_warning(first, warnings):
    _, console = run(f"print {{t in {first}..23}} (t - 1) mod 24;")
    assert len(console.warnings) == warnings


@pytest.mark.parametrize(
    ("expressions", "expected"),
    [
        ("0^0, precision(1234.5678, 6), precision(0.00123456, 2)", "1 1234.57 0.0012"),
        ("num(' 1.5d1 '), num0('12 kV'), num0('kV'), ichar('é'), char(65)", "15 12 0 233 A"),
        ("match('bus12', '[0-9]+$'), match('a{2}', 'a{2}'), match('a1', '\\d')", "4 1 0"),
        ("sub('a-b-c', '-', '[&]'), gsub('a-b-c', '(.)-', '\\1\\1')", "a[-]b-c aabbc"),
        ("round(sinh(asinh(2)) + cosh(acosh(3)) + 10 * tanh(atanh(0.4)), 9)", "9"),
        ("max({i in 1..3} i * i, 4), min(5, {i in 2..3} i), product{i in 1..4} i", "9 2 24"),
        ("count{i in 1..9} (i mod 2 = 1), numberof 'a' in ('a', 'b', 'a')", "5 2"),
        ("card(1..9 inter interval(2, 5]), card(1..9 diff integer[2, 8))", "3 3"),
        ("card(union{i in 1..3} {i, 2 * i} inter {i, 6})", "4"),
        ("length(ctime()), Uniform(2, 2), Poisson(0)", "24 2 0"),
    ],
)
def test_built_in_functions(expressions, expected):
    assert output(f"print {expressions};").strip() == expected


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("2 in interval[1, 2]", True),
        ("2 in interval[1, 2)", False),
        ("1 in interval(1, 2)", False),
        ("1.5 in integer[1, 2]", False),
        ("{1, 7} within interval[0, 1] union {7}", True),
        ("'a' in Reals", False),
        ("3 in Integers and 'a' in ASCII", True),
        ("1 > 2 ==> 1 / 0 > 1", True),
        ("1 > 2 <== 2 > 1", False),
        ("1 > 2 <==> 2 > 3", True),
        ("alldiff{i in -1..1} i * i", False),
        ("atleast 2 {i in 1..3} i > 1 and atmost 0 (1 > 2)", True),
    ],
)
def test_conditions_on_data(condition, holds):
    assert output(f"print if {condition} then 1 else 0;") == f"{int(holds)}\n"


@pytest.mark.parametrize(
    ("draw", "mean"),
    [
        ("Beta(1, 3)", 0.25),
        ("Exponential()", 1),
        ("Gamma(2.5)", 2.5),
        ("Poisson(4)", 4),
        ("(if abs(Cauchy()) < 1 then 1)", 0.5),
    ],
)
def test_random_functions_have_their_means(draw, mean):
    printed = output(f"print sum{{1..40000}} {draw} / 40000;")
    assert float(printed) == pytest.approx(mean, rel=0.03)


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        ("ordered by ALL", "b 9 B 10"),
        ("circular by reversed ALL", "10 B 9 b"),
        ("ordered by ASCII", "10 9 B b"),
        ("ordered by EBCDIC", "b B 10 9"),
        ("ordered by Display", "9 10 B b"),
    ],
)
def test_ordered_by(order, expected):
    model = f"set ALL ordered := {{'b', 9, 'x', 'B', 10}}; set S {order} := {{9, 'B', 10, 'b'}};"
    assert output(model + "print {m in S} m;").strip() == expected


def test_each_member_of_an_indexed_set_is_ordered_and_follows_let():
    model = """
        set S{i in 1..2} ordered by reversed [0, 9) default {i, 5, 3 * i};
        print {i in 1..2, m in S[i]} m; let S[1] := {7, 8}; print first(S[1]);
    """
    assert output(model) == "5 3 1 6 5 2\n8\n"


def test_what_describes_a_declaration():
    model = "set A 'arcs' {1..2} dimen 3; print alias(A), arity(A), indexarity(A);"
    assert output(model) == "arcs 3 1\n"


@pytest.mark.parametrize(
    "word",
    "count alldiff product atleast atmost exactly numberof cover reversed interval Reals".split(),  # noqa: SIM905
)
def test_a_new_word_can_still_be_a_name(word):
    model = f"""
        param {word} := 2; param n default 0; param m := {word} integer;
        maximize o; var x >= 0 <= {word} obj o {word};
        repeat while n < {word} {{ let n := n + 1; }}
        solve; print n, o, {word} - 1;
        reset; param {word}{{i in 1..2, j in 1..2}} := i + j; print {word}[1, 2];
        reset; var x >= 0; {word}{{i in 1..2}}: x, <= i;
    """
    assert output(model) == "2 4 1\n3\n"


def test_cover_and_names_that_begin_with_a_digit():
    model = """
        minimize 1st_cost; 2need{i in 1..3}: to_come >= i;
        var x >= 0, obj 1st_cost 1, cover {i in 1..3by 2} 2need[i], coeff 2need[2] 0.5,;
        solve; print x;
    """
    assert output(model) == "4\n"


@pytest.mark.parametrize(
    ("model", "code"),
    [
        ("print num('12 kV');", Code.ARITHMETIC),
        ("print match('a', '(');", Code.ARITHMETIC),
        ("print char(-1);", Code.ARITHMETIC),
        ("print ctime(1e300);", Code.ARITHMETIC),
        ("print Gamma(0);", Code.ARITHMETIC),
        ("param p in (0, 1] := 0; print p;", Code.RESTRICTION),
        ("param p in (0, 1) := 1; print p;", Code.RESTRICTION),
        ("set S ordered by 1..2 := {3}; print card(S);", Code.RESTRICTION),
        ("print card(integer[1, 3]);", Code.UNSUPPORTED),
        ("print sprintf('%d', {i in 1..1} i);", Code.UNSUPPORTED),
        ("var x; var s{i in 1..3} = x + if i > 1 then s[i - 1];", Code.UNSUPPORTED),
        ("var x; s.t. c := 1: x >= 0;", Code.UNSUPPORTED),
    ],
)
def test_refusals(model, code):
    assert failure(model).code is code
