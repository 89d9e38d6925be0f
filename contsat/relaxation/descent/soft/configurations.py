"""The constants of one point between two restarts, and how they are drawn and inherited."""

import math
import random
from collections import deque
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from contsat.relaxation.descent.constants import Constants
from contsat.runtime.arrays import Doubles


class Configuration(NamedTuple):
    """A feasible point is under pressure: its violated soft clauses gain weight."""

    hard: Constants
    pull: float = 1
    """The weight in the descent of a soft clause that weighs `soft_weight` in the formula."""
    temperature: float = 0
    """At a restart, as a share of the spread of the soft clauses' force."""
    cooling: float = 0
    """The last temperature, as a share of the first."""
    gain: float = 0
    """The share of its base weight that a violated soft clause gains under pressure."""
    growth: float = 0
    """The same for the weight that it has."""
    decay: float = 0
    """The share of its gained weight that a soft clause loses."""
    feasible_decay: float = 0
    """The same for a hard clause, while the point is feasible."""
    soft_weight: float = 1
    interval: float = 1
    """The sweeps until the next restart."""
    greedy: bool = False
    """Whether the pressure stays on while the point is no cheaper than the incumbent."""
    from_incumbent: bool = False
    resets_weights: bool = False
    """Whether its hard weights start afresh."""

    def overridden(self, fixed: Mapping[str, Any]) -> "Configuration":
        """With a user's constants. The rules for weights then hold for soft clauses too."""
        rules = {name: fixed[name] for name in ("gain", "growth", "decay") if name in fixed}
        return self._replace(hard=self.hard._replace(**fixed), **rules)


class Range(NamedTuple):
    """Each constant is drawn between its two values here, uniformly in its logarithm."""

    low: Configuration
    high: Configuration


# fmt: off
#                           step  centering momentum noise  margin gain  growth decay    unit
_LEARNING_LOW  = Constants(5,    0.015,    0.002,   0.005, 0,     0.3,  0.015, 0.00005, 30,
                           (0.05, 0.03, 0.1, 1), (0.2, 0.2, 0.4, 1), jitter=0.03, stay_cost=0.02)
_LEARNING_HIGH = Constants(2000, 1.5,      0.2,     0.06,  0,     10,   1,     0.003,   250,
                           (1.5,  1.5,  3,   1), (3,   6,   6,   1), jitter=1,    stay_cost=1.5)
_PENALTY_LOW   = Constants(1000, 0.005,    0.002,   0.002, 0,     0.02, 0.003, 0.0003,  300,
                           (0.02, 0.02, 0.02, 0.02), jitter=0.02, stay_cost=0.01)
_PENALTY_HIGH  = Constants(1000, 0.5,      0.2,     0.1,   0,     1,    0.2,   0.1,     2000,
                           (2,    2,    2,    2),    jitter=1,    stay_cost=0.5)
UNWEIGHTED     = Constants(1000, 0.01,     0,       0.002, 0,     0,    0,     0,       4000)

#                                              pull  temp. cool. gain  growth decay  if feasible
LEARNING  = Range(Configuration(_LEARNING_LOW,  0.15, 0,    0,    0.03, 0.005, 0.001, 0.003),
                  Configuration(_LEARNING_HIGH, 12,   0,    0,    1,    0.7,   0.1,   0.5))
WEIGHTING = Range(Configuration(_PENALTY_LOW,   1,    0,    0,    0.02, 0.003, 0.002, 0.003),
                  Configuration(_PENALTY_HIGH,  1,    0,    0,    1,    0.5,   0.2,   0.7))
PENALTY   = Range(Configuration(_PENALTY_LOW,   1,    0.01, 0.05, 0,    0,     0,     0.003),
                  Configuration(_PENALTY_HIGH,  1,    0.5,  0.5,  0,    0,     0,     0.7))
ANNEALING = Range(Configuration(UNWEIGHTED,     1,    0.15, 0.08),
                  Configuration(UNWEIGHTED,     1,    0.7,  0.35))
# fmt: on

# Each range has its share of the draws.
WITH_HARD_CLAUSES = {LEARNING: 0.7, WEIGHTING: 0.15, PENALTY: 0.15}
WITHOUT_HARD_CLAUSES = {ANNEALING: 0.5, WEIGHTING: 0.5}
ON_THE_POLYNOMIAL = {ANNEALING: 1.0}


_REMEMBERED = 32
# More inheritance favours timid points, whose small gains come first.
_INHERITED = 0.35
_SPREAD = 0.4
# Hard weights need so many sweeps to settle. With none, intervals span this factor.
_SETTLING, _INTERVAL_SPAN = 128, 16
_GREEDY, _FROM_INCUMBENT, _RESETTING = 0.6, 0.75, 0.2


class Sampler:
    """Draws from the ranges, or near a configuration that has lately done well."""

    def __init__(self, ranges: Mapping[Range, float], weights: Doubles, seed: list[int]) -> None:
        self._ranges, self._weights, self.random = ranges, weights, random.Random(str(seed))
        self._has_hard = LEARNING in ranges
        self._proven: deque[Configuration] = deque(maxlen=_REMEMBERED)

    def reward(self, config: Configuration) -> None:
        self._proven.append(config)

    def draw(self, sweeps: int) -> Configuration:
        """No interval is much longer than the `sweeps` that the search has lasted."""
        shortest, longest = sweeps / _INTERVAL_SPAN, sweeps
        if self._has_hard:
            shortest, longest = _SETTLING, max(sweeps, 2 * _SETTLING)
        if self._proven and self.chance(_INHERITED):
            config = self.vary(self.random.choice(self._proven))
            config = config._replace(interval=min(longest, config.interval * self._between(0.5, 3)))
        else:
            config = self._fresh()._replace(interval=self._between(shortest, longest))
        greedy, from_incumbent, resets_weights = map(
            self.chance, (_GREEDY, _FROM_INCUMBENT, _RESETTING)
        )
        return config._replace(
            greedy=greedy, from_incumbent=from_incumbent, resets_weights=resets_weights
        )

    def draw_polish(self, sweeps: int, temperature: float | None) -> Configuration:
        config = self.draw(sweeps)._replace(interval=sweeps, from_incumbent=False)
        if temperature is None:
            return config
        hard = config.hard if self._has_hard else UNWEIGHTED
        return config._replace(hard=hard, temperature=temperature, cooling=0.2, gain=0, growth=0)

    def vary(self, config: Configuration) -> Configuration:
        def near(value: float, _: float) -> float:
            return value * math.exp(self.random.gauss(0, _SPREAD))

        varied: Configuration = _combine(near, config, config)
        return varied

    def chance(self, chance: float) -> bool:
        return self.random.random() < chance

    def _fresh(self) -> Configuration:
        [bounds] = self.random.choices(list(self._ranges), list(self._ranges.values()))
        weights = self._weights
        soft_weight = float(weights[self.random.randrange(len(weights))]) if len(weights) else 1
        config: Configuration = _combine(self._between, *bounds)
        return config._replace(soft_weight=soft_weight)

    def _between(self, low: float, high: float) -> float:
        return low * math.pow(high / low, self.random.random())


def _combine(combine: Callable[[float, float], float], one: Any, other: Any) -> Any:
    """Number by number, through nested tuples. Flags, zeros and `UNWEIGHTED` stay as they are."""
    if one is UNWEIGHTED:
        return one
    if not isinstance(one, tuple):
        return combine(one, other) if one and one is not True else one
    parts = [_combine(combine, a, b) for a, b in zip(one, other, strict=True)]
    return getattr(one, "_make", tuple)(parts)
