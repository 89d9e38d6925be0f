"""What a figure shows, apart from how it is drawn."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Curve(NamedTuple):
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    interval: NDArray[np.float64] | None = None
    """A row of lower ends and a row of upper ends."""
    is_starred: bool = False


Curves = dict[str, Curve]
"""By algorithm."""


class Axis(NamedTuple):
    label: str
    scale: Literal["share", "score", "count", "size", "tally", "amount"]
    """A count is linear. A tally is whole and, like a size or an amount, may span decades.

    A score runs from 0 to 1, as a share does, and is no percentage.
    """


class Chart(NamedTuple):
    kind: str
    suite: str | None
    title: str
    caption: str
    x: Axis
    y: Axis
    panels: dict[str, Curves]
    """By title."""
    form: Literal["lines", "steps", "bands", "bars"] = "lines"
    """A bar is a curve of one point, whose `y` is a share. Bands are steps between quartiles."""
    absence: str = "no data"
    """What an empty curve means."""


SECONDS = Axis("seconds", "amount")
INSTANT = 1e-6
"""Where a time of zero goes on a logarithmic axis."""


def has_change(curves: Curves) -> bool:
    """Whether any curve is more than a dot or a level line."""
    return any(len(set(curve.y)) > 1 for curve in curves.values())
