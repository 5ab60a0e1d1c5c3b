"""A Job in, an Answer that can be relied on out: the solver's word is checked, and asked again.

Values leave here with their integers rounded and every row satisfied.
"""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from math import inf

import numpy as np

from dslc.problem import Problem
from dslc.solve.child.backend import Backend, Listener
from dslc.solve.child.propagate import Propagator
from dslc.solve.child.substitute import Substitution
from dslc.solve.jobs import Answer, Job, Mask, Vector
from dslc.solve.loosen import loosen
from dslc.solve.verify import Verifier, noise, objective_of

_REPAIR_SECONDS = 5.0
_CLEAR_MISS = 1e-5
_MANY_DEFINITIONS = 100_000  # fewer are left to the solver's own presolve
_BROKEN = "the solver's solution breaks a constraint; the model may be badly scaled"


class CarefulSolver:
    def __init__(self, problem: Problem, make_backend: Callable[[Problem], Backend]) -> None:
        self._problem = problem
        self._make_backend = make_backend
        self._backend = make_backend(problem)
        self._verifier = Verifier(problem)
        self._deadline = inf

    def solve(self, job: Job, listener: Listener) -> Answer:
        self._deadline = time.monotonic() + job.seconds
        if job.effort == "elastic":
            return self._elastic(job)
        if job.effort in ("node", "quick"):
            integer = self._problem.is_integer if job.integer is None else job.integer
            if (tightened := self._propagator.tighten(job.lower, job.upper, integer)) is None:
                return Answer("infeasible", inf)
            job = replace(job, lower=tightened[0], upper=tightened[1])
        if job.integer is None:
            return self._node(job) if job.effort == "node" else self._linear(job)
        answer = self._integer(job, job.integer, listener)
        if answer.verdict in ("solved", "stopped"):
            listener.bound(answer.bound)  # after a Stop, the parent takes bounds only this way
        return answer

    @cached_property
    def _propagator(self) -> Propagator:
        return Propagator(self._problem)

    def _elastic(self, job: Job) -> Answer:
        loose, _ = loosen(replace(self._problem, column_lower=job.lower, column_upper=job.upper))
        least = Job(loose.column_lower, loose.column_upper, seconds=job.seconds)
        values = self._make_backend(loose).solve_linear(least).values
        misses = values is not None and values[-1] > _CLEAR_MISS
        return Answer("infeasible", inf) if misses else Answer("stopped")

    def _node(self, job: Job) -> Answer:
        answer = self._backend.solve_linear(job)
        if answer.verdict == "failed":
            answer = self._backend.solve_linear(self._timed(replace(job, effort="safe")))
        if answer.verdict == "infeasible" and answer.bound == -inf:
            return Answer("infeasible", inf)  # this solver took no notice of the cutoff
        if answer.values is None:
            return answer
        return replace(answer, bound=objective_of(self._problem, answer.values))

    def _timed(self, job: Job) -> Job:
        return replace(job, seconds=max(0.0, self._deadline - time.monotonic()))

    def _linear(self, job: Job) -> Answer:
        answer = self._checked_linear(job)
        if answer.verdict in ("solved", "stopped") or job.effort == "safe":
            return answer
        if answer.verdict == "infeasible" and self._elastic(self._timed(job)).bound == inf:
            return answer
        return self._checked_linear(self._timed(replace(job, effort="safe")))

    def _substituted(self, job: Job) -> Answer | None:
        """Only a solution is taken from the smaller problem; other verdicts need the whole."""
        if job.effort != "full" or job.ignore_cost or self._problem.rows < _MANY_DEFINITIONS:
            return None
        change = Substitution(
            replace(self._problem, column_lower=job.lower, column_upper=job.upper)
        )
        if change.count < _MANY_DEFINITIONS:
            return None
        small = change.reduced()
        small_job = replace(job, lower=small.column_lower, upper=small.column_upper)
        answer = self._make_backend(small).solve_linear(small_job)
        if answer.values is None or answer.duals is None:
            return None
        return replace(
            answer, values=change.values(answer.values), duals=change.duals(answer.duals)
        )

    def _checked_linear(self, job: Job) -> Answer:
        answer = self._substituted(job) or self._backend.solve_linear(job)
        if answer.verdict == "infeasible":
            return Answer("infeasible", job.cutoff)
        if answer.values is None:
            return answer
        values = self._verifier.accept(answer.values, np.zeros_like(self._problem.is_integer))
        if values is None:
            return Answer("failed", failure=_BROKEN)
        return replace(answer, values=values, bound=objective_of(self._problem, values))

    def _integer(self, job: Job, integer: Mask, listener: Listener) -> Answer:
        branched = False

        def on_bound(bound: float) -> None:
            nonlocal branched
            branched |= bound > -inf
            listener.bound(min(bound, job.cutoff))

        watching = replace(listener, bound=on_bound)
        answer = self._backend.solve_integer(self._timed(job), integer, watching)
        second_opinion = replace(job, effort="safe")
        if answer.verdict == "infeasible":
            # Preprocessing is known to call feasible problems infeasible.
            if job.effort == "full" and (job.cutoff == inf or not branched):
                return self._integer(second_opinion, integer, listener)
            return Answer("infeasible", job.cutoff)
        answer = replace(answer, bound=min(answer.bound, job.cutoff))
        if answer.values is None:
            return answer
        values = self._repaired(job, integer, answer.values)
        claimed = objective_of(self._problem, answer.values)
        if values is not None and (
            job.ignore_cost or objective_of(self._problem, values) <= claimed + noise(claimed) / 2
        ):
            return replace(answer, values=values)
        if job.effort == "quick" or answer.verdict == "stopped":
            return replace(answer, verdict="stopped", values=values)
        if values is not None:
            listener.found(values)
        if job.effort == "full":
            return self._integer(second_opinion, integer, listener)
        return self._split_at_leak(job, integer, answer.values, listener)

    def _repaired(self, job: Job, integer: Mask, values: Vector) -> Vector | None:
        if (checked := self._verifier.accept(values, integer)) is not None:
            return checked
        whole = np.round(values)
        fixed = Job(
            np.where(integer, whole, job.lower),
            np.where(integer, whole, job.upper),
            effort="safe",
            seconds=max(self._timed(job).seconds, _REPAIR_SECONDS),
            ignore_cost=job.ignore_cost,
        )
        repaired = self._backend.solve_linear(fixed).values
        return None if repaired is None else self._verifier.accept(repaired, integer)

    def _split_at_leak(self, job: Job, integer: Mask, values: Vector, listener: Listener) -> Answer:
        """Branch on the nearly whole column that lets the most through its big-M."""
        problem = self._problem
        weight = np.abs(problem.cost)
        np.maximum.at(weight, problem.term_columns, np.abs(problem.term_coefficients))
        leak = np.abs(values - np.round(values)) * weight * (integer & (job.lower < job.upper))
        column = int(leak.argmax())
        if leak[column] == 0:
            return Answer("failed", failure=_BROKEN)
        below = np.clip(np.floor(values[column]), job.lower[column], job.upper[column] - 1)
        lower, upper = job.lower.copy(), job.upper.copy()
        lower[column], upper[column] = below + 1, below
        unheard = replace(listener, bound=lambda _: None)  # a half's bound is not the job's
        halves = [
            self._integer(replace(half, start=None), integer, unheard)
            for half in (replace(job, upper=upper), replace(job, lower=lower))
        ]
        found = [half.values for half in halves if half.values is not None]
        order = ("failed", "unbounded", "stopped", "solved", "infeasible")
        return replace(
            min(halves, key=lambda half: order.index(half.verdict)),
            bound=min(half.bound for half in halves),
            values=min(found, key=lambda each: objective_of(problem, each), default=None),
        )
