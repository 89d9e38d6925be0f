"""The largest input that contsat takes. Every count fits in 32 bits with room to spare."""

LIMITS = {
    "variables": 50_000_000,
    "clauses": 50_000_000,
    "literals": 200_000_000,
    "bytes of unpacked input": 2_000_000_000,
    "clauses of an encoding": 20_000_000,
    # Python takes a time that grows with the square of this to read a number.
    "digits in a number": 100_000,
    # WCNF's own limits.
    "for one weight": 2**63 - 1,
    "for all weights together": 2**64 - 2,
    # Ends a flood of blanks or comments long before the limit on size would.
    "characters in a row without a literal": 64_000_000,
    # These bound what Python, not compiled code, has to go through.
    "lines with '%'": 10_000,
    "repeats of the header": 10_000,
    "lines in a solution": 10_000_000,
    "characters in a solution": 600_000_000,
}


def past_limit(things: str) -> str:
    return f"past the limit of {LIMITS[things]:,} {things}"
