"""`solve` with --assume, --start and --models, on the formula (1 -2) (2 3)."""

import json
import signal

import pytest
from sample_formulas import all_models

MODELS = all_models([[1, -2], [2, 3]], 3)


def test_assumptions_hold_in_the_model_and_are_named(run):
    outcome = run("solve", "plain.cnf", "--assume", "-1, 5 0", "--assume", "4")
    assert outcome.stdout.endswith("assumptions -1 5 4\ns SATISFIABLE\nv -1 -2 3 4 5 0\n")


@pytest.mark.parametrize("flags", [[], ["--models=all"]])
def test_unsat_is_plainly_under_the_assumptions(run, flags):
    outcome = run("solve", "plain.cnf", "--assume", "-1 2", *flags)
    assert (outcome.exit_code, outcome.stdout.splitlines()[-1]) == (20, "s UNSATISFIABLE")
    assert "c under the assumptions -1 2\nc no model has them all; without them" in outcome.stdout
    printed = json.loads(run("solve", "plain.cnf", "--assume", "-1 2", "--json", *flags).stdout)
    assert (printed["status"], printed["assumptions"]) == ("UNSAT", [-1, 2])


@pytest.mark.parametrize(
    "text",
    [
        "s SATISFIABLE\nv 1 2 -3 0\n",
        "SAT\n1 2 -3 0\n",
        '{"model": [1, 2, -3]}',
        "1 2",
        "o 0\nv 110",
    ],
)
def test_a_start_in_any_layout(run, text):
    output = run("solve", "plain.cnf", "--algo=gbmo", "--start", "-", input=text).stdout
    assert output.endswith("c answered by start\ns SATISFIABLE\nv 1 2 -3 0\n")


def test_all_models_in_a_form_that_verify_reads(run):
    outcome = run("solve", "plain.cnf", "--models", "all")
    assert outcome.exit_code == 10
    assert outcome.stdout.endswith("c 4 models: it is proved that there are no more\n")
    assert "each of its 4 models" in run("verify", "plain.cnf", "-", input=outcome.stdout).stdout


@pytest.mark.parametrize(
    ("flags", "count", "end", "line"),
    [
        (["--models=all"], 4, "complete", "4 models: it is proved"),
        (["--models=2"], 2, "limit", "2 models: the limit is reached"),
        (["--models=9", "--variables=1-2"], 3, "complete", "3 models, distinct on the chosen"),
        (["--models=9", "--timeout=0"], 0, "timeout", "0 models: time ran out"),
    ],
)
def test_the_end_is_told_by_a_line_and_in_json(run, flags, count, end, line):
    assert f"c {line}" in run("solve", "plain.cnf", *flags).stdout
    outcome = run("solve", "plain.cnf", "--json", *flags)
    printed = json.loads(outcome.stdout)
    assert (printed["count"], printed["end"], printed["algorithm"]) == (count, end, "hybrid")
    assert sum(model in printed["models"] for model in MODELS) == count == len(printed["models"])
    assert (printed["status"], outcome.exit_code) == (("SAT", 10) if count else ("UNKNOWN", 0))


def test_a_signal_leaves_whole_json(start, folder, monkeypatch):
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")
    (folder / "loose.cnf").write_text("p cnf 3000 1\n1 2 0\n")
    process = start("solve", "loose.cnf", "--models=all", "--json", "--timeout=inf", bufsize=0)
    first = process.stdout.readline()
    process.send_signal(signal.SIGINT)
    printed = json.loads(first + process.communicate(timeout=60)[0])
    assert (printed["end"], process.returncode) == ("stopped", 10)
    assert printed["count"] == len(printed["models"])


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--assume", "1 x"], "not 'x'"),
        (["--assume", "1 0 2"], "not '0'"),
        (["--assume", "99999999999"], "limit"),
        (["--start", "missing"], "missing"),
        (["--start", "plain.cnf"], "a formula, not a solution"),
        (["--start", "-"], "no assignment to start from"),
        (["--models", "0"], "'all' or a number"),
        (["--models", "2", "--certify"], "--certify does not go with --models"),
        (["--models", "2", "--algo", "pso"], "descent, hybrid, cdcl"),
        (["--models", "2", "--variables", "3-1"], "not '3-1'"),
        (["--models", "2", "--variables", "2-99999999999"], "no variable 4"),
        (["--models", "2", "--variables", "file"], "needs a file with a 'c p show'"),
        (["--variables", "1"], "needs --models"),
    ],
)
def test_bad_options(refusal, flags, cause):
    assert cause in refusal("solve", "plain.cnf", *flags, input="s UNSATISFIABLE\n")


@pytest.mark.parametrize("line", ["c ind 1 2 0", "c p show 1 0\nc p show 2 0"])
def test_a_projection_in_the_file_is_named_and_can_be_taken(run, line):
    text = f"{line}\np cnf 4 1\n1 2 0\n"
    whole = run("solve", "-", "--models=all", input=text)
    assert ("c 12 models:" in whole.stdout, "--variables file" in whole.stderr) == (True, True)
    for variables, count in (("file", 3), ("1", 2)):
        outcome = run("solve", "-", "--models=all", "--variables", variables, input=text)
        assert (f"c {count} models," in outcome.stdout, "warning" in outcome.stderr) == (
            True,
            False,
        )
    assert "warning" not in run("solve", "-", input=text).stderr
