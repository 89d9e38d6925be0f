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
    },
    "ica": {
        50: {
            "wall": 1.55, "every": 13, "gain": 1.16, "decay": 0.00316, "restart": 200,
            "population": 32, "assimilation": 5.07, "angle": 100.0, "revolution": 0.426,
            "zeta": 0.0263, "steps": "coordinates",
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


def tuned_for(name: str, variables: int) -> dict[str, object]:
    """Between two sizes the numbers are interpolated, on log scales. Beyond them they stay."""
    rows = TUNED[name]
    sizes, settings = np.log(list(rows)), dict(next(iter(rows.values())))
    for setting, first in settings.items():
        if not isinstance(first, str):
            logs = np.log([row[setting] for row in rows.values()])
            value = float(np.exp(np.interp(np.log(max(variables, 1)), sizes, logs)))
            settings[setting] = round(value) if isinstance(first, int) else float(f"{value:.3g}")
    return settings
