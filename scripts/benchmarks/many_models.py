"""Time 1,000 distinct models of each file, against python-sat's `enum_models`.

Both sides start from a formula in memory, use one core and end with lists of literals; only contsat
checks its models. python-sat counts with its faster solver for each family. A file that it does not
finish counts as the time cap, which favours it. The mean Hamming distance, between two models of a
file, says how varied they are. Run it on an idle machine, with CONTSAT_SATLIB set.
"""

import multiprocessing
import time
from itertools import islice
from multiprocessing.connection import Connection
from statistics import fmean, median
from typing import NamedTuple

import numpy as np
from helpers.families import read_all, satlib
from helpers.promises import Findings, report
from pysat.solvers import Solver

import contsat

MODELS, FILES, CAP = 1000, 12, 1.5
PEERS = ("cadical195", "minisat22")


class Sample(NamedTuple):
    seconds: float
    distance: float | None
    """None if time ran out."""


def mean_distance(models: list[list[int]]) -> float:
    true, count = (np.array(models) > 0).sum(axis=0), len(models)
    return float((2 * true * (count - true)).sum() / max(1, count * (count - 1)))


def ours(formula: contsat.Formula) -> Sample:
    start = time.perf_counter()
    search = contsat.models(formula, MODELS, timeout=CAP)
    models = list(search)
    seconds = time.perf_counter() - start
    return Sample(seconds, None if search.end == "timeout" else mean_distance(models))


def enumerate_with(name: str, clauses: list[list[int]], parent: Connection) -> None:
    parent.send(None)
    start = time.perf_counter()
    with Solver(name=name, bootstrap_with=clauses) as solver:
        models = list(islice(solver.enum_models(), MODELS))
        parent.send(Sample(time.perf_counter() - start, mean_distance(models)))


def theirs(name: str, formula: contsat.Formula) -> Sample:
    """In a process of its own, since CaDiCaL cannot be interrupted."""
    answers, childs_end = multiprocessing.Pipe(duplex=False)
    arguments = name, list(formula), childs_end
    child = multiprocessing.get_context("fork").Process(target=enumerate_with, args=arguments)
    child.start()
    childs_end.close()
    answers.recv()
    sample = answers.recv() if answers.poll(CAP) else Sample(CAP, None)
    child.kill()
    child.join()
    return sample


def total(samples: list[Sample]) -> float:
    return sum(sample.seconds for sample in samples)


def described(name: str, samples: list[Sample]) -> str:
    distances = [sample.distance for sample in samples if sample.distance is not None]
    return (
        f"\n         {name:10} {1000 * total(samples) / len(samples):7.1f} ms a file,"
        f" {len(distances)} of {len(samples)} finished,"
        f" mean Hamming distance {fmean(distances or [np.nan]):.1f}"
    )


def compare(pattern: str, aim: float) -> Findings:
    formulas = read_all(satlib(pattern), FILES)
    ours(formulas[0])  # Loads the kernels.
    own = [ours(formula) for formula in formulas]
    peers = {name: [theirs(name, formula) for formula in formulas] for name in PEERS}
    best = min(peers.values(), key=total)
    ratio = total(best) / total(own)
    typical = median(peer.seconds / each.seconds for peer, each in zip(best, own, strict=True))
    headline = f"{pattern}: {ratio:.1f} times as fast (aim {aim}), {typical:.1f} on the median file"
    sides = {"contsat": own, **peers}
    yield ratio >= aim, headline + "".join(described(*side) for side in sides.items())


def uf250() -> Findings:
    return compare("uf250-1065/*", 10)


def flat200() -> Findings:
    return compare("flat200-479/*", 1)


def logistics() -> Findings:
    return compare("logistics/*", 1)


if __name__ == "__main__":
    report(uf250, flat200, logistics)
