"""A solve that cannot finish: the time limit, Ctrl-C, progress, and starting from its result."""

import json
import os
import signal
import subprocess

import pytest

from tests.running import DSLC, dslc


@pytest.mark.slow
def test_the_time_limit_gives_the_best_solution_and_its_gap(folder):
    ran = dslc("run", "endless.mod", "--time-limit", 6, cwd=folder, out=folder / "out")
    result = ran.result
    assert (ran.code, result["status"]) == (0, "feasible")
    assert result["objective"] == pytest.approx(1 + sum(ran.values("miss").values()))
    assert result["gap"] == pytest.approx(1 - result["bound"] / result["objective"])
    assert f"missed {result['objective'] - 1:g}" in ran.stdout
    assert all(word in ran.stderr for word in ("time", "best", "bound", "gap"))
    assert "\x1b" not in ran.stderr and "\r" not in ran.stderr

    again = ["--start", "out/result.json", "--time-limit", 4]
    restarted = dslc("run", "endless.mod", *again, cwd=folder, out=folder / "again")
    assert restarted.result["objective"] <= result["objective"] + 1e-6


def test_ctrl_c_reports_the_best_solution_so_far(folder):
    command = [*DSLC, "run", "endless.mod", "--out", "out", "--time-limit", "120"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    # A shell that starts a job in the background leaves SIGINT ignored for all its children.
    listen = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(command, cwd=folder, process_group=0, preexec_fn=listen, **pipes) as job:
        line = next(line for line in job.stderr if "best" in line and "best -" not in line)
        os.killpg(job.pid, signal.SIGINT)
        stdout, stderr = job.communicate()
    result = json.loads((folder / "out/result.json").read_text())
    assert (job.returncode, result["status"], result["interrupted"]) == (130, "feasible", True)
    assert result["objective"] <= float(line.split()[4]) + 1e-6
    assert f"missed {result['objective'] - 1:g}" in stdout
    assert "Traceback" not in stderr


def test_the_time_limit_ends_a_loop_that_never_does(folder):
    (folder / "loop.run").write_text("param n default 0;\nrepeat { let n := n + 1; }")
    ran = dslc("run", "loop.run", "--time-limit", 0.1, cwd=folder)
    assert ran.code == 4
    assert "loop.run:2:1, because its time is up" in ran.stderr
