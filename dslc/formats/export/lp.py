"""A Problem in, CPLEX LP text out, in pieces of bounded size."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from dslc.formats.export.names import Names, Spelling, column_names, row_names
from dslc.formats.export.normal_form import (
    add_empty_row,
    fill_empty_rows,
    normal_form,
    simplify_rows,
)
from dslc.formats.export.records import Texts, chunks, chunks_where, numerals, records, scattered
from dslc.problem import Problem

_SPELLING = Spelling(
    brackets="()",
    forbidden=re.compile(r"[^A-Za-z0-9_.!#%&(),?@{}]"),
    reserved=re.compile(
        r"inf|nan|e[0-9e.]"  # these begin like a number or its exponent
        r"|(e|m(in|ax)(imi[sz]e|imum)?|subject|such|to|that|st\.?|s\.t\.?|bounds?|free|end"
        r"|gen(s|erals?)?|int(s|egers?)?|bin(s|ary|aries)?|semis?|sos[12]?|s[12]"
        r"|gencons|pwl(obj)?|scenario)$",
        re.IGNORECASE,
    ),
    longest=100,  # with a longer one, CBC discards all names
)
_TERMS_PER_LINE = 3  # keeps a line under 560 characters, however long its names


def lp_text(problem: Problem) -> Iterator[bytes]:
    problem = simplify_rows(normal_form(problem))
    if not problem.rows:
        problem = add_empty_row(problem, "_empty", upper=0.0)  # GLPK wants a row
    problem = fill_empty_rows(problem)
    rows, columns = row_names(problem, _SPELLING), column_names(problem, _SPELLING)

    yield b"Maximize\n" if problem.maximize else b"Minimize\n"
    yield b" " + rows.texts[0] + b":"
    yield from _objective(problem, columns)
    yield b"\nSubject To\n"
    yield from _constraints(problem, rows, columns)
    yield b"Bounds\n"
    yield from _bounds(problem, columns)
    if problem.is_integer.any():
        yield b"Generals\n"
    for at in chunks_where(problem.is_integer):
        yield records(b" ", columns.at(at), b"\n")
    yield b"End\n"


def _objective(problem: Problem, columns: Names) -> Iterator[bytes]:
    listed = np.ones(problem.columns, np.bool_)  # a column exists only through a term
    listed[problem.term_columns] = False
    listed |= problem.cost != 0
    listed[0] |= not listed.any()  # a sum cannot be empty
    costed = np.flatnonzero(listed)
    for part in chunks(len(costed)):
        at = costed[part]
        places = np.arange(part.start, part.stop)
        yield records(*_terms(places, problem.cost[at], columns.at(at)))


def _constraints(problem: Problem, rows: Names, columns: Names) -> Iterator[bytes]:
    """One record for each term; a row's first also holds its name, and its last its bound."""
    starts = problem.row_starts
    for part in chunks(problem.nonzeros):
        term = np.arange(part.start, part.stop)
        row = np.searchsorted(starts, term, side="right") - 1
        places = term - starts[row]
        first, last = places == 0, term + 1 == starts[row + 1]
        labels = np.strings.add(np.strings.add(b" ", rows.at(row[first] + 1)), b":")
        relations = _relations(problem.row_lower[row[last]], problem.row_upper[row[last]])
        yield records(
            scattered(first, labels),
            *_terms(
                places, problem.term_coefficients[part], columns.at(problem.term_columns[part])
            ),
            scattered(last, relations),
        )


def _terms(
    places: NDArray[np.intp], coefficients: NDArray[np.float64], names: Texts
) -> tuple[Texts | bytes, ...]:
    """The fields of terms, given each one's place in its sum."""
    breaks = np.where((places > 0) & (places % _TERMS_PER_LINE == 0), b"\n  ", b"")
    signs = np.where(coefficients < 0, b" - ", b" + ")
    return breaks, signs, numerals(np.abs(coefficients)), b" ", names


def _relations(lower: NDArray[np.float64], upper: NDArray[np.float64]) -> Texts:
    has_lower = np.isfinite(lower)
    signs = np.where(lower == upper, b" = ", np.where(has_lower, b" >= ", b" <= "))
    sides = numerals(np.where(has_lower, lower, upper))
    return np.strings.add(np.strings.add(signs, sides), b"\n")


def _bounds(problem: Problem, columns: Names) -> Iterator[bytes]:
    lower, upper = problem.column_lower, problem.column_upper
    has_lower, has_upper, fixed = np.isfinite(lower), np.isfinite(upper), lower == upper
    for at in chunks_where(~has_lower & ~has_upper):
        yield records(b" ", columns.at(at), b" free\n")
    for at in chunks_where(fixed):
        yield records(b" ", columns.at(at), b" = ", numerals(lower[at]), b"\n")
    for at in chunks_where(has_lower & ~has_upper & (lower != 0)):
        yield records(b" ", columns.at(at), b" >= ", numerals(lower[at]), b"\n")
    for at in chunks_where(has_upper & ~fixed):  # an infinite lower bound is written -inf
        yield records(
            b" ", numerals(lower[at]), b" <= ", columns.at(at), b" <= ", numerals(upper[at]), b"\n"
        )
