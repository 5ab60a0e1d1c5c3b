"""A problem with many fixed columns in; a smaller one, and the way back, out."""

from dataclasses import dataclass, replace

import numpy as np

from dslc.problem import Problem
from dslc.solve.interface.jobs import Mask, Vector

_NOTHING = 1e-10


@dataclass(frozen=True, eq=False)
class Presolved:
    problem: Problem
    rows: Mask  # (m,) kept
    columns: Mask  # (n,) kept
    fixed: Vector  # (n,) the values of the columns that were dropped

    def expand(self, values: Vector) -> Vector:
        whole = self.fixed.copy()
        whole[self.columns] = values
        return whole

    def expand_duals(self, duals: Vector) -> Vector:
        whole = np.zeros(len(self.rows))
        whole[self.rows] = duals
        return whole


def presolve(problem: Problem, keep: Mask | None = None) -> Presolved:
    """Drop fixed columns, and rows that the bounds already satisfy.

    `keep` marks columns, then rows, that stay all the same. At least one column stays.
    """
    lower, upper = problem.column_lower, problem.column_upper
    term_rows, term_columns = problem.term_rows(), problem.term_columns.astype(np.int64)
    coefficients = problem.term_coefficients
    at_lower, at_upper = coefficients * lower[term_columns], coefficients * upper[term_columns]
    least = np.bincount(term_rows, np.minimum(at_lower, at_upper), minlength=problem.rows)
    most = np.bincount(term_rows, np.maximum(at_lower, at_upper), minlength=problem.rows)
    rows = (least < problem.row_lower - 1e-9) | (most > problem.row_upper + 1e-9)
    columns = lower < upper
    if keep is not None:
        columns |= keep[: problem.columns]
        rows |= keep[problem.columns :]
    columns[0] |= not columns.any()
    fixed = np.where(columns, 0.0, lower)
    used = np.bincount(term_rows, coefficients * fixed[term_columns], minlength=problem.rows)
    terms = np.flatnonzero(rows[term_rows] & columns[term_columns])
    counts = np.bincount(term_rows[terms], minlength=problem.rows)[rows]
    smaller = Problem(
        row_starts=np.concatenate([[0], np.cumsum(counts)]),
        term_columns=(np.cumsum(columns, dtype=np.int32) - 1)[term_columns[terms]],
        term_coefficients=coefficients[terms],
        row_lower=(problem.row_lower - used)[rows],
        row_upper=(problem.row_upper - used)[rows],
        column_lower=lower[columns],
        column_upper=upper[columns],
        is_integer=problem.is_integer[columns],
        cost=problem.cost[columns],
        constant=problem.constant + float(problem.cost @ fixed),
    )
    return Presolved(smaller, rows, columns, fixed)


def without_residues(problem: Problem) -> Problem:
    """Drop the terms that can never amount to anything, which mislead CBC's preprocessing."""
    reach = np.maximum(np.maximum(-problem.column_lower, problem.column_upper), 1)
    kept = np.abs(problem.term_coefficients) * reach[problem.term_columns] > _NOTHING
    if kept.all():
        return problem
    return replace(
        problem,
        row_starts=np.append(0, np.cumsum(kept))[problem.row_starts],
        term_columns=problem.term_columns[kept],
        term_coefficients=problem.term_coefficients[kept],
    )
