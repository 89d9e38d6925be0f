"""How kernels are compiled."""

import functools
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn, TypeVar, cast

import numba
from numba.core import event

from contsat.errors import ContsatError
from contsat.runtime.cache import cache_for
from contsat.runtime.clock import off_the_clock

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they can do without numba's runtime and its reference counting.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
ALLOCATING = {**_OPTIONS, "_nrt": True}
"""For compiled optimizers, which make small arrays as NumPy code does."""

KERNELS: list[Any] = []
"""Those of the modules that have been imported."""


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It may use `simd`, its folder and those around that."""
    return _cached(function, _OPTIONS)


def allocating_kernel(function: Function) -> Function:
    """A kernel that may make arrays, and use the folder `optimizers` too."""
    return _cached(function, ALLOCATING, "optimizers")


def _cached(function: Function, options: dict[str, Any], *folders: str) -> Function:
    if numba.config.DISABLE_JIT:
        return cast(Function, _refuse)
    dispatcher = numba.njit(**options)(function)
    dispatcher._cache = cache_for(function, *folders)
    dispatcher.compile = _deferring_ctrl_c()(off_the_clock()(dispatcher.compile))
    KERNELS.append(dispatcher)
    return cast(Function, dispatcher)


def subroutine(function: Function) -> Function:
    """Compile a function that only kernels call; LLVM inlines it into them."""
    return cast(
        Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
    )


def allocating_subroutine(function: Function) -> Function:
    return cast(Function, numba.njit(no_cpython_wrapper=True, **ALLOCATING)(function))


def _refuse(*_: object, **__: object) -> NoReturn:
    """Kernels cannot run as Python: their vectors and wrapping integers exist only compiled."""
    raise ContsatError("this needs compiled code, which NUMBA_DISABLE_JIT turns off; unset it")


@contextmanager
def _deferring_ctrl_c() -> Iterator[None]:
    """A KeyboardInterrupt inside LLVM can crash it. A program's own handler is left alone.

    The command line is such a program, and `cli.interrupts` says why it guards itself.
    """
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    received = threading.Event()
    signal.signal(signal.SIGINT, lambda *_: received.set())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if received.is_set():
        raise KeyboardInterrupt


class _FirstCompilation(event.Listener):  # type: ignore[misc]
    def __init__(self, announce: Callable[[], None]) -> None:
        self._announce = functools.cache(announce)

    def on_start(self, compilation: Any) -> None:
        # A user's optimizer may compile code of its own.
        if compilation.data["dispatcher"] in KERNELS:
            self._announce()

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def on_first_compilation(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once if, inside the block, a kernel is not in the cache."""
    with event.install_listener("numba:compile", _FirstCompilation(announce)):
        yield
