"""One run on a formula, from its line or from its error."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from contsat.core.labels import EXTERNAL, WITH_DESCENT, split_label
from contsat.errors import ContsatError
from contsat.report.kinds.credit import Activity, other_finder
from contsat.report.kinds.kind import Failed
from contsat.report.runs import history_of, mode_of, variant_of

# The solver's own, which cannot be imported without numba.
DEFAULT_TIMEOUT = 60.0
# The defaults of the version whose lines lack `generations`. They do not follow later ones.
_FIRST_SWEEPS = 128
_FIRST_POPULATIONS = {
    **dict.fromkeys(["gbmo", "gbmo-literal", "pso", "ica", "ga", "de", "random"], 80),
    **dict.fromkeys(["kgmo", "gsa", "hgslf", "qgsa"], 50),
    "ae": 30,
}


class SatRun(NamedTuple):
    is_answered: bool
    seconds: float
    evaluations: int
    time_limit: float | None
    variables: int | None
    """None for an error on a formula that no run has described."""
    history: NDArray[np.float64]
    optimizer: Activity | None
    answered_by: str | None = None
    cost: float | None = None
    violated: int | None = None
    """None if the run has no assignment of its own."""
    satisfied_share: float | None = None
    is_error: bool = False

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
        answered_by=other_finder(record, spell),
        seconds=record["seconds"],
        evaluations=record["evaluations"],
        time_limit=record["time_limit"],
        cost=cost,
        violated=violated,
        satisfied_share=None if violated is None else 1 - violated / max(record["clauses"], 1),
        variables=record["variables"],
        history=history_of(record),
        optimizer=_activity(record),
    )


def failed_run(failed: Failed) -> SatRun:
    name, limit = failed.label.partition("[")[0], failed.budget.timeout
    counts_none = name == "cdcl" or name.lower().startswith(EXTERNAL)
    if limit is None and (counts_none or name == "hybrid" or not failed.budget.max_evals):
        limit = DEFAULT_TIMEOUT
    return SatRun(
        is_answered=False,
        seconds=failed.longest_seconds if limit is None else limit,
        evaluations=0 if counts_none else failed.evaluations,
        time_limit=limit,
        variables=failed.variables,
        history=history_of({}),
        optimizer="unknown" if mode_of(failed.label) == WITH_DESCENT else None,
        is_error=True,
    )


def _activity(record: Mapping[str, Any]) -> Activity | None:
    """Whether the optimizer proposed anything; None unless it ran with the descent."""
    if mode_of(record["algorithm"]) != WITH_DESCENT:
        return None
    if (generations := record.get("generations")) is not None:
        return "moved" if generations else "idle"
    if not record["evaluations"] or record["answered_by"] == "descent":
        return "idle"
    first = _first_generation(record["algorithm"])
    if first is None or variant_of(record).revision != "1":
        return "unknown"
    return "moved" if record["evaluations"] > first else "idle"


@cache
def _first_generation(label: str) -> int | None:
    """Its evaluations: each point is evaluated once, and then once for each sweep."""
    try:
        name, settings = split_label(label, {})
        population = settings.get(
            "population", _FIRST_POPULATIONS.get(name.removesuffix(WITH_DESCENT))
        )
        return int(str(population)) * (1 + int(str(settings.get("sweeps", _FIRST_SWEEPS))))
    except (ContsatError, ValueError):
        return None
