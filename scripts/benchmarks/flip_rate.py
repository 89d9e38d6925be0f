"""Compare the flips a second of `probsat` and `walksat` with those of the C probSAT.

    python scripts/benchmarks/flip_rate.py PROBSAT_BINARY [FILE...]

Both sides are timed in CPU seconds, less those of a run of one flip, so that start-up and parsing
count for neither. The exit code is 1 if a ratio is below 0.7.
"""

import argparse
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

import contsat
from contsat.formats.writing import write_dimacs
from contsat.generation.colouring import flat_colouring
from contsat.generation.ksat import random_ksat
from contsat.generation.puzzles import latin_square

ALGORITHMS = ("probsat", "walksat")
FAIR_RATIO = 0.7

# Takes a seed and a limit on flips; gives the flips made and the CPU seconds.
Solver = Callable[[int, int], tuple[int, float]]


def generated() -> Iterator[tuple[str, contsat.Formula]]:
    for k, variables, clauses in [
        (3, 250, 1_125),
        (3, 2_000, 8_500),
        (3, 100_000, 420_000),
        (5, 500, 10_550),
        (7, 100, 8_800),
    ]:
        yield f"{k}-SAT, {variables} variables", random_ksat(variables, clauses, k=k, seed=1)
    # Large enough that a model seldom cuts a run short.
    yield "3-colouring, 2000 vertices", flat_colouring(2_000, 4_800, seed=1)
    yield "17-colouring, 125 vertices", flat_colouring(125, 3_900, colours=17, seed=1)
    yield "Latin square of order 35", latin_square(35)


def run_peer(binary: str, file: Path, seed: int, flips: int) -> tuple[int, float]:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    command = [binary, "--runs", "1", "--maxflips", str(flips), str(file), str(seed)]
    output = subprocess.run(command, capture_output=True, text=True, errors="replace").stdout
    if not (made := re.search(r"numFlips *: *(\d+)", output)):
        sys.exit(f"{binary} printed no count of flips; is it probSAT?")
    return int(made[1]), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def run_own(algo: str, formula: contsat.Formula, seed: int, flips: int) -> tuple[int, float]:
    before = time.process_time()
    result = contsat.solve(formula, algo, seed=seed, max_evals=flips + 1, threads=1)
    return result.evaluations - 1, time.process_time() - before


def rate(solver: Solver, seed: int, flips: int) -> float:
    """NaN if a model comes too soon to tell."""
    _, overhead = solver(seed, 1)
    made, seconds = solver(seed, flips)
    return made / (seconds - overhead) if made > 1 and seconds > 1.5 * overhead else np.nan


def compare(binary: str, formula: contsat.Formula, flips: int, rounds: int) -> list[float]:
    """The median rates of the peer and of each algorithm, which take turns."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "formula.cnf")
        with file.open("wb") as stream:
            write_dimacs(formula, stream)
        solvers = [partial(run_peer, binary, file)]
        solvers += [partial(run_own, algo, formula) for algo in ALGORITHMS]
        rates = [[rate(solver, seed, flips) for solver in solvers] for seed in range(1, rounds + 1)]
    measured = [[r for r in column if r > 0] for column in zip(*rates, strict=True)]
    return [statistics.median(column or [np.nan]) for column in measured]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("binary", metavar="PROBSAT_BINARY")
    parser.add_argument("files", nargs="*", metavar="FILE", help="instead of generated formulas")
    parser.add_argument("--flips", type=int, default=1_000_000, help="in each run")
    parser.add_argument("--rounds", type=int, default=3, help="runs of each solver on a formula")
    options = parser.parse_intermixed_args()
    given = ((Path(file).name, contsat.read_dimacs(file)) for file in options.files)

    contsat.solve(random_ksat(10, 200, seed=1), "probsat", max_evals=10)  # Loads the kernels.
    print(f"{'million flips a second':<28}{'C':>7}" + "".join(f"{a:>9}  ratio" for a in ALGORITHMS))
    is_fair = True
    for name, formula in given if options.files else generated():
        peer, *own = compare(options.binary, formula, options.flips, options.rounds)
        cells = "".join(f"{mine / 1e6:>9.2f}{mine / peer:>7.2f}" for mine in own)
        print(f"{name:<28}{peer / 1e6:>7.2f}{cells}".replace("nan", "  -"), flush=True)
        is_fair &= not any(mine < FAIR_RATIO * peer for mine in own)
    return 0 if is_fair else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (OSError, contsat.ContsatError) as error:
        sys.exit(str(error))
