"""The optimum of a small problem in rational arithmetic: enumeration over a textbook simplex."""

from fractions import Fraction
from itertools import product

import numpy as np

from tests.solve.problems import INF, matrix_of

_GRAIN = 64  # every number of a problem is a multiple of 1/64


def exact_optimum(problem):
    """A float, "infeasible" or "unbounded". Integer columns need finite bounds."""
    sign, whole = -1 if problem.maximize else 1, problem.is_integer
    matrix, cost = matrix_of(problem), _exact(problem.cost * sign * _GRAIN)
    # Each continuous column is a rise less a fall from an origin, and its far bound is a row.
    lower, upper = problem.column_lower[~whole], problem.column_upper[~whole]
    origin, eye = _exact(np.where(lower > -INF, lower, 0)), _exact(np.eye(len(lower)))
    moves = np.hstack([eye, -eye[:, lower == -INF]])
    ends = np.r_[problem.row_upper, -problem.row_lower, upper]
    sides = np.vstack([matrix, -matrix, np.eye(problem.columns)[~whole]])
    sides = _exact(sides[ends < INF] * _GRAIN)
    limits = _exact(ends[ends < INF] * _GRAIN) - sides[:, ~whole] @ origin
    rows, prices, best = sides[:, ~whole] @ moves, cost[~whole] @ moves, INF
    ranges = zip(problem.column_lower[whole], problem.column_upper[whole], strict=True)
    for point in product(*(range(int(low), int(high) + 1) for low, high in ranges)):
        point = np.array(point, object)
        least = _minimum(prices, rows, limits - sides[:, whole] @ point)
        best = min(best, least + cost[whole] @ point + cost[~whole] @ origin)
    if abs(best) == INF:
        return "infeasible" if best > 0 else "unbounded"
    return float(sign * best / _GRAIN) + problem.constant


def _exact(numbers):
    assert (numbers == np.round(numbers)).all()
    return numbers.astype(np.int64).astype(object)


def _minimum(cost, rows, limits):
    """Of cost @ x over rows @ x <= limits and x >= 0, by the criss-cross rule.

    The table holds whole numbers over one denominator, the last pivot.
    """
    table, denominator = np.vstack([np.c_[rows, limits], np.append(cost, 0)]), 1
    free, basic = list(range(len(cost))), list(range(len(cost), len(cost) + len(rows)))
    while True:
        faults = [(name, i, None) for i, name in enumerate(basic) if table[i, -1] < 0]
        faults += [(name, None, j) for j, name in enumerate(free) if table[-1, j] < 0]
        if not faults:
            return Fraction(-table[-1, -1], denominator)
        _, i, j = min(faults)
        if j is None:
            if not (choices := [(name, j) for j, name in enumerate(free) if table[i, j] < 0]):
                return INF
            if min(table[-1, :-1]) >= 0:  # the dual simplex method needs fewer steps from here
                choices.sort(key=lambda c: (Fraction(table[-1, c[1]], -table[i, c[1]]), c[0]))
                choices = choices[:1]
            j = min(choices)[1]
        else:
            if not (choices := [(name, i) for i, name in enumerate(basic) if table[i, j] > 0]):
                return -INF if _minimum(0 * cost, rows, limits) == 0 else INF
            i = min(choices)[1]
        pivot, row, column = table[i, j], table[i], table[:, j]
        table = (table * pivot - np.outer(column, row)) // denominator
        table[i], table[:, j], table[i, j] = row, -column, denominator
        table, denominator = table if pivot > 0 else -table, abs(pivot)
        free[j], basic[i] = basic[i], free[j]
