"""`option checkpoint`: what a run ends with."""

import signal

import pytest

import dslc
from dslc.script.environment.output_files import OutputFiles
from dslc.script.session import Session
from tests.in_process import Recorder, failure, output, program

FIRST = """param most default 3; var x{1..2} >= 0, <= most; var y >= 0, <= most;
maximize z: x[1] + x[2] + y; report 'size', z;
solve;
option checkpoint open; print 'first', z; render 'page.j2' > 'page.txt'; option checkpoint keep;
let most := 1; solve;
"""
SECOND = "option checkpoint open; print 'second', z; render 'page.j2' > 'page.txt';"


def solved(folder, text):
    (folder / "page.j2").write_text("{{ y|round|int }}")
    (folder / "model.run").write_text(text)
    return dslc.load(folder / "model.run").solve(threads=1, out=folder / "out")


@pytest.mark.parametrize("rest", ["", "let most := -1; solve;", SECOND + "exit;"])
def test_a_run_ends_with_what_was_kept(rest, tmp_path):
    with pytest.warns(UserWarning, match="that the model has kept"):
        result = solved(tmp_path, FIRST + rest)
    assert (result.status, result.objective, result.bound) == ("feasible", 9, None)
    assert (result.output, result.figures) == ("first 9\n", {"size": 9})
    assert (result["x"], result["y"]) == ({1: 3, 2: 3}, 3)
    assert (tmp_path / "out/page.txt").read_text() == "3"


def test_a_closed_checkpoint_is_final(tmp_path):
    result = solved(tmp_path, FIRST + SECOND + "option checkpoint close; print 'last';")
    assert (result.status, result.figures) == ("optimal", {"size": 3})
    assert result.output == "second 3\nlast\n"
    assert (tmp_path / "out/page.txt").read_text() == "1"


@pytest.mark.parametrize("word", ["keep", "close"])
@pytest.mark.parametrize(("times", "shown", "size"), [(1, "second 3\n", 3), (2, "first 9\n", 9)])
def test_one_ctrl_c_waits_for_a_checkpoint_that_is_open(word, times, shown, size, tmp_path):
    class Impatient(OutputFiles):
        def print_to(self, *_):
            for _ in range(times):
                signal.raise_signal(signal.SIGINT)

    model, console = tmp_path / "model.run", Recorder()
    model.write_text(f"{FIRST}{SECOND} print 1 > 'log'; option checkpoint {word}; print 'on';")
    session = Session(console, Impatient(None))
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job has none
    try:
        with pytest.raises(KeyboardInterrupt):
            session.run(program(model))
    finally:
        assert signal.signal(signal.SIGINT, usual) is signal.default_int_handler
    assert (console.text, session.figures) == (shown, {"size": size})


def test_text_that_was_held_back_is_not_lost():
    assert output("var x >= 1; minimize z: x; solve; option checkpoint open; print z;") == "1\n"


@pytest.mark.parametrize("text", ["option checkpoint open;", "solve; option checkpoint keep;"])
def test_the_order_is_checked(text):
    assert "a checkpoint needs" in failure("var x >= 1; minimize z: x;" + text).message


def test_a_misspelt_word_does_not_leave_a_checkpoint_open():
    text = "var x >= 1; minimize z: x; solve; option checkpoint 'open'; option checkpoint kep;"
    assert "a checkpoint needs" in failure(text).message


LATER_ROW = """param most default 3; param price default 2; var y >= 0; maximize z: price * y;
s.t. c: y <= most; s.t. d: y <= 1; drop d; solve;
option checkpoint open; option checkpoint keep;
restore d; let price := 5; solve; render 'page.j2' > 'late.txt';
"""


def test_duals_are_those_of_the_kept_solve(tmp_path):
    with pytest.warns(UserWarning, match="late.txt was rendered later"):
        result = solved(tmp_path, LATER_ROW)
    assert (result["y"], result["c.dual"]) == (3, 2)
    with pytest.raises(dslc.ModelError, match="no value that can be trusted"):
        result["d.dual"]


KEPT = "var y >= 0; maximize z: 2 * y; c: y <= 5; solve; option checkpoint open, checkpoint keep;"


@pytest.mark.filterwarnings("ignore:.*that the model has kept")
def test_a_dual_that_was_assigned_later_is_not_kept(tmp_path):
    assert solved(tmp_path, KEPT + "let c.dual := 77;")["c.dual"] == 2


@pytest.mark.filterwarnings("ignore:.*that the model has kept")
def test_a_row_that_was_redeclared_later_has_no_dual(tmp_path):
    with pytest.raises(dslc.ModelError, match="no value that can be trusted"):
        solved(tmp_path, KEPT + "redeclare s.t. c: 2 * y <= 5; solve;")["c.dual"]
