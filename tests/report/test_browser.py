"""The pages in a real browser. Needs Chromium and the `browser` extra, which `.ci/run` installs."""

import itertools
import shutil

import pytest

from tests.running import ROOT, dslc

playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]

DRAWN = """svg => [...svg.querySelectorAll('.circuit')].map(each =>
    [each.dataset.from, each.dataset.to, each.dataset.conductor, each.classList[1]])"""
LABELS = """svg => [...svg.querySelectorAll('.label')].map(each => each.getBoundingClientRect())
    .map(box => [box.left, box.top, box.right, box.bottom])"""


@pytest.fixture(scope="module")
def opened():
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM, args=QUIET)

        def open_offline(path):
            page, complaints, requests = browser.new_page(), [], []
            page.on("console", lambda message: complaints.append(message.text))
            page.on("pageerror", complaints.append)
            page.on("request", lambda request: requests.append(request.url))
            page.goto(path.as_uri())
            assert (complaints, requests) == ([], [path.as_uri()])
            return page

        yield open_offline
        browser.close()


@pytest.mark.parametrize("case", ["ms", "msvrcbdg"])
def test_the_drawings_show_the_plan_and_no_label_covers_another(opened, tmp_path, case):
    files = ["models/dsep.dsep", "cases/24node.dat", f"cases/24node/plans/{case}.dat"]
    stages = dslc("run", *files, out=tmp_path).json("plan.json")["stages"]
    page = opened(tmp_path / "report.html")
    drawings = page.locator("svg.network").all()
    assert len(drawings) == len(stages) == 3
    for stage, drawing in zip(stages, drawings, strict=True):
        drawn = drawing.evaluate(DRAWN)
        planned = [
            [
                str(each["from"]),
                str(each["to"]),
                str(each["conductor"]),
                "closed" if each["closed"] else "open",
            ]
            for each in stage["circuits"]
        ]
        assert len(drawn) == 34
        assert sorted(each for each in drawn if each[3] != "unbuilt") == sorted(planned)
        for a, b in itertools.combinations(drawing.evaluate(LABELS), 2):
            assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
    assert "% of its rating" in page.locator(".circuit.closed title").first.text_content()


def test_a_node_name_stays_text(opened, tmp_path):
    toy = tmp_path / "toy.dat"
    toy.write_text((ROOT / "cases/toy.dat").read_text().replace("mill", "'<b>mill</b>'"))
    assert dslc("run", "models/dsep.dsep", toy, out=tmp_path).code == 0
    page = opened(tmp_path / "report.html")
    assert page.locator("b").count() == 0
    assert "<b>mill</b>" in page.locator(".node > text").all_text_contents()


def test_the_typeset_formulation_loads(opened, tmp_path):
    assert dslc("doc", "models/dsep.dsep", "-o", tmp_path / "dsep.html").code == 0
    page = opened(tmp_path / "dsep.html")
    assert "(30)" in page.locator(".number").all_text_contents()
    assert page.evaluate("document.documentElement.scrollWidth <= window.innerWidth")
