"""Running a small experiment, and reading what it wrote."""

from concurrent.futures import Future

from contsat.experiments import experiment
from contsat.experiments.records import read_records

REPEATABLE = ("seed", "status", "unsatisfied", "evaluations", "cost", "fun")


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
        future.set_result(task())
        self.pending += 1
        InProcess.most_pending = max(InProcess.most_pending, self.pending)
        return future

    def slots(self):
        self.pending = 0
        return 3

    def departures(self):
        return []


def go(suites=("suite",), algos=("descent,gbmo:pure",), runs=2, out="out.jsonl", **options):
    return experiment.run_experiment(
        suites, algos, runs, out, **{"seed": 1, "max_evals": 2000} | options
    )


def records(kind, out="out.jsonl"):
    return [record for record in read_records(out) if record["type"] == kind]


def outcomes(out="out.jsonl"):
    runs = records("sat", out) + records("function", out)
    found = {
        (r["instance"], r["algorithm"], r["run"]): [r.get(k) for k in REPEATABLE] for r in runs
    }
    assert len(found) == len(runs)
    return found
