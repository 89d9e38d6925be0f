"""Pictures of a run. They need matplotlib, which is imported only when one is asked for."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING

from contsat.core.result import MaxSatResult, Result
from contsat.errors import ContsatError, how_to_install, unknown_choice

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SUFFIXES = (".png", ".svg", ".pdf")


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
    """The best so far, up to the end of the run."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.2), dpi=150, layout="constrained")
    axes = figure.subplots()
    axes.set_title(f"{result.algorithm}, seed {result.seed}: {result.status}", parse_math=False)
    if isinstance(result, MaxSatResult):
        _draw_costs(axes, result)
    else:
        _draw_violated_clauses(axes, result)
    return figure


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
        name = "optimum" if is_optimum else "lower bound"
        axes.axhline(float(floor), color="grey", linestyle="--", label=f"{name} {floor:,}")
        axes.legend()
    if costs[0] > 20 * (floor or costs[-1]):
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
    # Linear near the bottom, so that zero has a place and the last few clauses can be counted.
    axes.set_yscale("symlog", linthresh=2, linscale=0.5)
    top = 1.3 * max(counts[0], 1)
    ticks = [0, *(digit * 10**power for power in range(10) for digit in (1, 2, 5))]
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
