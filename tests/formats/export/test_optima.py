"""CBC, GLPK and HiGHS read each export back to an optimum that is known without them."""

from math import inf

import pytest

from dslc.formats.export import SUFFIXES, write_problem
from tests.formats.export.problems import dense, named, random_integer_problem, random_mixed_problem
from tests.formats.export.readers import RefusedError, read_cbc, read_glpk, read_highs

WORDS = """e E e1 E5x inf Infinity inflow nan nancy min MAX Minimize maximise minimum subject such
    to that st s.t. st. s.t ST bound Bounds free end End gen general Generals int integer integers
    bin binary binaries semi semis sos sos1 S1 s2 NAME name OBJSENSE objname ROWS COLUMNS RHS rhs
    RANGES RNG BOUNDS BND ENDATA MARKER 'MARKER' QSECTION QCMATRIX CSECTION QUADOBJ SETS N UP
    MAXFLOW minutes objective obj _constant 1 .5 $x *x año a~1 a"""
MEMBERS = [1, "1", -1, "_1", 1.5, 1e30, "a b", "a_b", "a\tb", "a\nb", "é", "e", "東京", "", "a,b"]
MEMBERS += ["x" * 300, "x" * 300 + "y", *map(chr, range(128))]
FREE = (-inf, inf)

KNOWN = {
    "maximum": (dense([3, 2], [(-inf, [1, 1], 4), (-inf, [1, 0], 3)], maximize=True), 11),
    "constant": (dense([2], [(3, [1], inf)], constant=-10.5), -4.5),
    "constant of a maximum": (dense([2], [(-inf, [1], 3)], constant=10, maximize=True), 16),
    "equation": (dense([1, 2], [(-5, [-1, -1], -5)]), 5),
    "ranges": (dense([1, -1], [(2, [1, 0], 5), (-7, [0, 1], -3)], [FREE] * 2), 5),
    "wide ranges": (dense([1, -1], [(0.1, [1, 0], 1e9), (-1e9, [0, 1], 0.3)], [FREE] * 2), -0.2),
    "inexact range": (dense([1, -1], [(-0.1, [1, 0], 0.3), (-0.7, [0, 1], 0.9)], [FREE] * 2), -1),
    "free rows": (dense([1], [(-inf, [-9], inf), (2, [1], inf), (-inf, [0], inf)]), 2),
    "empty rows": (dense([1], [(-1, [0], 1), (2, [1], inf), (0, [0], 0)]), 2),
    "false empty row": (dense([1], [(5, [0], inf)]), None),
    "crossed row": (dense([1], [(5, [1], 3)]), None),
    "crossed bounds": (dense([1], [(-9, [1], inf)], [(0, -1)]), None),
    "row above infinity": (dense([1], [(inf, [1], inf)]), None),
    "column below minus infinity": (dense([1], bounds=[(0, -inf)]), None),
    "free column": (dense([1], [(-4, [1], inf)], [FREE]), -4),
    "fixed columns": (dense([1, -1], [(-inf, [1, 1], 9)], [(-2.5, -2.5), (0, 0)]), -2.5),
    "negative upper": (dense([-1, 1], [(-50, [1, 1], inf)], [(-inf, -2), (-8, -3)]), -6),
    "no lower": (dense([1, -1], [(-6, [1, 0], inf)], [(-inf, 0), (-inf, 4)]), -10),
    "integer not binary": (dense([-1], [(-inf, [2], 15)], integer=[0]), -7),
    "integer from 3": (dense([-1, 1], [(-inf, [2, 0], 15)], [(3, inf)] * 2, [0, 1]), -4),
    "integer from -3": (dense([-1, 1], [(-inf, [2, 0], 15)], [(-3, inf)] * 2, [0, 1]), -10),
    "free integer": (dense([1, -1], [(-15, [2, 0], 0), (0, [0, 2], 9)], [FREE] * 2, [0, 1]), -11),
    "fractional integer bounds": (dense([1, -1], (), [(0.5, 9), (0, 0.3 / 0.1)], [0, 1]), -2),
    "no integer in bounds": (dense([1], bounds=[(0.2, 0.8)], integer=[0]), None),
    "mixed": (dense([1, 1, 1], [(0.5, [1, 0, 0], 9), (0.5, [0, 1, 0], 9)], integer=[0, 2]), 1.5),
    "columns without terms": (dense([0, 1, 0], [(2, [0, 1, 0], inf)], [(1, 5)] * 3, [2]), 2),
    "exponents": (dense([1e-5], [(3e2, [2.5e-5], inf)]), 120),
    "no rows": (dense([1, -1], bounds=[(2, 3), (2, 3)]), -1),
    "no objective": (dense([0], [(1, [1], 2)]), 0),
    "no columns": (dense([], [(-1, [], 1)], constant=4), 4),
    "no columns and a false row": (dense([], [(1, [], 2)]), None),
    "nothing": (dense([]), 0),
    "keywords": (named([(word, [()]) for word in WORDS.split()]), len(WORDS.split())),
    "keyword objective": (named([("x", [()])], objective_name="end"), 1),
    "members": (named([("x", [(member,) for member in MEMBERS])]), len(MEMBERS)),
    "long names": (named([("n" * size, [()]) for size in range(90, 170)]), 80),
}
CASES = KNOWN | {f"integer {seed}": random_integer_problem(seed) for seed in range(40)}
CASES |= {f"mixed {seed}": random_mixed_problem(seed) for seed in range(40)}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports")
    paths = {}
    for number, (case, (problem, _)) in enumerate(CASES.items()):
        for suffix in SUFFIXES:
            paths[case, suffix] = folder / f"{number}{suffix}"
            write_problem(problem, paths[case, suffix])
    return paths


@pytest.fixture(scope="module")
def readers(files):
    return {"cbc": read_cbc(list(files.values())).get, "glpk": read_glpk, "highs": read_highs}


@pytest.mark.parametrize("reader", ["cbc", "glpk", "highs"])
@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("case", CASES)
def test_reader_finds_the_optimum(case, suffix, reader, files, readers):
    problem, optimum = CASES[case]
    if (reader, suffix) == ("glpk", ".mps") and problem.maximize:
        with pytest.raises(RefusedError):  # it must not minimise in silence
            read_glpk(files[case, suffix])
        return
    reading = readers[reader](files[case, suffix])
    assert reading.optimum == (None if optimum is None else pytest.approx(optimum, abs=1e-5))
    assert len(set(reading.columns)) >= problem.columns


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("case", ["keywords", "members", "long names"])
def test_readers_keep_the_same_unique_names(case, suffix, files, readers):
    cbc, glpk, highs = (read(files[case, suffix]) for read in readers.values())
    assert cbc.rows == glpk.rows == highs.rows
    assert cbc.columns == glpk.columns == highs.columns
    assert len(set(cbc.rows)) == len(set(cbc.columns)) == CASES[case][0].columns
