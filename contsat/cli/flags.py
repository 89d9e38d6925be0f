"""Options that several commands share."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from functools import reduce
from itertools import chain

import click

from contsat.errors import ContsatError

Callback = Callable[..., int]


def together(*options: Callable[[Callback], Callback]) -> Callable[[Callback], Callback]:
    """Several options as one decorator. The help lists them in this order."""
    return lambda command: reduce(lambda so_far, option: option(so_far), reversed(options), command)


def _not_negative(_context: object, option: click.Parameter, value: float | None) -> float | None:
    if value is not None and not value >= 0:
        raise ContsatError(f"{option.name} must be 0 or more, not {value}")
    return value


def parse_settings(
    _context: object, option: click.Parameter, pairs: tuple[str, ...]
) -> dict[str, str]:
    settings: dict[str, str] = {}
    for pair in pairs:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not equals:
            raise ContsatError(f"{option.opts[0]} takes NAME=VALUE, not {pair!r}")
        if name in settings:
            raise ContsatError(f"{option.opts[0]} gives {name!r} twice")
        settings[name] = value
    return settings


settings_option = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    callback=parse_settings,
    help="Set a parameter of the algorithm; may be repeated.",
)
relaxed_option = click.option(
    "--relaxed", is_flag=True, help="Read a file that has fewer clauses than its header says."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
seed_option = click.option(
    "--seed",
    type=int,
    metavar="N",
    callback=_not_negative,
    help="Random seed.  [default: drawn and printed]",
)
cdcl_timeout_option = click.option(
    "--timeout",
    default=60.0,
    metavar="S",
    callback=_not_negative,
    help="Seconds that python-sat may take, or inf.  [default: 60]",
)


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


def parse_variables(
    _context: object, _option: object, text: str | None
) -> Iterable[int] | str | None:
    if text is None or text.lower() == "file":
        return text
    return chain.from_iterable([_range(word) for word in _words(text)])


def _words(text: str) -> list[str]:
    return re.findall(r"[^\s,\[\]]+", text)


def _range(word: str) -> range:
    ends = _RANGE.fullmatch(word)
    if ends is None or not 0 < int(ends[1]) <= int(ends[2] or ends[1]):
        raise ContsatError(
            f"--variables takes 'file', or numbers and ranges as in '1 2 5-9', not {word!r}"
        )
    return range(int(ends[1]), int(ends[2] or ends[1]) + 1)
