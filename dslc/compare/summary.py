"""The rows of a comparison in; its table, its differences, and their files out."""

import json
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from dslc.arrays.members import Member, parse_number
from dslc.compare.rows import SOLVED, Row, differences
from dslc.compare.saved import FORMAT, write_file
from dslc.formats.writing.csv_sheet import csv_text
from dslc.report.pages import figure, fixed, render_page
from dslc.results.storing import REPORT_FILE

_MOST_SERIES = 14
_FIGURES_IN_SIGHT = 8  # of more, those that are zero in every run go last
_OBJECTIVE = "objective"


class Summary:
    def __init__(self, rows: Sequence[Row], axes: tuple[str, str] | None = None) -> None:
        """`axes` are the figures to draw against each other, y first."""
        self.rows, self._axes = rows, axes
        self.labels = list(dict.fromkeys(label for row in rows for label in row.figures))
        solved = [row for row in rows if row.status in SOLVED]
        self.first = solved[0] if solved else None
        self.differences = {row.run.name: differences(solved[0], row) for row in solved[1:]}

    def table(self) -> list[list[str]]:
        """For people: a header, and a line for each run."""
        labels = self.labels
        if len(labels) > _FIGURES_IN_SIGHT:
            labels = sorted(labels, key=lambda k: not any(row.figures.get(k) for row in self.rows))
        columns = [
            ["run", *(row.run.name for row in self.rows)],
            ["status", *(row.status for row in self.rows)],
            ["objective", *_aligned([row.objective for row in self.rows], 7)],
            ["gap", *("-" if row.gap is None else f"{row.gap:.2%}" for row in self.rows)],
            ["seconds", *("-" if r.seconds is None else fixed(r.seconds, 1) for r in self.rows)],
            *([k, *_aligned([r.figures.get(k) for r in self.rows], 5)] for k in labels),
        ]
        return [list(line) for line in zip(*columns, strict=True)]

    def messages(self) -> dict[str, list[str]]:
        """Each error or warning once, with the runs that gave it."""
        found = defaultdict(list)
        for row in self.rows:
            for message in row.messages:
                found[message].append(row.run.name)
        return found

    def unknown_axes(self) -> list[str]:
        return [label for label in self._axes or () if label not in (*self.labels, _OBJECTIVE)]

    def write(self, out: Path, title: str) -> None:
        swept = [name for name, _ in self.rows[0].run.settings]
        header = ["run", "variant", *swept, "status", "objective", "gap", "seconds"]
        header += [f"{label} (reported)" if label in header else label for label in self.labels]
        changes = [(run, *each) for run, own in self.differences.items() for each in own]
        stored = {"format": FORMAT, "runs": [_as_json(row) for row in self.rows]}
        page = render_page("comparison", title=title, summary=self, plot=self._plot(swept))
        files = {
            "comparison.csv": csv_text(header, map(self._cells, self.rows), ",", "."),
            "differences.csv": csv_text(["run", "decision", "first", "value"], changes, ",", "."),
            "comparison.json": json.dumps(stored, indent=1) + "\n",
            REPORT_FILE: page,
        }
        for name, text in files.items():
            write_file(out / name, text.encode(errors="backslashreplace"))

    def _cells(self, row: Row) -> list[Member]:
        seconds = row.seconds and round(row.seconds, 2)
        numbers = (row.objective, row.gap, seconds, *map(row.figures.get, self.labels))
        return [
            row.run.name,
            row.run.variant,
            *(_member(value) for _, value in row.run.settings),
            row.status,
            *("" if number is None else number for number in numbers),
        ]

    def _plot(self, swept: list[str]) -> dict[str, Any]:
        """A line along the first sweep for each setting of the rest."""
        has_variants = len({row.run.variant for row in self.rows}) > 1
        y_label, x_label = _OBJECTIVE, swept[0] if swept else "run"
        xs: list[Any] = [
            _member(row.run.settings[0][1]) if swept else row.run.name for row in self.rows
        ]
        if self._axes and not self.unknown_axes():
            y_label, x_label = self._axes
            xs = [_figure_of(row, x_label) for row in self.rows]
        is_numeric = not any(isinstance(x, str) for x in xs)
        series: dict[str, list[tuple[Any, float]]] = defaultdict(list)
        for x, row in zip(xs, self.rows, strict=True):
            words = [row.run.variant] * bool(swept and has_variants)
            words += map("=".join, row.run.settings[1:])
            if x is not None and (y := _figure_of(row, y_label)) is not None:
                series[" ".join(words) or y_label].append((x, y))
        shown = list(series.items())[:_MOST_SERIES]
        return {
            "series": {name: sorted(own) if is_numeric else own for name, own in shown},
            "hidden": len(series) - len(shown),
            "x_label": x_label,
            "y_label": y_label,
            "style": "lines" if is_numeric else "points",
            "categories": None if is_numeric else list(dict.fromkeys(xs)),
        }


def _figure_of(row: Row, label: str) -> float | None:
    """None for a run with no solution, whatever it reports of its closest one."""
    if row.objective is None:
        return None
    return row.objective if label == _OBJECTIVE else row.figures.get(label)


def _member(text: str) -> Member:
    number = parse_number(text)
    return text if number is None else number


def _aligned(numbers: list[float | None], digits: int) -> list[str]:
    """With the decimal places that give the largest about so many digits; whole if all are."""
    given = [abs(number) for number in numbers if number is not None]
    largest = max(given, default=0)
    if 0 < largest < 0.01:
        return ["-" if number is None else figure(number, digits) for number in numbers]
    places = max(1, min(digits - len(f"{largest:.0f}"), digits - 2))
    while places and all(round(each, places - 1) == round(each, places) for each in given):
        places -= 1
    return ["-" if number is None else fixed(number, places) for number in numbers]


def _as_json(row: Row) -> dict[str, Any]:
    run = row.run
    own = {
        "name": run.name,
        "folder": run.folder,
        "variant": run.variant,
        "set": dict(run.settings),
    }
    keys = ("status", "objective", "gap", "seconds", "figures", "messages")
    return own | {key: getattr(row, key) for key in keys}
