"""Measure how much of the descent happens inside the box, and what a smaller step costs.

Prints the share of coordinates within (-0.9, 0.9) after 20 sweeps, then median sweeps to a model.
"""

from statistics import mean, median

import numpy as np
from helpers.families import FAMILIES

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
    print("| family | |", " | ".join(f"step {step}" if step else "default" for step in STEPS), "|")
    print("|---|---|" + "--:|" * len(STEPS))
    for family in ("uf250", "flat200", "logistics"):
        formulas = FAMILIES[family].formulas()
        cells = [
            f"{mean(share_inside(formula, step) for formula in formulas):.1%}" for step in STEPS
        ]
        print(f"| {family} | inside |", " | ".join(cells), "|")
        cells = [f"{median(sweeps(formula, step) for formula in formulas):.0f}" for step in STEPS]
        print("| | sweeps |", " | ".join(cells), "|")
