"""The Markdown pages in this folder are tests, run with the optimisations on and off."""

from pathlib import Path

import pytest

from tests.in_process import output, run
from tests.language.examples import check_example, examples_in

PAGES = sorted(Path(__file__).parent.glob("*.md"))


@pytest.mark.parametrize("optimise", [True, False], ids=["optimised", "plain"])
@pytest.mark.parametrize("example", [each for page in PAGES for each in examples_in(page)])
def test_example(example, optimise, tmp_path, monkeypatch):
    check_example(example, tmp_path, monkeypatch, optimise)


@pytest.mark.parametrize("depth", [2000, pytest.param(100_000, marks=pytest.mark.slow)])
def test_recursion_is_not_limited_by_pythons_stack(depth):
    model = f"param t{{n in 0..{depth}}} := if n > 0 then t[n-1] + n; printf '%.0f', t[{depth}];"
    assert output(model) == str(depth * (depth + 1) // 2)


def test_a_row_with_no_terms_can_make_a_model_infeasible():
    result, _ = run("var x >= 0; minimize z: x; c: sum{i in 1..0} x >= 5;")
    assert result.solution.status == "infeasible"
