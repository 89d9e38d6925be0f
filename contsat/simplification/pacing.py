"""Cuts long jobs into short kernel calls, and gives up between them when time is out."""

from collections.abc import Iterator

import numpy as np

from contsat.runtime.arrays import Indices
from contsat.runtime.budget import Budget, OutOfTimeError

# Array entries that one call visits: few enough even if each is a cache miss.
WORK_PER_CALL = 1 << 20


def calls(budget: Budget) -> Iterator[int]:
    """The work that each call of a resumable kernel may do, for as many calls as it needs."""
    while budget.seconds_left > 0:
        yield WORK_PER_CALL
    raise OutOfTimeError


def batches(offsets: Indices, budget: Budget) -> Iterator[tuple[int, int]]:
    """Ranges of clauses that cover the formula, each about one call's work."""
    first, size = 0, len(offsets) - 1
    for work in calls(budget):
        reach = int(offsets[first]) + work
        if reach > offsets[size - 1]:
            yield first, size
            return
        # A Python integer would make NumPy widen all the offsets first.
        last = int(offsets.searchsorted(np.uint32(reach)))
        yield first, last
        first = last
