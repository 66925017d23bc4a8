"""The plot of a Standard 2800 spectrum."""

from typing import TYPE_CHECKING

from larzeh.arrays import Floats
from larzeh.codes.standard2800 import DesignCode
from larzeh.i18n import _
from larzeh.report.blocks import Plot

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def code_spectrum_plot(code: DesignCode, soil: str, periods_s: Floats) -> Plot:
    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        start_s, end_s = code.corner_periods_s(soil)
        plateau = _("{sa:.4g} g from {start:.2g} to {end:.2g} s", sa=code.plateau_g(soil), start=start_s, end=end_s)
        axes.plot(periods_s, code.sa_g(periods_s, soil), label=plateau)
        axes.set(title=code.label(soil), xlabel=_("Period (s)"), ylabel=_("Spectral acceleration (g)"))
        axes.set(xlim=(0, 5), ylim=(0, None))
        axes.legend()

    return Plot(code.label(soil), draw)
