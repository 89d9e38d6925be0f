import re

import pytest

HOLDS = "The solution holds: it satisfies 2 of 2 clauses.\n"
FAILS = "The solution fails: it violates 1 of 2 clauses.\n"


@pytest.mark.parametrize(
    ("solution", "code", "report"),
    [
        ("c a solver\ns SATISFIABLE\nv 1 2\nv -3 0\n", 0, HOLDS),
        ("SAT\n1 2 -3 0\n", 0, HOLDS),
        ("[1, 2, -3]", 0, HOLDS),
        ("1 2 0", 0, HOLDS + "variable 3 is unassigned\n"),
        ("1 2 3 -7 0", 0, HOLDS + "variable 7 is not in the formula\n"),
        ("1 0", 1, FAILS + "clause 2: 2 3\nvariables 2 3 are unassigned\n"),
        ("-1 2 3 0", 1, FAILS + "clause 1: 1 -2\n"),
        ("s UNKNOWN\nv -1 2 3 0\n", 1, FAILS + "clause 1: 1 -2\n"),
        (
            "v 1 2 0\nv 1 3 0\n",
            0,
            "The solution holds: each of its 2 models satisfies 2 clauses.\n",
        ),
        (
            "v 1 2 3 0\nv -1 2 3 0\nv 1 2 -3 0\n",
            1,
            "The solution fails in 1 of its 3 models: 2.\n"
            "Model 2 fails: it violates 1 of 2 clauses.\nclause 1: 1 -2\n",
        ),
        ("s UNSATISFIABLE\n", 1, "The claim of UNSAT is false: python-sat found a model.\n"),
    ],
)
def test_reports(run, solution, code, report):
    outcome = run("verify", "plain.cnf", "-", input=solution)
    assert (outcome.exit_code, outcome.stdout) == (code, report)


@pytest.mark.parametrize(
    ("solution", "cause"),
    [("1 -1 2 0", "both signs"), ("s UNKNOWN\n", "no assignment"), ("SAT\n", "no assignment")],
)
def test_solutions_that_cannot_be_checked(refusal, solution, cause):
    assert cause in refusal("verify", "plain.cnf", "-", input=solution)


def test_long_lists_are_capped_with_a_count(run, folder):
    (folder / "units.cnf").write_text("p cnf 51 50\n" + "".join(f"{v} 0\n" for v in range(1, 51)))
    lines = run("verify", "units.cnf", "-", input="51 0").stdout.splitlines()
    assert lines[0].endswith("violates 50 of 50 clauses.")
    assert lines[20:22] == ["clause 20: 20", "and 30 more"]
    assert lines[22].endswith("19 20 and 30 more are unassigned")


def test_a_true_claim_of_unsat(run, unsatisfiable):
    assert run("verify", unsatisfiable, "-", input="s UNSATISFIABLE\n").exit_code == 0


def test_an_undecided_claim_of_unsat_does_not_pass(refusal, too_hard):
    assert "unchecked" in refusal("verify", too_hard, "-", "--timeout=0.1", input="UNSAT\n")


def test_both_from_standard_input(refusal):
    assert "only one" in refusal("verify", "-", "-")


@pytest.mark.parametrize("progress", ["o 0\n", "o 2\no 1\n", "o 2.5\n", "o -1\n", "o 1 0.02\n"])
@pytest.mark.parametrize(
    ("answer", "code", "report"),
    [
        ("{}s SATISFIABLE\nv 1 2 -3 0\n", 0, HOLDS),
        ("v 1 2 -3\n{}", 0, HOLDS),
        ("v -1 2 3 0\n{}v 1 2 3 0\n", None, HOLDS),
        ("{}s SATISFIABLE\nv -1 2 3 0\n", 1, FAILS),
        ("{}s UNKNOWN\nv 1\n", 1, FAILS),
    ],
)
def test_progress_lines_do_not_make_cnf_maxsat(run, folder, progress, answer, code, report):
    if code is None:  # Only a cost says that the earlier assignment was not meant as a model.
        code, report = (1, "The solution fails") if "2.5" in progress else (0, report)
    (folder / "bare").write_text("1 -2 0\n2 3 0\n")
    for file in ["plain.cnf"] if answer.endswith("v 1\n") else ["plain.cnf", "bare"]:
        outcome = run("verify", file, "-", input=answer.format(progress))
        assert (outcome.exit_code, outcome.stdout[: len(report)]) == (code, report)


def test_unsat_after_progress_lines_is_of_all_clauses(run, unsatisfiable):
    assert run("verify", unsatisfiable, "-", input="o 1\ns UNSATISFIABLE\n").exit_code == 0


@pytest.mark.parametrize(
    ("solution", "plainly", "as_maxsat"),
    [
        ("o 0\ns OPTIMUM FOUND\nv 1 2 3 0\n", 0, 0),
        ("o 1\ns OPTIMUM FOUND\nv 1 2 3 0\n", 1, 1),
        ("o 0.5\ns OPTIMUM FOUND\nv 1 2 3 0\n", 2, 2),
        ("o 1\nv 111\n", 0, 1),
        ("o 1\nv 011\n", 0, 0),
        ("o 2\nv 011\n", 1, 1),
        ("o 1\nv -1 2 3 0\n", 1, 0),
        ('{"model": [-1, 2, 3], "cost": 1}', 1, 0),
    ],
)
def test_costs_on_plain_cnf(run, solution, plainly, as_maxsat):
    assert run("verify", "plain.cnf", "-", input=solution).exit_code == plainly
    assert run("verify", "plain.cnf", "-", "--maxsat", input=solution).exit_code == as_maxsat


def test_a_cost_that_was_not_judged_names_the_flag(run):
    assert "--maxsat" in run("verify", "plain.cnf", "-", input="o 1\nv -1 2 3 0\n").stderr


@pytest.mark.parametrize("form", [[], ["--json"]])
@pytest.mark.parametrize(
    "text",
    ["0 1\n0", "1 1\n-1 0", "1 2\n1 0\n-1 0", "2 2\n1 0\n-2 0", "3 3\n1 0\n-1 0\n2 3 0"],
)
def test_what_maxsat_prints_for_plain_cnf_passes(run, folder, text, form):
    (folder / "a.cnf").write_text(f"p cnf {text}\n")
    answer = run("maxsat", "a.cnf", "--algo=descent", "--max-evals=200", *form).stdout
    assert run("verify", "a.cnf", "-", input=answer).exit_code == 0


@pytest.mark.parametrize("form", [[], ["--json"]])
def test_many_models_under_assumptions(run, form):
    listing = run("solve", "plain.cnf", "--models=all", "--algo=cdcl", "--assume=1", *form).stdout
    outcome = run("verify", "plain.cnf", "-", "--assume=1", input=listing)
    assert (outcome.exit_code, "each of its 3 models" in outcome.stdout) == (0, True)
    outcome = run("verify", "plain.cnf", "-", "--assume=1 2", input=listing)
    assert outcome.exit_code == 1
    assert re.fullmatch(r"Model \d fails: of the assumptions, it lacks 2.\n", outcome.stdout)


@pytest.mark.parametrize("form", [[], ["--json"], ["--json", "--models=2"]])
def test_only_the_checker_decides_what_is_assumed(run, form):
    answer = run("solve", "plain.cnf", "--algo=cdcl", "--assume=-1 2", *form).stdout
    outcome = run("verify", "plain.cnf", "-", "--assume=-1 2", input=answer)
    assert (outcome.exit_code, "UNSAT under the assumptions holds" in outcome.stdout) == (0, True)
    outcome = run("verify", "plain.cnf", "-", input=answer)
    assert (outcome.exit_code, "only if --assume gives them" in outcome.stderr) == (1, True)


def test_every_model_in_json_is_checked(run, refusal):
    outcome = run("verify", "plain.cnf", "-", input='{"models": [[-1, 2, 3], [1, 2, 3]]}')
    assert (outcome.exit_code, "1 of its 2 models: 1." in outcome.stdout) == (1, True)
    assert "list of assignments" in refusal("verify", "plain.cnf", "-", input='{"models": 3}')
    assert "no assignment" in refusal("verify", "plain.cnf", "-", input='{"models": []}')


@pytest.mark.parametrize(
    "answer",
    ["s UNSATISFIABLE\nv 1 0\n", '{"status": "UNSAT", "model": null, "assignment": [1]}'],
)
def test_the_assignment_beside_a_claim_of_unsat_is_not_what_is_judged(run, folder, answer):
    (folder / "none.cnf").write_text("p cnf 1 2\n1 0\n-1 0\n")
    (folder / "one.cnf").write_text("p cnf 1 1\n1 0\n")
    assert run("verify", "none.cnf", "-", input=answer).exit_code == 0
    assert "UNSAT is false" in run("verify", "one.cnf", "-", input=answer).stdout


@pytest.fixture
def weighted(folder):
    """Its solutions cost 3 (1 -2), 5 (-1 2) and 8 (1 2)."""
    (folder / "a.wcnf").write_text("h 1 2 0\n3 -1 0\n5 -2 0\n")
    return "a.wcnf"


@pytest.mark.parametrize(
    ("answer", "code", "report"),
    [
        (
            "s OPTIMUM FOUND\no 3\nv 1 -2\nv -1 2\nv 1 2\n",
            0,
            "3, as claimed.\nThe claim of OPTIMUM holds",
        ),
        ("o 3\nv 10\no 5\nv 01\ns OPTIMUM FOUND\n", 0, "OPTIMUM holds"),
        ("v 10\nv 01\n", 0, "costs 3."),
        ("s OPTIMUM FOUND\no 5\nv 01\nv 10\n", 1, "OPTIMUM is false: model 2 costs less"),
        ("o 3\nv 10\nv 00\nv 11\n", 1, "Model 2 fails: it violates 1 of 1 hard clause"),
        ("o 4\nv 01\no 3\nv 10\n", 1, "Model 1 fails: it costs 5, not 4"),
        ("[1, -2] 3", 0, "costs 3, as claimed"),
        ("[1, 0] 3", 0, "costs 3, as claimed"),
        ("[1, -2] 2", 1, "costs 3, not 2"),
    ],
)
def test_every_solution_is_held_to_its_own_cost(run, weighted, answer, code, report):
    outcome = run("verify", weighted, "-", input=answer)
    assert (outcome.exit_code, report in outcome.stdout) == (code, True)


@pytest.mark.parametrize(
    ("answer", "assumed", "plainly", "assuming"),
    [
        ("o 5\ns OPTIMUM FOUND\nv 01\n", "2", 1, 0),
        ("o 8\ns OPTIMUM FOUND\nv 11\n", "2", 1, 1),
        ("o 3\ns OPTIMUM FOUND\nv 10\n", "2", 0, 1),
        ("o 3\ns OPTIMUM FOUND\nv 101\n", "3", 0, 0),
        ("s UNSATISFIABLE\n", "-1 -2", 1, 0),
    ],
)
def test_assumptions_are_hard_clauses_in_maxsat(run, weighted, answer, assumed, plainly, assuming):
    assert run("verify", weighted, "-", input=answer).exit_code == plainly
    assert run("verify", weighted, "-", f"--assume={assumed}", input=answer).exit_code == assuming


def test_an_optimum_under_assumptions_that_were_not_given_names_the_flag(run, weighted):
    answer = (
        '{"status": "OPTIMUM", "cost": 5, "model": [-1, 2], "violated": [1], "assumptions": [2]}'
    )
    assert "only if --assume gives them" in run("verify", weighted, "-", input=answer).stderr
