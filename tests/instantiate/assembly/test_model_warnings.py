"""Things that are legal but seldom meant."""

import pytest

from tests.in_process import run

BASE = "set I := 1..3; param on default 0; var x{I} >= 0; minimize o: sum{i in I} x[i];"


def warned(text):
    return [(each.code.label, each.span.text) for each in run(BASE + text)[1].warnings]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("s.t. c{i in I: i > 3}: x[i] >= 1;", ("empty-family", "{i in I: i > 3}")),
        ("set J; s.t. c{j in J}: x[j] >= 1; data; set J := ;", ("empty-family", "{j in J}")),
        ("var forgotten{I} >= 0;", ("unused-variable", "forgotten")),
        ("var y; s.t. c: x[1] + 0 * y >= 1;", ("unused-variable", "y")),
        ("var y binary; s.t. link: x[1] <= 1e7 * y;", ("big-m", "link")),
    ],
)
def test_warns(text, warning):
    assert warned(text) == [warning]


@pytest.mark.parametrize(
    "text",
    [
        "s.t. c{i in I: on = 1}: x[i] >= 1;",
        "set J := {i in I: on}; s.t. c{j in J}: x[j] >= 1;",
        "set J default {}; s.t. c{j in J}: x[j] >= 1;",
        "s.t. c{i in 2..1}: x[i] >= x[i-1];",
        "s.t. c{i in I: i > 3}: x[i] >= 1; option no_warning c;",
        "var y; s.t. c: y >= 1; drop c;",
        "var y binary; s.t. link: x[1] <= 1e3 * y;",
        "var y binary; s.t. scaled: 1e6 * x[1] <= 1e7 * y;",
    ],
)
def test_stays_quiet(text):
    assert warned(text) == []
