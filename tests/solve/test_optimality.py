"""`optimal` is optimal, in any units and with any big-M. What is not proven says why."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from dslc.script.environment.options import Options
from dslc.solve.api import solve
from dslc.solve.interface.outcome import Settings
from dslc.solve.numerics.standard_form import standardise
from dslc.solve.parent.direct import complete_start
from dslc.solve.parent.record import Record
from tests.in_process import build, output, run
from tests.solve import trials
from tests.solve.problems import INF, dense

MODELS = Path(__file__).parent / "optima"
OPTIMA = {
    "either_or": 0.3,
    "either_or_ranged": 3,
    "highs_too": -47.5,
    "huge_bound": 1.5e21,
    "millions": 412,
    "nearly_whole_bound": 3,
    "needless_bound": 58,
    "search_changes_optimum": 57,
    "worse_than_nothing": 3,
}


@pytest.fixture
def solved(solver, workers):
    return lambda problem: solve(problem, Settings(solver=solver, gap=0), workers=workers)


@pytest.mark.parametrize("path", sorted(MODELS.iterdir()), ids=lambda path: path.stem)
def test_models_that_mislead_a_solver(path, solver, solved):
    if "search" in path.read_text():
        solution = run(path, flags=Options(solver=solver, threads=1))[0].solution
    else:
        solution = solved(build(path))
    assert (solution.status, solution.failure) == ("optimal", None)
    assert (solution.objective, solution.bound) == approx((OPTIMA[path.stem],) * 2)


def test_a_faint_need_with_a_high_price_counts(solver, workers):
    problem = dense([1e12, 1], [(2e-11, [1, 0], INF), (5, [0, 1], INF)])
    solution = solve(problem, Settings(solver=solver), workers=workers)
    assert (solution.status, solution.objective) == ("optimal", approx(25))


def test_huge_terms_that_cancel_buy_a_row_no_slack(workers):
    # Open lines let the angles run out to 10^8, where HiGHS breaks a closed line's law by 0.3.
    assert trials.outcome(trials.big_m, 6123, workers) == "optimal"


@pytest.mark.parametrize("kind", [trials.rescaled, trials.big_m, trials.with_residues])
def test_random_problems_against_exact_arithmetic(kind, workers):
    counts = Counter(trials.outcome(kind, seed, workers) for seed in range(80))
    assert set(counts) <= {"optimal", "infeasible", "unbounded"}
    assert counts["optimal"] > 50


def test_values_and_multipliers_come_back_in_the_models_units(solved):
    # Energy in Wh and money in millions. The first source is cheaper, and limited.
    rows = [(4e6, [1e-3, 1e-3, 1e-3], INF)]
    solution = solved(dense([2e-9, 3e-9, 9e-9], rows, upper=[1e9, INF, INF]))
    assert solution.values == approx([1e9, 3e9, 0])
    assert solution.duals * 1e6 == approx([3])
    assert solution.reduced_costs * 1e9 == approx([-1, 0, 6])


def test_a_start_is_in_the_models_units():
    problem = dense([1e9, 1], [(5e-9, [1, 1e-9], INF)], upper=[INF, 3], integer=[0, 1])
    start = np.array([4e-9, 1])
    record = Record(standardise(problem), Settings())
    assert list(complete_start(record, start)) == []  # it needs no solver
    assert record.solution().values.tolist() == start.tolist()


@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize("huge", [1e12, 1e21, 1e30])
def test_huge_limits_bind_or_stand_for_infinity(solved, huge, integer):
    rows = [(-INF, [1, 1, 0], huge), (-INF, [-1, 1, 1], 5)]
    problem = dense([1, 2, 0], rows, upper=[INF, INF, 1], integer=[0, 0, integer], maximize=True)
    solution = solved(problem)
    assert (solution.status, solution.objective) == ("optimal", approx(1.5 * huge))
    solution = solved(replace(problem, cost=np.array([-2.0, 1, 0])))
    assert (solution.status, solution.objective) == ("optimal", approx(5))


@pytest.mark.parametrize("huge", [1e21, 1e30])
def test_a_huge_demand_is_not_called_infeasible(solved, huge):
    solution = solved(dense([1, 2], [(huge, [1, 1], INF), (1, [0, 1], INF), (2, [1, -1], INF)]))
    assert solution.objective == approx(huge) or "rescale" in solution.failure


@pytest.mark.parametrize(("limit", "most"), [(2.9999999, 3), (2.999, 2)])
def test_a_bound_and_a_row_agree_on_what_is_whole(solved, limit, most):
    assert solved(dense([-1], upper=limit, integer=True)).objective == -most
    assert solved(dense([-1], [(-INF, [1], limit)], integer=True)).objective == -most


def test_an_integer_can_be_fixed_at_its_nearly_whole_bound():
    model = "var n integer <= 2.9999999; maximize o: n; solve; fix n; solve; print solve_result, n;"
    assert output(model) == "solved 3\n"


def test_crossed_bounds_on_an_unused_member_are_named():
    _, console = run("var x{i in 1..3} >= i, <= 2; minimize o: x[1];")
    assert [each.message.split(";")[0] for each in console.warnings] == [
        "no value of x[3] is >= 3 and <= 2"
    ]
