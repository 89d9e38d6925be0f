"""Modules of earlier releases that pickles name, and where their classes are now."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVED: dict[str, dict[str, str]] = {
    "contsat.cnf": {},
    "contsat.cnf.formula": {"Formula": "formulas.formula.Formula"},
    "contsat.cnf.weighted": {"WeightedFormula": "formulas.weighted.WeightedFormula"},
    "contsat.generation.satisfiable": {"satisfiable_ksat": "generation.ksat.satisfiable_ksat"},
    "contsat.maxsat": {},
    "contsat.maxsat.result": {
        "Improvement": "core.result.CostProgress",
        "MaxSatResult": "core.result.MaxSatResult",
    },
    "contsat.minimization.ask_tell": {"AskTell": "minimization.minimize.AskTell"},
    "contsat.optimizers.feasibility": {
        "FeasibilityFirst": "optimizers.constraints.FeasibilityFirst"
    },
    "contsat.result": {
        "Interrupted": "core.result.Interrupted",
        "Progress": "core.result.Progress",
        "Result": "core.result.Result",
    },
}


class _Importer:
    """Asked last, so only for a module that is not there."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name in _MOVED else None  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for name, home in _MOVED[module.__name__].items():
            path, _, attribute = home.rpartition(".")
            setattr(module, name, getattr(import_module(f"contsat.{path}"), attribute))


def keep_importable() -> None:
    sys.meta_path.append(_Importer())
