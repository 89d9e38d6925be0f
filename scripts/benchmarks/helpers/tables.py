"""Tables in Markdown, a line at a time."""


def header(*names: object) -> None:
    line(*names)
    print("|---|" + "--:|" * (len(names) - 1))


def line(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def significant(number: float) -> str:
    """To two digits, with no exponent."""
    rounded = float(f"{number:.2g}")
    return f"{rounded:,.0f}" if rounded >= 10 else f"{rounded:#.2g}"
