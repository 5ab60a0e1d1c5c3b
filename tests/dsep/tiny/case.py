"""A tiny network in a planner's terms, and the same as data for the model.

Units are kW, kvar, kV, A, ohm, microsiemens and US$. A tuple of loads has one for each stage.
"""

from typing import NamedTuple


class Cable(NamedTuple):
    ohm: complex
    amps: float
    price: float = 0
    earth_us: complex = 0  # conductance and susceptance
    beside: bool = False


class Circuit(NamedTuple):
    old: Cable | None = None
    works: dict = {}  # noqa: RUF012
    count: int = 1
    km: float = 1
    has_switch: bool = True
    is_open: bool = False
    opening_price: float = 0
    live_end: str = "none"
    is_transformer: bool = False


class Source(NamedTuple):
    kva: float = 20000
    kv: tuple = (10.5, 10.5)
    price: float | None = None  # None if it stands
    sizes: dict = {}  # noqa: RUF012  name: (kVA added, price); "usual" is repower_kva
    export_kw: float = 0
    export_kvar: float | None = None
    export_price: float | None = None


class Condition(NamedTuple):
    hours: float
    price: float = 0.1
    load: dict = {}  # noqa: RUF012  levels by node, by class, or for "all"
    generation: dict = {}  # noqa: RUF012
    kvar: dict = {}  # noqa: RUF012  levels of reactive load, by node
    skips: tuple = ()  # stages


class Plant(NamedTuple):
    output: tuple
    kind: str = "wind"
    spill_share: float = 0
    spill_price: float = 0


class Bank(NamedTuple):
    node: str
    modules: int
    kvar: float
    price: float
    module_price: float


class Generator(NamedTuple):
    node: str
    kw: float
    price: float
    energy_price: float


class Case(NamedTuple):
    """Circuits are named "a-b". Money is not discounted within a stage of one year."""

    circuits: dict
    loads: dict
    sources: dict = {"s": Source()}  # noqa: RUF012
    conditions: dict = {"peak": Condition(1000)}  # noqa: RUF012
    plants: dict = {}  # noqa: RUF012
    classes: dict = {}  # noqa: RUF012
    bands: dict = {}  # noqa: RUF012
    shunts_us: dict = {}  # noqa: RUF012
    stays_supplied: tuple = ()
    bank: Bank | None = None
    generator: Generator | None = None
    regulator_price: float | None = None
    stages: int = 1

    @property
    def nodes(self):
        return sorted({end for name in self.circuits for end in name.split("-")} | {*self.sources})

    def conditions_in(self, stage):
        return {name: each for name, each in self.conditions.items() if stage not in each.skips}


BAND, INTEREST, REGULATOR_RANGE = (10.0, 11.0), 0.1, 0.05


def _facts_of_circuits(case):
    for name, circuit in case.circuits.items():
        ends, old = tuple(name.split("-")), circuit.old
        yield "CIRCUITS", ends, None
        yield "length_km", ends, circuit.km
        yield "parallel_count", ends, circuit.count
        yield "has_switch", ends, int(circuit.has_switch)
        yield "open_today", ends, int(circuit.is_open)
        yield "opening_price", ends, circuit.opening_price
        yield "live_end", ends, circuit.live_end
        yield "is_transformer", ends, int(circuit.is_transformer)
        if old:
            yield "CONDUCTORS", ("old",), None
            yield "initial_conductor", ends, "old"
            yield from _facts_of_cable("own", ends, old)
        for work, cable in circuit.works.items():
            yield "CONDUCTORS", (work,), None
            yield "WORKS", (*ends, work), None
            yield "laid_beside", (work,), int(cable.beside)
            yield "work_price", (*ends, work), cable.price
            yield from _facts_of_cable("work", (*ends, work), cable)


def _facts_of_cable(prefix, index, cable):
    yield f"{prefix}_r_ohm", index, cable.ohm.real
    yield f"{prefix}_x_ohm", index, cable.ohm.imag
    yield f"{prefix}_g_us", index, cable.earth_us.real
    yield f"{prefix}_b_us", index, cable.earth_us.imag
    yield f"{prefix}_amps", index, cable.amps


def _facts_of_sources(case):
    for node, source in case.sources.items():
        index = (node, "plain")
        yield "SUBSTATIONS", index, None
        yield "substation_kva", index, source.kva
        yield "substation_usd" if source.price else "EXISTING_SUBSTATIONS", index, source.price
        yield "export_limit_kw", (node,), source.export_kw
        if source.export_kvar is not None:
            yield "export_limit_kvar", (node,), source.export_kvar
        for size, (kva, price) in source.sizes.items():
            if size == "usual":
                yield from [("repower_kva", index, kva), ("repower_usd", index, price)]
            else:
                yield "REPOWERING_SIZES", (*index, size), None
                yield from [
                    ("size_kva", (*index, size), kva),
                    ("size_price", (*index, size), price),
                ]
        for name in case.conditions:
            yield "source_min_kv", (node, name), source.kv[0]
            yield "source_max_kv", (node, name), source.kv[1]
            if source.export_price is not None:
                yield "export_price_per_kwh", (node, name), source.export_price


def _facts_of_conditions(case):
    for name, condition in case.conditions.items():
        yield "CONDITIONS", (name,), None
        yield "condition_hours", (name,), condition.hours
        yield "condition_price_per_kwh", (name,), condition.price
        yield from (("occurs_in", (name, stage), 0) for stage in condition.skips)
        yield from (("node_kvar_level", (n, name), level) for n, level in condition.kvar.items())
        for what, levels in (("load", condition.load), ("generation", condition.generation)):
            for key, level in levels.items():
                if key == "all":
                    yield f"{what}_level", (name,), level
                elif key not in case.nodes:
                    yield f"class_{what}_level", (key, name), level
                else:
                    kind = [case.plants[key].kind] if what == "generation" else []
                    yield f"node_{what}_level", (key, *kind, name), level


def _facts_of_nodes(case):
    yield from (("NODES", (node,), None) for node in case.nodes)
    yield from (("load_class", (node,), kind) for node, kind in case.classes.items())
    yield from (("stays_supplied", (node,), 1) for node in case.stays_supplied)
    for node, (low, high) in case.bands.items():
        yield from [("node_min_kv", (node,), low), ("node_max_kv", (node,), high)]
    for node, earth in case.shunts_us.items():
        yield from [("shunt_g_us", (node,), earth.real), ("shunt_b_us", (node,), earth.imag)]
    for node, loads in case.loads.items():
        for stage, load in enumerate(loads, 1):
            yield from [("load_kw", (node, stage), load.real)]
            yield from [("load_kvar", (node, stage), load.imag)]
    for node, plant in case.plants.items():
        index = (node, plant.kind)
        yield "GENERATION", index, None
        yield "spill_share", index, plant.spill_share
        yield "spill_price_per_kwh", index, plant.spill_price
        for stage, output in enumerate(plant.output, 1):
            yield "generation_kw", (*index, stage), output.real
            yield "generation_kvar", (*index, stage), output.imag


def _facts_of_devices(case):
    scalars = {"stages": case.stages, "years_per_stage": 1, "interest_rate": INTEREST}
    scalars |= {"load_factor": 0.5, "energy_usd_per_kwh": 0.1, "load_power_factor": 0.95}
    scalars |= {"min_kv": BAND[0], "max_kv": BAND[1]}
    if bank := case.bank:
        yield "CAPACITOR_SITES", (bank.node,), None
        scalars |= {"max_banks": 1, "max_modules": bank.modules, "module_kvar": bank.kvar}
        scalars |= {"bank_usd": bank.price, "module_usd": bank.module_price}
    if unit := case.generator:
        yield from [("GENERATOR_SITES", (unit.node,), None), ("GENERATORS", ("gas",), None)]
        yield "generator_kva", ("gas",), unit.kw
        yield "generator_power_factor", ("gas",), 1
        yield "generator_usd_per_kva", ("gas",), unit.price / unit.kw
        yield "generator_usd_per_kwh", ("gas",), unit.energy_price
        scalars |= {"max_generators": 1}
    if case.regulator_price:
        scalars |= {"max_regulators": 1, "regulator_range": REGULATOR_RANGE}
        scalars |= {"regulator_usd": case.regulator_price}
    yield from ((name, (), value) for name, value in scalars.items())


def as_data(case):
    """The text of a .dat file."""
    tables = {"WORKS": {}}
    for facts in (
        _facts_of_nodes,
        _facts_of_circuits,
        _facts_of_sources,
        _facts_of_conditions,
        _facts_of_devices,
    ):
        for name, index, value in facts(case):
            text = "" if value is None else f" {value}"
            tables.setdefault(name, {})[" ".join(map(str, index))] = text
    return "data;\n" + "".join(
        f"{'set' if name.isupper() else 'param'} {name} := "
        + ", ".join(index + value for index, value in table.items())
        + ";\n"
        for name, table in tables.items()
    )
