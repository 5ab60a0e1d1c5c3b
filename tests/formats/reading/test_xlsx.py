"""Reading and writing workbooks."""

import datetime
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula

from tests.loading import Loaded, long_table, refusal, save

SOURCE = '"xlsx" "t.xlsx"'


def workbook(merge=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        if merge:
            sheet.merge_cells(merge)
    book.save("t.xlsx")


def test_the_sheet_with_the_fields_is_found():
    rows = [["Title"], [], [None, " K ", "P"], [None, 1, 1.234], [], [None, "2", "3.5"]]
    workbook(about=[["notes"]], data=[*rows, [None, "007", True]])
    assert Loaded(long_table(source=SOURCE)).values("p") == {1: 1.234, 2: 3.5, "007": 1}


def test_of_two_fitting_sheets_one_must_be_named():
    workbook(low=[["k", "p"], ["a", 1]], high=[["k", "p"], ["a", 2]])
    assert "several sheets" in refusal(long_table(source=SOURCE)).message
    assert Loaded(long_table('"sheet=High"', source=SOURCE)).values("p") == {"a": 2}
    assert refusal(long_table('"sheet=hihg"', source=SOURCE)).hint == "did you mean high?"


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("=1+1", "no stored value"),
        ("#DIV/0!", "holds the error #DIV/0!"),
        (datetime.date(2024, 1, 31), "the date or time 2024-01-31"),
        ("1,234", "ambiguous"),
    ],
)
def test_an_error_names_its_cell(value, words):
    workbook(data=[["k", "p", "unused"], ["a", 1, "=2+2"], ["b", value]])
    error = refusal(long_table(source=SOURCE))
    assert str(error.span).startswith("t.xlsx[data!B3]:3:")
    assert words in error.message


def edit_workbook(*replacements):
    with zipfile.ZipFile("t.xlsx") as book:
        parts = {name: book.read(name).decode() for name in book.namelist()}
    for old, new in replacements:
        (name,) = (name for name, content in parts.items() if old in content)
        parts[name] = parts[name].replace(old, new)
    with zipfile.ZipFile("t.xlsx", "w") as book:
        for name, content in parts.items():
            book.writestr(name, content)


DUE, CALCULATED, OFF = 'fullCalcOnLoad="1"', "", 'calcMode="manual" calcOnSave="0"'


def formulas_that_store(first, second, calculation):
    workbook(data=[["k", "p"], ["a", "=1+1"], ["b", "=1-1"], ["c", "=T(1)"]])
    edit_workbook(
        ("1+1</f>", f"1+1</f><v>{first}</v>"),
        ("1-1</f>", f"1-1</f><v>{second}</v>"),
        ('<c r="B4"', '<c r="B4" t="str"'),
        (DUE, calculation),
    )


@pytest.mark.parametrize(
    ("second", "calculation", "warnings"), [(0, CALCULATED, 0), (0, OFF, 1), (5, DUE, 1)]
)
def test_a_formula_gives_its_stored_value(second, calculation, warnings):
    formulas_that_store(2, second, calculation)
    loaded = Loaded(long_table(kind="default 9", source=SOURCE))
    assert loaded.values("p") == {"a": 2, "b": second, "c": 9}
    assert ["out of date" in each.message for each in loaded.console.warnings] == [True] * warnings


@pytest.mark.parametrize(
    ("first", "calculation", "cell"), [(0, DUE, "B2"), (2, DUE, "B3"), (0, OFF, "B2")]
)
def test_a_zero_that_stands_in_for_a_value_is_refused(first, calculation, cell):
    formulas_that_store(first, 0, calculation)
    error = refusal(long_table(source=SOURCE))
    assert "never computed" in error.message and cell in str(error.span)


@pytest.mark.parametrize(("stored", "words"), [(0, "never computed"), (None, "no stored value")])
def test_an_array_formula_covers_all_its_cells(stored, words):
    workbook(data=[["k", "other", "p"], ["a", ArrayFormula("B2:C2", "={1,2}"), stored]])
    assert words in refusal(long_table(source=SOURCE)).message


def test_units_may_stand_beside_a_merged_label():
    workbook(merge="A1:A2", data=[["k", "p"], [None, "kVA"], ["a", 5]])
    assert "row of units" in refusal(long_table(source=SOURCE)).message
    assert Loaded(long_table('"units"', source=SOURCE)).values("p") == {"a": 5}


def test_dates_are_text():
    rows = [[datetime.date(2024, 1, 31), 1], [datetime.datetime(2024, 1, 31, 6, 30), 2]]
    workbook(data=[["k", "p"], *rows])
    read = Loaded(long_table(source=SOURCE)).values("p")
    assert read == {"2024-01-31": 1, "2024-01-31 06:30:00": 2}


def test_merged_cells_share_their_value():
    workbook(merge="B2:C2", data=[["k", 1, 2], ["a", 5]])
    model = f"set S; param p{{S, 1..2}} default 0; table t IN {SOURCE}: S <- [k, *], p;"
    assert Loaded(model).values("p") == {("a", 1): 5, ("a", 2): 5}


def test_each_table_is_a_sheet_without_formulas():
    Loaded(
        f"""table first OUT {SOURCE}: '=1+1' ~ "=a", 2.5 ~ b;
        table second {{i in 1..2}} OUT {SOURCE} "sheet=wide": i ~ *, 10 * i;"""
    )
    sheets = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook("t.xlsx")}
    assert sheets == {"first": [("=a", "b"), ("=1+1", 2.5)], "wide": [(1, 2), (10, 20)]}
    with zipfile.ZipFile("t.xlsx") as book:
        assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")


def test_the_input_workbook_is_not_overwritten():
    workbook(data=[["k", "p"], ["a", 1]])
    before = Path("t.xlsx").read_bytes()
    error = refusal(long_table(source=SOURCE) + f"table o OUT {SOURCE}: 1 ~ a;")
    assert "would be lost" in error.message
    assert Path("t.xlsx").read_bytes() == before


def test_the_wrong_driver_is_pointed_out():
    workbook(data=[["k", "p"]])
    assert '"xlsx"' in refusal(long_table(source='"CSV" "t.xlsx"')).hint
    save("k,p\n")
    assert '"CSV"' in refusal(long_table(source='"xlsx" "t.csv"')).hint
