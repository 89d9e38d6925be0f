"""Every MaxSAT algorithm by name, and how a name and settings become a search."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from contsat.baselines.external import read_template
from contsat.core.labels import EXTERNAL, PURE, WEIGHTED, WITH_DESCENT, split_label, split_mode
from contsat.core.parameters import configure, declared
from contsat.errors import unknown_choice
from contsat.optimizers.base import Optimizer
from contsat.optimizers.lookup import find_optimizer
from contsat.relaxation.pure import NoParameters
from contsat.relaxation.weighted import Weighting
from contsat.runtime.posix import is_posix
from contsat.solving.maxsat_alone import optimize_purely, optimize_weighted
from contsat.solving.maxsat_descent import DescentParameters, descend, hybrid
from contsat.solving.maxsat_exact import Rc2Parameters, search_with_rc2
from contsat.solving.maxsat_external import search_externally
from contsat.solving.maxsat_polished import PolishParameters, optimize_polished
from contsat.solving.maxsat_run import MaxSatRun
from contsat.solving.modes import (
    ANY_COMMAND,
    Entry,
    Method,
    Way,
    configured_search,
    optimizer_entries,
    unknown_algorithm,
)


class _Solver(NamedTuple):
    summary: str
    declaration: type[Any]
    search: Callable[[Any, MaxSatRun], None]
    parts: tuple[str, ...]
    counts_evaluations: bool = True


_SOLVERS = {
    "hybrid": _Solver(
        "The default: the descent beside RC2, which gives it a start and can prove its optimum.",
        DescentParameters,
        hybrid,
        parts=("maxsat-descent", "rc2"),
        counts_evaluations=False,
    ),
    "descent": _Solver(
        "Coordinate descent on weighted UniSAT, with multipliers for the hard clauses.",
        DescentParameters,
        descend,
        parts=("maxsat-descent",),
    ),
    "rc2": _Solver(
        "python-sat's exact core-guided solver; it can prove the optimum.",
        Rc2Parameters,
        search_with_rc2,
        parts=("rc2",),
        counts_evaluations=False,
    ),
}
_WAYS = {
    WITH_DESCENT: Way(optimize_polished, PolishParameters, ("maxsat-descent", "maxsat-polish")),
    PURE: Way(optimize_purely, NoParameters, ()),
    WEIGHTED: Way(optimize_weighted, Weighting, ("weighted",)),
}


def default_algorithm(max_evals: object) -> str:
    """An evaluation budget asks for a run that ends with it and can be repeated: RC2's cannot."""
    return "hybrid" if max_evals is None and is_posix() else "descent"


def catalogue() -> list[Entry]:
    solvers = [
        Entry(name, solver.summary, declared(solver.declaration), (name,))
        for name, solver in _SOLVERS.items()
    ]
    summary = "Any solver of the MaxSAT Evaluation; COMMAND may hold {file}, {seed} and {timeout}."
    return [*solvers, *optimizer_entries(_WAYS), Entry(ANY_COMMAND, summary, {}, ())]


def choose(algo: str | type[Optimizer], settings: Mapping[str, object]) -> Method:
    """The method that a name, a label or a class stands for."""
    if isinstance(algo, str):
        algo, settings = split_label(algo, settings)
    label = algo.lower() if isinstance(algo, str) else ""
    if label.startswith(EXTERNAL):
        if settings:
            raise unknown_choice("parameter", next(iter(settings)), [])
        search = partial(search_externally, read_template(str(algo)))
        return Method(str(algo), search, {}, (), counts_evaluations=False)
    if solver := _SOLVERS.get(label):
        search = partial(solver.search, configure(solver.declaration, settings))
        parameters = declared(solver.declaration)
        return Method(label, search, parameters, solver.parts, solver.counts_evaluations)
    name, mode = split_mode(algo) if isinstance(algo, str) else (algo, "")
    if found := find_optimizer(name):
        (name, optimizer), mode = found, mode or WITH_DESCENT
        configured = configured_search(name, optimizer, mode, _WAYS[mode], settings)
        return Method(name + mode, *configured, (name, *_WAYS[mode].parts), optimizer=optimizer)
    raise unknown_algorithm("MaxSAT algorithm", algo, _SOLVERS)
