"""GLPK's own examples give its matrices and its optima.

They are GPL and so are not in this repository. DSLC_MATHPROG names a folder with them in `glpk/`
and glpsol's answers in `expected.tsv`.
"""

import csv
import os
import re
import shutil
from pathlib import Path

import pytest

from dslc.script.environment.options import Options
from tests.glpk.arrays import assert_same_large_matrix
from tests.glpk.oracle import assert_same_matrix, glpk_matrix
from tests.in_process import build, run

FOLDER = Path(os.environ.get("DSLC_MATHPROG", Path(__file__).parents[3] / "shared" / "mathprog"))
_RANDOM = re.compile(r"\b(Irand224|Uniform|Normal)(01)?\s*\(")
_SLOW_TO_BUILD = {"huge", "numbrix", "tas", "tiling"}
_SLOW_TO_SOLVE = {
    *("crypto", "food2", "graceful", "huge", "jssp", "magic", "misp", "numbrix", "pentomino"),
    *("planarity", "shikaku", "tas", "tiling", "tsp"),
}


def _instances(slow, only_solved=False):
    table = FOLDER / "expected.tsv"
    if not table.exists():
        return [pytest.param(None, marks=pytest.mark.skip(reason="GLPK's examples are absent"))]
    return [
        pytest.param(
            row,
            id=Path(row["data"] or row["model"]).name,
            marks=[pytest.mark.slow] * (Path(row["model"]).stem in slow),
        )
        for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t")
        if row["objective"] or not only_solved
    ]


@pytest.fixture
def files(instance, tmp_path, monkeypatch):
    """In a scratch copy, since some models write files."""
    shutil.copytree(FOLDER / "glpk", tmp_path / "glpk", copy_function=shutil.copyfile)
    paths = [tmp_path / name for name in (instance["model"], instance["data"]) if name]
    paths[0].parent.chmod(0o755)
    monkeypatch.chdir(paths[0].parent)
    return paths


def _is_random(model):
    return bool(_RANDOM.search(model.read_text(errors="replace")))


@pytest.mark.parametrize("instance", _instances(_SLOW_TO_BUILD))
def test_the_matrix_is_glpks(instance, files):
    problem = build(*files)
    if _is_random(files[0]):
        assert problem.rows == len(glpk_matrix(*files).rows)
    elif problem.rows > 100_000:
        assert_same_large_matrix(problem, *files)
    else:
        assert_same_matrix(problem, glpk_matrix(*files))


@pytest.mark.parametrize("instance", _instances(_SLOW_TO_SOLVE, only_solved=True))
def test_the_whole_run_gives_glpsols_objective(instance, files):
    result, _ = run(*files, flags=Options(mip_gap=0.0, threads=1, time_limit=300))
    assert result.solution.status == "optimal"
    assert result.solution.objective == pytest.approx(float(instance["objective"]), 1e-7, 1e-6)
