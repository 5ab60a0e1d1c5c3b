"""`dslc grid apply`: the files, beside networks that are changed by hand in pandapower."""

import shutil

import pandapower as pp
import pytest
from click.testing import CliRunner

import dslc
from dslc.cli.grid import grid
from dslc.errors import ModelError
from dslc.grid.applying.applier import apply_plan
from dslc.grid.applying.judging import judge
from dslc.grid.applying.plans import read_plan
from dslc.grid.case.links import read_links
from dslc.grid.case.reading import MODEL, read_case
from dslc.resources import bundled
from tests.grid.networks import append, awkward, edit, feeder, imported, solved, write_plan

NEW, STANDARD = "NA2XS2Y 1x240 12/20 kV", "NA2XS2Y 1x240 RM/25 12/20 kV"


@pytest.fixture(scope="module")
def pristine(tmp_path_factory):
    folder = tmp_path_factory.mktemp("feeder")
    imported(feeder(), folder, growth=(1.5,))
    return folder / "case", read_case(folder / "case")


@pytest.fixture
def folder(pristine, tmp_path):
    return shutil.copytree(pristine[0], tmp_path / "case")


def applied(folder, case, **plan):
    result = apply_plan(folder, write_plan(folder / "plan.json", case, **plan), folder / "nets")
    return pp.from_json(str(folder / "nets" / "stage-1-peak.json")), result


def grown():
    net = feeder()
    net.load["scaling"] *= 1.5
    return net


def assert_same_state(ours, theirs):
    theirs = solved(theirs)
    assert list(ours.res_bus.vm_pu[theirs.bus.index]) == pytest.approx(
        list(theirs.res_bus.vm_pu), abs=1e-5, nan_ok=True
    )
    assert ours.res_ext_grid.q_mvar.sum() == pytest.approx(
        theirs.res_ext_grid.q_mvar.sum(), abs=1e-3
    )


@pytest.mark.slow
def test_works_and_switching_keep_the_indices(folder, pristine):
    works = {
        ("busbar", "a"): f"second {NEW}",
        ("busbar", "b"): f"2 x {NEW}",
        ("grid", "busbar"): "transformer 40 MVA",
    }
    ours, result = applied(folder, pristine[1], works=works, switched=[("a", "b"), ("busbar", "b")])
    theirs = grown()
    pp.create_line(theirs, 20, 30, 3, STANDARD)
    pp.change_std_type(theirs, 2, STANDARD)
    theirs.line.loc[2, "parallel"] = 2
    theirs.trafo[["sn_mva", "pfe_kw"]] *= 40 / 25
    theirs.switch["closed"] = [False, False, True]
    assert_same_state(ours, theirs)
    assert list(ours.switch.closed) == [False, False, True]
    assert list(ours.line.max_i_ka) == [0.252, 0.252, 0.421, 0.421]
    assert (ours.trafo.sn_mva[7], ours.line.parallel[2]) == (pytest.approx(40), 2)
    assert list(ours.load.p_mw) == pytest.approx([1.5, 2.25, 3])
    assert result.warnings == []


@pytest.mark.slow
def test_edits_and_devices_reach_the_network(folder):
    edit(folder / "load_kw.csv", '"b",3000', '"b",1000')
    edit(folder / "circuits.csv", ",2,0.626,", ",2,1,")
    append(folder / "nodes.csv", "estate,,,,,,,500,,")
    append(folder / "circuits.csv", "estate,b,,,1.5" + "," * 10)
    append(folder / "assumed/works.csv", f"estate,b,{NEW},,,,,,")
    append(folder / "load_kw.csv", "estate,700")
    append(folder / "load_kvar.csv", "estate,100")
    append(folder / "generation_kw.csv", "a,solar,1,0.1,900")
    banks = ("max_banks,1,", "max_modules,4,", "module_kvar,300,", "bank_usd,1,", "module_usd,1,")
    append(folder / "settings.csv", *banks)
    ours, result = applied(
        folder,
        read_case(folder),
        works={("estate", "b"): NEW},
        confirmed=False,
        substations=[{"node": "grid", "kv": 20 * 1.01 / 0.97}],
        capacitors=[{"node": "a", "operating": 2}],
        generators=[{"node": "b", "type": 1, "kw": 400, "kvar": -50}],
        curtailed=[{"node": "a", "class": "solar", "kw": 200}],
    )
    theirs = grown()
    theirs.load.loc[2, "p_mw"] = 1 / 1.5
    theirs.line.loc[1, "r_ohm_per_km"] = 0.5
    pp.create_line(theirs, 40, estate := pp.create_bus(theirs, 20), 1.5, STANDARD)
    pp.create_load(theirs, estate, 0.7, 0.1)
    pp.create_shunt(theirs, estate, -500e-6 * 20**2)
    pp.create_sgens(theirs, [30, 30, 40], [0.7, 0, 0.4], [0, 0.6, -0.05])
    theirs.trafo["tap_pos"] = -2
    assert_same_state(ours, theirs)
    assert (ours.trafo.tap_pos[7], ours.ext_grid.vm_pu[0]) == (-2, 1.01)
    assert result.warnings == ["the run did not confirm this plan: it may break limits"]


@pytest.mark.slow
@pytest.mark.parametrize("ratio", [0.9, 1.1])
def test_a_regulator_multiplies_the_voltage_at_its_end(folder, pristine, ratio):
    ours, _ = applied(folder, pristine[1], regulators=[{"from": "a", "to": "b", "ratio": ratio}])
    ours, before = solved(ours), ours.line.to_bus[1]
    assert ours.res_bus.vm_pu[30] == pytest.approx(solved(grown()).res_bus.vm_pu[30], abs=1e-4)
    assert ours.res_bus.vm_pu[40] == pytest.approx(ratio * ours.res_bus.vm_pu[before], abs=1e-5)
    assert list(ours.switch.bus) == [30, before, 40]


@pytest.mark.slow
def test_a_plan_that_changes_nothing_gives_the_network_back(tmp_path):
    imported(awkward(), tmp_path)
    ours, result = applied(tmp_path / "case", read_case(tmp_path / "case"))
    theirs = awkward()
    assert_same_state(ours, theirs)
    for table in ("line", "trafo", "switch"):
        assert pp.toolbox.dataframes_equal(ours[table], theirs[table], assume_geojson_strings=False)
    assert list(result.verdicts) == ["stage-1-peak.json", "stage-1-low_load.json"]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"stages"', '"steps"', "is not a plan"),
        ('"peak"', '"noon"', "conditions are not the case's"),
        ('"to": "a"', '"to": "z"', "no circuit between busbar and z"),
        ('"kv": ', '"kv": NaN, "was": ', "a voltage or a ratio that is not above zero"),
        ('"substations": [', '"substations": [], "were": [', "lacks the substation"),
        ('"substations": [', '"substations": [{"node": "a", "kv": 20}, ', "no substation at a"),
        ("existing transformer", "gold", "cannot have conductor gold"),
    ],
)
def test_another_cases_plan_is_refused(tmp_path, pristine, old, new, words):
    edit(write_plan(tmp_path / "plan.json", pristine[1]), old, new)
    with pytest.raises(ModelError, match=words):
        read_plan(tmp_path / "plan.json", pristine[1])


def test_a_folder_that_was_not_imported_is_refused(tmp_path):
    with pytest.raises(ModelError, match="cannot read the network"):
        read_links(tmp_path)


@pytest.mark.parametrize(
    ("table", "index", "column", "value", "fault"),
    [
        ("switch", 2, "closed", True, "not radial: 1 loop"),
        ("switch", 0, "closed", False, "not supplied: bus 40 (b)"),
        ("bus", 40, "min_vm_pu", 1.02, "voltage too low: bus 40 (b)"),
        ("bus", 20, "max_vm_pu", 1.0, "voltage too high: bus 20 (busbar)"),
        ("line", 0, "max_i_ka", 0.1, "overloaded: line 0"),
        ("trafo", 7, "max_loading_percent", 10, "overloaded: trafo 7"),
    ],
)
def test_the_judge_finds_each_kind_of_fault(table, index, column, value, fault):
    net = feeder()
    net[table].loc[index, column] = value
    assert judge(net).faults == [fault]


@pytest.mark.slow
def test_pandapower_confirms_the_models_plan(tmp_path):
    imported(feeder(), tmp_path, growth=(1, 4))
    case, out = tmp_path / "case", tmp_path / "out"
    result = dslc.load(MODEL, case / "case.tab").solve(out=out, threads=1)
    words = ["apply", case, out / "plan.json", "-o", tmp_path / "nets"]
    ran = CliRunner().invoke(grid, [*map(str, words)])
    assert "radial, supplied and within its limits" in ran.output
    net = pp.from_json(str(tmp_path / "nets" / "stage-2-peak.json"))
    assert net.line.planned.notna().any()
    lost_mw = net.res_line.pl_mw.sum() + net.res_trafo.pl_mw.sum()
    assert result["exact_loss_kw"][2] == pytest.approx(1000 * lost_mw, rel=1e-3)


@pytest.mark.slow
def test_the_shipped_case_can_be_applied(tmp_path):
    folder = shutil.copytree(bundled("cases") / "case533mt", tmp_path / "case")
    plan = write_plan(tmp_path / "plan.json", read_case(folder))
    verdicts = apply_plan(folder, plan, tmp_path / "nets").verdicts
    net = pp.from_json(str(tmp_path / "nets" / "stage-3-hi.json"))
    assert net.load.p_mw.sum() == pytest.approx(1.5 * 45, rel=0.01)  # the source's header
    assert verdicts["stage-3-hi.json"].faults
    assert not verdicts["stage-1-lo.json"].faults
