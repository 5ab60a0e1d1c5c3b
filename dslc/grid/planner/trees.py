"""The graph of circuits: its rings, its districts, and the trees that a search starts from."""

import heapq
from collections.abc import Container, Iterable

from dslc.grid.planner.kernel.state import State


class Graph:
    def __init__(self, w: State) -> None:
        self._w = w
        count = w.circuit_count + w.site_count
        self.ends = [(w.circuits[k].start, w.circuits[k].end) for k in range(count)]
        self._links: list[list[tuple[int, int]]] = [[] for _ in range(w.root + 1)]
        for k, (start, end) in enumerate(self.ends):
            self._links[start].append((k, end))
            self._links[end].append((k, start))
        self._shortest = self._shortest_paths()
        self.on_rings = self._on_rings()
        for k in self.on_rings:
            w.circuits[k].on_ring = 1

    def _shortest_paths(self) -> list[int]:
        """The circuits of least resistance from the sites, nearest first, then all in reach."""
        w, reached = self._w, {}
        queue = [(0.0, -1, w.root)]
        while queue:
            ohms, circuit, node = heapq.heappop(queue)
            if node not in reached:
                reached[node] = circuit
                for k, other in self._links[node]:
                    more = w.circuits[k].options[0].r if k < w.circuit_count else 0.0
                    heapq.heappush(queue, (ohms + more, k, other))
        in_reach = [k for k, (start, _) in enumerate(self.ends) if start in reached]
        return [*list(reached.values())[1:], *in_reach]

    def _on_rings(self) -> list[int]:
        """What is left when the spurs are cut off."""
        left = set(self._shortest)
        degree = [len(links) for links in self._links]
        tips = [node for node, count in enumerate(degree) if count == 1]
        for tip in tips:
            for k, other in self._links[tip]:
                if k in left:
                    left.remove(k)
                    degree[other] -= 1
                    tips += [other] * (degree[other] == 1)
        return sorted(left)

    def plant(self, u: int, preferred: Iterable[int]) -> None:
        """Make a stage's tree from the locked circuits, the preferred ones, and short paths."""
        w, leader = self._w, list(range(self._w.root + 1))

        def group(node: int) -> int:
            while leader[node] != node:
                leader[node] = leader[leader[node]]
                node = leader[node]
            return node

        in_reach, chosen = set(self._shortest), set()
        locked = [k for k in reversed(range(len(self.ends))) if w.circuits[k].uses[u].locked]
        for k in (*locked, *preferred, *self._shortest):
            start, end = map(group, self.ends[k])
            if start != end and k in in_reach:
                leader[start] = end
                chosen.add(k)
        for k in range(len(self.ends)):
            use = w.circuits[k].uses[u]
            use.in_tree, use.feeds = k in chosen, 0
        self._hang(u, chosen)

    def _hang(self, u: int, chosen: Container[int]) -> None:
        w = self._w
        for node in range(w.root):
            w.nodes[node].places[u].parent = -1
        order = [(w.root, -1)]
        for node, above in order:
            for k, other in self._links[node]:
                if k in chosen and k != above:
                    place = w.nodes[other].places[u]
                    place.parent, place.circuit = node, k
                    order.append((other, k))

    def district(self, centre: int, size: int) -> list[int]:
        """About so many circuits round a node."""
        circuits: dict[int, None] = {}
        order, seen = [centre], {centre, self._w.root}
        for node in order:
            if len(circuits) >= size:
                break
            for k, other in self._links[node]:
                circuits[k] = None
                if other not in seen:
                    seen.add(other)
                    order.append(other)
        return list(circuits)
