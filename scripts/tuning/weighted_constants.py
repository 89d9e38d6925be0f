"""Tune optimizers for `NAME:weighted` with CMA-ES, and print their rows of `weighting.py`.

Every optimizer keeps the population that it has there, and gets the same effort, counted in
evaluations, so the machine need not be idle. The formulas are generated: uniform 3-SAT at the
threshold, of 50, then 75, then 100 variables. No SATLIB file is used.
"""

import functools
import math

import click
import cma
import numpy as np

import contsat
from contsat.core.parameters import Parameter
from contsat.generation.ksat import satisfiable_ksat
from contsat.optimizers.registry import OPTIMIZERS
from contsat.relaxation.weighting import TUNED
from contsat.solving.algorithms import choose

# Variables, the share of the effort, and the evaluations after which a run has missed.
STAGES = ((50, 0.15, 40_000), (75, 0.25, 100_000), (100, 0.6, 250_000))
FORMULAS, CANDIDATES, RUNS = 40, 14, 3
# Schedules stand still, so their ends count for nothing. No run here is long enough to restart.
LEFT_ALONE = {"population", "restart", "hold", "cooling", "inertia_end", "s", "alpha", "delta_end"}
LEFT_ALONE |= {"damping", "boltzmann"}


@functools.cache
def formula(variables: int, number: int) -> contsat.Formula:
    return satisfiable_ksat(variables, round(4.3 * variables), seed=number, timeout=60)


def decode(vector: np.ndarray, parameters: list[Parameter]) -> dict[str, float]:
    settings = {}
    for parameter, logarithm in zip(parameters, vector, strict=True):
        value = min(max(float(f"{math.exp(logarithm):.3g}"), parameter.low), parameter.high)
        settings[parameter.name] = round(value) if parameter.kind is int else value
    return settings


def tune(name: str, effort: float, spread: float) -> dict[str, object]:
    label = f"{name}:weighted"
    parameters = [
        each
        for each in choose("sat", label).parameters.values()
        if each.kind is not str and each.name not in LEFT_ALONE
    ]
    start = [math.log(max(p.default, 1e-4)) for p in parameters]
    limits = np.log(
        [[max(p.low, 1e-6) for p in parameters], [min(p.high, 1e6) for p in parameters]]
    )
    options = {"popsize": CANDIDATES, "seed": 1, "verbose": -9, "bounds": limits.tolist()}
    search, rng, means = (
        cma.CMAEvolutionStrategy(start, spread, options),
        np.random.default_rng(1),
        [],
    )
    for variables, share, limit in STAGES:
        spent = 0
        while spent < share * effort:
            # One generation shares its formulas, so that candidates differ by less luck.
            formulas = [formula(variables, int(n)) for n in rng.choice(FORMULAS, RUNS, False)]
            vectors, scores = search.ask(), []
            for vector in vectors:
                settings, seed = decode(vector, parameters), int(rng.integers(2**31))
                runs = [
                    contsat.solve(
                        f, label, seed=seed, max_evals=limit, threads=1, settings=settings
                    )
                    for f in formulas
                ]
                spent += sum(run.evaluations for run in runs)
                scores.append(sum(math.log(r.evaluations * (1 + r.unsatisfied)) for r in runs))
            search.tell(vectors, scores)
            means.append(search.result.xfavorite)
    return {**TUNED.get(name, {}), **decode(np.mean(means[-4:], axis=0), parameters)}


@click.command(help=__doc__)
@click.argument("names", nargs=-1, required=True, type=click.Choice(list(OPTIMIZERS)))
@click.option("--effort", default=150.0, help="Millions of evaluations for each optimizer.")
@click.option("--spread", default=0.6, help="First step of the logarithm of each constant.")
def main(names: list[str], effort: float, spread: float) -> None:
    for name in names:
        print(f"{name!r}: {tune(name, effort * 1e6, spread)},", flush=True)


if __name__ == "__main__":
    main()
