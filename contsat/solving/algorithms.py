"""The one table of algorithms, and how a name and settings become a search."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from contsat.baselines.evolutionary.bpso import BpsoParameters, bpso
from contsat.baselines.evolutionary.cga import CgaParameters, MemeticParameters, cga, cma_sat
from contsat.baselines.evolutionary.gasat import GasatParameters, gasat
from contsat.baselines.evolutionary.waga import WagaParameters, sat_waga
from contsat.baselines.external import read_template, search_externally
from contsat.baselines.walk import ProbsatParameters, WalksatParameters, probsat, walksat
from contsat.core.labels import (
    EXTERNAL,
    MODES,
    PURE,
    WEIGHTED,
    WITH_DESCENT,
    split_label,
    split_mode,
)
from contsat.core.parameters import NoParameters, Parameter, configure, declared
from contsat.core.run import Run, Task
from contsat.errors import ContsatError, unknown_choice
from contsat.exact.cdcl import CdclParameters
from contsat.exact.search import search_with_cdcl, search_with_rc2
from contsat.formulas.clauses import Clauses
from contsat.optimizers.base import Optimizer, starting_at
from contsat.optimizers.ga import GA
from contsat.optimizers.gsa import GSA
from contsat.optimizers.hill_climber import HillClimber
from contsat.optimizers.lookup import OWN_OPTIMIZER, find_class
from contsat.optimizers.registry import OPTIMIZERS
from contsat.relaxation.compiled.optimizer import COMPILED, compiled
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
from contsat.relaxation.flows.own import Flow, follow_own
from contsat.relaxation.surveys.beliefs import BELIEF_LABEL, belief
from contsat.relaxation.surveys.search import LABEL, SurveyParameters, survey
from contsat.relaxation.tuned import TUNED, defaults_of, tuned_for
from contsat.relaxation.weighting import Weighting
from contsat.simd.fixed import LANES as DESCENT_LANES
from contsat.solving.modes import optimize_polished, optimize_purely, optimize_weighted
from contsat.solving.portfolio import (
    HybridParameters,
    descend_softly,
    hybrid,
    repair,
    search_by_shape,
    soft_hybrid,
)
from contsat.solving.preparation import prepare

ANY_COMMAND = f"{EXTERNAL}COMMAND"

OwnClass: TypeAlias = type[Optimizer] | type[Flow]


def _nothing(*_: object) -> Mapping[str, object]:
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
    automatic: Callable[[Any, Clauses], Mapping[str, object]] = _nothing
    """What automatic parameters come to, for tuning to start from."""


@dataclass(frozen=True)
class Algorithm:
    sat: Search | None = None
    maxsat: Search | None = None
    lists_models: bool = False
    native: tuple[str, ...] = ()
    """The kinds of constraint that it takes beside clauses. Preparation encodes the others."""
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


_with_descent = partial(Algorithm, descends=True, takes_simplified=True, traces=True)
_in_a_child = partial(Algorithm, counts_evaluations=False, reports_evaluations=False)


def _baseline(function: Callable[..., None], declaration: type[Any], what: str) -> Search:
    return Search(function, declaration, f"Discrete baseline: {what}.")


def _flow(
    function: Callable[..., None], declaration: type[Any], what: str, automatic: Any = _nothing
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
        lists_models=True,
    ),
    "rc2": _in_a_child(
        maxsat=Search(
            search_with_rc2,
            NoParameters,
            "python-sat's exact core-guided solver; it can prove the optimum.",
            prepares_itself=True,
        )
    ),
}
_PLACEHOLDERS = "COMMAND may hold {file}, {seed} and {timeout}."
_EXTERNAL = _in_a_child(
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
_MODES = {
    WITH_DESCENT: _with_descent(
        Search(
            optimize_polished,
            PolishParameters,
            parts=("descent", "polish"),
            automatic=automatic_polish,
        ),
        Search(optimize_polished, SoftPolishParameters, parts=("maxsat-descent", "maxsat-polish")),
    ),
    PURE: Algorithm(_PURE, _PURE, traces=True),
    WEIGHTED: Algorithm(_WEIGHTED, _WEIGHTED, traces=True),
}


@dataclass(frozen=True)
class Method:
    """An algorithm with its settings checked, ready to run."""

    label: str
    algorithm: Algorithm
    search: Callable[[Run], None]
    """It prepares the run too."""
    parameters: Mapping[str, Parameter]
    """With the defaults that apply under this label."""
    parts: tuple[str, ...]
    summary: str = ""
    automatic: Callable[[Clauses], Mapping[str, object]] = _nothing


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
        return _EXTERNAL
    bare = label.partition("[")[0].strip().lower()
    if name := _name_of(bare):
        return ALGORITHMS[name]
    name, mode = split_mode(bare)
    if name in OPTIMIZERS:
        return replace(_MODES[mode or WITH_DESCENT], optimizer=OPTIMIZERS[name])
    return None


def choose(
    task: Task,
    algo: str | OwnClass,
    settings: Mapping[str, object] | None = None,
    descent: bool = True,
    mode: str | None = None,
) -> Method:
    """The method that a name, a label or a class stands for. `--no-descent` clears `descent`."""
    settings, asked = settings or {}, None if mode is None else _as_mode(mode)
    if isinstance(algo, str):
        algo, settings = split_label(algo, settings)
    text = algo if isinstance(algo, str) else ""
    is_external, name = text.lower().startswith(EXTERNAL), _name_of(text.lower())
    algorithm = _EXTERNAL if is_external else ALGORITHMS[name] if name else None
    if algorithm and (search := algorithm.search_for(task)):
        label = text if is_external else algorithm.label or str(name)
        if asked:
            raise ContsatError(f"only an optimizer has modes, and {label} is none")
        _require_descent(descent, algorithm, algorithm.first_label or text.lower())
        parameters = configure(search.declaration, settings)
        function = partial(search.function, read_template(text) if is_external else parameters)
        whole = partial(_prepare_and_search, algorithm, search, function)
        parts = (str(name),) if search.parts is None else search.parts
        known, automatic = declared(search.declaration), partial(search.automatic, parameters)
        return Method(label, algorithm, whole, known, parts, search.summary, automatic)
    bare, named = split_mode(algo) if isinstance(algo, str) else (algo, "")
    if (found := find_own(bare)) is None:
        patterns = [*(f"NAME{each}" for each in MODES), ANY_COMMAND, OWN_OPTIMIZER]
        what = "MaxSAT algorithm" if task == "maxsat" else "algorithm"
        raise unknown_choice(what, algo, [*names(task), *OPTIMIZERS, *patterns])
    if issubclass(found[1], Flow):
        return _own_flow(task, found[0], found[1], named or asked, settings)
    if named and asked not in (None, named):
        raise ContsatError(f"the mode is given twice: as {mode!r}, and in the label {algo!r}")
    chosen = named or asked or (WITH_DESCENT if descent else PURE)
    _require_descent(descent, _MODES[chosen], f"{found[0]}{chosen}")
    return _in_mode(task, found[0], found[1], chosen, settings)


def find_own(algo: object) -> tuple[str, OwnClass] | None:
    """The label and class of an optimizer, or of a user's flow."""
    return find_class(algo, Optimizer, Flow)


def _name_of(label: str) -> str | None:
    if label in ALGORITHMS:
        return label
    return next((name for name, each in ALGORITHMS.items() if each.label == label), None)


def _as_mode(given: object) -> str:
    words = {mode[1:]: mode for mode in MODES}
    if not isinstance(given, str) or (word := given.lower().lstrip("+:")) not in words:
        raise unknown_choice("mode", given, words)
    return words[word]


def _require_descent(descent: bool, algorithm: Algorithm, label: str) -> None:
    if algorithm.descends and not descent:
        choices = ", ".join(OPTIMIZERS)
        raise ContsatError(f"{label} cannot run without the descent; choose from {choices}")


def _in_mode(
    task: Task, name: str, optimizer: type[Optimizer], mode: str, settings: Mapping[str, object]
) -> Method:
    """`settings` are dealt to the optimizer and to the mode."""
    algorithm = replace(_MODES[mode], optimizer=optimizer)
    search = algorithm.search_for(task)
    assert search is not None
    own = declared(optimizer.Parameters)
    parameters = {**declared(search.declaration), **own}
    for setting in settings:
        if setting not in parameters:
            raise unknown_choice("parameter", setting, {**own, **parameters})
    is_built_in = OPTIMIZERS.get(name) is optimizer
    defaults = {n: v for n, v in _on_formulas(optimizer).items() if n in own}
    if is_built_in and mode == WITH_DESCENT and task != "maxsat":
        defaults["population"] = DESCENT_LANES  # One block, which costs no more than one point.
    is_tuned = is_built_in and mode == WEIGHTED and name in TUNED
    if is_tuned and "constants" in settings:
        is_tuned = parameters["constants"].convert(settings["constants"]) == "tuned"
    shown = defaults | (defaults_of(name) if is_tuned else {})
    parameters |= {n: parameters[n]._replace(default=value) for n, value in shown.items()}

    def automatic(clauses: Clauses) -> Mapping[str, object]:
        return (
            tuned_for(name, clauses.variables)
            if is_tuned
            else search.automatic(checked[1], clauses)
        )

    def configured(chosen: Mapping[str, object]) -> tuple[Any, Any]:
        chosen = {**defaults, **chosen, **settings}
        its = configure(optimizer.Parameters, {n: v for n, v in chosen.items() if n in own})
        return its, configure(search.declaration, {n: v for n, v in chosen.items() if n not in own})

    checked = configured({})

    def optimize(run: Run) -> None:
        its, rest = configured(automatic(run.clauses)) if is_tuned else checked
        start, fastest = run.start, compiled(optimizer, its, run.clauses.variables)
        begun = starting_at(fastest, run.starting_point(), start.known) if start else fastest
        search.function(begun, its, rest, run)

    whole = partial(_prepare_and_search, algorithm, search, optimize)
    parts = name, *(search.parts or ()), *["compiled"] * (optimizer in COMPILED)
    return Method(name + mode, algorithm, whole, parameters, parts, _summary(optimizer), automatic)


def _on_formulas(optimizer: type[Optimizer]) -> dict[str, object]:
    """A formula's minima are corners of the box, which these settings reach soonest."""
    if issubclass(optimizer, HillClimber):
        return {"step": "flip"}
    return {"walls": "clip"} if issubclass(optimizer, GA | GSA) else {}


def _own_flow(
    task: Task, name: str, flow: type[Flow], mode: str | None, settings: Mapping[str, object]
) -> Method:
    if mode:
        raise ContsatError(f"only an optimizer has modes, and {name} is a flow")
    if task == "maxsat":
        raise ContsatError(f"{name} is a flow, and flows are not for MaxSAT")
    search = Search(partial(follow_own, flow), flow.Parameters)
    algorithm, parameters = Algorithm(search, traces=True), configure(flow.Parameters, settings)
    whole = partial(_prepare_and_search, algorithm, search, partial(search.function, parameters))
    return Method(name, algorithm, whole, declared(flow.Parameters), ("flow",), _summary(flow))


def _summary(own: OwnClass) -> str:
    return (own.__doc__ or "").strip().partition("\n")[0]


def _prepare_and_search(
    algorithm: Algorithm, search: Search, function: Callable[[Run], None], run: Run
) -> None:
    if search.prepares_itself or (prepare(run) and (not algorithm.descends or repair(run))):
        function(run)
