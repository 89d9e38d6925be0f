"""What a label stands for on a formula, which differs between SAT and MaxSAT."""

from contsat.experiments.instances import FormulaKind
from contsat.solving import algorithms as sat
from contsat.solving import maxsat_algorithms as maxsat
from contsat.solving.modes import Method


def method_for(kind: FormulaKind, algo: str, descent: bool = True) -> Method:
    if kind == "sat":
        return sat.choose(algo, descent, {})
    method = maxsat.choose(algo, {})
    if not descent and (method.optimizer or method.label in ("descent", "hybrid")):
        # Doing without it changes a label, or is refused, just as for SAT.
        return maxsat.choose(sat.choose(algo, descent, {}).label, {})
    return method


def takes_simplified(method: Method) -> bool:
    if isinstance(method, sat.SatMethod):
        return method.takes_simplified
    return "maxsat-descent" in method.parts


def built_in_names() -> set[str]:
    return {entry.name for entry in (*sat.catalogue(), *maxsat.catalogue())}
