"""Runs dslc as a user does, in a child process."""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
DSLC = [sys.executable, "-m", "dslc"]


@dataclass
class Ran:
    code: int
    stdout: str
    stderr: str
    out: Path | None

    def json(self, name):
        return json.loads((self.out / name).read_text())

    @property
    def result(self):
        return self.json("result.json")

    def values(self, variable):
        """{index tuple: value} from result.json."""
        return {tuple(m["index"]): m["value"] for m in self.result["variables"][variable]}


def dslc(*arguments, out=None, cwd=ROOT):
    """`out`, if given, is passed as --out. A traceback always fails the test."""
    command = [*DSLC, *map(str, arguments), *(["--out", str(out)] if out else [])]
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=600)
    assert "Traceback" not in done.stderr, done.stderr
    return Ran(done.returncode, done.stdout, done.stderr, out)
