"""Plans a tiny network with the model's text alone, and holds the plan against enumeration."""

import math
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from dslc.script.session import Session
from dslc.source import Source
from dslc.syntax import statements as st
from dslc.syntax.data import Data
from dslc.syntax.files import FileReader
from tests.dsep.planning import MODEL, _PlanOnly
from tests.dsep.tiny.case import as_data
from tests.dsep.tiny.exhaustive import best_plan, investment, is_allowed, present_value, today
from tests.dsep.tiny.physics import Layout, Network
from tests.in_process import Recorder, program
from tests.running import ROOT

# By how much a valid plan may pass a limit: a share, or MW for exports.
TOLERANCE = {"floor": 0.001, "ceiling": 0.001, "rating": 0.005, "export": 0.025}
# The linearisation may rule out a plan that has less room than this.
CAUTION = {"floor": 0.002, "ceiling": 0.002, "rating": 0.02, "export": 0.025}


class Answer(NamedTuple):
    figures: dict
    objective: float | None  # None if the model has no solution
    stages: list | None


def _without_reports(statement):
    if isinstance(statement, st.If):
        kept = (s for s in statement.then if not isinstance(s, st.Render) or _is_plan(s))
        return replace(statement, then=tuple(kept))
    return statement


def _is_plan(render):
    return getattr(render.template, "value", "") == "plan.json.j2"


@cache
def _program(changes):
    """Reading the model and writing its reports take far longer than solving a tiny case."""
    text_alone = "option mip_gap 1e-7; drop local_search;"
    read = program(MODEL, "data; param stages := 1;", text_alone + changes)
    return replace(read, statements=tuple(map(_without_reports, read.statements)))


def solve(case, changes="", data=""):
    whole = _program(changes)
    given = FileReader(None).read(Source("tiny.dat", as_data(case) + data), is_model=False)
    at = next(n for n, statement in enumerate(whole.statements) if isinstance(statement, Data))
    statements = (*whole.statements[:at], *given, *whole.statements[at + 1 :])
    written = _PlanOnly(ROOT)
    session = Session(Recorder(), written)
    session.run(replace(whole, statements=statements))
    solution = session.result.solution
    objective = 1000 * solution.objective if solution.status == "optimal" else None
    return Answer(session.figures, objective, written.plan)


def layout_of(stage):
    circuits = {f"{c['from']}-{c['to']}": c for c in stage["circuits"]}
    return Layout(
        tuple((name, c["conductor"]) for name, c in circuits.items()),
        frozenset(name for name, c in circuits.items() if c["closed"]),
        tuple(
            (s["node"], s["repowering"] or ("usual" if s["repowered"] else None))
            for s in stage["substations"]
        ),
        sum(bank["installed"] for bank in stage["capacitors"]),
        bool(stage["generators"]),
        next(((r["from"], r["to"]) for r in stage["regulators"]), None),
    )


def _setting(listed, network):
    setting = {("kv", s["node"]): s["kv"] for s in listed["substations"]}
    for each in listed["curtailed"]:
        setting["spill", each["node"]] = each["kw"] / network.offers[each["node"]].real
    setting["modules"] = sum(bank["operating"] for bank in listed["capacitors"])
    setting["kw"] = sum(unit["kw"] for unit in listed["generators"])
    return setting | {"tap": math.prod(each["ratio"] for each in listed["regulators"])}


def audit(case, stages):
    """The cost of the plan in plan.json at its own set points, and the limits that it breaks."""
    cost, broken, before = 0, [], today(case)
    for number, stage in enumerate(stages, 1):
        layout, running = layout_of(stage), 0
        if not is_allowed(case, layout, number):
            return math.inf, [(number, "layout")]
        listed = {condition["name"]: condition for condition in stage["conditions"]}
        assert listed.keys() == case.conditions_in(number).keys()
        for name, condition in case.conditions_in(number).items():
            network = Network(case, layout, number, condition)
            setting = _setting(listed[name], network)
            state = network.state(setting)
            running += condition.hours * state.usd_per_hour
            broken += [
                (number, name, *limit, round(room, 4))
                for limit, room in state.room.items()
                if room < -TOLERANCE[limit[0]] - 1e-6
            ]
            broken += [
                (number, name, "source", node)
                for node, _ in layout.substations
                if not case.sources[node].kv[0] <= setting["kv", node] <= case.sources[node].kv[1]
            ]
        cost += present_value(number, investment(case, before, layout), running)
        before = layout
    return cost, broken


def allowance(case):
    """What the linearised losses may cost a plan: 0.05% of the energy that is moved."""
    kw = sum(max(map(abs, each)) for each in case.loads.values())
    kw += sum(max(map(abs, plant.output)) for plant in case.plants.values())
    return 1 + 5e-4 * kw * case.stages * sum(c.hours * c.price for c in case.conditions.values())


def faults(case, answer):
    """All that is wrong with the model's answer, in words."""
    found, cost = [], math.inf
    if answer.stages:
        priced, broken = audit(case, answer.stages)
        if abs(1000 * answer.figures["TC"] - priced) > 1 + 1e-5 * abs(priced):
            found.append(f"priced at {1000 * answer.figures['TC']:.0f}, but costs {priced:.0f}")
        if answer.objective is not None:
            cost = priced
            if broken:
                found.append(f"{'CONFIRMED' if answer.figures['confirmed'] else 'breaks'} {broken}")
            elif not answer.figures["confirmed"]:
                found.append("valid, but not confirmed")
    best = best_plan(case, CAUTION)
    if best and cost > best.cost + allowance(case):
        found.append(f"costs {cost:.0f}, but {best} has room to spare")
    return found
