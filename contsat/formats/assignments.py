"""From rows of signed integers to the one or more assignments that they spell."""

import re
from collections.abc import Sequence

import numpy as np

from contsat.formats.logs import Statement
from contsat.formats.messages import Fault, not_a_literal
from contsat.formulas.check import signed_literals
from contsat.formulas.formula import as_literals
from contsat.runtime.arrays import Ints, Longs

_BITS = "these look like truth values, 0 and 1; give signed literals, as in '1 -2 3 0'"
_PUNCTUATION = str.maketrans("[(,)", "   ]")
_NOT_A_NUMBER = re.compile(r"(?<![^ ])(?!(?:0|[+-]?[1-9][0-9]{0,17})(?![^ ]))[^ ]+")


def assignments(rows: Sequence[Statement]) -> list[Ints]:
    if len(rows) == 1 and re.fullmatch(" *[01]{2,}", rows[0].text):
        raise Fault(_BITS, rows[0].line)
    plain = [words_of(row) for row in rows]
    for row, words in zip(rows, plain, strict=True):
        if wrong := _NOT_A_NUMBER.search(words):
            raise Fault(not_a_literal(wrong[0]), row.line)
    numbers = np.fromstring(" ".join(plain).strip(), np.int64, sep=" ")
    trimmed = np.trim_zeros(numbers, "b")
    if len(trimmed) > 1 and trimmed.min() >= 0 and trimmed.max() == 1:
        raise Fault(_BITS, rows[0].line)
    if trimmed.all():
        pieces = [trimmed] if len(trimmed) < len(numbers) else _repetitions(trimmed, len(rows))
    elif numbers[-1]:
        closed = (row for row, words in zip(rows, plain, strict=True) if "0" in words.split())
        raise Fault("literals follow the 0 that ends the assignment", next(closed).line)
    else:
        pieces = _between_zeros(trimmed)
    return [as_literals(piece, "the assignment")[0] for piece in pieces]


def bits_or_assignments(rows: Sequence[Statement], variables: int) -> list[Ints]:
    """As `assignments`, for MaxSAT solvers, which since 2020 print a 0 or a 1 for each variable."""
    text = " ".join(row.text for row in rows)
    if not re.fullmatch("[01 ]*+", text):
        return assignments(rows)
    words = text.split()
    # Literals such as 1 and 10 have the same digits, but share a line with their closing 0.
    if rows[-1].text.endswith(" 0") and len(rows[-1].text.split()) > 1 and len(words) != variables:
        return assignments(rows)
    are_whole = len(words) == len(rows) and all(len(word) == variables for word in words)
    strings = words if are_whole else ["".join(words)]
    return [signed_literals(np.frombuffer(each.encode(), np.uint8) == ord("1")) for each in strings]


def words_of(row: Statement) -> str:
    """The row without punctuation. The end of a list closes an assignment, as a 0 does."""
    return row.text.translate(_PUNCTUATION).replace("]", " 0 ")


def _repetitions(literals: Longs, rows: int) -> list[Longs]:
    """With no zeros, rows that go through the same variables again start another assignment."""
    variables = abs(literals)
    count = int(np.count_nonzero(variables == variables[:1]))
    if 1 < count < len(literals) and rows % count == len(literals) % count == 0:
        table = variables.reshape(count, -1)
        if (table == table[0]).all():
            return list(literals.reshape(count, -1))
    return [literals]


def _between_zeros(numbers: Longs) -> list[Longs]:
    """Unit clauses, and parts that share no variable, add up to one assignment."""
    literals = numbers[numbers != 0]
    variables = len(np.unique(abs(literals)))
    are_units = not np.logical_and(numbers[1:], numbers[:-1]).any()
    if variables == len(literals) or (are_units and variables > 1):
        return [literals]
    pieces = np.split(numbers, np.flatnonzero(numbers == 0))
    return [piece[piece != 0] for piece in pieces if piece.any()]
