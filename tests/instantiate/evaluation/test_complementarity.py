"""`complements` against enumeration of whole points, and of the bases of a square system."""

import itertools
import random

import numpy as np
import pytest

from tests.in_process import failure, output, run
from tests.running import dslc

POINTS = list(itertools.product(range(-2, 4), repeat=3))


def term(chance):
    a, b, c, k = (chance.randint(-2, 2) for _ in range(4))
    first = chance.choice(["x[0]", "abs(x[0])"])
    return f"({a} * {first} + {b} * x[1] + {c} * x[2] + {k})"


def pair(chance):
    """The constraint as model text, and the book's definition of it as Python."""
    a, b = term(chance), term(chance)
    if chance.random() < 0.5:
        first, second = chance.choices(["<=", ">="], k=2)
        sides = [f"{a} {first} 1", f"-1 {second} {b}"]
        holds = f"{sides[0]} and {sides[1]} and ({a} == 1 or {b} == -1)"
    else:
        low, high = chance.choice([(-1, 2), (0, 1), (1, 1), ("-Infinity", 1), (0, "Infinity")])
        written = [f"{low} <= {a} <= {high}", f"{high} >= {a} >= {low}"]
        sides = [f"{a} = {low}" if low == high else chance.choice(written), b]
        holds = f"{written[0]} and ({a} == {low} or {b} <= 0) and ({a} == {high} or {b} >= 0)"
    chance.shuffle(sides)
    return " complements ".join(sides), holds


def test_optima_over_whole_points():
    chance, script, expected = random.Random(0), [], []
    for _ in range(40):
        (c, holds), (d, also), goal = pair(chance), pair(chance), term(chance)
        script.append(f"""
            reset; var x{{0..2}} integer >= -2 <= 3; minimize o: {goal}; c: {c}; d: {d}; solve;
            if solve_result = 'solved' then print round(o, 4) + 0, round(c + d, 4) + 0;
            else print solve_result;""")
        judged = eval(f"lambda x: ({holds} and {also}, {goal})", {"Infinity": np.inf})
        values = [value for is_allowed, value in map(judged, POINTS) if is_allowed]
        expected.append(f"{min(values)} 0" if values else "infeasible")
    assert output("".join(script)).splitlines() == expected
    assert 0 < expected.count("infeasible") < 20


def only_solution(matrix, shift):
    """Of x >= 0, matrix x + shift >= 0, with one of each pair 0."""
    for free in map(np.flatnonzero, itertools.product((0, 1), repeat=len(shift))):
        x = np.zeros(len(shift))
        x[free] = np.linalg.solve(matrix[np.ix_(free, free)], -shift[free])
        if (x >= 0).all() and (matrix @ x + shift >= -1e-7).all():
            return x
    raise AssertionError("a positive definite matrix has a solution")


@pytest.mark.parametrize("scale", [1, 1e3, 1e5])
def test_a_system_without_bounds(scale):
    chance = np.random.default_rng(int(scale))
    root, shift = chance.integers(-3, 4, (5, 5)), scale * chance.integers(-9, 6, 5)
    matrix = root @ root.T + np.eye(5)
    rows = (
        f"c{i}: x[{i}] >= 0 complements"
        f" {' + '.join(f'{k} * x[{j}]' for j, k in enumerate(matrix[i]))} + {shift[i]} >= 0;"
        for i in range(5)
    )
    shown = output(f"var x{{0..4}}; {' '.join(rows)} solve; print {{i in 0..4}} x[i];")
    assert list(map(float, shown.split())) == pytest.approx(only_solution(matrix, shift), abs=1e-6)


BEYOND_REACH = "var x; var y; c: x >= 0 complements y >= 0; d: x - y = 5e7;"


def test_a_trial_size_proves_no_infeasibility():
    solution = run(BEYOND_REACH)[0].solution
    assert solution.status == "no_solution"
    assert "give the variables in `complements` bounds" in solution.failure
    assert output(BEYOND_REACH + "e: x + y <= 1e8; solve; print x, y;") == "50000000 0\n"


def test_an_export_says_that_it_rests_on_a_trial_size(tmp_path):
    (tmp_path / "pair.mod").write_text(BEYOND_REACH)
    assert "may be cut off" in dslc("export", tmp_path / "pair.mod", "-o", tmp_path / "a.lp").stderr


@pytest.mark.parametrize("goal", ["minimize z: y;", "soft d: 1;"])
def test_an_optimum_needs_bounds(goal):
    assert "x has no upper bound" in failure(BEYOND_REACH + goal).message


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize("bound", ["1e7", "1e9", "1e12"])
@pytest.mark.parametrize("pair", ["x >= 0 complements 30 * y >= 0.1", "x <= 0 or 30 * y <= 0.1"])
def test_a_huge_bound_rounds_nothing_off(solver, bound, pair):
    model = f"option solver {solver}; var x >= 1, <= {bound}; var y >= 0, <= {bound}; c: {pair};"
    shown = output(f"""{model} param least default 0.1; d: 30 * y >= least; solve;
        print solve_result, round(30 * y, 6); let least := 0.1001; solve; print solve_result;""")
    assert shown == "solved 0.1\ninfeasible\n"


def test_a_huge_big_m_is_warned_of():
    model = "var x >= 0, <= 1e15; var y binary; c: y = 1 ==> x <= 1; solve;"
    assert any("c is rewritten with" in each.message for each in run(model)[1].warnings)


def test_a_limit_of_1e20_is_none():
    assert output("var x; c: 0 <= x <= 1e20 complements x - 3; solve; print x;") == "3\n"


def test_a_column_lists_both_sides():
    text = "var x; var y; c: 3 * y + 2 * x complements 0 <= x <= 1; expand x; exit;"
    assert output(text).split() == ["Coefficients", "of", "x:", "c.L", "2", "c.R", "1"]


def test_suffixes_of_the_sides():
    text = """var x; var y; c: 7 - y complements 1 <= x + 1 <= 6; d: x >= 1 complements y <= 9;
        let x := 2; let y := 4;
        print c.Lbody, c.Lslack, c.Rlb, c.Rbody, c.Rub, c.Rlslack, c.Ruslack, c;
        print d.Lslack, d.Rslack, d.slack, d.Rlb; let x := 6; print c.slack; exit;"""
    assert output(text) == "3 Infinity 0 2 5 2 3 -3\n1 5 1 -Infinity\n-3\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("c: x >= 0 complements y;", "need two of <= and >="),
        ("c: 0 <= x <= 1 complements y >= 0;", "need two of <= and >="),
        ("c: x > 0 complements y >= 0;", "need two of <= and >="),
        ("c: x >= 0 complements y >= 0; print c.dual;", "not supported"),
        ("c: x >= 0 complements y >= 0; print _con[1].dual;", "not supported"),
        ("c: x >= 0 complements y >= 0; extend c: + x;", "no one side"),
        ("c: x >= 0; extend c: + y; redeclare s.t. c: x >= 0 complements y >= 0;", "no one side"),
        ("c: x >= 0; extend c: + y; redeclare s.t. c: x >= 0 or y >= 0;", "no one side"),
        ("c: x >= 0 complements y >= 0; soft c: 1;", "no one amount"),
    ],
)
def test_what_is_refused(text, message):
    assert message in failure("var x; var y;" + text).message
