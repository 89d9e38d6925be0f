"""Runs that looked for the cheapest solution of a weighted formula. Costs keep all their digits."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from contsat.experiments.records import objective_of
from contsat.report.best_costs import BestKnown, about, best_known
from contsat.report.chart import INSTANT, SECONDS, Axis, Chart, Curve, has_change
from contsat.report.comparison import Comparison, lead, scored
from contsat.report.convergence import convergence, convergence_chart
from contsat.report.failures import FailedRun
from contsat.report.kinds.formulas import (
    Activity,
    FormulaKind,
    FormulaRun,
    activity_of,
    algorithm_rows,
    component_of,
)
from contsat.report.kinds.kind import Headline, instance_rows
from contsat.report.runs import (
    ByInstance,
    InstanceKey,
    all_runs,
    distinct_names,
    history_of,
    instances_of,
)
from contsat.report.statistics import Score, deviation, exact_sum, mean_ratio, median
from contsat.report.table import (
    MISSING,
    Number,
    Table,
    TableRow,
    count,
    listed,
    percent,
    proportion,
    real,
)

_ANYTIME = (
    "the anytime score: the mean of (1 + best known cost) / (1 + cost), or 0 with no solution"
)
_REFUTED = "the share of runs on unsatisfiable hard clauses that proved them so"
_SCORE = (
    "A MaxSAT run's score is (1 + best known cost) / (1 + its cost), and 0 if it has no solution "
    "or failed. The anytime score is the mean over instances of the mean of their runs. The shares "
    "are of all runs: with a solution, at the best known cost, and with a proof of their own that "
    "it is optimal."
)
_OBJECTIVES = (
    "The costs of an OPB file are shown in its own objective. Scores count them from the value "
    "that it would have with every term at its best."
)
_TIME = (
    "Time to best is the second at which a run first had its own final cost: the median over the "
    "runs with a solution. A run that soon stalls at a poor cost has a short one."
)
_COSTS = (
    "The best, mean and sample standard deviation of a MaxSAT cost are over the runs with a "
    "solution; 'with solution' gives their number where it is not all."
)
_DESCENT = (
    "On MaxSAT, 'best before a proposal' counts the runs of NAME+descent whose best solution came "
    "from polishing the first random points. The descent polishes every later proposal too, so a "
    "low share does not show that the optimizer helped. 'Optimizer idle' adds those that ended "
    "before any proposal, or whose answer came before the search. Shares leave out the unknown "
    "runs, which failed."
)
_BY_SCORE = "By anytime score, the better algorithm on an instance has the higher mean of its runs."
_BY_TIME = (
    "Algorithms that reached the best known cost in every run are also compared by their mean "
    "time to it."
)
_CAPTION = "The anytime score that the runs would have had if they had been stopped at each time."
_GAP = "What the anytime score lacks of 1, on a scale that tells close scores apart."
_EXCESS = "The best cost so far, less the best known cost of its instance."
_GRID_POINTS = 120
# Curves that end above this score lie on one another.
_CROWDED = 0.97


@dataclass(slots=True, kw_only=True)
class WeightedRun(FormulaRun):
    """Its optimizer was idle if it had proposed nothing by the time of the best solution."""

    cost: int | None = None
    """For an OPB file it is counted from the objective's ideal, as is the history."""
    time_to_best: float | None = None
    is_proved: bool = False
    """Whether the run proved its cost optimal, or that there is no solution."""


class MaxSat(FormulaKind[WeightedRun]):
    title = "MaxSAT"
    who_leads = (
        "On MaxSAT the leader has the highest anytime score on the instances that all have run. If "
        "that ties, it has the best average rank: by score, or by time to best among those that "
        "always reached the best known cost."
    )

    @staticmethod
    def finished(record: Mapping[str, Any], spell: Callable[[str], str]) -> WeightedRun:
        component = component_of(record, spell)
        activity: Activity = "moved" if record["generations"] and not component else "idle"
        objective = objective_of(record)
        steps = [
            (spent, seconds, objective.cost(cost)) for spent, seconds, cost in record["history"]
        ]
        return WeightedRun(
            evaluations=record["evaluations"],
            history=history_of({"history": steps}),
            optimizer=activity_of(record["algorithm"], activity),
            seconds=record["seconds"],
            is_answered=record["status"] != "UNKNOWN",
            answered_by=component,
            cost=None if record["cost"] is None else objective.cost(record["cost"]),
            time_to_best=record["time_to_best"],
            is_proved=record["status"] in ("OPTIMUM", "UNSAT"),
        )

    @staticmethod
    def failed(failed: FailedRun) -> WeightedRun:
        activity = activity_of(failed.label, "unknown")
        return WeightedRun(failed.evaluations, history_of({}), is_error=True, optimizer=activity)

    def headlines(self) -> list[Headline]:
        if not self.open:
            return [Headline(self.suite, "refuted", _REFUTED, self.proved_shares())]
        return [Headline(self.suite, "score", _ANYTIME, self.cells(self._anytime_score))]

    def lead(self, with_tests: bool) -> str:
        if not self.open:
            return "no formula's hard clauses can be satisfied, so nothing is ranked."
        if all(run.cost is None for run in all_runs(self.open)):
            return "no run found a solution."
        return super().lead(with_tests)

    def remarks(self) -> list[str]:
        refuted = len(instances_of(self.refuted))
        solved = sum(each.found is not None for each in self._known.values())
        return [
            f"MaxSAT formulas: {solved:,} with a solution, "
            f"{refuted:,} with unsatisfiable hard clauses (shown apart), "
            f"{len(self._known) - solved - refuted:,} on which no run found one (scored 0).",
            *[_OBJECTIVES] * any(any(self.verdicts.objective(each.digest)) for each in self._known),
            *self.descent_remarks("ended, or had their best solution,"),
        ]

    def tables(self) -> list[Table]:
        show_count = any(run.cost is None for run in all_runs(self.open))
        costs = instance_rows(self.open, partial(self._costs, show_count))
        proofs = algorithm_rows(
            self.refuted, lambda _, runs: {"proved": count(sum(run.is_proved for run in runs))}
        )
        known: list[TableRow] = [
            {
                "instance": name,
                "status": each.standing,
                "best known": self._shown(instance, each.cost),
            }
            for instance, name in distinct_names(self.open).items()
            if (each := self._known[instance])
        ]
        return [
            Table("Anytime score", algorithm_rows(self.open, self._overall), [_SCORE, _TIME]),
            self.descent_table("best", _DESCENT),
            Table("Unsatisfiable hard clauses", proofs),
            self.answers_table(),
            Table("MaxSAT cost by instance", costs, [_COSTS, _SCORE, _TIME], is_per_instance=True),
            Table("Best known costs", known, is_per_instance=True),
        ]

    def comparisons(self) -> list[Comparison]:
        return [self.quality, self._speed] if self.only_speed_differs else [self.quality]

    def charts(self) -> list[Chart]:
        y, curves = Axis("best cost - best known cost", "tally"), self.curves(self._excess)
        costs = convergence_chart("maxsat-convergence", self.suite, self.suite, _EXCESS, y, curves)
        return self._score_charts() + costs

    def _score_charts(self) -> list[Chart]:
        runs = all_runs(self.open)
        times = [seconds for run in runs for seconds in run.history[:, 1]]
        if not times:
            return []
        last = max(*times, *(run.seconds for run in runs), INSTANT)
        # From just before the first solution, so that every curve starts at 0.
        grid = np.geomspace(max(min(times), INSTANT) / 1.2, last, _GRID_POINTS)
        curves = self.curves(partial(self._curve, grid))
        if not has_change(curves):
            return []
        axes = SECONDS, Axis("anytime score", "score")
        chart = Chart("score", self.suite, self.suite, _CAPTION, *axes, {"": curves}, "steps")
        if sum(curve.y[-1] > _CROWDED for curve in curves.values()) < 2:
            return [chart]
        gaps = {name: each._replace(y=np.maximum(1 - each.y, 0)) for name, each in curves.items()}
        y = Axis("1 - anytime score", "amount")
        return [chart, chart._replace(kind="score-gap", caption=_GAP, y=y, panels={"": gaps})]

    @classmethod
    def cautions(cls, suites: Sequence[Self]) -> list[str]:
        every = {instance: known for suite in suites for instance, known in suite._known.items()}
        return list(about(every, suites[0].best_costs))

    @cached_property
    def quality(self) -> Comparison:
        shortfalls: dict[str, dict[InstanceKey, Score]] = {
            algorithm: {instance: (1 - score,) for instance, score in scores.items()}
            for algorithm, scores in self._scores.items()
        }
        return Comparison(shortfalls, "anytime score", _BY_SCORE, self.unranked)

    def _leaders(self, with_tests: bool) -> tuple[str, list[str]]:
        if not self.only_speed_differs:
            return lead(self.quality, "by anytime score", with_tests, self.best)
        sentence, leaders = lead(self._speed, "in time to it", with_tests)
        is_all = len(self.quality.shared) == len(self.quality.instances)
        runs = "every run" if is_all else "every run on the instances that all have run"
        return f"{listed(self.best)} reached the best known cost in {runs}; {sentence}", leaders

    @cached_property
    def _speed(self) -> Comparison:
        shared = self.quality.shared
        runs = {best: {each: self.open[best][each] for each in shared} for best in self.best}
        return Comparison(scored(runs, _mean_time), "time to best", _BY_TIME)

    @cached_property
    def _known(self) -> dict[InstanceKey, BestKnown]:
        return {
            instance: best_known(instance, self.bare_name, self.verdicts, self.best_costs)
            for instance in instances_of(self.runs)
        }

    @cached_property
    def _scores(self) -> dict[str, dict[InstanceKey, Fraction]]:
        return {
            algorithm: {
                instance: _mean_score(runs, self._known[instance].cost or 0)
                for instance, runs in by_instance.items()
            }
            for algorithm, by_instance in self.open.items()
        }

    def _anytime_score(self, algorithm: str) -> Number:
        """Every instance counts the same, however many runs it has."""
        scores = self._scores[algorithm].values()
        return proportion(mean_ratio([score.as_integer_ratio() for score in scores]))

    def _overall(self, algorithm: str, runs: list[WeightedRun]) -> TableRow:
        at_best = sum(
            [run.cost for run in each].count(self._known[instance].cost or 0)
            for instance, each in self.open[algorithm].items()
        )
        return {
            "score": self._anytime_score(algorithm),
            "with solution": percent(sum(run.cost is not None for run in runs) / len(runs)),
            "at best known": percent(at_best / len(runs)),
            "proved optimal": percent(sum(run.is_proved for run in runs) / len(runs)),
            "time to best": _time_to_best(runs),
        }

    def _costs(
        self, show_count: bool, algorithm: str, instance: InstanceKey, runs: list[WeightedRun]
    ) -> TableRow:
        costs = [run.cost for run in runs if run.cost is not None]
        objective = self.verdicts.objective(instance.digest)
        return {
            **({"with solution": count(len(costs))} if show_count else {}),
            "best cost": self._shown(instance, min(costs, default=None)),
            "mean cost": _mean_cost([*map(objective.value, costs)]) if costs else MISSING,
            "standard deviation": real(deviation(costs)),
            "score": proportion(self._scores[algorithm][instance]),
            "time to best": _time_to_best(runs),
        }

    def _shown(self, instance: InstanceKey, cost: int | None) -> Number:
        return count(None if cost is None else self.verdicts.objective(instance.digest).value(cost))

    def _curve(self, grid: NDArray[np.float64], by_instance: ByInstance[WeightedRun]) -> Curve:
        means = []
        for instance, runs in by_instance.items():
            best = self._known[instance].cost or 0
            means.append(np.mean([_scores_at(grid, run, best) for run in runs], axis=0))
        return Curve(grid, np.mean(means, axis=0))

    def _excess(self, by_instance: ByInstance[WeightedRun]) -> Curve:
        """Costs themselves would show how the instances differ, and not the algorithms."""
        return convergence(
            [
                replace(run, history=run.history - [0, 0, float(self._known[instance].cost or 0)])
                for instance, runs in by_instance.items()
                for run in runs
            ]
        )


def _mean_score(runs: list[WeightedRun], best: int) -> Fraction:
    return mean_ratio([(0, 1) if run.cost is None else (1 + best, 1 + run.cost) for run in runs])


def _scores_at(grid: NDArray[np.float64], run: WeightedRun, best: int) -> NDArray[np.float64]:
    scores = np.append(0, (1.0 + best) / (1 + run.history[:, 2]))
    return scores[run.history[:, 1].searchsorted(grid, side="right")]


def _mean_time(runs: list[WeightedRun]) -> Score:
    return (exact_sum(run.time_to_best or 0 for run in runs) / len(runs),)


def _mean_cost(costs: list[int]) -> Number:
    value = Fraction(sum(costs), len(costs))
    units, tenths = divmod(abs(rounded := round(10 * value)), 10)
    text = f"{'-' * (rounded < 0)}{units:,}.{tenths}"
    return Number(text, int(value) if value.denominator == 1 else float(value))


def _time_to_best(runs: list[WeightedRun]) -> Number:
    times = [run.time_to_best for run in runs if run.time_to_best is not None]
    return real(median(times) if times else None)
