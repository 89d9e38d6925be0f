"""Small random files with every kind of constraint, and what they mean, in plain Python."""

import io
import itertools
import operator
import random
from typing import NamedTuple

RELATIONS = {
    ">=": operator.ge,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    ">": operator.gt,
    "<": operator.lt,
}


class Sample(NamedTuple):
    text: str
    variables: int
    constraints: list
    """Functions of the set of true literals."""
    objective: object = None
    is_maximised: bool = False

    def file(self):
        return io.StringIO(self.text)

    def assignments(self):
        signs = itertools.product([-1, 1], repeat=self.variables)
        return [[sign * (index + 1) for index, sign in enumerate(each)] for each in signs]

    def violated(self, assignment):
        return sum(not holds(set(assignment)) for holds in self.constraints)

    def models(self):
        return [each for each in self.assignments() if not self.violated(each)]

    def optimum(self):
        values = [self.objective(set(model)) for model in self.models()]
        return (max if self.is_maximised else min)(values, default=None)


def some_literals(rng, variables, count):
    return [rng.choice([-1, 1]) * rng.randint(1, variables) for _ in range(count)]


def random_sum(rng, variables, heaviest):
    """Its text, and its value for the true literals. Literals repeat, and some multiply."""
    terms = [
        (
            rng.randint(-heaviest, heaviest),
            some_literals(rng, variables, rng.choice([1] * 7 + [2, 3])),
        )
        for _ in range(rng.randint(0, 7))
    ]
    text = " ".join(
        f"{a:+} " + " ".join(f"x{each}" if each > 0 else f"~x{-each}" for each in factors)
        for a, factors in terms
    )
    return text, lambda true: sum(a for a, factors in terms if true.issuperset(factors))


def random_opb(seed):
    rng = random.Random(seed)
    variables, lines, constraints = rng.randint(1, 7), [], []
    sizes = [1, 1, 1, 4, 4, 100, 10**6] + [10**30] * (seed % 4 == 0)
    for _ in range(rng.randint(0, 4)):
        text, value = random_sum(rng, variables, rng.choice(sizes))
        # A sum that can be met makes tight rows, where rounding would show.
        bound = value({rng.choice([v, -v]) for v in range(1, variables + 1)})
        relation = rng.choice([*RELATIONS, ">=", "<="])
        lines.append(f"{text} {relation} {bound} ;")
        constraints.append(lambda true, v=value, r=relation, b=bound: RELATIONS[r](v(true), b))
    text, objective = random_sum(rng, variables, rng.choice(sizes))
    sense = rng.choice(["min", "min", "max"])
    header = f"* #variable= {variables} #constraint= {len(lines)}\n{sense}: {text} ;"
    return Sample(
        "\n".join([header, *lines, ""]), variables, constraints, objective, sense == "max"
    )


def random_extended_dimacs(seed):
    rng = random.Random(seed)
    variables, lines, constraints = rng.randint(1, 8), [], []
    for _ in range(rng.randint(1, 6)):
        literals, k = some_literals(rng, variables, rng.randint(1, 7)), rng.randint(1, 3)
        words, weights = " ".join(map(str, literals)), [1] * len(literals)
        line, holds = rng.choice(
            [
                (f"{words} 0", lambda n: n > 0),
                (f"x {words} 0", lambda n: n % 2 == 1),
                (f"x{words} 0", lambda n: n % 2 == 1),
                (f"k {k} {words} 0", lambda n, k=k: n >= k),
                (f"d {k} {words} 0", lambda n, k=k: n >= k),
                (f"d -{k} {words} 0", lambda n, k=k: n <= k),
                (f"n {words} 0", lambda n, ls=literals: 0 < n < len(ls)),
                (f"{words} <= {k}", lambda n, k=k: n <= k),
                (f"{words} >= {k}", lambda n, k=k: n >= k),
                (f"g -{k}", lambda n, k=k: n <= k),
                ("w", lambda n, k=k: n <= 3 * k),
            ]
        )
        if line[0] == "g":
            literals, weights = range(1, variables + 1), [1] * variables
        if line == "w":
            weights = [rng.randint(1, 5) for _ in literals]
            line = f"w {' '.join(map('{}*{}'.format, weights, literals))} <= {3 * k}"
        lines.append(line)
        constraints.append(
            lambda true, holds=holds, ls=literals, ws=weights: holds(
                sum(w for w, each in zip(ws, ls, strict=True) if each in true)
            )
        )
    return Sample(
        "\n".join([f"p knf {variables} {len(lines)}", *lines, ""]), variables, constraints
    )
