"""A solver that errs, or cannot be trusted, gets no `optimal` that it has not earned."""

from dataclasses import replace
from itertools import product
from pathlib import Path

import highspy
import mip.cbc
import numpy as np
import pytest
from pytest import approx

from dslc.implied_bounds import implied_bounds
from dslc.solve.child import branch_and_bound
from dslc.solve.child.backend import Listener
from dslc.solve.child.big_m import RISKY, UNTRUSTED, spread, tightened
from dslc.solve.child.cbc_load import Library
from dslc.solve.child.checked_solver import CheckedSolver
from dslc.solve.child.highs import Highs
from dslc.solve.child.multipliers import Multipliers
from dslc.solve.interface.jobs import Answer, Job
from dslc.solve.interface.outcome import Settings
from dslc.solve.numerics.standard_form import standardise
from dslc.solve.parent.record import Record
from tests.solve import trials
from tests.solve.problems import INF, dense, matrix_of, random_integer_problem

DEAF = Listener(lambda _: None, lambda _: None, lambda: False)
# The optimum is 11, at (1, 3).
SUPPLY = dense([2, 3], [(4, [1, 1], INF)], upper=[1, 9])


@pytest.fixture(autouse=True)
def fresh_highs():
    """In one process, HiGHS refuses to run with another number of threads than it first had."""
    highspy.Highs.resetGlobalScheduler(True)


def job_of(problem):
    integer = problem.is_integer if problem.is_integer.any() else None
    return Job(problem.column_lower, problem.column_upper, integer)


def concluded(problem, backend):
    """The Solution that the parent makes of the child's answer."""
    record = Record(standardise(problem), Settings(gap=0))
    answer = CheckedSolver(record.problem, backend).solve(job_of(record.problem), DEAF)
    record.offer(answer.values)
    record.raise_bound(answer.bound)
    record.failure = answer.failure
    return record.solution()


def test_a_vertex_that_is_not_the_best_stays_feasible():
    class Stubborn(Highs):
        def solve_linear(self, job):
            return self.multipliers.judge(job, np.array([0.0, 4.0]), self._problem.cost[1:])

    solution = concluded(SUPPLY, Stubborn)
    assert (solution.status, solution.objective, solution.bound) == ("feasible", 12, 11)
    assert "could not be proven" in solution.failure


def test_a_false_integer_optimum_is_found_out_by_its_linear_part():
    class Hasty(Highs):
        def solve_integer(self, job, integer, listener):
            return Answer("solved", 12.0, np.array([0.0, 4.0, 0.0]))

    problem = dense([2, 3, 1], [(4, [1, 1, 2], INF)], upper=[1, 9, 1], integer=[0, 0, 1])
    solution = concluded(problem, Hasty)
    assert (solution.status, solution.objective) == ("optimal", approx(6))


def test_a_big_m_that_stays_too_large_is_given_as_the_reason(monkeypatch):
    monkeypatch.setattr(branch_and_bound, "_MOST_PARTS", 1)
    # Nothing bounds the difference of the first two columns, so M cannot shrink.
    rows = [(-INF, [1, -1, -1e9], 0), (5, [1, -1, 0], INF)]
    solution = concluded(
        dense([0, 0, 7], rows, -np.r_[INF, INF, 0], [INF, INF, 1], [0, 0, 1]), Highs
    )
    assert (solution.status, solution.objective) == ("feasible", 7)
    assert "use a smaller big-M" in solution.failure


def test_a_solution_below_the_bound_voids_it():
    record = Record(standardise(SUPPLY), Settings())
    record.raise_bound(12.0)
    record.offer(np.array([0.5, 3.5]))
    assert (record.solution().status, record.solution().bound) == ("feasible", None)


def test_a_faint_cost_is_not_taken_for_rounding():
    problem = dense([1, -1e-13], [(1, [1, 0], INF), (-INF, [0, 1], 1e14)])
    assert Multipliers(problem).bound(job_of(problem), np.array([1.0, 0.0])) == approx(-9)


def test_only_a_contradiction_refutes():
    for top, is_refuted in ((3, True), (5, False)):
        problem = dense([1, 1], [(5, [1, 1], INF), (-INF, [1, 1], top)])
        assert Multipliers(problem).refutes(job_of(problem), np.array([-2.0, 2.0])) == is_refuted


def test_a_rows_constant_counts_towards_its_danger():
    def with_constant(constant):
        rows = [(-INF, [1, -1, 3e5], 3e5 - constant)]
        return spread(dense([1, 1, 0], rows, upper=[INF, INF, 1], integer=[0, 0, 1]))

    assert (with_constant(0.3), with_constant(3000)) == approx((1e6, 100))


def test_a_known_solution_tightens_a_schedule():
    problem, optimum, _ = trials.either_or(np.random.default_rng(1), 1e9)
    assert spread(tightened(problem)) > UNTRUSTED
    assert spread(tightened(problem, 2 * optimum)) < RISKY


def solutions(problem, points, ceiling):
    activity = points @ matrix_of(problem).T
    holds = ((activity >= problem.row_lower) & (activity <= problem.row_upper)).all(axis=1)
    inside = ((points >= problem.column_lower) & (points <= problem.column_upper)).all(axis=1)
    return points[holds & inside & (points @ problem.cost + problem.constant <= ceiling)]


def test_tightening_and_implied_bounds_keep_exactly_the_solutions():
    changed = 0
    for seed in range(150):
        problem = random_integer_problem(seed, columns=4)
        is_big = problem.term_columns == seed % 4
        problem = replace(problem, term_coefficients=problem.term_coefficients * 1e6**is_big)
        points = np.array(list(product(range(-1, 4), repeat=4)))
        ceiling = [INF, problem.constant][seed % 2]
        wanted, smaller = solutions(problem, points, ceiling), tightened(problem, ceiling)
        assert solutions(smaller, points, ceiling).tolist() == wanted.tolist(), seed
        lower, upper = implied_bounds(problem)
        assert ((lower - 1e-9 <= wanted) & (wanted <= upper + 1e-9)).all(), seed
        changed += len(wanted) > 0 and np.abs(smaller.term_coefficients).max() < 1e6
    assert changed > 5


def test_clp_is_found_in_a_library_of_its_own(tmp_path):
    library = Library()
    clp = library.clp_beside(Path(mip.cbc.libfile))
    model = clp.Clp_newModel()
    clp.Clp_setLogLevel(model, 0)
    clp.Clp_loadProblem(model, *library.matrix_arguments(SUPPLY))
    clp.Clp_dual(model, 0)
    assert clp.Clp_objectiveValue(model) == approx(11)
    clp.Clp_deleteModel(model)
    assert library.clp_beside(tmp_path / "libCbc-0.dll") is None
