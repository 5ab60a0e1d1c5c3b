"""A run's outcome in; its row of the comparison out, and how two rows' decisions differ."""

import json
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dslc.arrays.members import subscripted
from dslc.compare.runs import Run
from dslc.compare.tasks import Outcome
from dslc.problem import Index
from dslc.script.environment.output_files import RESULT_FILE

SOLVED, IMPOSSIBLE = ("optimal", "feasible"), ("infeasible", "unbounded")
_FOR_EXIT_CODE = {None: "failed", 1: "error", 130: "interrupted"}
_SAME = 1e-6


@dataclass(frozen=True)
class Row:
    run: Run
    status: str = "not run"
    objective: float | None = None
    gap: float | None = None
    seconds: float | None = None
    figures: dict[str, float] = field(default_factory=dict)
    # The integer variables, or all if there are none. Members at zero are left out.
    decisions: dict[str, dict[Index, float]] = field(default_factory=dict)
    messages: tuple[str, ...] = ()
    is_final: bool = False  # whether running it again could tell nothing new
    files: tuple[str, ...] = ()


class Difference(NamedTuple):
    decision: str
    before: float
    after: float


def row_of(run: Run, outcome: Outcome) -> Row:
    result = json.loads(outcome.written.get(RESULT_FILE, "{}"))
    status = _FOR_EXIT_CODE.get(outcome.exit_code) or result.get("status", "no_solution")
    if status in SOLVED and not result["complete"]:
        status = "incomplete"
    # A script that ended in an error may have solved only a first step, such as a relaxation.
    shown = result if status in SOLVED else {}
    messages = (outcome.error, result.get("failure"), *outcome.warnings)
    return Row(
        run,
        status,
        shown.get("objective"),
        shown.get("gap"),
        outcome.seconds,
        result["figures"] if status in (*SOLVED, *IMPOSSIBLE) else {},
        _decisions(shown) if shown else {},
        tuple(filter(None, messages)),
        status in (*SOLVED, *IMPOSSIBLE) and not result["failure"],
        tuple(outcome.written),
    )


def _decisions(result: dict[str, Any]) -> dict[str, dict[Index, float]]:
    variables = result["variables"]
    return {
        name: {tuple(each["index"]): each["value"] for each in variables[name] if each["value"]}
        for name in result["integer_variables"] or variables
    }


def differences(first: Row, other: Row) -> list[Difference]:
    """In the order of the declarations. A member that one of the runs lacks counts as zero."""
    found = []
    for name in first.decisions | other.decisions:
        old, new = first.decisions.get(name, {}), other.decisions.get(name, {})
        for index in sorted(old | new, key=lambda index: [(isinstance(m, str), m) for m in index]):
            before, after = old.get(index, 0.0), new.get(index, 0.0)
            if abs(before - after) > _SAME * max(1.0, abs(before)):
                found.append(Difference(subscripted(name, index), before, after))
    return found
