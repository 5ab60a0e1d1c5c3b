"""Seeded tiny networks that mix the features. `python -m` this with FIRST and LAST judges many."""

import random
import sys

from tests.dsep.tiny.case import Bank, Cable, Case, Circuit, Condition, Generator, Plant, Source
from tests.dsep.tiny.verdict import allowance, faults, solve

UNTRIMMED = "param trims_arcs := 0; param fits_breakpoints := 0; param trims_works := 0;"
NO_CUTS = "drop carries_its_load; drop load_is_imported; drop no_dead_end;"


class _Dice(random.Random):
    def chance(self, share):
        return self.random() < share

    def between(self, low, high):
        return float(f"{self.uniform(low, high):.3g}")


def _cable(dice, strength, is_charged, price=0, beside=False):
    ohm = complex(dice.between(0.5, 2) / strength, dice.between(0.3, 1.5) / strength)
    earth = complex(dice.choice((0, 0, 20)), dice.between(50, 1200)) if is_charged else 0
    return Cable(ohm, strength * dice.between(60, 160), price, earth, beside)


def _circuit(dice, name, stands, is_open, is_charged):
    if stands and not is_open and dice.chance(0.1):
        return Circuit(Cable(0, dice.between(100, 300)), km=0, has_switch=dice.chance(0.5))
    names = dice.sample(
        ("thin", "thick", "second")[: 2 + stands], dice.choice((1 - stands, 1, 1, 1, 2))
    )
    works = {
        a: _cable(dice, 1.5 + (a != "thin"), is_charged, dice.between(3e3, 4e4), a == "second")
        for a in names
    }
    return Circuit(
        _cable(dice, 1, is_charged) if stands else None,
        works,
        count=2 if stands and dice.chance(0.15) else 1,
        has_switch=is_open or dice.chance(0.8),
        is_open=is_open,
        opening_price=dice.choice((0, 0, 500, 8000)),
        live_end=dice.choice(("none", *name.split("-"))),
        is_transformer=dice.chance(0.1),
    )


def _source(dice, exports, price=None):
    low = dice.choice((10.4, 10.6, 10.8))
    sizes = {n: (dice.between(500, 4000), dice.between(5e3, 5e4)) for n in ("usual", "other")}
    return Source(
        dice.between(1500, 3000) if (is_small := dice.chance(0.3)) else 8000,
        (low, dice.choice((low, low, 11))),
        price,
        sizes if is_small else {},
        export_kw=dice.choice((500, 1500, 9000, 9000)) if exports else 0,
        export_kvar=dice.choice((None, None, None, 300)),
        export_price=dice.choice((None, 0.03, 0)),
    )


def _conditions(dice, stages):
    conditions = {"peak": Condition(dice.choice((500, 2000)), generation={"all": 0.2})}
    if dice.chance(0.7):
        levels = dice.choice(({"all": 0.2}, {"all": 0.3, "shops": 1.3}, {"all": 0.5, "a": 0}))
        skips = (dice.choice((1, 2)),) if stages > 1 and dice.chance(0.3) else ()
        conditions["wind"] = Condition(dice.choice((0, 1000)), 0.05, levels, skips=skips)
    return conditions


def random_case(seed):
    dice = _Dice(seed)
    stages, nodes = dice.choice((1, 1, 2)), "abcd"[: dice.choice((2, 3, 3, 4))]
    is_charged, generates = dice.chance(0.3), dice.chance(0.55)
    exports = dice.chance(0.85 if is_charged or generates else 0.2)
    circuits, sources = {}, {"s": _source(dice, exports)}
    for n, node in enumerate(nodes):
        name = "-".join(dice.sample((dice.choice("s" + nodes[:n]), node), 2))
        circuits[name] = _circuit(dice, name, dice.chance(0.85), False, is_charged)
    if dice.chance(0.7):
        i, j = dice.sample("s" + nodes, 2)
        if dice.chance(0.3) or {f"{i}-{j}", f"{j}-{i}"} & circuits.keys():
            i, j = "t", nodes[-1]
            sources["t"] = _source(dice, exports, dice.choice((None, 2e4)))
        stands = dice.chance(0.6)
        circuits[f"{i}-{j}"] = _circuit(dice, f"{i}-{j}", stands, stands, is_charged)

    def series(kw, kvar_share):
        first = complex(kw, round(kw * kvar_share))
        return (first * dice.choice((1, 1, 1, 0)), first * 1.5) if stages > 1 else (first,)

    loads = {
        node: series(dice.between(200, 900) * (-1 if generates and dice.chance(0.1) else 1), share)
        for node in nodes + "t" * ("t" in sources and dice.chance(0.3))
        if (share := dice.choice((0.33, 0.33, 0.33, 0.7, 0, -0.3 * exports))) is not None
        and (node == "a" or dice.chance(0.8))
    }
    plant = Plant(
        series(dice.between(500, 2800), dice.choice((0, 0, -0.3, 0.2))),
        spill_share=dice.choice((0, 0.3, 1, 1)),
        spill_price=dice.choice((0, 0.02, 0.2)),
    )
    device = dice.choice(("bank", "generator", "regulator", *[None] * 5))
    return Case(
        circuits,
        loads,
        sources,
        _conditions(dice, stages),
        plants={dice.choice(nodes): plant} if generates else {},
        classes={"b": "shops"},
        bands={dice.choice(nodes): dice.choice(((10.3, 11), (10, 10.8)))}
        if dice.chance(0.25)
        else {},
        shunts_us={dice.choice(nodes): dice.choice((2000j, 30 - 1000j))}
        if dice.chance(0.1)
        else {},
        stays_supplied=(nodes[-1],) if dice.chance(0.2) else (),
        bank=Bank(dice.choice(nodes), 2, 300, 500, 300) if device == "bank" else None,
        generator=Generator(nodes[-1], 800, 9000, 0.11) if device == "generator" else None,
        regulator_price=4000 if device == "regulator" and len(circuits) < 4 else None,
        stages=stages,
    )


def all_faults(case):
    """Against enumeration, and against the same model with nothing trimmed or cut."""
    answer, plain = solve(case), solve(case, NO_CUTS, UNTRIMMED)
    found = faults(case, answer)
    if plain.objective is not None and plain.figures["confirmed"]:
        cost = answer.figures["TC"] if answer.objective is not None else float("inf")
        if 1000 * (cost - plain.figures["TC"]) > allowance(case):
            found.append(f"costs {cost}, but {plain.figures['TC']} with nothing trimmed or cut")
    return answer, found


if __name__ == "__main__":
    for number in range(int(sys.argv[1]), int(sys.argv[2]) + 1):
        planned, wrong = all_faults(random_case(number))
        print(number, "no plan" if planned.objective is None else "planned", *wrong, flush=True)
