"""The options that every kind of run takes, checked and with their defaults."""

import math
import secrets
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from contsat.core.parameters import Parameter
from contsat.errors import ContsatError
from contsat.runtime.budget import Budget
from contsat.runtime.threads import usable_cores


def optional_count(name: str, given: object) -> int | None:
    return None if given is None else int(Parameter(name, int, low=1).convert(given))


def optional_seconds(name: str, given: object) -> float | None:
    if given is None:
        return None
    return math.inf if given == math.inf else float(Parameter(name, float, low=0).convert(given))


def with_population(settings: Mapping[str, object] | None, population: object) -> dict[str, object]:
    if settings is not None and not isinstance(settings, Mapping):
        raise ContsatError(f"settings must map names to values, not be a {type(settings).__name__}")
    merged = dict(settings or {})
    if population is not None and "population" in merged:
        raise ContsatError("the population is given twice: as an option and as a setting")
    return merged if population is None else merged | {"population": population}


Seed: TypeAlias = int | np.random.Generator | None


def as_seed(given: Seed) -> int:
    """A generator gives one number, so that a result can name the seed that repeats it."""
    if isinstance(given, np.random.Generator):
        return int(given.integers(2**31))
    if given is None:
        return secrets.randbelow(2**31)
    return int(Parameter("seed", int, low=0).convert(given))


DEFAULT_TIMEOUT = 60.0

_THREADS = Parameter("threads", int, low=1, high=1024)
# python-sat needs a moment to start, however short the time limit.
_VERDICT_GRACE = 0.5


class RunOptions(NamedTuple):
    seed: int
    threads: int
    seconds: float | None
    max_evals: int | None

    def budget(self, clock: Callable[[], float]) -> Budget:
        return Budget(self.seconds, self.max_evals, clock)

    def wait_for_verdict(self, budget: Budget) -> float:
        patience = DEFAULT_TIMEOUT if self.seconds is None else self.seconds
        return max(patience - budget.elapsed, _VERDICT_GRACE)


def seconds_allowed(
    timeout: float | None, max_evals: int | None, counts_evaluations: bool
) -> float | None:
    """The default applies where nothing else would end the run."""
    return (
        DEFAULT_TIMEOUT if timeout is None and not (max_evals and counts_evaluations) else timeout
    )


def checked_options(
    seed: Seed, threads: object, timeout: object, max_evals: object, counts_evaluations: bool
) -> RunOptions:
    drawn = as_seed(seed)
    cores = usable_cores() if threads is None else _THREADS.convert(threads)
    evaluations = optional_count("max_evals", max_evals)
    seconds = seconds_allowed(optional_seconds("timeout", timeout), evaluations, counts_evaluations)
    return RunOptions(drawn, cores, seconds, evaluations)
