"""Reading what a solver, a script or a person gives as the answer to a formula."""

import json
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from contsat.errors import InputError
from contsat.formats.assignments import assignments, bare_blocks, bits_or_assignments, marked_blocks
from contsat.formats.dimacs import read_formula, read_wcnf
from contsat.formats.logs import COST_LINE, Kind, Statement, claim_of, statements
from contsat.formats.messages import Fault, blaming, enforce_limit, not_a_literal, quote
from contsat.formats.sources import Source, name_of, open_text, plain_lines
from contsat.formulas.check import Status, truth_table
from contsat.formulas.formula import Formula, as_literals
from contsat.formulas.weighted import WeightedFormula
from contsat.runtime.arrays import Ints

_HEADER = re.compile(r"[pP] +[wW]?(cnf|CNF)")


class Solution(NamedTuple):
    claim: Status | None
    """What the file says of the formula, if anything."""
    assignments: list[Ints]
    """Each may be partial or empty."""
    is_marked: bool = False
    """Whether `v` or JSON marks them as assignments, so that they cannot be statistics."""

    @property
    def literals(self) -> Ints | None:
        """The last assignment, if there is one."""
        return self.assignments[-1] if self.assignments else None


def solution_text(source: Source) -> str:
    """From a path, an open file or "-" (standard input), compressed or not."""
    with open_text(source) as texts:
        return _join(texts)


def parse_solution(text: str, name: str, maxsat_variables: int | None = None) -> Solution:
    """Read a solution from text, which messages call `name`.

    Given the variables of a MaxSAT formula, it also reads strings of 0 and 1.
    """
    with blaming(name):
        return _parse(_join(plain_lines(iter([text]))), maxsat_variables)


def claims_in(text: str) -> set[Status]:
    """The verdicts in text that may be unreadable otherwise."""
    said = statements("".join(plain_lines(iter([text]))))
    claims = (claim_of(each.text) for each in said if each.kind is Kind.VERDICT)
    return set(filter(None, claims))


def _parse(text: str, maxsat_variables: int | None) -> Solution:
    if not text.strip():
        raise Fault("the file is empty")
    try:
        is_json = re.match(r"\s*\{", text)
        solution = _from_json(text) if is_json else _from_lines(text, maxsat_variables)
        for literals in solution.assignments:
            truth_table(literals)
    except InputError as error:
        raise Fault(str(error)) from None
    if solution.claim == "UNSAT" and solution.assignments:
        raise Fault("the file claims UNSAT and yet gives an assignment")
    return solution


def _join(texts: Iterator[str]) -> str:
    kept, size, lines = [], 0, 0
    for text in texts:
        if "\0" in text:
            raise Fault(not_a_literal("\0"))
        enforce_limit("characters in a solution", size := size + len(text))
        enforce_limit("lines in a solution", lines := lines + text.count("\n"))
        kept.append(text)
    return "".join(kept)


def _from_json(text: str) -> Solution:
    try:
        record = json.loads(text)
    except (ValueError, RecursionError) as error:
        reason = getattr(error, "msg", "too large or too deep")
        line = getattr(error, "lineno", None)
        raise Fault(f"this is not one JSON object: {reason}", line) from None
    if not record.keys() & {"status", "model", "models", "assignment"}:
        raise Fault("the JSON object has no 'status', 'model' or 'assignment'")
    status = record.get("status")
    claim = claim_of(str(status))
    if status is not None and claim is None:
        raise Fault(f"the status is {quote(str(status))}, not SAT, UNSAT or UNKNOWN")
    values = record.get("assignment") if record.get("model") is None else record["model"]
    several = record.get("models") if values is None else [values]
    if not isinstance(several, list | None):
        raise Fault("'models' must be a list of assignments")
    found = [as_literals(each, "the assignment")[0] for each in several or []]
    return Solution(claim, found, is_marked=True)


def _from_lines(text: str, maxsat_variables: int | None) -> Solution:
    """Literals come from `v` lines, else from labelled lists, else from bare ones."""
    claim, said = _settle_claim(list(statements(text)))
    spelt: Callable[[list[Statement]], list[Ints]] = assignments
    if maxsat_variables is not None:
        spelt = partial(bits_or_assignments, variables=maxsat_variables)
        # Some solvers print an assignment after each cost.
        said = [
            row._replace(kind=Kind.HEADING) if COST_LINE.match(row.text) else row for row in said
        ]
    kinds = [each.kind for each in said]
    marker = next((kind for kind in (Kind.VALUES, Kind.LABELLED) if kind in kinds), None)
    blocks = marked_blocks(said, marker) if marker else bare_blocks(said, claim)
    if not claim and not blocks:
        raise Fault("the file has neither a verdict nor an assignment")
    found = [literals for block in blocks for literals in spelt(block)]
    return Solution(claim, found, marker is Kind.VALUES)


def _settle_claim(said: list[Statement]) -> tuple[Status | None, list[Statement]]:
    """The file's claim, and the statements less the attempts that gave up before it."""
    claim: Status | None = None
    start = 0
    has_values = False
    for index, (line, kind, text) in enumerate(said):
        has_values = has_values or kind in (Kind.VALUES, Kind.LABELLED)
        if not claim and _HEADER.match(text):
            raise Fault("this is a formula, not a solution", line)
        if kind is not Kind.VERDICT:
            continue
        if not (new := claim_of(text)):
            raise Fault(f"unknown verdict {quote(f's {text}')}", line)
        if claim in (None, "UNKNOWN"):
            start = index if claim and new != claim else start
            claim = new
        # After models, UNSAT is how an enumeration ends.
        elif new not in (claim, "UNKNOWN") and not (claim == "SAT" and has_values):
            raise Fault(f"the file claims both {claim} and {new}", line)
    return claim, said[start:]


# Spares a second pass over the model of a SAT solver.
_ANY_SIGN = re.compile(r'o +[-+0-9]|"cost"|OPTIMUM|[Oo]ptimum')


class CostClaim(NamedTuple):
    cost: int | None = None
    """That of the last `o` line."""
    is_optimal: bool = False


def cost_claim(text: str, name: str) -> CostClaim:
    """The claim in a solution's text, which messages call `name`."""
    text = "".join(plain_lines(iter([text])))
    if not _ANY_SIGN.search(text):
        return CostClaim()
    with blaming(name):
        return _cost_in_json(text) if re.match(r"\s*\{", text) else _cost_in_lines(text)


def _cost_in_lines(text: str) -> CostClaim:
    last, is_optimal = None, False
    for line, kind, words in statements(text):
        if stated := COST_LINE.match(words):
            last = stated[1], line
        elif kind is Kind.VERDICT:
            is_optimal |= words.upper().startswith("OPTIMUM")
    return CostClaim(_whole(*last) if last else None, is_optimal)


def _cost_in_json(text: str) -> CostClaim:
    try:
        record = json.loads(text)
    except (ValueError, RecursionError):
        return CostClaim()  # Reading the assignment says what is wrong.
    # In the result of a SAT run, `cost` is UniSAT's.
    cost = None if "unsatisfied" in record else record.get("cost")
    is_optimal = str(record.get("status")).upper().startswith("OPTIMUM")
    return CostClaim(None if cost is None else _whole(str(cost)), is_optimal)


def _whole(word: str, line: int | None = None) -> int:
    if not (number := re.fullmatch(r"([+-]?[0-9]{1,40})(\.0*)?", word)):
        raise Fault(f"expected a whole number as the cost, found {quote(word)}", line)
    return int(number[1])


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
