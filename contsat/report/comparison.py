"""Which algorithms of a suite differ, from one score for each instance, and which one leads."""

from collections.abc import Callable, Set
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from contsat.errors import counted
from contsat.report.runs import ByAlgorithm, InstanceKey, Run, instances_of
from contsat.report.statistics import (
    Score,
    average_ranks,
    differences,
    friedman,
    holm,
    places,
    ranks,
    wilcoxon,
)
from contsat.report.table import Table, TableRow, count, listed, real

_RANKS = (
    "Ranks (1 is best) and Friedman's test use the instances that every algorithm has run. The "
    "test needs three algorithms and two instances, and its p-value is rough for few instances."
)
_PAIRS = (
    "Wilcoxon's two-sided signed-rank test uses the instances that both algorithms have run, less "
    "the ties; with fewer than 6 left, p cannot fall below 0.05. Wins are the first algorithm's. "
    "Holm's correction is over the pairs of one table."
)
_LEVEL = 0.05


class Pair(NamedTuple):
    differences: list[int]
    """For each instance; negative where the first algorithm is the better."""
    p: float
    holm_p: float


class Comparison:
    """The `unranked` are never set against each other. Pairs and tables need SciPy."""

    def __init__(
        self,
        scores: dict[str, dict[InstanceKey, Score]],
        measure: str,
        note: str,
        unranked: Set[str] = frozenset(),
    ) -> None:
        self.scores, self.measure, self._note, self._unranked = scores, measure, note, unranked
        self.ranked = [algorithm for algorithm in scores if algorithm not in unranked]
        self.instances = instances_of(scores)
        self.shared = [
            instance
            for instance in self.instances
            if len(self.ranked) > 1 and all(instance in self.scores[each] for each in self.ranked)
        ]
        self._places = [
            places([self.scores[each][instance] for each in self.ranked])
            for instance in self.shared
        ]
        self.ranks = dict(zip(self.ranked, average_ranks(self._places), strict=False))
        """Empty if no instance is shared."""

    @cached_property
    def pairs(self) -> dict[tuple[str, str], Pair]:
        gaps = {}
        for (algorithm, ours), (other, theirs) in combinations(self.scores.items(), 2):
            both = [(ours[instance], theirs[instance]) for instance in ours if instance in theirs]
            if both and not (algorithm in self._unranked and other in self._unranked):
                gaps[algorithm, other] = differences(both)
        p_values = [wilcoxon(each) for each in gaps.values()]
        return dict(zip(gaps, map(Pair, gaps.values(), p_values, holm(p_values)), strict=True))

    def tables(self) -> list[Table]:
        ranks: list[TableRow] = [
            {"algorithm": each, "instances": count(len(self.shared)), "average rank": real(rank)}
            for each, rank in sorted(self.ranks.items(), key=lambda entry: entry[1])
        ]
        pairs = [_row(*names, pair) for names, pair in self.pairs.items()]
        return [
            Table(f"Ranks by {self.measure}", ranks, [_RANKS]),
            Table(f"Friedman's test of {self.measure}", self._friedman()),
            Table(f"Wilcoxon tests of {self.measure}", pairs, [_PAIRS, self._note]),
        ]

    def _friedman(self) -> list[TableRow]:
        if len(self.shared) < 2 or len(self.ranked) < 3:
            return []
        statistic, p_value = friedman(self._places)
        sizes: TableRow = {
            "algorithms": count(len(self.ranked)),
            "instances": count(len(self.shared)),
        }
        return [{**sizes, "chi-squared": real(statistic), "p": real(p_value)}]


def scored(
    by_algorithm: ByAlgorithm[Run], score: Callable[[list[Run]], Score]
) -> dict[str, dict[InstanceKey, Score]]:
    return {
        algorithm: {instance: score(runs) for instance, runs in by_instance.items()}
        for algorithm, by_instance in by_algorithm.items()
    }


def _row(algorithm: str, other: str, pair: Pair) -> TableRow:
    return {
        "algorithm": algorithm,
        "against": other,
        "wins": count(sum(gap < 0 for gap in pair.differences)),
        "ties": count(pair.differences.count(0)),
        "losses": count(sum(gap > 0 for gap in pair.differences)),
        "p": real(pair.p),
        "Holm p": real(pair.holm_p),
    }


def why_no_leader(comparison: Comparison) -> str | None:
    """Why nobody leads, if nobody can."""
    if len(comparison.ranked) == 1:
        return f"{comparison.ranked[0]} has no rival."
    return None if comparison.shared else "none leads, since no instance was run by all."


def lead(
    comparison: Comparison,
    basis: str,
    with_tests: bool,
    candidates: list[str] | None = None,
    against: list[str] | None = None,
) -> tuple[str, list[str]]:
    """The sentence and the leaders: the best ranked `candidates`, tested `against` some."""
    candidates, against = candidates or comparison.ranked, against or comparison.ranked
    best = min(comparison.ranks[each] for each in candidates)
    leaders = [each for each in candidates if comparison.ranks[each] == best]
    if (shared := len(comparison.shared)) < len(comparison.instances):
        basis += f" on the {counted(shared, 'instance')} that all have run"
    if len(leaders) > 1:
        return f"{listed(leaders)} tie {basis}.", leaders
    others = sorted(set(against) - set(leaders), key=lambda each: (comparison.ranks[each], each))
    test = _significance(comparison, leaders[0], others) if with_tests else " (not tested)"
    return f"{leaders[0]} leads {basis}{test}.", leaders


def _significance(comparison: Comparison, leader: str, others: list[str]) -> str:
    """The correction is over all pairs, since the leader was chosen after the runs."""
    p_values = {other: _p_of_lead(comparison, leader, other) for other in others}
    close = [other for other, p in p_values.items() if p is None or p >= _LEVEL]
    highest = real(max(p or 0 for p in p_values.values()), 2)
    if not close:
        if len(others) == 1:
            return f", significantly ahead of {others[0]} (p = {highest})"
        every = "both" if len(others) == 2 else f"all {len(others)}"
        return f", significantly ahead of {every} rivals (largest p = {highest})"
    instances = len(comparison.instances)
    if len(comparison.pairs) * 2.0 ** (1 - instances) >= _LEVEL:
        too_few = "1 instance is" if instances == 1 else f"{instances} instances are"
        return f", but not significantly: {too_few} too few for {len(comparison.scores)} algorithms"
    unbeaten = listed(close) + f" (p = {highest})" * (len(close) == 1 and bool(p_values[close[0]]))
    if beaten := len(others) - len(close):
        return f", significantly ahead of {counted(beaten, 'rival')} but not of {unbeaten}"
    return f", but is not significantly ahead of {unbeaten}"


def _p_of_lead(comparison: Comparison, leader: str, other: str) -> float | None:
    """None if the signed ranks favour the other, since the test is two-sided."""
    is_first = (leader, other) in comparison.pairs
    pair = comparison.pairs[(leader, other) if is_first else (other, leader)]
    gaps = [gap for gap in pair.differences if gap]
    signed = zip(gaps, ranks([abs(gap) for gap in gaps]), strict=True)
    balance = sum(rank if (gap < 0) == is_first else -rank for gap, rank in signed)
    return pair.holm_p if balance >= 0 else None
