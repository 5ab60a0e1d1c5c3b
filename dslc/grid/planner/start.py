"""A first plan by the usual rule: keep today's switching, and upgrade whatever breaks a limit."""

from collections.abc import Iterator

from dslc.grid.planner.annealer import Annealer
from dslc.grid.planner.kernel.annealing import NO_BREACH
from dslc.grid.planner.kernel.state import ALL, State

_ROUNDS = 10
_URGE_GROWTH = 3.0


def construct(annealer: Annealer) -> Iterator[None]:
    """Every site starts as a source, and new loads are joined by the shortest paths."""
    w = annealer.w
    today = [k for k in range(w.circuit_count) if w.circuits[k].closed_today]
    for u in range(w.stage_count):
        annealer.graph.plant(u, [*range(w.circuit_count, w.circuit_count + w.site_count), *today])
    refit_strictly(annealer, ALL)
    urge = 0.1 * annealer.spending() / w.site_count
    for _ in range(_ROUNDS):
        ledger = w.ledger[0]
        if ledger.volts + ledger.amps < NO_BREACH:
            break
        yield
        before = ledger.volts + ledger.amps
        _urge_weak_paths(w, urge)
        annealer.judge(ALL)
        if ledger.volts < NO_BREACH and ledger.amps >= before:
            break
        urge *= _URGE_GROWTH


def refit_strictly(annealer: Annealer, refits: int) -> None:
    """Buy the conductors and the works at sites that end an overload, whatever they cost."""
    w, fines = annealer.w, annealer.w.fines[0]
    fines.amps = fines.volts = fines.supply = fines.rules = w.greatest_fine
    w.holds_sites = 0
    annealer.judge(refits)


def _urge_weak_paths(w: State, urge: float) -> None:
    """Price the voltage drop on the way to each node that is out of its band."""
    for u in range(w.stage_count):
        done = {w.root}
        for index in range(w.root):
            node = w.nodes[index]
            place = node.places[u]
            if place.parent < 0 or not w.circuits[place.circuit].uses[u].feeds:
                continue
            slack = w.margins[0].volts * (node.ceiling - node.floor)
            voltages = [node.voltages[t].value for t in range(w.stages[u].first, w.stages[u].stop)]
            if node.floor + slack <= min(voltages) and max(voltages) <= node.ceiling - slack:
                continue
            while index not in done:
                done.add(index)
                place = w.nodes[index].places[u]
                w.circuits[place.circuit].uses[u].urge = urge / (0.1 * node.ceiling)
                index = place.parent
