"""How a name, a label or a class, with its settings, becomes a search that is ready to run."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeAlias

from contsat.baselines.external import read_template
from contsat.core.labels import (
    EXTERNAL,
    MODES,
    PURE,
    WEIGHTED,
    WITH_DESCENT,
    split_label,
    split_mode,
)
from contsat.core.parameters import Parameter, configure, declared, require_known
from contsat.core.run import Run, Task
from contsat.errors import ContsatError, unknown_choice
from contsat.formulas.clauses import Clauses
from contsat.formulas.constraints import NATIVE_KINDS
from contsat.optimizers.base import Optimizer, starting_at
from contsat.optimizers.ga import GA
from contsat.optimizers.gsa import GSA
from contsat.optimizers.hill_climber import HillClimber
from contsat.optimizers.lookup import OWN_OPTIMIZER, find_class
from contsat.optimizers.registry import OPTIMIZERS
from contsat.relaxation.compiled.optimizer import COMPILED, compiled
from contsat.relaxation.flows.own import Flow, follow_own
from contsat.relaxation.tuned import TUNED, defaults_of, tuned_for
from contsat.simd.fixed import LANES as DESCENT_LANES
from contsat.solving.algorithms import (
    ALGORITHMS,
    ANY_COMMAND,
    EXTERNAL_SOLVER,
    IN_MODE,
    Algorithm,
    Search,
    name_in_table,
    names,
    nothing_automatic,
)
from contsat.solving.portfolio import repair
from contsat.solving.preparation import prepare

OwnClass: TypeAlias = type[Optimizer] | type[Flow]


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
    automatic: Callable[[Clauses], Mapping[str, object]] = nothing_automatic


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
    is_external, name = text.lower().startswith(EXTERNAL), name_in_table(text.lower())
    algorithm = EXTERNAL_SOLVER if is_external else ALGORITHMS[name] if name else None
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
    _require_descent(descent, IN_MODE[chosen], f"{found[0]}{chosen}")
    return _in_mode(task, found[0], found[1], chosen, settings)


def find_own(algo: object) -> tuple[str, OwnClass] | None:
    """The label and class of an optimizer, or of a user's flow."""
    return find_class(algo, Optimizer, Flow)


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
    algorithm = replace(IN_MODE[mode], optimizer=optimizer)
    search = algorithm.search_for(task)
    assert search is not None
    own = declared(optimizer.Parameters)
    parameters = {**declared(search.declaration), **own}
    require_known(settings, {**own, **parameters})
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
    algorithm, parameters = (
        Algorithm(search, native=NATIVE_KINDS, traces=True),
        configure(flow.Parameters, settings),
    )
    whole = partial(_prepare_and_search, algorithm, search, partial(search.function, parameters))
    return Method(name, algorithm, whole, declared(flow.Parameters), ("flow",), _summary(flow))


def _summary(own: OwnClass) -> str:
    return (own.__doc__ or "").strip().partition("\n")[0]


def _prepare_and_search(
    algorithm: Algorithm, search: Search, function: Callable[[Run], None], run: Run
) -> None:
    if search.prepares_itself or (prepare(run) and (not algorithm.descends or repair(run))):
        function(run)
