"""Potential energies of clusters of atoms. A point is x, y and z of each atom in turn."""

from functools import partial
from typing import NamedTuple

import numpy as np

from contsat.functions.problem import Definition, Function
from contsat.functions.scalable import sphere, total
from contsat.runtime.arrays import Doubles

# Points are taken in batches whose working arrays have about this many entries.
_BATCH_ENTRIES = 1 << 20
_RIGID = "moving all its atoms together leaves its energy as it was"

# The lowest energies known, by number of atoms.
_LENNARD_JONES_MINIMA = {
    5: -9.103852,
    6: -12.712062,
    7: -16.505384,
    8: -19.821489,
    9: -24.113360,
    10: -28.422532,
    11: -32.765970,
    12: -37.967600,
    13: -44.326801,
    14: -47.845157,
    15: -52.322627,
    16: -56.815742,
    17: -61.317995,
    18: -66.530949,
    19: -72.659782,
    20: -77.177043,
    21: -81.684571,
    22: -86.809782,
    23: -92.844472,
    24: -97.348815,
    25: -102.372663,
    26: -108.315616,
    27: -112.873584,
    28: -117.822402,
    29: -123.587371,
    30: -128.286571,
    38: -173.928427,
}
_UNIT_TETRAHEDRON = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]) / np.sqrt(8)


def lennard_jones(x: Doubles) -> Doubles:
    """The GBMO paper's Eq. 40: a pair is lowest, at -1, when 1 apart."""
    atoms = x.reshape(len(x), x.shape[1] // 3, 3)
    first, second = np.triu_indices(atoms.shape[1], 1)
    with np.errstate(divide="ignore", over="ignore"):
        attraction = 1 / sphere(atoms[:, first] - atoms[:, second]) ** 3
        # Factored, so that coincident atoms give inf and not inf - inf.
        return total(attraction * (attraction - 2))


class Tersoff(NamedTuple):
    """Tersoff's potential, in eV and angstroms. For silicon, lambda3 equals lambda2."""

    A: float
    B: float
    lambda1: float
    lambda2: float
    gamma: float
    n: float
    c: float
    d: float
    h: float
    R: float
    D: float

    def energy(self, x: Doubles) -> Doubles:
        """The GBMO paper's Eqs. 43 to 50, with 45, 46 and 50 corrected."""
        count = x.shape[1] // 3
        atoms = x.reshape(len(x), count, 3)
        offsets = atoms[:, np.newaxis] - atoms[:, :, np.newaxis]
        distances = np.sqrt(sphere(offsets))
        directions = offsets / np.where(distances > 0, distances, 1)[..., np.newaxis]
        cutoffs = self._cutoff(distances) * (1 - np.eye(count))

        # From here on a row is a bond ij within the cutoff, and a column a third atom k.
        point, i, j = np.nonzero(cutoffs)
        lengths = distances[point, i, j]
        cosines = np.einsum("bd,bkd->bk", directions[point, i, j], directions[point, i])
        gaps = self.lambda2 * (lengths[:, np.newaxis] - distances[point, i])
        crowding = cutoffs[point, i] * self._angular(cosines) * np.exp(gaps * gaps * gaps)  # Eq. 46
        crowding[np.arange(len(j)), j] = 0
        with np.errstate(over="ignore"):
            orders = (1 + (self.gamma * total(crowding)) ** self.n) ** (-0.5 / self.n)  # Eq. 45
        repulsion = self.A * np.exp(-self.lambda1 * lengths)  # Eq. 48
        attraction = self.B * np.exp(-self.lambda2 * lengths)  # Eq. 49
        bonds = cutoffs[point, i, j] * (repulsion - orders * attraction)  # Eq. 44
        return np.bincount(point, weights=bonds, minlength=len(x)) / 2

    def dimer(self, dimensions: int) -> list[float] | None:
        """The best pair of atoms. No larger cluster's minimum is known."""
        ratio = self.A * self.lambda1 / (self.B * self.lambda2)
        length = np.log(ratio) / (self.lambda1 - self.lambda2)
        return [0, 0, 0, length, 0, 0] if dimensions == 6 else None

    def _cutoff(self, distances: Doubles) -> Doubles:
        """Eq. 50."""
        return 0.5 - 0.5 * np.sin(np.pi / 2 * np.clip((distances - self.R) / self.D, -1, 1))

    def _angular(self, cosines: Doubles) -> Doubles:
        """Eq. 47 over one denominator: as printed, Si(C) subtracts two numbers near 4e7."""
        bend = (self.h - cosines) ** 2
        return 1 + (self.c / self.d) ** 2 * bend / (self.d**2 + bend)


_SI_B = Tersoff(3264.7, 95.373, 3.2394, 1.3258, 0.33675, 22.956, 4.8381, 2.0417, 0, 3.0, 0.2)
_SI_C = Tersoff(
    1830.8, 471.18, 2.4799, 1.7322, 1.0999e-6, 0.78734, 100390, 16.218, -0.59826, 2.85, 0.15
)


def _in_batches(energy: Function, bodies: int, x: Doubles) -> Doubles:
    """`energy`, whose terms each join `bodies` atoms, in bounded memory."""
    rows = max(1, _BATCH_ENTRIES // (x.shape[1] // 3) ** bodies)
    return np.concatenate([energy(batch) for batch in np.split(x, range(rows, len(x), rows))])


def _box(reach: float, dimensions: int) -> tuple[float, float]:
    """Beyond ten atoms the box grows, to keep the same room for each."""
    reach *= max(1, dimensions / 30) ** (1 / 3)
    return -reach, reach


def _simplex(dimensions: int) -> Doubles | None:
    """Up to four atoms can all be at the best distance from each other."""
    return _UNIT_TETRAHEDRON.ravel()[:dimensions] if dimensions <= 12 else None


def _silicon(letter: str, potential: Tersoff) -> Definition:
    return Definition(
        f"tersoff-{letter}",
        f"Tersoff Si({letter.upper()}) cluster, 3 coordinates an atom",
        partial(_in_batches, potential.energy, 3),
        partial(_box, 4.25),
        potential.dimer,
        sizes=range(6, 601, 3),
        unshiftable=_RIGID,
    )


CLUSTERS = (
    Definition(
        "lennard-jones",
        "Lennard-Jones cluster, 3 coordinates an atom",
        partial(_in_batches, lennard_jones, 2),
        partial(_box, 2),
        _simplex,
        sizes=range(6, 3001, 3),
        minima={3 * atoms: energy for atoms, energy in _LENNARD_JONES_MINIMA.items()},
        unshiftable=_RIGID,
    ),
    _silicon("b", _SI_B),
    _silicon("c", _SI_C),
)
