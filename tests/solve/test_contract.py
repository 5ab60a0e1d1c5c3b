"""What every solver must do. Expected values come from arithmetic or enumeration."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from dslc.problem import Origin
from dslc.solve.api import duals_at, solve
from dslc.solve.interface.outcome import Settings
from dslc.solve.parent import race
from tests.formats.export.problems import random_mixed_problem
from tests.solve.problems import (
    INF,
    dense,
    enumerated_optimum,
    fixed_charge,
    market_split,
    random_integer_problem,
    satisfies,
)

both_kinds = pytest.mark.parametrize("integer", [False, True], ids=["linear", "integer"])
WORKSHOP = dense(
    [3, 5], [(-INF, [1, 0], 4), (-INF, [0, 2], 12), (-INF, [3, 2], 18)], maximize=True, constant=7
)
KNAPSACK = dense([10, 13, 7, 8], [(-INF, [4, 6, 3, 5], 10)], upper=1, integer=True, maximize=True)


@pytest.fixture
def run(solver, workers):
    def run(problem, start=None, on_progress=None, **settings):
        return solve(problem, Settings(solver=solver, **settings), (), start, on_progress, workers)

    return run


def test_maximisation_with_a_constant_and_its_duals(run):
    solution = run(WORKSHOP)
    assert (solution.status, solution.failure) == ("optimal", None)
    assert (solution.objective, solution.bound) == approx((43, 43))
    assert solution.values == approx([2, 6])
    assert solution.duals == approx([0, 1.5, 1])


def test_duals_and_reduced_costs_of_a_minimisation(run):
    solution = run(dense([2, 3, 9], [(4, [1, 1, 1], INF)], upper=[1, INF, INF]))
    assert solution.objective == approx(11)
    assert solution.duals == approx([3])
    assert solution.reduced_costs == approx([-1, 0, 6])


def test_integer_optimum_has_no_duals(run):
    solution = run(KNAPSACK)
    assert (solution.status, solution.objective, solution.bound) == ("optimal", 23, 23)
    assert solution.values.tolist() == [1, 1, 0, 0]
    assert solution.duals is None


def test_duals_with_the_integers_fixed(run, solver, workers):
    problem = dense(
        [2, 5, 10], [(6, [1, 1, 0], INF), (-INF, [1, 0, -4], 0)], 0, [INF, INF, 1], [0, 0, 1]
    )
    fixed = duals_at(problem, run(problem).values, Settings(solver=solver), workers)
    assert fixed.objective == approx(28)
    assert fixed.duals == approx([5, -3])


@both_kinds
def test_free_columns_and_ranged_rows(run, integer):
    problem = dense([1, 2], [(-7, [1, 1], -3), (-1, [1, -1], 1)], -INF, INF, integer)
    assert run(problem).values == approx([-3, -4])
    assert run(replace(problem, maximize=True)).values == approx([-2, -1])


@both_kinds
def test_empty_and_free_rows(run, integer):
    rows = [(-1, [0], 1), (-INF, [1], INF), (2, [1], INF)]
    assert run(dense([1], rows, integer=integer)).objective == approx(2)
    assert run(dense([1], [(5, [0], INF)], integer=integer)).status == "infeasible"


@both_kinds
def test_no_rows(run, integer):
    assert run(dense([1, -1], [], 2, 5, integer)).objective == approx(-3)
    assert run(dense([-1], integer=integer)).status == "unbounded"


def test_no_columns(run):
    solution = run(dense([], [(-1, [], 1)], constant=4, maximize=True))
    assert (solution.status, solution.objective, solution.duals.tolist()) == ("optimal", 4, [0])
    assert run(dense([], [(1, [], 2)])).status == "infeasible"


def test_crossed_bounds(run):
    assert run(dense([1], [], 3, 2)).status == "infeasible"
    assert run(dense([1], [(3, [1], 2)])).status == "infeasible"
    assert run(dense([1], [], 0.2, 0.8, integer=True)).status == "infeasible"


@both_kinds
def test_infeasible(run, integer):
    solution = run(dense([1, 1], [(5, [1, 1], INF), (-INF, [1, 1], 3)], integer=integer))
    assert (solution.status, solution.values, solution.bound) == ("infeasible", None, None)


@both_kinds
def test_unbounded(run, integer):
    problem = dense([1, 1], [(-INF, [1, -1], 3)], integer=integer, maximize=True)
    for start in (None, np.zeros(2)):
        solution = run(problem, start)
        assert (solution.status, solution.values, solution.bound) == ("unbounded", None, None)


@both_kinds
def test_infeasible_with_a_ray_is_not_unbounded(run, integer):
    rows = [(1, [1, -1, 0], INF), (1, [-1, 1, 0], INF)]
    assert run(dense([-1, -1, -1], rows, integer=integer)).status == "infeasible"


def test_only_the_relaxation_is_unbounded(run):
    problem = dense([0, 0, -1], [(1, [2, -2, 0], 1)], 0, [5, 5, INF], [1, 1, 0])
    assert run(problem).status == "infeasible"


def test_time_limit_with_a_solution(run):
    problem, seen = market_split(slack=True), []
    solution = run(problem, on_progress=seen.append, time_limit=1.5)
    assert (solution.status, solution.failure) == ("feasible", None)
    assert satisfies(problem, solution.values)
    assert solution.bound == approx(1)
    assert solution.objective == approx(problem.cost @ solution.values + 1)
    assert set(solution.history) < set(seen)
    assert solution.history[-1].objective == solution.objective


def test_time_limit_without_a_solution(run):
    solution = run(market_split(slack=False), time_limit=0.5)
    assert (solution.status, solution.values, solution.objective) == ("no_solution", None, None)


def test_the_gap_counts_the_constant(run):
    solution = run(replace(market_split(slack=True), constant=1e6), gap=0.01)
    assert solution.status == "optimal"
    assert solution.bound == approx(1e6)
    assert 0 < solution.gap <= 0.01


def test_tiny_costs(run):
    solution = run(replace(KNAPSACK, cost=KNAPSACK.cost * 1e-9))
    assert solution.values.tolist() == [1, 1, 0, 0]
    assert solution.objective == approx(23e-9, abs=0)


@pytest.mark.parametrize("big_m", [1e2, 1e6, 1e8, 1e10])
def test_nothing_leaks_through_a_big_m(run, big_m):
    for seed in range(4):
        problem, optimum = fixed_charge(seed, big_m)
        solution = run(problem, gap=0)
        assert (solution.status, solution.objective) == ("optimal", approx(optimum))
        assert satisfies(problem, solution.values)


@pytest.mark.parametrize(
    "start", [[0, 0, 1, 1], [1, 1, 1, 1], [np.nan, 0, 1, np.nan], [9, -1, 0.5, INF], [np.nan] * 4]
)
def test_no_start_changes_the_optimum(run, start):
    assert run(KNAPSACK, np.array(start, float)).objective == 23


def test_a_partial_start_is_completed(run):
    problem = market_split(slack=False)
    planted = (np.arange(problem.columns) % 2 * problem.is_integer).astype(float)
    sums = problem.activities(planted)
    start = np.where(np.arange(problem.columns) < 42, planted, np.nan)
    solution = run(replace(problem, row_lower=sums, row_upper=sums), start, time_limit=30)
    assert solution.values.tolist() == planted.tolist()


def test_random_problems_against_enumeration(run):
    for seed in range(40):
        problem = random_integer_problem(seed)
        optimum, solution = enumerated_optimum(problem), run(problem, gap=0)
        assert solution.status == ("infeasible" if optimum is None else "optimal"), seed
        assert solution.objective == approx(optimum), seed


def test_problems_with_free_columns_built_around_their_optimum(run):
    # CBC's bound propagation, if it is left on, calls number 21 infeasible.
    for seed in range(15, 30):
        problem, optimum = random_mixed_problem(seed)
        assert run(problem, gap=0).objective == approx(optimum, abs=1e-5), seed


def test_large_relaxations_take_the_other_path(run, monkeypatch):
    monkeypatch.setattr(race, "_LARGE", 0)
    monkeypatch.setattr(race, "_FIRST_SECONDS", 0.0)
    assert run(WORKSHOP, threads=2).duals == approx([0, 1.5, 1])
    impossible = dense([1, 1], [(5, [1, 1], INF), (-INF, [1, 1], 3)])
    assert run(impossible, threads=1).status == "infeasible"


def test_origins_stay_in_the_parent(run):
    named = replace(WORKSHOP, column_origins=(Origin("make", 0, 2, lambda: ()),))
    assert run(named).objective == approx(43)


def test_unusable_numbers_are_refused(run):
    for problem in (dense([np.nan]), dense([1e30]), dense([1], [(np.nan, [1], 2)])):
        solution = run(problem)
        assert solution.status == "no_solution"
        assert solution.failure
