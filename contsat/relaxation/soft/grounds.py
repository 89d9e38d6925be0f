"""The forms in which points can descend on a MaxSAT formula."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from contsat.relaxation.soft.annealer import Annealer, Terrain
from contsat.relaxation.soft.landscape import Landscape
from contsat.relaxation.soft.polynomial import can_expand
from contsat.relaxation.soft.swarm import Swarm
from contsat.relaxation.soft.tempers import (
    ON_THE_POLYNOMIAL,
    WITH_HARD_CLAUSES,
    WITHOUT_HARD_CLAUSES,
    Style,
)
from contsat.runtime.threads import ThreadPool
from contsat.simplification.soft import Reduced


class Ground(NamedTuple):
    new_swarm: Callable[[int, list[int]], Swarm | Annealer]
    """Of so many points, with a seed."""
    styles: Mapping[Style, float]
    work: int
    """Of a sweep."""


def layout_work(reduced: Reduced) -> int:
    return 8 * (len(reduced.hard.clauses.literals) + len(reduced.soft.literals))


def grounds(reduced: Reduced, pool: ThreadPool) -> list[Callable[[], Ground]]:
    """What lays each form out, the fastest first. If the pool halts meanwhile, that is useless."""
    (hard, _), soft, weights, _ = reduced

    def polynomial() -> Ground:
        terrain = Terrain(soft, weights)
        return Ground(partial(Annealer, terrain), ON_THE_POLYNOMIAL, terrain.work)

    def terms() -> Ground:
        land = Landscape(hard, soft, weights, pool.halt)
        styles = WITH_HARD_CLAUSES if hard.size else WITHOUT_HARD_CLAUSES
        return Ground(partial(Swarm, land), styles, land.work)

    def watched(lay_out: Callable[[], Ground]) -> Ground:
        return pool.run(lambda _: lay_out(), [None], layout_work(reduced))[0]

    forms = [polynomial, terms] if not hard.size and can_expand(soft) else [terms]
    return [partial(watched, form) for form in forms]
