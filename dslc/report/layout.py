"""Places the nodes of a graph on a page, for templates that draw a network."""

import importlib
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from dslc.tables.arrays import Floats

_MOST_NODES_TO_RETRY, _TRIES = 60, 4
# Nodes that nearly coincide must not blow the whole drawing up.
_LEAST_SHARE_OF_TYPICAL_DISTANCE = 0.45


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
    """Near nodes come `spacing` apart. `x` and `y` (upwards) are used if all nodes have them."""
    numbers = {node: number for number, node in enumerate(nodes)}
    pairs = np.array([(numbers[a], numbers[b]) for a, b in edges], np.int64).reshape(-1, 2)
    if x and y and all(node in x and node in y for node in nodes):
        points = np.array([(x[node], -y[node]) for node in nodes], np.float64)
    else:
        points = _computed(len(numbers), pairs)
    if len(points) > 1:
        distances = np.linalg.norm(points[:, None] - points, axis=2)
        nearest = np.where(distances > 0, distances, np.inf).min(axis=1)
        points *= spacing / max(
            nearest.min(), _LEAST_SHARE_OF_TYPICAL_DISTANCE * np.median(nearest)
        )
    points += 0.8 * spacing - points.min(axis=0, initial=np.inf)
    width, height = (points.max(axis=0, initial=0) + 0.8 * spacing).round(1).tolist()
    places = (
        Place._make([*points[n].round(1).tolist(), *_free_step(n, points, pairs)])
        for n in range(len(points))
    )
    return Layout(dict(zip(numbers, places, strict=True)), width, height)


def preload() -> None:
    """Imports what a computed layout needs, which takes longer than the layout."""
    for name in ("networkx", "scipy.optimize"):
        importlib.import_module(name)


def _computed(count: int, pairs: Any) -> Floats:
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
    for attempt in range(_TRIES if count <= _MOST_NODES_TO_RETRY else 1):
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


def _free_step(node: int, points: Floats, pairs: Any) -> tuple[float, float]:
    neighbours = np.concatenate([pairs[pairs[:, 0] == node, 1], pairs[pairs[:, 1] == node, 0]])
    if len(neighbours) == 0:
        return 0.0, -1.0
    steps = points[neighbours] - points[node]
    angles = np.sort(np.arctan2(steps[:, 1], steps[:, 0]))
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    angle = angles[gaps.argmax()] + gaps.max() / 2
    return round(math.cos(angle), 3), round(math.sin(angle), 3)
