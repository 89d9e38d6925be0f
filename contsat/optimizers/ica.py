"""The imperialist competitive algorithm, as in section 4.2 and Table 8 of the GBMO paper."""

import math
from dataclasses import dataclass

import numpy as np

from contsat.core.parameters import parameter
from contsat.optimizers.base import Optimizer
from contsat.optimizers.population import (
    dots,
    inverses,
    ranking,
    roulette,
    shortfall,
    squared_lengths,
)
from contsat.runtime.arrays import Doubles, Longs


class ICA(Optimizer):
    """Imperialist competition: colonies move toward imperialists, whose empires compete for them.

    A generation moves and evaluates the colonies only. Where the paper is silent:

    - Eq. 32's angle is drawn in a plane. Here it turns the step toward a uniformly random
      perpendicular, with each coordinate measured in box widths.
    - Revolution is only a rate in Table 8. It is each colony's chance to be drawn afresh.
    - Eq. 27 leaves the weakest imperialist no colony. Each gets one before the rest are drawn,
      so at most half of the countries start as imperialists.
    - In each generation the weakest empire loses its worst colony. With its last one it
      collapses, and its imperialist becomes a colony of the same winner.

    Table 8's values are those of Atashpaz-Gargari's public code, whose rules are
    `steps=coordinates` and `damping=0.99`.
    """

    name = "ica"

    @dataclass(frozen=True)
    class Parameters:
        population: int = parameter(80, "countries", low=2)
        imperialists: int = parameter(8, "empires at the start; at most half the countries", low=1)
        assimilation: float = parameter(2.0, "longest step, in distances to the ruler", 0, 100)
        angle: float = parameter(45.0, "largest deviation of a step, in degrees", 0, 180)
        revolution: float = parameter(0.3, "chance that a colony is drawn afresh", 0, 1)
        zeta: float = parameter(0.02, "weight of the colonies in an empire's cost", 0, 1)
        steps: str = parameter("angled", "how a step is drawn", choices=("angled", "coordinates"))
        damping: float = parameter(1.0, "factor on `revolution` in each generation", 0, 1)

    parameters: Parameters
    rulers: Longs
    """The index of each country's imperialist. An imperialist rules itself."""

    def start(self) -> None:
        empires = min(self.parameters.imperialists, len(self.points) // 2)
        order = ranking(self.costs)
        imperialists, colonies = order[:empires], self.rng.permutation(order[empires:])
        powers = 1 - shortfall(self.costs[imperialists])  # Eqs. 27 and 28
        drawn = roulette(self.rng, powers, len(colonies) - empires)  # Eq. 29
        self.revolution = self.parameters.revolution
        self.rulers = np.arange(len(self.points))
        self.rulers[colonies] = np.concatenate([imperialists, imperialists[drawn]])

    def propose(self, progress: float) -> Doubles:
        colonies = self._colonies()
        self.revolution *= self.parameters.damping
        revolting = self.rng.random(len(colonies)) < self.revolution
        (loyal,), (rebels,) = (~revolting).nonzero(), revolting.nonzero()
        points, movers = np.empty_like(self.points[colonies]), colonies[loyal]
        own, rulers = self.points[movers], self.points[self.rulers[movers]]
        points[loyal] = own + self._assimilation(rulers - own)
        if len(rebels):
            points[rebels] = self.box.sample(self.rng, len(rebels))
        return points

    def update(self, points: Doubles, costs: Doubles) -> None:
        colonies = self._colonies()
        self.points[colonies], self.costs[colonies] = points, costs
        self._exchange()
        self._compete()

    def _colonies(self) -> Longs:
        return np.nonzero(self.rulers != np.arange(len(self.rulers)))[0]

    def _assimilation(self, offsets: Doubles) -> Doubles:
        """The steps of colonies that lie `offsets` short of their imperialists."""
        if self.parameters.steps == "coordinates":
            return 2 * self.parameters.assimilation * self.rng.random(offsets.shape) * offsets
        reach = self.parameters.assimilation * self.rng.random(len(offsets))  # Eq. 31
        if self.box.freedom < 2:  # A line leaves no room to turn.
            return reach[:, None] * offsets
        widest = math.radians(self.parameters.angle)
        angles = self.rng.uniform(-widest, widest, len(offsets))  # Eq. 32
        ahead, aside = offsets / self.box.units, self.rng.standard_normal(offsets.shape)
        if self.box.freedom < self.box.dimensions:
            aside *= self.box.width / self.box.units
        aside = np.asarray(aside)  # Compiled code would draw it again at each use.
        # The perpendicular is `aside - along * ahead`, which is never formed: that saves passes.
        distances, overlaps = np.sqrt(squared_lengths(ahead)), dots(aside, ahead)
        nearness = inverses(distances)
        along = overlaps * nearness * nearness
        lengths = np.sqrt(np.maximum(squared_lengths(aside) - along * overlaps, 0))
        sideways = reach * np.sin(angles) * distances * inverses(lengths)
        forward = reach * np.cos(angles) - sideways * along
        steps: Doubles = (sideways[:, None] * aside + forward[:, None] * ahead) * self.box.units
        return steps

    def _exchange(self) -> None:
        """Hand each empire to its best country; on a tie the imperialist stays."""
        (challengers,) = (self.costs < self.costs[self.rulers]).nonzero()
        if not len(challengers):
            return
        heirs = np.arange(len(self.rulers))
        for colony in challengers:
            if self.costs[colony] < self.costs[heirs[self.rulers[colony]]]:
                heirs[self.rulers[colony]] = colony
        self.rulers = heirs[self.rulers]

    def _compete(self) -> None:
        if (self.rulers == self.rulers[0]).all():
            return
        colonies = self._colonies()
        masters = self.rulers[colonies]
        sizes = np.bincount(masters)
        imperialists = sizes.nonzero()[0]
        costs = shortfall(self.costs)  # Changes no probability, and makes every sum finite.
        means = np.bincount(masters, costs[colonies])[imperialists] / sizes[imperialists]
        totals = costs[imperialists] + self.parameters.zeta * means  # Eq. 30
        weakest = imperialists[totals.argmax()]
        rivals = imperialists != weakest
        powers = totals.max() - totals[rivals]  # Eq. 33
        winner = imperialists[rivals][roulette(self.rng, powers, 1)[0]]  # Eq. 34
        held = colonies[masters == weakest]
        self.rulers[held[self.costs[held].argmax()]] = winner
        if len(held) == 1:
            self.rulers[weakest] = winner
