"""One run on a MaxSAT formula, and the scores of several."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from statistics import mean
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from contsat.core.labels import WITH_DESCENT
from contsat.report.kinds.credit import Activity, other_finder
from contsat.report.kinds.kind import Failed
from contsat.report.runs import ByInstance, history_of, mode_of


class MaxSatRun(NamedTuple):
    evaluations: int
    history: NDArray[np.float64]
    optimizer: Activity | None
    """Idle if it had proposed nothing by the time of the run's best solution."""
    seconds: float = 0.0
    cost: int | None = None
    time_to_best: float | None = None
    is_proved: bool = False
    """Whether the run proved its cost optimal, or that there is no solution."""
    answered_by: str | None = None
    best_known: int | None = None
    """Of its instance. It is filled in once all runs are read."""
    is_error: bool = False

    @property
    def is_answered(self) -> bool:
        return self.cost is not None or self.is_proved

    @property
    def score(self) -> Fraction:
        if self.cost is None or self.best_known is None:
            return Fraction(0)
        return Fraction(1 + self.best_known, 1 + self.cost)


def finished_run(record: Mapping[str, Any], spell: Callable[[str], str]) -> MaxSatRun:
    finder = other_finder(record, spell)
    activity: Activity = "moved" if record["generations"] and not finder else "idle"
    return MaxSatRun(
        evaluations=record["evaluations"],
        history=history_of(record),
        optimizer=activity if mode_of(record["algorithm"]) == WITH_DESCENT else None,
        seconds=record["seconds"],
        cost=record["cost"],
        time_to_best=record["time_to_best"],
        is_proved=record["status"] in ("OPTIMUM", "UNSAT"),
        answered_by=finder,
    )


def failed_run(failed: Failed) -> MaxSatRun:
    activity: Activity | None = "unknown" if mode_of(failed.label) == WITH_DESCENT else None
    return MaxSatRun(failed.evaluations, history_of({}), activity, is_error=True)


def mean_score(runs: list[MaxSatRun]) -> Fraction:
    return mean(run.score for run in runs)


def anytime_score(by_instance: ByInstance[MaxSatRun]) -> Fraction:
    """Every instance counts the same, however many runs it has."""
    return mean(map(mean_score, by_instance.values()))
