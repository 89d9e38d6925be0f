"""Many generations of a compiled optimizer on a formula, in one call.

They are those of `solving/modes.py`, which takes over wherever a generation needs Python.
"""

from typing import Any

import numpy as np
from numba.extending import register_jitable

from contsat.core.run import Run
from contsat.optimizers.driver import Driver, progress_after
from contsat.optimizers.kept import kept_points
from contsat.relaxation.compiled.optimizer import Compiled, propose, update
from contsat.relaxation.objective import evaluate_points, rounded
from contsat.relaxation.scoring import Scorer
from contsat.relaxation.weighting import Weighting, reweigh_at, scheduled
from contsat.runtime.arrays import Doubles, Longs, Singles
from contsat.runtime.jit import allocating_kernel, allocating_subroutine

# In rows read. A call then takes about two milliseconds, by which it may overrun a time limit.
_WORK_OF_A_CALL = 2_000_000
# What a generation costs apart from its points.
_LEAST_WORK = 2_000

register_jitable(progress_after)
register_jitable(scheduled)


class Generations:
    """For an optimizer that has started. With no `weighting` it runs as `:pure`."""

    def __init__(
        self, driver: Driver, score: Scorer, weighting: Weighting | None, run: Run
    ) -> None:
        optimizer, objective = driver.optimizer, score.hard
        assert isinstance(optimizer, Compiled)
        self._outcome, self._run, self._is_pure = driver.outcome, run, weighting is None
        self._mirror, self._proposals = optimizer._mirror, optimizer._proposals
        self._kept = tuple(
            (self._mirror.table_of(points), costs) for points, costs in kept_points(optimizer)
        )
        population = len(self._proposals)
        self._dearest = population * (1 + len(self._kept))
        self._most = _WORK_OF_A_CALL // max(objective.work(population), _LEAST_WORK)
        if run.threads > 1 and objective.is_worth_sharing(population):
            self._most = 0
        self._formula = *run.clauses[1:], objective.weights, objective.scratch[0], score.halt
        self._moves = 0, 0.0, 0.0, 0.0
        if weighting:
            self._moves = weighting.every, weighting.gain, weighting.decay, weighting.held_at

    def advance(self, most: int) -> bool:
        """Run up to `most` generations. False if Python must run the next one."""
        run, budget = self._run, self._run.budget
        count = min(most, self._most, budget.evaluations_left // self._dearest)
        if count < 1:
            return False
        spent, violated = np.empty((2, count), np.int64)
        lowest, closest = np.empty(count), np.zeros(run.clauses.variables, np.float32)
        start = self._outcome.generations, budget.evaluations, float(budget.max_evaluations or 0)
        done, budget.evaluations = _advance(
            self._mirror,
            self._proposals,
            self._kept,
            self._formula,
            self._moves,
            start,
            (spent, lowest, violated, closest),
        )
        self._outcome.generations += done
        run.generations += done
        if self._is_pure:
            for at in _records(lowest[:done], run.unisat_cost):
                run.note_unisat_cost(float(lowest[at]), int(spent[at]))
        if gains := _records(violated[:done], run.violated):
            *earlier, last = gains
            run.lead_up(spent[earlier].tolist(), violated[earlier].tolist())
            run.offer(rounded(closest), int(violated[last]), int(spent[last]))
        run.report()
        return True


def _records(values: Doubles | Longs, to_beat: float) -> list[int]:
    """Where a value is below all before it."""
    if not len(values) or values.min() >= to_beat:
        return []
    before = np.minimum.accumulate(np.append(to_beat, values[:-1]))
    return np.flatnonzero(values < before).tolist()


@allocating_kernel
def _advance(
    optimizer: Any,
    proposals: Singles,
    kept: tuple[tuple[Singles, Doubles], ...],
    formula: tuple[Any, ...],
    moves: tuple[int, float, float, float],
    start: tuple[int, int, float],
    log: tuple[Longs, Doubles, Longs, Singles],
) -> tuple[int, int]:
    """Returns the generations that it ran, and the evaluations spent by then.

    It logs each generation's evaluations, lowest cost and fewest violated clauses, and keeps the
    first point that violates the fewest of all.
    """
    literals, offsets, weights, _, halt = formula
    (every, gain, decay, held_at), (first, evaluations, limit) = moves, start
    spent, lowest, fewest, closest = log
    costs, violated = np.empty(len(proposals)), np.empty(len(proposals), np.int64)
    record = len(weights) + 1
    for step in range(len(spent)):
        if every:
            progress = scheduled(held_at, first + step)
        else:
            progress = progress_after(evaluations, limit, first + step)
        count = propose(optimizer, progress, proposals)
        _score(formula, proposals[:count], costs, violated)
        evaluations += count
        if halt[0]:
            return step, evaluations
        best, cheapest = 0, costs[0]
        for each in range(count):
            best = each if violated[each] < violated[best] else best
            cheapest = min(cheapest, costs[each])
        spent[step], lowest[step], fewest[step] = evaluations, cheapest, violated[best]
        if violated[best] < record:
            record = violated[best]
            for variable in range(len(closest)):
                closest[variable] = proposals[best, variable]
        if record == 0:
            return step + 1, evaluations
        update(optimizer, proposals[:count], costs[:count])
        if every and (first + step) % every == every - 1:
            reweigh_at(literals, offsets, _leader(kept), weights, gain, decay)
            for points, their_costs in kept:
                _score(formula, points, their_costs, violated)
                evaluations += len(points)
    return len(spent), evaluations


@allocating_subroutine
def _score(formula: tuple[Any, ...], points: Singles, costs: Doubles, violated: Longs) -> None:
    literals, offsets, weights, scratch, halt = formula
    evaluate_points(literals, offsets, weights, points, scratch, costs, violated, halt)


@allocating_subroutine
def _leader(kept: tuple[tuple[Singles, Doubles], ...]) -> Singles:
    """Every compiled optimizer keeps the cheapest point of its last generation."""
    leader, lowest = kept[0][0][0], np.inf
    for points, costs in kept:
        for each in range(len(costs)):
            if costs[each] < lowest:
                leader, lowest = points[each], costs[each]
    return leader  # type: ignore[no-any-return]
