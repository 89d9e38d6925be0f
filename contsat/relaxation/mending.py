"""A calm descent from a start. The tuned one is restless, and leaves a model that is close by."""

import math
from collections.abc import Callable, Generator

from contsat.core.run import Run
from contsat.relaxation.constants import Constants, Strategy
from contsat.relaxation.search import AloneParameters, new_descent
from contsat.runtime.threads import ThreadPool
from contsat.simd.fixed import LANES

# With neither centering nor momentum, a variable moves only for the sake of a violated clause.
_GENTLE = Constants(1, 0, 0, 0.02, 0, 0.3, 0, 0.01, 1000, jitter=0.05, unrest=0)
NEARBY = Strategy(
    (
        _GENTLE,
        _GENTLE,
        _GENTLE._replace(step=3, noise=0.05),
        _GENTLE._replace(step=50, noise=0.1, gain=0.1, decay=0.05),
    )
)

# The sweeps in which the violated clauses must halve. The last few are worth a longer wait.
_PATIENCE, _PATIENCE_AT_THE_END, _LAST_FEW = 32, 200, 8


def mend_then(search: Callable[[Run], None], run: Run) -> None:
    """Look for a model near the run's start, if it has one, before `search` has its turn."""
    for _ in mending_rounds(run):
        pass
    if not run.budget.exhausted:
        search(run)


def mending_rounds(run: Run) -> Generator[None, None, None]:
    """Descend from the start for as long as the violated clauses keep halving."""
    if run.start is None:
        return
    with ThreadPool(1, run.budget) as pool:
        descent = new_descent(AloneParameters(population=LANES), run, pool, NEARBY)
        if descent is None:
            return
        descent.start_from(*run.start)
        run.answered_by, before = "descent", math.inf
        while 2 * run.unsatisfied <= before and not run.budget.exhausted:
            before = run.unsatisfied
            yield from descent.rounds(_PATIENCE if before > _LAST_FEW else _PATIENCE_AT_THE_END)
    if run.unsatisfied:
        run.answered_by = None
