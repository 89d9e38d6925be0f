"""Gases Brownian Motion Optimization.

Abdechiri, Meybodi and Bahrami (2013), "Gases Brownian Motion Optimization: an Algorithm for
Optimization (GBMO)", section 3.
"""

from dataclasses import dataclass

import numpy as np

from contsat.core.parameters import parameter
from contsat.optimizers.base import Optimizer
from contsat.optimizers.population import keep_better, ranking, shortfall
from contsat.runtime.arrays import Doubles

# In box widths: at a temperature of 1000 the lightest molecule's typical step is 0.3 of the box.
BOLTZMANN = 3e-5


class GBMO(Optimizer):
    """Gases Brownian motion: molecules jump toward better ones and vibrate in a cooling gas.

    Generations alternate between the two motions. The printed equations cannot search, so:

    - Eq. 16 gets a random direction, forgets the old velocity (as section 4.1 says it does), and
      has a Boltzmann constant scaled to the box.
    - Section 4.1 has molecules use the others' best positions, in no equation. Here a jump also
      goes a random way toward a better molecule. That form is a guess; `pull=0` leaves it out.
    - Eq. 18 would put every coordinate in [0, 1). It turns a phase instead, which places the
      molecule within its radius (step 6). Radii are scaled to the box.
    - Eq. 19 makes the best molecule the heaviest and the worst massless. Masses run from 1 for
      the best to 2 for the worst, as the text has good molecules light.
    - Eq. 22 depends on the costs' unit and sign. The gas cools geometrically over the run.
    - Step 7's comparison keeps the better position, after either motion.
    """

    name = "gbmo"

    @dataclass(frozen=True)
    class Parameters:
        population: int = parameter(80, "molecules", low=1)
        temperature: float = parameter(1000.0, "temperature at the start", 0, 10**9)
        cooling: float = parameter(1e-16, "share of the temperature left at the end", 0, 1)
        radius: float = parameter(0.05, "largest radius of vibration, in box widths", 0, 1)
        a: float = parameter(0.5, "nonlinearity of the circle map", 0, 100)
        b: float = parameter(0.2, "rotation of the circle map", 0, 1)
        pull: float = parameter(2.0, "longest move toward the guide, in distances to it", 0, 100)
        guide: str = parameter("better", "the molecule that pulls", choices=("better", "best"))

    parameters: Parameters

    def start(self) -> None:
        self.radii = self.parameters.radius * self.rng.random(len(self.points))  # Step 2
        # In single precision, where NumPy's sines are over ten times as fast.
        self.phases = self.rng.random(self.points.shape).astype(np.float32)
        self.vibrating = False

    def propose(self, progress: float) -> Doubles:
        if self.vibrating:
            return self.points + self._vibration() * self.box.width
        points = self.points + self._brownian_motion(progress) * self.box.width  # Eq. 17
        if self.parameters.pull:
            points += self._pull()  # Section 4.1
        return points

    def update(self, points: Doubles, costs: Doubles) -> None:
        keep_better(self.points, self.costs, points, costs)  # Step 7
        self.vibrating = not self.vibrating

    def _brownian_motion(self, progress: float) -> Doubles:
        temperature = self.parameters.temperature * self.parameters.cooling**progress  # for Eq. 22
        masses = 1 + shortfall(self.costs)  # Eqs. 19 to 21
        speeds: Doubles = np.sqrt(3 * BOLTZMANN * temperature / masses)  # Eq. 16
        return speeds[:, None] * self.rng.standard_normal(self.points.shape)

    def _pull(self) -> Doubles:
        """A molecule that none beats is pulled by an equal one, or by itself."""
        order = ranking(self.costs)
        places = np.zeros(len(order), np.int64)
        if self.parameters.guide == "better":
            by_rank = self.rng.random(len(order)) * np.arange(len(order))
            places = by_rank[ranking(order)].astype(np.int64)
        offsets: Doubles = self.points[order[places]] - self.points
        return offsets * self.rng.random(offsets.shape) * self.parameters.pull

    def _vibration(self) -> Doubles:
        a, b, phases = self.parameters.a, self.parameters.b, self.phases
        turned = phases + (b - a / (2 * np.pi) * np.sin(2 * np.pi * phases))  # Eq. 18
        phases[...] = turned - np.floor(turned)
        steps: Doubles = self.radii[:, None] * np.cos(2 * np.pi * phases)  # Step 6
        return steps
