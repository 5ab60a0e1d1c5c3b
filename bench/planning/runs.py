"""One timed run of `dslc`, its plan checked, and its figures kept so that it is not repeated."""

import json
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[2]
MODEL = "models/dsep.dsep"
_HAS_PLAN = re.compile(r"best +-?\d")


class Runs:
    def __init__(self, folder, checker):
        self.folder, self.checker = folder, checker

    def network(self, **changes):
        """The outside checker's own copy of the 24-node data, changed."""
        if self.checker is None:
            return None
        return json.loads(self.checker.with_name("24node.json").read_text()) | changes

    def kept(self, name, measure):
        """What `measure(folder)` gives, unless an earlier call has left it there."""
        out = self.folder / name
        kept = out / "measured.json"
        if not kept.exists():
            print(f"running {name}", file=sys.stderr, flush=True)
            out.mkdir(parents=True, exist_ok=True)
            kept.write_text(json.dumps(measure(out)))
        return json.loads(kept.read_text())

    def run(self, name, *arguments, network=None, until_first=False, environment=None):
        """With `until_first`, Ctrl-C ends the search as soon as it shows a plan."""

        def measure(out):
            command = [sys.executable, "-m", "dslc", "run", *map(str, arguments), "--out", out]
            code, measured = _watch(command, out / "log.txt", until_first, environment)
            if code not in (0, 3, 4, 130):
                sys.exit(f"{name} ended with exit code {code}; see {out / 'log.txt'}")
            result = json.loads((out / "result.json").read_text())
            figures = {key: result[key] for key in ("status", "objective", "bound", "gap")}
            return figures | measured | result["figures"] | self.checked(out, network)

        return self.kept(name, measure)

    def checked(self, out, network):
        if network is None or not (out / "plan.json").exists():
            return {}
        data = out / "network.json"
        data.write_text(json.dumps(network))
        command = [sys.executable, self.checker, out / "plan.json", "--network", data]
        verdict = json.loads(subprocess.run(command, capture_output=True, text=True).stdout)
        return {
            "checked TC": verdict["costs"]["TC"],
            "checked avoidable": verdict["avoidable"],
            "violations": verdict["violations"],
        }


def _watch(command, log_file, until_first, environment):
    """The exit code; the wall time, when a plan first showed, and the memory of all processes."""
    started, first, megabytes, looked = time.perf_counter(), None, 0.0, 0.0
    with log_file.open("w") as log:
        if until_first:  # a shell's background job ignores Ctrl-C, and would pass that on
            signal.signal(signal.SIGINT, signal.default_int_handler)
        process = psutil.Popen(command, cwd=ROOT, stdout=log, stderr=log, env=environment)
        while process.poll() is None:
            time.sleep(0.05)
            now = time.perf_counter() - started
            if first is None and _HAS_PLAN.search(log_file.read_text()):
                first = now
                if until_first:
                    process.send_signal(signal.SIGINT)
            if now > looked + 1:
                looked = now
                with suppress(psutil.Error):
                    family = [process, *process.children(recursive=True)]
                    megabytes = max(megabytes, sum(p.memory_info().rss for p in family) / 2**20)
    seconds = time.perf_counter() - started
    return process.returncode, {"seconds": seconds, "first": first, "megabytes": megabytes}


def is_valid(run):
    return bool(run.get("confirmed")) and not run.get("violations")
