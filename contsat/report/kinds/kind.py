"""All that a report needs from a kind of problem. `loading.py` lists the kinds."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, NamedTuple, Self

from contsat.experiments.verdicts import Verdicts
from contsat.report.best_costs import BestCosts
from contsat.report.chart import Chart
from contsat.report.comparison import Comparison
from contsat.report.failures import FailedRun
from contsat.report.runs import ByAlgorithm, InstanceKey, Run, RunLimits, distinct_names
from contsat.report.table import Number, Table, TableRow, count


class Headline(NamedTuple):
    """One figure for each algorithm, in the opening table."""

    subject: str
    measure: str
    """In a word."""
    meaning: str
    cells: dict[str, Number]


@dataclass
class ProblemKind(ABC, Generic[Run]):
    """The runs of one kind on one suite, all under one budget."""

    title: ClassVar[str]
    """Tells it from the other kinds in a suite that holds several."""
    who_leads: ClassVar[str]
    revision_varies: ClassVar[bool] = False
    """Whether the same code may record different revisions on different instances."""

    suite: str
    budget: RunLimits
    runs: ByAlgorithm[Run]
    verdicts: Verdicts
    """What labels and runs have settled, those that the report leaves out too."""
    best_costs: BestCosts | None

    @staticmethod
    @abstractmethod
    def finished(record: Mapping[str, Any], spell: Callable[[str], str]) -> Run: ...

    @staticmethod
    @abstractmethod
    def failed(failed: FailedRun) -> Run:
        """A miss that used up its budget, so that failing early gains nothing."""

    @abstractmethod
    def headlines(self) -> list[Headline]: ...

    @abstractmethod
    def lead(self, with_tests: bool) -> str:
        """Who leads and whether significantly, to follow the suite's name and a colon."""

    @abstractmethod
    def tables(self) -> list[Table]: ...

    @abstractmethod
    def comparisons(self) -> list[Comparison]: ...

    @abstractmethod
    def charts(self) -> list[Chart]: ...

    def remarks(self) -> list[str]:
        return []

    @classmethod
    def overview(cls, suites: Sequence[Self]) -> list[Chart]:
        """Charts across suites."""
        return []

    @classmethod
    def cautions(cls, suites: Sequence[Self]) -> list[str]:
        """What the summary must say of them all."""
        return []

    @property
    def bare_name(self) -> str:
        """The suite's, without the budget that may tell it from another."""
        return self.suite.removesuffix(f" ({self.budget})")


def instance_rows(
    by_algorithm: ByAlgorithm[Run], figures: Callable[[str, InstanceKey, list[Run]], TableRow]
) -> list[TableRow]:
    """A row for each instance and algorithm."""
    return [
        {
            "instance": name,
            "algorithm": algorithm,
            "runs": count(len(runs)),
            **figures(algorithm, instance, runs),
        }
        for instance, name in distinct_names(by_algorithm).items()
        for algorithm, by_instance in by_algorithm.items()
        if (runs := by_instance.get(instance))
    ]
