"""Tables as LaTeX: all in one file, or each with a caption and a label, laid out to fit A4."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from contsat.report.table import Number, Section, Table
from contsat.report.writing.layout import Cell, Layout, TablePart

_ROWS_ON_A_PAGE = 40
_ACCENTED = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ"
_SPECIAL = {
    **{char: "\\" + char for char in "#$%&_{}"},
    # Braces keep these from being read as an option of \\, or joined into a ligature.
    **{char: f"{{{char}}}" for char in "[]*"},
    **{char: char + "{}" for char in "-'`"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
}
_NEEDS = r"% Needs \usepackage{booktabs,longtable}."
# How many digits wide the standard classes' text is at least, on A4 from 10 to 12 points.
_SIZES = {r"\footnotesize": 76, r"\scriptsize": 84}
_GAP = 1.8
_LINES_IN_A_FLOAT = 36
_LONGEST_WORD = 20
# In widths of a digit, rounded up from Computer Modern's.
_WIDTHS = {
    **dict.fromkeys("fijlrt.,:;!'`[]()- ", 0.8),
    **dict.fromkeys(".,:;il[]", 0.6),
    **dict.fromkeys("acegosvxyz0123456789/*", 1.0),
    **dict.fromkeys("bdhknpqu_", 1.12),
    **dict.fromkeys("MWÆ", 2.1),
}
_WIDE = 1.7


def as_latex(sections: list[Section]) -> str:
    lines = [_NEEDS]
    for section in sections:
        lines += ["", *(f"% {remark}" for remark in section.remarks)]
        for table in section.tables:
            lines += _table(f"{section.title}: {table.title}", table)
    return "\n".join(lines) + "\n"


def _spelt(text: str) -> str:
    """Characters that pdfLaTeX's default fonts may lack are spelt as their code."""
    return "".join(c if c.isascii() or c in _ACCENTED else ascii(c)[1:-1] for c in text)


def escaped(text: str) -> str:
    return "".join(_SPECIAL.get(char, char) for char in _spelt(text))


def _table(title: str, table: Table) -> Iterator[str]:
    is_long = len(table.rows) > _ROWS_ON_A_PAGE
    environment = "longtable" if is_long else "tabular"
    alignment = "".join("r" if is_numeric else "l" for is_numeric in table.is_numeric.values())
    yield r"\begin{center}\small"
    yield rf"\textbf{{{escaped(title)}}}\par\nopagebreak\smallskip"
    yield rf"\begin{{{environment}}}{{{alignment}}}"
    yield r"\toprule"
    stacked = [heading.rpartition(" ") for heading in table.is_numeric]
    if any(above for above, _, _ in stacked):
        yield _table_row(above for above, _, _ in stacked)
    yield _table_row(below for _, _, below in stacked)
    yield r"\midrule\endhead" if is_long else r"\midrule"
    yield from (_table_row(row.values()) for row in table.rows)
    yield from (r"\bottomrule", rf"\end{{{environment}}}", r"\end{center}")


def _table_row(cells: Iterable[str | Number], power: str = r" \times 10^{%d}") -> str:
    return (
        " & ".join(escaped(c) if isinstance(c, str) else _number(c, power) for c in cells) + r" \\"
    )


def _number(number: Number, power: str) -> str:
    if number.value is None:
        return "--"
    digits, _, exponent = number.text.replace(",", "{,}").replace("%", r"\%").partition("e")
    digits += power % int(exponent) if exponent else ""
    star = r"\rlap{*}" * number.is_starred
    return f"${digits}$".replace("inf", r"\infty") + star


def _measure(cell: Cell) -> float:
    if isinstance(cell, Number):
        return _measure(cell.text.replace("-", "+"))  # A minus is no hyphen.
    return sum(_WIDTHS.get(char, _WIDE) for char in _spelt(cell))


def captioned(section: Section, table: Table, stem: str) -> str:
    table = replace(table, rows=[{h: _short(c) for h, c in row.items()} for row in table.rows])
    layouts = {size: Layout(width, _GAP, _measure).blocks(table) for size, width in _SIZES.items()}
    size, blocks = min(layouts.items(), key=lambda layout: len(layout[1]))
    font = rf"{size}\setlength{{\tabcolsep}}{{{_GAP / 4}em}}"
    title = table.title + (f", suite {section.suite}" if section.suite else "")
    legend = table.legend or (f"A run had {section.budget}." if section.budget else "")
    legend = f"{legend} {section.caveat}".strip()
    short, full = _breakable(title), _breakable(f"{title}. {legend}".strip())
    caption = rf"\caption[{{{short}}}]{{{full}}}\label{{tab:{stem}}}"
    height = sum(len(each.headings) + sum(map(len, each.rows)) + 2 for each in blocks)
    is_short = height + len(legend) / 60 <= _LINES_IN_A_FLOAT
    comments = [f"% {each}" for each in (*section.remarks, *section.findings, *table.notes)]
    body = _float(blocks, font, caption) if is_short else _long(blocks, font, caption, short)
    return "\n".join([_NEEDS, *comments, *body, ""])


def joined(tables: list[str]) -> str:
    """Floats are flushed now and then: too many cannot wait, nor share a page with a longtable."""
    parts, waiting = [], 0
    for table in tables:
        is_long = "\n\\begin{longtable}" in table
        if waiting >= 12 or (is_long and waiting):
            parts.append("\\clearpage\n")
            waiting = 0
        parts.append(table)
        waiting += not is_long
    return "\n".join(parts)


def _float(blocks: list[TablePart], font: str, caption: str) -> Iterator[str]:
    yield from (r"\begin{table}[htbp]", r"\centering", caption, font)
    for block in blocks:
        yield rf"\par\medskip\begin{{tabular}}{{{_alignment(block)}}}"
        yield from _head(block)
        yield from _body(block)
        yield from (r"\bottomrule", r"\end{tabular}")
    yield r"\end{table}"


def _long(blocks: list[TablePart], font: str, caption: str, title: str) -> Iterator[str]:
    continued = rf"\caption[]{{{title}, continued.}}"
    yield r"\begingroup" + font
    for number, block in enumerate(blocks):
        if number:
            yield r"\addtocounter{table}{-1}"
        yield rf"\begin{{longtable}}{{{_alignment(block)}}}"
        yield from ((continued if number else caption) + r"\\", *_head(block), r"\endfirsthead")
        yield from (continued + r"\\", *_head(block), r"\endhead", r"\bottomrule\endfoot")
        yield from _body(block)
        yield r"\end{longtable}"
    yield r"\endgroup"


def _head(block: TablePart) -> list[str]:
    return [r"\toprule", *map(_table_row, block.headings), r"\midrule"]


def _body(block: TablePart) -> list[str]:
    return [_table_row(line, r"\mathrm{e}{%d}") for row in block.rows for line in row]


def _short(cell: Cell) -> Cell:
    """A number with an exponent keeps three digits, so that a row of them fits."""
    if isinstance(cell, str) or "e" not in cell.text:
        return cell
    return cell._replace(text="> " * bool(cell.is_lower_bound) + f"{cell.value:.2e}")


def _alignment(block: TablePart) -> str:
    return "@{}" + "".join("r" if is_numeric else "l" for is_numeric in block.is_numeric) + "@{}"


def _breakable(text: str) -> str:
    """A name that is too long to justify may be broken anywhere."""
    return " ".join(
        r"\hspace{0pt plus .2pt}".join(map(escaped, word))
        if len(_spelt(word)) > _LONGEST_WORD
        else escaped(word)
        for word in text.split(" ")
    )
