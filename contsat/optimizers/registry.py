"""Every optimizer, by the name that users give."""

from contsat.optimizers.ae import AE
from contsat.optimizers.base import Optimizer
from contsat.optimizers.de import DE
from contsat.optimizers.ga import GA
from contsat.optimizers.gbmo import GBMO
from contsat.optimizers.gbmo_literal import LiteralGBMO
from contsat.optimizers.gsa import GSA
from contsat.optimizers.hgslf import HGSLF
from contsat.optimizers.hill_climber import HillClimber
from contsat.optimizers.ica import ICA
from contsat.optimizers.kgmo import KGMO
from contsat.optimizers.pso import PSO
from contsat.optimizers.qgsa import QGSA
from contsat.optimizers.random_search import RandomSearch

_ALGORITHMS: tuple[type[Optimizer], ...] = (
    GBMO,
    LiteralGBMO,
    PSO,
    ICA,
    GA,
    DE,
    KGMO,
    GSA,
    HGSLF,
    QGSA,
    AE,
    RandomSearch,
    HillClimber,
)
OPTIMIZERS: dict[str, type[Optimizer]] = {algorithm.name: algorithm for algorithm in _ALGORITHMS}
