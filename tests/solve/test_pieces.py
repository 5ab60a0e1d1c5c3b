"""The parts that the solves rest on, each against arithmetic or enumeration."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from mip import OptimizationStatus
from pytest import approx

from dslc.solve.child.cbc_load import Library
from dslc.solve.child.multipliers import Multipliers
from dslc.solve.child.presolve import presolve
from dslc.solve.child.propagate import Propagator
from dslc.solve.interface.jobs import Job
from dslc.solve.numerics.verify import Verifier
from tests.solve.problems import (
    INF,
    dense,
    enumerated_optimum,
    matrix_of,
    random_integer_problem,
)


@pytest.mark.parametrize("bulk", [True, False])
def test_both_ways_of_loading_give_the_optimum(bulk):
    library = Library()
    for seed in range(8):
        problem = replace(random_integer_problem(seed), maximize=False, constant=0.0)
        model, optimum = library.load(problem, bulk), enumerated_optimum(problem)
        if model.optimize() == OptimizationStatus.INFEASIBLE:
            assert optimum is None
        else:
            assert model.objective_value == approx(optimum)


def test_propagation_loses_no_solution():
    tightened = 0
    for seed in range(150):
        problem = random_integer_problem(seed, columns=4)
        lower, upper = problem.column_lower, problem.column_upper
        points = np.array(list(product(*map(np.arange, lower, upper + 1))))
        activity = points @ matrix_of(problem).T
        points = points[((activity >= problem.row_lower) & (activity <= problem.row_upper)).all(1)]
        bounds = Propagator(problem).tighten(lower, upper, problem.is_integer)
        if bounds is None:
            assert len(points) == 0
        else:
            assert ((bounds[0] <= points) & (points <= bounds[1])).all()
            tightened += (bounds[1] - bounds[0] < upper - lower).any()
    assert tightened > 10


def test_a_closed_switch_forces_its_flows_to_zero():
    problem = dense([0, 0, 0], [(-INF, [1, 2, -9], 0)], upper=[INF, INF, 0], integer=[0, 0, 1])
    bounds = Propagator(problem).tighten(
        problem.column_lower, problem.column_upper, problem.is_integer
    )
    assert bounds[1].tolist() == [0, 0, 0]


def test_shrinking_moves_fixed_columns_into_the_bounds():
    rows = [(7, [1, 2, 1], INF), (-INF, [1, 1, 0], 20)]
    presolved = presolve(dense([1, 5, 2], rows, [0, 3, 0], [4, 3, INF], constant=1))
    assert matrix_of(presolved.problem).tolist() == [[1, 1]]
    assert (presolved.problem.row_lower.tolist(), presolved.problem.constant) == ([1], 16)
    assert presolved.expand(np.array([1.0, 0.0])).tolist() == [1, 3, 0]


def test_dual_bounds():
    problem = dense([2, 3], [(4, [1, 1], INF)], upper=[1, INF], constant=10)
    job = Job(problem.column_lower, problem.column_upper)
    bounds = [Multipliers(problem).bound(job, np.array([dual])) for dual in (3.0, 2.0, -1.0, 3.5)]
    # The row implies that the second column is 3 or more, which the weak multipliers gain from.
    assert bounds == [21, 21, 19, -INF]


@pytest.mark.parametrize(
    ("values", "accepted"),
    [
        ([5, 1 - 1e-7], [5, 1]),
        ([-1e-9, 0], [0, 0]),
        ([5, 5e-8], None),  # leaks through the big-M
        ([5.01, 1], None),  # the big-M term earns the second row no slack
        ([1, 0.5], None),
        ([-1, 0], None),
        ([np.nan, 1], None),
    ],
)
def test_verifier(values, accepted):
    rows = [(-INF, [1, -1e8], 0), (-INF, [1, 1e8], 1e8 + 5)]
    problem = dense([1, 1], rows, upper=[INF, 1], integer=[0, 1])
    checked = Verifier(problem).accept(np.array(values, float), problem.is_integer)
    assert (None if checked is None else checked.tolist()) == accepted
