"""A linear programme in; one without the free columns that a two-term equation defines out.

From a x + b y = c with x free, x = c/a - (b/a) y. Solvers do this too, but one equation at a time,
which takes quadratic time when very many of them share y or a long row.
"""

from dataclasses import replace

import numpy as np

from dslc.problem import Problem
from dslc.solve.interface.jobs import Vector
from dslc.solve.numerics.verify import reduced_costs

_LARGEST_SLOPE = 1e3


class Substitution:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        is_pair = (np.diff(problem.row_starts) == 2) & (problem.row_lower == problem.row_upper)
        rows = np.flatnonzero(is_pair)
        terms = problem.row_starts[rows] + np.arange(2)[:, None]  # (2, pairs)
        columns, sizes = problem.term_columns[terms], np.abs(problem.term_coefficients[terms])
        # A column in one such equation only, so that no substitution leads to another.
        is_lone = np.bincount(columns.ravel(), minlength=problem.columns) == 1
        is_free = np.isneginf(problem.column_lower) & np.isposinf(problem.column_upper)
        can_go = (is_lone & is_free)[columns] & (sizes[::-1] <= _LARGEST_SLOPE * sizes)
        own, other = np.where(can_go[0], terms, terms[::-1])[:, can_go.any(axis=0)]
        self._rows = rows[can_go.any(axis=0)]
        self._gone, self._partners = problem.term_columns[own], problem.term_columns[other]
        self._pivots = problem.term_coefficients[own]
        self._slopes = -problem.term_coefficients[other] / self._pivots
        self._offsets = problem.row_lower[self._rows] / self._pivots
        self._kept_rows = np.delete(np.arange(problem.rows), self._rows)
        self._kept_columns = np.delete(np.arange(problem.columns), self._gone)

    @property
    def count(self) -> int:
        return len(self._gone)

    def reduced(self) -> Problem:
        from scipy import sparse

        problem, rows, columns = self._problem, self._kept_rows, self._kept_columns
        # The old columns are `change @ new + offsets`.
        old = np.concatenate([columns, self._gone])
        new = np.searchsorted(columns, np.concatenate([columns, self._partners]))
        slopes = np.concatenate([np.ones(len(columns)), self._slopes])
        change = sparse.csr_array((slopes, (old, new)), (problem.columns, len(columns)))
        offsets = self.values(np.zeros(len(columns)))
        stored = (problem.term_coefficients, problem.term_columns, problem.row_starts)
        matrix = sparse.csr_array(stored, (problem.rows, problem.columns))[rows]
        shifts, matrix = matrix @ offsets, matrix @ change
        matrix.eliminate_zeros()
        return replace(
            problem,
            row_starts=matrix.indptr.astype(np.int64),
            term_columns=matrix.indices.astype(np.int32),
            term_coefficients=matrix.data,
            row_lower=problem.row_lower[rows] - shifts,
            row_upper=problem.row_upper[rows] - shifts,
            column_lower=problem.column_lower[columns],
            column_upper=problem.column_upper[columns],
            is_integer=problem.is_integer[columns],
            cost=change.T @ problem.cost,
            constant=problem.constant + float(problem.cost @ offsets),
        )

    def values(self, reduced: Vector) -> Vector:
        values = np.zeros(self._problem.columns)
        values[self._kept_columns] = reduced
        values[self._gone] = self._offsets + self._slopes * values[self._partners]
        return values

    def duals(self, reduced: Vector) -> Vector:
        """An equation's dual is what makes its free column's reduced cost zero."""
        duals = np.zeros(self._problem.rows)
        duals[self._kept_rows] = reduced
        duals[self._rows] = reduced_costs(self._problem, duals)[self._gone] / self._pivots
        return duals
