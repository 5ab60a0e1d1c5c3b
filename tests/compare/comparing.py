import csv
import time

from tests.running import dslc


def compare(folder, *arguments, out="out"):
    return dslc("compare", "shop.mod", *arguments, cwd=folder, out=folder / out)


def table(out, *columns, name="comparison.csv"):
    rows = csv.DictReader((out / name).read_text().splitlines())
    return [tuple(row[column] for column in columns) for row in rows]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found
