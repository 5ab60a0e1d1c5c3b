"""The usual rule: keep today's switching, and upgrade whatever breaks a limit at the least price.

It goes stage by stage with no foresight, and shares no code with the planner. An overloaded circuit
gets the cheapest work that carries its current. Then, while a voltage is out of its band, the path
to the worst node gets the work that takes most off the drop for its price. Last, each of the
stage's works is undone or made cheaper if the limits allow.
"""

import networkx as nx

from dslc.grid.case.flow import load_flow

# The load flow here leaves the charging current out of a circuit's loading.
MOST_LOADING = 0.998


def usual_rule(case):
    """(stage, node, node, conductor) of the works. Limits that no work can mend stay broken."""
    standing, made = {}, []
    for stage in sorted({stage for stage, _ in case.snapshots}):
        snapshots = [each for (u, _), each in case.snapshots.items() if u == stage]
        works, tried = dict(standing), set()
        while step := next_works(case, snapshots, works, tried):
            works |= step
            tried |= step.items()
        works = trimmed(case, snapshots, works, standing)
        made += [(stage, *pair, a) for pair, a in works.items() if standing.get(pair) != a]
        standing = works
    return made


def impedance(circuit, conductor):
    units = circuit.units_with(conductor)
    return 1 / sum(e.count / e.ohm for e in units) if all(e.ohm for e in units) else 0


def rating(circuit, conductor):
    """Cables side by side are full when the first of them is."""
    whole, units = impedance(circuit, conductor), circuit.units_with(conductor)
    return min(e.amps * (abs(e.ohm / whole) if whole else e.count) for e in units)


def choices(case, pair, works, tried):
    """A second cable needs the first, which a replacement has taken away."""
    options = case.circuits[pair].works
    is_replaced = pair in works and not options[works[pair]].is_beside
    return {
        conductor: work.price
        for conductor, work in options.items()
        if (pair, conductor) not in tried and not (is_replaced and work.is_beside)
    }


def conductor_of(case, pair, works):
    return works.get(pair, case.circuits[pair].conductor)


def breaches(case, snapshots, works):
    """The currents that are too high, and the worst (excess, node, flow) among the voltages."""
    overloads, worst = {}, None
    for snapshot in snapshots:
        flow = load_flow(case, snapshot, works)
        if flow is None:
            raise SystemExit("The usual rule needs a load flow that converges.")
        for pair, amps in flow.amps.items():
            if amps > MOST_LOADING * rating(case.circuits[pair], conductor_of(case, pair, works)):
                overloads[pair] = max(amps, overloads.get(pair, 0))
        for name, kv in flow.kv.items():
            excess = max(case.nodes[name].min_kv - kv, kv - case.nodes[name].max_kv)
            if excess > 1e-9 and (worst is None or excess > worst[0]):
                worst = excess, name, flow
    return overloads, worst


def next_works(case, snapshots, works, tried):
    overloads, worst = breaches(case, snapshots, works)
    step = {}
    for pair, amps in overloads.items():
        prices, circuit = choices(case, pair, works, tried), case.circuits[pair]
        if enough := [a for a in prices if MOST_LOADING * rating(circuit, a) >= amps]:
            step[pair] = min(enough, key=prices.get)
    if step or worst is None:
        return step
    return for_voltage(case, works, tried, worst[1], worst[2], snapshots[0].source_kv)


def for_voltage(case, works, tried, node, flow, sources):
    tree = nx.Graph(list(flow.amps))
    _, path = nx.multi_source_dijkstra(tree, set(sources), node)
    sign = 1 if flow.kv[node] < case.nodes[node].min_kv else -1
    gains = {}
    for i, j in nx.utils.pairwise(path):
        pair = (i, j) if (i, j) in case.circuits else (j, i)
        circuit, drop = case.circuits[pair], sign * (flow.kv[i] - flow.kv[j])
        now = abs(impedance(circuit, conductor_of(case, pair, works)))
        for conductor, price in choices(case, pair, works, tried).items():
            gain = drop * (1 - abs(impedance(circuit, conductor)) / now)
            if drop > 0 and gain > 0 and rating(circuit, conductor) >= flow.amps[pair]:
                gains[pair, conductor] = gain / max(price, 1)
    return dict([max(gains, key=gains.get)]) if gains else {}


def trimmed(case, snapshots, works, standing):
    def price(pair):
        return case.circuits[pair].works[works[pair]].price

    for pair in sorted(dict(works.items() - standing.items()), key=lambda p: (-price(p), str(p))):
        prices = choices(case, pair, standing, set())
        others = {each: a for each, a in works.items() if each != pair}
        trials = [others | ({pair: standing[pair]} if pair in standing else {})]
        cheaper = sorted((a for a in prices if prices[a] < price(pair)), key=prices.get)
        trials += [others | {pair: a} for a in cheaper]
        works = next((t for t in trials if breaches(case, snapshots, t) == ({}, None)), works)
    return works


def as_data(case, works):
    """The plan in the form of models/dsep/given.dsep."""

    def members(records):
        def quoted(each):
            return "'" + each.replace("'", "''") + "'" if isinstance(each, str) else str(each)

        return "".join(f"\n  ({', '.join(map(quoted, record))})" for record in records)

    stages = sorted({stage for stage, _ in case.snapshots})
    open_points = [(u, *pair) for u in stages for pair, c in case.circuits.items() if c.is_open]
    return (
        "data;\nparam plan_is_given := 1;\n"
        f"set PLAN_CIRCUITS :={members(works)};\nset PLAN_OPEN :={members(open_points)};\n"
    )
