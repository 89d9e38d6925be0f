"""What a figure shows, apart from how it is drawn."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from contsat.report.runs import AnyRun

_GRID_POINTS = 80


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
    form: Literal["lines", "steps", "bars"] = "lines"
    """A bar is a curve of one point, whose `y` is a share."""
    absence: str = "no data"
    """What an empty curve means."""


EVALUATIONS = Axis("evaluations", "amount")
SECONDS = Axis("seconds", "amount")
INSTANT = 1e-6
"""Where a time of zero goes on a logarithmic axis."""


def has_change(curves: Curves) -> bool:
    """Whether any curve is more than a dot or a level line."""
    return any(len(set(curve.y)) > 1 for curve in curves.values())


def convergence(runs: Sequence[AnyRun]) -> Curve:
    """The median best so far, once most runs have a value. A run that has ended keeps its last."""
    traced = [run for run in runs if run.evaluations or run.is_error]
    if not any(run.evaluations for run in traced):
        return Curve(np.empty(0), np.empty(0))
    grid = np.geomspace(1, float(max(run.evaluations for run in traced)), _GRID_POINTS)
    best = np.empty((len(traced), len(grid)))
    for row, run in zip(best, traced, strict=True):
        values = np.append(np.inf, run.history[:, 2])
        row[:] = values[run.history[:, 0].searchsorted(grid, side="right")]
    middle = 2 * np.median(best / 2, axis=0)
    return Curve(grid[np.isfinite(middle)], middle[np.isfinite(middle)])
