"""A MaxSAT run as the MaxSAT Evaluation's output or as JSON."""

from __future__ import annotations

import json
import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING

from contsat.cli.answer import EXIT_CODES, STATUS_WORDS, facts_of, never_moved
from contsat.cli.output import printable, say

if TYPE_CHECKING:
    from contsat.core.result import MaxSatResult

_VERDICTS = {
    "OPTIMUM": "the optimum is {}",
    "SAT": "the hard clauses are satisfiable, and the optimum is undecided in the time",
    "UNSAT": "the hard clauses are unsatisfiable",
    "UNKNOWN": "undecided in the time",
}
_JSON_KEYS = (
    *("status", "cost", "model", "bound", "algorithm", "answered_by", "seed", "evaluations"),
    *("seconds", "generations", "verdict", "optimum", "history"),
)


class Printer:
    """Whichever threads call it, the last `o` line is the cost of the `v` line."""

    def __init__(self, as_json: bool) -> None:
        self._as_json = as_json
        self._lock = threading.Lock()
        self._last_cost: int | None = None
        self._is_finished = False

    def improve(self, cost: int) -> bool:
        """Print an `o` line. False if the reader has left."""
        with self._lock:
            if self._as_json or self._is_finished:
                return True
            is_read = say([f"o {cost}"])
            self._last_cost = cost
            return is_read

    def finish(self, result: MaxSatResult | None, interrupted: bool) -> int:
        """Print the answer, and return the exit code. None is a run that had not started."""
        with self._lock:
            self._is_finished = True
        if self._as_json:
            say([json.dumps(_record(result))])
        elif result is None:
            say(["c interrupted before the search", "s UNKNOWN"])
        else:
            say(self._lines(result, interrupted))
        return EXIT_CODES["UNKNOWN" if result is None else result.status]

    def _lines(self, result: MaxSatResult, interrupted: bool) -> Iterator[str]:
        if result.cost not in (None, self._last_cost):
            yield f"o {result.cost}"
        yield from (f"c {printable(comment)}" for comment in _comments(result, interrupted))
        yield f"s {STATUS_WORDS[result.status]}"
        if result.model is not None:
            yield "v " + "".join(["1" if literal > 0 else "0" for literal in result.model])


def _record(result: MaxSatResult | None) -> dict[str, object]:
    if result is None:
        return dict.fromkeys(_JSON_KEYS) | {"status": "UNKNOWN"}
    history = [step._asdict() for step in result.history]
    return {key: getattr(result, key) for key in _JSON_KEYS} | {"history": history}


def _comments(result: MaxSatResult, interrupted: bool) -> Iterator[str]:
    yield from facts_of(result)
    if remark := never_moved(result):
        yield remark
    if result.bound and result.status in ("SAT", "UNKNOWN"):
        yield f"no solution costs less than {result.bound}"
    if result.verdict:
        yield f"python-sat's verdict: {_VERDICTS[result.verdict].format(result.optimum)}"
    if interrupted:
        yield "interrupted"
