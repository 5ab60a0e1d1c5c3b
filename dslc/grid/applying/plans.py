"""`plan.json` to Python values, checked against the case that it is said to be for."""

import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dslc.errors import ModelError
from dslc.grid.case.links import Name
from dslc.grid.case.reading import Case, Pair
from dslc.grid.elements import refusal
from dslc.syntax.files import read_source


@dataclass(frozen=True)
class SetPoints:
    source_kv: dict[Name, float]
    modules_on: dict[Name, float]
    # kW + j kvar, by (node, type).
    generated: dict[Pair, complex]
    # By (the node that feeds, the node whose voltage is held).
    ratios: dict[Pair, float]
    # By (node, class).
    curtailed_kw: dict[Pair, float]


@dataclass(frozen=True)
class Stage:
    number: int
    # Of each circuit that stands, the way round that the case has it.
    conductors: dict[Pair, Name]
    closed: set[Pair]
    conditions: dict[Name, SetPoints]


@dataclass(frozen=True)
class Plan:
    is_confirmed: bool
    stages: list[Stage]


def read_plan(path: Path, case: Case) -> Plan:
    try:
        found = json.loads(read_source(path).text)
        if found["format"] != 1:
            raise ValueError
        plan = Plan(found["confirmed"] is True, [_stage(each, case) for each in found["stages"]])
        planned = [(stage.number, name) for stage in plan.stages for name in stage.conditions]
        if set(planned) != case.snapshots.keys():
            raise _misfit("its stages or conditions are not the case's")
        for stage in plan.stages:
            _check(stage, case)
    except (ValueError, KeyError, TypeError):
        hint = "give the plan.json that `dslc run models/dsep.dsep ... --out OUT` wrote"
        raise refusal(f"{path} is not a plan", hint) from None
    return plan


def _misfit(reason: str) -> ModelError:
    return refusal(
        f"the plan does not fit the case: {reason}",
        "run the case again, or give `apply` the same further files and --set as the run had",
    )


def _stage(stage: Any, case: Case) -> Stage:
    def pair(circuit: Any) -> Pair:
        ends = circuit["from"], circuit["to"]
        return ends if ends in case.circuits else (ends[1], ends[0])

    return Stage(
        stage["stage"],
        {pair(each): each["conductor"] for each in stage["circuits"]},
        {pair(each) for each in stage["circuits"] if each["closed"]},
        {each["name"]: _set_points(each) for each in stage["conditions"]},
    )


def _set_points(state: Any) -> SetPoints:
    return SetPoints(
        {each["node"]: float(each["kv"]) for each in state["substations"]},
        {each["node"]: float(each["operating"]) for each in state["capacitors"]},
        {(e["node"], e["type"]): complex(e["kw"], e["kvar"]) for e in state["generators"]},
        {(each["from"], each["to"]): float(each["ratio"]) for each in state["regulators"]},
        {(each["node"], each["class"]): float(each["kw"]) for each in state["curtailed"]},
    )


def _check(stage: Stage, case: Case) -> None:
    for (i, j), conductor in stage.conductors.items():
        circuit = case.circuits.get((i, j))
        if circuit is None:
            raise _misfit(f"the case has no circuit between {j} and {i}")
        if conductor is None or conductor not in (circuit.conductor, *circuit.works):
            raise _misfit(f"circuit {i}-{j} cannot have conductor {conductor}")
    for (i, j), circuit in case.circuits.items():
        if circuit.standing and (i, j) not in stage.conductors:
            raise _misfit(f"stage {stage.number} lacks circuit {i}-{j}")
    for name, points in stage.conditions.items():
        for node in case.snapshots[stage.number, name].source_kv.keys() - points.source_kv.keys():
            raise _misfit(f"stage {stage.number} lacks the substation at {node}")
        settings = (*points.source_kv.values(), *points.ratios.values())
        if not all(0 < each < math.inf for each in settings):
            raise _misfit(f"stage {stage.number} has a voltage or a ratio that is not above zero")
        for node in (*points.source_kv, *points.modules_on, *(n for n, _ in points.generated)):
            if node not in case.nodes:
                raise _misfit(f"the case has no node {node}")
        for node in points.source_kv.keys() - case.sites:
            raise _misfit(f"the case allows no substation at {node}")
        if points.modules_on and not case.module_kvar:
            raise _misfit("the case allows no capacitor banks")
        for i, j in points.ratios:
            if not {(i, j), (j, i)} & stage.conductors.keys():
                raise _misfit(f"a regulator is on circuit {i}-{j}, which does not stand")
        for node, kind in points.curtailed_kw:
            if (node, kind) not in case.snapshots[stage.number, name].generation:
                raise _misfit(f"the case has no generation {kind} at node {node}")
