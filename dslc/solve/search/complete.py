"""A proposal in; out, the jobs that make a solution of it, or of as much of it as can be kept."""

import time
from collections.abc import Generator, Iterator, Sequence
from math import inf

import numpy as np

from dslc.solve.interface.jobs import Answer, Basis, Columns, Job, Vector
from dslc.solve.numerics.verify import noise, objective_of
from dslc.solve.parent.record import Record
from dslc.solve.parent.runner import Request
from dslc.solve.search.space import fractional

_NODES = 200
_LEAST_SECONDS = 5.0  # for the integer columns that a proposal leaves open
_REPAIR_GAP = 1e-3
_NEAR = 0.015  # share of changed values up to which the last basis beats a fresh presolve
_SHARES_KEPT = (0.9, 0.7, 0.4)

Attempt = Generator[Request, Answer, float | None]


class Completer:
    """A point is a value for every column, of which only the named integer ones matter."""

    def __init__(self, record: Record, variables: Sequence[Columns]) -> None:
        """`variables` has the integer columns of each named variable that has any."""
        self._record, self._problem = record, record.problem
        self._variables = variables
        self._named = np.concatenate(variables)
        self._random = np.random.default_rng(abs(record.settings.seed))
        self._leaves_integers = False
        self._passed = np.zeros(len(self._named))  # the last proposal that did
        self._basis: Basis | None = None  # its basis
        self._seconds = _LEAST_SECONDS

    def complete(self, point: Vector) -> Attempt:
        """The objective, or None if no solution has these values."""
        problem, proposed = self._problem, point[self._named]
        if (proposed != self._allowed(point)[self._named]).any():
            return None
        bounds, began = self._keeping(self._named, point), time.monotonic()
        if not self._leaves_integers:
            is_near = (proposed != self._passed).mean() < _NEAR
            guess = self._basis if is_near else None
            answer = yield Request(Job(*bounds, effort="node", needs_bound=False, guess=guess))
            if answer.verdict == "infeasible":
                return None
            if answer.values is not None:
                self._passed, self._basis = proposed, answer.basis
                self._leaves_integers = bool(fractional(answer.values[problem.is_integer]).any())
                # The record may have refused it, for missing a row by more than the tolerance.
                objective = objective_of(problem, answer.values)
                is_matched = self._record.objective <= objective + noise(objective)
                if is_matched and not self._leaves_integers:
                    return objective
            self._seconds = max(self._seconds, 4 * (time.monotonic() - began))
        answer = yield Request(self._job(bounds, self._seconds, self._record.settings.gap))
        if answer.verdict == "stopped" and answer.values is None:
            self._seconds *= 2
        return None if answer.values is None else objective_of(problem, answer.values)

    def repair(self, point: Vector, seconds: float) -> Attempt:
        """The objective of a solution near the point that beats the best so far, or None."""
        point, end = self._allowed(point), time.monotonic() + seconds
        for kept in self._parts_to_keep(point):
            if (left := end - time.monotonic()) <= 0:
                break
            bounds, cutoff = self._keeping(kept, point), self._record.cutoff
            answer = yield Request(self._job(bounds, min(left, seconds / 2), _REPAIR_GAP, cutoff))
            if answer.values is not None:
                return objective_of(self._problem, answer.values)
        return None

    def _parts_to_keep(self, point: Vector) -> Iterator[Columns]:
        """From the last variable to the first: more of it is allowed, or less, or anything."""
        for first_freed in reversed(range(len(self._variables))):
            settled = sum(map(len, self._variables[:first_freed]))
            held, freed = self._named[:settled], self._named[settled:]
            is_chosen = point[freed] != 0
            if is_chosen.any() and not is_chosen.all():
                yield np.concatenate([held, freed[is_chosen]])
                yield np.concatenate([held, freed[~is_chosen]])
            if settled:
                yield held
        chosen = self._named[point[self._named] != 0]
        for share in _SHARES_KEPT:
            yield self._random.permutation(chosen)[: int(share * len(chosen))]

    def _allowed(self, point: Vector) -> Vector:
        return np.asarray(np.clip(point, self._problem.column_lower, self._problem.column_upper))

    def _keeping(self, kept: Columns, point: Vector) -> tuple[Vector, Vector]:
        lower, upper = self._problem.column_lower.copy(), self._problem.column_upper.copy()
        lower[kept] = upper[kept] = point[kept]
        return lower, upper

    def _job(
        self, bounds: tuple[Vector, Vector], seconds: float, gap: float, cutoff: float = inf
    ) -> Job:
        return Job(
            *bounds,
            self._problem.is_integer,
            effort="quick",
            seconds=seconds,
            nodes=_NODES,
            cutoff=cutoff,
            gap=gap,
            seed=self._record.settings.seed,
        )
