"""The forms in which points can descend on a MaxSAT formula."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from contsat.relaxation.descent.soft.annealer import Annealer, PolynomialLayout
from contsat.relaxation.descent.soft.batch import Batch
from contsat.relaxation.descent.soft.configurations import (
    ON_THE_POLYNOMIAL,
    WITH_HARD_CLAUSES,
    WITHOUT_HARD_CLAUSES,
    Range,
)
from contsat.relaxation.descent.soft.layout import SoftLayout
from contsat.relaxation.descent.soft.polynomial import can_expand
from contsat.runtime.threads import ThreadPool
from contsat.simplification.soft import Reduced


class Representation(NamedTuple):
    new_batch: Callable[[int, list[int]], Batch | Annealer]
    """Of so many points, with a seed."""
    ranges: Mapping[Range, float]
    work: int
    """Of a sweep."""


def layout_work(reduced: Reduced) -> int:
    return 8 * (len(reduced.hard.clauses.literals) + len(reduced.soft.literals))


def representations(reduced: Reduced, pool: ThreadPool) -> list[Callable[[], Representation]]:
    """What lays each form out, the fastest first. If the pool halts meanwhile, that is useless."""
    (hard, _), soft, weights, _ = reduced

    def polynomial() -> Representation:
        layout = PolynomialLayout(soft, weights)
        return Representation(partial(Annealer, layout), ON_THE_POLYNOMIAL, layout.work)

    def terms() -> Representation:
        layout = SoftLayout(hard, soft, weights, pool.halt)
        ranges = WITH_HARD_CLAUSES if hard.size else WITHOUT_HARD_CLAUSES
        return Representation(partial(Batch, layout), ranges, layout.work)

    def watched(lay_out: Callable[[], Representation]) -> Representation:
        return pool.run(lambda _: lay_out(), [None], layout_work(reduced))[0]

    forms = [polynomial, terms] if not hard.size and can_expand(soft) else [terms]
    return [partial(watched, form) for form in forms]
