"""Experiments on a Dask cluster on this machine, parts of which differ or die."""

import json
import logging
import os
import shutil
import signal
from concurrent.futures import Future
from contextlib import ExitStack
from pathlib import Path

import pytest
from experimenting import (
    go,
    held_command,
    held_worker,
    outcomes,
    process,
    records,
    reference,
    wait_for,
)

import contsat
from contsat import ContsatError
from contsat.experiments import cluster
from contsat.experiments.failures import attempt
from contsat.experiments.tasks import RunTask

pytestmark = pytest.mark.usefixtures("folder")

SOURCE = Path(contsat.__file__).parent
LOCAL = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
OWN = """
import contsat
class Own(contsat.Optimizer):
    def propose(self, progress):
        return self.points * 0.5
"""


class RealCluster(ExitStack):
    """Each of its processes has a folder of its own."""

    def __init__(self, monkeypatch):
        super().__init__()
        self._monkeypatch = monkeypatch
        self.scheduler = self._start("s", "scheduler", "--port=0", "--scheduler-file=s.json")
        file = Path("s/s.json")
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_workers(self, *folders):
        options = [self.address, "--nthreads=1", "--no-nanny"]
        workers = [self._start(folder, "worker", *options) for folder in folders]
        for worker in workers:
            worker.address = next(x for x in worker.stderr if "Start worker at" in x).split()[-1]
            next(line for line in worker.stderr if "Registered to" in line)
        return workers

    def _start(self, folder, role, *options):
        Path(folder).mkdir(exist_ok=True)
        with self._monkeypatch.context() as patch:
            patch.chdir(folder)
            # Its folder comes first, whatever the environment of the tests.
            patch.setenv("PYTHONPATH", os.pathsep.join([os.getcwd(), str(SOURCE.parent)]))
            return self.enter_context(process(f"distributed.cli.dask_{role}", *LOCAL, *options))


def test_a_cluster_with_no_shared_files_survives_a_killed_worker(monkeypatch):
    with RealCluster(monkeypatch) as real:
        real.add_workers("a", "b")
        with process(*held_command(), "--cluster", real.address) as child:
            os.kill(held_worker(), signal.SIGKILL)
            Path("hold").unlink()
            assert child.wait(120) == 0
    assert outcomes() == reference(monkeypatch)
    assert not any(record["algorithm"] for record in records("error"))


def test_flows_built_in_and_from_a_notebook_run_on_a_cluster_as_they_do_here(monkeypatch):
    cell = {"__name__": "__main__"}
    exec("import contsat\nclass Own(contsat.Flow):\n def step(self, x): return x * -0.5", cell)
    algos = ["dmm", "gradient", cell["Own"]]
    with RealCluster(monkeypatch) as real:
        real.add_workers("a")
        assert go(algos=algos, runs=1, cluster=real.address).failures == 0
    go(algos=algos, runs=1, out="here.jsonl")
    assert outcomes() == outcomes("here.jsonl")


def test_tuning_on_a_cluster_finds_the_label_that_it_finds_here(monkeypatch):
    options = {"effort": 24, "max_evals": 200, "seed": 1}
    with RealCluster(monkeypatch) as real:
        real.add_workers("a")
        there = contsat.tune(
            ["sphere", "booth"], "de", out="a.jsonl", cluster=real.address, **options
        )
    assert there.label == contsat.tune(["sphere", "booth"], "de", out="b.jsonl", **options).label


def test_workers_with_other_code_are_refused_and_a_killed_scheduler_is_one_line(monkeypatch):
    monkeypatch.setattr(cluster, "_OPENING_SECONDS", 600)  # Until each has been inspected.
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(SOURCE, "patched/contsat", ignore=ignored)
    with open("patched/contsat/optimizers/de.py", "a") as file:
        file.write("PATCHED = True\n")
    Path("bare").mkdir()
    Path("bare/contsat.py").write_text("raise ModuleNotFoundError('No module named contsat')")
    Path("good").mkdir()
    Path("own.py").write_text(OWN)
    Path("good/own.py").write_text(OWN.replace("0.5", "0.6"))
    with RealCluster(monkeypatch) as real:
        good, patched, bare = real.add_workers("good", "patched", "bare")
        with pytest.warns(UserWarning, match="refused") as told, pytest.raises(ContsatError) as end:
            go(["booth"], ["de,own.py:Own"], cluster=real.address)
        lines = "\n".join([*(str(each.message) for each in told), str(end.value)])
        assert f"refused worker {good.address}: it has revision src-" in lines
        assert f"refused worker {patched.address}: its contsat" in lines
        assert f"refused worker {bare.address}: it has no contsat" in lines
        assert Path("out.jsonl").read_text() == ""

        Path("good/own.py").write_text(OWN)
        with pytest.warns(UserWarning, match="refused"):
            assert go(["booth"], ["de,own.py:Own"], cluster=real.address).new_runs == 4

        class Local(contsat.Optimizer):
            def propose(self, progress):
                return self.points * 0.5

        with pytest.warns(UserWarning, match="refused"):
            assert go(["booth"], [Local], cluster=real.address).new_runs == 2
        weighted = contsat.WeightedFormula.from_clauses([[1, 2]], [[-1], [-2]], [2**60 + 1, 2**61])
        with pytest.warns(UserWarning, match="refused"):
            rows = go(weighted, ["descent", Local], runs=1, cluster=real.address).rows()
        assert [row["cost"] for row in rows if row["type"] == "maxsat"] == [2**60 + 1] * 2
        assert logging.getLogger("asyncio").level != logging.CRITICAL

        Path("out.jsonl").unlink()
        with process(*held_command(), "--cluster", real.address) as child:
            held_worker()
            real.scheduler.kill()
            lines = child.communicate(timeout=120)[1].splitlines()
    assert child.returncode == 2
    assert [line for line in lines if "refused worker" not in line] == [
        f"contsat: error: lost the scheduler at {real.address}; the same command resumes"
    ]


def test_another_version_is_refused_by_its_number():
    reply = cluster._run_if_same_code("0.0.1", cluster._SOURCE, b"")
    assert reply == ("differs", f"it has contsat {contsat.__version__}, not 0.0.1")


class Simulated:
    """A scheduler whose workers do their tasks at each poll, and die of any run of `ga`."""

    address = "simulated"

    def __init__(self):
        self.workers, self.has_nanny, self.deaths = {"w0": []}, True, 0

    def close(self):
        pass

    def send(self, task, worker):
        self.workers.get(worker, []).append((task, future := Future()))
        return future

    def threads(self):
        for name, jobs in list(self.workers.items()):
            if any(isinstance(task, RunTask) and task.spec.algo == "ga" for task, _ in jobs):
                del self.workers[name]
                self.deaths += 1
                self.workers |= {f"w{self.deaths}": []} if self.has_nanny else {}
                continue
            while jobs:
                task, future = jobs.pop()
                future.set_result(("differs", "it is old") if name == "old" else attempt(task))
        return dict.fromkeys(self.workers, 3)


@pytest.fixture
def simulated(monkeypatch):
    scheduler = Simulated()
    monkeypatch.setattr(cluster, "Scheduler", lambda _: scheduler)
    monkeypatch.setattr(cluster, "_POLL_SECONDS", 0)
    monkeypatch.setattr(cluster, "_RESTART_SECONDS", 0)
    return scheduler


def test_an_algorithm_that_kills_its_worker_fails_only_its_own_runs(simulated):
    with pytest.warns(UserWarning, match="left the cluster|workers in a row died|came"):
        summary = go(["booth"], ["de,ga,pso"], cluster="simulated")
    assert (summary.new_runs, summary.failures, simulated.deaths) == (4, 2, 4)
    assert [r["algorithm"] for r in records("error") if r["algorithm"]] == ["ga", "ga"]


def test_the_loss_of_the_last_worker_is_one_line(simulated, recwarn):
    simulated.has_nanny = False
    with pytest.raises(ContsatError, match="lost its last worker, w0"):
        go(["booth"], ["ga"], cluster="simulated")
    assert not recwarn


def test_a_worker_that_joins_later_is_inspected_too(simulated):
    def join(done, _):
        if done == 1:
            simulated.workers["old"] = []

    with pytest.warns(UserWarning, match="refused worker old: it is old") as told:
        assert go(["booth"], ["de"], runs=20, cluster="simulated", progress=join).new_runs == 20
    assert len(told) == 1
