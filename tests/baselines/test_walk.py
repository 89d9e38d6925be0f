from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from sample_formulas import clause_lists, count_violated

from contsat import ContsatError, Formula
from contsat.baselines import walk
from contsat.baselines import walk as flips
from contsat.core.run import Run
from contsat.formulas.clauses import normalize
from contsat.formulas.instance import Instance
from contsat.generation.ksat import random_ksat
from contsat.runtime import memory
from contsat.runtime.budget import Budget
from contsat.solving.methods import choose

both = pytest.mark.parametrize("algo", ["walksat", "probsat"])


def search(formula, algo, evaluations=None, seed=1, budget=None, **settings):
    run = Run(Instance.of(formula), budget or Budget(None, evaluations), seed)
    choose("sat", algo, settings).search(run)
    return run


def signed(values):
    return [v if value else -v for v, value in enumerate(values, 1)]


def spy(monkeypatch, kernel, watch):
    real = getattr(flips, kernel)
    monkeypatch.setattr(flips, kernel, lambda *given: (real(*given), watch(*given)))


def flip_by_flip(monkeypatch):
    monkeypatch.setattr(walk, "_SHORTEST_CALL", 1)
    monkeypatch.setattr(walk, "_LONGEST_CALL", 1)


@both
@given(clause_lists(most=60, shortest=2), st.integers(0, 99))
def test_the_state_follows_the_assignment_after_every_flip(algo, lists, seed):
    formula = Formula.from_clauses(lists)
    clauses = normalize(formula)
    assume(clauses and clauses.size)
    rows = [clauses.literals[a:b].tolist() for a, b in pairwise(clauses.offsets)]

    def check(state, *_):
        true = [[x // 2 for x in row if state.values[x // 2] != x % 2] for row in rows]
        violated = state.violated[: state.record[flips.VIOLATED]]
        assert sorted(violated) == [clause for clause, held in enumerate(true) if not held]
        alone = Counter(held[0] for held in true if len(held) == 1)
        assert state.breaks.tolist() == [alone[v] for v in range(formula.variables)]

    with pytest.MonkeyPatch.context() as monkeypatch:
        flip_by_flip(monkeypatch)
        spy(monkeypatch, "flip_until", check)
        run = search(formula, algo, 30, seed)
    assert run.violated == count_violated(lists, signed(run.best_values()))


@both
@pytest.mark.parametrize(
    "formula", [random_ksat(40, 300, seed=1), random_ksat(30, 900, k=5, seed=1)]
)
def test_slicing_changes_nothing_and_the_best_is_the_first_lowest_point(monkeypatch, algo, formula):
    whole = search(formula, algo, 1500)
    path = [signed(search(formula, algo, 1).best_values())]
    flip_by_flip(monkeypatch)
    spy(monkeypatch, "flip_until", lambda state, *_: path.append(signed(state.values)))
    sliced = search(formula, algo, 1500)

    assert len(path) == whole.budget.evaluations == sliced.budget.evaluations == 1500
    assert all(len(set(before) - set(after)) == 1 for before, after in pairwise(path))
    costs = [count_violated(formula, assignment) for assignment in path]
    lowest = costs.index(min(costs))
    for run in (whole, sliced):
        assert (signed(run.best_values()), run.violated) == (path[lowest], costs[lowest])
        assert run.history[-1].evaluations == lowest + 1


@both
@pytest.mark.parametrize(
    ("k", "variables", "clauses"), [(2, 300, 250), (3, 300, 1200), (7, 40, 2500)]
)
def test_the_search_ends_at_the_flip_that_finds_a_model(algo, k, variables, clauses):
    formula = random_ksat(variables, clauses, k=k, seed=1, planted=True)
    run = search(formula, algo, 10**30)
    assert count_violated(formula, signed(run.best_values())) == run.violated == 0
    assert search(formula, algo, run.budget.evaluations - 1).violated > 0


def choice_shares(monkeypatch, algo, breaks, draws=4000, **settings):
    """How often each variable of one violated clause is flipped, given their break counts."""
    size = len(breaks)
    clauses = [list(range(1, size + 1))]
    clauses += [[-v] for v, count in enumerate(breaks, 1) for _ in range(count)]
    rules = []
    monkeypatch.setattr(walk, "_walk", lambda rule, *_: rules.append(rule))
    run = search(Formula.from_clauses(clauses), algo, **settings)
    state = walk._blank_state(run.clauses, size, seed=1)
    state.values[:] = False
    flips.evaluate(state, 0, len(clauses))
    state.occurrence_offsets.cumsum(out=state.occurrence_offsets)
    flips.list_occurrences(state, 0, len(clauses))
    start, chosen = [array.copy() for array in state], np.zeros(size)
    for draw in range(draws):
        for array, saved in zip(state, start, strict=True):
            array[:] = saved
        state.record[flips.RANDOM] = draw
        flips.flip_until(state, rules[0], 1, 1)
        chosen += state.values
    return chosen / draws


@pytest.mark.parametrize(
    ("algo", "breaks", "settings", "weights"),
    [
        ("walksat", [0, 1, 0], {"noise": 1}, [1, 0, 1]),
        ("walksat", [2, 1, 1], {"noise": 0}, [0, 1, 1]),
        ("walksat", [2, 1, 3], {}, [0.189, 0.622, 0.189]),
        ("walksat", [900, 901, 900], {"noise": 0.3}, [0.45, 0.1, 0.45]),
        ("probsat", [0, 1, 2], {}, [0.9**-2.06, 1.9**-2.06, 2.9**-2.06]),
        ("probsat", [2, 1, 2, 3, 1], {}, [3.7, 3.7**2, 3.7, 1, 3.7**2]),
        ("probsat", [1, 0, 2], {"function": "exponential", "cb": 2}, [2, 4, 1]),
        ("probsat", [0, 1, 1, 3], {"function": "polynomial", "cb": 1, "eps": 1}, [4, 2, 2, 1]),
        # Beyond the table, and then within it but with every weight underflowing.
        ("probsat", [300, 600, 1200], {"cb": 1}, [4, 2, 1]),
        ("probsat", [2001, 2000, 2002, 2000], {"cb": 2}, [2, 4, 1, 4]),
        ("probsat", [200, 210, 200, 220], {"cb": 100}, [1, 0, 1, 0]),
    ],
)
def test_variables_are_chosen_as_the_rule_says(monkeypatch, algo, breaks, settings, weights):
    shares = choice_shares(monkeypatch, algo, breaks, **settings)
    expected = np.array(weights) / sum(weights)
    assert shares == pytest.approx(expected, abs=0.025)
    assert not shares[expected == 0].any()


@both
@pytest.mark.parametrize(
    ("clauses", "cost"),
    [
        ([list(range(1, 5001))] + [[-v] for v in range(1, 5001)], 2500),
        ([[1, 2], [1, -2], [-1, 2], [-1, -2]] * 20_000, 80_000),
    ],
)
def test_costly_flips_make_calls_of_few_flips(monkeypatch, algo, clauses, cost):
    done = [0]
    spy(monkeypatch, "flip_until", lambda state, *_: done.append(state.record[flips.FLIPS]))
    search(Formula.from_clauses(clauses), algo, 20 * walk._LONGEST_CALL // cost)
    assert np.diff(done)[-2] <= 2 * walk._LONGEST_CALL / cost


@both
@pytest.mark.parametrize(("kernel", "evaluations"), [("evaluate", 0), ("list_occurrences", 1)])
def test_the_set_up_stops_when_the_budget_ends(monkeypatch, algo, kernel, evaluations):
    budget, calls = Budget(), []
    monkeypatch.setattr(walk, "_LONGEST_CALL", 30)
    spy(monkeypatch, kernel, lambda _, *clauses: (calls.append(clauses), budget.stop()))
    search(random_ksat(50, 400, seed=1), algo, budget=budget)
    assert (calls, budget.evaluations) == ([(0, 10)], evaluations)


@both
def test_a_run_that_cannot_fit_is_refused(monkeypatch, algo):
    monkeypatch.setattr(memory, "_ALWAYS_FITS", 0)
    monkeypatch.setattr(memory, "available_memory", lambda: 1000)
    with pytest.raises(ContsatError, match="GB of memory"):
        search(random_ksat(50, 400, seed=1), algo, 10)
