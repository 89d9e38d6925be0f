"""Reports on MaxSAT, against figures worked by hand."""

import shutil
import subprocess
from pathlib import Path

import pytest

HEAVY = 2**64 - 3


def test_the_score_is_the_mean_over_instances(journal, report, prose, rows):
    journal.maxsat("a", 9, status="OPTIMUM", bound=9, at=1)
    journal.maxsat("a", 19, at=2)
    journal.maxsat("a", None)
    journal.maxsat("b", 3, at=6)
    journal.maxsat("b", 0, algorithm="y", status="OPTIMUM")
    journal.maxsat("c", None, algorithm="y", status="UNSAT")
    journal.maxsat("c", None)
    columns = ("score", "with_solution", "at_best_known", "proved_optimal", "time_to_best")
    assert rows("Anytime score", *columns)[0] == ("0.375", "0.75", "0.25", "0.25", "2.0")
    costs = rows("MaxSAT cost by instance", "best_cost", "mean_cost", "with_solution", "score")
    assert costs == [("9", "14", "2", "0.5"), ("3", "3", "1", "0.25"), ("0", "0", "1", "1.0")]
    assert rows("Unsatisfiable hard clauses", "algorithm", "proved") == [("x", "0"), ("y", "1")]
    assert "0.3750" in report()
    assert "is the best in these results" in prose()
    assert "0.3750" in report("--algo", "x")


def test_the_lead_is_by_mean_score_and_tested(journal, prose):
    for name in "abcdef":
        journal.maxsat(name, HEAVY - 1)
        journal.maxsat(name, HEAVY, algorithm="y")
    assert "x leads by anytime score, significantly ahead of y (p = 0.031)" in prose()
    assert "x 1.0000 y 0.9999" in prose()
    journal.maxsat("g", None)
    journal.maxsat("g", 5, algorithm="y")
    assert "y leads by anytime score, but is not significantly ahead of x" in prose()


def test_time_parts_those_that_always_reach_the_best(journal, prose):
    for name in "abcdef":
        journal.maxsat(name, at=2)
        journal.maxsat(name, at=1, algorithm="y")
        journal.maxsat(name, 10, at=0.1, algorithm="z")
    assert "x and y reached the best known cost in every run; y leads in time to it, sig" in prose()


@pytest.mark.parametrize("finder", ["descent", None])
def test_optimizers_are_not_ranked_by_the_descents_work(journal, prose, rows, finder):
    for algorithm, cost in (("ga+descent", 5), ("de+descent", 6)):
        journal.maxsat(cost=cost, algorithm=algorithm, generations=40, answered_by=finder)
    assert ("are not ranked" in prose()) == ("1.0000*" in prose()) == bool(finder)
    assert len(rows("Ranks by anytime score")) == (0 if finder else 2)
    assert rows("The descent's share", "descent_alone") == [("1" if finder else "0",)] * 2


def test_a_failed_run_scores_nothing_even_if_it_went_well_as_sat(journal, rows):
    journal.error("a.cnf", "x", 0, kind="maxsat")
    journal.sat("a.cnf", run=0)
    journal.maxsat("a.cnf", digest="soft", run=1)
    journal.error("b.cnf", "x", 0, kind="maxsat")
    assert rows("Anytime score", "score", "errors") == [("0.25", "2")]
    assert rows("Success", "success") == [("1.0",)]


@pytest.mark.parametrize(
    ("status", "said"), [("UNKNOWN", "no run found a solution"), ("UNSAT", "nothing is ranked")]
)
def test_a_suite_with_no_solution(journal, prose, charts, status, said):
    journal.maxsat(cost=None, status=status)
    journal.maxsat(cost=None, algorithm="y")
    assert said in prose("--details", "--instances", "--tables", "t")
    assert charts() == {}


def test_a_cost_below_a_proof_in_another_file_is_refused(journal, report):
    journal.maxsat(cost=HEAVY, status="OPTIMUM")
    journal.another("more.jsonl").maxsat(cost=HEAVY - 1)
    assert "contradiction" in report("more.jsonl", code=2)


@pytest.fixture
def heavy(journal):
    for cost in (HEAVY, HEAVY - 1):
        journal.maxsat("a_rather_long_name-of.an.instance.wcnf.xz", cost, algorithm="gbmo:weighted")


def test_costs_keep_every_digit(heavy, report, read_csv):
    text = report("--instances", "--runs-csv", "r.csv", "--csv", "b.csv", "--latex", "b.tex")
    assert f"{HEAVY - 1:,}.5" in text
    assert max(map(len, text.splitlines())) <= 80
    assert [row["cost"] for row in read_csv("r.csv")] == [str(HEAVY), str(HEAVY - 1)]
    assert str(HEAVY - 1) in [row["best_cost"] for row in read_csv("b.csv")]
    assert f"{HEAVY - 1:,}".replace(",", "{,}") in Path("b.tex").read_text()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_longest_costs_fit_a_page(heavy, report):
    report("--tables", "t")
    start = r"\documentclass[a4paper,12pt]{article}\usepackage{booktabs,longtable}"
    Path("p.tex").write_text(start + r"\begin{document}\input{t/all}\end{document}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "p.tex"]
    assert b"Overfull" not in subprocess.run(command, capture_output=True, check=True).stdout


def test_the_score_against_time(journal, report, charts):
    journal.maxsat("a", 4, at=2)
    journal.maxsat("b", None)
    curve = charts()["score"].panels[""]["x"]
    assert list(curve.y) == [0 if x < 1 else 0.25 if x < 2 else 0.5 for x in curve.x]
    assert (curve.y[0], curve.y[-1], list(charts())) == (0, 0.5, ["score"])
    for name, algorithm in ("ay", "by", "az", "bz"):
        journal.maxsat(name, 4, algorithm=algorithm)
    assert charts()["score-gap"].panels[""]["x"].y[-1] == 0.5
    report("--figures", "f", "--figure-format", "svg")
    assert "anytime score" in Path("f/score-s.svg").read_text()


def test_sat_and_maxsat_have_revisions_and_leads_of_their_own(journal, prose):
    journal.sat("a", algorithm="descent", revision=2)
    journal.maxsat("b", algorithm="descent", revision=1)
    said = prose()
    assert "revision" not in said
    assert said.count("Suite s, SAT: ") == said.count("Suite s, MaxSAT: ") == 1
    journal.maxsat("b", algorithm="descent", revision=3)
    assert "descent (revision 3)" in prose()
