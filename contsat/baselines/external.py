"""Any program that reads DIMACS and prints its model, as an algorithm."""

import io
import math
import os
import re
import shlex
import shutil
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from contsat.baselines.answers import read_answer
from contsat.core.labels import EXTERNAL
from contsat.core.run import Run
from contsat.errors import ContsatError, counted
from contsat.exact.cdcl import decide
from contsat.formats.writing import write_dimacs
from contsat.formulas.check import completed, signed_literals, violated_clauses
from contsat.formulas.formula import Formula
from contsat.runtime.arrays import Ints
from contsat.runtime.budget import Budget
from contsat.runtime.supervisor import KEPT_BYTES, Outcome, Supervisor

_PLACEHOLDER = re.compile(r"\{(file|seed|timeout)\}")
# Stands for no limit, and fits in a C int.
_LONGEST_TIMEOUT = 10**9
_BYTES_A_VALUE = 16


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
    run.restore = None  # The solver answers in the formula's own variables.
    write = partial(write_dimacs, run.formula)
    outcome = execute(template, "formula.cnf", write, run.formula.variables, run.seed, run.budget)
    if outcome is None or outcome.code is None:
        return
    claim, assignments, is_marked = read_answer(template.label, outcome)
    if claim == "UNSAT":
        if credit := confirm_refutation(template.label, run.formula, run.budget):
            run.refuted, run.answered_by = True, credit
        return
    for literals in assignments:
        if not (is_marked or claim == "SAT" or is_whole(literals, run.formula)):
            continue
        values = completed(literals, run.formula.variables)
        violated = len(violated_clauses(run.formula, signed_literals(values)))
        if violated and claim == "SAT":
            raise ContsatError(
                f"{template.label} gave a false model, which violates {counted(violated, 'clause')}"
            )
        run.offer(values, violated)


class _OutOfTime(Exception):
    pass


class _TimedFile(io.BufferedWriter):
    """Keeps the time limit while a large formula is written."""

    def __init__(self, path: Path, budget: Budget) -> None:
        super().__init__(io.FileIO(path, "w"))
        self._budget = budget

    def write(self, data: bytes) -> int:  # type: ignore[override]
        if self._budget.seconds_left <= 0:
            raise _OutOfTime
        return super().write(data)


def execute(
    template: Template,
    name: str,
    write: Callable[[IO[bytes]], None],
    variables: int,
    seed: int,
    budget: Budget,
    grace: float = 0,
) -> Outcome | None:
    """Run the command on a file called `name`. None if time ends while that is written."""
    with Supervisor() as supervisor:
        file = supervisor.folder / name
        try:
            with _TimedFile(file, budget) as stream:
                write(stream)
        except _OutOfTime:
            return None
        except OSError as error:
            raise ContsatError(f"cannot write {str(file)!r}: {error.strerror}") from None
        seconds = budget.seconds_left
        keep = KEPT_BYTES + _BYTES_A_VALUE * variables
        return supervisor.run(template.fill(file, seed, seconds), seconds, keep, grace)


def confirm_refutation(label: str, formula: Formula, budget: Budget) -> str | None:
    """Whom to credit with a claim of UNSAT, or None if it stays unconfirmed."""
    verdict = decide(formula, budget.seconds_left)
    if verdict == "SAT":
        raise ContsatError(f"{label} said UNSAT, but python-sat finds the formula satisfiable")
    if verdict == "UNKNOWN":
        warn_unconfirmed(label, "UNSAT")
    return f"{label}, confirmed by python-sat" if verdict == "UNSAT" else None


def warn_unconfirmed(label: str, claim: str) -> None:
    message = f"{label} said {claim}, which python-sat could not confirm in the time left"
    warnings.warn(message, stacklevel=1)


def is_whole(literals: Ints, formula: Formula) -> bool:
    """Whether numbers name each variable in use once, and no foreign one: statistics do not."""
    variables = np.unique(abs(literals))
    if len(variables) < len(literals) or variables.max(initial=0) > formula.variables:
        return False
    return bool(np.isin(abs(formula.literals), variables).all())
