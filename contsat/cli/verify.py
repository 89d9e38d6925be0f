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
    from contsat.formats.solution import Case
    from contsat.formulas.formula import Formula
    from contsat.formulas.weighted import WeightedFormula
    from contsat.runtime.arrays import Ints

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

    SOLUTION is a solver's output, or just signed integers. Every model in it is checked, and for
    MaxSAT its cost. A claim of UNSAT or OPTIMUM goes to python-sat. Either file may be - for
    standard input. Exits 0 if the solution holds, 1 if it fails and 2 if it cannot be checked.
    """
    interrupts.allow(0)
    if file == solution == "-":
        raise ContsatError("only one of FILE and SOLUTION can be standard input")
    from contsat.formats.solution import read_case
    from contsat.formats.sources import name_of

    with announcing_compilation():
        case = read_case(file, solution, relaxed, maxsat)
    if case.solution.claim != "UNSAT" and not case.solution.assignments:
        raise ContsatError(f"{name_of(solution)}: there is no assignment to check")
    code = _check(case, assumptions, timeout)
    is_claimed = case.solution.claim == "UNSAT" or case.solution.is_optimal
    if code == FAILS and is_claimed and case.names_assumptions and not assumptions:
        remark("the solution speaks of assumptions, which count only if --assume gives them")
    return code


def _check(case: Case, assumptions: list[int], timeout: float) -> int:
    from contsat.formulas.formula import Formula

    formula, solution = case.formula, case.solution
    if solution.claim == "UNSAT":
        hard = formula if isinstance(formula, Formula) else formula.hard
        return _check_refutation(hard, assumptions, timeout)
    # Before a SAT search's last report of progress come assignments that it did not call models.
    first = max(solution.final, 0) if solution.is_marked else 0
    models = solution.assignments[first:]
    if not isinstance(formula, Formula) or _turns_on_cost(formula, case, models):
        return _check_costs(case, assumptions, timeout)
    if _check_assumptions(models, assumptions) == FAILS:
        return FAILS
    if len(models) > 1:
        code = _check_several(formula, models)
    else:
        code = _check_assignment(formula, models[0], "The solution")
    if code == FAILS and (any(solution.costs) or solution.is_optimal):
        remark("this was judged as an answer to SAT; --maxsat checks its cost instead")
    return code


def _turns_on_cost(formula: Formula, case: Case, models: list[Ints]) -> bool:
    """A model of plain CNF holds whatever cost is stated, unless that is called the optimum."""
    from contsat.formulas.check import violated_clauses

    if any(len(violated_clauses(formula, each)) for each in models):
        return case.is_maxsat
    return case.solution.is_optimal and bool(case.solution.costs[case.solution.final])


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
    _list_faults(formula, literals, violated.tolist())
    return FAILS if len(violated) else HOLDS


def _check_costs(case: Case, assumptions: list[int], timeout: float) -> int:
    """Reports on the first assignment that fails, or else on the cheapest."""
    from contsat.formats.dimacs import as_weighted
    from contsat.formulas.check import violated_clauses
    from contsat.formulas.weighted import checked_cost

    formula = as_weighted(case.formula)
    models, stated = case.solution.assignments, case.solution.costs
    if _check_assumptions(models, assumptions) == FAILS:
        return FAILS
    hard, costs = counted(len(formula.hard), "hard clause"), []
    for i, literals in enumerate(models):
        cost = checked_cost(formula, literals)
        if cost is None or stated[i] not in (None, cost):
            violated = violated_clauses(formula.hard, literals)
            cause = f"costs {cost}, not {stated[i]} as claimed"
            if cost is None:
                cause = f"violates {len(violated)} of {hard}"
            say([f"{_subject(i, models)} fails: it {cause}."])
            _list_faults(formula.hard, literals, violated.tolist(), "hard clause")
            return FAILS
        costs.append(cost)
    best = min(range(len(models)), key=lambda i: (costs[i], stated[i] is None))
    as_claimed = "" if stated[best] is None else ", as claimed"
    say([f"The solution holds: it satisfies {hard} and costs {costs[best]}{as_claimed}."])
    _list_faults(formula.hard, models[best], [])
    if not case.solution.is_optimal:
        return HOLDS
    if stated[best] is None and any(cost is not None for cost in stated):
        say([f"The claim of OPTIMUM is false: model {best + 1} costs less than is claimed."])
        return FAILS
    return _check_optimum(formula, models[best], costs[best], assumptions, timeout)


def _check_optimum(
    formula: WeightedFormula, literals: Ints, cost: int, assumptions: list[int], timeout: float
) -> int:
    from contsat.exact.search import try_to_beat
    from contsat.formulas.check import completed
    from contsat.formulas.instance import Instance

    instance = Instance.of(formula, assumptions)
    trial = try_to_beat(instance, completed(literals, instance.variables), timeout)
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

    for i, literals in enumerate(models if assumptions else []):
        if lacking := list(compress(assumptions, ~np.isin(assumptions, literals))):
            say([f"{_subject(i, models)} fails: of the assumptions, it lacks {listed(lacking)}."])
            return FAILS
    return HOLDS


def _subject(index: int, models: list[Ints]) -> str:
    return f"Model {index + 1}" if len(models) > 1 else "The solution"


def _unchecked(claim: str, timeout: float) -> ContsatError:
    return ContsatError(
        f"the claim of {claim} is unchecked: python-sat did not decide within {timeout:g} s;"
        " raise --timeout"
    )


def _list_faults(
    formula: Formula, literals: Ints, violated: list[int], noun: str = "clause"
) -> None:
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
