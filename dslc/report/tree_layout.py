"""A large graph in; out, a place for each node, at least one unit from any other, in linear time.

A spanning tree is drawn like a schematic: its heaviest path runs straight, and each branch leaves
it sideways and is drawn in the same way, in a box of its own. Points are complex numbers, so that
a quarter turn is a product.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dslc.arrays.vectors import Floats

# Several branches on one side of a node stand off by this share of their width, to fan out.
_FAN_SLOPE = 0.12
# A flat drawing is stretched towards the shape of a screen.
_HEIGHT_OVER_WIDTH, _MOST_STRETCH = 0.7, 3


class _Box(NamedTuple):
    """What a branch covers, in its own frame: it is entered at 0 and runs along the real axis."""

    length: float
    below: float
    above: float


def tree_layout(count: int, edges: Sequence[Sequence[int]]) -> Floats:
    """Shape (count, 2). The tree is made of the earliest edges that close no loop."""
    neighbours = _spanning_tree(count, edges)
    # From the tip of a heavy path, the main line runs right through the middle of the tree.
    order, children = _rooted(neighbours, 0)
    order, children = _rooted(neighbours, _heavy_path(children, 0)[-1])
    heads = [order[0], *(branch for node in order for branch in children[node][1:])]
    paths = {head: _heavy_path(children, head) for head in heads}
    along = [0.0] * count
    boxes: dict[int, _Box] = {}
    frames = {order[0]: (0j, 1 + 0j)}  # where a branch starts on its parent's path, and its turn
    for head in reversed(heads):
        boxes[head] = _arrange(paths[head], children, boxes, along, frames)
    points = [0j] * count
    for head in heads:
        origin, turn = frames[head]
        for node in paths[head]:
            points[node] = origin + turn * along[node]
            for branch in children[node][1:]:
                start, side = frames[branch]
                frames[branch] = origin + turn * start, turn * side
    places = np.array([(point.real, point.imag) for point in points])
    width, height = np.ptp(places, axis=0)
    places[:, 1] *= np.clip(_HEIGHT_OVER_WIDTH * width / max(height, 1), 1, _MOST_STRETCH)
    return places


def _spanning_tree(count: int, edges: Sequence[Sequence[int]]) -> list[list[int]]:
    """Each node's neighbours. Separate parts are joined to node 0."""
    part = list(range(count))

    def part_of(node: int) -> int:
        while part[node] != node:
            part[node] = part[part[node]]
            node = part[node]
        return node

    neighbours: list[list[int]] = [[] for _ in range(count)]
    for a, b in (*edges, *((0, node) for node in range(count))):
        if part_of(a) != part_of(b):
            part[part_of(a)] = part_of(b)
            neighbours[a].append(b)
            neighbours[b].append(a)
    return neighbours


def _rooted(neighbours: list[list[int]], root: int) -> tuple[list[int], list[list[int]]]:
    """The nodes from the root outwards, and each one's children, the largest subtree first."""
    children = [list(each) for each in neighbours]
    order = [root]
    for node in order:  # grows while it is read
        for child in children[node]:
            children[child].remove(node)
        order += children[node]
    sizes = [1] * len(order)
    for node in reversed(order):
        children[node].sort(key=sizes.__getitem__, reverse=True)
        sizes[node] += sum(sizes[child] for child in children[node])
    return order, children


def _heavy_path(children: list[list[int]], head: int) -> list[int]:
    path = [head]
    while children[path[-1]]:
        path.append(children[path[-1]][0])
    return path


def _arrange(
    path: list[int],
    children: list[list[int]],
    boxes: dict[int, _Box],
    along: list[float],
    frames: dict[int, tuple[complex, complex]],
) -> _Box:
    """Fills `along` for the path's nodes and `frames` for their branches, whose boxes are known."""
    at = -1.0
    free = {1: 0.0, -1: 0.0}  # on each side, where the next box may begin
    reach = {1: 0.0, -1: 0.0}
    for node in path:
        rows: dict[int, list[tuple[int, float]]] = {1: [], -1: []}
        widths = {1: 0.0, -1: 0.0}
        for branch in children[node][1:]:
            side = 1 if (widths[1], free[1]) <= (widths[-1], free[-1]) else -1
            box = boxes[branch]
            rows[side].append((branch, widths[side] + (box.above if side == 1 else box.below)))
            widths[side] += box.below + box.above + 1
        middles = {side: (row[0][1] + row[-1][1]) / 2 for side, row in rows.items() if row}
        at = along[node] = max([at + 1, *(free[side] + each for side, each in middles.items())])
        for side, middle in middles.items():
            gap = 1 + _FAN_SLOPE * (rows[side][-1][1] - rows[side][0][1])
            for branch, offset in rows[side]:
                frames[branch] = complex(at - middle + offset, side * gap), side * 1j
                reach[side] = max(reach[side], gap + boxes[branch].length)
            free[side] = at - middle + widths[side]
    return _Box(max(at, free[1] - 1, free[-1] - 1), reach[-1], reach[1])
