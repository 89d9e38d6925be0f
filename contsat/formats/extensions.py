"""The lines that KNF, cnf+, CryptoMiniSat and FourierSAT add to DIMACS.

Each is rewritten as a clause that holds the literal `MARK`, so that the scanner reads it, and the
rules for irregular files apply to it. Once the clauses' ends are known, the marks are taken out.
"""

import re
from typing import NamedTuple

import numpy as np

from contsat.formats.messages import Fault, enforce_limit, whole_number
from contsat.formulas.constraints import (
    AT_LEAST,
    AT_MOST,
    NOT_ALL_EQUAL,
    ClauseBlock,
    Constraints,
    LinearBlock,
    XorBlock,
    exact,
)
from contsat.formulas.formula import Formula, chosen_clauses
from contsat.formulas.limits import LIMITS, past_limit
from contsat.runtime.arrays import Bools, Ints, Longs

MARK = LIMITS["variables"] + 1

_WHOLE = r"[+-]?[0-9]++(?![^ \n])"
_LETTER = rf"(?P<letter>[xn](?= *+[+-]?[0-9])|[kd](?= ++{_WHOLE})|g(?= ++{_WHOLE}))"
_COMPARISON = rf"(?:w(?P<terms>(?: ++[+-]?[0-9]++\*{_WHOLE})*+) *+)?(?P<sign>[<>]=) *+"
_BOUND = rf"(?P<bound>(?(sign){_WHOLE}|(?:(?<=[kdg]) ++{_WHOLE})?))"
EXTENSION = re.compile(rf"(?:(?<![^\n]) *+{_LETTER}|{_COMPARISON}){_BOUND}")
_EXTENSION_OR_COMMENT = re.compile(rf"{EXTENSION.pattern}(?P<zero> ++0 *+(?![^\n]))?|[cC#%].*")


class Mark(NamedTuple):
    letter: str
    """`x`, `k`, `d`, `g` or `n`, and nothing for cnf+."""
    relation: int = AT_LEAST
    bound: int = 0
    coefficients: list[int] | None = None


def rewritten(text: str, marks: list[Mark]) -> str:
    """Adds to `marks` what each of the lines said besides its literals."""

    def rewrite(found: re.Match[str]) -> str:
        if found["bound"] is None:
            return found[0]
        letter, bound = found["letter"] or "", whole_number(found["bound"].strip() or "0")
        if not letter:
            terms = [term.split("*") for term in (found["terms"] or "").split()]
            weights = [whole_number(weight) for weight, _ in terms] or None
            marks.append(Mark("", AT_MOST if found["sign"] == "<=" else AT_LEAST, bound, weights))
            return f" {' '.join(literal for _, literal in terms)} {MARK} 0"
        if letter != "k" and bound < 0:
            marks.append(Mark(letter, AT_MOST, -bound))
        else:
            marks.append(Mark(letter, NOT_ALL_EQUAL if letter == "n" else AT_LEAST, bound))
        return f"{MARK} 0" if letter == "g" or found["zero"] else f"{MARK} "

    return _EXTENSION_OR_COMMENT.sub(rewrite, text)


def without_marks(literals: Ints, offsets: Ints, marks: list[Mark]) -> tuple[Ints, Ints, Longs]:
    """The literals and offsets that are left, and for each list the number of its mark, or -1."""
    places = np.flatnonzero(abs(literals) == MARK)
    if len(places) > len(marks):
        raise Fault(f"literal '{MARK}' is {past_limit('variables')}")
    owners = offsets.searchsorted(places, "right") - 1
    has_letter = np.array([bool(mark.letter) for mark in marks[: len(places)]], np.bool_)
    if (np.diff(owners) == 0).any() or (places != offsets[owners])[has_letter].any():
        raise Fault("a constraint begins before the one above it is closed by 0")
    numbers = np.full(len(offsets) - 1, -1)
    numbers[owners] = np.arange(len(owners))
    offsets = np.subtract(offsets, places.searchsorted(offsets), dtype=np.int32)
    return np.delete(literals, places), offsets, numbers


def as_blocks(
    lists: Formula, numbers: Longs, marks: list[Mark], chosen: Bools
) -> tuple[tuple[Constraints, ...], Longs]:
    """The `chosen` lists as clauses, rows and XORs, and their indices in that order."""
    is_xor = np.array([*(mark.letter == "x" for mark in marks), False])[numbers]
    kinds = [chosen & each for each in (numbers < 0, (numbers >= 0) & ~is_xor, is_xor)]
    clauses, rows, xors = (chosen_clauses(lists, each) for each in kinds)
    linear = _linear(rows, [marks[number] for number in numbers[kinds[1]].tolist()])
    blocks = ClauseBlock(clauses), linear, XorBlock(xors)
    order = np.concatenate([np.flatnonzero(each) for each in kinds])
    return tuple(block for block in blocks if len(block.formula)), order


def _linear(rows: Formula, marks: list[Mark]) -> LinearBlock:
    variables, is_global = rows.variables, np.array([m.letter == "g" for m in marks], np.bool_)
    if count := int(is_global.sum()):
        enforce_limit("literals", len(rows.literals) + count * variables)
        places = rows.offsets[1:][is_global].repeat(variables)
        literals = np.insert(rows.literals, places, np.tile(np.arange(1, variables + 1), count))
        rows = Formula(
            variables, literals, rows.offsets + np.append(0, is_global.cumsum()) * variables
        )
    coefficients = np.ones(len(rows.literals), np.int64)
    if any(mark.coefficients for mark in marks):
        lengths = zip(marks, np.diff(rows.offsets).tolist(), strict=True)
        coefficients = exact([a for mark, n in lengths for a in mark.coefficients or [1] * n])
    if len(coefficients) != len(rows.literals):
        raise Fault("a line with weights also has literals without, or follows an unclosed clause")
    relations, bounds = [mark.relation for mark in marks], [mark.bound for mark in marks]
    return LinearBlock.of(rows, coefficients, relations, bounds)
