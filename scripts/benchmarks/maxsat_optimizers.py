"""Whether an optimizer with the descent finds cheaper solutions than the descent, on equal time.

Each label runs once on each of several generated formulas of a family, on one thread of an idle
machine. A cell is the mean cost over the descent's, and for an optimizer the p-value of a one-sided
Wilcoxon test that it is cheaper than the descent and than the control, whichever is larger.
"""

import click
import numpy as np
from helpers.tables import header, line
from helpers.weighted import FAMILIES
from scipy.stats import wilcoxon

import contsat

SETTINGS = "[population=32,sweeps=512]"
LABELS = ["descent", *(name + SETTINGS for name in ("random", "gbmo", "ga"))]


@click.command(help=__doc__)
@click.argument("families", nargs=-1, required=True, type=click.Choice(list(FAMILIES)))
@click.option("--formulas", default=10)
@click.option("--limit", default=1.5, help="Seconds for each run.")
def main(families: list[str], formulas: int, limit: float) -> None:
    header("family", *LABELS[1:])
    for family in families:
        costs = np.zeros((len(LABELS), formulas))
        for seed in range(formulas):
            formula = FAMILIES[family](seed=8000 + seed)
            for row, label in zip(costs, LABELS, strict=True):
                row[seed] = contsat.solve_maxsat(
                    formula, label, seed=seed, timeout=limit, threads=1
                ).cost
        cells = [f"{(row / costs[0]).mean():.4f}" for row in costs[1:]]
        for index, row in enumerate(costs[2:], 1):
            p = max(wilcoxon(row, other, alternative="less").pvalue for other in costs[:2])
            cells[index] += f", p = {p:.3f}"
        line(family, *cells)


if __name__ == "__main__":
    main()
