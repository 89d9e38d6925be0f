import math

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

import contsat
from contsat import AskTell, ContsatError, minimize
from contsat.minimization import minimize as module
from contsat.optimizers.registry import OPTIMIZERS
from contsat.runtime.budget import Budget

SQUARE = [(-5, 5)] * 2


def bowl(x):
    return ((x - 1) ** 2).sum(axis=-1)


def run(fun=bowl, bounds=SQUARE, **options):
    return minimize(fun, bounds, **{"seed": 1, "max_evals": 2000} | options)


@pytest.mark.parametrize("algo", OPTIMIZERS)
def test_plain_vectorized_and_ask_tell_are_one_search_within_bounds_and_budget(algo):
    seen = []

    def spoiling(x):
        seen.append(x.copy())
        x[:] = np.nan
        return bowl(seen[-1])

    bounds = [(-5, 0.5), (2, 2), (0, 9)]
    plain = run(spoiling, bounds, algo=algo, max_evals=1003)
    assert len(seen) == plain.nfev == 1003
    assert ((np.array(seen) >= [-5, 2, 0]) & (np.array(seen) <= [0.5, 2, 9])).all()
    assert plain.fun == bowl(plain.x) == bowl(np.array(seen)).min() == plain.history[-1].cost
    assert np.array_equal(run(bowl, bounds, algo=algo, max_evals=1003, vectorized=True).x, plain.x)
    search = AskTell(bounds, algo, seed=1, max_evals=1003)
    while not search.done:
        search.tell(search.ask(), bowl(search.ask()))
    assert (search.nfev, search.fun, search.x.tolist()) == (1003, plain.fun, plain.x.tolist())


def test_scipys_conventions():
    best = run(lambda x, centre: bowl(x - centre), Bounds([-5, -5], 5), args=(2,), max_evals=8000)
    assert best.x == pytest.approx([3, 3], abs=1e-4)
    assert (best["nfev"], best.success, best.message) == (8000, True, "used up the evaluations")
    assert dict(best)["fun"] == best.fun


@pytest.mark.parametrize(
    "wrap", [int, np.float32, np.array, lambda v: np.array([v]), lambda v: [v]]
)
def test_any_real_number_is_a_cost(wrap):
    assert run(lambda x: wrap(round(bowl(x)))).fun == 0


def test_the_target_stops_at_the_very_call_that_reaches_it():
    values = []
    best = run(lambda x: values.append(bowl(x)) or values[-1], target=0.01)
    assert (best.nfev, best.fun, best.message) == (len(values), values[-1], "reached the target")
    assert values[-1] <= 0.01 < min(values[:-1])


def test_the_time_limit_stops_in_mid_generation(monkeypatch):
    calls = []
    monkeypatch.setattr(module, "Budget", lambda *limits: Budget(*limits, lambda: len(calls)))
    best = run(lambda x: calls.append(x) or 0.0, timeout=5, max_evals=None)
    assert (best.nfev, len(calls), best.message) == (5, 5, "used up the time")


def test_stagnation_counts_generations():
    best = run(lambda x: 1.0, stagnation=3)
    assert (best.nit, best.message) == (4, "no improvement in 3 generations")


@pytest.mark.parametrize("callback", [lambda b: b.nit == 2, lambda b: b.nit < 2 or next(iter([]))])
def test_a_callback_can_stop_the_run(callback):
    best = run(callback=lambda so_far: so_far.nit > 1 and callback(so_far), population=10)
    assert (best.nfev, best.message) == (20, "stopped by the callback")


def test_nan_is_worst():
    assert run(lambda x: math.nan if x[0] > 0 else bowl(x)).fun == pytest.approx(1, abs=0.05)
    hopeless = run(lambda x: math.nan)
    assert (hopeless.fun, hopeless.success) == (math.inf, False)


@pytest.mark.parametrize(
    "error", [ValueError("mine"), TypeError(), StopIteration(), KeyboardInterrupt()]
)
@pytest.mark.parametrize("vectorized", [False, True])
def test_the_users_exception_arrives_unchanged(error, vectorized):
    def failing(_):
        raise error

    for options in ({"fun": failing}, {"constraints": {"type": "eq", "fun": failing}}):
        with pytest.raises(type(error)) as caught:
            run(vectorized=vectorized, **options)
        assert caught.value is error


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize(
    "constraints",
    [
        {"type": "ineq", "fun": lambda x: -x.sum(axis=-1)},
        [{"type": "eq", "fun": lambda x, total: x.sum(axis=-1) - total, "args": (0,)}],
        NonlinearConstraint(lambda x: x, [-np.inf, -1], 0),
        [LinearConstraint([[1, 1], [1, 0]], -np.inf, [0, 4])],
        {"type": "ineq", "fun": lambda x: np.where(x.sum(axis=-1) > 0, np.nan, 1)},
    ],
)
def test_constraints_hold_at_the_minimum(constraints, vectorized):
    best = run(constraints=constraints, vectorized=vectorized, population=20, max_evals=5000)
    assert (best.feasible, best.maxcv, best.success) == (True, 0, True)
    assert best.fun == bowl(best.x) == pytest.approx(2, abs=0.01)


def test_an_infeasible_result_says_by_how_much():
    best = run(constraints={"type": "ineq", "fun": lambda x: x[0] - 7}, target=100)
    assert (best.feasible, best.success, best.maxcv, best.nfev) == (False, False, 2, 2000)


@pytest.mark.parametrize("algo", ["de", "pso"])
def test_early_infeasible_points_do_not_outlast_the_growing_penalty(algo):
    at_least_one = {"type": "ineq", "fun": lambda x: x[..., 0] - 1}
    best = run(
        lambda x: 1e3 * x[..., 0],
        constraints=at_least_one,
        constraint_handling="penalty",
        algo=algo,
        vectorized=True,
        max_evals=40_000,
    )
    assert best.feasible
    assert best.x[0] == pytest.approx(1, abs=1e-7)


def test_a_test_problem_brings_its_bounds_and_constraints():
    g06 = contsat.problem("g06")
    best = minimize(g06, seed=1)
    assert best.feasible
    assert best.fun == pytest.approx(-6961.81388, rel=1e-4)
    further = minimize(
        g06, seed=1, max_evals=8000, constraints={"type": "ineq", "fun": lambda x: x[1] - 3}
    )
    assert further.feasible
    assert further.x[1] >= 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(
            ({"bounds": b}, "pair for each")
            for b in (None, [], (0, 1), [(0, 1, 2)], [(0, 1), (0,)], "ab")
        ),
        *(({"bounds": [(0, 1), (0, b)]}, "finite.*coordinate 1") for b in (None, np.inf, np.nan)),
        ({"bounds": [(0, 1), (3, 2)]}, r"low to high.*coordinate 1 has \(3.0, 2.0\)"),
        ({"fun": "sphere"}, "fun must be a function"),
        *(({"fun": lambda x, v=v: v}, "must give real numbers") for v in (None, "1", 1j)),
        ({"fun": lambda x: x}, "one number for a point, not 2"),
        ({"fun": np.sum, "vectorized": True}, r"one cost for each of \d+ rows"),
        ({"constraints": bowl}, "a constraint must be"),
        ({"constraints": {"type": "less", "fun": bowl}}, "a constraint must be"),
        ({"constraints": NonlinearConstraint(lambda x: x, [0] * 3, 1)}, "limits do not match"),
        ({"algo": "descent"}, "unknown algorithm 'descent'.*gbmo.*FILE.py:CLASS"),
        ({"algo": dict}, "not a subclass"),
        ({"vectorized": "False"}, "vectorized must be True or False"),
        ({"max_evals": 0}, "max_evals must be"),
        ({"target": np.nan}, "target must be"),
        ({"population": 10**12}, "needs about"),
    ],
)
def test_mistakes_are_named(options, message):
    with pytest.raises(ContsatError, match=message):
        run(**options)


def test_ask_and_tell_must_alternate():
    search = AskTell(SQUARE, max_evals=5, population=5)
    with pytest.raises(ContsatError, match="needs an ask"):
        search.tell([[0, 0]], [0])
    points = search.ask()
    for wrong in ((points[1:], [0] * 4), (points + 99, [0] * 5), (points, [0] * 4)):
        with pytest.raises(ContsatError):
            search.tell(*wrong)
    assert (search.x, search.nfev, search.done) == (None, 0, False)
    search.tell(points, range(5))
    assert np.array_equal(search.x, points[0])
    with pytest.raises(ContsatError, match="used up"):
        search.ask()
