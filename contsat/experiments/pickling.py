"""A user's class or problem on its way to workers, which never import the script or notebook."""

import functools
import io
import pickle
import sys
import uuid
from collections.abc import Collection
from contextlib import ExitStack
from types import FunctionType, ModuleType
from typing import Any
from weakref import WeakValueDictionary

import cloudpickle

from contsat.errors import ContsatError
from contsat.experiments.hashing import Hasher
from contsat.experiments.sources import is_own

_UNSENT = {"__builtins__", "__cached__", "__loader__", "__spec__", "__warningregistry__"}

# For workers in this process, where cloudpickle would overwrite a class with a copy of itself.
_originals: WeakValueDictionary[uuid.UUID, Any] = WeakValueDictionary()


class PickledObject:
    """A copy with all of the user's that it uses. `packages` are the user's even if installed."""

    def __init__(self, name: str, original: object, packages: Collection[str] = ()) -> None:
        try:
            with ExitStack() as stack:
                _Pickler(stream := io.BytesIO(), packages, stack).dump(original)
            self.digest = Hasher(packages).digest(original)
        except Exception as error:  # Any `__reduce__` may raise anything.
            raise ContsatError(
                f"{name} uses something that cannot be sent to a worker ({error});"
                " create that inside the function that needs it"
            ) from None
        self._bytes, self._python = stream.getvalue(), sys.implementation.cache_tag
        self._key = uuid.uuid4()
        self._object = _originals[self._key] = original

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_object": None}

    def load(self) -> Any:
        if self._python != sys.implementation.cache_tag:  # Foreign bytecode can crash Python.
            raise ContsatError(f"it is code for {self._python}, not {sys.implementation.cache_tag}")
        if self._object is None:
            self._object = _originals.get(self._key) or pickle.loads(self._bytes)
        return self._object


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """A module of the user's travels too, as a worker may lack it or find it edited."""

    def __init__(self, stream: io.BytesIO, packages: Collection[str], stack: ExitStack) -> None:
        super().__init__(stream)
        self._packages, self._stack = packages, stack

    def reducer_override(self, value: Any) -> Any:
        # cloudpickle alone fails on modules that import each other, and on functools' caches.
        if isinstance(value, ModuleType) and is_own(value, self._packages):
            state = {name: each for name, each in vars(value).items() if name not in _UNSENT}
            return ModuleType, (value.__name__,), state
        if isinstance(value, functools.cached_property):
            return type(value), (value.func,), {"attrname": value.attrname}
        if isinstance(value, functools._lru_cache_wrapper):
            return _cached, (value.__wrapped__, value.cache_parameters())
        home = sys.modules.get(value.__module__) if isinstance(value, type | FunctionType) else None
        is_new = home and home.__name__ not in cloudpickle.list_registry_pickle_by_value()
        if home and is_new and is_own(home, self._packages):
            cloudpickle.register_pickle_by_value(home)
            self._stack.callback(cloudpickle.unregister_pickle_by_value, home)
        return super().reducer_override(value)


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)
