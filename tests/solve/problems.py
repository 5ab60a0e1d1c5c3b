"""Problems for the solver tests, and their optima by enumeration."""

from dataclasses import replace
from itertools import product

import numpy as np

from dslc.problem import Problem

INF = np.inf


def dense(cost, rows=(), lower=0.0, upper=INF, integer=False, **others):
    """`rows` holds (lower, coefficients, upper)."""
    count = len(cost)
    matrix = np.array([row[1] for row in rows], float).reshape(len(rows), count)
    term_rows, term_columns = np.nonzero(matrix)
    return Problem(
        row_starts=np.searchsorted(term_rows, np.arange(len(rows) + 1)).astype(np.int64),
        term_columns=term_columns.astype(np.int32),
        term_coefficients=matrix[term_rows, term_columns],
        row_lower=np.array([row[0] for row in rows], float),
        row_upper=np.array([row[2] for row in rows], float),
        column_lower=np.broadcast_to(lower, count).astype(float),
        column_upper=np.broadcast_to(upper, count).astype(float),
        is_integer=np.broadcast_to(integer, count).astype(bool),
        cost=np.array(cost, float),
        **others,
    )


def matrix_of(problem):
    matrix = np.zeros((problem.rows, problem.columns))
    matrix[problem.term_rows(), problem.term_columns] = problem.term_coefficients
    return matrix


def satisfies(problem, values):
    activity = matrix_of(problem) @ values
    whole = values[problem.is_integer]
    return bool(
        (activity >= problem.row_lower - 1e-6).all()
        and (activity <= problem.row_upper + 1e-6).all()
        and (values >= problem.column_lower - 1e-6).all()
        and (values <= problem.column_upper + 1e-6).all()
        and (whole == np.round(whole)).all()
    )


def random_integer_problem(seed, columns=9):
    """Small enough to enumerate; some are infeasible."""
    random = np.random.default_rng(seed)
    lower = -(random.random(columns) < 0.2).astype(int)
    upper = random.choice([1, 1, 1, 3], columns)
    rows = []
    for _ in range(random.integers(3, 7)):
        coefficients = random.integers(-6, 10, columns) * (random.random(columns) < 0.7)
        middle = coefficients @ (lower + upper) // 2 + random.integers(-4, 5)
        below, above = [(INF, 0), (0, INF), (2, 1), (0, 0)][random.integers(4)]
        rows.append((middle - below, coefficients, middle + above))
    return dense(
        random.integers(-200, 200, columns) / 8,
        rows,
        lower,
        upper,
        integer=True,
        constant=float(random.integers(-50, 50)),
        maximize=bool(random.integers(2)),
    )


def enumerated_optimum(problem):
    """None if the problem, whose columns are all integer, is infeasible."""
    sides = zip(problem.column_lower, problem.column_upper, strict=True)
    points = np.array(list(product(*(np.arange(lower, upper + 1) for lower, upper in sides))))
    activity = points @ matrix_of(problem).T
    feasible = ((activity >= problem.row_lower) & (activity <= problem.row_upper)).all(axis=1)
    objectives = points[feasible] @ problem.cost + problem.constant
    if not feasible.any():
        return None
    return objectives.max() if problem.maximize else objectives.min()


def fixed_charge(seed, big_m, sites=6):
    """Meet a demand from sites that cost something to open. Returns the problem and its optimum.

    Columns: what each site supplies, then whether each is open.
    """
    random = np.random.default_rng(seed)
    unit, opening = random.uniform(1, 9, sites), random.uniform(5, 40, sites)
    capacity, demand = random.uniform(4, 9, sites), 14.0
    eye = np.eye(sites)
    rows = [(-INF, np.r_[eye[site], -big_m * eye[site]], 0) for site in range(sites)]
    rows += [(-INF, np.r_[eye[site] + eye[site - 1], np.zeros(sites)], 99) for site in range(sites)]
    rows.append((demand, np.r_[np.ones(sites), np.zeros(sites)], INF))
    best = INF
    for opened in product([0, 1], repeat=sites):
        left, cost = demand, opening @ opened
        for site in np.argsort(unit):
            supplied = min(left, capacity[site] * opened[site])
            left, cost = left - supplied, cost + supplied * unit[site]
        best = min(best, cost) if left == 0 else best
    upper = np.r_[capacity, np.ones(sites)]
    return dense(np.r_[unit, opening], rows, 0, upper, np.arange(2 * sites) >= sites), best


def market_split(slack):
    """Far beyond any solver in seconds. With `slack`, solutions are easy and the proof is not."""
    count, items = 6, 50
    weights = np.random.default_rng(1).integers(0, 100, (count, items))
    matrix = np.hstack([weights, np.eye(count), -np.eye(count)])
    rows = [(half, row, half) for row, half in zip(matrix, weights.sum(axis=1) // 2, strict=True)]
    is_item = np.arange(items + 2 * count) < items
    problem = dense(~is_item, rows, 0, np.where(is_item, 1, INF), is_item, constant=1.0)
    return problem if slack else replace(problem, column_upper=is_item.astype(float))
