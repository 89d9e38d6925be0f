"""A run on a SAT formula, from its line or its error, and the measures of several such runs."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from statistics import mean
from typing import Any

import numpy as np
from numpy.typing import NDArray

from contsat.core.labels import WITH_DESCENT, split_label
from contsat.core.options import seconds_allowed
from contsat.errors import ContsatError
from contsat.experiments.modes import described
from contsat.report.failures import FailedRun
from contsat.report.kinds.formulas import Activity, FormulaRun, activity_of, component_of
from contsat.report.runs import history_of, variant_of
from contsat.report.statistics import Estimate, Score, censored_median, exact_sum

# A migration: the defaults of release 1, whose lines lack `generations`. They never change.
_RELEASE_1_SWEEPS = 128
_RELEASE_1_POPULATIONS = {
    **dict.fromkeys(["gbmo", "gbmo-literal", "pso", "ica", "ga", "de", "random"], 80),
    **dict.fromkeys(["kgmo", "gsa", "hgslf", "qgsa"], 50),
    "ae": 30,
}


@dataclass(slots=True, kw_only=True)
class SatRun(FormulaRun):
    time_limit: float | None
    variables: int | None
    """None for an error on a formula that no run has described."""
    cost_history: NDArray[np.float64]
    """As `history`, of the UniSAT cost. Empty unless the line has one."""
    cost: float | None = None
    violated: int | None = None
    """None if the run has no assignment of its own."""
    satisfied_share: float | None = None

    @property
    def penalised_seconds(self) -> float:
        """The run's share of PAR-2."""
        if self.is_answered:
            return self.seconds
        return 2 * (self.seconds if self.time_limit is None else self.time_limit)


def finished_run(record: Mapping[str, Any], spell: Callable[[str], str]) -> SatRun:
    violated, cost = record["unsatisfied"], record["cost"]
    if record["status"] == "UNKNOWN" and not record["history"]:
        violated = cost = None  # Those of the fallback assignment, not the algorithm's.
    return SatRun(
        is_answered=record["status"] != "UNKNOWN",
        answered_by=component_of(record, spell),
        seconds=record["seconds"],
        evaluations=record["evaluations"],
        time_limit=record["time_limit"],
        cost=cost,
        violated=violated,
        satisfied_share=None if violated is None else 1 - violated / max(record["clauses"], 1),
        variables=record["variables"],
        history=history_of(record),
        cost_history=history_of(record, "cost_history"),
        optimizer=activity_of(record["algorithm"], _activity(record)),
    )


def failed_run(failed: FailedRun) -> SatRun:
    entry, budget = described(failed.label), failed.budget
    limit = seconds_allowed(budget.timeout, budget.max_evals, not entry or entry.counts_evaluations)
    return SatRun(
        is_answered=False,
        seconds=failed.longest_seconds if limit is None else limit,
        evaluations=failed.evaluations if not entry or entry.reports_evaluations else 0,
        time_limit=limit,
        variables=failed.variables,
        history=history_of({}),
        cost_history=history_of({}),
        optimizer=activity_of(failed.label, "unknown"),
        is_error=True,
    )


def _activity(record: Mapping[str, Any]) -> Activity:
    """Whether the optimizer proposed anything."""
    if (generations := record.get("generations")) is not None:
        return "moved" if generations else "idle"
    if not record["evaluations"] or record["answered_by"] == "descent":
        return "idle"
    first = _release_1_generation(record["algorithm"])
    if first is None or variant_of(record).revision != "1":
        return "unknown"
    return "moved" if record["evaluations"] > first else "idle"


@cache
def _release_1_generation(label: str) -> int | None:
    """The evaluations of the first: each point is evaluated once, and then once for each sweep."""
    try:
        name, settings = split_label(label, {})
        population = settings.get(
            "population", _RELEASE_1_POPULATIONS.get(name.removesuffix(WITH_DESCENT))
        )
        return int(str(population)) * (1 + int(str(settings.get("sweeps", _RELEASE_1_SWEEPS))))
    except (ContsatError, ValueError):
        return None


def median_seconds(runs: list[SatRun]) -> Estimate:
    return censored_median([Estimate(run.seconds, not run.is_answered) for run in runs])


def median_evaluations(runs: list[SatRun]) -> Estimate:
    return censored_median([Estimate(run.evaluations, not run.is_answered) for run in runs])


def par2(runs: list[SatRun]) -> float | None:
    """None if every run failed and nothing says how long a miss takes."""
    if all(run.is_error and not run.seconds for run in runs):
        return None
    return float(mean(run.penalised_seconds for run in runs))


def time_to_solution(runs: list[SatRun]) -> Estimate:
    """The 99% quantile of the exponential distribution that best fits one instance's runs.

    Without a success it is censored at what one success at the very end would have given.
    """
    successes = sum(run.is_answered for run in runs)
    spent = math.fsum(run.seconds for run in runs)
    return Estimate(math.log(100) * spent / max(successes, 1), not successes)


def penalised_seconds(runs: list[SatRun], limit: float) -> Score:
    """A run may overshoot its limit, and must still beat a miss."""
    answers = [min(run.seconds, limit) for run in runs if run.is_answered]
    return (exact_sum(answers + [limit, limit] * (len(runs) - len(answers))) / len(runs),)


def penalised_evaluations(runs: list[SatRun], limit: int) -> Score:
    spent = sum(min(run.evaluations, limit) if run.is_answered else 2 * limit for run in runs)
    return (Fraction(spent, len(runs)),)


def violated_clauses(runs: list[SatRun]) -> Score:
    """The share of misses, the share with no assignment, and the others' mean violated clauses."""
    misses = [run.violated for run in runs if not run.is_answered]
    known = [violated for violated in misses if violated is not None]
    return (
        Fraction(len(misses), len(runs)),
        Fraction(len(misses) - len(known), len(runs)),
        Fraction(sum(known), max(len(known), 1)),
    )
