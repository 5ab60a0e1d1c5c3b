"""The strands that hand a whole problem to the solver, and the one that completes a start."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from dslc.solve.jobs import Answer, Job, Vector
from dslc.solve.record import Record
from dslc.solve.runner import Request, Strand

_START_NODES = 500
_START_SECONDS = 30.0


def solve_whole(record: Record) -> Strand:
    problem, settings = record.problem, record.settings
    integer = problem.is_integer if problem.is_integer.any() else None
    job = Job(
        problem.column_lower,
        problem.column_upper,
        integer,
        gap=settings.gap,
        start=record.values,
        seed=settings.seed,
    )
    answer = yield Request(job, record.raise_bound)
    if answer.verdict == "failed" and not answer.fatal:
        answer = yield Request(replace(job, effort="safe", start=record.values), record.raise_bound)
    if answer.verdict == "unbounded":
        yield from _confirm_unbounded(record, job)
    elif answer.verdict == "infeasible" and record.values is not None:
        record.failure = "the solver called the problem infeasible, though it has a solution"
    elif answer.verdict != "failed":
        record.raise_bound(answer.bound)
        record.duals = answer.duals


def _confirm_unbounded(record: Record, job: Job) -> Strand:
    """An unbounded relaxation makes the problem unbounded only if it has a solution at all."""
    answer = yield Request(replace(job, ignore_cost=True, start=None))
    if answer.values is not None:
        record.declare_unbounded()
    elif answer.verdict == "infeasible":
        record.raise_bound(np.inf)


def complete_start(record: Record, start: Vector) -> Generator[Request, Answer, None]:
    """Make a solution of a start that may be partial (NaN) or infeasible."""
    problem = record.problem
    if record.offer(start):
        return
    lower, upper = problem.column_lower, problem.column_upper
    whole = np.round(start)
    known = problem.is_integer & np.isfinite(whole) & (lower <= whole) & (whole <= upper)
    # If all of it cannot be kept, its nonzero decisions usually say the most.
    chosen = known & (whole != 0)
    for kept in [known] if (known == chosen).all() else [known, chosen]:
        if record.values is None and kept.any():
            yield Request(
                Job(
                    np.where(kept, whole, lower),
                    np.where(kept, whole, upper),
                    problem.is_integer,
                    effort="quick",
                    seconds=min(_START_SECONDS, record.seconds_left / 5),
                    nodes=_START_NODES,
                    gap=record.settings.gap,
                )
            )
