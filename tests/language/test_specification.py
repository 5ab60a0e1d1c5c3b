"""The Markdown pages in this folder are tests, run with the optimisations on and off."""

from pathlib import Path

import pytest

from dslc.errors import ModelError
from dslc.script.environment.output_files import OutputFiles
from dslc.script.session import Session
from tests.in_process import Recorder, output, program, run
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


def test_a_loop_prints_all_that_comes_before_a_fault():
    console = Recorder()
    model = "for {i in 1..3} { printf '%d:', i; for {j in 1..2} printf '%g ', 6 / (4 - i - j); }"
    with pytest.raises(ModelError):
        Session(console, OutputFiles(None)).run(program(model))
    assert console.text == "1:3 6 2:6 "


def test_a_long_loop_writes_each_file_in_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    output("""for {i in 1..2500} {
        printf "%d", i > "last"; for {j in 1..i mod 3} printf "%d.%d ", i, j >> "f" & i mod 2;
    }""")
    expected = "".join(f"{i}.{j + 1} " for i in range(1, 2501, 2) for j in range(i % 3))
    assert (tmp_path / "f1").read_text() == expected
    assert (tmp_path / "last").read_text() == "2500"
