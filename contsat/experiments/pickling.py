"""A user's class or problem on its way to workers, which never import the script or notebook."""

import functools
import io
import pickle
import sys
import typing
import uuid
from collections.abc import Collection
from contextlib import ExitStack
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, NewType, ParamSpec, TypeVarTuple
from weakref import WeakValueDictionary

import cloudpickle

from contsat.errors import ContsatError
from contsat.experiments.hashing import PersistentId, pickle_digest
from contsat.experiments.sources import is_library

_UNSENT = {"__builtins__", "__cached__", "__loader__", "__spec__", "__warningregistry__"}
_TypeAlias: Any = getattr(typing, "TypeAliasType", NewType)  # From Python 3.12.

# For workers in this process, where cloudpickle would overwrite a class with a copy of itself.
_originals: WeakValueDictionary[uuid.UUID, Any] = WeakValueDictionary()


class PickledObject:
    """A copy with all of the user's that it uses. `packages` are the user's even if installed."""

    def __init__(self, name: str, original: object, packages: Collection[str] = ()) -> None:
        try:
            self._bytes = _dumps(original, packages)
            self.digest = pickle_digest(functools.partial(_dumps, original, packages))
        except Exception as error:  # Any `__reduce__` may raise anything.
            raise ContsatError(
                f"{name} uses something that cannot be sent to a worker ({error});"
                " create that inside the function that needs it"
            ) from None
        self._python, self._key = sys.implementation.cache_tag, uuid.uuid4()
        self._object = _originals[self._key] = original

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_object": None}

    def load(self) -> Any:
        if self._python != sys.implementation.cache_tag:  # Foreign bytecode can crash Python.
            raise ContsatError(f"it is code for {self._python}, not {sys.implementation.cache_tag}")
        if self._object is None:
            self._object = _originals.get(self._key) or pickle.loads(self._bytes)
        return self._object


def _dumps(value: object, packages: Collection[str], hook: PersistentId | None = None) -> bytes:
    with ExitStack() as stack:
        pickler = _Pickler(stream := io.BytesIO(), packages, stack)
        if hook:
            pickler.persistent_id = hook
        pickler.dump(value)
    return stream.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """A module of the user's travels too, as a worker may lack it or find it edited."""

    def __init__(self, stream: io.BytesIO, packages: Collection[str], stack: ExitStack) -> None:
        super().__init__(stream)
        self._packages, self._stack = packages, stack

    def reducer_override(self, value: Any) -> Any:
        # cloudpickle alone fails on modules that import each other, and on functools' caches.
        if isinstance(value, ModuleType) and _is_own(value, self._packages):
            state = {name: each for name, each in vars(value).items() if name not in _UNSENT}
            return ModuleType, (value.__name__,), state
        if isinstance(value, functools.cached_property):
            return type(value), (value.func,), {"attrname": value.attrname}
        if isinstance(value, functools._lru_cache_wrapper):
            return _cached, (value.__wrapped__, value.cache_parameters())
        # It sends these by name, which a worker cannot look up. Only annotations use them.
        if isinstance(value, NewType | _TypeAlias):
            return type(value), (value.__name__, object)
        if isinstance(value, ParamSpec | TypeVarTuple):
            return type(value), (value.__name__,)
        home = sys.modules.get(value.__module__) if isinstance(value, type | FunctionType) else None
        is_new = home and home.__name__ not in cloudpickle.list_registry_pickle_by_value()
        if home and is_new and _is_own(home, self._packages):
            cloudpickle.register_pickle_by_value(home)
            self._stack.callback(cloudpickle.unregister_pickle_by_value, home)
        return super().reducer_override(value)


def _is_own(module: ModuleType, packages: Collection[str]) -> bool:
    name, file = module.__name__, vars(module).get("__file__")
    places = [file] if file else vars(module).get("__path__", ())
    is_installed = all(is_library(Path(place).resolve()) for place in places)
    is_users = name.partition(".")[0] in packages or not is_installed
    return name == "__main__" or (is_users and (not file or file.endswith(".py")))


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)
