"""A run as the output of the SAT Competition or the MaxSAT Evaluation, or as JSON."""

from __future__ import annotations

import json
import threading
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from contsat.cli.output import listed, printable, say
from contsat.core.labels import PURE, WITH_DESCENT, split_mode
from contsat.errors import counted

if TYPE_CHECKING:
    from contsat.core.result import MaxSatResult, Result
    from contsat.core.run import Task
    from contsat.formulas.instance import Instance, Names

EXIT_CODES = {"OPTIMUM": 30, "SAT": 10, "UNSAT": 20, "UNKNOWN": 0}
HYBRID_HINT = "--algo hybrid runs the descent beside CDCL, and given time decides any formula"
STATUS_WORDS = {
    "OPTIMUM": "OPTIMUM FOUND",
    "SAT": "SATISFIABLE",
    "UNSAT": "UNSATISFIABLE",
    "UNKNOWN": "UNKNOWN",
}
_VERDICTS = {
    "sat": {"SAT": "satisfiable", "UNSAT": "unsatisfiable", "UNKNOWN": "undecided in the time"},
    "maxsat": {
        "OPTIMUM": "the optimum is {}",
        "SAT": "the hard clauses are satisfiable, and the optimum is undecided in the time",
        "UNSAT": "the hard clauses are unsatisfiable",
        "UNKNOWN": "undecided in the time",
    },
}
_JSON_KEYS = {
    "sat": (
        *("status", "model", "assignment", "unsatisfied", "algorithm", "answered_by"),
        *("seed", "evaluations", "seconds", "verdict", "generations", "assumptions", "core"),
    ),
    "maxsat": (
        *("status", "cost", "model", "bound", "algorithm", "answered_by", "seed", "evaluations"),
        *("seconds", "generations", "verdict", "optimum", "history", "violated", "assumptions"),
        "core",
    ),
}
_LITERALS_A_LINE = 10
_BEFORE_ANY_SEARCH = ("simplification", "start")


class Printer:
    """Whichever threads call it, the last `o` line is the cost of the `v` line."""

    def __init__(self, task: Task, as_json: bool) -> None:
        self._task, self._as_json = task, as_json
        self._lock = threading.Lock()
        self._last_cost: int | None = None
        self._is_finished = False
        self.instance: Instance | None = None
        """Once it is read."""

    def improve(self, cost: int) -> bool:
        """Print an `o` line. False if the reader has left."""
        with self._lock:
            if self._as_json or self._is_finished:
                return True
            is_read = say([f"o {cost}"])
            self._last_cost = cost
            return is_read

    def finish(self, result: Result | MaxSatResult | None, interrupted: bool) -> int:
        """Print the answer, and return the exit code. None is a run that had nothing yet."""
        with self._lock:
            self._is_finished = True
        if self._as_json:
            say([json.dumps(self._record(result))])
        elif result is None:
            say(["c interrupted before the search had an assignment", "s UNKNOWN"])
        else:
            say(self._lines(result, interrupted))
        return EXIT_CODES["UNKNOWN" if result is None else result.status]

    def _record(self, result: Result | MaxSatResult | None) -> dict[str, object]:
        record: dict[str, object] = {k: getattr(result, k, None) for k in _JSON_KEYS[self._task]}
        if result is None:
            record["status"] = "UNKNOWN"
        elif "history" in record:
            record["history"] = [step._asdict() for step in result.history]
        return record | names_for_json(self.instance)

    def _lines(self, result: Result | MaxSatResult, interrupted: bool) -> Iterator[str]:
        from contsat.core.result import Result

        comments = [*_facts_of(result), *_on_the_optimizer(result)]
        comments += on_assumptions(result.assumptions, result.status)
        if result.core is not None:
            core = " ".join(map(str, result.core))
            comments.append(f"core {core}" if core else "core is empty: there is no model at all")
        names = self.instance.names if self.instance else None
        ideal, is_maximised = (self.instance and self.instance.objective) or (0, False)
        is_open = result.status in ("SAT", "UNKNOWN")
        if not isinstance(result, Result) and result.bound != ideal and is_open:
            beyond = "has a value above" if is_maximised else "costs less than"
            comments.append(f"no solution {beyond} {result.bound}")
        if result.verdict:
            scope = " under the assumptions" if result.assumptions else ""
            verdict = _VERDICTS[self._task][result.verdict].format(getattr(result, "optimum", None))
            comments.append(f"python-sat's verdict{scope}: {verdict}")
        comments += ["interrupted"] * interrupted
        if isinstance(result, Result):
            comments += _on_a_miss(result, noun_for(self.instance))
            values = list(value_lines(result.assignment, names))
        else:
            if result.cost not in (None, self._last_cost):
                yield f"o {result.cost}"
            bits = ["1" if literal > 0 else "0" for literal in result.model or ()]
            values = [] if result.model is None else ["v " + "".join(bits)]
            values = list(value_lines(result.model, names)) if names else values
        yield from (f"c {printable(comment)}" for comment in comments)
        yield f"s {STATUS_WORDS[result.status]}"
        yield from values


def on_assumptions(assumptions: Sequence[int], status: str) -> Iterator[str]:
    if assumptions:
        yield f"under the assumptions {listed(list(assumptions))}"
        if status == "UNSAT":
            yield "no model has them all; without them the formula may be satisfiable"


def value_lines(assignment: list[int] | None, names: Names | None) -> Iterator[str]:
    if assignment is not None:
        words = [*map(names.of, assignment)] if names else [*map(str, assignment), "0"]
        for start in range(0, len(words) or 1, _LITERALS_A_LINE):
            yield " ".join(["v", *words[start : start + _LITERALS_A_LINE]])


def names_for_json(instance: Instance | None) -> dict[str, list[str]]:
    """Nothing if variable N is plainly N or xN."""
    if instance is None or instance.names in (None, ("x", {})):
        return {}
    assert instance.names is not None
    return {"names": [*map(instance.names.of, range(1, instance.variables + 1))]}


def noun_for(instance: Instance | None) -> str:
    return "clause" if instance is None or instance.has_only_clauses else "constraint"


def _facts_of(result: Result | MaxSatResult) -> Iterator[str]:
    yield f"algorithm {result.algorithm}"
    yield f"seed {result.seed}"
    yield f"evaluations {result.evaluations}"
    if result.generations is not None:
        yield f"generations {result.generations}"
    yield f"seconds {result.seconds:.3f}"
    if result.answered_by:
        yield f"answered by {result.answered_by}"


def _on_the_optimizer(result: Result | MaxSatResult) -> Iterator[str]:
    """What a user who asked for an optimizer might otherwise take for its work, or its best."""
    if result.generations is None or result.answered_by in _BEFORE_ANY_SEARCH:
        return
    name, mode = split_mode(result.algorithm)
    if mode == WITH_DESCENT and result.generations == 0:
        yield f"{name} never moved a point: all of this search was the descent's work"
        yield f"--algo {name}:weighted lets {name} search by itself"
    elif mode == PURE and result.status == "UNKNOWN":
        yield f"the descent was off: {name} alone rarely solves anything"
        yield f"--algo {name}:weighted adds clause weights, with which small formulas are in reach"


def _on_a_miss(result: Result, noun: str) -> Iterator[str]:
    if result.status == "UNKNOWN" and result.algorithm != "hybrid" and result.verdict != "UNSAT":
        yield HYBRID_HINT
    if result.unsatisfied:
        yield f"the best assignment violates {counted(result.unsatisfied, noun)}"
