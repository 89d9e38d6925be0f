"""Compare readings of GBMO, ICA and QGSA on shifted functions and formulas that no table uses.

Prints the median of the lowest value, and for formulas of the lowest UniSAT cost.
"""

from collections.abc import Callable
from statistics import median

import numpy as np

import contsat
from contsat.generation.colouring import flat_colouring
from contsat.generation.ksat import random_ksat

READINGS = (
    "gbmo",
    "gbmo[guide=best]",
    "gbmo[cooling=1e-5]",
    "gbmo[pull=1]",
    "gbmo[pull=0,cooling=1e-5]",
    "gbmo[pull=0]",
    "ica",
    "ica[damping=0.99]",
    "ica[steps=coordinates]",
    "ica[steps=coordinates,damping=0.99]",
    "ica[steps=coordinates,assimilation=1]",
    "ica[steps=coordinates,assimilation=1,damping=0.99]",
    "qgsa",
    "qgsa[kbest=bests,delta_start=1.25,delta_end=1.1]",
)
DIMENSIONS, EVALUATIONS, RUNS = 16, 50_000, 7
FUNCTIONS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "ellipsoid": lambda z: z**2 @ np.logspace(0, 3, DIMENSIONS),
    "Alpine": lambda z: abs(z * np.sin(z) + z / 10).sum(axis=1),
    "Salomon": lambda z: 1 - np.cos(2 * np.pi * (r := np.linalg.norm(z, axis=1))) + r / 10,
}
FORMULAS: dict[str, Callable[[int], contsat.Formula]] = {
    "3-SAT, 120": lambda seed: random_ksat(120, 510, seed=seed),
    "colouring, 40": lambda seed: flat_colouring(40, 90, colours=3, seed=seed),
}


def on_function(reading: str, name: str, seed: int) -> float:
    shift = np.random.default_rng([seed, 1]).uniform(-8, 8, DIMENSIONS)
    options = {"vectorized": True, "seed": seed, "max_evals": EVALUATIONS}
    bounds = [(-10, 10)] * DIMENSIONS
    return contsat.minimize(lambda x: FUNCTIONS[name](x - shift), bounds, reading, **options).fun


def on_formula(reading: str, name: str, seed: int) -> float:
    options = {"descent": False, "seed": seed, "max_evals": EVALUATIONS, "threads": 1}
    return contsat.solve(FORMULAS[name](seed), reading, **options).cost


if __name__ == "__main__":
    columns = dict.fromkeys(FUNCTIONS, on_function) | dict.fromkeys(FORMULAS, on_formula)
    print("| reading |", " | ".join(columns), "|\n|---|" + "--:|" * len(columns))
    for reading in READINGS:
        cells = [
            median(run(reading, name, s) for s in range(RUNS)) for name, run in columns.items()
        ]
        print(f"| {reading} |", " | ".join(f"{cell:.3g}" for cell in cells), "|", flush=True)
