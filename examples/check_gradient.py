"""Check the relaxation's gradient against finite differences."""

import numpy as np

import contsat

relaxation = contsat.Relaxation(contsat.random_ksat(50, 600, k=4, seed=1))
point = np.random.default_rng(1).uniform(-0.9, 0.9, 50)

nudges = 1e-6 * np.eye(50)  # A row for each coordinate.
differences = (relaxation(point + nudges) - relaxation(point - nudges)) / 2e-6
print(f"largest error {abs(differences - relaxation.gradient(point)).max():.1e}")
