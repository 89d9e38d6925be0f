"""The random families of FourierSAT's and GradSAT's papers, as the text of their files.

Each function draws its sizes, within the papers' ranges, from the generator. Some have no model.
"""

import numpy as np

Rng = np.random.Generator


def cards(rng: Rng, heaviest: int = 1) -> str:
    """Rows that ask for at least, or at most, half of their coefficients' sum."""
    variables = rng.choice([50, 100, 150])
    length = int(variables * rng.choice([0.2, 0.3, 0.4, 0.5]))
    rows = []
    for _ in range(int(variables * rng.choice([0.5, 0.6, 0.7]))):
        weights = rng.integers(1, heaviest + 1, length)
        terms = map("+{} x{}".format, weights, _some(rng, variables, length))
        rows.append(f"{' '.join(terms)} {rng.choice(['>=', '<='])} {weights.sum() // 2} ;")
    return "\n".join([f"* #variable= {variables} #constraint= {len(rows)}", *rows, ""])


def weighted_rows(rng: Rng) -> str:
    return cards(rng, heaviest=100)


def cnf_xor(rng: Rng) -> str:
    variables = rng.choice([50, 100, 150])
    k, density, xors = [(3, 1, 0.2), (3, 1, 0.4), (3, 2, 0.2), (5, 5, 0.2), (5, 10, 0.2)][
        rng.integers(5)
    ]
    lines = _clauses(rng, variables, k, density * variables)
    return _dimacs(variables, lines + _xors(rng, variables, xors, 0.5))


def xor_card(rng: Rng) -> str:
    variables = rng.choice([50, 100, 150])
    xors, most = rng.choice([0.2, 0.3, 0.4]), rng.choice([0.2, 0.3, 0.4])
    return _dimacs(variables, [*_xors(rng, variables, xors, 0.5), f"g -{int(most * variables)}"])


def cnf_xor_card(rng: Rng) -> str:
    variables = rng.choice([50, 100, 150])
    lines = _clauses(rng, variables, 3, int(rng.choice([1, 1.5]) * variables))
    lines += _xors(rng, variables, 0.2, rng.choice([0.1, 0.2]))
    return _dimacs(variables, [*lines, f"g -{int(rng.choice([0.4, 0.5]) * variables)}"])


def parity_learning(rng: Rng) -> str:
    """Twice as many samples of a hidden parity as it has bits, of which a quarter may be wrong."""
    bits = rng.choice([8, 16, 32])
    hidden, is_wrong = rng.random(bits) < 0.5, rng.permutation(2 * bits) < bits // 2
    lines, holds = [], range(bits + 1, 3 * bits + 1)
    for variable, wrong in zip(holds, is_wrong, strict=True):
        sample = rng.random(bits) < 0.5
        sign = 1 if (hidden[sample].sum() + wrong) % 2 == 0 else -1
        lines.append(_line("x", *np.flatnonzero(sample) + 1, sign * variable))
    return _dimacs(3 * bits, [*lines, _line("d", 3 * bits // 2, *holds)])


def cubic_cover(rng: Rng) -> str:
    """A vertex cover of a random cubic graph, about a tenth larger than the least."""
    vertices = rng.choice([100, 150, 200, 250])
    while True:
        edges = np.sort(rng.permutation(np.arange(1, vertices + 1).repeat(3)).reshape(-1, 2))
        if len(np.unique(edges, axis=0)) == len(edges) and np.diff(edges).all():
            return _dimacs(vertices, [*(_line(*e) for e in edges), f"g -{int(0.61 * vertices)}"])


FAMILIES = {
    each.__name__.replace("_", "-"): each
    for each in (
        cards,
        weighted_rows,
        cnf_xor,
        xor_card,
        cnf_xor_card,
        parity_learning,
        cubic_cover,
    )
}


def _some(rng: Rng, variables: int, count: int) -> np.ndarray:
    return rng.choice(variables, count, replace=False) + 1


def _clauses(rng: Rng, variables: int, k: int, count: int) -> list[str]:
    return [_line(*_some(rng, variables, k) * rng.choice([-1, 1], k)) for _ in range(count)]


def _xors(rng: Rng, variables: int, density: float, share: float) -> list[str]:
    lengths = rng.binomial(variables, share, int(density * variables)).clip(min=1)
    return [_line("x", *_some(rng, variables, n) * rng.choice([-1, 1], n)) for n in lengths]


def _line(*words: object) -> str:
    return " ".join(map(str, [*words, 0]))


def _dimacs(variables: int, lines: list[str]) -> str:
    return "\n".join([f"p cnf {variables} {len(lines)}", *lines, ""])
