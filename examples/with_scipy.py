"""Minimise UniSAT with SciPy, and make the clauses that stay violated heavier."""

import numpy as np
from scipy.optimize import minimize

import contsat

formula = contsat.satisfiable_ksat(50, 200, seed=1)
relaxation = contsat.Relaxation(formula)
rng, box = np.random.default_rng(1), [(-1, 1)] * formula.variables

for _ in range(1000):
    start = rng.uniform(-1, 1, formula.variables)
    found = minimize(relaxation, start, jac=relaxation.gradient, bounds=box)
    model = [variable if x > 0 else -variable for variable, x in enumerate(found.x, 1)]
    if contsat.verify(formula, model):
        print("a model:", *model)
        break
    relaxation.weights += 0.02 * relaxation.terms(found.x)
