import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from contsat.optimizers.box import Box
from contsat.optimizers.driver import drive
from contsat.optimizers.gsa import GSA
from contsat.runtime.budget import Budget


def test_two_steps(started, dice):
    gsa = started("gsa", [[1, 1], [4, 5], [4, 1]], [0, 2, 4], gravity=0.3, alpha=math.log(2))
    gsa.rng = dice(0.9, 0.5, 0.25, 1)
    # Masses are 2/3, 1/3 and 0, and G is 3, so the first two pull by 1 and by 0.5.
    velocities = np.array([[0.3, 0.4], [-0.6, -0.8], [-1, 0.5]])
    assert_allclose(gsa.ask(0), gsa.points + velocities)

    # At the end G is 1.5 and only the best agent pulls, with a mass of 2/3.
    gsa.tell([[2, 2], [2, 6], [5, 2]], [3, 1, 5])
    assert_allclose(gsa.ask(1), gsa.points + velocities / 4 + [[0, 1], [0, 0], [-0.6, 0.8]])


def test_equal_costs_give_equal_masses_and_twins_do_not_pull_each_other(started, dice):
    gsa = started("gsa", [[2], [2], [8]], [1, 1, 1], gravity=0.3)
    gsa.rng = dice(0, 1)
    assert_allclose(gsa.ask(0), [[3], [3], [6]])


def test_converges_on_a_shifted_sphere_of_30_dimensions():
    rng = np.random.default_rng(0)
    gsa, shift = GSA(Box([-100] * 30, [100] * 30), GSA.Parameters(), rng), rng.uniform(-80, 80, 30)
    outcome = drive(gsa, lambda p: (p, ((p - shift) ** 2).sum(axis=1)), Budget(None, 50_000))
    assert outcome.cost < 1e-9


@pytest.mark.parametrize(("walls", "first"), [("midpoint", [9, 8.5]), ("clip", [9, 11])])
def test_every_tenth_agent_stops_half_way_to_a_wall(started, dice, walls, first):
    gsa = started("gsa", [[8, 7]] * 11, [1] * 11, walls=walls)
    gsa.velocities[:], gsa.rng = [0.1, 0.4], dice(1, 1)
    assert_allclose(gsa.ask(0), [first, *[[9, 11]] * 9, first])
