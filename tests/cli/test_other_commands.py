"""`dslc check`, `dslc export` and `dslc examples`."""

import highspy
import pytest

from tests.running import ROOT, dslc


def test_check_prints_the_size(folder):
    ran = dslc("check", "ship.mod", "ship.dat", cwd=folder)
    assert (ran.code, ran.stdout) == (0, "4 rows, 4 columns, 8 non-zeros\n")


def test_check_needs_no_data_but_refuses_half_of_it(folder):
    assert dslc("check", "ship.mod", cwd=folder).code == 0
    (folder / "half.dat").write_text("set PLANTS := north; set TOWNS := a;")
    ran = dslc("check", "ship.mod", "half.dat", cwd=folder)
    assert ran.code == 1
    assert "has no data" in ran.stderr


@pytest.mark.parametrize("file", ["ship.mps", "ship.lp"])
def test_another_solver_finds_the_optimum_of_an_export(folder, file):
    assert dslc("export", "ship.mod", "ship.dat", "-o", file, cwd=folder).code == 0
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(folder / file))
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(75)


def test_export_refuses_an_unknown_format(folder):
    assert dslc("export", "ship.mod", "ship.dat", "-o", "ship.xyz", cwd=folder).code == 2


def test_examples_never_overwrite_an_edit(folder):
    assert dslc("examples", folder).code == 0
    copy = folder / "cases/24node.dat"
    assert copy.read_bytes() == (ROOT / "cases/24node.dat").read_bytes()
    copy.write_text("my own data")
    assert dslc("examples", folder).code == 1
    assert copy.read_text() == "my own data"
