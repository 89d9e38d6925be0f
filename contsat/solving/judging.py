"""From what a run has found to a result, judged by the clauses as read and the assumptions."""

from dataclasses import replace

import numpy as np

from contsat.core.result import Result
from contsat.core.run import Run
from contsat.formulas.check import Status, signed_literals, violated_clauses
from contsat.runtime.arrays import Bools, Ints
from contsat.solving.modes import Method


def starts_on_a_model(run: Run) -> bool:
    start = run.given_start
    if start is None or _judged(run, start.values)[0]:
        return False
    run.answered_by = "start"
    run.offer(start.values, 0)
    return True


def checked_result(method: Method, run: Run, assumed: Ints) -> Result:
    """The status follows from the clauses as read, whatever the search believes."""
    status: Status = "UNSAT"
    assignment = unsatisfied = None
    if not run.refuted:
        unsatisfied, signed = _judged(run, run.best_values())
        if unsatisfied and run.unsatisfied == 0:
            raise RuntimeError(f"{method.label} gave a model that violates {unsatisfied} clauses")
        if unsatisfied and run.given_start is not None:
            violated, literals = _judged(run, run.given_start.values)
            if 0 < violated <= unsatisfied:
                unsatisfied, signed = violated, literals
        status, assignment = "UNKNOWN" if unsatisfied else "SAT", signed.tolist()
    return Result(
        status=status,
        model=assignment if status == "SAT" else None,
        assignment=assignment,
        unsatisfied=unsatisfied,
        algorithm=run.label or method.label,
        answered_by=None if status == "UNKNOWN" else _credit(method, run),
        seed=run.seed,
        evaluations=run.budget.evaluations,
        seconds=run.budget.elapsed,
        cost=run.lowest_cost if run.lowest_cost < np.inf else None,
        history=tuple(run.history),
        generations=run.generations if method.optimizer else None,
        assumptions=tuple(assumed.tolist()),
    )


def _judged(run: Run, values: Bools) -> tuple[int, Ints]:
    signed = signed_literals(values)
    return len(violated_clauses(run.formula, signed)), signed


def _credit(method: Method, run: Run) -> str:
    if run.best is None and not run.refuted and run.answered_by != "simplification":
        return "the fallback assignment"
    return run.answered_by or method.label


def certified(result: Result, verdict: Status) -> Result:
    if {verdict, result.status} == {"SAT", "UNSAT"}:
        raise RuntimeError(f"python-sat says {verdict} and {result.algorithm} {result.status}")
    return replace(result, verdict=verdict)
