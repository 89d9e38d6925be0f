"""Reading what a solver, a script or a person gives as the answer to a formula."""

import json
import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import dropwhile
from typing import NamedTuple

from contsat.errors import InputError
from contsat.formats.assignments import (
    assignments,
    bare_blocks,
    bits_or_assignments,
    is_evident,
    marked_blocks,
)
from contsat.formats.dimacs import is_weighted, read_formula, read_wcnf
from contsat.formats.logs import LineKind, Statement, claim_of, claims_optimum, statements
from contsat.formats.messages import Fault, as_decimal, blaming, enforce_limit, not_a_literal, quote
from contsat.formats.sources import Source, name_of, open_text, plain_lines
from contsat.formulas.check import Status, truth_table
from contsat.formulas.formula import as_literals
from contsat.formulas.instance import AnyFormula, Instance, Names
from contsat.runtime.arrays import Ints

_HEADER = re.compile(r"[pP] +[wW]?(cnf|CNF)")
_JSON = re.compile(r"\s*\{")
_MAXSAT_RESULT = re.compile(r'(?s)\s*\{.*"bound" *:')
_VALUES = re.compile(r"(?m)^v\b *(.*?) *$")
_ASSUMED = re.compile(r'under the assumptions|"assumptions": \[-?[1-9]')
_VALUE_KINDS = LineKind.VALUES, LineKind.LABELLED, LineKind.NUMBERS
# That an exponent may stand for.
_MOST_ZEROS = 40


class Solution(NamedTuple):
    claim: Status | None
    """What the file says of the formula, if anything."""
    assignments: list[Ints]
    """Each may be partial or empty. After UNSAT, they are the best that a search found."""
    is_marked: bool = False
    """Whether `v` or JSON marks them as assignments, so that they cannot be statistics."""
    costs: Sequence[int | None] = ()
    """What the file says that each assignment costs."""
    is_optimal: bool = False
    """Whether the least of those costs, or else the best assignment, is called the optimum."""

    @property
    def final(self) -> int:
        """The index of the last assignment with a cost, which an enumeration may follow, or -1."""
        return max((i for i, cost in enumerate(self.costs) if cost is not None), default=-1)

    @property
    def literals(self) -> Ints | None:
        """The final assignment, if there is one."""
        return self.assignments[self.final] if self.assignments else None


class CostClaim(NamedTuple):
    cost: int | None = None
    """The last that is stated."""
    is_optimal: bool = False


class Case(NamedTuple):
    """A formula and a solution to check against it."""

    formula: AnyFormula
    solution: Solution
    is_maxsat: bool
    """Whether a solution may violate soft clauses, which in plain CNF are all of them."""
    names_assumptions: bool
    """They are not taken from there: an answer may not narrow its own question."""


class ContradictionError(InputError):
    """A solution whose layout is understood, and that cannot be true of any formula."""


def solution_text(source: Source) -> str:
    """From a path, an open file or "-" (standard input), compressed or not."""
    with open_text(source) as texts:
        return _join(texts)


def parse_solution(text: str, name: str, maxsat_variables: int | None = None) -> Solution:
    """Read a solution from text, which messages call `name`.

    Given the variables of a MaxSAT formula, it also reads strings of 0 and 1.
    """
    with blaming(name):
        text = _join(plain_lines(iter([text])))
        if not text.strip():
            raise Fault("the file is empty")
        try:
            is_json = _JSON.match(text)
            solution = _from_json(text) if is_json else _from_lines(text, maxsat_variables)
        except InputError as error:
            raise Fault(str(error)) from None
    try:
        for literals in solution.assignments:
            truth_table(literals)
    except InputError as error:
        raise ContradictionError(f"{name}: {error}") from None
    return solution


def claims_in(text: str) -> set[Status]:
    """The verdicts in text that may be unreadable otherwise."""
    claims = (claim_of(row.text) for row in _said(text) if row.kind is LineKind.VERDICT)
    return set(filter(None, claims))


def cost_claim(text: str, name: str) -> CostClaim:
    """What a solution's text says of its cost, even if it has no readable assignment."""
    with blaming(name):
        if _JSON.match(text):
            with suppress(ValueError, RecursionError):  # `parse_solution` says what is wrong.
                return _cost_in_json(json.loads(text))
            return CostClaim()
        said = _said(text)
        last = next((row for row in reversed(said) if row.kind is LineKind.COST), None)
        return CostClaim(_whole(last.text, last.line) if last else None, claims_optimum(said))


def read_case(file: str, solution: str, relaxed: bool, maxsat: bool) -> Case:
    """Tell an answer to SAT from one to MaxSAT, as a cost cannot: it may be a search's progress."""
    text, name = solution_text(solution), name_of(solution)
    is_assumed = bool(_ASSUMED.search(text))
    if maxsat:
        weighted = read_wcnf(file, relaxed=relaxed)
        return Case(weighted, solution_to(weighted, text, name, True), True, is_assumed)
    try:
        as_sat = parse_solution(text, name)
        has_cost = as_sat.is_optimal or as_sat.final >= 0
        maxsat = has_cost and bool(_MAXSAT_RESULT.match(text))
    except InputError:  # As for a string of 0 and 1.
        as_sat = None
        maxsat = has_cost = cost_claim(text, name) != CostClaim()
    # One digit or none is both a literal and a string of values.
    is_tiny = has_cost and _VALUES.findall(text) in ([""], ["0"], ["1"])
    formula = read_formula(file, relaxed, "wcnf" if maxsat or is_tiny else "either")
    if isinstance(formula, Instance) and formula.names:
        return Case(formula, solution_to(formula, text, name, False), False, is_assumed)
    if is_weighted(formula) or maxsat or (is_tiny and formula.variables < 2):
        return Case(formula, parse_solution(text, name, formula.variables), True, is_assumed)
    return Case(formula, as_sat or parse_solution(text, name), False, is_assumed)


def solution_to(formula: AnyFormula, text: str, name: str, is_maxsat: bool) -> Solution:
    """As `parse_solution`. The answer to an OPB file may call its variables by their names."""
    if isinstance(formula, Instance) and formula.names:
        with blaming(name):
            return parse_solution(_numbered(text, formula.names), name)
    return parse_solution(text, name, formula.variables if is_maxsat else None)


def _numbered(text: str, names: Names) -> str:
    """Lines of names, after a `v` or alone, as `v` lines of numbers."""
    numbers = {name: str(number) for number, name in names.others.items()}
    usual = re.compile(f"{names.prefix}([1-9][0-9]{{0,17}})")

    def number(word: str) -> str | None:
        name = word.lstrip("+-~")
        match = usual.fullmatch(name)
        found = match[1] if match and int(match[1]) not in names.others else numbers.get(name)
        return found and "-" * word.startswith(("-", "~")) + found

    lines = "".join(plain_lines(iter([text]))).split("\n")
    for index, line in enumerate(lines):
        words = line.split()
        if is_marked := words[:1] == ["v"]:
            words = words[1:]
        if words and (is_marked or all(map(number, words))):
            lines[index] = " ".join(["v", *(number(word) or word for word in words)])
    return "\n".join(lines)


def _said(text: str) -> list[Statement]:
    return statements("".join(plain_lines(iter([text]))))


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
    if claim == "UNSAT" and (record.get("model") or record.get("models")):
        raise Fault("the file claims UNSAT and yet gives a model")
    values = record.get("assignment") if record.get("model") is None else record["model"]
    several = record.get("models") if values is None else [values]
    if not isinstance(several, list | None):
        raise Fault("'models' must be a list of assignments")
    found = [as_literals(each, "the assignment")[0] for each in several or []]
    cost, is_optimal = _cost_in_json(record)
    costs = [cost if i == len(found) - 1 else None for i in range(len(found))]
    return Solution(claim, found, True, costs, is_optimal)


def _cost_in_json(record: dict[str, object]) -> CostClaim:
    # In the result of a SAT run, `cost` is UniSAT's.
    cost = None if "unsatisfied" in record else record.get("cost")
    is_optimal = str(record.get("status")).upper().startswith("OPTIMUM")
    return CostClaim(None if cost is None else _whole(str(cost)), is_optimal)


def _from_lines(text: str, variables: int | None) -> Solution:
    """Literals come from `v` lines, else from labelled lists, else from bare ones."""
    said = statements(text)
    is_optimal = claims_optimum(said)
    claim, said = _settle_claim(said)
    kinds = [row.kind for row in said]
    marker = next((kind for kind in (LineKind.VALUES, LineKind.LABELLED) if kind in kinds), None)
    if marker:
        blocks = marked_blocks(said, marker)
    else:
        blocks = [] if claim == "UNSAT" else bare_blocks(said, claim, variables)
    if not blocks:
        _require_a_bare_claim(kinds, claim, is_optimal)
    found, lines = [], []
    for block in blocks:
        more = assignments(block) if variables is None else bits_or_assignments(block, variables)
        found += more
        lines += [block[0].line] * len(more)
    stated = _stated_costs([row for row in said if row.kind is LineKind.COST], lines)
    # What is no cost may be a SAT solver's own measure, unless it is said to be the optimum.
    costs = [_cost(row, is_required=is_optimal or variables is not None) for row in stated]
    return Solution(claim, found, marker is LineKind.VALUES, costs, is_optimal)


def _settle_claim(said: list[Statement]) -> tuple[Status | None, list[Statement]]:
    """The file's claim, and the statements less the attempts that gave up before it."""
    claim: Status | None = None
    start = end_of_values = 0
    has_models = has_costs = is_optimal = False
    for index, row in enumerate(said):
        if not claim and _HEADER.match(row.text):
            raise Fault("this is a formula, not a solution", row.line)
        has_costs |= row.kind is LineKind.COST
        if row.kind in _VALUE_KINDS:
            end_of_values = index + 1
            has_models |= row.kind is not LineKind.NUMBERS or claim == "SAT" or is_evident([row])
        if row.kind is not LineKind.VERDICT:
            continue
        if not (new := claim_of(row.text)):
            raise Fault(f"unknown verdict {quote(f's {row.text}')}", row.line)
        is_optimal |= claims_optimum([row])
        are_claimed = claim == "SAT" or is_optimal or not (claim or has_costs)
        if new == "UNSAT" and has_models and are_claimed:
            claim = claim or "SAT"  # After models, UNSAT is how an enumeration ends.
        elif claim in (None, "UNKNOWN"):
            start = end_of_values if claim and new != claim and not is_optimal else start
            claim = new
        elif new not in (claim, "UNKNOWN"):
            raise Fault(f"the file claims both {claim} and {new}", row.line)
    return claim, said[start:]


def _require_a_bare_claim(kinds: list[LineKind], claim: Status | None, is_optimal: bool) -> None:
    """With no assignment, whatever follows a claim to have one may be it, in an unknown layout."""
    after = dropwhile(lambda kind: kind is not LineKind.VERDICT, kinds)
    is_unread = bool({LineKind.PROSE, LineKind.NUMBERS} & set(after if claim else kinds))
    if is_unread and (claim in (None, "SAT") or is_optimal):
        raise Fault("there is no assignment, or its layout is not understood")
    if not claim:
        raise Fault("the file has neither a verdict nor an assignment")


def _stated_costs(costs: list[Statement], lines: list[int]) -> list[Statement | None]:
    """For the assignments at `lines`: a cost belongs to the next one, or else to the last.

    Some solvers print each cost after its assignment, and so begin with one and end with a cost.
    """
    stated: list[Statement | None] = [None] * len(lines)
    if not costs or not lines:
        return stated
    places = [bisect_left(lines, cost.line) for cost in costs]
    # With a cost on both sides of each, only a repeat of the last shows whose they are.
    if len(set(places)) > len(lines) and costs[-1].text != costs[-2].text:
        return [*stated[1:], costs[-1]]
    shift = set(places) == set(range(1, len(lines) + 1))
    for place, cost in zip(places, costs, strict=True):
        stated[min(place - shift, len(lines) - 1)] = cost
    return stated


def _cost(row: Statement | None, is_required: bool) -> int | None:
    try:
        return _whole(row.text, row.line) if row else None
    except Fault:
        if is_required:
            raise
        return None


def _whole(word: str, line: int | None = None) -> int:
    number = as_decimal(word)
    enforce_limit("digits in a number", len(word), line)
    if number is None or number.adjusted() >= max(_MOST_ZEROS, len(word)) or number != int(number):
        raise Fault(f"expected a whole number as the cost, found {quote(word)}", line)
    return int(number)
