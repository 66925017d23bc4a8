"""Parcels laid over a map of fault zones and traces, and what is measured there."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from larzeh.arrays import Booleans, Floats, Integers, Objects
from larzeh.codes.fault_zone.assessment import Zone
from larzeh.geo.projection import LocalProjection

# Zones and traces farther from a parcel than this bear on nothing, and are slow to find.
_SEARCH_M = 500.0


@dataclass(frozen=True)
class Overlay:
    """For each parcel: its zones by index, and whether only a part of it lies in them.

    `zone_distance_m` is the distance to the nearest zone that the parcel does not touch. For a
    parcel that touches a zone, others are sought only within the reach given (NaN if there is none).
    """

    zones: list[tuple[int, ...]]
    partly_inside: Booleans
    zone_distance_m: Floats


@dataclass(frozen=True, eq=False)
class ZoneMap:
    """Zones with their polygons, and fault traces, in longitude and latitude.

    `screening` marks zones that are bands around traces rather than official ones.
    """

    zones: tuple[Zone, ...]
    outlines: Objects
    traces: Objects
    screening: bool = False

    @classmethod
    def around_traces(cls, zones: Sequence[Zone], traces: Objects, half_width_m: float) -> "ZoneMap":
        """Screening zones that reach `half_width_m` to each side of the traces."""
        projection = projection_around(traces)
        bands = shapely.buffer(to_metres(traces, projection), half_width_m, quad_segs=32)
        return cls(tuple(zones), to_degrees(bands, projection), traces, screening=True)

    def trace_distance_m(self, shapes: Objects) -> Floats:
        """Each shape's distance to the nearest trace; NaN if there is none nearby."""
        projection = projection_around(self.outlines)
        return _nearest_m(to_metres(shapes, projection), _segments(self.traces, projection)[0])

    def overlay(self, land: Objects, reach_m: Floats) -> Overlay:
        """Find the zones that each piece of land touches."""
        projection = projection_around(self.outlines)
        land, count = to_metres(land, projection), len(land)
        outlines = to_metres(self.outlines, projection)
        tree = shapely.STRtree(land)
        zone, parcel = tree.query(outlines, predicate="intersects")
        members: list[tuple[int, ...]] = [()] * count
        for each_parcel, each_zone in zip(parcel.tolist(), zone.tolist(), strict=True):
            members[each_parcel] += (each_zone,)
        inside = np.bincount(parcel, minlength=count) > 0
        covered = np.bincount(tree.query(outlines, predicate="covers")[1], minlength=count) > 0

        edges, edge_zone = _segments(shapely.boundary(self.outlines), projection)
        zone_distance_m = np.full(count, np.nan)
        zone_distance_m[~inside] = _nearest_m(land[~inside], edges)
        held = np.flatnonzero(inside & (reach_m > 0))
        near, edge = shapely.STRtree(edges).query(land[held], "dwithin", distance=reach_m[held])
        near = held[near]
        other = ~np.isin(near * len(outlines) + edge_zone[edge], parcel * len(outlines) + zone)
        distances_m = shapely.distance(land[near[other]], edges[edge[other]])
        np.fmin.at(zone_distance_m, near[other], distances_m)
        return Overlay(members, inside & ~covered, zone_distance_m)


def longer_side_m(shapes: Objects) -> Floats:
    """The longer side of each polygon's smallest enclosing rectangle, to the centimetre.

    Each shape is measured on the ellipsoid's tangent plane at its own first vertex, so the
    result does not depend on what else is in the layer. Anything but a polygon gives NaN.
    """
    lengths_m = np.full(len(shapes), np.nan)
    polygons = np.flatnonzero(shapely.area(shapes) > 0)
    if not len(polygons):
        return lengths_m
    degrees, owner = shapely.get_coordinates(shapes[polygons], return_index=True)
    origin = degrees[np.searchsorted(owner, np.arange(len(polygons)))]
    metres = (degrees - origin[owner]) * _metres_per_degree(origin)[owner]
    flat = shapely.set_coordinates(shapes[polygons].copy(), metres)
    corners = shapely.get_coordinates(shapely.oriented_envelope(flat)).reshape(-1, 5, 2)
    lengths_m[polygons] = np.linalg.norm(np.diff(corners, axis=1), axis=2).max(axis=1)
    return lengths_m.round(2)


def projection_around(shapes: Objects) -> LocalProjection:
    """A local plane centred on some shapes."""
    return LocalProjection.around(*shapely.get_coordinates(shapes).T)


def to_metres(shapes: Objects, projection: LocalProjection) -> Objects:
    """Shapes in longitude and latitude, on a local plane in metres."""
    return np.asarray(shapely.transform(shapes, lambda points: np.column_stack(projection.to_km(*points.T)) * 1e3))


def to_degrees(shapes: Objects, projection: LocalProjection) -> Objects:
    """The inverse of `to_metres`."""
    return np.asarray(shapely.transform(shapes, lambda points: np.column_stack(projection.to_degrees(*points.T / 1e3))))


def _metres_per_degree(points: Floats) -> Floats:
    from pyproj import Geod

    step, (lon, lat) = 1e-4, points.T
    ellipsoid = Geod(ellps="WGS84")
    east_m = ellipsoid.inv(lon, lat, lon + step, lat)[2]
    north_m = ellipsoid.inv(lon, lat, lon, lat + step)[2]
    return np.asarray(np.column_stack([east_m, north_m]) / step)


def _segments(lines: Objects, projection: LocalProjection) -> tuple[Objects, Integers]:
    """Cut lines into single segments, with each one's owner: a tree finds the nearest quickly."""
    parts, owner = shapely.get_parts(to_metres(lines, projection), return_index=True)
    points, part = shapely.get_coordinates(parts, return_index=True)
    joined = part[:-1] == part[1:]
    ends = np.stack([points[:-1][joined], points[1:][joined]], axis=1)
    return np.asarray(shapely.linestrings(ends), dtype=object), owner[part[:-1][joined]]


def _nearest_m(shapes: Objects, segments: Objects) -> Floats:
    distances_m = np.full(len(shapes), np.nan)
    if len(shapes) and len(segments):
        pairs, found_m = shapely.STRtree(segments).query_nearest(
            shapes, max_distance=_SEARCH_M, return_distance=True, all_matches=False
        )
        distances_m[pairs[0]] = found_m
    return distances_m
