"""CDCL and RC2 in a run: alone, beside another search, or to certify one."""

import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from typing import Any

from contsat.core.parameters import NoParameters
from contsat.core.run import Run
from contsat.errors import ContsatError
from contsat.exact.cdcl import Cdcl, CdclParameters, Listener
from contsat.exact.rc2 import Rc2
from contsat.formulas.instance import Instance
from contsat.formulas.normal_form import normal_form
from contsat.runtime.arrays import Bools
from contsat.runtime.budget import Budget
from contsat.runtime.solver_process import SolverProcess

Wait = Callable[..., None]
"""`wait(seconds=inf)` returns when the budget is stopped, time is up or the prover has ended."""


def search_with_cdcl(parameters: CdclParameters, run: Run) -> None:
    with beside(run, cdcl_for(run, parameters), is_needed=True) as wait:
        wait()


def search_with_rc2(_: NoParameters, run: Run) -> None:
    with beside(run, rc2_for(run), is_needed=True) as wait:
        wait()


def cdcl_for(
    run: Run, parameters: CdclParameters, listener: Listener | None = None
) -> Callable[..., Cdcl]:
    (formula, _, _, native), phases = normal_form(run.instance), None
    if run.given_start is not None:
        # Where the start is silent true, which the solvers would try first anyway.
        values, known = run.given_start.resized(formula.variables)
        phases = values | ~known
    options: Any = {"seed": run.seed, "phases": phases, "listener": listener or run}
    return partial(Cdcl, formula, parameters.solver, native=native, **options)


def rc2_for(run: Run) -> Callable[..., Rc2]:
    formula = normal_form(run.instance)
    start = run.given_start and run.given_start.resized(formula.hard.variables)
    return partial(Rc2, formula, run, start=start)


def prover_beside(run: Run) -> AbstractContextManager[Wait]:
    """The prover of the run's task, with its usual settings."""
    return beside(run, rc2_for(run) if run.task == "maxsat" else cdcl_for(run, CdclParameters()))


@contextmanager
def beside(
    run: Run, prover: Callable[..., SolverProcess], is_needed: bool = False
) -> Iterator[Wait]:
    """Inside the block, a prover's solutions, bounds and refutation go into the run as they come.

    If it dies, as for lack of memory, the run goes on, with a warning after the block; or an
    error, if it `is_needed` and there is no answer. So it is, too, if the encoding is too large.
    """
    try:
        normal_form(run.instance).require_encodable()
    except ContsatError as error:
        if is_needed:
            raise
        warnings.warn(f"python-sat stays out: {error}", stacklevel=1)
        yield lambda *_: None
        return
    over = threading.Event()

    def wait(seconds: float = threading.TIMEOUT_MAX) -> None:
        over.wait(min(seconds, run.budget.seconds_left, threading.TIMEOUT_MAX))

    run.budget.on_stop.append(over.set)
    try:
        with prover(on_end=over.set) as process:
            yield wait
    finally:
        run.budget.on_stop.remove(over.set)
    if failure := process.failure:
        if is_needed and run.cost is None and not run.refuted:
            raise failure
        warnings.warn(str(failure), stacklevel=1)


def try_to_beat(instance: Instance, solution: Bools, seconds: float) -> Run:
    """A run from `solution` in which RC2 proves it optimal, finds a cheaper one, or has no time."""
    run = Run(instance, Budget(seconds), task="maxsat")
    run.submit(solution)
    run.on_solution = lambda _: run.budget.stop()
    run.prove(normal_form(instance).unavoidable_cost)
    if run.budget.seconds_left > 0:
        search_with_rc2(NoParameters(), run)
    return run
