"""The best so far against evaluations: the median of several runs, and their quartiles."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from contsat.experiments.histories import evaluation_grid
from contsat.report.chart import Axis, Chart, Curve, Curves, has_change
from contsat.report.runs import AnyRun

_EVALUATIONS = Axis("evaluations", "amount")


def convergence(runs: Sequence[AnyRun]) -> Curve:
    """The median best so far and the quartiles, once most runs have a value.

    A run that has ended keeps its last. One that has none yet is infinitely bad.
    """
    traced = [run for run in runs if run.evaluations or run.is_error]
    if not any(run.evaluations for run in traced):
        return Curve(np.empty(0), np.empty(0))
    grid = evaluation_grid(max(run.evaluations for run in traced))
    best = np.empty((len(traced), len(grid)))
    for row, run in zip(best, traced, strict=True):
        values = np.append(np.inf, run.history[:, 2])
        row[:] = values[run.history[:, 0].searchsorted(grid, side="right")]
    best.sort(axis=0)
    low, middle, high = (_quantile(best, share) for share in (0.25, 0.5, 0.75))
    shown = np.isfinite(middle)
    return Curve(grid[shown], middle[shown], np.array([low[shown], high[shown]]))


def _quantile(ordered: NDArray[np.float64], share: float) -> NDArray[np.float64]:
    """Of each column. NumPy's would make NaN of an infinity, and overflow near one."""
    row, part = divmod(share * (len(ordered) - 1), 1)
    below: NDArray[np.float64] = ordered[int(row)]
    return (1 - part) * below + part * ordered[int(row) + 1] if part else below


def convergence_chart(
    kind: str, suite: str, title: str, best: str, y: Axis, curves: Curves
) -> list[Chart]:
    """No chart if it would show no change. `best` says what is drawn."""
    caption = (
        f"{best} The line is the median of the runs, and the band runs from their first to their "
        "third quartile. A run that has ended keeps its last value."
    )
    chart = Chart(kind, suite, title, caption, _EVALUATIONS, y, {"": curves}, "bands")
    return [chart] if has_change(curves) else []
