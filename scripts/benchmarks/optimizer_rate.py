"""Evaluations a second of optimizers alone, on one thread, against another commit of contsat.

The two take turns on one core, on uniform 3-SAT at ratio 4.3 that has no model. A cell is our
median rate in millions, and the median of the turns' ratios. `example` is the class of that
commit's `examples/cross_entropy.py`, which is in NumPy.
"""

import itertools
import tempfile
from contextlib import closing
from pathlib import Path
from statistics import median

import click
from helpers.solvers import Contsat, Task, export
from helpers.tables import header, line

import contsat
from contsat.formulas.instance import Instance


def unsatisfiable(variables: int, folder: str, seconds: float) -> Task:
    drawn = contsat.random_ksat(variables, round(4.3 * variables) - 8, seed=1)
    formula = contsat.Formula.from_clauses([*drawn, *itertools.product((1, -1), (2, -2), (3, -3))])
    contsat.write_dimacs(formula, file := Path(folder, f"{variables}.cnf"))
    return Task(file, Instance.of(formula), seconds)


def rate(solver: Contsat, task: Task, seed: int) -> float:
    outcome = solver.run(task, seed)
    return outcome.evaluations / outcome.seconds


@click.command(help=__doc__)
@click.argument("commit")
@click.option("--algo", "names", multiple=True, default=["gbmo", "pso", "ica", "ga", "example"])
@click.option("--variables", "sizes", multiple=True, default=[100, 250, 2000])
@click.option("--turns", default=7)
@click.option("--seconds", default=0.25, help="Of a run.")
def main(commit: str, names: list[str], sizes: list[int], turns: int, seconds: float) -> None:
    header("variables", "mode", *names)
    with tempfile.TemporaryDirectory() as folder:
        other = export(commit, Path(folder, "other"))
        example = f"{other / 'examples/cross_entropy.py'}:CrossEntropy"
        for size, mode in itertools.product(sizes, (":pure", ":weighted")):
            task, cells = unsatisfiable(size, folder, seconds), []
            for name in names:
                label = (example if name == "example" else name) + mode
                with closing(Contsat(label)) as ours, closing(Contsat(label, other)) as theirs:
                    pairs = [[rate(s, task, seed) for s in (ours, theirs)] for seed in range(turns)]
                own, ratio = median(a for a, _ in pairs), median(a / b for a, b in pairs)
                cells.append(f"{own / 1e6:.2f}, {ratio:.1f}")
            line(size, f"`{mode}`", *cells)


if __name__ == "__main__":
    main()
