"""An integer problem that the solver cannot be trusted with in; a proof of our own out.

It is plain branch and bound, depth first. A part is closed only by the bound that multipliers
prove, and nearly whole counts for nothing. It has no cuts, so it gives up after so many parts.
"""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from dslc.problem import Problem
from dslc.solve.child.backend import Backend, Deadline, Listener
from dslc.solve.child.incumbent import Incumbent
from dslc.solve.child.linear import LinearSolver
from dslc.solve.child.propagate import Propagator
from dslc.solve.interface.jobs import Answer, Basis, Job, Vector
from dslc.solve.numerics.verify import INTEGRALITY, Verifier, cutoff_below, within_gap

_MOST_PARTS = 20_000
_MOST_WORK = 50_000_000  # parts times the size of the problem


class _Part(NamedTuple):
    bound: float
    lower: Vector
    upper: Vector
    basis: Basis | None


def branch_and_bound(
    problem: Problem,
    job: Job,
    best: Incumbent,
    make_backend: Callable[[Problem], Backend],
    listener: Listener,
) -> Answer:
    """`failed` if the proof is incomplete. Its bound holds all the same."""
    linear, propagator = LinearSolver(problem, make_backend, Verifier(problem)), Propagator(problem)
    deadline, integer, weights = Deadline(job), problem.is_integer, np.abs(problem.cost)
    np.maximum.at(weights, problem.term_columns, np.abs(problem.term_coefficients))
    parts, closed = [_Part(-inf, problem.column_lower, problem.column_upper, None)], inf

    def bound() -> float:
        return min(closed, best.ceiling, *(part.bound for part in parts))

    def cutoff() -> float:
        return min(job.cutoff, cutoff_below(best.objective, job.gap))

    for number in range(min(_MOST_PARTS, 1 + _MOST_WORK // (problem.nonzeros + problem.columns))):
        if not parts:
            break
        if listener.should_stop() or deadline.timed(job).seconds == 0:
            return Answer("stopped", bound(), best.values)
        if number % 100 == 1:
            listener.bound(bound())
        part = parts.pop()
        if part.bound >= cutoff():
            closed = min(closed, part.bound)
            continue
        if (box := propagator.tighten(part.lower, part.upper, integer)) is None:
            continue
        node = Job(*box, effort="node", cutoff=cutoff(), basis=part.basis)
        answer = linear.node(deadline.timed(node))
        is_free = integer & (box[0] < box[1])
        if answer.bound < cutoff() and not is_free.any():
            # A basis can hold on to a fixed integer, which then leaks within the tolerance.
            afresh = linear.solve(deadline.timed(Job(*box, effort="safe")))
            answer = replace(afresh, bound=max(answer.bound, afresh.bound))
        if answer.verdict == "unbounded":
            return answer
        part = _Part(max(part.bound, answer.bound), *box, answer.basis)
        point = np.clip(0.0 if answer.values is None else answer.values, *box)
        misses = np.abs(point - np.round(point)) * is_free
        if answer.values is not None and part.bound < cutoff() and misses.max() <= INTEGRALITY:
            before = best.objective
            best.offer(point, deadline, is_final=True)
            if best.values is not None and best.objective < before:
                listener.found(best.values)
        if answer.verdict == "stopped":
            parts.append(part)
        elif part.bound >= cutoff() or not is_free.any():
            closed = min(closed, part.bound)
        else:
            # The column that lets the most through its big-M.
            column = int(((misses + 1e-20) * (weights + 1e-20) * is_free).argmax())
            parts += _halves(part, column, float(point[column]))
    if best.values is not None and within_gap(best.objective, bound(), job.gap):
        return Answer("solved", bound(), best.values)
    return Answer("infeasible" if bound() >= job.cutoff else "failed", bound())


def _halves(part: _Part, column: int, value: float) -> list[_Part]:
    """The one to take first comes last."""
    below = np.clip(np.floor(value), part.lower[column], part.upper[column] - 1)
    lower, upper = part.lower.copy(), part.upper.copy()
    lower[column], upper[column] = below + 1, below
    halves = [part._replace(upper=upper), part._replace(lower=lower)]
    return halves if value - below >= 0.5 else halves[::-1]
