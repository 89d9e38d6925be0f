"""What the tables of SAT and MaxSAT algorithms share, such as the modes of an optimizer."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from contsat.core.labels import EXTERNAL, MODES, WEIGHTED
from contsat.core.parameters import Parameter, configure, declared
from contsat.errors import ContsatError, unknown_choice
from contsat.optimizers.base import Optimizer
from contsat.optimizers.lookup import OWN_OPTIMIZER
from contsat.optimizers.registry import OPTIMIZERS
from contsat.relaxation.descent.constants import Overrides
from contsat.relaxation.weighted_constants import TUNED

ANY_COMMAND = f"{EXTERNAL}COMMAND"


class Entry(NamedTuple):
    """An algorithm as `contsat algorithms` lists it."""

    name: str
    summary: str
    parameters: dict[str, Parameter]
    labels: tuple[str, ...]
    """What `choose` takes as it stands; none if the name is a pattern to fill in."""


@dataclass(frozen=True)
class Method:
    """An algorithm with its settings checked, ready to run."""

    label: str
    search: Callable[[Any], None]
    parameters: Mapping[str, Parameter]
    parts: tuple[str, ...]
    """What the search is made of, by the names in `revisions.py`."""
    counts_evaluations: bool = True
    """False if an evaluation budget does not end the search, which then needs a time limit."""
    optimizer: type[Optimizer] | None = None


class Way(NamedTuple):
    search: Callable[..., None]
    declaration: type[Any]
    parts: tuple[str, ...]
    """What it adds to the optimizer, by the names in `revisions.py`."""


def optimizer_entries(ways: Mapping[str, Way]) -> list[Entry]:
    of_the_ways = {
        name: parameter._replace(about=f"{mode}: {parameter.about}")
        for mode, way in ways.items()
        for name, parameter in declared(way.declaration).items()
        # The descent's own constants are listed with it.
        if not (issubclass(way.declaration, Overrides) and name in declared(Overrides))
    }
    return [
        Entry(
            name,
            (optimizer.__doc__ or "").partition("\n")[0],
            declared(optimizer.Parameters) | of_the_ways,
            tuple(name + mode for mode in MODES),
        )
        for name, optimizer in OPTIMIZERS.items()
    ]


def configured_search(
    name: str, optimizer: type[Optimizer], mode: str, way: Way, settings: Mapping[str, object]
) -> tuple[Callable[[Any], None], dict[str, Parameter]]:
    """The search with `settings` dealt to the optimizer and the way, and all that they take."""
    own, others = declared(optimizer.Parameters), declared(way.declaration)
    for setting in settings:
        if setting not in own | others:
            raise unknown_choice("parameter", setting, own | others)
    if mode == WEIGHTED and OPTIMIZERS.get(name) is optimizer:
        settings = {**TUNED.get(name, {}), **settings}
    parameters = configure(optimizer.Parameters, {n: v for n, v in settings.items() if n in own})
    rest = configure(way.declaration, {n: v for n, v in settings.items() if n not in own})
    return partial(way.search, optimizer, parameters, rest), others | own


def unknown_algorithm(what: str, given: object, solvers: Iterable[str]) -> ContsatError:
    patterns = [*(f"NAME{mode}" for mode in MODES), ANY_COMMAND, OWN_OPTIMIZER]
    return unknown_choice(what, given, [*solvers, *OPTIMIZERS, *patterns])
