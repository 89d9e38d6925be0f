import itertools

import numpy as np
import pytest
from sample_formulas import count_violated

from contsat import Formula, solve
from contsat.core.run import Run
from contsat.formulas.clauses import Reduced, Simplified, normalize
from contsat.formulas.instance import Instance
from contsat.generation.ksat import random_ksat
from contsat.generation.puzzles import latin_square
from contsat.relaxation.descent import search
from contsat.relaxation.descent.bitsliced import BitSlicedDescent, fits_in_slices
from contsat.relaxation.descent.constants import SLICED_RANDOM, SlicedConstants
from contsat.runtime.budget import Budget
from contsat.runtime.threads import ThreadPool

MIXED = Formula.from_clauses(
    clause
    for k, count in ((2, 12), (3, 90), (4, 60), (5, 40), (8, 20))
    for clause in random_ksat(16, count, k=k, seed=k)
)


def sliced(formula, constants=SLICED_RANDOM, population=256):
    reduced = Reduced.of(Simplified(normalize(formula)))
    run = Run(Instance.of(formula), Budget(), reduced=reduced)
    return BitSlicedDescent(constants, population, run, ThreadPool(1, run.budget)), run


def plain_sweep(clauses, point, weights, base, decays):
    """The manual's rules, for a point that makes every move that costs 1."""

    def violated():
        return np.array([all(point[abs(each) - 1] * each < 0 for each in c) for c in clauses])

    for variable in range(len(point)):
        before = weights @ violated()
        point[variable] *= -1
        if weights @ violated() > before + 1:
            point[variable] *= -1
    weights -= decays & (weights > base)
    weights += violated() & (weights < 7)


@pytest.mark.parametrize("base", [1, 2, 3])
def test_every_lane_follows_the_rules_as_they_are_written(base):
    descent, _ = sliced(MIXED, SlicedConstants(5, (base,), (0,)))
    lanes, clauses = [0, 63, 64, 255], list(MIXED)
    points = descent._state(0, 256)[0][lanes]
    weights = np.full((len(lanes), len(clauses)), base)
    for sweep in range(14):
        list(descent.more_rounds(1) if sweep else descent.rounds(1))
        for point, own in zip(points, weights, strict=True):
            plain_sweep(clauses, point, own, base, sweep % 5 == 0)
    found, found_weights = descent._state(0, 256)
    assert np.array_equal(found[lanes], points)
    assert found_weights[lanes] * base == pytest.approx(weights)
    assert weights.max() > base + 2


@pytest.mark.parametrize("coins", [0, 1, 2])
def test_a_move_that_costs_1_is_as_likely_as_its_coins(coins):
    # Each odd variable loses 1 by becoming false while its successor is false.
    formula = Formula.from_clauses([[a, a + 1] for a in range(1, 200, 2)])
    descent, _ = sliced(formula, SlicedConstants(9, (1,), (coins,)))
    before = descent._state(0, 256)[0]
    list(descent.rounds(1))
    is_held = (before[:, 0::2] > 0) & (before[:, 1::2] < 0)
    moved = descent._state(0, 256)[0][:, 0::2][is_held] < 0
    assert moved.mean() == pytest.approx(0.5**coins, abs=0.03)


@pytest.mark.parametrize("population", [3, 256])
@pytest.mark.parametrize("formula", [MIXED, random_ksat(60, 3000, seed=1)])
def test_the_best_point_in_use_is_offered_with_its_count(formula, population):
    descent, run = sliced(formula, population=population)
    list(descent.rounds(1))
    points = descent._state(0, population)[0] * np.arange(1, formula.variables + 1)
    counts = [count_violated(formula, point) for point in points.astype(int).tolist()]
    assert descent.blocks[0].violated[:population].tolist() == counts
    assert run.violated == min(counts)
    assert np.array_equal(run.best_values(), points[np.argmin(counts)] > 0)


@pytest.mark.parametrize(
    ("formula", "fits"),
    [
        (random_ksat(70, 6000, k=7, seed=1), True),
        (random_ksat(50, 5000, seed=1), False),
        (Formula.from_clauses([[1], [1, 2, 3]]), False),
        (random_ksat(5000, 2, k=4000, seed=1), False),
    ],
)
def test_units_dense_formulas_and_huge_clauses_are_left_to_the_other_sweep(formula, fits):
    assert fits_in_slices(normalize(formula), SLICED_RANDOM) == fits


def quasigroup(n):
    """Idempotent, with (yx)y = x(yx)."""
    cell = np.arange(1, n**3 + 1).reshape(n, n, n).tolist()
    laws = [
        [-cell[y][x][a], sign * cell[a][y][b], -sign * cell[x][a][b]]
        for x, y, a, b in itertools.product(range(n), repeat=4)
        for sign in (1, -1)
    ]
    lines = [np.moveaxis(cell, axis, 2).reshape(-1, n).tolist() for axis in range(3)]
    lines = [line for each in lines for line in each]
    pairs = [[-a, -b] for line in lines for a, b in itertools.combinations(line, 2)]
    return Formula.from_clauses([*lines, *pairs, *laws, *([cell[x][x][x]] for x in range(n))])


HARD = random_ksat(100, 2040, k=5, seed=2)


@pytest.mark.parametrize(
    ("formula", "options", "is_sliced"),
    [
        (HARD, {}, True),
        (quasigroup(9), {}, True),
        (HARD, {"population": 300, "max_evals": 10**7}, True),
        (HARD, {"population": 64}, False),
        (HARD, {"max_evals": 10**7}, False),
        (HARD, {"settings": {"noise": 0.1}}, False),
        (latin_square(6), {}, False),
    ],
)
def test_which_sweep_runs(formula, options, is_sliced, monkeypatch):
    made = []
    monkeypatch.setattr(
        search, "BitSlicedDescent", lambda *given: made.append(1) or BitSlicedDescent(*given)
    )
    assert solve(formula, "descent", seed=1, threads=1, timeout=600, **options).status == "SAT"
    assert bool(made) == is_sliced


def test_the_other_sweep_gets_turns(monkeypatch):
    monkeypatch.setattr(BitSlicedDescent, "_advance", stand_still)
    formula = random_ksat(100, 400, seed=1, planted=True)
    assert solve(formula, "descent", seed=1, population=256, max_evals=10**6).status == "SAT"


def stand_still(descent, index, goal, end):
    descent.blocks[index].record[0] = goal[0]


def test_threads_and_a_trace_change_nothing():
    results = [
        solve(HARD, "descent", seed=3, population=600, timeout=600, **options)
        for options in ({"threads": 1}, {"threads": 3}, {"trace": True})
    ]
    assert len({(tuple(each.model), each.evaluations) for each in results}) == 1
