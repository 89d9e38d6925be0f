"""`models`, and the iterator that it returns."""

import warnings
import weakref
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from functools import cached_property
from numbers import Integral
from typing import Literal, Self, cast

import numpy as np
from numpy.typing import NDArray

from contsat.core.options import Seed, as_seed, optional_count, optional_seconds
from contsat.core.run import Run
from contsat.errors import InputError, InputWarning, counted, shown, unknown_choice
from contsat.formats.dimacs import FormulaLike, as_formula, read_projected
from contsat.formats.sources import Source, is_source
from contsat.formulas.constraints import NATIVE_KINDS
from contsat.formulas.formula import items_of
from contsat.formulas.instance import Instance
from contsat.formulas.limits import LIMITS
from contsat.runtime.arrays import Bools, Ints
from contsat.runtime.budget import Budget
from contsat.runtime.clock import RunClock
from contsat.solving.algorithms import names
from contsat.solving.enumeration import Collection, batches

End = Literal["complete", "limit", "timeout", "stopped"]


def models(
    formula: FormulaLike,
    limit: int | None = None,
    variables: Iterable[int] | Literal["file"] | None = None,
    seed: Seed = 1,
    timeout: float | None = 10,
    *,
    assumptions: Iterable[int] | None = None,
    algo: str = "hybrid",
) -> "Models":
    """Find distinct models, and give each out once it is checked. The sample is not uniform.

    Parameters
    ----------
    formula
        As for `solve`.
    limit
        The most models to give.
    variables
        No two models agree on all of these. "file" takes them from the file's `c p show` or
        `c ind` lines.
    seed
        Decides the models and their order.
    timeout
        Seconds of search in all, or None. The caller's time between models does not count.
    assumptions
        Literals that must be true.
    algo
        "hybrid", or "descent" or "cdcl" alone.

    Examples
    --------
    >>> found = models([[1, 2], [-1, -2]])
    >>> sorted(found), found.end
    ([[-1, 2], [1, -2]], 'complete')
    """
    label, limit = checked_label(algo), optional_count("limit", limit)
    seconds, drawn = optional_seconds("timeout", timeout), as_seed(seed)
    formula, named = (
        read_projected(cast(Source, formula)) if is_source(formula) else (formula, None)
    )
    variables = projected(variables, named, 'variables="file"')
    instance, clock = Instance.of(as_formula(formula), assumptions), RunClock()
    found = Collection(instance, _chosen(variables, instance.variables))
    run = Run(
        instance, Budget(seconds, clock=clock), drawn, 1, "models", True, NATIVE_KINDS, label=label
    )
    return Models(batches(run, found, label), run, clock, limit)


def projected(
    variables: Iterable[int] | str | None, named: list[int] | None, option: str
) -> Iterable[int] | None:
    """The variables to choose, where the file has `named` some, which `option` asks for."""
    if isinstance(variables, str) and variables.lower() == "file":
        if named is None:
            raise InputError(f"{option} needs a file with a 'c p show' or 'c ind' line")
        return named
    if variables is None and named is not None:
        message = f"the file names a projection on {counted(len(named), 'variable')}"
        warnings.warn(f"{message}, which counts only with {option}", InputWarning, stacklevel=3)
    return cast("Iterable[int] | None", variables)


def checked_label(algo: object) -> str:
    label = algo.lower() if isinstance(algo, str) else ""
    if label not in ("auto", *names("models")):
        raise unknown_choice("algorithm for many models", algo, names("models"))
    return "hybrid" if label == "auto" else label


class Models(Iterator[list[int]]):
    """An iterator of distinct models, as `models` returns it.

    It searches only while it is asked for a model. Closing or dropping it ends its child process.
    """

    count: int
    """The models given out so far."""
    end: End | None
    """Why there are no more: only "complete" says that all were found. None until then."""
    algorithm: str
    seed: int
    seconds: float
    """Of search, without compilation and the time between models."""

    def __init__(
        self, search: Generator[Bools, None, bool], run: Run, clock: RunClock, limit: int | None
    ) -> None:
        self.count, self.end, self.seconds = 0, None, 0.0
        self.algorithm, self.seed = str(run.label), run.seed
        self._search, self._budget, self._clock, self._limit = search, run.budget, clock, limit
        self._timeout, self._variables = run.budget.seconds, run.instance.variables
        self._ready: deque[NDArray[np.object_]] = deque()
        # Also at exit, while the threads that watch the child can still finish.
        self._release = weakref.finalize(self, search.close)

    def __next__(self) -> list[int]:
        while not (self._ready or self.end):
            self._advance()
        if self.end:
            raise StopIteration
        model: list[int] = self._ready.popleft().tolist()
        self.count += 1
        if self.count == self._limit:
            self._finish("limit")
        return model

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Models: {self.count} so far, end={self.end!r}>"

    def close(self) -> None:
        """Give up the search."""
        self._finish("stopped")

    @cached_property
    def _literals(self) -> NDArray[np.object_]:
        """-1, 1, -2, 2 and so on. Models that share these are quick to make, and small to keep."""
        return np.outer(np.arange(1, self._variables + 1), [-1, 1]).ravel().astype(object)

    def _advance(self) -> None:
        # The deadline moves by the time that the caller has taken.
        idle = self._budget.elapsed - self.seconds
        self._budget.seconds = self._timeout + idle
        try:
            with self._clock:
                rows = next(self._search)
                self._ready.extend(self._literals.take(rows + np.arange(0, 2 * rows.shape[1], 2)))
        except StopIteration as ending:
            self._finish("complete" if ending.value else "timeout")
        except BaseException:
            self.close()
            raise
        finally:
            self.seconds = self._budget.elapsed - idle

    def _finish(self, end: End) -> None:
        self.end = self.end or end
        self._ready.clear()
        self._release()


def _chosen(given: Iterable[int] | None, variables: int) -> Ints:
    if given is None:
        return np.arange(1, variables + 1, dtype=np.int32)
    is_chosen = np.zeros(variables + 1, np.bool_)
    for each in items_of(given, "variables must be a list of integers", LIMITS["literals"]):
        if (
            isinstance(each, bool)
            or not isinstance(each, Integral)
            or not 0 < int(each) <= variables
        ):
            raise InputError(
                f"there is no variable {shown(each)}: the formula's are 1 to {variables}"
            )
        is_chosen[int(each)] = True
    return is_chosen.nonzero()[0].astype(np.int32)
