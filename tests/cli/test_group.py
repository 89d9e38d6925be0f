import json

import pytest

from contsat import __version__

CUT_SHORT = "p cnf 3 3\n1 -2 0\n2 3 0\n"


def test_version(run):
    assert run("--version").stdout == f"contsat {__version__}\n"


def test_no_command_shows_the_help(run):
    assert "Commands:" in run().stderr


def test_an_unknown_command_or_family_gets_the_choices(refusal):
    assert "solve, verify, info" in refusal("slove")
    assert "Choose from random" in refusal("generate", "quenes")


@pytest.mark.parametrize("command", [["solve"], ["info"], ["verify", "model"]])
def test_a_file_cut_short_needs_relaxed(run, refusal, folder, command):
    (folder / "model").write_text("1 2 3 0\n")
    arguments = [command[0], "-", *command[1:]]
    assert "--relaxed" in refusal(*arguments, input=CUT_SHORT)
    assert run(*arguments, "--relaxed", input=CUT_SHORT).exit_code in (0, 10)


def test_a_warning_is_one_line_and_leaves_json_alone(run):
    outcome = run("info", "-", "--json", input="1 -2 0\n")
    assert json.loads(outcome.stdout)["clauses"] == 1
    assert outcome.stderr.splitlines()[-1].startswith("contsat: warning: ")


@pytest.mark.parametrize("name", ["[red]é.cnf", "a\ns SATISFIABLE\n", "\x1b[2J\r", "a\u2028b"])
@pytest.mark.parametrize("content", [None, "p cnf 1 1\n? 0\n"])
def test_file_names_stay_text(refusal, folder, name, content):
    if content:
        (folder / name).write_text(content)
    line = refusal("solve", name)
    assert line.isprintable()
    assert name in line or not name.isprintable()


def test_info(run):
    formula = "p cnf 5 4\n1 -2 0\n2 3 0\n-4 -4 1 0\n0\n"
    assert json.loads(run("info", "-", "--json", input=formula).stdout) == {
        "variables": 5,
        "clauses": 4,
        "literals": 7,
        "negative_literals": 3,
        "clauses_per_variable": 0.8,
        "unused_variables": 1,
        "pure_variables": 3,
        "clause_lengths": {"0": 1, "2": 2, "3": 1},
    }
    rows = dict(
        line.rsplit(None, 1) for line in run("info", "-", input=formula).stdout.splitlines()
    )
    assert (rows["variables"], rows["clauses of length 2"]) == ("5", "2")


def test_info_on_the_empty_formula(run):
    assert run("info", "-", input="p cnf 0 0\n").stdout.split()[1] == "0"
