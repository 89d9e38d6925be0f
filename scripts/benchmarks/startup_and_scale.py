"""Measure start-up, threads, the largest formulas and the hybrid.

Run it on an idle machine with two cores or more, with CONTSAT_SATLIB and CONTSAT_HARD set.
"""

import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from helpers.families import hard, read_all, satlib
from helpers.promises import Findings, fastest, report

import contsat
from contsat.formats.writing import write_dimacs
from contsat.generation.ksat import random_ksat

CONTSAT = [sys.executable, "-m", "contsat"]
UF100 = Path(__file__).parents[2] / "instances" / "uf100-430.cnf"
BARE = "import numba\n@numba.njit(cache=True)\ndef f(x):\n    return x + 1\nf(1)\n"


def command_seconds(*words: object, repeats: int = 1, **environment: str) -> float:
    argv, env = [*map(str, words)], os.environ | environment
    return fastest(lambda: subprocess.run(argv, env=env, capture_output=True, check=False), repeats)


def start_up() -> Findings:
    with tempfile.TemporaryDirectory() as cache:
        cold = command_seconds(*CONTSAT, "solve", UF100, "--algo=gbmo", NUMBA_CACHE_DIR=cache)
        yield cold < 15, f"a first solve, compilation included, takes {cold:.1f} s"
        Path(cache, "bare.py").write_text(BARE)
        bare = command_seconds(sys.executable, Path(cache, "bare.py"), repeats=10)
        warm = command_seconds(*CONTSAT, "solve", UF100, repeats=10, NUMBA_CACHE_DIR=cache)
    yield warm <= 1.3 * bare, f"a warm solve takes {warm / bare:.2f} times one cached numba call"
    helping = command_seconds(*CONTSAT, "--help", repeats=5)
    yield helping < 0.2, f"--help takes {helping:.3f} s"


def sweep_rate(threads: int) -> float:
    result = contsat.solve(random_ksat(250, 1250, seed=1), timeout=2, threads=threads)
    return result.evaluations / result.seconds


def threads() -> Findings:
    by_threads, by_processes = [], []
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        list(pool.map(sweep_rate, [1, 1]))
        for _ in range(5):
            alone = sweep_rate(1)
            by_threads.append(sweep_rate(2) / alone)
            by_processes.append(sum(pool.map(sweep_rate, [1, 1])) / alone)
    ours, theirs = median(by_threads), median(by_processes)
    finding = f"two threads sweep {ours:.2f} times as fast as one, two processes {theirs:.2f} times"
    yield ours >= min(1.8, theirs), finding


def solved_apart(formula: contsat.Formula, option: str) -> tuple[dict[str, Any], int]:
    """The result of `contsat solve`, and the most bytes that its process held."""
    with tempfile.NamedTemporaryFile() as file:
        write_dimacs(formula, file)
        file.flush()
        argv = [*CONTSAT, "solve", file.name, "--algo=auto", "--json", "--seed=1", option]
        child = subprocess.Popen(argv, stdout=subprocess.PIPE)
        result = json.load(child.stdout)
        return result, os.wait4(child.pid, 0)[2].ru_maxrss * (
            1 if sys.platform == "darwin" else 1024
        )


def scale() -> Findings:
    formula = random_ksat(120_000, 9_000_000, seed=1, planted=True)
    for limit in (1, 3, 30):
        result, peak = solved_apart(formula, f"--timeout={limit}")
        yield (
            peak < 3e9 and result["seconds"] < limit + 1,
            f"9 million clauses, limit {limit} s: {result['status']} after"
            f" {result['seconds']:.1f} s, in {peak / 1e9:.1f} GB",
        )


def million() -> Findings:
    """The command's own time, which leaves out reading."""
    seconds = []
    for variables in (100_000, 1_000_000):
        runs = [
            solved_apart(random_ksat(variables, variables * 42 // 10, seed=7000 + n), "--threads=1")
            for n in range(3)
        ]
        seconds.append(median(result["seconds"] for result, _ in runs))
        solved, peak = sum(result["status"] == "SAT" for result, _ in runs), max(p for _, p in runs)
        yield (
            solved == len(runs) and peak < 2e9,
            f"3-SAT of {variables:,} variables at ratio 4.2: {solved} of {len(runs)} solved,"
            f" in a median of {seconds[-1]:.2f} s and at most {peak / 1e9:.2f} GB",
        )
    yield (
        seconds[1] <= 15 * seconds[0],
        f"the larger takes {seconds[1] / seconds[0]:.1f} times as long",
    )


def survey_threads() -> Findings:
    """Both run the same search, so each formula gives a ratio that no luck is in."""
    for variables, count in ((200_000, 7), (500_000, 3), (1_000_000, 3)):
        ratios = []
        for seed in range(7000, 7000 + count):
            solve = partial(contsat.solve, random_ksat(variables, variables * 42 // 10, seed=seed))
            ratios.append(solve(seed=1, threads=1).seconds / solve(seed=1, threads=2).seconds)
        yield (
            median(ratios) >= 1.6,
            f"surveys on {variables:,} variables: two threads are {median(ratios):.2f} times as"
            f" fast as one, from {min(ratios):.2f} to {max(ratios):.2f} on {count} formulas",
        )


def maxsat_scale() -> Findings:
    for name, hard_ratio in (("no hard clauses", 0), ("hard clauses", 2)):
        figures = []
        for variables in (5000, 50_000):
            hard_clauses = random_ksat(variables, hard_ratio * variables, seed=1)
            soft = random_ksat(variables, 5 * variables, k=2, seed=2)
            formula = contsat.WeightedFormula.from_clauses(hard_clauses, soft, [1] * len(soft))
            # A set constant keeps single points out, whose sweeps skip most of the formula.
            algo = "descent[margin=0]" if hard_ratio else "descent"
            solve = partial(contsat.solve_maxsat, formula, algo, seed=1, population=32)
            short, long = (fastest(partial(solve, max_evals=32 * n), 3) for n in (64, 320))
            tracemalloc.start()
            solve(max_evals=32 * 320)
            figures.append((long - short, tracemalloc.get_traced_memory()[1]))
            tracemalloc.stop()
        time, memory = (large / small for small, large in zip(*figures, strict=True))
        yield (
            max(time, memory) < 15,
            f"ten times the MaxSAT formula with {name}: {time:.1f} times the time a sweep,"
            f" {memory:.1f} times the memory",
        )


def hybrid_overhead(limit: float = 5) -> Findings:
    for formula in read_all(hard("structured/*")):
        seconds = {
            algo: fastest(partial(contsat.solve, formula, algo, seed=1, timeout=limit), 3)
            for algo in ("hybrid", "cdcl")
        }
        yield (
            seconds["hybrid"] <= 1.15 * seconds["cdcl"] + 0.05,
            f"{formula}: hybrid {seconds['hybrid']:.3f} s, cdcl {seconds['cdcl']:.3f} s",
        )


def hybrid(limit: float = 4) -> Findings:
    formulas = read_all(satlib("*/*.cnf*"))
    needed = missed = 0
    for formula in formulas:
        if contsat.solve(formula, "hybrid", seed=1, timeout=limit).status == "UNKNOWN":
            alone = [
                contsat.solve(formula, a, seed=1, timeout=limit / 2) for a in ("descent", "cdcl")
            ]
            needed += 1
            missed += any(result.status != "UNKNOWN" for result in alone)
    yield (
        missed == 0,
        f"hybrid decides {len(formulas) - needed}/{len(formulas)} files in {limit} s;"
        f" one side alone decides {missed} of the rest in half the time",
    )


if __name__ == "__main__":
    report(start_up, threads, scale, million, survey_threads, maxsat_scale, hybrid_overhead, hybrid)
