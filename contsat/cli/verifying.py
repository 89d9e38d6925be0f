"""The findings of `contsat verify` that SAT and MaxSAT share."""

from __future__ import annotations

from itertools import compress
from typing import TYPE_CHECKING

from contsat.cli.output import say
from contsat.errors import ContsatError

if TYPE_CHECKING:
    from contsat.formulas.formula import Formula
    from contsat.runtime.arrays import Ints, Longs

HOLDS, FAILS = 0, 1
_MOST_LISTED = 20


def check_refutation(formula: Formula, assumptions: list[int], timeout: float) -> int:
    from contsat.exact.cdcl import decide
    from contsat.formulas.partial import assuming

    claim = "UNSAT under the assumptions" if assumptions else "UNSAT"
    verdict = decide(assuming(formula, assumptions)[0], timeout)
    if verdict == "UNKNOWN":
        raise unchecked(claim, timeout)
    if verdict == "SAT":
        say([f"The claim of {claim} is false: python-sat found a model."])
        return FAILS
    say([f"The claim of {claim} holds: python-sat proves it too."])
    return HOLDS


def check_assumptions(models: list[Ints], assumptions: list[int]) -> int:
    """Says nothing unless a model lacks one."""
    import numpy as np

    for number, literals in enumerate(models if assumptions else [], 1):
        if lacking := list(compress(assumptions, ~np.isin(assumptions, literals))):
            subject = f"Model {number}" if len(models) > 1 else "The solution"
            say([f"{subject} fails: of the assumptions, it lacks {listed(lacking)}."])
            return FAILS
    return HOLDS


def unchecked(claim: str, timeout: float) -> ContsatError:
    return ContsatError(
        f"the claim of {claim} is unchecked: python-sat did not decide within {timeout:g} s;"
        " raise --timeout"
    )


def list_faults(formula: Formula, literals: Ints, violated: Longs, noun: str = "clause") -> None:
    """The violated clauses, and the variables that the assignment lacks or adds."""
    from contsat.formulas.summary import foreign_variables, unassigned_variables

    say(f"{noun} {i + 1}: {listed(formula.clause(i)) or 'empty'}" for i in violated[:_MOST_LISTED])
    if len(violated) > _MOST_LISTED:
        say([f"and {len(violated) - _MOST_LISTED} more"])
    _note(unassigned_variables(formula, literals), "unassigned")
    _note(foreign_variables(formula, literals), "not in the formula")


def _note(variables: list[int], fact: str) -> None:
    if variables:
        noun, verb = ("variable", "is") if len(variables) == 1 else ("variables", "are")
        say([f"{noun} {listed(variables)} {verb} {fact}"])


def listed(numbers: list[int]) -> str:
    shown = " ".join(map(str, numbers[:_MOST_LISTED]))
    hidden = len(numbers) - _MOST_LISTED
    return f"{shown} and {hidden} more" if hidden > 0 else shown
