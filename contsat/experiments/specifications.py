"""From the ways in which algorithms are given to one specification for each choice of settings."""

import re
import reprlib
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple, TypeAlias

from contsat.core.labels import EXTERNAL, join_label, split_label, split_mode
from contsat.core.parameters import Parameter, declared, require_known
from contsat.errors import ContsatError, unknown_choice
from contsat.experiments.failures import describe, warn
from contsat.experiments.pickling import PickledObject
from contsat.experiments.records import Kind
from contsat.experiments.revisions import loaded
from contsat.optimizers.base import Optimizer
from contsat.optimizers.lookup import OWN_OPTIMIZER, find_optimizer
from contsat.optimizers.registry import OPTIMIZERS
from contsat.relaxation.flows.own import Flow
from contsat.solving.algorithms import ALGORITHMS
from contsat.solving.methods import OwnClass, choose, find_own

_One: TypeAlias = str | OwnClass | Mapping[str, OwnClass]
Algorithms: TypeAlias = _One | Iterable[_One]

_Sweeps = Mapping[str, Sequence[object]]
"""The values to try for each parameter."""

_FORMULAS = {"sat": "the SAT formulas", "maxsat": "the MaxSAT formulas"}
_ITEM = re.compile(r"([^,\[\]]+(?:\[[^\[\]]*\]\s*)?)(?:,|\Z)")
_HOW_TO_NAME = "give the class another `name`, or pass it as {'a-name': TheClass}"


class _Request(NamedTuple):
    """An algorithm as it was given."""

    name: str
    """With its mode, if one was given."""
    settings: dict[str, object]
    pickled: PickledObject | None
    """The class, if it was given as an object."""


class AlgorithmSpec(NamedTuple):
    algo: str
    settings: dict[str, object]
    pickled: PickledObject | None

    @property
    def label(self) -> str:
        """The same however the algorithm and its values were spelt."""
        return join_label(self.algo, self.settings)


def specify(
    algorithms: Algorithms, settings: Mapping[str, object], kinds: Collection[Kind], descent: bool
) -> dict[Kind, list[AlgorithmSpec]]:
    """Each of `settings` is one value or several to try, and applies to all that have it.

    One folder may hold both CNF and WCNF, so an algorithm need run on only one of the two.
    """
    requests, sweeps = _requests(algorithms), _sweeps(settings)
    if not requests:
        raise ContsatError("name at least one algorithm")
    found: dict[Kind, dict[str, AlgorithmSpec]] = {kind: {} for kind in kinds}
    known: dict[str, Parameter] = {}
    omissions = []
    for request in requests:
        refusals = {}
        for kind in kinds:
            try:
                algo, parameters = _resolve(request, descent, kind)
                require_known(request.settings, parameters)
            except ContsatError as error:
                refusals[kind] = error
                continue
            known |= parameters
            found[kind] |= {each.label: each for each in _swept(request, algo, parameters, sweeps)}
        for kind, refusal in refusals.items():
            if kind == "function" or not {"sat", "maxsat"} & (found.keys() - refusals.keys()):
                raise refusal
            label = join_label(request.name, request.settings)
            omissions.append(f"{label} is not for {_FORMULAS[kind]}, and is left out there")
    require_known(sweeps, known)
    for omission in omissions:
        warn(omission)
    return {kind: list(by_label.values()) for kind, by_label in found.items()}


def _requests(algorithms: Algorithms) -> list[_Request]:
    """From lists such as `gbmo,pso[c1=2]`, classes, and mappings from a label to a class."""
    items: list[tuple[str, dict[str, object]]] = []
    classes: dict[str, OwnClass] = {}
    for text, own in _labelled(algorithms):
        items += (found := list(_items(text)))
        if own is not None:
            name = _own_name(text, [name for name, _ in found])
            if classes.setdefault(name, own) is not own:
                raise ContsatError(f"two classes are called {name}; {_HOW_TO_NAME}")
    names = [split_mode(name)[0] for name, _ in items]
    # A worker's main module is not the user's.
    classes |= {name: _class(name)[1] for name in names if name.startswith("__main__:")}
    pickled = {name: PickledObject(name, each, _packages(each)) for name, each in classes.items()}
    return [_Request(*item, pickled.get(name)) for name, item in zip(names, items, strict=True)]


def _labelled(given: Any) -> Iterator[tuple[str, OwnClass | None]]:
    if isinstance(given, str):
        yield given, None
    elif isinstance(given, type):
        name, own = _class(given)
        yield name, None if own in OPTIMIZERS.values() else own
    elif isinstance(given, Mapping) and all(isinstance(each, type) for each in given.values()):
        yield from ((str(label), _class(each)[1]) for label, each in given.items())
    elif isinstance(given, Iterable) and not isinstance(given, Mapping | bytes):
        yield from (pair for each in given for pair in _labelled(each))
    else:
        raise ContsatError(
            "an algorithm must be a name, a subclass of contsat.Optimizer or contsat.Flow,"
            f" or {{label: subclass}}, not {reprlib.repr(given)}"
        )


def _items(text: str) -> Iterator[tuple[str, dict[str, object]]]:
    while text.strip():
        # A command may hold commas and brackets of its own.
        if text.lstrip().lower().startswith(EXTERNAL):
            yield text.strip(), {}
            return
        item = _ITEM.match(text)
        if item is None:
            raise ContsatError(f"cannot read {text!r}: list algorithms as in gbmo,pso[c1=2,c2=1]")
        yield split_label(item[1].strip(), {})
        text = text[item.end() :]


def _own_name(label: str, names: list[str]) -> str:
    name = split_mode(names[0])[0] if len(names) == 1 else ""
    if not name or name.lower().startswith(EXTERNAL):
        raise ContsatError(f"{label!r} cannot be the label of a class; {_HOW_TO_NAME}")
    if name.lower() in ALGORITHMS.keys() | OPTIMIZERS.keys():
        raise ContsatError(f"{name} is the name of a built-in algorithm; {_HOW_TO_NAME}")
    return name


def _class(given: str | type) -> tuple[str, OwnClass]:
    if (found := find_own(given)) is None:
        raise ContsatError(f"there is no class {given}")
    return str(found[0]), found[1]


def _packages(own: OwnClass) -> set[str]:
    """A class may be installed as a package, which then is no library."""
    bases = [base for base in own.__mro__ if issubclass(base, Optimizer | Flow)]
    packages = {base.__module__.partition(".")[0] for base in bases}
    # A class that `type` or `exec` made claims to be from one of Python's modules.
    return packages - {"contsat", *sys.stdlib_module_names}


def _sweeps(settings: Mapping[str, object]) -> _Sweeps:
    sweeps = {
        name: list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        for name, given in settings.items()
    }
    if empty := [name for name, values in sweeps.items() if not values]:
        raise ContsatError(f"{empty[0]} needs at least one value to try")
    return sweeps


def _swept(
    request: _Request, algo: str, parameters: Mapping[str, Parameter], sweeps: _Sweeps
) -> Iterator[AlgorithmSpec]:
    choices = {n: values for n, values in sweeps.items() if n in parameters}
    choices |= {n: [value] for n, value in request.settings.items()}
    for values in product(*choices.values()):
        settings = {n: parameters[n].convert(v) for n, v in zip(choices, values, strict=True)}
        yield AlgorithmSpec(algo, settings, request.pickled)


def _resolve(request: _Request, descent: bool, kind: Kind) -> tuple[str, Mapping[str, Parameter]]:
    name = request.name
    try:
        with loaded(name, request.pickled):
            if kind != "function":
                method = choose(kind, name, descent=descent)
                return method.label, method.parameters
            if found := find_optimizer(name):
                return found[0], declared(found[1].Parameters)
    except ContsatError:
        raise
    except (Exception, SystemExit) as error:
        raise ContsatError(f"cannot load {name}: {describe(error)}") from None
    raise unknown_choice("algorithm for functions", name, [*OPTIMIZERS, OWN_OPTIMIZER])
