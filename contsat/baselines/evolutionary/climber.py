"""Local search from one individual, under an evaluator's budget."""

from typing import NamedTuple

import numpy as np

from contsat.baselines.evolutionary.evaluator import WORK, Evaluator
from contsat.runtime.arrays import Doubles, Indices, Longs, signed, unsigned
from contsat.runtime.jit import kernel, subroutine

_MOVES_A_CALL = 1024


# Entries of `ClimberState.record`.
COST, VIOLATED, MOVES, LOWEST = range(4)
# Columns of the log, which has a row for each move.
LOG_VARIABLE, LOG_COORDINATE, LOG_COST, LOG_VIOLATED = range(4)
# Steps of `enter`.
COUNT_OCCURRENCES, LIST_OCCURRENCES, EVALUATE = range(3)

# A clause of k literals costs up to 2^k; this keeps every sum finite.
_LARGEST_PRODUCT = 1e100


class MoveRule(NamedTuple):
    """Tabu search, or WalkSAT if `walks`."""

    walks: bool = False
    tenure: int = 0
    noise: float = 0.0


class ClimberState(NamedTuple):
    """A point, true where positive, and all that follows from it."""

    continuous: bool
    """Whether the cost is UniSAT or the number of violated clauses."""
    literals: Indices
    offsets: Indices
    occurrences: Indices
    """The clauses that hold each literal, from `occurrence_offsets[literal]`."""
    occurrence_offsets: Indices
    point: Doubles
    targets: Doubles
    """Where each coordinate's move would take it: always to the other sign."""
    gains: Doubles
    """By how much each move would lower the cost."""
    free_from: Longs
    """The number of moves after which each variable is no longer tabu."""
    support: Indices
    """How many true literals each clause has."""
    violated: Indices
    places: Indices
    """Where a violated clause stands in `violated`."""
    scratch: Doubles
    record: Doubles


class Climber:
    """Moves points one coordinate at a time. A discrete point has only the coordinates ±1."""

    def __init__(self, evaluator: Evaluator, continuous: bool = False) -> None:
        variables, literals, offsets = evaluator.run.clauses
        size = evaluator.run.clauses.size
        self.evaluator = evaluator
        self.state = ClimberState(
            continuous,
            literals,
            offsets,
            occurrences=np.empty_like(literals),
            occurrence_offsets=np.zeros(2 * variables + 1, np.uint32),
            point=np.empty(variables),
            targets=np.empty(variables),
            gains=np.empty(variables),
            free_from=np.empty(variables, np.int64),
            support=np.empty(size, np.uint32),
            violated=np.empty(size, np.uint32),
            places=np.empty(size, np.uint32),
            scratch=np.empty(variables),
            record=np.empty(LOWEST + 1),
        )
        self._log = np.empty((_MOVES_A_CALL, LOG_VIOLATED + 1))
        firsts = offsets.searchsorted(np.arange(0, len(literals), WORK, dtype=np.uint32)).tolist()
        self._ranges = list(zip(firsts, [*firsts[1:], size], strict=True))
        self._enter(COUNT_OCCURRENCES)
        self.state.occurrence_offsets.cumsum(out=self.state.occurrence_offsets)
        self._enter(LIST_OCCURRENCES)

    @property
    def violated(self) -> Indices:
        return self.state.violated[: int(self.state.record[VIOLATED])]

    def opposite(self, point: Doubles) -> Doubles:
        """A point with every sign changed; if continuous, its sizes are drawn from (0, 1]."""
        sizes = 1 - self.evaluator.rng.random(len(point)) if self.state.continuous else 1.0
        return np.copysign(sizes, -point)

    def place(self, point: Doubles) -> None:
        """Make the state that of `point`, without counting an evaluation."""
        state = self.state
        state.point[:], state.targets[:] = point, self.opposite(point)
        state.gains[:] = state.free_from[:] = state.record[:] = 0
        self._enter(EVALUATE)
        state.record[LOWEST] = state.record[COST]

    def improve(self, point: Doubles, rule: MoveRule, steps: int) -> tuple[Doubles, float]:
        """Evaluate `point` and make `steps` moves. Returns the lowest point met, and its cost."""
        evaluator, state = self.evaluator, self.state
        self.place(point)
        evaluator.spend(1, 0, point > 0, len(self.violated))
        best, lowest = point, float(state.record[COST])
        while steps:
            start = state.point.copy()
            allowed = min(steps, _MOVES_A_CALL, evaluator.run.budget.evaluations_left)
            done = move_until(state, rule, evaluator.rng.random((allowed, 3)), self._log, WORK)
            steps -= done
            costs, counts = self._log[:done, LOG_COST], self._log[:done, LOG_VIOLATED]
            cheapest, fewest = int(costs.argmin()), int(counts.argmin())
            if costs[cheapest] <= lowest:
                best, lowest = self._replay(start, cheapest), float(costs[cheapest])
            evaluator.spend(done, fewest, self._replay(start, fewest) > 0, int(counts[fewest]))
        return best, lowest

    def _replay(self, start: Doubles, last: int) -> Doubles:
        """The point after move `last` of the log. Of a repeated index, the last value stays."""
        point, log = start.copy(), self._log[: last + 1]
        point[log[:, LOG_VARIABLE].astype(np.intp)] = log[:, LOG_COORDINATE]
        return point

    def _enter(self, step: int) -> None:
        for first, last in self._ranges:
            self.evaluator.proceed()
            enter(self.state, step, first, last)


@kernel
def enter(state: ClimberState, step: int, first: int, last: int) -> None:
    """Take one of the steps that fill a blank state, for a range of clauses."""
    for clause in range(first, last):
        support = 0
        for position in range(state.offsets[clause], state.offsets[clause + 1]):
            literal = state.literals[position]
            if step == EVALUATE:
                support += _is_true(state, literal)
            elif step == COUNT_OCCURRENCES:
                state.occurrence_offsets[literal] += 1
            else:
                state.occurrence_offsets[literal] -= 1
                state.occurrences[state.occurrence_offsets[literal]] = clause
        if step == EVALUATE:
            state.support[clause] = support
            _update_scores(state, clause, 1)


@kernel
def move_until(state: ClimberState, rule: MoveRule, draws: Doubles, log: Doubles, work: int) -> int:
    """Make a move for each row of `draws`, until a model or `work` is done. Returns how many."""
    record, done = state.record, 0
    while done < len(draws) and record[VIOLATED] > 0 and work > 0:
        if rule.walks:
            variable, read = _choose_in_clause(state, rule.noise, draws[done])
        else:
            variable, read = _choose_unless_tabu(state, draws[done, 0]), len(state.point)
        work -= read + _move(state, variable, 1 - draws[done, 1] if state.continuous else 1.0)
        record[MOVES] += 1
        record[LOWEST] = min(record[LOWEST], record[COST])
        state.free_from[variable] = record[MOVES] + rule.tenure
        log[done, LOG_VARIABLE], log[done, LOG_COORDINATE] = variable, state.point[variable]
        log[done, LOG_COST], log[done, LOG_VIOLATED] = record[COST], record[VIOLATED]
        done += 1
    return done


@subroutine
def _choose_unless_tabu(state: ClimberState, draw: float) -> int:
    """One of the best moves. A tabu move is allowed if it beats the search's lowest cost."""
    moves, aspiration = signed(state.record[MOVES]), state.record[COST] - state.record[LOWEST]
    best, ties = -np.inf, 0
    for variable in range(len(state.point)):
        gain = state.gains[variable]
        if gain >= best and (state.free_from[variable] <= moves or gain > aspiration):
            ties = ties if gain == best else 0
            best, state.scratch[ties] = gain, variable
            ties += 1
    return signed(state.scratch[signed(draw * ties)])


@subroutine
def _choose_in_clause(state: ClimberState, noise: float, draws: Doubles) -> tuple[int, int]:
    """A best variable of a violated clause, or any with probability `noise`; and its length."""
    clause = state.violated[signed(draws[0] * state.record[VIOLATED])]
    start, end = state.offsets[clause], state.offsets[clause + 1]
    best, ties = -np.inf, 0
    for position in range(start, end):
        variable = state.literals[position] >> 1
        gain = 0.0 if draws[1] < noise else state.gains[variable]
        if gain >= best:
            ties = ties if gain == best else 0
            best, state.scratch[ties] = gain, variable
            ties += 1
    return signed(state.scratch[signed(draws[2] * ties)]), signed(end - start)


@subroutine
def _move(state: ClimberState, variable: int, next_size: float) -> int:
    """Take the variable's clauses out, move it and put them back. Returns the entries read."""
    bounds, read = state.occurrence_offsets, 0
    for sign in range(-1, 2, 2):
        if sign > 0:
            state.point[variable] = state.targets[variable]
            state.targets[variable] = -next_size if state.point[variable] > 0 else next_size
        for literal in range(2 * variable, 2 * variable + 2):
            for occurrence in range(bounds[literal], bounds[literal + 1]):
                clause = signed(state.occurrences[occurrence])
                if sign > 0:
                    state.support[clause] += 1 if _is_true(state, literal) else -1
                _update_scores(state, clause, sign)
                read += signed(state.offsets[clause + 1] - state.offsets[clause])
    return read


@subroutine
def _update_scores(state: ClimberState, clause: int, sign: int) -> None:
    """Add a clause's part in the cost, the gains and the violated list, or take it away."""
    record, support = state.record, state.support[clause]
    start, end = signed(state.offsets[clause]), signed(state.offsets[clause + 1])
    if support == 0:
        count = signed(record[VIOLATED])
        record[VIOLATED] += sign
        if sign > 0:
            state.violated[count], state.places[clause] = clause, count
        else:
            moved, place = state.violated[count - 1], state.places[clause]
            state.violated[place], state.places[moved] = moved, place
    if state.continuous:
        _update_unisat(state, start, end, sign)
    elif support <= 1:
        record[COST] += sign * (support == 0)
        for position in range(start, end):
            literal = state.literals[unsigned(position)]
            gain = 1 if support == 0 else -signed(_is_true(state, literal))
            state.gains[unsigned(literal >> 1)] += sign * gain


@subroutine
def _update_unisat(state: ClimberState, start: int, end: int, sign: int) -> None:
    """Eq. 37 of the GBMO paper. A move changes one factor, so it needs the product of the rest."""
    before = after = 1.0
    for position in range(start, end):
        state.scratch[unsigned(position - start)] = before
        distance = _distance(state.point, state.literals[unsigned(position)])
        before = min(before * distance, _LARGEST_PRODUCT)
    state.record[COST] += sign * before
    for position in range(end - 1, start - 1, -1):
        literal = state.literals[unsigned(position)]
        distance, rest = _distance(state.point, literal), state.scratch[position - start] * after
        fall = distance - _distance(state.targets, literal)
        state.gains[unsigned(literal >> 1)] += sign * rest * fall
        after = min(after * distance, _LARGEST_PRODUCT)


@subroutine
def _distance(point: Doubles, literal: int) -> float:
    """Eq. 38, inside the box."""
    return float(1 + point[unsigned(literal >> 1)] * (2 * (literal & 1) - 1))


@subroutine
def _is_true(state: ClimberState, literal: int) -> bool:
    return bool((state.point[unsigned(literal >> 1)] > 0) != (literal & 1))
