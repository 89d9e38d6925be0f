"""An optimizer alone on UniSAT, as the GBMO paper has it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from contsat.core.run import Run
from contsat.optimizers.base import Optimizer
from contsat.optimizers.box import Box
from contsat.optimizers.driver import Driver
from contsat.relaxation.scoring import Scorer
from contsat.runtime.threads import ThreadPool


@dataclass(frozen=True)
class NoParameters:
    pass


def optimize_purely(algorithm: type[Optimizer], parameters: Any, _: NoParameters, run: Run) -> None:
    with ThreadPool(run.threads, run.budget) as pool:
        score = Scorer(run, pool, parameters.population)
        box = Box.cube(1, run.clauses.variables)
        driver = Driver(algorithm(box, parameters, np.random.default_rng(run.seed)), run.budget)
        while not run.budget.exhausted:
            run.generations, points = driver.outcome.generations, driver.ask()
            driver.tell(points, score(points))
            if run.unsatisfied == 0 or not pool.halt[0]:
                run.lowest_cost = driver.outcome.cost
