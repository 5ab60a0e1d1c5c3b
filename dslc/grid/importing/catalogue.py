"""What no source gives: the works that each circuit may get, their prices, and missing data.

The prices of cables at medium voltage and of large transformers are eDisGo's defaults, in euros.
"""

import math
from dataclasses import dataclass

from dslc.grid.elements import ROOT_3, Net, amps_per_mva, named
from dslc.grid.importing.circuits import Circuit


@dataclass(frozen=True)
class Cable:
    up_to_kv: float
    name: str
    ohm_per_km: complex
    nf_per_km: float
    amps: float
    # With its trench, and for each further cable in that trench.
    price_per_km: float
    further_per_km: float


# The electrical values are those of pandapower's standard types.
CABLES = (
    Cable(1, "NAYY 4x150", 0.208 + 0.080j, 261, 270, 60_000, 9_000),
    Cable(12, "NA2XS2Y 1x240 6/10 kV", 0.122 + 0.105j, 456, 416, 80_000, 20_000),
    Cable(36, "NA2XS2Y 1x240 12/20 kV", 0.122 + 0.112j, 304, 421, 80_000, 20_000),
    Cable(math.inf, "N2XS(FL)2Y 1x300", 0.060 + 0.144j, 144, 588, 1_000_000, 400_000),
)
_PRICE_PER_MVA = 1_000_000 / 40
_SIZES = [round(step * 10**power, 3) for power in range(-2, 5) for step in (1, 1.6, 2.5, 4, 6.3)]
# The largest work has at least this many times the circuit's present rating.
_LEAST_GAIN = 1.5
_UNRATED_OHM_PER_KM, _MOST_OHM_PER_KM = 0.4, 2.0


@dataclass(frozen=True)
class Conductor:
    """A cable's values are for a km, referred. A transformer's are in its `Work`."""

    name: str
    count: int = 1
    is_beside: bool = False
    ohm: complex | None = None
    siemens: complex | None = None
    amps: float | None = None
    price: float | None = None


@dataclass(frozen=True)
class Work:
    conductor: Conductor
    ohm: complex | None = None
    siemens: complex | None = None
    amps: float | None = None
    price: float | None = None


@dataclass(frozen=True)
class Assumed:
    amps: float
    km: float
    works: list[Work]


def assume(
    net: Net,
    circuits: list[Circuit],
    carried: dict[Circuit, float],
    growth: float,
    level_kv: float,
    notes: list[str],
) -> dict[Circuit, Assumed]:
    """`carried` is each circuit's highest current today (A, referred)."""
    unrated_amps = _round_up(2 * max(growth, 1) * max([1, *carried.values()]))
    found = {}
    for each in circuits:
        amps = each.amps or unrated_amps
        km = _estimated_km(each) if each.km is None else each.km
        need = 1.25 * growth * carried[each] / (amps * each.count)
        works = []
        if each.table == "line":
            works = _cables(each, amps, km, need, level_kv, net.f_hz)
        elif each.table == "trafo":
            works = _transformers(net, each, amps, need)
        found[each] = Assumed(amps, km, works)
    for table in ("line", "trafo", "switch"):
        unrated = [b.index for c in circuits for b in c.branches if b.table == table and not c.amps]
        if unrated:
            notes.append(
                f"ASSUMED to carry {unrated_amps:g} A at {level_kv:g} kV, over twice the highest"
                f" current, as no rating is given: {named(net, table, unrated)}."
            )
    if any(each.km is None for each in circuits):
        notes.append(
            "ASSUMED lengths, as every line is given as 1 km: they follow from impedance and"
            " rating, and so the prices of works are notional."
        )
    return found


def _round_up(value: float) -> float:
    unit = 10.0 ** math.floor(math.log10(value))
    return math.ceil(value / unit) * unit


def _cable_for(circuit: Circuit) -> Cable:
    return next(each for each in CABLES if circuit.ends[1].nominal_kv <= each.up_to_kv)


def _estimated_km(circuit: Circuit) -> float:
    """A conductor's resistance falls about with the square of its rating."""
    cable, referral = _cable_for(circuit), circuit.ends[1].referral
    per_km = _UNRATED_OHM_PER_KM
    if circuit.amps:
        per_km = cable.ohm_per_km.real * (cable.amps / (circuit.amps * referral)) ** 2
    ohm = circuit.ohm / referral**2
    km = max(ohm.real / min(per_km, _MOST_OHM_PER_KM), ohm.imag / _UNRATED_OHM_PER_KM)
    return max(round(km, 3), 0.001)


def _cables(
    circuit: Circuit, amps: float, km: float, need: float, level_kv: float, hertz: float
) -> list[Work]:
    cable, end = _cable_for(circuit), circuit.ends[1]
    referral = end.referral
    where = "" if math.isclose(referral, 1) else f" at {level_kv / referral:.4g} kV"

    def bundle(count: int, prefix: str, is_beside: bool = False) -> Work:
        return Work(
            Conductor(
                f"{prefix}{cable.name}{where}",
                count,
                is_beside,
                cable.ohm_per_km * referral**2 / count,
                count * 2j * math.pi * hertz * cable.nf_per_km / 1e9 / referral**2,
                count * cable.amps / referral,
                cable.price_per_km + (count - 1) * cable.further_per_km,
            )
        )

    # The present circuit, as a number of such cables.
    present = amps * circuit.count * referral / cable.amps
    by_rating = present if circuit.amps else 0
    ohm = circuit.ohm.real / circuit.count / referral**2
    is_bettered = 0 < by_rating < 0.9 or cable.ohm_per_km.real * km < 0.9 * ohm
    count = 2
    while count < max(_LEAST_GAIN * by_rating, need * present):
        count *= 2
    # The model lays nothing beside a circuit without resistance.
    return [
        *([bundle(1, "")] if is_bettered else []),
        bundle(count, f"{count} x "),
        *([bundle(1, "second ", is_beside=True)] if circuit.ohm.real else []),
    ]


def _transformers(net: Net, circuit: Circuit, amps: float, need: float) -> list[Work]:
    """A second one like the first, or larger ones of the same percentage impedance and losses."""
    first = dict(net.trafo.loc[circuit.branches[0].index])
    end = circuit.ends[1]
    mva = amps * end.referral / amps_per_mva(first)
    if not circuit.amps:
        mva = amps * end.base_kv * ROOT_3 / 1000
    # The model needs some resistance in what it builds.
    ohm = complex(max(circuit.ohm.real, abs(circuit.ohm) / 1000), circuit.ohm.imag)

    def work(size: float, count: int, prefix: str, is_beside: bool = False) -> Work:
        gain = count * size / mva
        name = f"{prefix}transformer {size:.4g} MVA"
        price = round(_PRICE_PER_MVA * count * size)
        conductor = Conductor(name, count, is_beside)
        return Work(conductor, ohm / gain, circuit.siemens * gain, amps * gain, price)

    larger = [size for size in _SIZES if size >= _LEAST_GAIN * mva]
    largest = [size for size in larger[1:] if size >= need * mva]
    prefix = f"{circuit.count} x " if circuit.count > 1 else ""
    return [
        *([work(mva, 1, "second ", is_beside=True)] if circuit.ohm.real else []),
        *(work(size, circuit.count, prefix) for size in larger[:1] + largest[:1]),
    ]
