"""Reweighted belief propagation (Krzakala, Mézard and Zdeborová, 2012), which `dmm` finishes.

A quietly planted model makes half of all literals false, and the typical model of a random formula
fewer. Counting a model less for each true literal evens that out, and the beliefs then settle on
the planted one. The factor amounts to a field on each literal, under the surveys' kernel at rho 0.
"""

import sys
from collections.abc import Iterator
from functools import cached_property
from itertools import chain

import numpy as np

from contsat.core.run import Run
from contsat.formulas.clauses import Clauses
from contsat.relaxation.flows.dmm import DmmParameters, dmm, memcomputing
from contsat.relaxation.flows.search import Flowing
from contsat.relaxation.surveys.decimation import Decimation
from contsat.runtime.arrays import Doubles, Singles
from contsat.runtime.threads import ThreadPool

BELIEF_LABEL = "belief+dmm"

# Beliefs have settled if their mean change falls to this. If not, they are mirrored after so long.
_SETTLED, _PATIENCE = 0.004, 40
# After so many sweeps `dmm` takes them as they are.
_OLDEST = 10 * _PATIENCE
# Without it, sweeps end in chaos before the planted model can show.
_DAMPING = 0.25
# Beliefs that settle with a smaller mean leaning say nothing.
_TRIVIAL = 0.3
_SWEEPS_BETWEEN_CHECKS, _FINISHING_STEPS = 10, 500
# The tuned constants are restless, and are slower to reach a model that is close by.
_FINISHING = DmmParameters(constants="published")
# Longer clauses have a factor of 1 in single precision, whose range also bounds the field.
_LONGEST, _STRONGEST = 30, 80.0


def belief(_: object, run: Run) -> None:
    """`dmm` first tries any start. Where the beliefs say nothing, it goes on alone."""
    with ThreadPool(run.threads, run.budget) as pool:
        beliefs = Beliefs(run, pool)
        from_start = beliefs.finish(run.starting_point()) if run.start else ()
        for _ in chain(from_start, beliefs.rounds(sys.maxsize)):
            pass
    if not run.budget.exhausted:
        run.credit = "dmm"
        dmm(DmmParameters(), run)


def reweighting(clauses: Clauses) -> Singles:
    """For each literal, 1 over the product of the factors of its clauses."""
    lengths = clauses.lengths
    logarithms = -np.log([balancing_factor(length) for length in range(_LONGEST + 1)])
    each = logarithms[lengths.clip(max=_LONGEST)].repeat(lengths)
    sums = np.bincount(clauses.literals, each, 2 * clauses.variables)
    field: Singles = np.exp(sums.clip(max=_STRONGEST), dtype=np.float32)
    return field


def balancing_factor(length: int) -> float:
    """The root in (0, 1) of `(1 + f)^(length - 1) (1 - f) = 1`. A pair has none, and gets 1."""
    factor = 1.0
    for _ in range(40 if length > 2 else 0):
        factor = 1 - (1 + factor) ** (1 - length)
    return factor


class Beliefs:
    def __init__(self, run: Run, pool: ThreadPool) -> None:
        self._run, self._pool, self._age, self._allowance = run, pool, 0, 0
        self._say_nothing, self._finishing_steps = False, _FINISHING_STEPS

    @cached_property
    def _state(self) -> Decimation:
        run = self._run
        rng = np.random.default_rng([run.seed, 5])
        return Decimation(run.clauses, self._pool, rng, reweighting(run.clauses))

    def rounds(self, evaluations: int) -> Iterator[None]:
        """Go on for about so long. Whenever the beliefs settle, `dmm` starts from them."""
        budget = self._run.budget
        self._allowance += evaluations
        while self._allowance > 0 and not (budget.exhausted or self._say_nothing):
            before = budget.evaluations
            has_settled = self._sweep() <= _SETTLED
            if (has_settled or self._age == _OLDEST) and not budget.exhausted:
                self._age, point = 0, self._state.point()
                self._say_nothing = has_settled and abs(point).mean() < _TRIVIAL
                if not self._say_nothing:
                    yield from self.finish(point)
            self._allowance -= budget.evaluations - before
            yield

    def finish(self, point: Doubles) -> Iterator[None]:
        run = self._run
        flowing = Flowing(memcomputing(_FINISHING, run.clauses), 1, run, self._pool)
        flowing.place(point)
        yield from flowing.rounds(self._finishing_steps)
        self._finishing_steps *= 2  # Beliefs may well settle on the same point again.

    def _sweep(self) -> float:
        run, state = self._run, self._state
        if self._age == 0:
            state.start_afresh()
        elif self._age % _PATIENCE == 0:
            # What pairs of literals tell fits the model and its opposite alike.
            state.mirror()
        elif self._age % _SWEEPS_BETWEEN_CHECKS == 0:
            state.refresh()
        change = state.sweep(0.0, _DAMPING)
        run.budget.evaluations += 1
        state.trace(run)
        if self._age % _SWEEPS_BETWEEN_CHECKS == 0:
            values = state.values()
            run.offer(values, state.violated_by(values))
        self._age += 1
        return change
