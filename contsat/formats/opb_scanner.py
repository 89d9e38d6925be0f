"""The compiled loop that turns OPB text into terms and rows."""

import string
from typing import Any, NamedTuple

import numpy as np

from contsat.formulas.constraints import AT_LEAST, AT_MOST, EQUAL, UNEQUAL
from contsat.runtime.arrays import Bools, Bytes, Ints, Longs, unsigned
from contsat.runtime.jit import kernel, subroutine

# What a statement has had last.
NOTHING, SIGN, COEFFICIENT, LITERAL, RELATION, BOUND = range(6)
# Relations beside those of a block of rows.
ABOVE, BELOW, OBJECTIVE = range(253, 256)
# What the scanner leaves to Python: long numbers, and names that are no letter with a number.
LONG_COEFFICIENT, LONG_BOUND, OTHER_NAME = range(3)

_NEWLINE, _SPACE, _PLUS, _MINUS, _STAR, _TILDE, _ZERO, _NINE = b"\n +-*~09"
_SEMICOLON, _COLON, _EQUALS, _LESS, _GREATER, _NOT, _AT, _POINT, _E = b";:=<>!@.e"
_LOWER_CASE, _MOST_DIGITS = 32, 18
# A question mark stands for any character outside ASCII.
_STARTS_NAME = np.isin(np.arange(256), [*f"{string.ascii_letters}_?".encode()])
_IN_NAME = _STARTS_NAME | np.isin(np.arange(256), [*b"0123456789[]{}(),.^"])

_STATE = ["line", "last", "in_comment", "line_has_begun", "negative", "number", "relation"]


class Scanned(NamedTuple):
    """Room for what one call finds. No array needs more entries than the text has bytes."""

    literals: Ints
    letters: Bytes
    """Of each literal's name, or 0 if that is another name."""
    opens: Bools
    """Whether a literal opens a term. The others multiply it."""
    coefficients: Longs
    ends: Longs
    """The literals of the file so far, at the end of each statement."""
    relations: Bytes
    bounds: Longs
    leftovers: Longs
    """Rows of: what it is, the number of its literal or statement, its start, its end, its line."""


def new_scanned(size: int) -> Scanned:
    kinds = np.int32, np.uint8, np.bool_, np.int64, np.int64, np.uint8, np.int64
    arrays: list[Any] = [np.empty(size, kind) for kind in kinds]
    return Scanned._make([*arrays, np.empty((size, 5), np.int64)])


def new_state() -> Any:
    """The record that `scan_opb` carries from one piece of text to the next."""
    fields = [(name, np.int64) for name in (*_STATE, "literals", "statements")]
    state = np.zeros(1, (np.record, fields))[0]
    state.line = 1
    return state


@kernel
def scan_opb(
    text: Bytes, position: int, largest: int, state: Any, found: Scanned
) -> tuple[int, int, int, int]:
    """Read up to a word that is out of place, or a keyword. `text` must end in a space.

    Returns the position reached, and the counts of literals, statements and leftovers.
    """
    last, literals, statements, leftovers = state.last, 0, 0, 0
    while position < len(text):
        byte, end, leftover = text[unsigned(position)], position + 1, -1
        if byte == _NEWLINE:
            state.line += 1
            state.in_comment = state.line_has_begun = 0
        if byte == _SPACE or byte == _NEWLINE or state.in_comment:  # noqa: SIM109
            position = end
            continue
        if _ZERO <= byte <= _NINE and last != COEFFICIENT and last != BOUND:
            end, value = _digits(text, position)
            if _is_float(text, end):
                break
            state.number = -value if state.negative else value
            last = BOUND if last == RELATION else COEFFICIENT
            if end - position > _MOST_DIGITS:
                state.number = -1 if state.negative else 1
                leftover = LONG_BOUND if last == BOUND else LONG_COEFFICIENT
        elif (_STARTS_NAME[byte] or byte == _TILDE) and last < RELATION:
            first = position + (byte == _TILDE)
            if not _STARTS_NAME[text[first]]:
                break
            end, value = _digits(text, first + 1)
            is_numbered = 0 < value <= largest and end - first <= 10 and text[first + 1] != _ZERO
            while _IN_NAME[text[unsigned(end)]]:
                end, is_numbered = end + 1, False
            if last == NOTHING and _is_keyword(text, end):
                break
            is_numbered &= text[first] > _AT
            place, implied = unsigned(literals), -1 if state.negative else 1
            found.literals[place] = (value if is_numbered else 1) * (-1 if first > position else 1)
            found.letters[place], found.opens[place] = text[first] * is_numbered, last != LITERAL
            found.coefficients[place] = state.number if last == COEFFICIENT else implied
            literals, last, state.negative = literals + 1, LITERAL, 0
            position, leftover = first, -1 if is_numbered else OTHER_NAME
        elif (byte == _PLUS or byte == _MINUS) and last != COEFFICIENT and last != BOUND:  # noqa: SIM109
            state.negative ^= byte == _MINUS
            last = RELATION if last == RELATION else SIGN
        elif byte == _STAR:
            state.in_comment = last in (NOTHING, BOUND) or not state.line_has_begun
        elif byte == _SEMICOLON:
            is_whole = last in (NOTHING, LITERAL)
            if last == BOUND or (is_whole and state.relation == OBJECTIVE):
                found.ends[statements] = state.literals + literals
                found.relations[statements], found.bounds[statements] = state.relation, state.number
                statements += 1
            elif last != NOTHING:
                break
            last = state.relation = state.negative = NOTHING
        elif byte == _AT and last == NOTHING:  # A constraint's label.
            while text[end] > _SPACE:
                end += 1
        else:
            end, relation = _relation(text, position)
            if relation < 0 or state.relation == OBJECTIVE or (last != NOTHING and last != LITERAL):
                break
            last, state.relation = RELATION, relation
        if leftover >= 0:
            number = state.literals + literals - (leftover == OTHER_NAME)
            number = state.statements + statements if leftover == LONG_BOUND else number
            for column, entry in enumerate((leftover, number, position, end, state.line)):
                found.leftovers[leftovers, column] = entry
            leftovers += 1
        position, state.line_has_begun = end, 1
    state.last = last
    state.literals += literals
    state.statements += statements
    return position, literals, statements, leftovers


@subroutine
def _digits(text: Bytes, position: int) -> tuple[int, int]:
    """Where they end, and their value if they are few."""
    value = 0
    while _ZERO <= text[unsigned(position)] <= _NINE:
        value = 10 * value + text[unsigned(position)] - _ZERO
        position += 1
    return position, value


@subroutine
def _is_float(text: Bytes, end: int) -> bool:
    after = text[unsigned(end)]
    return bool(after == _POINT or (after | _LOWER_CASE == _E and _SPACE < text[end + 1] <= _NINE))


@subroutine
def _is_keyword(text: Bytes, end: int) -> bool:
    while text[end] == _SPACE and end + 1 < len(text):
        end += 1
    return bool(text[end] == _COLON)


@subroutine
def _relation(text: Bytes, position: int) -> tuple[int, int]:
    """Where it ends, and which it is, or else -1."""
    byte, or_equal = text[position], text[position + 1] == _EQUALS
    relation = EQUAL if byte == _EQUALS else UNEQUAL if byte == _NOT and or_equal else -1
    if byte == _GREATER:
        relation = AT_LEAST if or_equal else ABOVE
    elif byte == _LESS:
        relation = AT_MOST if or_equal else BELOW
    return position + 1 + or_equal, relation
