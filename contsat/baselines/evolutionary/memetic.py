"""A cellular memetic algorithm (Alba, Dorronsoro and Alfonso, 2005): `cga` with local search."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from contsat.baselines.evolutionary.cga import BYTES_A_GENE, CgaParameters, evolve
from contsat.baselines.evolutionary.climber import Climber
from contsat.baselines.evolutionary.moves import Rule
from contsat.baselines.evolutionary.trial import Trial
from contsat.core.parameters import parameter
from contsat.core.run import Run
from contsat.runtime.arrays import Bools, Doubles


@dataclass(frozen=True)
class MemeticParameters(CgaParameters):
    flips: int = parameter(20, "flips of WalkSAT on each child", low=0)
    noise: float = parameter(0.5, "chance that a flip is random", 0, 1)


def cma_sat(parameters: MemeticParameters, run: Run) -> None:
    with Trial(run, parameters.population, BYTES_A_GENE) as trial:
        evolve(parameters, trial, partial(educate, parameters, Climber(trial)))


def educate(parameters: MemeticParameters, climber: Climber, children: Bools) -> Doubles:
    """Replace each child by the best assignment of a short walk from it, and give their costs."""
    rule = Rule(walks=True, noise=float(parameters.noise))
    for child in children:
        point, _ = climber.improve(np.where(child, 1.0, -1.0), rule, parameters.flips)
        child[:] = point > 0
    return climber.trial.weigh(children)
