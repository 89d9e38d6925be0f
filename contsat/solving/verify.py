"""`verify`: the checker, for any form of formula."""

from collections.abc import Iterable

from contsat.errors import InputError
from contsat.formats.dimacs import FormulaLike, as_formula
from contsat.formulas.formula import as_literals
from contsat.formulas.instance import Instance


def verify(formula: FormulaLike, model: Iterable[int] | None) -> bool:
    """Whether `model`, a list of signed integers, satisfies every clause, row and XOR.

    A variable left out satisfies nothing, and one that the formula lacks is ignored.

    Examples
    --------
    >>> verify([[1, -2], [2, 3]], [1, 2])
    True
    """
    if model is None:
        raise InputError("the model is None: only a result whose status is SAT has a model")
    instance = Instance.of(as_formula(formula))
    return not instance.check_literals(as_literals(model, "the assignment")[0]).violated
