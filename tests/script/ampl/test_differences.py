"""Each row of docs/differences.md holds, and each row about AMPL names a section of the book."""

import contextlib
import re

import pytest

from dslc.errors import ModelError, NoSolutionError
from dslc.script.environment.output_files import OutputFiles
from dslc.script.program import read_program
from dslc.script.session import Session
from dslc.source import Source
from tests.in_process import Recorder
from tests.running import ROOT

PAGE = (ROOT / "docs/differences.md").read_text(encoding="utf-8")
MODEL = re.search(r"```ampl\n(.*)\n```", PAGE)[1]
PARTS = {part.partition("\n")[0]: part for part in PAGE.split("\n## ")[1:]}
DIALECTS = {"From GNU MathProg": "mathprog", "From AMPL": "ampl", "From dslc 0.1": None}

# From the book's contents: how many subsections a section of appendix A has, and a chapter.
_APPENDIX = {4: 3, 6: 3, 7: 2, 8: 1, 9: 1, 11: 2, 12: 2, 14: 1, 18: 9, 19: 5, 20: 2, 21: 5}
_CHAPTERS = {5: 6, 6: 5, 7: 8, 8: 4, 9: 5, 10: 7, 11: 4, 12: 7, 13: 7, 14: 5, 19: 3}
SECTIONS = {
    *(f"A.{n}" for n in range(1, 24)),
    *(f"A.{n}.{k}" for n, last in _APPENDIX.items() for k in range(1, last + 1)),
    *(f"{n}.{k}" for n, last in _CHAPTERS.items() for k in range(1, last + 1)),
}


def rows_in(part):
    """Each as {the column's heading: the cell}."""
    for table in re.findall(r"(?m)(?:^\|.*\n)+", PARTS[part]):
        headings, _, *rows = (re.split(r" ?(?<!\\)\| ?", line)[1:-1] for line in table.splitlines())
        yield from (dict(zip(headings, row, strict=True)) for row in rows)


def code_in(cell):
    pieces = re.findall(r"`(.+?)`", cell)
    assert pieces, f"no example in {cell!r}"
    return [each.replace("…", MODEL).replace("⏎", "\n").replace(r"\|", "|") for each in pieces]


def cases():
    for part in PARTS:
        dialect = DIALECTS[part]
        for row in rows_in(part):
            if "Refused" in row:
                for script in code_in(row["Refused"]):
                    yield [script], dialect, "error `unsupported`"
                continue
            yield code_in(row["Example"]), dialect, row["Gives"]
            if "With" in row:
                yield code_in(row["Example"]), row["With"].strip("`").split()[1], row["Gave"]


def outcomes(files, dialect):
    """All that a cell may truly say of the run."""
    console = Recorder()
    session = Session(console, OutputFiles(None))
    sources = [Source(f"file{n}.mod", text) for n, text in enumerate(files)]
    try:
        with contextlib.suppress(NoSolutionError):
            session.run(read_program(sources, dialect=dialect))
    except ModelError as error:
        return [f"error `{error.diagnostic.code.label}`", error.diagnostic.message]
    return [
        f"`{' '.join(console.text.split())}`",
        *(f"warning `{each.code.label}`" for each in console.warnings),
        *([f"status `{session.result.solution.status}`"] if session.result else []),
    ]


@pytest.mark.parametrize(
    ("files", "dialect", "gives"),
    [pytest.param(*case, id=case[0][0].replace(MODEL, "...")[:60]) for case in cases()],
)
def test_row(files, dialect, gives, tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    assert gives in outcomes(files, dialect)


def test_each_row_about_ampl_names_its_section():
    named = {row["Book"].removesuffix(", newer") for row in rows_in("From AMPL")}
    assert named
    assert named <= SECTIONS


@pytest.mark.parametrize(
    "page",
    [*ROOT.glob("docs/ampl*.md"), *sorted(ROOT.glob("docs/ampl/*.md"))],
    ids=lambda p: p.stem,
)
def test_the_other_pages_name_sections_that_the_book_has(page):
    named = re.findall(
        r"\bA(?:\.\d+)+|(?<= \()\d+\.\d(?=, |\)[ .,])", page.read_text(encoding="utf-8")
    )
    assert named
    assert set(named) <= SECTIONS
