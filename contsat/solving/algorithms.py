"""The one table of algorithms."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from contsat.baselines.evolutionary.bpso import BpsoParameters, bpso
from contsat.baselines.evolutionary.cga import CgaParameters, MemeticParameters, cga, cma_sat
from contsat.baselines.evolutionary.gasat import GasatParameters, gasat
from contsat.baselines.evolutionary.waga import WagaParameters, sat_waga
from contsat.baselines.external import search_externally
from contsat.baselines.walk import ProbsatParameters, WalksatParameters, probsat, walksat
from contsat.core.labels import (
    EXTERNAL,
    MODES,
    PURE,
    WEIGHTED,
    WITH_DESCENT,
    split_mode,
)
from contsat.core.parameters import NoParameters
from contsat.core.run import Task
from contsat.exact.cdcl import CdclParameters
from contsat.exact.search import search_with_cdcl, search_with_rc2
from contsat.formulas.clauses import Clauses
from contsat.formulas.constraints import NATIVE_KINDS, ConstraintKind
from contsat.optimizers.base import Optimizer
from contsat.optimizers.registry import OPTIMIZERS
from contsat.relaxation.descent.search import (
    DescentParameters,
    PolishParameters,
    automatic_polish,
    descend,
)
from contsat.relaxation.descent.soft.search import SoftPolishParameters
from contsat.relaxation.flows.ctds import CtdsParameters, automatic_ctds, ctds
from contsat.relaxation.flows.dmm import DmmParameters, automatic_dmm, dmm
from contsat.relaxation.flows.gradient import GradientParameters, gradient
from contsat.relaxation.flows.matsat import MatsatParameters, matsat
from contsat.relaxation.surveys.beliefs import BELIEF_LABEL, belief
from contsat.relaxation.surveys.search import LABEL, SurveyParameters, survey
from contsat.relaxation.weighting import Weighting
from contsat.solving.modes import optimize_polished, optimize_purely, optimize_weighted
from contsat.solving.portfolio import (
    HybridParameters,
    descend_softly,
    hybrid,
    search_by_shape,
    soft_hybrid,
)

ANY_COMMAND = f"{EXTERNAL}COMMAND"


def nothing_automatic(*_: object) -> Mapping[str, object]:
    return {}


class Search(NamedTuple):
    """How an algorithm does one task."""

    function: Callable[..., None]
    declaration: type[Any]
    summary: str = ""
    parts: tuple[str, ...] | None = None
    """What it is made of, by the names in `revisions.py`, unless that is just itself."""
    prepares_itself: bool = False
    """Whether it must start before the formula is simplified, or needs no clauses at all."""
    automatic: Callable[[Any, Clauses], Mapping[str, object]] = nothing_automatic
    """What automatic parameters come to, for tuning to start from."""


@dataclass(frozen=True)
class Algorithm:
    sat: Search | None = None
    maxsat: Search | None = None
    lists_models: bool = False
    native: tuple[ConstraintKind, ...] = ()
    """The kinds of constraint that it takes beside clauses. Preparation encodes the others.

    The solvers of python-sat take all, and encode them in their own process.
    """
    descends: bool = False
    """Whether the descent is part of it. That repairs a start first."""
    takes_simplified: bool = False
    takes_start: bool = True
    traces: bool = False
    """Whether it moves points in the box, whose path `trace` can show."""
    counts_evaluations: bool = True
    """False if an evaluation budget does not end the search, which then needs a time limit."""
    reports_evaluations: bool = True
    cores: int = 1
    """What it keeps busy when it is given one thread."""
    label: str | None = None
    """What results call it, unless that is its name."""
    first_label: str | None = None
    """What they call it until the formula's shape has chosen, if it is to choose."""
    optimizer: type[Optimizer] | None = None

    def search_for(self, task: Task) -> Search | None:
        return self.maxsat if task == "maxsat" else self.sat


_with_descent = partial(
    Algorithm, descends=True, native=NATIVE_KINDS, takes_simplified=True, traces=True
)
_in_a_child = partial(Algorithm, counts_evaluations=False, reports_evaluations=False)


def _baseline(function: Callable[..., None], declaration: type[Any], what: str) -> Search:
    return Search(function, declaration, f"Discrete baseline: {what}.")


def _flow(
    function: Callable[..., None],
    declaration: type[Any],
    what: str,
    automatic: Any = nothing_automatic,
) -> Algorithm:
    """It gets the formula unsimplified, so that what it solves is its own work."""
    return Algorithm(
        Search(function, declaration, f"Flow: {what}.", automatic=automatic), traces=True
    )


ALGORITHMS: dict[str, Algorithm] = {
    "auto": _with_descent(
        Search(
            search_by_shape,
            SurveyParameters,
            "The default: survey or descent, by the formula's shape, and belief where they fail.",
            parts=("auto", "descent", "survey", "belief", "dmm"),
            prepares_itself=True,
        ),
        first_label="descent",
    ),
    "descent": _with_descent(
        Search(
            descend, DescentParameters, "Coordinate descent on UniSAT with growing clause weights."
        ),
        Search(
            descend_softly,
            DescentParameters,
            "Coordinate descent on weighted UniSAT, with multipliers for the hard clauses.",
            parts=("maxsat-descent",),
        ),
        lists_models=True,
    ),
    "survey": _with_descent(
        Search(
            survey,
            SurveyParameters,
            "Survey propagation fixes most variables, and the descent finishes.",
            parts=("survey", "descent"),
        ),
        label=LABEL,
        native=(),
    ),
    "belief": Algorithm(
        Search(
            belief,
            NoParameters,
            "Reweighted belief propagation finds a planted model, and dmm finishes.",
            parts=("belief", "dmm"),
        ),
        takes_simplified=True,
        traces=True,
        label=BELIEF_LABEL,
    ),
    "hybrid": _with_descent(
        Search(
            hybrid,
            HybridParameters,
            "The default search beside CDCL; given time it decides any formula.",
            parts=("hybrid", "auto", "descent", "survey", "belief", "dmm", "cdcl"),
            prepares_itself=True,
        ),
        Search(
            soft_hybrid,
            DescentParameters,
            "The default: the descent beside RC2, which gives it a start and proves its optimum.",
            parts=("maxsat-descent", "rc2"),
            prepares_itself=True,
        ),
        lists_models=True,
        counts_evaluations=False,
        cores=2,
    ),
    "dmm": _flow(
        dmm, DmmParameters, "digital memcomputing, with two memories in each clause", automatic_dmm
    ),
    "ctds": _flow(
        ctds, CtdsParameters, "the analog solver, whose weights grow exponentially", automatic_ctds
    ),
    "matsat": _flow(matsat, MatsatParameters, "MatSat, Newton steps on a piecewise linear cost"),
    "gradient": _flow(
        gradient, GradientParameters, "projected gradient with restarts, after FourierSAT"
    ),
    "walksat": Algorithm(
        _baseline(walksat, WalksatParameters, "WalkSAT with the SKC rule"), takes_simplified=True
    ),
    "probsat": Algorithm(
        _baseline(probsat, ProbsatParameters, "probSAT, which flips by break counts alone"),
        takes_simplified=True,
    ),
    "gasat": Algorithm(_baseline(gasat, GasatParameters, "a genetic algorithm with tabu search")),
    "gasat-cs": Algorithm(
        Search(
            partial(gasat, continuous=True),
            GasatParameters,
            "GASAT on real-valued individuals, judged by UniSAT.",
        )
    ),
    "sat-waga": Algorithm(
        _baseline(sat_waga, WagaParameters, "a genetic algorithm with growing clause weights")
    ),
    "bpso": Algorithm(_baseline(bpso, BpsoParameters, "binary particle swarm optimization")),
    "cga": Algorithm(_baseline(cga, CgaParameters, "a cellular genetic algorithm")),
    "cma-sat": Algorithm(
        _baseline(cma_sat, MemeticParameters, "a cellular memetic algorithm with WalkSAT")
    ),
    "cdcl": _in_a_child(
        Search(
            search_with_cdcl,
            CdclParameters,
            "Clause learning through python-sat; it can prove UNSAT.",
        ),
        native=NATIVE_KINDS,
        lists_models=True,
    ),
    "rc2": _in_a_child(
        maxsat=Search(
            search_with_rc2,
            NoParameters,
            "python-sat's exact core-guided solver; it can prove the optimum.",
            prepares_itself=True,
        ),
        native=NATIVE_KINDS,
    ),
}
_PLACEHOLDERS = "COMMAND may hold {file}, {seed} and {timeout}."
EXTERNAL_SOLVER = _in_a_child(
    Search(search_externally, NoParameters, f"Any competition solver; {_PLACEHOLDERS}", ()),
    Search(
        search_externally,
        NoParameters,
        f"Any solver of the MaxSAT Evaluation; {_PLACEHOLDERS}",
        parts=(),
        prepares_itself=True,
    ),
    takes_start=False,
)
_PURE = Search(optimize_purely, NoParameters, parts=())
_WEIGHTED = Search(optimize_weighted, Weighting, parts=("weighted",))
# Every optimizer has these three entries.
IN_MODE = {
    WITH_DESCENT: _with_descent(
        Search(
            optimize_polished,
            PolishParameters,
            parts=("descent", "polish"),
            automatic=automatic_polish,
        ),
        Search(optimize_polished, SoftPolishParameters, parts=("maxsat-descent", "maxsat-polish")),
    ),
    PURE: Algorithm(_PURE, _PURE, native=NATIVE_KINDS, traces=True),
    WEIGHTED: Algorithm(_WEIGHTED, _WEIGHTED, native=NATIVE_KINDS, traces=True),
}


def names(task: Task) -> list[str]:
    """Of the built-in algorithms, less the optimizers."""
    if task == "models":
        return [name for name, each in ALGORITHMS.items() if each.lists_models]
    return [name for name, each in ALGORITHMS.items() if each.search_for(task)]


def labels(task: Task) -> list[str]:
    """All that results can name, less users' own optimizers and commands."""
    solvers = [ALGORITHMS[name].label or name for name in names(task)]
    return [*solvers, *(name + mode for name in OPTIMIZERS for mode in MODES)]


def entry_for(label: str) -> Algorithm | None:
    """The table's entry for a label. No user's file is loaded, and no program is looked for."""
    if label.lower().startswith(EXTERNAL):
        return EXTERNAL_SOLVER
    bare = label.partition("[")[0].strip().lower()
    if name := name_in_table(bare):
        return ALGORITHMS[name]
    name, mode = split_mode(bare)
    if name in OPTIMIZERS:
        return replace(IN_MODE[mode or WITH_DESCENT], optimizer=OPTIMIZERS[name])
    return None


def name_in_table(label: str) -> str | None:
    if label in ALGORITHMS:
        return label
    return next((name for name, each in ALGORITHMS.items() if each.label == label), None)
