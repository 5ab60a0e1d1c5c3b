"""A real Dask scheduler and two workers on loopback."""

import json
import subprocess
import sys

import psutil
import pytest

from dslc.compare.inputs import foreseen_inputs
from dslc.compare.tasks import Task, perform
from dslc.script.options import Options
from tests.compare.comparing import compare, table, wait_until
from tests.running import DSLC

SWEEP = ["--sweep", "hours=4,6,8,10", "--sweep", "room=1,2"]
COLUMNS = ("run", "status", "objective", "gap", "chairs", "tables")


@pytest.fixture
def cluster(tmp_path):
    def start(role, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *map(str, arguments)]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        processes.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))

    processes, card = [], tmp_path / "scheduler.json"
    try:
        start("scheduler", "--port", 0, "--scheduler-file", card)
        wait_until(lambda: card.exists() and card.read_text().strip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", 1, "--no-nanny", "--local-directory", tmp_path)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_a_sweep_survives_a_killed_worker(folder, cluster):
    address, workers = cluster
    command = [*DSLC, "compare", "shop.mod", *SWEEP, "--scheduler", address, "--out", "far"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as process:
        wait_until(lambda: list(folder.glob("far/runs/*/run.json")))
        victim, runs = wait_until(
            lambda: next(((w, c) for w in workers if (c := psutil.Process(w.pid).children())), None)
        )
        victim.kill()
        assert process.wait(180) == 0
    wait_until(lambda: not any(r.is_running() and r.status() != "zombie" for r in runs))
    here = compare(folder, *SWEEP)
    assert table(folder / "far", *COLUMNS) == table(here.out, *COLUMNS)
    assert table(folder / "far", "objective")[-1] == ("34",)  # 2 tables and 6 chairs
    assert (folder / "far/runs/hours=10,room=2/note.txt").read_text() == "Profit: 34"


class NeverSet:
    def is_set(self):
        return False


def test_a_worker_needs_no_shared_disk(folder, monkeypatch):
    monkeypatch.chdir(folder)
    names = foreseen_inputs(["shop.mod"])
    assert names >= {"shop.mod", "parts/prices.mod", "parts/note.j2", "parts/head.j2"}
    sent = {name: (folder / name).read_bytes() for name in names}
    task = Task(("shop.mod",), (), Options(), None, str(folder / "gone"), sent)
    assert perform(task, NeverSet()).wanted == "parts/prices.csv"
    sent["parts/prices.csv"] = b"good,price\nchair,1\ntable,1\n"
    assert perform(task, NeverSet()).written["note.txt"] == b"Profit: 9"
