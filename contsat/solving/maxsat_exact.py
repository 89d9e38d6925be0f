"""RC2 in a MaxSAT run: alone, beside another search, or as the judge of one."""

import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from contsat.exact.rc2 import Rc2
from contsat.formulas.weighted import WeightedFormula
from contsat.runtime.budget import Budget
from contsat.solving.maxsat_run import MaxSatRun, Solution
from contsat.solving.maxsat_trivial import unavoidable_cost


@dataclass(frozen=True)
class Rc2Parameters:
    pass


def search_with_rc2(_: Rc2Parameters, run: MaxSatRun) -> None:
    with rc2_beside(run) as wait:
        wait()


@contextmanager
def rc2_beside(run: MaxSatRun, is_needed: bool = True) -> Iterator[Callable[..., None]]:
    """Inside the block, RC2's solutions, bounds and refutation go into the run as they come.

    They stop its budget once it is settled. Gives `wait(seconds=inf)`, which returns when the
    budget is stopped, its time is up or RC2 has ended. If RC2 dies, as for lack of memory, the run
    goes on, with a warning after the block; or an error, if RC2 `is_needed` and there is no answer.
    """
    over = threading.Event()

    def wait(seconds: float = threading.TIMEOUT_MAX) -> None:
        over.wait(min(seconds, run.budget.seconds_left, threading.TIMEOUT_MAX))

    run.budget.on_stop.append(over.set)
    try:
        with Rc2(run.formula, run, on_end=over.set) as rc2:
            yield wait
    finally:
        run.budget.on_stop.remove(over.set)
    if failure := rc2.failure:
        if is_needed and run.status == "UNKNOWN":
            raise failure
        warnings.warn(str(failure), stacklevel=1)


def try_to_beat(formula: WeightedFormula, solution: Solution, seconds: float) -> MaxSatRun:
    """A run from `solution` in which RC2 proves it optimal, finds a better one, or has no time."""
    budget = Budget(seconds)
    run = MaxSatRun(formula, budget, best=solution, watcher=lambda _: budget.stop())
    run.prove(unavoidable_cost(formula))
    if run.budget.seconds_left > 0:
        search_with_rc2(Rc2Parameters(), run)
    return run
