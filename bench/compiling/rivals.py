"""Builds the join or the dense model with Pyomo or linopy: rivals.py MODEL SIZE LIBRARY.

Neither could afford the filtered product that dslc is given, so here the join is made in advance.
Pyomo stops at its expressions, and linopy at its sparse matrix.
"""

import csv
import sys
from collections import defaultdict
from pathlib import Path


def triples(name):
    with Path(f"{name}.csv").open() as file:
        return [tuple(map(int, row)) for row in list(csv.reader(file))[1:]]


def by_first_two(name):
    lasts = defaultdict(list)
    for a, b, c in triples(name):
        lasts[a, b].append(c)
    return lasts


def join_pyomo(size):
    import pyomo.environ as pyo

    after_jk, after_kl, members = by_first_two("JKL"), by_first_two("KLM"), defaultdict(list)
    for i, j, k in triples("IJK"):
        members[i] += [(i, j, k, n, m) for n in after_jk[j, k] for m in after_kl[k, n]]
    model = pyo.ConcreteModel()
    model.x = pyo.Var([each for row in members.values() for each in row], bounds=(0, None))
    rows = [i for i in range(1, size + 1) if members[i]]
    model.c = pyo.Constraint(rows, rule=lambda m, i: sum(m.x[each] for each in members[i]) >= 0)
    return len(model.x)


def join_linopy(size):
    import linopy
    import pandas as pd

    ijk, jkl, klm = (pd.read_csv(f"{name}.csv") for name in ("IJK", "JKL", "KLM"))
    members = ijk.merge(jkl).merge(klm).rename_axis("member")
    model = linopy.Model()
    x = model.add_variables(lower=0, coords=[members.index], name="x")
    model.add_constraints((1 * x).groupby(members["i"]).sum() >= 0)
    return model.matrices.A.nnz


def dense_pyomo(size):
    import pyomo.environ as pyo

    model, side = pyo.ConcreteModel(), range(1, size + 1)
    model.x = pyo.Var(side, bounds=(0, None))
    model.total = pyo.Objective(expr=sum(model.x.values()))
    model.c = pyo.Constraint(
        side, rule=lambda m, i: sum((1 + i * j % 7) * m.x[j] for j in side) >= i
    )
    return sum(row.body.nargs() for row in model.c.values())


def dense_linopy(size):
    import linopy
    import pandas as pd
    import xarray as xr

    i, j = (xr.DataArray(pd.RangeIndex(1, size + 1, name=name)) for name in "ij")
    model = linopy.Model()
    x = model.add_variables(lower=0, coords=[j.to_index()], name="x")
    model.add_objective(x.sum())
    model.add_constraints(((1 + i * j % 7) * x).sum("j") >= i)
    return model.matrices.A.nnz


if __name__ == "__main__":
    name, size, library = sys.argv[1:]
    print(f"{globals()[f'{name}_{library}'](int(size)):,} non-zeros")
