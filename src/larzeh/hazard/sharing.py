"""Sharing a region's earthquakes among its faults and its background."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from larzeh.arrays import Floats
from larzeh.errors import InputError
from larzeh.hazard.magnitudes import MagnitudeLaw, MagnitudeRates, bin_centres, bin_edges
from larzeh.hazard.sources import FaultSource, Source, SpreadSource
from larzeh.i18n import _, listed
from larzeh.notices import warn

ShareBy = Literal["length", "area", "moment_rate", "equal"]


@dataclass(frozen=True)
class Region:
    """A region's law, and the rule that shares it. `members` names its sources; None means all."""

    law: MagnitudeLaw
    share_by: ShareBy = "length"
    background_share: float | None = None
    members: frozenset[str] | None = None


def share_region(region: Region, every_source: Sequence[Source], step: float) -> dict[Source, MagnitudeRates]:
    """Each member's part of the region's rates. At every magnitude the parts add up to the region's rate.

    The earthquakes of a magnitude go to the sources whose Mmax reaches it. Where faults and background both do, the
    background takes `background_share`. Faults divide their part by `share_by`, areas theirs by area.
    """
    law = region.law
    sources = [source for source in every_source if region.members is None or source.name in region.members]
    tops = np.array([min(source.mmax, law.mmax) for source in sources])
    # Between two of these edges the same sources take part.
    edges = np.unique(np.append(bin_edges(law.mmin, law.mmax, step), tops[tops > law.mmin]))
    able = tops[:, None] >= edges[1:]
    is_fault = np.array([isinstance(source, FaultSource) for source in sources])
    claims = able * _claims(sources, region.share_by)[:, None]
    on_faults, in_background = claims[is_fault].sum(axis=0), claims[~is_fault].sum(axis=0)
    both = (on_faults > 0) & (in_background > 0)
    if both.any() and region.background_share is None:
        message = _(
            "Faults and background both have earthquakes up to magnitude {magnitude:.1f}. "
            "Give the fraction of those that goes to the background, from 0 to 1.",
            magnitude=edges[1:][both].max(),
        )
        raise InputError(message, key="background_share")
    background = np.where(both, region.background_share or 0.0, in_background > 0)
    part = np.where(is_fault[:, None], 1 - background, background)
    total = np.where(is_fault[:, None], on_faults, in_background)
    shares = part * np.divide(claims, total, out=np.zeros_like(claims), where=total > 0)
    rates = -np.diff(law.rate_above(edges))
    _warn_of_unplaced(law, max(source.mmax for source in every_source))

    shared = {}
    for source, top, own in zip(sources, tops, shares * rates, strict=True):
        own_edges = bin_edges(law.mmin, max(top, law.mmin), step)
        below = np.interp(own_edges, edges, np.append(0.0, np.cumsum(own)))
        shared[source] = MagnitudeRates(bin_centres(own_edges), np.diff(below))
    return shared


def _claims(sources: Sequence[Source], share_by: ShareBy) -> Floats:
    """The size by which each source competes with the others of its kind."""
    kinds = {source.is_point for source in sources if isinstance(source, SpreadSource)}
    if len(kinds) > 1:
        message = _("A region's rate cannot be shared between areas and points. List the sources that share it.")
        raise InputError(message, key="sources")
    unknown = [source.name for source in sources if isinstance(source, FaultSource) and source.slip_mm_yr is None]
    if share_by == "moment_rate" and unknown:
        message = _(
            "These faults have no slip rate: {names}. Give slip_mm_yr, or share by length.", names=listed(unknown[:10])
        )
        raise InputError(message, key="share_by")

    def claim(source: Source) -> float:
        if isinstance(source, SpreadSource):
            return 1.0 if source.is_point else source.area_km2
        moment = source.area_km2 * (source.slip_mm_yr or 0.0)
        return {"length": source.length_km, "area": source.area_km2, "moment_rate": moment, "equal": 1.0}[share_by]

    # A fault that does not slip still takes the earthquakes that no other source can, so that none are lost.
    return np.maximum([claim(source) for source in sources], 1e-12)


def _warn_of_unplaced(law: MagnitudeLaw, reach: float) -> None:
    if (lost := float(law.rate_above(reach))) > 0:
        warn(
            _(
                "No source reaches the region's magnitudes from {low:.2f} to {high:.2f}, so these earthquakes, one in "
                "{years:,.0f} years, are left out. Raise a source's mmax or lower the region's.",
                low=reach,
                high=law.mmax,
                years=1 / lost,
            )
        )
