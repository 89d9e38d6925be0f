"""The median best so far against evaluations, and its quartiles."""

from pathlib import Path

import numpy as np
import pytest

from contsat.report.writing.figures import figure

VERSIONS = [Path(__file__).parents[1] / "experiments" / f"version-{n}.jsonl" for n in (1, 2, 3)]


def quartiles_at(evaluations, chart, algorithm="x"):
    curve = chart.panels[""][algorithm]
    at = curve.x.tolist().index(evaluations)
    return curve.interval[0, at], curve.y[at], curve.interval[1, at]


@pytest.mark.parametrize(
    ("kind", "key", "chart"),
    [
        ("function", "history", "convergence"),
        ("sat", "history", "convergence"),
        ("sat", "cost_history", "unisat-convergence"),
    ],
)
def test_quartiles_are_those_of_numpy(journal, charts, kind, key, chart):
    firsts, lasts = [90, 50, 70, 60, 99, 80], [1, 7, 2, 30, 4, 4]
    for first, last in zip(firsts, lasts, strict=True):
        getattr(journal, kind)(**{key: [[1, 0, first], [11, 0, last]]}, evaluations=10 + 30 * last)
    for evaluations, values in [(1, firsts), (10, firsts), (100, lasts), (910, lasts)]:
        expected = np.percentile(values, [25, 50, 75])
        assert quartiles_at(evaluations, charts()[chart]) == pytest.approx(expected)


def test_a_maxsat_cost_is_drawn_above_the_best_known_of_its_instance(journal, charts):
    for name, cost in [("a", 10), ("a", 14), ("b", 1000), ("b", 1002), ("b", 1008)]:
        journal.maxsat(name, cost)
    assert quartiles_at(100, charts()["maxsat-convergence"]) == (0, 2, 4)


def test_a_run_without_a_value_is_worst_and_its_band_is_still_drawn(journal, charts):
    for last in (1, 2):
        journal.function(history=[[1, 0, 9], [10, 0, last]])
    journal.function(fun=None, feasible=False, history=[])
    chart = charts()["convergence"]
    assert quartiles_at(100, chart) == (1.5, 2, np.inf)
    (band,) = figure(chart, {}).axes[0].collections
    heights = band.get_paths()[0].vertices[:, 1]
    assert (heights.min(), heights.max()) == (1.5, 9)


def test_runs_that_record_no_cost_history_are_left_out_of_its_chart(journal, charts):
    journal.sat(algorithm="ga:pure")
    journal.sat(algorithm="walksat")
    assert "unisat-convergence" not in charts()
    journal.sat(algorithm="ga:pure", cost_history=[[1, 0, 8.5], [10, 0, 0.5]])
    chart = charts()["unisat-convergence"]
    assert list(chart.panels[""]) == ["ga:pure"]
    assert quartiles_at(100, chart, "ga:pure") == (0.5, 0.5, 0.5)


def test_a_damaged_cost_history_is_named(journal, report):
    journal.sat(cost_history=[[1, 2]])
    assert "cost_history" in report(code=2)


def test_files_of_every_format_are_drawn_together(journal, report):
    report(*map(str, VERSIONS), "--figures", "f", "--figure-format", "svg")
    names = {path.name for path in Path("f").iterdir()}
    assert any(name.startswith("convergence-booth") for name in names)
    assert any(name.startswith("unisat-convergence-small") for name in names)
