import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from sample_formulas import clause_lists, count_violated

from contsat import Formula
from contsat.formulas.clauses import normalize
from contsat.generation.ksat import random_ksat
from contsat.relaxation.objective import LARGEST_COST, UniSat, rounded
from contsat.runtime.budget import Budget
from contsat.runtime.threads import ThreadPool


def evaluate(clauses, points, threads=1):
    points = np.array(points, float)
    with ThreadPool(threads, Budget()) as pool:
        return UniSat(normalize(Formula.from_clauses(clauses, points.shape[1])), pool)(points)


def transcription(clauses, y):
    """Eqs. 36 to 38 as printed, in exact arithmetic."""

    def q(clause, j):
        if j + 1 in clause:
            return abs(Fraction(y[j]) - 1)
        return abs(Fraction(y[j]) + 1) if -(j + 1) in clause else 1

    proper = [set(c) for c in clauses if not any(-literal in c for literal in c)]
    return float(sum(math.prod(q(clause, j) for j in range(len(y))) for clause in proper))


def signed(point):
    return [j + 1 if y > 0 else -(j + 1) for j, y in enumerate(point)]


def test_a_point_worked_by_hand():
    costs, violated = evaluate([[1, -2], [2, 3], [-3]], [[0.5, -0.5, -0.25]])
    assert costs.tolist() == [0.5 * 0.5 + 1.5 * 1.25 + 0.75]
    assert violated.tolist() == [1]


@given(clause_lists(), st.integers(1, 35), st.integers(0, 99))
def test_cost_and_rounding_match_the_equations(clauses, count, seed):
    assume(normalize(Formula.from_clauses(clauses)) is not None)
    rng = np.random.default_rng(seed)
    points = rng.uniform(-1, 1, (count, 8))
    special = rng.choice([-1, -1e-20, 0, 1e-20, 1], points.shape)
    points = np.where(rng.random(points.shape) < 0.3, special, points)
    costs, violated = evaluate(clauses, points)
    assert costs == pytest.approx([transcription(clauses, y) for y in points], 1e-5, 1e-5)
    assert violated.tolist() == [count_violated(clauses, signed(y)) for y in points]
    assert rounded(points).tolist() == (points > 0).tolist()


@pytest.mark.parametrize("length", [32, 33, 127, 128, 129, 900])
def test_a_long_false_clause_costs_two_to_its_length(length):
    costs, violated = evaluate([range(1, length + 1)], [[-1] * length])
    assert (costs[0], violated[0]) == (2.0**length, 1)


@pytest.mark.parametrize("order", [1, -1])
def test_partial_products_may_leave_the_range_of_a_double(order):
    points = np.array([[-1] * 2000 + [0.5] * 2000, [-1] * 3999 + [1], [-1] * 4000])[:, ::order]
    costs, violated = evaluate([range(1, 4001)] * 2, points)
    assert costs.tolist() == [2, 0, LARGEST_COST]
    assert violated.tolist() == [0, 0, 2]


def test_a_large_formula_keeps_its_precision_on_any_number_of_threads():
    formula = random_ksat(500, 200_000, seed=1)
    points = np.random.default_rng(1).uniform(-1, 1, (40, 500))
    literals = formula.literals.reshape(-1, 3)
    exact = [abs(y[abs(literals) - 1] - np.sign(literals)).prod(1).sum() for y in points]
    one, three = (evaluate(literals, points, threads) for threads in (1, 3))
    assert one.costs == pytest.approx(exact, 1e-6)
    assert np.array_equal(one, three)
