"""`maxsat`, and `verify` and `info` on WCNF."""

import json
import os
import signal

import pytest
from weighted_formulas import SMALL, too_hard

from contsat.core.result import CostProgress, MaxSatResult
from contsat.formats.writing import write_wcnf
from contsat.report.run_plot import convergence

PATIENCE = 120
HOLDS = "The solution holds: it satisfies 1 hard clause and costs 3"
AS_CLAIMED = HOLDS + ", as claimed.\n"
PROVED = "The claim of OPTIMUM holds: it is proved that no solution costs less.\n"


@pytest.fixture(autouse=True)
def formulas(folder):
    (folder / "small.wcnf").write_text(SMALL)
    with open(folder / "hard.wcnf", "w") as stream:
        write_wcnf(too_hard(), stream)


def answer(output):
    return [line for line in output.splitlines() if not line.startswith("c ")]


@pytest.mark.parametrize(
    ("text", "options", "code", "ending"),
    [
        (SMALL, [], 30, ["o 3", "s OPTIMUM FOUND", "v 101"]),
        ("4 0\n", [], 30, ["o 4", "s OPTIMUM FOUND", "v "]),
        ("p cnf 1 3\n1 0\n-1 0\n1 0\n", [], 30, ["o 1", "s OPTIMUM FOUND", "v 1"]),
        (SMALL, ["--algo=external:sh -c 'echo v 010'"], 10, ["o 5", "s SATISFIABLE", "v 010"]),
        ("h 1 0\nh -1 0\n", [], 20, ["s UNSATISFIABLE"]),
        (SMALL, ["--algo=external:true"], 0, ["s UNKNOWN"]),
    ],
)
def test_output_that_verify_accepts(run, folder, text, options, code, ending):
    outcome = run("maxsat", "-", "--algo=rc2", *options, input=text)
    assert (outcome.exit_code, answer(outcome.stdout)[-len(ending) :]) == (code, ending)
    (folder / "answer").write_text(outcome.stdout)
    assert run("verify", "-", "answer", input=text).exit_code == (0 if code else 2)


def test_json_is_exact_and_verifiable(run, folder):
    (folder / "heavy.wcnf").write_text(f"h 1 0\n{2**63 - 1} -1 0\n{2**63 - 2} -1 0\n")
    output = run("maxsat", "heavy.wcnf", "--algo=rc2", "--json", "--certify", "--seed=7").stdout
    record = json.loads(output)
    assert (record["status"], record["model"], record["seed"]) == ("OPTIMUM", [1], 7)
    assert record["cost"] == record["optimum"] == record["history"][-1]["cost"] == 2**64 - 3
    assert run("verify", "heavy.wcnf", "-", input=output).stdout.endswith(PROVED)


def test_refusals(refusal):
    assert "'contsat maxsat'" in refusal("solve", "small.wcnf")
    assert "unknown MaxSAT algorithm" in refusal("maxsat", "absent", "--algo=cdcl")
    assert "picture suffix" in refusal("maxsat", "absent", "--plot=a.txt")
    assert "--relaxed" in refusal("maxsat", "-", input="p wcnf 1 2 9\n1 1 0\n")


def test_the_plot_is_saved(run, folder):
    assert run("maxsat", "small.wcnf", "--algo=rc2", "--plot=a.svg").exit_code == 30
    assert "lowest cost" in (folder / "a.svg").read_text()


def test_the_plot_shows_costs_over_time_and_the_bound():
    history = (CostProgress(0, 0.5, 2**64 - 2), CostProgress(0, 1.0, 9))
    facts = {"algorithm": "rc2", "answered_by": "rc2", "seed": 1, "evaluations": 0, "model": [1]}
    result = MaxSatResult(status="SAT", cost=9, bound=4, seconds=2.0, history=history, **facts)
    costs, bound = convergence(result).axes[0].lines
    assert costs.get_xydata().tolist() == [[0.5, 2.0**64], [1, 9], [2, 9]]
    assert bound.get_label() == "lower bound 4"


@pytest.mark.parametrize(
    ("solution", "code", "report"),
    [
        ("o 8\no 3\ns SATISFIABLE\nv 101\n", 0, AS_CLAIMED),
        ("v 10\nv 1\no 3 0.25\n", 0, AS_CLAIMED),
        ("o 3\r\nv 10\r\n1\r\n", 0, AS_CLAIMED),
        ("o 3\nv 1 0 1\n", 0, AS_CLAIMED),
        ("o 3\ns UNKNOWN\nv 1 -2\nv 3\n", 0, AS_CLAIMED),
        ("o 5\nv 010\no 3\nv 101\n", 0, AS_CLAIMED),
        ("0.01/0.02\to 3\n0.01/0.02\tv 101\n", 0, AS_CLAIMED),
        ("v 010\nv 101\n", 0, HOLDS + ".\n"),
        ("101", 0, HOLDS + ".\n"),
        ("[1, -2, 3]", 0, HOLDS + ".\n"),
        ("v 1011\n", 0, HOLDS + ".\nvariable 4 is not in the formula\n"),
        ("o 3\ns OPTIMUM FOUND\nv 1 -2 3 0\n", 0, AS_CLAIMED + PROVED),
        ("o 2\nv 101\n", 1, "The solution fails: it costs 3, not 2 as claimed.\n"),
        (
            "o 3\nv 10\n",
            1,
            "The solution fails: it costs 5, not 3 as claimed.\nvariable 3 is unassigned\n",
        ),
        (
            "o 0\nv 000\n",
            1,
            "The solution fails: it violates 1 of 1 hard clause.\nhard clause 1: 1 2\n",
        ),
        (
            "s OPTIMUM FOUND\nv 010\n",
            1,
            HOLDS.replace("3", "5.\n")
            + "The claim of OPTIMUM is false: python-sat found a solution of cost 3.\n",
        ),
        ("s UNSATISFIABLE\n", 1, "The claim of UNSAT is false: python-sat found a model.\n"),
    ],
)
def test_verify(run, solution, code, report):
    outcome = run("verify", "small.wcnf", "-", input=solution)
    assert (outcome.exit_code, outcome.stdout) == (code, report)


@pytest.mark.parametrize(
    ("solution", "cause"),
    [("o 3\ns SATISFIABLE\n", "no assignment"), ("o 2.5\nv 101\n", ":1: expected a whole number")],
)
def test_solutions_that_cannot_be_checked(refusal, solution, cause):
    assert cause in refusal("verify", "small.wcnf", "-", input=solution)


def test_an_undecided_claim_of_optimum_does_not_pass(run):
    outcome = run("verify", "small.wcnf", "-", "--timeout=0", input="s OPTIMUM FOUND\nv 101\n")
    assert (outcome.exit_code, "OPTIMUM is unchecked" in outcome.stderr) == (2, True)


def test_info(run):
    facts = json.loads(run("info", "-", "--json", input="2 3 0\n" + SMALL).stdout)
    assert facts["clause_lengths"] == {"1": 3, "2": 2}
    assert list(facts.items())[-6:] == [
        ("hard_clauses", 1),
        ("soft_clauses", 4),
        ("total_weight", 12),
        ("least_weight", 2),
        ("greatest_weight", 5),
        ("distinct_weights", 3),
    ]


# A search that has a solution, and is then inside the compiler for good.
STUCK = """
import numpy, time
from contsat.cli import main
from contsat.solving import algorithms, attempt, methods

def search(run):
    run.submit(numpy.zeros(run.instance.variables, bool))
    time.sleep(600)

attempt.choose = lambda *_: methods.Method("stuck", algorithms.Algorithm(), search, {}, ())
__name__ = "llvmlite.binding"
main()
"""


@pytest.mark.parametrize(
    ("number", "python"), [(signal.SIGINT, ("-m", "contsat")), (signal.SIGTERM, ("-c", STUCK))]
)
def test_a_signal_gives_the_best_solution(start, run, number, python):
    options = {"python": python, "start_new_session": True, "bufsize": 0}
    process = start("maxsat", "hard.wcnf", "--algo=rc2", "--timeout=inf", **options)
    first = process.stdout.readline()
    assert first.startswith(b"o ")
    os.killpg(process.pid, number)
    output, errors = process.communicate(timeout=PATIENCE)
    assert (process.returncode, b"Traceback" in errors) == (10, False)
    assert output.count(b"c interrupted\ns SATISFIABLE\nv ") == 1
    assert run("verify", "hard.wcnf", "-", input=first + output).stdout.endswith("as claimed.\n")


def test_a_signal_while_reading(start):
    process = start("maxsat", "-")
    # More than a pipe holds, so the write returns only once the command is reading.
    process.stdin.write(b"c padding\n" * 100_000)
    process.terminate()
    assert process.wait(PATIENCE) == 0
    assert answer(process.stdout.read().decode()) == ["s UNKNOWN"]


def test_a_closed_pipe_ends_the_search_quietly(start):
    process = start("maxsat", "hard.wcnf", "--algo=rc2", "--timeout=inf")
    process.stdout.close()
    assert process.wait(PATIENCE) == 10
    assert all(b"compiling" in line for line in process.stderr)


SLOW = """
import time
import contsat

class Slow(contsat.Optimizer):
    def propose(self, *_):
        time.sleep(600)
"""


def test_a_time_out_does_not_wait_for_a_generation(start, run, folder, unsatisfiable):
    (folder / "slow.py").write_text(SLOW)
    process = start(
        "maxsat", unsatisfiable, "--algo=slow.py:Slow:pure", "--timeout=0.5", "--seed=1"
    )
    output = process.communicate(timeout=PATIENCE)[0]
    assert (process.returncode, b"interrupted" in output) == (10, False)
    assert run("verify", unsatisfiable, "-", input=output).stdout.endswith("as claimed.\n")


def test_assumptions_a_start_and_the_violated_clauses(run):
    output = run("maxsat", "small.wcnf", "--assume=-1", "--json").stdout
    record = json.loads(output)
    assert (record["cost"], record["violated"], record["assumptions"]) == (5, [1], [-1])
    assert run("verify", "small.wcnf", "-", "--assume=-1", input=output).stdout.endswith(PROVED)
    for start in (output, "v 010\n", "o 5\nv 010\n", "-1 2 -3"):
        flags = "--start=-", "--timeout=0", "--algo=descent"
        assert "c answered by start\n" in run("maxsat", "small.wcnf", *flags, input=start).stdout
