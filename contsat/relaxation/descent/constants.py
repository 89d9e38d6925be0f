"""The descent's constants, and which of them a formula's shape calls for."""

from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from contsat.core.parameters import parameter
from contsat.relaxation.descent.terms import GROUP, LONG, PAIR, TRIPLE, Terms

ByKind = tuple[float, float, float, float]


class Constants(NamedTuple):
    """One setting of the dynamics, from `scripts/tuning`. Forces are in units of weight."""

    step: float
    centering: float
    momentum: float
    noise: float
    margin: float
    gain: float
    growth: float
    decay: float
    unit: float
    """A weight of 1 in fixed point: more gives finer steps, and less room to grow."""
    weights: ByKind = (1, 1, 1, 1)
    """The weight that a group, a long clause, a pair and a triple start from and return to."""
    gains: ByKind = (1, 1, 1, 1)
    """A factor on `gain` for each kind."""
    jitter: float = 0.7
    """The largest random cost of a simplex's corner."""
    stay_cost: float = 0.3
    """What a simplex pays for staying on its corner."""


# fmt: off
#                        step  centering  momentum  noise   margin  gain    growth  decay   unit
RANDOM       = Constants(48.7, 0.899,     0.292,    0.114,  0.0073, 0.345,  0.0098, 0.0011, 1430)
LARGE_RANDOM = Constants(5.35, 1.34,      0.007,    0.0074, 0.0008, 0.129,  0.0214, 0.0151, 1850)
MIXED_RANDOM = Constants(11.9, 0.997,     0.0104,   0.0092, 0.002,  0.267,  0.0342, 0.0173, 2530,
                         weights=(1, 0.779, 2.5, 1), gains=(1, 0.22, 0.509, 1))
LONG_RANDOM  = Constants(17.4, 1.13,      0.045,    0.018,  0,      0.303,  0.0009, 0.0534, 603)
LONG_NOISY   = Constants(79.4, 1.25,      0.0914,   0.12,   0,      0.479,  0.0008, 0.0269, 496,
                         weights=(1, 1.08, 1, 1), gains=(1, 0.589, 1, 1))
COLOURING    = Constants(21.6, 0.359,     0.526,    0.0374, 0.0056, 0.233,  0.0033, 0.0032, 1900,
                         weights=(1, 1, 0.805, 1), gains=(1, 1, 1.28, 1))
FEW_VALUES   = Constants(20,   0.493,     0.215,    0.0168, 0,      0.773,  0.0298, 0.0209, 468,
                         weights=(1, 1, 2.02, 1), gains=(1, 1, 0.744, 1),
                         jitter=0.258, stay_cost=1.22)
MANY_VALUES  = Constants(21.2, 0.114,     0.278,    0.0525, 0,      0.879,  0.0046, 0.0417, 168,
                         weights=(1, 1, 1.82, 1), gains=(0.752, 1, 1.09, 1),
                         jitter=0.398, stay_cost=0.411)
ASSIGNMENT   = Constants(6.61, 0.662,     0.175,    0.0668, 0,      0.0607, 0.0022, 0.0055, 301,
                         weights=(1.06, 0.282, 1.06, 1), gains=(0.656, 1.62, 1.18, 1),
                         jitter=0.3, stay_cost=0.4)
PLANNING     = Constants(176,  0.164,     0.338,    0.0079, 0,      0.555,  0.115,  0.0009, 685,
                         weights=(0.0064, 0.19, 1.6, 1), gains=(0.206, 0.622, 1.42, 1))
LEARNING     = Constants(902,  0.0803,    0.0125,   0.0125, 0,      0.343,  0.0251, 0.0003, 144,
                         weights=(0.0645, 0.0869, 0.681, 1), gains=(0.409, 0.855, 2.76, 1),
                         jitter=0.105, stay_cost=0.0701)
PERSISTENT   = Constants(40,   0.3,       0.02,     0.02,   0,      1,      0.03,   0,      100)
ROSTERING    = Constants(40,   0.1,       0.04,     0.009,  0,      0.003,  0.49,   0.08,   1900,
                         weights=(1, 1, 4, 1), gains=(1, 1, 200, 1), jitter=0.02, stay_cost=0.01)
LINEAR       = Constants(60,   0.65,      0.16,     0.17,   0,      0.48,   0.003,  0.023,  120,
                         weights=(0.9, 1.7, 1.8, 1), gains=(1, 3, 1, 1),
                         jitter=0.26, stay_cost=0.12)
PARITY       = Constants(36,   0.24,      0.43,     0.67,   0,      1.67,   0.49,   0.38,   361,
                         weights=(0.3, 5, 3, 1), gains=(20, 2.2, 0.34, 1),
                         jitter=0.21, stay_cost=0.07)
# fmt: on


class SlicedConstants(NamedTuple):
    """Those of the bit-sliced sweep. A violated clause gains 1 in weight, up to 7."""

    period: int
    """The sweeps after which each weight that is above its base loses 1."""
    bases: tuple[int, ...]
    """Dealt in turn to the quarters of a block, as are the next."""
    coins: tuple[int, ...]
    """A move that costs 1 is made if so many coins, two at most, all show heads."""


SLICED_RANDOM = SlicedConstants(9, (2,), (2,))
SLICED_COOL = SlicedConstants(2, (3,), (1,))
SLICED_WARM = SlicedConstants(2, (3, 4, 4, 4), (1, 0, 0, 0))


class ActiveConstants(NamedTuple):
    """Those of the sweep on the active set. Hard terms start from a weight of 1."""

    step: float
    noise: float
    period: int
    """The sweeps from one with noise to the next."""
    gain: float
    growth: float
    transfer: float
    """The weight that a violated term takes from a neighbour."""
    share: float
    """What it takes besides, as a share of the neighbour's."""
    surplus: float
    """The weights are scaled back whenever so much has been added for each term."""
    rise: float = 0.0
    """The share by which the soft terms' pull grows in a sweep that ends feasible."""
    fall: float = 0.0
    """The share that it loses in any other."""


# fmt: off
#                             step   noise  period gain   growth transfer share  surplus
ACTIVE      = ActiveConstants(400.0, 0.045, 150,   0.025, 0.01,  0.12,    0.048, 0.4)
ACTIVE_SOFT = ActiveConstants(200.0, 0.01,  200,   0.065, 0.007, 0.065,   0.005, 0.25,
                              rise=0.035, fall=0.0007)
# fmt: on

# From this size a random formula is solved by long improvement rather than by a lucky point.
_LARGE = 700
_MIDDLING = 400
# Up to this share of binary clauses, a formula still counts as random; if it is large and has no
# groups, up to the second.
_FEW, _SOME = 0.05, 0.15
_FEW_CORNERS = 5
# With fewer clauses a variable, a small formula is either easy or built to mislead.
_SPARSE = 3.6


class Strategy(NamedTuple):
    mix: tuple[Constants, ...]
    """Dealt to the points in turn, so that a formula of an unforeseen kind meets several."""
    culling: bool = False
    """Whether points that do badly are now and then replaced by copies of those that do well."""
    sliced: SlicedConstants | None = None
    """Where full steps and small weights serve as well, and so many more points are quicker."""
    active: ActiveConstants | None = None
    """Where a point's weights need many sweeps to learn, and few variables move in each."""
    trial_after: int = 256
    """The sweeps after which a formula with simplices gets a short trial without them."""


@dataclass(frozen=True)
class Overrides:
    """The constants that a user may fix for all points."""

    step: float | None = parameter(None, "how far a force of 1 moves a coordinate", 0.1, 1000)
    centering: float | None = parameter(None, "pull toward the centre of the box", 0, 10)
    momentum: float | None = parameter(
        None, "push away from a coordinate's position before last", 0, 10
    )
    noise: float | None = parameter(None, "largest random force", 0, 5)
    margin: float | None = parameter(None, "distance kept from the faces of the box", 0, 0.49)
    gain: float | None = parameter(None, "weight added to a violated clause", 0, 10)
    growth: float | None = parameter(None, "share by which a violated clause's weight grows", 0, 1)
    decay: float | None = parameter(None, "share of its gained weight that a clause loses", 0, 1)

    def fixed(self) -> dict[str, float]:
        return {name: value for name in _OVERRIDABLE if (value := getattr(self, name)) is not None}


_OVERRIDABLE = [field.name for field in fields(Overrides)]


def choose_strategy(terms: Terms, overrides: Overrides) -> Strategy:
    strategy = _by_shape(terms)
    given: dict[str, Any] = overrides.fixed()
    if not given:
        return strategy
    mix = tuple(each._replace(**given) for each in strategy.mix)
    return strategy._replace(mix=mix, sliced=None, active=None)


def _by_shape(terms: Terms) -> Strategy:
    groups, longs, pairs, triples = map(terms.count_of, (GROUP, LONG, PAIR, TRIPLE))
    corners, bounds, _, _ = terms.simplices
    if terms.native and len(terms.native.xors.members):
        return Strategy((*[PARITY] * 4, PERSISTENT, LINEAR, LEARNING, MANY_VALUES))
    if terms.native and len(corners) > terms.variables / 2:
        return Strategy((*[ROSTERING] * 4, FEW_VALUES, LINEAR, LEARNING, MANY_VALUES))
    if terms.native:
        return Strategy((*[LINEAR] * 5, ROSTERING, LEARNING, MANY_VALUES))
    if len(corners) > terms.variables / 2 and longs + triples <= _FEW * (pairs + groups):
        if len(corners) <= _FEW_CORNERS * (len(bounds) - 1):
            return Strategy((FEW_VALUES, FEW_VALUES, FEW_VALUES, MANY_VALUES))
        if groups > 2 * len(bounds):
            return Strategy((ASSIGNMENT, ASSIGNMENT, ASSIGNMENT, MANY_VALUES))
        return Strategy((*[MANY_VALUES] * 6, FEW_VALUES, ASSIGNMENT))
    if len(corners) == terms.variables and not longs:
        return Strategy((ASSIGNMENT, ASSIGNMENT, COLOURING, LEARNING), trial_after=4)
    is_plain = not len(corners) and not groups and terms.variables >= _LARGE and triples > longs
    if is_plain and _FEW < pairs / (longs + triples) <= _SOME:
        return Strategy((MIXED_RANDOM,), culling=True)
    if len(corners) or groups or pairs > _FEW * (longs + triples):
        mix = (*[LEARNING] * 4, PLANNING, ASSIGNMENT, COLOURING, MANY_VALUES)
        # Groups that cross the simplices make a Latin square, and longer clauses a quasigroup.
        is_latin = len(corners) > terms.variables / 2 and 2 * groups > 3 * len(bounds)
        if is_latin and longs + triples > pairs:
            return Strategy(mix, sliced=SLICED_COOL if longs > triples else SLICED_WARM)
        return Strategy(mix, active=ACTIVE)
    if longs > triples:
        return Strategy((LONG_RANDOM, LONG_NOISY), sliced=SLICED_RANDOM)
    if terms.variables >= _LARGE:
        return Strategy((LARGE_RANDOM,), culling=True)
    if triples < _SPARSE * terms.variables:
        return Strategy((PERSISTENT, RANDOM))
    last = PLANNING if terms.variables < _MIDDLING else LARGE_RANDOM
    return Strategy((RANDOM, COLOURING, COLOURING, last), sliced=SLICED_RANDOM)
