"""For each feature of the data, a network with it and the same network without it.

The source holds 10.5 kV, in a band of 10 to 11. THIN carries 1,090 kVA, and LONG moves the voltage
by 0.38 kV for each MW. BIG cures both.
"""

from tests.dsep.tiny.case import Bank, Cable, Case, Circuit, Condition, Generator, Plant, Source

THIN, LONG, STOUT = Cable(1 + 0.5j, 60), Cable(4 + 2j, 300), Cable(0.5 + 0.3j, 300)
BIG = {"big": Cable(0.4 + 0.3j, 300, 30000)}
EXPORTING = Source(export_kw=9000)
PEAK = Condition(1000)
CALM = Condition(1000, generation={"all": 0})
WINDY = Condition(0, load={"all": 0.2})


def line(old=THIN, load=800, source=Source(), works=BIG, circuit=(), **rest):  # noqa: B008
    """The source s, and one circuit to the node a."""
    loads = load if isinstance(load, tuple) else (load,)
    circuits = {"s-a": Circuit(old, works, **dict(circuit))}
    return Case(circuits, {"a": loads}, {"s": source}, stages=len(loads), **rest)


def wind(old, kw, source=EXPORTING, spill=(0, 0), windy=WINDY, **rest):
    """A load of 500 kW in the calm, and a plant that blows at low load."""
    plants = {"a": Plant((kw,), "wind", *spill)}
    return line(old, 500, source, plants=plants, conditions={"calm": CALM, "windy": windy}, **rest)


def also(condition, old=THIN, load=800, **rest):
    return line(old, load, conditions={"peak": PEAK, "other": condition}, **rest)


def ring(near=(), tie=(), **rest):
    """Today b is fed through a. Closing s-b instead of a-b saves about 1,000 US$ of losses."""
    circuits = {
        "s-a": Circuit(STOUT),
        "a-b": Circuit(Cable(2 + 1j, 300), **dict(near)),
        "s-b": Circuit(STOUT, **{"is_open": True} | dict(tie)),
    }
    return Case(circuits, {"a": (500,), "b": (700,)}, **rest)


def two_sources(conditions, works=()):
    """The node m can hang on a's feeder or on b's, but not while that one has its own peak."""
    circuits = {
        "s-a": Circuit(THIN, dict(works)),
        "s-b": Circuit(THIN),
        "a-m": Circuit(STOUT),
        "b-m": Circuit(STOUT, is_open=True),
    }
    return Case(circuits, {"a": (800,), "b": (800,), "m": (500,)}, conditions=conditions)


def spur(circuit, **rest):
    """A circuit from the loaded node a to b, which has no load."""
    return Case(
        {"s-a": Circuit(THIN, BIG), "a-b": circuit}, {"a": (900,)}, {"s": EXPORTING}, **rest
    )


def fork(old=THIN, windy=WINDY):
    """Wind at a and sun at b, each on a circuit of its own."""
    return Case(
        {"s-a": Circuit(old, BIG), "s-b": Circuit(old, BIG)},
        {"a": (500,), "b": (500,)},
        {"s": EXPORTING},
        {"calm": CALM, "windy": windy},
        {"a": Plant((1500,)), "b": Plant((1500,), "sun")},
    )


def _pair(make, given, otherwise):
    return make(given), make(otherwise)


_LOSSY, _CHEAP = Cable(3 + 1j, 300), {"big": Cable(0.4 + 0.3j, 300, 4000)}
_DAY, _NIGHT = Condition(1000, load={"b": 0.3}), Condition(1000, load={"a": 0.3})
_SIZES = {"usual": (3000, 50000), "small": (600, 10000), "medium": (1200, 20000)}
_SECOND = {"second": Cable(1 + 0.5j, 60, 9000, beside=True)}
_CHARGED = Cable(0.5 + 0.3j, 300, earth_us=8000j)
_PAID = WINDY._replace(hours=1000)

# The best plans of each pair differ in what they build or close.
PAIRS = {
    "a condition's hours": _pair(lambda h: also(Condition(h), _LOSSY, works=_CHEAP), 4000, 100),
    "a condition's price": _pair(
        lambda price: also(Condition(1000, price), _LOSSY, works=_CHEAP), 0.5, 0.1
    ),
    "a condition with no hours": (also(Condition(0, load={"all": 1.5})), line()),
    "a load level by class": _pair(
        lambda levels: also(Condition(10, load=levels), classes={"a": "shops"}), {"shops": 1.5}, {}
    ),
    "a load level by node": _pair(
        lambda own: also(Condition(10, load={"shops": 1} | own), classes={"a": "shops"}),
        {"a": 1.5},
        {},
    ),
    "a level of reactive load": _pair(
        lambda kvar: also(Condition(10, kvar=kvar), load=800 + 300j), {"a": 3}, {}
    ),
    "a condition in the second stage only": _pair(
        lambda skips: also(Condition(0, load={"all": 1.5}, skips=skips), load=(800, 800)), (1,), ()
    ),
    "switching is shared": (
        two_sources({"day": _DAY, "night": _NIGHT}, BIG),
        two_sources({"day": _DAY}, BIG),
    ),
    "fixed generation relieves a circuit": (
        line(load=1400, plants={"a": Plant((600,))}),
        line(load=1400),
    ),
    "a generation level by class": _pair(
        lambda levels: fork(windy=WINDY._replace(generation=levels)), {"sun": 0.3}, {}
    ),
    "a generation level by node": _pair(
        lambda own: fork(windy=WINDY._replace(generation={"all": 0.3} | own)), {"a": 1}, {}
    ),
    "a plant that absorbs reactive power": _pair(lambda kw: wind(LONG, kw), 1650 - 700j, 1650),
    "curtailment": _pair(lambda spill: wind(THIN, 1500, spill=spill), (0.5, 0), (0, 0)),
    "the share that may be curtailed": _pair(
        lambda share: wind(THIN, 1500, spill=(share, 0)), 0.15, 1
    ),
    "the price of curtailment": _pair(
        lambda price: wind(THIN, 1400, spill=(1, price), windy=_PAID), 0.2, 0
    ),
    "a negative load": _pair(lambda kw: line(load=kw, source=EXPORTING), -1400, 0),
    "a leading load": _pair(lambda load: line(LONG, load, EXPORTING), 1400 - 600j, 1400),
    "the export limit": _pair(
        lambda kw: wind(THIN, 1800, Source(export_kw=kw), (1, 0), _PAID), 1000, 9000
    ),
    "the export price": _pair(
        lambda price: wind(THIN, 1800, EXPORTING._replace(export_price=price), (1, 0), _PAID),
        0.01,
        None,
    ),
    "the reactive export limit": _pair(
        lambda kvar: line(_CHARGED, source=EXPORTING._replace(export_kvar=kvar)), 300, None
    ),
    "a voltage rise that waste could hide": _pair(lambda kw: wind(LONG, kw), 1560, 1400),
    "a reverse overload that waste could hide": _pair(
        lambda kw: Case(
            {"s-a": Circuit(THIN, BIG), "a-b": Circuit(Cable(2 + 1j, 300))},
            {"b": (-kw,)},
            {"s": EXPORTING},
        ),
        1160,
        1050,
    ),
    "an export that waste could hide": _pair(
        lambda kw: wind(
            STOUT, 1200, Source(export_kw=kw), works={"lossy": Cable(4 + 1j, 300, 900)}
        ),
        1070,
        1200,
    ),
    "a reverse overload of the substation": _pair(
        lambda kw: wind(STOUT, kw, EXPORTING._replace(kva=1000, sizes=_SIZES)), 1150, 1050
    ),
    "a circuit's own impedance": _pair(lambda old: line(old, 1500), LONG, STOUT),
    "a circuit's own rating": _pair(lambda amps: line(THIN._replace(amps=amps)), 40, 60),
    "a work's own price": _pair(
        lambda price: line(load=1400, works=BIG | {"other": Cable(0.5 + 0.4j, 200, price)}),
        20000,
        40000,
    ),
    "a circuit with no works": _pair(
        lambda works: Case(
            {"s-a": Circuit(THIN, works), "s-b": Circuit(STOUT), "b-a": Circuit(None, BIG)},
            {"a": (1400,), "b": (100,)},
        ),
        {},
        _CHEAP,
    ),
    "a second cable": _pair(lambda works: line(load=1800, works=BIG | works), _SECOND, {}),
    "unlike cables share unequally": _pair(
        lambda ohm: line(load=1800, works=BIG | {"second": Cable(ohm, 60, 9000, beside=True)}),
        0.4 + 0.4j,
        1 + 0.5j,
    ),
    "parallel circuits share the current": _pair(
        lambda count: line(load=1800, circuit={"count": count}), 2, 1
    ),
    "parallel circuits halve the impedance": _pair(
        lambda count: line(LONG, 1800, circuit={"count": count}), 2, 1
    ),
    "a coupler": _pair(
        lambda amps: Case(
            {
                "s-a": Circuit(THIN, BIG),
                "s-b": Circuit(STOUT),
                "a-b": Circuit(Cable(0, amps), km=0, is_open=True),
            },
            {"a": (1400,), "b": (100,)},
        ),
        100,
        70,
    ),
    "capacitance": _pair(
        lambda us: line(LONG._replace(earth_us=us), 1100 + 500j, EXPORTING), 8000j, 0
    ),
    "a live end": _pair(
        lambda end: spur(Circuit(_CHARGED, is_open=True, live_end=end)), "a", "none"
    ),
    "iron losses": _pair(lambda us: line(STOUT._replace(earth_us=us), works=_CHEAP), 500, 0),
    "a fixed capacitor": _pair(
        lambda us: line(load=900 + 800j, source=EXPORTING, shunts_us={"a": us}), 6000j, 0
    ),
    "a conductance at a node": _pair(lambda us: line(load=1000, shunts_us={"a": us}), 1500, 0),
    "no switch": (ring(near={"has_switch": False}), ring()),
    "the price of an open point": _pair(lambda usd: ring(near={"opening_price": usd}), 2000, 300),
    "today's open point": (
        ring(near={"opening_price": 2000, "is_open": True}, tie={"is_open": False}),
        ring(near={"opening_price": 2000}),
    ),
    "a fixed source voltage": _pair(
        lambda kv: line(LONG, 1500, Source(kv=kv)), (10.5, 10.5), (10, 11)
    ),
    "a source's lowest voltage": _pair(
        lambda low: wind(LONG, 1200, EXPORTING._replace(kv=(low, 11))), 10.8, 10.4
    ),
    "a transformer's impedance": _pair(
        lambda ohm: line(Cable(ohm, 300), 1200 + 1200j, circuit={"is_transformer": True}),
        0.3 + 4.5j,
        0.3,
    ),
    "sizes of repowering": _pair(
        lambda sizes: line(STOUT, 2000, Source(1000, sizes=sizes)),
        _SIZES,
        {"usual": _SIZES["usual"]},
    ),
    "one repowering serves both stages": _pair(
        lambda later: line(STOUT, (1400, later), Source(1000, sizes=_SIZES)), 2600, 1400
    ),
    "a node's floor": (line(LONG, bands={"a": (10.3, 11)}), line(LONG)),
    "a node's ceiling": (wind(LONG, 1000, bands={"a": (10, 10.7)}), wind(LONG, 1000)),
    "a node that stays supplied": (
        spur(Circuit(None, _CHEAP), stays_supplied=("b",)),
        spur(Circuit(None, _CHEAP)),
    ),
}

# (case, the list in plan.json and its field): the device spares BIG only if it is set for each
# condition apart, since no one setting keeps the limits in both.
SET_POINTS = {
    "source voltage": (
        wind(LONG, 1900, EXPORTING._replace(kv=(10, 11)))._replace(loads={"a": (1800,)}),
        ("substations", "kv"),
    ),
    "taps": (
        wind(LONG, 2100, regulator_price=5000)._replace(loads={"a": (1700,)}),
        ("regulators", "ratio"),
    ),
    "modules": (
        also(WINDY, load=900 + 900j, bank=Bank("a", 2, 400, 1000, 500)),
        ("capacitors", "operating"),
    ),
    "dispatch": (
        also(WINDY, load=1500, generator=Generator("a", 600, 9000, 0.11)),
        ("generators", "kw"),
    ),
}
