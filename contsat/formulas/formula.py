"""A CNF formula in flat arrays."""

import functools
import reprlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Any

import numpy as np

from contsat.errors import InputError, shown
from contsat.formulas.limits import LIMITS, past_limit
from contsat.runtime.arrays import Bools, Ints

_CLAUSES_PER_BLOCK = 1 << 15


@dataclass(frozen=True, eq=False, repr=False)
class Formula:
    """A list of clauses over the variables from 1 to `variables`.

    Clause `i` is `literals[offsets[i]:offsets[i + 1]]`, signed as in DIMACS and kept as read.
    The arrays are checked when the formula is made and must not be changed afterwards.

    Examples
    --------
    >>> list(Formula.from_clauses([[1, -2], [2]]))
    [[1, -2], [2]]
    """

    variables: int
    literals: Ints
    offsets: Ints

    def __post_init__(self) -> None:
        # Kernels index with these arrays and check no bounds.
        variables = _variable_count(self.variables)
        literals, largest = as_literals(self.literals, "the formula")
        if largest > variables:
            raise InputError(f"the formula uses variable {largest} but declares only {variables}")
        object.__setattr__(self, "variables", variables)
        object.__setattr__(self, "literals", literals)
        object.__setattr__(self, "offsets", _as_offsets(self.offsets, len(literals)))

    @classmethod
    def from_clauses(
        cls, clauses: Iterable[Iterable[int]], variables: int | None = None
    ) -> "Formula":
        """Build from lists of signed integers. `variables` defaults to the largest one used."""
        flat, offsets = _flatten(clauses)
        literals, largest = as_literals(flat, "the formula")
        return cls(largest if variables is None else variables, literals, offsets)

    def clause(self, index: int) -> list[int]:
        """The literals of a clause, indexed as in a list."""
        if not -len(self) <= index < len(self):
            raise IndexError(f"no clause {index} in a formula of {len(self)}")
        index %= len(self)
        literals: list[int] = self.literals[self.offsets[index] : self.offsets[index + 1]].tolist()
        return literals

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __iter__(self) -> Iterator[list[int]]:
        for _, literals, offsets in blocks(self):
            flat = literals.tolist()
            yield from (flat[start:end] for start, end in pairwise(offsets.tolist()))

    def __reduce__(self) -> tuple[type["Formula"], tuple[int, Ints, Ints]]:
        # Arrays may come off a network read-only, for which kernels would be compiled again.
        return Formula, (self.variables, self.literals, self.offsets)

    def __repr__(self) -> str:
        return f"<Formula: {self.variables} variables, {len(self)} clauses>"


def blocks(formula: Formula) -> Iterator[tuple[int, Ints, Ints]]:
    """Runs of clauses small enough for the cache: first index, literals, offsets from 0."""
    for first in range(0, len(formula), _CLAUSES_PER_BLOCK):
        offsets = formula.offsets[first : first + _CLAUSES_PER_BLOCK + 1]
        yield first, formula.literals[offsets[0] : offsets[-1]], offsets - offsets[0]


def unit_clauses(literals: Ints, variables: int) -> Formula:
    return Formula(variables, literals, np.arange(len(literals) + 1, dtype=np.int32))


def chosen_clauses(formula: Formula, is_chosen: Bools) -> Formula:
    lengths = np.diff(formula.offsets)
    offsets = np.zeros(np.count_nonzero(is_chosen) + 1, np.int32)
    lengths[is_chosen].cumsum(out=offsets[1:])
    return Formula(formula.variables, formula.literals[is_chosen.repeat(lengths)], offsets)


def joined(parts: Sequence[Formula], variables: int) -> Formula:
    if not parts:
        return _no_clauses(variables)
    if len(parts) == 1 and parts[0].variables == variables:
        return parts[0]
    lengths = np.concatenate([[0], *(np.diff(part.offsets) for part in parts)])
    return Formula(variables, np.concatenate([part.literals for part in parts]), lengths.cumsum())


@functools.lru_cache(maxsize=1)
def _no_clauses(variables: int) -> Formula:
    return Formula.from_clauses([], variables)


def as_literals(given: Any, owner: str) -> tuple[Ints, int]:
    """`given` as an array that kernels can take, and its largest variable."""
    literals = as_integers(given, f"the literals of {owner}")
    if len(literals) > LIMITS["literals"]:
        raise InputError(f"{owner} is {past_limit('literals')}")
    largest = max(int(literals.max(initial=0)), -int(literals.min(initial=0)))
    if largest > LIMITS["variables"]:
        raise InputError(f"a literal of {owner} is {past_limit('variables')}")
    if np.count_nonzero(literals) < len(literals):
        raise InputError(f"{owner} holds 0, which is no literal: variables count from 1")
    return _for_kernels(literals), largest


def listed_literals(given: Any, owner: str) -> list[int]:
    """As `as_literals`, in a new list. A short one is checked many times as fast without NumPy."""
    is_plain = type(given) is list and set(map(type, given)) == {int} and 0 not in given
    if is_plain and max(map(abs, given)) <= LIMITS["variables"]:
        return list(given)
    literals: list[int] = as_literals(given, owner)[0].tolist()
    return literals


def _as_offsets(given: Any, literals: int) -> Ints:
    offsets = as_integers(given, "offsets")
    if len(offsets) - 1 > LIMITS["clauses"]:
        raise InputError(f"the formula is {past_limit('clauses')}")
    spans_all = len(offsets) and offsets[0] == 0 and offsets[-1] == literals
    if not spans_all or (offsets[1:] < offsets[:-1]).any():
        raise InputError(f"offsets must run from 0 to {literals}, the count of literals, in order")
    return _for_kernels(offsets)


def _variable_count(given: Any) -> int:
    if not _is_integer(type(given)) or given < 0:
        raise InputError(f"variables must be a whole number, 0 or more, not {reprlib.repr(given)}")
    if given > LIMITS["variables"]:
        raise InputError(f"the formula is {past_limit('variables')}")
    return int(given)


def _flatten(clauses: Any) -> tuple[Any, Any]:
    """Literals and offsets, the literals not yet checked."""
    if type(clauses) is np.ndarray and clauses.ndim == 2:
        return clauses.flatten(), np.arange(len(clauses) + 1) * clauses.shape[1]
    flat: list[Any] = []
    offsets = [0]
    most = LIMITS["literals"]
    for clause in items_of(clauses, "a formula must be a list of clauses", LIMITS["clauses"]):
        if type(clause) not in (list, tuple):
            clause = items_of(
                clause, "each clause must be a list of literals, as in [[1, -2]]", most
            )
        flat.extend(clause)
        offsets.append(end := len(flat))
        if end > most:
            raise InputError(f"the formula is {past_limit('literals')}")
    return flat, np.array(offsets)


def as_integers(given: Any, what: str) -> np.ndarray[Any, Any]:
    """A flat array of integers of any width. NumPy alone would pass True and 1.5 for 1."""
    if type(given) is np.ndarray and given.ndim == 1 and given.dtype.kind in "iu":
        return given
    if type(given) is not list:
        given = list(items_of(given, f"{what} must be a list of integers", LIMITS["literals"]))
    if not all(map(_is_integer, set(map(type, given)))):
        wrong = next(item for item in given if not _is_integer(type(item)))
        raise InputError(f"{what} must be integers, not {shown(wrong)}")
    try:
        return np.fromiter(given, np.int64, len(given))
    except OverflowError:
        return np.array(given, object)  # As a literal it is refused, naming the limit.


def items_of(given: Any, rule: str, limit: int) -> Iterator[Any]:
    """The items of a collection, ending one past `limit` even if it is endless."""
    if isinstance(given, np.ndarray):
        given = given.tolist()
    if not isinstance(given, Iterable) or isinstance(given, str | bytes | bytearray | Mapping):
        raise InputError(f"{rule}, not {shown(given)}")
    return islice(given, limit + 1)


def _is_integer(kind: type) -> bool:
    return issubclass(kind, int | np.integer) and kind is not bool


def _for_kernels(array: np.ndarray[Any, Any]) -> Ints:
    return array if array.dtype == np.int32 and array.flags.carray else array.astype(np.int32)
