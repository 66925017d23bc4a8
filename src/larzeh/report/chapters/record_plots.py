"""Figures of accelerograms, their spectra, and a soil column's response to them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from larzeh.arrays import Floats
from larzeh.i18n import _
from larzeh.records.measures import velocity_and_displacement
from larzeh.records.motion import Motion, short_labels
from larzeh.records.spectra import response_spectrum
from larzeh.records.suite import Suite
from larzeh.report.blocks import Plot
from larzeh.report.colours import PALETTE

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from larzeh.soil.response import Response

PLOTTED_PERIODS_S = np.geomspace(0.01, 5, 120)

_FAINT = "#b8b8b8"
_MOST_TRACES = 24
_MOST_PANEL_ROWS = 4
_MOST_LEGEND_ENTRIES = 12


def traces_plot(motions: Sequence[Motion]) -> Plot:
    """Accelerations one above another, on one scale."""
    shown = motions[:_MOST_TRACES]
    largest_g = max(motion.pga_g for motion in shown)

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        for row, motion in enumerate(shown):
            axes.plot(motion.times_s, motion.acceleration_g / (2.1 * largest_g) - row, color=PALETTE[0], linewidth=0.4)
        labels = [f"{name}  ({each.pga_g:.2f} g)" for name, each in zip(short_labels(shown), shown, strict=True)]
        axes.set_yticks(-np.arange(len(shown)), labels, fontsize=7)
        axes.set(xlabel=_("Time (s)"), xlim=(0, max(m.duration_s for m in shown)), ylim=(0.4 - len(shown), 0.6))
        axes.grid(axis="y", visible=False)

    caption = _(
        "Acceleration of {shown} of the {count} records, on one scale, with each one's PGA",
        shown=len(shown),
        count=len(motions),
    )
    if len(shown) == len(motions):
        caption = _("Acceleration of the records, on one scale, with each one's PGA")
    return Plot(_marked(caption, motions), draw, height_in=0.8 + 0.33 * len(shown))


def histories_plot(motions: Sequence[Motion]) -> Plot:
    """Acceleration, velocity and displacement, where drift shows; accelerations alone where there are many."""
    if len(motions) > _MOST_PANEL_ROWS:
        return traces_plot(motions)

    def draw(figure: "Figure") -> None:
        titles = _("Acceleration (g)"), _("Velocity (cm/s)"), _("Displacement (cm)")
        panels = figure.subplots(3, sharex=True)
        for motion in motions:
            for axes, values in zip(panels, (motion.acceleration_g, *velocity_and_displacement(motion)), strict=True):
                axes.plot(motion.times_s, values, linewidth=0.6, label=motion.label)
        for axes, title in zip(panels, titles, strict=True):
            axes.set(ylabel=title)
        panels[-1].set(xlabel=_("Time (s)"), xlim=(0, max(motion.duration_s for motion in motions)))
        panels[0].legend(loc="upper right")

    return Plot("", draw, height_in=5.5)


def spectra_plot(table: "DataFrame") -> Plot:
    """A line for each `file` and `component` of a table of `period_s` and `psa_g`."""

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        lines = (
            table[table["period_s"] > 0]
            .sort_values("period_s", kind="stable")
            .groupby(["file", "component"], sort=False)
        )
        for (file, component), line in lines:
            rotated = component.startswith("RotD")
            label = component if rotated else f"{file} {component}"
            axes.plot(
                line["period_s"],
                line["psa_g"],
                linewidth=2 if rotated else 1,
                marker="." * (len(line) < 10),
                label=label,
            )
        _spectrum_axes(axes, legend=0 < len(lines) <= _MOST_LEGEND_ENTRIES)

    return Plot("", draw)


def suite_spectra_plot(suite: Suite) -> Plot:
    """The scaled records' spectra and their mean, against whatever they were scaled to."""
    scaling, target = suite.scaling, suite.target
    periods_s = PLOTTED_PERIODS_S if scaling.method == "pga" else np.union1d(PLOTTED_PERIODS_S, scaling.band_s)

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        spectra = suite.spectra(periods_s)
        axes.plot(periods_s, spectra.T, color=_FAINT, linewidth=0.6)[0].set_label(_("Each record"))
        axes.plot(periods_s, spectra.mean(axis=0), color=PALETTE[0], linewidth=2, label=_("Mean"))
        if target.periods_s is not None:
            known = periods_s[(periods_s >= min(target.periods_s)) & (periods_s <= max(target.periods_s))]
            axes.plot(known, target.spectrum_at(known), color="black", linestyle="--", label=_("Target"))
        if scaling.method != "pga":
            axes.axvspan(
                *scaling.band_s[[0, -1]], color=PALETTE[4], alpha=0.12, linewidth=0, label=_("Periods scaled over")
            )
        if scaling.method == "standard2800":
            axes.plot(
                periods_s,
                np.hypot(spectra[::2], spectra[1::2]).mean(axis=0),
                color=PALETTE[1],
                label=_("Mean SRSS of the pairs"),
            )
            least = scaling.srss_ratio * target.spectrum_at(scaling.band_s)
            label = _("{ratio:.3g} times the target", ratio=scaling.srss_ratio)
            axes.plot(scaling.band_s, least, color=PALETTE[1], linestyle=":", label=label)
        _spectrum_axes(axes, legend=False)
        figure.legend(loc="outside lower center", ncols=3, frameon=False)

    return Plot(_marked(_("Spectra of the scaled records, at 5% damping"), suite.motions), draw)


def depth_plot(
    mid_depth_m: Floats, peak_strain: Floats, top_m: Floats, peak_acceleration_g: Floats, caption: str = ""
) -> Plot:
    """Peak strain and acceleration with depth. Both have a row for each record and a column for each sublayer."""

    def draw(figure: "Figure") -> None:
        _draw_depths(figure.subplots(1, 2, sharey=True), mid_depth_m, peak_strain, top_m, peak_acceleration_g)

    return Plot(caption or _("Peak shear strain and peak acceleration with depth"), draw)


def response_plot(title: str, motion: Motion, response: "Response") -> Plot:
    def draw(figure: "Figure") -> None:
        spectrum, strain, acceleration = figure.subplots(1, 3, width_ratios=(2, 1, 1))
        spectrum.plot(PLOTTED_PERIODS_S, response.spectrum(PLOTTED_PERIODS_S), label=_("Surface"))
        spectrum.plot(PLOTTED_PERIODS_S, response_spectrum(motion, PLOTTED_PERIODS_S), label=_("Rock outcrop"))
        _spectrum_axes(spectrum)
        acceleration.sharey(strain)
        mesh = response.profile
        _draw_depths(
            (strain, acceleration), mesh.mid_depth_m, response.peak_strain, mesh.top_m, response.peak_acceleration_g
        )
        figure.suptitle(_marked(title, [motion]))

    return Plot(title, draw, width_in=9)


def _draw_depths(
    panels: Sequence["Axes"], mid_depth_m: Floats, strain: Floats, top_m: Floats, acceleration_g: Floats
) -> None:
    columns = (
        (mid_depth_m, 100 * np.atleast_2d(strain), _("Peak shear strain (%)")),
        (top_m, np.atleast_2d(acceleration_g), _("Peak acceleration (g)")),
    )
    for axes, (depths_m, values, label) in zip(panels, columns, strict=True):
        if len(values) > 1:
            axes.plot(values.T, depths_m, color=_FAINT, linewidth=0.6)[0].set_label(_("Each record"))
        axes.plot(values.mean(axis=0), depths_m, color=PALETTE[0], linewidth=2, label=_("Mean"))
        axes.set(xlabel=label, xlim=(0, None))
    panels[0].set(ylabel=_("Depth (m)"), ylim=(2 * mid_depth_m[-1] - top_m[-1], 0))
    if len(columns[0][1]) > 1:
        panels[0].legend(loc="lower right")


def _spectrum_axes(axes: "Axes", legend: bool = True) -> None:
    axes.set(xscale="log", xlabel=_("Period (s)"), ylabel=_("Spectral acceleration (g)"), ylim=(0, None))
    axes.margins(x=0)
    if legend:
        axes.legend()


def _marked(caption: str, motions: Sequence[Motion]) -> str:
    return _("{caption} (synthetic)", caption=caption) if any(motion.synthetic for motion in motions) else caption
