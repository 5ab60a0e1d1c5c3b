"""Reading and writing CSV tables."""

import csv
import math
from pathlib import Path

import pytest

from dslc.errors import WAYS_OUT, Code
from tests.loading import Loaded, long_table, refusal, save

WIDE = "set N; param load{N, 1..2} default 0; param x{N}; set USED dimen 2;"


@pytest.mark.parametrize(
    "text",
    [
        "k,p\n1,2.5\nb,-1200",
        "p,note,k\n2.5,x,1\n-1200,,b\n",
        "k;p\n1;2,5\nb;-1200\n",
        "sep=;\nk;p\n1;2,5\nb;-1 200\n",
        "k\tp\n1\t2.5\nb\t\u22121200\n",
        'k,p\n1,"2,5"\n"b","-1.200,0"\n',
        'Loads; by node, "draft\n\nk,p\n\n1,2.5\n,\nb,-1200\n\n',
        ' K , P \n 1 , 2.5 \n "b" , -1.2e3\n',
        '"k","p"\n"1","2.5"\n"b","-1200"\n',
        "k,p\n1,2.5,\nb,-1200,\n",
        'k,p,note\n1,2.5,"two\nlines, ""quoted"""\nb,-1200,\n',
    ],
)
def test_layout_makes_no_difference(text):
    save(text)
    assert Loaded(long_table()).values("p") == {1: 2.5, "b": -1200}


@pytest.mark.parametrize(
    ("text", "arguments", "value"),
    [
        ("k,p\na,1.234", "", 1.234),
        ("k;p\na;1,234\nb;0,5", "", 1.234),
        ("k;p\na;1.234\nb;0.5", "", 1.234),
        ("k;p\na;1.234\nb;2.000,5", "", 1234),
        ('k,p\na,"1,234"\nb,"1,234,567"', "", 1234),
        ("k;p\na;1,234", '"decimal=,"', 1.234),
        ("k;p\na;1,234", '"decimal=."', 1234),
        ("k,p\na,1.234", '"decimal=,"', 1234),
        ("k,p\na,1'234.5", "", 1234.5),
        ("k,p\na,-Infinity", "", -math.inf),
        ("k,p\na,TRUE", "", 1),
    ],
)
def test_a_number_with_proof_of_its_reading(text, arguments, value):
    save(text)
    assert Loaded(long_table(arguments)).values("p")["a"] == value


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ('k,p\na,"1,234"', "2:3", "may mean 1234 or 1.234"),
        ('k,p\nb,0.5\na,"1,234"', "3:3", "ambiguous"),
        ("k;p\na;1,234", "2:3", "ambiguous"),
        ("k;p\na;1.234", "2:3", "ambiguous"),
        ("k;p\nb;0,5\na;1.234", "3:3", "ambiguous"),
        ("k;p\nb;0,5\na;1.5", "3:3", "but 0,5 in this table"),
        ("k,p\na,1,234", "2:5", "has 3 cells"),
        ("k,p,q\nb,1,2\na,1,234,", "3:9", "has 4 cells"),
        ("k,p\na,1\nb", "3:1", "has 1 cell"),
        ("k,p\n,1", "2:1", "has no k"),
        ("k,p\na,1\nk,p", "3:1", "header stands here again"),
        ("k,p\na,1\na,2", "3:1", "listed twice"),
        ("k,p,p\na,1,2", "1:5", "in the header twice"),
        ('k,p\n"a,1\n"b",2', "2:1", "closing quote"),
        ("k,p\n\u201ca\u201d,1", "2:1", "left double quotation mark"),
        ("k,p\na,1e999", "2:3", "too large"),
        ('title\n\nk,p\n"a\nb",1\nc,  -1', "6:5", "must be >= 0"),
        *((f"k,p\na,{cell}", "2:3", "takes numbers") for cell in ("NaN", "10%", "1_000", "1D")),
    ],
)
def test_an_error_points_at_its_cell(text, place, words):
    save(text)
    error = refusal(long_table(kind=">= 0"))
    assert str(error.span) == f"t.csv:{place}"
    assert words in error.message
    assert error.way_out != WAYS_OUT[Code.DATA_LAYOUT]  # which speaks of data statements


@pytest.mark.parametrize("units", [",kVA", "-,[MW]", "Unit,%", "[name],1000 m3", ",kVA,"])
def test_a_row_of_units_is_named_and_can_be_passed_over(units):
    save(f"k,p\n{units}\na,12\nb,7\n")
    error = refusal(long_table())
    assert (error.message, error.span.line) == ("this looks like a row of units", 2)
    assert Loaded(long_table('"units"')).values("p") == {"a": 12, "b": 7}


def test_units_below_a_key_of_any_name_get_the_hint():
    save("k,p\nname,kVA\na,12\n")
    assert '"units"' in refusal(long_table()).hint
    save("k,p\na,12\nb,kVA\n")
    assert '"units"' not in refusal(long_table()).hint


def test_units_that_can_be_read_as_a_record_warn():
    save("k,p,size\n-,,kVA\na,1,12\n")
    (warning,) = Loaded(long_table()).console.warnings
    assert "row of units" in warning.message


@pytest.mark.parametrize("first", ["a,12", "a,1"])
def test_a_record_does_not_pass_for_units(first):
    save(f"k,p\n{first}\nb,7\n")
    assert "has numbers" in refusal(long_table('"units"')).message


def test_a_missing_field_gets_a_suggestion():
    save("node,loads\n1,2")
    error = refusal('param load{1..1}; table t IN "CSV" "t.csv": [node], load;')
    assert (error.span.text, error.hint) == ("load", "did you mean loads?")


def test_record_numbers_and_empty_cells():
    save("k,p\na,5\n\nb,\nc,7\n")
    model = 'set S; param p{S} default 9; table t IN "CSV" "t.csv": S <- [RECNO], p;'
    assert Loaded(model).values("p") == {1: 5, 2: 9, 3: 7}


def test_codes_stay_text():
    save('k,p\n1D,1\n10E,2\n"007",3\n12_34,4\n1d2,5\nnan,6\n10.200.300,7')
    members = ["1D", "10E", "007", "12_34", "1d2", "nan", "10.200.300"]
    assert list(Loaded(long_table()).values("p")) == members


def test_a_bare_leading_zero_warns_and_can_be_kept():
    save("k,p\n007,1\n008,2")
    loaded = Loaded(long_table())
    assert list(loaded.values("p")) == [7, 8]
    assert [warning.message for warning in loaded.console.warnings] == [
        "007 is read as the number 7"
    ]
    assert list(Loaded(long_table('"text=k"')).values("p")) == ["007", "008"]


def test_a_total_row_warns():
    save("k,p\na,1\nb,2\nTotal,3")
    (warning,) = Loaded(long_table()).console.warnings
    assert warning.span.line == 4


@pytest.mark.parametrize(
    ("header", "arguments"),
    [
        ("1,2", ""),
        ("Stage 1,STAGE2", '"header=Stage *"'),
    ],
)
def test_wide_form(header, arguments):
    save(f"node,{header},x,note\na,10,20,1,hm\nb,,40,2,\n")
    source = f'IN "CSV" "t.csv" {arguments} "ignore=note"'
    loaded = Loaded(
        f'{WIDE} table t {source}: N <- [node, *], load, x; table u {source} "ignore=x":'
        " USED <- [*, node]; param used{USED} := 1;"
    )
    assert loaded.values("load") == {("a", 1): 10, ("a", 2): 20, ("b", 1): 0, ("b", 2): 40}
    assert loaded.values("x") == {"a": 1, "b": 2}
    assert list(loaded.values("used")) == [(1, "a"), (2, "a"), (2, "b")]


@pytest.mark.parametrize(
    ("header", "arguments", "words"),
    [
        ("Stage 1,Stage 2", "", 'add "header=Stage *"'),
        ("Stage 1,Stgae 2", '"header=Stage *"', "Stgae 2 does not fit"),
        ("1,1.0", "", "in the header twice"),
        ("1,", "", "no label above it"),
    ],
)
def test_a_wide_table_loses_no_column(header, arguments, words):
    save(f"node,{header}\na,10,20\n")
    assert words in str(
        refusal(f'{WIDE} table t IN "CSV" "t.csv" {arguments}: N <- [node,*], load;')
    )


def test_scalars():
    model = 'param rate; param label symbolic; table t IN "CSV" "t.csv" "scalars": [name, value];'
    save("name;value\nrate;0,1\nlabel;north\n")
    loaded = Loaded(model)
    assert (loaded.values("rate"), loaded.values("label")) == ({(): 0.1}, {(): "north"})
    save("name,value\nrat,1\n")
    assert refusal(model).hint == "did you mean rate?"
    save("name,value\nrate,1\nrate,2\n")
    assert refusal(model).code is Code.DUPLICATE_DATA


def test_output_is_as_mathprog_writes_it():
    Loaded(
        """param p{i in 1..2} := i / 3;
        table t {i in 1..2} OUT "CSV" "new/t.csv": i, p[i], 'a"' & i ~ label;
        table none {i in 1..0} OUT "CSV" "none.csv": i;"""
    )
    expected = 'i,p,label\n1,0.333333333333333,"a""1"\n2,0.666666666666667,"a""2"\n'
    assert Path("new/t.csv").read_text() == expected
    assert Path("none.csv").read_text() == "i\n"


TEXTS = ["1D", "10E", "007", "12_34", "7", "1,5", " a ", 'say "a;b"', "é", "#N/A", "TRUE"]
TEXTS += ["=1+1", "+1", "-a", "@SUM(A1)", " =1", "'=1", "''=1", "'a"]
LISTED = ", ".join("'" + text.replace("'", "''") + "'" for text in TEXTS)


@pytest.mark.parametrize(
    "source", ['"CSV" "t.csv"', '"CSV" "t.csv" "decimal=,"', '"xlsx" "t.xlsx"']
)
def test_text_survives_a_write_and_a_read(source):
    members = f"{{{LISTED}, 7, -1.125}}"
    Loaded(f"table t {{k in {members}}} OUT {source}: k, k ~ p;")
    read = Loaded(long_table(kind="symbolic", source=source)).values("p")
    assert read == {member: member for member in (*TEXTS, 7, -1.125)}

    Loaded(f"table t {{k in {members}}} OUT {source}: 'a' ~ row, k ~ *, 1;")
    read = Loaded(f"param p{{{{'a'}}, {members}}}; table t IN {source}: [row, *], p;").values("p")
    assert read == {("a", member): 1 for member in (*TEXTS, 7, -1.125)}


def test_no_text_becomes_a_formula():
    Loaded(f'table t {{k in {{{LISTED}}}}} OUT "CSV" "t.csv": k ~ "=head", k ~ *, k;')
    cells = [cell for row in csv.reader(Path("t.csv").read_text().splitlines()) for cell in row]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))]


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        *((f'IN "{d}" "x" "y": [k], p', "not supported") for d in ("ODBC", "MySQL", "xBASE")),
        ('IN "CVS" "t.csv": [k], p', "no table driver"),
        ('IN "CSV": [k], p', "file name is missing"),
        ('IN "CSV" "absent.csv": [k], p', "cannot read absent.csv"),
        ('IN "CSV" "t.csv" "decimals=,": [k], p', "did you mean decimal?"),
        ('IN "CSV" "t.csv" "encoding=hex": [k], p', "name of an encoding"),
        ('IN "CSV" "t.csv": [k, j], p', "takes 1 subscript"),
        ('IN "CSV" "t.csv": S <- [k, j]', "2 components"),
        ('IN "CSV" "t.csv": [k], S', "S is a set"),
        ('IN "CSV" "t.csv": [k], fixed', "is computed"),
        ('IN "CSV" "t.csv": [*, *], p', "only one subscript"),
        ('OUT "CSV" "t.csv": 1 + 1', "has no name"),
        ('OUT "CSV" "../t.csv": 1 ~ a', "only below the working folder"),
        ('{i in 1..2} OUT "CSV" "t.csv": i ~ *', "ends with the value"),
        ('{i in 1..2, j in 1..2} OUT "CSV" "t.csv": i ~ *, j', "two values fall into one cell"),
    ],
)
def test_a_faulty_statement_leaves_the_file_alone(statement, words):
    save("k,p\n")
    error = refusal(f"set S; param p{{S}}; param fixed{{S}} := 1; table t {statement};")
    assert words in str(error) and error.way_out != WAYS_OUT[Code.DATA_LAYOUT]
    assert Path("t.csv").read_text() == "k,p\n"
