"""Experiments in real processes, some of which die."""

import json
import pickle
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from experimenting import InProcess, go, outcomes, records

from contsat.experiments import experiment, worker_child

pytestmark = pytest.mark.usefixtures("folder")

LONG = (
    "contsat experiment suite --algo descent --runs 12 --seed 1 --max-evals 500000 --out out.jsonl"
)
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


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_runs(count):
    return Path("out.jsonl").exists() and len(records("sat")) >= count


@contextmanager
def process(*words):
    with subprocess.Popen(
        [sys.executable, "-m", *words], stderr=subprocess.PIPE, text=True
    ) as child:
        try:
            yield child
        finally:
            child.kill()


def reference(monkeypatch):
    monkeypatch.setattr(experiment, "LocalWorkers", InProcess)
    go(algos=["descent"], runs=12, max_evals=500_000, out="whole.jsonl")
    return outcomes("whole.jsonl")


def test_a_dead_worker_and_a_failing_run_are_recorded_and_the_rest_goes_on():
    Path("own.py").write_text(MORTAL)
    Path("lives").write_text("x")
    with pytest.warns(UserWarning, match="signal 9|ZeroDivisionError"):
        summary = go(["sphere"], ["own.py:Mortal,own.py:Broken,pso"], jobs=1)
    assert (summary.new_runs, summary.failures) == (4, 2)
    assert sorted(record["error"] for record in records("error")) == [
        *["ZeroDivisionError: division by zero"] * 2,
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
    with subprocess.Popen([sys.executable, "-P", worker_child.__file__], **streams) as worker:
        worker.stdout.close()
        pickle.dump(pickle.dumps(dict), worker.stdin)
        worker.stdin.flush()
        assert (worker.stderr.read(), worker.wait(120)) == (b"", 0)


def test_a_cluster_with_no_shared_files_survives_a_killed_worker(monkeypatch, folder):
    local = ["--host", "127.0.0.1", "--no-dashboard"]
    with ExitStack() as stack:
        (folder / "elsewhere").mkdir()
        monkeypatch.chdir(folder / "elsewhere")
        scheduling = ["--port=0", "--dashboard-address=127.0.0.1:0", "--scheduler-file=s.json"]
        stack.enter_context(process("distributed.cli.dask_scheduler", *local, *scheduling))
        wait_for(lambda: Path("s.json").exists() and Path("s.json").read_text().endswith("}"))
        address = json.loads(Path("s.json").read_text())["address"]
        working = [address, *local, "--nthreads=1", "--no-nanny", "--dashboard-address=127.0.0.1:0"]
        workers = [
            stack.enter_context(process("distributed.cli.dask_worker", *working)) for _ in "ab"
        ]
        for worker in workers:
            next(line for line in worker.stderr if "Registered to" in line)
        monkeypatch.chdir(folder)
        with process(*LONG.split(), "--cluster", address) as child:
            wait_for(lambda: has_runs(25))
            workers[0].kill()
            assert len(outcomes()) < 36
            assert child.wait(120) == 0
    assert outcomes() == reference(monkeypatch)
