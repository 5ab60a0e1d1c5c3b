"""Places the nodes of a graph on a page, for templates that draw a network."""

import importlib
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from dslc.arrays.vectors import Floats
from dslc.report.tree_layout import tree_layout

# Springs draw a small meshed graph best, but their work grows faster than its size squared.
_MOST_NODES_FOR_SPRINGS, _TRIES = 60, 4
# Nodes that nearly coincide must not blow the whole drawing up.
_LEAST_SHARE_OF_TYPICAL_DISTANCE = 0.45
# So many nodes tell the typical distance well enough.
_MOST_MEASURED = 200


class Place(NamedTuple):
    x: float
    y: float
    # A unit step into the widest gap between the node's edges, where a label is out of their way.
    free_x: float
    free_y: float


class Layout(NamedTuple):
    at: dict[Any, Place]
    width: float
    height: float


def layout(
    nodes: Sequence[Hashable],
    edges: Iterable[tuple[Hashable, Hashable]],
    spacing: float = 70,
    x: Mapping[Any, float] | None = None,
    y: Mapping[Any, float] | None = None,
) -> Layout:
    """Near nodes come `spacing` apart. `x` and `y` (upwards) are used if all nodes have them.

    A large graph without them is drawn as a tree, made of the earliest edges that close no loop.
    """
    numbers = {node: number for number, node in enumerate(nodes)}
    pairs = np.array([(numbers[a], numbers[b]) for a, b in edges], np.int64).reshape(-1, 2)
    if x and y and all(node in x and node in y for node in nodes):
        points = _spaced(np.array([(x[node], -y[node]) for node in nodes], np.float64))
    elif len(numbers) <= _MOST_NODES_FOR_SPRINGS:
        points = _spaced(_by_springs(len(numbers), pairs))
    else:
        points = tree_layout(len(numbers), pairs.tolist())
    points *= spacing
    points += 0.8 * spacing - points.min(axis=0, initial=np.inf)
    width, height = (points.max(axis=0, initial=0) + 0.8 * spacing).round(1).tolist()
    places = map(Place._make, np.hstack([points.round(1), _free_steps(points, pairs)]).tolist())
    return Layout(dict(zip(numbers, places, strict=True)), width, height)


def preload() -> None:
    """Imports what a computed layout needs, which takes longer than the layout."""
    for name in ("networkx", "scipy.optimize"):
        importlib.import_module(name)


def _spaced(points: Floats) -> Floats:
    """Scaled so that near nodes are one unit apart. Those that coincide are set round a ring."""
    spots, spot_of, crowds = np.unique(points, axis=0, return_inverse=True, return_counts=True)
    spot_of = spot_of.ravel()
    if len(spots) > 1:
        plane = spots @ (1, 1j)
        distances = abs(plane[:: 1 + len(plane) // _MOST_MEASURED, None] - plane)
        nearest = np.where(distances > 0, distances, np.inf).min(axis=1)
        points = points / max(nearest.min(), _LEAST_SHARE_OF_TYPICAL_DISTANCE * np.median(nearest))
    for spot in np.flatnonzero(crowds > 1):
        angles = np.linspace(0, 2 * np.pi, crowds[spot], endpoint=False)
        radius = 0.25 / math.sin(math.pi / crowds[spot])
        points[spot_of == spot] += radius * np.column_stack([np.cos(angles), np.sin(angles)])
    return points


def _by_springs(count: int, pairs: Any) -> Floats:
    """Kamada and Kawai's layout, from the start that leaves the fewest edges crossing."""
    import networkx

    if count < 2:
        return np.zeros((count, 2))
    graph = networkx.empty_graph(count)
    graph.add_edges_from(pairs.tolist())
    hops = networkx.floyd_warshall_numpy(graph)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1  # separate parts lie side by side
    distances = {n: dict(enumerate(row)) for n, row in enumerate(hops)}
    centred = hops**2 - (hops**2).mean(axis=0) - (hops**2).mean(axis=1)[:, None] + (hops**2).mean()
    scaled = np.linalg.eigh(centred)[1][:, :2] * hops.max()  # classical scaling: a first guess
    chance, best, fewest = np.random.default_rng(0), scaled, math.inf
    for attempt in range(_TRIES):
        start = scaled + chance.normal(0, 0.01 + 0.3 * attempt, scaled.shape)
        found = networkx.kamada_kawai_layout(graph, distances, dict(enumerate(start)))
        points = np.array([found[n] for n in range(count)])
        if (crossings := _crossings(points, pairs)) < fewest:
            best, fewest = points, crossings
        if fewest == 0:
            break
    best = best - best.mean(axis=0)
    wide: Floats = best @ np.linalg.svd(best, full_matrices=False)[2].T  # the long side across
    return wide


def _crossings(points: Floats, pairs: Any) -> int:
    starts, ends = points[pairs[:, 0]], points[pairs[:, 1]]

    def side(of: Floats) -> Any:
        along, across = (ends - starts)[:, None], of - starts[:, None]
        return along[..., 0] * across[..., 1] - along[..., 1] * across[..., 0]

    straddles = side(starts) * side(ends) < -1e-12
    return int((straddles & straddles.T).sum()) // 2


def _free_steps(points: Floats, pairs: Any) -> Floats:
    """For each node, a unit step into the widest gap between its edges; upwards if it has none."""
    nodes, others = np.concatenate([pairs, pairs[:, ::-1]]).T
    steps = points[others] - points[nodes]
    angles = np.arctan2(steps[:, 1], steps[:, 0])
    order = np.lexsort((angles, nodes))
    nodes, angles = nodes[order], angles[order]
    linked, firsts, degrees = np.unique(nodes, return_index=True, return_counts=True)
    following = np.roll(angles, -1)
    following[firsts + degrees - 1] = angles[firsts] + 2 * np.pi
    widest = np.lexsort((angles - following, nodes))[firsts]
    free = np.full(len(points), -np.pi / 2)
    free[linked] = (angles + following)[widest] / 2
    return np.column_stack([np.cos(free), np.sin(free)]).round(3)
