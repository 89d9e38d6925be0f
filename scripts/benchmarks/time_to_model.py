"""Time contsat's algorithms against other solvers, on one core of an idle machine.

Start-up and parsing are left out on every side. contsat's time is the whole `solve` call on a
formula already read. A peer's is its process's, less its time to load the same file: the shortest
of three runs on a copy that it must refuse at the last line. A peer that would search such a copy
needs a --loader command that only reads it. With --parsing both sides include reading the file,
and only the peer's time to load a single clause is left out.

Prints runs solved and PAR-2 in milliseconds (the mean time, a miss counting twice the limit). The
ratio is the best peer's PAR-2 over the first algorithm's: above 1, contsat is faster.
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import click
import numpy as np
from helpers.families import FAMILIES, GROUPS

import contsat
from contsat.baselines.answers import read_answer
from contsat.baselines.external import Template, read_template
from contsat.exact.cdcl import decide
from contsat.formats.writing import write_dimacs
from contsat.runtime.supervisor import run_command

Seconds = float | None
"""The time to a checked model, or None for a miss."""

LONGEST_LOAD = 20


class Task(NamedTuple):
    formula: contsat.Formula
    file: Path
    damaged: Path
    """What a peer loads in the time that is left out."""
    parsing: bool
    seeds: range
    limit: float


Contestant = Callable[[Task], list[Seconds]]


def write_task(
    formula: contsat.Formula, folder: str, parsing: bool, seeds: range, limit: float
) -> Task:
    file, damaged = Path(folder, "whole.cnf"), Path(folder, "damaged.cnf")
    with file.open("wb") as stream:
        write_dimacs(formula, stream)
    text = b"p cnf 3 1\n1 2 3 0\n" if parsing else file.read_bytes()
    damaged.write_bytes(text.removesuffix(b"0\n") + b"x\n")
    return Task(formula, file, damaged, parsing, seeds, limit)


def time_contsat(algo: str, task: Task) -> list[Seconds]:
    formula = task.file if task.parsing else task.formula
    seeds, limit = task.seeds, task.limit
    solve = partial(contsat.solve, formula, algo, threads=1)
    solve(seed=0, max_evals=10_000, timeout=limit)  # Loads the kernels that this formula needs.
    times: list[Seconds] = []
    for seed in seeds:
        start = time.perf_counter()
        result = solve(seed=seed, timeout=limit)
        times.append(time.perf_counter() - start if result.status == "SAT" else None)
    return times


def time_peer(solver: Template, loader: Template, task: Task) -> list[Seconds]:
    loads = [run_command(loader.fill(task.damaged, 1, task.limit), LONGEST_LOAD) for _ in range(3)]
    if any(load.code in (None, 10) for load in loads):
        sys.exit(f"{loader.label} searches a damaged file: give a --loader that only reads")
    loading = min(load.seconds for load in loads)
    times: list[Seconds] = []
    for seed in task.seeds:
        outcome = run_command(solver.fill(task.file, seed, task.limit), task.limit + loading)
        model = None if outcome.code is None else read_answer(solver.label, outcome).literals
        solved = model is not None and contsat.verify(task.formula, model)
        times.append(max(0, outcome.seconds - loading) if solved else None)
    return times


def time_kissat(task: Task) -> list[Seconds]:
    """One run stands for all, since python-sat cannot seed Kissat. Loading is always left out."""
    formula, seeds, limit = task.formula, task.seeds, task.limit
    with_empty_clause = np.append(formula.offsets, formula.offsets[-1])
    refuted = contsat.Formula(formula.variables, formula.literals, with_empty_clause)
    start = time.perf_counter()
    decide(refuted, LONGEST_LOAD)
    loading = time.perf_counter() - start
    solved = decide(formula, limit + loading) == "SAT"
    seconds = max(0, time.perf_counter() - start - 2 * loading)
    return [seconds if solved else None] * len(seeds)


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


@click.command(help=__doc__)
@click.option("--algo", "algos", multiple=True, default=["auto"], metavar="LABEL")
@click.option("--peer", "peers", multiple=True, nargs=2, metavar="NAME COMMAND")
@click.option("--loader", "loaders", multiple=True, nargs=2, metavar="NAME COMMAND")
@click.option("--kissat", is_flag=True, help="Add Kissat, which stays out of the ratio.")
@click.option("--family", "families", multiple=True, type=click.Choice([*GROUPS, *FAMILIES]))
@click.option("--parsing", is_flag=True, help="Count the reading of the file on both sides.")
@click.option("--first-seed", default=1)
@click.option("--runs", type=click.IntRange(1), help="On each file, in place of the family's own.")
def main(
    algos: list[str],
    peers: list[tuple[str, str]],
    loaders: list[tuple[str, str]],
    kissat: bool,
    families: list[str],
    parsing: bool,
    first_seed: int,
    runs: int | None,
) -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    contestants: dict[str, Contestant] = {algo: partial(time_contsat, algo) for algo in algos}
    for name, command in peers:
        commands = (command, dict(loaders).get(name, command))
        contestants[name] = partial(time_peer, *(read_template(f"external:{c}") for c in commands))
    if kissat:
        contestants["Kissat"] = time_kissat

    row("family (limit)", *contestants, *["ratio"] * bool(peers))
    row("---", *["--:"] * (len(contestants) + bool(peers)))
    for family in [each for name in families or GROUPS for each in GROUPS.get(name, [name])]:
        formulas, limit, its_runs = FAMILIES[family]
        times: dict[str, list[Seconds]] = {name: [] for name in contestants}
        # File by file, so that a slow spell of the machine falls on all alike.
        for formula in formulas():
            with tempfile.TemporaryDirectory() as folder:
                seeds = range(first_seed, first_seed + (runs or its_runs))
                task = write_task(formula, folder, parsing, seeds, limit)
                for name, contestant in contestants.items():
                    times[name] += contestant(task)
        cells, par2 = [], {}
        for name, seconds in times.items():
            solved = [each for each in seconds if each is not None and each <= limit]
            par2[name] = 1000 * mean(solved + [2 * limit] * (len(seconds) - len(solved)))
            cells.append(f"{len(solved)}/{len(seconds)}, {par2[name]:.{int(par2[name] < 100)}f}")
        if peers:
            cells.append(f"{min(par2[name] for name, _ in peers) / par2[algos[0]]:.2f}")
        row(f"{family} ({limit} s)", *cells)


if __name__ == "__main__":
    main()
