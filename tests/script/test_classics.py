"""The bundled classic models, against optima found another way."""

import itertools
import math

import numpy as np
import pytest
from scipy.optimize import linprog

from tests.in_process import run
from tests.running import ROOT


def test_transport():
    # Each shop from its cheapest depot needs 65 of the harbour's 50; centre is cheapest to move.
    result, _ = run(ROOT / "models/transport.mod")
    assert result.solution.objective == pytest.approx(30 * 4 + 20 * 6 + 15 * 7 + 20 * 3)


def test_warehouses():
    rent = [30, 22, 16, 25]
    delivery = np.array(
        [[5, 9, 28, 31, 22], [17, 8, 11, 24, 19], [33, 27, 14, 6, 21], [26, 30, 23, 12, 4]]
    )
    choices = (list(c) for count in range(1, 5) for c in itertools.combinations(range(4), count))
    best = min(sum(rent[s] for s in sites) + delivery[sites].min(axis=0).sum() for sites in choices)
    assert run(ROOT / "models/warehouses.mod")[0].solution.objective == pytest.approx(best)


def test_column_generation_reaches_the_bound_of_all_patterns():
    lengths, ordered = [110, 170, 230, 310], [24, 31, 18, 12]
    patterns = [p for p in itertools.product(range(6), repeat=4) if np.dot(p, lengths) <= 600]
    bound = linprog(np.ones(len(patterns)), -np.array(patterns).T, -np.array(ordered)).fun
    result, shown = run(ROOT / "models/cutting_stock.run")
    assert f"No plan uses fewer than {bound:g} bars." in shown.text
    assert (result.solution.objective, result.relaxed) == (math.ceil(bound - 1e-9), False)
