"""What a benchmark runs: contsat from any commit, and other programs. Every model is checked."""

import io
import json
import os
import subprocess
import sys
import tarfile
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np
from llvmlite.binding import get_host_cpu_features

import contsat
from contsat.baselines.external import read_template
from contsat.formats.solution import parse_solution
from contsat.formulas.check import completed
from contsat.formulas.instance import Instance
from contsat.formulas.native import listed_rows
from contsat.formulas.normal_form import normal_form
from contsat.runtime.supervisor import Supervisor

TOP = Path(__file__).parents[3]
CORES = sorted(os.sched_getaffinity(0))

# Seconds in which a peer that is told to stop prints its best.
_GRACE = 2
_LONGEST_OUTPUT = 2**26


class Task(NamedTuple):
    file: Path
    instance: Instance
    limit: float
    is_optimization: bool = False
    optimum: int | None = None
    """A cost that is known to be the least, at which contsat need not go on."""


class Outcome(NamedTuple):
    seconds: float
    cost: int | None
    """Of its model, so 0 where nothing is soft. None if it has none."""
    evaluations: int = 0


class AnySolver(Protocol):
    def run(self, task: Task, seed: int) -> Outcome: ...


class Contsat:
    """An algorithm, or the default, of the code in a folder. It has a core for each thread."""

    def __init__(
        self, algo: str | None = None, top: Path = TOP, threads: int = 1, avx2: bool = False
    ) -> None:
        environment = os.environ | {"PYTHONPATH": f"{top}{os.pathsep}{top / 'src'}"}
        if avx2:
            features = get_host_cpu_features().flatten()
            environment["NUMBA_CPU_FEATURES"] = features.replace("+avx512", "-avx512")
        child = [sys.executable, Path(__file__).with_name("solver_child.py")]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self._child = subprocess.Popen(child, env=environment, text=True, **pipes)
        os.sched_setaffinity(self._child.pid, CORES[-threads:])
        self._algo, self._threads, self._loaded_for = algo, threads, None

    def run(self, task: Task, seed: int) -> Outcome:
        if task.file != self._loaded_for and self._algo != "cdcl":
            # A short run first, which loads or compiles the kernels that this file needs.
            self._ask(task, seed=0, timeout=0.1 + task.limit / 30)
            self._loaded_for = task.file
        reply = self._ask(task, seed=seed, timeout=task.limit)
        return Outcome(reply["seconds"], cost_of(task, reply["model"]), reply.get("evaluations", 0))

    def close(self) -> None:
        self._child.communicate()

    def _ask(self, task: Task, **options: Any) -> dict[str, Any]:
        options |= {"file": str(task.file), "threads": self._threads}
        if task.is_optimization:
            options |= {"algo": "descent", "optimum": task.optimum}
        options |= {"algo": self._algo} if self._algo else {}
        print(json.dumps(options), file=self._child.stdin, flush=True)
        return json.loads(self._child.stdout.readline() or sys.exit(f"{task.file} ended contsat"))


def export(commit: str, folder: Path) -> Path:
    """The files of one of this repository's commits."""
    archive = subprocess.run(["git", "archive", commit], cwd=TOP, stdout=subprocess.PIPE)
    if archive.returncode:
        sys.exit(f"there is no commit {commit}")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


class Peer:
    """A command that prints its answer in the competitions' form."""

    def __init__(self, command: str) -> None:
        self._is_wecnf = "{wecnf}" in command
        self._template = read_template(f"external:{command.replace('{wecnf}', '{file}')}")

    def run(self, task: Task, seed: int) -> Outcome:
        file = _as_wecnf(task) if self._is_wecnf else task.file
        argv, grace = self._template.fill(file, seed, task.limit), _GRACE * task.is_optimization
        with Supervisor() as supervisor:
            ended = supervisor.run(argv, task.limit, _LONGEST_OUTPUT, grace)
        model = None
        with suppress(contsat.InputError):
            variables = task.instance.variables if task.is_optimization else None
            model = parse_solution(ended.output, "output", variables).literals
        return Outcome(ended.seconds, cost_of(task, model))


def cost_of(task: Task, model: Any) -> int | None:
    if model is None:
        return None
    literals = np.asarray(model, np.int32)
    values = completed(literals[abs(literals) <= task.instance.variables], task.instance.variables)
    violated, cost, _ = task.instance.check(values)
    return None if violated else cost


def _as_wecnf(task: Task) -> Path:
    """NuPBO's format. It is normalised, which spares the peer that work."""
    if (file := task.file.with_suffix(".wecnf")).exists():
        return file
    hard, soft, weights, native = normal_form(task.instance)
    top = int(weights.sum()) + 1
    rows = [(top, clause, [1] * len(clause), 1) for clause in hard]
    rows += [(top, *row) for row in (listed_rows(native.rows) if native else ())]
    rows += [(w, unit, [1], 1) for unit, w in zip(soft, weights.tolist(), strict=True) if w]
    lines = [
        f"{weight} {degree} {' '.join(map('{} {}'.format, coefficients, literals))} 0\n"
        for weight, literals, coefficients, degree in rows
    ]
    file.write_text("".join([f"p wcnf {hard.variables} {len(lines)} {top}\n", *lines]))
    return file
