"""Interrupts, dead and hung solver processes, and a dead parent."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from dslc.solve import api
from dslc.solve.api import Workers, solve
from dslc.solve.interface.outcome import Settings
from dslc.solve.parent import runner
from tests.solve.problems import dense, market_split, satisfies

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
ROOT = Path(__file__).parents[2]
SMALL = dense([1], [(1.5, [1], 9)], integer=True)
ENDLESS = """
import os
from dslc.solve.api import Workers, solve
from dslc.solve.interface.outcome import Settings
from tests.solve.problems import market_split

told = []
def tell(progress):
    if progress.objective is not None and not told:
        told.append(True)  # first, as the answer to this line is a Ctrl-C
        os.write(1, b"%d" % workers.pids[0] + os.linesep.encode())

with Workers() as workers:
    solution = solve(market_split(True), Settings(time_limit=60), (), None, tell, workers)
print(solution.status, solution.interrupted)
"""


def solve_and_signal(number, solver="cbc", time_limit=60):
    """Signal the solver's process once, when the first solution has come."""
    problem, sent = market_split(slack=True), []
    with Workers() as workers:

        def strike(progress):
            if progress.objective is not None and not sent:
                sent.append(workers.pids[0])
                os.kill(sent[0], number)

        settings = Settings(time_limit=time_limit, solver=solver)
        solution = solve(problem, settings, on_progress=strike, workers=workers)
        assert solve(SMALL, Settings(solver=solver), workers=workers).objective == 2
    assert solution.status == "feasible"
    assert satisfies(problem, solution.values)
    assert ends(sent[0])
    return solution


def ends(group):
    """Whether every process of the group is gone, or a zombie, within a generous time."""
    for _ in range(200):
        listing = subprocess.run(["ps", "-A", "-o", "pgid=,stat="], capture_output=True, text=True)
        members = [line.split() for line in listing.stdout.splitlines()]
        if all(int(pgid) != group or state.startswith("Z") for pgid, state in members):
            return True
        time.sleep(0.05)
    return False


def endless_parent():
    return subprocess.Popen(
        [sys.executable, "-c", ENDLESS],
        cwd=ROOT,
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def test_a_killed_solver_leaves_its_best_solution(solver):
    assert "was killed (signal 9)" in solve_and_signal(signal.SIGKILL, solver).failure


def test_a_crash_is_reported_and_the_solve_goes_on():
    solution = solve_and_signal(signal.SIGABRT, time_limit=3)
    assert "crashed" in solution.failure
    assert solution.seconds >= 2.9


def test_a_hung_solver_is_killed_at_the_time_limit(monkeypatch):
    monkeypatch.setattr(runner, "_SILENCE", 0.2)
    assert "did not answer" in solve_and_signal(signal.SIGSTOP, time_limit=3).failure


def test_a_linear_solve_that_outlasts_the_time_limit_has_not_failed(monkeypatch):
    monkeypatch.setattr(runner, "_SILENCE", 0.2)
    linear = dense([1, 2], [(1.5, [1, 1], 9), (0, [1, -1], 1)])
    with Workers() as workers:
        workers.ready(1)
        os.kill(workers.pids[0], signal.SIGSTOP)
        solution = solve(linear, Settings(time_limit=2, threads=1), workers=workers)
    assert (solution.status, solution.failure) == ("no_solution", None)


def test_ctrl_c_to_the_process_group_returns_the_best_solution():
    with endless_parent() as parent:
        child = int(parent.stdout.readline())
        os.killpg(parent.pid, signal.SIGINT)
        assert parent.stdout.read() == "feasible True\n"
    assert ends(child)


def test_a_killed_parent_leaves_no_orphan():
    with endless_parent() as parent:
        child = int(parent.stdout.readline())
        parent.kill()
    assert ends(child)


def test_workers_are_reused_and_replaced():
    with Workers() as workers:
        solve(SMALL, Settings(), workers=workers)
        first = workers.pids
        solve(SMALL, Settings(), workers=workers)
        assert workers.pids == first
        os.kill(first[0], signal.SIGKILL)
        assert ends(first[0])
        assert solve(SMALL, Settings(), workers=workers).objective == 2
    assert workers.pids == []


def test_a_worker_whose_death_is_not_yet_known_is_replaced():
    with Workers() as workers:
        solve(SMALL, Settings(), workers=workers)
        (first,) = workers.pids
        os.kill(first, signal.SIGSTOP)

        def kill_once_it_has_been_sent_work(_progress):
            if first in workers.pids:
                os.kill(first, signal.SIGKILL)

        solution = solve(SMALL, Settings(), (), None, kill_once_it_has_been_sent_work, workers)
    assert (solution.status, solution.objective, solution.failure) == ("optimal", 2, None)


def test_the_solver_prints_nothing(capfd):
    solve(dense([1], [(1.5, [1], 9)]), Settings())
    assert capfd.readouterr() == ("", "")


def test_unknown_and_missing_solvers(monkeypatch):
    assert "choose cbc or highs" in solve(SMALL, Settings(solver="cplex")).failure
    monkeypatch.setattr(api, "find_spec", lambda name: None)
    assert "pip install highspy" in solve(SMALL, Settings(solver="highs")).failure
