"""Do the steps of memcomputing grow polynomially with the size of Barthel's formulas?

For each ratio and size it takes the median steps of one point, on a new formula each run, and fits
a power law and an exponential to the medians. It counts steps, so the machine need not be idle.
"""

import math
from statistics import median

import click
import numpy as np
from helpers.tables import header, line
from matplotlib.figure import Figure

import contsat

SIZES = {
    4.3: (100, 140, 200, 280, 400, 560, 800),
    5: (250, 500, 1000, 2000, 4000, 8000, 16_000),
    7: (250, 1000, 4000, 16_000, 64_000),
}
PAPER = {4.3: 3.0, 5: 1.0, 7: 0.48}
"""The exponents in Figure 2 of Bearden, Pei and Di Ventra."""
MORE_RUNS = {4.3: 5}
"""Near the threshold the steps differ by orders of magnitude, so a median needs more formulas."""
ALGORITHMS = ("dmm[constants=published]", "dmm", "belief")


def median_steps(algo: str, variables: int, ratio: float, runs: int, most_work: float) -> float:
    """Infinite if half of the runs miss."""
    clauses, steps = round(variables * ratio), []
    options = {"threads": 1, "simplify": False, "max_evals": int(most_work / clauses)}
    options |= {} if algo == "belief" else {"population": 1}
    for seed in range(9000, 9000 + runs):
        # A run that takes longer than half of the others cannot move the median.
        if len(steps) > runs // 2:
            options["max_evals"] = int(min(options["max_evals"], sorted(steps)[runs // 2]))
        formula = contsat.barthel(variables, clauses, seed=seed)
        result = contsat.solve(formula, algo, seed=seed, **options)
        steps.append(result.evaluations if result.status == "SAT" else math.inf)
        if steps.count(math.inf) > runs // 2:
            return math.inf
    return median(steps)


def fit(xs: np.ndarray, steps: np.ndarray) -> tuple[float, float]:
    """The slope of the steps' logarithm, and the factor by which the line typically misses."""
    line = np.polyfit(xs, np.log(steps), 1)
    return line[0], math.exp(np.std(np.log(steps) - np.polyval(line, xs)))


@click.command(help=__doc__)
@click.option("--runs", default=31, help="Formulas of each size; an odd number.")
@click.option(
    "--most-work", default=1.5e9, help="Steps times clauses after which a run has missed."
)
@click.option("--plot", default="scaling.png")
def main(runs: int, most_work: float, plot: str) -> None:
    figure = Figure(figsize=(10, 3.8), dpi=150, layout="constrained")
    header("ratio", "algorithm", "variables", "exponent", "off a power by", "off an exponential by")
    for axes, (ratio, sizes) in zip(figure.subplots(1, 3, sharey=True), SIZES.items(), strict=True):
        count = runs * MORE_RUNS.get(ratio, 1)
        for algo in ALGORITHMS:
            medians = []
            while len(medians) < len(sizes) and math.inf not in medians:
                medians.append(median_steps(algo, sizes[len(medians)], ratio, count, most_work))
            steps = np.array([each for each in medians if each < math.inf])
            reached = np.array(sizes[: len(steps)])
            (exponent, power), (_, exponential) = fit(np.log(reached), steps), fit(reached, steps)
            cells = [ratio, f"`{algo}`", f"{reached[0]:,} to {reached[-1]:,}", f"{exponent:.2f}"]
            cells += [f"{power - 1:.0%}", f"{exponential - 1:.0%}"]
            line(*cells)
            axes.loglog(reached, steps, "o-", markersize=4, label=algo)
            if algo == ALGORITHMS[0]:
                slope = (reached / reached[0]) ** PAPER[ratio]
                slope *= math.exp(np.log(steps / slope).mean())
                axes.loglog(reached, slope, "k:", label="the paper's slope")
        axes.set(title=f"{ratio} clauses a variable", xlabel="variables")
        axes.set_xticks(ticks := sizes[::2], [f"{tick:,}" for tick in ticks])
        axes.set_xticks([], minor=True)
        axes.grid(alpha=0.3)
    figure.axes[0].set(ylabel="median steps to a model")
    figure.axes[-1].legend()
    figure.savefig(plot)


if __name__ == "__main__":
    main()
