"""`--profile`: the time of each phase, and the statements that cost the most."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from dslc.instantiate.evaluation.profiler import Profiler
from dslc.syntax import statements as st

_STATEMENTS_LISTED = 10


def title(statement: st.Statement) -> str:
    return statement.name if isinstance(statement, st.Declaration) else statement.span.text


class Phases:
    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}

    @contextmanager
    def timing(self, phase: str) -> Iterator[None]:
        started = time.perf_counter()
        try:
            yield
        finally:
            self.seconds[phase] = time.perf_counter() - started


def describe_profile(phases: Phases, profiler: Profiler) -> str:
    lines = ["Profile: " + ", ".join(f"{name} {s:.3f} s" for name, s in phases.seconds.items())]
    slowest = sorted(profiler.costs.items(), key=lambda each: -each[1].seconds)
    largest = sorted(
        (e for e in profiler.costs.items() if e[1].rows), key=lambda each: -each[1].rows
    )
    for heading, costs in (("Most time", slowest), ("Most rows", largest)):
        lines += ["", heading, f"{'seconds':>9} {'rows':>11} {'non-zeros':>11}  statement"]
        lines += [
            f"{cost.seconds:9.3f} {cost.rows:11,} {cost.nonzeros:11,}"
            f"  {title(statement)} ({statement.span})"
            for statement, cost in costs[:_STATEMENTS_LISTED]
        ]
    return "\n".join(lines)
