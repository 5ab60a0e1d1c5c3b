"""A relaxation that falls apart is solved part by part, to the optimum of the whole."""

import numpy as np
from pytest import approx

from dslc.solve.child import blocks
from dslc.solve.child.cbc import Cbc
from dslc.solve.interface.jobs import Job
from tests.solve.problems import INF, dense


def periods(needs):
    """Each period has a cheap source of at most 3, and a dear one of at most 5."""
    each = np.kron(np.eye(len(needs)), [1, 1])
    rows = [(need, terms, INF) for need, terms in zip(needs, each, strict=True)]
    return dense([2, 7] * len(needs), rows, upper=[3, 5] * len(needs))


def relaxed(problem, **settings):
    job = Job(problem.column_lower, problem.column_upper, effort="node", **settings)
    return Cbc(problem).solve_linear(job)


def test_the_parts_give_the_optimum_and_its_proof(monkeypatch):
    monkeypatch.setattr(blocks, "_LEAST_NONZEROS", 2)
    problem = periods([1, 4, 8])
    assert [block.columns.tolist() for block in blocks.blocks(problem)] == [[0, 1], [2, 3], [4, 5]]
    answer = relaxed(problem)
    assert (answer.values.tolist(), answer.bound) == (approx([1, 0, 3, 1, 3, 5]), approx(56))
    assert relaxed(periods([5, 2, 3]), guess=answer.basis).bound == approx(30)


def test_one_part_with_no_solution_leaves_the_whole_with_none(monkeypatch):
    monkeypatch.setattr(blocks, "_LEAST_NONZEROS", 2)
    for needs_bound in (True, False):
        assert relaxed(periods([1, 9, 2]), needs_bound=needs_bound).verdict == "infeasible"
