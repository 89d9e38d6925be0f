import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import contsat
from contsat import ContsatError, Formula, unisat
from contsat.formulas.clauses import normalize
from contsat.relaxation.objective import UniSat
from contsat.runtime.budget import Budget
from contsat.runtime.threads import ThreadPool


@pytest.mark.parametrize(
    ("clauses", "point", "cost"),
    [
        ([[1, -2], [2]], [0.5, -0.5], 0.5 * 0.5 + 1.5),
        ([[1, 1, 2]], [0.5, 0.5], 0.25),
        ([[1, -1, 2]], [0.5, 0.5], 0),
        ([[], [1]], [1], 1),
        ([[1], [-1]], [0.25], 2),
        ([], [], 0),
        ([[1, -2]], [3, -4], 2 * 3),
        ([[1, 2, 3]], [1e300, 1e300, 1], 0),
        ([range(1, 41)], [-1] * 40, 2**40),
        ([range(1, 2001)], [-1] * 1999 + [1], 0),
        ([range(1, 2001)], [-1] * 2000, math.inf),
        ([range(1, 2041)], [1 - 2.0**-50] * 40 + [-1] * 2000, 1),
    ],
)
def test_points_worked_by_hand(clauses, point, cost):
    assert unisat(clauses, point) == cost
    assert type(unisat(clauses, point)) is float


@given(
    st.lists(st.lists(st.integers(-30, 30).filter(bool), max_size=25), max_size=6),
    st.integers(0, 99),
)
def test_it_is_the_sum_of_products_in_double_precision(clauses, seed):
    point = np.random.default_rng(seed).uniform(-2, 2, 30)
    proper = [set(c) for c in clauses if not any(-literal in c for literal in c)]
    cost = sum(math.prod(abs(point[abs(x) - 1] - np.sign(x)) for x in c) for c in proper)
    assert unisat(Formula.from_clauses(clauses, 30), point) == pytest.approx(cost, rel=1e-12)


def test_it_is_what_the_optimizers_see(instances):
    formula = contsat.read_dimacs(path := instances / "uf20-91.cnf")
    points = np.random.default_rng(1).uniform(-1, 1, (20, 300)).T
    with ThreadPool(1, Budget()) as pool:
        seen = UniSat(normalize(formula), pool)(points).costs
    assert unisat(path, points) == pytest.approx(seen, rel=1e-5)
    assert unisat(formula, points[:0]).shape == (0,)


def test_a_point_that_is_not_finite_costs_nan_and_spoils_no_other():
    costs = unisat([[1, 2]], [[1, math.nan], [0, 0], [math.inf, 1]])
    np.testing.assert_array_equal(costs, [math.nan, 1, math.nan])


@pytest.mark.parametrize(
    "points", [0.5, [1], [[1, 1, 1]], [[[1, 1]]], [[1, 1], [1]], [True, False], ["1", "1"], None]
)
def test_what_is_no_point_is_refused(points):
    with pytest.raises(ContsatError, match="points must be 2 numbers"):
        unisat([[1, 2]], points)
