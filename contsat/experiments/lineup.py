"""From the ways in which algorithms are given to their names, settings and classes."""

import re
import reprlib
import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

from contsat.core.labels import EXTERNAL, split_label, split_mode
from contsat.errors import ContsatError
from contsat.experiments.methods import built_in_names
from contsat.experiments.packed import Packed
from contsat.optimizers.base import Optimizer
from contsat.optimizers.lookup import find_optimizer
from contsat.optimizers.registry import OPTIMIZERS

_One: TypeAlias = str | type[Optimizer] | Mapping[str, type[Optimizer]]
Algorithms: TypeAlias = _One | Iterable[_One]

_ITEM = re.compile(r"([^,\[\]]+(?:\[[^\[\]]*\]\s*)?)(?:,|\Z)")
_HOW_TO_NAME = "give the class another `name`, or pass it as {'a-name': TheClass}"


class Entrant(NamedTuple):
    name: str
    """With its mode, if one was given."""
    settings: dict[str, object]
    packed: Packed | None
    """The class, if it was given as an object."""


def lineup(algorithms: Algorithms) -> list[Entrant]:
    """From lists such as `gbmo,pso[c1=2]`, classes, and mappings from a label to a class."""
    items: list[tuple[str, dict[str, object]]] = []
    classes: dict[str, type[Optimizer]] = {}
    for text, optimizer in _labelled(algorithms):
        items += (found := list(_items(text)))
        if optimizer is not None:
            name = _own_name(text, [name for name, _ in found])
            if classes.setdefault(name, optimizer) is not optimizer:
                raise ContsatError(f"two classes are called {name}; {_HOW_TO_NAME}")
    names = [split_mode(name)[0] for name, _ in items]
    # A worker's main module is not the user's.
    classes |= {name: _class(name)[1] for name in names if name.startswith("__main__:")}
    packed = {name: Packed(name, each, _packages(each)) for name, each in classes.items()}
    return [Entrant(*item, packed.get(name)) for name, item in zip(names, items, strict=True)]


def _labelled(given: Any) -> Iterator[tuple[str, type[Optimizer] | None]]:
    if isinstance(given, str):
        yield given, None
    elif isinstance(given, type):
        name, optimizer = _class(given)
        yield name, None if optimizer in OPTIMIZERS.values() else optimizer
    elif isinstance(given, Mapping) and all(isinstance(each, type) for each in given.values()):
        yield from ((str(label), _class(each)[1]) for label, each in given.items())
    elif isinstance(given, Iterable) and not isinstance(given, Mapping | bytes):
        yield from (pair for each in given for pair in _labelled(each))
    else:
        raise ContsatError(
            "an algorithm must be a name, a subclass of contsat.Optimizer or {label: subclass},"
            f" not {reprlib.repr(given)}"
        )


def _items(text: str) -> Iterator[tuple[str, dict[str, object]]]:
    while text.strip():
        # A command may hold commas and brackets of its own.
        if text.lstrip().lower().startswith(EXTERNAL):
            yield text.strip(), {}
            return
        item = _ITEM.match(text)
        if item is None:
            raise ContsatError(f"cannot read {text!r}: list algorithms as in gbmo,pso[c1=2,c2=1]")
        yield split_label(item[1].strip(), {})
        text = text[item.end() :]


def _own_name(label: str, names: list[str]) -> str:
    name = split_mode(names[0])[0] if len(names) == 1 else ""
    if not name or name.lower().startswith(EXTERNAL):
        raise ContsatError(f"{label!r} cannot be the label of a class; {_HOW_TO_NAME}")
    if name.lower() in built_in_names():
        raise ContsatError(f"{name} is the name of a built-in algorithm; {_HOW_TO_NAME}")
    return name


def _class(given: str | type) -> tuple[str, type[Optimizer]]:
    if (found := find_optimizer(given)) is None:
        raise ContsatError(f"there is no class {given}")
    return str(found[0]), found[1]


def _packages(optimizer: type[Optimizer]) -> set[str]:
    """An optimizer may be installed as a package, which then is no library."""
    bases = [base for base in optimizer.__mro__ if issubclass(base, Optimizer)]
    packages = {base.__module__.partition(".")[0] for base in bases}
    # A class that `type` or `exec` made claims to be from one of Python's modules.
    return packages - {"contsat", *sys.stdlib_module_names}
