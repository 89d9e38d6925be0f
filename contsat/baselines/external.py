"""Any program that reads DIMACS or WCNF and prints its answer, as an algorithm."""

import io
import math
import os
import re
import shlex
import shutil
import signal
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from contsat.baselines.answers import read_answer
from contsat.core.labels import EXTERNAL
from contsat.core.run import Run
from contsat.errors import ContsatError, InputError, counted
from contsat.exact.cdcl import decide
from contsat.exact.search import try_to_beat
from contsat.formats.solution import Solution, cost_claim, parse_solution
from contsat.formats.writing import write_dimacs, write_wcnf
from contsat.formulas.check import completed
from contsat.formulas.instance import Instance
from contsat.runtime.arrays import Ints
from contsat.runtime.budget import Budget, OutOfTimeError
from contsat.runtime.supervisor import KEPT_BYTES, Execution, Stopped, Supervisor

_PLACEHOLDER = re.compile(r"\{(file|seed|timeout)\}")
# Stands for no limit, and fits in a C int.
_LONGEST_TIMEOUT = 10**9
_BYTES_A_VALUE = 16
# Seconds from SIGTERM to the kill, in which a MaxSAT solver prints its best.
_GRACE = 0.8


class Template(NamedTuple):
    """A command with placeholders, and the text that it was read from."""

    label: str
    words: list[str]

    def fill(self, file: Path, seed: int, seconds: float) -> list[str]:
        # Most solvers take whole seconds only, and read 0 as no limit.
        timeout = max(1, math.ceil(min(seconds, _LONGEST_TIMEOUT)))
        values = {"file": file, "seed": seed, "timeout": timeout}
        return [_PLACEHOLDER.sub(lambda match: str(values[match[1]]), word) for word in self.words]


def read_template(label: str) -> Template:
    """The command in `external:COMMAND`, whose program must exist."""
    if not label.isprintable():
        raise ContsatError(f"{label!r} holds a character that cannot be printed")
    try:
        words = shlex.split(label[len(EXTERNAL) :])
    except ValueError as error:
        raise ContsatError(f"{label} cannot be split into words: {str(error).lower()}") from None
    if not words:
        raise ContsatError(
            f"{EXTERNAL} needs a command, as in '{EXTERNAL}yalsat {{file}} {{seed}}'"
        )
    words[0] = os.path.expanduser(words[0])
    if shutil.which(words[0]) is None:
        cause = "it is not executable" if os.path.exists(words[0]) else "there is no such program"
        if os.path.isfile(words[0]) and os.access(words[0], os.X_OK):
            cause = f"it is not on the PATH; write ./{words[0]}"
        raise ContsatError(f"cannot run {words[0]!r}: {cause}")
    return Template(label, words if any("{file}" in word for word in words) else [*words, "{file}"])


def search_externally(template: Template, run: Run) -> None:
    try:
        encoded, started = run.form, 0.0
    except OutOfTimeError:
        return

    def write(stream: IO[bytes]) -> None:
        nonlocal started
        if run.task == "maxsat":
            # Some solvers misread the format without a header.
            write_wcnf(encoded.weighted(), stream, header=True)
        else:
            write_dimacs(encoded.hard, stream)
        started = run.budget.elapsed

    try:
        outcome = _execute(template, write, run)
    except Stopped as stopped:
        run.budget.stop()
        _accept_solution(template.label, stopped.outcome, started, run)
        raise
    if outcome and run.task == "maxsat":
        _accept_solution(template.label, outcome, started, run)
    elif outcome and outcome.code is not None:
        _accept_models(template.label, outcome, run)


class _TimedFile(io.BufferedWriter):
    """Keeps the time limit while a large formula is written."""

    def __init__(self, path: Path, budget: Budget) -> None:
        super().__init__(io.FileIO(path, "w"))
        self._budget = budget

    def write(self, data: bytes) -> int:  # type: ignore[override]
        if self._budget.seconds_left <= 0:
            raise OutOfTimeError
        return super().write(data)


def _execute(template: Template, write: Callable[[IO[bytes]], None], run: Run) -> Execution | None:
    """Run the command on the formula's file. None if time ends while that is written."""
    name, grace = ("formula.wcnf", _GRACE) if run.task == "maxsat" else ("formula.cnf", 0)
    with Supervisor() as supervisor:
        file = supervisor.folder / name
        try:
            with _TimedFile(file, run.budget) as stream:
                write(stream)
        except OutOfTimeError:
            return None
        except OSError as error:
            raise ContsatError(f"cannot write {str(file)!r}: {error.strerror}") from None
        seconds = run.budget.seconds_left
        keep = KEPT_BYTES + _BYTES_A_VALUE * run.form.hard.variables
        outcome = supervisor.run(template.fill(file, run.seed, seconds), seconds, keep, grace)
    if outcome.code != -signal.SIGXCPU:
        return outcome
    # The limit on processor time that it inherits is a time-out too, but not the one asked for.
    warnings.warn(f"{template.label} was cut short: {outcome.ending}", stacklevel=1)
    return outcome._replace(code=None)


def _accept_models(label: str, outcome: Execution, run: Run) -> None:
    answer = read_answer(label, outcome)
    if answer.claim == "UNSAT":
        _confirm_refutation(label, run)
        return
    for literals, _ in _trusted(label, answer, run):
        found = run.check(completed(literals, run.instance.variables))
        if (violated := found.score.violated) and answer.claim == "SAT":
            clauses = counted(violated, "clause")
            raise ContsatError(f"{label} gave a false model, which violates {clauses}")
        run.keep(found)


def _accept_solution(label: str, outcome: Execution, started: float, run: Run) -> None:
    variables = run.form.hard.variables
    if outcome.code is None:
        answer = _partial_answer(outcome, run)
    else:
        answer = read_answer(label, outcome, variables)
    if answer.claim == "UNSAT":
        _confirm_refutation(label, run)
        return
    is_claimed, checked = answer.is_optimal or answer.claim == "SAT", []
    for literals, stated in _trusted(label, answer, run):
        checked.append(found := run.check(completed(literals, variables)))
        cost = None if found.score.violated else found.score.cost
        if cost is None and (is_claimed or stated is not None):
            raise ContsatError(f"{label} gave a false model, which violates a hard clause")
        if not run.instance.has_only_clauses:  # It has counted the cost of the encoding.
            encoded = Instance.of(run.form.weighted()).check(found.values)
            cost = None if encoded.violated else encoded.cost
        if stated not in (None, cost) and not _was_overtaken(outcome, cost):
            raise ContsatError(f"{label} said 'o {stated}', but its model costs {cost}")
    if not checked:
        if (stated := cost_claim(outcome.output, f"the output of {label}").cost) is not None:
            warnings.warn(f"{label} said 'o {stated}' but printed no whole model", stacklevel=1)
        return
    # Only the last `o` line is timed, so the others stay out of the history.
    best = min(checked, key=lambda found: found.score[:2])
    heard, delay = outcome.last_cost or (None, 0.0)
    run.keep(best, seconds=started + delay if heard == best.score.cost else None)
    if answer.is_optimal:
        _confirm_optimum(label, run)


def _trusted(label: str, answer: Solution, run: Run) -> list[tuple[Ints, int | None]]:
    """The assignments that cannot be statistics, each with the cost that is stated for it."""
    is_sure = answer.is_marked or answer.is_optimal or answer.claim == "SAT"
    pairs = zip(answer.assignments, answer.costs, strict=True)
    kept = [pair for pair in pairs if is_sure or _is_whole(pair[0], run)]
    if answer.assignments and not kept:
        cause = "its numbers are no whole assignment"
        warnings.warn(f"the output of {label} was not understood ({cause})", stacklevel=1)
    return kept


def _partial_answer(outcome: Execution, run: Run) -> Solution:
    """What a solver printed before it was stopped, perhaps in the middle of its last model."""
    with suppress(InputError):
        answer = parse_solution(outcome.output, "output", run.form.hard.variables)
        if not answer.assignments or _is_whole(answer.assignments[-1], run):
            return answer
        return Solution(None, answer.assignments[:-1], answer.is_marked, answer.costs[:-1])
    return Solution(None, [])


def _was_overtaken(outcome: Execution, cost: int | None) -> bool:
    """Whether a solver that prints every solution was stopped between a cost and its model."""
    before_model = outcome.output.rpartition("\nv")[0]
    return outcome.code is None and cost_claim(before_model, "output").cost == cost


def _confirm_refutation(label: str, run: Run) -> None:
    verdict = decide(run.instance, run.budget.seconds_left)
    if verdict == "SAT":
        raise ContsatError(f"{label} said UNSAT, but python-sat finds the formula satisfiable")
    if verdict == "UNSAT":
        run.refute(f"{label}, confirmed by python-sat")
    else:
        _warn_unconfirmed(label, "UNSAT")


def _confirm_optimum(label: str, run: Run) -> None:
    trial = try_to_beat(run.instance, run.best_values(), run.budget.seconds_left)
    if trial.cost != run.cost:
        better = f"python-sat finds a solution of cost {trial.cost}"
        raise ContsatError(f"{label} said that {run.cost} is the optimum, but {better}")
    run.prove(trial.bound)
    if not run.is_optimal:
        _warn_unconfirmed(label, "OPTIMUM")


def _warn_unconfirmed(label: str, claim: str) -> None:
    message = f"{label} said {claim}, which python-sat could not confirm in the time left"
    warnings.warn(message, stacklevel=1)


def _is_whole(literals: Ints, run: Run) -> bool:
    """Whether numbers name each variable in use once, and no foreign one: statistics do not."""
    (hard, soft, _, _), variables = run.form, np.unique(abs(literals))
    if len(variables) < len(literals) or variables.max(initial=0) > hard.variables:
        return False
    return all(np.isin(abs(part.literals), variables).all() for part in (hard, soft))
