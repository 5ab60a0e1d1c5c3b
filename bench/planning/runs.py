"""One timed run of `dslc`, its plan checked, and its figures kept so that it is not repeated."""

import json
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


class Runs:
    def __init__(self, folder, checker):
        self.folder, self.checker = folder, checker

    def network(self, **changes):
        """The outside checker's own copy of the 24-node data, changed."""
        if self.checker is None:
            return None
        return json.loads(self.checker.with_name("24node.json").read_text()) | changes

    def run(self, name, *arguments, network=None):
        out = self.folder / name
        kept = out / "measured.json"
        if not kept.exists():
            print(f"running {name}", file=sys.stderr, flush=True)
            out.mkdir(parents=True, exist_ok=True)
            command = [sys.executable, "-m", "dslc", "run", *map(str, arguments), "--out", out]
            started = time.perf_counter()
            with (out / "log.txt").open("w") as log:
                code = subprocess.run(command, cwd=ROOT, stdout=log, stderr=log).returncode
            seconds = time.perf_counter() - started
            if code not in (0, 4):
                sys.exit(f"{name} ended with exit code {code}; see {out / 'log.txt'}")
            result = json.loads((out / "result.json").read_text())
            figures = {key: result[key] for key in ("status", "objective", "bound", "gap")}
            figures |= {"seconds": seconds, **result["figures"], **self._checked(out, network)}
            kept.write_text(json.dumps(figures))
        return json.loads(kept.read_text())

    def _checked(self, out, network):
        if network is None or not (out / "plan.json").exists():
            return {}
        data = out / "network.json"
        data.write_text(json.dumps(network))
        command = [sys.executable, self.checker, out / "plan.json", "--network", data]
        verdict = json.loads(subprocess.run(command, capture_output=True, text=True).stdout)
        return {"checked TC": verdict["costs"]["TC"], "violations": verdict["violations"]}
