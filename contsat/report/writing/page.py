"""The report as one HTML page that loads nothing."""

from base64 import b64encode
from collections.abc import Callable, Iterator
from html import escape

from contsat.errors import counted
from contsat.report.chart import Chart
from contsat.report.table import Number, Section, Table

# Later tables and longer ones are shown on a click, so that the figures are near.
_OPEN_TABLES, _OPEN_ROWS = 3, 60

_HEAD = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>contsat report</title>
<style>
body { font: 15px/1.5 system-ui, sans-serif; color: #1d2329; background: #fff;
       max-width: 66rem; margin: 2rem auto; padding: 0 1rem }
h2 { margin: 2.2rem 0 .6rem; border-bottom: 2px solid #0072b2 }
summary { margin: 1.1rem 0 .3rem; font-weight: 600; cursor: pointer }
summary span, .legend { font-size: 13px; font-weight: 400; color: #525c66 }
h2, p, nav, figcaption { overflow-wrap: anywhere }
p { margin: .45rem 0 }
nav a { display: inline-block; margin-right: 1rem; color: #0072b2 }
.table { overflow-x: auto }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .7rem; text-align: left }
th { border-bottom: 1px solid #1d2329; vertical-align: bottom; font-weight: 600 }
tbody tr:nth-child(even) { background: #f2f5f7 }
.number { text-align: right }
td.number { white-space: nowrap }
td i { display: inline-block; width: 0; font-style: normal }
.figures { display: grid; gap: 1.5rem; margin-top: 1.5rem;
           grid-template-columns: repeat(auto-fill, minmax(min(26rem, 100%), 1fr)) }
figure { margin: 0; break-inside: avoid }
figure.wide { grid-column: 1 / -1 }
img { width: 100% }
figure.wide img { max-width: 52rem }
figcaption { font-size: 13px; color: #525c66 }
</style>
<h1>contsat report</h1>"""


def as_html(sections: list[Section], charts: list[Chart], as_svg: Callable[[Chart], bytes]) -> str:
    """Charts across suites go with the first section."""
    links = (f'<a href="#s{i}">{escape(each.title)}</a>' for i, each in enumerate(sections))
    lines = [_HEAD, "<nav>", *links, "</nav>"]
    for number, section in enumerate(sections):
        lines.append(f'<h2 id="s{number}">{escape(section.title)}</h2>')
        lines += (f"<p>{escape(remark)}</p>" for remark in section.remarks)
        for at, table in enumerate(section.tables):
            lines += _table(table) if table.title == section.title else _titled(table, at)
        lines += (f"<p>{escape(finding)}</p>" for finding in section.findings)
        own = [chart for chart in charts if chart.suite == section.suite]
        if own and (section.suite is not None or not number):
            lines += ['<div class="figures">', *(_figure(c, as_svg(c)) for c in own), "</div>"]
    return "\n".join([*lines, "</html>", ""])


def _titled(table: Table, place: int) -> Iterator[str]:
    is_open = place < _OPEN_TABLES and len(table.rows) <= _OPEN_ROWS
    size = "" if is_open else f" <span>{counted(len(table.rows), 'row')}</span>"
    yield f"<details{' open' * is_open}><summary>{escape(table.title)}{size}</summary>"
    yield from (*_table(table), "</details>")


def _table(table: Table) -> Iterator[str]:
    styles = {name: ' class="number"' * is_numeric for name, is_numeric in table.shown.items()}
    yield '<div class="table"><table><thead><tr>'
    yield "".join(f"<th{style}>{escape(heading)}</th>" for heading, style in styles.items())
    yield "</tr></thead><tbody>"
    for row in table.rows:
        cells = (f"<td{style}>{_cell(row[heading])}</td>" for heading, style in styles.items())
        yield f"<tr>{''.join(cells)}</tr>"
    yield "</tbody></table></div>"
    if table.legend:
        yield f'<p class="legend">{escape(table.legend)}</p>'


def _cell(cell: str | Number) -> str:
    return (
        escape(cell) if isinstance(cell, str) else escape(cell.text) + "<i>*</i>" * cell.is_starred
    )


def _figure(chart: Chart, svg: bytes) -> str:
    source = "data:image/svg+xml;base64," + b64encode(svg).decode()
    style = ' class="wide"' * (len(chart.panels) > 1)
    return (
        f'<figure{style}><img alt="{escape(chart.kind)} plot of {escape(chart.title)}" '
        f'src="{source}"><figcaption>{escape(chart.caption)}</figcaption></figure>'
    )
