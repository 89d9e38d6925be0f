import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sample_formulas import clause_lists
from scipy.optimize import minimize

from contsat import ContsatError, Formula, Relaxation, random_ksat, verify


def plain_terms(clauses, point):
    return [
        0
        if any(-x in c for x in c)
        else np.prod([abs(point[abs(x) - 1] - np.sign(x)) for x in {*c}])
        for c in clauses
    ]


def weighted(clauses, variables, seed):
    relaxation, rng = (
        Relaxation(Formula.from_clauses(clauses, variables)),
        np.random.default_rng(seed),
    )
    relaxation.weights[:] = rng.uniform(0, 3, len(clauses))
    return relaxation, rng


@given(clause_lists(shortest=0), st.integers(0, 99))
def test_terms_are_unweighted_and_the_cost_is_their_weighted_sum(clauses, seed):
    relaxation, rng = weighted(clauses, 8, seed)
    points = rng.uniform(-2, 2, (3, 8))
    terms = np.array([plain_terms(clauses, point) for point in points])
    assert relaxation.terms(points) == pytest.approx(terms)
    assert relaxation(points) == pytest.approx(terms @ relaxation.weights)


@given(clause_lists(shortest=0) | clause_lists(40, 30, 3, 25), st.integers(0, 99))
def test_the_gradient_is_the_slope_inside_the_box_and_on_its_faces(clauses, seed):
    clauses = [[x if len(c) < 9 else abs(x) for x in c] for c in clauses]
    relaxation, rng = weighted(clauses, 40, seed)
    point = rng.uniform(-1.1, 1.1, 40).clip(-1, 1)
    # Along one axis the cost is linear within the box.
    ends = [np.where(np.eye(40, dtype=bool), end, point) for end in (-1, 1)]
    slopes = (relaxation(ends[1]) - relaxation(ends[0])) / 2
    assert relaxation.gradient(point) == pytest.approx(slopes, rel=1e-6, abs=1e-7)


def test_outside_the_box_the_gradient_is_that_of_the_distances():
    assert Relaxation([[1, -2]]).gradient([3, -4]).tolist() == [3, -2]


def test_one_point_gives_one_answer_and_rows_give_rows():
    relaxation = Relaxation(random_ksat(9, 20, seed=1))
    points = np.random.default_rng(1).uniform(-1, 1, (300, 9))
    points[7, 0] = np.nan
    for method, shape in ((relaxation, ()), (relaxation.gradient, (9,)), (relaxation.terms, (20,))):
        rows = method(points)
        assert (rows.shape, method(points[:0]).shape) == ((300, *shape), (0, *shape))
        assert method(points[299].tolist()) == pytest.approx(rows[299])
        assert np.isnan(rows[7]).all()
    assert type(relaxation(points[0])) is float


def test_weights_change_in_place_however_they_are_set():
    relaxation = Relaxation([[1], [2]])
    held = relaxation.weights
    relaxation.weights *= 2
    assert relaxation([0, 0]) == 4
    relaxation.weights = [1, 5]
    assert held.tolist() == [1, 5]
    with pytest.raises(ContsatError, match=r"2 numbers, one for each clause, not .* \(3,\)"):
        relaxation.weights = [1, 2, 3]


@pytest.mark.parametrize("method", ["__call__", "gradient", "terms"])
def test_a_wrong_point_is_refused(method):
    with pytest.raises(ContsatError, match=r"2 numbers, .* shape \(3,\)"):
        getattr(Relaxation([[1, 2]]), method)([0, 0, 0])


def test_it_goes_straight_into_scipy():
    formula = random_ksat(30, 60, seed=1)
    relaxation, box = Relaxation(formula), [(-1, 1)] * 30
    found = minimize(relaxation, np.zeros(30), jac=relaxation.gradient, bounds=box)
    assert found.fun == 0
    assert verify(formula, np.arange(1, 31) * np.where(found.x > 0, 1, -1))
