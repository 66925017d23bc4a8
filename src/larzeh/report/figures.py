"""Draws a figure in the house style, with Persian labels set right."""

import io
import re
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
from cycler import cycler
from fontTools.ttLib import TTFont
from matplotlib import font_manager, ticker
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

from larzeh.io.saving import whole_file
from larzeh.report.assets import FONT, FONT_FAMILY
from larzeh.report.colours import PALETTE
from larzeh.report.layout import reads_right_to_left

DOTS_PER_INCH = 150

_STYLE: dict[Any, Any] = {
    "font.family": [FONT_FAMILY, "DejaVu Sans"],
    "font.size": 9,
    "text.hinting": "no_hinting",  # hinting closes up the gaps around a decimal point
    "text.parse_math": False,  # a user's "$" stays a dollar sign
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 9.5,
    "axes.edgecolor": "#666666",
    "axes.linewidth": 0.7,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 9),
    "grid.color": "#e4e4e4",
    "grid.linewidth": 0.6,
    "legend.fontsize": 8,
    "legend.framealpha": 0.9,
    "legend.edgecolor": "#dddddd",
    "lines.linewidth": 1.5,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
}
_RANGE = re.compile(r"(?<![\u2066\d.])\d[\d.]*[-–]\d[\d.]*")
# matplotlib's settings are global, and the web app draws from several threads.
_DRAWING = threading.RLock()


@cache
def _register_font() -> None:
    """The font's lines are twice the usual height, to clear vowel marks; that would push labels off their ticks."""
    copy = Path(matplotlib.get_cachedir()) / f"larzeh-{FONT.stat().st_size}.ttf"
    if not copy.exists():
        font = TTFont(FONT, lazy=True, recalcBBoxes=False)
        ascent, descent = (round(share * font["head"].unitsPerEm) for share in (0.88, -0.36))
        font["hhea"].ascent = font["OS/2"].sTypoAscender = ascent
        font["hhea"].descent = font["OS/2"].sTypoDescender = descent
        with whole_file(copy) as temporary:
            font.save(temporary)
    font_manager.fontManager.addfont(copy)


def render_png(draw: Callable[[Figure], object], width_in: float, height_in: float) -> bytes:
    with _DRAWING, matplotlib.rc_context(_STYLE):
        _register_font()
        figure = Figure((width_in, height_in), dpi=DOTS_PER_INCH, layout="constrained")
        canvas: Any = FigureCanvasAgg(figure)
        draw(figure)
        for axes in figure.axes:
            _plain_log_labels(axes.xaxis)
            _plain_log_labels(axes.yaxis)
        for text in figure.findobj(Text):
            text.set_text(label_text(text.get_text()))
        buffer = io.BytesIO()
        canvas.print_png(buffer, pil_kwargs={"compress_level": 4})
    return buffer.getvalue()


def label_text(text: str) -> str:
    """Keep a Persian label right-to-left when it opens with Latin, and its ranges such as 10-20 in order."""
    if not reads_right_to_left(text) or text.startswith("\u200f"):
        return text
    return "\n".join("\u200f" + line for line in _RANGE.sub("\u2066\\g<0>\u2069", text).split("\n"))


def _plain_log_labels(axis: Axis) -> None:
    """0.01, 0.1, 1 in place of powers of ten, which need math text."""
    if not isinstance(axis.get_major_formatter(), ticker.LogFormatter):
        return
    low, high = sorted(axis.get_view_interval())
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _position: f"{value:g}"))
    digits = "" if high > 40 * low else "25" if high > 4 * low else "23456789"
    axis.set_minor_formatter(
        ticker.FuncFormatter(lambda value, _position: f"{value:g}" if f"{value:e}"[0] in digits else "")
    )
