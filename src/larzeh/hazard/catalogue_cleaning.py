"""From catalogues as downloaded to the main shocks of a region."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from larzeh.arrays import Booleans, Floats
from larzeh.errors import InputError
from larzeh.geo.projection import LocalProjection, distance_km
from larzeh.hazard.catalogue import Catalogue, merge
from larzeh.hazard.catalogue_magnitudes import Conversion, extrapolated, with_mw
from larzeh.hazard.declustering import Windows, main_shocks
from larzeh.i18n import _, listed
from larzeh.notices import warn

# Agencies place one early instrumental earthquake, such as Silakhor 1909, as much as 150 km apart.
DUPLICATE_S, DUPLICATE_KM = 60.0, 200.0


@dataclass(frozen=True)
class Circle:
    lon: float
    lat: float
    radius_km: float

    @property
    def ring(self) -> Floats:
        """The outline, as (n, 2) longitudes and latitudes."""
        azimuth = np.radians(np.arange(0, 360, 2))
        east, north = self.radius_km * np.sin(azimuth), self.radius_km * np.cos(azimuth)
        return np.column_stack(LocalProjection(self.lon, self.lat).to_degrees(east, north))

    def contains(self, lon: Floats, lat: Floats) -> Booleans:
        return distance_km(self.lon, self.lat, lon, lat) <= self.radius_km


@dataclass(frozen=True, eq=False)
class Polygon:
    ring: Floats
    """The outline, as (n, 2) longitudes and latitudes."""

    def contains(self, lon: Floats, lat: Floats) -> Booleans:
        import shapely

        return np.asarray(shapely.intersects_xy(shapely.Polygon(self.ring), lon, lat))


@dataclass(frozen=True, kw_only=True)
class Cleaning:
    """The steps to take. Each that is None is left out."""

    region: Circle | Polygon | None = None
    max_depth_km: float | None = None
    conversions: tuple[Conversion, ...] = ()
    windows: Windows | None = None
    foreshocks: bool = True
    duplicate_s: float = DUPLICATE_S
    duplicate_km: float = DUPLICATE_KM


@dataclass(frozen=True, eq=False)
class CleanCatalogue:
    """The region's earthquakes in order of time, and an account of all the others."""

    steps: Cleaning
    events: Catalogue
    is_main: Booleans
    """False for foreshocks, aftershocks and events with no Mw."""
    read: int
    duplicates: int
    not_earthquakes: int
    span: tuple[float, float]
    """The first and last decimal year of all the files, inside the region or not."""

    @property
    def outside(self) -> int:
        """How many lie outside the region, or too deep."""
        return self.read - self.duplicates - self.not_earthquakes - len(self.events)

    @property
    def main_shocks(self) -> Catalogue:
        return self.events.take(self.is_main)


def clean(catalogues: Sequence[Catalogue], steps: Cleaning) -> CleanCatalogue:
    """Convert to Mw, merge, decluster and cut.

    Cutting comes last, so that the aftershocks of a main shock just outside the region are still known as such.
    """
    merged = merge([with_mw(each, steps.conversions) for each in catalogues], steps.duplicate_s, steps.duplicate_km)
    events = merged.take(merged.is_earthquake)
    if blasts := len(merged) - len(events):
        warn(_("Events left out because their agency does not call them earthquakes: {count}.", count=blasts))
    inside = np.ones(len(events), dtype=np.bool_)
    if steps.region is not None:
        inside &= steps.region.contains(events.lon, events.lat)
    if steps.max_depth_km is not None:
        inside &= ~(events.depth_km > steps.max_depth_km)
    if not inside.any():
        raise InputError(
            _("No earthquake of the catalogue lies in the region. Check its size, and that longitude comes first.")
        )
    is_main = ~np.isnan(events.mw)
    if steps.windows is not None:
        is_main = main_shocks(events, steps.windows, foreshocks=steps.foreshocks)
    read, years = sum(map(len, catalogues)), merged.decimal_year
    span = float(years[0]), float(years[-1])
    return CleanCatalogue(steps, events.take(inside), is_main[inside], read, read - len(merged), blasts, span)


def warn_of_missing_magnitudes(events: Catalogue) -> None:
    if count := int(np.isnan(events.magnitude).sum()):
        warn(_("{count} of the {total} events have no magnitude.", count=count, total=len(events)))


def warn_of_conversions(events: Catalogue, own: Sequence[Conversion]) -> None:
    """Report the magnitudes that have no relation to Mw, and those that lie outside their relation's range."""
    unconverted = np.isnan(events.mw) & ~np.isnan(events.magnitude)
    if unconverted.any():
        left = events.take(unconverted)
        largest = left.take(np.argmax(left.magnitude, keepdims=True))
        warn(
            _(
                "Events with no relation to Mw, by type of magnitude: {types}. The largest is {largest:g} "
                "({type}, {date}, in {file}). They are left out of declustering and rates. To use a type, give its "
                "relation to Mw under 'conversions'.",
                types=_by_type(events, unconverted),
                largest=largest.magnitude[0],
                type=largest.magnitude_type[0],
                date=largest.dates[0],
                file=largest.source[0],
            )
        )
    if (outside := extrapolated(events, own)).any():
        warn(
            _(
                "Magnitudes converted to Mw outside the range of their relation: {types}.",
                types=_by_type(events, outside),
            )
        )


def _by_type(events: Catalogue, chosen: Booleans) -> str:
    return listed(f"{name} ({count})" for name, count in Counter(events.magnitude_type[chosen]).most_common(12))
