"""Seeded synthetic networks: made-up places and loads, with the paper's equipment and prices.

python bench/planning/synthetic.py NODES [SEED] > network.dat
"""

import math
import random
import sys
from pathlib import Path

import networkx as nx
from scipy.spatial import KDTree

_CIRCUITS_PER_NODE, _NODES_PER_SITE, _SPACING_KM = 1.3, 18, 1.2
_PAPER = Path(__file__).resolve().parents[2] / "cases/24node.dat"


def network(size, seed=1):
    """The loads, circuits and substations, in the form that a plan checker reads, and places."""
    chance = random.Random(seed)
    places = _places(size, chance)
    graph = _candidate_circuits(places)
    sites = _sites(places, max(4, round(size / _NODES_PER_SITE)))
    existing = sites[: len(sites) // 2]
    # The town grows outwards from its existing substations: half its loads are there at first.
    km, paths = nx.multi_source_dijkstra(graph, set(existing))
    served = [n for n in sorted(km, key=km.get) if n not in sites]
    first_stage = {n: (0, 0, 1, 2)[4 * rank // len(served)] for rank, n in enumerate(served)}
    standing = {
        frozenset(paths[n][-2:])
        for n in served
        if first_stage[n] == 0 and not set(paths[n][1:]) & set(sites)
    }
    loads = []
    for node in places:
        kva, first = chance.randint(25, 90) * 10, first_stage.get(node, 3)
        loads.append({"node": node, "kva": [round(kva * 1.15**u) * (u >= first) for u in range(3)]})
    circuits = [
        {"from": i, "to": j, "km": length, "conductor": 1 if {i, j} in standing else None}
        for i, j, length in sorted(graph.edges(data="weight"))
    ]
    substations = [
        {"node": s, "exists": True, "kva": 9000, "build_usd": 0, "repower_kva": 6000}
        if s in existing
        else {"node": s, "exists": False, "kva": 15000, "build_usd": 3_000_000, "repower_kva": 0}
        for s in sites
    ]
    for each in substations:
        each["repower_usd"] = 1_000_000 * each["exists"]
    return {"loads": loads, "circuits": circuits, "substations": substations, "places": places}


def _places(size, chance):
    across = math.ceil(math.sqrt(1.5 * size))
    return {
        n + 1: tuple(round(_SPACING_KM * (k + chance.uniform(-0.3, 0.3)), 2) for k in cell)
        for n in range(size)
        for cell in [(n % across, n // across)]
    }


def _candidate_circuits(places):
    """The shortest tree, and then the shortest circuits that close no ring of three or four."""
    pairs = nx.Graph()
    near = sorted(KDTree(list(places.values())).query_pairs(2 * _SPACING_KM))
    pairs.add_weighted_edges_from(
        (i + 1, j + 1, round(math.dist(places[i + 1], places[j + 1]), 3)) for i, j in near
    )
    graph = nx.minimum_spanning_tree(pairs)
    for i, j, length in sorted(pairs.edges(data="weight"), key=lambda edge: edge[2]):
        if graph.size() >= _CIRCUITS_PER_NODE * len(places) or length > 1.5 * _SPACING_KM:
            break
        if j not in nx.single_source_shortest_path_length(graph, i, 3):
            graph.add_edge(i, j, weight=length)
    return graph


def _sites(places, count):
    """Spread out, and clear of the edge. Each is as far as can be from those before it."""
    right, top = (max(axis) for axis in zip(*places.values(), strict=True))
    inner = [n for n, (x, y) in places.items() if 0.7 < x < right - 0.7 and 0.7 < y < top - 0.7]
    sites, away = [], dict.fromkeys(inner, math.inf)
    while len(sites) < count:
        sites.append(max(away, key=away.get))
        away = {n: min(km, math.dist(places[n], places[sites[-1]])) for n, km in away.items()}
    return sites


def data_text(net, devices=True):
    def statement(heading, rows):
        lines = ["    " + " ".join(f"{cell:>8}" for cell in row) for row in rows]
        return f"{heading} :=\n" + "\n".join(lines) + ";\n"

    paper, sites = _PAPER.read_text(), net["substations"]
    columns = ("kva", "repower_kva", "build_usd", "repower_usd")
    parts = [
        f"# A synthetic network of {len(net['places'])} nodes. No real system is behind it.\n",
        paper[paper.index("data;") : paper.index("\nset NODES")],
        statement("param: NODES: x_km y_km", ((n, *xy) for n, xy in net["places"].items())),
        statement("param load_kva: 1 2 3", ((each["node"], *each["kva"]) for each in net["loads"])),
        statement(
            "param: CIRCUITS: length_km initial_conductor",
            ((c["from"], c["to"], c["km"], c["conductor"] or ".") for c in net["circuits"]),
        ),
        statement(
            "param: SUBSTATIONS: substation_kva repower_kva substation_usd repower_usd",
            ((s["node"], 1, *(s[column] for column in columns)) for s in sites),
        ),
        statement("set EXISTING_SUBSTATIONS", ((s["node"], 1) for s in sites if s["exists"])),
        paper[
            paper.index("# Table III: conductors") : None if devices else paper.index("# Section V")
        ],
    ]
    return "\n".join(parts)


if __name__ == "__main__":
    print(data_text(network(*map(int, sys.argv[1:]))), end="")
