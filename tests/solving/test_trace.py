import numpy as np
import pytest
from sample_formulas import count_violated, pigeonhole

import contsat
from contsat import ContsatError, InputError, random_ksat, solve
from contsat.core import trace as tracing

TRACED = ["dmm", "ctds", "matsat", "gradient", "belief", "auto", "descent", "survey"]
TRACED += ["gbmo", "pso:pure", "ga:weighted"]
# Simplification removes a unit, an equivalence and some pure literals from it.
REDUCIBLE = [*random_ksat(60, 500, seed=1), [61], [-62, -1], [62, 1], [63, 2, 62], [-62, 5, 6]]
EASY = random_ksat(50, 190, seed=2, planted=True)


def rounded(point):
    return [v if x > 0 else -v for v, x in enumerate(point, 1)]


@pytest.mark.parametrize("label", TRACED)
def test_a_trace_speaks_of_the_formula_as_given_and_leaves_the_search_alone(label):
    options = {"seed": 1, "max_evals": 3000}
    plain, traced = (solve(REDUCIBLE, label, trace=flag, **options) for flag in (False, True))
    assert plain.trace is None
    assert (plain.assignment, plain.evaluations) == (traced.assignment, traced.evaluations)
    trace, rows = traced.trace, len(traced.trace.steps)
    assert trace.points.shape == (rows, 63)
    assert rows == len(trace.weights) == len(trace.seconds) > 10
    assert trace.cost == pytest.approx(contsat.unisat(REDUCIBLE, trace.points))
    assert trace.violated.tolist() == [count_violated(REDUCIBLE, rounded(p)) for p in trace.points]
    assert (np.diff(trace.steps) > 0).all()
    assert 0 <= trace.seconds[0] < trace.seconds[-1] <= traced.seconds


@pytest.mark.parametrize("label", ["dmm", "ctds", "matsat", "gradient", "descent", "pso:weighted"])
def test_it_is_of_the_point_that_finds_the_model(label):
    result = solve(EASY, label, seed=1, max_evals=10**6, trace=True)
    assert (result.status, result.trace.violated[-1]) == ("SAT", 0)


@pytest.mark.parametrize("label", ["dmm", "ctds", "descent", "pso:weighted"])
def test_weights_start_at_one_and_grow(label):
    formula = random_ksat(60, 500, seed=1)
    weights = solve(formula, label, seed=1, max_evals=3000, trace=True).trace.weights
    assert weights[0].tolist() == [1] * 500
    assert weights[-1].max() > 1.5


def test_a_long_run_is_sampled_evenly_up_to_its_last_step():
    trace = solve(pigeonhole(4), "dmm", population=1, max_evals=100_001, trace=True).trace
    assert 256 <= len(trace.steps) <= 512
    assert trace.steps.tolist() == [*range(0, 100_001, 256), 100_001]


def test_a_large_formula_gets_fewer_rows(monkeypatch):
    monkeypatch.setattr(tracing, "_MOST_NUMBERS", 20 * (60 + 500))
    trace = solve(random_ksat(60, 500, seed=1), "ctds", max_evals=32_000, trace=True).trace
    assert 10 <= len(trace.steps) <= 20


def test_a_run_that_never_searched_has_no_rows():
    trace = solve([[1], [2]], trace=True).trace
    assert (trace.points.shape, trace.cost.shape, trace.violated.shape) == ((0, 2), (0,), (0,))


@pytest.mark.parametrize("label", ["cdcl", "walksat"])
def test_a_search_without_points_has_none(label):
    with pytest.raises(ContsatError, match=f"{label} has no trace"):
        solve(EASY, label, trace=True)


@pytest.mark.parametrize("label", ["dmm", "gradient", "descent", "auto", "random:pure"])
def test_a_real_start_is_the_first_point(label):
    start = np.random.default_rng(1).uniform(-1, 1, 63)
    start[60:] = 1, -start[0], 1
    options = {"population": 1, "max_evals": 50, "trace": True}
    trace = solve(REDUCIBLE, label, seed=1, start=start.tolist(), **options).trace
    assert trace.points[0] == pytest.approx(start, abs=1e-4)


@pytest.mark.parametrize("label", ["descent", "pso"])
def test_maxsat_takes_a_real_start_too(label):
    formula = contsat.WeightedFormula.from_clauses([*EASY, [51], [-52, 1], [52, -1]], [[53], [-53]])
    start = np.random.default_rng(1).uniform(-1, 1, 53)
    assert contsat.solve_maxsat(formula, label, seed=1, start=start, max_evals=20_000).cost == 1


def test_assumptions_overrule_a_real_start():
    start, options = np.full(63, 0.25), {"population": 1, "max_evals": 5, "trace": True}
    trace = solve(REDUCIBLE, "dmm", start=start, assumptions=[-3], **options).trace
    assert trace.points[0, :4].tolist() == [0.25, 0.25, -1, 0.25]
    assert (trace.points[:, 2] == -1).all()


@pytest.mark.parametrize("label", ["walksat", "cdcl", "dmm"])
def test_a_point_that_rounds_to_a_model_comes_back_at_once(label):
    result = solve([[1, 2], [-1, -2]], label, start=[-0.1, 1])
    assert (result.model, result.answered_by) == ([-1, 2], "start")


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        ([0.5], "of 2 coordinates, not 1"),
        (np.zeros((4, 2)), r"not an array of shape \(4, 2\)"),
        ([1.0, -2.0], r"within \[-1, 1\], but variable 2 is at -2.0"),
        (np.array([np.nan, 0]), "variable 1 is at nan"),
    ],
)
def test_what_cannot_be_a_real_start(start, cause):
    with pytest.raises(InputError, match=cause):
        solve([[1, 2]], start=start)
