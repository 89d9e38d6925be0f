"""Running a small experiment, and reading what it wrote."""

import resource
import subprocess
import sys
import time
from concurrent.futures import Future
from contextlib import contextmanager
from pathlib import Path

import contsat
from contsat.experiments import experiment
from contsat.experiments.failures import attempt, settle
from contsat.experiments.records import read_records

REPEATABLE = ("seed", "status", "unsatisfied", "evaluations", "cost", "fun")
HELD = """
import os, pathlib, time, contsat
HERE = pathlib.Path(__file__).parent

class Held(contsat.Optimizer):
    def propose(self, progress):
        while (HERE / "hold").exists() and '"run": 1' in (HERE / "out.jsonl").read_text():
            (HERE / f"held-{os.getpid()}").touch()
            time.sleep(0.02)
        return self.box.sample(self.rng, len(self.points))
"""
HELD_RUNS = 12


class InProcess:
    """Workers that cost no start-up, and note how many tasks were out at once."""

    most_pending = 0

    def __init__(self, _):
        self.pending = 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        pass

    def submit(self, task):
        future = Future()
        settle(future, attempt(task))
        self.pending += 1
        InProcess.most_pending = max(InProcess.most_pending, self.pending)
        return future

    def slots(self):
        self.pending = 0
        return 3

    def departures(self):
        return []

    def wait(self, futures):
        return list(futures)


def go(suites=("suite",), algos=("descent,gbmo:pure",), runs=2, out="out.jsonl", **options):
    return contsat.experiment(
        suites, algos, runs=runs, out=out, **{"seed": 1, "max_evals": 2000} | options
    )


def counts(results):
    return results.seed, results.new_runs, results.all_runs, results.failures


def records(kind, out="out.jsonl"):
    return [record for record in read_records(out) if record["type"] == kind]


def outcomes(out="out.jsonl"):
    runs = records("sat", out) + records("maxsat", out) + records("function", out)
    found = {
        (r["instance"], r["algorithm"], r["run"]): [r.get(k) for k in REPEATABLE] for r in runs
    }
    assert len(found) == len(runs)
    return found


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def held_command():
    """An experiment that stalls after its first runs, until the file `hold` is removed."""
    Path("held.py").write_text(HELD)
    Path("hold").touch()
    options = f"--runs {HELD_RUNS} --seed 1 --max-evals 2000 --out out.jsonl"
    return ["contsat", "experiment", "suite/uuf50-218.cnf", "--algo", _held(), *options.split()]


def _held():
    return f"{Path('held.py').resolve()}:Held:pure"


def held_worker():
    """The id of a process that has stalled in a run."""
    wait_for(lambda: any(Path().glob("held-*")))
    return int(next(Path().glob("held-*")).name.removeprefix("held-"))


@contextmanager
def process(*words, **options):
    with subprocess.Popen(
        [sys.executable, "-m", *words], stderr=subprocess.PIPE, text=True, **options
    ) as child:
        try:
            yield child
        finally:
            child.kill()


@contextmanager
def files_of_at_most(size):
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


def reference(monkeypatch):
    monkeypatch.setattr(experiment, "LocalWorkers", InProcess)
    go("suite/uuf50-218.cnf", _held(), runs=HELD_RUNS, out="whole.jsonl")
    return outcomes("whole.jsonl")
