"""One typed declaration of a parameter feeds validation, `--set`, listings and the docs."""

import dataclasses
import functools
import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeVar, get_args

from contsat.errors import ContsatError, unknown_choice

Value = TypeVar("Value")
Declared = TypeVar("Declared")


class Parameter(NamedTuple):
    name: str
    kind: type
    default: object = None
    about: str = ""
    low: float = -math.inf
    high: float = math.inf
    choices: tuple[str, ...] = ()

    @property
    def allowed(self) -> str:
        """The valid values, in words."""
        if self.choices:
            return " or ".join(self.choices)
        noun = {int: "a whole number", float: "a number", str: "text"}[self.kind]
        if self.high < math.inf:
            return f"{noun} from {self.low} to {self.high}"
        return f"{noun}, {self.low} or more" if self.low > -math.inf else noun

    def convert(self, given: object) -> Any:
        """The value that `given`, which may be text from a command line, stands for."""
        if self.kind is str:
            if isinstance(given, str) and (not self.choices or given.lower() in self.choices):
                return given.lower() if self.choices else given
        else:
            number = _number(given)
            in_range = number is not None and self.low <= number <= self.high
            if number is not None and in_range and (self.kind is float or number == int(number)):
                return self.kind(number)
        raise ContsatError(f"{self.name} must be {self.allowed}, not {given!r}")


@dataclasses.dataclass(frozen=True)
class NoParameters:
    pass


def parameter(
    default: Value,
    about: str,
    low: float = -math.inf,
    high: float = math.inf,
    choices: tuple[str, ...] = (),
) -> Value:
    """Declare a field of a frozen dataclass as a parameter. Both limits are inclusive."""
    facts = {"about": about, "low": low, "high": high, "choices": choices}
    return dataclasses.field(default=default, metadata=facts)


def declared(declaration: type[Any]) -> Mapping[str, Parameter]:
    """The parameters of a dataclass, by name. A field may be `T | None`: None means automatic."""
    return _from_fields(dataclasses.fields(declaration))


@functools.lru_cache
def _from_fields(fields: tuple[dataclasses.Field[Any], ...]) -> Mapping[str, Parameter]:
    """Cached, since this would be a tenth of a call on a small formula."""
    return {
        field.name: Parameter(field.name, _kind(field.type), field.default, **field.metadata)
        for field in fields
    }


def configure(declaration: type[Declared], settings: Mapping[str, object]) -> Declared:
    """The dataclass with `settings` checked and applied over its defaults."""
    if not settings:
        return declaration()
    known = declared(declaration)
    require_known(settings, known)
    return declaration(**{name: known[name].convert(value) for name, value in settings.items()})


def require_known(names: Iterable[str], parameters: Mapping[str, Parameter]) -> None:
    for name in names:
        if name not in parameters:
            raise unknown_choice("parameter", name, parameters)


def _kind(annotation: Any) -> Any:
    if isinstance(annotation, str):  # Under `from __future__ import annotations`.
        kinds = {"int": int, "float": float, "str": str}
        return kinds.get(annotation.partition("|")[0].strip(), annotation)
    return (get_args(annotation) or [annotation])[0]


def _number(given: object) -> float | None:
    """`given` as a finite number, or None. Whole numbers stay exact."""
    if isinstance(given, bool) or not isinstance(given, str | numbers.Real):
        return None
    try:
        if not math.isfinite(float(given)):
            return None
        is_whole = isinstance(given, numbers.Integral) or str(given).isdecimal()
        return int(given) if is_whole else float(given)  # type: ignore[arg-type]
    except (ValueError, OverflowError):
        return None
