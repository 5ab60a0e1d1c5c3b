"""The tables as written, beside pandapower's load flow of the source, in each condition."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from dslc.grid.case.flow import Flow, load_flow
from dslc.grid.case.links import Name
from dslc.grid.case.reading import MODEL, evaluated, read_case
from dslc.grid.elements import Net, losses_kw
from dslc.grid.importing.nodes import Node

MOST_PU, MOST_SHARE = 0.001, 0.01
# Below this a difference in the losses is rounding (kW).
_NEGLIGIBLE_KW = 1e-4


@dataclass(frozen=True)
class Comparison:
    condition: Name
    lowest_pu: float
    highest_pu: float
    difference_pu: float
    their_losses_kw: float
    our_losses_kw: float

    @property
    def agrees(self) -> bool:
        allowed = max(MOST_SHARE * abs(self.their_losses_kw), _NEGLIGIBLE_KW)
        off_by = abs(self.our_losses_kw - self.their_losses_kw)
        return self.difference_pu <= MOST_PU and off_by <= allowed


def flows_today(folder: Path, growth: float) -> dict[Name, Flow | None]:
    """By condition, with the first stage's `growth` undone. None where it does not converge."""
    undone = f"load_scale={1 / growth!r}"
    steps = Path(__file__).with_name("today.run"), MODEL.parent / "dsep" / "loadflow.run"
    found = evaluated(folder, steps, [undone])
    kv, lost_kw, unsettled = found["kv"], found["exact_loss_kw"], found["UNSETTLED"]
    if any((i, t) in kv for i, _, t in found["IDLE_LINKS"]):
        case = read_case(folder, settings=[undone])
        return {k: load_flow(case, each) for (u, k), each in case.snapshots.items() if u == 1}
    return {
        condition: None
        if t in unsettled
        else Flow({i: value for (i, own), value in kv.items() if own == t}, {}, lost_kw[t])
        for t, stage, condition in found["TIMETABLE"]
        if stage == 1
    }


def compare(condition: Name, flow: Flow | None, judge: Net, nodes: list[Node]) -> Comparison:
    """`judge` has been solved."""
    if flow is None or not judge.converged:
        return Comparison(condition, *[math.nan] * 5)
    fed = [node for node in nodes if node.grid is None]
    theirs = judge.res_bus.vm_pu.loc[[node.buses[0] for node in fed]].to_numpy()
    ours = np.array([flow.kv.get(node.name, 0) / node.base_kv for node in fed])
    live = theirs[~np.isnan(theirs)] if not np.isnan(theirs).all() else np.zeros(1)
    difference = np.abs(np.nan_to_num(theirs) - ours).max()
    return Comparison(
        condition, live.min(), live.max(), difference, losses_kw(judge), flow.losses_kw
    )


def comparison_text(comparisons: list[Comparison]) -> str:
    width = max(len("condition"), *(len(str(each.condition)) for each in comparisons))
    lines = [
        "Today's state, by pandapower and from the tables:",
        f"  {'':{width}}  {'voltage (pu)':>14}  {'largest':>10}  {'losses (kW)':>23}",
        f"  {'condition':{width}}  {'pandapower':>14}  {'difference':>10}  {'pandapower':>12}"
        f" {'tables':>10}",
    ]
    for each in comparisons:
        figures = (
            f"{each.lowest_pu:.3f} to {each.highest_pu:.3f}  {each.difference_pu:10.6f}"
            f"  {each.their_losses_kw:12.3f} {each.our_losses_kw:10.3f}"
        )
        if math.isnan(each.difference_pu):
            figures = "a load flow does not converge"
        lines.append(f"  {each.condition!s:{width}}  {figures}")
    limits = f"{MOST_PU} pu and {MOST_SHARE:.0%} of the losses"
    if all(each.agrees for each in comparisons):
        return "\n".join([*lines, f"They agree to {limits}."])
    return "\n".join([*lines, f"WARNING: they do NOT agree to {limits}. See the notes above."])
