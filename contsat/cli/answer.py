"""A result as SAT-competition output or as JSON."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from contsat.cli.output import listed, printable, say
from contsat.core.labels import PURE, WITH_DESCENT, split_mode
from contsat.errors import counted

if TYPE_CHECKING:
    from contsat.core.result import MaxSatResult, Result

EXIT_CODES = {"OPTIMUM": 30, "SAT": 10, "UNSAT": 20, "UNKNOWN": 0}
HYBRID_HINT = "--algo hybrid runs the descent beside CDCL, and given time decides any formula"

STATUS_WORDS = {
    "OPTIMUM": "OPTIMUM FOUND",
    "SAT": "SATISFIABLE",
    "UNSAT": "UNSATISFIABLE",
    "UNKNOWN": "UNKNOWN",
}
_VERDICTS = {"SAT": "satisfiable", "UNSAT": "unsatisfiable", "UNKNOWN": "undecided in the time"}
_JSON_KEYS = (
    *("status", "model", "assignment", "unsatisfied", "algorithm", "answered_by"),
    *("seed", "evaluations", "seconds", "verdict", "generations", "assumptions"),
)
_LITERALS_A_LINE = 10
_BEFORE_ANY_SEARCH = ("simplification", "start")


def print_result(result: Result, as_json: bool, interrupted: bool = False) -> None:
    if as_json:
        say([json.dumps({key: getattr(result, key) for key in _JSON_KEYS})])
        return
    comments = [f"c {printable(comment)}" for comment in _comments(result, interrupted)]
    say([*comments, f"s {STATUS_WORDS[result.status]}", *value_lines(result.assignment)])


def print_nothing_found(as_json: bool) -> None:
    """The output of a run that was interrupted before it had a result."""
    if as_json:
        say([json.dumps(dict.fromkeys(_JSON_KEYS) | {"status": "UNKNOWN"})])
    else:
        say(["c interrupted before the search had an assignment", "s UNKNOWN"])


def facts_of(result: Result | MaxSatResult) -> Iterator[str]:
    yield f"algorithm {result.algorithm}"
    yield f"seed {result.seed}"
    yield f"evaluations {result.evaluations}"
    if result.generations is not None:
        yield f"generations {result.generations}"
    yield f"seconds {result.seconds:.3f}"
    if result.answered_by:
        yield f"answered by {result.answered_by}"


def never_moved(result: Result | MaxSatResult) -> str | None:
    """Says so if the descent did what a user might take for an optimizer's work."""
    name, mode = split_mode(result.algorithm)
    if (
        mode == WITH_DESCENT
        and result.generations == 0
        and result.answered_by not in _BEFORE_ANY_SEARCH
    ):
        return f"{name} never moved a point: all of this search was the descent's work"
    return None


def on_assumptions(assumptions: Sequence[int], status: str) -> Iterator[str]:
    if assumptions:
        yield f"under the assumptions {listed(list(assumptions))}"
        if status == "UNSAT":
            yield "no model has them all; without them the formula may be satisfiable"


def _comments(result: Result, interrupted: bool) -> Iterator[str]:
    yield from facts_of(result)
    yield from _on_the_optimizer(result)
    yield from on_assumptions(result.assumptions, result.status)
    if result.verdict:
        scope = " under the assumptions" if result.assumptions else ""
        yield f"python-sat's verdict{scope}: {_VERDICTS[result.verdict]}"
    if interrupted:
        yield "interrupted"
    if result.status != "UNKNOWN":
        return
    if result.algorithm != "hybrid" and result.verdict != "UNSAT":
        yield HYBRID_HINT
    if result.unsatisfied is not None:
        yield f"the best assignment violates {counted(result.unsatisfied, 'clause')}"


def _on_the_optimizer(result: Result) -> Iterator[str]:
    """What a user who asked for an optimizer might otherwise take for its work, or its best."""
    if result.generations is None or result.answered_by in _BEFORE_ANY_SEARCH:
        return
    name, mode = split_mode(result.algorithm)
    if remark := never_moved(result):
        yield remark
        yield f"--algo {name}:weighted lets {name} search by itself"
    elif mode == PURE and result.status == "UNKNOWN":
        yield f"the descent was off: {name} alone rarely solves anything"
        yield f"--algo {name}:weighted adds clause weights, with which small formulas are in reach"


def value_lines(assignment: list[int] | None) -> Iterator[str]:
    if assignment is not None:
        words = [*assignment, 0]
        for start in range(0, len(words), _LITERALS_A_LINE):
            yield f"v {' '.join(map(str, words[start : start + _LITERALS_A_LINE]))}"
