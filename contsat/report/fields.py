"""What each field of a record must hold before a report relies on it."""

import reprlib
import sys
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

# Far above any real count or duration, and far below where their sums overflow.
_LARGEST = 1e100


class _Rule(NamedTuple):
    wanted: str
    holds: Callable[[Any], bool]

    def or_null(self) -> "_Rule":
        return _Rule(f"{self.wanted} or null", lambda value: value is None or self.holds(value))


def _one_of(*words: str) -> _Rule:
    return _Rule(f"one of {', '.join(words)}", lambda value: value in words)


def _is_history(value: Any) -> bool:
    try:
        steps = np.array(value)
        if steps.dtype == object and all(type(each) in (int, float) for each in steps.flat):
            steps = steps.astype(float)  # An objective's values may not fit in 64 bits.
    except (ValueError, OverflowError):
        return False
    is_table = steps.shape[1:] == (3,) and steps.dtype.kind in "iuf"
    return value == [] or (is_table and bool(np.isfinite(steps).all()))


_TEXT = _Rule("text", lambda value: type(value) is str)
_FLAG = _Rule("true or false", lambda value: type(value) is bool)
_OBJECT = _Rule("an object", lambda value: type(value) is dict)
_INTEGER = _Rule("an integer", lambda value: type(value) is int)
_COUNT = _Rule("a count", lambda value: type(value) is int and 0 <= value < _LARGEST)
_NUMBER = _Rule(
    "a finite number", lambda value: type(value) in (int, float) and abs(value) < sys.float_info.max
)
_SECONDS = _Rule("a duration", lambda value: type(value) in (int, float) and 0 <= value < _LARGEST)
_HISTORY = _Rule("a list of three numbers for each step", _is_history)
_REVISION = _Rule("an integer or text", lambda value: type(value) in (int, str)).or_null()

_RUN = {
    **dict.fromkeys(["suite", "instance", "digest", "algorithm"], _TEXT),
    "run": _COUNT,
    "seed": _INTEGER,
    "revision": _REVISION,
    "evaluations": _COUNT,
    "seconds": _SECONDS,
    "history": _HISTORY,
}
_RULES = {
    "start": {"contsat": _TEXT, "settings": _OBJECT, "machine": _OBJECT, "time": _TEXT},
    "settings": {"max_evals": _COUNT.or_null(), "timeout": _NUMBER.or_null()},
    "label": {"digest": _TEXT, "name": _TEXT, "label": _one_of("SAT", "UNSAT", "undecided")},
    "sat": {
        **_RUN,
        "status": _one_of("SAT", "UNSAT", "UNKNOWN"),
        "unsatisfied": _COUNT.or_null(),
        "answered_by": _TEXT.or_null(),
        "cost": _NUMBER.or_null(),
        "cost_history": _HISTORY.or_null(),
        "variables": _COUNT,
        "clauses": _COUNT,
        "time_limit": _SECONDS.or_null(),
        "generations": _COUNT.or_null(),
    },
    "maxsat": {
        **_RUN,
        "status": _one_of("OPTIMUM", "SAT", "UNSAT", "UNKNOWN"),
        "time_to_best": _SECONDS.or_null(),
        "answered_by": _TEXT.or_null(),
        "generations": _COUNT.or_null(),
    },
    "function": {**_RUN, "fun": _NUMBER.or_null(), "feasible": _FLAG, "dimensions": _COUNT},
    "error": {
        **dict.fromkeys(["suite", "instance", "error"], _TEXT),
        "kind": _one_of("sat", "maxsat", "function").or_null(),
        "algorithm": _TEXT.or_null(),
        "failed_run": _COUNT.or_null(),
        "revision": _REVISION,
    },
}


def fault(record: Mapping[str, Any], kind: str) -> str | None:
    """What is wrong with the first field that the report could not use, if there is one."""
    for name, rule in _RULES[kind].items():
        if not rule.holds(record.get(name)):
            return f"{name} must be {rule.wanted}, not {reprlib.repr(record.get(name))}"
    if kind == "sat" and (record["unsatisfied"] or 0) > record["clauses"]:
        return "unsatisfied must not be more than clauses"
    if kind == "maxsat" and (record["cost"] is None) != (record["time_to_best"] is None):
        return "time_to_best must be null exactly if cost is"
    return fault(record["settings"], "settings") if kind == "start" else None
