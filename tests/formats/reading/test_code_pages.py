"""Text in a legacy encoding is read rightly, or the message is about its encoding."""

import pytest

from tests.loading import Loaded, long_table, refusal, save

MODEL = "set S; param p{S};"
FOREIGN = [
    ("Север", "cp1251"),
    ("ПЦ-1", "cp1251"),
    ("Порт", "koi8-r"),
    ("Αθήνα", "cp1253"),
    ("חיפה", "cp1255"),
    ("北京", "gbk"),
    ("서울", "cp949"),
    ("東京", "cp932"),
    ("Łódź", "cp1250"),
    ("Wrocław", "cp1250"),
    ("Český Brod", "cp1250"),
    ("Muş", "cp1254"),
    ("Orléans", "cp850"),
    ("Zürich", "mac-roman"),
]
WESTERN = """São Paulo|Zürich|L\u2019Haÿ|Þórshöfn|Ærø|Hämeenlinna|Açúcar|A Coruña|Œuvre créée|ÉTÉ
|«Süd»|„Größe“|25 °C|25ºC|95 mm²|m³/s|5 µF|€/MWh|£m|±5|Nº 1|1ª|½|kV·A|Ø 12|coûtÉnergie|à|ÅÅÅÅ|öö"""


@pytest.mark.parametrize(("name", "encoding"), FOREIGN)
def test_a_table_in_another_code_page(name, encoding):
    save(f"k,p\n{name},1\n".encode(encoding))
    assert '"encoding=' in refusal(long_table()).hint
    assert Loaded(long_table(f'"encoding={encoding}"')).values("p") == {name: 1}


@pytest.mark.parametrize(("name", "encoding"), FOREIGN)
def test_data_in_another_code_page(name, encoding):
    text = f"param: S: p := '{name}' 1;"
    assert "# encoding:" in refusal(MODEL, save(text.encode(encoding), "d.dat")).hint
    named = save(f"# encoding: {encoding}\n{text}".encode(encoding), "d.dat")
    assert Loaded(MODEL, named).values("p") == {name: 1}


@pytest.mark.parametrize("name", WESTERN.replace("\n", "").split("|"))
def test_western_text_needs_no_name(name):
    save(f'k,p\n"{name}",1\n'.encode("cp1252"))
    assert Loaded(long_table()).values("p") == {name: 1}


def test_the_message_shows_the_place_and_other_readings():
    error = refusal(save("# Порт\nset S := {'Север'};".encode("cp1251"), "m.mod"))
    assert str(error.span) == "m.mod:2:12"
    assert "in cp1251 (Cyrillic) it is Север" in error.notes


@pytest.mark.parametrize(
    "comment",
    ["/* Encoding = CP1251 */", "# -*- coding: cp1251 -*-", "# Порт\r\n#encoding:cp1251\r"],
)
def test_the_forms_of_the_comment(comment):
    model = save(f"{comment}\nparam p symbolic := 'Север';".encode("cp1251"), "m.mod")
    assert Loaded(model).values("p") == {(): "Север"}


def test_an_unknown_name_matters_only_where_one_is_needed():
    text = "# encoding: one-hot\nparam p symbolic := 'Север';"
    assert Loaded(save(text, "m.mod")).values("p") == {(): "Север"}
    assert "there is no one-hot" in refusal(save(text.encode("cp1251"), "m.mod")).hint


@pytest.mark.parametrize(("name", "named"), [("Zürich", "cp1250"), ("北京上海广州", "gbk")])
def test_utf8_wins_over_a_name_that_was_left_standing(name, named):
    model = save(f"# encoding: {named}\nparam p symbolic := '{name}';", "m.mod")
    assert Loaded(model).values("p") == {(): name}


def test_a_name_wins_over_bytes_that_are_utf8_by_chance():
    save(b"k,p\n\xc2\xa5,1\n")
    assert Loaded(long_table('"encoding=gbk"')).values("p") == {"楼": 1}


def test_garbled_text_that_is_not_used_is_no_fault():
    save("Север\nk,p,Порт\na,1,Север\n".encode("cp1251"))
    model = save(f"# Север\n/* Порт */ {long_table()}".encode("cp1251"), "m.mod")
    assert Loaded(model).values("p") == {"a": 1}


def test_a_garbled_header_is_not_called_a_missing_field():
    save("k,Порт\na,1\n".encode("cp1251"))
    error = refusal('set S; param p{S}; table t IN "CSV" "t.csv": S <- [k], p ~ "Порт";')
    assert "encoding" in error.message
