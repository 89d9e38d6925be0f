"""The anytime score of `descent` and `hybrid` beside other MaxSAT solvers, on an idle machine.

Every solver gets the same uncompressed file, and the time to read it counts. The hybrid has two
cores and the others one. Every cost is that of a checked model. A run stops once it has a known
optimum. The score is (1 + best known cost) / (1 + cost), and 0 with no solution; the best known
cost is the lowest in this run or in `best-costs.csv`. PATTERNS are globs in CONTSAT_MAXSAT,
or generated families such as cut-20000.

"Sooner" is the time at which the better peer had its final cost, over the time at which the
descent had that cost or less, as the median of a family's files; 0 if it never had.
"""

import csv
import os
import shlex
import subprocess
import tempfile
import threading
import time
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import fmean, median

import click
from helpers.families import files_of
from helpers.weighted import FAMILIES

import contsat
from contsat.core.result import CostProgress
from contsat.formats.solution import parse_solution
from contsat.formulas.check import completed, signed_literals
from contsat.formulas.weighted import checked_cost

Trace = list[tuple[float, int]]
"""Seconds and cost of each improvement."""

CORES = sorted(os.sched_getaffinity(0))


def run_contsat(algo: str, file: Path, seed: int, limit: float, optimum: int) -> Trace:
    def note(step: CostProgress) -> None:
        trace.append((time.perf_counter() - start, step.cost))
        if step.cost <= optimum:
            raise KeyboardInterrupt

    threads = 2 if algo == "hybrid" else 1
    os.sched_setaffinity(0, CORES[-threads:])
    trace: Trace = []
    start = time.perf_counter()
    formula = contsat.read_wcnf(file)
    left = max(0, limit - (time.perf_counter() - start))
    with suppress(contsat.Interrupted):
        contsat.solve_maxsat(formula, algo, seed=seed, timeout=left, threads=threads, progress=note)
    return [step for step in trace if step[0] <= limit]


def run_peer(command: str, file: Path, seed: int, limit: float, optimum: int) -> Trace:
    os.sched_setaffinity(0, CORES[-1:])
    argv, trace, lines = shlex.split(command.format(file=file, seed=seed)), [], []
    start = time.perf_counter()
    with subprocess.Popen(argv, stdout=subprocess.PIPE, text=True) as peer:
        (timer := threading.Timer(limit, peer.terminate)).start()
        for line in peer.stdout:
            lines.append(line)
            if line.startswith("o "):
                trace.append((time.perf_counter() - start, int(line.split()[1])))
                if trace[-1][1] <= optimum and not timer.finished.is_set():
                    timer.cancel()
                    # A peer may print a cost before it has stored the model.
                    threading.Timer(0.05, peer.terminate).start()
        timer.cancel()
    formula, cost = contsat.read_wcnf(file), None
    with suppress(contsat.InputError):
        literals = parse_solution("".join(lines), command, formula.variables).literals
        if literals is not None:
            cost = checked_cost(formula, signed_literals(completed(literals, formula.variables)))
    if trace and cost != trace[-1][1]:
        click.echo(f"{command} said {trace[-1][1]}, and its model has the cost {cost}", err=True)
    return [] if cost is None else [(next((t for t, c in trace if c == cost), limit), cost)]


def instances(patterns: list[str]) -> Iterator[tuple[str, contsat.WeightedFormula, dict[str, str]]]:
    """Each with its family, and its row of the best costs."""
    for pattern in patterns:
        if pattern in FAMILIES:
            yield pattern, FAMILIES[pattern](seed=7000), {}
            continue
        [table] = files_of("CONTSAT_MAXSAT", "best-costs.csv")
        known = {row["file"]: row for row in csv.DictReader(table.read_text().splitlines())}
        for file in files_of("CONTSAT_MAXSAT", pattern):
            row = known.get(f"{file.parent.name}/{file.name}", {})
            yield file.parent.name, contsat.read_wcnf(file), row


@click.command(help=__doc__)
@click.argument("patterns", nargs=-1, required=True)
@click.option("--peer", "peers", multiple=True, nargs=2, required=True, metavar="NAME COMMAND")
@click.option("--limit", default=3.0, help="Seconds for each run.")
@click.option("--seed", default=101)
def main(patterns: list[str], peers: list[tuple[str, str]], limit: float, seed: int) -> None:
    warnings.simplefilter("ignore", contsat.InputWarning)
    solvers: dict[str, Callable[..., Trace]] = {
        **{algo: partial(run_contsat, algo) for algo in ("descent", "hybrid")},
        **{name: partial(run_peer, command) for name, command in peers},
    }
    scores: dict[str, list[list[float]]] = defaultdict(list)
    sooner: dict[str, list[float]] = defaultdict(list)
    for family, formula, known in instances(patterns):
        # This loads the kernels that the formula needs.
        contsat.solve_maxsat(formula, "descent", max_evals=640, threads=1)
        best = int(known.get("best_cost") or 2**64)
        optimum = best if known.get("status") == "optimal" else -1
        with tempfile.TemporaryDirectory() as folder:
            contsat.write_wcnf(formula, file := Path(folder, "formula.wcnf"), header=True)
            traces = [solver(file, seed, limit, optimum) for solver in solvers.values()]
        costs = [trace[-1][1] if trace else None for trace in traces]
        click.echo(f"{family} {known.get('file', '')} {costs}", err=True)
        best = min([best, *(cost for cost in costs if cost is not None)])
        scores[family].append([0 if cost is None else (1 + best) / (1 + cost) for cost in costs])
        if finals := [trace[-1][::-1] for trace in traces[2:] if trace]:
            cost, seconds = min(finals)
            sooner[family].append(next((seconds / t for t, c in traces[0] if c <= cost), 0))

    print(
        "| family | files |", " | ".join(solvers), "| sooner |\n|---|" + "--:|" * (len(solvers) + 2)
    )
    everything = [row for rows in scores.values() for row in rows]
    for family, rows in (scores | {"all": everything}).items():
        cells = [f"{fmean(column):.3f}" for column in zip(*rows, strict=True)]
        cells.append(f"{median(sooner[family]):.2g}" if sooner[family] else "")
        print(f"| {family} | {len(rows)} |", " | ".join(cells), "|")
    misses = [str(column.count(0)) for column in zip(*everything, strict=True)]
    print("| no solution | |", " | ".join(misses), "| |")


if __name__ == "__main__":
    main()
