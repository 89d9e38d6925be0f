from itertools import product

import numpy as np
import pytest

from contsat import barthel, random_ksat, solve
from contsat.relaxation.surveys import beliefs
from contsat.relaxation.surveys.decimation import Decimation
from contsat.solving import portfolio


def solved(variables, clauses, max_evals):
    formulas = (barthel(variables, clauses, seed=seed) for seed in range(12))
    return sum(solve(f, "belief", seed=1, max_evals=max_evals).status == "SAT" for f in formulas)


@pytest.mark.parametrize("length", [3, 4, 7, 20])
def test_the_factor_makes_half_of_the_literals_true(length):
    true = np.array([bin(pattern).count("1") for pattern in range(1, 2 ** min(length, 20))])
    weights = beliefs.balancing_factor(length) ** true
    assert true @ weights / weights.sum() == pytest.approx(length / 2)


def test_beliefs_find_planted_models_at_the_threshold():
    assert solved(3000, 12_900, 400) == 12


@pytest.mark.parametrize(
    ("owner", "name", "value"),
    [
        (beliefs, "balancing_factor", lambda _: 1.0),
        (beliefs, "_DAMPING", 0.0),
        (Decimation, "mirror", lambda _: None),
    ],
)
def test_each_mechanism_is_needed(monkeypatch, owner, name, value):
    whole = solved(30_000, 180_000, 90)
    monkeypatch.setattr(owner, name, value)
    assert solved(30_000, 180_000, 90) < whole


def test_dmm_first_tries_a_start():
    formula, start = barthel(100, 500, seed=1), np.linspace(-1, 1, 100)
    result = solve(formula, "belief", start=start, simplify=False, max_evals=5, trace=True)
    assert result.trace.points[0] == pytest.approx(start, abs=1e-6)


def test_dmm_goes_on_alone_where_the_beliefs_say_nothing():
    result = solve(random_ksat(200, 1400, k=4, seed=1), "belief", seed=1, simplify=False)
    assert (result.status, result.answered_by) == ("SAT", "dmm")


@pytest.mark.parametrize(
    ("variables", "clauses"), [(4000, 28_000), (4000, 17_200)], ids=["silent", "misled"]
)
def test_the_default_turns_to_them_when_surveys_fail_and_says_so(monkeypatch, variables, clauses):
    formula = barthel(variables, clauses, seed=1)
    result = solve(formula, seed=1, max_evals=300_000)
    assert (result.status, result.algorithm, result.answered_by) == ("SAT", *["belief+dmm"] * 2)
    assert solve(formula, result.algorithm, seed=1).status == "SAT"
    named = solve(formula, "survey", seed=1, max_evals=result.evaluations)
    assert (named.status, named.algorithm) == ("UNKNOWN", "survey+descent")


def test_a_small_formula_gets_them_once_the_descent_has_failed_for_a_while():
    results = [solve(barthel(650, 2800, seed=n), seed=1, max_evals=2_000_000) for n in range(8)]
    assert ("SAT", "belief+dmm") in {(result.status, result.algorithm) for result in results}


def test_a_stall_far_from_zero_earns_them_a_turn_whatever_the_shape(monkeypatch):
    # A variable in very many clauses spoils the look of randomness.
    formula = [*barthel(6000, 30_000, seed=1), *([6001, v, v + 1, v + 2] for v in range(1, 900))]
    options = {"seed": 1, "max_evals": 60_000, "simplify": False}
    assert solve(formula, **options).algorithm == "belief+dmm"
    monkeypatch.setattr(portfolio, "_STALL", 1)
    result = solve(formula, **options)
    assert (result.status, result.algorithm) == ("UNKNOWN", "descent")


def test_after_their_turn_the_descent_reports_nothing_that_they_have_beaten(monkeypatch):
    monkeypatch.setattr(portfolio, "suits_surveys", lambda _: False)
    contradiction = product((6001, -6001), (6002, -6002), (6003, -6003))
    formula = [*barthel(6000, 33_000, seed=1), *contradiction]
    result = solve(formula, seed=1, max_evals=60_000, simplify=False)
    counts = [each.unsatisfied for each in result.history]
    assert (result.status, result.algorithm) == ("UNKNOWN", "belief+dmm")
    assert counts == sorted(set(counts), reverse=True)
    assert counts[-1] == result.unsatisfied


def test_without_the_memory_for_them_the_default_goes_on_as_it_was(monkeypatch):
    monkeypatch.setattr(portfolio, "fits_in_memory", lambda _: False)
    assert solve(barthel(4000, 20_000, seed=1), max_evals=2000).algorithm == "survey+descent"


def test_turns_leave_the_descent_its_course_and_nearly_all_the_work():
    formulas = [random_ksat(600, 2520, seed=seed) for seed in range(1, 16)]
    options, given_turns = {"seed": 1, "max_evals": 300_000}, 0
    for formula in formulas:
        alone, in_turns = (solve(formula, algo, **options) for algo in ("descent", "auto"))
        assert alone.model == in_turns.model
        assert in_turns.evaluations < 1.01 * alone.evaluations
        given_turns += in_turns.evaluations != alone.evaluations
    assert given_turns
