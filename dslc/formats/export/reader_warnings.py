"""A Problem and its export's path in; out, a warning for each thing that some reader misreads.

These are the cases in which no one form suits all readers. `normal_form` rewrites the others.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from dslc.errors import Code, Diagnostic
from dslc.problem import Problem

_READ_AS_INFINITE = 1e20  # by CPLEX, HiGHS and SCIP
_READ_AS_ZERO = 1e-9  # by HiGHS and SCIP; the others draw the line lower
_CHANGE_UNITS = "choose units that bring the model's numbers nearer to 1"


def reader_warnings(problem: Problem, path: Path) -> Iterator[Diagnostic]:
    def warning(message: str, hint: str) -> Diagnostic:
        return Diagnostic(Code.EXPORT, f"{path} {message}", hint=hint, severity="warning")

    if problem.maximize and path.suffix.lower() == ".mps":
        yield warning(
            "is a maximisation, which CBC 2.10 minimises and GLPK refuses in this format",
            "export to .lp, which both read rightly, or give CBC `-max` before `-solve`",
        )
    bounds = problem.row_lower, problem.row_upper, problem.column_lower, problem.column_upper
    largest = max(np.abs(each[np.isfinite(each)]).max(initial=0.0) for each in bounds)
    if largest >= _READ_AS_INFINITE:
        message = f"has a bound of size {largest:g}, which some readers take as infinite"
        yield warning(message, f"if no limit is meant, write Infinity; else {_CHANGE_UNITS}")
    terms = problem.term_coefficients
    tiny = terms[(terms >= -_READ_AS_ZERO) & (terms <= _READ_AS_ZERO) & (terms != 0)]
    if len(tiny):
        yield warning(f"has the coefficient {tiny[0]:g}, which some readers drop", _CHANGE_UNITS)
