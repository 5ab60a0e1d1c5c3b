"""A compared run that is stopped still gives its best solution."""

import json
import os
import re
import tempfile

import pytest

from dslc.compare.tasks import Task, perform
from dslc.script.environment.options import Options
from tests.cli.conftest import ENDLESS


class SetOnceASolutionIsShown:
    def __init__(self, scratch):
        self.scratch = scratch

    def is_set(self):
        logs = self.scratch.glob("dslc-*/run/log.txt")
        return any(re.search(r"best +\d", log.read_text()) for log in logs)


@pytest.mark.slow
@pytest.mark.parametrize("setup", ["", "import signal; del signal.pthread_kill  # as on Windows"])
def test_a_stopped_run_gives_its_result(setup, tmp_path, monkeypatch):
    (tmp_path / "endless.mod").write_text(ENDLESS)
    (tmp_path / "sitecustomize.py").write_text(setup)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    task = Task(("endless.mod",), (), Options(time_limit=120, threads=1), None, str(tmp_path))
    outcome = perform(task, SetOnceASolutionIsShown(tmp_path))
    result = json.loads(outcome.written["result.json"])
    assert (outcome.exit_code, result["status"], result["interrupted"]) == (130, "feasible", True)
