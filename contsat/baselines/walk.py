"""WalkSAT and probSAT, which differ only in how they choose a variable from a violated clause."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contsat.core.parameters import parameter
from contsat.core.run import Run
from contsat.formulas.clauses import Clauses
from contsat.runtime.arrays import Bools, Doubles, Indices, Longs
from contsat.runtime.draws import GOLDEN_GAMMA, scramble
from contsat.runtime.jit import kernel, subroutine
from contsat.runtime.memory import require_memory

Words = NDArray[np.uint64]

# For a longest clause of 3 literals or fewer, of 4, 5, 6, and of 7 or more.
_NOISE = (0.567, 0.38, 0.28, 0.2, 0.15)
_EXPONENTIAL_CB = (2.5, 2.85, 3.7, 5.1, 5.4)
_POLYNOMIAL_CB = 2.06
_TABULATED_BREAKS = 256
# In entries read. Early calls are short, so that the history shows the first fall; the longest
# takes a tenth of a second if every read misses the cache.
_SHORTEST_CALL, _LONGEST_CALL = 2_000, 1_000_000


# Values of `Rule.kind`.
SKC, POLYNOMIAL, EXPONENTIAL = range(3)
# Entries of `State.record`.
RANDOM, FLIPS, VIOLATED, FEWEST, FEWEST_AT = range(5)

# numba would turn a sum of signed and unsigned words into a float.
_ONE, _HALF = np.uint64(1), np.uint64(32)
# Below this total, the weights that underflowed might have mattered.
_LIGHTEST = 1e-200


class Rule(NamedTuple):
    """How a variable is chosen from the violated clause."""

    kind: int
    noise: float
    cb: float
    eps: float
    weights: Doubles
    """probSAT's weight for each small break count, relative to that of 0."""


class State(NamedTuple):
    """An assignment and all that follows from it. Literals are numbered as in `Clauses`."""

    literals: Indices
    offsets: Indices
    occurrences: Indices
    """The clauses that hold each literal, from `occurrence_offsets[literal]`."""
    occurrence_offsets: Indices
    values: Bools
    support: Words
    """A clause's true literals: their count in the low half, their variables' sum in the high."""
    breaks: Indices
    """How many clauses each variable alone satisfies."""
    violated: Indices
    places: Indices
    """Where a violated clause stands in `violated`."""
    best: Bools
    trail: Indices
    """The variables flipped since `best`, as far as they fit."""
    totals: Doubles
    """Room for a running total along the longest clause."""
    record: Longs


@dataclass(frozen=True)
class WalksatParameters:
    noise: float | None = parameter(None, "chance of a random flip when none is free", 0, 1)


@dataclass(frozen=True)
class ProbsatParameters:
    function: str | None = parameter(
        None, "how weight falls with the break count", choices=("polynomial", "exponential")
    )
    cb: float | None = parameter(
        None, "the polynomial's exponent or the exponential's base", 1, 100
    )
    eps: float = parameter(0.9, "added to the break count in the polynomial", 0.001, 100)


def walksat(parameters: WalksatParameters, run: Run) -> None:
    longest = _longest(run.clauses)
    noise = _by_length(_NOISE, longest) if parameters.noise is None else parameters.noise
    _walk(Rule(SKC, float(noise), 0.0, 0.0, np.empty(0)), longest, run)


def probsat(parameters: ProbsatParameters, run: Run) -> None:
    longest = _longest(run.clauses)
    breaks, eps = np.arange(_TABULATED_BREAKS, dtype=np.float64), float(parameters.eps)
    is_polynomial = parameters.function == "polynomial" if parameters.function else longest <= 3
    if is_polynomial:
        cb = float(parameters.cb or _POLYNOMIAL_CB)
        rule = Rule(POLYNOMIAL, 0.0, cb, eps, (eps / (eps + breaks)) ** cb)
    else:
        cb = float(parameters.cb or _by_length(_EXPONENTIAL_CB, longest))
        rule = Rule(EXPONENTIAL, 0.0, cb, eps, cb**-breaks)
    _walk(rule, longest, run)


def _longest(clauses: Clauses) -> int:
    return int(np.diff(clauses.offsets).max())


def _by_length(constants: tuple[float, ...], longest: int) -> float:
    return constants[min(max(longest, 3), 7) - 3]


def _walk(rule: Rule, longest: int, run: Run) -> None:
    budget = run.budget
    state = _blank_state(run.clauses, longest, run.seed)
    state.values[:] = state.best[:] = run.starting(state.values)
    record = state.record
    if budget.evaluations_left < 1 or not _over_clauses(evaluate, state, run):
        return
    budget.evaluations = spent_before = budget.evaluations + 1
    record[FEWEST] = record[VIOLATED]
    run.offer(state.best, int(record[FEWEST]))

    state.occurrence_offsets.cumsum(out=state.occurrence_offsets)
    if not _over_clauses(list_occurrences, state, run):
        return
    last_flip, work = min(budget.evaluations_left, sys.maxsize), _SHORTEST_CALL
    while not budget.exhausted:
        flip_until(state, rule, last_flip, work)
        _, done, _, fewest, fewest_at = record.tolist()
        budget.evaluations = spent_before + done
        run.offer(state.best, fewest, spent_before + fewest_at)
        work = min(2 * work, _LONGEST_CALL)


def _blank_state(clauses: Clauses, longest: int, seed: int) -> State:
    variables, size = clauses.variables, clauses.size
    needed = clauses.literals.nbytes + 16 * size + 20 * variables + 8 * longest
    require_memory(needed, "free some memory, or try a smaller formula")
    rng = np.random.default_rng(seed)
    values = rng.integers(2, size=variables, dtype=np.bool_)
    record = np.zeros(FEWEST_AT + 1, np.int64)
    record[RANDOM] = rng.integers(2**63)
    return State(
        literals=clauses.literals,
        offsets=clauses.offsets,
        occurrences=np.empty_like(clauses.literals),
        occurrence_offsets=np.zeros(2 * variables + 1, np.uint32),
        values=values,
        support=np.empty(size, np.uint64),
        breaks=np.zeros(variables, np.uint32),
        violated=np.empty(size, np.uint32),
        places=np.empty(size, np.uint32),
        best=values.copy(),
        trail=np.empty(variables + 1, np.uint32),
        totals=np.empty(longest),
        record=record,
    )


def _over_clauses(step: Callable[[State, int, int], None], state: State, run: Run) -> bool:
    """Apply `step` to all clauses, a call's worth at a time. False if the budget ends first."""
    first, size = 0, run.clauses.size
    while first < size:
        if run.budget.exhausted:
            return False
        last = int(state.offsets.searchsorted(state.offsets[first] + np.uint32(_LONGEST_CALL)))
        step(state, first, min(last, size))
        first = last
        run.report()
    return True


@kernel
def evaluate(state: State, first: int, last: int) -> None:
    """Enter a range of clauses into a blank state, and count their literals."""
    for clause in range(first, last):
        support = np.uint64(0)
        for position in range(state.offsets[clause], state.offsets[clause + 1]):
            literal = np.uint64(state.literals[position])
            state.occurrence_offsets[literal] += 1
            is_true = state.values[literal >> _ONE] != (literal & _ONE)
            support += _share(literal >> _ONE) * np.uint64(is_true)
        state.support[clause] = support
        if np.uint32(support) == 1:
            state.breaks[support >> _HALF] += 1
        elif np.uint32(support) == 0:
            state.violated[state.record[VIOLATED]] = clause
            state.places[clause] = state.record[VIOLATED]
            state.record[VIOLATED] += 1


@kernel
def list_occurrences(state: State, first: int, last: int) -> None:
    """Fill each literal's list from its end, where its offset must stand at first."""
    for clause in range(first, last):
        for position in range(state.offsets[clause], state.offsets[clause + 1]):
            literal = state.literals[position]
            state.occurrence_offsets[literal] -= 1
            state.occurrences[state.occurrence_offsets[literal]] = clause


@kernel
def flip_until(state: State, rule: Rule, last_flip: int, work: int) -> None:
    """Flip up to number `last_flip`, or until there is a model or `work` entries have been read."""
    record = state.record
    counter, violated = np.uint64(record[RANDOM]), np.uint64(record[VIOLATED])
    flips, fewest, fewest_at = record[FLIPS], record[FEWEST], record[FEWEST_AT]
    while violated and flips < last_flip and work > 0:
        counter += GOLDEN_GAMMA
        random = scramble(counter)
        clause = state.violated[((random >> _HALF) * violated) >> _HALF]
        start, end = np.uint64(state.offsets[clause]), np.uint64(state.offsets[clause + _ONE])
        chance = np.uint32(random) * 2.0**-32
        if rule.kind == SKC:
            position = _choose_greedily(state, rule.noise, start, end, chance, scramble(random))
        else:
            position = _choose_by_weight(state, rule, start, end, chance)
        literal = np.uint64(state.literals[position])
        violated = _make_true(state, literal, violated)

        state.trail[np.uint64(min(flips - fewest_at, len(state.values)))] = literal >> _ONE
        flips += 1
        if np.int64(violated) < fewest:
            _keep_as_best(state, flips - fewest_at)
            fewest, fewest_at = np.int64(violated), flips
        bounds = state.occurrence_offsets
        occurrences = bounds[(literal | _ONE) + _ONE] - bounds[literal & ~_ONE]
        work -= int(np.int64(end - start + occurrences))
    record[RANDOM], record[VIOLATED] = counter, violated
    record[FLIPS], record[FEWEST], record[FEWEST_AT] = flips, fewest, fewest_at


@subroutine
def _choose_greedily(
    state: State, noise: float, start: np.uint64, end: np.uint64, chance: float, random: np.uint64
) -> np.uint64:
    """Any literal with probability `noise`, unless one breaks nothing; else one breaking least."""
    least = _least_break(state, start, end)
    if least > 0 and chance < noise:
        return start + (((random >> _HALF) * (end - start)) >> _HALF)
    ties = np.uint64(0)
    for position in range(start, end):
        state.totals[ties] = position
        ties += np.uint64(_break(state, position) == least)
    return np.uint64(state.totals[((random >> _HALF) * ties) >> _HALF])


@subroutine
def _choose_by_weight(
    state: State, rule: Rule, start: np.uint64, end: np.uint64, chance: float
) -> np.uint64:
    total, most, last_entry = 0.0, np.uint32(0), np.uint32(len(rule.weights) - 1)
    for position in range(start, end):
        most = max(most, _break(state, position))
        total += rule.weights[min(_break(state, position), last_entry)]
        state.totals[position - start] = total
    if most > last_entry or total < _LIGHTEST:
        # Relative to the heaviest literal's, the weights cannot all vanish.
        total, least = 0.0, float(_least_break(state, start, end))
        for position in range(start, end):
            if rule.kind == POLYNOMIAL:
                total += ((rule.eps + least) / (rule.eps + _break(state, position))) ** rule.cb
            else:
                total += rule.cb ** (least - _break(state, position))
            state.totals[position - start] = total
    chosen = start
    for position in range(start, end - _ONE):
        chosen += np.uint64(state.totals[position - start] <= chance * total)
    return chosen


@subroutine
def _make_true(state: State, literal: np.uint64, violated: np.uint64) -> np.uint64:
    """Flip the variable of a false literal. Returns the new count of violated clauses."""
    variable, opposite, bounds = literal >> _ONE, literal ^ _ONE, state.occurrence_offsets
    share, before = _share(variable), violated
    state.values[variable] = not state.values[variable]
    for occurrence in range(bounds[literal], bounds[literal + _ONE]):
        clause = state.occurrences[occurrence]
        support = state.support[clause]
        state.support[clause] = support + share
        if np.uint32(support) == 0:
            violated -= _ONE
            moved, place = state.violated[violated], state.places[clause]
            state.violated[place], state.places[moved] = moved, place
        elif np.uint32(support) == 1:
            state.breaks[support >> _HALF] -= 1
    made = before - violated
    for occurrence in range(bounds[opposite], bounds[opposite + _ONE]):
        clause = state.occurrences[occurrence]
        support = state.support[clause] - share
        state.support[clause] = support
        if np.uint32(support) == 0:
            state.violated[violated], state.places[clause] = clause, violated
            violated += _ONE
        elif np.uint32(support) == 1:
            state.breaks[support >> _HALF] += 1
    state.breaks[variable] = made
    return violated


@subroutine
def _keep_as_best(state: State, flips_since: int) -> None:
    """Costs no more than the flips since the last best did."""
    if flips_since < len(state.values):
        for flip in range(flips_since):
            state.best[state.trail[flip]] = state.values[state.trail[flip]]
    else:
        for variable in range(len(state.values)):
            state.best[variable] = state.values[variable]


@subroutine
def _least_break(state: State, start: np.uint64, end: np.uint64) -> np.uint32:
    least = np.uint32(0xFFFFFFFF)
    for position in range(start, end):
        least = min(least, _break(state, position))
    return least


@subroutine
def _break(state: State, position: int) -> np.uint32:
    return np.uint32(state.breaks[np.uint64(state.literals[position]) >> _ONE])


@subroutine
def _share(variable: np.uint64) -> np.uint64:
    """What a true literal adds to a clause's support."""
    return (variable << _HALF) + _ONE
