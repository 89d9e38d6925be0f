"""What reports on SAT and on MaxSAT share.

Refuted formulas stand apart. The lead goes by quality, and by speed among the algorithms that never
fell short. A run of `NAME+descent` that ends before the optimizer moves is the descent's work.
"""

from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, TypeVar

from contsat.core.labels import WITH_DESCENT
from contsat.experiments.modes import TO_COMPARE, descent_caveat, mode_of
from contsat.report.chart import Curve, Curves
from contsat.report.comparison import Comparison, why_no_leader
from contsat.report.kinds.kind import ProblemKind
from contsat.report.runs import AnyRun, ByAlgorithm, ByInstance, pooled
from contsat.report.statistics import mean_ratio
from contsat.report.table import Number, Table, TableRow, count, listed, percent

_UNRANKED = "the +descent runs mostly measure the descent, and are not ranked."

Activity = Literal["idle", "moved", "unknown"]


@dataclass(slots=True, kw_only=True)
class FormulaRun(AnyRun):
    optimizer: Activity | None
    """None unless the algorithm is an optimizer with the descent."""
    seconds: float = 0.0
    is_answered: bool = False
    """Whether it has a solution or a proof that there is none."""
    answered_by: str | None = None
    """The component that answered, such as simplification, if the line names one."""


_Run = TypeVar("_Run", bound=FormulaRun)


class FormulaKind(ProblemKind[_Run]):
    @cached_property
    def open(self) -> ByAlgorithm[_Run]:
        """The runs on formulas that are satisfiable or undecided."""
        return self._runs_where(is_refuted=False)

    @cached_property
    def refuted(self) -> ByAlgorithm[_Run]:
        return self._runs_where(is_refuted=True)

    @property
    @abstractmethod
    def quality(self) -> Comparison:
        """The first part of a score is the shortfall: 0 if no run could have done better."""

    @cached_property
    def best(self) -> list[str]:
        """The algorithms of least shortfall."""
        least = min(self._shortfalls.values(), default=None)
        return [each for each, shortfall in self._shortfalls.items() if shortfall == least]

    @property
    def only_speed_differs(self) -> bool:
        return len(self.best) > 1 and not self._shortfalls[self.best[0]]

    def lead(self, with_tests: bool) -> str:
        if not self.quality.ranked:
            return _UNRANKED
        opening = f"{_UNRANKED} Of the others, " if self.unranked else ""
        if reason := why_no_leader(self.quality):
            return opening + reason
        sentence, leaders = self._leaders(with_tests)
        if idle := [each for each in leaders if each in self.starred]:
            sentence += f" The runs of {listed(idle)} are mostly the descent's work."
        elif descent_caveat(self.open) and self._with_descent.keys() & leaders:
            sentence += " The descent does the solving in these runs, not the optimizer."
        return opening + sentence

    @abstractmethod
    def _leaders(self, with_tests: bool) -> tuple[str, list[str]]:
        """The sentence on who leads, and their names."""

    @cached_property
    def starred(self) -> set[str]:
        return {each for each, runs in self._with_descent.items() if is_mostly_descent(runs)}

    @cached_property
    def unranked(self) -> set[str]:
        """The algorithms whose order among themselves would be that of their seeds."""
        is_idle = self._activities["idle"] > self._activities["moved"]
        return set(self._with_descent) if len(self._with_descent) > 1 and is_idle else set()

    def cells(self, figure: Callable[[str], Number]) -> dict[str, Number]:
        """Each algorithm's figure, starred if it is mostly the descent's."""
        return {each: figure(each)._replace(is_starred=each in self.starred) for each in self.open}

    def curves(self, trace: Callable[[ByInstance[_Run]], Curve]) -> Curves:
        return {
            each: trace(runs)._replace(is_starred=each in self.starred)
            for each, runs in self.open.items()
        }

    def proved_shares(self) -> dict[str, Number]:
        return {each: percent(success(pooled(runs))) for each, runs in self.refuted.items()}

    def answers_table(self) -> Table:
        answers = Counter(
            (algorithm, run.answered_by)
            for algorithm, by_instance in self.runs.items()
            for run in pooled(by_instance)
            if run.answered_by
        )
        rows: list[TableRow] = [
            {"algorithm": algorithm, "answered by": component, "runs": count(runs)}
            for (algorithm, component), runs in sorted(answers.items())
        ]
        released = "Answers by something other than the whole algorithm"
        return Table("Answers by component", rows, released_title=released)

    def descent_table(self, outcome: str, note: str) -> Table:
        early = f"{outcome} before a proposal"
        return Table(
            "Before the optimizer's first proposal",
            [_descent_row(*each, early) for each in self._with_descent.items()],
            [note],
            released_title="The descent's share",
            released_headings={early: "descent alone", f"share {early}": "descent share"},
        )

    def descent_remarks(self, ended: str) -> list[str]:
        runs, remarks = self._activities, []
        if runs["idle"] > runs["moved"]:
            consequence = (
                "These optimizers are therefore not ranked against each other: they are left out "
                "of the ranks and Friedman's test, and Wilcoxon's tests set each against the other "
                "algorithms only."
            )
            remarks.append(
                f"{runs['idle']:,} of {runs['idle'] + runs['moved']:,} runs of NAME+descent "
                f"{ended} before the optimizer had proposed a point, so they measure the descent "
                f"and not the optimizer. {consequence if self.unranked else TO_COMPARE}"
            )
        if runs["unknown"]:
            remarks.append(
                f"Runs of NAME+descent in which it is unknown whether the optimizer ever moved: "
                f"{runs['unknown']:,}."
            )
        return remarks

    def _runs_where(self, is_refuted: bool) -> ByAlgorithm[_Run]:
        chosen: ByAlgorithm[_Run] = {}
        for algorithm, by_instance in self.runs.items():
            for instance, runs in by_instance.items():
                if (self.verdicts.of(instance.digest) == "UNSAT") == is_refuted:
                    chosen.setdefault(algorithm, {})[instance] = runs
        return chosen

    @cached_property
    def _shortfalls(self) -> dict[str, Fraction]:
        scores, shared = self.quality.scores, self.quality.shared
        return {
            each: mean_ratio([scores[each][instance][0].as_integer_ratio() for instance in shared])
            for each in self.quality.ranks
        }

    @cached_property
    def _with_descent(self) -> dict[str, list[_Run]]:
        every = {algorithm: pooled(by_instance) for algorithm, by_instance in self.open.items()}
        return {algorithm: runs for algorithm, runs in every.items() if runs[0].optimizer}

    @cached_property
    def _activities(self) -> Counter[Activity | None]:
        return Counter(run.optimizer for runs in self._with_descent.values() for run in runs)


def component_of(record: Mapping[str, Any], spell: Callable[[str], str]) -> str | None:
    label, finder = record["algorithm"], record["answered_by"]
    return None if finder in (None, label, label.partition("[")[0]) else spell(finder)


def activity_of(label: str, activity: Activity) -> Activity | None:
    return activity if mode_of(label) == WITH_DESCENT else None


def success(runs: Sequence[FormulaRun]) -> float:
    return sum(run.is_answered for run in runs) / len(runs)


def is_mostly_descent(runs: Sequence[FormulaRun]) -> bool:
    activities = Counter(run.optimizer for run in runs)
    return activities["idle"] > activities["moved"]


def algorithm_rows(
    by_algorithm: ByAlgorithm[_Run], figures: Callable[[str, list[_Run]], TableRow]
) -> list[TableRow]:
    """A row for each algorithm, with its figures between the counts of its runs and its errors."""
    return [
        {
            "algorithm": algorithm,
            "instances": count(len(by_instance)),
            "runs": count(len(runs)),
            **figures(algorithm, runs),
            "errors": count(sum(run.is_error for run in runs)),
        }
        for algorithm, by_instance in by_algorithm.items()
        if (runs := pooled(by_instance))
    ]


def _descent_row(algorithm: str, runs: Sequence[FormulaRun], early: str) -> TableRow:
    known = [run for run in runs if run.optimizer != "unknown"]
    idle = [run for run in known if run.optimizer == "idle"]
    alone = sum(run.is_answered and run.answered_by in (None, "descent") for run in idle)
    return {
        "algorithm": algorithm,
        "runs": count(len(runs)),
        early: count(alone),
        f"share {early}": percent(alone / len(known) if known else None),
        "optimizer idle": percent(len(idle) / len(known) if known else None),
        "unknown": count(len(runs) - len(known)),
    }
