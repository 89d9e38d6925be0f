"""What holds for every MaxSAT algorithm in the catalogue."""

import io
import threading

import numpy as np
import pytest
from sample_formulas import mock_method, pigeonhole
from weighted_formulas import SMALL, cost_of, optimum_of, random_formula, too_hard

from contsat import ContsatError, Interrupted
from contsat.formats.dimacs import read_wcnf
from contsat.formulas.weighted import WeightedFormula
from contsat.solving import attempt
from contsat.solving.algorithms import labels
from contsat.solving.methods import choose
from contsat.solving.solve import solve_maxsat

LABELS = labels("maxsat")
LIMITS = {"seed": 1, "timeout": 60, "max_evals": 2000, "threads": 1}
# The kinds of case in the MaxSAT Evaluation's regression suite, and their optima.
CORNERS = {
    "h 1 0": 0,
    "h 2 0": 0,
    "h 1 -1 0": 0,
    "1 1 -1 0": 0,
    "1 1 0": 0,
    "0 1 0": 0,
    "4294967296 1 0": 0,
    "1 1 0, 1 -1 0": 1,
    "h 1 2 0, 1 -1 0, 2 -2 0": 1,
    "h 1 2 0, 1 -1 3 0, 2 -2 -3 0": 0,
    "0 2 -1 0, h 1 0, 3 -1 0, 2 1 0": 3,
    "2 0, 1 0, h 1 0": 3,
    "2 0, 1 0, h 1 0, 3 -1 0, 2 1 0": 6,
    "": 0,
    "1 0": 1,
    "1 0, 2 0": 3,
    "h 0": None,
    "h 1 0, h -1 0": None,
    "2 0, 1 0, h 1 0, 3 -1 0, 2 1 0, h -1 0": None,
    "0 2 -1 0, h 1 0, h 0, 3 -1 0, 0 0, 2 1 0, 2 0": None,
}


def check(result, formula, optimum):
    """Nothing false is said, and an algorithm that counts no evaluations is exact."""
    costs = [step.cost for step in result.history]
    assert costs == sorted(set(costs), reverse=True)
    if result.model is None:
        assert (result.cost, costs) == (None, [])
        assert result.status == "UNKNOWN" or (result.status, optimum) == ("UNSAT", None)
    else:
        assert list(map(abs, result.model)) == list(range(1, formula.variables + 1))
        assert result.bound <= optimum <= result.cost == costs[-1] == cost_of(formula, result.model)
        assert result.status == ("OPTIMUM" if result.bound == result.cost else "SAT")
    if not choose("maxsat", result.algorithm).algorithm.counts_evaluations:
        assert result.status in ("OPTIMUM", "UNSAT")


def use(monkeypatch, search):
    monkeypatch.setattr(attempt, "choose", lambda *_: mock_method("mock", search))


@pytest.mark.parametrize("label", LABELS)
def test_agrees_with_enumeration(label):
    results = []
    for formula in map(random_formula, range(12)):
        results.append(solve_maxsat(formula, label, **LIMITS))
        check(results[-1], formula, optimum_of(formula))
    assert any(result.model for result in results)


@pytest.mark.filterwarnings("ignore:.*no clauses")
@pytest.mark.parametrize("label", LABELS)
def test_corner_cases(label):
    if label == "hill-climber:pure":  # One climber may stop in a local minimum.
        label += "[population=20]"
    for text, optimum in CORNERS.items():
        formula = read_wcnf(io.StringIO(text.replace(", ", "\n")))
        result = solve_maxsat(formula, label, **LIMITS)
        check(result, formula, optimum)
        assert (result.cost, result.status == "UNSAT") == (optimum, optimum is None), text


@pytest.mark.parametrize("label", LABELS)
def test_the_time_limit_ends_the_search(label):
    before = {thread for thread in threading.enumerate() if not thread.daemon}
    assert solve_maxsat(too_hard(), label, timeout=0.1).status in ("SAT", "UNKNOWN")
    assert {thread for thread in threading.enumerate() if not thread.daemon} == before


def test_without_a_usable_budget_the_default_time_limit_holds(monkeypatch):
    monkeypatch.setattr("contsat.core.options.DEFAULT_TIMEOUT", 0.1)
    assert solve_maxsat(too_hard(), "rc2", max_evals=5).status in ("SAT", "UNKNOWN")


@pytest.mark.parametrize(
    ("hard", "soft", "weights", "status", "cost"),
    [
        ([[1], []], [[1]], [1], "UNSAT", None),
        ([[1], [2], [-1]], [[1]], [1], "UNSAT", None),
        ([], [[], [1], []], [4, 0, 5], "OPTIMUM", 9),
    ],
)
def test_trivial_formulas_need_no_search(monkeypatch, hard, soft, weights, status, cost):
    use(monkeypatch, None)
    result = solve_maxsat(WeightedFormula.from_clauses(hard, soft, weights))
    assert (result.status, result.cost, result.answered_by) == (status, cost, "simplification")


def test_empty_soft_clauses_are_a_proved_bound(monkeypatch):
    use(monkeypatch, lambda run: run.submit(np.ones(1, bool)))
    result = solve_maxsat(WeightedFormula.from_clauses([[1]], [[], [-1]], [4, 0]))
    assert (result.status, result.cost, result.answered_by) == ("OPTIMUM", 4, "mock")


def test_an_infeasible_point_is_no_solution(monkeypatch):
    use(monkeypatch, lambda run: run.keep(run.check(np.zeros(3, bool))))
    result = solve_maxsat(io.StringIO(SMALL))
    assert (result.status, result.model, result.answered_by) == ("UNKNOWN", None, None)
    with pytest.warns(UserWarning, match=r"\.status"):
        assert result


def test_ctrl_c_carries_the_best_solution():
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        solve_maxsat(too_hard(), "rc2", progress=interrupt)
    result = caught.value.result
    assert (result.status, result.cost) == ("SAT", cost_of(too_hard(), result.model))


def test_the_verdict_is_added_and_does_not_help(monkeypatch):
    use(monkeypatch, lambda run: run.keep(run.check(np.ones(run.instance.variables, bool))))
    poor = solve_maxsat(io.StringIO(SMALL), certify=True)
    assert (poor.status, poor.cost, poor.bound) == ("SAT", 8, 0)
    assert (poor.verdict, poor.optimum) == ("OPTIMUM", 3)
    missed = solve_maxsat(WeightedFormula.from_clauses(pigeonhole(3)), certify=True)
    assert (missed.status, missed.verdict, missed.optimum) == ("UNKNOWN", "UNSAT", None)


@pytest.mark.parametrize("lie", [lambda run: run.prove(4), lambda run: run.refute()])
def test_a_false_proof_raises(monkeypatch, lie):
    use(monkeypatch, lie)
    with pytest.raises(RuntimeError, match="python-sat and mock contradict"):
        solve_maxsat(io.StringIO(SMALL), certify=True)
    use(monkeypatch, lambda run: (run.submit(np.array([True, False, True])), lie(run)))
    with pytest.raises(RuntimeError, match="mock contradicts itself"):
        solve_maxsat(io.StringIO(SMALL))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algo": "walksat"}, "unknown MaxSAT algorithm 'walksat'.*rc2.*external:COMMAND"),
        ({"algo": "RC2[x=1]"}, "unknown parameter 'x'"),
        ({"algo": "external:sh", "population": 3}, "unknown parameter 'population'"),
        ({"timeout": -1}, "timeout must be"),
    ],
)
def test_bad_options_are_refused_before_the_file_is_read(options, message):
    with pytest.raises(ContsatError, match=message):
        solve_maxsat("absent.wcnf", **options)
