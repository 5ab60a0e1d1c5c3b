"""Bringing the ledger up to date after a move, from the parts that it touched alone."""

from dslc.grid.planner.kernel.fitting import (
    fit_circuit,
    fit_site,
    needs_fitting,
    overload,
    works_cost,
)
from dslc.grid.planner.kernel.flow import balance_site, solve_feeder
from dslc.grid.planner.kernel.journal import post, save
from dslc.grid.planner.kernel.state import (
    BUILT,
    FEEDS,
    HAS_BANK,
    HAS_GENERATOR,
    HAS_REGULATOR,
    MODULES,
    MODULES_ON,
    STRUNG,
    Circuit,
    Node,
    Row,
    State,
    Term,
)

_VOLTAGE_ROUNDS = 4


def row_breach(row: Row) -> float:
    excess = max(row.lower - row.total, row.total - row.upper) / row.unit
    return excess if excess > 1e-7 else 0.0


def set_term(w: State, term: Term, value: float) -> None:
    if value != term.value:
        row = w.rows[term.row]
        save(w, term)
        save(w, row)
        before = row_breach(row)
        row.total += term.coefficient * (value - term.value)
        term.value = value
        w.ledger[0].rules += row_breach(row) - before


def circuit_value(circuit: Circuit, term: Term) -> bool:
    use = circuit.uses[term.when]
    if term.variable == FEEDS:
        return use.feeds == term.which
    if term.variable == HAS_REGULATOR:
        return use.regulators & term.which != 0
    if term.variable == STRUNG or use.option != term.which:
        return use.option == term.which
    return use.option != (circuit.uses[term.when - 1].option if term.when else 0)


def node_value(w: State, node: Node, term: Term) -> float:
    if term.variable == MODULES_ON:
        modules = node.places[w.snapshots[term.when].stage].modules
        return max(0, modules - node.settings[term.when].modules_off)
    place = node.places[term.when]
    if term.variable == MODULES:
        return place.modules
    if term.variable == HAS_BANK:
        return place.modules > 0
    if term.variable == HAS_GENERATOR:
        return place.generator == term.which
    site = w.sites[node.site]
    works = site.works[0]
    if term.variable == BUILT:
        return works.built_from <= term.when and site.builds[works.build].type == term.which
    return works.repowered_from <= term.when and works.build == term.which


def price_circuit(w: State, circuit: Circuit) -> None:
    cost = faults = 0.0
    option = regulators = 0
    was_closed = circuit.closed_today
    for u in range(w.stage_count):
        use = circuit.uses[u]
        spent = w.regulator_price * ((use.regulators - regulators + 1) // 2)
        if use.option != option:
            spent += circuit.options[use.option].price
            if use.option == 0 or (option and circuit.options[use.option].beside):
                faults += 1
        stands = use.option + circuit.exists
        if use.feeds:
            faults += 0 if stands else 1
        else:
            spent += circuit.opening_price if was_closed else 0.0
            faults += 1 if stands and not circuit.has_switch else 0
        cost += w.stages[u].discount * spent
        option = use.option
        regulators = use.regulators
        was_closed = use.feeds
    post(w, circuit.account[0], cost, 0.0, 0.0, 0.0, faults)
    for k in range(circuit.term_count):
        set_term(w, circuit.terms[k], 1.0 if circuit_value(circuit, circuit.terms[k]) else 0.0)


def price_node(w: State, node: Node) -> None:
    cost = supply = faults = 0.0
    generator = modules = 0
    for u in range(w.stage_count):
        place = node.places[u]
        spent = w.module_price * (place.modules - modules)
        if place.modules and not modules:
            spent += w.bank_price
        if place.generator != generator:
            spent += w.generators[place.generator - 1].price
        cost += w.stages[u].discount * spent
        generator = place.generator
        modules = place.modules
    if node.site >= 0:
        site = w.sites[node.site]
        if not w.holds_sites:
            fit_site(w, site)
        works = site.works[0]
        build = site.builds[works.build]
        cost += works_cost(w, build, works.built_from, works.repowered_from)
        supply = overload(w, site, build, works.repowered_from)
        for u in range(w.stage_count):
            place = node.places[u]
            if u < works.built_from:
                if site.duties[u].supplies:  # the second part leads the search to unload it
                    faults += 0.1 + 10 * site.duties[u].mva / build.mva
            elif place.parent != w.root and w.circuits[place.circuit].uses[u].feeds:
                faults += 1
    post(w, node.account[0], cost, 0.0, 0.0, supply, faults)
    for k in range(node.term_count):
        set_term(w, node.terms[k], node_value(w, node, node.terms[k]))


def solve_stale(w: State, may_adjust: int) -> None:
    """Solve each feeder with a stale node once, then the sites of those feeders."""
    w.round += 1
    w.source_count = 0
    for k in range(w.stale_count):
        u = w.stale[k].stage
        head = source = w.stale[k].index
        if w.nodes[source].places[u].parent < 0:
            continue
        while w.nodes[source].places[u].parent != w.root:
            head = source
            source = w.nodes[source].places[u].parent
        if head != source and w.nodes[head].places[u].solved != w.round:
            w.nodes[head].places[u].solved = w.round
            solve_feeder(w, head, u)
        list_source(w, source, u)
        index = w.stale[k].index
        if w.nodes[index].site >= 0:  # it may have ceased to be a source
            list_source(w, index, u)
    w.stale_count = 0
    for k in range(w.source_count):
        balance_site(w, w.stale_sources[k].index, w.stale_sources[k].stage, may_adjust)


def list_source(w: State, index: int, u: int) -> None:
    place = w.nodes[index].places[u]
    if place.mark != -w.round:
        place.mark = -w.round
        w.stale_sources[w.source_count].index = index
        w.stale_sources[w.source_count].stage = u
        w.source_count += 1


def evaluate(w: State) -> None:
    rounds = 0
    while rounds == 0 or w.stale_count:
        solve_stale(w, 1 if rounds < _VOLTAGE_ROUNDS else 0)
        if rounds == 0:
            for k in range(w.circuits_queued):
                if needs_fitting(w, w.circuits[w.circuit_queue[k].index]):
                    fit_circuit(w, w.circuit_queue[k].index)
        rounds += 1
    for k in range(w.circuits_queued):
        price_circuit(w, w.circuits[w.circuit_queue[k].index])
    for k in range(w.nodes_queued):
        price_node(w, w.nodes[w.node_queue[k].index])
