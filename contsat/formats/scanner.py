"""The compiled loop that turns DIMACS text into numbers."""

from typing import Any

import numpy as np

from contsat.runtime.arrays import Bytes, Ints, Longs, signed, unsigned
from contsat.runtime.jit import kernel, subroutine

# What came last on the current line. A 0 that opens a WCNF clause is its weight if more follows.
NOTHING, LITERAL, CLOSING_ZERO, OPENING_ZERO = range(4)
HARD, _NO_WEIGHT = -1, -2

_NEWLINE, _SPACE, _PLUS, _MINUS, _POINT, _ZERO, _NINE, _HASH, _C, _H = b"\n +-.09#ch"
_LOWER_CASE = 32
_MOST_DIGITS = 18  # So many cannot overflow 64 bits.
# Ten times a number, plus a digit, fits in 64 bits up to these.
_MOST_TENS, _MOST_UNITS = divmod(2**64 - 1, 10)

_STATE = [
    "line",
    "previous",
    "in_comment",
    "literals",  # Stored by earlier calls.
    "clause_start",
    "shares_lines",  # Whether a clause starts on the line where another ends.
    "inner_zeros",  # Closing zeros that a number follows on their line.
    "double_zeros",  # Those of them that a surplus 0 follows.
    "empty_clause_line",  # Of the first empty clause; 0 if there is none, as in the next ones.
    "inner_zero_line",
    "zero_literal_line",  # Has an inner zero, and an empty clause or a surplus 0 as well.
    "on_line",  # Which of the next three the current line has.
    "trailer_line",  # Once this is set, zeros are skipped and a literal stops the scan.
    "is_weighted",
    "stray_zeros",  # Those of WCNF that are neither a weight nor the end of a clause.
    "unclosed_line",  # The first that starts, inside a clause, with what can only be a weight.
]


_INNER_ZERO, _EMPTY, _INNER_H = 1, 2, 4


def new_state() -> Any:
    """The record that `scan` carries from one piece of text to the next."""
    fields = [*((name, np.int64) for name in _STATE), ("top", np.uint64)]
    state = np.zeros(1, (np.record, fields))[0]
    state.line = 1
    return state


@kernel
def scan(
    text: Bytes,
    position: int,
    largest: int,
    state: Any,
    literals: Ints,
    ends: Ints,
    breaks: Ints,
    places: Ints,
    weights: Longs,
) -> tuple[int, int, int, int, int]:
    """Read up to the first word that is neither a number nor a comment.

    Each closing 0 stores in `ends` how many literals the file has had, and a line end straight
    after a literal stores the same in `breaks`. A weight takes a place among the literals, which is
    stored in `places`. `text` must end in a space or a line end, and each array be half as long.
    Returns the position reached and how much of each array was filled, the last two alike.
    """
    previous, in_comment, is_weighted = state.previous, state.in_comment, state.is_weighted
    stored = ended = broken = weighed = 0
    while position < len(text):
        byte = text[np.uint64(position)]  # Unsigned, to spare the test for a negative index.
        if byte == _NEWLINE:
            if previous == LITERAL:
                breaks[broken] = state.literals + stored
                broken += 1
            elif previous == OPENING_ZERO:
                state.stray_zeros += 1
                state.double_zeros += state.on_line & _INNER_ZERO
                state.on_line |= _EMPTY
            if state.on_line:
                _end_line(state)
            state.line += 1
            previous, in_comment = NOTHING, 0
        elif in_comment or byte == _SPACE:
            pass
        elif (
            is_weighted
            and previous != LITERAL
            and not state.trailer_line
            and _may_weigh(byte, state.clause_start == state.literals + stored)
        ):
            opens = state.clause_start == state.literals + stored
            end, weight, literal = position, 0, 0
            if previous != OPENING_ZERO:
                end, weight, literal = _scan_weight(text, position, state.top, largest)
            if weight == _NO_WEIGHT:
                break
            if previous == CLOSING_ZERO:
                state.inner_zeros += byte | _LOWER_CASE != _H
                state.on_line |= _INNER_H if byte | _LOWER_CASE == _H else _INNER_ZERO
            if weight == 0 and previous != OPENING_ZERO:
                previous = OPENING_ZERO
            else:
                if not (opens or literal or state.unclosed_line):
                    state.unclosed_line = state.line
                places[weighed], weights[weighed] = state.literals + stored, weight
                literals[stored] = literal
                stored, weighed = stored + 1, weighed + 1
                state.shares_lines |= previous == CLOSING_ZERO
                previous = LITERAL
            position = end - 1
        elif byte > _NINE or byte == _HASH:
            starts_comment = (byte | _LOWER_CASE == _C) | (byte == _HASH)
            # Inside a clause, a longer word such as `c3` is more likely a mistyped literal.
            if not starts_comment or (previous == LITERAL and text[position + 1] > _SPACE):
                break
            in_comment = 1
        else:
            first = end = position + ((byte == _MINUS) | (byte == _PLUS))
            value = 0
            while _ZERO <= text[np.uint64(end)] <= _NINE:
                value = 10 * value + text[np.uint64(end)] - _ZERO
                end += 1
            after = text[np.uint64(end)]
            whole_word = (after == _SPACE) | (after == _NEWLINE)
            fits = (end > first) & (end - first <= _MOST_DIGITS) & (value <= largest)
            if not whole_word & fits or (state.trailer_line if value else first > position):
                break
            if previous == CLOSING_ZERO and not state.trailer_line:
                state.inner_zeros += 1
                state.double_zeros += not value
                state.shares_lines |= value != 0
                state.on_line |= _INNER_ZERO
            if value:
                literals[stored] = -value if byte == _MINUS else value
                stored += 1
                previous = LITERAL
            elif not state.trailer_line:
                if state.literals + stored - state.clause_start <= is_weighted:
                    state.on_line |= _EMPTY
                    if not (is_weighted or state.empty_clause_line):
                        state.empty_clause_line = state.line
                ends[ended] = state.clause_start = state.literals + stored
                ended += 1
                previous = CLOSING_ZERO
            position = end - (after == _NEWLINE)
        position += 1
    state.previous, state.in_comment = previous, in_comment
    state.literals += stored
    return position, stored, ended, broken, weighed


@subroutine
def _end_line(state: Any) -> None:
    """An `h` after a 0 shows that the zeros of its line are meant to close clauses."""
    if state.on_line & (_INNER_ZERO | _INNER_H) == _INNER_ZERO:
        if not state.inner_zero_line:
            state.inner_zero_line = state.line
        if state.on_line & _EMPTY and not state.zero_literal_line:
            state.zero_literal_line = state.line
    state.on_line = 0


@subroutine
def _may_weigh(byte: int, opens_clause: bool) -> bool:
    """Whether a word that starts so is scanned as a weight.

    A line inside an open clause may run on, or follow a missing 0. Only the whole file tells.
    """
    if opens_clause:
        return byte != _HASH and byte | _LOWER_CASE != _C
    return _ZERO < byte <= _NINE or byte | _LOWER_CASE == _H


@subroutine
def _scan_weight(text: Bytes, position: int, top: int, largest: int) -> tuple[int, int, int]:
    """The end of a word, its weight, and what it is as a literal, or 0. A `top` of 0 is none."""
    value = unsigned(0)
    is_mark = text[position] | _LOWER_CASE == _H
    first = end = position + (is_mark or text[position] == _PLUS)
    while not is_mark and _ZERO <= text[unsigned(end)] <= _NINE:
        digit = text[unsigned(end)] - _ZERO
        if value > unsigned(_MOST_TENS - (digit > _MOST_UNITS)):
            break
        value = unsigned(10) * value + unsigned(digit)
        end += 1
    literal = signed(value) if value <= unsigned(largest) else 0
    if end > first and text[unsigned(end)] == _POINT:  # `3.0` is a weight, and never a literal.
        end, literal = end + 1, 0
        while text[unsigned(end)] == _ZERO:
            end += 1
    after = text[unsigned(end)]
    if not (((after == _SPACE) | (after == _NEWLINE)) and (end > first or is_mark)):
        return end, _NO_WEIGHT, 0
    if is_mark or unsigned(0) < top <= value:
        return end, HARD, literal
    return end, signed(value) if signed(value) >= 0 else _NO_WEIGHT, literal
