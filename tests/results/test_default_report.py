"""report.html for a model without a template."""

import re

from tests.running import dslc

# Only `wood` binds: 4 chairs at 2 units of wood, each worth 5, so a unit of wood is worth 2.5.
WORKSHOP = """
set ITEMS := {'<i>chair</i>', 'stool'};
var make{p in ITEMS} >= 0;
maximize profit: 5 * make['<i>chair</i>'] + make['stool'];
s.t. wood: 2 * make['<i>chair</i>'] + make['stool'] <= 8;
s.t. hours: sum{p in ITEMS} make[p] <= 100;
"""


def report(tmp_path, model):
    (tmp_path / "m.mod").write_text(model)
    assert dslc("run", "m.mod", cwd=tmp_path, out=tmp_path).code == 0
    return (tmp_path / "report.html").read_text()


def cells(html):
    return re.findall(r"<td[^>]*>(.*?)</td>", html)


def test_lists_what_is_not_zero_and_what_binds(tmp_path):
    html = report(tmp_path, WORKSHOP)
    assert cells(html) == ["&lt;i&gt;chair&lt;/i&gt;", "4", "8", "2.5"]
    assert "<h3>wood</h3>" in html and "hours" not in html


def test_an_integer_model_gets_the_duals_with_its_integers_fixed(tmp_path):
    model = "var n integer >= 0; var x >= 0; minimize o: 3 * n + 4 * x; s.t. need: n + x >= 2.5;"
    assert cells(report(tmp_path, model)) == ["2", "0.5", "2.5", "4"]


def test_stays_small_for_a_large_model(tmp_path):
    model = "var x{i in 1..50000}; s.t. c{i in 1..50000}: x[i] = i;"
    html = report(tmp_path, model)
    assert len(html) < 40_000
    assert "The largest 100 of 50,000" in html and "<td>50000</td>" in html
