"""Relaxations for the search, by Clp, the simplex code inside CBC: a Job in, an Answer out.

python-mip can neither restore a basis nor stop at a cutoff, so this calls Clp's C interface.
"Nothing below the cutoff" comes with the bound that multipliers prove; with none, it is the word
of both simplex methods.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from dslc.problem import Problem
from dslc.solve.child.backend import SHARP_TOLERANCE
from dslc.solve.child.blocks import blocks
from dslc.solve.child.cbc_load import Library
from dslc.solve.child.multipliers import Multipliers
from dslc.solve.child.presolve import Presolved, presolve
from dslc.solve.interface.jobs import Answer, Basis, Job, Vector, Verdict
from dslc.solve.numerics.verify import noise

_OPTIMAL, _INFEASIBLE = 0, 1
_VERDICTS: dict[int, Verdict] = {_INFEASIBLE: "infeasible", 2: "unbounded", 3: "stopped"}
_BASIC, _AT_LOWER = 1, 3
_ITERATIONS = 2**31 - 1
_NO_LIMIT = 1e100
_PRIMAL_TOLERANCE = 5e-9  # the check allows a row of small numbers little more
_FOR_BARRIER = 200_000  # non-zeros of a part; below that, simplex is as quick


def solve_relaxation(
    library: Library, problem: Problem, multipliers: Multipliers, job: Job
) -> Answer:
    problem = replace(problem, column_lower=job.lower, column_upper=job.upper)
    keep = None
    if job.basis is not None:
        # Without its basic columns and its binding rows, it would be no basis.
        keep = (job.basis == _BASIC) == (np.arange(len(job.basis)) < problem.columns)
    presolved = presolve(problem, keep)
    if job.basis is None:
        if (started := _with_basis_by_blocks(library, presolved, job)) is None:
            return Answer("infeasible", inf)
        job = started
    with _loaded(library, presolved.problem) as model:
        return _Relaxation(library, model, presolved, multipliers).solve(job)


@contextmanager
def _loaded(library: Library, problem: Problem) -> Iterator[Any]:
    model = library.clp.Clp_newModel()
    try:
        library.clp.Clp_setLogLevel(model, 0)
        library.clp.Clp_loadProblem(model, *library.matrix_arguments(problem))
        # The problem is scaled already. Clp's own scaling would loosen its tolerance on tiny terms.
        library.clp.Clp_scaling(model, 0)
        library.clp.Clp_setPrimalTolerance(model, _PRIMAL_TOLERANCE)
        yield model
    finally:
        library.clp.Clp_deleteModel(model)


def _slack_basis(presolved: Presolved) -> Basis:
    return np.repeat(
        np.array([_AT_LOWER, _BASIC], np.uint8), [len(presolved.columns), len(presolved.rows)]
    )


def _statuses(library: Library, model: Any, problem: Problem) -> Basis:
    statuses = library.ffi.buffer(
        library.clp.Clp_statusArray(model), problem.columns + problem.rows
    )
    return np.frombuffer(statuses, np.uint8) & np.uint8(7)  # the other bits are Clp's notes


def _with_basis_by_blocks(library: Library, presolved: Presolved, job: Job) -> Job | None:
    """From the parts' own optima the whole needs no step, but gets every check.

    None if a part has no solution, and the job needs no proof of that.
    """
    clp, end, basis = library.clp, time.monotonic() + job.seconds, None
    kept = np.flatnonzero(np.concatenate([presolved.columns, presolved.rows]))
    for block in blocks(presolved.problem):
        basis = _slack_basis(presolved) if basis is None else basis
        places = kept[np.concatenate([block.columns, presolved.problem.columns + block.rows])]
        if not block.problem.nonzeros:
            continue
        with _loaded(library, block.problem) as model:
            if end < inf:
                clp.Clp_setMaximumSeconds(model, max(0.0, end - time.monotonic()))
            if job.barrier and block.problem.nonzeros > _FOR_BARRIER:
                clp.Clp_initialBarrierSolve(model)
            elif job.guess is None:
                clp.Clp_initialDualSolve(model)
            else:
                guess = library.ffi.from_buffer("unsigned char[]", job.guess[places])
                clp.Clp_copyinStatus(model, guess)
                clp.Clp_dual(model, 0)
            basis[places] = _statuses(library, model, block.problem)
            if clp.Clp_status(model) == _INFEASIBLE and not job.needs_bound:
                return None
            if clp.Clp_status(model) != _OPTIMAL:
                break
    return replace(job, basis=basis, seconds=max(0.0, end - time.monotonic()))


class _Relaxation:
    def __init__(
        self, library: Library, model: Any, presolved: Presolved, multipliers: Multipliers
    ) -> None:
        self._library, self._multipliers = library, multipliers
        self._ffi, self._clp, self._model = library.ffi, library.clp, model
        self._shrunk, self._problem = presolved, presolved.problem
        self._kept = np.concatenate([presolved.columns, presolved.rows])

    def solve(self, job: Job) -> Answer:
        clp, model = self._clp, self._model
        if job.seconds < inf:
            clp.Clp_setMaximumSeconds(model, job.seconds)
        if job.basis is None:
            (clp.Clp_initialBarrierSolve if job.barrier else clp.Clp_initialDualSolve)(model)
        else:
            self._warm_start(job)
        if clp.Clp_status(model) == _INFEASIBLE:
            if (bound := self._proven_bound(job)) >= job.cutoff:
                return Answer("infeasible", bound, basis=self._basis())
            clp.Clp_dual(model, 0)
            if clp.Clp_status(model) == _INFEASIBLE:
                if (bound := self._proven_bound(job)) >= job.cutoff:
                    return Answer("infeasible", bound)
                clp.Clp_primal(model, 0)
        answer = self._answer(job)
        if self._multipliers.falls_short(job, answer):
            clp.Clp_setDualObjectiveLimit(model, _NO_LIMIT)
            clp.Clp_setDualTolerance(model, SHARP_TOLERANCE)
            clp.Clp_primal(model, 0)
            return max(answer, self._answer(job), key=lambda each: each.bound)
        return answer

    def _answer(self, job: Job) -> Answer:
        status = self._clp.Clp_status(self._model)
        if status in _VERDICTS:
            return Answer(_VERDICTS[status])
        if status != _OPTIMAL:
            return Answer("failed", failure="Clp gave up because of numerical difficulties")
        values = self._vector(self._clp.Clp_getColSolution(self._model), self._problem.columns)
        answer = self._multipliers.judge(job, self._shrunk.expand(values), self._duals())
        return replace(answer, basis=self._basis())

    def _warm_start(self, job: Job) -> None:
        assert job.basis is not None
        clp, model = self._clp, self._model
        clp.Clp_copyinStatus(model, self._ffi.from_buffer("unsigned char[]", job.basis[self._kept]))
        if job.cutoff < inf:
            # A little beyond the cutoff, as Clp perturbs the costs and the proof must not.
            limit = job.cutoff + 30 * noise(job.cutoff) - self._problem.constant
            clp.Clp_setDualObjectiveLimit(model, limit)
        clp.Clp_dual(model, 0)

    def _proven_bound(self, job: Job) -> float:
        if pointer := self._clp.Clp_infeasibilityRay(self._model):
            ray = self._shrunk.expand_duals(self._vector(pointer, self._problem.rows))
            self._clp.Clp_freeRay(self._model, pointer)
            if self._multipliers.refutes(job, ray):
                return inf
        # Stopping at the limit leaves stale multipliers. A run of no iterations computes them.
        self._clp.Clp_setDualObjectiveLimit(self._model, _NO_LIMIT)
        self._clp.Clp_setMaximumIterations(self._model, 0)
        self._clp.Clp_dual(self._model, 0)
        self._clp.Clp_setMaximumIterations(self._model, _ITERATIONS)
        return self._multipliers.bound(job, self._duals(), job.cutoff)

    def _duals(self) -> Vector:
        duals = self._vector(self._clp.Clp_getRowPrice(self._model), self._problem.rows)
        return self._shrunk.expand_duals(duals)

    def _basis(self) -> Basis:
        basis = _slack_basis(self._shrunk)
        basis[self._kept] = _statuses(self._library, self._model, self._problem)
        return basis

    def _vector(self, pointer: Any, size: int) -> Vector:
        return np.frombuffer(self._ffi.buffer(pointer, size * 8), np.float64).copy()
