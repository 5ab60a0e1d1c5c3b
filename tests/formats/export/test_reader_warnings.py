"""An export warns where no one form suits all readers."""

from math import inf
from pathlib import Path

import pytest

from dslc.formats.export.reader_warnings import reader_warnings
from tests.formats.export.problems import dense
from tests.running import dslc


@pytest.mark.parametrize(
    ("problem", "name", "words"),
    [
        (dense([1], maximize=True), "p.MPS", "CBC 2.10 minimises"),
        (dense([1], [(-1e20, [1], inf)]), "p.lp", "bound of size 1e+20"),
        (dense([1], bounds=[(0, 1e25)]), "p.mps", "bound of size 1e+25"),
        (dense([1, 1], [(1, [1, -1e-9], inf)]), "p.lp", "coefficient -1e-09"),
    ],
)
def test_what_a_reader_would_change_is_named(problem, name, words):
    (warning,) = reader_warnings(problem, Path(name))
    assert words in warning.message


@pytest.mark.parametrize(("maximize", "name"), [(True, "p.lp"), (False, "p.mps")])
def test_a_safe_export_has_no_warning(maximize, name):
    problem = dense([1, 1], [(-inf, [1, 2e-9], 9e19)], maximize=maximize)
    assert not list(reader_warnings(problem, Path(name)))


def test_the_command_warns_and_writes(tmp_path):
    (tmp_path / "m.mod").write_text("var x <= 3; maximize gain: x;")
    ran = dslc("export", "m.mod", "-o", "p.mps", cwd=tmp_path)
    assert ran.code == 0 and "warning[export]: p.mps is a maximisation" in ran.stderr
    assert "OBJSENSE" in (tmp_path / "p.mps").read_text()
