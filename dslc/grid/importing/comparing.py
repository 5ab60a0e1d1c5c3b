"""The tables as written, beside pandapower's load flow of the source, in each condition."""

import math
from dataclasses import dataclass

import numpy as np

from dslc.grid.case.flow import load_flow
from dslc.grid.case.links import Name
from dslc.grid.case.reading import Case, Snapshot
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


def compare(
    case: Case, condition: Name, growth: float, judge: Net, nodes: list[Node]
) -> Comparison:
    """`judge` has been solved, and `growth` is that of the case's first stage."""
    grown = case.snapshots[1, condition]
    loads = {name: kva / growth for name, kva in grown.loads.items()}
    flow = load_flow(case, Snapshot(loads, grown.generation, grown.source_kv))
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
