"""From files of results to the suites of runs that a report is about."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from contsat.core.labels import split_mode
from contsat.errors import InputError, unknown_choice
from contsat.experiments.naming import natural
from contsat.experiments.records import read_records
from contsat.experiments.verdicts import Verdicts
from contsat.report.best_costs import BestCosts
from contsat.report.failures import Failures, Origin
from contsat.report.fields import fault
from contsat.report.kinds.functions import Functions
from contsat.report.kinds.kind import ProblemKind
from contsat.report.kinds.maxsat import MaxSat
from contsat.report.kinds.sat import Sat
from contsat.report.runs import (
    AnyRun,
    ByAlgorithm,
    InstanceKey,
    RunLimits,
    Variant,
    budget_of,
    by_mode,
    variant_of,
)

KINDS: dict[str, type[ProblemKind[Any]]] = {"sat": Sat, "maxsat": MaxSat, "function": Functions}
"""By the `type` of their lines, in the order in which a report shows them."""
_COMMA_OUTSIDE_BRACKETS = re.compile(r",(?![^\[\]]*\])")


class RunEntry(NamedTuple):
    """A run, or an instance that could not be read, with its place in the report."""

    suite: str
    budget: RunLimits
    instance: InstanceKey
    variant: Variant | None
    """None if the instance could not be read, and then there is no run."""
    kind: str
    run: AnyRun | None
    line: Mapping[str, Any]
    """That of a finished run is kept only on request, since they take much memory."""


class MergedResults:
    """Files read as one, unless they contradict each other. `spell` makes their text safe."""

    def __init__(
        self,
        paths: Sequence[str],
        spell: Callable[[str], str],
        keeps_lines: bool = False,
        best_costs: str | None = None,
    ) -> None:
        self.paths, self.spell = list(dict.fromkeys(paths)), cache(spell)
        self.best_costs = None if best_costs is None else BestCosts(best_costs, self.spell)
        self.starts: list[Mapping[str, Any]] = []
        self.entries: list[RunEntry] = []
        self.revisions = Revisions()
        self.repeats = 0
        self.verdicts = Verdicts(" and ".join(self.paths))
        self._keeps_lines = keeps_lines
        self._seen: set[tuple[Any, ...]] = set()
        self._failures = Failures()
        for number, path in enumerate(self.paths):
            self._read(number, path)
        self._add_failures()
        self._apart = self.revisions.kept_apart()

    @property
    def errors(self) -> list[RunEntry]:
        return [entry for entry in self.entries if entry.run is None or entry.run.is_error]

    def name_of(self, variant: Variant) -> str:
        """The plain label, unless the files hold another revision too."""
        return self.spell(str(variant) if variant.label in self._apart else variant.label)

    def looks_like(self) -> dict[str, str]:
        """The latest revision of an algorithm is drawn as its plain label would be."""
        return {self.name_of(each): self.spell(each.label) for each in self.revisions.latest()}

    def _read(self, file: int, path: str) -> None:
        starts = len(self.starts)
        for number, record in enumerate(read_records(path), 1):
            if wrong := fault(record, record["type"]):
                raise InputError(f"{path}: record {number}: {wrong}")
            self.verdicts.absorb(record)
            if record["type"] == "start":
                self.starts.append(record)
                budget = budget_of(record["settings"])
                self._failures.start(Origin(file, budget, str(record["settings"].get("seed"))))
            elif record["type"] == "error":
                self._failures.add(record)
            elif record["type"] == "label":
                self._failures.see_label(record)
            else:
                self._failures.see_run(record)
                self._add(record, budget)
        if len(self.starts) == starts:
            raise InputError(f"{path}: the file holds no results")

    def _add(self, line: Mapping[str, Any], budget: RunLimits) -> None:
        where = line["suite"], line["instance"], line["digest"]
        identity = (*where, budget, variant_of(line), line["run"], line["seed"])
        if identity in self._seen:
            self.repeats += 1
            return
        self._seen.add(identity)
        run = KINDS[line["type"]].finished(line, self.spell)
        self._keep(line, budget, line["digest"], line["type"], run)

    def _add_failures(self) -> None:
        for failure in self._failures:
            if failure.record["algorithm"] is None:
                self._keep(failure.record, failure.budget, "", "", None)
            else:
                kind, digest, failed = self._failures.explain(failure)
                self._keep(failure.record, failure.budget, digest, kind, KINDS[kind].failed(failed))

    def _keep(
        self, line: Mapping[str, Any], budget: RunLimits, digest: str, kind: str, run: AnyRun | None
    ) -> None:
        if variant := None if run is None else variant_of(line):
            start = None if line["type"] == "error" else len(self.starts)
            self.revisions.see(variant, kind, digest, start, KINDS[kind].revision_varies)
        suite = self.spell(line["suite"])
        instance = InstanceKey(self.spell(line["instance"]), digest)
        kept = line if self._keeps_lines or line["type"] == "error" else {}
        self.entries.append(RunEntry(suite, budget, instance, variant, kind, run, kept))


@dataclass
class _History:
    """Of one label on one kind of problem: `descent` is another search on MaxSAT than on SAT."""

    revisions: dict[str, None] = field(default_factory=dict)
    """In the order of their first lines."""
    by_start: dict[int, set[str]] = field(default_factory=dict)
    by_digest: dict[str, str] = field(default_factory=dict)
    has_changed: bool = False

    @property
    def is_mixed(self) -> bool:
        """An experiment fixes its code as it starts, so one start's revisions belong together."""
        return len(self.revisions) > 1 and (
            self.has_changed or set(self.revisions) not in self.by_start.values()
        )


class Revisions:
    """Which revisions of each algorithm the results hold, and which must be kept apart."""

    def __init__(self) -> None:
        self._histories: dict[tuple[str, str], _History] = defaultdict(_History)

    def see(
        self, variant: Variant, kind: str, digest: str, start: int | None, may_vary: bool
    ) -> None:
        """`may_vary` says that one state of the code has different revisions on some instances."""
        label, revision = variant
        history = self._histories[label, kind]
        history.revisions[revision] = None
        if start is not None:
            history.by_start.setdefault(start, set()).add(revision)
        if not may_vary or history.by_digest.setdefault(digest, revision) != revision:
            history.has_changed = True

    def kept_apart(self) -> dict[str, list[str]]:
        """The revisions of each label whose runs may not all be of the same code."""
        apart: dict[str, dict[str, None]] = defaultdict(dict)
        for (label, _), history in sorted(self._histories.items()):
            if history.is_mixed:
                apart[label] |= history.revisions
        return {label: list(revisions) for label, revisions in apart.items()}

    def latest(self) -> list[Variant]:
        """Of those kept apart: the highest number, or the hash that appeared last."""
        return [
            Variant(label, max(each, key=natural) if all(map(str.isdecimal, each)) else each[-1])
            for label, each in self.kept_apart().items()
        ]


def narrow(results: MergedResults, suites: Sequence[str], algorithms: Sequence[str]) -> None:
    """What the other runs have proved about a formula stays known."""
    entries = results.entries
    if suites:
        names = {entry.suite: {entry.suite} for entry in entries}
        chosen = _chosen("suite", [*map(results.spell, suites)], names)
        entries = [entry for entry in entries if entry.suite in chosen]
    if algorithms:
        variants = {entry.variant for entry in entries if entry.variant}
        names = {results.name_of(each): {*map(results.spell, _names(each))} for each in variants}
        chosen = _chosen("algorithm", [*map(results.spell, algorithms)], names)
        kept = {None, *(each for each in variants if results.name_of(each) in chosen)}
        entries = [entry for entry in entries if entry.variant in kept]
    results.entries = entries


def _names(variant: Variant) -> list[str]:
    """From the most exact to the bare name."""
    name, bracket, settings = variant.label.partition("[")
    bare = split_mode(name)[0]
    return [str(variant), variant.label, bare + bracket + settings, name, bare]


def _chosen(what: str, words: list[str], names: dict[str, set[str]]) -> set[str]:
    """The keys of `names` for which some word is a name, or a pattern with `*`."""
    chosen: set[str] = set()
    for word in words:
        is_whole = any(word in each for each in names.values())
        for part in [word] if is_whole else map(str.strip, _COMMA_OUTSIDE_BRACKETS.split(word)):
            pattern = re.compile(".*".join(map(re.escape, part.split("*"))), re.IGNORECASE)
            found = {key for key, each in names.items() if part in each}
            found = found or {
                key for key, each in names.items() if any(map(pattern.fullmatch, each))
            }
            if not found:
                raise unknown_choice(what, part, sorted(names, key=natural))
            chosen |= found
    return chosen


class Suite(NamedTuple):
    """One that was run under several budgets is several."""

    name: str
    budget: RunLimits
    kinds: list[ProblemKind[Any]]
    unread: int
    """The instances that have an error and no run."""


def suites_of(
    results: MergedResults, algorithm_order: Callable[[str], Any] = by_mode
) -> list[Suite]:
    """Sorted, so that the order of files and lines does not show."""
    groups: dict[tuple[str, RunLimits], list[RunEntry]] = defaultdict(list)
    for entry in results.entries:
        groups[entry.suite, entry.budget].append(entry)
    places = [place for place, entries in groups.items() if any(each.run for each in entries)]
    budgets = Counter(name for name, _ in places)
    suites = []
    for name, budget in sorted(places, key=_order):
        entries = groups[name, budget]
        title = name if budgets[name] == 1 else f"{name} ({budget})"
        kinds = [
            kind(title, budget, runs, results.verdicts, results.best_costs)
            for record, kind in KINDS.items()
            if (runs := _arranged(results, entries, record, algorithm_order))
        ]
        unread = {e.instance.name for e in entries} - {e.instance.name for e in entries if e.run}
        suites.append(Suite(title, budget, kinds, len(unread)))
    return suites


def of_kind(kind: type[ProblemKind[Any]], suites: list[Suite]) -> list[ProblemKind[Any]]:
    return [part for suite in suites for part in suite.kinds if type(part) is kind]


def _order(place: tuple[str, RunLimits]) -> tuple[Any, ...]:
    name, budget = place
    return natural(name), budget.max_evals or 0, budget.timeout or 0, str(budget)


def _arranged(
    results: MergedResults, entries: list[RunEntry], record: str, order: Callable[[str], Any]
) -> ByAlgorithm[Any]:
    runs: ByAlgorithm[Any] = {}
    for entry in sorted(entries, key=lambda entry: entry.instance):
        if entry.variant and entry.kind == record:
            by_instance = runs.setdefault(results.name_of(entry.variant), {})
            by_instance.setdefault(entry.instance, []).append(entry.run)
    return {algorithm: runs[algorithm] for algorithm in sorted(runs, key=order)}
