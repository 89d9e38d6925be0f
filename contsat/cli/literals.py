"""The options that name literals or variables."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import click

from contsat.errors import ContsatError

if TYPE_CHECKING:
    from contsat.runtime.arrays import Ints

_LITERAL = re.compile(r"[+-]?[0-9]{1,18}")
_RANGE = re.compile(r"([0-9]{1,18})(?:-([0-9]{1,18}))?")


def _parse_assumptions(_context: object, _option: object, texts: tuple[str, ...]) -> list[int]:
    literals = []
    for words in map(_words, texts):
        # As in DIMACS, a 0 may end the list.
        for word in words[:-1] if words[-1:] == ["0"] else words:
            if not (_LITERAL.fullmatch(word) and int(word)):
                raise ContsatError(f"--assume takes literals, as in '1 -2', not {word!r}")
            literals.append(int(word))
    return literals


assume_option = click.option(
    "--assume",
    "assumptions",
    multiple=True,
    metavar="LITERALS",
    callback=_parse_assumptions,
    help="Literals that must be true, as in '1 -2'.",
)


def parse_variables(_context: object, _option: object, text: str | None) -> list[range] | None:
    return None if text is None else list(map(_range, _words(text)))


def read_start(source: str, variables: int) -> Ints:
    """The last assignment in a file that `verify` could check."""
    from contsat.formats.solution import CostClaim, cost_claim, parse_solution, solution_text
    from contsat.formats.sources import name_of

    text, name = solution_text(source), name_of(source)
    is_maxsat = cost_claim(text, name) != CostClaim()
    literals = parse_solution(text, name, variables if is_maxsat else None).literals
    if literals is None:
        raise ContsatError(f"{name}: there is no assignment to start from")
    return literals


def _words(text: str) -> list[str]:
    return re.findall(r"[^\s,\[\]]+", text)


def _range(word: str) -> range:
    ends = _RANGE.fullmatch(word)
    if ends is None or not 0 < int(ends[1]) <= int(ends[2] or ends[1]):
        raise ContsatError(f"--variables takes numbers and ranges, as in '1 2 5-9', not {word!r}")
    return range(int(ends[1]), int(ends[2] or ends[1]) + 1)
