"""Imports published networks, plans them, applies the plans, and prints a Markdown table.

    python bench/imported.py FOLDER [--matpower DATA] [--networks cigre_mv ...] [--time-limit 60]

pandapower judges every exported file. The saving is against the usual rule of
importing/usual_rule.py, which the model prices as a given plan; costs are those that a plan can
change, in thousands. DATA is MATPOWER's data/ folder, without which case533mt is left out.
A run that FOLDER already holds is not repeated. Run nothing else meanwhile.
"""

import argparse
import json
import logging
import subprocess
import sys
import time
from pathlib import Path

import pandapower as pp
from importing.usual_rule import as_data, usual_rule
from measuring import table

import dslc
from dslc.grid.applying.judging import judge
from dslc.grid.case.reading import MODEL, read_case

NETWORKS = {
    "case33bw": ["case33bw"],
    "cigre_mv": ["cigre_mv"],
    "mv_oberrhein": ["mv_oberrhein"],
    **{f"rural{n}": [f"1-MV-rural--{n}-sw"] for n in range(3)},
    "case533mt": ["case533mt_hi.m", "case533mt_lo.m"],
}
COLUMNS = [
    *("Network", "Nodes", "Stages x conditions", "Import agrees", "Usual rule", "Its files valid"),
    *("dslc", "Saving", "Status", "Time (s)", "Files valid"),
]


def command(*words, may_fail=False):
    ran = subprocess.run(
        [sys.executable, "-m", "dslc", *map(str, words)], capture_output=True, text=True
    )
    if ran.returncode and not may_fail:
        raise SystemExit(ran.stderr)
    return ran.stdout


def judged(case, out):
    """How many of the plan's networks pandapower finds radial, supplied and within limits."""
    if not (out / "plan.json").exists():
        return "no plan"
    command("grid", "apply", case, out / "plan.json", "-o", out / "nets")
    verdicts = [judge(pp.from_json(str(each))) for each in (out / "nets").glob("stage-*.json")]
    return f"{sum(not each.faults for each in verdicts)} of {len(verdicts)}"


def by_the_rule(case, folder, out, time_limit):
    """The cost is the load flow's, so it stands even if the solver runs out of time."""
    out.mkdir(exist_ok=True)
    (out / "rule.dat").write_text(as_data(case, usual_rule(case)))
    model = dslc.load(MODEL, folder / "case.tab", out / "rule.dat")
    result = model.solve(out=out, time_limit=time_limit)
    own_energy = result["own_energy_cost"]
    return {
        "own energy": own_energy,
        "Usual rule": result.figures["TC"] - own_energy,
        "Its files valid": judged(folder, out),
    }


def measure(sources, folder, options):
    case_folder, out = folder / "case", folder / "plan"
    flags = ["--growth", options.growth, *(["--band", options.band] if options.band else [])]
    printed = command("grid", "import", *sources, "-o", case_folder, *flags)
    case = read_case(case_folder)
    stages = len({stage for stage, _ in case.snapshots})
    row = {
        "Nodes": len(case.nodes),
        "Stages x conditions": f"{stages} x {len(case.snapshots) // stages}",
        "Import agrees": "yes" if "They agree" in printed else "NO",
        **by_the_rule(case, case_folder, folder / "rule", options.time_limit),
    }
    limit = ["--time-limit", options.time_limit]
    start = time.perf_counter()
    command("run", MODEL, case_folder / "case.tab", *limit, "--out", out, may_fail=True)
    result = json.loads((out / "result.json").read_text())
    row |= {"Status": result["status"], "Time (s)": round(time.perf_counter() - start)}
    if "TC" in result["figures"]:
        row["dslc"] = result["figures"]["TC"] - row["own energy"]
        row["Saving"] = f"{1 - row['dslc'] / row['Usual rule']:.1%}"
    return row | {"Files valid": judged(case_folder, out)}


def main():
    parser = argparse.ArgumentParser(description=__doc__.split("\n")[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--matpower", type=Path, metavar="DATA")
    parser.add_argument("--networks", nargs="+", choices=NETWORKS, default=list(NETWORKS))
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--growth", default="1.1,1.3,1.5")
    parser.add_argument("--band", default="0.95,1.05", help="empty for the import's default")
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    rows = []
    for name in options.networks:
        sources = NETWORKS[name]
        if sources[0].endswith(".m"):
            if not options.matpower:
                print(f"{name} is left out: it needs --matpower.", file=sys.stderr)
                continue
            sources = [options.matpower / each for each in sources]
        label = f"{name} {options.growth} {options.band} {options.time_limit:g}"
        saved = options.folder / "_".join(label.split()) / "row.json"
        if not saved.exists():
            saved.write_text(json.dumps(measure(sources, saved.parent, options)))
        row = {"Network": name, **json.loads(saved.read_text())}
        cells = [row.get(column, "-") for column in COLUMNS]
        rows.append([f"{each:,.1f}" if isinstance(each, float) else each for each in cells])
    table(COLUMNS, rows)


if __name__ == "__main__":
    main()
