"""A user's problem in; the form that solver processes get out, and the way back.

The standard form is a minimisation with whole bounds on integer columns, an objective that is
not tiny beside the solvers' absolute tolerances, and no origins, which cannot be pickled.
"""

from dataclasses import dataclass, replace
from math import floor, log2

import numpy as np

from dslc.problem import Problem

_WHOLE = 1e-9


@dataclass(frozen=True, eq=False)
class StandardForm:
    problem: Problem
    scale: float  # standard objective = scale * the user's objective; a signed power of two

    def user_objective(self, objective: float) -> float | None:
        return objective / self.scale + 0.0 if np.isfinite(objective) else None


def standardise(problem: Problem) -> StandardForm:
    largest = float(np.abs(problem.cost).max(initial=0.0))
    scale = 2.0 ** -floor(log2(largest)) if 1e-200 < largest < 1 else 1.0
    if problem.maximize:
        scale = -scale
    lower, upper = problem.column_lower, problem.column_upper
    standard = replace(
        problem,
        column_lower=np.where(problem.is_integer, np.ceil(lower - _WHOLE) + 0.0, lower),
        column_upper=np.where(problem.is_integer, np.floor(upper + _WHOLE), upper),
        cost=problem.cost * scale,
        constant=problem.constant * scale,
        maximize=False,
        row_origins=(),
        column_origins=(),
    )
    return StandardForm(standard, scale)


def plainly_infeasible(problem: Problem) -> bool:
    """Whether bounds cross, or a row without terms excludes zero."""
    lower = np.concatenate([problem.column_lower, problem.row_lower])
    upper = np.concatenate([problem.column_upper, problem.row_upper])
    if ((lower > upper + _WHOLE) | (lower == np.inf) | (upper == -np.inf)).any():
        return True
    empty = np.diff(problem.row_starts) == 0
    return bool((empty & ((problem.row_lower > _WHOLE) | (problem.row_upper < -_WHOLE))).any())


def unusable_number(problem: Problem) -> str | None:
    """What no solver can be trusted with, in words."""
    bounds = (problem.row_lower, problem.row_upper, problem.column_lower, problem.column_upper)
    if any(np.isnan(side).any() for side in bounds):
        return "a bound is not a number"
    # Clp aborts on an objective coefficient of 1e25, and takes 1e20 in the matrix for an error.
    for name, numbers in (("objective", problem.cost), ("constraint", problem.term_coefficients)):
        if not (np.abs(numbers) < 1e20).all():
            return f"a coefficient in the {name} is 1e20 or more in size; rescale the model"
    return None
