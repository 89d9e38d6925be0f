"""What every optimizer has in common."""

import reprlib
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Mapping, MutableSequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from contsat.core.parameters import parameter
from contsat.errors import ContsatError
from contsat.optimizers.box import Box
from contsat.runtime.arrays import Bools, Doubles

POPULATION_COPIES = 10
"""An optimizer's state and temporaries, at most, in arrays the size of its population."""


class Optimizer(ABC):
    """The base class of the optimizers, which propose points and are told their costs.

    Write `propose`, and `start` and `update` if it keeps more than the last generation. The first
    line of the docstring is the summary in listings. Draw only from `self.rng`. Bounds and NaN are
    handled for you, but costs may still be infinite.
    """

    name: ClassVar[str]
    rescored: ClassVar[Mapping[str, str | None]] = {}
    """The attributes that keep costs, each with that of their points: `{"best_cost": "best"}`.

    Clause weights and constraints change what a point costs, and these costs are then renewed. One
    may be a number, or an array, a list or a dict of numbers. Arrays named `...costs` need no
    entry. None marks a mere record, which is left alone.
    """

    @dataclass(frozen=True)
    class Parameters:
        population: int = parameter(80, "points in a generation", low=1)

    points: Doubles
    """The population, one point a row. Set before `start`."""
    costs: Doubles

    def __init__(self, box: Box, parameters: Any, rng: np.random.Generator) -> None:
        self.box = box
        self.parameters = parameters
        self.rng = rng
        self._started = False

    def ask(self, progress: float) -> Doubles:
        """The next points to evaluate. `progress` runs from 0 to 1 and drives schedules."""
        if not self._started:
            return self.box.sample(self.rng, self.parameters.population)
        return self.propose(progress)

    def tell(self, points: Doubles, costs: Doubles) -> None:
        """Learn from the last batch, row for row. Its points may have been moved since `ask`."""
        # Copied, so that an algorithm may keep and change what it is told.
        points = np.array(points, dtype=np.float64, order="C")
        costs = np.array(costs, dtype=np.float64)
        self._told.append(costs.copy())
        if self._started:
            self.update(points, costs)
        else:
            self.points, self.costs, self._started = points, costs, True
            self.start()

    def kept_costs(self) -> list[Doubles]:
        """Costs of earlier points. What is assigned to these arrays reaches the attributes."""
        return list({id(each): each for each in costs_by_name(self).values()}.values())

    def start(self) -> None:  # noqa: B027 (optional hook)
        """Set up state, once the random first generation is in `points` and `costs`."""

    @abstractmethod
    def propose(self, progress: float) -> Doubles:
        """From one to `population` new points, in or out of the box."""

    def update(self, points: Doubles, costs: Doubles) -> None:
        """Take in the evaluated proposals. Unless overridden, they become the population."""
        self.points, self.costs = points, costs

    @cached_property
    def _told(self) -> deque[Doubles]:
        """The last generations' costs, by which an attribute that keeps one is recognised."""
        return deque(maxlen=32)


def costs_by_name(optimizer: Optimizer) -> dict[str, Doubles]:
    """The arrays named `...costs`, and what `rescored` declares and is already there."""
    found = {
        name: value
        for name, value in vars(optimizer).items()
        if name.endswith("costs") and isinstance(value, np.ndarray)
    }
    if not isinstance(declared := optimizer.rescored, Mapping):
        raise ContsatError(
            f"{type(optimizer).__name__}.rescored must be a dict such as"
            f" {{'best_cost': 'best'}}, not {declared!r}"
        )
    for name, partner in declared.items():
        if partner is None:
            found.pop(name, None)
        elif (value := getattr(optimizer, name, None)) is not None:
            found[name] = value if isinstance(value, np.ndarray) else _Proxy.of(optimizer, name)
    return found


class _Proxy(np.ndarray[Any, np.dtype[np.float64]]):
    """Costs that are kept in no array. An assignment is passed on to where they are kept."""

    _owner: Optimizer
    _name: str

    @classmethod
    def of(cls, owner: Optimizer, name: str) -> Doubles:
        held = getattr(owner, name)
        try:
            numbers = held.values() if isinstance(held, dict) else np.atleast_1d(held)
            proxy = np.array([float(each) for each in numbers]).view(cls)
        except (TypeError, ValueError):
            raise ContsatError(
                f"{type(owner).__name__}.rescored names {name}, which must be a number, or an"
                f" array, a list or a dict of numbers, not {reprlib.repr(held)}"
            ) from None
        proxy._owner, proxy._name = owner, name
        return proxy

    def __setitem__(self, index: Any, value: Any) -> None:
        super().__setitem__(index, value)
        held, costs = getattr(self._owner, self._name), self.tolist()
        if isinstance(held, dict | MutableSequence):
            for place, key in enumerate(held if isinstance(held, dict) else range(len(held))):
                held[key] = costs[place]
        else:
            setattr(self._owner, self._name, tuple(costs) if isinstance(held, tuple) else costs[0])


def starting_at(algorithm: type[Optimizer], x0: Doubles, known: Bools) -> type[Optimizer]:
    """The algorithm with the `known` coordinates of `x0` in the very first point that it proposes.

    A later instance, as after a restart, begins at random.
    """
    is_first = True

    def ask(self: Optimizer, progress: float) -> Doubles:
        nonlocal is_first
        points = algorithm.ask(self, progress)
        if is_first and np.shape(points)[1:] == x0.shape:
            points = np.array(points, np.float64)
            points[:1, known] = x0[known]
        is_first = False
        return points

    return type(algorithm.__name__, (algorithm,), {"ask": ask})
