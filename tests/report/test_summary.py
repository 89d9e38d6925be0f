import sys

import pytest

from contsat.relaxation.surveys.search import LABEL


def on_every_instance(journal, instances, **outcomes):
    """Each algorithm has the same outcome on every instance."""
    for number in range(instances):
        for algorithm, fields in outcomes.items():
            journal.sat(f"i{number}", algorithm=algorithm, **fields)


MISS = {"status": "UNKNOWN"}


def test_the_report_opens_with_suites_against_algorithms(journal, report):
    for suite in ("uf100", "uf20"):
        journal.sat(suite=suite)
        journal.sat(suite=suite, algorithm="y", **MISS)
    journal.error("a", "x", 0, suite="uf100")
    lines = report().splitlines()
    table = [lines[at].split() for at in (2, 4, 5)]
    assert table == [["algorithm", "uf20", "uf100"], ["x", "100.0%", "50.0%"], ["y", *["0.0%"] * 2]]
    assert len(lines) < 20
    assert "Effort" not in lines
    assert report("--details").splitlines()[:6] == lines[:6]
    assert "Effort" in report("--details")


def test_many_suites_become_rows(journal, report, read_csv):
    for size in range(6):
        journal.sat(suite=f"n{size}", algorithm="suite")
    report("--tables", "t")
    assert read_csv("t/summary.csv") == [{"suite_": f"n{n}", "suite": "1.0"} for n in range(6)]


@pytest.mark.parametrize(
    ("instances", "outcomes", "sentence"),
    [
        (6, {"x": MISS, "y": {}}, "y leads in success, significantly ahead of x (p = 0.031)."),
        (5, {"x": MISS, "y": {}}, "y leads in success, but not significantly: 5 instances are"),
        # Three pairs: 3 · 2 / 2⁶ is above the level, and 3 · 2 / 2⁷ below it.
        (6, {"x": {}, "y": MISS, "z": MISS}, "x leads in success, but not significantly"),
        (7, {"x": {}, "y": MISS, "z": MISS}, "ahead of both rivals (largest p = 0.047)."),
        (8, {"x": {}, **dict.fromkeys("wyz", MISS)}, "ahead of all 3 rivals (largest p = 0.047)."),
        (6, {"x": {"seconds": 2}, "y": {}}, "x and y solved every run; y leads in time, signif"),
        (6, {"x": {}, "y": {}}, "x and y tie in time."),
        (6, {"x": MISS, "y": MISS | {"unsatisfied": 1}}, "model; y leads by violated clauses, sig"),
        (6, {"x": MISS, "y": MISS | {"seconds": 0.1}}, "x and y tie by violated clauses."),
        (6, {"x": {}}, "x has no rival."),
        (6, {"x": {"status": "UNSAT"}, "y": MISS}, "every formula is unsatisfiable"),
    ],
)
def test_who_leads(journal, prose, instances, outcomes, sentence):
    on_every_instance(journal, instances, **outcomes)
    assert sentence in prose()


def test_a_close_rival_is_named(journal, prose):
    on_every_instance(journal, 9, x={}, y={}, z=MISS)
    journal.sat("i0", algorithm="y", **MISS)
    assert "x leads in success, significantly ahead of 1 rival but not of y (p = 1)." in prose()


def test_a_test_that_favours_the_rival_does_not_support_the_leader(journal, prose):
    on_every_instance(journal, 20, x=MISS | {"unsatisfied": 5}, y=MISS)
    journal.sat("lucky")
    journal.sat("lucky", algorithm="y", **MISS)
    assert "x leads in success, but is not significantly ahead of y." in prose()


@pytest.mark.parametrize(
    ("rival", "sentence"),
    [("ga:pure", "ga:pure leads in evaluations"), ("cdcl", "pso:pure leads in time")],
)
def test_only_evaluations_of_one_kind_decide_a_lead(journal, prose, rival, sentence):
    journal.start(max_evals=1000)
    on_every_instance(journal, 6, **{"pso:pure": {}, rival: {"evaluations": 5, "seconds": 3}})
    assert sentence in prose()


def test_optimizers_do_not_lead_by_the_work_of_the_descent(journal, prose):
    idle = {"generations": 0, "answered_by": "descent"}
    on_every_instance(journal, 8, **{"ga+descent": idle | {"seconds": 0.1}})
    on_every_instance(journal, 8, **{"ga:weighted": {}, "pso:weighted": MISS})
    assert "The runs of ga+descent are mostly the descent's work." in prose()
    on_every_instance(journal, 8, **{"pso+descent": idle})
    assert prose().count("100.0%*") == 2
    assert "not ranked. Of the others, ga:weighted leads in success" in prose()
    assert "leads" not in prose("--algo", "*+descent")


def test_survey_propagation_is_no_optimizer(journal, rows):
    journal.sat(algorithm=LABEL, answered_by="descent")
    assert rows("The descent's share") == []


def test_the_lead_is_on_the_instances_that_all_have_run(journal, prose):
    journal.sat("easy")
    journal.sat("hard", **MISS)
    journal.sat("other", algorithm="y")
    assert "none leads, since no instance was run by all" in prose()
    journal.sat("easy", algorithm="y", seconds=2)
    assert "x leads in time on the 1 instance that all have run" in prose()
    assert "compare with care" in prose()


def test_revisions_compete_apart(journal, prose):
    on_every_instance(journal, 6, x=MISS)
    on_every_instance(journal, 6, x={"revision": 2})
    assert "x (revision 2) leads in success, significantly ahead of x (revision 1)" in prose()


def test_functions_are_ranked_unless_there_is_only_one(journal, prose):
    for name in "fg":
        journal.function(name, 7.5)
        journal.function(name, 0.25, algorithm="y")
        assert ("x 7.5 y 0.25" if name == "f" else "x 2 y 1") in prose()
        assert "y leads by median value" in prose()


def test_without_scipy_a_lead_is_not_tested(journal, prose, monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.stats", None)
    on_every_instance(journal, 9, x={}, y=MISS)
    assert "x leads in success (not tested)." in prose()
