"""The charts of runs on SAT formulas: within a suite, and of success across suites."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import numpy as np

from contsat.experiments.naming import natural
from contsat.report.chart import INSTANT, SECONDS, Axis, Chart, Curve
from contsat.report.convergence import convergence, convergence_chart
from contsat.report.kinds.formulas import FormulaKind, is_mostly_descent, success
from contsat.report.kinds.sat_runs import SatRun, median_seconds
from contsat.report.runs import AnyRun, ByInstance, all_runs, pooled
from contsat.report.statistics import wilson

_BEFORE_A_NUMBER = re.compile(r"(\D*)\d")
_SOLVED = Axis("runs solved", "share")


def suite_charts(suite: FormulaKind[SatRun]) -> list[Chart]:
    formulas, charts = suite.open, []
    chart = partial(Chart, suite=suite.suite, title=suite.suite)
    curves = suite.curves(_cactus)
    if any(len(curve.x) > 1 for curve in curves.values()):
        caption = "How many instances have a median run that finds a model within a time."
        solved = Axis("instances solved", "count")
        cactus = chart("cactus", caption=caption, x=solved, y=SECONDS, panels={"": curves})
        charts.append(cactus._replace(absence="none solved"))

    if any(sum(run.is_answered for run in pooled(runs)) > 1 for runs in formulas.values()):
        caption = "The share of all runs, misses included, that find a model within a time."
        seconds = [run.seconds for run in all_runs(formulas)]
        panels = {"": suite.curves(partial(_run_times, first=min(seconds), last=max(seconds)))}
        charts.append(
            chart("run-time", caption=caption, x=SECONDS, y=_SOLVED, panels=panels, form="steps")
        )
    return charts + _by_violated_clauses(suite) + _by_cost(suite)


def _by_violated_clauses(suite: FormulaKind[SatRun]) -> list[Chart]:
    curves = suite.curves(lambda runs: convergence(pooled(runs)))
    best = "The fewest violated clauses so far. Sweeps and flips are different kinds of evaluation."
    y = Axis("fewest violated clauses", "tally")
    return convergence_chart("convergence", suite.suite, suite.suite, best, y, curves)


def _by_cost(suite: FormulaKind[SatRun]) -> list[Chart]:
    curves = {}
    for algorithm, by_instance in suite.open.items():
        runs = [run for run in pooled(by_instance) if len(run.cost_history) or run.is_error]
        if not all(run.is_error for run in runs):
            costs = [AnyRun(run.evaluations, run.cost_history, run.is_error) for run in runs]
            curves[algorithm] = convergence(costs)
    best = "The lowest UniSAT cost so far, of the :pure runs whose lines record it."
    y = Axis("lowest UniSAT cost", "amount")
    return convergence_chart("unisat-convergence", suite.suite, suite.suite, best, y, curves)


def _cactus(by_instance: ByInstance[SatRun]) -> Curve:
    medians = map(median_seconds, by_instance.values())
    times = sorted(max(seconds, INSTANT) for seconds, is_censored in medians if not is_censored)
    return Curve(np.arange(1.0, len(times) + 1), np.array(times))


def _run_times(by_instance: ByInstance[SatRun], first: float, last: float) -> Curve:
    """From nothing solved at `first`, up a step for each success, and on to `last`."""
    runs = pooled(by_instance)
    times = sorted(run.seconds for run in runs if run.is_answered)
    solved = np.array([*range(len(times) + 1), len(times)])
    return Curve(np.maximum([first, *times, last], INSTANT), solved / len(runs))


def success_charts(suites: Sequence[FormulaKind[SatRun]]) -> list[Chart]:
    budgets = {suite.budget for suite in suites}
    return [*_by_suite(suites, len(budgets) > 1), *_by_size(suites, len(budgets) > 1)]


def family_of(suite: str, instance: str) -> str:
    """What stands before the first number in the names: `uf` for uf50-218 and uf50-01.cnf."""
    matches = filter(None, map(_BEFORE_A_NUMBER.match, (suite, instance)))
    return (
        "/".join(dict.fromkeys(filter(None, (m[1].strip("-_. ") for m in matches)))) or "formulas"
    )


def _by_suite(suites: Sequence[FormulaKind[SatRun]], names_budgets: bool) -> list[Chart]:
    panels = {
        suite.bare_name + f" ({suite.budget})" * names_budgets: {
            algorithm: _rates({0: pooled(runs)}) for algorithm, runs in suite.open.items()
        }
        for suite in suites
    }
    if len({bar.y[0] for bars in panels.values() for bar in bars.values()}) < 2:
        return []
    caption = "Success on each suite, with Wilson's 95% interval."
    axes = Axis("algorithm", "count"), _SOLVED
    return [Chart("success", None, "all suites", caption, *axes, panels, "bars")]


def _by_size(suites: Sequence[FormulaKind[SatRun]], names_budgets: bool) -> list[Chart]:
    families: dict[str, dict[str, dict[int, list[SatRun]]]] = defaultdict(dict)
    sizeless = 0
    for suite in suites:
        for algorithm, by_instance in suite.open.items():
            for instance, runs in by_instance.items():
                if (size := runs[0].variables) is None:
                    sizeless += len(runs)
                    continue
                family = family_of(suite.bare_name, instance.name)
                curves = families[family + f" ({suite.budget})" * names_budgets]
                curves.setdefault(algorithm, defaultdict(list))[size] += runs
    panels = {
        family: {algorithm: _rates(by_size) for algorithm, by_size in families[family].items()}
        for family in sorted(families, key=natural)
    }
    panels = {
        family: curves
        for family, curves in panels.items()
        if any(len(curve.x) > 1 and curve.y.any() for curve in curves.values())
    }
    caption = "Success on the formulas of each family and size, with Wilson's 95% interval."
    omitted = f" (failed runs of unknown size, left out: {sizeless:,})" if sizeless else ""
    axes = Axis("variables" + omitted, "size"), _SOLVED
    chart = Chart("success-by-size", None, "all suites", caption, *axes, panels)
    return [chart] if panels else []


def _rates(by_size: dict[int, list[SatRun]]) -> Curve:
    sizes = sorted(by_size)
    groups = [by_size[size] for size in sizes]
    intervals = [wilson(sum(run.is_answered for run in runs), len(runs)) for runs in groups]
    return Curve(
        np.array(sizes, float),
        np.array([success(runs) for runs in groups]),
        np.array(intervals).T,
        is_mostly_descent([run for runs in groups for run in runs]),
    )
