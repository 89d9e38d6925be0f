"""The signals and limits with which batch systems end a job."""

import json
import os
import resource
import signal

import pytest
from weighted_formulas import too_hard as hard_to_prove

from contsat import write_wcnf

PATIENCE = 120
SIGNALS = [signal.SIGHUP, signal.SIGXCPU, signal.SIGUSR1, signal.SIGUSR2, signal.SIGALRM]
# An optimizer that says when the search is under way.
TALKER = """
import sys, contsat

class Talker(contsat.Optimizer):
    def start(self):
        print("searching", file=sys.stderr, flush=True)

    def propose(self, progress):
        return self.points
"""
# The limit counts from when the kernels are loaded, which takes any time on an empty cache.
LIMITED = """
import resource, sys, time, contsat
from contsat.cli import main

contsat.read_wcnf(sys.argv[2])
contsat.solve([[1, 2]], "cdcl")
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + 2, resource.RLIM_INFINITY))
main()
"""


@pytest.fixture(autouse=True)
def files(folder):
    write_wcnf(hard_to_prove(), folder / "hard.wcnf")
    (folder / "talker.py").write_text(TALKER)


def started(start, *words):
    def dispositions():
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        for number in SIGNALS:
            signal.signal(number, signal.SIG_DFL)

    return start(
        *words, "--timeout=inf", start_new_session=True, preexec_fn=dispositions, bufsize=0
    )


@pytest.mark.parametrize("number", SIGNALS)
def test_maxsat_prints_its_solution(start, run, number):
    process = started(start, "maxsat", "hard.wcnf", "--algo=rc2")
    first = process.stdout.readline()
    os.killpg(process.pid, number)
    output = first + process.communicate(timeout=PATIENCE)[0]
    assert (process.returncode, b"c interrupted\n" in output) == (10, True)
    assert run("verify", "hard.wcnf", "-", input=output).exit_code == 0


def test_solve_prints_its_best_assignment(start, unsatisfiable):
    words = "solve", unsatisfiable, "--algo=talker.py:Talker:pure", "--json"
    process = started(start, *words)
    assert b"searching\n" in iter(process.stderr.readline, b"")
    process.send_signal(signal.SIGUSR1)
    record = json.loads(process.communicate(timeout=PATIENCE)[0])
    assert (process.returncode, len(record["assignment"])) == (0, 50)


def test_many_models_end_whole(start, folder):
    (folder / "loose.cnf").write_text("p cnf 3000 1\n1 2 0\n")
    process = started(start, "solve", "loose.cnf", "--models=all", "--json")
    first = process.stdout.readline()
    process.send_signal(signal.SIGXCPU)
    assert json.loads(first + process.communicate(timeout=PATIENCE)[0])["end"] == "stopped"


def test_an_ignored_signal_stays_ignored(start):
    process = start("info", "-", preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN))
    # More than a pipe holds, so the write returns only once the command is reading.
    process.stdin.write(b"c padding\n" * 100_000)
    process.send_signal(signal.SIGHUP)
    process.communicate(b"p cnf 1 1\n1 0\n", timeout=PATIENCE)
    assert process.returncode == 0


@pytest.mark.skipif(
    resource.getrlimit(resource.RLIMIT_CPU)[1] != resource.RLIM_INFINITY,
    reason="processor time is limited already",
)
def test_a_limit_that_the_child_meets_first_ends_the_command(start, too_hard):
    process = start("solve", too_hard, "--algo=cdcl", "--timeout=inf", python=("-c", LIMITED))
    output = process.communicate(timeout=PATIENCE)[0]
    assert (process.returncode, b"c interrupted\n" in output) == (0, True)


def test_an_external_solver_that_meets_the_limit_has_timed_out(run, folder):
    (folder / "one.wcnf").write_text("3 1 0\n2 -1 0\n")
    script = "ulimit -c 0; echo o 3; echo v 0; kill -XCPU $$"
    outcome = run("maxsat", "one.wcnf", f"--algo=external:sh -c '{script}'")
    assert (outcome.exit_code, outcome.stdout[-4:]) == (10, "v 0\n")
    assert "was cut short" in outcome.stderr
