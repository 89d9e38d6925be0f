import numpy as np
import pytest
from numpy.testing import assert_allclose

from contsat.optimizers import population
from contsat.optimizers.box import Box
from contsat.optimizers.population import Pairs, kbest, roulette, shortfall


@pytest.mark.parametrize(
    ("costs", "expected"),
    [
        ([-3, 5, -1], [0, 1, 0.25]),
        ([4, 4], [0, 0]),
        ([np.inf, np.inf], [0, 0]),
        ([4, np.inf, 4], [0, 1, 0]),
        ([-np.inf, 4], [0, 1]),
        ([-np.inf, 1, 2, 3, np.inf], [0, 0, 0.5, 1, 1]),
        ([-1.7e308, 0, 1.7e308], [0, 0.5, 1]),
    ],
)
def test_shortfall(costs, expected):
    assert shortfall(np.array(costs, dtype=float)).tolist() == expected


def test_roulette_never_picks_an_empty_slot(dice):
    spins = dice([0, 0.24, 0.25, 1 - 2**-53])
    assert roulette(spins, np.array([0, 1, 0, 3, 0]), 4).tolist() == [1, 1, 3, 3]


def test_roulette_is_even_without_weights(dice):
    assert roulette(dice([0.4, 0.6]), np.zeros(2), 2).tolist() == [0, 1]


@pytest.mark.parametrize(("progress", "best"), [(0, [3, 1, 4, 0, 2]), (0.5, [3, 1, 4]), (1, [3])])
def test_kbest_shrinks_from_all_to_one(progress, best):
    assert kbest(np.array([7, 2, np.inf, -1, 2]), progress).tolist() == best


@pytest.mark.parametrize("pairs_at_once", [1, 7, 1000])
@pytest.mark.parametrize(("centre", "spread"), [(0, 1), (3, 1e-13), (0, 1e-250)])
def test_agrees_with_plain_differences_at_any_scale(monkeypatch, pairs_at_once, centre, spread):
    monkeypatch.setattr(population, "PAIRS_AT_ONCE", pairs_at_once)
    rng, targets = np.random.default_rng(0), np.array([4, 0, 7])
    box = Box(np.full(40, -5), np.linspace(5, 50, 40))
    points, weights = centre + spread * rng.normal(size=(9, 40)), rng.random((9, 3))
    vectors = (points[targets] - points[:, None]) / box.width / spread

    pairs = Pairs(box, points, targets)
    distances = np.vstack([chunk for _, chunk in pairs.distances()])
    pulls = np.vstack([pairs.pull(rows, weights[rows]) for rows, _ in pairs.distances()])
    assert_allclose(distances * pairs.unit / spread, np.linalg.norm(vectors, axis=2))
    assert_allclose(pulls * pairs.unit / spread, np.einsum("ij,ijk->ik", weights, vectors))


def test_twins_far_from_the_first_target_are_exactly_no_distance_apart():
    points = np.random.default_rng(0).random((20, 5000)).repeat(2, axis=0)
    [(_, distances)] = Pairs(Box([0] * 5000, [1] * 5000), points, np.arange(40)).distances()
    assert np.array_equal(distances == 0, np.kron(np.eye(20), np.ones((2, 2))))
