"""An object of the user's on its way to workers, which never import the script or notebook."""

import functools
import io
import pickle
import sys
import uuid
from collections.abc import Collection
from types import ModuleType
from typing import Any
from weakref import WeakValueDictionary

import cloudpickle

from contsat.errors import ContsatError
from contsat.experiments.fingerprint import BOOKKEEPING, Fingerprint

# For workers in this process, where cloudpickle would overwrite a class with a copy of itself.
_originals: WeakValueDictionary[uuid.UUID, Any] = WeakValueDictionary()


class PickledObject:
    """A copy of an object as it is now, with all of the user's code and values that it uses."""

    def __init__(self, name: str, subject: object, own_packages: Collection[str] = ()) -> None:
        try:
            fingerprint = Fingerprint(subject, own_packages)
            self._bytes = _pickled(subject, fingerprint.own_modules)
        except Exception as error:  # Any `__reduce__` may raise anything.
            raise ContsatError(
                f"{name} uses something that cannot be sent to a worker ({error});"
                " create that inside the function that needs it"
            ) from None
        self.digest, self.libraries = fingerprint.digest, fingerprint.libraries
        self.imports = sorted(fingerprint.imports)
        self._python, self._key = sys.implementation.cache_tag, uuid.uuid4()
        self._subject = _originals[self._key] = subject

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_subject": None}

    def load(self) -> Any:
        if self._python != sys.implementation.cache_tag:  # Foreign bytecode can crash Python.
            raise ContsatError(f"it is code for {self._python}, not {sys.implementation.cache_tag}")
        if self._subject is None:
            self._subject = _originals.get(self._key) or pickle.loads(self._bytes)
        return self._subject


def _pickled(subject: object, own_modules: set[ModuleType]) -> bytes:
    """A module of the user's travels too, as a worker may lack it or find it edited."""
    registered = cloudpickle.list_registry_pickle_by_value()
    added = [m for m in own_modules if m.__name__ in sys.modules.keys() - registered]
    for module in added:
        cloudpickle.register_pickle_by_value(module)
    try:
        _Pickler(stream := io.BytesIO(), own_modules).dump(subject)
    finally:
        for module in added:
            cloudpickle.unregister_pickle_by_value(module)
    return stream.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Adds what cloudpickle fails on: modules that import each other, and functools' caches."""

    def __init__(self, stream: io.BytesIO, own_modules: set[ModuleType]) -> None:
        super().__init__(stream)
        self._own_modules = own_modules

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, ModuleType) and value in self._own_modules:
            state = {name: each for name, each in vars(value).items() if name not in BOOKKEEPING}
            return ModuleType, (value.__name__,), state
        if isinstance(value, functools.cached_property):
            return type(value), (value.func,), {"attrname": value.attrname}
        if isinstance(value, functools._lru_cache_wrapper):
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)
