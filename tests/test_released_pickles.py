"""Pickles that release 7060ea1 wrote. Add to this file; change nothing that is in it."""

import gzip
import hashlib
import pickle
from pathlib import Path

import numpy as np
import pytest

import contsat

TESTS = Path(__file__).parent
PICKLES = pickle.loads(gzip.decompress((TESTS / "released-7060ea1.pickle.gz").read_bytes()))
"""The bytes of each object's own pickle, by a description of the object."""


def load(name):
    return pickle.loads(PICKLES[name])


def named(kind):
    return [name for name in PICKLES if name.startswith(f"{kind} ")]


def test_formulas():
    formula, weighted = load("Formula"), load("WeightedFormula")
    assert (type(formula), type(weighted)) == (contsat.Formula, contsat.WeightedFormula)
    assert (formula.variables, list(formula)) == (4, [[1, -2], [2, 3], [-1, -3]])
    assert (list(weighted.hard), list(weighted.soft)) == ([[1, 2]], [[-1], [-2]])
    assert (weighted.weights.tolist(), weighted.total_weight) == ([3, 2**60], 3 + 2**60)
    assert contsat.verify(formula, contsat.solve(formula, seed=1).model)
    assert contsat.solve_maxsat(weighted, "rc2").cost == 3


@pytest.mark.parametrize("name", ["Result", "Interrupted"])
def test_a_result(name):
    result = load(name).result if name == "Interrupted" else load(name)
    assert type(result) is contsat.Result
    assert (result.status, result.model, result.answered_by) == ("UNKNOWN", None, None)
    assert (result.assignment, result.unsatisfied) == ([1, -2, -3, 4, -5, 6], 1)
    assert (result.algorithm, result.seed, result.evaluations) == ("de:pure", 1, 200)
    assert (result.verdict, result.generations, result.assumptions) == ("UNSAT", 2, (1,))
    assert result.cost == pytest.approx(4.283665657)
    (step,) = result.history
    assert (step.evaluations, step.unsatisfied) == (80, 1)
    assert 0 < step.seconds <= result.seconds
    assert "UNKNOWN" in repr(result)
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize("name", ["MaxSatResult", "Interrupted MaxSAT"])
def test_a_maxsat_result(name):
    best = load(name) if name == "MaxSatResult" else load(name).result
    assert type(best) is contsat.MaxSatResult
    assert (best.status, best.cost, best.model, best.bound) == ("OPTIMUM", 3, [1, -2], 3)
    assert (best.algorithm, best.answered_by, best.seed, best.evaluations) == ("rc2", "rc2", 1, 0)
    assert (best.generations, best.verdict, best.optimum) == (None, "OPTIMUM", 3)
    (step,) = best.history
    assert tuple(step) == (step.evaluations, step.seconds, step.cost) == (0, step.seconds, 3)
    assert 0 < step.seconds <= best.seconds
    assert "OPTIMUM" in repr(best)
    assert pickle.loads(pickle.dumps(best)) == best


@pytest.mark.parametrize("name", ["ContsatError", "InputError", "InputWarning", "Interrupted"])
def test_exceptions(name):
    assert type(load(name)) is getattr(contsat, name)
    assert name == "Interrupted" or str(load(name)) == "text"


def test_a_minimum():
    best = load("Minimum")
    assert type(best) is contsat.Minimum
    assert best.x == pytest.approx([1.09296536, 3.00543401])
    assert best["fun"] == best.history[-1].cost == pytest.approx(0.04740183193)
    assert (best.nfev, best.nit, best.algorithm, best.seed) == (400, 5, "de", 1)
    assert (best.success, best.feasible, best.maxcv) == (True, True, 0)
    assert [step.evaluations for step in best.history] == [80, 160, 320]
    assert dict(best)["message"] == "used up the evaluations"


@pytest.mark.parametrize("name", ["Results", "experiment"])
def test_results(name):
    results = load(name)
    assert isinstance(results, contsat.Results)
    assert (results.path, results.seed, results.errors()) == (Path("runs.jsonl"), 1, [])
    rows = results.rows()
    assert [(row["instance"], row["run"]) for row in rows] == [("booth-2d", 0), ("booth-2d", 1)]
    assert rows[0]["fun"] == pytest.approx(6.607887648)
    if name == "experiment":
        assert (results.new_runs, results.all_runs, results.failures) == (2, 2, 0)


@pytest.mark.parametrize("name", named("Problem"))
def test_a_problem(name):
    old = load(name)
    new = contsat.problem(name.split()[1], old.dimensions, shift=name.endswith("shifted"))
    assert (type(old), old.name) == (contsat.Problem, new.name)
    assert old.minimum == pytest.approx(new.minimum)
    assert np.array_equal(old.bounds, new.bounds)
    points = np.random.default_rng(1).uniform(*old.bounds.T, (5, old.dimensions))
    assert old(points) == pytest.approx(new(points))
    for kind in ("inequalities", "equalities"):
        if getattr(new, kind):
            assert getattr(old, kind)(points) == pytest.approx(getattr(new, kind)(points))


@pytest.mark.parametrize("name", named("AskTell"))
def test_a_search_goes_on(name):
    search = load(name)
    assert (type(search), search.seed) == (contsat.AskTell, 1)
    before = search.fun
    assert search.nfev == 0 or before == pytest.approx((search.x**2).sum())
    while not search.done:
        points = search.ask()
        search.tell(points, (points**2).sum(axis=1))
    assert (search.nfev, search.fun <= before) == (2000, True)


def test_the_fixture_of_results_format_2_is_untouched():
    content = (TESTS / "experiments" / "version-2.jsonl").read_bytes()
    assert hashlib.sha256(content).hexdigest().startswith("74876fd9fb6c90d3f724209d21e10470")
