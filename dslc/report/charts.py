"""A chart as inline SVG. Its series differ by marker and dash, and not only by colour."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from markupsafe import Markup

_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 720, 300, 84, 24, 14, 46
_COLOURS = ("#0b5cad", "#c2570c", "#1a7f4b", "#7b3fa0", "#555555", "#b3124f")
_DASHES = ("none", "7 4", "2 3", "10 3 2 3", "12 6")
_MARKERS = (
    "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "m-3.5-3.5h7v7h-7z",
    "m0-5l5 9h-10z",
    "m0-5l5 5l-5 5l-5-5z",
    "m0 5l5-9h-10z",
    "m-5-1.5h3.5v-3.5h3v3.5h3.5v3h-3.5v3.5h-3v-3.5h-3.5z",
    "m-6-2h12v4h-12z",
)
_MOST_LABELS = 30


class _Scale(NamedTuple):
    low: float
    high: float
    start: float
    end: float
    ticks: list[tuple[float, str]]

    def at(self, value: float) -> float:
        return round(
            self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start), 1
        )


def _numeric_scale(values: Sequence[float], start: float, end: float) -> _Scale:
    low, high = min(values), max(values)
    if high - low <= 1e-9 * max(abs(high), 1e-9):
        margin = abs(high) * 0.01 or 1
        low, high = low - margin, high + margin
    power = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = next(k * power for k in (1, 2, 5, 10) if (high - low) / (k * power) <= 6)
    steps = range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
    ticks = [(k * step, f"{k * step:,.10g}") for k in steps]
    return _Scale(ticks[0][0], ticks[-1][0], start, end, ticks)


def _named_scale(names: Sequence[Any], start: float, end: float) -> _Scale:
    longest = max(len(str(name)) for name in names)
    every = math.ceil(len(names) / min(_MOST_LABELS, (end - start) / (7.5 * longest + 8)))
    ticks = [(float(place), str(name)) for place, name in enumerate(names) if place % every == 0]
    return _Scale(-0.5, len(names) - 0.5, start, end, ticks)


def chart(
    series: Mapping[Any, Sequence[tuple[Any, float]]],
    x_label: str,
    y_label: str,
    style: str = "lines",
    limits: Sequence[float] = (),
    categories: Sequence[Any] | None = None,
) -> Markup:
    """`series` maps a label to (x, y) points. `style` is lines, steps or points.

    `limits` are drawn as level lines. With `categories`, each x is one of them.
    """
    points = [point for each in series.values() for point in each]
    if not points:
        return Markup()
    places = {name: place for place, name in enumerate(categories or ())}
    left, right, bottom = _LEFT, _WIDTH - _RIGHT, _HEIGHT - _BOTTOM
    xs = (
        _named_scale(categories, left, right)
        if categories
        else _numeric_scale([x for x, _ in points], left, right)
    )
    ys = _numeric_scale([*(y for _, y in points), *limits], bottom, _TOP)
    parts = [
        Markup('<svg class="chart" viewBox="0 0 {} {}" role="img" aria-label="{}">').format(
            _WIDTH, _HEIGHT, f"{y_label} by {x_label}"
        )
    ]
    level = Markup('<path class="{}" d="M{} {}H{}"/>')
    label = Markup('<text x="{}" y="{}" text-anchor="{}">{}</text>')
    for value, text in ys.ticks:
        parts += [
            level.format("grid", left, ys.at(value), right),
            label.format(left - 8, ys.at(value) + 4, "end", text),
        ]
    parts += [label.format(xs.at(value), bottom + 18, "middle", text) for value, text in xs.ticks]
    parts += [level.format("limit", left, ys.at(value), right) for value in limits]
    parts += [label.format((left + right) / 2, _HEIGHT - 6, "middle", x_label)]
    parts += [
        Markup('<g transform="rotate(-90)">{}</g>').format(
            label.format(-(_TOP + bottom) / 2, 13, "middle", y_label)
        )
    ]
    keys = []
    line = Markup('<path d="M{}" fill="none" stroke="{}" stroke-width="2" stroke-dasharray="{}"/>')
    marker = Markup('<path d="M{} {}{}" fill="{}"><title>{}</title></path>')
    for number, (name, own) in enumerate(series.items()):
        colour, dash, shape = (each[number % len(each)] for each in (_COLOURS, _DASHES, _MARKERS))
        drawn = [(xs.at(places[x] if categories else x), ys.at(y)) for x, y in own]
        key = marker.format(15, 7, shape, colour, name) if style != "steps" else Markup()
        if drawn and style != "points":
            onward = "H{}V{}" if style == "steps" else "L{} {}"
            path = "{} {}".format(*drawn[0]) + "".join(onward.format(*each) for each in drawn[1:])
            parts.append(line.format(path, colour, dash))
            key += line.format("0 7H30", colour, dash)
        shown = list(zip(drawn, own, strict=True))[-1 if style == "steps" else 0 :]
        parts += [
            marker.format(*at, shape, colour, f"{name}: {x}, {y:,.8g}") for at, (x, y) in shown
        ]
        keys.append(
            Markup('<span><svg width="30" height="14">{}</svg> {}</span>').format(key, name)
        )
    if limits:
        keys.append(
            Markup('<span><svg width="30" height="14">{}</svg> limit</span>').format(
                level.format("limit", 0, 7, 30)
            )
        )
    return Markup('<figure>{}</svg><figcaption class="legend">{}</figcaption></figure>').format(
        Markup().join(parts), Markup(" ").join(keys)
    )
