"""Every SAT algorithm by name, and how a name and settings become a search."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from contsat.baselines.evolutionary.bpso import BpsoParameters, bpso
from contsat.baselines.evolutionary.cga import CgaParameters, MemeticParameters, cga, cma_sat
from contsat.baselines.evolutionary.gasat import GasatParameters, gasat
from contsat.baselines.evolutionary.waga import WagaParameters, sat_waga
from contsat.baselines.external import read_template, search_externally
from contsat.baselines.walk import ProbsatParameters, WalksatParameters, probsat, walksat
from contsat.core.labels import EXTERNAL, PURE, WEIGHTED, WITH_DESCENT, split_label, split_mode
from contsat.core.parameters import configure, declared
from contsat.core.run import Run
from contsat.errors import ContsatError, unknown_choice
from contsat.exact.cdcl import CdclParameters
from contsat.exact.search import search_with_cdcl
from contsat.optimizers.base import Optimizer, starting_at
from contsat.optimizers.lookup import find_optimizer
from contsat.optimizers.registry import OPTIMIZERS
from contsat.relaxation.descent.search import DescentParameters, descend, repair_then
from contsat.relaxation.polished import PolishParameters, optimize_polished
from contsat.relaxation.pure import NoParameters, optimize_purely
from contsat.relaxation.surveys.search import LABEL, SurveyParameters, survey
from contsat.relaxation.weighted import Weighting, optimize_weighted
from contsat.solving.automatic import search_by_shape
from contsat.solving.hybrid import HybridParameters, hybrid
from contsat.solving.modes import (
    ANY_COMMAND,
    Entry,
    Method,
    Way,
    configured_search,
    optimizer_entries,
    unknown_algorithm,
)


@dataclass(frozen=True)
class SatMethod(Method):
    takes_simplified: bool = True
    prepares_itself: bool = False
    """Whether the search must start before the formula is simplified."""
    takes_start: bool = True
    first_label: str | None = None
    """What a result names until the formula's shape has chosen, if it is to choose."""


class _Solver(NamedTuple):
    summary: str
    declaration: type[Any]
    search: Callable[[Any, Run], None]
    counts_evaluations: bool = True
    takes_simplified: bool = True
    borrows: tuple[str, ...] = ()
    """The other algorithms that it runs."""
    prepares_itself: bool = False


_SOLVERS = {
    "auto": _Solver(
        "The default: survey on a large random formula, and otherwise descent.",
        SurveyParameters,
        search_by_shape,
        borrows=("descent", "survey"),
        prepares_itself=True,
    ),
    "descent": _Solver(
        "Coordinate descent on UniSAT with growing clause weights.", DescentParameters, descend
    ),
    "survey": _Solver(
        "Survey propagation fixes most variables, and the descent finishes.",
        SurveyParameters,
        survey,
        borrows=("descent",),
    ),
    "hybrid": _Solver(
        "The default search beside CDCL; given time it decides any formula.",
        HybridParameters,
        hybrid,
        counts_evaluations=False,
        borrows=("auto", "descent", "survey", "cdcl"),
        prepares_itself=True,
    ),
    "walksat": _Solver("Discrete baseline: WalkSAT with the SKC rule.", WalksatParameters, walksat),
    "probsat": _Solver(
        "Discrete baseline: probSAT, which flips by break counts alone.", ProbsatParameters, probsat
    ),
    "gasat": _Solver(
        "Discrete baseline: a genetic algorithm with tabu search.",
        GasatParameters,
        gasat,
        takes_simplified=False,
    ),
    "gasat-cs": _Solver(
        "GASAT on real-valued individuals, judged by UniSAT.",
        GasatParameters,
        partial(gasat, continuous=True),
        takes_simplified=False,
    ),
    "sat-waga": _Solver(
        "Discrete baseline: a genetic algorithm with growing clause weights.",
        WagaParameters,
        sat_waga,
        takes_simplified=False,
    ),
    "bpso": _Solver(
        "Discrete baseline: binary particle swarm optimization.",
        BpsoParameters,
        bpso,
        takes_simplified=False,
    ),
    "cga": _Solver(
        "Discrete baseline: a cellular genetic algorithm.",
        CgaParameters,
        cga,
        takes_simplified=False,
    ),
    "cma-sat": _Solver(
        "Discrete baseline: a cellular memetic algorithm with WalkSAT.",
        MemeticParameters,
        cma_sat,
        takes_simplified=False,
    ),
    "cdcl": _Solver(
        "Clause learning through python-sat; it can prove UNSAT.",
        CdclParameters,
        search_with_cdcl,
        counts_evaluations=False,
        takes_simplified=False,
    ),
}

_WAYS = {
    WITH_DESCENT: Way(optimize_polished, PolishParameters, ("descent", "polish")),
    PURE: Way(optimize_purely, NoParameters, ()),
    WEIGHTED: Way(optimize_weighted, Weighting, ("weighted",)),
}


def catalogue() -> list[Entry]:
    solvers = [
        Entry(name, solver.summary, declared(solver.declaration), (_label(name),))
        for name, solver in _SOLVERS.items()
    ]
    summary = "Any competition solver; COMMAND may hold {file}, {seed} and {timeout}."
    return [*solvers, *optimizer_entries(_WAYS), Entry(ANY_COMMAND, summary, {}, ())]


def choose(algo: str | type[Optimizer], descent: bool, settings: Mapping[str, object]) -> SatMethod:
    """The method that a name, a label or a class stands for. `--no-descent` clears `descent`."""
    if isinstance(algo, str):
        algo, settings = split_label(algo, settings)
    label = algo.lower() if isinstance(algo, str) else ""
    if label.startswith(EXTERNAL):
        if settings:
            raise unknown_choice("parameter", next(iter(settings)), [])
        search = partial(search_externally, read_template(str(algo)))
        return SatMethod(
            str(algo),
            search,
            {},
            (),
            counts_evaluations=False,
            takes_simplified=False,
            takes_start=False,
        )
    if not descent and (
        label in ("auto", "descent", "survey", "hybrid") or label.endswith(WITH_DESCENT)
    ):
        label = "descent" if label == "auto" else label
        raise ContsatError(
            f"{label} cannot run without the descent; choose from {', '.join(OPTIMIZERS)}"
        )
    label = "survey" if label == LABEL else label
    if label in _SOLVERS:
        solver = _SOLVERS[label]
        search = partial(solver.search, configure(solver.declaration, settings))
        parameters, parts = declared(solver.declaration), (label, *solver.borrows)
        return SatMethod(
            _label(label),
            search if solver.prepares_itself else _mending_first(search, parts),
            parameters,
            parts,
            solver.counts_evaluations,
            takes_simplified=solver.takes_simplified,
            prepares_itself=solver.prepares_itself,
            first_label="descent" if label == "auto" else None,
        )
    name, mode = split_mode(algo) if isinstance(algo, str) else (algo, "")
    if found := find_optimizer(name):
        return _optimizer(*found, mode or (WITH_DESCENT if descent else PURE), settings)
    raise unknown_algorithm("algorithm", algo, _SOLVERS)


def _label(name: str) -> str:
    return LABEL if name == "survey" else name


def _mending_first(search: Callable[[Run], None], parts: tuple[str, ...]) -> Callable[[Run], None]:
    return partial(repair_then, search) if "descent" in parts else search


def _optimize(
    search: Callable[..., None], optimizer: type[Optimizer], parameters: Any, way: Any, run: Run
) -> None:
    if run.start is not None:
        optimizer = starting_at(optimizer, 2.0 * run.start.values - 1, run.start.known)
    search(optimizer, parameters, way, run)


def _optimizer(
    name: str, optimizer: type[Optimizer], mode: str, settings: Mapping[str, object]
) -> SatMethod:
    way = _WAYS[mode]._replace(search=partial(_optimize, _WAYS[mode].search))
    search, parameters = configured_search(name, optimizer, mode, way, settings)
    return SatMethod(
        name + mode,
        _mending_first(search, way.parts),
        parameters,
        (name, *way.parts),
        takes_simplified=mode == WITH_DESCENT,
        optimizer=optimizer,
    )
