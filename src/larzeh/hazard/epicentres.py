"""The points that stand for an area source."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from larzeh.arrays import Floats
from larzeh.errors import InputError
from larzeh.geo.projection import SPHERE, LocalProjection
from larzeh.i18n import _

if TYPE_CHECKING:
    from shapely import Geometry

MOST_CELLS = 4_000_000


def polygon_of(ring: Floats, holes: Sequence[Floats] = ()) -> Geometry:
    """A polygon from rows of lon, lat, which need not repeat the first."""
    import shapely

    polygon = shapely.Polygon(ring, holes) if min(map(len, [ring, *holes])) > 2 else shapely.Polygon()
    if not (polygon.is_valid and polygon.area > 0):
        message = _("The polygon crosses itself or has no area. Give three or more points, in order round its edge.")
        raise InputError(message, key="polygon")
    return polygon


def flat_shape(shape: Geometry) -> tuple[LocalProjection, Geometry]:
    """A shape in longitude and latitude, redrawn in km about its own centre."""
    import shapely

    lon, lat = shapely.get_coordinates(shape).T
    projection = LocalProjection.around(lon, lat, SPHERE)
    return projection, shapely.transform(shape, lambda points: np.column_stack(projection.to_km(*points.T)))


def epicentres(shape: Geometry, step_km: float) -> tuple[Floats, Floats, Floats]:
    """Longitudes, latitudes and shares of the rate: one point for each square of a grid over the shape.

    A square that the edge cuts counts for the part inside, at that part's centroid, so that a small or narrow area
    loses nothing.
    """
    import shapely

    if shape.geom_type == "Point":
        return np.array([shape.x]), np.array([shape.y]), np.ones(1)
    projection, flat = flat_shape(shape)
    west, south, east, north = flat.bounds
    columns, rows = (math.ceil(side / step_km) for side in (east - west, north - south))
    if columns * rows > MOST_CELLS:
        message = _(
            "A step of {step:g} km cuts an area source into {count:,} squares; the limit is {limit:,}. "
            "Use a longer step.",
            step=step_km,
            count=columns * rows,
            limit=MOST_CELLS,
        )
        raise InputError(message, key="rupture_step_km")
    x, y = (
        axis.ravel()
        for axis in np.meshgrid(west + step_km * (np.arange(columns) + 0.5), south + step_km * (np.arange(rows) + 0.5))
    )
    cut = shapely.contains_xy(flat.boundary.buffer(0.75 * step_km), x, y)
    whole = shapely.contains_xy(flat, x, y) & ~cut
    half = step_km / 2
    parts = shapely.intersection(shapely.box(x[cut] - half, y[cut] - half, x[cut] + half, y[cut] + half), flat)
    parts = parts[shapely.area(parts) > 0]
    centres = np.vstack([np.column_stack([x[whole], y[whole]]), shapely.get_coordinates(shapely.centroid(parts))])
    areas = np.append(np.full(whole.sum(), step_km**2), shapely.area(parts))
    lon, lat = projection.to_degrees(*centres.T)
    return lon, lat, areas / areas.sum()
