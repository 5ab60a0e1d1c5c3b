"""A Problem in, an equivalent one out that other solvers all read alike.

Rows and columns keep their places; new ones come after them. The origins of each result cover
every row and column, in order.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from dslc.problem import Origin, Problem, Subscripts

# A computed bound such as 0.3 / 0.1 means 3, to a solver as to its author.
_INTEGER_TOLERANCE = 1e-9


def normal_form(problem: Problem) -> Problem:
    """The rewrites that both formats need."""
    problem = _replace_unreachable_bounds(_cover_with_origins(problem))
    problem = _round_integer_bounds(problem)
    problem = _uncross_column_bounds(problem)
    return _move_constant_to_column(problem)


def simplify_rows(problem: Problem) -> Problem:
    """Each row becomes `<=`, `>=` or `=` one finite number, as LP files and python-mip need."""
    problem = _equate_free_rows(_replace_unreachable_bounds(_cover_with_origins(problem)))
    lower, upper = problem.row_lower, problem.row_upper
    return split_rows(problem, np.isfinite(lower) & np.isfinite(upper) & (lower != upper))


def split_rows(problem: Problem, chosen: NDArray[np.bool_]) -> Problem:
    """`r: l <= a x <= u` becomes `r: a x >= l` and `r.upper: a x <= u`."""
    if not chosen.any():
        return problem
    counts = np.diff(problem.row_starts)
    terms = np.repeat(chosen, counts)
    return _add_rows(
        replace(problem, row_upper=np.where(chosen, np.inf, problem.row_upper)),
        _derived(problem.row_origins, chosen, ".upper"),
        counts[chosen],
        problem.term_columns[terms],
        problem.term_coefficients[terms],
        problem.row_upper[chosen],
    )


def _equate_free_rows(problem: Problem) -> Problem:
    """A row `r: a x` without bounds becomes `r: a x - r.value = 0`, with a new free column."""
    free = np.isinf(problem.row_lower) & np.isinf(problem.row_upper)
    if not free.any():
        return problem
    new_columns = problem.columns + np.arange(np.count_nonzero(free))
    problem = replace(
        _add_terms(problem, free, new_columns, -1.0),
        row_lower=np.where(free, 0.0, problem.row_lower),
        row_upper=np.where(free, 0.0, problem.row_upper),
    )
    origins = _derived(problem.row_origins, free, ".value")
    return _add_columns(problem, origins, lower=-np.inf, upper=np.inf, cost=0.0)


def fill_empty_rows(problem: Problem) -> Problem:
    """A row without terms gets one, on a column fixed at 0. A term `0 x` can crash CBC."""
    empty = np.diff(problem.row_starts) == 0
    if not empty.any():
        return problem
    problem = _add_terms(problem, empty, np.full(np.count_nonzero(empty), problem.columns), 1.0)
    return _add_columns(problem, [Origin("_zero", 0, 1, tuple)], lower=0.0, upper=0.0, cost=0.0)


def add_empty_row(problem: Problem, name: str, upper: float) -> Problem:
    """Add `name: 0 <= upper`."""
    no_terms = np.zeros(1, np.int64), np.zeros(0, np.int32), np.zeros(0)
    return _add_rows(problem, [Origin(name, 0, 1, tuple)], *no_terms, np.array([upper]))


def _cover_with_origins(problem: Problem) -> Problem:
    return replace(
        problem,
        row_origins=_covering(problem.row_origins, problem.rows, "row"),
        column_origins=_covering(problem.column_origins, problem.columns, "column"),
    )


def _replace_unreachable_bounds(problem: Problem) -> Problem:
    """`>= Infinity` and `<= -Infinity` have no spelling: `0 <= -1` is just as infeasible."""
    lowers = problem.row_lower, problem.column_lower
    uppers = problem.row_upper, problem.column_upper
    if not any(map(np.any, [*map(np.isposinf, lowers), *map(np.isneginf, uppers)])):
        return problem
    row_lower, column_lower = (np.where(np.isinf(bound), -np.inf, bound) for bound in lowers)
    row_upper, column_upper = (np.where(np.isinf(bound), np.inf, bound) for bound in uppers)
    problem = replace(problem, row_lower=row_lower, row_upper=row_upper)
    problem = replace(problem, column_lower=column_lower, column_upper=column_upper)
    return add_empty_row(problem, "_infeasible", upper=-1.0)


def _round_integer_bounds(problem: Problem) -> Problem:
    """GLPK will not solve with a fractional bound on an integer column."""
    lower, upper = problem.column_lower, problem.column_upper
    return replace(
        problem,
        column_lower=np.where(problem.is_integer, np.ceil(lower - _INTEGER_TOLERANCE), lower),
        column_upper=np.where(problem.is_integer, np.floor(upper + _INTEGER_TOLERANCE), upper),
    )


def _uncross_column_bounds(problem: Problem) -> Problem:
    """An upper bound below the lower one becomes a row: as a bound, CBC and GLPK refuse it."""
    crossed = problem.column_lower > problem.column_upper
    if not crossed.any():
        return problem
    columns = np.flatnonzero(crossed).astype(np.int32)
    return _add_rows(
        replace(problem, column_upper=np.where(crossed, np.inf, problem.column_upper)),
        _derived(problem.column_origins, crossed, ".upper"),
        np.ones(len(columns), np.int64),
        columns,
        np.ones(len(columns)),
        problem.column_upper[crossed],
    )


def _move_constant_to_column(problem: Problem) -> Problem:
    """The constant becomes the cost of a column fixed at 1; so there is always a column.

    Readers disagree on the sign of a constant in MPS, and GLPK reads none in LP.
    """
    if problem.constant == 0 and problem.columns:
        return problem
    origins = [Origin("_constant", 0, 1, tuple)]
    with_column = _add_columns(problem, origins, lower=1.0, upper=1.0, cost=problem.constant)
    return replace(with_column, constant=0.0)


def _add_terms(
    problem: Problem, chosen: NDArray[np.bool_], columns: NDArray[np.intp], coefficient: float
) -> Problem:
    """One more term at the end of each chosen row."""
    ends = problem.row_starts[1:][chosen]
    return replace(
        problem,
        row_starts=problem.row_starts + np.append(0, np.cumsum(chosen)),
        term_columns=np.insert(problem.term_columns, ends, columns),
        term_coefficients=np.insert(problem.term_coefficients, ends, coefficient),
    )


def _add_rows(
    problem: Problem,
    origins: list[Origin],
    term_counts: NDArray[np.int64],
    columns: NDArray[np.int32],
    coefficients: NDArray[np.float64],
    upper: NDArray[np.float64],
) -> Problem:
    return replace(
        problem,
        row_starts=np.append(problem.row_starts, problem.nonzeros + np.cumsum(term_counts)),
        term_columns=np.append(problem.term_columns, columns),
        term_coefficients=np.append(problem.term_coefficients, coefficients),
        row_lower=np.append(problem.row_lower, np.full(len(upper), -np.inf)),
        row_upper=np.append(problem.row_upper, upper),
        row_origins=problem.row_origins + _placed(origins, problem.rows),
    )


def _add_columns(
    problem: Problem, origins: list[Origin], lower: float, upper: float, cost: float
) -> Problem:
    count = sum(origin.size for origin in origins)
    return replace(
        problem,
        column_lower=np.append(problem.column_lower, np.full(count, lower)),
        column_upper=np.append(problem.column_upper, np.full(count, upper)),
        is_integer=np.append(problem.is_integer, np.zeros(count, np.bool_)),
        cost=np.append(problem.cost, np.full(count, cost)),
        column_origins=problem.column_origins + _placed(origins, problem.columns),
    )


def _placed(origins: list[Origin], start: int) -> tuple[Origin, ...]:
    placed = []
    for origin in origins:
        placed.append(replace(origin, start=start))
        start += origin.size
    return tuple(placed)


def _derived(origins: tuple[Origin, ...], chosen: NDArray[np.bool_], ending: str) -> list[Origin]:
    """Origins, not yet placed, that name one new row or column after each chosen one."""
    derived = []
    for origin in origins:
        kept = np.flatnonzero(chosen[origin.start : origin.start + origin.size])
        if len(kept):
            derived.append(Origin(origin.name + ending, 0, len(kept), partial(_some, origin, kept)))
    return derived


def _some(origin: Origin, kept: NDArray[np.intp]) -> tuple[Subscripts, ...]:
    return tuple(Subscripts(each.members, each.codes[kept]) for each in origin.indices())


def _covering(origins: tuple[Origin, ...], count: int, name: str) -> tuple[Origin, ...]:
    """The origins in order, with `name[number]` for whatever they leave out."""
    covering = []
    done = 0
    for origin in sorted((each for each in origins if each.size), key=lambda each: each.start):
        if done < origin.start:
            covering.append(_numbered(name, done, origin.start))
        covering.append(origin)
        done = origin.start + origin.size
    if done < count:
        covering.append(_numbered(name, done, count))
    return tuple(covering)


def _numbered(name: str, start: int, stop: int) -> Origin:
    def numbers() -> tuple[Subscripts, ...]:
        return (Subscripts(list(range(start + 1, stop + 1)), np.arange(stop - start)),)

    return Origin(name, start, stop - start, numbers)
