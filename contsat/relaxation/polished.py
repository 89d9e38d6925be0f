"""An optimizer whose every proposal the descent polishes."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from contsat.core.parameters import parameter
from contsat.core.run import Run
from contsat.optimizers.base import Optimizer
from contsat.optimizers.box import Box
from contsat.optimizers.driver import Driver
from contsat.relaxation.descent.block import block_bytes
from contsat.relaxation.descent.constants import Overrides, choose_strategy
from contsat.relaxation.descent.descent import Descent
from contsat.relaxation.descent.search import terms_of
from contsat.relaxation.scoring import SMALLER_POPULATION, Scorer
from contsat.runtime.memory import require_memory
from contsat.runtime.threads import ThreadPool
from contsat.simd.fixed import LANES


@dataclass(frozen=True)
class PolishParameters(Overrides):
    sweeps: int = parameter(128, "sweeps of the descent on each proposed point", low=1)
    first_sweeps: int = parameter(4, "sweeps in the first generation; they then double", low=1)


def optimize_polished(
    algorithm: type[Optimizer], parameters: Any, polish: PolishParameters, run: Run
) -> None:
    population, budget = parameters.population, run.budget
    with ThreadPool(run.threads, budget) as pool:
        score, terms = Scorer(run, pool, population), terms_of(run, pool)
        if terms is None:
            return
        blocks = math.ceil(population / LANES)
        require_memory(score.bytes + block_bytes(terms) * blocks, SMALLER_POPULATION)
        # Which points survive is the optimizer's business here.
        strategy = choose_strategy(terms, polish)._replace(culling=False)
        descent = Descent(terms, strategy, population, run, pool)
        box = Box.cube(1, terms.variables)
        driver = Driver(algorithm(box, parameters, np.random.default_rng(run.seed)), budget)
        sweeps = min(polish.first_sweeps, polish.sweeps)
        while not budget.exhausted:
            run.generations, points = driver.outcome.generations, driver.ask_within(population)
            run.answered_by = None if run.generations else "descent"
            score(points)
            if not budget.exhausted:
                descent.place(points)
                for _ in descent.rounds(sweeps):
                    pass
            if not budget.exhausted:
                driver.tell(points := descent.points(), score(points))
            sweeps = min(2 * sweeps, polish.sweeps)
