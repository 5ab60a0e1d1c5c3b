"""Plans published networks, one run at a time, and prints Markdown tables.

    python bench/networks.py FOLDER NETWORKS --checker PROGRAM [--annealer PROGRAM] [--seeds 0 1 2]

NETWORKS holds NAME.dat for dslc, NAME.json for the checker and the annealer, and best.tsv with each
name's best known avoidable and total cost. Each run's files go to FOLDER, and a run that is already
there is not repeated. No run starts from a stored plan. Run nothing else meanwhile.
"""

import argparse
import compileall
import csv
import json
import os
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

from measuring import table
from planning import rivals, synthetic
from planning.runs import MODEL, ROOT, Runs, is_valid

MINUTE, LONG = 60, 180


class Network(NamedTuple):
    name: str
    folder: Path
    best: float  # avoidable cost
    own_energy: float

    def file(self, suffix):
        return self.folder / f"{self.name}.{suffix}"

    def for_checker(self):
        return json.loads(self.file("json").read_text())

    def priced(self, cost):
        return "no plan" if cost is None else f"{cost:,.1f} ({cost / self.best - 1:+.2%})"


def planned(runs, net, label, seed, *arguments, **settings):
    arguments = MODEL, net.file("dat"), *arguments, "--threads", 2, "--seed", seed
    return runs.run(f"{net.name}-{label}-{seed}", *arguments, network=net.for_checker(), **settings)


def limited(runs, net, seconds, seed):
    """A run that is proven within the minute is not made again for the longer limit."""
    run = planned(runs, net, MINUTE, seed, "--time-limit", MINUTE)
    if seconds == MINUTE or run["status"] == "optimal":
        return run
    return planned(runs, net, seconds, seed, "--time-limit", seconds)


def valid_cost(run):
    return run["checked avoidable"] if is_valid(run) else None


def by_seed(given, cell):
    return " / ".join(cell(seed) for seed in given.seeds)


def first(runs, networks, given):
    def seconds(net, seed, label="first", **settings):
        run = planned(runs, net, label, seed, "--time-limit", MINUTE, until_first=True, **settings)
        return f"{run['seconds']:.1f}" if is_valid(run) else "no plan"

    def uncompiled(net):
        with tempfile.TemporaryDirectory() as empty:
            environment = os.environ | {"NUMBA_CACHE_DIR": empty, "XDG_CACHE_HOME": empty}
            return seconds(net, given.seeds[0], "cold", environment=environment)

    rows = [[n.name, by_seed(given, partial(seconds, n)), uncompiled(n)] for n in networks]
    table(["Network", "First valid plan (s)", "With empty caches (s)"], rows)


def minute(runs, networks, given):
    def cost(net, seed):
        return net.priced(valid_cost(limited(runs, net, MINUTE, seed)))

    rows = [[n.name, f"{n.best:,.1f}", by_seed(given, partial(cost, n))] for n in networks]
    table(["Network", "Best known", f"dslc in {MINUTE} s"], rows)


def gaps(runs, networks, given):
    def gap(net, seed):
        run = limited(runs, net, LONG, seed)
        if run["status"] == "optimal":
            return f"proven in {run['seconds']:.0f} s"
        if not is_valid(run) or run["gap"] is None:
            return "none"
        return f"{(run['objective'] - run['bound']) / valid_cost(run):.1%}"

    rows = [[net.name, by_seed(given, partial(gap, net))] for net in networks]
    table(["Network", f"Gap at {LONG} s, as a share of the avoidable cost"], rows)


def _annealed(runs, program, net, seed):
    run = rivals.annealed(runs, program, net.file("json"), net.for_checker(), MINUTE, seed)
    return net.priced(None if run.get("violations", True) else run["checked avoidable"])


def _by_highs(runs, net, seed):
    objective = rivals.plain_highs(runs, net.file("dat"), MINUTE, seed)
    return net.priced(None if objective is None else objective - net.own_energy)


def others(runs, networks, given):
    """Each uses one core, so two run side by side."""
    columns = {f"HiGHS alone in {MINUTE} s": partial(_by_highs, runs)}
    if given.annealer:
        columns[f"Annealer in {MINUTE} s"] = partial(_annealed, runs, given.annealer)
    with ProcessPoolExecutor(2) as cores:
        pending = [
            [[cores.submit(rival, net, seed) for seed in given.seeds] for rival in columns.values()]
            for net in networks
        ]
    rows = [
        [net.name, *(" / ".join(run.result() for run in cell) for cell in cells)]
        for net, cells in zip(networks, pending, strict=True)
    ]
    table(["Network", *columns], rows)


def variants(runs, networks, given):
    """The budget is 85% of what the free plan invests in its dearest stage after the first."""
    net = next(each for each in networks if each.name == given.variants_on)
    rows = []
    for seed in given.seeds:
        limited(runs, net, MINUTE, seed)
        free = _investments(runs.folder / f"{net.name}-{MINUTE}-{seed}", net.for_checker())
        stage = max(range(1, len(free)), key=free.__getitem__)
        budget = f"budget[{stage + 1}]={0.85 * free[stage]:.0f}"
        for name, settings in (("budget", ("--set", budget)), ("no-reconfiguration", ())):
            file = f"models/variants/{name}.dsep"
            run = planned(runs, net, name, seed, file, *settings, "--time-limit", MINUTE)
            shown = "-" if run["first"] is None else f"{run['first']:.1f}"
            rows.append([" ".join([name, *settings[1:]]), seed, net.priced(valid_cost(run)), shown])
    table([f"Variant on {net.name}", "Seed", f"Cost in {MINUTE} s", "First plan (s)"], rows)


def _investments(out, network):
    """By stage and undiscounted, in thousands, for a network with no devices."""
    km = {frozenset((c["from"], c["to"])): c["km"] for c in network["circuits"]}
    price = {c["type"]: c["usd_per_km"] for c in network["conductors"]}
    owned = {(frozenset((c["from"], c["to"])), c["conductor"]) for c in network["circuits"]}
    spent = []
    for stage in json.loads((out / "plan.json").read_text())["stages"]:
        lines = [(frozenset((c["from"], c["to"])), c["conductor"]) for c in stage["circuits"]]
        assets = {(ends, kind): km[ends] * price[kind] for ends, kind in lines}
        for built in stage["substations"]:
            for site in network["substations"]:
                if site["node"] == built["node"] and site.get("type") in (None, built["type"]):
                    assets[site["node"], "built"] = 0 if site["exists"] else site["build_usd"]
                    if built["repowered"]:
                        assets[site["node"], "repowered"] = site["repower_usd"]
        spent.append(sum(usd for asset, usd in assets.items() if asset not in owned) / 1000)
        owned = set(assets)
    return spent


def large(runs, _networks, given):
    made, file = synthetic.network(5000), runs.folder / "synthetic-5000.dat"
    file.write_text(synthetic.data_text(made, devices=False))
    arguments = MODEL, file, "--time-limit", given.large_limit, "--threads", 2
    run = runs.run(file.stem, *arguments, network=runs.network(**made))
    cost = f"{valid_cost(run):,.1f}" if is_valid(run) else "no plan"
    shown = "-" if run["first"] is None else f"{run['first']:.0f}"
    row = [f"5,000 nodes, {len(made['circuits']):,} circuits", shown, cost]
    header = ["Synthetic network", "First plan (s)", "Cost", "Time (s)", "Memory (GB)"]
    table(header, [[*row, f"{run['seconds']:.0f}", f"{run['megabytes'] / 1024:.1f}"]])


def main():
    def path(name):
        return Path(name).resolve()

    parts = {part.__name__: part for part in (first, minute, gaps, others, variants, large)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=path)
    parser.add_argument("networks", type=path)
    parser.add_argument("--checker", type=path, required=True, help="prices and judges each plan")
    parser.add_argument("--annealer", type=path)
    parser.add_argument("--seeds", nargs="+", type=int, default=[0, 1, 2])
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--only", nargs="+", metavar="NAME", help="these networks alone")
    parser.add_argument("--variants-on", default="munoz138-3", metavar="NAME")
    parser.add_argument("--large-limit", type=int, default=300, metavar="SECONDS")
    given = parser.parse_args()
    with (given.networks / "best.tsv").open() as lines:
        networks = [
            Network(name, given.networks, float(best), float(total) - float(best))
            for name, best, total in list(csv.reader(lines, delimiter="\t"))[1:]
            if name in (given.only or [name])
        ]
    compileall.compile_dir(ROOT / "dslc", quiet=1)
    given.folder.mkdir(parents=True, exist_ok=True)
    for part in given.parts:
        parts[part](Runs(given.folder, given.checker), networks, given)


if __name__ == "__main__":
    main()
