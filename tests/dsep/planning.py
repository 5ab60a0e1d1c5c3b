"""Runs the DSEP model in this process, and reads its plan."""

import json
from typing import NamedTuple

from dslc.script.environment.output_files import OutputFiles
from dslc.script.session import Session
from tests.in_process import Recorder, program
from tests.running import ROOT

MODEL, TOY, NODES_24 = ROOT / "models/dsep.dsep", ROOT / "cases/toy.dat", ROOT / "cases/24node.dat"


class Planned(NamedTuple):
    result: object
    figures: dict
    stages: list | None
    shown: Recorder

    def closed(self, stage):
        circuits = self.stages[stage - 1]["circuits"]
        return {f"{c['from']}-{c['to']}": c["conductor"] for c in circuits if c["closed"]}


class _PlanOnly(OutputFiles):
    """Keeps plan.json in memory."""

    plan = None

    def render_to(self, name, text, append, span):
        self.plan = json.loads(text)["stages"] if name == "plan.json" else self.plan


def plan(*files, overrides=(), model=MODEL):
    shown, written = Recorder(), _PlanOnly(ROOT)
    session = Session(shown, written)
    session.run(program(model, *files, "option mip_gap 1e-6;", overrides=overrides))
    return Planned(session.result, session.figures, written.plan, shown)
