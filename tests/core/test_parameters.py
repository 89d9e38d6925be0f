from dataclasses import dataclass

import numpy as np
import pytest

from contsat.core.parameters import configure, declared, parameter
from contsat.errors import ContsatError


@dataclass(frozen=True)
class Example:
    count: int = parameter(3, "how many", low=1)
    share: float = parameter(0.5, "how much", 0, 1)
    shift: float = parameter(0.0, "how far")
    curve: str = parameter("flat", "which way", choices=("flat", "steep"))
    limit: int | None = parameter(None, "automatic unless given", low=0)


def test_settings_apply_over_the_defaults():
    assert configure(Example, {}) == Example()
    assert configure(Example, {"count": "7"}) == Example(count=7)


def test_a_declaration_says_what_it_allows():
    assert {name: p.allowed for name, p in declared(Example).items()} == {
        "count": "a whole number, 1 or more",
        "share": "a number from 0 to 1",
        "shift": "a number",
        "curve": "flat or steep",
        "limit": "a whole number, 0 or more",
    }


@pytest.mark.parametrize(
    ("name", "given", "expected"),
    [
        ("count", "1e3", 1000),
        ("count", 2.0, 2),
        ("count", np.int64(4), 4),
        ("count", str(2**60 + 1), 2**60 + 1),
        ("share", 0, 0.0),
        ("share", "1", 1.0),
        ("share", np.float32(0.25), 0.25),
        ("shift", "-2.5", -2.5),
        ("curve", "Steep", "steep"),
        ("limit", "0", 0),
    ],
)
def test_values_take_the_declared_type(name, given, expected):
    value = getattr(configure(Example, {name: given}), name)
    assert (value, type(value)) == (expected, type(expected))


@pytest.mark.parametrize(
    ("name", "given"),
    [
        *[("count", given) for given in (0, 1.5, "", "three", True, None, [1], "inf")],
        *[("share", given) for given in (-0.1, 1.1, "nan", 1j)],
        *[("shift", given) for given in (np.inf, "1e999")],
        *[("curve", given) for given in ("round", 1)],
    ],
)
def test_a_bad_value_is_told_the_valid_ones(name, given):
    with pytest.raises(ContsatError) as refusal:
        configure(Example, {name: given})
    allowed = declared(Example)[name].allowed
    assert str(refusal.value) == f"{name} must be {allowed}, not {given!r}"


def test_a_bad_name_is_told_the_valid_ones():
    with pytest.raises(ContsatError, match="'cuont'; choose from count, share, shift, curve"):
        configure(Example, {"cuont": 1})
