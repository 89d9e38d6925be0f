import numpy as np
import pytest
from numpy.testing import assert_allclose

from contsat.optimizers import population


@pytest.mark.parametrize("pairs_at_once", [1, 1000])
def test_the_first_of_a_close_pair_flies_unless_one_is_the_best(
    started, dice, monkeypatch, pairs_at_once
):
    monkeypatch.setattr(population, "PAIRS_AT_ONCE", pairs_at_once)
    points = [[1], [1.005], [5], [5.005], [4.994], [8], [8.011]]
    swarm = started("hgslf", points, [1, 1, 1, 0, 1, 1, 1], gravity=0, threshold=0.001)
    swarm.rng = dice(*[0] * (2 if pairs_at_once > 1 else 8), [[2], [-1]], [[-8], [1]])
    # Mantegna's sigma is 0.696575 for an exponent of 1.5, and 8^(1 / 1.5) = 4.
    flights = 0.1 * 0.696575 * np.array([2 / 4, 0, -1, 0, 0, 0, 0])
    assert_allclose(swarm.ask(0) - points, flights[:, None], atol=1e-6)


def test_agents_meet_after_they_move_and_fly_one_width_at_most(started, dice):
    swarm = started("hgslf", [[5], [1], [3]], [0, 1, 1], gravity=0.4)
    swarm.rng = dice(0, [[0], [0.75], [0.25]], 1, 1e-30)  # Both go to 4.
    assert_allclose(swarm.ask(0), [[5], [14], [4]])


def test_is_gsa_until_agents_meet(started):
    points, costs = [[1, 2], [7, 3], [4, 9]], [3, 1, 2]
    gsa, hybrid = (started(name, points, costs) for name in ("gsa", "hgslf"))
    assert np.array_equal(gsa.ask(0.2), hybrid.ask(0.2))
