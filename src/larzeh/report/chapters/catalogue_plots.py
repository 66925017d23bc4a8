"""The figures of the catalogue's chapter."""

import math

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from larzeh.arrays import Floats
from larzeh.hazard.catalogue_cleaning import Circle, CleanCatalogue
from larzeh.hazard.catalogue_fit import CatalogueFit
from larzeh.hazard.completeness import FIRST_INSTRUMENTAL_YEAR
from larzeh.i18n import N_, _
from larzeh.report.blocks import Map, Overlay
from larzeh.report.colours import PALETTE
from larzeh.report.still_maps import draw_overlays, frame_map, view_bounds

METHOD_NAMES = {"kijko_sellevoll": N_("Kijko-Sellevoll"), "weichert": N_("Weichert")}

_BLUE, _ORANGE, _GREY = PALETTE[0], PALETTE[1], "#a8a8a8"


def draw_epicentres(catalogue: CleanCatalogue, figure: Figure) -> None:
    events, region = catalogue.events, catalogue.steps.region
    overlays = [] if region is None else [Overlay("outline", shapely.Polygon(region.ring))]
    if isinstance(region, Circle):
        overlays.append(Overlay("point", shapely.Point(region.lon, region.lat)))
    bounds = view_bounds(Map("", shapely.points(events.lon, events.lat), [], overlays, fit_overlays=True))
    axes = figure.subplots()
    frame_map(axes, bounds)
    has_mw, early = ~np.isnan(events.mw), events.year < FIRST_INSTRUMENTAL_YEAR
    handles = []
    for chosen, colour, label in (
        (catalogue.is_main & early, _ORANGE, _("main shock before 1900")),
        (catalogue.is_main & ~early, _BLUE, _("main shock since 1900")),
        (has_mw & ~catalogue.is_main, _GREY, _("foreshock or aftershock")),
    ):
        if chosen.any():
            sizes = _diameter(events.mw[chosen]) ** 2
            axes.scatter(
                events.lon[chosen], events.lat[chosen], sizes, colour, alpha=0.65, edgecolors="#333333", lw=0.3
            )
            handles.append(Line2D([], [], marker="o", linestyle="", color=colour, label=label))
    if not has_mw.all():
        handles += axes.plot(events.lon[~has_mw], events.lat[~has_mw], "x", color="#333333", ms=4, label=_("no Mw"))
    for mw in np.unique(np.round(events.mw[has_mw])):
        size = float(_diameter(mw))
        handles.append(Line2D([], [], marker="o", ls="", ms=size, mfc="none", mec="#333333", label=f"Mw {mw:g}"))
    draw_overlays(axes, overlays, bounds)
    axes.legend(handles=handles, loc="upper left", bbox_to_anchor=(1.01, 1), labelspacing=1.4, frameon=False)


def _diameter(mw: Floats) -> Floats:
    """Of an epicentre's symbol, in points."""
    return np.asarray(3.5 * 1.6 ** (mw - 4))


def draw_completeness(catalogue: CleanCatalogue, fit: CatalogueFit, figure: Figure) -> None:
    history, stepp = figure.subplots(1, 2, width_ratios=(3, 2))
    _draw_history(history, catalogue, fit)
    for curve in fit.stepp:
        if curve.complete_years is None:
            continue
        seen = (curve.counts > 0) & (curve.years >= 2)
        label = f"Mw {curve.low:g}–{curve.high:g}" if math.isfinite(curve.high) else f"Mw ≥ {curve.low:g}"
        (line,) = stepp.loglog(curve.years[seen], curve.rate_sd[seen], ".", markersize=3, label=label)
        knee_sd = np.interp(curve.complete_years, curve.years, curve.rate_sd)
        ends = np.array([2, curve.years[-1]])
        stepp.plot(ends, knee_sd * np.sqrt(curve.complete_years / ends), color=line.get_color(), linewidth=0.7)
        stepp.plot(curve.complete_years, knee_sd, "o", color=line.get_color(), markerfacecolor="white")
    stepp.set(xlabel=_("Latest T years"), ylabel=_("Standard deviation of the yearly rate"))
    if stepp.lines:
        stepp.legend(loc="upper right", markerscale=2, fontsize=7)


def _draw_history(axes: Axes, catalogue: CleanCatalogue, fit: CatalogueFit) -> None:
    shocks = catalogue.main_shocks
    start = min(max(shocks.decimal_year.min(), FIRST_INSTRUMENTAL_YEAR), fit.completeness[-1].year)
    shown = shocks.decimal_year >= start
    axes.plot(shocks.decimal_year[shown], shocks.mw[shown], ".", markersize=3.5, color=_BLUE)
    levels = fit.completeness[::-1]
    years, magnitudes = [level.year for level in levels], [level.magnitude for level in levels]
    top = math.ceil(2 * max(shocks.mw[shown].max(), magnitudes[0]) + 0.5) / 2
    axes.step([years[0], *years, fit.end_year], [top, *magnitudes, magnitudes[-1]], where="post", color=_ORANGE)
    axes.set(xlabel=_("Year (Gregorian)"), ylabel="Mw", ylim=(None, top))


def draw_recurrence(fit: CatalogueFit, figure: Figure) -> None:
    axes = figure.subplots()
    magnitudes, rates, deviations = fit.observed_rates()
    # A single event's bar would reach zero, which a log axis cannot show.
    bars = np.minimum(deviations, 0.8 * rates), deviations
    axes.errorbar(
        magnitudes, rates, bars, fmt="o", ms=3.5, color="#333333", lw=0.7, label=_("observed, complete parts")
    )
    floor = rates.min()
    for (method, law), style in zip(fit.fits.items(), ("-", "--"), strict=False):
        grid = np.linspace(magnitudes[0], law.max_magnitude, 200)[:-1]
        label = _("{method}: b = {b:.2f}", method=_(METHOD_NAMES[method]), b=law.b_value)
        axes.plot(grid, law.rate_above(grid), style, label=label)
        floor = min(floor, float(law.rate_above(law.max_magnitude - 0.25)))
    axes.set(yscale="log", xlabel="Mw", ylabel=_("Yearly number at or above Mw"), ylim=(floor / 6, 2 * rates[0]))
    axes.legend()
