"""The algorithms of an experiment, each with one choice of its settings."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from contsat.core.labels import join_label
from contsat.core.parameters import Parameter, declared
from contsat.errors import ContsatError, unknown_choice
from contsat.experiments.failures import describe, warn
from contsat.experiments.lineup import Entrant
from contsat.experiments.methods import method_for
from contsat.experiments.packed import Packed
from contsat.experiments.record_types import Kind
from contsat.experiments.revising import loaded
from contsat.optimizers.lookup import OWN_OPTIMIZER, find_optimizer
from contsat.optimizers.registry import OPTIMIZERS

Sweeps = Mapping[str, Sequence[object]]
"""The values to try for each parameter."""

_FORMULAS = {"sat": "the SAT formulas", "maxsat": "the MaxSAT formulas"}


class Contender(NamedTuple):
    algo: str
    settings: dict[str, object]
    packed: Packed | None

    @property
    def label(self) -> str:
        """The same however the algorithm and its values were spelt."""
        return join_label(self.algo, self.settings)


def as_sweeps(settings: Mapping[str, object]) -> Sweeps:
    """From one value or several for each parameter."""
    sweeps = {
        name: list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        for name, given in settings.items()
    }
    if empty := [name for name, values in sweeps.items() if not values]:
        raise ContsatError(f"{empty[0]} needs at least one value to try")
    return sweeps


def contenders(
    entrants: Sequence[Entrant], sweeps: Sweeps, kinds: Collection[Kind], *, descent: bool
) -> dict[Kind, list[Contender]]:
    """A sweep applies to all that have its parameter.

    One folder may hold both CNF and WCNF, so an algorithm need run on only one of the two.
    """
    if not entrants:
        raise ContsatError("name at least one algorithm")
    found: dict[Kind, dict[str, Contender]] = {kind: {} for kind in kinds}
    known: dict[str, Parameter] = {}
    omissions = []
    for entrant in entrants:
        refusals = {}
        for kind in kinds:
            try:
                algo, parameters = _resolve(entrant, descent, kind)
                _require_known(entrant.settings, parameters)
            except ContsatError as error:
                refusals[kind] = error
                continue
            known |= parameters
            found[kind] |= {each.label: each for each in _swept(entrant, algo, parameters, sweeps)}
        for kind, refusal in refusals.items():
            if kind == "function" or not {"sat", "maxsat"} & (found.keys() - refusals.keys()):
                raise refusal
            label = join_label(entrant.name, entrant.settings)
            omissions.append(f"{label} is not for {_FORMULAS[kind]}, and is left out there")
    _require_known(sweeps, known)
    for omission in omissions:
        warn(omission)
    return {kind: list(by_label.values()) for kind, by_label in found.items()}


def _swept(
    entrant: Entrant, algo: str, parameters: Mapping[str, Parameter], sweeps: Sweeps
) -> Iterator[Contender]:
    choices = {n: values for n, values in sweeps.items() if n in parameters}
    choices |= {n: [value] for n, value in entrant.settings.items()}
    for values in product(*choices.values()):
        settings = {n: parameters[n].convert(v) for n, v in zip(choices, values, strict=True)}
        yield Contender(algo, settings, entrant.packed)


def _resolve(entrant: Entrant, descent: bool, kind: Kind) -> tuple[str, Mapping[str, Parameter]]:
    name = entrant.name
    try:
        with loaded(name, entrant.packed):
            if kind != "function":
                method = method_for(kind, name, descent)
                return method.label, method.parameters
            if found := find_optimizer(name):
                return found[0], declared(found[1].Parameters)
    except ContsatError:
        raise
    except (Exception, SystemExit) as error:
        raise ContsatError(f"cannot load {name}: {describe(error)}") from None
    raise unknown_choice("algorithm for functions", name, [*OPTIMIZERS, OWN_OPTIMIZER])


def _require_known(names: Iterable[str], parameters: Mapping[str, Parameter]) -> None:
    for name in names:
        if name not in parameters:
            raise unknown_choice("parameter", name, parameters)
