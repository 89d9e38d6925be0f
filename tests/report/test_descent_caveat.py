"""Wherever optimizers with the descent are compared, the report says who does the solving."""

from pathlib import Path

import pytest

from contsat.report.writing.figures import figure

CAVEAT = "the descent does the solving"


def run_all(journal, *algorithms, suite="uf"):
    """The optimizers move in every run, and the first is the fastest."""
    for size in (20, 50):
        for place, algorithm in enumerate(algorithms, 1):
            facts = {"algorithm": algorithm, "generations": 3, "suite": suite}
            journal.sat(f"uf{size}", seconds=place, variables=size, **facts)


def test_every_form_of_the_summary_has_it(journal, prose, read_csv):
    run_all(journal, "gbmo+descent", "random+descent")
    text = prose("--html", "r.html", "--tables", "t", "--latex", "basic.tex")
    assert text.index(CAVEAT) < text.index("NAME:weighted") < text.index("gbmo+descent leads")
    assert "The descent does the solving in these runs, not the optimizer." in text
    assert CAVEAT in Path("r.html").read_text().partition('<h2 id="s1">')[0]
    assert CAVEAT in Path("basic.tex").read_text()
    for table in ("summary", "success-uf"):
        lines = Path(f"t/{table}.tex").read_text().splitlines()
        assert any(line.startswith(r"\caption") and CAVEAT in line for line in lines)
    rows = read_csv("t/summary.csv")
    assert [(row["uf"], CAVEAT in row["note"]) for row in rows] == [("1.0", True)] * 2


def test_it_does_not_replace_a_suite_that_is_called_note(journal, report, read_csv):
    run_all(journal, "ga+descent", "pso+descent", suite="note")
    report("--tables", "t")
    row = read_csv("t/summary.csv")[0]
    assert (row["note"], CAVEAT in row["note_"]) == ("1.0", True)


@pytest.mark.parametrize("rival", ["pso:weighted", "survey+descent", "external:a+descent"])
def test_one_such_optimizer_needs_none(journal, prose, charts, read_csv, rival):
    run_all(journal, "gbmo+descent", rival)
    assert CAVEAT not in prose("--details", "--tables", "t").lower()
    assert list(read_csv("t/summary.csv")[0]) == ["algorithm", "uf"]
    assert not figure(charts()["cactus"], {}).texts


def test_every_figure_that_shows_two_has_it_inside(journal, charts):
    run_all(journal, "gbmo+descent", "hill-climber+descent")
    journal.sat("uf20", "UNKNOWN", algorithm="ga:pure", cost_history=[[1, 0, 8], [9, 0, 3]])
    for algorithm in ("ga+descent", "pso+descent"):
        journal.maxsat(algorithm=algorithm, generations=2)
    every = charts()
    assert not figure(every.pop("unisat-convergence"), {}).texts
    assert every.keys() >= {"success", "success-by-size", "cactus", "convergence", "score"}
    for chart in every.values():
        canvas = figure(chart, {})
        canvas.draw_without_rendering()
        (note,) = canvas.texts
        words, box = " ".join(note.get_text().split()), note.get_window_extent()
        assert CAVEAT in words
        assert "NAME:weighted" in words
        assert all(canvas.bbox.contains(*corner) for corner in box.corners())
        assert not any(box.overlaps(axes.get_tightbbox()) for axes in canvas.axes)
