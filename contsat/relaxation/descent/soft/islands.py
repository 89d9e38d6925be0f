"""The island model: each worker has a batch and an incumbent, which are merged every epoch."""

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from contsat.formulas.clauses import Reduced
from contsat.relaxation.blocks import FEWEST, SWEEPS
from contsat.relaxation.descent.active.point import (
    Point,
    best_score,
    has_room_for,
    new_point,
)
from contsat.relaxation.descent.active.sweep import move_to, sweep_until
from contsat.relaxation.descent.constants import ACTIVE_SOFT
from contsat.relaxation.descent.soft.annealer import Annealer, PolynomialLayout
from contsat.relaxation.descent.soft.batch import Batch
from contsat.relaxation.descent.soft.configurations import (
    ON_THE_POLYNOMIAL,
    WITH_HARD_CLAUSES,
    WITHOUT_HARD_CLAUSES,
    Configuration,
    Range,
    Sampler,
)
from contsat.relaxation.descent.soft.crossover import Incumbent, new_incidence
from contsat.relaxation.descent.soft.layout import SoftLayout, lay_out_soft
from contsat.relaxation.descent.soft.polynomial import can_expand
from contsat.relaxation.descent.terms import Terms
from contsat.runtime.arrays import Bools
from contsat.runtime.threads import ThreadPool

# The work that crossover may take, as a share of the sweeps'. It rises while crossover pays.
_LEAST_SHARE, _MOST_SHARE = 0.05, 0.4
# In the first epoch every point still has something to give.
_FIRST_SHARE = 0.5
_WORK_OF_A_CALL, _SLOWNESS = 3000, 2
# So many of the best points count as having done well.
_LEADERS = 3
# Until there is a solution, this share of the restarts goes on from where a leader is.
_CLONED = 0.5
# Points meet their incumbent after this much work, or after so many sweeps if that is more.
_EPOCH_WORK, _EPOCH_SWEEPS = 3_000_000, 32
# Epochs double up to that, so that a first solution comes soon. The first has so many sweeps,
# as far as these limits on its work allow.
_FIRST_SWEEPS, _LEAST_WORK, _MOST_WORK = 8, 100_000, 30_000_000
# Beside annealers, batches get this share of the work, for formulas that need clause weights.
_SHARE_OF_BATCHES, _PATIENCE = 0.08, 300
# The same for single points beside batches, and the work after which they meet their incumbent.
_ACTIVE_SHARE, _ACTIVE_PATIENCE, _ACTIVE_EPOCH_WORK = 2, 20, 10_000_000


class Representation(NamedTuple):
    """A form in which points can descend: on the terms, or on the polynomial."""

    new_batch: Callable[[int, list[int]], Batch | Annealer]
    """Of so many points, with a seed."""
    ranges: Mapping[Range, float]
    work: int
    """Of a sweep."""


def layout_work(reduced: Reduced) -> int:
    others = reduced.native.literals if reduced.native else 0
    return 8 * (len(reduced.hard.clauses.literals) + len(reduced.soft.literals) + others)


def representations(
    reduced: Reduced, fixed: Mapping[str, float], pool: ThreadPool
) -> list[Callable[[], Representation]]:
    """What lays each form out, the fastest first. If the pool halts meanwhile, that is useless."""
    (hard, _), soft, weights = reduced[:3]
    is_free = reduced.is_unconstrained

    def polynomial() -> Representation:
        layout = PolynomialLayout(soft, weights)
        return Representation(partial(Annealer, layout), ON_THE_POLYNOMIAL, layout.work)

    def terms() -> Representation:
        layout = SoftLayout(hard, soft, weights, pool.halt, reduced.native)
        ranges = WITHOUT_HARD_CLAUSES if is_free else WITH_HARD_CLAUSES
        return Representation(partial(Batch, layout, fixed), ranges, layout.work)

    def watched(lay_out: Callable[[], Representation]) -> Representation:
        return pool.run(lambda _: lay_out(), [None], layout_work(reduced))[0]

    # The annealer has none of the constants that a user may fix.
    forms = [polynomial, terms] if is_free and not fixed and can_expand(soft) else [terms]
    return [partial(watched, form) for form in forms]


class IslandWorker:
    """A batch around an incumbent, which takes from each point whatever is better."""

    def __init__(self, batch: Batch | Annealer, sampler: Sampler, incumbent: Incumbent) -> None:
        self._batch, self._sampler, self.incumbent = batch, sampler, incumbent
        self._ends = [0] * batch.points
        """The sweep at which each point's interval ends."""
        self._share, self._credit = _FIRST_SHARE, 0.0

    @property
    def work(self) -> int:
        return self._batch.sweeps * self._batch.work

    def advance(self, sweeps: int, halt: Bools) -> int:
        """Returns the evaluations that it took."""
        incumbent, before = self.incumbent, self._batch.sweeps
        self._restart(sweeps)
        self._batch.sweep(sweeps, None if incumbent.violated else incumbent.cost, halt)
        self._cross(sweeps, halt)
        return (self._batch.sweeps - before) * self._batch.points

    def _restart(self, sweeps: int) -> None:
        batch = self._batch
        configs = {
            lane: self._sampler.draw(max(batch.sweeps, sweeps))
            for lane, end in enumerate(self._ends)
            if end <= batch.sweeps
        }
        if configs and self.incumbent.violated and isinstance(batch, Batch):
            configs = self._seek_feasibility(batch, configs)
        for lane, config in configs.items():
            interval = sweeps * max(1, round(config.interval / sweeps))
            configs[lane] = config._replace(interval=interval)
            self._ends[lane] = batch.sweeps + interval
        batch.restart(configs, self.incumbent.values)

    def _seek_feasibility(
        self, batch: Batch, configs: dict[int, Configuration]
    ) -> dict[int, Configuration]:
        """Points keep what their weights have learnt, or take over a leader's."""
        sampler, scores = self._sampler, batch.latest_scores()
        leaders = sorted(range(len(self._ends)), key=scores.__getitem__)[:_LEADERS]
        clones = {
            lane: sampler.random.choice(leaders)
            for lane in configs
            if batch.sweeps and sampler.chance(_CLONED)
        }
        batch.clone(clones)
        configs |= {
            lane: sampler.vary(batch.configs[leader])._replace(interval=configs[lane].interval)
            for lane, leader in clones.items()
        }
        return {
            lane: config._replace(greedy=False, from_incumbent=False, resets_weights=False)
            for lane, config in configs.items()
        }

    def _cross(self, sweeps: int, halt: Bools) -> None:
        """With every point that beats the incumbent, and with the others while credit lasts."""
        incumbent, start, has_paid = self.incumbent, self.incumbent.score, False
        self._credit = min(self._credit, 0) + self._share * sweeps * self._batch.work
        candidates = sorted(self._batch.candidates(), key=lambda candidate: candidate.score)
        for rank, (score, lane, falsities) in enumerate(candidates):
            before = incumbent.score
            if score < before or (self._credit > 0 and not halt[0]):
                self._credit -= _WORK_OF_A_CALL + _SLOWNESS * incumbent.cross(falsities, lane)
            has_paid |= incumbent.score < min(score, before) and not incumbent.violated
            if incumbent.score < before or (score < start and rank < _LEADERS):
                self._reward(lane, sweeps)
        share = 2 * self._share if has_paid else 0.8 * self._share
        self._share = min(max(share, _LEAST_SHARE), _MOST_SHARE)

    def _reward(self, lane: int, sweeps: int) -> None:
        config = self._batch.configs[lane]
        self._sampler.reward(config)
        if not config.temperature:
            more = max(sweeps, int(config.interval) // 2)
            self._ends[lane] = max(self._ends[lane], self._batch.sweeps + more)


class ActiveWorker:
    """A point on its active set. If it falls behind its incumbent, it goes on from there."""

    def __init__(self, terms: Terms, point: Point, incumbent: Incumbent) -> None:
        self._terms, self._point, self.incumbent = terms, point, incumbent

    @property
    def work(self) -> int:
        return int(self._point.work[0])

    def advance(self, sweeps: int, halt: Bools) -> int:
        """Returns the evaluations that it took."""
        point, before = self._point, int(self._point.record[SWEEPS])
        if not self.incumbent.violated and best_score(point) > self.incumbent.score:
            move_to(self._terms, point, self.incumbent.values)
        point.record[FEWEST], goal = sys.maxsize, np.array([before + sweeps])
        sweep_until(self._terms, ACTIVE_SOFT, point, goal, _ACTIVE_EPOCH_WORK, halt)
        self.incumbent.take_from(point.best)
        return int(point.record[SWEEPS]) - before


@dataclass
class _Kind:
    workers: Sequence[IslandWorker | ActiveWorker]
    work: int | None
    """Of a sweep, unless the workers end their epochs themselves."""
    sweeps: int = 0

    def next_epoch(self, most_sweeps: int) -> tuple[int, int]:
        """Its sweeps and its work."""
        if self.work is None:
            return most_sweeps, _ACTIVE_EPOCH_WORK
        first = min(max(_FIRST_SWEEPS * self.work, _LEAST_WORK), _MOST_WORK) // self.work
        usual = max(_EPOCH_SWEEPS, _EPOCH_WORK // self.work)
        sweeps = min(max(1, first, self.sweeps), usual, most_sweeps)
        self.sweeps += sweeps
        return sweeps, sweeps * self.work


class _Turns(NamedTuple):
    """When a kind of worker runs. It is laid out when it is first due."""

    lay_out: Callable[[], _Kind]
    share: float = 1
    """Its work for each unit of the first kind's."""
    patience: int = 0
    """It waits until the first kind has done so many times the work of a layout."""

    def due(self, work_done: int, layout_work: int) -> float:
        wait = self.patience * layout_work + _EPOCH_WORK if self.patience else 0
        return wait + work_done / self.share


class IslandModel:
    """Batches take turns with annealers, or where there are hard clauses, with single points."""

    def __init__(
        self,
        reduced: Reduced,
        fixed: Mapping[str, float],
        sizes: list[int],
        seed: int,
        pool: ThreadPool,
    ) -> None:
        (hard, _), soft, weights = reduced[:3]
        self._reduced, self._sizes, self._seed, self._pool = reduced, sizes, seed, pool
        first, *others = representations(reduced, fixed, pool)
        self._turns = [_Turns(partial(self._batches, first, 0))]
        is_plain = hard.size and soft.size and not reduced.native and not fixed
        if others:
            self._turns += [
                _Turns(partial(self._batches, others[0], 1), _SHARE_OF_BATCHES, _PATIENCE)
            ]
        elif is_plain and has_room_for(len(sizes), hard, soft):
            self._turns += [_Turns(self._single_points, _ACTIVE_SHARE, _ACTIVE_PATIENCE)]
        self._layout_work = layout_work(reduced)
        incidence = new_incidence(hard, soft, weights, reduced.native)
        start = np.zeros(hard.variables, np.bool_)
        self._incumbents = [Incumbent(incidence, start) for _ in sizes]
        self.incumbent = self._incumbents[0]
        self._kinds: list[_Kind] = []

    def advance(self, most_sweeps: int) -> int:
        """One epoch. Returns the evaluations that it took."""
        kind = self._next_kind()
        if self._pool.halt[0]:
            return 0
        for other in self._incumbents[1:]:
            other.become(self.incumbent)
        (sweeps, work), halt = kind.next_epoch(most_sweeps), self._pool.halt
        evaluations = self._pool.run(lambda each: each.advance(sweeps, halt), kind.workers, work)
        for other in self._incumbents[1:]:
            self.incumbent.take_from(other.values)
        return sum(evaluations)

    def _next_kind(self) -> _Kind:
        done = [kind.workers[0].work for kind in self._kinds]
        charges = [
            turns.due(work, self._layout_work)
            for turns, work in zip(self._turns, [*done, 0], strict=False)
        ]
        if (turn := charges.index(min(charges))) == len(self._kinds):
            self._kinds.append(self._turns[turn].lay_out())
        return self._kinds[turn]

    def _batches(self, form: Callable[[], Representation], turn: int) -> _Kind:
        (new_batch, ranges, work), workers = form(), []
        weights = self._reduced.weights.astype(np.float64)
        for index, incumbent in enumerate(self._incumbents):
            seed = [self._seed, 3, turn, index]
            batch = new_batch(self._sizes[index], seed)
            workers.append(IslandWorker(batch, Sampler(ranges, weights, seed), incumbent))
        return _Kind(workers, work)

    def _single_points(self) -> _Kind:
        (hard, _), soft, weights = self._reduced[:3]
        laying_out = partial(lay_out_soft, hard, soft, weights, native=None, plain=True)
        [(terms, soft_weights)] = self._pool.run(laying_out, [self._pool.halt], self._layout_work)
        workers = []
        for index, incumbent in enumerate(self._incumbents):
            seed = [self._seed, 5, index]
            point = new_point(terms, hard.variables, seed, soft_weights.first, soft_weights.exact)
            workers.append(ActiveWorker(terms, point, incumbent))
        return _Kind(workers, None)
