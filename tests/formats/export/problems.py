"""Small Problems for the export tests, from dense lists or from a seed."""

import itertools
from math import inf

import numpy as np

from dslc.problem import Origin, Problem, Subscripts


def dense(cost, rows=(), bounds=None, integer=(), **fields):
    """`rows` holds (lower, coefficients, upper); `bounds` holds (lower, upper) for each column."""
    matrix = np.array([row[1] for row in rows], float).reshape(len(rows), len(cost))
    bounds = np.array(bounds or [(0, inf)] * len(cost), float).reshape(len(cost), 2)
    return Problem(
        row_starts=np.append(0, np.cumsum((matrix != 0).sum(axis=1))),
        term_columns=np.nonzero(matrix)[1].astype(np.int32),
        term_coefficients=matrix[matrix != 0],
        row_lower=np.array([row[0] for row in rows], float),
        row_upper=np.array([row[2] for row in rows], float),
        column_lower=bounds[:, 0],
        column_upper=bounds[:, 1],
        is_integer=np.isin(np.arange(len(cost)), integer),
        cost=np.array(cost, float),
        **fields,
    )


def origin(name, start, indices):
    codes = np.arange(len(indices))
    positions = tuple(Subscripts(list(members), codes) for members in zip(*indices, strict=True))
    return Origin(name, start, len(indices), lambda: positions)


def named(declarations, **fields):
    """One integer column x >= 0 and one row x >= 0.5 for each index: the optimum counts them."""
    origins, count = [], 0
    for name, indices in declarations:
        origins.append(origin(name, count, indices))
        count += len(indices)
    return dense(
        [1] * count,
        [(0.5, row, inf) for row in np.eye(count)],
        [(0, 7)] * count,
        integer=range(count),
        row_origins=tuple(origins),
        column_origins=tuple(origins),
        **fields,
    )


def random_integer_problem(seed):
    """A feasible problem with every kind of row and bound, and its optimum by enumeration."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(1, 6))
    point = rng.integers(-4, 5, count)
    boxes = [(x - rng.integers(0, 3), x + rng.integers(0, 3)) for x in point]
    rows, bounds = [], []
    for (lower, upper), unit in zip(boxes, np.eye(count), strict=True):
        bounds.append((rng.choice([lower, lower - 0.5, -inf]), rng.choice([upper, inf])))
        if np.isinf(bounds[-1]).any():
            rows.append((lower, unit, upper))
    for _ in range(rng.integers(0, 6)):
        row = rng.integers(-5, 6, count) * (rng.random(count) < 0.6)
        below, above = rng.choice([0, 0.3, 2.7, inf], 2)
        rows.append((row @ point - below, row, row @ point + above))
    cost = rng.normal(size=count) * (rng.random(count) < 0.8)
    constant, maximize = rng.choice([0, rng.normal()]), bool(rng.integers(2))
    values = [
        cost @ x + constant
        for x in itertools.product(*(range(lower, upper + 1) for lower, upper in boxes))
        if all(lower <= row @ x <= upper for lower, row, upper in rows)
    ]
    problem = dense(cost, rows, bounds, range(count), constant=constant, maximize=maximize)
    return problem, max(values) if maximize else min(values)


def random_mixed_problem(seed):
    """A problem built around a point and multipliers that prove the point optimal."""
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(3, 15, 2)
    matrix = rng.normal(size=(rows, columns)) * (rng.random((rows, columns)) < 0.4)
    integer = rng.random(columns) < 0.3
    point = np.where(integer, rng.integers(-5, 6, columns), rng.normal(size=columns) * 4)

    def limits(values):
        below, above = rng.choice([0, 0, 2, inf], (2, len(values)))
        multipliers = rng.random(len(values)) * ((below == 0) * 1.0 - (above == 0))
        return values - below, values + above, multipliers

    row_lower, row_upper, duals = limits(matrix @ point)
    lower, upper, reduced_costs = limits(point)
    cost = duals @ matrix + reduced_costs
    constraints = list(zip(row_lower, matrix, row_upper, strict=True))
    bounds = list(zip(lower, upper, strict=True))
    return dense(cost, constraints, bounds, np.flatnonzero(integer)), cost @ point
