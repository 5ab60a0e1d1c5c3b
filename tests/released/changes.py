"""Runs written for the released model: {name: (files or texts, --set arguments)}.

stored/figures.json holds what the release reports for each.
"""

from pathlib import Path

HERE = Path(__file__).parent
TOY, SPUR = HERE.parent.parent / "cases/toy.dat", HERE / "spur.dat"
DEVICES = ["max_banks=1", "max_regulators=1", "max_generators=1"]

_VARIANTS = {
    "budget": ["budget[1]=500"],
    "carbon-price": [],
    "curtailment": ["curtailment_usd_per_kwh=0.08"],
    "generator-share": ["generator_share=0.25"],
    "no-reconfiguration": [],
    "static": ["last_load_throughout=1"],
}
_CHANGES = {
    "fix a beaten conductor": "fix strung['town','lane','dear',2] := 1;",
    "fix an arc": "fix feeds['mill','town',2] := 1;",
    "fix a substation": "fix built['west','new',1] := 1;",
    "drop the ratings": "drop current_limit; let max_amps['light'] := 60;",
    "drop one rating": "drop {u in STAGES} current_limit['farm','lane',u,'dear'];",
    "drop the capacities": "drop substation_capacity;",
    "drop the voltage drop": "drop voltage_drop; let min_kv := 10.9;",
    "redeclare the capacities": """redeclare s.t. substation_capacity{s in SITES, u in STAGES}:
        supply_mva[s,u] <= 5 * is_source[s,u];""",
    "redeclare the load": """redeclare param load_mw{i in NODES, u in STAGES} :=
        0.8 * load_kva[i,u] / 1000 + (if i = 'lane' and u = 2 then 0.05);""",
    "redeclare the ratings": "redeclare param rating_mva{a in CONDUCTORS} := max_amps[a] / 120;",
    "redeclare the hours": "redeclare param priced_hours := 1000;",
    "redeclare the discount": "redeclare param discount{u in STAGES} := 1;",
    "redeclare the lengths": "redeclare param km{(i,j) in DIRECTED} := 0.5;",
    "redeclare the band": "redeclare param band := max_kv^2 - 10.65^2;",
    "redeclare the arcs": """redeclare set ARCS := {(i,j) in DIRECTED, u in STAGES:
        (j,u) in FEEDABLE and (i,j) not in {('east','town')}};""",
    "extend the cost of circuits": """extend circuit_cost{u in STAGES}:
        + sum{(i,j) in CIRCUITS, a in CONDUCTORS: a <> 'dear'} 50 * newly_strung[i,j,a,u];""",
    "extend the cost by losses": """extend total_cost:
        + 9000 * sum{(i,j,u) in ARCS} loss_mw[i,j,u];""",
    "extend the capacities": "extend substation_capacity{s in {'east'}, u in STAGES}: - 1;",
    "extend the local supply": """extend local_mw{i in {'farm'}, u in {2}}: + 1;
        extend other_supply_kw{i in {'farm'}, u in {2}}: + 1000;""",
    "limit the sag": "s.t. tight{i in NODES, u in STAGES}: sag[i,u] <= 7.5;",
    "limit the flows": """s.t. light_flow{(i,j,u) in ARCS}:
        sum{a in CONDUCTORS: a <> 'dear'} flow_mw[i,j,u,a] <= 1.5;""",
    "limit the investment": "s.t. thrift: investment[2] <= 10;",
    "price a given plan": """data; set PLAN_REPOWERED := (2,east); set PLAN_CIRCUITS :=
        (1,east,mill,heavy) (2,town,lane,dear) (2,lane,farm,light) (2,mill,west,light);""",
    "estimate the voltages": "let follow_voltage := 0;",
    "declare names that are now the model's": """set CONDITIONS := {'dry', 'wet'};
        param currency := 2; param work_price{CONDITIONS} := 7; var spilled >= 3;
        s.t. voltage_floor{u in STAGES}: sag['town',u] <= 6;
        extend total_cost: + currency * spilled + sum{k in CONDITIONS} work_price[k];""",
}
RUNS = {
    **{name: ([TOY, HERE / f"variants/{name}.dsep"], sets) for name, sets in _VARIANTS.items()},
    **{name: ([SPUR, text], []) for name, text in _CHANGES.items()},
    "every name": ([SPUR, HERE / "every-name.dsep"], []),
    "every name, with devices": ([SPUR, HERE / "every-name.dsep"], DEVICES),
}
