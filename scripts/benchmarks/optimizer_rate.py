"""Evaluations a second of optimizers alone, on one thread, against another checkout of contsat.

OTHER is the top of that checkout, such as a release's. The two take turns on one core, on uniform
3-SAT at ratio 4.3 that has no model. A cell is our median rate in millions, and the median of the
turns' ratios. `example` is the class of OTHER's `examples/cross_entropy.py`, which is in NumPy.
"""

import itertools
import json
import os
import subprocess
import sys
from pathlib import Path
from statistics import median

import click

import contsat

SERVER = """
import json, sys, time, contsat
for line in sys.stdin:
    clauses, algo, seed, seconds = json.loads(line)
    formula = contsat.Formula.from_clauses(clauses)
    contsat.solve(formula, algo, max_evals=2000, threads=1)
    start = time.perf_counter()
    result = contsat.solve(formula, algo, seed=seed, timeout=seconds, threads=1)
    print(result.evaluations / (time.perf_counter() - start), flush=True)
"""


def server(checkout: Path) -> subprocess.Popen[str]:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-c", SERVER], cwd=checkout, text=True, **pipes)


def rate(process: subprocess.Popen[str], *request: object) -> float:
    print(json.dumps(request), file=process.stdin, flush=True)
    return float(process.stdout.readline())


@click.command(help=__doc__)
@click.argument("other", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--algo", "names", multiple=True, default=["gbmo", "pso", "ica", "ga", "example"])
@click.option("--variables", "sizes", multiple=True, default=[100, 250, 2000])
@click.option("--turns", default=7)
@click.option("--seconds", default=0.25, help="Of a run.")
def main(other: Path, names: list[str], sizes: list[int], turns: int, seconds: float) -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    print("| variables | mode |", " | ".join(names), "|\n|--:|---|" + "--:|" * len(names))
    contradiction = [*itertools.product((1, -1), (2, -2), (3, -3))]
    example = f"{other.resolve() / 'examples/cross_entropy.py'}:CrossEntropy"
    with server(Path(contsat.__file__).parents[1]) as ours, server(other) as theirs:
        for size, mode in itertools.product(sizes, (":pure", ":weighted")):
            drawn = contsat.random_ksat(size, round(4.3 * size) - 8, seed=1)
            clauses, cells = [*drawn, *contradiction], []
            for name in names:
                label = (example if name == "example" else name) + mode
                pairs = [
                    [rate(each, clauses, label, seed, seconds) for each in (ours, theirs)]
                    for seed in range(turns)
                ]
                own, ratio = median(a for a, _ in pairs), median(a / b for a, b in pairs)
                cells.append(f"{own / 1e6:.2f}, {ratio:.1f}")
            print(f"| {size} | `{mode}` |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
