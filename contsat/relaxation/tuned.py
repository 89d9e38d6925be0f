"""The optimizers' constants for `:weighted`, which follow the size of the formula."""

from typing import Any

import numpy as np

# By the number of variables. `scripts/tuning/weighted_table.py` prints these rows.
# fmt: off
TUNED: dict[str, dict[int, dict[str, Any]]] = {
    "gbmo": {
        50: {
            "wall": 1.34, "every": 4, "gain": 2.98, "decay": 0.00941, "restart": 200,
            "population": 32, "temperature": 91.1, "radius": 0.0835, "pull": 1.73,
        },
        100: {
            "wall": 1.16, "every": 4, "gain": 15.7, "decay": 0.0206, "restart": 200,
            "population": 32, "temperature": 4.62, "radius": 0.18, "pull": 2.14,
        },
        200: {
            "wall": 1.19, "every": 3, "gain": 40.9, "decay": 0.0158, "restart": 200,
            "population": 32, "temperature": 18.0, "radius": 0.915, "pull": 1.29,
        },
        1000: {
            "wall": 1.31, "every": 4, "gain": 54.9, "decay": 0.0126, "restart": 200,
            "population": 32, "temperature": 10.7, "radius": 0.895, "pull": 0.122,
        },
    },
    "pso": {
        50: {
            "wall": 1.0, "every": 5, "gain": 1.42, "decay": 0.000851, "restart": 50,
            "population": 16, "c1": 4.99, "c2": 1.95, "inertia_start": 0.324,
        },
        100: {
            "wall": 1.0, "every": 12, "gain": 2.48, "decay": 0.00647, "restart": 50,
            "population": 16, "c1": 3.79, "c2": 1.83, "inertia_start": 0.48,
        },
        200: {
            "wall": 1.0, "every": 13, "gain": 0.633, "decay": 0.0416, "restart": 50,
            "population": 16, "c1": 1.7, "c2": 1.97, "inertia_start": 0.706,
        },
        1000: {
            "wall": 1.0, "every": 956, "gain": 0.00208, "decay": 0.0117, "restart": 50,
            "population": 16, "c1": 5.48, "c2": 0.0099, "inertia_start": 0.224,
        },
    },
    "ica": {
        50: {
            "wall": 1.55, "every": 13, "gain": 1.16, "decay": 0.00316, "restart": 200,
            "population": 32, "assimilation": 5.07, "angle": 100.0, "revolution": 0.426,
            "zeta": 0.0263, "steps": "coordinates",
        },
        100: {
            "wall": 1.45, "every": 14, "gain": 1.41, "decay": 0.00749, "restart": 200,
            "population": 32, "assimilation": 10.5, "angle": 93.5, "revolution": 0.42,
            "zeta": 0.0602, "steps": "coordinates",
        },
        200: {
            "wall": 1.95, "every": 90, "gain": 1.02, "decay": 0.124, "restart": 200,
            "population": 32, "assimilation": 15.8, "angle": 102.0, "revolution": 0.38,
            "zeta": 0.0343, "steps": "coordinates",
        },
        1000: {
            "wall": 2.02, "every": 63, "gain": 0.211, "decay": 0.131, "restart": 200,
            "population": 32, "assimilation": 88.8, "angle": 65.4, "revolution": 0.348,
            "zeta": 0.0128, "steps": "coordinates",
        },
    },
    "ga": {
        50: {
            "wall": 1.33, "every": 10, "gain": 0.368, "decay": 0.00913, "restart": 200,
            "population": 32, "crossover": 0.0025, "blend": 1.82, "mutation": 0.017, "sigma": 1.01,
            "walls": "clip",
        },
        100: {
            "wall": 5.42, "every": 41, "gain": 0.501, "decay": 0.00588, "restart": 200,
            "population": 32, "crossover": 0.00224, "blend": 0.605, "mutation": 0.0106,
            "sigma": 8.92, "walls": "clip",
        },
        200: {
            "wall": 10.9, "every": 42, "gain": 0.221, "decay": 0.0146, "restart": 200,
            "population": 32, "crossover": 0.00117, "blend": 0.951, "mutation": 0.00366,
            "sigma": 3.84, "walls": "clip",
        },
        1000: {
            "wall": 1.07, "every": 119, "gain": 0.119, "decay": 0.135, "restart": 200,
            "population": 32, "crossover": 0.00191, "blend": 0.054, "mutation": 0.00144,
            "sigma": 5.2, "walls": "clip",
        },
    },
    "hill-climber": {
        50: {
            "every": 13, "gain": 0.109, "decay": 0.000596, "restart": 57,
        },
        100: {
            "every": 33, "gain": 0.207, "decay": 0.00192, "restart": 100,
        },
    },
}
# fmt: on
# A row serves only its own side of this size: the settings between the two sides may not search.
_LARGE = 400


def tuned_for(name: str, variables: int) -> dict[str, object]:
    """Between two sizes the numbers are interpolated, on log scales. Beyond them they stay."""
    is_large = variables > _LARGE
    rows = {n: row for n, row in TUNED[name].items() if (n > _LARGE) == is_large} or TUNED[name]
    sizes, settings = np.log(list(rows)), dict(next(iter(rows.values())))
    for setting, first in settings.items():
        if not isinstance(first, str):
            logs = np.log([row[setting] for row in rows.values()])
            value = float(np.exp(np.interp(np.log(max(variables, 1)), sizes, logs)))
            settings[setting] = round(value) if isinstance(first, int) else float(f"{value:.3g}")
    return settings


def defaults_of(name: str) -> dict[str, object]:
    """None, which means automatic, for those that follow the size."""
    first, *others = TUNED[name].values()
    return {n: v if all(row.get(n) == v for row in others) else None for n, v in first.items()}
