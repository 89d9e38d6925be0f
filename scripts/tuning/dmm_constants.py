"""Tune one set of the constants of `dmm` with CMA-ES, and print it for `dmm.py`.

Sixteen candidates share a block, one to a lane. It counts steps, not seconds, so the machine need
not be idle. With no files it draws Barthel's formulas, and lowers their ratio as the candidates
improve: constants that are tuned on small or easy ones fail on large ones.
"""

import math
import time
from pathlib import Path

import click
import cma
import numpy as np

import contsat
from contsat.formulas.clauses import normalize
from contsat.relaxation.blocks import FEWEST, SWEEPS
from contsat.relaxation.flows import dmm
from contsat.relaxation.flows.dmm import DmmConstants, dynamics_of
from contsat.relaxation.flows.layout import arrange, new_flow_block, rows_of
from contsat.simd.floats import LANES

SETS = {name: value for name, value in vars(dmm).items() if isinstance(value, DmmConstants)}
# Centering, momentum and balance may be 0, so they are tuned in these units and not in logarithms.
UNITS = np.array([0.04, 0.4, 0.1])
CANDIDATES, STEPS_BETWEEN_LOOKS = 2 * LANES, 25


def encode(constants: DmmConstants) -> np.ndarray:
    return np.append(np.log(np.maximum(constants[:-4], 1e-5)), constants[-4:-1] / UNITS)


def decode(vector: np.ndarray) -> DmmConstants:
    values = np.append(np.exp(vector[:-3]), vector[-3:] * UNITS)
    values[-3:] = values[-3:].clip([0, -1, 0], [1, 1, np.inf])
    return DmmConstants(*(float(f"{value:.3g}") for value in values))


def steps(formula: contsat.Formula, mix: list[DmmConstants], limit: int, seed: int) -> np.ndarray:
    """To a model, for each lane. A miss costs twice the limit, and more the further off."""
    clauses = normalize(formula)
    dynamics, block = dynamics_of(mix, clauses), new_flow_block(clauses, False, LANES, seed)
    state = arrange(clauses, False), block, dynamics.memory(*rows_of(clauses, False), range(LANES))
    found, fewest = np.zeros(LANES), np.full(LANES, clauses.size)
    while (done := block.record[SWEEPS]) < limit and not found.all():
        block.record[FEWEST] = 1
        dynamics.advance(*state, np.array([done + STEPS_BETWEEN_LOOKS]), np.zeros(1, bool))
        fewest = np.minimum(fewest, block.violated)
        found[(fewest == 0) & (found == 0)] = block.record[SWEEPS]
    return np.where(found, found, limit * (2 + np.log1p(fewest) / 4))


@click.command(help=__doc__)
@click.argument("name", type=click.Choice(list(SETS)))
@click.argument("files", nargs=-1, type=Path)
@click.option("--seconds", default=300.0, help="Processor time to spend.")
@click.option("--runs", default=1, help="Runs that judge one candidate.")
@click.option("--most-steps", default=3000, help="Steps after which a run has missed.")
@click.option("--variables", default=6000, help="Of a drawn formula.")
@click.option("--ratio", default=5.5, help="Of the first drawn formula.")
def main(
    name: str,
    files: list[Path],
    seconds: float,
    runs: int,
    most_steps: int,
    variables: int,
    ratio: float,
) -> None:
    given = [contsat.read_dimacs(file) for file in files]
    options = {"popsize": CANDIDATES, "seed": 1, "verbose": -9}
    search = cma.CMAEvolutionStrategy(encode(SETS[name]), 0.25, options)
    rng, means, end = np.random.default_rng(1), [], time.process_time() + seconds
    while time.process_time() < end:
        vectors, counts = search.ask(), []
        for seed in rng.integers(2**31, size=runs).tolist():
            drawn = given or [contsat.barthel(variables, round(variables * ratio), seed=seed)]
            mixes = [[*map(decode, vectors[first : first + LANES])] for first in (0, LANES)]
            formula = drawn[seed % len(drawn)]
            counts.append(np.concatenate([steps(formula, mix, most_steps, seed) for mix in mixes]))
        ratio += 0.12 * (0.45 - np.mean(np.array(counts) <= most_steps))
        search.tell(vectors, np.log(counts).mean(axis=0).tolist())
        means.append(search.mean.copy())
    settled = decode(np.mean(means[-math.ceil(len(means) / 4) :], axis=0))
    reached = "" if given else f", ratio {ratio:.2f}"
    print(f"{name} = {settled}  # {len(means)} generations{reached}")


if __name__ == "__main__":
    main()
