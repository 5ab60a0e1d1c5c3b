"""Prints the median seconds to load a million non-zeros: by dslc, and by python-mip's own calls."""

import sys
import time
from statistics import median

import mip
import numpy as np

from dslc.problem import Problem
from dslc.solve.child.cbc_load import Library

ROWS, COLUMNS, TERMS_IN_A_ROW = 200_000, 200_000, 5


def problem():
    chance = np.random.default_rng(1)
    steps = chance.integers(1, COLUMNS // TERMS_IN_A_ROW, (ROWS, TERMS_IN_A_ROW))
    return Problem(
        row_starts=np.arange(ROWS + 1) * TERMS_IN_A_ROW,
        term_columns=steps.cumsum(axis=1).ravel().astype(np.int32),
        term_coefficients=chance.uniform(1, 2, ROWS * TERMS_IN_A_ROW),
        row_lower=np.ones(ROWS),
        row_upper=np.full(ROWS, np.inf),
        column_lower=np.zeros(COLUMNS),
        column_upper=np.ones(COLUMNS),
        is_integer=np.arange(COLUMNS) % 2 == 0,
        cost=np.ones(COLUMNS),
    )


def by_public_calls(given):
    model = mip.Model(solver_name=mip.CBC)
    x = [model.add_var(ub=1, obj=1, var_type="I" if whole else "C") for whole in given.is_integer]
    columns = given.term_columns.reshape(ROWS, -1).tolist()
    for row, weights in zip(
        columns, given.term_coefficients.reshape(ROWS, -1).tolist(), strict=True
    ):
        model.add_constr(mip.LinExpr([x[j] for j in row], weights, -1, ">"))
    return model


def seconds(load, given):
    started = time.perf_counter()
    model = load(given)
    if model.num_nz != given.nonzeros:
        sys.exit("The matrix was not loaded whole.")
    return time.perf_counter() - started


if __name__ == "__main__":
    given, loaders = problem(), (Library().load, by_public_calls)
    rounds = [[seconds(load, given) for load in loaders] for _ in range(int(sys.argv[1]))]
    print(*map(median, zip(*rounds, strict=True)))
