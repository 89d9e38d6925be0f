import math
import re

import pytest


def numbers(row, *names):
    return pytest.approx([float(row[name]) for name in names])


def test_a_suite_worked_by_hand(journal, rows):
    journal.sat("a", seconds=1, evaluations=10, answered_by="simplification")
    journal.sat("a", seconds=3, evaluations=30)
    journal.sat("b", seconds=2, evaluations=20)
    journal.sat("b", "UNKNOWN", seconds=10.5)
    journal.sat("c", "UNKNOWN", seconds=10.5, cost=6)
    (success,), (effort,) = rows("Success"), rows("Effort")
    assert numbers(success, "instances", "runs", "simplified", "success") == [3, 5, 1, 0.6]
    assert numbers(effort, "median_seconds", "median_evaluations", "par2_seconds") == [3, 30, 9.2]
    assert numbers(effort, "best_cost", "clauses_satisfied") == [2, 0.92]
    # The instances give 2, 12.5 and over 10.5, so the median is only bounded.
    assert numbers(effort, "tts99_seconds") == [10.5 * math.log(100)]
    assert effort["tts99_seconds_is_lower_bound"] == "True"
    assert effort["median_seconds_is_lower_bound"] == "False"


def test_answers_by_component_keep_their_released_name_in_files(journal, report, read_csv):
    journal.sat(algorithm="hybrid", answered_by="cdcl")
    assert "Answers by component" in report("--details", "--tables", "t", "--csv", "t.csv")
    (row,) = read_csv("t/answers-by-something-other-than-the-whole-algorithm-s.csv")
    assert row["table"] == "Answers by something other than the whole algorithm"
    assert (row["answered_by"], row["runs"]) == ("cdcl", "1")
    assert row["table"] in [each["table"] for each in read_csv("t.csv")]


def test_a_miss_without_a_time_limit(journal, report, rows):
    journal.sat("a", "UNKNOWN", seconds=3, time_limit=None)
    assert numbers(rows("Effort")[0], "par2_seconds") == [6]
    text = " ".join(report("--details").split())
    assert "twice its own time" in text
    assert "x > 3 > 100 6 " in text


def test_unsatisfiable_instances_stand_apart(journal, report, rows):
    for name in ("labelled", "proved", "open"):
        journal.sat(name, "UNKNOWN")
    journal.sat("solved")
    journal.sat("proved", "UNSAT", algorithm="cdcl")
    journal.label("labelled", "UNSAT")
    journal.label("solved", "undecided")
    assert [(row["runs"], row["success"]) for row in rows("Success")] == [("2", "0.5")]
    apart = [(r["algorithm"], r["runs"], r["proved"]) for r in rows("Unsatisfiable instances")]
    assert apart == [("cdcl", "1", "1"), ("x", "2", "0")]
    assert "1 satisfiable, 2 unsatisfiable (shown apart), 1 undecided" in report("--details")
    assert "compare with care" in report("--details")


@pytest.mark.parametrize("claims", [("SAT", "UNSAT"), ("UNSAT", "SAT")])
@pytest.mark.parametrize("kinds", [("label", "sat"), ("sat", "label"), ("sat", "sat")])
def test_a_contradiction_is_an_error(journal, report, kinds, claims):
    for kind, claim in zip(kinds, claims, strict=True):
        getattr(journal, kind)("a", claim)
    assert f"contradiction: a is {claims[0]}" in report(code=2)


def test_only_errors_that_stand_are_listed(journal, rows):
    journal.error("mended")
    journal.error("unread")
    for run in range(3):
        journal.error("a", "x", run)
    journal.sat("a", run=1)
    journal.sat("mended")
    listed = [(row["instance"], row["times"]) for row in rows("Errors that no later run made good")]
    assert listed == [("a", "2"), ("unread", "1")]


def test_a_repeated_run_counts_once(journal, report, rows):
    journal.sat(run=0)
    journal.sat(run=0)
    assert rows("Success")[0]["runs"] == "1"
    assert "repeat a run: 1" in report("--details")


def test_every_version_machine_and_setting_is_named(journal, report):
    journal.start(version="0.2.0", host="two", seed=8)
    text = report("--details")
    for fact in ("0.1.0", "0.2.0", "host=one", "host=two", "seed=7", "seed=8", "different seeds"):
        assert fact in text


def test_functions_leave_out_infeasible_runs(journal, rows):
    for value in (1, 2, 6):
        journal.function("f", value)
    journal.function("f", -5, feasible=False)
    journal.function("g", None)
    f, g = rows("Functions")
    columns = ("feasible", "mean", "median", "best", "standard_deviation")
    assert numbers(f, *columns) == [0.75, 3, 2, 1, math.sqrt(7)]
    assert [g[name] for name in columns] == ["0.0", "", "", "", ""]


def test_two_infeasible_medians_tie(journal, rows):
    for algorithm in "xy":
        journal.function(algorithm=algorithm, feasible=False)
    assert rows("Wilcoxon tests of median value", "ties", "p") == [("1", "1.0")]


def test_comparisons_pair_by_instance(journal, rows):
    for name in "abcdef":
        journal.sat(name, algorithm="fast", seconds=1)
        journal.sat(name, algorithm="slow", seconds=2)
    for name in "ba":
        journal.sat(name, "UNKNOWN", algorithm="unfinished")
    pairs = [numbers(row, "wins", "p", "holm_p") for row in rows("Wilcoxon tests of PAR-2")]
    assert pairs == [[6, 1 / 32, 3 / 32], [2, 0.5, 1], [2, 0.5, 1]]
    ranks = [numbers(row, "instances", "average_rank") for row in rows("Ranks by PAR-2")]
    assert ranks == [[2, 1], [2, 2], [2, 3]]
    assert numbers(rows("Friedman's test of PAR-2")[0], "chi_squared") == [4]


def test_failing_quickly_does_not_win_under_a_limit_on_evaluations(journal, rows):
    journal.start(timeout=None, max_evals=100)
    journal.sat("a", "UNKNOWN", algorithm="quits", seconds=0.01, time_limit=None)
    journal.sat("a", algorithm="solves", seconds=5, time_limit=None)
    journal.sat("a", algorithm="cdcl", evaluations=0)
    ranked = [row["algorithm"] for row in rows("Ranks by PAR-2 in evaluations")]
    assert ranked == ["solves", "quits"]


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *[("seconds", value) for value in ("1", None, -1, math.nan, True, 10**400)],
        *[("history", value) for value in (3, None, [[1, 2]], [[1, 2, "3"]], [[1, 2, 3], []])],
        ("status", "sat"),
        ("algorithm", 5),
        ("cost", math.inf),
        ("unsatisfied", 11),
        ("revision", [1]),
        ("generations", -1),
    ],
)
def test_a_wrong_value_is_named(journal, report, field, value):
    journal.sat(**{field: value})
    assert re.search(f"results.jsonl:( record )?2: {field} must", report(code=2))


def test_a_run_with_no_assignment_is_not_judged_by_the_fallback(journal, rows):
    journal.sat("a", "UNKNOWN", algorithm="cdcl", evaluations=0, history=[])
    journal.sat("a", "UNKNOWN", algorithm="searches")
    quality = [(row["best_cost"], row["clauses_satisfied"]) for row in rows("Effort")]
    assert quality == [("", ""), ("2", "0.8")]


def test_the_costs_of_each_instance(journal, report, rows):
    for cost in (2, 4, 9):
        journal.sat("a10", "UNKNOWN", cost=cost)
    journal.error("a10", "x", 0)
    journal.sat("a9")
    columns = ("instance", "runs", "answered", "with_cost", "mean_cost", "standard_deviation")
    expected = [("a9", "1", "1", "1", "0.0", ""), ("a10", "4", "0", "3", "5.0", str(math.sqrt(13)))]
    assert rows("Cost by instance", *columns) == expected
    assert "a10" in report("--instances")
    assert "Effort" not in report("--instances")
    assert "Cost by instance" not in report("--details")
