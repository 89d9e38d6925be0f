"""A compiled optimizer is the same algorithm as its statement in NumPy."""

import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import contsat
from contsat.core.parameters import configure
from contsat.optimizers import ga, population
from contsat.optimizers.box import Box
from contsat.optimizers.registry import OPTIMIZERS
from contsat.relaxation.compiled.mirror import Mirror
from contsat.relaxation.compiled.optimizer import COMPILED, LARGEST_POPULATION, compiled
from contsat.relaxation.compiled.stand_ins import Draws
from contsat.relaxation.objective import UniSat
from contsat.solving import modes

NAMES = [each.name for each in COMPILED]
FORMULA = contsat.random_ksat(50, 300, seed=1)


@numba.njit
def _uniform(rng, shape):
    return np.asarray(rng.random(shape)).padded


@numba.njit
def _normal(rng, shape):
    return np.asarray(rng.standard_normal(shape)).padded


@numba.njit
def _by_chance(rng, shape, chance):
    return population.by_chance(rng, shape, chance)


class Stream:
    """The numbers of a compiled optimizer, for code in NumPy."""

    def __init__(self, rng):
        self.mirror = Mirror(Draws(rng))

    def random(self, size, draw=_uniform):
        shape = size if isinstance(size, tuple) else (1, size)
        return draw(self.mirror, shape)[:, : shape[1]].reshape(size).astype(float)

    def standard_normal(self, size):
        return self.random(size, _normal)

    def uniform(self, low, high, size):
        return low + (high - low) * self.random(size)


def started(name, points, costs, **settings):
    """In the box [0, 10]: the compiled optimizer, and its twin in NumPy with the same draws."""
    algorithm, (count, dimensions) = OPTIMIZERS[name], np.shape(points)
    parameters = configure(algorithm.Parameters, {"population": count, **settings})
    box = Box(np.zeros(dimensions), np.full(dimensions, 10))
    kinds = compiled(algorithm, parameters, dimensions), algorithm
    fast, twin = (kind(box, parameters, np.random.default_rng(0)) for kind in kinds)
    fast.tell(points, costs)
    twin.tell(points, costs)
    twin.rng = Stream(twin.rng)
    return fast, twin


def close(actual, expected):
    assert_allclose(actual, np.clip(expected, 0, 10), atol=2e-4)


def test_gbmo_by_hand():
    gas, twin = started("gbmo", [[5], [4], [6]], [2, 6, 3], cooling=1e-4, guide="best")
    normal, uniform = twin.rng.standard_normal((3, 1)), twin.rng.random((3, 1))
    # Half way, sqrt(3 * 3e-5 * 10) is 0.03 widths of 10; the masses are 1, 2 and 1.25.
    jumps = 0.3 * normal / np.sqrt([[1], [2], [1.25]])
    close(gas.ask(0.5), [[5], [4], [6]] + jumps + 2 * uniform * [[0], [1], [-1]])

    gas.tell([[7], [8], [9]], [1, 7, 3])
    assert gas.points.tolist() == [[7], [4], [9]]
    gas.radii[:], gas.phases[:] = [0.1, 0.2, 0.05], [[0], [0.25], [0.75]]
    close(gas.ask(0), [[7 + 0.30902], [4 - 2 * 0.68648], [9 + 0.5 * 0.98278]])
    assert_allclose(gas.phases, [[0.2], [0.3704225], [0.0295775]], atol=1e-6)


def test_pso_by_hand():
    swarm, twin = started("pso", [[2], [6]], [1, 3], inertia="linear", c1=1)
    _, first, own, second = (twin.rng.random((2, 1))[1, 0] for _ in range(4))
    close(swarm.ask(0), [[2], [6 + (velocity := 1.5 * first * (2 - 6))]])
    swarm.tell([[2], [4]], [1, 5])  # Moved to 4, and worse than it was at 6.
    velocity = 0.55 * velocity + own * (6 - 4) + 1.5 * second * (2 - 4)
    close(swarm.ask(0.5), [[2], [4 + velocity]])

    swarm.velocities[:] = 100
    close(swarm.ask(0), [[10], [10]])
    assert swarm.velocities.tolist() == [[-5], [-5]]  # Held to one width, and half of it back.


def test_ica_by_hand():
    ica, twin = started("ica", [[5, 6], [2, 2]], [0, 1], angle=20, revolution=0, assimilation=1)
    _, reach, turn = (twin.rng.random(1)[0] for _ in range(3))
    ahead, aside = np.array([0.6, 0.8]), np.array([-0.8, 0.6])
    aside *= np.sign(twin.rng.standard_normal((1, 2))[0] @ aside)
    angle = np.radians(-20 + 40 * turn)
    close(ica.ask(0), [2 + 5 * reach * (np.cos(angle) * ahead + np.sin(angle) * aside)])

    ica, _ = started("ica", np.zeros((5, 1)), [1, 2, 9, 9, 9], imperialists=2)
    ica.rulers[:] = [0, 1, 0, 1, 1]
    # Country 2 overtakes its imperialist, and its empire takes the other's colonies one by one.
    for rulers in ([2, 1, 2, 1, 2], [2, 2, 2, 2, 2]):
        ica.tell(np.zeros((3, 1)), [0, 5, 7])
        assert ica.rulers.tolist() == rulers


def test_ga_by_hand():
    points = np.array([[4.0, 5], [5, 6], [9, 9]])
    settings = {"crossover": 1, "mutation": 1, "sigma": 0.01, "walls": "clip"}
    fast, twin = started("ga", points, [0, 2, 4], **settings)
    parents, _, mates, shares, _ = (twin.rng.random(3) for _ in range(5))
    # The wheel's shares are 2/3, 1/3 and 0.
    parents, mates = (points[(draws > 2 / 3).astype(int)] for draws in (parents, mates))
    children = parents + (3 * shares[:, None] - 1) * (mates - parents)
    close(fast.ask(0), children + 0.1 * twin.rng.standard_normal(6).reshape(3, 2))

    fast.tell([[1, 1], [2, 2], [3, 3]], [9, 4, 5])  # The best parent replaces the worst child.
    assert (fast.points.tolist(), fast.costs.tolist()) == ([[4, 5], [2, 2], [3, 3]], [0, 4, 5])


@pytest.mark.parametrize("dimensions", [1, 16, 37])
@pytest.mark.parametrize(
    ("name", "settings"),
    [
        *((name, {}) for name in NAMES),
        ("gbmo", {"pull": 0}),
        ("gbmo", {"guide": "best"}),
        ("pso", {"inertia": "linear", "c2": 4}),
        ("ica", {"steps": "coordinates", "damping": 0.9}),
        ("ica", {"revolution": 1}),
        ("ga", {"walls": "clip", "mutation": 0.3}),
        ("ga", {"crossover": 0, "mutation": 0}),
        ("hill-climber", {"step": "flip"}),
    ],
)
def test_each_step_is_that_of_numpy_with_the_same_draws(name, settings, dimensions, monkeypatch):
    started(name, np.eye(2), [0, 1])[0].ask(0)  # It must be compiled before the patch.
    monkeypatch.setattr(ga, "by_chance", lambda rng, *rest: _by_chance(rng.mirror, *rest))
    rng = np.random.default_rng(dimensions)
    fast, twin = started(name, rng.uniform(0, 10, (21, dimensions)), rng.random(21), **settings)
    arrays = [name for name, value in vars(twin).items() if isinstance(value, np.ndarray)]
    for generation in range(40):
        for each in arrays:  # So that rounding errors do not add up.
            getattr(twin, each)[...] = getattr(fast, each)
        points = fast.ask(generation / 40)
        close(points, twin.ask(generation / 40))
        costs = rng.integers(6 if generation % 8 else 1, size=len(points))  # With ties.
        fast.tell(points, costs)
        twin.tell(points, costs)
        for each in arrays:
            assert_allclose(getattr(fast, each), getattr(twin, each), atol=2e-4, err_msg=each)


def lowest_costs(algo, **settings):
    options = {"mode": "pure", "max_evals": 3000, "population": 20, "settings": settings}
    return [contsat.solve(FORMULA, algo, seed=seed, **options).cost for seed in range(150)]


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("gbmo", {"pull": 1.2}),
        ("pso", {"c2": 0.7}),
        ("ica", {"assimilation": 1}),
        ("ga", {"mutation": 0.005}),
    ],
)
def test_results_are_distributed_as_those_of_numpy(name, change):
    in_numpy = lowest_costs(type("InNumPy", (OPTIMIZERS[name],), {}))
    assert stats.ks_2samp(lowest_costs(name), in_numpy).pvalue > 1e-4
    assert stats.ks_2samp(lowest_costs(name, **change), in_numpy).pvalue < 1e-4


def test_draws_are_uniform_normal_and_independent():
    stream = Stream(np.random.default_rng(1))
    uniform, later, normal = (
        draw((400, 500)) for draw in (stream.random, stream.random, stream.standard_normal)
    )
    assert 0 < uniform.min() < uniform.max() < 1
    assert stats.kstest(uniform.ravel(), "uniform").pvalue > 1e-3
    for a, b in ((uniform, later), (uniform[1:], uniform[:-1]), (uniform[:, 1:], uniform[:, :-1])):
        pairs = np.histogram2d(a.ravel(), b.ravel(), 16, [[0, 1], [0, 1]])[0]
        assert stats.chisquare(pairs.ravel()).pvalue > 1e-3
    assert stats.kstest(normal.ravel(), "norm").pvalue > 1e-3


def test_a_normal_draw_is_the_quantile_of_a_uniform_one():
    first, second = (Stream(np.random.default_rng(1)) for _ in range(2))
    quantiles = stats.norm.ppf(first.random(10**6))
    assert_allclose(second.standard_normal(10**6), quantiles, atol=2e-3)


@pytest.mark.parametrize("chance", [0, 1e-300, 0.002, 0.3, 1])
def test_entries_are_chosen_evenly_and_at_their_chance(chance):
    stream, counts = Stream(np.random.default_rng(1)), np.zeros((7, 9))
    for _ in range(4000):
        np.add.at(counts, _by_chance(stream.mirror, counts.shape, float(chance)), 1)
    spread = np.sqrt(4000 * chance * (1 - chance))
    assert_allclose(counts, 4000 * chance, atol=4.5 * spread)
    assert counts.mean() == pytest.approx(4000 * chance, abs=spread / 2)


def course(result):
    histories = ([step[::2] for step in each] for each in (result.history, result.cost_history))
    return result.status, result.evaluations, result.generations, result.assignment, *histories


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    "mode", [":pure", ":weighted[every=3,restart=1]", ":weighted[constants=published,population=3]"]
)
@pytest.mark.parametrize("ratio", [3, 6])
def test_the_compiled_loop_runs_the_generations_of_python(name, mode, ratio, monkeypatch):
    formula, calls, score = contsat.random_ksat(50, 50 * ratio, seed=1), [], UniSat.__call__
    monkeypatch.setattr(UniSat, "__call__", lambda u, p: calls.append(p) or score(u, p))
    fast = contsat.solve(formula, name + mode, seed=1, max_evals=7001, threads=1)
    in_python = len(calls)
    monkeypatch.setattr(modes, "_is_plain", lambda run: False)
    slow = contsat.solve(formula, name + mode, seed=1, max_evals=7001, threads=1)
    assert course(fast) == course(slow)
    assert fast.generations < 10 or in_python < (len(calls) - in_python) / 3


def test_only_the_classes_themselves_are_compiled():
    kind = OPTIMIZERS["pso"]
    parameters, child = kind.Parameters(), type("Child", (kind,), {})
    assert compiled(kind, parameters, 5) is not kind
    assert compiled(child, parameters, 5) is child
    assert compiled(kind, kind.Parameters(population=LARGEST_POPULATION + 1), 5) is kind
