"""The figures of the hazard chapter. Each function draws on an empty figure."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np
import shapely

from larzeh.arrays import Floats
from larzeh.codes.standard2800 import soil_type
from larzeh.hazard.sources import FaultSource
from larzeh.i18n import _
from larzeh.logic_tree import weighted_quantiles
from larzeh.report.blocks import Overlay
from larzeh.report.colours import PALETTE
from larzeh.report.figures import label_text
from larzeh.report.still_maps import draw_overlays, frame_map

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from larzeh.hazard.curves import Hazard
    from larzeh.study.stages.hazard.job import HazardJob
    from larzeh.study.stages.hazard.results import Target

_MOST_NAMED = 20
_MOST_BARS = 8
_GREY = "#777777"


def source_overlays(job: HazardJob) -> list[Overlay]:
    sources = job.model.tree.sources
    overlays = []
    for source in sources:
        name = source.name if len(sources) <= _MOST_NAMED else ""
        if isinstance(source, FaultSource):
            lines = shapely.MultiLineString([surface.top_edge() for surface in source.surfaces])
            overlays.append(Overlay("fault", lines, name))
        elif not source.is_point:
            overlays.append(Overlay("outline", source.shape))
    return overlays


def source_map(job: HazardJob, figure: Figure) -> None:
    axes, sites, sources = figure.subplots(), job.sites, job.model.tree.sources
    points = np.vstack([np.column_stack([sites.lon, sites.lat]), *(source.vertices for source in sources)])
    margin = 0.06 * np.ptp(points, axis=0).max() + 0.02
    (west, south), (east, north) = points.min(axis=0) - margin, points.max(axis=0) + margin
    frame_map(axes, (west, south, east, north))
    for source in sources:
        for surface in chain(*source.sides) if isinstance(source, FaultSource) else ():
            axes.fill(*surface.outline().T, color=PALETTE[4], alpha=0.15, linewidth=0)
    if job.seismicity is not None:
        shocks = job.seismicity.main_shocks
        axes.scatter(shocks.lon, shocks.lat, _marker_area(shocks.mw), color=PALETTE[0], alpha=0.45, linewidths=0)
        for magnitude in (5, 6, 7):
            axes.scatter([], [], _marker_area(magnitude), color=PALETTE[0], alpha=0.45, label=f"Mw {magnitude}")
    if spots := [source.vertices[0] for source in sources if not isinstance(source, FaultSource) and source.is_point]:
        lon, lat = np.transpose(spots)
        axes.scatter(lon, lat, 14, color=PALETTE[1], marker="x", label=_("Point sources"))
    draw_overlays(axes, source_overlays(job), (west, south, east, north))
    if len(sites) > 1:
        shown = slice(None, None, 1 + len(sites) // 3000)
        axes.scatter(sites.lon[shown], sites.lat[shown], 2, color=PALETTE[2], linewidths=0)
    label = _("Site {id}", id=sites.ids[job.focus])
    axes.scatter(sites.lon[job.focus], sites.lat[job.focus], 70, color="black", marker="^", zorder=9, label=label)
    figure.legend(loc="outside lower center", ncols=5)


def recurrence(job: HazardJob, figure: Figure) -> None:
    axes, branches = figure.subplots(), job.model.source_branches
    listed = np.concatenate([rates.magnitudes for branch in branches for rates in branch.value])
    step = job.model.settings.magnitude_step
    # At the edges of the bins, where a sum of binned rates equals the cumulative law.
    magnitudes = np.arange(listed.min() - step / 2, listed.max() + step, step)
    per_choice = len(job.model.tree.mmax)
    for index, branch in enumerate(branches):
        total = np.sum([rates.rate_above(magnitudes) for rates in branch.value], axis=0)
        name = job.model.tree.recurrence[index // per_choice].name or _("All sources")
        colour = PALETTE[index // per_choice % len(PALETTE)]
        axes.plot(magnitudes, _positive(total), color=colour, label=None if index % per_choice else name)
    if job.seismicity is not None and (fit := job.seismicity.recurrence) is not None:
        axes.plot(magnitudes, _positive(fit.rate_above(magnitudes).round(12)), "k--", label=_("Fit to the catalogue"))
    axes.set(yscale="log", xlabel=_("Magnitude (Mw)"), ylabel=_("Cumulative annual rate"))
    axes.legend()


def curves(job: HazardJob, hazard: Hazard, measure: int, figure: Figure) -> None:
    axes, branches, levels = figure.subplots(), job.model.branches, hazard.levels[measure]
    by_branch = hazard.branch_rates[job.detailed.index(job.focus), :, measure]
    models, mean = job.model.ground_motion.models, hazard.rates[job.focus, measure]
    if len(job.quantiles) > 1:
        low, high = weighted_quantiles(by_branch, [each.weight for each in branches], job.quantiles)[[0, -1]]
        axes.fill_between(levels, np.maximum(low, 1e-30), high, color="#dddddd", label=_band_label(job))
    for index, rates in enumerate(by_branch if len(branches) > 1 else []):
        label = models[index].name if index < len(models) else None
        axes.plot(levels, _positive(rates), color=PALETTE[index % len(models) % len(PALETTE)], lw=0.7, label=label)
    axes.plot(levels, _positive(mean), color="black", lw=2, label=_("Weighted mean"))
    for years, level in zip(job.return_periods, hazard.motion[job.focus, measure], strict=True):
        axes.axhline(1 / years, color=_GREY, lw=0.7, ls=":")
        axes.annotate(_years(years), (0.01, 1 / years), xycoords=("axes fraction", "data"), va="bottom", color=_GREY)
        axes.plot(_positive(np.array([level])), [1 / years], "ko", ms=4)
    rare, common = 1 / max(job.return_periods, default=1e4), 1 / min(job.return_periods, default=1e2)
    axes.set(xscale="log", yscale="log", ylim=(min(rare / 30, 1e-5), 2 * max(by_branch.max(), common)))
    axes.set(xlabel=f"{job.measures[measure]} ({job.measures[measure].unit})", ylabel=_("Annual rate of exceedance"))
    axes.legend(loc="upper right")


def spectra(job: HazardJob, hazard: Hazard, target: Target | None, figure: Figure) -> None:
    """The models at the main return period, and the mean at all of them."""
    left, right = figure.subplots(1, 2, sharey=True)
    site, spectral, main = job.focus, job.spectral, job.main_period
    periods_s = np.array([job.measures[index].period_s for index in spectral])
    if len(job.quantiles) > 1:
        low, high = hazard.quantile_motion[site][[0, -1]][:, spectral, main]
        left.fill_between(periods_s, low, high, color="#dddddd", label=_band_label(job))
    if len(models := job.model.ground_motion.models) > 1:
        for model, motions in zip(models, hazard.model_motion[site], strict=True):
            left.plot(periods_s, motions[spectral, main], lw=1, label=model.name)
    left.plot(periods_s, hazard.motion[site, spectral, main], "ko-", lw=2, ms=3, label=_("Weighted mean"))
    left.set(title=_years(job.return_periods[main]), ylabel=_("Spectral acceleration (g)"))
    for years, motions in zip(job.return_periods, hazard.motion[site, spectral].T, strict=True):
        right.plot(periods_s, motions, "o-", ms=3, label=_years(years))
    if target is not None and target.spectrum is not None:
        label = _("Conditional mean, given {measure}", measure=target.measure)
        right.plot(periods_s, target.spectrum[0], color=PALETTE[6], ls="-.", label=label)
    right.set(title=_("Weighted mean"))
    for axes in (left, right):
        if job.code is not None:
            fine_s = np.linspace(0, periods_s.max(), 200)
            code_g = job.code.sa_g(fine_s, soil_type(job.sites.vs30[site]))
            axes.plot(fine_s, code_g, color="#b02418", ls="--", label=_("Standard 2800"))
        axes.set(xlabel=_("Period (s)"), xlim=(0, None))
        axes.legend(fontsize="small")
    left.set_ylim(bottom=0)


def disaggregation(job: HazardJob, target: Target, figure: Figure) -> None:
    left, right = figure.subplots(1, 2, width_ratios=(3, 2))
    parts = target.parts
    centres, which = np.unique(parts.bins[:, :2], axis=0, return_inverse=True)
    rates = np.bincount(which.ravel(), parts.bins[:, 3])
    epsilons = np.bincount(which.ravel(), parts.bins[:, 2] * parts.bins[:, 3]) / rates
    shown = rates > 0.002 * rates.max()
    sizes = 500 * rates[shown] / rates.max()
    dots = left.scatter(*centres[shown].T[::-1], sizes, epsilons[shown], cmap="viridis", vmin=-1, vmax=3, alpha=0.85)
    left.plot(parts.distance_km, parts.magnitude, "*", color="#b02418", ms=13, mec="white", label=_("Mean earthquake"))
    left.margins(0.15)
    left.set(xlabel=_("Distance to the rupture (km)"), ylabel=_("Magnitude (Mw)"), xlim=(0, None))
    left.legend(loc="lower right")
    figure.colorbar(dots, ax=left, label=_("Epsilon"))
    shares = 100 * parts.sources[:, 0] / parts.annual_rate
    order = [index for index in np.argsort(-shares)[:_MOST_BARS] if shares[index] >= 0.05]
    right.barh(range(len(order)), shares[order], color=PALETTE[0])
    _name_rows(right, [job.model.tree.sources[index].name for index in order])
    right.set(xlabel=_("Share of the rate (%)"))


def sensitivity(levels: Sequence[tuple[str, list[tuple[str, float]]]], mean: float, label: str, figure: Figure) -> None:
    """A bar from the mean to the motion of each choice, coloured by its level of the tree."""
    axes = figure.subplots()
    names: list[str] = []
    for colour, (title, found) in zip(PALETTE, levels, strict=False):
        rows = len(names) + np.arange(len(found))
        axes.barh(rows, [motion - mean for _name, motion in found], left=mean, color=colour, label=title)
        names += [name for name, _motion in found]
    axes.axvline(mean, color="black", lw=1)
    axes.use_sticky_edges = False
    _name_rows(axes, names)
    axes.set(xlabel=label)
    figure.legend(loc="outside lower center", ncols=3)


def _name_rows(axes: Axes, names: Sequence[str]) -> None:
    axes.set_yticks(range(len(names)), [label_text(name if len(name) < 34 else f"{name[:32]}…") for name in names])
    axes.invert_yaxis()
    axes.grid(False, axis="y")


def _marker_area(mw: Floats | float) -> Floats:
    return np.asarray(5 * 2.8 ** (np.asarray(mw) - 4))


def _positive(values: Floats) -> Floats:
    return np.where(values > 0, values, np.nan)


def _years(return_period: float) -> str:
    return _("{years:g} years", years=return_period)


def _band_label(job: HazardJob) -> str:
    return _("Quantiles {low:g} to {high:g}", low=job.quantiles[0], high=job.quantiles[-1])
