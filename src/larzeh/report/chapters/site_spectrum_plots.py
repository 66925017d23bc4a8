"""Figures of the three spectra and of the design spectrum."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from larzeh.arrays import Floats
from larzeh.i18n import N_, _
from larzeh.report.blocks import Plot
from larzeh.report.colours import PALETTE
from larzeh.soil.design_spectrum import DesignSpectrum, percentile_84

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from larzeh.study.stages.site_spectrum.spectra import CellSpectrum

PART_NAMES = {
    "response": N_("Ground response"),
    "statistics": N_("Similar records"),
    "uniform_hazard": N_("Uniform hazard"),
}

_PART_COLOURS = {"response": PALETTE[0], "statistics": PALETTE[2], "uniform_hazard": PALETTE[4]}
_DESIGN = "#b02418"
_FAINT = "#c4c4c4"
_MOST_FAINT_LINES = 100


def design_plot(design: DesignSpectrum, caption: str) -> Plot:
    """The spectra and their mean before and after smoothing; then the design spectrum against the code."""

    def draw(figure: "Figure") -> None:
        parts, final = figure.subplots(1, 2, sharey=True)
        periods_s = design.periods_s
        for part, sa_g in design.parts_g.items():
            parts.plot(periods_s, sa_g, color=_PART_COLOURS[part], linewidth=1.2, label=_(PART_NAMES[part]))
        parts.plot(periods_s, design.mean_g, color="black", linestyle=":", linewidth=1.2, label=_("Mean"))
        parts.plot(periods_s, design.smoothed_g, color="black", label=_("Smoothed mean"))
        _draw_designs(final, [design], 2.2)
        for axes in (parts, final):
            axes.set(xlabel=_("Period (s)"), xlim=(0, 4))
            axes.legend()
        parts.set(ylabel=_("Spectral acceleration (g)"), ylim=(0, None))

    return Plot(caption, draw)


def all_cells_plot(spectra: Sequence["CellSpectrum"], caption: str) -> Plot:
    """A panel for each soil type, since the code's spectrum differs by it."""
    soils = sorted({each.cell.velocities.soil_type for each in spectra})

    def draw(figure: "Figure") -> None:
        panels = figure.subplots(1, len(soils), sharey=True, squeeze=False)[0]
        for axes, soil in zip(panels, soils, strict=True):
            _draw_designs(axes, [each.design for each in spectra if each.cell.velocities.soil_type == soil], 0.8)
            axes.set(title=_("Soil {soil}", soil=soil), xlabel=_("Period (s)"), xlim=(0, 4))
        panels[0].set(ylabel=_("Spectral acceleration (g)"), ylim=(0, None))
        panels[-1].legend(loc="upper right")

    return Plot(caption, draw)


def response_plot(each: "CellSpectrum", caption: str) -> Plot:
    """Spectra at the surface and on rock, and their ratio. The faint lines are records, or random columns."""

    def draw(figure: "Figure") -> None:
        spectra, ratios = figure.subplots(1, 2, sharex=True)
        periods_s, response, rock_g = each.design.periods_s, each.response, each.input_g.mean(axis=0)
        faint_g, below_g, label = response.surface_g, each.input_g, _("Each record")
        if len(response.random_g):
            faint_g, below_g, label = response.random_g[:_MOST_FAINT_LINES].mean(axis=1), rock_g, _("Random columns")
        # First, since the sample fixes the axes' limits and soft ground may shake less than the rock.
        spectra.plot(periods_s[1:], rock_g[1:], color="black", zorder=3, label=_("Rock outcrop"))
        _draw_sample(spectra, periods_s, faint_g, response.sample_g, label)
        figure.legend(loc="outside upper center", ncols=4, frameon=False)
        ratios.plot(periods_s[1:], (faint_g / below_g).T[1:], color=_FAINT, linewidth=0.6)
        ratios.plot(periods_s[1:], each.amplification[1:], color=PALETTE[0], linewidth=2)
        ratios.axhline(1, color="black", linewidth=0.8)
        ratios.set(xlabel=_("Period (s)"), ylabel=_("Amplification"), ylim=(0, None))

    return Plot(caption, draw, height_in=3.7)


def similar_plot(periods_s: Floats, spectra_g: Floats, caption: str) -> Plot:
    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        _draw_sample(axes, periods_s, spectra_g, spectra_g, _("Each record"))
        axes.legend()

    return Plot(caption, draw, height_in=3.2)


def hazard_plot(each: "CellSpectrum", caption: str) -> Plot:
    def draw(figure: "Figure") -> None:
        axes, rock = figure.subplots(), each.rock
        for name, sa_g in rock.soil_by_model_g.items():
            axes.plot(rock.periods_s, sa_g, linewidth=1, label=name)
        axes.plot(rock.periods_s, rock.soil_g, color="black", linewidth=2, label=_("On the cell's soil"))
        axes.plot(rock.periods_s, rock.rock_g, color="black", linestyle="--", label=_("On rock"))
        axes.set(xlabel=_("Period (s)"), ylabel=_("Spectral acceleration (g)"))
        axes.set(xlim=(0, min(rock.periods_s[-1], 4)), ylim=(0, None))
        axes.legend()

    return Plot(caption, draw, height_in=3.2)


def _draw_designs(axes: "Axes", designs: Sequence[DesignSpectrum], width: float) -> None:
    """Design spectra of one soil type, with their code's spectrum and floor."""
    first = designs[0]
    axes.plot(first.periods_s, first.code_g, color="black", linewidth=1.1, label=_("Standard 2800"))
    lines = axes.plot(first.periods_s, np.transpose([each.design_g for each in designs]), _DESIGN, linewidth=width)
    lines[0].set_label(_("Design spectrum"))
    axes.plot(first.periods_s, first.floor_g, "--", color="#555555", linewidth=1.1, label=_("The code's floor"))


def _draw_sample(axes: "Axes", periods_s: Floats, faint_g: Floats, sample_g: Floats, label: str) -> None:
    # A log axis has no place for period 0.
    axes.plot(periods_s[1:], faint_g.T[1:], color=_FAINT, linewidth=0.6)[0].set_label(label)
    axes.plot(periods_s[1:], np.mean(sample_g, axis=0)[1:], color=PALETTE[0], linewidth=2, label=_("Mean"))
    axes.plot(periods_s[1:], percentile_84(sample_g)[1:], "--", color=PALETTE[1], label=_("84th percentile"))
    axes.set(xscale="log", xlabel=_("Period (s)"), ylabel=_("Spectral acceleration (g)"))
    axes.set(xlim=periods_s[[1, -1]], ylim=(0, None))
