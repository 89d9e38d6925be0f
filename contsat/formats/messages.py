"""Saying where in a file something is wrong, in one printable line."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

from contsat.errors import InputError
from contsat.formulas.limits import LIMITS, past_limit

NUMBER = r"[+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]{1,9})?"
NO_ZERO = "0 is no literal, as variables count from 1"
RELAXED = "; --relaxed (relaxed=True in Python) reads it as it stands"

_LONGEST_QUOTE = 40


class Fault(Exception):
    """What is wrong with a file, raised by code that does not know the file's name."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Turn whatever goes wrong in reading a file into `InputError("FILE:LINE: cause")`."""
    try:
        yield
    except Fault as fault:
        place = name if fault.line is None else f"{name}:{fault.line}"
        raise InputError(f"{place}: {fault}") from None
    except MemoryError:
        raise InputError(f"{name}: there is not enough memory to read the file") from None


def enforce_limit(things: str, count: int, line: int | None = None) -> None:
    if count > LIMITS[things]:
        raise Fault(f"the file is {past_limit(things)}", line)


def quote(text: str) -> str:
    text = re.sub("[\ud800-\udfff]", "\ufffd", text[: _LONGEST_QUOTE + 1])  # Bytes of no encoding.
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")


def as_decimal(word: str) -> Decimal | None:
    """The exact value of a number, however it is written."""
    return Decimal(word) if re.fullmatch(NUMBER, word) else None


def whole_number(word: str, line: int | None = None) -> int:
    """`int` alone refuses a few thousand digits."""
    enforce_limit("digits in a number", len(word), line)
    return int(word) if len(word) <= _LONGEST_QUOTE else int(Decimal(word))


def not_a_weight(word: str) -> str:
    """Why a word cannot start a clause of WCNF."""
    number = as_decimal(word)
    if not number:
        return not_a_literal(word, "'h' or a whole number as the weight")
    if number < 0:
        return f"weights cannot be negative, found {quote(word)}"
    if number != number.to_integral_value():
        return f"weight {quote(word)} is not a whole number; multiply all weights by one factor"
    return f"weight {quote(word)} is {past_limit('for one weight')}"


def not_a_literal(word: str, expected: str = "a literal") -> str:
    """Why a word cannot stand where a literal should."""
    if re.search("[\0-\x08\x0e-\x19]", word):
        return "this is binary data, not text"
    if re.fullmatch("[+-]0+", word):
        return f"{quote(word)} is not a closing 0, and {NO_ZERO}"
    number = re.fullmatch("[+-]?0*+([0-9]+)", word)
    if number and int(number[1][:_LONGEST_QUOTE]) > LIMITS["variables"]:
        return f"literal {quote(word)} is {past_limit('variables')}"
    return f"expected {expected}, found {quote(word)}"
