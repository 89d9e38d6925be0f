"""`contsat verify`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from contsat.cli import interrupts
from contsat.cli.flags import cdcl_timeout_option, relaxed_option
from contsat.cli.literals import assume_option
from contsat.cli.output import remark, say
from contsat.cli.progress import announcing_compilation
from contsat.cli.verifying import (
    FAILS,
    HOLDS,
    check_assumptions,
    check_refutation,
    list_faults,
    listed,
)
from contsat.errors import ContsatError, counted

if TYPE_CHECKING:
    from contsat.cli.verify_reading import Case
    from contsat.formulas.formula import Formula
    from contsat.runtime.arrays import Ints


@click.command()
@click.argument("file")
@click.argument("solution")
@assume_option
@cdcl_timeout_option
@relaxed_option
@click.option("--maxsat", is_flag=True, help="Judge by cost even if FILE is plain CNF.")
def verify(
    file: str, solution: str, assumptions: list[int], timeout: float, relaxed: bool, maxsat: bool
) -> int:
    """Check any solver's output against a formula.

    SOLUTION is a solver's output, or just signed integers. Every model in it is checked; for
    MaxSAT, the last one and its cost. A claim of UNSAT or OPTIMUM goes to python-sat. Either file
    may be - for standard input. Exits 0 if the solution holds, 1 if it fails and 2 if it cannot be
    checked.
    """
    interrupts.allow(0)
    if file == solution == "-":
        raise ContsatError("only one of FILE and SOLUTION can be standard input")
    from contsat.cli.verify_reading import read_case
    from contsat.formats.sources import name_of
    from contsat.formulas.formula import Formula

    with announcing_compilation():
        case = read_case(file, solution, relaxed, maxsat)
    formula, (claim, assignments, _) = case.formula, case.solution
    if assumptions and case.is_maxsat:
        raise ContsatError("--assume is for answers to SAT; in MaxSAT, add hard unit clauses")
    if claim == "UNSAT":
        hard = formula if isinstance(formula, Formula) else formula.hard
        code = check_refutation(hard, assumptions, timeout)
        if code == FAILS and case.names_assumptions and not assumptions:
            remark("the solution speaks of assumptions, which count only if --assume gives them")
        return code
    if not assignments:
        raise ContsatError(f"{name_of(solution)}: there is no assignment to check")
    # Before the last of a search's reports come assignments that it did not call models.
    models = assignments if case.of_cost.cost is None else assignments[-1:]
    if check_assumptions(models, assumptions) == FAILS:
        return FAILS
    if not isinstance(formula, Formula) or _turns_on_cost(formula, case):
        from contsat.cli.verify_maxsat import check_cost
        from contsat.formats.wcnf import as_weighted

        return check_cost(as_weighted(formula), assignments[-1], case.of_cost, timeout)
    if len(models) > 1:
        return _check_several(formula, models)
    code = _check_assignment(formula, assignments[-1], "The solution")
    if code == FAILS and case.of_cost.cost:
        remark("this was judged as an answer to SAT; --maxsat checks its cost instead")
    return code


def _turns_on_cost(formula: Formula, case: Case) -> bool:
    """A model of plain CNF holds whatever cost is stated, unless that is called the optimum."""
    from contsat.formulas.check import violated_clauses

    if len(violated_clauses(formula, case.solution.assignments[-1])):
        return case.is_maxsat
    return case.of_cost.is_optimal and bool(case.of_cost.cost)


def _check_several(formula: Formula, assignments: list[Ints]) -> int:
    from contsat.formulas.check import violated_clauses

    failing = [i for i, each in enumerate(assignments) if len(violated_clauses(formula, each))]
    if not failing:
        clauses = counted(len(formula), "clause")
        say([f"The solution holds: each of its {len(assignments)} models satisfies {clauses}."])
        return HOLDS
    numbers = listed([i + 1 for i in failing])
    say([f"The solution fails in {len(failing)} of its {len(assignments)} models: {numbers}."])
    return _check_assignment(formula, assignments[failing[0]], f"Model {failing[0] + 1}")


def _check_assignment(formula: Formula, literals: Ints, subject: str) -> int:
    from contsat.formulas.check import violated_clauses

    violated = violated_clauses(formula, literals)
    clauses = counted(len(formula), "clause")
    if len(violated):
        say([f"{subject} fails: it violates {len(violated)} of {clauses}."])
    else:
        say([f"{subject} holds: it satisfies {len(formula)} of {clauses}."])
    list_faults(formula, literals, violated)
    return FAILS if len(violated) else HOLDS
