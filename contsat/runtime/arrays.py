"""Names for the array types that kernels exchange."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

Bools = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
Signs = NDArray[np.int8]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
# Unsigned, so that numba indexes with them without testing for a negative index.
Indices = NDArray[np.uint32]
Costs = NDArray[np.uint64]
Singles = NDArray[np.float32]
Doubles = NDArray[np.float64]

# Casts for kernels: numba checks a signed index for being negative, and makes a float of a signed
# plus an unsigned 64-bit number.
signed = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint64)
single = cast(Callable[[Any], float], np.float32)


def row_sums(values: NDArray[Any], offsets: NDArray[Any]) -> NDArray[Any]:
    """Of `values[offsets[i]:offsets[i + 1]]` along the first axis. A row may be empty."""
    kind = np.int64 if values.dtype == np.bool_ else values.dtype
    sums = np.zeros((len(offsets) - 1, *values.shape[1:]), kind)
    if len(filled := np.flatnonzero(offsets[1:] > offsets[:-1])):
        sums[filled] = np.add.reduceat(values, offsets[filled], dtype=kind)
    return sums
