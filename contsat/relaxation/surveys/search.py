"""Surveys fix most variables of a formula, and the descent finishes what is left."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from contsat.core.parameters import parameter
from contsat.core.run import Run
from contsat.formulas.clauses import Clauses, Reduced, Simplified
from contsat.formulas.partial import corner
from contsat.relaxation.blocks import Turn
from contsat.relaxation.descent.descent import Descent
from contsat.relaxation.descent.search import FIRST_TURN, DescentParameters, new_descent
from contsat.relaxation.surveys.decimation import Decimation
from contsat.runtime.arrays import Bools
from contsat.runtime.budget import OutOfTimeError
from contsat.runtime.threads import ThreadPool
from contsat.simplification.reduction import fix
from contsat.simplification.simplify import simplify

LABEL = "survey+descent"

_FEWEST_VARIABLES = 700
_LENGTHS = range(3, 9)
_ODD_CLAUSES = 0.05
# Occurrences that fall at random have a variance equal to their mean. Structure has far more.
_MOST_DISPERSION = 1.5
# The bits of freedom that the clauses take from each variable; at the threshold, 0.82 to 1.
_LEAST_LOAD = 0.55

# Surveys converge if their mean change falls to this within so many sweeps.
_SETTLED, _MOST_FIRST_SWEEPS = 0.004, 100
# Below this mean bias surveys are trivial, and `rho` falls toward belief propagation.
_TRIVIAL = 0.2
_SWEEPS_BETWEEN_CHECKS = 32
# Each attempt is this much slower than the last, and frees more.
_SLOWING, _MOST_BACKTRACK = 1.5, 0.9
# What is left with more variables gets surveys of its own: so many attempts, at a slower pace.
_LARGE_REST, _ATTEMPTS_ON_A_REST, _SLOWING_ON_A_REST = 4000, 3, 2
# On more variables, probing and elimination take longer than they save.
_THOROUGH = 10_000
_FINISHING_SWEEPS = 300
# The descent can repair a near miss on a formula of up to so many literals.
_REPAIRABLE = 100_000
# In a larger one a contradiction is local, so every other attempt frees only this share.
_RETREAT = 0.25
# Surveys that say nothing earn another search as long a turn as so many sweeps in vain.
_SILENCE = 1200


@dataclass(frozen=True)
class SurveyParameters(DescentParameters):
    pace: float = parameter(0.014, "share of the free variables fixed after a sweep", 1e-6, 1)
    backtrack: float = parameter(0.75, "variables freed for each that is fixed", 0, 0.99)
    leave: float = parameter(0.2, "share of the variables that is left to the descent", 0, 1)


def suits_surveys(clauses: Clauses) -> bool:
    """Whether the formula is large and looks random: surveys assume few short cycles."""
    return clauses.variables >= _FEWEST_VARIABLES and looks_random(clauses)


def looks_random(clauses: Clauses) -> bool:
    """Whether it is as good as random, and has enough clauses to be hard."""
    lengths = clauses.lengths
    counts = np.array([np.count_nonzero(lengths == length) for length in _LENGTHS])
    load = -(counts * np.log2(1 - 0.5 ** np.array(_LENGTHS))).sum() / clauses.variables
    if counts.sum() < (1 - _ODD_CLAUSES) * clauses.size or load < _LEAST_LOAD:
        return False
    occurrences = np.bincount(clauses.literals >> 1, minlength=clauses.variables)
    return bool(occurrences.var() < _MOST_DISPERSION * occurrences.mean())


def survey(parameters: SurveyParameters, run: Run) -> None:
    for _ in survey_rounds(parameters, run):
        pass


def survey_rounds(
    parameters: SurveyParameters, run: Run, other: Turn | None = None
) -> Generator[None, None, None]:
    """The search, pausing many times a second until a model or the budget's end.

    `other` has a turn after each attempt. If the surveys say nothing, it and the descent take over.
    """
    with ThreadPool(run.threads, run.budget) as pool:
        descent = yield from _Search(parameters, run, pool).rounds(other=other)
        if other and not run.budget.exhausted:
            yield from other(_SILENCE)
        if descent := descent or new_descent(parameters, run, pool):
            yield from descent.rounds_in_turns(FIRST_TURN, other)


class _Search:
    def __init__(self, parameters: SurveyParameters, run: Run, pool: ThreadPool) -> None:
        self._parameters, self._run, self._pool, self._budget = parameters, run, pool, run.budget
        self._rng = np.random.default_rng([run.seed, 2])
        self._state = Decimation(run.clauses, pool, self._rng)
        self._sweeps = 0
        self._descent: Descent | None = None

    def rounds(
        self, attempts: int | None = None, other: Turn | None = None
    ) -> Generator[None, None, Descent | None]:
        """A contradiction after guesses proves nothing: it frees them, and calls for care.

        If the surveys say nothing, this returns the descent as far as it has come, if at all.
        """
        run, state = self._run, self._state
        is_repairable = len(run.clauses.literals) <= _REPAIRABLE
        for attempt in count() if attempts is None else range(attempts):
            self._sweeps, run.credit = 0, LABEL
            if attempt % 2 and not is_repairable:
                state.retreat(_RETREAT)
            else:
                state.start_afresh()
            if (yield from self._converge()):
                yield from self._decimate()
            self._offer(state.values())
            if not state.fixings.any() and not self._budget.exhausted:
                run.credit = LABEL if attempt else "descent"
                if attempts:
                    yield from self._descend(_FINISHING_SWEEPS)
                return self._descent
            yield from self._finish()
            if is_repairable:
                yield from self._descend(2 * self._sweeps, state.values())
            if other and not self._budget.exhausted:
                yield from other(3 * self._sweeps if is_repairable else self._sweeps)
            if self._budget.exhausted:
                break
            pace, backtrack = self._parameters.pace / _SLOWING, self._parameters.backtrack
            backtrack = max(backtrack, (backtrack + _MOST_BACKTRACK) / 2)
            self._parameters = replace(self._parameters, pace=pace, backtrack=backtrack)
        return None

    def _sweep(self, rho: float) -> float:
        change = self._state.sweep(rho)
        self._budget.evaluations += 1
        self._sweeps += 1
        self._state.trace(self._run)
        if self._sweeps % _SWEEPS_BETWEEN_CHECKS == 0 and not self._budget.exhausted:
            self._state.refresh()
        if self._sweeps % _SWEEPS_BETWEEN_CHECKS == 1:
            self._offer(self._state.values())
        self._run.report()
        return change

    def _converge(self) -> Generator[None, None, bool]:
        while self._sweeps < _MOST_FIRST_SWEEPS and not self._budget.exhausted:
            if self._sweep(1.0) <= _SETTLED:
                return True
            yield
        return False

    def _decimate(self) -> Iterator[None]:
        parameters, variables, rho = self._parameters, self._run.clauses.variables, 1.0
        while not self._budget.exhausted:
            free, bias = self._state.weigh(rho)
            is_trivial = bias < _TRIVIAL
            if free <= parameters.leave * variables:
                return
            if is_trivial and (rho == 0 or _LARGE_REST < free < variables / 2):
                return
            if is_trivial:
                rho = max(0, rho - 0.01 - 0.15 * (1 - rho))
            else:
                gain = max(1, round(parameters.pace * free))
                freeing = round(gain * parameters.backtrack / (1 - parameters.backtrack))
                freeing = min(freeing, (variables - free) // 2, free // 4)
                self._state.decide(min(gain + freeing, free), freeing)
            self._sweep(rho)
            yield

    def _finish(self) -> Iterator[None]:
        """Search the free variables alone, unless the fixed ones are in plain contradiction."""
        if self._budget.exhausted or (rest := self._rest()) is None:
            return
        run, parameters = self._run, self._parameters
        part = run.on_part(rest, int(self._rng.integers(2**31)), self._budget)
        rounds: Iterator[None] = iter(())
        if rest.clauses.variables > _LARGE_REST:
            slower = replace(parameters, pace=parameters.pace / _SLOWING_ON_A_REST)
            rounds = _Search(slower, part, self._pool).rounds(_ATTEMPTS_ON_A_REST)
        elif rest.clauses.size and (descent := new_descent(parameters, part, self._pool)):
            rounds = descent.rounds(_FINISHING_SWEEPS)
        for _ in rounds:
            run.report()
            yield
        self._offer(part.best_values())

    def _rest(self) -> Simplified | None:
        fixings, whole = self._state.fixings, Reduced.of(Simplified(self._run.clauses))
        try:
            fixed = fix(whole, fixings > 0, fixings != 0, self._budget)
        except OutOfTimeError:
            return None
        if fixed is None:
            return None
        thorough = fixed.hard.clauses.variables <= _THOROUGH
        rest = simplify(fixed.hard.clauses, self._budget, thorough=thorough)
        return rest and rest._replace(steps=fixed.hard.steps + rest.steps)

    def _descend(self, sweeps: int, start: Bools | None = None) -> Iterator[None]:
        """The descent on the whole formula, for some sweeps."""
        self._descent = self._descent or new_descent(self._parameters, self._run, self._pool)
        if self._descent and not self._budget.exhausted:
            if start is not None:
                self._descent.start_from(corner(start))
            yield from self._descent.rounds(sweeps)

    def _offer(self, values: Bools) -> None:
        self._run.offer(values, self._state.violated_by(values))
