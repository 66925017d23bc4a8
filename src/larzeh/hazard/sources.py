"""Where earthquakes happen: faults, areas and points."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from larzeh.arrays import Floats
from larzeh.errors import InputError
from larzeh.geo.surface import FaultSurface
from larzeh.hazard.epicentres import flat_shape
from larzeh.hazard.magnitudes import Distribution
from larzeh.hazard.scaling import MAXIMUM_MAGNITUDES
from larzeh.i18n import _, listed

if TYPE_CHECKING:
    from shapely import Geometry


@dataclass(frozen=True, eq=False, kw_only=True)
class FaultSource:
    """A fault on which ruptures float, or which breaks whole; only the latter may have several surfaces.

    `scaling` names a relation of `RUPTURE_AREAS`. `rupture_fraction` is the part of the length that the largest
    earthquake breaks, for the relations that give Mmax. `distribution` is None where the rates are to be a share of
    a region's. Where the side of the dip is unknown, `mirror` is the surface on the other side, with half the rate.
    """

    name: str
    surfaces: tuple[FaultSurface, ...]
    rake: float
    mmax: float
    distribution: Distribution | None
    mirror: FaultSurface | None = None
    floating: bool = True
    scaling: str = "WC1994"
    aspect_ratio: float = 2.0
    rupture_fraction: float = 1.0
    slip_mm_yr: float | None = None

    @property
    def length_km(self) -> float:
        return sum(surface.length_km for surface in self.surfaces)

    @property
    def area_km2(self) -> float:
        return sum(surface.area_km2 for surface in self.surfaces)

    @property
    def vertices(self) -> Floats:
        """Rows of lon, lat."""
        return np.vstack([surface.top_edge() for surface in self.surfaces])

    @property
    def sides(self) -> list[tuple[FaultSurface, ...]]:
        """The equally likely geometries."""
        return [self.surfaces] if self.mirror is None else [self.surfaces, (self.mirror,)]

    def mmax_by(self, relation: str) -> float:
        """The largest Mw by a relation of `MAXIMUM_MAGNITUDES`."""
        width_km = self.area_km2 / self.length_km
        return MAXIMUM_MAGNITUDES[relation](self.rupture_fraction * self.length_km, width_km, self.rake)


@dataclass(frozen=True)
class NodalPlane:
    """Degrees; the plane dips to the right of its strike."""

    weight: float
    strike: float
    dip: float
    rake: float


@dataclass(frozen=True)
class PointStyle:
    """The ruptures about an epicentre: rectangles centred on the hypocentre and slid down or up dip into the layer."""

    planes: tuple[NodalPlane, ...]
    depths_km: tuple[float, ...]
    depth_weights: tuple[float, ...]
    top_km: float
    bottom_km: float
    scaling: str = "WC1994"
    aspect_ratio: float = 2.0

    def __post_init__(self) -> None:
        if not (self.top_km <= min(self.depths_km) <= max(self.depths_km) <= self.bottom_km > self.top_km):
            message = _(
                "The hypocentres, {depths} km deep, must lie in the seismogenic layer, from {top:g} down to "
                "{bottom:g} km. Change the depths or the layer.",
                depths=listed(f"{depth:g}" for depth in self.depths_km),
                top=self.top_km,
                bottom=self.bottom_km,
            )
            raise InputError(message)


@dataclass(frozen=True, eq=False, kw_only=True)
class SpreadSource:
    """Epicentres spread evenly over a polygon, or all at one point. `shape` is in longitude and latitude."""

    name: str
    shape: Geometry
    style: PointStyle
    mmax: float
    distribution: Distribution | None

    @property
    def is_point(self) -> bool:
        return bool(self.shape.geom_type == "Point")

    @property
    def area_km2(self) -> float:
        return float(flat_shape(self.shape)[1].area)

    @property
    def vertices(self) -> Floats:
        """Rows of lon, lat."""
        import shapely

        return np.asarray(shapely.get_coordinates(self.shape))


Source = FaultSource | SpreadSource
