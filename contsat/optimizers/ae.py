"""The atomic excitation model.

Fernandes, "Optimization through an Atomic Excitation Model", section IV.
"""

import math
from dataclasses import dataclass

import numpy as np

from contsat.core.parameters import parameter
from contsat.optimizers.base import Optimizer
from contsat.optimizers.population import in_widths, shortfall, squared_lengths
from contsat.runtime.arrays import Doubles


class AE(Optimizer):
    """Atomic excitation: each atom moves to its best electron, and worse atoms look further.

    An iteration tries every electron of every active atom, in as many generations as that takes.

    - Eqs. 2, 5 and 6 are for a plane. A ball takes the disc's place, and directions are uniform.
    - Lengths are measured in box widths. The smallest radius is the paper's on a box 5 wide.
    - An electron's distance is the atom's radius times a Rayleigh draw; the paper does not say.
    - An electron outside the box is reflected into it.
    - Progress is the distance that a nucleus moves. Its least value is not given.
    - The paper stops once all atoms are inactive. Here they all become active again.
    """

    name = "ae"

    @dataclass(frozen=True)
    class Parameters:
        population: int = parameter(30, "atoms", low=1)
        electrons: int = parameter(10, "points that an atom tries in an iteration", low=1)
        radius: float = parameter(0.002, "radius of the best atom, in box widths", 0, 1)
        tolerance: float = parameter(1e-5, "least mean move of an active atom, in box widths", 0, 1)

    parameters: Parameters

    def start(self) -> None:
        free = int(np.count_nonzero(self.box.width))
        self.reach = _ball_radius(1 / len(self.points), max(free, 1))  # Eq. 2
        self._activate_all()
        self._excite()

    def propose(self, progress: float) -> Doubles:
        each = min(self.electrons_left, len(self.points) // len(self.active))
        atoms = np.tile(self.active, each)
        places = self.rng.standard_normal((len(atoms), self.box.dimensions))
        places *= self.box.width > 0
        distances = self.radii[atoms] * self.rng.rayleigh(1, len(atoms))  # Eq. 4
        lengths = np.sqrt(squared_lengths(places))
        places *= (distances / np.where(lengths > 0, lengths, 1))[:, None]  # Eqs. 5 and 6
        places += self.nuclei[atoms]
        places -= 2 * np.rint(places / 2)  # With the `abs` below, reflects at 0 and at 1.
        return self.box.lower + np.abs(places) * self.box.width

    def update(self, points: Doubles, costs: Doubles) -> None:
        """`points` holds each atom's best place so far, where its nucleus goes next."""
        table = costs.reshape(-1, len(self.active))
        best = table.argmin(axis=0) * len(self.active) + np.arange(len(self.active))
        better = costs[best] < self.costs[self.active]
        atoms, electrons = self.active[better], best[better]
        self.points[atoms], self.costs[atoms] = points[electrons], costs[electrons]
        self.electrons_left -= len(table)
        if self.electrons_left == 0:
            self._retire()
            self._excite()

    def _activate_all(self) -> None:
        self.active = np.arange(len(self.points))
        self.last_moves = np.full(len(self.points), np.inf)

    def _excite(self) -> None:
        """Begin an iteration."""
        self.nuclei = in_widths(self.box, self.points, self.box.lower)
        excitation = 1 - np.exp(-2.3 * shortfall(self.costs))
        self.radii = self.parameters.radius + self.reach * excitation  # Eq. 3
        self.electrons_left = self.parameters.electrons

    def _retire(self) -> None:
        """Drop the atoms that moved too little in this iteration and the one before."""
        steps = in_widths(self.box, self.points, self.box.lower) - self.nuclei
        moves = np.sqrt(squared_lengths(steps))
        moving = (moves + self.last_moves) / 2 >= self.parameters.tolerance
        self.active, self.last_moves = self.active[moving[self.active]], moves
        if len(self.active) == 0:
            self._activate_all()


def _ball_radius(volume: float, dimensions: int) -> float:
    """Through logarithms, as the unit ball's volume underflows in a few hundred dimensions."""
    logarithm = (math.log(volume) + math.lgamma(dimensions / 2 + 1)) / dimensions
    return math.exp(logarithm) / math.sqrt(math.pi)
