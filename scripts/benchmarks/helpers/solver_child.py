"""Solves files with whichever contsat is on the path, in a process that stays loaded.

A request and its reply are a line of JSON each. It uses only what every release has.
"""

import json
import sys
import time
import warnings
from collections.abc import Callable

from numba.core.event import install_recorder

import contsat


def first_model(file: str, **options: object) -> dict[str, object]:
    start = time.perf_counter()
    result = contsat.solve(file, **options)
    seconds = time.perf_counter() - start
    return {"seconds": seconds, "model": result.model, "evaluations": result.evaluations}


def best_model(file: str, timeout: float, optimum: int | None, **options: object) -> dict:
    def stop_at_the_optimum(progress: object) -> None:
        if optimum is not None and progress.cost <= optimum:
            raise KeyboardInterrupt

    start = time.perf_counter()
    formula = contsat.read_wcnf(file) if file.endswith(".wcnf") else contsat.read_dimacs(file)
    left = max(0, timeout - (time.perf_counter() - start))
    try:
        result = contsat.solve_maxsat(
            formula, timeout=left, progress=stop_at_the_optimum, **options
        )
    except contsat.Interrupted as stopped:
        result = stopped.result
    return {"seconds": time.perf_counter() - start, "model": result.model}


def without_compilation(solve: Callable[..., dict], request: dict) -> dict:
    """A run that had to compile a kernel is made again."""
    with install_recorder("numba:compile") as compilations:
        reply = solve(**request)
    return solve(**request) if compilations.buffer else reply


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for line in sys.stdin:
        request = json.loads(line)
        solve = best_model if "optimum" in request else first_model
        print(json.dumps(without_compilation(solve, request)), flush=True)
