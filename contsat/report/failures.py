"""Runs that ended in an error, and what the other lines tell of them."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from contsat.report.runs import RunLimits, Variant, variant_of

# A migration: an error line of format 1 names no kind, and only functions had such names.
_FORMAT_1_FUNCTION = re.compile(r".+-\d+d(-shifted)?")


class FailedRun(NamedTuple):
    """What the other lines tell of a run that ended in an error."""

    label: str
    budget: RunLimits
    variables: int | None
    evaluations: int
    """The limit, or else the most that the algorithm used on the suite."""
    longest_seconds: float
    """Of any run on the suite."""


class Origin(NamedTuple):
    """Where a line stands: its file, and the settings of the last start before it."""

    file: int
    budget: RunLimits
    seed: str


class Failure(NamedTuple):
    record: Mapping[str, Any]
    budget: RunLimits
    digest: str | None
    """Of the instance's last run since the experiment was started or resumed."""


_Place = tuple[str, str, bool]
"""Suite, instance and whether it is MaxSAT, since a CNF file may be run as either."""
_Attempt = tuple[str, str, bool, RunLimits, str, Variant | None, int | None]
"""The place, budget, seed, algorithm and run."""


class Failures:
    """The errors that neither a later line nor another file made good."""

    def __init__(self) -> None:
        self._standing: dict[_Attempt, Failure] = {}
        self._finished: dict[_Attempt, int] = {}
        """The first file in which each went well."""
        self._contents: dict[str, tuple[str, int | None]] = {}
        """By digest: the type of its lines, and its variables."""
        self._digests: dict[_Place, str] = {}
        """The latest."""
        self._recent: dict[_Place, str] = {}
        self._labelled: dict[str, list[str]] = defaultdict(list)
        self._longest: dict[tuple[str, RunLimits], float] = defaultdict(float)
        self._most_evaluations: dict[tuple[str, RunLimits, Variant], int] = defaultdict(int)

    def __iter__(self) -> Iterator[Failure]:
        return iter(self._standing.values())

    def start(self, source: Origin) -> None:
        """A formula may have been edited since the last start, and kept its name."""
        self._source, self._recent = source, {}

    def add(self, error: Mapping[str, Any]) -> None:
        file, budget, seed = self._source
        where = _place_of(error)
        variant = None if error["algorithm"] is None else variant_of(error)
        attempt = (*where, budget, seed, variant, error["failed_run"])
        if self._finished.get(attempt, file) == file:
            self._standing[attempt] = Failure(error, budget, self._recent.get(where))

    def see_label(self, label: Mapping[str, Any]) -> None:
        self._labelled[label["name"]].append(label["digest"])

    def see_run(self, run: Mapping[str, Any]) -> None:
        file, budget, seed = self._source
        suite, variant, digest = run["suite"], variant_of(run), run["digest"]
        where = suite, run["instance"], run["type"] == "maxsat"
        for failed, number in ((None, None), (variant, None), (variant, run["run"])):
            self._standing.pop(attempt := (*where, budget, seed, failed, number), None)
            self._finished.setdefault(attempt, file)
        self._digests[where] = self._recent[where] = digest
        self._contents[digest] = run["type"], run.get("variables")
        self._longest[suite, budget] = max(self._longest[suite, budget], run["seconds"])
        most = self._most_evaluations
        most[suite, budget, variant] = max(most[suite, budget, variant], run["evaluations"])

    def explain(self, failure: Failure) -> tuple[str, str, FailedRun]:
        """The type and digest that the run's line would have had; the digest may be unknown."""
        error, budget, recent = failure
        suite, name, variant = error["suite"], error["instance"], variant_of(error)
        digest = recent or self._digests.get(_place_of(error)) or self._digest_by_label(name)
        guess = "function" if not digest and _FORMAT_1_FUNCTION.fullmatch(name) else "sat"
        record, variables = self._contents.get(digest) or (error["kind"] or guess, None)
        evaluations = budget.max_evals or self._most_evaluations[suite, budget, variant]
        longest = self._longest[suite, budget]
        return record, digest, FailedRun(variant.label, budget, variables, evaluations, longest)

    def _digest_by_label(self, name: str) -> str:
        """A label names no suite, so one whose formula has runs belongs to another."""
        unclaimed = (each for each in reversed(self._labelled[name]) if each not in self._contents)
        return next(unclaimed, "")


def _place_of(error: Mapping[str, Any]) -> _Place:
    return error["suite"], error["instance"], error["kind"] == "maxsat"
