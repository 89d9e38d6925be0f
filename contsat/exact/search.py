"""CDCL as an algorithm of its own."""

from contsat.core.run import Run
from contsat.exact.cdcl import Answer, Cdcl, CdclParameters
from contsat.runtime.arrays import Bools


def search_with_cdcl(parameters: CdclParameters, run: Run) -> None:
    with Cdcl(run.formula, parameters.solver, seed=run.seed, phases=phases_of(run)) as cdcl:
        if answer := cdcl.wait(run.budget.seconds_left):
            accept(answer, run)


def phases_of(run: Run) -> Bools | None:
    """The run's start, and where it is silent true, which the solvers would try first anyway."""
    return None if run.given_start is None else run.given_start.values | ~run.given_start.known


def accept(answer: Answer, run: Run) -> None:
    """End the run with an answer about the formula as it was read."""
    run.refuted = not answer.satisfiable
    if answer.values is not None:
        run.best = run.restore = None
        run.offer(answer.values, 0)
