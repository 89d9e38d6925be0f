from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from pysat.solvers import Solver
from sample_formulas import clause_lists, count_violated, pigeonhole

import contsat
from contsat import Formula, solve
from contsat.formulas.clauses import normalize
from contsat.generation.ksat import random_ksat, scrambled
from contsat.generation.puzzles import latin_square
from contsat.relaxation.surveys import phases, search
from contsat.relaxation.surveys.decimation import Decimation
from contsat.relaxation.surveys.search import suits_surveys
from contsat.runtime import memory, threads
from contsat.runtime.budget import Budget
from contsat.runtime.threads import ThreadPool

LARGE = random_ksat(20_000, 83_600, seed=1)


def decimation_of(formula, threads=1):
    pool = ThreadPool(threads, Budget())
    state = Decimation(normalize(formula), pool, np.random.default_rng(1))
    state.start_afresh()
    return state


def plain_products(formula, rho):
    """The fixed point of the equations in the manual, one clause at a time."""
    _, literals, offsets = normalize(formula)
    clauses = [literals[a:b] for a, b in pairwise(offsets)]
    surveys = [np.full(len(clause), 0.75) for clause in clauses]
    products = np.ones(2 * formula.variables)
    np.multiply.at(products, literals, 0.75)
    for _ in range(40):
        for clause, survey in zip(clauses, surveys, strict=True):
            same, other = products[clause] / survey, products[clause ^ 1]
            falsity = same * (1 - rho * other) / (same + other - rho * same * other)
            survey[:] = [1 - np.delete(falsity, place).prod() for place in range(len(clause))]
            products[clause] = same * survey
    return products


@pytest.mark.parametrize("rho", [0, 0.8])
def test_sweeps_reach_the_fixed_point_of_the_equations_on_clauses_of_any_length(rho):
    formula = Formula.from_clauses(
        [clause for k in (2, 3, 4, 9) for clause in random_ksat(70, 8 * k + 7, k=k, seed=k)]
    )
    state = decimation_of(formula)
    changes = [state.sweep(rho) for _ in range(60)]
    assert changes[-1] < 1e-5 < changes[0]
    assert state._products[:-2] == pytest.approx(plain_products(formula, rho), abs=1e-3)


@pytest.mark.parametrize("k", [3, 4, 5, 7])
def test_the_parts_of_a_phase_share_no_variable_and_every_clause_is_in_one(k, monkeypatch):
    monkeypatch.setattr(phases, "_SMALLEST_PART", 1)
    clauses = normalize(random_ksat(500, 6000, k=k, seed=1))
    found = phases.in_phases(clauses)
    assert sorted(np.concatenate([part for phase in found for part in phase])) == [*range(6000)]
    variables = clauses.literals.reshape(-1, k) >> 1
    pairs = [phase for phase in found if len(phase) == 2]
    assert not any(np.intersect1d(variables[a], variables[b]).size for a, b in pairs)
    assert len(pairs) == 2 ** min(k, 5) - 1 == len(found) - (k > 5)


def test_phases_reach_the_surveys_of_a_plain_sweep_and_the_same_on_two_threads(monkeypatch):
    plain = decimation_of(LARGE)
    monkeypatch.setattr(phases, "_SMALLEST_PART", 1)
    monkeypatch.setattr(threads, "_WORTH_A_THREAD", 1)
    one, two = decimation_of(LARGE), decimation_of(LARGE, threads=2)
    for _ in range(60):
        plain.sweep(0.9), one.sweep(0.9), two.sweep(0.9)
    assert (len(plain._phases), len(two._phases)) == (1, 7)
    assert np.array_equal(two._products[:-2], one._products[:-2])
    assert two._products[:-2] == pytest.approx(plain._products[:-2], abs=0.02)
    model = np.arange(1, 20_001) * np.where(two.values(), 1, -1)
    assert two.violated_by(two.values()) == count_violated(LARGE, model.tolist())


def test_a_retreat_frees_a_share_of_the_fixed_variables_and_changes_no_other():
    state = decimation_of(LARGE)
    for _ in range(20):
        state.sweep(1.0)
    state.weigh(1.0)
    state.decide(2000, 0)
    before = state.fixings.copy()
    state.retreat(0.25)
    assert np.count_nonzero(state.fixings) == pytest.approx(0.75 * np.count_nonzero(before), abs=2)
    assert np.array_equal(state.fixings, before * (state.fixings != 0))


@pytest.mark.parametrize(
    "formula",
    [
        LARGE,
        random_ksat(5000, 47_000, k=4, seed=1),
        Formula.from_clauses(
            [*random_ksat(5000, 10_000, seed=1), *random_ksat(5000, 24_000, k=4, seed=2)]
        ),
    ],
)
def test_the_default_is_surveys_on_what_the_descent_cannot_solve(formula):
    result = solve(formula, seed=1, max_evals=20_000)
    assert (result.status, result.algorithm) == ("SAT", "survey+descent")
    assert result.answered_by == "survey+descent"
    alone = solve(formula, "descent", seed=1, max_evals=result.evaluations + 64)
    assert (alone.status, alone.algorithm) == ("UNKNOWN", "descent")


@pytest.mark.parametrize(
    "formula",
    [
        random_ksat(300, 1260, seed=1),
        random_ksat(5000, 10_000, seed=1),
        scrambled(latin_square(12), 1),
    ],
)
def test_small_easy_and_structured_formulas_are_left_to_the_descent(formula):
    assert not suits_surveys(normalize(formula))
    assert solve(formula, seed=1, max_evals=64).algorithm == "descent"


def test_where_surveys_do_not_converge_the_descent_gets_the_credit(monkeypatch):
    monkeypatch.setattr(search, "_SETTLED", -1)
    result = solve(latin_square(8), "survey", seed=1, max_evals=100_000)
    assert (result.status, result.algorithm) == ("SAT", "survey+descent")
    assert result.answered_by == "descent"


def test_a_contradiction_after_guesses_is_never_unsat():
    formula = random_ksat(1000, 4330, seed=1)
    result = solve(formula, "survey", seed=1, max_evals=30_000, settings={"pace": 0.3})
    assert result.status == "UNKNOWN"
    assert result.unsatisfied == count_violated(formula, result.assignment)
    assert solve(pigeonhole(5), "survey", max_evals=5000, simplify=False).status == "UNKNOWN"


@settings(max_examples=100)
@given(clause_lists(shortest=1))
def test_answers_agree_with_cdcl(clauses):
    with Solver(bootstrap_with=clauses) as judge:
        allowed = {"SAT"} if judge.solve() else {"UNSAT", "UNKNOWN"}
    assert solve(clauses, "survey", seed=1, max_evals=5000, simplify=False).status in allowed


def test_seed_and_budget_decide_the_result_on_any_number_of_threads():
    results = [solve(LARGE, seed=2, max_evals=60, threads=n) for n in (1, 2, 3)]
    assert len({(tuple(each.assignment), each.evaluations) for each in results}) == 1
    assert results[0].evaluations == 60


def test_ctrl_c_carries_the_best_assignment():
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(contsat.Interrupted) as caught:
        solve(LARGE, settings={"pace": 1e-6}, progress=interrupt)
    assert caught.value.result.unsatisfied == count_violated(LARGE, caught.value.result.assignment)
    assert caught.value.result.algorithm == "survey+descent"


def test_surveys_that_cannot_fit_are_refused(monkeypatch):
    monkeypatch.setattr(memory, "_ALWAYS_FITS", 0)
    monkeypatch.setattr(memory, "available_memory", lambda: 10**6)
    with pytest.raises(contsat.ContsatError, match="needs about"):
        decimation_of(LARGE)
