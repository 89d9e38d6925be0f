"""The tables and comparisons of runs that looked for a model of a formula."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property, partial
from statistics import mean
from typing import Self

from contsat.experiments.modes import mode_of
from contsat.report.chart import Chart
from contsat.report.comparison import Comparison, lead, scored
from contsat.report.kinds import sat_runs
from contsat.report.kinds.formulas import FormulaKind, algorithm_rows, success
from contsat.report.kinds.kind import Headline, instance_rows
from contsat.report.kinds.sat_charts import success_charts, suite_charts
from contsat.report.kinds.sat_runs import SatRun
from contsat.report.runs import ByAlgorithm, ByInstance, all_runs, instances_of, pooled
from contsat.report.statistics import censored_median, deviation, wilson
from contsat.report.table import Table, TableRow, censored, count, listed, percent, real

_SOLVED = "the share of runs that found a model"
_PROVED = "the share of runs on unsatisfiable formulas that proved them so"
_INTERVAL = (
    "Success is the share of runs that found a model, with Wilson's 95% interval, which takes the "
    "runs as independent: it speaks of these instances, not of others like them."
)
_ERRORS = (
    "'Errors' counts the runs that failed. They are among the runs, as misses that used their "
    "whole budget and found no assignment. With no time limit, each takes as long as the suite's "
    "longest run."
)
_SIMPLIFIED = (
    "'Simplified' counts the answers that simplification gave before the algorithm began. They are "
    "among the successes or proofs, but are not the algorithm's work."
)
_DESCENT = (
    "NAME+descent first lets the descent polish random points. 'Solved before a proposal' counts "
    "the runs that this solved, before the optimizer had proposed a point. The descent polishes "
    "every later proposal too, so a low share does not show that the optimizer helped. 'Optimizer "
    "idle' adds the misses and the simplified answers that ended as early. Shares leave out the "
    "unknown runs: those that failed, or whose lines neither record their generations nor prove "
    "them by their evaluations."
)
_QUALITY = (
    "Best cost is the lowest UniSAT cost of an instance's runs, averaged over instances. Clauses "
    "satisfied and violated clauses are at a run's best assignment, averaged over runs. All leave "
    "out runs that ended with no assignment, as CDCL does at a time-out."
)
_MEDIANS = (
    "Medians include the misses, censored where they stopped. '> x' means that the median was not "
    "reached, and is at least x."
)
_EVALUATIONS = (
    "An evaluation is a sweep over all variables for the descent, a point's cost for a pure "
    "algorithm and one flip for a local search, so counts of different kinds do not compare. "
    "CDCL and external solvers count none."
)
_PAR2 = "PAR-2 is the mean time of a run, a miss counting twice its time limit."
_NO_LIMIT = (
    "Some misses had no time limit. In PAR-2 each of them counts twice its own time, which favours "
    "an algorithm that fails quickly."
)
_TTS = (
    "TTS99, the time to a solution with 99% probability, is the median over instances of ln(100) "
    "times the seconds of all runs divided by the successes. That assumes exponential run times. "
    "An instance with no success is censored at the value for one."
)
_COSTS = (
    "A run's cost is the lowest UniSAT cost that a :pure run saw, and for any other that of its "
    "best assignment. The mean, sample standard deviation and best are over the runs that have "
    "one; 'with cost' gives their number where it is not all. 'Answered' counts models and proofs."
)
_IN_EVALUATIONS = (
    "PAR-2 in evaluations counts a miss as twice the limit. It is fair only between algorithms "
    "whose evaluations are of one kind. Those that count none, such as CDCL, are left out."
)
_IN_SECONDS = (
    "In ranks and tests by PAR-2 all misses of a suite tie: each counts twice the suite's longest "
    "time limit, a run without one giving its own time."
)
_WITHOUT_MISSES = (
    "Algorithms that solved every run, and whose evaluations may differ in kind, are also compared "
    "by their mean seconds."
)
_VIOLATED = (
    "By violated clauses, the better algorithm on an instance is the one that misses less often, "
    "so a solved run beats any miss. If that ties, it is the one with the smaller share of runs "
    "that failed or have no assignment of their own, and then the one whose misses violate fewer "
    "clauses on average. Speed plays no part."
)


class Sat(FormulaKind[SatRun]):
    title = "SAT"
    who_leads = (
        "The leader has the highest success on the instances that all have run. If that ties, it "
        "has the best average rank: by violated clauses, or by effort among those that never "
        "missed."
    )
    finished = staticmethod(sat_runs.finished_run)
    failed = staticmethod(sat_runs.failed_run)

    def headlines(self) -> list[Headline]:
        cells = self.cells(lambda algorithm: percent(success(pooled(self.open[algorithm]))))
        lines = [Headline(self.suite, "solved", _SOLVED, cells)] if cells else []
        if not cells or any(run.is_answered for run in all_runs(self.refuted)):
            lines.append(Headline(self.suite, "proved", _PROVED, self.proved_shares()))
        return lines

    def lead(self, with_tests: bool) -> str:
        if not self.open:
            return "every formula is unsatisfiable, so nothing is ranked."
        return super().lead(with_tests)

    def remarks(self) -> list[str]:
        statuses = Counter(self.verdicts.of(each.digest) for each in instances_of(self.runs))
        remarks = [
            f"Formulas: {statuses['SAT']:,} satisfiable, "
            f"{statuses['UNSAT']:,} unsatisfiable (shown apart), "
            f"{statuses[None]:,} undecided and never solved (counted as misses).",
            *self.descent_remarks("ended"),
        ]
        if len(self.open) > 1 and not any(run.is_answered for run in all_runs(self.open)):
            remarks.append(
                "No run found a model, so only violated clauses can order the algorithms."
            )
        return remarks

    def tables(self) -> list[Table]:
        misses = [run for run in all_runs(self.open) if not run.is_answered]
        no_limit = [_NO_LIMIT] * any(run.time_limit is None for run in misses)
        errors = [_ERRORS] * any(run.is_error for run in all_runs(self.runs))
        show_count = any(run.cost is None for run in all_runs(self.runs))
        successes = algorithm_rows(self.open, lambda _, runs: _success(runs))
        efforts = [_effort(*each) for each in self.open.items()]
        proofs = algorithm_rows(self.refuted, lambda each, _: _refutation(self.refuted[each]))
        costs = instance_rows(self.runs, lambda *cell: _costs(cell[2], show_count))
        return [
            Table("Success", successes, [_INTERVAL, *errors, _SIMPLIFIED]),
            self.descent_table("solved", _DESCENT),
            Table("Effort", efforts, [_MEDIANS, _EVALUATIONS, _PAR2, *no_limit, _TTS, _QUALITY]),
            Table("Unsatisfiable instances", proofs, [*errors, _SIMPLIFIED, _MEDIANS, _QUALITY]),
            self.answers_table(),
            Table("Cost by instance", costs, [_COSTS], is_per_instance=True),
        ]

    def comparisons(self) -> list[Comparison]:
        every = [self._effort]
        if self.only_speed_differs and self._speed is not self._effort:
            every.append(self._speed)
        if not all(run.is_answered for run in all_runs(self.open)):
            every.append(self.quality)
        return every

    def charts(self) -> list[Chart]:
        return suite_charts(self)

    @classmethod
    def overview(cls, suites: Sequence[Self]) -> list[Chart]:
        return success_charts([suite for suite in suites if suite.open])

    @cached_property
    def quality(self) -> Comparison:
        scores = scored(self.open, sat_runs.violated_clauses)
        return Comparison(scores, "violated clauses", _VIOLATED, self.unranked)

    def _leaders(self, with_tests: bool) -> tuple[str, list[str]]:
        best, opening = self.best, ""
        if self.only_speed_differs:
            unit = "evaluations" if "evaluations" in self._speed.measure else "time"
            sentence, leaders = lead(self._speed, f"in {unit}", with_tests, best, best)
            opening = f"{listed(best)} solved every run; "
        else:
            basis = "in success" if len(best) == 1 else "by violated clauses"
            sentence, leaders = lead(self.quality, basis, with_tests, best)
            if not any(success(pooled(self.open[each])) for each in self.quality.ranked):
                opening = "no run found a model; "
            elif len(best) > 1:
                opening = f"{listed(best)} succeeded equally often; "
        return opening + sentence, leaders

    @cached_property
    def _effort(self) -> Comparison:
        if self.budget.max_evals is None:
            return self._by_seconds(self.open, "PAR-2", _IN_SECONDS)
        # Seconds would reward the algorithm that wastes its evaluations fastest.
        counting = {
            algorithm: by_instance
            for algorithm, by_instance in self.open.items()
            if any(run.evaluations for run in pooled(by_instance))
        }
        scores = scored(
            counting, partial(sat_runs.penalised_evaluations, limit=self.budget.max_evals)
        )
        return Comparison(scores, "PAR-2 in evaluations", _IN_EVALUATIONS, self.unranked)

    @cached_property
    def _speed(self) -> Comparison:
        """Of those that never missed."""
        best, modes = self.best, set(map(mode_of, self.best))
        count_alike = len(modes) == 1 and "" not in modes and set(best) <= set(self._effort.ranks)
        if self.budget.max_evals is None or count_alike:
            return self._effort
        runs = {algorithm: self.open[algorithm] for algorithm in best}
        return self._by_seconds(runs, "seconds", _WITHOUT_MISSES)

    def _by_seconds(self, formulas: ByAlgorithm[SatRun], measure: str, note: str) -> Comparison:
        runs = all_runs(formulas)
        limits = (run.seconds if run.time_limit is None else run.time_limit for run in runs)
        score = partial(sat_runs.penalised_seconds, limit=max(limits, default=0) or 1)
        return Comparison(scored(formulas, score), measure, note, self.unranked)


def _success(runs: list[SatRun]) -> TableRow:
    low, high = wilson(sum(run.is_answered for run in runs), len(runs))
    shares = {"success": percent(success(runs)), "95% from": percent(low), "95% to": percent(high)}
    return {**_answers(runs, "solved"), **shares}


def _effort(algorithm: str, by_instance: ByInstance[SatRun]) -> TableRow:
    runs = pooled(by_instance)
    times = [sat_runs.time_to_solution(each) for each in by_instance.values()]
    return {
        "algorithm": algorithm,
        "median seconds": censored(sat_runs.median_seconds(runs)),
        "median evaluations": censored(sat_runs.median_evaluations(runs)),
        "PAR-2 seconds": real(sat_runs.par2(runs)),
        "TTS99 seconds": censored(censored_median(times)),
        **_quality(by_instance),
    }


def _refutation(by_instance: ByInstance[SatRun]) -> TableRow:
    runs = pooled(by_instance)
    seconds = censored(sat_runs.median_seconds(runs))
    return {**_answers(runs, "proved"), "median seconds": seconds, **_quality(by_instance)}


def _answers(runs: list[SatRun], heading: str) -> TableRow:
    return {
        heading: count(sum(run.is_answered for run in runs)),
        "simplified": count(sum(run.answered_by == "simplification" for run in runs)),
    }


def _quality(by_instance: ByInstance[SatRun]) -> TableRow:
    costs = [[run.cost for run in runs if run.cost is not None] for runs in by_instance.values()]
    lowest = [min(each) for each in costs if each]
    shares = [run.satisfied_share for run in pooled(by_instance) if run.satisfied_share is not None]
    violated = [run.violated for run in pooled(by_instance) if run.violated is not None]
    return {
        "best cost": real(mean(lowest) if lowest else None),
        "clauses satisfied": percent(mean(shares) if shares else None, 2),
        "violated clauses": real(mean(violated) if violated else None),
    }


def _costs(runs: list[SatRun], show_count: bool) -> TableRow:
    costs = [float(run.cost) for run in runs if run.cost is not None]
    return {
        "answered": count(sum(run.is_answered for run in runs)),
        **({"with cost": count(len(costs))} if show_count else {}),
        "mean cost": real(mean(costs) if costs else None, 4),
        "standard deviation": real(deviation(costs)),
        "best cost": real(min(costs, default=None), 4),
    }
