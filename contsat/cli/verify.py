"""`contsat verify`."""

from __future__ import annotations

from itertools import compress
from typing import TYPE_CHECKING, Any

import click

from contsat.cli import interrupts
from contsat.cli.answer import noun_for
from contsat.cli.flags import assume_option, cdcl_timeout_option, relaxed_option
from contsat.cli.output import MOST_LISTED, listed, printable, remark, say
from contsat.cli.progress import announcing_compilation
from contsat.errors import ContsatError, counted

if TYPE_CHECKING:
    from contsat.formats.solution import Case
    from contsat.formulas.constraints import Constraints
    from contsat.formulas.instance import Instance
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
    from contsat.formulas.instance import Instance

    instance, solution = Instance.of(case.formula), case.solution
    if solution.claim == "UNSAT":
        return _check_refutation(instance, assumptions, timeout)
    # Before a SAT search's last report of progress come assignments that it did not call models.
    first = max(solution.final, 0) if solution.is_marked else 0
    models = solution.assignments[first:]
    if instance.soft or _turns_on_cost(instance, case, models):
        return _check_costs(case, assumptions, timeout)
    if _check_assumptions(models, assumptions) == FAILS:
        return FAILS
    if len(models) > 1:
        code = _check_several(instance, models)
    else:
        code = _check_assignment(instance, models[0], "The solution")
    if code == FAILS and (any(solution.costs) or solution.is_optimal) and not instance.names:
        remark("this was judged as an answer to SAT; --maxsat checks its cost instead")
    return code


def _turns_on_cost(instance: Instance, case: Case, models: list[Ints]) -> bool:
    """A model of plain CNF holds whatever cost is stated, unless that is called the optimum."""
    if any(instance.check_literals(each).violated for each in models):
        return case.is_maxsat
    return case.solution.is_optimal and bool(case.solution.costs[case.solution.final])


def _check_several(instance: Instance, assignments: list[Ints]) -> int:
    failing = [i for i, each in enumerate(assignments) if instance.check_literals(each).violated]
    if not failing:
        clauses = counted(instance.size, noun_for(instance))
        say([f"The solution holds: each of its {len(assignments)} models satisfies {clauses}."])
        return HOLDS
    numbers = listed([i + 1 for i in failing])
    say([f"The solution fails in {len(failing)} of its {len(assignments)} models: {numbers}."])
    return _check_assignment(instance, assignments[failing[0]], f"Model {failing[0] + 1}")


def _check_assignment(instance: Instance, literals: Ints, subject: str) -> int:
    clauses = counted(instance.size, noun_for(instance))
    if violated := instance.check_literals(literals).violated:
        say([f"{subject} fails: it violates {violated} of {clauses}."])
    else:
        say([f"{subject} holds: it satisfies {instance.size} of {clauses}."])
    _list_faults(instance, literals)
    return FAILS if violated else HOLDS


def _check_costs(case: Case, assumptions: list[int], timeout: float) -> int:
    """Reports on the first assignment that fails, or else on the cheapest."""
    from contsat.formats.dimacs import as_weighted
    from contsat.formulas.instance import Instance, Objective

    instance = Instance.of(as_weighted(case.formula))
    models, stated = case.solution.assignments, case.solution.costs
    if _check_assumptions(models, assumptions) == FAILS:
        return FAILS
    hard, costs = counted(instance.size, f"hard {noun_for(instance)}"), []
    value = (instance.objective or Objective()).value
    for i, literals in enumerate(models):
        violated, cost, _ = instance.check_literals(literals)
        if violated or stated[i] not in (None, value(cost)):
            cause = f"costs {value(cost)}, not {stated[i]} as claimed"
            if violated:
                cause = f"violates {violated} of {hard}"
            say([f"{_subject(i, models)} fails: it {cause}."])
            _list_faults(instance, literals, "hard ")
            return FAILS
        costs.append(cost)
    best = min(range(len(models)), key=lambda i: (costs[i], stated[i] is None))
    as_claimed = "" if stated[best] is None else ", as claimed"
    say([f"The solution holds: it satisfies {hard} and costs {value(costs[best])}{as_claimed}."])
    _list_faults(instance, models[best])
    if not case.solution.is_optimal:
        return HOLDS
    if stated[best] is None and any(cost is not None for cost in stated):
        say([f"The claim of OPTIMUM is false: model {best + 1} costs less than is claimed."])
        return FAILS
    return _check_optimum(instance.assuming(assumptions), models[best], costs[best], timeout)


def _check_optimum(instance: Instance, literals: Ints, cost: int, timeout: float) -> int:
    from contsat.exact.search import try_to_beat
    from contsat.formulas.check import completed
    from contsat.formulas.instance import Objective

    trial = try_to_beat(instance, completed(literals, instance.variables), timeout)
    objective = instance.objective or Objective()
    if trial.cost != cost:
        better = f"a solution of cost {objective.value(trial.cost or 0)}"
        say([f"The claim of OPTIMUM is false: python-sat found {better}."])
        return FAILS
    if not trial.is_optimal:
        raise _unchecked("OPTIMUM", timeout)
    is_better = "has a higher value" if objective.is_maximised else "costs less"
    say([f"The claim of OPTIMUM holds: it is proved that no solution {is_better}."])
    return HOLDS


def _check_refutation(instance: Instance, assumptions: list[int], timeout: float) -> int:
    from contsat.exact.cdcl import decide

    claim = "UNSAT under the assumptions" if assumptions else "UNSAT"
    verdict = decide(instance.assuming(assumptions), timeout)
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


def _list_faults(instance: Instance, literals: Ints, adjective: str = "") -> None:
    """The violated constraints, and the variables that the assignment lacks or adds."""
    from contsat.formulas.summary import foreign_variables, unassigned_variables

    extended = instance.with_products(literals)
    violated = [(block, i) for block in instance.hard for i in block.violated(extended).tolist()]
    say(f"{adjective}{_spelt(instance, *each)}" for each in violated[:MOST_LISTED])
    if len(violated) > MOST_LISTED:
        say([f"and {len(violated) - MOST_LISTED} more"])
    unassigned: list[Any] = unassigned_variables(instance, literals)
    _note([*map(instance.names.of, unassigned)] if instance.names else unassigned, "unassigned")
    _note(foreign_variables(instance, literals), "not in the formula")


def _spelt(instance: Instance, block: Constraints, index: int) -> str:
    from contsat.formats.writing import spelt_row
    from contsat.formulas.constraints import LinearBlock
    from contsat.formulas.instance import Names

    def name(literal: int, negation: str) -> str:
        if instance.products is None or abs(literal) <= instance.variables:
            return (instance.names or Names()).of(literal, negation)
        factors = instance.products.clause(literal - instance.variables - 1)
        return " ".join(name(factor, negation) for factor in factors)

    if isinstance(block, LinearBlock):
        return printable(
            f"linear constraint {index + 1}: {spelt_row(block, index, name, MOST_LISTED)}"
        )
    noun = "clause" if block.kind == "clause" else "XOR"
    return f"{noun} {index + 1}: {listed(block.formula.clause(index)) or 'empty'}"


def _note(variables: list[Any], fact: str) -> None:
    if variables:
        noun, verb = ("variable", "is") if len(variables) == 1 else ("variables", "are")
        say([f"{noun} {listed(variables)} {verb} {fact}"])
