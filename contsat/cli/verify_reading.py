"""Whether `contsat verify` is given an answer to SAT or to MaxSAT.

An `o` line does not tell: some SAT local searches print their progress so.
"""

import re
from typing import NamedTuple

from contsat.errors import InputError
from contsat.formats.costs import CostClaim, cost_claim
from contsat.formats.logs import Kind, statements
from contsat.formats.reader import read_formula
from contsat.formats.solution import Solution, parse_solution, solution_text
from contsat.formats.sources import name_of
from contsat.formats.wcnf import read_wcnf
from contsat.formulas.formula import Formula
from contsat.formulas.weighted import WeightedFormula

_VALUES = re.compile(r"(?m)^v\b *(.*?) *$")
_PROGRESS = re.compile(r"(?m)^o +[-+]?[0-9].*")
_MAXSAT_RESULT = re.compile(r'(?s)\s*\{.*"bound" *:')
_ASSUMED = re.compile(r'under the assumptions|"assumptions": \[-?[1-9]')


class Case(NamedTuple):
    formula: Formula | WeightedFormula
    solution: Solution
    of_cost: CostClaim
    is_maxsat: bool
    """Whether a solution may violate soft clauses, which in plain CNF are all of them."""
    names_assumptions: bool = False
    """They are not taken from there: an answer may not narrow its own question."""


def read_case(file: str, solution: str, relaxed: bool, maxsat: bool) -> Case:
    text, name = solution_text(solution), name_of(solution)
    if maxsat:
        return _as_maxsat(read_wcnf(file, relaxed=relaxed), text, name)
    of_cost = _claim_or_progress(text, name)
    has_cost = of_cost != CostClaim()
    is_foreign = has_cost and _is_foreign_to_sat(text, name)
    # One digit or none is both a literal and a string of values.
    is_tiny = has_cost and _VALUES.findall(text) in ([""], ["0"], ["1"])
    formula = read_formula(file, relaxed, "wcnf" if is_foreign or is_tiny else "either")
    if isinstance(formula, WeightedFormula) or is_foreign or (is_tiny and formula.variables < 2):
        return _as_maxsat(formula, text, name)
    return Case(formula, _as_for_sat(text, name), of_cost, False, bool(_ASSUMED.search(text)))


def _as_maxsat(formula: Formula | WeightedFormula, text: str, name: str) -> Case:
    of_cost = cost_claim(text, name)
    return Case(formula, parse_solution(text, name, formula.variables), of_cost, is_maxsat=True)


def _as_for_sat(text: str, name: str) -> Solution:
    """Numbers after an `o` must not be taken for the rest of an assignment."""
    return parse_solution(_PROGRESS.sub("o 0", text), name)


def _claim_or_progress(text: str, name: str) -> CostClaim:
    """What is no cost may be a SAT solver's own measure, unless it is said to be the optimum."""
    try:
        return cost_claim(text, name)
    except InputError:
        verdicts = (each.text for each in statements(text) if each.kind is Kind.VERDICT)
        if any(each.upper().startswith("OPTIMUM") for each in verdicts):
            raise
        return CostClaim()


def _is_foreign_to_sat(text: str, name: str) -> bool:
    """As a string of 0 and 1 is, and the JSON of `contsat maxsat`."""
    try:
        _as_for_sat(text, name)
    except InputError:
        return True
    return bool(_MAXSAT_RESULT.match(text))
