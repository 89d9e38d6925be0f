"""The clause weights under which an optimizer runs as `:weighted`."""

from dataclasses import dataclass

import numpy as np

from contsat.core.parameters import parameter
from contsat.optimizers.driver import SCHEDULED_GENERATIONS
from contsat.relaxation.objective import has_only_triples
from contsat.runtime.arrays import Doubles, Indices, Singles, unsigned
from contsat.runtime.jit import kernel, subroutine

NOT_HELD = -1.0
"""The `held_at` of schedules that run freely."""


@dataclass(frozen=True)
class Weighting:
    constants: str = parameter(
        "tuned",
        "the automatic values; published leaves all untuned",
        choices=("tuned", "published"),
    )
    wall: float = parameter(2.0, "half the width of the optimizer's box", 1, 1000)
    every: int = parameter(4, "generations between two moves of the weights", low=1)
    gain: float = parameter(0.3, "weight added to a clause that the best point violates", 0, 1000)
    decay: float = parameter(0.003, "share of its gained weight that a clause loses", 0, 1)
    restart: int = parameter(50, "generations for each variable before all starts afresh", low=1)
    hold: float | None = parameter(None, "where the optimizer's schedules are held", 0, 1)

    @property
    def held_at(self) -> float:
        """A paper's schedules are among its settings, so with those they play."""
        if self.hold is None:
            return NOT_HELD if self.constants == "published" else 0.0
        return self.hold


def scheduled(held_at: float, generations: int) -> float:
    """The progress. Schedules that play begin again after a run of the papers' length."""
    if held_at == NOT_HELD:
        return generations % SCHEDULED_GENERATIONS / SCHEDULED_GENERATIONS
    return held_at


@kernel
def reweigh_at(
    literals: Indices,
    offsets: Indices,
    point: Doubles | Singles,
    weights: Singles,
    gain: float,
    decay: float,
) -> None:
    is_3sat = has_only_triples(offsets)
    for clause in range(unsigned(len(weights))):
        violated = True
        if is_3sat:  # A loop of known length is unrolled.
            for place in range(3):
                violated &= _is_false(literals[unsigned(3) * clause + unsigned(place)], point)
        else:
            for position in range(offsets[clause], offsets[clause + unsigned(1)]):
                violated &= _is_false(literals[position], point)
        weights[clause] += gain * violated - decay * (weights[clause] - 1)


@subroutine
def _is_false(literal: int, point: Doubles | Singles) -> bool:
    return bool((np.float32(point[unsigned(literal >> 1)]) > 0) == (literal & 1))
