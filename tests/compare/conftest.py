import pytest

# Chairs earn 3 and take 1 hour; tables earn 8 and take 2. There are 9 hours, and room for 3 tables.
WORKSHOP = """\
include "parts/prices.mod";
param hours default 9;
param room default 3;
var make{GOODS} integer >= 0;
maximize profit: sum{g in GOODS} price[g] * make[g];
s.t. time: make['chair'] + 2 * make['table'] <= hours;
s.t. space: make['table'] <= room;
solve;
report {g in GOODS} g & 's', make[g];
printf "%g\\n", profit > "profit.txt";
render "parts/note.j2" > "note.txt";
"""
FILES = {
    "shop.mod": WORKSHOP,
    "parts/prices.mod": """set GOODS; param price{GOODS}; param file symbolic default 'prices.csv';
        table t IN "CSV" file: GOODS <- [good], price;""",
    "parts/prices.csv": "good,price\nchair,3\ntable,8\n",
    "parts/note.j2": "{% include 'head.j2' %}{{ profit }}",
    "parts/head.j2": "Profit: ",
    "one-table.mod": "s.t. few: make['table'] <= 1;",
    "dear.dat": "param price := chair 5;",
    "impossible.mod": "s.t. many: make['chair'] >= 100;",
    "broken.mod": "\ns.t. typo: mak['chair'] >= 1;",
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "user/parts").mkdir(parents=True)
    for name, text in FILES.items():
        (tmp_path / "user" / name).write_text(text)
    return tmp_path / "user"
