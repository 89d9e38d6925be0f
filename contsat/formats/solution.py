"""Reading what a solver, a script or a person gives as the answer to a formula."""

import json
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from contsat.errors import InputError
from contsat.formats.assignments import assignments, bits_or_assignments
from contsat.formats.decoding import plain_lines
from contsat.formats.layouts import bare_blocks, marked_blocks
from contsat.formats.logs import COST_LINE, Kind, Statement, claim_of, statements
from contsat.formats.messages import Fault, blaming, enforce_limit, not_a_literal, quote
from contsat.formats.sources import Source, open_text
from contsat.formulas.check import Status, truth_table
from contsat.formulas.formula import as_literals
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
