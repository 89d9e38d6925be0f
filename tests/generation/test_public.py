import pickle
from functools import partial

import numpy as np
import pytest

import contsat


@pytest.mark.parametrize("name", ["random_ksat", "satisfiable_ksat", "flat_colouring"])
def test_a_seed_is_a_number_a_generator_or_drawn(name):
    make = partial(getattr(contsat, name), 30, 40)
    first, second = (list(make(seed=np.random.default_rng(1))) for _ in "ab")
    assert first == second != list(make())
    with pytest.raises(contsat.ContsatError, match="seed must be"):
        make(seed=-1)


def test_a_pickled_function_of_the_release_loads():
    pickled = b"ccontsat.generation.satisfiable\nsatisfiable_ksat\n."
    assert pickle.loads(pickled) is contsat.satisfiable_ksat


def test_other_arguments_are_checked():
    with pytest.raises(contsat.ContsatError, match="planted must be"):
        contsat.random_ksat(5, 5, planted="no")
    with pytest.raises(contsat.ContsatError, match="timeout must be"):
        contsat.satisfiable_ksat(5, 5, timeout=-1)
