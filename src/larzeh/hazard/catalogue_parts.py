"""A catalogue's main shocks divided into the complete and historical parts that the fits take."""

import math
from collections.abc import Sequence

import numpy as np

from larzeh.arrays import Floats
from larzeh.errors import InputError
from larzeh.hazard.completeness import CompleteSince
from larzeh.hazard.recurrence import Part
from larzeh.i18n import _

BIN_WIDTH = 0.1


def rounding_step(mw: Floats) -> float:
    """0.1 if nearly all the magnitudes are whole tenths, and otherwise zero."""
    on_tenths = np.abs(mw * 10 - np.round(mw * 10)) < 1e-4
    return 0.1 if on_tenths.sum() > 0.8 * len(mw) else 0.0


def complete_parts(
    years: Floats, mw: Floats, levels: Sequence[CompleteSince], end_year: float, rounding: float
) -> list[Part]:
    """A part per level, latest first. A magnitude rounded to 4.5 stands for those from 4.45."""
    parts, until = [], math.inf
    for level in levels:
        threshold = (math.ceil(level.magnitude / rounding - 1e-6) - 0.5) * rounding if rounding else level.magnitude
        inside = (years >= level.year) & (years < until) & (mw >= threshold - 1e-9)
        parts.append(Part(min(until, end_year) - level.year, threshold, mw[inside]))
        until = level.year
    return parts


def historical_parts(years: Floats, mw: Floats, historical: CompleteSince | None, until: float) -> list[Part]:
    """Each historical event as the largest since the one before; the last interval runs on to `until`."""
    if historical is None:
        return []
    chosen = np.flatnonzero((years >= historical.year) & (years < until) & (mw >= historical.magnitude))
    if not chosen.size:
        raise InputError(
            _(
                "No main shock of Mw {magnitude:g} or more lies between {start:g} and {end:g}, when the complete "
                "parts begin. Change the historical part, or leave it out.",
                magnitude=historical.magnitude,
                start=historical.year,
                end=until,
            ),
            key="historical",
        )
    chosen = chosen[np.argsort(years[chosen])]
    intervals = np.diff([historical.year, *years[chosen[:-1]], until])
    return [Part(float(span), float(size), np.array([size])) for span, size in zip(intervals, mw[chosen], strict=True)]


def binned(parts: Sequence[Part], top: float) -> tuple[Floats, Floats, Floats]:
    """Bin edges up to `top`, with each bin's complete years and events. A part counts for the bins wholly in it."""
    bottom = parts[0].threshold
    edges = bottom + BIN_WIDTH * np.arange(math.floor((top - bottom) / BIN_WIDTH + 1e-6) + 2)
    years, counts = np.zeros((2, len(edges) - 1))
    for part in parts:
        covered = edges[:-1] >= part.threshold - 1e-6
        years += covered * part.years
        counts += covered * np.histogram(part.magnitudes + 1e-7, edges)[0]
    return edges, years, counts
