import platform
import subprocess
import sys

import pytest

from contsat import ContsatError
from contsat.runtime import memory


@pytest.mark.parametrize(
    ("needed", "available", "figures"),
    [
        (120_000_000, 90_000_000, ("0.12", "0.09")),
        (2_000_000_001, 2_000_000_000, ("2.000000001", "2.000000000")),
        (1_234_000_000_000, 5_000_000_000, ("1,234.0", "5.0")),
    ],
)
def test_a_refusal_gives_figures_that_differ(monkeypatch, needed, available, figures):
    monkeypatch.setattr(memory, "available_memory", lambda: available)
    with pytest.raises(ContsatError, match="about {} GB of memory and {} GB".format(*figures)):
        memory.require_memory(needed, "advice")


FAULTS = """
import resource, contsat
formula = contsat.random_ksat(2000, 12_000, seed=1)
for generations in (5, 100):
    before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
    contsat.solve(formula, "de:pure", seed=1, max_evals=80 * generations, threads=1)
print(resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before)
"""


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="other allocators have other rules")
def test_an_optimizer_in_numpy_does_not_fault_its_pages_in_every_generation():
    pages_of_a_population = 80 * 2000 * 8 // 4096
    assert int(subprocess.check_output([sys.executable, "-c", FAULTS])) < 30 * pages_of_a_population
