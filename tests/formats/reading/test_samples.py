"""The files in `samples/`, as other programs wrote them, with each solver."""

import shutil
from pathlib import Path

import pytest

import dslc

SAMPLES = Path(__file__).parent / "samples"
COVER = "var y{s in S} >= demand[s]; minimize total: sum{s in S} y[s];"
with_each_solver = pytest.mark.parametrize("solver", ["cbc", "highs"])


@with_each_solver
@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("uncomputed", r"Sheet1!C2.*this formula was never computed"),
        ("cyrillic", r"encoding is not UTF-8(?s:.*)in cp1251 \(Cyrillic\) it is Север"),
        ("units_row", r"csv:2:1.*this looks like a row of units"),
    ],
)
def test_the_cause_is_named(name, words, solver):
    with pytest.raises(dslc.ModelError, match=words):
        dslc.load(SAMPLES / f"{name}.mod").solve(solver=solver)


@with_each_solver
@pytest.mark.parametrize(
    ("name", "argument", "sites"),
    [("cyrillic", "encoding=cp1251", ["Север", "Порт"]), ("units_row", "units", ["north", "port"])],
)
def test_the_hint_leads_to_the_right_values(name, argument, sites, solver):
    shutil.copy(SAMPLES / f"{name}.csv", ".")
    text = (SAMPLES / f"{name}.mod").read_text().replace('.csv"', f'.csv" "{argument}"')
    result = dslc.loads(text + COVER).solve(solver=solver)
    assert result.output.split() == sites
    assert (result.status, result.objective) == ("optimal", 19)
