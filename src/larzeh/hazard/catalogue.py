"""An earthquake catalogue, and the merging of several."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from larzeh.arrays import Booleans, Floats, Integers, Objects
from larzeh.geo.projection import distance_km

UNKNOWN_TYPE = "unknown"
SECOND_S, MINUTE_S, HOUR_S, DAY_S = 1.0, 60.0, 3600.0, 86400.0
MONTH_S, YEAR_S = 31 * DAY_S, 366 * DAY_S

# Agencies differ by some tenths on one earthquake, and saturated scales by more.
_MOST_MAGNITUDE_DIFFERENCE = 1.5


@dataclass(frozen=True, eq=False)
class Catalogue:
    """Earthquakes as parallel arrays. A missing depth or magnitude is NaN."""

    ids: Objects
    source: Objects
    """The name of each event's file."""
    time: NDArray[np.datetime64]
    """UTC. For an event known only to the day, month or year, the start of that span."""
    time_span_s: Floats
    """The length of that span."""
    lon: Floats
    lat: Floats
    depth_km: Floats
    magnitude: Floats
    """As reported, on the scale `magnitude_type`."""
    magnitude_type: Objects
    mw: Floats
    """NaN until the magnitudes are converted, and then where no relation applies."""
    is_earthquake: Booleans
    """False for what the agency marks as a blast, a collapse or the like."""

    def __len__(self) -> int:
        return len(self.time)

    def take(self, chosen: Booleans | Integers) -> "Catalogue":
        """The events of a mask or a list of indices."""
        return Catalogue(**{name: values[chosen] for name, values in vars(self).items()})

    @property
    def seconds(self) -> Floats:
        """Since the start of 1970."""
        return self.time.astype("datetime64[ms]").astype(np.int64) / 1000

    @property
    def year(self) -> Integers:
        """The Gregorian year."""
        return self.time.astype("datetime64[Y]").astype(np.int64) + 1970

    @property
    def decimal_year(self) -> Floats:
        """The year with the elapsed fraction of it."""
        years = self.time.astype("datetime64[Y]")
        start, end = years.astype(self.time.dtype), (years + np.timedelta64(1, "Y")).astype(self.time.dtype)
        return np.asarray(self.year + (self.time - start) / (end - start), dtype=np.float64)

    @property
    def dates(self) -> Objects:
        """ISO dates that go no further than is known, such as 0891, 1863-12 or 1997-02-28 12:57:18."""
        text = np.datetime_as_string(self.time, unit="s").astype(object)
        units: tuple[tuple[float, Any], ...] = ((MINUTE_S, "m"), (DAY_S, "D"), (MONTH_S, "M"), (YEAR_S, "Y"))
        for span_s, unit in units:
            coarse = self.time_span_s >= span_s
            text[coarse] = np.datetime_as_string(self.time[coarse], unit=unit)
        return np.array([date.replace("T", " ") for date in text], dtype=object)


def joined(catalogues: Sequence[Catalogue]) -> Catalogue:
    """All the events, one catalogue after another."""
    return Catalogue(
        **{name: np.concatenate([vars(each)[name] for each in catalogues]) for name in vars(catalogues[0])}
    )


def merge(catalogues: Sequence[Catalogue], within_s: float, within_km: float) -> Catalogue:
    """Join catalogues, best first, keeping one record of each earthquake; the result is in order of time.

    Two records of different catalogues are one earthquake if they agree in time, place and roughly in magnitude.
    Each record is paired at most once, closest pairs first, so an aftershock is not lost to its main shock.
    The better catalogue's record is kept, but it takes the other's magnitude if only that one gives an Mw.
    """
    merged = catalogues[0]
    for other in catalogues[1:]:
        kept, repeated = _same_earthquakes(merged, other, within_s, within_km)
        lacks = np.isnan(merged.magnitude[kept]) | (np.isnan(merged.mw[kept]) & ~np.isnan(other.mw[repeated]))
        borrowed = {name: getattr(merged, name).copy() for name in ("magnitude", "magnitude_type", "mw")}
        for name, values in borrowed.items():
            values[kept[lacks]] = getattr(other, name)[repeated[lacks]]
        merged = joined([replace(merged, **borrowed), other.take(~np.isin(np.arange(len(other)), repeated))])
    return merged.take(np.argsort(merged.time, kind="stable"))


def _same_earthquakes(
    first: Catalogue, second: Catalogue, within_s: float, within_km: float
) -> tuple[Integers, Integers]:
    """Indices into each catalogue of the records that describe one earthquake."""
    one, other = _overlapping(first, second, within_s)
    apart_km = distance_km(first.lon[one], first.lat[one], second.lon[other], second.lat[other])
    size_one, size_other = (np.where(np.isnan(each.mw), each.magnitude, each.mw) for each in (first, second))
    apart_magnitude = np.abs(size_one[one] - size_other[other])
    span_s = np.maximum(first.time_span_s[one], second.time_span_s[other])
    # Records that share only a month or a year need their sizes as further evidence.
    alike = np.where(span_s > DAY_S, apart_magnitude <= 0.5, ~(apart_magnitude > _MOST_MAGNITUDE_DIFFERENCE))
    apart_s = np.abs(first.seconds[one] - second.seconds[other])
    cost = apart_s / (within_s + span_s) + apart_km / within_km + np.nan_to_num(apart_magnitude, nan=0.5)
    candidates = np.flatnonzero(alike & (apart_km <= within_km))
    partner: dict[int, int] = {}
    paired = set()
    for pair in candidates[np.argsort(cost[candidates], kind="stable")]:
        if one[pair] not in partner and other[pair] not in paired:
            partner[one[pair]] = other[pair]
            paired.add(other[pair])
    return np.array(list(partner), dtype=np.int64), np.array(list(partner.values()), dtype=np.int64)


def _overlapping(first: Catalogue, second: Catalogue, within_s: float) -> tuple[Integers, Integers]:
    """Every pair of events whose spans of time come within `within_s` of each other."""
    first_s, second_s = first.seconds, second.seconds
    ones, others = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
    for span_s in np.unique(first.time_span_s):
        group = np.flatnonzero(first.time_span_s == span_s)
        group = group[np.argsort(first_s[group], kind="stable")]
        start = np.searchsorted(first_s[group], second_s - span_s - within_s)
        counts = np.searchsorted(first_s[group], second_s + second.time_span_s + within_s) - start
        ones.append(group[np.arange(counts.sum()) + np.repeat(start - (np.cumsum(counts) - counts), counts)])
        others.append(np.repeat(np.arange(len(second)), counts))
    return np.concatenate(ones), np.concatenate(others)
