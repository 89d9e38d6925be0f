"""The parameters that are tuned, as the coordinates in which CMA-ES searches."""

import math
import warnings
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from contsat.core.parameters import Parameter, require_known
from contsat.errors import ContsatError
from contsat.runtime.arrays import Doubles

# In first steps of the search, each of which about doubles or halves a positive number.
_REACH = 10.0
_LOG_STEP = 0.7
# It chooses where the other parameters start, and so cannot move with them.
_NEVER_TUNED = "constants"


class Dimension:
    """One parameter, with its start at 0. Only a start above 0 can take a logarithmic scale."""

    def __init__(self, parameter: Parameter, start: Any) -> None:
        self.name, self._parameter = parameter.name, parameter
        low, high, choices = parameter.low, parameter.high, parameter.choices
        if choices:
            start, low, high = choices.index(start), -0.49, len(choices) - 0.51
        self._start, self._limits = start, (low, high)
        self._is_logarithmic = not choices and start > 0 and low >= 0
        self._step = 0.6 if choices else min(high - low, max(abs(start), 1)) / 4
        if parameter.kind is int:
            self._step = max(self._step, 1)

    @property
    def bounds(self) -> list[float]:
        if self._is_logarithmic:
            ends = [
                math.log(end / self._start) / _LOG_STEP if end else -_REACH for end in self._limits
            ]
        else:
            ends = [(end - self._start) / self._step for end in self._limits]
        return [min(max(end, -_REACH), _REACH) for end in ends]

    def value_at(self, coordinate: float) -> object:
        """To three digits, which keeps labels short."""
        if self._is_logarithmic:
            number = self._start * math.exp(_LOG_STEP * coordinate)
        else:
            number = self._start + self._step * coordinate
        low, high = self._limits
        number, parameter = min(max(float(f"{number:.3g}"), low), high), self._parameter
        if parameter.choices:
            return parameter.choices[round(number)]
        return round(number) if parameter.kind is int else float(number)


def dimensions_of(
    parameters: Mapping[str, Parameter],
    starts: Mapping[str, object],
    held: Collection[str],
    only: Sequence[str] | None,
) -> list[Dimension]:
    """Those named in `only`, or else all that can be tuned."""
    reasons = {name: _why_not(each, starts.get(name), held) for name, each in parameters.items()}
    require_known(only or (), parameters)
    for name in only or ():
        if reasons[name]:
            raise ContsatError(f"{name} cannot be tuned: {reasons[name]}")
    names = [name for name in parameters if not reasons[name] and (not only or name in only)]
    if not names:
        left = "; ".join(f"{name}: {reason}" for name, reason in reasons.items())
        raise ContsatError(f"there is no parameter to tune ({left or 'it declares none'})")
    return [Dimension(parameters[name], starts[name]) for name in names]


def _why_not(parameter: Parameter, start: object, held: Collection[str]) -> str | None:
    if parameter.name in held:
        return "it is set"
    if parameter.name == _NEVER_TUNED and parameter.choices:
        return "it chooses the defaults"
    if parameter.kind is str and not parameter.choices:
        return "it is free text"
    if len(parameter.choices) == 1 or parameter.low == parameter.high:
        return "it has one value"
    return "it is automatic, so give it a start" if start is None else None


class Evolution:
    """CMA-ES. It draws only from `rng`, so the same scores give the same search."""

    def __init__(
        self, dimensions: Sequence[Dimension], candidates: int, rng: np.random.Generator
    ) -> None:
        with warnings.catch_warnings(action="ignore"):  # It misses matplotlib, for its plots.
            import cma

        self._dimensions, self._means = dimensions, list[Doubles]()
        # It needs two dimensions, and so may get one that means nothing.
        bounds = [each.bounds for each in dimensions] + [[-_REACH, _REACH]] * (len(dimensions) == 1)
        options = {"popsize": candidates, "bounds": np.transpose(bounds).tolist(), "verbose": -9}
        options |= {"seed": math.nan, "randn": lambda *shape: rng.standard_normal(shape)}
        with warnings.catch_warnings(action="ignore"):
            self._cma = cma.CMAEvolutionStrategy(np.zeros(len(bounds)), 1.0, options)

    def ask(self) -> list[dict[str, object]]:
        self._asked = self._cma.ask()
        return [self._settings(each) for each in self._asked]

    def tell(self, scores: Doubles) -> None:
        with warnings.catch_warnings(action="ignore"):  # Of scores that are all equal.
            self._cma.tell(self._asked, scores.tolist())
        self._means.append(self._cma.result.xfavorite)

    def settled(self) -> dict[str, object]:
        """The centre of the last quarter of the search. The best candidate may have been lucky."""
        return self._settings(np.mean(self._means[-math.ceil(len(self._means) / 4) :], axis=0))

    def _settings(self, point: Doubles) -> dict[str, object]:
        return {
            dimension.name: dimension.value_at(at)
            for dimension, at in zip(self._dimensions, point, strict=False)
        }
