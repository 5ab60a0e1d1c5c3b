"""Models, data and CSV give one result however they were saved."""

import unicodedata

import pytest

from tests.loading import Loaded, long_table, refusal, save

SAVINGS = {
    **{
        name: lambda text, name=name: text.encode(name)
        for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace("  ", "\t"),
    "non-breaking spaces": lambda text: text.replace(" ", "\u00a0"),
    "decomposed": lambda text: unicodedata.normalize("NFD", text),
    "no final newline": str.rstrip,
    "ctrl-z": lambda text: text + "\x1a",
    "zero widths": lambda text: text.replace("\n", "\n\ufeff").replace("2", "\u200b2"),
}
FILES = {
    "m.mod": "set S;\nparam coût{S};  param p{S};\nparam q := p['São Paulo'] * coût['Zürich'];\n"
    'table t IN "CSV" "t.csv": [k], p;\n',
    "d.dat": "set S :=  Zürich 'São Paulo';\nparam coût :=  Zürich 3;\n",
    "t.csv": "k,p\nSão Paulo,  2.5\n",
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("saving", SAVINGS)
def test_any_one_file_may_be_saved_otherwise(name, saving):
    model, data, _ = (save(SAVINGS[saving](t) if n == name else t, n) for n, t in FILES.items())
    assert Loaded(model, data).values("q") == {(): 7.5}


def test_a_damaged_byte_does_not_garble_the_other_accents():
    save("k,p\nZürich,1\nSão,2\n".encode() + b"a\x92,3\n")
    assert "line 4 cannot be decoded" in refusal(long_table()).message


@pytest.mark.parametrize(
    ("value", "name", "typed"),
    [
        ("\u22121", "minus sign", "-"),
        ("\u20131", "en dash", "-"),
        ("\u201ca\u201d", "left double quotation mark", '"'),
        ("\u2018a\u2019", "left single quotation mark", "'"),
    ],
)
@pytest.mark.parametrize("start", ["param p symbolic", "param p symbolic; data; param p"])
def test_a_character_from_a_pdf_is_named(start, value, name, typed):
    error = refusal(f"{start} := {value};")
    assert name in error.message
    assert (error.span.text, error.hint) == (value[0], f"type {typed} in its place")


def test_a_nul_character_is_named():
    save("k,p\nnorth,1\nsouth\0,2\n")
    assert "line 3 has a NUL" in refusal(long_table()).message
