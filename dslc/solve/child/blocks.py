"""A problem in; out, the parts of it that share no column, each as a problem of its own.

Fixing the integer columns often cuts a problem apart, such as into its periods. A simplex step
costs in proportion to the whole, so the parts are solved far sooner one by one.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dslc.problem import Problem
from dslc.solve.interface.jobs import Columns

_LEAST_NONZEROS = 10_000  # smaller parts are put together, as each solve has its own cost


@dataclass(frozen=True, eq=False)
class Block:
    problem: Problem
    rows: Columns  # (its rows,) places in the whole
    columns: Columns  # (its columns,)


def blocks(problem: Problem) -> Iterator[Block]:
    """None at all if the problem does not fall apart. Otherwise they cover it."""
    if problem.nonzeros < 2 * _LEAST_NONZEROS:
        return
    from scipy import sparse

    count, term_rows = problem.columns, problem.term_rows()
    links = np.ones(problem.nonzeros, np.bool_), (problem.term_columns, count + term_rows)
    graph = sparse.coo_array(links, (count + problem.rows,) * 2)
    parts, labels = sparse.csgraph.connected_components(graph, directed=False)
    sizes = np.bincount(labels[problem.term_columns], minlength=parts)
    groups = (np.cumsum(sizes) // _LEAST_NONZEROS)[labels]
    if np.bincount(groups[problem.term_columns]).max() > 0.8 * problem.nonzeros:
        return
    stored = problem.term_coefficients, problem.term_columns, problem.row_starts
    matrix = sparse.csr_array(stored, (problem.rows, count))
    for group in np.unique(groups):
        columns = np.flatnonzero(groups[:count] == group)
        rows = np.flatnonzero(groups[count:] == group)
        part = matrix[rows][:, columns]
        block = Problem(
            row_starts=part.indptr.astype(np.int64),
            term_columns=part.indices.astype(np.int32),
            term_coefficients=part.data,
            row_lower=problem.row_lower[rows],
            row_upper=problem.row_upper[rows],
            column_lower=problem.column_lower[columns],
            column_upper=problem.column_upper[columns],
            is_integer=problem.is_integer[columns],
            cost=problem.cost[columns],
        )
        yield Block(block, rows, columns)
