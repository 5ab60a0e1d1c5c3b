"""Small networks for the plan's report, whose figures can be worked out by hand."""

from tests.running import ROOT

MODEL = ROOT / "models/dsep.dsep"

# Two feeders at 10 kV with next to no impedance, so 1,732 kW is 100 A. A takes 120 A and then 150 A
# at peak. The wind farm at B sends back 200 A at night, or 100 A once half of it is curtailed.
WINDY = """data;
param stages := 2; param years_per_stage := 1; param interest_rate := 0.1; param currency := EUR;
param energy_usd_per_kwh := 0.1; param load_power_factor := 1;
param min_kv := 9.5; param max_kv := 10.5;
param: CONDITIONS: condition_hours load_level generation_level := peak 1000 1 0 night 0 0 1;
param: NODES: x_km y_km := S 0 0 A -1 0 B 1 0;
param load_kw := A 1 2078.46 A 2 2598.08;
set GENERATION := (B, wind); param generation_kw := B wind 1 3464.1 B wind 2 3464.1;
param spill_share := B wind 0.6; param spill_price_per_kwh := B wind 0.05;
param: CIRCUITS: length_km initial_conductor open_today := S A 1 thin 0 S B 1 thin 0 A B 1 thin 1;
param open_point_price := 1000;
param: CONDUCTORS: r_ohm_per_km x_ohm_per_km max_amps conductor_usd_per_km laid_beside :=
    thin 0.001 0.001 100 10000 0 twin 0.001 0.001 100 20000 1;
set WORKS := (S, A, twin);
param: SUBSTATIONS: substation_kva := S old 2500; set EXISTING_SUBSTATIONS := (S, old);
param: REPOWERING_SIZES: size_kva size_price := S old big 2000 5000;
param source_min_kv := S peak 10 S night 10; param source_max_kv := S peak 10 S night 10;
param export_limit_kw := S 3000;
"""


def _unchanged(circuits, kw, stages, ohm):
    """Node 0 is the substation, and node n takes kw(n). The plan changes nothing."""
    numbers = range(1, len(circuits) + 1)
    loads = " ".join(f"{n} {u} {kw(n)}" for n in numbers for u in range(1, stages + 1))
    lines = " ".join(f"{i} {j} 1 thin" for i, j in circuits)
    return f"""data;
param stages := {stages}; param years_per_stage := 1; param interest_rate := 0;
param load_factor := 0.5; param energy_usd_per_kwh := 0.1; param load_power_factor := 1;
param min_kv := 9; param max_kv := 10; param plan_is_given := 1;
set NODES := 0 {" ".join(map(str, numbers))}; param load_kw := {loads};
param: CIRCUITS: length_km initial_conductor := {lines};
param: CONDUCTORS: r_ohm_per_km x_ohm_per_km max_amps conductor_usd_per_km := thin {ohm} 0 100 1;
param: SUBSTATIONS: substation_kva := 0 old 1e5; set EXISTING_SUBSTATIONS := (0, old);
"""


def star(leaves, stages):
    """Leaf n takes 100 + n A through a circuit that is rated at 100 A."""
    circuits = [(0, n + 1) for n in range(leaves)]
    return _unchanged(circuits, lambda n: (100 + n) * 10 * 3**0.5, stages, 0.001)


def feeder(length, kw=1, ohm=0.001):
    return _unchanged([(n, n + 1) for n in range(length)], lambda n: kw, 1, ohm)
