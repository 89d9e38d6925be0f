"""Tune one set of the descent's constants with CMA-ES, and print it for `constants.py`.

It counts sweeps, not seconds, so the machine need not be idle. Judge the result on other files.
"""

import math
import time
from pathlib import Path

import click
import cma
import numpy as np

import contsat
from contsat.core.run import Run
from contsat.formulas.constraints import NATIVE_KINDS
from contsat.formulas.instance import Instance
from contsat.relaxation.descent import constants
from contsat.relaxation.descent.constants import Constants, Strategy
from contsat.relaxation.descent.descent import Descent
from contsat.relaxation.descent.search import terms_of
from contsat.relaxation.descent.terms import GROUP
from contsat.runtime.budget import Budget
from contsat.runtime.threads import ThreadPool
from contsat.simd.fixed import LANES
from contsat.solving.preparation import prepare

SETS = {name: value for name, value in vars(constants).items() if isinstance(value, Constants)}
SCALARS = [name for name in Constants._fields if name not in ("weights", "gains")]
SHARES = ("margin", "growth", "decay")


class TuningFormula:
    def __init__(self, path: Path, most_sweeps: int) -> None:
        self.instance = Instance.of(contsat.read_dimacs(path)).without_soft()
        prepare(run := Run(self.instance, Budget(), simplifying=True, native_kinds=NATIVE_KINDS))
        self.terms = terms_of(run, ThreadPool(1, run.budget))
        self.most_sweeps = most_sweeps
        self.usual_sweeps = most_sweeps / 2

    def has_terms_of(self, kind: int) -> bool:
        native = self.terms.native
        return bool(
            self.terms.count_of(kind) or (kind == GROUP and native and len(native.rows.members))
        )

    def sweeps(self, strategy: Strategy, seed: int) -> float:
        """Sweeps to a model. A miss costs more than twice the limit, and more the further off."""
        limit = min(self.most_sweeps, int(5 * self.usual_sweeps) + 20)
        run = Run(self.instance, Budget(None, LANES * limit), seed)
        for _ in Descent(self.terms, strategy, LANES, run, ThreadPool(1, run.budget)).rounds():
            pass
        penalty = 2 + math.log(run.violated + 1) if run.violated else 1
        return penalty * run.budget.evaluations / LANES


def encode(setting: Constants) -> np.ndarray:
    """Logarithms of all but a triple's weight and gain, which are the scale of the rest."""
    scalars = [getattr(setting, name) for name in SCALARS]
    return np.log(np.maximum([*scalars, *setting.weights[:3], *setting.gains[:3]], 1e-9))


def decode(vector: np.ndarray) -> Constants:
    """To three digits. A constant that started at 0 stays there."""
    *scalars, w0, w1, w2, g0, g1, g2 = (
        float(f"{x:.3g}") if x > 1e-6 else 0 for x in np.exp(vector)
    )
    named = dict(zip(SCALARS, scalars, strict=True))
    named |= {name: min(named[name], 0.49) for name in SHARES}
    return Constants(**named, weights=(w0, w1, w2, 1), gains=(g0, g1, g2, 1))


@click.command(help=__doc__)
@click.argument("name", type=click.Choice(list(SETS)))
@click.argument("files", nargs=-1, required=True, type=Path)
@click.option("--seconds", default=300.0, help="Processor time to spend.")
@click.option("--runs", default=8, help="Runs that judge one candidate.")
@click.option("--most-sweeps", default=3000, help="Sweeps after which a run has missed.")
@click.option("--spread", default=0.5, help="First step of the logarithm of each constant.")
def main(
    name: str, files: list[Path], seconds: float, runs: int, most_sweeps: int, spread: float
) -> None:
    instances = [TuningFormula(file, most_sweeps) for file in files]
    culling = SETS[name] in (constants.LARGE_RANDOM, constants.MIXED_RANDOM)
    search = cma.CMAEvolutionStrategy(
        encode(SETS[name]), spread, {"popsize": 16, "seed": 1, "verbose": -9}
    )
    rng, means, end = np.random.default_rng(1), [], time.process_time() + seconds
    while time.process_time() < end:
        # One generation shares its files and seeds, so that candidates differ by less luck.
        chosen = [instances[index] for index in np.resize(rng.permutation(len(instances)), runs)]
        trials = list(zip(chosen, rng.integers(2**31, size=runs).tolist(), strict=True))
        vectors = search.ask()
        strategies = [Strategy((decode(vector),), culling) for vector in vectors]
        sweeps = np.array([[each.sweeps(s, seed) for each, seed in trials] for s in strategies])
        for each, column in zip(chosen, sweeps.T, strict=True):
            each.usual_sweeps = math.sqrt(each.usual_sweeps * np.median(column))
        # The root lets hard files count most, without one of them deciding alone.
        search.tell(vectors, np.sqrt(sweeps).mean(axis=1).tolist())
        means.append(search.mean.copy())
    settled = np.mean(means[-math.ceil(len(means) / 4) :], axis=0)
    for kind in range(3):
        # The factors of a kind of term that no file has only drift.
        if not any(each.has_terms_of(kind) for each in instances):
            settled[[len(SCALARS) + kind, len(SCALARS) + 3 + kind]] = 0
    print(f"{name} = {decode(settled)}  # {len(means)} generations")


if __name__ == "__main__":
    main()
