"""What was written for the first release of the planning model gives what it gave then.

All in stored/, and the sizes below, were written by that release (commit e1d0ece).
"""

import json
import re
import shutil

import pytest

from tests.dsep.planning import MODEL, NODES_24, TOY, plan
from tests.in_process import build
from tests.released.changes import HERE, RUNS, SPUR
from tests.running import ROOT, dslc

FIGURES = json.loads((HERE / "stored/figures.json").read_text())
COMPARISON = HERE / "stored/comparison"
STORED_RUN = COMPARISON / "runs/base"
# These depend on how the losses are linearised, or may take any of many values in one plan.
ESTIMATES = {"estimated_kv", "depth", "model_loss_kw", "loss error %"}
QUICK = {"curtailment", "fix a beaten conductor", "every name"}
# Rows, columns and whole columns.
SIZES = {
    "ms": (2803, 5578, 387),
    "mscb": (3212, 8146, 603),
    "msdg": (3228, 10623, 459),
    "msvr": (3660, 5974, 555),
    "msvrcb": (3901, 8542, 771),
    "msvrcbdg": (4158, 11235, 843),
}


def slow_unless(quick, names):
    return [pytest.param(n, marks=() if n in quick else pytest.mark.slow) for n in names]


@pytest.mark.parametrize("name", slow_unless(QUICK, RUNS))
def test_a_released_variant_gives_the_released_figures(name):
    files, overrides = RUNS[name]
    figures = plan(*files, overrides=overrides).figures
    expected = {key: value for key, value in FIGURES[name].items() if key not in ESTIMATES}
    share = 1e-3 if name.startswith("every name") else 1e-4
    assert {key: figures[key] for key in expected} == pytest.approx(expected, rel=share, abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("switch", ["trims_arcs", "fits_breakpoints", "trims_works"])
def test_the_names_that_leave_a_trimming_on_keep_their_domains(switch):
    network = (ROOT / "models/dsep/network.dsep").read_text()
    defaults = network[network.index("param trims_arcs") :]
    defaults = defaults[: defaults.index(";", defaults.index(f"param {switch}"))]
    turn_it_off = {"body", *re.findall(r"'(\w+)'", defaults)}
    statements = re.findall(r"^report [^;]*;", (HERE / "every-name.dsep").read_text(), re.M)
    kept = [each for each in statements if turn_it_off.isdisjoint(re.findall(r"\w+", each))]
    figures = plan(SPUR, "\n".join([*kept, f"report 'is on', {switch};"])).figures
    assert len(kept) > 150 and figures.pop("is on") == 1
    for name in ("TC", "feeds", "built", "supply_mw", "kv", "amps", "ARCS", "LINES", "investment"):
        assert figures[name] == pytest.approx(FIGURES["every name"][name], rel=1e-3)


@pytest.mark.parametrize("case", slow_unless({"msvrcbdg"}, SIZES))
def test_the_papers_cases_have_not_grown(case):
    problem = build(MODEL, NODES_24, ROOT / f"cases/24node/{case}.dat")
    size = problem.rows, problem.columns, problem.is_integer.sum()
    assert all(now <= then for now, then in zip(size, SIZES[case], strict=True)), size


def assert_extends(new, old):
    """Everything in the old JSON is in the new one, in the same place."""
    if isinstance(old, dict):
        for key in old:
            assert_extends(new[key], old[key])
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_extends(*pair)
    else:
        assert new == (pytest.approx(old, abs=0.01) if isinstance(old, float) else old)


@pytest.mark.slow
def test_a_stored_result_is_a_start_and_the_plan_keeps_its_format(tmp_path):
    stored = json.loads((STORED_RUN / "result.json").read_text())
    (tmp_path / "first.dsep").write_text("option mip_gap 0.9;")
    start = ["--start", STORED_RUN / "result.json"]
    ran = dslc("run", MODEL, TOY, tmp_path / "first.dsep", *start, out=tmp_path / "out")
    assert ran.code == 0 and "warning" not in ran.stderr
    assert ran.result["figures"]["TC"] == pytest.approx(stored["figures"]["TC"], abs=0.01)
    assert stored.keys() <= ran.result.keys()
    assert stored["variables"].keys() <= ran.result["variables"].keys()
    assert_extends(ran.json("plan.json"), json.loads((STORED_RUN / "plan.json").read_text()))


@pytest.mark.slow
def test_a_saved_comparison_is_brought_up_to_date(tmp_path):
    out = shutil.copytree(COMPARISON, tmp_path / "out")
    runs = ["--base", "--variant", "models/variants/budget.dsep", "--set", "max_generators=1"]
    ran = dslc("compare", "models/dsep.dsep", "cases/toy.dat", *runs, "--jobs", 1, out=out)
    assert ran.code == 0
    stored = json.loads((COMPARISON / "comparison.json").read_text())
    for new, old in zip(ran.json("comparison.json")["runs"], stored["runs"], strict=True):
        assert old.keys() <= new.keys() and old["figures"].keys() <= new["figures"].keys()
        assert (new["folder"], new["status"]) == (old["folder"], old["status"])
        assert new["figures"]["TC"] == pytest.approx(old["figures"]["TC"], abs=0.01)


def test_a_variant_whose_own_solve_fails_has_no_confirmed_plan():
    assert plan(TOY, "solve; let load_scale := 50; solve;").figures == {"confirmed": 0}
