"""The errors and warnings that users see."""

import reprlib
from collections.abc import Iterable


class ContsatError(ValueError):
    """A request that contsat refuses. The message names the cause in one line."""


class InputError(ContsatError):
    """A formula or solution that cannot be read as its author meant it."""


class InputWarning(UserWarning):
    """An irregular file that could still be read."""


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def checked_flag(name: str, given: object, advice: str = "") -> bool:
    """Any text is true to Python, so a word is taken only where it means that."""
    if isinstance(given, str) and given.lower() not in ("", "1", "true", "yes", "on"):
        raise ContsatError(f"{name} must be True or False, not {given!r}{advice}")
    return bool(given)


def how_to_install(extra: str) -> str:
    return f"install the {extra!r} extra, with: pip install 'contsat[{extra}]'"


def unknown_choice(kind: str, given: object, choices: Iterable[str]) -> ContsatError:
    listed = ", ".join(choices)
    advice = f"choose from {listed}" if listed else "there is none to choose from"
    return ContsatError(f"unknown {kind} {given!r}; {advice}")


def shown(value: object) -> str:
    """A user's value, short and on one line, for a message."""
    return " ".join(reprlib.repr(value).split())
