"""The descent as a search for a model: alone, from a start, or from an optimizer's points."""

import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

from contsat.core.parameters import parameter
from contsat.core.run import Run
from contsat.formulas.clauses import Clauses
from contsat.formulas.partial import corner
from contsat.relaxation.blocks import Turn, default_blocks
from contsat.relaxation.descent.active.descent import ActiveSetDescent
from contsat.relaxation.descent.active.point import has_room_for
from contsat.relaxation.descent.bitsliced import BitSlicedDescent, fits_in_slices, slices_bytes
from contsat.relaxation.descent.block import block_bytes
from contsat.relaxation.descent.constants import (
    ASSIGNMENT,
    ActiveConstants,
    Constants,
    Overrides,
    SlicedConstants,
    Strategy,
    choose_strategy,
)
from contsat.relaxation.descent.descent import Descent
from contsat.relaxation.descent.terms import Terms, lay_out, terms_bytes
from contsat.relaxation.scoring import Scorer
from contsat.runtime.arrays import Doubles
from contsat.runtime.budget import Budget
from contsat.runtime.memory import FORMULA_TOO_LARGE, SMALLER_POPULATION, require_memory
from contsat.runtime.threads import ThreadPool
from contsat.simd import bits
from contsat.simd.fixed import LANES

# The default population stops growing with the threads where its blocks would take more than this.
_DEFAULT_MEMORY = 1_300_000_000
_SWEEPS_OF_THE_TRIAL, _SWEEPS_BEFORE_ACTIVE = 12, 100
# The bit-sliced sweeps for each of 16 bits, and the active set's work for each unit of those.
_SLICED_A_FINE, _ACTIVE_SHARE = 10, 2
FIRST_TURN = 250
"""The sweeps before another search has its first turn."""

# With neither centering nor momentum, a variable moves only for the sake of a violated clause.
_GENTLE = Constants(1, 0, 0, 0.02, 0, 0.3, 0, 0.01, 1000, jitter=0.05, stay_cost=0)
NEARBY = Strategy(
    (
        _GENTLE,
        _GENTLE,
        _GENTLE._replace(step=3, noise=0.05),
        _GENTLE._replace(step=50, noise=0.1, gain=0.1, decay=0.05),
    )
)

# The sweeps in which the violated clauses must halve. The last few are worth a longer wait.
_PATIENCE, _PATIENCE_AT_THE_END, _LAST_FEW = 32, 200, 8

Polish = Callable[[Doubles, int], tuple[Doubles, Doubles] | None]
"""Where so many sweeps take some points, and their costs there. None if the budget ends first."""


@dataclass(frozen=True)
class DescentParameters(Overrides):
    population: int | None = parameter(None, "points that descend side by side", low=1)


@dataclass(frozen=True)
class PolishParameters(Overrides):
    sweeps: int = parameter(4096, "sweeps of the descent on each proposed point", low=1)
    first_sweeps: int | None = parameter(
        None, "sweeps in the first generation; they then double", low=1
    )


def automatic_polish(parameters: PolishParameters, clauses: Clauses) -> dict[str, int]:
    """Few enough that the optimizer gets to propose, and enough to pay for a generation."""
    first = min(max(clauses.variables**2 // 2000, 4), 32)
    return {"first_sweeps": parameters.first_sweeps or first}


def descend(parameters: DescentParameters, run: Run) -> None:
    for _ in descent_rounds(parameters, run):
        pass


def descent_rounds(
    parameters: DescentParameters, run: Run, other: Turn | None = None
) -> Generator[None, None, None]:
    """The descent, pausing many times a second until a model or the budget's end."""
    with ThreadPool(run.threads, run.budget) as pool:
        if run.budget.exhausted or (terms := terms_of(run, pool)) is None:
            return
        strategy = choose_strategy(terms, parameters)
        if run.reduced.native:
            # Those sweeps see only clauses, even where all rows have become groups or simplices.
            strategy = strategy._replace(sliced=None, active=None)
        fine = cache(partial(_descent_on, terms, strategy, parameters, run, pool))
        if strategy.sliced and (sliced := _sliced_descent(strategy.sliced, parameters, run, pool)):
            # Some formulas need weights that grow further than three bits can.
            turn = _followed_by(lambda sweeps: fine().rounds(sweeps // _SLICED_A_FINE), other, run)
            yield from sliced.rounds_in_turns(FIRST_TURN, turn)
            return
        descent = fine()
        if run.start is not None and (best := run.incumbent) and best.reduced:
            descent.start_from(corner(best.values))  # Where the repair has brought the start.
        if strategy.active:
            turn = _active_turn(strategy.active, descent, run, pool)
            yield from _followed_by(descent.rounds, turn, run)(_SWEEPS_BEFORE_ACTIVE)
            other = _followed_by(turn, other, run)
        if descent.has_simplices and not run.reduced.native and not run.budget.exhausted:
            yield from descent.rounds(strategy.trial_after)
            yield from _trial_without_simplices(parameters, run, pool)
        yield from descent.rounds_in_turns(FIRST_TURN, other)


def _followed_by(first: Turn, second: Turn | None, run: Run) -> Turn:
    def both(sweeps: int) -> Iterator[None]:
        for turn in filter(None, (first, second)):
            if not run.budget.exhausted:
                yield from turn(sweeps)

    return both


def _sliced_descent(
    constants: SlicedConstants, parameters: DescentParameters, run: Run, pool: ThreadPool
) -> BitSlicedDescent | None:
    """None unless the points fill a vector of bits. It has no use for a start."""
    if run.start is not None or not fits_in_slices(run.clauses, constants):
        return None
    if not parameters.population and run.budget.max_evaluations is not None:
        return None
    population = _population(parameters, slices_bytes(run.clauses), bits.LANES, run)
    return BitSlicedDescent(constants, population, run, pool) if population >= bits.LANES else None


def _active_turn(constants: ActiveConstants, main: Descent, run: Run, pool: ThreadPool) -> Turn:
    """A point for each block of the `main` descent, laid out when it is first due."""

    @cache
    def laid_out() -> ActiveSetDescent | None:
        points = len(main.blocks)
        terms = has_room_for(points, run.clauses) and terms_of(run, pool, False, groups=False)
        return ActiveSetDescent(terms, constants, points, run, pool) if terms else None

    def turn(sweeps: int) -> Iterator[None]:
        if descent := laid_out():
            yield from descent.rounds_for(_ACTIVE_SHARE * sweeps * main.work)

    return turn


def _trial_without_simplices(
    parameters: DescentParameters, run: Run, pool: ThreadPool
) -> Iterator[None]:
    """From the centre, coordinates feel an order among the values that a simplex jumps past."""
    one_block = replace(parameters, population=min(LANES, parameters.population or LANES))
    if trial := new_descent(one_block, run, pool, Strategy((ASSIGNMENT,)), simplices=False):
        yield from trial.rounds(_SWEEPS_OF_THE_TRIAL)


def new_descent(
    parameters: DescentParameters,
    run: Run,
    pool: ThreadPool,
    strategy: Strategy | None = None,
    simplices: bool = True,
) -> Descent | None:
    """None if the budget ends first. Unless a strategy is given, the formula's shape decides."""
    terms = None if run.budget.exhausted else terms_of(run, pool, simplices)
    if terms is None:
        return None
    return _descent_on(terms, strategy or choose_strategy(terms, parameters), parameters, run, pool)


def _descent_on(
    terms: Terms, strategy: Strategy, parameters: DescentParameters, run: Run, pool: ThreadPool
) -> Descent:
    population = _population(parameters, block_bytes(terms), LANES, run)
    return Descent(terms, strategy, population, run, pool)


def _population(parameters: DescentParameters, bytes_a_block: int, lanes: int, run: Run) -> int:
    """Raises if its blocks do not fit in memory."""
    usual = default_population(bytes_a_block, run.threads, run.budget, lanes)
    population = min(parameters.population or usual, run.budget.evaluations_left)
    require_memory(bytes_a_block * math.ceil(population / lanes), SMALLER_POPULATION)
    return population


def terms_of(
    run: Run, pool: ThreadPool, simplices: bool = True, groups: bool = True
) -> Terms | None:
    """None if time runs out first."""
    clauses, native = run.clauses, run.reduced.native
    require_memory(size := terms_bytes(clauses, native), FORMULA_TOO_LARGE)
    laying_out = partial(lay_out, halt=pool.halt, simplices=simplices, groups=groups, native=native)
    [terms] = pool.run(laying_out, [clauses], size // 8)
    return None if pool.halt[0] else terms


def default_population(bytes_a_block: int, threads: int, budget: Budget, lanes: int = LANES) -> int:
    return lanes * default_blocks(_DEFAULT_MEMORY // bytes_a_block, threads, budget)


def repair_rounds(run: Run) -> Generator[None, None, None]:
    """Descend from the run's start, if any, for as long as the violated clauses keep halving.

    It has the constants `NEARBY`, since the tuned ones would move away from a model close by.
    """
    if run.start is None or not run.violated or run.reduced.is_unconstrained:
        return
    with ThreadPool(1, run.budget) as pool:
        descent = new_descent(DescentParameters(population=LANES), run, pool, NEARBY)
        if descent is None:
            return
        descent.start_from(run.starting_point())
        run.credit, before = "descent", math.inf
        while 0 < 2 * run.violated <= before and not run.budget.exhausted:
            before = run.violated
            yield from descent.rounds(_PATIENCE if before > _LAST_FEW else _PATIENCE_AT_THE_END)
    run.credit = None


def polisher(
    parameters: PolishParameters, population: int, run: Run, pool: ThreadPool
) -> Polish | None:
    """None if time runs out first."""
    score, terms = Scorer(run, pool, population), terms_of(run, pool)
    if terms is None:
        return None
    blocks = math.ceil(population / LANES)
    require_memory(score.bytes + block_bytes(terms) * blocks, SMALLER_POPULATION)
    # Which points survive is the optimizer's business here.
    strategy = choose_strategy(terms, parameters)._replace(culling=False)
    descent = Descent(terms, strategy, population, run, pool)

    def polish(points: Doubles, sweeps: int) -> tuple[Doubles, Doubles] | None:
        score(points)
        if not run.budget.exhausted:
            descent.place(points)
            for _ in descent.rounds(sweeps):
                pass
        return None if run.budget.exhausted else (points := descent.points(), score(points))

    return polish
