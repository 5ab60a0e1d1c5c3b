"""The names and numbers in an export, as HiGHS reads them."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

from dslc.formats.export import SUFFIXES, records, write_problem
from dslc.problem import Origin, Subscripts
from tests.formats.export.problems import dense, named, origin, random_mixed_problem
from tests.formats.export.readers import load_highs


def read_back(problem, path):
    write_problem(problem, path)
    return load_highs(path).getLp()


@pytest.mark.parametrize(
    ("name", "indices", "mps", "lp"),
    [
        ("ship", [("Seattle", "New-York")], "ship[Seattle,New-York]", "ship(Seattle,New_York)"),
        (
            "año",
            [("São Paulo",), ("東",)],
            "ano[Sao_Paulo] ano[u6771]",
            "ano(Sao_Paulo) ano(u6771)",
        ),
        ("x", [(1.0,), ("1",), (2.5,)], "x[1] x[1]~2 x[2.5]", "x(1) x(1)~2 x(2.5)"),
        ("x", [("a,b", "c"), ("a", "b,c")], "x[a,b,c] x[a,b,c]~2", "x(a,b,c) x(a,b,c)~2"),
        ("e1", [()], "e1", "_e1"),
        ("free", [()], "free", "_free"),
        ("eens", [(1,)], "eens[1]", "_eens(1)"),  # CPLEX refuses these two
        ("e.value", [()], "e.value", "_e.value"),
        ("energy", [()], "energy", "energy"),
        *((word, [()], word, f"_{word}") for word in ("bins", "ints", "gens", "pwl")),  # CPLEX's
        *((word, [()], word, f"_{word}") for word in ("Scenario", "gencons", "pwlobj")),  # Gurobi's
        ("free", [(1,)], "free[1]", "free(1)"),
        ("RHS", [()], "_RHS", "RHS"),
        ("n" * 200, [()], "n" * 157 + "~1", "n" * 98 + "~1"),
    ],
)
def test_names(name, indices, mps, lp, tmp_path):
    for suffix, expected in (".mps", mps), (".lp", lp):
        model = read_back(named([(name, indices)]), tmp_path / f"p{suffix}")
        assert model.col_names_ == model.row_names_ == expected.split()


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_row_named_like_the_objective_gives_way(suffix, tmp_path):
    model = read_back(named([("cost", [()])], objective_name="cost"), tmp_path / f"p{suffix}")
    assert (model.row_names_, model.col_names_) == (["cost~1"], ["cost"])


def test_names_are_generated_where_origins_leave_gaps(tmp_path):
    origins = (origin("y", 1, [("a",)]), origin("unused", 1, []))
    problem = dense([1, 1, 1], [(1, [1, 1, 1], inf)], column_origins=origins)
    model = read_back(problem, tmp_path / "p.mps")
    assert (model.row_names_, model.col_names_) == (["row[1]"], ["column[1]", "y[a]", "column[3]"])


def test_members_may_be_unused_or_repeated(tmp_path):
    letters = Subscripts(["a", "unused", "b", "a"], np.array([2, 3]))
    subscripts = letters, Subscripts([7], np.array([0, 0]))
    family = Origin("x", 0, 2, lambda: subscripts)
    assert family.index_list() == [("b", 7), ("a", 7)]
    model = read_back(dense([1, 1], column_origins=(family,)), tmp_path / "p.mps")
    assert model.col_names_ == ["x[b,7]", "x[a,7]"]


def test_added_rows_and_columns_are_named_after_their_cause(tmp_path):
    rows = [(1, [1], inf), (1, [2], 5), (-inf, [3], inf)]
    origins = (origin("r", 0, [("a",), ("b",), ("c",)]),)
    model = read_back(dense([1], rows, constant=2, row_origins=origins), tmp_path / "p.lp")
    assert model.row_names_ == ["r(a)", "r(b)", "r(c)", "r.upper(b)"]
    assert model.col_names_ == ["column(1)", "_constant", "r.value(c)"]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_every_number_reads_back_exactly(suffix, tmp_path):
    rng = np.random.default_rng(1)
    count = 300
    cost, terms, *pairs = rng.normal(size=(6, count)) * 10.0 ** rng.integers(-4, 9, (6, count))
    (lower, upper), (row_lower, row_upper) = np.sort(pairs[:2], 0), np.sort(pairs[2:], 0)
    rows = list(zip(row_lower, np.diag(terms), row_upper, strict=True))
    problem = dense(cost, rows, list(zip(lower, upper, strict=True)))
    model = read_back(problem, tmp_path / f"p{suffix}")

    assert list(model.col_cost_) == list(cost)
    assert (list(model.col_lower_), list(model.col_upper_)) == (list(lower), list(upper))
    assert model.num_row_ > count  # some ranges are exact only as two rows
    matrix = model.a_matrix_
    for j in range(count):
        entries = slice(matrix.start_[j], matrix.start_[j + 1])
        assert set(matrix.value_[entries]) == {terms[j]}
        assert max(model.row_lower_[i] for i in matrix.index_[entries]) == row_lower[j]
        assert min(model.row_upper_[i] for i in matrix.index_[entries]) == row_upper[j]


def test_numbers_are_as_short_as_they_can_be():
    values = np.array([0.1, 0.1 + 0.2, 100.0, -0.0, 1e22, 5e-324])
    assert b" ".join(records.numerals(values)) == b"0.1 0.30000000000000004 100 0 1e+22 5e-324"


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("size", [1, 2, 7])
def test_the_chunk_size_does_not_show(size, suffix, tmp_path, monkeypatch):
    problem, _ = random_mixed_problem(size)
    problem = replace(problem, column_origins=(origin("x", 0, [("same",)] * problem.columns),))
    whole, chunked = tmp_path / f"whole{suffix}", tmp_path / f"chunked{suffix}"
    write_problem(problem, whole)
    monkeypatch.setattr(records, "CHUNK", size)
    write_problem(problem, chunked)
    assert chunked.read_bytes() == whole.read_bytes()
