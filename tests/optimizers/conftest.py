import numpy as np
import pytest

from contsat.core.parameters import configure
from contsat.optimizers.box import Box
from contsat.optimizers.registry import OPTIMIZERS


class Dice:
    """Stands in for a generator: each draw takes the next of the given values."""

    def __init__(self, *draws):
        self.draws = list(draws)

    def random(self, size):
        return np.broadcast_to(self.draws.pop(0), size).astype(float)

    standard_normal = random

    def uniform(self, low, high, size):
        return low + (high - low) * self.random(size)

    def integers(self, high, size):
        return self.uniform(0, high, size).astype(int)

    def laplace(self, centre, scale, size):
        return centre + scale * self.random(size)

    def rayleigh(self, scale, size):
        return scale * self.random(size)


@pytest.fixture
def dice():
    return Dice


@pytest.fixture
def started():
    """Makes an optimizer in the box [0, 10] whose first generation is given."""

    def start(name, points, costs, **settings):
        algorithm, (count, dimensions) = OPTIMIZERS[name], np.shape(points)
        parameters = configure(algorithm.Parameters, {"population": count, **settings})
        box = Box(np.zeros(dimensions), np.full(dimensions, 10))
        optimizer = algorithm(box, parameters, np.random.default_rng(0))
        optimizer.tell(points, costs)
        return optimizer

    return start
