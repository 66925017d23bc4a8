"""Figures of the three spectra and of the design spectrum."""

import math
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

MOST_CELLS_DRAWN = 16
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
        _draw_parts(parts, design, 1.2)
        parts.plot(periods_s, design.mean_g, color="black", linestyle=":", linewidth=1.2, label=_("Mean"))
        parts.plot(periods_s, design.smoothed_g, color="black", label=_("Smoothed mean"))
        _draw_design(final, design, 2.2)
        for axes in (parts, final):
            axes.set(xlabel=_("Period (s)"), xlim=(0, 4))
            axes.legend()
        parts.set(ylabel=_("Spectral acceleration (g)"), ylim=(0, None))

    return Plot(caption, draw)


def all_cells_plot(spectra: Sequence["CellSpectrum"], caption: str) -> Plot:
    across = 3 if len(spectra) % 3 == 0 else 4
    down = math.ceil(len(spectra) / across)

    def draw(figure: "Figure") -> None:
        panels = figure.subplots(down, across, sharex=True, sharey=True, squeeze=False).ravel()
        for axes, each in zip(panels, spectra, strict=False):
            _draw_parts(axes, each.design, 0.7)
            _draw_design(axes, each.design, 1.6)
            title = _("Cell {name}, soil {soil}", name=each.cell.name, soil=each.cell.velocities.soil_type)
            axes.text(0.96, 0.93, title, transform=axes.transAxes, ha="right", va="top", fontsize=8, in_layout=False)
        for axes in panels[len(spectra) :]:
            axes.set_visible(False)
        for axes in panels[: len(spectra)][-across:]:
            axes.set_xlabel(_("Period (s)"))
            axes.tick_params(labelbottom=True)
        panels[0].set(xlim=(0, 3), ylim=(0, None), xticks=range(4))
        figure.supylabel(_("Spectral acceleration (g)"), fontsize=9)
        entries = {line.get_label(): line for axes in panels for line in axes.lines}
        figure.legend(entries.values(), entries, loc="outside upper center", ncols=3, frameon=False)

    return Plot(caption, draw, height_in=1.2 + 1.45 * down)


def response_plot(each: "CellSpectrum", caption: str) -> Plot:
    """Spectra at the surface and on rock, and their ratio. The faint lines are records, or random columns."""

    def draw(figure: "Figure") -> None:
        spectra, ratios = figure.subplots(1, 2, sharex=True)
        periods_s, response, rock_g = each.design.periods_s, each.response, each.input_g.mean(axis=0)
        faint_g, below_g, label = response.surface_g, each.input_g, _("Each record")
        if len(response.random_g):
            faint_g, below_g, label = response.random_g[:_MOST_FAINT_LINES].mean(axis=1), rock_g, _("Random columns")
        _draw_sample(spectra, periods_s, faint_g, response.sample_g, label)
        spectra.plot(periods_s[1:], rock_g[1:], color="black", label=_("Rock outcrop"))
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


def _draw_parts(axes: "Axes", design: DesignSpectrum, width: float) -> None:
    for part, sa_g in design.parts_g.items():
        axes.plot(design.periods_s, sa_g, color=_PART_COLOURS[part], linewidth=width, label=_(PART_NAMES[part]))


def _draw_design(axes: "Axes", design: DesignSpectrum, width: float) -> None:
    periods_s = design.periods_s
    axes.plot(periods_s, design.code_g, color="black", linewidth=width / 2, label=_("Standard 2800"))
    axes.plot(periods_s, design.design_g, color=_DESIGN, linewidth=width, label=_("Design spectrum"))
    axes.plot(periods_s, design.floor_g, "--", color="#555555", linewidth=width / 2, label=_("The code's floor"))


def _draw_sample(axes: "Axes", periods_s: Floats, faint_g: Floats, sample_g: Floats, label: str) -> None:
    # A log axis has no place for period 0.
    axes.plot(periods_s[1:], faint_g.T[1:], color=_FAINT, linewidth=0.6)[0].set_label(label)
    axes.plot(periods_s[1:], np.mean(sample_g, axis=0)[1:], color=PALETTE[0], linewidth=2, label=_("Mean"))
    axes.plot(periods_s[1:], percentile_84(sample_g)[1:], "--", color=PALETTE[1], label=_("84th percentile"))
    axes.set(xscale="log", xlabel=_("Period (s)"), ylabel=_("Spectral acceleration (g)"))
    axes.set(xlim=periods_s[[1, -1]], ylim=(0, None))
