"""The mode that a recorded label stands for, and the caveat that a comparison of labels needs."""

from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING

from contsat.core.labels import EXTERNAL, WITH_DESCENT, split_mode

if TYPE_CHECKING:
    from contsat.solving.algorithms import Algorithm

TO_COMPARE = "To compare optimizers, run NAME:weighted, in which the optimizer searches alone."
_CAVEAT = (
    "In NAME+descent the descent does the solving: the controls, random+descent and "
    f"hill-climber+descent, may do as well as any. {TO_COMPARE}"
)


@cache
def described(label: str) -> "Algorithm | None":
    """None for a user's optimizer. The table loads numba, so it is asked only where it must be."""
    from contsat.solving.algorithms import entry_for

    return entry_for(label)


@cache
def mode_of(algorithm: str) -> str:
    """The mode in which an optimizer ran on formulas; nothing for any other algorithm."""
    name = algorithm.partition("[")[0].partition(" (revision ")[0]
    mode = "" if name.lower().startswith(EXTERNAL) else split_mode(name)[1]
    # Others that end with the descent, such as survey propagation, are spelt alike.
    entry = described(name) if mode == WITH_DESCENT else None
    return "" if entry and entry.optimizer is None else mode


def descent_caveat(algorithms: Iterable[str]) -> str:
    """Nothing unless two or more of them are optimizers with the descent."""
    return _CAVEAT * (sum(mode_of(each) == WITH_DESCENT for each in set(algorithms)) > 1)
