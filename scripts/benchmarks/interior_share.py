"""Measure how much of each search happens inside the box: its coordinates within (-0.9, 0.9).

The first table has the share over whole runs of each method, and the files that it solves. The
second has the descent's after 20 sweeps, for smaller steps too, and its median sweeps to a model.
"""

from statistics import mean, median

import numpy as np
from helpers.families import FAMILIES, read_all
from helpers.tables import header, line

import contsat
from contsat.core.run import Run
from contsat.formulas.clauses import normalize
from contsat.formulas.instance import Instance
from contsat.relaxation.descent.constants import Overrides, choose_strategy
from contsat.relaxation.descent.descent import Descent
from contsat.relaxation.descent.terms import lay_out
from contsat.runtime.budget import Budget
from contsat.runtime.threads import ThreadPool
from contsat.simd.fixed import LANES

STEPS = (None, 4, 2, 1, 0.5)
MOST_SWEEPS = 5000
METHODS = ("descent", "dmm", "dmm[constants=published]", "ctds", "ctds[integrator=cash-karp]")
METHODS += ("matsat", "gradient")
COMPARED_ON = ("uf100", "uf250", "flat150", "5-sat-70")


def inside_and_solved(formulas: list[contsat.Formula], algo: str) -> tuple[float, int]:
    """Sixteen points each. The random start is left out."""
    options = {"seed": 1, "population": 16, "max_evals": 16 * MOST_SWEEPS, "simplify": False}
    shares, solved = [], 0
    for formula in formulas:
        result = contsat.solve(formula, algo, trace=True, **options)
        shares.append(np.mean(abs(result.trace.points[1:]) < 0.9))
        solved += result.status == "SAT"
    return mean(shares), solved


def share_inside(formula: contsat.Formula, step: float | None) -> float:
    terms, run = lay_out(normalize(formula), np.zeros(1, bool)), Run(Instance.of(formula), Budget())
    strategy = choose_strategy(terms, Overrides(step=step))
    descent = Descent(terms, strategy, LANES, run, ThreadPool(1, run.budget))
    list(descent.rounds(20))
    return float(np.mean(abs(descent.points()) < 0.9))


def sweeps(formula: contsat.Formula, step: float | None) -> float:
    options = {"population": LANES, "max_evals": LANES * MOST_SWEEPS}
    result = contsat.solve(formula, seed=1, settings={"step": step} if step else {}, **options)
    return result.evaluations / LANES if result.status == "SAT" else np.inf


if __name__ == "__main__":
    header("method", *COMPARED_ON)
    families = [read_all(FAMILIES[family].members, 20) for family in COMPARED_ON]
    for algo in METHODS:
        cells = ["{:.0%}; {}".format(*inside_and_solved(each, algo)) for each in families]
        line(f"`{algo}`", *cells)
    print()
    header("family", "", *(f"step {step}" if step else "default" for step in STEPS))
    for family in ("uf250", "flat200", "logistics"):
        formulas = read_all(FAMILIES[family].members)
        cells = [
            f"{mean(share_inside(formula, step) for formula in formulas):.1%}" for step in STEPS
        ]
        line(family, "inside", *cells)
        cells = [f"{median(sweeps(formula, step) for formula in formulas):.0f}" for step in STEPS]
        line("", "sweeps", *cells)
