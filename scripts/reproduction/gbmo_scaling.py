"""The GBMO paper on size: Figures 7 and 8, and the linear cost of section 6.4."""

from functools import partial
from statistics import fmean, linear_regression

import numpy as np

from reproduction.lab import Lab, markdown
from reproduction.sat_runs import POPULATION, Runs, generations, outcome, section, solve

POPULATIONS = (10, 20, 40, 80, 160)


def by_population(lab: Lab, algo: str, runs: int) -> tuple[str, dict[int, Runs]]:
    """The formula's name, and runs of equally many generations for each population."""
    name = lab.by_scale(quick="planted-100", standard="uf100-430")
    run = partial(solve, lab, name, algo, runs)
    return name, {n: run(population=n, max_evals=n * generations(lab)) for n in POPULATIONS}


def figure_7(lab: Lab) -> str:
    runs = lab.by_scale(quick=1, standard=50)
    name, alone = by_population(lab, "gbmo:pure", runs)
    _, helped = by_population(lab, "gbmo+descent", runs)
    rows = [
        [n, fmean(run["cost"] for run in ours), outcome(ours), outcome(helped[n])]
        for n, ours in alone.items()
    ]
    return section(
        "Figure 7: molecules and quality",
        f"The paper: more molecules give better solutions. Ours: {name}, {runs} runs of"
        f" {generations(lab)} evaluations a molecule. The last two columns are runs solved (mean"
        " share of clauses satisfied). The figure's own values are not compared.",
        markdown(["molecules", "mean lowest cost, alone", "alone", "with the descent"], rows),
    )


def fastest(runs: Runs) -> float:
    return min(run["seconds"] for run in runs)


def figure_8(lab: Lab) -> str:
    runs = lab.by_scale(quick=1, standard=10)
    name, alone = by_population(lab, "gbmo:pure", runs)
    return section(
        "Figure 8: molecules and time",
        f"The paper: more molecules take longer. Ours: GBMO alone on {name}, {generations(lab)}"
        f" generations, the fastest of {runs} runs on one thread. The figure's own values are not"
        " compared.",
        markdown(["molecules", "seconds"], [[n, fastest(ours)] for n, ours in alone.items()]),
    )


def linear_cost(lab: Lab) -> str:
    runs, length = lab.by_scale(quick=(1, 2), standard=(5, 100))
    factors = lab.by_scale(quick=(1, 2), standard=(1, 2, 4, 8, 16))
    published = {"ga": "O(n²)", "pso": "O(n)", "ica": "O(n)", "gbmo": "O(n)"}

    def milliseconds(algo: str, variables: int, points: int) -> float:
        options = {"population": points, "max_evals": points * length}
        ours = solve(lab, f"uniform-{variables}", f"{algo}:pure", runs, **options)
        return 1000 * fastest(ours) / length

    rows = []
    for growing, shapes in {
        "variables": [(250 * factor, POPULATION) for factor in factors],
        "points": [(250, POPULATION * factor) for factor in factors],
    }.items():
        for algo, order in published.items():
            times = [milliseconds(algo, *shape) for shape in shapes]
            exponent = linear_regression(np.log(factors), np.log(times)).slope
            rows.append([algo.upper(), order, growing, *times, f"{exponent:.2f}"])
    header = ["algorithm", "paper", "n", *(f"n times {factor}" for factor in factors), "exponent"]
    return section(
        "section 6.4 and Table 15: linear cost",
        "Milliseconds a generation, evaluation included, of each algorithm alone on uniform 3-SAT"
        f" with 4.25 clauses a variable: the fastest of {runs} runs of {length} generations on one"
        " thread. The paper does not say what n is, so either the 250 variables or the"
        f" {POPULATION} points are multiplied. The exponent is the log-log slope.",
        markdown(header, rows),
    )


TABLES = {"gbmo-figure-7": figure_7, "gbmo-figure-8": figure_8, "gbmo-linear": linear_cost}
