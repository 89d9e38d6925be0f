"""`contsat verify`."""

from __future__ import annotations

from itertools import compress
from typing import TYPE_CHECKING

import click

from contsat.cli import interrupts
from contsat.cli.flags import assume_option, cdcl_timeout_option, relaxed_option
from contsat.cli.output import MOST_LISTED, listed, remark, say
from contsat.cli.progress import announcing_compilation
from contsat.errors import ContsatError, counted

if TYPE_CHECKING:
    from contsat.formats.solution import Case, CostClaim
    from contsat.formulas.formula import Formula
    from contsat.formulas.weighted import WeightedFormula
    from contsat.runtime.arrays import Ints, Longs

HOLDS, FAILS = 0, 1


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
    from contsat.formats.solution import read_case
    from contsat.formats.sources import name_of
    from contsat.formulas.formula import Formula

    with announcing_compilation():
        case = read_case(file, solution, relaxed, maxsat)
    formula, (claim, assignments, _) = case.formula, case.solution
    if assumptions and case.is_maxsat:
        raise ContsatError("--assume is for answers to SAT; in MaxSAT, add hard unit clauses")
    if claim == "UNSAT":
        hard = formula if isinstance(formula, Formula) else formula.hard
        code = _check_refutation(hard, assumptions, timeout)
        if code == FAILS and case.names_assumptions and not assumptions:
            remark("the solution speaks of assumptions, which count only if --assume gives them")
        return code
    if not assignments:
        raise ContsatError(f"{name_of(solution)}: there is no assignment to check")
    # Before the last of a search's reports come assignments that it did not call models.
    models = assignments if case.of_cost.cost is None else assignments[-1:]
    if _check_assumptions(models, assumptions) == FAILS:
        return FAILS
    if not isinstance(formula, Formula) or _turns_on_cost(formula, case):
        from contsat.formats.dimacs import as_weighted

        return _check_cost(as_weighted(formula), assignments[-1], case.of_cost, timeout)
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
    _list_faults(formula, literals, violated)
    return FAILS if len(violated) else HOLDS


def _check_cost(formula: WeightedFormula, literals: Ints, claim: CostClaim, timeout: float) -> int:
    from contsat.formulas.check import violated_clauses
    from contsat.formulas.weighted import checked_cost

    violated, cost = violated_clauses(formula.hard, literals), checked_cost(formula, literals)
    hard = counted(len(formula.hard), "hard clause")
    holds = cost is not None and claim.cost in (None, cost)
    if cost is None:
        say([f"The solution fails: it violates {len(violated)} of {hard}."])
    elif not holds:
        say([f"The solution fails: it costs {cost}, not {claim.cost} as claimed."])
    else:
        as_claimed = "" if claim.cost is None else ", as claimed"
        say([f"The solution holds: it satisfies {hard} and costs {cost}{as_claimed}."])
    _list_faults(formula.hard, literals, violated, "hard clause")
    if cost is not None and holds and claim.is_optimal:
        return _check_optimum(formula, literals, cost, timeout)
    return HOLDS if holds else FAILS


def _check_optimum(formula: WeightedFormula, literals: Ints, cost: int, timeout: float) -> int:
    from contsat.exact.search import try_to_beat
    from contsat.formulas.check import completed
    from contsat.formulas.instance import Instance

    trial = try_to_beat(Instance.of(formula), completed(literals, formula.variables), timeout)
    if trial.cost != cost:
        better = f"a solution of cost {trial.cost}"
        say([f"The claim of OPTIMUM is false: python-sat found {better}."])
        return FAILS
    if not trial.is_optimal:
        raise _unchecked("OPTIMUM", timeout)
    say(["The claim of OPTIMUM holds: it is proved that no solution costs less."])
    return HOLDS


def _check_refutation(formula: Formula, assumptions: list[int], timeout: float) -> int:
    from contsat.exact.cdcl import decide
    from contsat.formulas.instance import Instance

    claim = "UNSAT under the assumptions" if assumptions else "UNSAT"
    verdict = decide(Instance.of(formula, assumptions).cnf.hard, timeout)
    if verdict == "UNKNOWN":
        raise _unchecked(claim, timeout)
    if verdict == "SAT":
        say([f"The claim of {claim} is false: python-sat found a model."])
        return FAILS
    say([f"The claim of {claim} holds: python-sat proves it too."])
    return HOLDS


def _check_assumptions(models: list[Ints], assumptions: list[int]) -> int:
    """Says nothing unless a model lacks one."""
    import numpy as np

    for number, literals in enumerate(models if assumptions else [], 1):
        if lacking := list(compress(assumptions, ~np.isin(assumptions, literals))):
            subject = f"Model {number}" if len(models) > 1 else "The solution"
            say([f"{subject} fails: of the assumptions, it lacks {listed(lacking)}."])
            return FAILS
    return HOLDS


def _unchecked(claim: str, timeout: float) -> ContsatError:
    return ContsatError(
        f"the claim of {claim} is unchecked: python-sat did not decide within {timeout:g} s;"
        " raise --timeout"
    )


def _list_faults(formula: Formula, literals: Ints, violated: Longs, noun: str = "clause") -> None:
    """The violated clauses, and the variables that the assignment lacks or adds."""
    from contsat.formulas.summary import foreign_variables, unassigned_variables

    say(f"{noun} {i + 1}: {listed(formula.clause(i)) or 'empty'}" for i in violated[:MOST_LISTED])
    if len(violated) > MOST_LISTED:
        say([f"and {len(violated) - MOST_LISTED} more"])
    _note(unassigned_variables(formula, literals), "unassigned")
    _note(foreign_variables(formula, literals), "not in the formula")


def _note(variables: list[int], fact: str) -> None:
    if variables:
        noun, verb = ("variable", "is") if len(variables) == 1 else ("variables", "are")
        say([f"{noun} {listed(variables)} {verb} {fact}"])
