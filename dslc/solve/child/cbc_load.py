"""A Problem in, a `mip.Model` out, and the few CBC functions that python-mip does not declare.

`Cbc_loadProblem` takes the whole matrix in one call, which is tens of times faster than a call
for each row and column. python-mip's public calls are the fallback for a library without it.
"""

from contextlib import suppress
from pathlib import Path
from typing import Any

import mip
import mip.cbc
import numpy as np
from cffi import FFI

from dslc.problem import Problem

_DECLARATIONS = """
void Cbc_loadProblem(MATRIX);
void Cbc_setColName(void *model, int column, const char *name);
void Cbc_setRowName(void *model, int row, const char *name);
void Cbc_setDualReductionsType(void *model, int kind);
typedef struct {
    int size; int kind; double seconds; double primal; double dual; double gap;
    int nodes; int has_incumbent; int has_bound; const char *source;
} Progress;
void Cbc_setProgressCallback(void *model, int (*callback)(void *, const Progress *, void *),
    void *data);

void *Clp_newModel(void);
void Clp_deleteModel(void *model);
void Clp_loadProblem(MATRIX);
void Clp_setLogLevel(void *model, int level);
void Clp_setMaximumSeconds(void *model, double seconds);
void Clp_setMaximumIterations(void *model, int iterations);
void Clp_setDualObjectiveLimit(void *model, double limit);
void Clp_setPrimalTolerance(void *model, double tolerance);
void Clp_setDualTolerance(void *model, double tolerance);
void Clp_scaling(void *model, int mode);
void Clp_copyinStatus(void *model, const unsigned char *basis);
int Clp_initialDualSolve(void *model);
int Clp_initialBarrierSolve(void *model);
int Clp_dual(void *model, int values_pass);
int Clp_primal(void *model, int values_pass);
int Clp_status(void *model);
double Clp_objectiveValue(void *model);
const double *Clp_getColSolution(void *model);
const double *Clp_getRowPrice(void *model);
unsigned char *Clp_statusArray(void *model);
double *Clp_infeasibilityRay(void *model);
void Clp_freeRay(void *model, double *ray);
"""
_MATRIX = """void *model, int columns, int rows, const int *starts, const int *term_rows,
    const double *coefficients, const double *column_lower, const double *column_upper,
    const double *cost, const double *row_lower, const double *row_upper"""
INFINITY = float(np.finfo(np.float64).max)


class Library:
    def __init__(self) -> None:
        self.ffi = FFI()
        self.ffi.cdef(_DECLARATIONS.replace("MATRIX", _MATRIX))
        self.extra = self.ffi.dlopen(mip.cbc.libfile)
        # Windows finds a function only in the DLL that defines it, and Clp has one of its own.
        is_inside = hasattr(self.extra, "Clp_dual")
        self.clp = self.extra if is_inside else self.clp_beside(Path(mip.cbc.libfile))

    def clp_beside(self, cbc: Path) -> Any:
        """Clp's library from the folder of CBC's, or None."""
        for path in sorted(cbc.parent.glob("*Clp*")):
            with suppress(OSError):
                if hasattr(library := self.ffi.dlopen(str(path)), "Clp_dual"):
                    return library
        return None

    def load(self, problem: Problem, bulk: bool = True) -> mip.Model:
        """`problem` is a minimisation; its constant is left out."""
        model = mip.Model(sense=mip.MINIMIZE, solver_name=mip.CBC)
        model.verbose = 0
        if bulk and hasattr(self.extra, "Cbc_loadProblem"):
            self.extra.Cbc_loadProblem(handle(model), *self.matrix_arguments(problem))
            for column in np.flatnonzero(problem.is_integer).tolist():
                mip.cbc.cbclib.Cbc_setInteger(handle(model), column)
        else:
            _load_one_by_one(model, problem)
        return model

    def matrix_arguments(self, problem: Problem) -> tuple[Any, ...]:
        """The problem column by column, as CBC and Clp load it."""
        narrow = np.min_scalar_type(problem.columns)  # numpy sorts 16-bit keys much faster
        by_column = np.argsort(problem.term_columns.astype(narrow), kind="stable")
        counts = np.bincount(problem.term_columns, minlength=problem.columns)
        indices = (np.concatenate([[0], np.cumsum(counts)]), problem.term_rows()[by_column])
        numbers = (
            problem.term_coefficients[by_column],
            problem.column_lower,
            problem.column_upper,
            problem.cost,
            problem.row_lower,
            problem.row_upper,
        )
        return (
            problem.columns,
            problem.rows,
            *(self.ffi.from_buffer("int[]", each.astype(np.int32)) for each in indices),
            *(self.ffi.from_buffer("double[]", _finite(each)) for each in numbers),
        )


def handle(model: mip.Model) -> Any:
    """The C pointer behind `model`."""
    return model.solver._model


def _finite(numbers: Any) -> Any:
    return np.clip(numbers.astype(np.float64), -INFINITY, INFINITY)


def _load_one_by_one(model: mip.Model, problem: Problem) -> None:
    variables = [
        model.add_var(lb=lower, ub=upper, obj=cost, var_type=mip.INTEGER if whole else "C")
        for lower, upper, cost, whole in zip(
            _finite(problem.column_lower).tolist(),
            _finite(problem.column_upper).tolist(),
            problem.cost.tolist(),
            problem.is_integer.tolist(),
            strict=True,
        )
    ]
    for row in range(problem.rows):
        terms = slice(problem.row_starts[row], problem.row_starts[row + 1])
        members = [variables[column] for column in problem.term_columns[terms]]
        coefficients = problem.term_coefficients[terms].tolist()
        # python-mip has no ranged rows, so the activity is a column with the row's bounds.
        activity = model.add_var(
            lb=max(problem.row_lower[row], -INFINITY), ub=min(problem.row_upper[row], INFINITY)
        )
        model.add_constr(mip.LinExpr([*members, activity], [*coefficients, -1.0], sense="="))
