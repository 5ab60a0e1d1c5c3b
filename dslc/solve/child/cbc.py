"""CBC, through python-mip: a Job in, CBC's Answer out."""

from dataclasses import replace
from functools import cache
from math import inf
from typing import Any

import mip
import numpy as np
from mip.cbc import cbclib, ffi

from dslc.problem import Problem
from dslc.solve.child.backend import SHARP_TOLERANCE, Listener, integer_tolerance
from dslc.solve.child.cbc_load import INFINITY, Library, handle
from dslc.solve.child.clp import solve_relaxation
from dslc.solve.child.multipliers import Multipliers
from dslc.solve.child.presolve import Presolved, presolve
from dslc.solve.child.snapshot import Snapshots
from dslc.solve.interface.jobs import Answer, Effort, Job, Mask, Vector, Verdict
from dslc.solve.numerics.verify import objective_of, within_gap

_INCUMBENT, _TICK, _FINAL = 0, 2, 3  # kinds of progress event
_NO_BOUND = 1e30
_PARAMETERS = {
    "progressMinChange": "1e-6",
    "progressInterval": "0.1",
    "timeMode": "elapsed",
    "increment": "1e-9",  # by default CBC overlooks improvements below a fixed amount
    "boundPropLevel": "off",  # takes bounds that grow without end for proof of infeasibility
}
_EFFORT_PARAMETERS: dict[Effort, dict[str, str]] = {
    "full": {},
    "quick": {"passCuts": "5", "passFeasibilityPump": "10"},
    "safe": {"preprocess": "off", "presolve": "off", "preRootLPStrenghtening": "off"},
}
_LINEAR_VERDICTS: dict[int, Verdict] = {0: "solved", 1: "stopped", 2: "infeasible", 3: "unbounded"}
_GAVE_UP = "CBC gave up because of numerical difficulties"


@cache
def _library() -> Library:
    return Library()


class Cbc:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._library = _library()
        self.multipliers = Multipliers(problem)

    def solve_linear(self, job: Job) -> Answer:
        if job.effort == "node" and self._library.clp is not None:
            return solve_relaxation(self._library, self._problem, self.multipliers, job)
        model = self._library.load(self._problem_of(job, np.zeros_like(self._problem.is_integer)))
        method = cbclib.LPM_Barrier if job.barrier else cbclib.LPM_Dual
        if job.effort == "safe":
            method = cbclib.LPM_Primal
            self._library.extra.Cbc_setDualReductionsType(handle(model), 1)  # none
            cbclib.Cbc_setPrimalTolerance(handle(model), 1e-9)
        cbclib.Cbc_setLPmethod(handle(model), method)
        pointer = handle(model)
        cbclib.Cbc_setMaximumSeconds(pointer, min(job.seconds, INFINITY))
        answer = self._resolve(pointer, job)
        if self.multipliers.falls_short(job, answer):
            cbclib.Cbc_setDualTolerance(pointer, SHARP_TOLERANCE)
            cbclib.Cbc_setLPmethod(pointer, cbclib.LPM_Primal)
            return max(answer, self._resolve(pointer, job), key=lambda each: each.bound)
        return answer

    def _resolve(self, pointer: Any, job: Job) -> Answer:
        verdict = _LINEAR_VERDICTS.get(cbclib.Cbc_resolve(pointer), "failed")
        if verdict != "solved":
            return Answer(verdict, failure=_GAVE_UP if verdict == "failed" else None)
        values = _vector(cbclib.Cbc_getColSolution(pointer), self._problem.columns)
        duals = _vector(cbclib.Cbc_getRowPrice(pointer), self._problem.rows)
        return self.multipliers.judge(job, values, duals)

    def solve_integer(self, job: Job, integer: Mask, listener: Listener) -> Answer:
        whole = self._problem_of(job, integer)
        presolved = presolve(whole)
        problem, constant = presolved.problem, presolved.problem.constant
        model = self._library.load(problem)
        _configure(model, job, presolved)
        snapshots = Snapshots(
            problem.columns, lambda found: listener.found(presolved.expand(found))
        )
        bound = -inf

        def on_event(_model: Any, event: Any, _data: Any) -> int:
            nonlocal bound
            if snapshots.in_copy or event.kind == _FINAL:
                return 1
            if event.has_bound and abs(event.dual) < _NO_BOUND:
                bound = min(event.dual, event.primal) + constant
            listener.bound(bound)
            # CBC's own gap test leaves out the constant. Ticks depend on the clock, and
            # stopping at one would make the answer depend on it too.
            judged = event.has_incumbent and event.kind != _TICK
            if judged and (job.ignore_cost or within_gap(event.primal + constant, bound, job.gap)):
                return 1
            if event.kind == _INCUMBENT and not listener.should_stop():
                snapshots.take()
            return int(snapshots.in_copy or listener.should_stop())

        callback = self._library.ffi.callback("int(void *, Progress *, void *)", on_event)
        self._library.extra.Cbc_setProgressCallback(handle(model), callback, ffi.NULL)
        values = None
        try:
            status = model.optimize(max_seconds=job.seconds, max_nodes=job.nodes or mip.INT_MAX)
            if status in (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE):
                values = _vector(cbclib.Cbc_getColSolution(handle(model)), problem.columns)
        finally:
            if snapshots.in_copy:
                snapshots.hand_over(values)
            snapshots.close()
        return self._answer(
            job, status, None if values is None else presolved.expand(values), bound
        )

    def _answer(self, job: Job, status: Any, values: Vector | None, bound: float) -> Answer:
        if status == mip.OptimizationStatus.INFEASIBLE:
            return Answer("infeasible")
        if status == mip.OptimizationStatus.UNBOUNDED:
            return Answer("unbounded")
        if status == mip.OptimizationStatus.ERROR:
            return Answer("failed", failure=_GAVE_UP)
        if values is None:
            return Answer("stopped", bound)
        objective = objective_of(self._problem, values)
        if status == mip.OptimizationStatus.OPTIMAL:
            return Answer("solved", objective, values)
        return Answer(
            "solved" if within_gap(objective, bound, job.gap) else "stopped", bound, values
        )

    def _problem_of(self, job: Job, integer: Mask) -> Problem:
        cost = np.zeros_like(self._problem.cost) if job.ignore_cost else self._problem.cost
        return replace(
            self._problem,
            column_lower=job.lower,
            column_upper=job.upper,
            is_integer=integer,
            cost=cost,
        )


def _configure(model: mip.Model, job: Job, presolved: Presolved) -> None:
    problem = presolved.problem
    model.max_mip_gap = model.max_mip_gap_abs = 0.0
    model.integer_tol = integer_tolerance(problem, problem.is_integer)
    model.seed = job.seed % mip.INT_MAX + 1  # to CBC, 0 means the time of day
    parameters = _PARAMETERS | _EFFORT_PARAMETERS[job.effort]
    if job.cutoff < inf:
        # As text: the numeric setter passes on only six digits.
        parameters["cutoff"] = repr(float(job.cutoff - problem.constant))
    for name, value in parameters.items():
        cbclib.Cbc_setParam(handle(model), name.encode(), value.encode())
    if job.start is not None and problem.is_integer.any():
        columns = np.flatnonzero(problem.is_integer)
        values = job.start[presolved.columns][columns]
        cbclib.Cbc_setMIPStartI(handle(model), len(columns), columns.tolist(), values.tolist())


def _vector(pointer: Any, size: int) -> Vector:
    return np.frombuffer(ffi.buffer(pointer, size * 8), np.float64).copy() if size else np.zeros(0)
