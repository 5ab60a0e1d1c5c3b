"""Solving again with what the load flow found."""

import json
from pathlib import Path

import pytest

from dslc.script.environment.output_files import OutputFiles
from dslc.script.session import Session
from tests.dsep.planning import MODEL, plan
from tests.in_process import Recorder, program

HERE = Path(__file__).parent
pytestmark = pytest.mark.slow


def test_a_proof_under_the_guard_says_so_and_further_solves_find_the_cheaper_plan():
    first = plan(HERE / "export_limit.dat", overrides=["most_mendings=0"])
    assert (first.figures["confirmed"], first.figures["guarded"]) == (1, 1)
    assert "among the plans that the guard" in first.shown.text
    mended = plan(HERE / "export_limit.dat")
    assert mended.figures["confirmed"] == 1
    assert mended.figures["TC"] < 0.98 * first.figures["TC"]


def test_a_valid_plan_outlasts_a_further_solve_that_is_interrupted(tmp_path):
    class Impatient(Recorder):
        def solving(self, problem):
            if (tmp_path / "plan.json").exists():
                raise KeyboardInterrupt
            return super().solving(problem)

    with pytest.raises(KeyboardInterrupt):
        Session(Impatient(), OutputFiles(tmp_path)).run(program(MODEL, HERE / "export_limit.dat"))
    assert json.loads((tmp_path / "plan.json").read_text())["confirmed"] is True


def test_an_overload_that_only_the_load_flow_sees_is_mended():
    files = HERE / "charged.dat", "drop local_search;"
    assert plan(*files, overrides=["most_mendings=0"]).figures["confirmed"] == 0
    assert plan(*files).figures["confirmed"] == 1
