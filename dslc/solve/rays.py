"""An unbounded problem in, a direction out along which the objective improves without end.

It is the d of least total size that keeps every row and bound and improves the objective by 1,
which makes it sparse.
"""

import numpy as np

from dslc.problem import Problem
from dslc.solve.api import Workers, solve
from dslc.solve.conflicts import Floats
from dslc.solve.interface.outcome import Settings
from dslc.solve.numerics.elastic import nonnegative_lp


def find_ray(problem: Problem, settings: Settings, workers: Workers) -> Floats | None:
    """A change for each column, the largest of size 1; None if time ran out."""
    n, priced = problem.columns, np.flatnonzero(problem.cost)
    gain = problem.cost[priced] / np.abs(problem.cost).max() * (1 if problem.maximize else -1)
    rows = np.tile(np.concatenate([problem.term_rows(), np.full(len(priced), problem.rows)]), 2)
    columns = np.concatenate([problem.term_columns, priced])
    coefficients = np.concatenate([problem.term_coefficients, gain])
    # Each column is a rise and a fall, and has only those that its bounds leave open.
    is_open = np.isinf(np.concatenate([problem.column_upper, problem.column_lower]))
    moves = np.concatenate([columns, columns + n])
    kept = is_open[moves]
    directions = nonnegative_lp(
        rows[kept],
        (np.cumsum(is_open) - 1)[moves[kept]],
        np.concatenate([coefficients, -coefficients])[kept],
        np.append(np.where(np.isinf(problem.row_lower), -np.inf, 0.0), 1.0),
        np.append(np.where(np.isinf(problem.row_upper), np.inf, 0.0), 1.0),
        np.ones(int(is_open.sum())),
    )
    solution = solve(directions, settings, workers=workers)
    if solution.interrupted:
        raise KeyboardInterrupt
    if solution.values is None:
        return None
    sizes = np.zeros(2 * n)
    sizes[is_open] = solution.values / solution.values.max()
    ray = sizes[:n] - sizes[n:]
    return np.where(np.abs(ray) > 1e-9, ray, 0.0)
