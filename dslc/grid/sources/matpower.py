"""A MATPOWER case file to a pandapower network whose bus indices are the file's bus numbers."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandapower as pp
from pandapower.converter.pypower.from_ppc import from_ppc
from pandapower.pypower.idx_brch import F_BUS, RATE_A, SHIFT, T_BUS, TAP
from pandapower.pypower.idx_bus import BASE_KV, BS, BUS_I, GS, PD, QD
from pandapower.pypower.idx_gen import GEN_BUS, PG, PMAX, PMIN, QG, QMAX, QMIN

from dslc.grid.elements import ROOT_3, Net, refusal
from dslc.grid.sources.matlab import variables
from dslc.syntax.files import read_source

_LEAST_COLUMNS = {"bus": 13, "gen": 10, "branch": 11}
_PER_PHASE = re.compile(r"%.*\bsingle-phase MW\b", re.IGNORECASE)


def read_matpower(path: Path, notes: list[str]) -> Net:
    source = read_source(path)
    case = _checked(variables(source), path)
    if _PER_PHASE.search(source.text):
        _to_three_phases(case)
        notes.append(
            "The file says that its MW are single-phase: powers are multiplied by 3,"
            " and voltages by the root of 3."
        )
    bus, branch = case["bus"], case["branch"]
    kv = dict(zip(bus[:, BUS_I], bus[:, BASE_KV], strict=True))
    for number, row in enumerate(branch, 1):
        if kv[row[F_BUS]] < kv[row[T_BUS]]:
            if row[TAP] not in (0, 1):
                raise refusal(f"branch {number} of {path} has its tap on the low-voltage side")
            row[[F_BUS, T_BUS]], row[SHIFT] = row[[T_BUS, F_BUS]], -row[SHIFT]
        # With neither tap nor shift, the converter would make it an impedance with no rating.
        row[SHIFT] += 360 * (kv[row[F_BUS]] != kv[row[T_BUS]])
    # The converter would take a negative net load for a generator.
    loads = bus[bus[:, [PD, QD]].any(axis=1)]
    bus[:, [PD, QD]] = 0
    net = from_ppc(case)
    net.trafo["shift_degree"] %= 360
    pp.create_loads(net, loads[:, BUS_I].astype(int), loads[:, PD], loads[:, QD])
    net.name = path.stem
    return net


def _checked(found: dict[str, Any], path: Path) -> dict[str, Any]:
    """Only what a load flow needs."""
    hint = "see CASEFORMAT in MATPOWER's manual; version 2 is read"
    for name, columns in _LEAST_COLUMNS.items():
        if np.ndim(found.get(name, 0)) != 2 or found[name].shape[1] < columns:
            raise refusal(f"{path} has no matrix mpc.{name} of {columns} or more columns", hint)
    if isinstance(found.get("baseMVA", []), list) or np.size(found["baseMVA"]) != 1:
        raise refusal(f"{path} has no number mpc.baseMVA", hint)
    if "dcline" in found:
        raise refusal(f"{path} has mpc.dcline, and the model has no direct-current links")
    numbers = found["bus"][:, BUS_I]
    if len(set(numbers)) < len(numbers):
        raise refusal(f"{path} gives two buses the same number", hint)
    used = {*found["branch"][:, [F_BUS, T_BUS]].flat, *found["gen"][:, GEN_BUS]}
    if unknown := used - set(numbers):
        raise refusal(f"{path} uses bus {min(unknown):g}, which is not in mpc.bus", hint)
    if (without := numbers[found["bus"][:, BASE_KV] <= 0]).size:
        raise refusal(f"bus {without[0]:g} of {path} has no baseKV", "give its nominal voltage")
    case = {name: found[name] for name in _LEAST_COLUMNS}
    if len(found.get("bus_name", ())) == len(numbers):
        case["bus_name"] = found["bus_name"]
    return {**case, "baseMVA": np.asarray(found["baseMVA"]).item(), "version": "2"}


def _to_three_phases(case: dict[str, Any]) -> None:
    """Values per unit stay as they are."""
    case["baseMVA"] *= 3
    case["bus"][:, [PD, QD, GS, BS]] *= 3
    case["bus"][:, BASE_KV] = np.round(case["bus"][:, BASE_KV] * ROOT_3, 9)
    case["gen"][:, [PG, QG, QMAX, QMIN, PMAX, PMIN]] *= 3
    case["branch"][:, RATE_A] *= 3
