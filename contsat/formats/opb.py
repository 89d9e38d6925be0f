"""OPB, the format of the Pseudo-Boolean Competitions: linear rows, products and an objective."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from contsat.errors import counted
from contsat.formats import opb_scanner as scanner
from contsat.formats.dialects import OPB_HEADER
from contsat.formats.messages import (
    NUMBER,
    RELAXED,
    Fault,
    enforce_limit,
    not_a_literal,
    quote,
    whole_number,
)
from contsat.formulas.constraints import AT_LEAST, AT_MOST, ClauseBlock, Exact, LinearBlock
from contsat.formulas.formula import Formula, chosen_clauses, unit_clauses
from contsat.formulas.instance import Instance, Names, Objective
from contsat.formulas.limits import LIMITS, past_limit
from contsat.runtime.arrays import Bools, Bytes, Ints, Longs

_WBO = "this is WBO (OPB with soft constraints), which is not supported"
_KEYWORD = re.compile(r"(\w+) *:")
_NAME = re.compile(r"[^\W\d][][\w{}(),.^]*")
_X = ord("x")
_EXPECTED = {
    scanner.NOTHING: "a term such as '+2 x1'",
    scanner.SIGN: "a coefficient or a variable",
    scanner.COEFFICIENT: "a variable after the coefficient",
    scanner.LITERAL: "a term, or a relation such as '>='",
    scanner.RELATION: "a whole number after the relation",
    scanner.BOUND: "the ';' that ends the constraint",
}


def read_opb(texts: Iterator[str], relaxed: bool) -> tuple[Instance, list[str]]:
    """The instance, and a note on each irregularity."""
    parser, size, idle = _OpbParser(), 0, 0
    state, header = parser.state, None
    for text in texts:
        header = header if size else _header(text)
        before = state.literals
        parser.read(text)
        size += len(text)
        idle = idle + len(text) if state.literals == before else 0
        enforce_limit("literals", state.literals, state.line)
        enforce_limit("clauses", state.statements, state.line)
        enforce_limit("bytes of unpacked input", size, state.line)
        enforce_limit("characters in a row without a literal", idle, state.line)
    notes = []
    if state.last == scanner.BOUND:
        notes.append("the last constraint has no closing ';'")
        parser.read("\n;")
    elif state.last != scanner.NOTHING or state.relation:
        raise Fault("the file ends inside a statement: it may be cut short", state.line)
    variables, declared = header or (0, None)
    found = state.statements - (parser.is_maximised is not None)
    if declared is not None and not 0 <= found - declared <= 1:  # Some leave out one row.
        notes.append(f"the header declares {counted(declared, 'constraint')} but there are {found}")
        if found < declared and not relaxed:
            raise Fault(f"{notes[-1]}: it may be cut short{RELAXED}")
    return parser.instance(variables), notes


def _header(text: str) -> tuple[int, int] | None:
    if not (match := OPB_HEADER.search(text)):
        return None
    counts = int(match[1]), int(match[2])
    for things, count in zip(("variables", "clauses"), counts, strict=True):
        if count > LIMITS[things]:
            raise Fault(f"the header declares {count} {things}, {past_limit(things)}", 1)
    return counts


class _OpbParser:
    """Runs the scanner, and deals with the words that it stops at or leaves over."""

    def __init__(self) -> None:
        self.state = scanner.new_state()
        self._room: Any = scanner.new_scanned(0)
        self._kept = [bytearray() for _ in self._room[:-1]]
        self.is_maximised: bool | None = None
        self._long: tuple[dict[int, int], dict[int, int]] = {}, {}
        self._names: dict[str, int] = {}
        self._named: list[int] = []

    def read(self, text: str) -> None:
        if not text.isascii():
            text = text.replace("≥", ">=").replace("≤", "<=").replace("≠", "!=")
        # One byte a character keeps positions equal; the space ends the last word.
        encoded = np.frombuffer((text + " ").encode("ascii", "replace"), np.uint8)
        if len(self._room.literals) < len(encoded):
            self._room = scanner.new_scanned(2 * len(encoded))
        position, room = 0, self._room
        while position < len(encoded):
            arguments = encoded, position, LIMITS["variables"], self.state, room
            position, literals, statements, leftovers = scanner.scan_opb(*arguments)
            counts = [literals] * 4 + [statements] * 3
            for kept, array, count in zip(self._kept, room, counts, strict=False):
                kept += array[:count].data
            for what, number, start, end, line in room.leftovers[:leftovers].tolist():
                if what == scanner.OTHER_NAME:
                    self._name(text[start:end], line)
                else:
                    self._long[what][number] = whole_number(text[start:end], line)
            if position < len(encoded):
                position = self._keyword(text, position)

    def instance(self, declared: int) -> Instance:
        arrays: Any = [
            np.frombuffer(a, b.dtype) for a, b in zip(self._kept, self._room, strict=False)
        ]
        literals, letters, opens, coefficients, ends, relations, bounds = arrays
        coefficients, bounds = map(_with_long, (coefficients, bounds), self._long)
        literals, names = self._numbered(literals, letters)
        variables = max(declared, int(abs(literals).max(initial=0)))
        enforce_limit("variables", variables)
        offsets, products = np.append(0, ends), None
        if not opens.all():
            literals, products = _take_products(literals, opens, variables)
            coefficients, offsets = coefficients[opens], np.append(0, opens.cumsum())[offsets]
        sums = Formula(variables + len(products or ()), literals, offsets)
        soft: dict[str, Any] = {}
        if self.is_maximised is not None:
            is_row = relations != scanner.OBJECTIVE
            in_row = is_row.repeat(np.diff(offsets))
            terms = literals[~in_row], coefficients[~in_row]
            soft = _as_soft(*terms, sums.variables, self.is_maximised)
            sums, coefficients = chosen_clauses(sums, is_row), coefficients[in_row]
            relations, bounds = relations[is_row], bounds[is_row]
        above, below = relations == scanner.ABOVE, relations == scanner.BELOW
        relations = np.where(above, AT_LEAST, np.where(below, AT_MOST, relations))
        rows = LinearBlock.of(sums, coefficients, relations, bounds + above - below)
        return Instance(variables, (rows,), products=products, names=names, **soft)

    def _name(self, name: str, line: int) -> None:
        if name not in self._names:
            if re.fullmatch("x[1-9][0-9]*", name):
                raise Fault(f"variable {quote(name)} is {past_limit('variables')}", line)
            if not _NAME.fullmatch(name):
                raise Fault(not_a_literal(name, "a variable"), line)
            self._names[name] = len(self._names)
        self._named.append(self._names[name])

    def _keyword(self, text: str, position: int) -> int:
        """The position after `min:` or `max:`. Anything else here is a fault."""
        state, keyword = self.state, _KEYWORD.match(text, position)
        word, line = text[position : position + 100].split(None, 1), int(state.line)
        if state.last == scanner.NOTHING and not state.relation:
            if text[position] == "[" or (keyword and keyword[1] == "soft"):
                raise Fault(_WBO, line)
            if keyword and keyword[1].lower() in ("min", "max"):
                if self.is_maximised is not None:
                    raise Fault("a second objective: a file may have only one", line)
                self.is_maximised, state.relation = keyword[1].lower() == "max", scanner.OBJECTIVE
                return keyword.end()
        expected, found = _EXPECTED[state.last], word[0] if word else text[position]
        if state.relation == scanner.OBJECTIVE and state.last == scanner.LITERAL:
            expected = "a term, or the ';' that ends the objective"
        if (number := re.match(NUMBER, found)) and not number[0].lstrip("+-").isdecimal():
            raise Fault(f"{quote(number[0])} is no plain whole number; scale the whole line", line)
        if found.lstrip("+-").isdecimal():
            raise Fault(f"expected {expected}, found {quote(found)}", line)
        raise Fault(not_a_literal(found, expected), line)

    def _numbered(self, literals: Ints, letters: Bytes) -> tuple[Ints, Names]:
        """`x7` is 7, as is `v7` if no name has another letter. Other names follow as they come."""
        used = np.flatnonzero(np.bincount(letters, minlength=1)[1:]) + 1
        prefix = int(used[0]) if len(used) == 1 else _X
        if not len(places := np.flatnonzero(letters != prefix)):
            return literals, Names(chr(prefix))
        keys = letters[places].astype(np.int64) << 32 | abs(literals[places])
        keys[letters[places] == 0] = self._named
        distinct, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
        numbers = firsts.argsort().argsort() + abs(literals[letters == prefix]).max(initial=0) + 1
        literals[places] = np.sign(literals[places]) * numbers[which]
        spelt = [*self._names]
        spelt += [f"{chr(key >> 32)}{key % 2**32}" for key in distinct[len(spelt) :].tolist()]
        return literals, Names(chr(prefix), dict(zip(numbers.tolist(), spelt, strict=True)))


def _with_long(signs: Longs, long: dict[int, int]) -> Exact:
    if not long:
        return signs
    numbers = signs.astype(object)
    numbers[[*long]] *= np.array([*long.values()], object)
    return numbers


def _take_products(literals: Ints, opens: Bools, variables: int) -> tuple[Ints, Formula]:
    """A literal for each term, and the factors of each distinct product."""
    flat, products, terms = literals.tolist(), dict[frozenset[int], int](), []
    for start, end in pairwise([*np.flatnonzero(opens).tolist(), len(flat)]):
        if end - start == 1:
            terms.append(flat[start])
        else:
            factors = frozenset(flat[start:end])
            terms.append(products.setdefault(factors, variables + len(products) + 1))
    factors_in_order = [sorted(each, key=abs) for each in products]
    return np.array(terms, np.int32), Formula.from_clauses(factors_in_order, variables)


def _as_soft(
    literals: Ints, coefficients: Exact, variables: int, is_maximised: bool
) -> dict[str, Any]:
    """Each term is a soft unit clause, which is violated where the term is at its worst."""
    is_wanted = (coefficients > 0) if is_maximised else (coefficients < 0)
    weights = abs(coefficients)
    return {
        "soft": (ClauseBlock(unit_clauses(np.where(is_wanted, literals, -literals), variables)),),
        "weights": weights.astype(np.uint64 if sum(weights.tolist()) < 2**63 else object),
        "objective": Objective(sum(coefficients[is_wanted].tolist()), is_maximised),
    }
