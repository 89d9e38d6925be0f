"""Every test problem, by the names that users give."""

from dataclasses import replace
from typing import NamedTuple

from contsat.core.parameters import Parameter
from contsat.errors import ContsatError, unknown_choice
from contsat.functions.clusters import CLUSTERS
from contsat.functions.constrained import CONSTRAINED
from contsat.functions.definition import Definition
from contsat.functions.papers import USES
from contsat.functions.problem import Problem
from contsat.functions.unconstrained import UNCONSTRAINED
from contsat.functions.variations import noisy, shifted


class Entry(NamedTuple):
    name: str
    aliases: tuple[str, ...]
    dimensions: str
    summary: str


def problem(name: str, dim: int | None = None, *, shift: bool = False, seed: int = 0) -> Problem:
    """The test problem called `name`, in `dim` dimensions or its usual number.

    `shift` moves the minimum to another place in the same box. `seed` decides that place, and
    any noise.

    >>> problem("booth")([1, 3])
    0.0
    """
    definition = definition_of(name)
    seed = Parameter("seed", int, low=0).convert(seed)
    dim = definition.dimensions if dim is None else Parameter("dim", int).convert(dim)
    if not definition.allows(dim):
        raise ContsatError(
            f"the dimension of {definition.name} must be {definition.allowed}, not {dim}"
        )
    if shift and definition.unshiftable:
        raise ContsatError(f"{definition.name} cannot be shifted: {definition.unshiftable}")
    built = definition.build(dim)
    if shift:
        built = shifted(built, seed, wrap=definition.lower_outside)
    return noisy(built, seed) if definition.noisy else built


def listing() -> list[Entry]:
    """A row a problem. A paper's function has its own where its box or dimension is unusual."""
    return [
        Entry(each.name, each.aliases, _dimensions_text(each), each.summary)
        for each in _DEFINITIONS
    ]


def _dimensions_text(definition: Definition) -> str:
    if definition.sizes is None:
        return definition.allowed
    return f"{definition.dimensions} ({definition.allowed})"


def definition_of(name: object) -> Definition:
    if isinstance(name, str) and name.lower() in _BY_NAME:
        return _BY_NAME[name.lower()]
    paper = str(name).lower().partition(":")[0]
    if numbered := [each for each in USES if each.startswith(f"{paper}:")]:
        raise unknown_choice("function", name, numbered)
    names = [each.name for each in _DEFINITIONS if each.name not in USES]
    numbers = "f1 to f23, or a paper's number such as gbmo:f2, kgmo:f9, hgslf:f8, qgsa:f7 or ae:f3"
    raise unknown_choice("function", name, [*names, numbers])


def _by_name(definitions: tuple[Definition, ...]) -> dict[str, Definition]:
    return {name: each for each in definitions for name in (each.name, *each.aliases)}


def _with_papers(usual: tuple[Definition, ...]) -> tuple[Definition, ...]:
    """The definitions with the papers' numbers: as aliases, or as variants with their own box."""
    originals = _by_name(usual)
    definitions = {each.name: each for each in usual}
    for name, use in USES.items():
        original = definitions[originals[use.function].name]
        if use.box is None:
            definitions[original.name] = replace(original, aliases=(*original.aliases, name))
        else:
            definitions[name] = replace(
                original,
                name=name,
                aliases=(),
                summary=f"{original.name} within {use.box}",
                box=use.box,
                dimensions=use.dimensions or original.dimensions,
            )
    return tuple(definitions.values())


_DEFINITIONS = _with_papers((*UNCONSTRAINED, *CONSTRAINED, *CLUSTERS))
_BY_NAME = _by_name(_DEFINITIONS)
