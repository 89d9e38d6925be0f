"""A chart as an image, by Matplotlib. An algorithm's look follows from its label alone."""

import colorsys
import hashlib
import io
from collections.abc import Callable, Mapping
from functools import cache
from itertools import accumulate, pairwise
from typing import Any, Literal, NamedTuple

import matplotlib.style
import numpy as np
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import ScaledTranslation
from numpy.typing import NDArray

from contsat.core.labels import PURE, WEIGHTED, WITH_DESCENT
from contsat.experiments.modes import descent_caveat, mode_of
from contsat.report.chart import Axis, Chart, Curve, Curves
from contsat.report.runs import by_mode
from contsat.report.table import STAR, percent
from contsat.report.writing.layout import Layout

_RC_PARAMS: dict[str, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.alpha": 0.3,
    "hatch.linewidth": 0.6,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.title_fontsize": 7.5,
    "legend.handlelength": 2.8,
    "legend.columnspacing": 1.2,
    "figure.constrained_layout.hspace": 0.07,
    "figure.constrained_layout.wspace": 0.04,
    "savefig.dpi": 200,
    # Publishers refuse the default, Type 3.
    "pdf.fonttype": 42,
    "svg.hashsalt": "contsat",
}
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
# Lines differ in dashes and markers too, for print in grey and for colour-blind readers.
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "os^DvP*Xph<>"
_LETTERS_AN_INCH = 15
# The width in points over which the markers of one size are spread.
_STAGGER = 18
_HATCH = "////"
_QUARTILES = "line: median of the runs; band: first to third quartile"
# Room to the right of a full bar, for its figure.
_FIGURE, _END = 1.37, 1.44
# Matplotlib overflows while it places ticks beyond this.
_HIGHEST = 1e150
_MOST_TICKS = 7
# The least gap between the ticks of two sizes, as a share of the axis.
_APART = 0.11


def drawn(chart: Chart, image_format: str, looks_like: Mapping[str, str]) -> bytes:
    """The same bytes for the same chart, whatever the date and the user's Matplotlib settings."""
    image = io.BytesIO()
    with matplotlib.style.context(["default", _RC_PARAMS]):
        canvas = figure(chart, looks_like)
        canvas.savefig(image, format=image_format, metadata=_UNDATED[image_format])
    return image.getvalue()


def figure(chart: Chart, looks_like: Mapping[str, str]) -> Figure:
    """`looks_like` gives the label whose style a name takes, if not its own."""
    draw = _bars if chart.form == "bars" else _lines
    canvas = draw(chart, lambda name: style_of(looks_like.get(name, name)))
    if caveat := descent_caveat(name for curves in chart.panels.values() for name in curves):
        _head(canvas, caveat)
    return canvas


def _head(canvas: Figure, note: str) -> None:
    """Inside the image, since a figure is shown without the report that it came from."""
    text = _lettered(note, int(canvas.get_figwidth() * _LETTERS_AN_INCH))
    canvas.set_figheight(canvas.get_figheight() + 0.14 * len(text.splitlines()) + 0.1)
    canvas.suptitle(text, fontsize=8, style="italic")


class LineStyle(NamedTuple):
    colour: str
    marker: str
    dashes: str = "-"


_OPTIMIZERS = {
    "gbmo": LineStyle("#1673d1", "o"),
    "pso": LineStyle("#e8590c", "s"),
    "ica": LineStyle("#149c52", "^"),
    "ga": LineStyle("#9b45d6", "D"),
    "de": LineStyle("#c9a400", "v"),
    "kgmo": LineStyle("#e0218a", "P"),
    "gsa": LineStyle("#00b3c4", "X"),
    "hgslf": LineStyle("#8a5a2b", "p"),
    "qgsa": LineStyle("#7fb800", "h"),
    "ae": LineStyle("#c4122f", "<"),
    "gbmo-literal": LineStyle("#3a2fd0", ">"),
    # The controls are grey.
    "random": LineStyle("#7a8591", "*"),
    "hill-climber": LineStyle("#5c5248", "d"),
}
# The colour is mixed with this share of white, or of black if negative.
_MODES = {"": (0.06, "-"), PURE: (0.5, ":"), WEIGHTED: (0.0, "-"), WITH_DESCENT: (-0.45, "--")}
_SOLVERS = {
    "descent": LineStyle("#000000", "X"),
    "auto": LineStyle("#00807f", "P"),
    "survey+descent": LineStyle("#8f9100", "h"),
    "hybrid": LineStyle("#ff5fc8", "p"),
    "cdcl": LineStyle("#8c8c8c", "*"),
    "rc2": LineStyle("#b3202c", "*"),
    "probsat": LineStyle("#f2b705", "v", "-."),
    "walksat": LineStyle("#d4004b", "<", "-."),
    "gasat": LineStyle("#00d0d8", ">", "-."),
    "gasat-cs": LineStyle("#2a00ff", "P", "-."),
    "sat-waga": LineStyle("#b08968", "X", "-."),
    "bpso": LineStyle("#ff7f87", "p", "-."),
    "cga": LineStyle("#7ddc1f", "h", "-."),
    "cma-sat": LineStyle("#7a0045", "*", "-."),
}


def style_of(label: str) -> LineStyle:
    """A built-in optimizer has a hue, and each of its modes a shade. Others go by a hash."""
    if label in _SOLVERS:
        return _SOLVERS[label]
    mode = mode_of(label)
    if family := _OPTIMIZERS.get(label.removesuffix(mode)):
        shade, dashes = _MODES[mode]
        channels = [each / 255 for each in bytes.fromhex(family.colour[1:])]
        mixed = [each + shade * (1 - each if shade > 0 else each) for each in channels]
        return LineStyle(_hex(*mixed), family.marker, dashes)
    digest = hashlib.sha256(label.encode()).digest()
    hue, lightness, saturation = (int.from_bytes(digest[at : at + 2]) / 2**16 for at in (0, 2, 4))
    colour = _hex(*colorsys.hls_to_rgb(hue, 0.25 + 0.35 * lightness, 0.45 + 0.5 * saturation))
    return LineStyle(colour, _MARKERS[digest[6] % len(_MARKERS)], _DASHES[digest[7] % len(_DASHES)])


def _hex(*channels: float) -> str:
    return "#" + bytes(round(255 * each) for each in channels).hex()


def _lines(chart: Chart, style_of: Callable[[str], LineStyle]) -> Figure:
    """Panels above one legend."""
    across = min(len(chart.panels), 2)
    down, width = -(-len(chart.panels) // across), 5 if across == 1 else 6.5
    names = sorted({name for curves in chart.panels.values() for name in curves}, key=by_mode)
    labels = [_lettered(_label(chart, name), 60) for name in names]
    longest = max(len(line) for label in labels for line in label.split("\n"))
    columns = int(np.clip(width * _LETTERS_AN_INCH // (longest + 7), 1, 4))
    columns = -(-len(labels) // -(-len(labels) // columns))
    titles = [_lettered(title or chart.title, 50 if across == 1 else 32) for title in chart.panels]
    has_stars = any(c.is_starred for curves in chart.panels.values() for c in curves.values())
    keys = [_QUARTILES] * (chart.form == "bands") + [STAR] * has_stars
    text_lines = -(-len(labels) // columns) + "".join(titles + labels).count("\n") + len(keys)
    height = 0.5 + 2.6 * down + 0.18 * text_lines
    canvas = Figure(figsize=(width, height), layout="constrained")

    for at, (title, curves) in enumerate(zip(titles, chart.panels.values(), strict=True)):
        axes = canvas.add_subplot(down, across, at + 1)
        axes.set_title(title, parse_math=False)
        axes.set(xlabel=_lettered(chart.x.label, 40), ylabel="" if at % across else chart.y.label)
        axes.set_xmargin(0.08 if chart.x.scale == "size" else 0.04)
        for number, (name, curve) in enumerate(curves.items()):
            _plot(axes, chart, curve, style_of(name), number, len(curves))
        heights = np.concatenate([curve.y for curve in curves.values()])
        if chart.form == "bands":
            heights = _shade(axes, curves, heights, style_of)
        _scale(axes, "x", chart.x, np.concatenate([curve.x for curve in curves.values()]))
        _scale(axes, "y", chart.y, heights)

    handles = [Line2D([], [], **_pen(style_of(name))) for name in names]  # type: ignore[arg-type]
    # The names go in afterwards, since a legend drops those that start with an underscore.
    legend = canvas.legend(
        handles,
        [" "] * len(names),
        loc="outside lower center",
        ncols=columns,
        title="\n".join(keys) or None,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, parse_math=False)
    return canvas


def _label(chart: Chart, name: str) -> str:
    curves = [curves[name] for curves in chart.panels.values() if name in curves]
    if not any(len(curve.x) for curve in curves):
        return f"{name} ({chart.absence})"
    return name + "*" * any(curve.is_starred for curve in curves)


def _pen(style: LineStyle) -> dict[str, str]:
    return {"color": style.colour, "marker": style.marker, "linestyle": style.dashes}


def _plot(
    axes: Axes, chart: Chart, curve: Curve, style: LineStyle, number: int, total: int
) -> None:
    """Markers are staggered, so that lines and intervals that coincide can all be seen."""
    is_by_size = chart.x.scale == "size"
    every = 1 if is_by_size else max(1, len(curve.x) // 6)
    (line,) = axes.plot(curve.x, np.clip(curve.y, -_HIGHEST, _HIGHEST))
    line.set(
        **_pen(style),
        markevery=(number * every // total, every),
        drawstyle="default" if chart.form == "lines" else "steps-post",
    )
    if chart.form == "bands":
        line.set_linewidth(1.9)  # A pale, dotted line would be lost in its band.
    if is_by_size:
        points = (number - (total - 1) / 2) * min(2.5, _STAGGER / total)
        line.set_transform(
            axes.transData + ScaledTranslation(points / 72, 0, axes.figure.dpi_scale_trans)
        )
    if curve.interval is not None and chart.form != "bands":
        low, high = curve.interval
        bars = axes.vlines(curve.x, low, high, color=style.colour, alpha=0.4, linewidth=0.8)
        bars.set_transform(line.get_transform())


def _shade(
    axes: Axes, curves: Curves, medians: NDArray[np.float64], style_of: Callable[[str], LineStyle]
) -> NDArray[np.float64]:
    """Draw the bands, and return every height. An infinite quartile goes to the highest other."""
    bands = {name: curve.interval for name, curve in curves.items() if curve.interval is not None}
    every = np.concatenate([medians, *(band.ravel() for band in bands.values())])
    heights: NDArray[np.float64] = np.clip(every[np.isfinite(every)], -_HIGHEST, _HIGHEST)
    # Many bands overlap, and must not hide the lines.
    opacity = min(0.2, 0.4 / len(bands) ** 0.5)
    for name, band in bands.items():
        low, high = np.clip(band, -_HIGHEST, heights.max())
        colour = style_of(name).colour
        axes.fill_between(
            curves[name].x, low, high, step="post", color=colour, alpha=opacity, linewidth=0
        )
    return heights


def _bars(chart: Chart, style_of: Callable[[str], LineStyle]) -> Figure:
    """A panel for each suite, and in each a row for every algorithm."""
    names = sorted({name for curves in chart.panels.values() for name in curves}, key=by_mode)
    labels = [_lettered(name, 28) for name in names]
    pitch = 0.25 + 0.75 * max(label.count("\n") + 1 for label in labels)
    gaps = (pitch + 0.5 * (mode_of(a) != mode_of(b)) for a, b in pairwise(names))
    places = list(accumulate(gaps, initial=0.0))
    down = -(-len(chart.panels) // 3)
    across = -(-len(chart.panels) // down)
    titles = [_lettered(title, 40 if across == 1 else 18) for title in chart.panels]
    title_lines = max(title.count("\n") + 1 for title in titles)
    height = 0.4 + down * (0.2 * (places[-1] + 1.5) + 0.18 * title_lines + 0.5)
    canvas = Figure(figsize=(5 if across == 1 else 7, height), layout="constrained")

    for at, (title, curves) in enumerate(zip(titles, chart.panels.values(), strict=True)):
        axes = canvas.add_subplot(down, across, at + 1)
        axes.set_title(title, loc="left", parse_math=False)
        for name, place in zip(names, places, strict=True):
            _bar(axes, place, curves.get(name), style_of(name))
        axes.set_yticks(places, [""] * len(labels) if at % across else labels, parse_math=False)
        axes.set(xlim=(0, _END), ylim=(places[-1] + 0.75 * pitch, -0.75 * pitch))
        axes.set_xticks([0, 0.5, 1])
        axes.set_xlabel(chart.y.label, x=0.5 / _END)
        axes.xaxis.set_major_formatter(ticker.PercentFormatter(1))
        axes.spines["bottom"].set_bounds(0, 1)
        axes.tick_params(axis="y", length=0)
        axes.yaxis.grid(False)
    if any(bar.is_starred for curves in chart.panels.values() for bar in curves.values()):
        patch = Patch(facecolor="0.35", edgecolor="white", hatch=_HATCH, linewidth=0)
        canvas.legend([patch], [STAR], loc="outside lower center")
    return canvas


def _bar(axes: Axes, place: float, bar: Curve | None, style: LineStyle) -> None:
    if bar is None:
        axes.text(0.04, place, "not run", va="center", fontsize=8, color="0.45")
        return
    hatch = _HATCH if bar.is_starred else None
    axes.barh(
        place, bar.y[0], 0.76, color=style.colour, hatch=hatch, edgecolor="white", linewidth=0
    )
    if bar.interval is not None:
        axes.hlines(place, bar.interval[0], bar.interval[1], color="white", linewidth=2.2)
        axes.hlines(place, bar.interval[0], bar.interval[1], color="0.15", linewidth=0.9)
    axes.text(_FIGURE, place, percent(bar.y[0], 0).text, ha="right", va="center", fontsize=8)
    if bar.is_starred:
        axes.text(_FIGURE, place, "*", va="center", fontsize=8)


def _scale(axes: Axes, which: Literal["x", "y"], axis: Axis, values: NDArray[np.float64]) -> None:
    """Ticks are round, few and written out."""
    ticked = axes.xaxis if which == "x" else axes.yaxis
    set_scale = axes.set_xscale if which == "x" else axes.set_yscale
    low, high = np.clip([values.min(), values.max()], -_HIGHEST, _HIGHEST)
    is_wide = axis.scale != "count" and high / 10 > low
    if axis.scale in ("share", "score"):
        axes.set(**{f"{which}lim": (-0.03, 1.03)})
        if axis.scale == "share":
            ticked.set_major_formatter(ticker.PercentFormatter(1))
        return
    if is_wide and low > 0:
        set_scale("log")
        has_long_labels = high >= 1e5 or low < 1e-3
        subs = (1,) if high / 100 > low else (1, 3) if has_long_labels else (1, 2, 5)
        ticked.set_major_locator(ticker.LogLocator(subs=subs, numticks=_MOST_TICKS + 1))
        ticked.set_minor_locator(ticker.NullLocator())
    elif is_wide and low == 0 and (axis.scale != "tally" or high > 10):
        # Linear below the least positive value, so that zero has a place.
        least = 10 ** np.floor(np.log10(np.clip(values[values > 0].min(), 1e-100, _HIGHEST)))
        least, top = 1 if axis.scale == "tally" else least, 1.5 * max(high, least)
        decades = np.arange(np.log10(least), np.log10(top))
        step = -(-len(decades) // _MOST_TICKS)
        set_scale("symlog", linthresh=least, linscale=0.5 * step)
        digits = (1, 2, 5) if len(decades) <= 3 else (1,)
        marks = np.outer(10 ** decades[::step], digits).ravel()
        ticked.set_ticks([0, *marks[marks <= top]])
        axes.set(**{f"{which}lim": (-0.2 * least, top)})
    else:
        is_whole = axis.scale != "amount"
        steps = [1, 2, 5, 10]
        ticked.set_major_locator(
            ticker.MaxNLocator(5, steps=steps, integer=is_whole, min_n_ticks=1)
        )
    if axis.scale == "size":
        ticked.set_ticks(_spread(np.unique(values), is_logarithmic=is_wide and low > 0))
    is_plain = max(high, -low) < (1e6 if high / 100 > low > 0 else 1e7) and (
        low >= 1e-5 or not is_wide or axis.scale == "tally"
    )
    if is_plain and (high - low > 1e-4 * max(abs(high), 1e-1) or axis.scale != "amount"):
        ticked.set_major_formatter(lambda value, _: f"{round(value, 12) + 0:,.10g}")


def _spread(sizes: NDArray[np.float64], is_logarithmic: bool) -> list[float]:
    """The sizes that were run, less those whose labels would touch."""
    places = np.log(sizes) if is_logarithmic else sizes
    gap = _APART * np.ptp(places) * max(1, len(f"{sizes[-1]:,.0f}") / 3)
    kept = [0]
    for at in range(1, len(sizes)):
        if places[at] - places[kept[-1]] >= gap:
            kept.append(at)
    return [float(sizes[at]) for at in kept]


def _lettered(text: str, width: int) -> str:
    """Wrapped, with the characters that the font lacks spelt as their code."""
    spelt = "".join(char if ord(char) in _glyphs() else ascii(char)[1:-1] for char in text)
    return "\n".join(Layout(width, 0, lambda cell: len(str(cell))).wrapped(spelt, width))


@cache
def _glyphs() -> frozenset[int]:
    return frozenset(font_manager.get_font(font_manager.findfont("DejaVu Sans")).get_charmap())
