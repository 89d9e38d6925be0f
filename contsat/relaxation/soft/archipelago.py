"""Islands on threads, whose champions become one after every epoch."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from contsat.relaxation.soft.breeding import Breeder
from contsat.relaxation.soft.fusion import Champion, new_graph
from contsat.relaxation.soft.grounds import grounds, layout_work
from contsat.relaxation.soft.island import Island
from contsat.runtime.threads import ThreadPool
from contsat.simplification.soft import Reduced

# Points meet their champion after this much work, or after so many sweeps if that is more.
_EPOCH_WORK, _EPOCH_SWEEPS = 3_000_000, 32
# Epochs double up to that, so that a first solution comes soon. The first has so many sweeps,
# as far as these limits on its work allow.
_FIRST_SWEEPS, _LEAST_WORK, _MOST_WORK = 8, 100_000, 30_000_000
# Beside annealers, swarms get this share of the work, for formulas that need clause weights. They
# wait until the annealers have done so many times the work of laying them out.
_SHARE_OF_SWARMS, _PATIENCE = 0.08, 300


@dataclass
class _Kind:
    islands: list[Island]
    work: int
    sweeps: int = 0
    charged: float = 0

    def next_epoch(self) -> int:
        first = min(max(_FIRST_SWEEPS * self.work, _LEAST_WORK), _MOST_WORK) // self.work
        return min(max(1, first, self.sweeps), max(_EPOCH_SWEEPS, _EPOCH_WORK // self.work))


class Archipelago:
    """Where there is a polynomial, annealers and swarms take turns."""

    def __init__(self, reduced: Reduced, sizes: list[int], seed: int, pool: ThreadPool) -> None:
        (hard, _), soft, weights, _ = reduced
        self._sizes, self._seed, self._pool = sizes, seed, pool
        self._grounds, self._prices = grounds(reduced, pool), weights.astype(np.float64)
        self._patience = _PATIENCE * layout_work(reduced) + _EPOCH_WORK
        graph, start = new_graph(hard, soft, weights), np.zeros(hard.variables, np.bool_)
        self._champions = [Champion(graph, start) for _ in sizes]
        self.champion = self._champions[0]
        self._kinds: list[_Kind] = []

    def advance(self, most_sweeps: int) -> int:
        """One epoch. Returns the evaluations that it took."""
        turn = self._next_turn()
        if self._pool.halt[0]:
            return 0
        kind = self._kinds[turn]
        for other in self._champions[1:]:
            other.become(self.champion)
        sweeps = min(kind.next_epoch(), most_sweeps)
        advance = partial(Island.advance, sweeps=sweeps, halt=self._pool.halt)
        evaluations = sum(self._pool.run(advance, kind.islands, sweeps * kind.work))
        for other in self._champions[1:]:
            self.champion.take_from(other.values)
        kind.sweeps += sweeps
        kind.charged += sweeps * kind.work / (_SHARE_OF_SWARMS if turn else 1)
        return evaluations

    def _next_turn(self) -> int:
        """Each kind is laid out when it is first due."""
        charges = [kind.charged for kind in self._kinds]
        charges += [self._patience] * (len(charges) < len(self._grounds))
        turn = charges.index(min(charges))
        if turn == len(self._kinds):
            new_swarm, styles, work = self._grounds[turn]()
            islands = []
            for index, champion in enumerate(self._champions):
                points, seed = self._sizes[index], [self._seed, 3, turn, index]
                breeder = Breeder(styles, self._prices, seed)
                islands.append(Island(new_swarm(points, seed), breeder, champion))
            self._kinds.append(_Kind(islands, work, charged=self._patience * turn))
        return turn
