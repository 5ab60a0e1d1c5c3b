"""A case and its plan to one judged pandapower file for each stage and condition."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandapower as pp

from dslc.grid.applying.conditions import condition_network
from dslc.grid.applying.judging import Verdict, judge
from dslc.grid.applying.plans import read_plan
from dslc.grid.applying.stages import stage_network
from dslc.grid.case.links import read_links
from dslc.grid.case.reading import read_case
from dslc.grid.case.storing import write_files


@dataclass(frozen=True)
class Applied:
    # By the name of the file.
    verdicts: dict[str, Verdict]
    warnings: list[str]


def apply_plan(
    folder: Path,
    plan_file: Path,
    output: Path,
    files: Sequence[Path] = (),
    settings: Sequence[str] = (),
) -> Applied:
    links, source = read_links(folder)
    case = read_case(folder, files, settings)
    plan = read_plan(plan_file, case)
    warnings = []
    if not plan.is_confirmed:
        warnings.append("the run did not confirm this plan: it may break limits")
    verdicts: dict[str, Verdict] = {}
    texts = {}
    for stage in plan.stages:
        built = stage_network(source, case, links, stage)
        for condition, points in stage.conditions.items():
            snapshot = case.snapshots[stage.number, condition]
            grid_pu = {grid: pu for name, grid, pu in links.grid_voltages if name == condition}
            net = condition_network(built, snapshot, points, grid_pu, case.module_kvar, warnings)
            needed = {
                bus
                for node in built.nodes.values()
                if case.nodes[node.name].stays_supplied or snapshot.loads[node.name]
                for bus in node.buses
            }
            name = _file_name(f"stage-{stage.number}-{condition}", list(verdicts))
            verdicts[name] = judge(net, set(net.bus.index) - needed)
            texts[name] = pp.to_json(net).encode()
    write_files(output, texts)
    if stale := sorted({each.name for each in output.glob("stage-*.json")} - texts.keys()):
        warnings.append(f"{output} also holds files that are not of this plan: {', '.join(stale)}")
    return Applied(verdicts, list(dict.fromkeys(warnings)))


def _file_name(wish: str, taken: list[str]) -> str:
    """Safe in any file system, also one that ignores case."""
    stem = re.sub(r"[^\w.-]", "_", wish)
    while f"{stem}.json".lower() in map(str.lower, taken):
        stem += "_"
    return f"{stem}.json"
