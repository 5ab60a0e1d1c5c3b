"""Seeded problems in awkward units or with big-M rows, judged in exact arithmetic.

`python -m tests.solve.trials 20000` makes the long run, half of each kind, and prints the counts.
Solvers, and solving with and without `search`, take turns.
"""

import sys
from collections import Counter
from dataclasses import replace
from itertools import combinations, permutations

import numpy as np

from dslc.problem import Hint
from dslc.solve.api import SOLVERS, Workers, solve
from dslc.solve.interface.outcome import Settings
from tests.solve.exact import exact_optimum
from tests.solve.problems import INF, dense, matrix_of

ACCURACY = 1e-6  # of the optimum, or of the objective's unit if that is more
GAIN = 10  # times as much may be gained by missing rows within their tolerance


def plain(random):
    """A problem in small whole numbers, and its optimum."""
    count = random.integers(2, 9)
    integer = np.arange(count) < min(count, random.choice([0, 1, 2, 3, 3]))
    lower = np.where(integer, 0, random.choice([0, 0, 0, -4, -INF], count))
    upper = np.where(integer, random.choice([1, 1, 2], count), random.choice([7, 40, INF], count))
    point = np.clip(random.integers(0, 6, count), lower, upper)
    rows = []
    for _ in range(random.integers(1, 8)):
        terms = random.integers(-9, 10, count) * (random.random(count) < 0.6)
        middle = terms @ point + (random.random() < 0.1) * random.integers(-9, 10)
        below, above = [(INF, 0), (INF, 6), (3, INF), (2, 5), (0, 0)][random.integers(5)]
        rows.append((middle - below, terms, middle + above))
    cost = random.integers(-40, 100, count) * (random.random(count) < 0.85)
    problem = dense(cost, rows, lower, upper, integer, constant=float(random.integers(-9, 10)))
    return problem, exact_optimum(problem)


def with_residues(random):
    """Some zeros are not quite zero, as after arithmetic on data.

    Like the other kinds, it returns the problem, its optimum and the objective's unit.
    """
    problem, optimum = plain(random)
    matrix, lower, upper = matrix_of(problem), problem.column_lower, problem.column_upper
    is_bounded = np.isfinite(upper - lower)
    spoilt = (random.random(matrix.shape) < 0.25) & is_bounded & matrix.any(axis=1)[:, None]
    residues = 10 ** random.uniform(-18, -11, matrix.shape) * random.choice([-1, 1], matrix.shape)
    matrix = np.where(spoilt & (matrix == 0), residues, matrix)
    shifts = (random.random(problem.rows) < 0.3) * 1e-16
    rows = list(zip(problem.row_lower + shifts, matrix, problem.row_upper + shifts, strict=True))
    cost = problem.cost + is_bounded * 1e-15
    return (
        dense(cost, rows, lower, upper, problem.is_integer, constant=problem.constant),
        optimum,
        1,
    )


def rescaled(random):
    """Each row, each continuous column and the objective is in a unit of its own."""
    problem, optimum = plain(random)
    counts = problem.rows, problem.columns, 1
    factors, units, (price,) = (10 ** random.uniform(-8, 8, count) for count in counts)
    units[problem.is_integer] = 1
    price *= random.choice([-1, 1])
    problem = replace(
        problem,
        term_coefficients=problem.term_coefficients
        * factors[problem.term_rows()]
        * units[problem.term_columns],
        row_lower=problem.row_lower * factors,
        row_upper=problem.row_upper * factors,
        column_lower=problem.column_lower / units,
        column_upper=problem.column_upper / units,
        cost=problem.cost * units * price,
        constant=float(problem.constant * price),
        maximize=bool(price < 0),
    )
    return problem, optimum if isinstance(optimum, str) else optimum * price, abs(price)


def either_or(random, big):
    """Jobs on one machine, for the least weighted sum of starts, by trying every order."""
    jobs = random.choice([2, 3, 4, 5], p=[0.2, 0.35, 0.4, 0.05])
    unit = random.choice([1 / 64, 1 / 8, 1])  # so that M - length is exact
    length, weight = random.integers(1, 13, jobs) * unit, random.integers(1, 10, jobs)
    release = random.integers(0, 9, jobs) * unit * random.integers(2)
    pairs, is_ranged = list(combinations(range(jobs), 2)), random.random() < 0.3
    eye, rows = np.eye(jobs + len(pairs)), []
    for number, (i, j) in enumerate(pairs):
        terms = eye[i] - eye[j] + big * eye[jobs + number]
        if is_ranged:
            rows.append((length[j], terms, big - length[i]))
        else:
            rows += [(-INF, terms, big - length[i]), (-INF, -terms, -length[j])]
    best = INF
    for order in permutations(range(jobs)):
        free = total = 0
        for job in order:
            start = max(free, release[job])
            free, total = start + length[job], total + weight[job] * start
        best = min(best, total)
    none, integer = np.zeros(len(pairs)), np.arange(len(eye)) >= jobs
    upper = np.where(integer, 1, INF)
    return dense(np.r_[weight, none], rows, np.r_[release, none], upper, integer), best, 1.0


def fixed_charge(random, big):
    """Sites that cost something to open serve clients. Some sites have a capacity."""
    sites, clients = random.integers(2, 5), random.integers(1, 4)
    unit = random.choice([1 / 64, 1, 1])
    demand = random.integers(1, 12, clients) * unit
    none, rows = np.zeros(sites), []
    for client, served in enumerate(np.kron(np.ones(sites), np.eye(clients))):
        rows.append((demand[client], np.r_[served, none], random.choice([demand[client], INF])))
    for site, sent in enumerate(np.kron(np.eye(sites), np.ones(clients))):
        rows.append((-INF, np.r_[sent, -big * np.eye(sites)[site]], 0))
        if random.random() < 0.5:
            rows.append((-INF, np.r_[sent, none], random.integers(4, 20) * unit))
    cost = np.r_[random.integers(0, 10, sites * clients) / unit, random.integers(5, 60, sites)]
    integer = np.arange(len(cost)) >= sites * clients
    problem = dense(cost, rows, 0, np.where(integer, 1, INF), integer)
    return problem, exact_optimum(problem), 1.0


def line_switching(random, big):
    """A DC load flow in which a line that is open carries nothing and ties no angles.

    Columns: each bus's generation, each bus's angle, each line's flow, each switch.
    """
    buses = random.integers(3, 5)
    pairs = np.array(list(combinations(range(buses), 2)))
    lines = random.permutation(pairs)[: random.integers(buses, len(pairs) + 1)]
    switches = random.integers(2, 4)
    eye = np.eye(2 * buses + len(lines) + switches)
    made, angle, flow, closed = np.split(eye, np.cumsum([buses, buses, len(lines)]))
    rows = []
    for bus, load in enumerate(random.integers(0, 12, buses) / 4):
        inflow = flow[lines[:, 1] == bus].sum(axis=0) - flow[lines[:, 0] == bus].sum(axis=0)
        rows.append((load, made[bus] + inflow, load))
    for line, (i, j) in enumerate(lines):
        law = flow[line] - random.integers(1, 20) * (angle[i] - angle[j])
        rating = random.integers(1, 12) / 4
        if line >= switches:
            rows += [(0, law, 0), (-rating, flow[line], rating)]
        for sign in (-1, 1) if line < switches else ():
            rows.append((-INF, sign * law + big * closed[line], big))
            rows.append((-INF, sign * flow[line] - rating * closed[line], 0))
    cost = random.integers(1, 60, buses) @ made + random.integers(0, 8, switches) @ closed
    reach = np.r_[0, np.full(buses - 1, random.choice([2, INF]))]
    free, off = np.full(len(lines), INF), np.zeros(switches)
    lower = np.r_[np.zeros(buses), -reach, -free, off]
    upper = np.r_[random.integers(1, 10, buses), reach, free, off + 1]
    problem = dense(cost, rows, lower, upper, closed.any(axis=0))
    return problem, exact_optimum(problem), 1.0


def big_m(random):
    family = (either_or, fixed_charge, line_switching)[random.integers(3)]
    exponent = random.integers(2, 10) if random.random() < 0.5 else random.uniform(2, 9)
    return family(random, float(round(10.0**exponent)))


def outcome(kind, seed, workers):
    """One word for how the solve went. Those that begin with "wrong" must never occur."""
    random = np.random.default_rng(seed)
    problem, optimum, unit = kind(random)
    hints, integers = [], np.flatnonzero(problem.is_integer)
    if seed // 2 % 2 and len(integers):
        named = random.permutation(integers)[: random.integers(1, len(integers) + 1)]
        hints = [Hint("branch", "some", (named,))]
    settings = Settings(gap=0, solver=SOLVERS[seed % 2], threads=1, time_limit=60)
    solution = solve(problem, settings, hints, workers=workers)
    if isinstance(optimum, str) or solution.status in ("infeasible", "unbounded"):
        if solution.status == optimum:
            return optimum
        is_open = solution.status == "no_solution" or (
            solution.status == "feasible" and optimum == "unbounded" and solution.bound is None
        )
        return "undecided" if is_open else f"wrong {solution.status}"
    sign, slack = -1 if problem.maximize else 1, ACCURACY * max(abs(optimum), unit)
    if solution.bound is not None and sign * (solution.bound - optimum) > slack:
        return "wrong optimal" if solution.status == "optimal" else "wrong bound"
    if solution.objective is not None and sign * (optimum - solution.objective) > GAIN * slack:
        return "wrong solution"
    if solution.status == "optimal" and sign * (solution.objective - optimum) > slack:
        return "wrong optimal"
    return solution.status if solution.status == "optimal" or solution.failure else "wrong silence"


def main(count, first=0):
    with Workers() as workers:
        for kind in (rescaled, big_m):
            counts = Counter()
            for seed in range(first, first + count // 2):
                counts[word := outcome(kind, seed, workers)] += 1
                if word not in ("optimal", "infeasible", "unbounded"):
                    print(kind.__name__, seed, word, flush=True)
            print(kind.__name__, dict(counts), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
