import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sample_formulas import clause_lists, count_violated

from contsat import ContsatError, InputError, random_ksat, solve, verify
from contsat.optimizers.base import starting_at
from contsat.optimizers.box import Box
from contsat.optimizers.registry import OPTIMIZERS
from contsat.solving import algorithms

LABELS = algorithms.labels("sat")
SEARCHES = [label for label in LABELS if label not in ("cdcl", "hybrid")]


@pytest.fixture(scope="module")
def large():
    """A formula that takes surveys hundreds of sweeps and the descent far more, and a model."""
    formula = random_ksat(5000, 20_750, seed=1)
    return formula, np.array(solve(formula, seed=1, max_evals=10**6).model)


def flipped(model, flips):
    start = model.copy()
    start[np.random.default_rng(1).choice(len(model), flips, replace=False)] *= -1
    return start


@pytest.mark.parametrize("label", LABELS)
def test_a_model_comes_back_at_once(large, label):
    formula, model = large
    result = solve(formula, label, start=model, timeout=0)
    assert (result.model, result.answered_by, result.evaluations) == (model.tolist(), "start", 0)


@pytest.mark.parametrize("label", SEARCHES)
def test_every_search_begins_at_the_start(large, label):
    formula, model = large
    result = solve(formula, label, start=flipped(model, 20), seed=1, max_evals=32)
    # A random assignment violates 2,600 clauses, and one sweep leaves hundreds.
    assert result.history[-1].unsatisfied <= count_violated(formula, flipped(model, 20)) < 60


@pytest.mark.parametrize("label", ["auto", "descent", "survey", "gbmo"])
def test_the_descent_repairs_a_near_miss(large, label):
    formula, model = large
    for start in (flipped(model, 25), model[:-250]):
        result = solve(formula, label, start=start, seed=1, max_evals=640)
        assert (result.status, result.answered_by) == ("SAT", "descent")
        assert (result.model == model).mean() > 0.9
        assert result.generations in (None, 0)
    assert solve(formula, "descent", seed=1, max_evals=640).status == "UNKNOWN"


@pytest.mark.parametrize("label", ["cdcl", "cdcl[solver=cadical]"])
def test_cdcl_takes_the_start_as_its_phases(large, label):
    formula, model = large
    result = solve(formula, label, start=flipped(model, 5), seed=1)
    assert (result.answered_by, (result.model == model).mean() > 0.9) == ("cdcl", True)


def test_a_useless_start_still_leaves_the_formula_to_surveys(large):
    result = solve(large[0], start=range(1, 5001), seed=1, max_evals=10**5)
    assert (result.status, result.algorithm) == ("SAT", "survey+descent")


@settings(max_examples=100)
@given(
    clause_lists(),
    st.lists(st.integers(-10, 10).filter(bool), unique_by=abs),
    st.sampled_from(["auto", "probsat", "ga", "gasat"]),
)
def test_no_result_is_worse_than_its_start(clauses, start, label):
    result = solve(clauses, label, start=iter(start), seed=1, max_evals=3)
    whole = [v if v in start else -v for v in range(1, 9)]
    assert (result.answered_by == "start") == verify(clauses, whole)
    if result.status != "UNSAT":
        assert count_violated(clauses, result.assignment) <= count_violated(clauses, whole)


def test_assumptions_overrule_the_start():
    assert solve([[1, 2]], start=[1, -2], assumptions=[-1]).model == [-1, 2]


def test_an_optimizer_starts_there_once_and_keeps_its_own_draws_elsewhere():
    algorithm, known = OPTIMIZERS["pso"], np.array([True, False, True])
    started = starting_at(algorithm, np.ones(3), known)
    plain, first, second = (
        each(Box.cube(1, 3), algorithm.Parameters(), np.random.default_rng(1)).ask(0)
        for each in (algorithm, started, started)
    )
    assert (second == plain).all()
    plain[0, known] = 1
    assert (first == plain).all()


def test_what_cannot_be_a_start():
    with pytest.raises(InputError, match="variable 2 has both signs in the start"):
        solve([[1, 2]], start=[1, 2, -2])
    with pytest.raises(InputError, match="start must be integers, not True"):
        solve([[1, 2]], start=[True, False])
    with pytest.raises(ContsatError, match="external:true cannot take a start"):
        solve([[1, 2]], "external:true", start=[1])


def test_the_default_has_its_usual_label_when_the_start_is_a_model():
    result = solve([[1, 2]], start=[1, 2])
    assert (result.algorithm, result.answered_by) == ("descent", "start")
