"""Pictures of a run. They need matplotlib, which is imported only when one is asked for."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

import numpy as np

from contsat.core.result import MaxSatResult, Progress, Result
from contsat.core.trace import Trace
from contsat.errors import ContsatError, how_to_install, unknown_choice

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SUFFIXES = (".png", ".svg", ".pdf")
_CURVES = 4
_ABOVE: dict[str, Any] = {
    "loc": "lower center",
    "bbox_to_anchor": (0.5, 1),
    "ncols": _CURVES,
    "fontsize": "small",
    "frameon": False,
}


def image_format(path: str) -> str:
    """The format that a file's suffix asks for. Raises unless it can be drawn here."""
    suffix = PurePath(path).suffix.lower()
    if suffix not in _SUFFIXES:
        raise unknown_choice("picture suffix", suffix, _SUFFIXES)
    try:
        import matplotlib.figure  # noqa: F401
    except ImportError:
        raise ContsatError(f"plots need Matplotlib: {how_to_install('report')}") from None
    return suffix.removeprefix(".")


def convergence(result: Result | MaxSatResult) -> Figure:
    """The run's trace if it has one, and otherwise the best so far, up to the end of the run."""
    from matplotlib.figure import Figure

    title = f"{result.algorithm}, seed {result.seed}: {result.status}"
    if isinstance(result, Result) and result.trace and len(result.trace.steps) > 1:
        figure = Figure(figsize=(10, 6), dpi=150, layout="constrained")
        figure.suptitle(f"{title} after {result.seconds:.2g} s", parse_math=False)
        _draw_trace(figure, result.trace, result.history)
        return figure
    figure = Figure(figsize=(7, 4.2), dpi=150, layout="constrained")
    axes = figure.subplots()
    axes.set_title(title, parse_math=False)
    if isinstance(result, MaxSatResult):
        _draw_costs(axes, result)
    else:
        _draw_violated_clauses(axes, result)
    return figure


def _draw_trace(figure: Figure, trace: Trace, history: Sequence[Progress]) -> None:
    (cost, violated), (coordinates, weights) = figure.subplots(2, 2, sharex=True)
    cost.plot(trace.steps, trace.cost, linewidth=1)
    cost.set(ylabel="UniSAT cost", ylim=(0, None))

    violated.plot(trace.steps, trace.violated, linewidth=1, label="this point")
    if history:
        rows = np.searchsorted(trace.seconds[1:], [each.seconds for each in history])
        moments = trace.steps[rows]
        fewest = [each.unsatisfied for each in (*history, history[-1])]
        violated.step([*moments, trace.steps[-1]], fewest, where="post", label="fewest of any")
    _count_from_zero(violated, int(trace.violated.max()))
    violated.set(ylabel="violated clauses")
    violated.legend(loc="lower left", fontsize="small")

    variables = trace.points.shape[1]
    for column in np.linspace(0, variables - 1, min(variables, _CURVES), dtype=int):
        coordinates.plot(trace.steps, trace.points[:, column], linewidth=1, label=f"x{column + 1}")
    coordinates.set(ylabel="coordinates (1 is true)")
    coordinates.legend(**_ABOVE)

    _draw_weights(weights, trace)
    for axes in (coordinates, weights):
        axes.set(xlabel="time, in steps", xlim=(0, 1.02 * trace.steps[-1]))
    for axes in figure.axes:
        axes.grid(alpha=0.3)


def _draw_weights(axes: Axes, trace: Trace) -> None:
    axes.set(ylabel="clause weights")
    is_weighed = np.isfinite(trace.weights).any(axis=1)
    if not is_weighed.any():
        axes.text(0.5, 0.5, "this search has none", ha="center", transform=axes.transAxes)
        axes.set(yticks=[])
        return
    rows, levels = trace.weights[is_weighed], np.full((3, len(trace.steps)), np.nan)
    rows = np.where(np.isfinite(rows), rows, np.nan)
    levels[:, is_weighed] = np.nanquantile(rows, (0, 0.5, 1), axis=1)
    axes.fill_between(trace.steps, levels[0], levels[2], color="0.88", label="all")
    axes.plot(trace.steps, levels[1], color="black", linewidth=1, label="median")
    heaviest = np.argsort(-np.nansum(rows, axis=0, dtype=float))[: _CURVES - 1]
    for rank, column in enumerate(heaviest):
        label = None if rank else f"{len(heaviest)} heaviest"
        axes.plot(trace.steps, trace.weights[:, column], linewidth=1, label=label)
    if 0 < 20 * np.nanmin(levels) < np.nanmax(levels):
        axes.set_yscale("log")
    axes.legend(**_ABOVE)


def _draw_costs(axes: Axes, result: MaxSatResult) -> None:
    """Against time, since RC2 and external solvers count no evaluations."""
    axes.set(xlabel="seconds", ylabel="lowest cost")
    if not result.history:
        return _draw_remark(axes, "this run found no solution")
    # NumPy cannot hold the largest costs as integers.
    costs = [float(step.cost) for step in result.history]
    _draw_steps(axes, [step.seconds for step in result.history], costs, result.seconds)
    if floor := result.optimum or result.bound:
        is_optimum = result.optimum or result.status == "OPTIMUM"
        name = "optimum" if is_optimum else "lower bound" if floor <= costs[-1] else "upper bound"
        axes.axhline(float(floor), color="grey", linestyle="--", label=f"{name} {floor:,}")
        axes.legend()
    if costs[0] > 20 * (floor or costs[-1]) >= 0:
        axes.set_yscale("symlog", linthresh=1)
    axes.set_xlim(left=0)


def _draw_violated_clauses(axes: Axes, result: Result) -> None:
    axes.set(xlabel="evaluations", ylabel="fewest violated clauses")
    if not result.history or not result.evaluations:
        return _draw_remark(axes, "this run made no evaluations")
    evaluations = [max(step.evaluations, 1) for step in result.history]
    counts = [step.unsatisfied for step in result.history]
    _draw_steps(axes, evaluations, counts, result.evaluations)
    axes.set_xscale("log")
    _count_from_zero(axes, counts[0])


def _count_from_zero(axes: Axes, most: int) -> None:
    """Linear near the bottom, so that zero has a place and the last few clauses can be counted."""
    axes.set_yscale("symlog", linthresh=2, linscale=0.5)
    top, digits = 1.3 * max(most, 1), (1, 2, 5) if most < 2000 else (1,)
    ticks = [0, *(digit * 10**power for power in range(10) for digit in digits)]
    axes.set_yticks([tick for tick in ticks if tick <= top])
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.set_ylim(0, top)


def _draw_steps(axes: Axes, moments: Sequence[float], bests: Sequence[float], end: float) -> None:
    """The markers are the improvements; the line goes on to where the run stopped."""
    axes.step(
        [*moments, max(end, moments[-1])],
        [*bests, bests[-1]],
        "o-",
        where="post",
        markevery=slice(-1),
        markersize=3,
        clip_on=False,
    )
    axes.grid(alpha=0.3)


def _draw_remark(axes: Axes, remark: str) -> None:
    axes.text(0.5, 0.5, remark, ha="center", transform=axes.transAxes)
    axes.set(xticks=[], yticks=[])
