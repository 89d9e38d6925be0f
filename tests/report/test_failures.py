import pytest

from contsat.core.options import DEFAULT_TIMEOUT

STANDING = "Errors that no later run made good"


def test_seven_solved_and_three_errors_is_seventy_percent(journal, report, rows, charts):
    for run in range(3):
        journal.error("a", "x", run)
    for run in range(3, 10):
        journal.sat(run=run)
    assert rows("Success", "instances", "runs", "success", "errors") == [("1", "10", "0.7", "3")]
    assert rows("Effort", "par2_seconds") == [("6.7",)]
    assert "which count as misses: 3" in report()
    assert "70.0%" in report()
    assert charts()["run-time"].panels[""]["x"].y[-1] == 0.7
    journal.sat("b", suite="t", variables=9)
    journal.error("unknown", "x", 0, suite="u")
    assert charts()["success"].panels["s"]["x"].y[0] == 0.7
    by_size = charts()["success-by-size"]
    assert list(by_size.panels["formulas"]["x"].y) == [0.7, 1]
    assert "left out: 1" in by_size.x.label


@pytest.mark.parametrize(
    ("settings", "measure", "par2"),
    [
        ({}, "PAR-2", "20.0"),
        ({"timeout": None}, "PAR-2", str(2 * DEFAULT_TIMEOUT)),
        ({"timeout": None, "max_evals": 100}, "PAR-2 in evaluations", "2.0"),
    ],
)
def test_an_algorithm_that_always_fails_comes_last(journal, rows, settings, measure, par2):
    journal.start(**settings)
    for name in "ab":
        journal.error(name, "broken", 0)
        journal.sat(name)
    assert rows("Success", "algorithm", "success", "errors")[0] == ("broken", "0.0", "2")
    assert rows("Effort", "par2_seconds")[0] == (par2,)
    assert rows(f"Wilcoxon tests of {measure}", "algorithm", "losses") == [("broken", "2")]


@pytest.mark.parametrize(
    ("label", "seconds", "evaluations"),
    [
        ("external:solver", DEFAULT_TIMEOUT, 0),
        ("cdcl[solver=glucose4]", DEFAULT_TIMEOUT, 0),
        ("hybrid", DEFAULT_TIMEOUT, 100),
        ("walksat", 1, 100),
        ("pso:pure[c1=1]", 1, 100),
        ("absent.py:Mine+descent", 1, 100),
    ],
)
def test_the_table_says_what_a_failed_run_would_have_used(
    journal, rows, label, seconds, evaluations
):
    journal.start(timeout=None, max_evals=100)
    journal.error("a", label, 0)
    journal.sat()
    (row,) = (each for each in rows("Effort") if each["algorithm"] == label)
    assert float(row["par2_seconds"]) == 2 * seconds
    assert float(row["median_evaluations"]) == evaluations
    assert bool(rows("Ranks by PAR-2 in evaluations")) == bool(evaluations)


def test_a_file_of_nothing_but_errors(journal, report, rows):
    journal.start(timeout=None, max_evals=100)
    journal.label("no", "UNSAT")
    for name in ("a", "no", "sphere-2d"):
        journal.error(name, "x", 0)
    journal.error("unread")
    assert rows("Success", "runs", "success") == [("1", "0.0")]
    assert rows("Effort", "par2_seconds") == [("",)]
    assert rows("Unsatisfiable instances", "runs", "errors") == [("1", "1")]
    assert rows("Functions", "instance", "feasible", "errors") == [("sphere-2d", "0.0", "1")]
    assert "no rate includes: 1" in report("--html", "p.html", "--latex", "t.tex")


def test_a_failed_run_on_a_function_is_worst(journal, rows, charts):
    journal.function(fun=0)
    journal.function(fun=5, algorithm="y")
    for run in range(3):
        journal.error("f", "x", run)
    assert rows("Functions", "runs", "feasible", "errors")[0] == ("4", "0.25", "3")
    assert rows("Ranks by median value", "algorithm") == [("y",), ("x",)]
    assert charts()["convergence"].panels[""]["x"].y.size == 0


@pytest.mark.parametrize("other", [{"suite": "t"}, {"revision": 2}, {"run": 1}, {"algorithm": "y"}])
def test_only_the_same_run_makes_an_error_good(journal, rows, other):
    for _ in range(2):
        journal.error("a", "x", 0)
    journal.sat(**{"run": 0} | other)
    assert rows(STANDING, "times") == [("1",)]
    assert sum(int(row["errors"]) for row in rows("Success")) == 1
    journal.sat(run=0, revision=1)
    assert rows(STANDING) == []
    assert {row["success"] for row in rows("Success")} == {"1.0"}


def test_an_error_belongs_to_the_content_that_was_being_run(journal, rows):
    journal.sat("a", "UNSAT", digest="old")
    journal.error("a", "y", 0)
    journal.start()
    journal.error("a", "z", 0)
    journal.sat("a", digest="new")
    assert rows("Unsatisfiable instances", "algorithm") == [("x",), ("y",)]
    assert rows("Success", "algorithm") == [("x",), ("z",)]


def test_revisions_share_nothing(journal, report, rows, charts):
    journal.sat(run=0)
    journal.sat("a", "UNKNOWN", run=0, revision="3fa9")
    journal.error("a", "x", 0, revision=2)
    journal.sat(algorithm="y", revision=4)
    names = ["x (revision 1)", "x (revision 2)", "x (revision 3fa9)", "y"]
    assert rows("Success", "algorithm", "runs") == [(name, "1") for name in names]
    assert [list(*chart.panels.values()) for chart in charts().values()] == [names] * 2
    assert len(rows("Ranks by PAR-2")) == 4
    assert rows(STANDING, "algorithm") == [("x (revision 2)",)]
    assert "x has runs of 3 revisions" in report("--details")


def test_revisions_on_functions_and_across_suites(journal, rows):
    journal.function(fun=1)
    journal.function(fun=3, revision=1)
    journal.function(fun=8, revision=2, suite="t")
    expected = [("x (revision 1)", "2.0"), ("x (revision 2)", "8.0")]
    assert rows("Functions", "algorithm", "mean") == expected


def test_one_start_may_give_a_constrained_function_another_revision(journal, rows):
    for algorithm in "xy":
        journal.function("free", algorithm=algorithm, revision=1)
        journal.function("constrained", algorithm=algorithm, revision=2)
    assert rows("Ranks by median value", "algorithm", "instances") == [("x", "2"), ("y", "2")]
    journal.start()
    journal.function("later", revision=3)
    assert len({row["algorithm"] for row in rows("Functions")}) == 4
