"""Limits on nesting, includes and size; what a model may write; and text that must stay text."""

from pathlib import Path

import pytest

from tests.running import dslc


def run(tmp_path, model, *flags, command="run"):
    work = tmp_path / "work"
    work.mkdir(exist_ok=True)
    (work / "m.mod").write_text(model)
    return dslc(command, "m.mod", *flags, cwd=work)


def test_a_sum_of_ten_thousand_written_terms(tmp_path):
    terms = " + ".join(f"{j} * x[{j}]" for j in range(1, 10_001))
    ran = run(tmp_path, f"var x{{1..10000}} >= 1; minimize o: {terms};")
    assert f"o = {10_000 * 10_001 // 2}" in ran.stdout


def test_deep_nesting_works_below_the_limit(tmp_path):
    assert run(tmp_path, f"printf '%d', {'(1 + ' * 300}1{')' * 300};").stdout == "301"


CHAIN = "param p0 := 1;" + "".join(f"param p{n + 1} := p{n};" for n in range(3000))


@pytest.mark.parametrize(
    ("model", "place"),
    [
        (f"\nparam p := {'(' * 5000}1{')' * 5000};", "m.mod:2:"),
        (f"\nparam p := {' * '.join(['1'] * 20_000)};", "m.mod:2:7"),
        (f"{CHAIN}\ndisplay p3000;", "m.mod:1:"),
        ("\nset S := 1..1e12; display card(S);", "m.mod:2:10"),
        ("var x; s.t.\nc{1..1e6, 1..1e6}: x >= 0;", "m.mod:2:1"),
        ("var x; s.t. c:\nsum{1..1e6, 1..1e6} x >= 0;", "m.mod:2:4"),
        ("\ndisplay card(1..1e5 cross 1..1e5);", "m.mod:2:14"),
    ],
    ids=["brackets", "factors", "definitions", "range", "rows", "terms", "cross"],
)
def test_past_a_limit_the_statement_is_named(tmp_path, model, place):
    ran = run(tmp_path, model)
    assert ran.code == 1
    assert ran.stderr.startswith(place) and "error[limit]" in ran.stderr


def test_a_flag_sets_the_size_limit(tmp_path):
    model = "var x; s.t. c{1..1000}: x >= 0;"
    assert "--max-size" in run(tmp_path, model, "--max-size", 999, command="check").stderr
    assert run(tmp_path, model, "--max-size", 1000, command="check").code == 0


def test_a_cycle_of_includes_is_shown_as_a_chain(tmp_path):
    (tmp_path / "work").mkdir()
    (tmp_path / "work/other.mod").write_text("include m.mod;")
    assert "m.mod -> other.mod -> m.mod" in run(tmp_path, "include other.mod;").stderr


def test_a_cycle_of_definitions_is_shown_as_a_chain(tmp_path):
    ran = run(tmp_path, "param p{i in 1..3} := p[i mod 3 + 1]; display p[1];")
    assert "p[1] -> p[2] -> p[3] -> p[1]" in ran.stderr


@pytest.mark.parametrize(("depth", "times"), [(60, 1), (20, 2)])
def test_includes_that_go_too_deep_or_multiply_are_refused(tmp_path, depth, times):
    (tmp_path / "work").mkdir()
    for level in range(depth):
        (tmp_path / f"work/{level}.mod").write_text(f"include {level + 1}.mod;" * times)
    (tmp_path / f"work/{depth}.mod").write_text("")
    assert "error[limit]" in run(tmp_path, "include 0.mod;").stderr


@pytest.mark.parametrize("name", ["../escaped.txt", "link/escaped.txt", "{outside}/escaped.txt"])
def test_a_model_writes_outside_its_folder_only_with_leave(tmp_path, name):
    (tmp_path / "work").mkdir()
    (tmp_path / "work/link").symlink_to(tmp_path)
    model = f"printf 'hello' > '{name.format(outside=tmp_path)}';"
    assert "--allow-write" in run(tmp_path, model).stderr
    assert not (tmp_path / "escaped.txt").exists()
    assert run(tmp_path, model, "--allow-write", tmp_path).code == 0
    assert (tmp_path / "escaped.txt").read_text() == "hello"


@pytest.mark.parametrize("name", ["../escaped.txt", "result.json"])
def test_render_stays_inside_out(tmp_path, name):
    ran = run(tmp_path, f"render 'm.mod' > '{name}';", "--out", "out")
    assert "must name a file inside --out" in ran.stderr


@pytest.mark.parametrize(
    "template",
    [
        "{{ ''.__class__.__mro__ }}",
        "{{ chart.__globals__ }}",
        "{% include '../secret.txt' %}",
        "{{ 10 ** (10 ** 10) }}",
        "{{ 'a' * 10 ** 12 }}",
    ],
)
def test_a_template_stays_in_its_sandbox(tmp_path, template):
    (tmp_path / "work").mkdir()
    (tmp_path / "secret.txt").write_text("secret")
    (tmp_path / "work/t.j2").write_text(f"\n{template}")
    ran = run(tmp_path, "render 't.j2';")
    assert (ran.code, ran.stdout) == (1, "")
    assert ran.stderr.startswith("t.j2:2:1: error[template]")


def test_there_is_no_shell(tmp_path):
    assert run(tmp_path, "shell 'touch made';").code == 1
    assert not (tmp_path / "work/made").exists()


@pytest.mark.parametrize(
    "model",
    [
        "printf '%s', '{text}';",
        "var x{{{{'{text}'}}}} >= 1; s.t. c: x['{text}'] <= 1;",
        "check 0, '{text}';",
    ],
)
def test_text_cannot_steer_the_terminal(tmp_path, model):
    ran = run(tmp_path, model.format(text="\x1b[2J[bold]"))
    assert "\x1b" not in ran.stdout + ran.stderr
    assert r"\x1b[2J[bold]" in ran.stdout + ran.stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_reported(tmp_path):
    ran = run(tmp_path, "printf 'hello' > '/dev/full';", "--allow-write", "/dev")
    assert ran.code == 1
    assert "cannot write /dev/full: no space left on device" in ran.stderr
