"""What a planner is left with when a run is cut short, or when a given plan misses a target."""

import json
import shutil

import pytest

from dslc.cli.running import Inputs, run
from dslc.cli.terminal import Terminal
from dslc.script.environment.clock import Clock
from dslc.script.environment.options import Options
from tests.dsep.outages.small_grids import YEARS, as_data, every_plan
from tests.dsep.outages.test_variants import CAPS, N_1, PRICE, TWO_FEEDERS, WEAK
from tests.dsep.planning import MODEL

# The second round must buy a needless cable.
DEARER = """drop local_search; option proposals_only 1;
fix strung['a','b','cable',1] := 1; fix strung['a','b','thin',1] := 0;"""
TIME_ENDS = "option time_limit 0.001;"
CTRL_C = "printf 'Ctrl-C';"


class Impatient(Terminal):
    def write(self, text):
        if text == "Ctrl-C":
            raise KeyboardInterrupt
        super().write(text)


class Lenient(Clock):
    """However busy the machine is, what follows the last solve may finish."""

    is_overdue = False


def run_copy(folder, data, variants, settings, additions):
    """The exit code of `dslc run`, on a copy of the model with additions to its files."""
    models = shutil.copytree(MODEL.parent, folder / "models") if additions else MODEL.parent
    (folder / "out").mkdir()
    for name, text in additions:
        with (models / "dsep" / name).open("a") as script:
            script.write(text)
    (folder / "case.dat").write_text(data)
    inputs = Inputs(
        models / MODEL.name, (folder / "case.dat", *variants), settings, (), None, False
    )
    try:
        return run(inputs, Options(threads=1), Lenient(), None, folder / "out", Impatient())
    except KeyboardInterrupt:
        return 130


def stored(folder):
    result, plan, page = (
        (folder / "out" / name).read_text() for name in ("result.json", "plan.json", "report.html")
    )
    return json.loads(result), json.loads(plan), page


@pytest.mark.parametrize(
    ("file", "ending", "code"),
    [
        ("outages/learn.run", f"if this_round = 2 then {TIME_ENDS}", 0),
        pytest.param("outages/prepare.run", TIME_ENDS, 0, marks=pytest.mark.slow),
        pytest.param("operate.run", f"if has_delivered then {CTRL_C}", 130, marks=pytest.mark.slow),
    ],
    ids=["time ends after a dearer plan", "time ends before a solve", "Ctrl-C after a dearer plan"],
)
def test_a_run_that_is_cut_short_ends_on_its_cheapest_plan(file, ending, code, tmp_path, capsys):
    additions = [("outages/prepare.run", DEARER), (file, ending)]
    assert run_copy(tmp_path, as_data(WEAK), [PRICE], ("outage_usd_per_kwh=40",), additions) == code
    result, plan, page = stored(tmp_path)
    network = {
        ((c["from"], c["to"]), c["conductor"], c["closed"]) for c in plan["stages"][0]["circuits"]
    }
    assert (("a", "b"), "thin", False) in network and plan["confirmed"]
    strung = {tuple(e["index"][:3]) for e in result["variables"]["strung"] if e["value"] > 0.5}
    assert strung == {(*ends, conductor) for ends, conductor, _ in network}
    (option,) = (each for each in every_plan(WEAK) if each.network == network)
    total = option.cost + YEARS * 40 * option.indices["ENS"]
    assert result["figures"]["TC"] == pytest.approx(total, abs=0.01)
    # The first round has proved its plan optimal, but on the strength of a tie that is too weak.
    assert (result["status"], result["figures"]["confirmed"]) == ("feasible", 1)
    assert f"<dd>{total:,.1f}</dd>" in page and "feasible, not proven" in page
    shown = capsys.readouterr().out
    assert shown.count("total, by the load flow") == 1 and f"{total:,.1f}" in shown


@pytest.mark.parametrize(
    ("variant", "settings", "row"),
    [
        (CAPS, ("max_saidi=1",), "within_saidi"),
        pytest.param(CAPS, ("max_saifi=0.1",), "within_saifi", marks=pytest.mark.slow),
        pytest.param(N_1, (), "survives_any_fault", marks=pytest.mark.slow),
    ],
)
def test_a_given_plan_that_misses_a_target_is_infeasible(variant, settings, row, tmp_path, capsys):
    assert run_copy(tmp_path, TWO_FEEDERS, [variant], ("plan_is_given=1", *settings), ()) == 3
    result, plan, page = stored(tmp_path)
    assert (result["status"], result["figures"]["confirmed"]) == ("infeasible", 0)
    assert [each["constraint"] for each in result["closest"]] == [row]
    assert not plan["confirmed"] and "targets missed" in page
    assert "optimal" not in capsys.readouterr().out


@pytest.mark.slow
def test_a_given_plan_that_just_meets_its_target_succeeds(tmp_path):
    settings = ("plan_is_given=1", f"max_saidi={0.2 * 6:.1f}")
    assert run_copy(tmp_path, TWO_FEEDERS, [CAPS], settings, ()) == 0
    result, _, page = stored(tmp_path)
    assert (result["status"], result["figures"]["confirmed"]) == ("optimal", 1)
    assert "targets missed" not in page


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "settings", "ending", "code"),
    [
        (TWO_FEEDERS, ("plan_is_given=1",), ("operate.run", TIME_ENDS), 3),
        (as_data(WEAK), (), ("outages/choose.run", "let next_step := 'stop';"), 4),
    ],
    ids=["given", "searched"],
)
def test_a_plan_that_was_only_just_refuted_is_no_success(data, settings, ending, code, tmp_path):
    assert run_copy(tmp_path, data, [N_1], settings, [ending]) == code
    assert stored(tmp_path)[0]["figures"]["confirmed"] == 0


# A generator and solar make the run solve a second time.
SOLAR = """
set GENERATION := (b, solar); param generation_kw := b solar 1 900;
param max_generators := 1; set GENERATOR_SITES := a; set PLAN_GENERATORS := (1, a, gas);
param: GENERATORS: generator_kva generator_power_factor generator_usd_per_kva
    generator_usd_per_kwh := gas 500 1 100 0.05;
"""


@pytest.mark.slow
def test_a_given_plan_that_misses_a_target_is_not_kept_when_time_ends(tmp_path):
    (tmp_path / "solar.dat").write_text(f"data;{SOLAR}")
    files, settings = [tmp_path / "solar.dat", CAPS], ("plan_is_given=1", "max_saidi=1")
    ending = ("estimate.run", f"if _total_solve_time > 0 then {TIME_ENDS}")
    assert run_copy(tmp_path, TWO_FEEDERS, files, settings, [ending]) == 4


@pytest.mark.slow
@pytest.mark.parametrize("is_shown", [0, 1])
def test_judging_a_given_plan_leaves_solver_msg_as_it_was(is_shown, tmp_path, capsys):
    (quiet := tmp_path / "quiet.dsep").write_text(f"option solver_msg {is_shown};")
    settings = ("plan_is_given=1", "max_saidi=9")
    assert run_copy(tmp_path, TWO_FEEDERS, [CAPS, quiet], settings, ()) == 0
    assert capsys.readouterr().out.count("optimal: ") == is_shown
