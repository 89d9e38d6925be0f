"""Compiled kernels on disk. A file that cannot be read or written only costs a compilation.

numba's own cache trusts its files, and numbers them in an index that two writers can mix up. Here
each file is named after all that its code depends on, replaced whole, and sealed with a digest.
"""

import functools
import hashlib
import inspect
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

_PACKAGE = Path(__file__).parent.parent
# Any kernel may be built from the code in these folders.
_SHARED = (_PACKAGE / "runtime", _PACKAGE / "simd")
_TOOLS = (sys.version, numba.__version__, llvmlite.__version__, np.__version__)
_SEAL_BYTES = hashlib.sha256().digest_size


def cache_for(function: Callable[..., Any], *others: str) -> Any:
    """`others` name further folders of the package whose code the function calls."""
    source = Path(inspect.getfile(function))
    return _KernelCache(function, source.parent, others) if source.is_file() else NullCache()


def is_stored(dispatcher: Any) -> bool:
    """Whether another process will find what has been compiled of this kernel."""
    cache, codegen = dispatcher._cache, dispatcher.targetctx.codegen()
    return isinstance(cache, _KernelCache) and all(
        any(file.is_file() for file in cache.files(signature, codegen))
        for signature in dispatcher.signatures
    )


class _KernelCache(NullCache):  # type: ignore[misc]
    def __init__(
        self, function: Callable[..., Any], sources: Path, others: tuple[str, ...]
    ) -> None:
        self._function, self._folders = function, _cache_folders(sources, *others)

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba would load its whole compiler here, and SciPy. Compiled code needs only its runtime.
        rtsys.initialize(context)
        for file in self.files(signature, context.codegen()):
            # Unpickling can raise anything, as when a class that the file names has moved.
            with suppress(Exception):
                content = file.read_bytes()
                seal, payload = content[:_SEAL_BYTES], content[_SEAL_BYTES:]
                if seal == _seal(file, payload):
                    saved_for, parts = pickle.loads(payload)
                    # Unequal types may print alike, and so share a file.
                    if saved_for == signature:
                        return CompileResult._rebuild(context, *parts)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        # Such code holds addresses that mean nothing in another process.
        if compiled.library.has_dynamic_globals:
            return
        file = self.files(signature, compiled.codegen)[-1]
        payload = dumps((signature, compiled._reduce()))
        draft = file.with_suffix(f".{os.urandom(6).hex()}")
        with suppress(OSError):
            try:
                file.parent.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(_seal(file, payload) + payload)
                draft.replace(file)
            finally:
                draft.unlink(missing_ok=True)

    def files(self, signature: Any, codegen: Any) -> list[Path]:
        function = self._function
        place = function.__module__, function.__qualname__, function.__code__.co_firstlineno
        captured = [dumps(cell.cell_contents) for cell in function.__closure__ or ()]
        key = repr((place, captured, str(signature), codegen.magic_tuple(), _TOOLS))
        name = f"{function.__name__}-{_short_digest(key.encode())}.nbc"
        return [folder / name for folder in self._folders]


def _seal(file: Path, payload: bytes) -> bytes:
    return hashlib.sha256(f"{file.parent.name}/{file.name}".encode() + payload).digest()


def _short_digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


@functools.cache
def _cache_folders(sources: Path, *others: str) -> list[Path]:
    """Folders named after all the code that a kernel in `sources` may call.

    Only the last is written to. Those before it may hold what a container's maker compiled.
    """
    outer = [folder for folder in sources.parents if _PACKAGE in folder.parents]
    called = *_SHARED, *(_PACKAGE / name for name in others), *outer, sources
    files = (file for folder in called for file in sorted(folder.glob("*.py")))
    name = f"contsat-{_short_digest(b''.join(file.read_bytes() for file in files))}"
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    roots = numba.config.CACHE_DIR, sources / "__pycache__", Path(user_cache, "contsat")
    folders = [Path(root, name).absolute() for root in roots if root]
    writable = (index for index, folder in enumerate(folders) if _make_writable(folder))
    return folders[: next(writable, len(folders)) + 1]


def _make_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)
