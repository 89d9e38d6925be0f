"""WalkSAT and probSAT, which differ only in how they choose a variable from a violated clause."""

import sys
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from contsat.baselines import flips
from contsat.baselines.flips import Rule, State
from contsat.core.parameters import parameter
from contsat.core.run import Run
from contsat.formulas.clauses import Clauses
from contsat.runtime.memory import require_memory

# For a longest clause of 3 literals or fewer, of 4, 5, 6, and of 7 or more.
_NOISE = (0.567, 0.38, 0.28, 0.2, 0.15)
_EXPONENTIAL_CB = (2.5, 2.85, 3.7, 5.1, 5.4)
_POLYNOMIAL_CB = 2.06
_TABULATED_BREAKS = 256
# In entries read. Early calls are short, so that the history shows the first fall; the longest
# takes a tenth of a second if every read misses the cache.
_SHORTEST_CALL, _LONGEST_CALL = 2_000, 1_000_000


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
    _walk(Rule(flips.SKC, float(noise), 0.0, 0.0, np.empty(0)), longest, run)


def probsat(parameters: ProbsatParameters, run: Run) -> None:
    longest = _longest(run.clauses)
    breaks, eps = np.arange(_TABULATED_BREAKS, dtype=np.float64), float(parameters.eps)
    is_polynomial = parameters.function == "polynomial" if parameters.function else longest <= 3
    if is_polynomial:
        cb = float(parameters.cb or _POLYNOMIAL_CB)
        rule = Rule(flips.POLYNOMIAL, 0.0, cb, eps, (eps / (eps + breaks)) ** cb)
    else:
        cb = float(parameters.cb or _by_length(_EXPONENTIAL_CB, longest))
        rule = Rule(flips.EXPONENTIAL, 0.0, cb, eps, cb**-breaks)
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
    if budget.evaluations_left < 1 or not _over_clauses(flips.evaluate, state, run):
        return
    budget.evaluations = spent_before = budget.evaluations + 1
    record[flips.FEWEST] = record[flips.VIOLATED]
    run.offer(state.best, int(record[flips.FEWEST]))

    state.holder_offsets.cumsum(out=state.holder_offsets)
    if not _over_clauses(flips.list_holders, state, run):
        return
    last_flip, work = min(budget.evaluations_left, sys.maxsize), _SHORTEST_CALL
    while not budget.exhausted:
        flips.flip_until(state, rule, last_flip, work)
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
    record = np.zeros(flips.FEWEST_AT + 1, np.int64)
    record[flips.RANDOM] = rng.integers(2**63)
    return State(
        literals=clauses.literals,
        offsets=clauses.offsets,
        holders=np.empty_like(clauses.literals),
        holder_offsets=np.zeros(2 * variables + 1, np.uint32),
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
