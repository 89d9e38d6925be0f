"""Costs for an optimizer's points, and the best assignment among them for the run."""

from contsat.core.run import Run
from contsat.optimizers.base import POPULATION_COPIES
from contsat.relaxation.objective import UniSat, rounded
from contsat.runtime.arrays import Doubles
from contsat.runtime.memory import require_memory
from contsat.runtime.threads import ThreadPool
from contsat.simd.lowering import ROW_BYTES

SMALLER_POPULATION = "a smaller population needs less"


def require_room_for(population: int, variables: int, threads: int) -> int:
    """The memory that an optimizer and its scoring need."""
    needed = variables * (8 * POPULATION_COPIES * population + 2 * ROW_BYTES * threads)
    require_memory(needed, SMALLER_POPULATION)
    return needed


class Scorer:
    def __init__(self, run: Run, pool: ThreadPool, population: int) -> None:
        self.bytes = require_room_for(population, run.clauses.variables, run.threads)
        self.clauses = run.clauses
        self._run, self._halt, self._objective = run, pool.halt, UniSat(run.clauses, pool)
        self.weights = self._objective.weights

    def __call__(self, points: Doubles) -> Doubles:
        costs, violated = self._objective(points)
        best = violated.argmin()
        if violated[best] < self._run.unsatisfied and not self._halt[0]:
            self._run.offer(rounded(points[best]), int(violated[best]))
        else:
            self._run.report()
        return costs
