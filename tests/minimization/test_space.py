"""Bounds, `x0`, `integrality` and generators as seeds."""

from collections import Counter

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint

import contsat
from contsat import AskTell, ContsatError, minimize
from contsat.optimizers.registry import OPTIMIZERS

BOUNDS = [(-3.7, 4.2), (-5, 5)]


class OwnStart(contsat.Optimizer):
    def ask(self, progress):
        return self.propose(progress)

    def propose(self, progress):
        return self.rng.normal(0, 9, (7, 2))


def bowl(x):
    return (x[0] - 1.3) ** 2 + (x[1] - 0.25) ** 2


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("algo", [*OPTIMIZERS, OwnStart])
def test_every_optimizer_starts_at_x0_and_shows_only_integers(algo, vectorized):
    seen = []

    def watch(x):
        seen.extend(np.atleast_2d(x))
        return bowl(x.T)

    options = {"x0": [-2, 0.125], "integrality": [True, False], "vectorized": vectorized}
    rule = {"type": "ineq", "fun": watch}
    best = minimize(watch, BOUNDS, algo, constraints=rule, seed=1, max_evals=400, **options)
    assert seen[0].tolist() == [-2, 0.125]
    assert {x[0] for x in seen} <= set(range(-3, 5))
    assert (best.x.tolist(), best.nfev) == (min(seen, key=bowl).tolist(), 400)


def test_x0_replaces_one_point_and_is_never_lost():
    plain, started = (AskTell(BOUNDS, seed=1, x0=x0).ask() for x0 in (None, [1, 1]))
    assert (plain[1:] == started[1:]).all()
    assert minimize(bowl, BOUNDS, "random", x0=[1.3, 0.25], max_evals=500).fun == 0
    assert minimize(bowl, BOUNDS, x0=[-3.7, 0.6], integrality=True, max_evals=1).x.tolist() == [
        -3,
        1,
    ]


def test_the_integers_at_the_ends_are_as_likely_as_the_others():
    points = AskTell([(-1, 1), (1.5, 2.5)], seed=1, population=3000, integrality=True).ask()
    assert sorted(Counter(points[:, 0]).values()) == pytest.approx([1000] * 3, abs=100)
    assert set(points[:, 1]) == {2}
    assert not np.signbit(points[points == 0]).any()


def test_ask_and_tell_search_as_minimize_does():
    options = {"x0": [0, 0], "integrality": [1, 0], "seed": 1, "max_evals": 800}
    search = AskTell(BOUNDS, "pso", **options)
    with pytest.raises(ContsatError, match="needs integers"):
        search.tell(np.full_like(search.ask(), 0.5), np.zeros(80))
    while not search.done:
        search.tell(points := search.ask(), bowl(points.T))
    assert search.x.tolist() == minimize(bowl, BOUNDS, "pso", **options).x.tolist()


@pytest.mark.parametrize(
    ("bounds", "options", "expected"),
    [
        (Bounds(-5, 5), {"x0": [0, 0, 0]}, [1.3] * 3),
        (Bounds(-5, [5]), {"x0": np.zeros(2)}, [1.3] * 2),
        ([(-5, 5)], {"x0": (0, 0), "integrality": True}, [1, 1]),
        (Bounds(-5, 5), {"integrality": [True, False]}, [1, 1.3]),
        (Bounds(-5, 5), {"x0": [0, 0], "integrality": [True]}, [1, 1]),
        (Bounds(-5, [5, 0.5]), {"x0": 0}, [1.3, 0.5]),
        (Bounds([2, -5], 5), {"x0": [3, 3]}, [2, 1.3]),
        (Bounds(-5, 5), {"x0": np.array(0.0)}, [1.3]),
    ],
)
def test_bounds_are_broadcast_as_in_scipy(bounds, options, expected):
    options = {"seed": 1, "max_evals": 6000, **options}
    best = minimize(lambda x: ((x - 1.3) ** 2).sum(), bounds, **options)
    assert best.x == pytest.approx(expected, abs=1e-3)
    assert AskTell(bounds, **options).ask().shape == (80, len(expected))


def test_a_lone_pair_holds_for_every_coordinate_of_a_problem():
    assert minimize(contsat.problem("sphere", 3), Bounds(1, 2), seed=1).x.tolist() == [1, 1, 1]


def test_a_generator_gives_a_seed_that_repeats_the_run():
    rng = np.random.default_rng(5)
    first, second = (minimize(bowl, BOUNDS, seed=rng, max_evals=200) for _ in "ab")
    assert first.fun != second.fun
    assert first.fun == minimize(bowl, BOUNDS, seed=first.seed, max_evals=200).fun
    assert AskTell(BOUNDS, seed=np.random.default_rng(5)).seed == first.seed


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"x0": [0, 6]}, "coordinate 1 is 6.0"),
        ({"x0": [np.nan, 0]}, "coordinate 0 is nan"),
        ({"x0": [0, 0, 0]}, "x0 must be a number for each of 2"),
        ({"x0": [0, 6], "bounds": Bounds(-5, 5)}, "coordinate 1 is 6.0"),
        ({"x0": [0, 0], "integrality": [1] * 3, "bounds": Bounds(-5, 5)}, "x0 .* each of 3"),
        ({"x0": [0, 0], "bounds": Bounds(0, np.inf)}, "bounds must be finite"),
        ({"constraints": LinearConstraint([1, 1, 1], 0)}, "3 columns, but .* 2 coordinates"),
        ({"x0": ["0", "0"]}, "x0 must be a number"),
        ({"integrality": [0, 2]}, "integrality must be True or False"),
        ({"integrality": [True] * 3}, "for each of 2"),
        ({"integrality": True, "bounds": [(0.2, 0.8)]}, "there is none from 0.2 to 0.8"),
    ],
)
def test_mistakes_are_named(options, message):
    with pytest.raises(ContsatError, match=message):
        minimize(bowl, **{"bounds": BOUNDS} | options)
