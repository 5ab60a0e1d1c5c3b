"""Random models give GLPK's matrix, and a model that GLPK refuses is refused.

DSLC_SEEDS sets the number of seeds. Beyond the usual ones, a rare model aborts GLPK itself.
"""

import os
from dataclasses import replace

import pytest

from dslc.arrays import cells, keys
from dslc.errors import ModelError
from dslc.instantiate.evaluation import indexing, sharing
from dslc.script.environment.console import Console
from dslc.script.environment.output_files import OutputFiles
from dslc.script.session import Session
from dslc.syntax.statements import Let
from tests.glpk.oracle import assert_same_matrix, glpk_matrix
from tests.glpk.random_models import random_change, random_model
from tests.in_process import build, program

SEEDS = int(os.environ.get("DSLC_SEEDS", "100"))


def take_the_paths_for_large_models(monkeypatch):
    monkeypatch.setattr(indexing, "_FEWEST_ROWS_TO_DRIVE", 1)
    monkeypatch.setattr(indexing, "_ROWS_IN_A_CHUNK", 40)
    monkeypatch.setattr(sharing, "_FEWEST_ROWS_TO_SHARE", 2)
    monkeypatch.setattr(sharing, "_FEWEST_ROWS_PER_MEMBER", 1)
    monkeypatch.setattr(cells, "_LARGEST_DENSE", 4)
    monkeypatch.setattr(keys, "_ALWAYS_DENSE", 1)


def check(path, theirs, optimise):
    if theirs is None:
        with pytest.raises(ModelError):
            build(path, optimise=optimise)
    else:
        assert_same_matrix(build(path, optimise=optimise), theirs)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_random_model_gives_glpks_matrix(seed, tmp_path, monkeypatch):
    path = tmp_path / "random.mod"
    text, has_bad_data = random_model(seed)
    path.write_text(text)
    theirs = None if has_bad_data else glpk_matrix(path)  # GLPK passes bad data that goes unused
    check(path, theirs, optimise=False)
    check(path, theirs, optimise=True)
    take_the_paths_for_large_models(monkeypatch)
    check(path, theirs, optimise=True)


@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_let_after_a_build_gives_glpks_matrix_of_the_new_data(seed, tmp_path, monkeypatch):
    before, commands, after = random_change(seed)
    (tmp_path / "after.mod").write_text(after)
    if seed % 2:
        take_the_paths_for_large_models(monkeypatch)
    session, whole = Session(Console(), OutputFiles(None)), program(before, commands)
    session.build(program(before))
    lets = tuple(each for each in whole.statements if isinstance(each, Let))
    changed = session.build(replace(whole, statements=lets))
    assert_same_matrix(changed, glpk_matrix(tmp_path / "after.mod"))
