"""A local flat frame in kilometres, and ground distances, on the WGS84 ellipsoid or on a sphere."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from larzeh.arrays import Floats

_MEAN_RADIUS_KM = 6371.0088


class Earth(NamedTuple):
    """The figure of the earth on which distances are measured."""

    equatorial_radius_km: float
    eccentricity_squared: float


WGS84 = Earth(6378.137, 6.69437999014e-3)
# Source models and verification cases are laid out on this. In Iran its distances are up to 0.4% off the true ones.
SPHERE = Earth(_MEAN_RADIUS_KM, 0.0)


def earth_centred_km(lon: ArrayLike, lat: ArrayLike, earth: Earth = WGS84) -> Floats:
    """Earth-centred Cartesian coordinates of points on the ellipsoid, along a new last axis."""
    return np.stack(np.broadcast_arrays(*_cartesian(lon, lat, earth)), axis=-1)


def distance_km(lon1: ArrayLike, lat1: ArrayLike, lon2: ArrayLike, lat2: ArrayLike, earth: Earth = WGS84) -> Floats:
    """Ground distance, within 10 m of the geodesic up to 1,000 km. The arguments broadcast."""
    x1, y1, z1 = _cartesian(lon1, lat1, earth)
    x2, y2, z2 = _cartesian(lon2, lat2, earth)
    return arc_km(np.sqrt((x1 - x2) ** 2 + (y1 - y2) ** 2 + (z1 - z2) ** 2))


def arc_km(chord_km: Floats) -> Floats:
    """The ground distance between two points from the straight line through the earth."""
    return 2 * _MEAN_RADIUS_KM * np.arcsin(np.minimum(chord_km / (2 * _MEAN_RADIUS_KM), 1.0))


@dataclass(frozen=True)
class LocalProjection:
    """The azimuthal equidistant projection about a centre: x east and y north, in km.

    Distances from the centre are true. Across that direction the scale is 1 + (r / R)^2 / 6, which
    is 0.04% too large at r = 300 km. It works through chords, since solving a geodesic for each site
    would take longer than the ground-motion model does.
    """

    lon: float
    lat: float
    earth: Earth = WGS84

    @classmethod
    def around(cls, lon: ArrayLike, lat: ArrayLike, earth: Earth = WGS84) -> Self:
        """The projection centred among these points."""
        x, y, z = (np.mean(part) for part in _cartesian(lon, lat, earth))
        centre_lon, centre_lat = _geographic(x, y, z, earth)
        return cls(float(centre_lon), float(centre_lat), earth)

    def to_km(self, lon: ArrayLike, lat: ArrayLike) -> tuple[Floats, Floats]:
        """East and north of the centre, in km."""
        x, y, z = (part - centre for part, centre in zip(_cartesian(lon, lat, self.earth), self._centre, strict=True))
        east, north, up = (axis[0] * x + axis[1] * y + axis[2] * z for axis in self._axes)
        level_squared = east * east + north * north
        arc = arc_km(np.sqrt(level_squared + up * up))
        stretch = arc / np.maximum(np.sqrt(level_squared), 1e-300)
        return east * stretch, north * stretch

    def to_degrees(self, x_km: ArrayLike, y_km: ArrayLike) -> tuple[Floats, Floats]:
        """Longitude and latitude: the inverse of `to_km`."""
        x, y = (np.asarray(part, dtype=float)[..., None] for part in (x_km, y_km))
        east, north, up = self._axes
        arc = np.hypot(x, y)
        heading = (x * east + y * north) / np.maximum(arc, 1e-300)
        chord = 2 * _MEAN_RADIUS_KM * np.sin(arc / (2 * _MEAN_RADIUS_KM))
        centre = earth_centred_km(self.lon, self.lat, self.earth)

        # Tilt the chord below the horizon until its far end lies on the ellipsoid.
        shape = np.array([1.0, 1.0, 1 / (1 - self.earth.eccentricity_squared)])
        normal_km = np.linalg.norm(centre * shape)
        direction = heading
        for _step in range(4):
            sine = chord * np.sum(direction**2 * shape, axis=-1, keepdims=True) / (2 * normal_km)
            direction = np.sqrt(1 - sine**2) * heading - sine * up
        end = centre + chord * direction
        return _geographic(end[..., 0], end[..., 1], end[..., 2], self.earth)

    @cached_property
    def _centre(self) -> tuple[Floats, Floats, Floats]:
        return _cartesian(self.lon, self.lat, self.earth)

    @cached_property
    def _axes(self) -> Floats:
        """Unit vectors east, north and up at the centre, as rows."""
        lon, lat = np.radians([self.lon, self.lat])
        return np.array(
            [
                [-np.sin(lon), np.cos(lon), 0.0],
                [-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)],
                [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)],
            ]
        )


def _cartesian(lon: ArrayLike, lat: ArrayLike, earth: Earth) -> tuple[Floats, Floats, Floats]:
    lon_radians = np.radians(np.asarray(lon, dtype=float))
    sine = np.sin(np.radians(np.asarray(lat, dtype=float)))
    normal_km = earth.equatorial_radius_km / np.sqrt(1 - earth.eccentricity_squared * sine * sine)
    from_axis_km = normal_km * np.sqrt(1 - sine * sine)
    return (
        from_axis_km * np.cos(lon_radians),
        from_axis_km * np.sin(lon_radians),
        normal_km * (1 - earth.eccentricity_squared) * sine,
    )


def _geographic(x: ArrayLike, y: ArrayLike, z: ArrayLike, earth: Earth) -> tuple[Floats, Floats]:
    """Longitude and latitude of a point on the ellipsoid."""
    lat = np.arctan2(z, (1 - earth.eccentricity_squared) * np.hypot(x, y))
    return np.degrees(np.arctan2(y, x)), np.degrees(lat)
