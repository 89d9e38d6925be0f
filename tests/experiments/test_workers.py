"""Experiments in real processes, some of which die."""

import pickle
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from experimenting import LONG, go, has_runs, outcomes, process, records, reference, wait_for

from contsat.experiments import workers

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


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_the_same_command_resumes_after_a_signal(monkeypatch, ending):
    with process(*LONG.split()) as child:
        wait_for(lambda: has_runs(25))
        child.send_signal(ending)
        # Workers hold the other end of this pipe, so it ends only when they have gone too.
        assert "Traceback" not in child.communicate(timeout=60)[1]
    assert len(outcomes()) < 36
    with process(*LONG.split()) as child:
        assert child.wait(120) == 0
    assert outcomes() == reference(monkeypatch)


def test_a_worker_that_cannot_deliver_its_reply_ends_quietly():
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", workers._PROGRAM], **streams) as worker:
        worker.stdout.close()
        pickle.dump(pickle.dumps(dict), worker.stdin)
        worker.stdin.flush()
        assert (worker.stderr.read(), worker.wait(120)) == (b"", 0)
