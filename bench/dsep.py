"""Plans the paper's six cases, one run at a time, and prints Markdown tables.

    python bench/dsep.py FOLDER [--parts cases seeds ...] [--checker check_plan.py]

Each run's files go to FOLDER, and a run that is already there is not repeated: empty FOLDER to
measure again. No run starts from a stored plan. Run nothing else meanwhile.
"""

import argparse
import compileall
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from measuring import table
from planning.runs import MODEL, ROOT, Runs, is_valid

LITERAL = "models/dsep-literal.dsep"
# The paper's Tables IV and IX.
PAPER = {
    "ms": (83971.0, 140676.18),
    "mscb": (82903.5, 139004.96),
    "msvr": (83153.5, 140684.93),
    "msdg": (67948.9, 123302.65),
    "msvrcb": (82897.4, 139058.14),
    "msvrcbdg": (67233.0, 122728.06),
}
LIMIT = ("--time-limit", 180, "--threads", 2)
ONE_CORE = ("--time-limit", 180, "--threads", 1)
COLUMNS = ["Exact cost", "Status", "Gap", "Time (s)", "Loss error", "Valid"]


def data(case):
    return "cases/24node.dat", f"cases/24node/{case}.dat"


def cost(run):
    return f"{run.get('checked TC', run['TC']):,.1f}" if "TC" in run else "no plan"


def gap(run):
    return "-" if run["gap"] is None else f"{run['gap']:.3%}"


def valid(run):
    return "yes" if is_valid(run) else "NO"


def cells(run):
    loss = f"{run['loss error %']:.2f}%" if "loss error %" in run else "-"
    return [cost(run), run["status"], gap(run), f"{run['seconds']:.0f}", loss, valid(run)]


def brief(run):
    note = "" if valid(run) == "yes" else ", NOT VALID"
    return f"{cost(run)}, {gap(run)}, {run['seconds']:.0f} s{note}"


def seeded(runs, case, seed):
    arguments = MODEL, *data(case), *LIMIT, "--seed", seed
    return runs.run(f"{case}-seed-{seed}", *arguments, network=runs.network())


def baseline(runs, case, solver):
    run = runs.run(f"{case}-literal-{solver}", LITERAL, *data(case), *ONE_CORE, "--solver", solver)
    return "no plan" if run["objective"] is None else f"{run['objective']:,.1f}, gap {gap(run)}"


def cases(runs):
    rows = [[case, f"{PAPER[case][0]:,.1f}", *cells(seeded(runs, case, 0))] for case in PAPER]
    table(["Case", "Paper", *COLUMNS], rows)


def literal(runs):
    with ThreadPoolExecutor(2) as cores:  # without search statements, a solver uses one core
        rows = [[c, *cores.map(partial(baseline, runs, c), ("cbc", "highs"))] for c in PAPER]
    table(["Case", "Literal, CBC", "Literal, HiGHS"], rows)


def seeds(runs):
    rows = [[case, *(brief(seeded(runs, case, seed)) for seed in (1, 2))] for case in PAPER]
    table(["Case", "Seed 1: cost, gap, time", "Seed 2: cost, gap, time"], rows)


def loads(runs):
    def scaled(case, scale):
        network = runs.network()
        for load in network["loads"] if network else ():
            load["kva"] = [scale * kva for kva in load["kva"]]
        arguments = MODEL, *data(case), *LIMIT, "--gap", 0.02, "--set", f"load_scale={scale}"
        return brief(runs.run(f"{case}-loads-{scale}", *arguments, network=network))

    rows = [[case, scaled(case, 0.9), scaled(case, 1.1)] for case in PAPER]
    table(["Case", "Loads x 0.9: cost, gap, time", "Loads x 1.1: cost, gap, time"], rows)


def static(runs):
    def planned(case, throughout):
        setting = f"last_load_throughout={throughout}"
        arguments = MODEL, *data(case), "models/variants/static.dsep", "--set", setting
        limit = "--time-limit", 60, "--threads", 2, "--gap", 0.001
        return brief(runs.run(f"{case}-static-{throughout}", *arguments, *limit))

    rows = [[case, f"{PAPER[case][1]:,.1f}", planned(case, 1), planned(case, 0)] for case in PAPER]
    table(["Case", "Table IX", "Last load throughout", "Each stage's own load"], rows)


def main():
    parts = {part.__name__: part for part in (cases, seeds, literal, loads, static)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument(
        "--checker",
        type=lambda name: Path(name).resolve(),
        help="an independent program that prices each plan.json and lists its violations",
    )
    arguments = parser.parse_args()
    compileall.compile_dir(ROOT / "dslc", quiet=1)
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for part in arguments.parts:
        parts[part](Runs(arguments.folder.resolve(), arguments.checker))


if __name__ == "__main__":
    main()
