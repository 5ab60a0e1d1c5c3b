"""A linear programme in; out, values that satisfy it and the bound that multipliers prove.

While the two are apart, or the solver's verdict has no proof, it is solved again in another way.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from math import inf

import numpy as np

from dslc.problem import Problem
from dslc.solve.child.backend import Backend, Deadline
from dslc.solve.child.big_m import UNTRUSTED, spread
from dslc.solve.child.presolve import presolve
from dslc.solve.child.substitute import Substitution
from dslc.solve.interface.jobs import Answer, Job, Tolerances, Vector
from dslc.solve.numerics.elastic import elastic_lp
from dslc.solve.numerics.verify import Verifier, objective_of, within_gap

BROKEN = "the solver's solution breaks a constraint; the model may be badly scaled"
_TOO_LARGE = "a constant or bound is too large beside the others for the solver; rescale the model"
_CLEAR_MISS = 1e-6
_EXACT = 1e-12
_CLOSE = 1e-6  # a gap that is not worth solving from the beginning for, unless it is asked for
_MANY_DEFINITIONS = 100_000  # fewer are left to the solver's own presolve
_MAGNIFICATION = 2.0**13
_HUGE, _AS_INFINITE = 2.0**30, 1e20


class LinearSolver:
    def __init__(
        self, problem: Problem, make_backend: Callable[[Problem], Backend], verifier: Verifier
    ) -> None:
        self._problem, self._make_backend, self._verifier = problem, make_backend, verifier
        self.backend = make_backend(problem)

    def node(self, job: Job) -> Answer:
        """The values of a relaxation are only a guide, so they need not pass the check."""
        deadline, answer = Deadline(job), self.backend.solve_linear(job)
        if answer.verdict == "infeasible" and answer.bound == -inf and not self._has_big_m:
            return replace(answer, bound=inf)  # two methods agree
        if answer.verdict == "stopped" or (answer.verdict == "infeasible" and answer.bound > -inf):
            return answer
        if self._is_close(answer, _CLOSE) or (answer.values is not None and not job.needs_bound):
            return answer
        again = self.solve(deadline.timed(replace(job, effort="safe", gap=_CLOSE, barrier=False)))
        if again.verdict in ("unbounded", "stopped") and answer.bound == -inf:
            return again
        best = max(answer, again, key=lambda each: each.bound)
        return best if best.bound > -inf else Answer("failed")

    def elastic(self, job: Job) -> Answer:
        loose, _ = elastic_lp(presolve(self._within(job)).problem)
        least = Job(loose.column_lower, loose.column_upper, seconds=job.seconds)
        misses = self._make_backend(loose).solve_linear(least).bound
        return Answer("infeasible", inf) if _CLEAR_MISS < misses < inf else Answer("stopped")

    def solve(self, job: Job) -> Answer:
        deadline, best, verdicts = Deadline(job), None, list[Answer]()
        for answer in self._attempts(job, deadline):
            if answer.verdict == "stopped":
                return best or answer
            is_bottomless = answer.verdict in ("solved", "unbounded") and answer.bound == -inf
            if is_bottomless and not job.ignore_cost and self._runs_away(deadline.timed(job)):
                return Answer("unbounded")
            if answer.values is not None:
                answer = self._checked(answer)
            if answer.values is not None:
                best = self._better(best, answer)
                if job.ignore_cost or self._is_close(best, min(job.gap, _CLOSE)):
                    return best
            elif answer.verdict == "infeasible" and best is None:
                is_first = all(each.verdict != "infeasible" for each in verdicts)
                if answer.bound == inf or (
                    is_first and self.elastic(deadline.timed(job)).bound == inf
                ):
                    return Answer("infeasible", inf)
            verdicts.append(answer)
        return best or self._unproven(job, verdicts)

    def _runs_away(self, job: Job) -> bool:
        """Whether some direction lowers the cost without end. Clp can miss that, or imagine it."""
        problem = self._problem
        cone = replace(
            problem,
            row_lower=np.where(np.isinf(problem.row_lower), -inf, 0.0),
            row_upper=np.where(np.isinf(problem.row_upper), inf, 0.0),
            column_lower=-1.0 * np.isinf(job.lower),
            column_upper=1.0 * np.isinf(job.upper),
        )
        ray = self._solve_other(cone, replace(job, effort="full", barrier=False)).values
        if ray is None:
            return False
        strict = Tolerances(np.full(cone.rows, _EXACT), np.full(cone.columns, _EXACT))
        ray = Verifier(cone, strict).accept(ray, np.zeros_like(cone.is_integer))
        return ray is not None and cone.cost @ ray < -_CLEAR_MISS * (
            np.abs(cone.cost * ray).sum() + 1
        )

    def _unproven(self, job: Job, answers: list[Answer]) -> Answer:
        """What the attempts amount to, when none has a solution or a proof."""
        careful = [answer.verdict for answer in answers[job.effort != "safe" :]]
        problem = self._within(job)
        if "unbounded" in (careful[-1:] if _reach(problem) > _HUGE else careful):
            return Answer("unbounded")
        needs = np.concatenate([problem.row_lower, -problem.row_upper, job.lower, -job.upper])
        if needs.max() >= _AS_INFINITE or "unbounded" in careful:
            return Answer("failed", failure=_TOO_LARGE)
        if careful[:2] == ["infeasible"] * 2 and spread(presolve(problem).problem) < UNTRUSTED:
            return Answer("infeasible", inf)
        failures = (answer.failure for answer in answers if answer.failure)
        return Answer("failed", failure=next(failures, BROKEN))

    def _attempts(self, job: Job, deadline: Deadline) -> Iterator[Answer]:
        if job.effort != "safe":
            yield self._substituted(job) or self.backend.solve_linear(job)
        safe = replace(job, effort="safe", barrier=False)
        yield self._rescaled(deadline.timed(safe), 1.0, 1.0)
        is_affordable = np.abs(self._problem.cost).max() * _MAGNIFICATION < 1e15
        other = replace(safe, effort="full")
        yield self._rescaled(deadline.timed(other), _MAGNIFICATION if is_affordable else 1.0, 1.0)
        if (reach := _reach(self._within(job))) > _HUGE:  # which solvers take for infinite
            unit = float(np.exp2(np.ceil(np.log2(reach / _HUGE))))
            yield self._rescaled(deadline.timed(safe), 1.0, unit)

    def _rescaled(self, job: Job, price: float, unit: float) -> Answer:
        """Solved without the fixed columns, with costs times `price` and values in `unit`s."""
        presolved = presolve(self._within(job))
        small = presolved.problem
        small = replace(
            small,
            row_lower=small.row_lower / unit,
            row_upper=small.row_upper / unit,
            column_lower=small.column_lower / unit,
            column_upper=small.column_upper / unit,
            cost=small.cost * price,
            constant=small.constant * price / unit,
        )
        answer = self._solve_other(small, job)
        if answer.values is None or answer.duals is None:
            return answer
        values, duals = presolved.expand(answer.values * unit), presolved.expand_duals(answer.duals)
        return self.backend.multipliers.judge(job, values, duals / price)

    def _substituted(self, job: Job) -> Answer | None:
        """Only a solution is taken from the smaller problem; other verdicts need the whole."""
        if job.effort != "full" or job.ignore_cost or self._problem.rows < _MANY_DEFINITIONS:
            return None
        change = Substitution(self._within(job))
        if change.count < _MANY_DEFINITIONS:
            return None
        answer = self._solve_other(change.reduced(), job)
        if answer.values is None or answer.duals is None:
            return None
        values, duals = change.values(answer.values), change.duals(answer.duals)
        return self.backend.multipliers.judge(job, values, duals)

    def _solve_other(self, problem: Problem, job: Job) -> Answer:
        job = replace(job, lower=problem.column_lower, upper=problem.column_upper)
        return self._make_backend(problem).solve_linear(job)

    def _checked(self, answer: Answer) -> Answer:
        assert answer.values is not None
        values = self._verifier.accept(answer.values, np.zeros_like(self._problem.is_integer))
        return (
            Answer("failed", failure=BROKEN) if values is None else replace(answer, values=values)
        )

    def _better(self, first: Answer | None, second: Answer) -> Answer:
        if first is None:
            return second
        found: list[Vector] = [each.values for each in (first, second) if each.values is not None]
        values = min(found, key=lambda each: objective_of(self._problem, each))
        return replace(max(first, second, key=lambda each: each.bound), values=values)

    def _is_close(self, answer: Answer, gap: float) -> bool:
        if answer.values is None:
            return False
        return within_gap(objective_of(self._problem, answer.values), answer.bound, gap)

    def _within(self, job: Job) -> Problem:
        return replace(self._problem, column_lower=job.lower, column_upper=job.upper)

    @cached_property
    def _has_big_m(self) -> bool:
        return spread(self._problem) >= UNTRUSTED


def _reach(problem: Problem) -> float:
    """The largest finite constant or bound."""
    ends = np.abs(
        np.concatenate(
            [problem.row_lower, problem.row_upper, problem.column_lower, problem.column_upper]
        )
    )
    return float(ends[np.isfinite(ends)].max(initial=0.0))
