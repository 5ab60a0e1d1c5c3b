"""A Problem in; a `mip.Model` for a user's own code out, with its sense, constant and names."""

from collections.abc import Sequence

import mip

from dslc.problem import Problem
from dslc.solve.child.cbc_load import Library, handle


def to_mip(problem: Problem, column_names: Sequence[str], row_names: Sequence[str]) -> mip.Model:
    library = Library()
    model = library.load(problem)
    for set_name, names in (
        (library.extra.Cbc_setColName, column_names),
        (library.extra.Cbc_setRowName, row_names),
    ):
        for number, name in enumerate(names):
            set_name(handle(model), number, name.encode())
    model.vars.update_vars(problem.columns)
    model.constrs.update_constrs(problem.rows)
    # Setting `objective_const` has no effect with CBC; a whole objective carries its constant.
    model.objective = mip.LinExpr(list(model.vars), problem.cost.tolist(), problem.constant)
    model.sense = mip.MAXIMIZE if problem.maximize else mip.MINIMIZE
    return model
