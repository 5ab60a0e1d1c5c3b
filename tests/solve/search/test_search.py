"""Hints may change how a problem is solved, and never its optimum."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from dslc.problem import Hint
from dslc.solve.api import solve
from dslc.solve.interface.outcome import Settings
from dslc.solve.search import lp_methods, prove
from tests.solve.problems import (
    INF,
    dense,
    enumerated_optimum,
    fixed_charge,
    market_split,
    random_integer_problem,
    satisfies,
)


def random_hints(problem, seed):
    """Any mixture of statements, over any of the integer columns, from none to all."""
    random = np.random.default_rng(seed)
    integers = np.flatnonzero(problem.is_integer)

    def groups(count):
        named = random.permutation(integers)[: random.integers(count, len(integers) + 1)]
        return tuple(np.array_split(named, count))

    hints = [
        Hint("branch", "first", groups(1)),
        Hint("branch", "second", (integers,)),
        Hint("relax_and_fix", "steps", groups(3)),
        Hint("neighbourhood", "near", groups(3)),
    ]
    return [hint for hint in hints if random.random() < 0.6] or hints


def assert_history_brackets(solution, optimum, problem):
    sign = -1 if problem.maximize else 1
    for progress in solution.history:
        assert progress.bound is None or sign * progress.bound <= sign * optimum + 1e-5
        assert progress.objective is None or sign * progress.objective >= sign * optimum - 1e-5


@pytest.mark.parametrize("gap", [0, 0.2])
def test_random_problems_against_enumeration(solver, workers, gap):
    for seed in range(30):
        problem = random_integer_problem(seed + 1000 * bool(gap))
        settings = Settings(gap=gap, solver=solver, seed=seed, threads=1 + seed % 2)
        solution = solve(problem, settings, random_hints(problem, seed), workers=workers)
        optimum = enumerated_optimum(problem)
        if optimum is None:
            assert solution.status == "infeasible", seed
            continue
        assert solution.status == "optimal", seed
        assert abs(solution.objective - optimum) <= gap * abs(solution.objective) + 1e-6, seed
        assert satisfies(problem, solution.values)
        assert_history_brackets(solution, optimum, problem)


def facility_location(seed, sites=6, clients=8):
    """Columns: whether each site is open, then each site's share of each client's demand."""
    random = np.random.default_rng(seed)
    demand, capacity = random.uniform(5, 35, clients), random.uniform(45, 90, sites)
    shares = np.kron(np.ones(sites), np.eye(clients))
    rows = [(1, np.r_[np.zeros(sites), row], 1) for row in shares]
    loads = np.hstack([-np.diag(capacity), np.kron(np.eye(sites), demand)])
    rows += [(-INF, row, 0) for row in loads]
    cost = np.r_[random.uniform(100, 300, sites), random.uniform(1, 80, sites * clients)]
    return dense(cost, rows, upper=1, integer=np.arange(len(cost)) < sites + 2 * clients)


def test_search_on_against_search_off(workers):
    for seed in range(12):
        problem = facility_location(seed)
        plain = solve(problem, Settings(gap=0, solver="highs"), workers=workers)
        searched = solve(problem, Settings(gap=0), random_hints(problem, seed), workers=workers)
        assert (searched.status, searched.objective) == ("optimal", approx(plain.objective)), seed
        assert_history_brackets(searched, plain.objective, problem)


def slow_from(seconds, monkeypatch):
    monkeypatch.setattr(lp_methods, "SLOW_NONZEROS", 0)
    monkeypatch.setattr(lp_methods, "SLOW_SECONDS", seconds)


def test_the_way_for_slow_relaxations_keeps_the_optimum(solver, workers, monkeypatch):
    slow_from(0.0, monkeypatch)
    for seed in range(20):
        problem = random_integer_problem(seed)
        settings = Settings(gap=0, solver=solver, seed=seed)
        solution = solve(problem, settings, random_hints(problem, seed), workers=workers)
        optimum = enumerated_optimum(problem)
        assert solution.objective == (None if optimum is None else approx(optimum, abs=1e-6)), seed


@pytest.mark.parametrize("slow_root", [0.0, INF])
def test_rounding_up_that_costs_nothing_comes_to_an_end(workers, monkeypatch, slow_root):
    slow_from(slow_root, monkeypatch)
    # 2x - 2y is even, so z is at least 1. The relaxation can always move x or y by a half instead.
    problem = dense([0, 0, 1], [(1, [2, -2, 1], 1)], integer=np.array([True, True, False]))
    hints = [Hint("relax_and_fix", "both", (np.array([0, 1]),))]
    solution = solve(problem, Settings(threads=1, time_limit=60), hints, workers=workers)
    assert (solution.status, solution.objective) == ("optimal", approx(1))


def test_leaves_that_run_out_of_time_are_divided(workers, monkeypatch):
    monkeypatch.setattr(prove, "_LEAF_SECONDS", 1e-3)
    for seed in range(3):
        problem = facility_location(seed)
        plain = solve(problem, Settings(gap=0, solver="highs"), workers=workers)
        hints = [Hint("branch", "one", (np.array([0]),))]
        searched = solve(problem, Settings(gap=0), hints, workers=workers)
        assert (searched.status, searched.objective) == ("optimal", approx(plain.objective))


@pytest.mark.parametrize("big_m", [1e2, 1e7, 1e10])
def test_nothing_leaks_through_a_big_m(workers, big_m):
    for seed in range(4):
        problem, optimum = fixed_charge(seed, big_m)
        solution = solve(problem, Settings(gap=0), random_hints(problem, seed), workers=workers)
        assert (solution.status, solution.objective) == ("optimal", approx(optimum))


def test_unbounded_and_unbounded_columns(solver, workers):
    hints = [Hint(kind, kind, (np.array([0, 1]),)) for kind in ("branch", "relax_and_fix")]
    problem = dense([1, 1], [(7.5, [2, 3], INF)], integer=True)
    assert solve(problem, Settings(solver=solver), hints, workers=workers).objective == 3
    upwards = replace(problem, maximize=True)
    assert solve(upwards, Settings(solver=solver), hints, workers=workers).status == "unbounded"


def test_a_time_limit_leaves_a_solution_and_a_true_bound(workers):
    problem = market_split(slack=True)
    items = np.flatnonzero(problem.is_integer)
    hints = [
        Hint("branch", "few", (items[:3],)),
        Hint("relax_and_fix", "steps", tuple(np.array_split(items, 5))),
        Hint("neighbourhood", "near", tuple(np.array_split(items, 5))),
    ]
    solution = solve(problem, Settings(time_limit=2, threads=2), hints, workers=workers)
    assert (solution.status, solution.failure) == ("feasible", None)
    assert solution.bound == approx(1)
    assert satisfies(problem, solution.values)
