"""The hash of a user's class or problem that is given as an object.

It is taken from memory: a prompt keeps no source, and a file may be edited after its import.
"""

import dis
import hashlib
import sys
from argparse import Namespace
from collections.abc import Collection
from contextlib import suppress
from dataclasses import fields, is_dataclass
from numbers import Number
from pathlib import Path
from types import CellType, CodeType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from contsat.core.revisions import revision_of
from contsat.experiments.sources import is_own
from contsat.optimizers.registry import OPTIMIZERS

# Where methods, properties, partials and the decorators of functools and numba keep a function.
_WRAPPED = "__name__ __func__ __self__ __wrapped__ __origin__ fget fset func args keywords pyfunc"


def declared_revision(code: object) -> str | None:
    """Of a class or function itself: an inherited one would hide the edits of a subclass."""
    declared = vars(code).get("revision")
    return str(declared) if isinstance(declared, Number | str) else None


class Hasher:
    """Follows the user's code and plain data, but no library's state, which differs by process."""

    def __init__(self, packages: Collection[str]) -> None:
        self._packages = packages
        self._known: dict[object, tuple[object, bytes]] = {}

    def digest(self, value: Any, names: tuple[str, ...] = ()) -> bytes:
        """Of a module, only the members with these `names` count, if any are given."""
        if isinstance(value, Number | str | bytes | range | slice | Path | np.generic | None):
            return hashlib.sha256(ascii(value).encode()).digest()
        key = id(value), names if isinstance(value, ModuleType) else ()
        if key not in self._known:
            self._known[key] = value, b"itself"  # The value is kept, so that no other gets its id.
            parts = map(self.digest, [type(value).__name__, *self._parts(value, names)])
            self._known[key] = value, hashlib.sha256(b"".join(parts)).digest()
        return self._known[key][1]

    def _parts(self, value: Any, names: tuple[str, ...]) -> list[Any]:
        match value:
            case type() | FunctionType() if declared := declared_revision(value):
                return [declared]
            case type() if self._is_own_class(value):
                return [value.__bases__, _members(vars(value), vars(value))]
            case type():
                built_in = (name for name, each in OPTIMIZERS.items() if each is value)
                return [value.__qualname__, revision_of(*built_in)]
            case FunctionType() if self._is_own(value.__globals__.get("__name__", "")):
                held = value.__defaults__, value.__kwdefaults__, value.__closure__, vars(value)
                return [value.__code__, held, self._globals(value)]
            case FunctionType():
                return [value.__qualname__, vars(value).get("__wrapped__", value.__closure__)]
            case CodeType():
                return [value.co_code, value.co_consts, value.co_names, value.co_varnames]
            case CellType():
                with suppress(ValueError):
                    return [value.cell_contents]
            case ModuleType() if is_own(value, self._packages):
                members = _members(vars(value), names or vars(value))
                return [{name: self.digest(each, names) for name, each in members.items()}]
            case ModuleType():
                return [value.__name__]
            case tuple() | list():
                return [type(value), *value]
            case set() | frozenset() | dict():
                # In a fixed order, since the digests of a cycle depend on where it is entered.
                pairs = value if isinstance(value, dict) else dict.fromkeys(value)
                return sorted(self.digest((key, pairs[key])) for key in sorted(pairs, key=repr))
            case np.random.Generator():
                seed = getattr(value.bit_generator.seed_seq, "entropy", None)
                return [] if isinstance(seed, int) and seed >> 64 else [seed]  # Drawn, or given.
            case np.ndarray():
                return [value.shape, value.tolist() if value.dtype.hasobject else value.tobytes()]
        is_wrapper = callable(value) or hasattr(type(value), "__get__")
        wrapped = [getattr(value, name, None) for name in _WRAPPED.split() if is_wrapper]
        return [type(value), self._data(value), wrapped]

    def _globals(self, function: FunctionType) -> dict[str, bytes]:
        codes = [function.__code__]
        for code in codes:
            codes += [each for each in code.co_consts if isinstance(each, CodeType)]
        names = tuple(name for code in codes for name in code.co_names)
        # `names` has attributes too, so that `self.best` would count the script's variable `best`.
        steps = (step for code in codes for step in dis.get_instructions(code))
        read = [step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")]
        members = _members(function.__globals__, read)
        return {name: self.digest(each, names) for name, each in members.items()}

    def _data(self, value: Any) -> object:
        if is_dataclass(value):
            return [getattr(value, field.name, None) for field in fields(value)]
        kind = type(value)
        is_plain = kind in (SimpleNamespace, Namespace) or kind.__module__.startswith("contsat.")
        if is_plain or self._is_own_class(kind):
            return value.__getstate__()
        if hasattr(kind, "to_numpy"):
            return value.to_numpy()
        return [x for x in getattr(value, "__dict__", {}).values() if type(x) is np.ndarray]

    def _is_own_class(self, kind: type) -> bool:
        # One that `type` or `exec` made claims to be from a module of Python's, which lacks it.
        home, name = kind.__module__, kind.__qualname__.partition(".")[0]
        return self._is_own(home) or not hasattr(sys.modules[home], name)

    def _is_own(self, module: str) -> bool:
        return module not in sys.modules or is_own(sys.modules[module], self._packages)


def _members(scope: Any, names: Collection[str]) -> dict[str, object]:
    """Without what Python notes there, such as the file, the line and the documentation."""
    found = {name: scope[name] for name in sorted(names) if name in scope}
    methods = FunctionType, classmethod, staticmethod
    return {name: each for name, each in found.items() if name[:2] != "__" or type(each) in methods}
