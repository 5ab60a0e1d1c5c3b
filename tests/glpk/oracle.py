"""A model's matrix as GLPK's translator builds it and as dslc does, in one form, by names."""

import contextlib
import math
import re
from typing import NamedTuple

import swiglpk as glpk

_BARE = re.compile(r"[A-Za-z_][A-Za-z0-9_+\-.]*")


class Matrix(NamedTuple):
    rows: dict  # name -> (lower, upper)
    columns: dict  # name -> (lower, upper, is integer)
    terms: dict  # (row, column) -> coefficient
    objective: dict  # column -> coefficient; the constant under ""
    maximize: bool


def _finite(bound):
    return bound if abs(bound) < 1e308 else math.copysign(math.inf, bound)


def glpk_matrix(model, data=None):
    """None if GLPK refuses the model. Objectives are left out of the rows."""
    with translated(model, data) as problem:
        return None if problem is None else _read(problem)


@contextlib.contextmanager
def translated(model, data):
    """GLPK's own problem object, or None if it refuses the model."""
    glpk.glp_term_out(glpk.GLP_OFF)
    translator, problem = glpk.glp_mpl_alloc_wksp(), glpk.glp_create_prob()
    try:
        failed = glpk.glp_mpl_read_model(translator, str(model), int(data is not None))
        failed = failed or (data and glpk.glp_mpl_read_data(translator, str(data)))
        if failed or glpk.glp_mpl_generate(translator, None):
            yield None
        else:
            glpk.glp_mpl_build_prob(translator, problem)
            yield problem
    finally:
        glpk.glp_delete_prob(problem)
        glpk.glp_mpl_free_wksp(translator)


def _read(problem):
    count = glpk.glp_get_num_cols(problem)
    names = ["", *(glpk.glp_get_col_name(problem, j) for j in range(1, count + 1))]
    costs = {name: glpk.glp_get_obj_coef(problem, j) for j, name in enumerate(names)}
    rows, terms = {}, {}
    places, values = glpk.intArray(count + 1), glpk.doubleArray(count + 1)
    for i in range(1, glpk.glp_get_num_rows(problem) + 1):
        if glpk.glp_get_row_type(problem, i) == glpk.GLP_FR:
            continue
        row = glpk.glp_get_row_name(problem, i)
        rows[row] = (
            _finite(glpk.glp_get_row_lb(problem, i)),
            _finite(glpk.glp_get_row_ub(problem, i)),
        )
        for k in range(1, glpk.glp_get_mat_row(problem, i, places, values) + 1):
            terms[row, names[places[k]]] = values[k]
    objective = {name: cost for name, cost in costs.items() if cost}
    used = {column for _, column in terms} | objective.keys()
    columns = {
        name: (
            _finite(glpk.glp_get_col_lb(problem, j)),
            _finite(glpk.glp_get_col_ub(problem, j)),
            glpk.glp_get_col_kind(problem, j) != glpk.GLP_CV,
        )
        for j, name in enumerate(names)
        if j and name in used  # and not only in an objective after the first
    }
    return Matrix(rows, columns, terms, objective, glpk.glp_get_obj_dir(problem) == glpk.GLP_MAX)


def _glpk_name(name, index):
    def written(member):
        if not isinstance(member, str):
            return f"{member:.15g}"
        return member if _BARE.fullmatch(member) else "'" + member.replace("'", "''") + "'"

    return f"{name}[{','.join(map(written, index))}]" if index else name


def names_of(origins):
    return [_glpk_name(origin.name, index) for origin in origins for index in origin.index_list()]


def dslc_matrix(problem):
    rows, columns = names_of(problem.row_origins), names_of(problem.column_origins)
    row_bounds = zip(problem.row_lower.tolist(), problem.row_upper.tolist(), strict=True)
    arrays = problem.column_lower, problem.column_upper, problem.is_integer
    column_facts = zip(*(array.tolist() for array in arrays), strict=True)
    places = zip(problem.term_rows().tolist(), problem.term_columns.tolist(), strict=True)
    keys = ((rows[i], columns[j]) for i, j in places)
    costs = zip(["", *columns], [problem.constant, *problem.cost.tolist()], strict=True)
    return Matrix(
        dict(zip(rows, row_bounds, strict=True)),
        dict(zip(columns, column_facts, strict=True)),
        dict(zip(keys, problem.term_coefficients.tolist(), strict=True)),
        {name: cost for name, cost in costs if cost},
        problem.maximize,
    )


def _close(ours, theirs):
    if isinstance(ours, tuple):
        return all(map(_close, ours, theirs))
    return ours == theirs or math.isclose(ours, theirs, rel_tol=1e-11, abs_tol=1e-11)


def assert_same_matrix(problem, theirs):
    ours = dslc_matrix(problem)
    assert list(ours.rows) == list(theirs.rows), "the rows, or their order, differ"
    assert ours.maximize == theirs.maximize
    for part in ("rows", "columns", "terms", "objective"):
        mine, reference = getattr(ours, part), getattr(theirs, part)
        assert not (odd := mine.keys() ^ reference.keys()), f"{part} on one side: {list(odd)[:5]}"
        wrong = [(k, v, reference[k]) for k, v in mine.items() if not _close(v, reference[k])]
        assert not wrong, f"{part} differ: {wrong[:5]}"
