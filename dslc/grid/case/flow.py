"""The load flow of a case's tables as they are switched today, meshed or not.

The model's own load flow needs a radial network. This one takes its place for a meshed one.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from dslc.grid.case.links import Name
from dslc.grid.case.reading import Case, Pair, Snapshot
from dslc.grid.elements import ROOT_3

_MOST_STEPS, _TOLERANCE = 500, 1e-9
# A coupler's impedance, as a share of the largest (ratio).
_COUPLER = 1e-7


@dataclass(frozen=True)
class Flow:
    """Only of the nodes and the circuits that have power."""

    kv: dict[Name, float]
    # Through the series impedance.
    amps: dict[Pair, float]
    losses_kw: float


def load_flow(
    case: Case, snapshot: Snapshot, works: Mapping[Pair, Name] | None = None
) -> Flow | None:
    """With the conductors of `works` in place. None if it does not converge."""
    shunts = {name: node.microsiemens / 1e6 for name, node in case.nodes.items()}
    ohms: dict[Pair, complex] = {}
    for pair, circuit in case.circuits.items():
        if circuit.conductor is None:
            continue
        units = circuit.units_with((works or {}).get(pair, circuit.conductor))
        half = sum(each.count * each.microsiemens for each in units) / 2e6
        ohm = 1 / sum(e.count / e.ohm for e in units) if all(e.ohm for e in units) else 0
        if not circuit.is_open:
            ohms[pair] = ohm
            for end in pair:
                shunts[end] += half
        elif circuit.live_end is not None:
            shunts[circuit.live_end] += half + half / (1 + half * ohm)

    graph = nx.Graph(list(ohms))
    graph.add_nodes_from(sources := list(snapshot.source_kv))
    reached = set().union(*(nx.node_connected_component(graph, each) for each in sources))
    names = sources + [name for name in case.nodes if name in reached and name not in sources]
    place = {name: number for number, name in enumerate(names)}
    pairs = [pair for pair in ohms if pair[0] in reached]
    least = _COUPLER * (max(map(abs, ohms.values()), default=0) or 1)
    series = np.array([1 / (ohms[pair] or 1j * least) for pair in pairs])
    shunt = np.array([shunts[name] for name in names])
    ends = [place[end] for pair in pairs for end in pair]
    incidence = sparse.csr_array(
        ([1, -1] * len(pairs), (np.arange(len(ends)) // 2, ends)), shape=(len(pairs), len(names))
    )
    admittance = incidence.T @ sparse.diags_array(series) @ incidence + sparse.diags_array(shunt)

    mva = np.array([snapshot.loads[name] for name in names]) / 1000
    for (name, _), kva in snapshot.generation.items():
        if name in place:
            mva[place[name]] -= kva / 1000
    kv = _voltages(admittance.tocsc(), mva, np.array(list(snapshot.source_kv.values())))
    if kv is None:
        return None
    drops = incidence @ kv
    return Flow(
        dict(zip(names, np.abs(kv).tolist(), strict=True)),
        dict(zip(pairs, (1000 * np.abs(drops * series) / ROOT_3).tolist(), strict=True)),
        1000 * float(np.abs(drops) ** 2 @ series.real + np.abs(kv) ** 2 @ shunt.real),
    )


def _voltages(admittance: sparse.csc_array, mva: np.ndarray, held: np.ndarray) -> np.ndarray | None:
    """The fixed point of V = Z I(V). The first nodes are `held`."""
    count = len(held)
    if count == len(mva):
        return held
    factors = splu(admittance[count:, count:])
    kv = at_no_load = factors.solve(-(admittance[count:, :count] @ held))
    for _ in range(_MOST_STEPS):
        before, kv = kv, at_no_load - factors.solve(np.conj(mva[count:] / kv))
        if np.abs(kv - before).max() < _TOLERANCE * held.max():
            return np.concatenate([held, kv])
    return None
