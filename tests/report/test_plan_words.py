"""What a run of the planning model says, in the terminal and on the page."""

import re
import shutil
from functools import cache
from xml.etree import ElementTree

import pytest

from dslc.script.environment.output_files import OutputFiles
from dslc.script.session import Session
from tests.dsep.planning import plan
from tests.in_process import Recorder, program, run
from tests.report.networks import MODEL, WINDY, feeder, star
from tests.running import ROOT

planned = cache(plan)


def row(text, label):
    cells = re.search(rf"^ +{label}  +(.*)", text, re.MULTILINE)[1]
    return [float(cell) for cell in cells.replace(",", "").split()]


def test_a_run_starts_with_what_would_break_worst_first():
    assert planned(WINDY).shown.text.splitlines()[1:8] == [
        "If nothing were done, the network would have:",
        "  2 circuits overloaded, first in stage 1",
        "    worst in stage 1, night: circuit S-B carries 200 A, 200.0% of its rating",
        "  1 substation overloaded, first in stage 1",
        "    worst in stage 1, night: substation S supplies 3464 kVA, 138.6% of its capacity",
        "  1 substation over its export limit, first in stage 1",
        "    worst in stage 1, night: substation S takes power back: 3464 kW,"
        " where 3000 is allowed",
    ]


def test_works_conditions_and_money_go_by_their_own_names():
    text = planned(WINDY).shown.text
    assert re.search("Lay cable twin beside +S-A\n", text)
    assert re.search(r"Repower substation +S \(big, \+2,000 kVA\)\n", text)
    assert "Open" not in text and "US$" not in text and "thousand EUR" in text
    assert row(text, "CCG  curtailed generation") == row(text, "COP  moving open points") == [0] * 3
    assert row(text, "curtailed, night") == pytest.approx([1732, 1732], abs=5)
    assert row(text, "exported, night") == pytest.approx([1732, 1732], abs=5)
    assert "linear model, peak" in text and "linear model, night" not in text


def test_the_gap_is_given_in_money():
    """A search that may stop within 20% leaves a gap on the toy."""
    session = Session(shown := Recorder(), OutputFiles(None))
    session.run(program(MODEL, ROOT / "cases/toy.dat", "option mip_gap 0.2;"))
    gap = session.result.solution.objective - session.result.solution.bound
    assert session.figures["gap cost"] == pytest.approx(gap) and gap > 0
    share = 100 * gap / session.figures["avoidable cost"]
    assert session.figures["gap % of avoidable"] == pytest.approx(share)
    assert f"Gap: {gap:,.1f} thousand US$; {share:,.2f}% of the cost that a plan can" in shown.text


def test_the_cost_that_a_plan_can_change_leaves_out_the_loads_own_energy():
    assert planned(WINDY).figures["avoidable cost"] == pytest.approx(20 + 5 / 1.1, abs=0.02)


def test_without_open_points_nothing_is_claimed_about_today():
    text = plan(WINDY.replace("A B 1 thin 1", "A B 1 thin 0")).shown.text
    assert text.startswith("\nToday's open points are not given: the closed circuits form 1 loop.")
    assert "would have" not in text


def test_many_faults_are_summarised_and_ten_stages_fit():
    found = plan(star(15, stages=10))
    today, rest = found.shown.text.split("Stage 1,")
    assert "15 circuits overloaded" in today and today.count("carries") == 1
    listed = re.findall(r"^  stage \d+: circuit 0-(\d+)", rest, re.MULTILINE)
    assert listed == [str(n) for n in range(15, 3, -1)]
    assert "150 broken limits" in rest and "and 138 more" in rest
    assert "Stage 10       Total" in rest
    assert max(map(len, rest.splitlines())) <= 100
    assert "gap cost" not in found.figures


def test_voltages_and_cut_nodes_are_ranked():
    text = plan(feeder(4, kw=400, ohm=5), "data; set PLAN_OPEN := (1, 3, 4);").shown.text
    assert "3 nodes under their voltage band" in text
    assert re.findall(r"^  stage 1: node (\d) is (\w+)", text, re.MULTILINE) == [
        ("4", "not"),
        ("3", "at"),
        ("2", "at"),
    ]


def test_the_closest_plan_is_never_called_valid(tmp_path):
    """With no second cable, A's 150 A in stage 2 must pass through one that is rated at 100 A."""
    text = run(MODEL, WINDY, "data; set WORKS := ;", out=tmp_path)[1].text
    assert "WARNING: No valid plan exists: the linear model proves it. This is the closest" in text
    faults = re.findall(r"^  (stage .*): circuit S-. carries .*, (\S+)% of", text, re.MULTILINE)
    assert faults == [("stage 2, peak", "150.0"), ("stage 1, peak", "120.0")]
    page = (tmp_path / "report.html").read_text()
    assert "Closest plan, not valid" in page and "150.0% of its rating" in page
    assert not re.search("optimal|Gap|confirms", text + page)


def test_a_template_that_uses_the_still_picture_and_the_words_works(tmp_path):
    models = shutil.copytree(ROOT / "models", tmp_path / "models")
    (models / "dsep/own.txt.j2").write_text(
        '{% import "words.j2" as words %}{% import "drawing.html.j2" as drawing %}'
        "{% set actions = {} %}{% do words.collect(1, actions) %}"
        "{{ actions }} {{ words.years(2) }} {{ words.verdict() }} {{ drawing.legend() }}"
    )
    own = tmp_path / "own.run"
    own.write_text(
        'render "models/dsep/own.txt.j2"; render "models/dsep/last_stage.svg.j2" > "plan.svg";'
    )
    text = run(MODEL, WINDY, own, out=tmp_path)[1].text
    assert "{'Lay cable twin beside': ['S-A']} years 1 to 2 The load flow confirms" in text
    circuits = ElementTree.parse(tmp_path / "plan.svg").findall(".//*[@data-from]")
    assert sorted(each.get("data-conductor") for each in circuits) == ["thin", "thin", "twin"]
