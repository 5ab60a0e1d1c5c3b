"""Why a run is infeasible or unbounded."""

import itertools
import random

import highspy
import numpy as np
import pytest

from dslc.solve.api import Workers
from dslc.solve.conflicts import find_conflict
from dslc.solve.interface.outcome import Settings
from tests.in_process import build
from tests.running import dslc

# Weeks 1 and 2 need 10 + 25, but can make only 2 * 15. Later weeks have room to spare.
STOCK = """\
param demand{t in 1..4} := if t = 2 then 25 else 10;
var make{1..4} >= 0, <= 15;
var stock{0..4} >= 0;
# What is made or stored meets demand.
s.t. balance{t in 1..4}: stock[t-1] + make[t] = demand[t] + stock[t];
s.t. start: stock[0] = 0;
s.t. room{t in 1..4}: stock[t] <= 50;
"""


def explained(tmp_path, model):
    (tmp_path / "m.mod").write_text(model)
    ran = dslc("run", "m.mod", cwd=tmp_path, out=tmp_path / "out")
    assert ran.code == 3
    parts = ran.result["explanation"]["parts"]
    return ran, {(part["name"], *part["index"], part["detail"]) for part in parts}


@pytest.fixture(scope="module")
def workers():
    with Workers() as held:
        yield held


def test_a_conflict_is_named_with_its_source_lines(tmp_path):
    ran, parts = explained(tmp_path, STOCK)
    rows = {("balance", 1, ""), ("balance", 2, ""), ("start", "")}
    assert parts == rows | {("make", 1, "<= 15"), ("make", 2, "<= 15"), ("stock", 2, ">= 0")}
    assert "m.mod:5:6: s.t. balance{t in 1..4}" in ran.stdout
    assert "What is made or stored meets demand." in ran.stdout
    assert "balance[1], balance[2]" in (tmp_path / "out/report.html").read_text()


def test_an_integer_conflict_leaves_out_what_has_no_part_in_it(tmp_path):
    model = """
        var x{1..3} binary; var y >= 0;
        s.t. spare{i in 1..3}: x[i] + y <= 8;
        s.t. differ{i in 1..3}: x[i] + x[i mod 3 + 1] = 1;
    """
    ran, parts = explained(tmp_path, model)
    assert {part[:2] for part in parts if part[0] != "x"} == {("differ", i) for i in (1, 2, 3)}
    assert "whole values" in ran.stdout


@pytest.mark.parametrize(
    ("model", "part"),
    [
        ("var x >= 2, <= 1; minimize o: x;", ("x", ">= 2 and <= 1")),
        ("var x; s.t. a: x >= 0; s.t. empty: 0 * x >= 5;", ("empty", "")),
        ("var x; s.t. crossed: 3 <= x <= 2;", ("crossed", "")),
        ("var x integer >= 0.2, <= 0.8; s.t. a: x <= 4;", ("x", ">= 0.2 and <= 0.8")),
    ],
)
def test_a_conflict_of_one_part(tmp_path, model, part):
    assert explained(tmp_path, model)[1] == {part}


def test_the_variables_that_run_away_are_named(tmp_path):
    model = "var x{1..3} >= 0; s.t. a: x[1] <= 2 * x[2]; b: x[3] <= 4; maximize p: x[1] + x[3];"
    _, parts = explained(tmp_path, model)
    assert parts == {("x", 1, "rises"), ("x", 2, "rises at 0.5 times the rate")}


def test_a_search_without_time_says_so_and_drops_nothing(workers):
    conflict = find_conflict(build(STOCK), Settings(time_limit=1e-9), workers)
    assert (len(conflict.rows), conflict.is_irreducible) == (9, False)


def is_feasible(problem, rows):
    """By HiGHS, with all bounds."""
    solver = highspy.Highs()
    solver.silent()
    solver.addVars(problem.columns, problem.column_lower, problem.column_upper)
    for column in np.flatnonzero(problem.is_integer):
        solver.setInteger(int(column))
    for row in rows:
        own = slice(*problem.row_starts[row : row + 2])
        columns, terms = problem.term_columns[own], problem.term_coefficients[own]
        solver.addRow(problem.row_lower[row], problem.row_upper[row], len(terms), columns, terms)
    solver.run()
    return solver.getModelStatus() == highspy.HighsModelStatus.kOptimal


@pytest.mark.parametrize("kind", ["", "integer"])
def test_random_conflicts_are_infeasible_and_need_each_row(workers, kind):
    tried = 0
    for seed in itertools.count():
        chance = random.Random(seed)
        sums = (
            " + ".join(
                f"{chance.choice([-3, -2, 2, 3])} * x[{j}]" for j in chance.sample(range(6), 3)
            )
            for _ in range(9)
        )
        rows = (
            f"c{i}: {s} {chance.choice(['<=', '>=', '='])} {chance.randint(-3, 3)};"
            for i, s in enumerate(sums)
        )
        problem = build(f"var x{{0..5}} {kind} >= -4, <= 4;" + "".join(rows))
        if is_feasible(problem, range(9)):
            continue
        conflict = find_conflict(problem, Settings(time_limit=60, threads=1), workers)
        found = conflict.rows.tolist()
        problem.is_integer[:] &= conflict.needs_integrality
        assert not is_feasible(problem, found), seed
        assert all(is_feasible(problem, set(found) - {row}) for row in found), seed
        if (tried := tried + 1) == 12:
            break
