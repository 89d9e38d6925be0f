import math
import os
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
import pytest
from matplotlib.colors import to_rgb

from contsat.cli.output import printable
from contsat.core.labels import MODES
from contsat.optimizers.registry import OPTIMIZERS
from contsat.report.chart import Axis, Chart, Curve
from contsat.report.kinds.sat_charts import family_of
from contsat.report.loading import MergedResults
from contsat.report.writing.figures import figure, style_of
from contsat.solving import algorithms

TWELVE = [name + mode for name in ("gbmo", "pso", "ica", "ga") for mode in MODES]


def points(curve):
    return list(zip(curve.x, curve.y, strict=True))


def are_apart(texts):
    boxes = [text.get_window_extent() for text in texts if text.get_text()]
    return not any(first.overlaps(second) for first, second in combinations(boxes, 2))


def test_curves_by_hand(journal, charts):
    journal.sat("a", seconds=2, history=[[1, 0, 9], [10, 0, 0]])
    journal.sat("b", seconds=1, history=[[1, 0, 5], [50, 0, 0]])
    journal.sat("c", "UNKNOWN", seconds=10, variables=8, history=[[1, 0, 7], [5, 0, 2]])
    curves = {kind: panel["x"] for kind, c in charts().items() for panel in c.panels.values()}
    assert points(curves["cactus"]) == [(1, 1), (2, 2)]
    assert points(curves["run-time"]) == [(1, 0), (1, 1 / 3), (2, 2 / 3), (10, 2 / 3)]
    assert points(curves["success-by-size"]) == [(5, 1), (8, 0)]
    assert list(dict.fromkeys(curves["convergence"].y)) == [7, 5, 2, 0]


def test_a_figure_that_would_show_nothing_is_left_out(journal, report, charts):
    journal.sat(history=[[1, 0, 0]])
    journal.function(history=[[1, 0, 3]])
    for size in (10, 20):
        journal.sat(f"hard{size}", "UNKNOWN", suite="t", variables=size, history=[])
    assert list(charts()) == ["success"]
    assert "no figure would show anything" in report("--suite", "s", "--figures", "f")
    assert os.listdir("f") == []


def test_each_family_has_its_own_line_and_so_has_each_budget(journal, charts):
    for suite, size in [("uf100-430", 100), ("uf20-91", 20), ("flat30-60", 90), ("flat50", 150)]:
        journal.sat(f"{suite}.cnf", "SAT" if size < 100 else "UNKNOWN", suite=suite, variables=size)
    panels = charts()["success-by-size"].panels
    lines = {family: points(curves["x"]) for family, curves in panels.items()}
    assert lines == {"flat": [(90, 1), (150, 0)], "uf": [(20, 1), (100, 0)]}
    assert list(charts()["success"].panels) == ["flat30-60", "flat50", "uf20-91", "uf100-430"]
    journal.another("other", timeout=99).sat("uf50-1.cnf", suite="uf50", variables=50)
    assert points(charts("other")["success-by-size"].panels["uf (10 s)"]["x"]) == lines["uf"]


@pytest.mark.parametrize(
    ("suite", "instance", "family"),
    [
        ("small", "uf20-01.cnf", "uf"),
        ("aim", "aim-50-1_6-yes1-1.cnf", "aim"),
        ("n50", "a.cnf", "n"),
        ("random_50", "001.cnf", "random"),
        ("colour30", "f1.cnf", "colour/f"),
    ],
)
def test_families(suite, instance, family):
    assert family_of(suite, instance) == family


def test_no_two_algorithms_share_a_colour():
    labels = {*algorithms.labels("sat"), *algorithms.names("sat"), *OPTIMIZERS}
    labels |= {"rc2", "hill-climber", *(f"pso:pure[population={size}]" for size in range(100))}
    assert len({style_of(label).colour for label in labels}) == len(labels)
    usual = [to_rgb(style_of(each).colour) for each in (*TWELVE, "descent", "probsat", "cdcl")]
    assert min(math.dist(*pair) for pair in combinations(usual, 2)) > 0.15


def test_an_algorithm_keeps_its_colour_in_other_company(journal, charts):
    def colours():
        looks = MergedResults([str(journal.path)], printable).looks_like()
        legend = figure(charts()["convergence"], looks).legends[0]
        return [line.get_color() for line in legend.get_lines()]

    journal.sat(algorithm="mine", revision=10)
    alone = colours()
    journal.sat(algorithm="cdcl")
    journal.sat(algorithm="mine", revision=9)
    assert colours()[-1:] == alone
    assert len(set(colours())) == 3


def test_twelve_algorithms_on_three_suites_fit_one_picture(journal, report, charts):
    for suite in ("uf50", "uf75", "uf100"):
        for label in TWELVE:
            status = "UNKNOWN" if "pure" in label else "SAT"
            journal.sat("a", status, suite=suite, algorithm=label, generations=0, history=[])
    canvas = figure(charts()["success"], {})
    canvas.draw_without_rendering()
    assert [axes.get_title("left") for axes in canvas.axes] == ["uf50", "uf75", "uf100"]
    first = canvas.axes[0]
    assert [bar.get_width() for bar in first.patches] == [0] * 4 + [1] * 8
    assert [bool(bar.get_hatch()) for bar in first.patches] == [False] * 8 + [True] * 4
    assert {text.get_text() for text in first.get_yticklabels()} == set(TWELVE)
    assert are_apart(first.get_yticklabels())
    report("--figures", "f", "--figure-format", "png")
    assert Path("f/success-all-suites.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("scale", "values"),
    [
        ("amount", [0.0003, 0.004]),
        ("amount", [1e3, 9.9e4]),
        ("amount", [1e5, 5e6]),
        ("amount", [1, 5e6]),
        ("amount", [2e7, 3e8]),
        ("amount", [1e-5, 9e-4]),
        ("amount", [80, 5e9]),
        ("amount", [0, 1e-40, 1e5]),
        ("amount", [-1.0316285, -1.0316281]),
        ("tally", [0, 1]),
        ("tally", [0, 1, 400]),
        ("size", [20, 50, 75, 100, 125, 150, 175, 200, 225, 250]),
        ("size", [1000, 1001, 9000]),
    ],
)
def test_ticks_are_distinct_and_do_not_touch(scale, values):
    curves, axis = {"x": Curve(np.array(values, float), np.array(values, float))}, Axis("", scale)
    canvas = figure(Chart("", None, "", "", axis, axis, {"": curves}), {})
    canvas.draw_without_rendering()
    for each in (canvas.axes[0].xaxis, canvas.axes[0].yaxis):
        low, high = each.get_view_interval()
        ticks = zip(each.get_majorticklocs(), each.get_majorticklabels(), strict=True)
        labels = [label for place, label in ticks if low <= place <= high and label.get_text()]
        assert 2 <= len(labels) <= 10
        assert all(a.get_text() != b.get_text() for a, b in pairwise(labels))
        assert are_apart(labels)
