"""The one way from a file to a formula, weighted or not."""

import re
import warnings
from collections.abc import Iterator
from itertools import chain
from typing import Literal

from contsat.errors import InputWarning
from contsat.formats.dialects import WCNF
from contsat.formats.messages import Fault
from contsat.formats.sources import Source, name_of, open_text
from contsat.formulas.formula import Formula
from contsat.formulas.weighted import WeightedFormula

_LONGEST_LOOK_AHEAD = 64_000_000
_HEADER_OR_HARD_CLAUSE = re.compile(r"\n *+(?:p +\w|(h) +[+-]?\d)", re.IGNORECASE)


def read_formula(
    source: Source, relaxed: bool, wanted: Literal["cnf", "wcnf", "either"]
) -> Formula | WeightedFormula:
    """What the file holds. `wanted` refuses WCNF, or settles what nothing in the file tells.

    With no header and no hard clause, WCNF differs from CNF in nothing but its name.
    """
    name = name_of(source)
    suffix = re.search(r"\.(w?cnf)(\.(?!w?cnf)\w+)?'?$", name.lower())
    is_weighted = (suffix[1] if suffix else wanted) == "wcnf"
    with open_text(source) as texts:
        # These load numba, which formulas given as lists and missing files need not wait for.
        from contsat.formats.parsing import transcribe
        from contsat.formats.reconciling import reconcile

        if wanted == "cnf":
            if is_weighted:
                # Before parsing, to which a heavy weight would be a literal past the limit.
                texts, mark = _first_mark(texts)
                if mark != "p":
                    raise Fault(WCNF)
            file = transcribe(texts)
        else:
            if not is_weighted:
                texts, mark = _first_mark(texts)
                is_weighted = mark == "h"
            file = transcribe(texts, takes_weights=True, is_weighted=is_weighted)
        formula, notes = reconcile(file, relaxed)
    for note in notes:
        warnings.warn(f"{name}: {note}", InputWarning, stacklevel=3)
    return formula


def _first_mark(texts: Iterator[str]) -> tuple[Iterator[str], str | None]:
    """The whole text again, and "p" or "h" as a header or a hard clause comes first."""
    seen, size, mark = [], 0, None
    for text in texts:
        seen.append(text)
        size += len(text)
        if (mark := _HEADER_OR_HARD_CLAUSE.search("\n" + text)) or size > _LONGEST_LOOK_AHEAD:
            break
    return chain(seen, texts), None if mark is None else "h" if mark[1] else "p"
