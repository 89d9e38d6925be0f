from collections import Counter

import numpy as np
import pytest


def test_step(started, dice):
    de = started("de", [[1, 2], [3, 5], [9, 6], [4, 0]], [5, 5, 5, 5])
    de.rng = dice(
        0,  # The donors are the other three in order: mutants (5.5, 8), (3.5, 5), (0.5, 4.5) ...
        [[0.1, 0.89], [0.91, 0.1], [0.95, 0.95], [0.95, 0.1]],
        [0, 0.5, 0.5, 0],  # The coordinate that crosses in any case.
    )
    trials = de.ask(0)
    # The last would be at -2, and as an odd one it goes half way from 4 to the bound.
    assert trials.tolist() == [[5.5, 8], [3, 5], [9, 4.5], [2, 1.5]]
    de.tell(trials, [4, 6, 5, 6])
    assert de.points.tolist() == [[5.5, 8], [3, 5], [9, 4.5], [4, 0]]


def test_every_choice_of_three_others_is_as_likely(started):
    de = started("de", np.eye(5) + 1, np.zeros(5), crossover=1)
    seen = Counter()
    for _ in range(4800):
        seen.update(enumerate(map(tuple, de.ask(0) - 1)))
    assert all(trial[own] == 0 and sorted(trial) == [-0.5, 0, 0, 0.5, 1] for own, trial in seen)
    assert list(seen.values()) == pytest.approx([200] * 5 * 24, rel=0.3)
