"""What a MaxSAT solver's output says of its cost."""

import json
import re
from typing import NamedTuple

from contsat.formats.decoding import plain_lines
from contsat.formats.logs import COST_LINE, Kind, statements
from contsat.formats.messages import Fault, blaming, quote

# Spares a second pass over the model of a SAT solver.
_ANY_SIGN = re.compile(r'o +[-+0-9]|"cost"|OPTIMUM|[Oo]ptimum')


class CostClaim(NamedTuple):
    cost: int | None = None
    """That of the last `o` line."""
    is_optimal: bool = False


def cost_claim(text: str, name: str) -> CostClaim:
    """The claim in a solution's text, which messages call `name`."""
    text = "".join(plain_lines(iter([text])))
    if not _ANY_SIGN.search(text):
        return CostClaim()
    with blaming(name):
        return _from_json(text) if re.match(r"\s*\{", text) else _from_lines(text)


def _from_lines(text: str) -> CostClaim:
    last, is_optimal = None, False
    for line, kind, words in statements(text):
        if stated := COST_LINE.match(words):
            last = stated[1], line
        elif kind is Kind.VERDICT:
            is_optimal |= words.upper().startswith("OPTIMUM")
    return CostClaim(_whole(*last) if last else None, is_optimal)


def _from_json(text: str) -> CostClaim:
    try:
        record = json.loads(text)
    except (ValueError, RecursionError):
        return CostClaim()  # Reading the assignment says what is wrong.
    # In the result of a SAT run, `cost` is UniSAT's.
    cost = None if "unsatisfied" in record else record.get("cost")
    is_optimal = str(record.get("status")).upper().startswith("OPTIMUM")
    return CostClaim(None if cost is None else _whole(str(cost)), is_optimal)


def _whole(word: str, line: int | None = None) -> int:
    if not (number := re.fullmatch(r"([+-]?[0-9]{1,40})(\.0*)?", word)):
        raise Fault(f"expected a whole number as the cost, found {quote(word)}", line)
    return int(number[1])
