"""A Problem in; a `mip.Model` for a user's own code out, with its sense, constant and names."""

from collections.abc import Sequence

import mip

from dslc.problem import Problem
from dslc.solve.child.cbc_load import Library, handle


class _Model(mip.Model):  # type: ignore[misc]
    def copy(self, solver_name: str = "") -> mip.Model:
        """python-mip's own copy loses the objective's constant with CBC."""
        copied = super().copy(solver_name)
        copied.__class__ = _Model
        if copied.objective_const != self.objective_const:
            copied.objective += self.objective_const
        return copied


def to_mip(problem: Problem, column_names: Sequence[str], row_names: Sequence[str]) -> mip.Model:
    """Each row must have one finite side, or be an equation: python-mip can show no other."""
    library = Library()
    model = library.load(problem)
    model.__class__ = _Model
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
