"""Linear constraints and XORs beside other solvers, on an idle machine.

PATTERNS are globs in CONTSAT_CONSTRAINTS, or generated families such as rota-100 and cnf-xor. Every
solver gets an uncompressed file, and the time to read it counts. A peer's COMMAND names that file
as {file} or, in NuPBO's format, as {wecnf}; it may have a {seed}.
"""

import csv
import io
import math
import os
import re
import tempfile
import time
import tracemalloc
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import fmean, geometric_mean, median

import click
import numpy as np
import pysat.solvers
from helpers.constrained import FAMILIES
from helpers.families import files_of
from helpers.promises import fastest
from helpers.pseudo_boolean import output_of, write_wecnf

import contsat
from contsat.core.result import CostProgress
from contsat.formats.sources import open_text
from contsat.formats.writing import write_opb
from contsat.formulas.constraints import AT_LEAST, EQUAL, LinearBlock
from contsat.formulas.instance import Instance
from contsat.formulas.native import listed_rows
from contsat.formulas.normal_form import normal_form

CORES = sorted(os.sched_getaffinity(0))
SOLVED = re.compile(r"o 0$|s (SATISFIABLE|Solved)")
Peers = list[tuple[str, str]]

patterns_argument = click.argument("patterns", nargs=-1, required=True)
peer_option = click.option("--peer", "peers", multiple=True, nargs=2, metavar="NAME COMMAND")
limit_option = click.option("--limit", default=3.0, help="Seconds for each run.")


@click.group(help=__doc__)
def main() -> None:
    warnings.simplefilter("ignore", contsat.InputWarning)
    os.sched_setaffinity(0, CORES[-1:])


@main.command("first-model")
@patterns_argument
@peer_option
@limit_option
@click.option("--count", default=10, help="Files of each generated family.")
def first_model(patterns: list[str], peers: Peers, limit: float, count: int) -> None:
    """Files solved on one core, and their median milliseconds.

    Those that `hybrid` refutes are left out. A peer's cell ends with its time over the descent's,
    on the files that it solved: the geometric mean, and the least.
    """
    times: dict[str, list[list[float]]] = defaultdict(list)
    for seed, (family, file) in enumerate(files(patterns, count)):
        contsat.solve(file, "descent", max_evals=640, threads=1)  # This loads the kernels.
        (descent, _), (hybrid, status) = (
            timed(file, a, seed, limit) for a in ("descent", "hybrid")
        )
        if status != "UNSAT":
            row = [descent, hybrid, *(peer_time(each, file, seed, limit) for _, each in peers)]
            click.echo(f"{family} {file.name} {np.round(row, 4)}", err=True)
            times[family].append(row)
    header("family", "files", "descent", "hybrid", *dict(peers))
    for family, rows in times.items():
        columns = np.array(rows).T
        cells = [solved(each[np.isfinite(each)]) for each in columns]
        for index, column in enumerate(columns[2:], 2):
            if len(ratios := (column / np.minimum(columns[0], limit))[np.isfinite(column)]):
                cells[index] += f"; {geometric_mean(ratios):.3g}, {min(ratios):.3g}"
        line(family, len(rows), *cells)


@main.command()
@patterns_argument
@peer_option
@limit_option
@click.option("--seed", default=101)
@click.option("--algo", "algos", multiple=True, default=["descent", "hybrid", "hybrid:2"])
def score(patterns: list[str], peers: Peers, limit: float, seed: int, algos: list[str]) -> None:
    """The anytime score, with costs counted from the objective's least value.

    It is (1 + best known cost) / (1 + cost), and 0 with no solution. `hybrid:2` has two cores.
    """
    [table] = files_of("CONTSAT_CONSTRAINTS", "best-costs.csv")
    known = {Path(name).name: cost for name, cost in csv.reader(table.read_text().splitlines())}
    solvers: list[Callable[..., int | None]] = [partial(own_cost, algo) for algo in algos]
    solvers += [partial(peer_cost, command) for _, command in peers]
    scores: dict[str, list[list[float]]] = defaultdict(list)
    for family, file in files(patterns, 0):
        if (objective := Instance.of(contsat.read_dimacs(file)).objective) is None:
            continue
        contsat.solve_maxsat(file, "descent", max_evals=640, threads=1)
        costs = [solver(file, seed, limit) for solver in solvers]
        found = [cost for cost in costs if cost is not None]
        listed = known.get(file.name) or known.get(f"{file.name}.xz")
        best = min(found + ([objective.cost(int(listed))] if listed else []), default=0)
        click.echo(f"{family} {file.name} {best} {costs}", err=True)
        scores[family].append([0 if cost is None else (1 + best) / (1 + cost) for cost in costs])
    header("family", "files", *algos, *dict(peers))
    everything = [row for rows in scores.values() for row in rows]
    for family, rows in (scores | {"all": everything}).items():
        line(family, len(rows), *(f"{fmean(each):.3f}" for each in zip(*rows, strict=True)))
    line("no solution", "", *(each.count(0) for each in zip(*everything, strict=True)))


@main.command()
@click.argument("sizes", nargs=-1, type=int, required=True)
def scaling(sizes: list[int]) -> None:
    """The memory of a run, and the time of a sweep, on rotas of so many staff."""
    header("staff", "rows", "MB", "ms a sweep")
    for staff in sizes:
        rota = contsat.rota(staff, seed=7000)
        # Noise drowns the forces, so that no model ends the run.
        run = partial(contsat.solve, rota, "descent[noise=5,gain=0,growth=0]", threads=1, seed=1)
        assert run(max_evals=32 * 120).status == "UNKNOWN"
        few, many = (fastest(partial(run, max_evals=32 * sweeps), 5) for sweeps in (20, 120))
        tracemalloc.start()
        contsat.solve(contsat.rota(staff, seed=7000), "descent", threads=1, max_evals=64)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        line(staff, rota.size, f"{peak / 1e6:.3g}", f"{10 * (many - few):.3g}")


@main.command("what-if")
@click.argument("sizes", nargs=-1, type=int, required=True)
@click.option("--count", default=5, help="Rotas of each size.")
@click.option("--limit", default=30.0, help="Seconds for each solver on a rota.")
@click.option("--loose", is_flag=True, help="Ask for at least 3/4 of each cover and workload.")
def what_if(sizes: list[int], count: int, limit: float, loose: bool) -> None:
    """Median seconds to a first rota, and to ten answers on whether a shift can be given away.

    Each solver gets `add_atmost`. Where a cell says "clauses", it gets python-sat's encoding.
    """
    header("staff", "solver", "first rota", "ten questions")
    entrants = {
        "contsat": (contsat.Solver, "", False),
        "MiniCard": (pysat.solvers.Solver, "minicard", False),
        "contsat, clauses": (contsat.Solver, "", True),
        "CaDiCaL, clauses": (pysat.solvers.Solver, "cadical195", True),
    }
    contsat.solve(contsat.rota(8, seed=1), "descent")
    for staff in sizes:
        rotas = [contsat.rota(staff, seed=7000 + index) for index in range(count)]
        rotas = [*map(loosened, rotas)] if loose else rotas
        for label, (new, name, as_clauses) in entrants.items():
            times = [questioned(new(name), rota, as_clauses, limit) for rota in rotas]
            line(staff, label, *(f"{median(each):.3g}" for each in zip(*times, strict=True)))


def files(patterns: list[str], count: int) -> Iterator[tuple[str, Path]]:
    with tempfile.TemporaryDirectory() as folder:
        for pattern in patterns:
            for family, name, text in contents(pattern, count):
                (file := Path(folder, name)).write_text(text)
                yield family, file


def contents(pattern: str, count: int) -> Iterator[tuple[str, str, str]]:
    """No tuning has seen these seeds."""
    if pattern in FAMILIES:
        for seed in range(7000, 7000 + count):
            text = FAMILIES[pattern](np.random.default_rng(seed))
            yield pattern, f"{seed}.{'opb' if text[0] == '*' else 'cnf'}", text
    elif staff := re.fullmatch(r"rota-(\d+)", pattern):
        for seed in range(7000, 7000 + count):
            write_opb(contsat.rota(int(staff[1]), 56, seed=seed), written := io.StringIO())
            yield pattern, f"{seed}.opb", written.getvalue()
    else:
        for file in files_of("CONTSAT_CONSTRAINTS", pattern):
            with open_text(file) as pieces:
                yield file.parent.name, file.name.removesuffix(".xz"), "".join(pieces)


def timed(file: Path, algo: str, seed: int, limit: float) -> tuple[float, str]:
    start = time.perf_counter()
    status = contsat.solve(file, algo, seed=seed, timeout=limit, threads=1).status
    return time.perf_counter() - start if status == "SAT" else math.inf, status


def peer_output(command: str, file: Path, seed: int, limit: float) -> Iterator[tuple[float, str]]:
    wecnf = file.with_suffix(".wecnf")
    if "{wecnf}" in command:
        write_wecnf(Instance.of(contsat.read_dimacs(file)), wecnf)
    return output_of(command, limit, file=file, wecnf=wecnf, seed=seed)


def peer_time(command: str, file: Path, seed: int, limit: float) -> float:
    said = peer_output(command, file, seed, limit)
    return next((at for at, text in said if SOLVED.match(text) and at <= limit), math.inf)


def own_cost(label: str, file: Path, seed: int, limit: float) -> int | None:
    algo, _, cores = label.partition(":")
    threads, start, costs = int(cores or 1), time.perf_counter(), []
    os.sched_setaffinity(0, CORES[-threads:])
    instance = Instance.of(contsat.read_dimacs(file))

    def note(step: CostProgress) -> None:
        if time.perf_counter() - start <= limit:
            costs.append(instance.objective.cost(step.cost))

    left = max(0, limit - (time.perf_counter() - start))
    contsat.solve_maxsat(instance, algo, seed=seed, timeout=left, threads=threads, progress=note)
    os.sched_setaffinity(0, CORES[-1:])
    return min(costs, default=None)


def peer_cost(command: str, file: Path, seed: int, limit: float) -> int | None:
    """Of the values on its `s` line, once they are checked."""
    said = [text.split() for _, text in peer_output(command, file, seed, limit)]
    for values in (words[1:] for words in said if words[:1] == ["s"]):
        violated, cost, _ = Instance.of(contsat.read_dimacs(file)).check(np.array(values) == "1")
        return None if violated else cost
    return None


def loosened(rota: Instance) -> Instance:
    [rows] = rota.hard
    bounds = np.where(rows.relations == EQUAL, 3 * rows.bounds // 4, rows.bounds)
    block = LinearBlock.of(rows.formula, rows.coefficients, [AT_LEAST] * len(bounds), bounds)
    return Instance(rota.variables, (block,))


def questioned(solver, rota: Instance, as_clauses: bool, limit: float) -> tuple[float, float]:
    """Each question takes a shift of the last rota from whoever has it."""
    hard, _, _, native = normal_form(rota, ()) if as_clauses else normal_form(rota)
    rng, times = np.random.default_rng(1), [math.inf, math.inf]
    with solver:
        solver.append_formula(list(hard))
        for literals, _, degree in listed_rows(native.rows) if native else ():
            solver.add_atmost([-each for each in literals], len(literals) - degree)
        start, assumptions, model = time.perf_counter(), [], []
        for question in range(11):
            status = None
            while status is None and time.perf_counter() - start < limit:
                solver.conf_budget(20_000)
                status = solver.solve_limited(assumptions)
            if status is None:
                return times[0], math.inf
            times[question > 0] = time.perf_counter() - start - (question and times[0])
            model = solver.get_model() or model
            assumptions = [-int(rng.choice([v for v in model[: rota.variables] if v > 0]))]
    return times[0], times[1]


def solved(seconds: np.ndarray) -> str:
    return f"{len(seconds)}, {1000 * median(seconds):.1f}" if len(seconds) else "0"


def header(*names: str) -> None:
    line(*names)
    print("|---|" + "--:|" * (len(names) - 1))


def line(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
