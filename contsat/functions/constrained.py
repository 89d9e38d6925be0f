"""G1 to G8 of the HGSLF paper (Ali, 2015, Table 6). G4 and G8 are negated, to be minimised."""

from functools import partial

import numpy as np

from contsat.functions.fixed_size import columns
from contsat.functions.problem import fixed
from contsat.functions.scalable import sphere
from contsat.runtime.arrays import Doubles


def _g1(x: Doubles) -> Doubles:
    x1, x2, x3 = columns(x)
    return 5 * x1 + 50_000 / x1 + 46.2 * x2 + 72_000 / x1 + 144_000 / x3


def _g1_inequalities(x: Doubles) -> Doubles:
    x1, x2, x3 = columns(x)
    return np.column_stack([4 / x1 + 32 / x2 + 120 / x3 - 1])


def _g2(x: Doubles) -> Doubles:
    x1, x2, _ = columns(x)
    return 0.5 * x1 / x2 - x1 - 5 / x2


def _g2_inequalities(x: Doubles) -> Doubles:
    x1, x2, x3 = columns(x)
    return np.column_stack([0.01 * x2 / x3 + 0.01 * x2 + 0.0005 * x1 * x3 - 1])


def _g3(x: Doubles) -> Doubles:
    x1, x2, x3, x4 = columns(x)
    return 168 * x1 * x2 + 3651.2 * x1 * x2 / x3 - 40_000 / x4


def _g3_inequalities(x: Doubles) -> Doubles:
    x1, x2, _, x4 = columns(x)
    return np.column_stack([1.0425 * x1 / x2, 0.00035 * x1 * x2, (1.25 * x4 + 41.63) / x1]) - 1


def _g4(x: Doubles) -> Doubles:
    product: Doubles = (np.sqrt(10) * x).prod(axis=1)
    return -product


def _g4_equalities(x: Doubles) -> Doubles:
    return np.column_stack([sphere(x) - 1])


def _g5(x: Doubles) -> Doubles:
    x1, _, x3, _, x5 = columns(x)
    return 5.3578547 * x3**2 + 0.8356891 * x1 * x5 + 37.293239 * x1 - 40792.141


def _g5_inequalities(x: Doubles) -> Doubles:
    x1, x2, x3, x4, x5 = columns(x)
    u = 85.334407 + 0.0056858 * x2 * x5 + 0.0006262 * x1 * x4 - 0.0022053 * x3 * x5
    v = 80.51249 + 0.0071317 * x2 * x5 + 0.0029955 * x1 * x2 + 0.0021813 * x3**2
    w = 9.300961 + 0.0047026 * x3 * x5 + 0.0012547 * x1 * x3 + 0.0019085 * x3 * x4
    return np.column_stack([u - 92, -u, v - 110, 90 - v, w - 25, 20 - w])


def _g6(x: Doubles) -> Doubles:
    x1, x2, _, _ = columns(x)
    return 3 * x1 + 1e-6 * x1**3 + 2 * x2 + 2e-6 / 3 * x2**3


def _g6_inequalities(x: Doubles) -> Doubles:
    _, _, x3, x4 = columns(x)
    return np.column_stack([x3 - x4 - 0.55, x4 - x3 - 0.55])


def _g6_equalities(x: Doubles) -> Doubles:
    x1, x2, x3, x4 = columns(x)
    return np.column_stack(
        [
            1000 * (np.sin(-x3 - 0.25) + np.sin(-x4 - 0.25)) + 894.8 - x1,
            1000 * (np.sin(x3 - 0.25) + np.sin(x3 - x4 - 0.25)) + 894.8 - x2,
            1000 * (np.sin(x4 - 0.25) + np.sin(x4 - x3 - 0.25)) + 1294.8,
        ]
    )


def _g7(x: Doubles) -> Doubles:
    x1, x2 = columns(x)
    return (x1 - 10) ** 3 + (x2 - 20) ** 3


def _g7_inequalities(x: Doubles) -> Doubles:
    return np.column_stack([100 - sphere(x - 5), sphere(x - (6, 5)) - 82.81])


def _g8(x: Doubles) -> Doubles:
    x1, x2 = columns(x)
    # The printed quotient is 0/0 at x1 = 0: sinc gives its limit. The origin has none, and gets 0.
    numerator = (2 * np.pi * np.sinc(2 * x1)) ** 3 * np.sin(2 * np.pi * x2)
    return -numerator / np.where(x1 + x2 == 0, 1, x1 + x2)


def _g8_inequalities(x: Doubles) -> Doubles:
    x1, x2 = columns(x)
    return np.column_stack([x1**2 - x2 + 1, 1 - x1 + (x2 - 4) ** 2])


_define = partial(fixed, unshiftable="its constraints and bounds decide where its minimum lies")
CONSTRAINED = (
    _define(
        "g1",
        "posynomial, 1 inequality",
        _g1,
        (1, 220),
        [175.34334206, 74.119872510886, 220],
        inequalities=_g1_inequalities,
    ),
    _define(
        "g2",
        "signomial, 1 inequality",
        _g2,
        [(70, 150), (1, 30), (0.5, 21)],
        [150, 30, 2],
        inequalities=_g2_inequalities,
    ),
    _define(
        "g3",
        "signomial, 3 inequalities",
        _g3,
        [(40, 44), (40, 45), (60, 70), (0.1, 1.4)],
        [41.755, 43.5295875, 70, 0.1],
        inequalities=_g3_inequalities,
    ),
    _define(
        "g4",
        "negated product, 1 equality",
        _g4,
        (0, 1),
        [10**-0.5] * 10,
        equalities=_g4_equalities,
        aliases=("g03",),
    ),
    _define(
        "g5",
        "quadratic, 6 inequalities",
        _g5,
        [(78, 102), (33, 45), (27, 45), (27, 45), (27, 45)],
        [78, 33, 29.9952560256816, 45, 36.7758129057882],
        inequalities=_g5_inequalities,
        aliases=("g04",),
    ),
    _define(
        "g6",
        "cubic, 2 inequalities, 3 equalities",
        _g6,
        [(0, 1200), (0, 1200), (-0.55, 0.55), (-0.55, 0.55)],
        [679.9453174879118, 1026.067135135716, 0.11887636617838561, -0.3962335524032927],
        inequalities=_g6_inequalities,
        equalities=_g6_equalities,
        aliases=("g05",),
    ),
    _define(
        "g7",
        "cubic, 2 inequalities",
        _g7,
        [(13, 100), (0, 100)],
        [14.095, 0.8429607892154796],
        inequalities=_g7_inequalities,
        aliases=("g06",),
    ),
    _define(
        "g8",
        "negated sine quotient, 2 inequalities",
        _g8,
        (0, 10),
        [1.227971352607526, 4.245373366122749],
        inequalities=_g8_inequalities,
        aliases=("g08",),
    ),
)
