"""The hash of a class or problem that is given as an object: that of the pickle which workers get.

Its source would not do, since a prompt keeps none and a file may be edited after its import.
"""

import hashlib
import os
import random
import re
import uuid
from collections.abc import Callable
from numbers import Number
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from contsat.core.revisions import revision_of
from contsat.optimizers.registry import OPTIMIZERS

PersistentId = Callable[[Any], object]
"""A pickler's hook, which names what to write in a value's place, or None for the value."""

# cloudpickle tells classes apart by random UUIDs.
_UUID = re.compile(r"[0-9a-f]{8}-?[0-9a-f]{4}-?4[0-9a-f]{3}-?[89ab][0-9a-f]{3}-?[0-9a-f]{12}")
_METADATA = {"__doc__", "__file__", "__firstlineno__", "__slotnames__", "_cloudpickle_submodules"}
_STATE = random.Random, np.random.RandomState, type(os.environ), uuid.UUID


def declared_revision(code: object) -> str | None:
    """Of a class or function itself: an inherited one would hide the edits of a subclass."""
    declared = vars(code).get("revision")
    return str(declared) if isinstance(declared, Number | str) else None


def pickle_digest(dumps: Callable[[PersistentId], bytes]) -> bytes:
    """Leaves out what differs between two processes that hold the same code and data."""
    named: set[str] = set()
    memo: dict[int, tuple[object, object]] = {}  # For a dict that holds itself.

    def canonical(value: Any) -> object:
        match value:
            case int() | float() | list() | tuple():  # First, as there may be millions.
                return None
            case str() if type(value) is str:
                named.add(value)
                return b"" if _UUID.fullmatch(value) else ascii(value).encode()
            case type() | FunctionType() if declared := declared_revision(value):
                return [declared]
            case type() | FunctionType() if str(value.__module__).startswith("contsat."):
                parts = [name for name, each in OPTIMIZERS.items() if each is value]
                return value.__qualname__, getattr(value, "__closure__", ()), revision_of(*parts)
            case CodeType():
                return value.replace(co_filename="", co_firstlineno=1, co_linetable=b"")
            case set() | frozenset():
                return sorted(value, key=repr)
            case dict() if type(value) is dict and all(type(key) is str for key in value):
                keys = value.keys() & named if "__package__" in value else value.keys()  # A module?
                pairs = [(key, value[key]) for key in sorted(keys - _METADATA)]
                return memo.setdefault(id(value), (value, pairs))[1]
            case np.random.BitGenerator():
                return [value.seed_seq]
            case np.random.SeedSequence(entropy=seed):
                is_drawn = isinstance(seed, int) and seed >> 64
                return value.spawn_key, None if is_drawn else seed
            case _ if isinstance(value, _STATE):
                return [type(value)]
            case _ if type(value).__module__.startswith("numba."):  # Its pickle holds another.
                return getattr(value, "__wrapped__", None) and [value.__wrapped__]
        return None

    # A module's member counts once something names it, and may then name others.
    while True:
        count = len(named)
        memo.clear()
        pickled = dumps(canonical)
        if len(named) == count:
            return hashlib.sha256(pickled).digest()
