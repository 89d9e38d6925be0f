"""Runs as a report holds them: by algorithm, then instance."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from contsat.core.labels import PURE, WEIGHTED, WITH_DESCENT
from contsat.experiments.modes import mode_of
from contsat.experiments.naming import natural


class InstanceKey(NamedTuple):
    name: str
    digest: str


class Variant(NamedTuple):
    """An algorithm at one revision."""

    label: str
    revision: str

    def __str__(self) -> str:
        return f"{self.label} (revision {self.revision})"


class RunLimits(NamedTuple):
    """What runs must have in common before they are pooled or compared."""

    timeout: float | None
    max_evals: int | None
    simplify: bool

    def __str__(self) -> str:
        limits = [f"{self.max_evals:,} evaluations"] if self.max_evals else []
        limits += [] if self.timeout is None else [f"{self.timeout:.10g} s"]
        return (" or ".join(limits) or "the default time") + ", unsimplified" * (not self.simplify)


def variant_of(record: Mapping[str, Any]) -> Variant:
    return Variant(record["algorithm"], str(record["revision"]))


def budget_of(settings: Mapping[str, Any]) -> RunLimits:
    timeout = settings.get("timeout")
    # pandas keeps ten decimals.
    rounded = None if timeout is None else round(float(timeout), 10)
    return RunLimits(
        rounded, settings.get("max_evals") or None, bool(settings.get("simplify", True))
    )


@dataclass(slots=True)
class AnyRun:
    evaluations: int
    history: NDArray[np.float64]
    """A row for each improvement: evaluations, seconds and the best so far."""
    is_error: bool = False


Run = TypeVar("Run", bound=AnyRun)
ByInstance = dict[InstanceKey, list[Run]]
ByAlgorithm = dict[str, ByInstance[Run]]


def history_of(record: Mapping[str, Any], key: str = "history") -> NDArray[np.float64]:
    return np.array(record.get(key) or [], dtype=np.float64).reshape(-1, 3)


def pooled(by_instance: ByInstance[Run]) -> list[Run]:
    return [run for runs in by_instance.values() for run in runs]


def all_runs(by_algorithm: ByAlgorithm[Run]) -> list[Run]:
    return [run for by_instance in by_algorithm.values() for run in pooled(by_instance)]


def instances_of(by_algorithm: Mapping[str, Mapping[InstanceKey, object]]) -> list[InstanceKey]:
    instances = {instance for by_instance in by_algorithm.values() for instance in by_instance}
    return sorted(instances, key=lambda instance: (natural(instance.name), instance.digest))


def distinct_names(by_algorithm: ByAlgorithm[Run]) -> dict[InstanceKey, str]:
    """Where two contents share a name, the start of the digest follows."""
    instances = instances_of(by_algorithm)
    last = {instance.name: instance for instance in instances}
    shared = {instance.name for instance in instances if last[instance.name] != instance}
    return {
        each: each.name + f" ({each.digest[:8] or '?'})" * (each.name in shared)
        for each in instances
    }


def by_instance_name(by_algorithm: ByAlgorithm[Run]) -> dict[str, dict[str, list[Run]]]:
    """Each algorithm's runs."""
    return {
        name: {algorithm: runs[each] for algorithm, runs in by_algorithm.items() if each in runs}
        for each, name in distinct_names(by_algorithm).items()
    }


def is_uneven(by_algorithm: ByAlgorithm[Run]) -> bool:
    instances = instances_of(by_algorithm)
    counts = {len(runs.get(each, ())) for runs in by_algorithm.values() for each in instances}
    return len(counts) > 1


def by_mode(algorithm: str) -> tuple[int, tuple[list[str], str]]:
    """A sorting key that keeps together the optimizers that ran in the same mode."""
    return (PURE, WEIGHTED, WITH_DESCENT, "").index(mode_of(algorithm)), natural(algorithm)
