"""Making room for a run, and refusing, before it starts, one that cannot fit in memory."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from contsat.errors import ContsatError
from contsat.runtime.cgroups import memory_allowances

SMALLER_POPULATION = "a smaller population needs less"
FORMULA_TOO_LARGE = "the formula is too large for this machine"

# Asking the system takes longer than solving a small formula.
_ALWAYS_FITS = 64 * 2**20
# From a larger block glibc learns nothing.
_LARGEST_KEPT = 31 * 2**20


def fits_in_memory(needed: int) -> bool:
    """For a search that nobody asked for, and that must not get a run refused."""
    return needed <= _ALWAYS_FITS or needed < available_memory()


def require_memory(needed: int, advice: str) -> None:
    """Raise, with both figures, if `needed` more bytes cannot be had."""
    if needed > _ALWAYS_FITS and needed > (available := available_memory()):
        for decimals in range(1, 10):
            wanted, free = (f"{each / 1e9:,.{decimals}f}" for each in (needed, available))
            if wanted != free:
                break
        raise ContsatError(
            f"this run needs about {wanted} GB of memory and {free} GB are available; {advice}"
        )


def keep_on_the_heap(size: int) -> None:
    """Spare a loop that makes and drops arrays of up to `size` bytes in all its page faults.

    glibc returns free memory to the system once it is twice the largest block that was freed.
    """
    np.empty(min(size, _LARGEST_KEPT), np.uint8)


def available_memory() -> float:
    """The bytes that this process may still take, as far as the system tells."""
    return max(0, min(_allowances(), default=math.inf))


def _allowances() -> Iterator[int]:
    with suppress(AttributeError, OSError, ValueError):
        yield os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    with suppress(OSError, ValueError):
        yield _field("/proc/meminfo", "MemAvailable:") * 1024
    yield from memory_allowances()
    for limit, used in (("Max address space", "VmSize:"), ("Max data size", "VmData:")):
        with suppress(OSError, ValueError):
            yield _field("/proc/self/limits", limit) - _field("/proc/self/status", used) * 1024


def _field(file: str, name: str) -> int:
    """The number after `name`; ValueError if there is none."""
    _, after = Path(file).read_text(errors="replace").split(name)
    return int(after.split()[0])
