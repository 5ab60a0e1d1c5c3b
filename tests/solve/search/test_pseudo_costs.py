from dataclasses import replace

import numpy as np
import pytest

from dslc.problem import Hint, Origin, Problem, Subscripts
from dslc.solve.search.pseudo_costs import PseudoCosts, in_kinds
from dslc.solve.search.space import Space
from dslc.solve.search.tree import Branch

# Two variables of four binaries each.
PROBLEM = Problem(
    row_starts=np.zeros(1, np.int64),
    term_columns=np.zeros(0, np.int32),
    term_coefficients=np.zeros(0),
    row_lower=np.zeros(0),
    row_upper=np.zeros(0),
    column_lower=np.zeros(8),
    column_upper=np.ones(8),
    is_integer=np.ones(8, bool),
    cost=np.ones(8),
    column_origins=(Origin("x", 0, 4, tuple), Origin("y", 4, 4, tuple)),
)
GROUPS = np.array([0, 1, 4, 5]), np.array([2, 3, 6, 7])
HALVES = np.full(8, 0.5)


@pytest.fixture
def costs():
    return PseudoCosts(Space(PROBLEM, in_kinds([Hint("branch", "all", GROUPS)], PROBLEM)))


def down(position):
    return Branch(position, up=False, distance=0.5, objective=0.0)


def test_a_kind_is_one_variable_in_one_group_of_a_branch_statement():
    hints = [Hint("branch", "a", GROUPS), Hint("neighbourhood", "b", GROUPS)]
    branch, other = in_kinds(hints, PROBLEM)
    assert [group.tolist() for group in branch.groups] == [[0, 1], [4, 5], [2, 3], [6, 7]]
    assert other is hints[1]


@pytest.mark.parametrize(
    ("periods", "expected"),
    [([0, 1] * 4, [[0, 2, 4, 6], [1, 3, 5, 7]]), ([0, 1, 2, 3] * 2, [list(range(8))])],
)
def test_a_last_subscript_with_few_members_cuts_a_variable_into_kinds(periods, expected):
    origin = Origin("x", 0, 8, lambda: (Subscripts(list("abcd"), np.array(periods)),))
    hint = Hint("branch", "all", (np.arange(8),))
    (branch,) = in_kinds([hint], replace(PROBLEM, column_origins=(origin,)))
    assert [group.tolist() for group in branch.groups] == expected


def test_an_untried_column_is_judged_by_its_kind_and_an_untried_kind_by_the_best(costs):
    costs.learn(down(0), 30.0, is_cut_off=False)
    costs.learn(down(4), 3.0, is_cut_off=False)
    gains = costs.expected(np.array([0, 1, 4, 5, 2]), HALVES)[0]
    assert gains == pytest.approx([30, 30, 3, (3 + 30 / 2) / 1.5, 30])


@pytest.mark.parametrize(("is_cut_off", "expected"), [(True, 30), (False, 16)])
def test_a_gain_that_the_cutoff_ended_does_not_lower_the_record(costs, is_cut_off, expected):
    costs.learn(down(0), 30.0, is_cut_off=False)
    costs.learn(down(0), 2.0, is_cut_off)
    assert costs.expected(np.array([0]), HALVES)[0] == pytest.approx([expected])
