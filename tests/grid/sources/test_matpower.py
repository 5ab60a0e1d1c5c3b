"""MATPOWER files are read as MATLAB would run them. Expected values are by arithmetic."""

import math

import pytest

from dslc.errors import ModelError
from dslc.grid.importing.importer import import_networks
from dslc.grid.sources.matlab import variables
from dslc.grid.sources.matpower import read_matpower
from dslc.source import Source
from tests.grid.networks import records

IN_OHMS = """function mpc = small
% 100% made up; it's in ohms and kVA
mpc.version = '2';
mpc.baseMVA = 10;
mpc.bus = [  % a remark
  1 3 0    0 0 0 1 1 0 10 1 1   1;
  5 1 2000 0 0 0 1 1 0 10 1 1.1 0.9;
];
mpc.gen = [1 0 0 10 -10 1 100 1 10 0];
mpc.branch = [1 5 0.5 0.25 0 0 0 0 0 0 1 -360 360];
[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, BUS_AREA, VM, ...
    VA, BASE_KV] = idx_bus;
[F_BUS, T_BUS, BR_R, BR_X] = idx_brch;
volts = mpc.bus(1, BASE_KV) * 1e3;
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (volts^2 / (mpc.baseMVA * 1e6));
mpc.bus(:, QD) = mpc.bus(:, PD) * sin(acos(0.8)) / 1e3;
mpc.bus(:, PD) = mpc.bus(:, PD) * 0.8 / 1e3;
"""
PER_PHASE = """function mpc = small
mpc.baseMVA = 30/3;
mpc.bus = [ % Pd and Qd are in single-phase MW
  1 3 0 0 0 0 1 1 0 110/sqrt(3) 1 1 1
  2 1 {} 0 0 0 1 1 0 12/sqrt(3) 1 1.05 0.95
  3 1 {} 0 0 0 1 1 0 12/sqrt(3) 1 1.05 0.95
];
mpc.gen = [1 0 0 30/3 -30/3 1 10 1 10 0];
mpc.branch = [2 1 0.001 0.02 0 8 0 0 1 0 1; 2 3 0.05 0.05 0 2 0 0 0 0 1];
"""


def network(tmp_path, text):
    (tmp_path / "small.m").write_text(text)
    return read_matpower(tmp_path / "small.m", [])


def test_units_are_converted_by_the_files_own_code(tmp_path):
    net = network(tmp_path, IN_OHMS)
    assert net.line.r_ohm_per_km[0] * net.line.length_km[0] == pytest.approx(0.5)
    assert list(net.load.loc[0, ["bus", "p_mw", "q_mvar"]]) == pytest.approx([5, 1.6, 1.2])


def test_single_phase_values_become_three_phase(tmp_path):
    net = network(tmp_path, PER_PHASE.format(1, -0.5))
    assert list(net.bus.vn_kv) == [110, 12, 12]
    assert list(net.load.p_mw) == [3, -1.5]
    assert list(net.trafo.loc[0, ["hv_bus", "sn_mva", "shift_degree"]]) == [1, 24, 0]
    assert net.line.r_ohm_per_km[0] == pytest.approx(0.05 * 12**2 / 30)
    assert net.line.max_i_ka[0] == pytest.approx(2 / (12 / math.sqrt(3)))


def test_blanks_part_entries_as_in_matlab():
    found = variables(Source("x.m", "mpc.a = [1 -2, 1 - 2 -2^2\n%{\n9\n%}\n6 / 3 0 0 Inf];"))
    assert found["a"].tolist() == [[1, -2, -1, -4], [2, 0, 0, math.inf]]


@pytest.mark.parametrize(
    "statement", ["mpc = scale_load(2, mpc);", "if 1", "x = mpc.bus(0, 1);", "x = [1 2; 3];"]
)
def test_other_code_is_refused_at_its_line(tmp_path, statement):
    with pytest.raises(ModelError, match=r"small\.m:18:1: error\[network\]: cannot evaluate"):
        network(tmp_path, IN_OHMS + statement)


def test_a_branch_to_no_bus_is_refused(tmp_path):
    with pytest.raises(ModelError, match="uses bus 6"):
        network(tmp_path, IN_OHMS.replace("[1 5 0.5", "[1 6 0.5"))


def test_two_hours_become_two_conditions_with_the_peak_first(tmp_path):
    files = [tmp_path / "net_lo.m", tmp_path / "net_hi.m"]
    files[0].write_text(PER_PHASE.format(0.2, -0.5))
    files[1].write_text(PER_PHASE.format(0, 1))
    result = import_networks([*map(str, files)], tmp_path / "case")
    assert [(e.condition, e.agrees) for e in result.comparisons] == [("hi", True), ("lo", True)]
    loads = records(tmp_path / "case" / "load_kw.csv")
    assert {each["node"]: each["Stage 1"] for each in loads} == {"2": "600", "3": "3000"}


def test_networks_that_differ_in_a_branch_are_not_conditions(tmp_path):
    files = [tmp_path / "one.m", tmp_path / "other.m"]
    files[0].write_text(IN_OHMS)
    files[1].write_text(IN_OHMS.replace("0.25", "0.3"))
    with pytest.raises(ModelError, match="differ in x_ohm_per_km of line 0"):
        import_networks([*map(str, files)], tmp_path / "case")
