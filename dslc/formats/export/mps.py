"""A Problem in, free MPS text out, in pieces of bounded size."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from dslc.formats.export.names import Names, Spelling, column_names, row_names
from dslc.formats.export.normal_form import normal_form, split_rows
from dslc.formats.export.records import chunks, chunks_where, numerals, records, scattered
from dslc.problem import Problem

_SPELLING = Spelling(
    brackets="[]",
    forbidden=re.compile(r"""[^!-}]|['"$]"""),  # quotes belong to markers, `$` to comments
    # HiGHS knows a section, and an omitted vector name, by the word and not by its place.
    reserved=re.compile(
        r"(name|objsense|objname|rows|columns|rhs|ranges|bounds|endata|sos|sets|quadobj|qmatrix"
        r"|qsection|qcmatrix|csection|indicators|rng|bnd)$",
        re.IGNORECASE,
    ),
    longest=159,  # CBC's buffer holds no more
)
_MARKERS = np.array([b" MARKER 'MARKER' 'INTEND'\n", b" MARKER 'MARKER' 'INTORG'\n"])


def mps_text(problem: Problem) -> Iterator[bytes]:
    problem = normal_form(problem)
    problem = split_rows(problem, _lacks_exact_range(problem.row_lower, problem.row_upper))
    rows, columns = row_names(problem, _SPELLING), column_names(problem, _SPELLING)
    lower, upper = problem.row_lower, problem.row_upper
    kinds = _row_kinds(lower, upper)

    yield b"NAME problem FREE\n"  # without FREE, CBC reads short names by fixed positions
    if problem.maximize:
        # GLPK refuses this section. A negated objective would give all readers a wrong sign.
        yield b"OBJSENSE\n    MAX\n"
    yield b"ROWS\n N " + rows.texts[0] + b"\n"
    for part in chunks(problem.rows):
        yield records(b" ", kinds[part], b" ", rows.at(slice(part.start + 1, part.stop + 1)), b"\n")

    yield b"COLUMNS\n"
    yield from _entries(problem, rows, columns)

    yield b"RHS\n"
    sides = np.where(kinds == b"L", upper, lower)
    for at in chunks_where((kinds != b"N") & (sides != 0)):
        yield records(b" RHS ", rows.at(at + 1), b" ", numerals(sides[at]), b"\n")

    ranged = np.isfinite(lower) & np.isfinite(upper) & (lower != upper)
    if ranged.any():
        yield b"RANGES\n"
    for at in chunks_where(ranged):
        yield records(b" RNG ", rows.at(at + 1), b" ", numerals(upper[at] - lower[at]), b"\n")

    yield b"BOUNDS\n"
    yield from _bounds(problem, columns)
    yield b"ENDATA\n"


def _lacks_exact_range(lower: NDArray[np.float64], upper: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Rows with two bounds, of which neither gives the other by adding or taking the width."""
    with np.errstate(invalid="ignore", over="ignore"):
        width = upper - lower
        exact = (width >= 0) & ((lower + width == upper) | (upper - width == lower))
    inexact: NDArray[np.bool_] = np.isfinite(lower) & np.isfinite(upper) & ~exact
    return inexact


def _row_kinds(lower: NDArray[np.float64], upper: NDArray[np.float64]) -> NDArray[np.bytes_]:
    kinds = np.full(len(lower), b"N")
    kinds[np.isfinite(upper)] = b"L"
    with np.errstate(invalid="ignore"):
        kinds[lower + (upper - lower) == upper] = b"G"  # false wherever lower is infinite
    kinds[lower == upper] = b"E"
    return kinds


def _entries(problem: Problem, rows: Names, columns: Names) -> Iterator[bytes]:
    """The costs and the terms, column by column, with markers around integer columns."""
    listed = np.ones(problem.columns, np.bool_)  # a column exists only through an entry
    listed[problem.term_columns] = False
    costed = np.flatnonzero(listed | (problem.cost != 0))
    counts = np.append(len(costed), np.diff(problem.row_starts))
    entry_rows = np.repeat(np.arange(problem.rows + 1, dtype=np.int32), counts)
    values = np.append(problem.cost[costed], problem.term_coefficients)

    # Sorting (column, entry) pairs packed in place is several times faster than an argsort.
    keys = np.concatenate([costed, problem.term_columns], dtype=np.int64)
    for part in chunks(len(keys)):
        keys[part] = keys[part] << 32 | np.arange(part.start, part.stop)
    keys.sort()

    among_integers = False
    for part in chunks(len(keys)):
        column, entry = keys[part] >> 32, keys[part] & 0xFFFFFFFF
        integer = problem.is_integer[column]
        changes = np.diff(integer, prepend=among_integers)
        among_integers = bool(integer[-1])
        yield records(
            scattered(changes, _MARKERS[integer[changes].astype(np.intp)]),
            *(b" ", columns.at(column), b" ", rows.at(entry_rows[entry])),
            *(b" ", numerals(values[entry]), b"\n"),
        )
    if among_integers:
        yield bytes(_MARKERS[0])


def _bounds(problem: Problem, columns: Names) -> Iterator[bytes]:
    lower, upper = problem.column_lower, problem.column_upper
    has_lower, has_upper, fixed = np.isfinite(lower), np.isfinite(upper), lower == upper
    for kind, chosen in (
        (b" FR BND ", ~has_lower & ~has_upper),
        (b" MI BND ", ~has_lower & has_upper),
        (b" PL BND ", has_lower & ~has_upper & problem.is_integer),  # else read as binary
    ):
        for at in chunks_where(chosen):
            yield records(kind, columns.at(at), b"\n")
    for kind, chosen, bound in (
        (b" FX BND ", fixed, lower),
        (b" LO BND ", has_lower & ~fixed & (lower != 0), lower),
        (b" UP BND ", has_upper & ~fixed, upper),  # last: a negative one alone frees the lower
    ):
        for at in chunks_where(chosen):
            yield records(kind, columns.at(at), b" ", numerals(bound[at]), b"\n")
