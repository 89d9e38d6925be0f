"""From a user's algorithm, bounds and settings to an optimizer."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from contsat.core.labels import PURE, split_label
from contsat.core.parameters import configure
from contsat.errors import unknown_choice
from contsat.minimization.bounds import as_box
from contsat.minimization.space import Space
from contsat.optimizers.base import POPULATION_COPIES, Optimizer
from contsat.optimizers.lookup import OWN_OPTIMIZER, find_optimizer
from contsat.optimizers.registry import OPTIMIZERS
from contsat.runtime.memory import require_memory

Algorithm: TypeAlias = str | type[Optimizer]


def build(
    algo: Algorithm,
    bounds: Any,
    integrality: Any,
    x0: Any,
    settings: Mapping[str, object],
    seed: int,
) -> tuple[str, Optimizer, Space]:
    """The algorithm's label, the optimizer ready to start, and what it searches."""
    if isinstance(algo, str):
        algo, settings = split_label(algo, settings)
        algo = algo.removesuffix(PURE)
    found = find_optimizer(algo)
    if found is None:
        raise unknown_choice("algorithm", algo, [*OPTIMIZERS, OWN_OPTIMIZER])
    label, algorithm = found
    space = Space(as_box(bounds), integrality, x0)
    parameters = configure(algorithm.Parameters, settings)
    needed = 8 * POPULATION_COPIES * parameters.population * space.box.dimensions
    require_memory(needed, "a smaller population needs less")
    return label, algorithm(space.box, parameters, np.random.default_rng(seed)), space
