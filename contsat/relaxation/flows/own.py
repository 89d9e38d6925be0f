"""A user's own flow, and the driver that clips, rounds and checks its points."""

import inspect
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from contsat.core.parameters import parameter
from contsat.core.run import Run
from contsat.core.trace import Sample
from contsat.errors import ContsatError
from contsat.formulas.clauses import Simplified, no_clauses
from contsat.formulas.partial import Partial, corner
from contsat.relaxation.scoring import require_room_for
from contsat.relaxation.unisat import Relaxation, as_numbers, violated_at
from contsat.runtime.arrays import Doubles


class Flow(ABC):
    """The base class for a flow of your own: write `step`, and `start` to set up any state.

    The first line of the docstring is the summary in listings. Draw only from `self.rng`.

    Examples
    --------
    >>> from contsat import solve
    >>> class Downhill(Flow):
    ...     def step(self, points):
    ...         return points - 0.1 * self.relaxation.gradient(points)
    >>> solve([[1, 2], [-1, 2], [-2, 1]], Downhill, seed=1).model
    [1, 2]
    """

    name: ClassVar[str]

    @dataclass(frozen=True)
    class Parameters:
        population: int = parameter(16, "points that move side by side", low=1)

    def __init__(self, relaxation: Relaxation, parameters: Any, rng: np.random.Generator) -> None:
        self.relaxation = relaxation
        self.parameters = parameters
        self.rng = rng

    def start(self, points: Doubles) -> None:  # noqa: B027 (optional hook)
        """Set up state, before the first step from these points."""

    @abstractmethod
    def step(self, points: Doubles) -> Doubles:
        """Where each of the rows moves next, in or out of the box. `points` may be changed."""


def follow_own(kind: type[Flow], parameters: Any, run: Run) -> None:
    """On the formula as it was read, so that columns and weights are those that the user knows."""
    formula, budget, rng = run.instance, run.budget, np.random.default_rng(run.seed)
    population = min(parameters.population, budget.evaluations_left)
    require_room_for(population, formula.variables, 1)
    relaxation, as_read = Relaxation(formula), Simplified(no_clauses(formula.variables))
    assumed = Partial.of(run.instance.assumptions, formula.variables)
    flow = _created(kind, relaxation, parameters, rng)
    points = rng.uniform(-1, 1, (population, formula.variables))
    if (start := run.given_start) is not None:
        given = corner(start.values) if run.given_point is None else run.given_point
        np.copyto(points[0, : len(given)], given, where=start.known)
    held = corner(assumed.values[assumed.known])
    points[:, assumed.known] = held
    flow.start(points.copy())
    steps = 0
    while True:
        violated = violated_at(relaxation, points)
        best = int(violated.argmin())
        if violated[best] < run.violated:
            run.keep(run.check(points[best] > 0))
        run.report()
        if run.tracer:
            room = run.tracer.room_for(population, formula.variables + len(relaxation.weights))
            weights = np.broadcast_to(relaxation.weights, (room, len(relaxation.weights)))
            run.tracer.add(as_read, min(steps, 1), Sample(points[:room], weights, best))
        if not budget.allows(population):
            return
        steps += 1
        points = _checked(flow.step(points), points.shape, kind.__name__, steps).clip(-1.0, 1.0)
        points[:, assumed.known] = held
        budget.evaluations += population


def _created(kind: type[Flow], *arguments: Any) -> Flow:
    try:
        inspect.signature(kind).bind(*arguments)
    except TypeError:
        raise ContsatError(
            f"{kind.__name__}.__init__ must take relaxation, parameters and rng;"
            " a flow sets up its state in start(self, points)"
        ) from None
    return kind(*arguments)


def _checked(moved: Any, shape: tuple[int, ...], name: str, step: int) -> Doubles:
    expected = f"{name}.step must return the new points, an array of shape {shape}"
    points = as_numbers(moved, expected)
    if points.shape != shape:
        raise ContsatError(f"{expected}, not one of shape {points.shape}")
    if np.isnan(points).any():
        variable = np.isnan(points).any(axis=0).argmax() + 1
        raise ContsatError(f"{name}.step returned NaN for variable {variable} in step {step}")
    return np.array(points, np.float64)
