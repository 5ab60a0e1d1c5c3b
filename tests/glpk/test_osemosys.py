"""OSeMOSYS models give GLPK's matrices, and two of them its optimum.

DSLC_OSEMOSYS names a folder with clones of OSeMOSYS/OSeMOSYS_GNU_MathProg (at 9520268),
carderne/mosox (7edb24d) and EPERLab/OSeMOSYS-CR (2b59992). GLPK needs 4 GB for costa-rica.
"""

import os
from pathlib import Path

import pytest

from tests.glpk.arrays import assert_same_large_matrix
from tests.in_process import build, run

FOLDER = os.environ.get("DSLC_OSEMOSYS")
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not FOLDER, reason="DSLC_OSEMOSYS is not set")]

_MAIN = "OSeMOSYS_GNU_MathProg"
_MODELS = {
    "utopia": (_MAIN, "src/osemosys.txt", "tests/utopia.txt"),
    "simplicity": (_MAIN, "src/osemosys.txt", "tests/simplicity.txt"),
    "simplicity-fast": (_MAIN, "src/osemosys_fast.txt", "tests/simplicity.txt"),
    "atlantis": ("mosox", "examples/osemosys.mod", "examples/ose_atl.dat"),
    "costa-rica": (
        "OSeMOSYS-CR",
        "CODE/Long_Model.txt",
        "CODE/2_Scenarios_Outputs/osemosyscr_data_BAU.txt",
    ),
}


@pytest.fixture
def files(name, tmp_path, monkeypatch):
    repository, *names = _MODELS[name]
    paths = [Path(FOLDER, repository, each).resolve() for each in names]
    (tmp_path / "results").mkdir()
    monkeypatch.chdir(tmp_path)
    return paths


@pytest.mark.parametrize("name", _MODELS)
def test_the_matrix_is_glpks(files):
    assert_same_large_matrix(build(*files), *files)


@pytest.mark.parametrize(
    ("name", "optimum"), [("utopia", 29446.86269), ("simplicity-fast", 4483.96932)]
)
def test_the_run_gives_glpsols_optimum_and_writes_its_results(files, optimum, tmp_path):
    result, _ = run(*files)
    assert result.solution.objective == pytest.approx(optimum, rel=1e-8)
    for name in ("SelectedResults.csv", "NewCapacity.csv", "TotalDiscountedCost.csv"):
        assert len((tmp_path / "results" / name).read_text().splitlines()) > 5
