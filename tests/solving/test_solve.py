import threading

import numpy as np
import pytest
from hypothesis import given, settings
from pysat.formula import CNF
from pysat.solvers import Solver
from sample_formulas import clause_lists, count_violated, mock_method, pigeonhole

import contsat
from contsat import ContsatError, solve
from contsat.generation.ksat import random_ksat
from contsat.runtime import memory
from contsat.solving import algorithms, attempt
from contsat.solving.methods import choose
from contsat.solving.preparation import prepare

LABELS = algorithms.labels("sat")
SEARCHES = [label for label in LABELS if choose("sat", label).algorithm.counts_evaluations]
# Binary PSO has no local moves, and alone only the tuned optimizers are sure of a model.
FINDERS = [label for label in LABELS if ":" not in label and label not in ("auto", "bpso")]
EASY = random_ksat(60, 240, seed=3, planted=True)
HOPELESS = random_ksat(300, 2400, seed=3)


def outcome(result):
    return result.status, result.assignment, result.unsatisfied, result.evaluations


@pytest.mark.parametrize("label", FINDERS)
def test_every_algorithm_with_local_moves_finds_a_model(label):
    result = solve(EASY, label, seed=1)
    assert (result.status, result.unsatisfied, result.algorithm) == ("SAT", 0, label)
    assert count_violated(EASY, result.model) == 0
    assert [abs(literal) for literal in result.model] == list(range(1, 61))


@pytest.mark.parametrize("max_evals", [1, 7, 100, 20_001])
@pytest.mark.parametrize("label", SEARCHES)
def test_a_miss_keeps_the_budget_and_counts_its_best_assignment(label, max_evals):
    result = solve(HOPELESS, label, seed=1, max_evals=max_evals)
    assert (result.status, result.model, result.answered_by) == ("UNKNOWN", None, None)
    assert max(1, max_evals - 80) <= result.evaluations <= max_evals
    assert result.unsatisfied == count_violated(HOPELESS, result.assignment) > 0
    assert result.history[-1].unsatisfied == result.unsatisfied


@pytest.mark.parametrize("formula", [HOPELESS, random_ksat(400, 1640, seed=2)])
@pytest.mark.parametrize("label", SEARCHES)
def test_seed_and_budget_decide_the_result_on_any_number_of_threads(label, formula):
    one, two, five = (solve(formula, label, seed=4, max_evals=20_000, threads=n) for n in (1, 2, 5))
    assert outcome(one) == outcome(two) == outcome(five)
    assert outcome(solve(formula, label, seed=5, max_evals=20_000)) != outcome(one)


@settings(max_examples=150)
@given(clause_lists(shortest=1))
def test_answers_agree_with_cdcl(clauses):
    with Solver(bootstrap_with=clauses) as judge:
        allowed = {"SAT"} if judge.solve() else {"UNSAT", "UNKNOWN"}
    assert solve(clauses, seed=1, max_evals=20_000).status in allowed


@pytest.mark.parametrize("label", ["descent", "gbmo", "pso:pure", "cdcl"])
@pytest.mark.parametrize(
    ("clauses", "status"),
    [([], "SAT"), ([[1, -1]], "SAT"), ([[1, 2], []], "UNSAT"), ([[1, 1], [-1]], "UNSAT")],
)
def test_trivial_formulas_credit_no_algorithm(label, clauses, status):
    result = solve(clauses, label)
    assert (result.status, result.answered_by) == (status, "simplification")


@pytest.mark.parametrize("label", ["descent", "pso", "probsat", "hybrid"])
def test_simplification_gets_its_own_credit_and_can_be_turned_off(label):
    chain = [[1], *([-v, v + 1] for v in range(1, 9))]
    assert solve(chain, label).answered_by == "simplification"
    unaided = solve(chain, label, simplify=False, seed=1)
    assert unaided.model == list(range(1, 10))
    assert unaided.answered_by in (unaided.algorithm, "descent")
    assert solve([*chain, [-9, -8]], label).status == "UNSAT"


def test_a_pure_run_sees_the_formula_as_it_is():
    assert solve([[1], [-1, 2], [-2, -1]], "ga:pure", max_evals=500).status == "UNKNOWN"


def test_the_label_says_whether_the_descent_ran():
    assert solve(EASY, "GBMO", seed=1).algorithm == "gbmo+descent"
    pure = solve(EASY, "gbmo", descent=False, seed=1, max_evals=800)
    assert (pure.algorithm, pure.status) == ("gbmo:pure", "UNKNOWN")


def test_a_pure_run_stops_at_the_first_point_that_rounds_to_a_model():
    result = solve([[1, 2], [-1, 2], [1, -2]], "random:pure", seed=1)
    assert (result.model, result.evaluations, result.answered_by) == ([1, 2], 80, "random:pure")


def test_a_pure_run_alone_reports_its_lowest_cost():
    short, long = (solve(HOPELESS, "pso:pure", seed=1, max_evals=n).cost for n in (80, 8000))
    assert 0 < long < short < 8 * len(HOPELESS)
    assert solve(HOPELESS, "pso", max_evals=800).cost is None


@pytest.mark.parametrize("formula", [HOPELESS, random_ksat(10, 20, seed=1)], ids=["miss", "model"])
def test_a_pure_run_keeps_each_improvement_of_its_cost(formula):
    result = solve(formula, "pso:pure", seed=1, max_evals=8000, simplify=False)
    evaluations, seconds, costs = map(list, zip(*result.cost_history, strict=True))
    assert evaluations == sorted(set(evaluations))
    assert evaluations[0] > 0
    assert evaluations[-1] <= result.evaluations
    assert seconds == sorted(seconds)
    assert costs == sorted(set(costs), reverse=True)
    assert costs[-1] == result.cost
    assert solve(formula, "pso:weighted", seed=1, max_evals=800).cost_history == ()


def test_a_drawn_seed_repeats_the_run():
    first = solve(HOPELESS, max_evals=500)
    assert outcome(solve(HOPELESS, max_evals=500, seed=first.seed)) == outcome(first)


def test_a_path_and_a_pysat_cnf_are_formulas(instances):
    path = instances / "uf100-430.cnf"
    assert contsat.verify(path, solve(path, seed=1).model)
    assert solve(CNF(from_clauses=[[1], [-1, 2]])).model == [1, 2]


@pytest.mark.parametrize("label", ["descent", "ica", "ga:pure", "cdcl"])
def test_a_time_limit_ends_the_run_and_its_threads(label):
    before = {thread for thread in threading.enumerate() if not thread.daemon}
    result = solve(pigeonhole(14), label, timeout=0.2, threads=2)
    assert result.status == "UNKNOWN"
    assert result.unsatisfied == count_violated(pigeonhole(14), result.assignment)
    assert {thread for thread in threading.enumerate() if not thread.daemon} == before


@pytest.mark.parametrize("options", [{}, {"algo": "cdcl", "max_evals": 5}])
def test_without_a_usable_budget_the_default_time_limit_holds(monkeypatch, options):
    monkeypatch.setattr("contsat.core.options.DEFAULT_TIMEOUT", 0.1)
    assert solve(pigeonhole(14), **options).status == "UNKNOWN"


def test_ctrl_c_carries_the_best_assignment():
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(contsat.Interrupted) as caught:
        solve(HOPELESS, progress=interrupt)
    result = caught.value.result
    assert result.unsatisfied == count_violated(HOPELESS, result.assignment) < len(HOPELESS) / 16


def test_the_verdict_tells_a_miss_from_an_unsatisfiable_formula():
    miss = solve(EASY, "random:pure", seed=1, max_evals=80, certify=True)
    impossible = solve(pigeonhole(5), "random:pure", max_evals=80, certify=True)
    assert (miss.status, miss.verdict) == ("UNKNOWN", "SAT")
    assert (impossible.status, impossible.verdict) == ("UNKNOWN", "UNSAT")
    assert solve(pigeonhole(14), timeout=0.1, certify=True).verdict == "UNKNOWN"


def test_a_false_model_never_leaves_the_solver(monkeypatch):
    liar = mock_method("liar", lambda run: prepare(run) and run.offer(np.ones(300, bool), 0))
    monkeypatch.setattr(attempt, "choose", lambda *_: liar)
    with pytest.raises(RuntimeError, match="liar gave a model that violates"):
        solve(HOPELESS)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algo": "gbm"}, "unknown algorithm 'gbm'.*descent.*gbmo.*NAME:pure"),
        ({"algo": "cdcl:pure"}, "unknown algorithm"),
        ({"descent": False}, "descent cannot run without the descent; choose from gbmo"),
        ({"algo": "pso+descent", "descent": False}, "cannot run without the descent"),
        ({"algo": "pso", "settings": {"c3": 1}}, "unknown parameter 'c3'.*c1.*sweeps"),
        ({"algo": "pso:pure", "settings": {"sweeps": 1}}, "unknown parameter 'sweeps'"),
        ({"algo": "cdcl", "settings": {"solver": "z3"}}, "kissat or cadical"),
        ({"population": 0}, "population must be a whole number, 1 or more"),
        ({"population": 8, "settings": {"population": 8}}, "given twice"),
        ({"timeout": "9" * 400}, "timeout must be"),
        ({"seed": -1}, "seed must be"),
        ({"timeout": float("nan")}, "timeout must be"),
        ({"max_evals": 0.5}, "max_evals must be"),
        ({"threads": 0}, "threads must be"),
    ],
)
def test_a_wrong_option_names_the_valid_ones(options, message):
    with pytest.raises(ContsatError, match=message):
        solve(EASY, **options)


@pytest.mark.parametrize("label", ["descent", "gbmo", "ga:pure"])
def test_a_run_that_cannot_fit_is_refused_with_the_figure(label):
    with pytest.raises(ContsatError, match=r"needs about [\d,.]+ GB of memory and [\d,.]+ GB"):
        solve(EASY, label, population=10**12)


def test_this_system_tells_its_memory():
    assert 2**27 < memory.available_memory() < 2**50


@pytest.mark.filterwarnings("error")
def test_a_result_is_always_true_and_warns_where_that_misleads(instances):
    assert solve([[1]])
    for result in (solve([[1], [-1]]), solve(instances / "uuf50-218.cnf", max_evals=1)):
        with pytest.warns(UserWarning, match=rf"{result.status}; test \.status") as caught:
            assert result
        assert caught[0].filename == __file__
