"""Experiments in real processes, some of which die."""

import os
import pickle
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from experimenting import (
    HELD_RUNS,
    InProcess,
    go,
    held_command,
    held_worker,
    outcomes,
    process,
    records,
    reference,
)

from contsat import ContsatError
from contsat.cli.group import contsat
from contsat.experiments import experiment, workers

pytestmark = pytest.mark.usefixtures("folder")

MORTAL = """
import os, pathlib, contsat

class Mortal(contsat.Optimizer):
    def propose(self, progress):
        print("noise on standard output")
        lives = pathlib.Path(__file__).with_name("lives")
        if lives.read_text():
            lives.write_text(lives.read_text()[1:])
            os.kill(os.getpid(), 9)
        return self.points

class Broken(contsat.Optimizer):
    def propose(self, progress):
        return 1 / 0
"""


def test_a_dead_worker_and_a_failing_run_are_recorded_and_the_rest_goes_on():
    Path("own.py").write_text(MORTAL)
    Path("lives").write_text("x")
    with pytest.warns(UserWarning, match="signal 9|ZeroDivisionError|came 2 times"):
        summary = go(["sphere"], ["own.py:Mortal,own.py:Broken,pso"], jobs=1)
    assert (summary.new_runs, summary.failures) == (4, 2)
    assert sorted(record["error"] for record in records("error")) == [
        *["ZeroDivisionError: division by zero (own.py:15)"] * 2,
        "the worker was killed by signal 9",
    ]


@pytest.mark.parametrize(
    ("ending", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)]
)
def test_the_same_command_resumes_after_a_signal_to_every_process(monkeypatch, ending, code):
    with process(*held_command(), "--jobs=1", start_new_session=True) as child:
        worker = held_worker()
        if ending != signal.SIGKILL:
            os.kill(worker, ending)
        os.killpg(child.pid, ending)
        # Workers hold the other end of this pipe, so it ends only when they have gone too.
        assert "Traceback" not in child.communicate(timeout=120)[1]
    assert (child.returncode, records("error")) == (code, [])
    assert_resumed(monkeypatch)


def test_a_worker_at_the_limit_on_cpu_time_ends_the_command_as_the_signal_would(monkeypatch):
    with process(*held_command(), "--jobs=1") as child:
        os.kill(held_worker(), signal.SIGXCPU)
        (line,) = child.communicate(timeout=120)[1].splitlines()
    assert (child.returncode, records("error")) == (128 + signal.SIGXCPU, [])
    assert line.endswith("out.jsonl holds the runs that ended, and the same command resumes")
    assert_resumed(monkeypatch)


def assert_resumed(monkeypatch):
    assert 0 < len(outcomes()) < HELD_RUNS
    words = held_command()
    Path("hold").unlink()
    monkeypatch.setattr(experiment, "LocalWorkers", InProcess)
    assert CliRunner().invoke(contsat, words[1:]).exit_code == 0
    assert outcomes() == reference(monkeypatch)


def test_a_solver_at_the_limit_on_cpu_time_has_not_failed(monkeypatch):
    monkeypatch.setattr(resource, "getrlimit", lambda _: (60, resource.RLIM_INFINITY))
    with pytest.raises(ContsatError, match="the same command resumes"):
        go("suite/uf20-91.cnf", "external:sh -c 'kill -XCPU $$'", jobs=1)
    assert records("error") == []


def test_no_kind_of_worker_stores_a_run_that_the_limit_cut_short(in_process):
    with pytest.warns(UserWarning, match="was cut short"):
        go("suite/uf20-91.cnf", ["descent", "external:sh -c 'kill -XCPU $$'"], runs=1)
    assert [record["algorithm"] for record in records("sat")] == ["descent"]
    assert len(records("error")) == 1


def test_a_worker_that_cannot_deliver_its_reply_ends_quietly():
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", workers._PROGRAM], **streams) as worker:
        worker.stdout.close()
        pickle.dump(pickle.dumps(dict), worker.stdin)
        worker.stdin.flush()
        assert (worker.stderr.read(), worker.wait(120)) == (b"", 0)
