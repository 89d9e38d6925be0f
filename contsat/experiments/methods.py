"""What a label stands for on a formula."""

from contsat.experiments.instances import FormulaKind
from contsat.optimizers.registry import OPTIMIZERS
from contsat.solving.algorithms import ALGORITHMS, Method, choose


def method_for(kind: FormulaKind, algo: str, descent: bool = True) -> Method:
    return choose(kind, algo, descent=descent)


def takes_simplified(method: Method) -> bool:
    return method.algorithm.takes_simplified


def built_in_names() -> set[str]:
    return {*ALGORITHMS, *OPTIMIZERS}
