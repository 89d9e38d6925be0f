"""The lines of a results file, which is JSON Lines: their keys, and how they are read back."""

import codecs
import io
import json
import math
import os
import reprlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any, Literal, TypedDict, TypeGuard, get_args, get_type_hints

from contsat.errors import InputError
from contsat.formulas.instance import Objective

FORMAT = 3

Kind = Literal["sat", "maxsat", "function"]
"""Of an instance, and the `type` of the lines of its runs."""
Label = Literal["SAT", "UNSAT", "undecided"]
Revision = int | str
"""A number for a built-in algorithm, and a hash for a user's optimizer or an external solver."""


class Settings(TypedDict):
    """What all runs in one file share."""

    seed: int
    timeout: float | None
    max_evals: int | None
    simplify: bool


class StartRecord(TypedDict):
    """The first line, written again whenever the experiment goes on."""

    type: Literal["start"]
    format: int
    contsat: str
    settings: Settings
    machine: dict[str, Any]
    time: str


class LabelRecord(TypedDict):
    """python-sat's verdict on a formula or its hard clauses, before or after its runs."""

    type: Literal["label"]
    digest: str
    name: str
    label: Label
    time_limit: float | None


class RunIdentity(TypedDict):
    suite: str
    instance: str
    digest: str
    """Of the content. Two instances are the same if both name and digest are."""
    algorithm: str
    """The label, with any settings: `pso+descent[population=20]`."""
    revision: Revision
    run: int
    seed: int


class _Run(RunIdentity):
    evaluations: int
    seconds: float
    history: list[tuple[int, float, float]]
    """Improvements, thinned: evaluations, seconds, and violated clauses, a cost or a value."""


class SatRecord(_Run):
    type: Literal["sat"]
    status: Literal["SAT", "UNSAT", "UNKNOWN"]
    unsatisfied: int | None
    answered_by: str | None
    cost: float | None
    """UniSAT: the lowest that a `:pure` run saw, else at the best assignment. None if UNSAT."""
    cost_history: list[tuple[int, float, float]] | None
    """As `history`, of a `:pure` run's UniSAT cost. None for any other, and before format 3."""
    generations: int | None
    """None for an algorithm without an optimizer, and in format 1."""
    variables: int
    clauses: int
    time_limit: float | None
    """None if only evaluations were limited."""


class MaxSatRecord(_Run):
    type: Literal["maxsat"]
    status: Literal["OPTIMUM", "SAT", "UNSAT", "UNKNOWN"]
    cost: int | None
    """None without a solution, as is `time_to_best`."""
    bound: int
    time_to_best: float | None
    answered_by: str | None
    generations: int | None
    variables: int
    hard_clauses: int
    soft_clauses: int
    objective: Literal["min", "max"] | None
    """Of an OPB file, in whose terms the costs and the bound then are. None before format 3."""
    ideal: int | None
    """The objective's value if every term could be at its best."""
    time_limit: float | None


class FunctionRecord(_Run):
    type: Literal["function"]
    fun: float | None
    """None if no finite value was found."""
    x: list[float]
    feasible: bool
    maxcv: float | None
    minimum: float | None
    dimensions: int


class ErrorRecord(TypedDict):
    """An instance that could not be read, or a run that failed. Resuming tries it again."""

    type: Literal["error"]
    suite: str
    instance: str
    kind: Kind | None
    """None for a worker, and in format 1."""
    algorithm: str | None
    revision: Revision | None
    """None unless a run failed."""
    failed_run: int | None
    error: str


RunRecord = SatRecord | MaxSatRecord | FunctionRecord
Record = StartRecord | LabelRecord | RunRecord | ErrorRecord


_TYPES = {
    "start": get_type_hints(StartRecord),
    "label": get_type_hints(LabelRecord),
    "sat": get_type_hints(SatRecord),
    "maxsat": get_type_hints(MaxSatRecord),
    "function": get_type_hints(FunctionRecord),
    "error": get_type_hints(ErrorRecord),
}
_SETTINGS = get_type_hints(Settings)
_OBJECTIVES = (None, type(None)), ("min", int), ("max", int)
_OPENING = '{"type": "start"'


def is_run(record: Record) -> TypeGuard[RunRecord]:
    return "run" in record


def objective_of(record: Mapping[str, Any]) -> Objective:
    return Objective(record["ideal"] or 0, record["objective"] == "max")


def as_line(record: Record) -> bytes:
    return json.dumps(record, allow_nan=False).encode() + b"\n"


def read_records(path: str | os.PathLike[str]) -> Iterator[Record]:
    """Every record, with the keys and types of the latest format. The first is a start.

    A last line that was cut off is passed over.
    """
    with open(path, "rb") as file:
        yield from _records(file, path)


def records_in(content: bytes, path: str | os.PathLike[str]) -> Iterator[Record]:
    """As `read_records`, from what the file once held."""
    return _records(io.BufferedReader(io.BytesIO(content)), path)


def _records(file: io.BufferedReader, path: str | os.PathLike[str]) -> Iterator[Record]:
    is_wide = file.peek(2)[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
    formats: set[int] = set()
    with io.TextIOWrapper(file, "utf-16" if is_wide else "utf-8-sig", "replace") as lines:
        for number, line in enumerate(lines, 1):
            if line.isspace():
                continue
            try:
                record = json.loads(line)
            except (ValueError, RecursionError):
                is_ours = formats or _OPENING.startswith(line[: len(_OPENING)])
                if is_ours and not line.endswith("\n"):
                    return
                record = None
            record = _normalised(record, may_be_format_1=1 in formats)
            if fault := _fault(record, has_begun=bool(formats)):
                raise InputError(f"{os.fspath(path)}:{number}: {fault}")
            if record["type"] == "start":
                formats.add(record["format"])
            yield record


def _normalised(line: Any, may_be_format_1: bool) -> Any:
    if (kind := _kind(line)) not in _TYPES:
        return line
    record = restored(line, _TYPES[kind])
    if isinstance(record.get("settings"), dict):
        record["settings"] = restored(record["settings"], _SETTINGS)
    if kind == "sat":
        record.setdefault("generations", None)
        record.setdefault("cost_history", None)
    if kind == "maxsat":
        record |= exact_costs(line) | {key: record.get(key) for key in ("objective", "ideal")}
    if kind == "error":
        record.setdefault("kind", None)
    if kind == "error" and record.get("algorithm") is None:
        record["revision"] = None
    elif "revision" in _TYPES[kind] and record.get("revision") is None:
        record.pop("revision", None)
        if may_be_format_1:
            record["revision"] = 1
    return record


def _kind(line: Any) -> str:
    return str(line.get("type")) if isinstance(line, dict) else ""


def _fault(record: Any, has_begun: bool) -> str | None:
    kind = _kind(record)
    if kind == "start" and record.get("format") not in range(1, FORMAT + 1):
        found = record.get("format")
        return f"the results have format {found!r}; this contsat reads 1 to {FORMAT}"
    if not has_begun and kind != "start":
        is_table = isinstance(record, list) or kind.startswith("{")
        advice = "; pandas writes one with orient='records', lines=True" if is_table else ""
        return f"this is not a file of results from 'contsat experiment'{advice}"
    if kind not in _TYPES:
        return "this line is damaged; remove it, and the experiment will redo what it held"
    if missing := sorted(_TYPES[kind].keys() - record.keys()):
        return f"this line lacks {', '.join(missing)}"
    if type(record.get("revision")) not in (int, str, type(None)):
        return f"revision must be an integer or text, not {reprlib.repr(record['revision'])}"
    return _fault_of_costs(record) if kind == "maxsat" else None


def _fault_of_costs(record: Any) -> str | None:
    has_solution = record["status"] in ("OPTIMUM", "SAT")
    if not has_solution and record["cost"] is not None:
        return f"a run whose status is {reprlib.repr(record['status'])} cannot have a cost"
    if (record["objective"], type(record["ideal"])) not in _OBJECTIVES:
        return "objective must be min or max, with a whole number as ideal, or both must be null"
    for key in ["bound", "cost"] if has_solution else ["bound"]:
        if record["objective"]:
            if type(record[key]) is not int or objective_of(record).cost(record[key]) < 0:
                return f"{key} must be a whole number, and no better than ideal"
        elif type(record[key]) is not int or not 0 <= record[key] <= 2**64:
            return f"{key} must be a whole number up to 2^64, not {reprlib.repr(record[key])}"
    return None


# Text that may look like a number.
_FREE_TEXT = {"suite", "instance", "name", "contsat"}
_DIGEST_LENGTH = 16
# Below this, a float holds every integer.
_EXACT = 2**53
# pandas writes larger floats with ten digits.
_TEN_DIGITS = 1e-9
# In the year 5138, so a larger count since 1970 is in some fraction of a second.
_LATEST_SECOND = 1e11


def restored(line: dict[str, Any], types: dict[str, Any]) -> dict[str, Any]:
    """The line's values for the keys of `types`. What cannot be of its type is left as it is."""
    record = {key: _as_type(line[key], kind) for key, kind in types.items() if key in line}
    for key in _FREE_TEXT & record.keys():
        if type(record[key]) in (int, float):
            record[key] = str(_as_type(record[key], int))
    if "digest" in record and isinstance(line["digest"], int | float | None):
        record["digest"] = digest_from(line["digest"], record.get("instance", record.get("name")))
    if "time" in record:
        record["time"] = _as_time(line["time"])
    return record


def exact_costs(line: dict[str, Any]) -> dict[str, int]:
    """For those of a MaxSAT run that were made floats. Its history, being a list, was spared."""
    found: dict[str, int] = {}
    bound = line.get("bound")
    if type(bound) is float and _EXACT <= bound < math.inf:
        found["bound"] = int(bound * (1 - _TEN_DIGITS))  # Rounding must not add to a proof.
    with suppress(LookupError, TypeError, OverflowError):
        cost, last = line["cost"], line["history"][-1][2]
        is_rounded = type(cost) is float or cost == float(last)
        if last >= _EXACT and is_rounded and math.isclose(cost, last, rel_tol=_TEN_DIGITS):
            found["cost"] = last
            if line["status"] == "OPTIMUM":
                found["bound"] = last
    return found


def digest_from(number: float | None, name: object) -> str:
    """For a digest that was taken for a number. Where digits were lost, the name stands in."""
    if number is None or not 0 <= number < 1e308:
        return f"lost {name}"
    if number < _EXACT or (type(number) is int and number < 10**_DIGEST_LENGTH):
        return str(int(number)).zfill(_DIGEST_LENGTH)
    return f"{number:.6g} {name}"


def _as_type(value: Any, kind: Any) -> Any:
    if type(value) not in (int, float):
        return value
    if type(value) is float and math.isnan(value):
        return None
    allowed = get_args(kind) or (kind,)
    if int in allowed and type(value) is float and value.is_integer():
        return int(value)
    if bool in allowed and value in (0, 1):
        return bool(value)
    return value


def _as_time(value: Any) -> Any:
    with suppress(ValueError, TypeError, OverflowError, OSError):
        if isinstance(value, str):
            moment = datetime.fromisoformat(value)
        else:
            seconds = next(
                (value / n for n in (1, 1e3, 1e6) if value / n < _LATEST_SECOND), value / 1e9
            )
            moment = datetime.fromtimestamp(seconds, UTC)
        return moment.replace(tzinfo=moment.tzinfo or UTC).isoformat(timespec="seconds")
    return value
