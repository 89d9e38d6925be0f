"""From a formula and options to a checked result: the one place where the parts meet."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack

from contsat.core.options import Seed, checked_options, with_population
from contsat.core.result import Interrupted, Progress, Result
from contsat.core.run import Run
from contsat.errors import ContsatError
from contsat.exact.cdcl import Cdcl, checked_verdict
from contsat.formats.dimacs import FormulaLike, as_formula
from contsat.formulas.partial import Partial, as_start, assuming
from contsat.optimizers.base import Optimizer
from contsat.runtime.clock import RunClock
from contsat.solving.algorithms import choose
from contsat.solving.judging import certified, checked_result, starts_on_a_model
from contsat.solving.preparation import prepare


def solve(
    formula: FormulaLike,
    algo: str | type[Optimizer] = "auto",
    *,
    assumptions: Iterable[int] | None = None,
    start: Iterable[int] | None = None,
    seed: Seed = None,
    timeout: float | None = None,
    max_evals: int | None = None,
    population: int | None = None,
    descent: bool = True,
    simplify: bool = True,
    threads: int | None = None,
    settings: Mapping[str, object] | None = None,
    certify: bool = False,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Search for a model of a `Formula`, a DIMACS path, clause lists or a python-sat `CNF`.

    `assumptions` are literals that must be true; UNSAT then means that no model has them all.
    `start` is an assignment to begin from, as signed integers, and may be partial.

    The search ends at a model, after `timeout` seconds or after `max_evals` evaluations; with
    neither limit, after 60 s. `descent=False` runs a population algorithm as its paper has it.
    `simplify=False` leaves out the deductions before the search. `settings` holds the algorithm's
    parameters. `certify` adds python-sat's verdict. `progress` is called up to ten times a second.
    Ctrl-C raises `Interrupted`, which holds the result.

    >>> result = solve([[1, 2], [-1, 2], [-2, 1]], algo="gbmo", seed=1)
    >>> result.status, result.model, result.algorithm
    ('SAT', [1, 2], 'gbmo+descent')
    >>> solve([[1, 2]], assumptions=[-1]).model
    [-1, 2]
    """
    method = choose(algo, descent, with_population(settings, population))
    options = checked_options(seed, threads, timeout, max_evals, method.counts_evaluations)
    if start is not None and not method.takes_start:
        raise ContsatError(
            f"{method.label} cannot take a start: a DIMACS file has no place for one"
        )

    formula, assumed = assuming(as_formula(formula), assumptions)
    begin = None if start is None else as_start(start, assumed, formula.variables)
    clock = RunClock()
    budget = options.budget(clock)
    run = Run(formula, budget, options.seed, options.threads, progress, given_start=begin)
    run.assumed = Partial.of(assumed, formula.variables) if len(assumed) else None
    run.simplifying, run.label = simplify and method.takes_simplified, method.first_label
    try:
        with clock, ExitStack() as stack:
            referee = stack.enter_context(Cdcl(formula)) if certify else None
            if not starts_on_a_model(run) and (method.prepares_itself or prepare(run)):
                method.search(run)
            result = checked_result(method, run, assumed)
            if referee is None:
                return result
            answer = referee.wait(options.wait_for_verdict(budget))
            return certified(result, checked_verdict(formula, answer))
    except KeyboardInterrupt:
        raise Interrupted(checked_result(method, run, assumed)) from None
