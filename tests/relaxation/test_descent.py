import os
import subprocess
import sys
from itertools import combinations, permutations

import numpy as np
import pytest
from sample_formulas import count_violated, pigeonhole

from contsat import Formula, solve
from contsat.core.run import Run
from contsat.formulas.clauses import normalize
from contsat.formulas.instance import Instance
from contsat.generation.ksat import random_ksat, scrambled
from contsat.generation.puzzles import increasing_permutation, latin_square, queens
from contsat.relaxation.descent.constants import Constants, Overrides, Strategy, choose_strategy
from contsat.relaxation.descent.descent import Culler, Descent
from contsat.relaxation.descent.terms import lay_out
from contsat.runtime.budget import Budget
from contsat.runtime.threads import ThreadPool

UNIT = 4096
PLAIN = Constants(0.25, 0, 0, 0, 0, gain=0.5, growth=0.25, decay=0.5, unit=UNIT)


def descent_from(formula, points, constants=PLAIN, sweeps=1, simplices=False):
    run = Run(Instance.of(formula), Budget())
    terms = lay_out(normalize(formula), np.zeros(1, bool), simplices=simplices)
    descent = Descent(terms, Strategy((constants,)), len(points), run, ThreadPool(1, run.budget))
    descent.place(np.array(points, float))
    list(descent.rounds(sweeps))
    return descent, run


def test_a_sweep_worked_by_hand():
    # Falsities start at 1, 0.75, 0.5 and 1. Placing them moves each weight to 1 + 0.75 K.
    formula = Formula.from_clauses([[1, 2], [-2, 3, 4]])
    descent, _ = descent_from(formula, [[-1, -0.5, 0, -1]])
    pair, triple = 1 + 0.75 * 0.75, 1 + 0.75 * 0.125
    x1 = 1 - 0.25 * pair * 0.75
    x2 = 0.75 - 0.25 * (pair * x1 - triple * 0.5)
    x3 = 0.5 - 0.25 * triple * (1 - x2)
    x4 = 1 - 0.25 * triple * (1 - x2) * x3
    assert (1 - descent.points()[0]) / 2 == pytest.approx([x1, x2, x3, x4], abs=2e-3)
    weights = [
        weight + (0.5 + 0.25 * weight) * value - 0.5 * (weight - 1)
        for weight, value in ((pair, x1 * x2), (triple, (1 - x2) * x3 * x4))
    ]
    assert descent.blocks[0].weight[:, 0] / UNIT == pytest.approx(weights, abs=2e-3)


def test_a_group_and_a_long_clause_pull_by_their_sums():
    group = [[a, b] for a in range(1, 5) for b in range(1, a)]
    formula = Formula.from_clauses([*group, [5, 6, 7, 8]])
    start = [[0.5, 0.5, 0.75, 1, -1, -0.5, -1, -1]]
    descent, _ = descent_from(formula, start, PLAIN._replace(gain=0, growth=0))
    falsity = (1 - descent.points()[0]) / 2
    x1 = 0.25 - 0.25 * (0.25 + 0.125)
    x5 = 1 - 0.25 * (1 - 0.25)
    expected = [x1, 0.25 - 0.25 * (x1 + 0.125), x5, 0.75 - 0.25 * x5]
    assert falsity[[0, 1, 4, 5]] == pytest.approx(expected, abs=3e-3)


def test_a_simplex_goes_to_its_cheapest_corner_in_one_step():
    exactly_one = [[1, 2, 3], [-1, -2], [-1, -3], [-2, -3]]
    # Corner 1 breaks two clauses, corner 2 one, and corner 3 none.
    formula = Formula.from_clauses([*exactly_one, [-1, 4], [-1, 5], [-2, 4]])
    still = PLAIN._replace(gain=0, growth=0, jitter=0, stay_cost=0)
    descent, run = descent_from(formula, [[1, -1, -1, -1, -1]], still, simplices=True)
    assert descent.points()[0].tolist() == [-1, -1, 1, -1, -1]
    assert run.violated == 0


@pytest.mark.parametrize(
    "formula",
    [
        queens(9),
        random_ksat(30, 300, k=5, seed=1),
        Formula.from_clauses([[1], [-1, 2], [3, -2, 4]]),
        random_ksat(2000, 700_000, seed=1),  # More violated clauses than 16 bits can count.
    ],
)
def test_the_kernel_counts_what_each_rounded_point_violates(formula):
    points = np.random.default_rng(1).uniform(-1, 1, (3, formula.variables))
    descent, run = descent_from(formula, points, PLAIN._replace(step=0.01), simplices=True)
    numbers = np.arange(1, formula.variables + 1)
    signed = np.where(descent.points() > 0, numbers, -numbers).tolist()
    counts = [count_violated(formula, assignment) for assignment in signed]
    assert descent.blocks[0].violated[:3].tolist() == counts
    assert run.violated == min(counts)


def test_culling_copies_the_best_quarter_over_the_worst():
    points = np.random.default_rng(1).uniform(-1, 1, (5, 50))
    descent, _ = descent_from(random_ksat(50, 500, seed=1), points)
    [block] = descent.blocks
    block.violated_sum[:5] = 9, 1, 5, 7, 3
    before, weights = descent.points(), block.weight.copy()
    Culler(block, None).cull()
    assert np.array_equal(descent.points(), before[[1, 1, 2, 3, 4]])
    assert np.array_equal(block.weight[:, :5], weights[:, [1, 1, 2, 3, 4]])


def test_a_block_that_stops_improving_starts_afresh():
    formula = random_ksat(50, 500, seed=1)
    descent, _ = descent_from(formula, np.ones((4, 50)))
    culler = Culler(descent.blocks[0], lay_out(normalize(formula), np.zeros(1, bool)))
    centred = []
    for violated_sum in [9, 8, 7, *[7] * 11]:
        descent.blocks[0].violated_sum[:] = violated_sum
        culler.cull()
        centred.append(bool(abs(descent.points()).max() < 1e-4))
    assert centred == [False] * 13 + [True]


@pytest.mark.parametrize(
    "formula",
    [
        queens(30),
        latin_square(12),
        random_ksat(700, 2850, seed=1),
        random_ksat(80, 1500, k=5, seed=1),
    ],
)
def test_defaults_solve_each_shape_however_it_is_written(formula):
    disguised = scrambled(formula, 1)
    terms = [lay_out(normalize(each), np.zeros(1, bool)) for each in (formula, disguised)]
    assert len({choose_strategy(each, Overrides()) for each in terms}) == 1
    assert solve(disguised, "descent", seed=1, max_evals=300_000).status == "SAT"


def test_an_order_that_simplices_miss_is_found_without_them():
    assert solve(increasing_permutation(30), seed=1, max_evals=20_000).status == "SAT"


def test_culling_does_not_depend_on_threads():
    formula = random_ksat(800, 3800, seed=1)
    one, two = (solve(formula, "descent", seed=1, max_evals=25_000, threads=n) for n in (1, 2))
    assert one.assignment == two.assignment
    assert [step.evaluations for step in one.history] == [step.evaluations for step in two.history]


@pytest.mark.parametrize(
    "formula", [random_ksat(500, 2080, seed=1), random_ksat(1500, 6250, seed=1)]
)
def test_blocks_that_race_on_their_own_threads_find_the_same_model(formula):
    results = [
        solve(formula, "descent", seed=1, population=96, threads=n, timeout=600)
        for n in (1, 3, 3, 3)
    ]
    assert {(result.status, result.evaluations) for result in results} == {
        ("SAT", results[0].evaluations)
    }
    assert len({tuple(result.model) for result in results}) == 1


def test_the_history_falls_step_by_step():
    result = solve(random_ksat(300, 1500, seed=1), "gbmo", seed=1, max_evals=50_000)
    evaluations, _, counts = zip(*result.history, strict=True)
    assert list(evaluations) == sorted(evaluations)
    assert list(counts) == sorted(set(counts), reverse=True)
    assert len(counts) > 4


def test_a_setting_overrides_every_point():
    formula = random_ksat(150, 630, seed=2, planted=True)
    assert solve(formula, seed=1, max_evals=20_000).status == "SAT"
    shaken = solve(formula, seed=1, max_evals=20_000, settings={"noise": 5, "gain": 0, "growth": 0})
    assert shaken.unsatisfied > 10


def test_a_cpu_without_wide_vectors_gives_the_same_result():
    call = f"solve({pigeonhole(6)}, seed=1, max_evals=5000, simplify=False).assignment"
    output = subprocess.check_output(
        [sys.executable, "-c", f"from contsat import solve; print({call})"],
        env=os.environ | {"NUMBA_CPU_NAME": "generic"},
        text=True,
    )
    assert output.strip() == str(
        solve(pigeonhole(6), seed=1, max_evals=5000, simplify=False).assignment
    )


def test_an_all_interval_series_soon_gets_its_trial_without_simplices():
    # Twelve notes and their eleven intervals, each all different.
    notes, intervals = np.arange(1, 145).reshape(12, 12), np.arange(145, 266).reshape(11, 11)
    rows = [*notes.tolist(), *intervals.tolist()]
    lines = [*rows, *notes.T.tolist(), *intervals.T.tolist()]
    pairs = [[-a, -b] for line in lines for a, b in combinations(line, 2)]
    links = [
        [-notes[place, a], -notes[place + 1, b], intervals[place, abs(a - b) - 1]]
        for place in range(11)
        for a, b in permutations(range(12), 2)
    ]
    formula = Formula.from_clauses([*rows, *pairs, *links])
    results = [solve(formula, seed=seed, population=32, max_evals=32 * 20) for seed in range(9)]
    assert sum(result.status == "SAT" for result in results) >= 6
