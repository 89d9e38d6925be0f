"""Runs that minimised a continuous function."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from statistics import mean
from typing import Any

from contsat.report.chart import Axis, Chart
from contsat.report.comparison import Comparison, lead, scored, why_no_leader
from contsat.report.convergence import convergence, convergence_chart
from contsat.report.failures import FailedRun
from contsat.report.kinds.kind import Headline, ProblemKind, instance_rows
from contsat.report.runs import AnyRun, all_runs, by_instance_name, history_of
from contsat.report.statistics import Score, deviation, exact_sum, median
from contsat.report.table import Table, TableRow, count, percent, real

_NOTE = (
    "A function's mean, median, best and sample standard deviation are over the runs that ended on "
    "a feasible point with a finite value; 'feasible' gives their share where it is not all. "
    "A run that failed counts as not feasible."
)
_INFEASIBLE = (
    "In the median value by which algorithms are compared, a run that is infeasible or failed is "
    "worst."
)
_RANK = "the average rank by median value, 1 being best"
_MEDIAN = "the median run's value, inf if it is infeasible or failed"


@dataclass(slots=True, kw_only=True)
class FunctionRun(AnyRun):
    value: float
    """Infinite unless the run ended on a feasible point with a finite value."""


class Functions(ProblemKind[FunctionRun]):
    title = "functions"
    who_leads = "On functions the leader has the best average rank."
    # On a constrained function, that of the handling of constraints is added.
    revision_varies = True

    @staticmethod
    def finished(record: Mapping[str, Any], spell: Callable[[str], str]) -> FunctionRun:
        value = record["fun"] if record["feasible"] and record["fun"] is not None else math.inf
        return FunctionRun(record["evaluations"], history_of(record), value=float(value))

    @staticmethod
    def failed(failed: FailedRun) -> FunctionRun:
        return FunctionRun(failed.evaluations, history_of({}), is_error=True, value=math.inf)

    def headlines(self) -> list[Headline]:
        """Values of different functions do not add up: they are ranked, or shown one by one."""
        if len(self._by_value.shared) > 1:
            ranks = {algorithm: real(rank) for algorithm, rank in self._by_value.ranks.items()}
            return [Headline(self.suite, "rank", _RANK, ranks)]
        return [
            Headline(
                f"{self.suite}: {name}",
                "median",
                _MEDIAN,
                {each: real(median(run.value for run in runs)) for each, runs in entries.items()},
            )
            for name, entries in by_instance_name(self.runs).items()
        ]

    def lead(self, with_tests: bool) -> str:
        comparison = self._by_value
        return why_no_leader(comparison) or lead(comparison, "by median value", with_tests)[0]

    def tables(self) -> list[Table]:
        show_share = any(run.value == math.inf for run in all_runs(self.runs))
        rows = instance_rows(self.runs, lambda *cell: _figures(cell[2], show_share))
        return [Table("Functions", rows, [_NOTE])]

    def comparisons(self) -> list[Comparison]:
        return [self._by_value]

    def charts(self) -> list[Chart]:
        best, y, charts = "The best feasible value so far.", Axis("best value", "amount"), []
        for name, entries in by_instance_name(self.runs).items():
            curves = {algorithm: convergence(runs) for algorithm, runs in entries.items()}
            charts += convergence_chart("convergence", self.suite, name, best, y, curves)
        return charts

    @cached_property
    def _by_value(self) -> Comparison:
        return Comparison(scored(self.runs, _median_value), "median value", _INFEASIBLE)


def _figures(runs: list[FunctionRun], show_share: bool) -> TableRow:
    values = [run.value for run in runs if run.value < math.inf]
    return {
        **({"feasible": percent(len(values) / len(runs))} if show_share else {}),
        "mean": real(mean(values) if values else None, 6),
        "median": real(median(values) if values else None, 6),
        "best": real(min(values, default=None), 6),
        "standard deviation": real(deviation(values)),
        "errors": count(sum(run.is_error for run in runs)),
    }


def _median_value(runs: list[FunctionRun]) -> Score:
    values = sorted(run.value for run in runs)
    low, high = values[(len(values) - 1) // 2], values[len(values) // 2]
    if high == math.inf:
        return Fraction(1), Fraction(0)
    return Fraction(0), exact_sum([low, high]) / 2
