"""Searches that are made of others: the default's choice, the hybrids, and hardening."""

import math
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from contsat.core.run import Run
from contsat.exact.cdcl import CdclParameters
from contsat.exact.search import beside, cdcl_for, prover_beside
from contsat.formulas.constraints import NATIVE_KINDS
from contsat.formulas.instance import Instance
from contsat.formulas.native import encoded_size
from contsat.formulas.partial import Partial
from contsat.relaxation.descent.search import DescentParameters, descent_rounds, repair_rounds
from contsat.relaxation.descent.soft.search import descend_until_hardened
from contsat.relaxation.surveys.beliefs import BELIEF_LABEL, Beliefs
from contsat.relaxation.surveys.search import (
    LABEL,
    SurveyParameters,
    looks_random,
    suits_surveys,
    survey_rounds,
)
from contsat.runtime.arrays import Bools
from contsat.runtime.budget import Budget
from contsat.runtime.clock import RunClock
from contsat.runtime.memory import fits_in_memory
from contsat.runtime.threads import ThreadPool
from contsat.solving.preparation import prepare, reduce

# A formula of fewer literals is often solved within these seconds, and not worth a process.
_SMALL, _HEAD_START = 20_000, 0.01
JOIN_AFTER = 1.0
"""The seconds without a model after which CDCL joins a call with no algorithm and no limit."""
# About what Kissat takes for each variable and for each literal.
_CDCL_BYTES = 300, 50
# And what beliefs and `dmm` take for each literal.
_BELIEF_BYTES = 60
# Sweeps of the beliefs for each of a search that fails.
_SHARE, _SHARE_IN_A_STALL, _SWEEPS_BEFORE_BELIEFS = 0.04, 0.25, 1500
# A search has stalled far from 0 with this share of the clauses that a random assignment violates.
_STALL, _FEWEST_FOR_A_STALL = 0.04, 30


@dataclass(frozen=True)
class HybridParameters(CdclParameters, SurveyParameters):
    pass


def search_by_shape(parameters: SurveyParameters, run: Run) -> None:
    """Surveys for a large random formula, the descent for any other, and beliefs if they fail."""
    with closing(_rounds_by_shape(parameters, run)) as rounds, ExitStack() as stack:
        if run.cdcl_may:
            _search_until(JOIN_AFTER, rounds, run)
            if not run.budget.exhausted:
                _let_cdcl_join(run, stack)
        _finish(rounds)


def hybrid(parameters: HybridParameters, run: Run) -> None:
    """CDCL searches just as it would alone, so with a core of its own it loses no time."""
    run.threads = max(1, run.threads - 1)
    with closing(_rounds_by_shape(parameters, run)) as rounds:
        if _size_for_cdcl(run) < _SMALL or run.budget.seconds_left <= 0:
            _search_until(_HEAD_START, rounds, run)
        if run.budget.seconds_left > 0:
            with beside(run, cdcl_for(run, parameters)) as wait:
                _finish(rounds)
                wait()  # The search may have run out of evaluations, which do not bind CDCL.


def repair(run: Run) -> bool:
    """Look for a model of the hard clauses near the run's start. False if that ends the run."""
    _finish(repair_rounds(run))
    return not run.budget.exhausted


def descend_softly(parameters: DescentParameters, run: Run) -> None:
    """The descent on MaxSAT, laid out anew whenever many soft clauses have become hard."""
    with ThreadPool(run.threads, run.budget) as pool:
        while (hardened := descend_until_hardened(parameters, run, pool)) and reduce(run, hardened):
            pass


def soft_hybrid(parameters: DescentParameters, run: Run) -> None:
    """The descent takes up whatever RC2 finds, and RC2's bounds can prove its solution optimal."""
    run.threads = max(1, run.threads - 1)
    with prover_beside(run) as wait:
        if prepare(run) and repair(run):
            descend_softly(parameters, run)
        wait()


def _rounds_by_shape(parameters: SurveyParameters, run: Run) -> Generator[None, None, None]:
    """Prepare the run and search, pausing many times a second."""
    if not prepare(run):
        return
    # Surveys have no use for a start, so they must wait until it has led nowhere.
    yield from repair_rounds(run)
    if run.budget.exhausted:
        return
    with ThreadPool(run.threads, run.budget) as pool:
        try:
            if run.reduced.native:
                run.credit = "descent"
                yield from descent_rounds(parameters, run)
            elif suits_surveys(run.clauses):
                run.label = run.label and LABEL
                yield from survey_rounds(parameters, run, _ForPlanted(run, pool).turn)
            else:
                run.credit = "descent"
                yield from descent_rounds(parameters, run, _ForPlanted(run, pool).turn)
        finally:
            if run.label and run.incumbent and run.incumbent.found_by == BELIEF_LABEL:
                run.label = BELIEF_LABEL


def timed_rounds(
    instance: Instance, start: Partial | None, seed: int
) -> Generator[float, None, tuple[Bools | None, float]]:
    """The default search, with each round's seconds. The last gives a model, or None if refuted."""
    clock = RunClock()
    run = Run(instance, Budget(clock=clock), seed, simplifying=True, native_kinds=NATIVE_KINDS)
    run.given_start = start and start.resized(instance.variables)
    with closing(_rounds_by_shape(SurveyParameters(), run)) as rounds:
        while True:
            before = clock()
            with clock:
                next(rounds, None)
            if run.is_settled:
                return (None if run.refuted else run.best_values()), clock() - before
            yield clock() - before


class _ForPlanted:
    """A planted formula looks like a uniform one, so beliefs get turns while others fail."""

    def __init__(self, run: Run, pool: ThreadPool) -> None:
        self._run, self._beliefs, self._sweeps = run, Beliefs(run, pool), 0

    def turn(self, sweeps: int) -> Iterator[None]:
        run, credit = self._run, self._run.credit
        self._sweeps += sweeps
        if (share := self._share()) and self._has_room:
            run.credit = BELIEF_LABEL
            yield from self._beliefs.rounds(math.ceil(sweeps * share))
            run.credit = credit

    def _share(self) -> float:
        violated = self._run.violated
        if violated >= _FEWEST_FOR_A_STALL and violated > _STALL * self._violated_at_random:
            return _SHARE_IN_A_STALL
        return _SHARE if self._sweeps >= _SWEEPS_BEFORE_BELIEFS and self._looks_random else 0

    @cached_property
    def _violated_at_random(self) -> float:
        counts = np.bincount(self._run.clauses.lengths.clip(max=64))
        return float(counts @ 0.5 ** np.arange(len(counts)))

    @cached_property
    def _has_room(self) -> bool:
        return fits_in_memory(_BELIEF_BYTES * len(self._run.clauses.literals))

    @cached_property
    def _looks_random(self) -> bool:
        return looks_random(self._run.clauses)


class _RefutationsOnly:
    def __init__(self, run: Run) -> None:
        self.refute, self.prove = run.refute, run.prove

    def submit(self, values: Bools, found_by: str) -> None:
        pass


def _let_cdcl_join(run: Run, stack: ExitStack) -> None:
    """Nobody asked for it, so the search goes on without it where it cannot be had."""
    a_variable, a_literal = _CDCL_BYTES
    if not fits_in_memory(a_variable * run.form.hard.variables + a_literal * _size_for_cdcl(run)):
        return
    listener: Any = _RefutationsOnly(run) if run.cdcl_may == "refute" else run
    # On what suits surveys it has little hope, and should not slow them.
    prover = partial(cdcl_for(run, CdclParameters(), listener), is_nice=run.label == LABEL)
    with suppress(OSError):
        stack.enter_context(beside(run, prover))


def _size_for_cdcl(run: Run) -> int:
    """In literals, about."""
    hard, _, _, native = run.form
    return len(hard.literals) + (3 * encoded_size(native) if native else 0)


def _search_until(seconds: float, rounds: Generator[None, None, None], run: Run) -> None:
    for _ in rounds:
        if run.budget.elapsed >= seconds:
            return


def _finish(rounds: Generator[None, None, None]) -> None:
    for _ in rounds:
        pass
