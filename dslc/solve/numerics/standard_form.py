"""A user's problem in; the form that solver processes get out, and the way back.

The standard form is a minimisation with whole bounds on integer columns, scaled by powers of two,
and without origins, which cannot be pickled. Rows and columns keep their places, and integer
columns their units.
"""

from dataclasses import dataclass, replace

import numpy as np

from dslc.implied_bounds import whole_bounds
from dslc.problem import Problem
from dslc.solve.interface.jobs import Tolerances, Vector
from dslc.solve.numerics.scaling import cost_factor, scale_factors
from dslc.solve.numerics.verify import tolerances_of

_CROSSING = 1e-9
_FINEST = 1e-10  # the least tolerance that a solver can meet


@dataclass(frozen=True, eq=False)
class StandardForm:
    problem: Problem
    scale: float  # standard objective = scale * the user's objective; a signed power of two
    row_factors: Vector  # (m,) standard row = factor * the user's row
    units: Vector  # (n,) the user's value = unit * standard value
    tolerances: Tolerances

    def user_objective(self, objective: float) -> float | None:
        return objective / self.scale + 0.0 if np.isfinite(objective) else None


def standardise(problem: Problem) -> StandardForm:
    lower, upper = problem.column_lower, problem.column_upper
    least, greatest = whole_bounds(lower, upper)
    problem = replace(
        problem,
        column_lower=np.where(problem.is_integer, least, lower),
        column_upper=np.where(problem.is_integer, greatest, upper),
        row_origins=(),
        column_origins=(),
    )
    form = _scaled(problem, *scale_factors(problem))
    if unusable_number(form.problem):
        return _scaled(problem, np.ones(problem.rows), np.ones(problem.columns))
    return form


@np.errstate(over="ignore")
def _scaled(problem: Problem, factors: Vector, units: Vector) -> StandardForm:
    scale = cost_factor(problem.cost * units) * (-1 if problem.maximize else 1)
    standard = replace(
        problem, cost=problem.cost * units * scale, constant=problem.constant * scale
    )
    standard, own = replace(standard, maximize=False), tolerances_of(problem)
    if (factors == 1).all() and (units == 1).all():
        return StandardForm(standard, scale, factors, units, own)
    terms = problem.term_coefficients * factors[problem.term_rows()] * units[problem.term_columns]
    standard = replace(
        standard,
        term_coefficients=terms,
        row_lower=problem.row_lower * factors,
        row_upper=problem.row_upper * factors,
        column_lower=problem.column_lower / units,
        column_upper=problem.column_upper / units,
    )
    # A solution has to pass in the user's units too.
    scaled = tolerances_of(standard)
    both = Tolerances(
        np.minimum(scaled.rows, np.maximum(own.rows * factors, _FINEST)),
        np.minimum(scaled.columns, np.maximum(own.columns / units, _FINEST)),
    )
    return StandardForm(standard, scale, factors, units, both)


def plainly_infeasible(problem: Problem) -> bool:
    """Whether bounds cross, or a row without terms excludes zero."""
    lower = np.concatenate([problem.column_lower, problem.row_lower])
    upper = np.concatenate([problem.column_upper, problem.row_upper])
    if ((lower > upper + _CROSSING) | (lower == np.inf) | (upper == -np.inf)).any():
        return True
    empty = np.diff(problem.row_starts) == 0
    return bool(
        (empty & ((problem.row_lower > _CROSSING) | (problem.row_upper < -_CROSSING))).any()
    )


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
