"""Compares a matrix of millions of entries with GLPK's, in arrays and not in dictionaries."""

import ctypes

import numpy as np
import swiglpk as glpk

from tests.glpk.oracle import names_of, translated


def _view(array, kind, length):
    return np.ctypeslib.as_array((kind * length).from_address(int(array.cast())))


def _assert_close(ours, theirs, what):
    theirs = np.array(theirs, np.float64)
    theirs[np.abs(theirs) > 1e308] *= np.inf
    np.testing.assert_allclose(ours, theirs, rtol=1e-11, atol=1e-11, err_msg=what)


def assert_same_large_matrix(problem, model, data=None):
    with translated(model, data) as theirs:
        assert theirs is not None, "GLPK refuses the model"
        count = glpk.glp_get_num_cols(theirs)
        numbers = {glpk.glp_get_col_name(theirs, j): j for j in range(1, count + 1)}
        columns = [numbers[name] for name in names_of(problem.column_origins)]
        rows = range(1, glpk.glp_get_num_rows(theirs) + 1)
        rows = [i for i in rows if glpk.glp_get_row_type(theirs, i) != glpk.GLP_FR]
        their_names = (glpk.glp_get_row_name(theirs, i) for i in rows)
        for ours, name in zip(names_of(problem.row_origins), their_names, strict=True):
            assert ours == name
        for ours, read, places in (
            (problem.row_lower, glpk.glp_get_row_lb, rows),
            (problem.row_upper, glpk.glp_get_row_ub, rows),
            (problem.column_lower, glpk.glp_get_col_lb, columns),
            (problem.column_upper, glpk.glp_get_col_ub, columns),
        ):
            _assert_close(ours, [read(theirs, place) for place in places], read.__name__)
        is_integer = [glpk.glp_get_col_kind(theirs, j) != glpk.GLP_CV for j in columns]
        assert problem.is_integer.tolist() == is_integer
        assert problem.maximize == (glpk.glp_get_obj_dir(theirs) == glpk.GLP_MAX)
        costs = np.zeros(count + 1)
        costs[[0, *columns]] = [problem.constant, *problem.cost]
        _assert_close(costs, [glpk.glp_get_obj_coef(theirs, j) for j in range(count + 1)], "costs")
        _assert_same_terms(problem, theirs, rows, np.array(columns, np.int64))


def _assert_same_terms(problem, theirs, rows, columns):
    width = glpk.glp_get_num_cols(theirs) + 1
    places, values = glpk.intArray(width), glpk.doubleArray(width)
    place_view = _view(places, ctypes.c_int, width)
    value_view = _view(values, ctypes.c_double, width)
    their_columns, coefficients = np.empty(problem.nonzeros, np.int64), np.empty(problem.nonzeros)
    starts = problem.row_starts.tolist()
    for row, start, stop in zip(rows, starts, starts[1:], strict=False):
        length = glpk.glp_get_mat_row(theirs, row, places, values)
        assert length == stop - start, glpk.glp_get_row_name(theirs, row)
        their_columns[start:stop] = place_view[1 : length + 1]
        coefficients[start:stop] = value_view[1 : length + 1]
    term_rows, our_columns = problem.term_rows(), columns[problem.term_columns]
    mine, reference = (np.lexsort((each, term_rows)) for each in (our_columns, their_columns))
    np.testing.assert_array_equal(our_columns[mine], their_columns[reference])
    _assert_close(problem.term_coefficients[mine], coefficients[reference], "coefficients")
