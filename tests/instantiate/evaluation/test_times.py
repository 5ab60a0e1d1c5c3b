"""The time functions, against GLPK's translator."""

import random
import time
from pathlib import Path

import pytest
import swiglpk

from dslc.errors import Code
from tests.loading import Loaded, refusal, save

EVERY_SPECIFIER = "|".join(f"%{letter}" for letter in "aAbBCdDeFgGhHIjklmMpPRSTuUVwWyY%")


def assert_prints_as_glpk(expressions):
    model = "".join(f'printf "%s\\n", {each} >> "out.txt";\n' for each in expressions) + "end;\n"
    workspace = swiglpk.glp_mpl_alloc_wksp()
    assert swiglpk.glp_mpl_read_model(workspace, str(save(model, "m.mod")), 0) == 0
    assert swiglpk.glp_mpl_generate(workspace, None) == 0
    swiglpk.glp_mpl_free_wksp(workspace)
    expected = Path("out.txt").rename("glpk.txt").read_text().splitlines()
    Loaded(model)
    assert len(expected) == len(expressions)
    assert Path("out.txt").read_text().splitlines() == expected


def test_time2str():
    first, last = -62135596800, 64060588799  # GLPK aborts on week numbers of the year 4000
    draw = random.Random(1)
    times = [first, last, 0, -0.6, 0.5, 43200, *(draw.randint(first, last) for _ in range(100))]
    # Week numbers go wrong around New Year, and 28 years hold every kind of year.
    times += [86400 * (round(365.25 * year) + day) for year in range(28) for day in range(-4, 8)]
    middle = EVERY_SPECIFIER.index("%k")  # GLPK's texts end at 100 characters
    forms = (EVERY_SPECIFIER[:middle], EVERY_SPECIFIER[middle:])
    assert_prints_as_glpk([f'time2str({t}, "{form}")' for t in times for form in forms])


def test_str2time():
    cases = {
        "%m/%d/%y %H:%M": ["07/14/98 13:47", "2/29/68   0:0", "1/1/69 1:01 and more"],
        "%Y%m%d%H%M%S": ["00010101000000", "40001231235959", "20161231235960"],
        "%d %b %Y": ["5 marc 2001", "5SEPTEMBER2001", " 31 dec 999"],
        "%h%%": ["May%"],
        "%H %z": ["5 Z", "5 +03", "5 -03:30", "5 +0545"],
        "": [""],
    }
    assert_prints_as_glpk([f'str2time("{t}", "{f}")' for f, texts in cases.items() for t in texts])


def test_gmtime_is_now():
    before = int(time.time())
    assert before <= Loaded("param t := gmtime();").values("t")[()] <= time.time()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ('str2time("2 30", "%m %d")', "does not have"),
        ('str2time("13", "%m")', "the month 13"),
        ('str2time("1-2", "%m/%d")', "expected '/'"),
        ('str2time("1 2", "%d %d")', "the day twice"),
        ('str2time("1", "%j")', "no specifier %j"),
        ('time2str(0, "%")', "no specifier %"),
        ('time2str(Infinity, "%F")', "outside the years"),
    ],
)
def test_a_faulty_call(call, words):
    error = refusal(f"display {call};")
    assert error.code is Code.FORMAT
    assert words in error.message
