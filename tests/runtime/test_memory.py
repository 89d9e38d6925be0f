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
