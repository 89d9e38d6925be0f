import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

VERSION_1 = Path(__file__).parent.parent / "experiments" / "version-1.jsonl"
COUNTS = ("suite", "algorithm", "runs", "solved")


def test_a_copy_adds_nothing_and_another_seed_is_pooled(journal, rows):
    journal.sat(run=0)
    journal.error("a", "x", 1)
    shutil.copy(journal.path, "copy")
    assert rows("Success", *COUNTS, options=["copy", "copy"]) == [("s", "x", "2", "1")]
    other = journal.another("other", seed=8)
    other.sat(run=1, seed=2)
    other.error("a", "x", 0)
    assert rows("Success", *COUNTS, options=["other"]) == [("s", "x", "4", "2")]


@pytest.mark.parametrize("is_resumed_first", [True, False])
def test_a_resumed_copy_makes_an_error_good(journal, rows, is_resumed_first):
    files = [journal, journal.another("other")]
    for each in files:
        each.error("a", "x", 0)
    files[not is_resumed_first].sat(run=0)
    assert rows("Success", *COUNTS, options=["other"]) == [("s", "x", "1", "1")]


@pytest.mark.parametrize(
    ("settings", "name"),
    [
        ({"timeout": 60}, "s (60 s)"),
        ({"max_evals": 5000}, "s (5,000 evaluations or 10 s)"),
        ({"simplify": False}, "s (10 s, unsimplified)"),
    ],
)
def test_budgets_are_never_pooled_or_compared(journal, rows, settings, name):
    journal.sat("a", "UNKNOWN", run=0)
    other = journal.another("other", **settings)
    other.sat(run=0)
    expected = {("s (10 s)", "x", "1", "0"), (name, "x", "1", "1")}
    assert set(rows("Success", *COUNTS, options=["other"])) == expected
    other.sat(algorithm="y")
    pairs = rows("Wilcoxon tests of PAR-2", "ties", options=["other"])
    pairs += rows("Wilcoxon tests of PAR-2 in evaluations", "ties", options=["other"])
    assert pairs == [("1",)]


def test_files_that_contradict_each_other_are_refused(journal, report):
    journal.sat()
    journal.another("other").label("a", "UNSAT")
    assert "results.jsonl and other: contradiction" in report("other", code=2)


def test_no_input_is_overwritten_and_none_may_be_empty(journal, report):
    journal.another("summary.csv")
    assert "file of results" in report("summary.csv", "--csv", "summary.csv", code=2)
    journal.sat()
    assert "file of results" in report("summary.csv", "--tables", ".", code=2)
    Path("empty").touch()
    assert "empty: the file holds no results" in report("empty", code=2)


LABELS = ["ga:pure", "pso:pure", "pso:pure[c1=1,c2=2]", "pso:weighted", "pso+descent", "descent"]


@pytest.mark.parametrize(
    ("word", "chosen"),
    [
        ("pso", [1, 2, 3, 4]),
        ("PSO:pure", [1, 2]),
        ("pso[c1=1,c2=2], descent", [2, 5]),
        ("*:pure", [0, 1, 2]),
    ],
)
def test_algorithms_are_chosen_by_name_label_or_pattern(journal, rows, word, chosen):
    for label in LABELS:
        journal.sat(algorithm=label)
    found = rows("Success", "algorithm", options=["--algo", word])
    assert found == [(LABELS[at],) for at in chosen]


def test_a_filter_reaches_every_output_and_keeps_proofs(journal, report, rows, read_csv):
    journal.sat("a", "UNKNOWN", suite="a,b")
    journal.sat("a", "UNSAT", suite="a,b", algorithm="cdcl")
    journal.error("b", "x", 0, suite="other")
    only = ["--suite", "a,b", "--algo", "x"]
    assert rows("Unsatisfiable instances", "algorithm", options=only) == [("x",)]
    assert "other" not in report(*only, "--runs-csv", "r.csv", "--csv", "t.csv")
    assert len(read_csv("r.csv")) == len(read_csv("t.csv")) == 1
    assert "unknown suite 'c'; choose from a,b, other" in report("--suite", "c", code=2)
    assert "unknown algorithm 'y'; choose from cdcl, x" in report("--algo", "x,y", code=2)


def test_a_row_for_each_run(journal, report, read_csv):
    journal.sat("=a", run=0, seed=2**63 + 1)
    journal.sat("=a", run=0, seed=2**63 + 1)
    journal.error("=a", "x", 1)
    journal.error("unread")
    journal.function(fun=-2.5)
    report("--runs-csv", "r.csv")
    solved, failed, function = read_csv("r.csv")
    keys = {key for line in journal.path.read_text().splitlines()[1:] for key in json.loads(line)}
    assert set(solved) == keys | {
        "revision",
        "generations",
        "cost_history",
        "kind",
        "timeout",
        "max_evals",
        "simplify",
    }
    assert (solved["instance"], solved["seed"]) == ("'=a", str(2**63 + 1))
    assert json.loads(solved["history"]) == [[1, 0, 4], [9, 1, 2]]
    assert (failed["type"], failed["run"], failed["error"]) == ("error", "1", "broken")
    assert function["fun"] == "-2.5"


def test_runs_of_format_1_load_into_pandas(report):
    report(str(VERSION_1), "--runs-csv", "r.csv")
    lines = map(json.loads, VERSION_1.read_text().splitlines())
    seeds = sorted(line["seed"] for line in lines if "seed" in line)
    assert sorted(pd.read_csv("r.csv")["seed"]) == seeds


def test_the_csv_has_the_columns_and_tables_of_the_release(report, read_csv):
    report(str(VERSION_1), "--csv", "t.csv", "--latex", "t.tex")
    rows = read_csv("t.csv")
    assert " ".join(rows[0]) == (
        "table suite instance algorithm runs feasible mean median best standard_deviation "
        "instances average_rank against wins ties losses p holm_p solved simplified success "
        "success_from success_to median_seconds median_seconds_is_lower_bound median_evaluations "
        "median_evaluations_is_lower_bound par2_seconds tts99_seconds tts99_seconds_is_lower_bound "
        "best_cost clauses_satisfied proved times error"
    )
    titles = " ".join(dict.fromkeys(row["table"].split()[0] for row in rows))
    assert titles == "Functions Ranks Wilcoxon Success Effort Unsatisfiable Errors"
    assert Path("t.tex").read_text().count(r"\begin{center}\small") == 7


def test_the_csv_keeps_the_order_of_the_release(journal, report, read_csv):
    for name in ("n2", "n10"):
        journal.function(name, suite="n2", algorithm=name)
        journal.function(name, suite="n10")
    report("--csv", "t.csv")
    places = [(row["suite"], row["instance"]) for row in read_csv("t.csv")]
    assert places == sorted(places)
