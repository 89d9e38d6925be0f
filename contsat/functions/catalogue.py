"""Every test problem, by the names that users give. f1 to f23 are Yao, Liu and Lin's numbers."""

from dataclasses import replace
from functools import partial
from math import pi
from typing import NamedTuple

from numpy.typing import ArrayLike

from contsat.core.parameters import Parameter
from contsat.errors import ContsatError, checked_flag, unknown_choice
from contsat.functions import fixed_size, scalable
from contsat.functions.clusters import CLUSTERS
from contsat.functions.constrained import CONSTRAINED
from contsat.functions.problem import ANY_SIZE, Definition, Problem, fixed
from contsat.functions.variations import noisy, shifted


def _shekel(wells: int, minimizer: list[float]) -> Definition:
    objective = partial(fixed_size.shekel, wells)
    return fixed(f"shekel-{wells}", f"{wells} narrow wells", objective, (0, 10), minimizer)


_YAO_LIU_LIN = (
    Definition("sphere", "sum of squares", scalable.sphere, (-100, 100), 0),
    Definition("schwefel-2.22", "sum plus product of |x|", scalable.schwefel_2_22, (-10, 10), 0),
    Definition("schwefel-1.2", "squares of partial sums", scalable.schwefel_1_2, (-100, 100), 0),
    Definition("schwefel-2.21", "largest |x|", scalable.schwefel_2_21, (-100, 100), 0),
    Definition(
        "rosenbrock", "curved narrow valley", scalable.rosenbrock, (-30, 30), 1, sizes=ANY_SIZE[1:]
    ),
    Definition("step", "sphere of flat terraces", scalable.step, (-100, 100), 0),
    Definition("quartic", "quartic with noise", scalable.quartic, (-1.28, 1.28), 0, noisy=True),
    Definition(
        "schwefel-2.26",
        "best minima far apart",
        scalable.schwefel_2_26,
        (-500, 500),
        420.968746359982,
        lower_outside=True,
    ),
    Definition("rastrigin", "grid of local minima", scalable.rastrigin, (-5.12, 5.12), 0),
    Definition("ackley", "rippled funnel", scalable.ackley, (-32, 32), 0),
    Definition("griewank", "wide bowl with fine ripples", scalable.griewank, (-600, 600), 0),
    Definition("penalized-1", "ripples within walls at 10", scalable.penalized_1, (-50, 50), -1),
    Definition("penalized-2", "ripples within walls at 5", scalable.penalized_2, (-50, 50), 1),
    fixed(
        "foxholes",
        "25 holes in a plateau",
        fixed_size.foxholes,
        (-65.536, 65.536),
        [-31.978334836, -31.978334837],
    ),
    fixed(
        "kowalik",
        "fit of a rational model",
        fixed_size.kowalik,
        (-5, 5),
        [0.192833453, 0.190836239, 0.123117296, 0.13576599],
    ),
    fixed(
        "six-hump-camel",
        "six minima, two global",
        fixed_size.six_hump_camel,
        (-5, 5),
        [0.089842013, -0.712656403],
    ),
    fixed("branin", "three global minima", fixed_size.branin, [(-5, 10), (0, 15)], [pi, 2.275]),
    fixed("goldstein-price", "steep polynomial", fixed_size.goldstein_price, (-2, 2), [0, -1]),
    fixed(
        "hartmann-3",
        "four Gaussian wells",
        fixed_size.hartmann,
        (0, 1),
        [0.114614339, 0.55564885, 0.852546954],
    ),
    fixed(
        "hartmann-6",
        "four Gaussian wells",
        fixed_size.hartmann,
        (0, 1),
        [0.201689511, 0.150010692, 0.476873974, 0.27533243, 0.311651617, 0.657300534],
    ),
    _shekel(5, [4.000037153, 4.000133277, 4.000037153, 4.000133277]),
    _shekel(7, [4.000572916, 4.000689366, 3.999489709, 3.999606159]),
    _shekel(10, [4.000746532, 4.000592934, 3.999663398, 3.999509801]),
)

_UNCONSTRAINED = (
    *(replace(each, aliases=(f"f{number}",)) for number, each in enumerate(_YAO_LIU_LIN, 1)),
    fixed("booth", "tilted quadratic", fixed_size.booth, (-10, 10), [1, 3]),
    Definition("zakharov", "bowl with a quartic ridge", scalable.zakharov, (-5, 10), 0),
    fixed(
        "sine-ridges",
        "x sin 4x + 1.1 y sin 2y",
        fixed_size.sine_ridges,
        (0, 10),
        [9.038991605, 8.668188962],
        lower_outside=True,
    ),
    fixed("easom", "one pit in a plain", fixed_size.easom, (-100, 100), [pi, pi]),
    Definition(
        "michalewicz",
        "steep valleys, m = 20",
        scalable.michalewicz,
        (0, pi),
        scalable.michalewicz_minimizer,
        dimensions=2,
        lower_outside=True,
    ),
    fixed("drop-wave", "concentric ripples", fixed_size.drop_wave, (-5.12, 5.12), [0, 0]),
    Definition(
        "griewank-misprint",
        "Griewank with its +1 inside the cosine",
        scalable.griewank_misprint,
        (-600, 600),
        scalable.griewank_misprint_minimizer,
    ),
)


class Use(NamedTuple):
    """What a paper's own number stands for, with its box and dimension if they are unusual."""

    function: str
    box: ArrayLike | None = None
    dimensions: int | None = None


def _as_numbered(paper: str, letter: str, count: int) -> dict[str, Use]:
    return {f"{paper}:{letter}{i}": Use(f"{letter}{i}") for i in range(1, count + 1)}


USES: dict[str, Use] = {
    "gbmo:f1": Use("sphere"),
    "gbmo:f2": Use("rastrigin", (-10, 10)),
    "gbmo:f3": Use("rosenbrock", (-100, 100)),
    "gbmo:f4": Use("griewank"),
    "gbmo:f5": Use("ackley"),
    "gbmo:f6": Use("booth"),
    "gbmo:f7": Use("zakharov", (-5, 10), 2),
    **_as_numbered("kgmo", "f", 23),
    "kgmo:f14": Use("foxholes", (-65.53, 65.53)),
    "kgmo:f18": Use("goldstein-price", (-5, 5)),
    **_as_numbered("hgslf", "f", 13),
    **_as_numbered("hgslf", "g", 8),
    **_as_numbered("qgsa", "f", 7),
    "qgsa:f5": Use("rosenbrock", (-5, 10)),
    "ae:f1": Use("six-hump-camel", [(-2, 2), (-1, 1)]),
    "ae:f2": Use("sine-ridges"),
    "ae:f3": Use("rosenbrock", (-2, 2), 2),
    "ae:f4": Use("rastrigin", (-3, 3), 2),
    "ae:f5": Use("sphere", (-3, 3), 2),
    "ae:f6": Use("easom", (-10, 10)),
    "ae:f7": Use("michalewicz", (0, 3)),
    "ae:f8": Use("drop-wave", (-2, 2)),
}


def problem(name: str, dim: int | None = None, *, shift: bool = False, seed: int = 0) -> Problem:
    """The test problem called `name`, in `dim` dimensions or its usual number.

    `shift` moves the minimum to another place in the same box. `seed` decides that place, and
    any noise.

    Examples
    --------
    >>> problem("booth")([1, 3])
    0.0
    """
    definition, shift = definition_of(name), checked_flag("shift", shift)
    seed = Parameter("seed", int, low=0).convert(seed)
    dim = definition.dimensions if dim is None else Parameter("dim", int).convert(dim)
    if dim not in (definition.sizes or [definition.dimensions]):
        raise ContsatError(
            f"the dimension of {definition.name} must be {definition.allowed}, not {dim}"
        )
    if shift and definition.unshiftable:
        raise ContsatError(f"{definition.name} cannot be shifted: {definition.unshiftable}")
    built = definition.build(dim)
    if shift:
        built = shifted(built, seed, wrap=definition.lower_outside)
    return noisy(built, seed) if definition.noisy else built


def listing() -> tuple[Definition, ...]:
    """A paper's function is listed apart where its box or dimension is unusual."""
    return _DEFINITIONS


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


_DEFINITIONS = _with_papers((*_UNCONSTRAINED, *CONSTRAINED, *CLUSTERS))
_BY_NAME = _by_name(_DEFINITIONS)
