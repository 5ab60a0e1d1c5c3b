"""A real Dask scheduler, which cannot import dslc, and its workers, all on loopback."""

import json
import shutil
import signal
import subprocess
import sys

import psutil
import pytest

from dslc.compare.inputs import foreseen_inputs
from dslc.compare.tasks import Task, perform
from dslc.script.environment.options import Options
from tests.cli.conftest import ENDLESS
from tests.compare.comparing import compare, table, wait_until
from tests.running import DSLC, ROOT

SWEEP = ["--sweep", "hours=4,6,8,10", "--sweep", "room=1,2"]
COLUMNS = ("run", "status", "objective", "gap", "chairs", "tables")
WITHOUT_DSLC = "sys.modules['dslc'] = None"


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start_scheduler(self):
        card = self.folder / "scheduler.json"
        self._start("scheduler", WITHOUT_DSLC, "--port", 0, "--scheduler-file", card)
        wait_until(lambda: card.exists() and card.read_text().strip().endswith("}"))
        self.address = json.loads(card.read_text())["address"]

    def add_worker(self, setup="pass"):
        arguments = "--nthreads", 1, "--no-nanny", "--local-directory", self.folder
        return self._start("worker", setup, self.address, *arguments)

    def _start(self, role, setup, *arguments):
        code = f"import sys; {setup}; from distributed.cli.dask_{role} import main; main()"
        command = [sys.executable, "-c", code, *map(str, arguments)]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        self.processes.append(subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL))
        return self.processes[-1]


@pytest.fixture
def cluster(tmp_path):
    cluster = Cluster(tmp_path)
    try:
        cluster.start_scheduler()
        yield cluster
    finally:
        for process in cluster.processes:
            process.kill()
            process.wait()


def have_ended(processes):
    try:
        return not any(each.is_running() and each.status() != "zombie" for each in processes)
    except psutil.NoSuchProcess:
        return have_ended(processes)


@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_runs_end_with_their_client(how, folder, cluster):
    worker = psutil.Process(cluster.add_worker().pid)
    (folder / "endless.mod").write_text(f"param unused;\n{ENDLESS}")
    command = [*DSLC, "compare", "endless.mod", "--sweep", "unused=1,2", "--out", "out"]
    command += ["--scheduler", cluster.address, "--time-limit", "600"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as process:
        wait_until(lambda: len(worker.children(recursive=True)) > 1)  # a run and its solver
        running = worker.children(recursive=True)
        process.send_signal(how)
        assert process.wait(60) == -how
    wait_until(lambda: have_ended(running))
    assert (folder / "out/comparison.csv").exists() == (how == signal.SIGTERM)
    # The worker's one thread is free, so the second run did not begin either.
    ran = compare(folder, "--sweep", "hours=4", "--scheduler", cluster.address, out="next")
    assert table(ran.out, "objective") == [("16",)]


@pytest.mark.slow
@pytest.mark.parametrize("has_another", [True, False])
def test_a_worker_without_the_same_dslc_is_refused(has_another, folder, cluster, tmp_path):
    setup, words = WITHOUT_DSLC, "has no dslc"
    if has_another:
        copy = shutil.copytree(ROOT / "dslc", tmp_path / "other/dslc")
        with (copy / "problem.py").open("a") as file:
            file.write("# changed\n")
        setup, words = f"sys.path.insert(0, {str(copy.parent)!r})", "has dslc "
    arguments = ["--sweep", "hours=4", "--scheduler", cluster.address]
    command = [*DSLC, "compare", "shop.mod", *arguments]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True) as process:
        assert any("waiting for workers" in line for line in process.stderr)
        cluster.add_worker(setup)
        assert f"its worker {words}" in process.stderr.read()
    assert process.returncode == 4
    ran = compare(folder, *arguments)
    assert ran.code == 2 and "each worker needs" in ran.stderr and words in ran.stderr


@pytest.mark.slow
def test_a_sweep_survives_a_killed_worker(folder, cluster):
    address, workers = cluster.address, [cluster.add_worker() for _ in range(2)]
    command = [*DSLC, "compare", "shop.mod", *SWEEP, "--scheduler", address, "--out", "far"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as process:
        wait_until(lambda: list(folder.glob("far/runs/*/run.json")))
        victim, runs = wait_until(
            lambda: next(((w, c) for w in workers if (c := psutil.Process(w.pid).children())), None)
        )
        victim.kill()
        assert process.wait(180) == 0
    wait_until(lambda: have_ended(runs))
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
