"""Flat graph colouring: a hidden colouring that the degrees of the vertices do not give away."""

from bisect import bisect_right
from math import comb

import numpy as np

from contsat.core.options import Seed, as_seed
from contsat.core.parameters import Parameter
from contsat.errors import ContsatError
from contsat.formulas.formula import Formula
from contsat.formulas.limits import LIMITS
from contsat.generation.encoding import (
    BYTES_PER_LITERAL,
    Counts,
    choice_counts,
    choices,
    grid,
    pairs_within,
)
from contsat.runtime.arrays import Ints, Longs

_BYTES_PER_EDGE = 200
_BYTES_PER_VARIABLE = 24
_MOVES_PER_EDGE = 4
# A nearly complete graph has few moves to make.
_MOST_ROUNDS = 64


def flat_colouring(vertices: int, edges: int, *, colours: int = 3, seed: Seed = None) -> Formula:
    """Colour a random graph that has a hidden colouring, and so a model.

    SATLIB's encoding: one colour for each vertex, and different ones at the ends of an edge.
    """
    vertices = Parameter("vertices", int, low=1, high=LIMITS["variables"]).convert(vertices)
    edges = Parameter("edges", int, low=0, high=LIMITS["clauses"]).convert(edges)
    colours = Parameter("colours", int, low=1, high=LIMITS["variables"]).convert(colours)
    rng = np.random.default_rng(as_seed(seed))
    if edges > (most := _most_edges(vertices, colours)):
        raise ContsatError(
            f"edges must be at most {most} with vertices = {vertices} and colours = {colours},"
            f" not {edges}: no edge joins two vertices of one colour"
        )
    counts = flat_colouring_counts(vertices, edges, colours)
    for_graph = _BYTES_PER_EDGE * edges + _BYTES_PER_VARIABLE * counts.variables
    counts.require_room(BYTES_PER_LITERAL, for_graph)

    _, ends = flat_graph(vertices, edges, colours, rng)
    palettes = grid(vertices, colours)
    return choices(palettes, [pairs_within(palettes), palettes[ends].swapaxes(1, 2)])


def flat_colouring_counts(vertices: int, edges: int, colours: int) -> Counts:
    return choice_counts(vertices, colours, vertices * comb(colours, 2) + edges * colours)


def flat_graph(
    vertices: int, edges: int, colours: int, rng: np.random.Generator
) -> tuple[Longs, Ints]:
    """The hidden colour of each vertex, and the two ends of each edge, all counted from 0.

    Colour classes differ in size by one at most. So do the numbers of edges between two classes,
    until a pair is full, and the numbers of neighbours that a class's vertices have in another.
    """
    classes = min(colours, vertices)
    sizes = (vertices - 1 - np.arange(classes)) // classes + 1
    left, right = np.triu_indices(classes, 1)
    shares = _even_shares(edges, sizes[left] * sizes[right], rng)
    pair = np.repeat(np.arange(len(shares)), shares)
    turn = np.arange(edges) - (shares.cumsum() - shares)[pair]
    left, right = left[pair], right[pair]

    # Both classes deal their vertices in turn; one skips a vertex whenever the edges would repeat.
    skips = turn // np.lcm(sizes[left], sizes[right])
    order = _dealing_orders(sizes, rng)
    tails = left + classes * order[left, right, turn % sizes[left]]
    heads = right + classes * order[right, left, (turn + skips) % sizes[right]]
    _rewire(tails, heads, pair, vertices, rng)

    names = rng.permutation(vertices).astype(np.int32)
    hidden = np.empty(vertices, np.int64)
    hidden[names] = np.arange(vertices) % classes
    ends = np.sort(np.column_stack((names[tails], names[heads])))
    return hidden, ends[np.lexsort(ends.T[::-1])]


def _most_edges(vertices: int, colours: int) -> int:
    size, larger = divmod(vertices, colours)
    return comb(vertices, 2) - larger * comb(size + 1, 2) - (colours - larger) * comb(size, 2)


def _even_shares(total: int, capacities: Longs, rng: np.random.Generator) -> Longs:
    """`total` split as evenly as the capacities allow."""
    level = bisect_right(range(total + 1), total, key=lambda n: capacities.clip(max=n).sum()) - 1
    shares = capacities.clip(max=level)
    shares[rng.permutation(np.flatnonzero(capacities > level))[: total - shares.sum()]] += 1
    return shares


def _dealing_orders(sizes: Longs, rng: np.random.Generator) -> Longs:
    """Row `[a, b]` starts with the places in class `a`, shuffled afresh for each class `b`."""
    keys = rng.random((len(sizes), len(sizes), sizes.max()))
    keys[sizes < sizes.max(), :, -1] = np.inf
    return keys.argsort(kind="stable")


def _rewire(
    tails: Longs, heads: Longs, pair: Longs, vertices: int, rng: np.random.Generator
) -> None:
    """Lose the pattern of the deal, and keep every degree: edges of one pair trade their heads."""
    edges, moves = len(pair), 0
    for _ in range(_MOST_ROUNDS):
        shuffled = rng.permutation(edges)
        grouped = shuffled[pair[shuffled].argsort(kind="stable")]
        couples = grouped[: edges - edges % 2].reshape(-1, 2)
        couples = couples[pair[couples[:, 0]] == pair[couples[:, 1]]]
        offered = tails[couples] * vertices + heads[couples[:, ::-1]]
        codes = np.concatenate((tails * vertices + heads, offered.ravel()))
        _, kind, copies = np.unique(codes, return_inverse=True, return_counts=True)
        couples = couples[(copies[kind[edges:]] == 1).reshape(-1, 2).all(axis=1)]
        heads[couples] = heads[couples[:, ::-1]]
        moves += couples.size
        if moves >= _MOVES_PER_EDGE * edges:
            return
