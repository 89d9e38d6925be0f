import pytest

OUTCOME = ("wins", "ties", "losses")
SHARE = "The descent's share"


def miss(journal, name, algorithm, violated=2, **fields):
    journal.sat(name, "UNKNOWN", algorithm=algorithm, unsatisfied=violated, **fields)


@pytest.mark.parametrize("limit", [0.05, 0.1, 0.7, None])
def test_equal_misses_tie_however_many_runs(journal, rows, limit):
    for name in "abcdefgh":
        for algorithm, runs in {"x": 3, "y": 1, "z": 7}.items():
            for _ in range(runs):
                miss(journal, name, algorithm, 3, time_limit=limit, seconds=runs / 10)
    for measure in ("PAR-2", "violated clauses"):
        assert rows(f"Wilcoxon tests of {measure}", *OUTCOME, "p") == [("0", "8", "0", "1.0")] * 3
        assert rows(f"Ranks by {measure}", "average_rank") == [("2.0",)] * 3
        assert rows(f"Friedman's test of {measure}", "p") == [("1.0",)]
    assert len(set(rows("Effort", "clauses_satisfied"))) == 1
    assert len(set(rows("Effort", "par2_seconds"))) == (1 if limit else 3)


@pytest.mark.parametrize(("values", "middle"), [((0.1, 0.2), 0.15), ((5e-324,) * 2, 5e-324)])
def test_equal_means_and_medians_tie(journal, rows, values, middle):
    for algorithm, value in [*(("x", each) for each in values), ("y", middle)]:
        journal.sat(algorithm=algorithm, seconds=value)
        journal.function(algorithm=algorithm, fun=value)
    for measure in ("PAR-2", "median value"):
        assert rows(f"Wilcoxon tests of {measure}", *OUTCOME) == [("0", "1", "0")]


def test_equal_gaps_share_a_rank(journal, rows):
    for name, ours, theirs in [("a", 0.3, 0.1), ("b", 0.2, 0.4), ("c", 0.5, 0.7), ("d", 1, 9)]:
        journal.sat(name, seconds=ours)
        journal.sat(name, algorithm="y", seconds=theirs)
    # Ranks 2, 2, 2 and 4: four of the 16 signings have a sum up to 2.
    assert rows("Wilcoxon tests of PAR-2", "p") == [("0.5",)]


def test_a_late_answer_beats_a_miss(journal, rows):
    journal.sat(seconds=25)
    miss(journal, "a", "y")
    assert rows("Wilcoxon tests of PAR-2", *OUTCOME) == [("1", "0", "0")]


def test_violated_clauses_order_algorithms_that_solve_nothing(journal, report, rows):
    for name in "abcdef":
        for algorithm, violated in [("ga", 4), ("ga", 5), ("ica", 9), ("pso", 4)]:
            miss(journal, name, algorithm, violated)
    assert rows("Effort", "violated_clauses") == [("4.5",), ("9",), ("4",)]
    assert rows("Ranks by violated clauses", "algorithm") == [("pso",), ("ga",), ("ica",)]
    ((statistic,),) = rows("Friedman's test of violated clauses", "chi_squared")
    assert float(statistic) == pytest.approx(12)
    assert rows("Wilcoxon tests of violated clauses", "p") == [("0.03125",)] * 3
    assert "a solved run beats any miss" in " ".join(report("--details").split())


def test_solving_is_best_and_having_no_assignment_is_worst(journal, rows):
    journal.sat(algorithm="sometimes")
    miss(journal, "a", "sometimes", 10)
    miss(journal, "a", "near", 1)
    miss(journal, "a", "far", 10)
    miss(journal, "a", "cdcl", 1, evaluations=0, history=[])
    miss(journal, "a", "cut off", 1, history=[])
    journal.error("a", "failed", 0)
    ranks = dict(rows("Ranks by violated clauses", "algorithm", "average_rank"))
    worst = dict.fromkeys(["cdcl", "cut off", "failed"], "5.0")
    assert ranks == {"sometimes": "1.0", "near": "2.0", "far": "3.0"} | worst


@pytest.mark.parametrize(("idle", "is_ranked"), [("ab", True), ("abc", False)])
def test_optimizers_that_seldom_move_are_not_ranked(journal, report, rows, idle, is_ranked):
    optimizers = ["ga+descent", "pso+descent[c1=2.0]"]
    for name in "abcd":
        for algorithm in optimizers:
            credit = {"answered_by": "descent"} if name in idle else {}
            journal.sat(name, algorithm=algorithm, generations=int(name not in idle), **credit)
        journal.sat(name, algorithm="probsat")
        miss(journal, name, "ga:pure", generations=0)
    assert rows(SHARE, "algorithm", "descent_share") == [
        (o, str(len(idle) / 4)) for o in optimizers
    ]
    for measure in ("PAR-2", "violated clauses"):
        ranked = {row["algorithm"] for row in rows(f"Ranks by {measure}")}
        assert ranked == {"probsat", "ga:pure", *optimizers * is_ranked}
        pairs = rows(f"Wilcoxon tests of {measure}", "algorithm", "against")
        assert (tuple(optimizers) in pairs) == is_ranked
        assert ("ga+descent", "probsat") in pairs
    text = " ".join(report("--details").split())
    assert ("not ranked against each other" in text) != is_ranked
    assert "NAME:weighted" in text


def test_a_lone_optimizer_is_still_ranked_against_other_algorithms(journal, report, rows):
    journal.sat(algorithm="ga+descent", generations=0)
    journal.sat(algorithm="probsat")
    assert len(rows("Ranks by PAR-2")) == 2
    assert "NAME:weighted" in report("--details")


def test_only_an_answer_by_the_descent_is_credited_to_it(journal, rows):
    journal.sat(algorithm="ga+descent", generations=0)
    journal.sat(algorithm="ga+descent", generations=0, answered_by="simplification")
    journal.sat(algorithm="ga+descent", generations=3)
    miss(journal, "a", "ga+descent", generations=0)
    journal.error("a", "ga+descent", 0)
    assert rows(SHARE, "descent_share", "optimizer_idle", "unknown") == [("0.25", "0.75", "1")]


def test_the_columns_say_what_they_count_and_the_csv_keeps_their_old_names(journal, rows, prose):
    journal.sat(algorithm="ga+descent", generations=0)
    journal.sat(algorithm="ga+descent", generations=3)
    names = "solved_before_a_proposal", "share_solved_before_a_proposal"
    assert rows(SHARE, *names) == rows(SHARE, "descent_alone", "descent_share") == [("1", "0.5")]
    assert "Before the optimizer's first proposal" in prose("--details")
    assert "descent share" not in prose("--details")


@pytest.mark.parametrize(
    ("label", "fields", "share"),
    [
        ("gbmo+descent", {"evaluations": 80 * 129}, "1.0"),
        ("gbmo+descent", {"evaluations": 80 * 130}, "0.0"),
        ("ae+descent", {"evaluations": 30 * 130}, "0.0"),
        ("pso+descent[population=3,sweeps=2]", {"evaluations": 9}, "1.0"),
        ("pso+descent[population=3,sweeps=2]", {"evaluations": 12}, "0.0"),
        ("my.py:Mine+descent[population=5]", {}, "1.0"),
        ("my.py:Mine+descent", {}, ""),
        ("pso+descent[odd]", {}, ""),
        ("pso+descent", {"revision": 2}, ""),
    ],
)
def test_generations_are_inferred_where_evaluations_prove_them(journal, rows, label, fields, share):
    journal.sat(algorithm=label, answered_by=label.partition("[")[0], **fields)
    assert rows(SHARE, "descent_share", "unknown") == [(share, "0" if share else "1")]
