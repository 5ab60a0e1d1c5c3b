"""Variants and sweeps in; the runs of a comparison out, each with a name and a folder."""

import hashlib
import itertools
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from dslc.script.variants.set_argument import OVERRIDE

BASE, RUNS_FOLDER = "base", "runs"
MOST_RUNS = 10_000
_VALUE = re.compile(r"""((?:'[^']*'|"[^"]*"|\([^)]*\)|[^,])*),""")
_LONGEST_FOLDER = 100

Variant = tuple[Path, ...]  # no file at all is the unchanged model


class Sweep(NamedTuple):
    name: str
    values: tuple[str, ...]


@dataclass(frozen=True)
class Run:
    name: str
    folder: str  # below --out. It does not depend on the other runs' order.
    variant: str
    files: Variant
    settings: tuple[tuple[str, str], ...]  # a name and a value from each sweep


def read_sweep(text: str) -> Sweep:
    """`NAME=V1,V2,...`. Raises ValueError with words for the user."""
    match = OVERRIDE.fullmatch(text)
    values = tuple(each.strip() for each in _VALUE.findall(match[3] + ",")) if match else ()
    if not match or not all(values):
        raise ValueError(f"{text!r} is not NAME=V1,V2,...")
    if len(set(values)) < len(values):
        raise ValueError(f"{text!r} has a value twice")
    return Sweep(match[1] + (match[2] or ""), values)


def runs_of(variants: Sequence[Variant], sweeps: Sequence[Sweep]) -> list[Run]:
    """Each variant at each point of the grid. Raises ValueError with words for the user."""
    if len({re.sub(r"[\s'\"]", "", sweep.name) for sweep in sweeps}) < len(sweeps):
        raise ValueError("a name is swept twice")
    if len(set(variants)) < len(variants):
        raise ValueError("a variant is given twice")
    grid = itertools.product(*([(s.name, value) for value in s.values] for s in sweeps))
    labelled = zip(_labels(variants or [()]), variants or [()], strict=True)
    points = list(itertools.islice(grid, MOST_RUNS + 1))
    if len(points) * max(len(variants), 1) > MOST_RUNS:
        raise ValueError(f"a comparison may have {MOST_RUNS:,} runs")
    named = [
        (" ".join([label] * bool(variants) + list(map("=".join, point))), label, files, point)
        for label, files in labelled
        for point in points
    ]
    alike = Counter(name.casefold() for name, *_ in named)  # some disks ignore letter case
    return [
        Run(name, _folder(name, alike[name.casefold()] > 1), label, files, point)
        for name, label, files, point in named
    ]


def _labels(variants: Sequence[Variant]) -> list[str]:
    """File names without their endings, or whole paths where those would be the same."""
    short = ["+".join(file.stem for file in files) or BASE for files in variants]
    return [
        "+".join(map(str, files)) if files and short.count(label) > 1 else label
        for label, files in zip(short, variants, strict=True)
    ]


def _folder(name: str, is_ambiguous: bool) -> str:
    safe = re.sub(r"[^\w=+.\- ]|^\.", "_", name)[:_LONGEST_FOLDER]
    mark = f"-{hashlib.sha256(name.encode(errors='replace')).hexdigest()[:8]}"
    return (
        f"{RUNS_FOLDER}/" + safe.replace(" ", ",") + (mark if safe != name or is_ambiguous else "")
    )
