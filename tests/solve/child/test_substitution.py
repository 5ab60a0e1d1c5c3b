"""Taking out the columns that two-term equations define changes neither values nor duals."""

import numpy as np
import pytest
from scipy.optimize import linprog

from dslc.solve.child.substitute import Substitution
from tests.solve.problems import INF, dense, matrix_of


def by_highs(problem):
    bounds = list(zip(problem.column_lower, problem.column_upper, strict=True))
    found = linprog(problem.cost, A_eq=matrix_of(problem), b_eq=problem.row_lower, bounds=bounds)
    assert found.status == 0
    return found.fun + problem.constant, found.x, found.eqlin.marginals


@pytest.mark.parametrize("seed", range(10))
def test_the_smaller_problem_has_the_same_solution(seed):
    random = np.random.default_rng(seed)
    is_free = random.permutation(10) < 4
    matrix = np.vstack([random.normal(size=(2, 10)), np.zeros((4, 10))])
    for row, column in enumerate(np.flatnonzero(is_free), 2):
        matrix[row, [column, random.choice(np.flatnonzero(~is_free))]] = random.uniform(1, 3, 2)
    sides = matrix @ random.random(10)
    rows = list(zip(sides, matrix, sides, strict=True))
    reach = np.where(is_free, INF, 2)
    problem = dense(random.normal(size=10), rows, -reach, reach, constant=5.0)
    change = Substitution(problem)
    assert change.count == 4
    objective, values, duals = by_highs(change.reduced())
    found = np.hstack([objective, change.values(values), change.duals(duals)])
    assert found == pytest.approx(np.hstack(by_highs(problem)), abs=1e-7)


def test_a_chain_of_definitions_loses_only_its_ends():
    rows = [(1, [1, -1, 0, 0], 1), (1, [0, 1, -1, 0], 1), (1, [0, 0, 1, -1], 1)]
    change = Substitution(dense([0, 0, 0, 0], rows, -INF))
    assert change.values(np.array([5.0, 4.0])).tolist() == [6, 5, 4, 3]
