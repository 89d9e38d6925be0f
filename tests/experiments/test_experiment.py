import json
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from experimenting import InProcess, counts, go, outcomes, records

import contsat
from contsat import ContsatError
from contsat.cli.group import contsat as command
from contsat.experiments.records import as_line
from contsat.experiments.results import Journal
from contsat.experiments.specifications import specify

pytestmark = pytest.mark.usefixtures("folder")


def test_runs_are_labelled_and_can_be_repeated_by_their_seed(in_process):
    assert counts(go()) == (1, 12, 12, 0)
    labels = {record["name"]: record["label"] for record in records("label")}
    assert labels == {"uf20-91.cnf": "SAT", "uf100-430.cnf": "SAT", "uuf50-218.cnf": "UNSAT"}
    assert len({record["seed"] for record in records("sat")}) == 12
    for record in records("sat"):
        path = Path("suite", record["instance"])
        again = contsat.solve(path, record["algorithm"], seed=record["seed"], max_evals=2000)
        assert (again.status, again.evaluations) == (record["status"], record["evaluations"])
        assert record["generations"] == again.generations
        assert (record["generations"] is None) == (record["algorithm"] == "descent")
        cost = again.unsatisfied and (again.cost or 8 * again.unsatisfied)
        assert record["cost"] == pytest.approx(cost)
    assert InProcess.most_pending == 6


def test_order_spelling_and_jobs_change_nothing():
    go(jobs=1)
    go(["suite/uu*", "./suite/"], ["GBMO:pure", "descent"], out="other.jsonl")
    assert outcomes() == outcomes("other.jsonl")


def test_a_file_is_extended_and_never_doubled(in_process):
    go(["suite/uf20-91.cnf"], ["descent"], runs=1)
    assert go(seed=None).new_runs == 11
    before = Path("out.jsonl").read_bytes()
    assert go().new_runs == 0
    assert Path("out.jsonl").read_bytes() == before
    go(out="whole.jsonl")
    assert outcomes() == outcomes("whole.jsonl")


@pytest.mark.parametrize("kept", [0, 5, 40, -2000, -30, -2, -1])
def test_a_torn_file_is_resumed(in_process, kept):
    go(out="whole.jsonl")
    Path("out.jsonl").write_bytes(Path("whole.jsonl").read_bytes()[:kept])
    go()
    assert outcomes() == outcomes("whole.jsonl")
    assert all(map(json.loads, Path("out.jsonl").read_text().splitlines()))


@pytest.mark.parametrize(
    "other", [{"seed": 2}, {"max_evals": 9}, {"timeout": 1}, {"simplify": False}]
)
def test_other_settings_are_refused(in_process, other):
    go(runs=1)
    with pytest.raises(ContsatError, match=f"holds runs with {next(iter(other))}"):
        go(**other)
    assert len(outcomes()) == 6


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("precious notes", "not a file of results"),
        ('{"a": 1}\n', "not a file of results"),
        ('{"type": "start", "format": 4}\n', "have format 4"),
    ],
)
def test_another_file_is_left_untouched(in_process, content, message):
    Path("out.jsonl").write_text(content)
    with pytest.raises(ContsatError, match=message):
        go()
    assert Path("out.jsonl").read_text() == content


def test_a_second_writer_is_refused(in_process):
    with Journal("out.jsonl"), pytest.raises(ContsatError, match="another experiment"):
        go()


def test_a_run_that_contradicts_the_label_is_a_loud_error(in_process):
    go(["suite/uf20-91.cnf"], runs=1)
    start, label = records("start")[0], records("label")[0]
    Path("out.jsonl").write_bytes(as_line(start) + as_line(label | {"label": "UNSAT"}))
    with pytest.raises(ContsatError, match=r"contradiction: uf20-91\.cnf is UNSAT by python-sat"):
        go(["suite/uf20-91.cnf"])


def test_an_unreadable_instance_is_recorded_and_tried_again(in_process):
    Path("suite/bad.cnf").write_text("p cnf 1 1\n1 x 0\n")
    with pytest.warns(UserWarning, match=r"bad\.cnf:2"):
        assert counts(go()) == (1, 12, 12, 1)
    assert records("error")[0]["instance"] == "bad.cnf"
    Path("suite/bad.cnf").write_text("p cnf 1 1\n1 0\n")
    assert counts(go()) == (1, 4, 16, 0)


def test_functions_with_a_sweep(in_process):
    go(["sphere", "g06"], ["pso,de"], dim=3, settings={"population": ["10", "2e1"], "c1": ["2"]})
    assert {record["algorithm"] for record in records("function")} == {
        *(f"pso[c1=2.0,population={size}]" for size in (10, 20)),
        *(f"de[population={size}]" for size in (10, 20)),
    }
    for record in records("function"):
        if record["dimensions"] == 3:
            assert record["fun"] == pytest.approx(sum(x * x for x in record["x"]))
            assert record["history"][-1][2] == record["fun"]


def test_lists_of_algorithms():
    command = f"external:{sys.executable} -c 'print([1, 2])'"
    lists = [f"gbmo, PSO[ c1=2, inertia=Linear ],{command}", "gbmo+descent,walksat"]
    found = specify(lists, {}, ["sat"], descent=True)
    assert [each.label for each in found["sat"]] == [
        *("gbmo+descent", "pso+descent[c1=2.0,inertia=linear]", command, "walksat"),
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algos": ["pso[c1]"]}, "cannot read"),
        ({"algos": ["pso[c9=1]"]}, "unknown parameter 'c9'"),
        ({"algos": [""]}, "at least one"),
        ({"settings": {"c1": ["1"]}}, "unknown parameter 'c1'"),
        ({"settings": {"population": ["0"]}}, "population must be"),
        ({"suites": ["sphere"]}, "unknown algorithm for functions 'descent'"),
        ({"runs": 0}, "runs must be"),
        ({"limit": 0}, "limit must be"),
        ({"limit": 1.5}, "limit must be"),
        ({"advise": "yes"}, "advise must be a function"),
        ({"seed": -1}, "seed must be"),
        ({"cluster": "no-such-protocol://127.0.0.1:1"}, "no Dask scheduler"),
    ],
)
def test_mistakes_are_refused_before_a_file_is_made(options, message):
    with pytest.raises(ContsatError, match=message):
        go(**options)
    assert not Path("out.jsonl").exists()


def run_command(words):
    options = "--seed 1 --max-evals 2000 --out out.jsonl"
    return CliRunner().invoke(command, f"experiment {words} {options}", catch_exceptions=False)


def test_a_larger_limit_goes_on_from_a_smaller_one(in_process):
    assert run_command("suite --algo walksat --limit 1").stdout.startswith("1 new run;")
    assert [record["instance"] for record in records("sat")] == ["uf20-91.cnf"]
    assert go(algos="walksat", runs=1, limit=2).new_runs == 1
    assert go(algos="walksat", runs=1, limit=99).new_runs == 1
    go(algos="walksat", runs=1, out="whole.jsonl")
    assert outcomes() == outcomes("whole.jsonl")


@pytest.mark.parametrize(
    ("options", "is_noted"),
    [
        ("--algo gbmo,pso", True),
        ("--algo pso --population 10,20", True),
        ("--algo gbmo,pso --maxsat", True),
        ("--algo gbmo,GBMO+descent,pso:weighted,survey,descent", False),
        ("--algo gbmo,pso --no-descent", False),
    ],
)
def test_the_command_notes_that_the_descent_does_the_solving(in_process, options, is_noted):
    outcome = run_command(f"suite --limit 1 {options}")
    assert outcome.exit_code == 0
    assert outcome.stderr.count("the descent does the solving") == is_noted
    assert ("NAME:weighted" in outcome.stderr) == is_noted
    assert "descent" not in outcome.stdout


def test_advice_comes_before_the_first_run_and_only_on_request(in_process, capsys, recwarn):
    runs_so_far = []
    go(algos="gbmo,pso", runs=1, limit=1, advise=lambda _: runs_so_far.append(len(outcomes())))
    go("booth", "gbmo,pso", runs=1, advise=runs_so_far.append)
    assert runs_so_far == [0]
    assert go(algos="gbmo,pso", limit=1).new_runs == 2
    assert capsys.readouterr() == ("", "")
    assert not [each for each in recwarn if "descent" in str(each.message)]
