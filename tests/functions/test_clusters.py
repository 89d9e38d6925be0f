from itertools import product

import numpy as np
import pytest

from contsat.functions.catalogue import problem

minimize = pytest.importorskip("scipy.optimize").minimize
Atoms = pytest.importorskip("ase").Atoms
lj = pytest.importorskip("ase.calculators.lj")
tersoff = pytest.importorskip("ase.calculators.tersoff")

# In ASE's order: m, gamma, lambda3, c, d, h, n, beta, lambda2, B, R, D, lambda1, A.
SILICON = {
    "tersoff-b": "3 1 1.3258 4.8381 2.0417 0 22.956 0.33675 1.3258 95.373 3.0 0.2 3.2394 3264.7",
    "tersoff-c": "3 1 1.7322 100390 16.218 -0.59826 0.78734 1.0999e-6"
    " 1.7322 471.18 2.85 0.15 2.4799 1830.8",
}


def ase_energy(name, x):
    if name in SILICON:
        parameters = tersoff.TersoffParameters.from_list(SILICON[name].split())
        calculator = tersoff.Tersoff({("Si",) * 3: parameters})
    else:
        calculator = lj.LennardJones(sigma=2 ** (-1 / 6), epsilon=1, rc=1000)
    atoms = Atoms(["Si"] * (len(x) // 3), x.reshape(-1, 3), calculator=calculator)
    return atoms.get_potential_energy()


@pytest.mark.parametrize("name", ["lennard-jones", *SILICON])
@pytest.mark.parametrize("atoms", [4, 7, 10])
def test_energies_match_ase(name, atoms):
    # A helix of tetrahedra gives every bond a third atom: for Si(C), ASE divides by zero without.
    steps = np.arange(atoms)
    turns = steps * np.arccos(-2 / 3)
    helix = np.column_stack([0.52 * np.cos(turns), 0.52 * np.sin(turns), 0.316 * steps]).ravel()
    spacing = 2.5 if name in SILICON else 1.1
    points = spacing * (helix + np.random.default_rng(0).uniform(-0.1, 0.1, (8, 3 * atoms)))
    expected = [ase_energy(name, x) for x in points]
    assert problem(name, 3 * atoms)(points) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "energy", "length"),
    [
        ("tersoff-b", -2.623687, 2.313179),
        ("tersoff-c", -2.666017, 2.295164),
        ("lennard-jones", -1, 1),
    ],
)
def test_dimers(name, energy, length):
    task = problem(name, 6)
    assert task.minimum == pytest.approx(energy, abs=1e-6)
    assert np.linalg.norm(task.minimizer[:3] - task.minimizer[3:]) == pytest.approx(
        length, abs=1e-6
    )
    assert task(np.outer(np.linspace(0, 4, 4001), [1, 0, 0, 0, 0, 0])).min() >= task.minimum - 1e-12


def test_a_silicon_triangle_has_the_physical_energy():
    triangle = 2.3 * np.array([0, 0, 0, 1, 0, 0, 0.5, 0.75**0.5, 0])
    assert problem("tersoff-c", 9)(triangle) == pytest.approx(-4.257502, abs=1e-6)


@pytest.mark.parametrize("atoms", [3, 4, 5])
def test_polished_random_clusters_get_no_lower_than_the_minimum(atoms):
    task = problem("lennard-jones", 3 * atoms)
    starts = np.random.default_rng(0).uniform(-0.8, 0.8, (4, task.dimensions))
    assert min(minimize(task, x).fun for x in starts) > task.minimum - 1e-6


@pytest.mark.parametrize("atoms", [3, 4, 5])
def test_a_few_atoms_are_best_as_a_triangle_with_caps(atoms):
    ring = [[0.58 * np.cos(turn), 0.58 * np.sin(turn), 0] for turn in np.arange(3) * 2 * np.pi / 3]
    task = problem("lennard-jones", 3 * atoms)
    start = np.ravel([*ring, [0, 0, 0.82], [0, 0, -0.82]][:atoms])
    assert minimize(task, start).fun == pytest.approx(task.minimum, abs=1e-6)


def test_seven_atoms_are_best_as_a_pentagonal_bipyramid():
    ring = [[0.85 * np.cos(turn), 0.85 * np.sin(turn), 0] for turn in np.arange(5) * 0.4 * np.pi]
    task = problem("lennard-jones", 21)
    start = np.ravel([*ring, [0, 0, 0.5], [0, 0, -0.5]])
    assert minimize(task, start).fun == pytest.approx(task.minimum, abs=1e-6)


def test_thirteen_atoms_are_best_as_an_icosahedron():
    golden = (1 + 5**0.5) / 2
    corners = [np.roll([0, a, b * golden], k) for a, b, k in product((-1, 1), (-1, 1), range(3))]
    task = problem("lennard-jones", 39)
    start = np.ravel([[0, 0, 0], *corners]) / 2
    assert minimize(task, start).fun == pytest.approx(task.minimum, abs=1e-6)


@pytest.mark.parametrize("name", ["lennard-jones", *SILICON])
@pytest.mark.parametrize("gap", [0, 1e-200, 1e-40])
def test_coincident_atoms_cost_much(name, gap):
    assert problem(name, 9)([0, 0, 0, gap, 0, 0, 2, 2, 0]) > 1000


@pytest.mark.parametrize(("name", "atoms"), [("lennard-jones", 500), ("tersoff-c", 60)])
def test_batches_give_the_values_of_single_points(name, atoms):
    task = problem(name, 3 * atoms)
    points = np.random.default_rng(0).uniform(*task.bounds.T, (9, task.dimensions))
    assert task(points) == pytest.approx([task(x) for x in points], rel=1e-12)
    assert task.minimum is None
