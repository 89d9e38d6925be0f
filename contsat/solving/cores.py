"""Narrowing refuted assumptions down to a core: some of them that no model has together."""

from contextlib import closing
from time import perf_counter

from contsat.formulas.instance import Instance
from contsat.formulas.native import listed_rows
from contsat.formulas.normal_form import normal_form
from contsat.solving.incremental import IncrementalSearch, Limits

# About the seconds in which CDCL takes in a literal.
_LOADING = 5e-7


def narrowed_core(instance: Instance, seconds: float) -> tuple[int, ...]:
    """Each assumption is dropped if the others are still refuted, for as long as there is time."""
    core, deadline = list(dict.fromkeys(instance.assumptions.tolist())), perf_counter() + seconds
    hard, _, _, native = normal_form(instance.without_assumptions().without_soft())
    if _LOADING * (len(hard.literals) + (10 * native.literals if native else 0)) >= seconds:
        return tuple(core)
    with closing(IncrementalSearch(seed=1)) as search:
        if native:
            for xor in native.xors.as_formula():
                search.add_xor(xor)
            for row in listed_rows(native.rows):
                search.add_row(row)
        search.add_clauses(hard)
        limits = Limits(lambda: perf_counter() >= deadline)
        if (decision := search.decide(core, limits)).core is not None:
            core = decision.core
        for literal in list(core):
            if literal in core and not limits.is_over():
                decision = search.decide([each for each in core if each != literal], limits)
                core = core if decision.core is None else decision.core
    return tuple(core)
