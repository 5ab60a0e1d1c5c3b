"""`dslc run`: exit codes, what is shown, and result.json."""

import pytest

from tests.running import dslc


def run(folder, *arguments, model=None):
    if model:
        (folder / "own.mod").write_text(model)
    files = ["own.mod"] if model else ["ship.mod", "ship.dat"]
    return dslc("run", *files, *arguments, cwd=folder, out=folder / "out")


def test_result_file_describes_the_solution(folder):
    ran = run(folder)
    result = ran.result
    assert ran.code == 0
    assert (result["format"], result["status"]) == (1, "optimal")
    assert (result["objective"], result["bound"], result["gap"]) == pytest.approx((75, 75, 0))
    assert result["size"] == {"rows": 4, "columns": 4, "nonzeros": 8}
    assert ran.values("ship") == pytest.approx(
        {("north", "a"): 30, ("north", "b"): 0, ("south", "a"): 0, ("south", "b"): 20}
    )


def test_a_model_that_reports_nothing_has_its_variables_shown(folder):
    lines = [line.split() for line in run(folder).stdout.splitlines()]
    assert lines[0] == ["optimal:", "cost", "=", "75"]
    assert lines[-2:] == [["ship[north,a]", "30"], ["ship[south,b]", "20"]]


def test_result_lists_defined_variables_and_unused_ones_that_are_not_zero(folder):
    model = "var x >= 1; var idle{i in 1..2} >= i - 1; var twice = 2 * x; minimize o: x;"
    ran = run(folder, model=model)
    assert (ran.values("idle"), ran.values("twice")) == ({(2,): 1}, {(): 2})


def test_set_wins_over_data(folder):
    ran = run(folder, "--set", "demand[a]=10", "--set", "price[south,b]=3")
    assert ran.result["objective"] == pytest.approx(5 + 10 * 1 + 20 * 3)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("demnad[a]=1", "did you mean demand?"),
        ("demand[a]=-1", "demand[a] is -1, but must be >= 0"),
        ("demand[c]=1", "c is not in TOWNS"),
        ("demand=1", "name one member of demand"),
        ("demand[a]=many", "demand takes numbers"),
    ],
)
def test_set_is_checked_against_the_declaration(folder, setting, message):
    ran = run(folder, "--set", setting)
    assert ran.code == 1
    assert message in ran.stderr


@pytest.mark.parametrize(
    ("status", "model"),
    [
        ("infeasible", "var x >= 2; s.t. c: x <= 1; solve; display x;"),
        ("unbounded", "var x >= 2; maximize o: x; solve; display x;"),
    ],
)
def test_no_value_is_shown_without_a_solution(folder, status, model):
    ran = run(folder, model=model)
    assert (ran.code, ran.result["status"], ran.result["objective"]) == (3, status, None)
    assert "x =" not in ran.stdout


def test_an_error_in_data_gives_its_place_and_exit_code_1(folder):
    (folder / "more.dat").write_text("param demand :=\n  a 30\n  b -20;\n")
    ran = run(folder, "more.dat")
    assert ran.code == 1
    assert ran.stderr.splitlines()[:3] == [
        "more.dat:3:5: error[restriction]: demand[b] is -20, but must be >= 0",
        "  3 |   b -20;",
        "    |     ^^^",
    ]


def test_an_error_after_the_solve_does_not_lose_it(folder):
    ran = run(folder, model="var x >= 2; minimize o: x; solve; display 1 / (x - 2);")
    assert (ran.code, ran.result["objective"], ran.result["complete"]) == (1, 2, False)


@pytest.mark.parametrize(
    "arguments",
    [
        ["--time-limit", "0"],
        ["--time-limit", "nan"],
        ["--gap", "2"],
        ["--threads", "0"],
        ["--solver", "other"],
        ["--set", "demand"],
        ["--out", "ship.dat/below"],
        ["absent.dat"],
    ],
)
def test_a_wrong_command_line_exits_with_2(folder, arguments):
    assert dslc("run", "ship.mod", "ship.dat", *arguments, cwd=folder).code == 2


def test_a_relaxation_is_not_passed_off_as_the_answer_when_time_runs_out(folder):
    model = """
        var x integer >= 0.5; minimize o: x;
        option relax_integrality 1; solve;
        option relax_integrality 0, time_limit 0.001; solve;
    """
    ran = run(folder, model=model)
    assert (ran.code, ran.result["status"], ran.result["variables"]) == (4, "no_solution", {})


def test_a_file_left_by_an_earlier_run_is_pointed_out(folder):
    (folder / "x.j2").write_text("{{ x }}")
    model = "param low default 1; var x >= low; s.t. c: x <= 1; solve; render 'x.j2' > 'x.txt';"
    assert run(folder, model=model).result["files"] == ["x.txt", "report.html"]
    ran = run(folder, "--set", "low=2", model=model)
    assert (ran.result["files"], ran.result["stale_files"]) == (["report.html"], ["x.txt"])
    assert "x.txt is from an earlier run" in ran.stderr
