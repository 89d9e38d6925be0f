"""The continuous search and CDCL side by side: whichever settles the formula first answers."""

from contextlib import closing
from dataclasses import dataclass

from contsat.core.run import Run
from contsat.exact.cdcl import Cdcl, CdclParameters
from contsat.exact.search import accept, phases_of
from contsat.relaxation.surveys.search import SurveyParameters
from contsat.solving.automatic import rounds_by_shape

# A formula of fewer literals is often solved within these seconds, and not worth a process.
_SMALL, _HEAD_START = 20_000, 0.01


@dataclass(frozen=True)
class HybridParameters(CdclParameters, SurveyParameters):
    pass


def hybrid(parameters: HybridParameters, run: Run) -> None:
    """CDCL searches just as it would alone, so with a core of its own it loses no time."""
    budget = run.budget
    run.threads = max(1, run.threads - 1)
    with closing(rounds_by_shape(parameters, run)) as rounds:
        if len(run.formula.literals) < _SMALL or budget.seconds_left <= 0:
            for _ in rounds:
                if budget.elapsed >= _HEAD_START:
                    break
        if _is_settled(run) or budget.seconds_left <= 0:
            return
        solver, phases = parameters.solver, phases_of(run)
        with Cdcl(run.formula, solver, seed=run.seed, phases=phases, on_end=budget.stop) as cdcl:
            for _ in rounds:
                pass
            # The search may have run out of evaluations, which do not bind CDCL.
            if not _is_settled(run) and (answer := cdcl.wait(budget.seconds_left)):
                run.answered_by = "cdcl"
                accept(answer, run)


def _is_settled(run: Run) -> bool:
    return run.unsatisfied == 0 or run.answered_by == "simplification"
