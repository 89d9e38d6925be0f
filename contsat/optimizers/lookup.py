"""Finding the class that a user names: one of the registry's optimizers, or one of their own."""

import hashlib
import importlib
import importlib.util
import inspect
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from types import ModuleType
from typing import Any

from contsat.core.parameters import declared
from contsat.errors import ContsatError
from contsat.optimizers.base import Optimizer
from contsat.optimizers.registry import OPTIMIZERS

OWN_OPTIMIZER = "FILE.py:CLASS"

_running_a_file = threading.RLock()
_registered: ContextVar[tuple[str, type[Any]] | None] = ContextVar("entry", default=None)


@contextmanager
def known_as(name: str, own: type[Any]) -> Iterator[None]:
    """Inside the block a class has a name, and so can stand in a label with a mode."""
    token = _registered.set((name, own))
    try:
        yield
    finally:
        _registered.reset(token)


def find_optimizer(algo: object) -> tuple[str, type[Optimizer]] | None:
    return find_class(algo, Optimizer)


def find_class(algo: object, *bases: type[Any]) -> tuple[str, type[Any]] | None:
    """The label and class for a name, a class, `FILE.py:CLASS` or `MODULE:CLASS`."""
    if isinstance(algo, type):
        # An inherited name would credit the base class.
        return vars(algo).get("name", algo.__name__), _checked(algo, algo.__name__, bases)
    if not isinstance(algo, str):
        return None
    if (entry := _registered.get()) and entry[0] == algo:
        return algo, _checked(entry[1], algo, bases)
    if algo.lower() in OPTIMIZERS:
        return algo.lower(), OPTIMIZERS[algo.lower()]
    source, _, name = algo.rpartition(":")
    module = _module_of(source)
    found = module and getattr(module, name, None)
    if found is None and not source.endswith(".py"):
        return None
    return algo, _checked(found, algo, bases)


def module_name(file: Path) -> str:
    """Under which the file of `FILE.py:CLASS` is loaded."""
    return f"contsat_own_{hashlib.sha256(bytes(file.resolve())).hexdigest()[:12]}"


def _module_of(source: str) -> ModuleType | None:
    if source.endswith(".py"):
        with _running_a_file:
            return _run_file(Path(source).resolve())
    if all(part.isidentifier() for part in source.split(".")) and _is_installed(source):
        return importlib.import_module(source)
    return None


def _checked(found: Any, label: str, bases: tuple[type[Any], ...]) -> Any:
    if not any(base in getattr(found, "__mro__", ()) for base in bases):
        wanted = " or ".join(f"contsat.{base.__name__}" for base in bases)
        raise ContsatError(f"{label} is not a subclass of {wanted}")
    if inspect.isabstract(found):
        raise ContsatError(f"{label} needs a {min(found.__abstractmethods__)} method")
    try:
        declared(found.Parameters)["population"]
    except (TypeError, KeyError):
        raise ContsatError(f"{label} needs Parameters: a dataclass with a population") from None
    return found


def _is_installed(module: str) -> bool:
    try:
        return module in sys.modules or importlib.util.find_spec(module) is not None
    except ModuleNotFoundError:
        return False


def _run_file(path: Path) -> ModuleType:
    name = module_name(path)
    if name in sys.modules:
        return sys.modules[name]
    specification = importlib.util.spec_from_file_location(name, path)
    if not path.is_file() or specification is None:
        raise ContsatError(f"there is no file {str(path)!r}")
    # Dataclasses look their module up by name while they are made.
    module = sys.modules[name] = importlib.util.module_from_spec(specification)
    try:
        # From the text, since cached bytecode can miss a quick edit.
        exec(compile(path.read_bytes(), path, "exec"), vars(module))
    except BaseException:
        del sys.modules[name]
        raise
    return module
