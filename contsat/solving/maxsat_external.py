"""Any program that reads WCNF and prints its best solution, as an algorithm."""

import warnings
from contextlib import suppress
from typing import IO

from contsat.baselines.answers import read_answer
from contsat.baselines.external import (
    Template,
    confirm_refutation,
    execute,
    is_whole,
    warn_unconfirmed,
)
from contsat.errors import ContsatError, InputError
from contsat.formats.solution import Solution, cost_claim, parse_solution
from contsat.formats.writing import write_wcnf
from contsat.formulas.check import completed, signed_literals
from contsat.formulas.weighted import WeightedFormula, checked_cost
from contsat.runtime.arrays import Ints
from contsat.runtime.supervisor import Outcome, Stopped
from contsat.solving.maxsat_exact import try_to_beat
from contsat.solving.maxsat_run import MaxSatRun

# Seconds from SIGTERM to the kill.
_GRACE = 0.8


def search_externally(template: Template, run: MaxSatRun) -> None:
    variables, started = run.formula.variables, 0.0

    def write(stream: IO[bytes]) -> None:
        nonlocal started
        # Some solvers misread the format without a header.
        write_wcnf(run.formula, stream, header=True)
        started = run.budget.elapsed

    try:
        outcome = execute(template, "formula.wcnf", write, variables, run.seed, run.budget, _GRACE)
    except Stopped as stopped:
        run.budget.stop()
        _accept(template.label, stopped.outcome, started, run)
        raise
    if outcome:
        _accept(template.label, outcome, started, run)


def _accept(label: str, outcome: Outcome, started: float, run: MaxSatRun) -> None:
    formula = run.formula
    stated, is_optimal = cost_claim(outcome.output, f"the output of {label}")
    if outcome.code is None:
        answer = _last_words(outcome, formula)
    else:
        answer = read_answer(label, outcome, formula.variables)
    if answer.claim == "UNSAT":
        if credit := confirm_refutation(label, formula.hard, run.budget):
            run.refute(credit)
        return
    is_claimed, literals = is_optimal or answer.claim == "SAT", answer.literals
    if literals is None or not (answer.is_marked or is_claimed or _is_whole(literals, formula)):
        if is_optimal and outcome.code is not None:
            raise ContsatError(f"{label} said OPTIMUM but printed no model: {outcome.ending}")
        if stated is not None:
            warnings.warn(f"{label} said 'o {stated}' but printed no whole model", stacklevel=1)
        return

    values = completed(literals, formula.variables)
    cost = checked_cost(formula, signed_literals(values))
    if cost is None and (is_claimed or stated is not None):
        raise ContsatError(f"{label} gave a false model, which violates a hard clause")
    if stated not in (None, cost) and not _was_overtaken(outcome, cost):
        raise ContsatError(f"{label} said 'o {stated}', but its model costs {cost}")
    # Earlier `o` lines came with no model to check, so they stay out of the history.
    heard, delay = outcome.last_cost or (None, 0.0)
    run.offer(values, seconds=started + delay if heard == cost else None)
    if is_optimal:
        _confirm_optimum(label, run)


def _last_words(outcome: Outcome, formula: WeightedFormula) -> Solution:
    """What a solver printed before it was stopped, perhaps in the middle of its model."""
    with suppress(InputError):
        answer = parse_solution(outcome.output, "output", formula.variables)
        if answer.literals is None or _is_whole(answer.literals, formula):
            return answer
    return Solution(None, [])


def _was_overtaken(outcome: Outcome, cost: int | None) -> bool:
    """Whether a solver that prints every solution was stopped between a cost and its model."""
    before_model = outcome.output.rpartition("\nv")[0]
    return outcome.code is None and cost_claim(before_model, "output").cost == cost


def _is_whole(literals: Ints, formula: WeightedFormula) -> bool:
    return is_whole(literals, formula.hard) and is_whole(literals, formula.soft)


def _confirm_optimum(label: str, run: MaxSatRun) -> None:
    assert run.best is not None
    trial = try_to_beat(run.formula, run.best, run.budget.seconds_left)
    if trial.history:
        better = f"python-sat finds a solution of cost {trial.history[-1].cost}"
        raise ContsatError(f"{label} said that {run.best.cost} is the optimum, but {better}")
    run.prove(trial.bound)
    if not run.is_optimal:
        warn_unconfirmed(label, "OPTIMUM")
