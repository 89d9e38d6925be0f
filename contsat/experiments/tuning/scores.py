"""How runs on one instance compare. Only their order counts, so instances need no common scale."""

import math
from collections.abc import Sequence
from statistics import median
from typing import Any, NamedTuple

import numpy as np

from contsat.experiments.records import Record, is_run
from contsat.experiments.results import Journal, RunKey
from contsat.runtime.arrays import Doubles


class RunScore(NamedTuple):
    """Lower is better."""

    missed: float
    """The clauses that it leaves violated, or by how much it breaks a constraint."""
    cost: float
    """Of its solution, or on SAT what the run spent."""


FAILED = RunScore(math.inf, math.inf)


class ScoringJournal(Journal):
    """It also knows what each run scored."""

    def __init__(self, path: Any) -> None:
        super().__init__(path)
        self.scores: dict[RunKey, RunScore] = {}

    def _absorb(self, record: Record) -> None:
        super()._absorb(record)
        if is_run(record):
            run: Any = record
            key = tuple(run[field] for field in _KEY)
            self.scores.setdefault(key, _score(run, self.unit))

    @property
    def unit(self) -> str:
        """Evaluations if they are limited, as a seed then decides the whole tuning."""
        return "evaluations" if self.settings and self.settings["max_evals"] else "seconds"


_KEY = "type", "instance", "digest", "algorithm", "revision", "run"


def _score(run: dict[str, Any], unit: str) -> RunScore:
    if run["type"] == "sat":
        parts = 0 if run["status"] != "UNKNOWN" else run["unsatisfied"], run[unit]
    elif run["type"] == "maxsat":
        sign = -1 if run["objective"] == "max" else 1
        parts = run["cost"] is None, run["cost"] and sign * run["cost"]
    else:
        parts = 0 if run["feasible"] else run["maxcv"], run["fun"]
    return RunScore(*(math.inf if part is None else float(part) for part in parts))


def rank_sums(scores: Sequence[Sequence[RunScore]]) -> Doubles:
    """For each candidate, how often a rival beat it, and half of how often one tied with it."""
    return np.array(
        [
            sum((b < a) + (b == a) / 2 for rival in scores for a, b in zip(own, rival, strict=True))
            for own in scores
        ]
    )


class Standing(NamedTuple):
    """How one label did on the held-out instances."""

    label: str
    runs: int
    successes: int
    """Runs that ended in an answer to a formula, or at a feasible point."""
    median: float
    """Of the cost, or on SAT of what a run spent. A run without success counts as infinite."""
    wins: int
    """Instances on which it ranked above the other label."""

    @classmethod
    def of(
        cls, label: str, own: Sequence[Sequence[RunScore]], other: Sequence[Sequence[RunScore]]
    ) -> "Standing":
        """From the runs on each instance."""
        runs = [score for each in own for score in each]
        costs = [math.inf if score.missed else score.cost for score in runs]
        wins = sum(
            sum((a < b) - (b < a) for a in ours for b in theirs) > 0
            for ours, theirs in zip(own, other, strict=True)
        )
        return cls(label, len(runs), sum(not score.missed for score in runs), median(costs), wins)
