"""The ruptures of area and point sources."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from larzeh.arrays import Floats, Integers
from larzeh.chunks import split
from larzeh.compiled import kernel
from larzeh.geo.distances import joyner_boore_distance, rupture_distance, seismogenic_distance
from larzeh.geo.projection import LocalProjection, distance_km, earth_centred_km
from larzeh.geo.sites import Sites
from larzeh.geo.surface import END, TOP, segment_table
from larzeh.hazard.ruptures import (
    BATCH_ROWS,
    COLUMN_COUNT,
    REPI,
    RHYPO,
    RJB,
    RRUP,
    RSEIS,
    SHARE,
    ZTOR,
    Batch,
    View,
    slices_within,
)
from larzeh.hazard.scaling import RUPTURE_AREAS, rupture_size_km
from larzeh.hazard.sources import NodalPlane, PointStyle

# Epicentres are merged in rings and sectors about a site. A ring is this fraction of its radius wide, within limits.
_RING = 0.05
_RING_LIMITS_KM = (0.6, 5.0)
_SECTORS = 32
_WIDTH, _DEPTH, _WEIGHT = range(3)


@dataclass(frozen=True, eq=False)
class PointRuptures:
    """The same rectangles about each of many epicentres.

    Rectangle i has the one-row table `segments[i]` about an epicentre at the origin, and its width, hypocentral depth
    and share of its group in `shapes[i]`. The rectangles of the j-th group end at `ends[j]`.
    """

    lon: Floats
    lat: Floats
    shares: Floats
    groups: Integers
    ends: Integers
    segments: Floats
    shapes: Floats

    @classmethod
    def about(
        cls, points: tuple[Floats, Floats, Floats], style: PointStyle, magnitudes: Floats, groups: Integers
    ) -> Self:
        """`groups` holds, for each of `mechanisms(style)` in turn, one group for each magnitude."""
        segments, shapes, ends = [], [], []
        for planes in mechanisms(style).values():
            total = sum(plane.weight for plane in planes)
            for magnitude in magnitudes:
                for plane in planes:
                    for depth_km, weight in zip(style.depths_km, style.depth_weights, strict=True):
                        table, width_km = _rectangle(style, plane, magnitude, depth_km)
                        segments.append(table)
                        shapes.append((width_km, depth_km, weight * plane.weight / total))
                ends.append(len(shapes))
        return cls(*points, groups, np.array(ends, dtype=np.int64), np.array(segments), np.array(shapes))

    @property
    def count(self) -> int:
        return len(self.lon) * len(self.shapes)

    @cached_property
    def circle(self) -> tuple[float, float, float]:
        centre = LocalProjection.around(self.lon, self.lat)
        spread_km = float(distance_km(centre.lon, centre.lat, self.lon, self.lat).max())
        return centre.lon, centre.lat, spread_km + self._reach_km

    @cached_property
    def _reach_km(self) -> float:
        """No rupture extends farther than this from its epicentre."""
        return float(np.hypot(self.segments[:, 0, END] / 2, self.shapes[:, _WIDTH]).max())

    @cached_property
    def _places_km(self) -> Floats:
        return earth_centred_km(self.lon, self.lat)

    def batches(self, sites: Sites, near: Integers, view: View) -> Iterator[Batch]:
        places_km = earth_centred_km(sites.lon[near], sites.lat[near])
        starts = np.append(0, self.ends[:-1])
        per_group = self.ends - starts
        limit_km = view.max_distance_km + self._reach_km
        for part in split(len(near), BATCH_ROWS // self.count):
            found = [
                _seen_from(place, self._places_km, self.shares, limit_km, view.coarseness) for place in places_km[part]
            ]
            for piece in split(max(map(len, found)), BATCH_ROWS // int(per_group.max())):
                points = [each[piece] for each in found]
                point_ends = np.cumsum([len(each) for each in points], dtype=np.int64)
                stacked = np.concatenate(points)
                for some in slices_within(per_group * len(stacked), BATCH_ROWS):
                    counts = np.zeros((len(points), some.stop - some.start), dtype=np.int64)
                    rows = np.empty((len(stacked) * per_group[some].sum(), COLUMN_COUNT))
                    wanted = (view.max_distance_km, view.seismogenic)
                    _place(
                        self.segments,
                        self.shapes,
                        starts[some],
                        self.ends[some],
                        stacked,
                        point_ends,
                        wanted,
                        counts,
                        rows,
                    )
                    yield Batch.of(near[part], self.groups[some], counts, rows)


def mechanisms(style: PointStyle) -> dict[tuple[float, float], list[NodalPlane]]:
    """The planes by rake and dip. Those that differ only in strike are alike to a ground-motion model."""
    found: dict[tuple[float, float], list[NodalPlane]] = {}
    for plane in style.planes:
        if plane.weight > 0:
            found.setdefault((plane.rake, plane.dip), []).append(plane)
    return found


def _rectangle(style: PointStyle, plane: NodalPlane, magnitude: float, depth_km: float) -> tuple[Floats, float]:
    """The segment table of a rupture whose epicentre is the origin, and its width."""
    dip, strike = math.radians(plane.dip), math.radians(plane.strike)
    area_km2 = RUPTURE_AREAS[style.scaling](magnitude, plane.rake)
    widest_km = (style.bottom_km - style.top_km) / math.sin(dip)
    length_km, width_km = rupture_size_km(area_km2, style.aspect_ratio, math.inf, widest_km)
    height_km = width_km * math.sin(dip)
    top_km = max(min(depth_km - height_km / 2, style.bottom_km - height_km), style.top_km)
    along = np.array([math.sin(strike), math.cos(strike)])
    middle = (top_km - depth_km) / math.tan(dip) * np.array([along[1], -along[0]])
    top_edge_km = np.array([middle - along * length_km / 2, middle + along * length_km / 2])
    return segment_table(top_edge_km, plane.dip, top_km, plane.strike), width_km


@kernel
def _seen_from(site_km: Floats, places_km: Floats, shares: Floats, limit_km: float, coarseness: float) -> Floats:
    """Rows of east, north and share: where the site lies from each epicentre within the limit, or from each cell.

    A cell keeps the mean distance and the mean direction of its epicentres.
    """
    level = math.hypot(site_km[0], site_km[1])
    radius = math.hypot(level, site_km[2])
    cos_lon, sin_lon, cos_lat, sin_lat = site_km[0] / level, site_km[1] / level, level / radius, site_km[2] / radius
    narrowest, widest = _RING_LIMITS_KM
    inner, outer = narrowest / _RING, widest / _RING
    rings = (2 + math.log(outer / inner)) / _RING + limit_km / widest
    sectors = int(_SECTORS / coarseness) if coarseness > 0 else 0
    merging = coarseness > 0 and len(shares) > sectors
    cells = np.zeros(((int(rings / coarseness) + 1) * sectors if merging else len(shares), 4))
    for i in range(len(shares)):
        dx, dy, dz = site_km[0] - places_km[i, 0], site_km[1] - places_km[i, 1], site_km[2] - places_km[i, 2]
        chord_squared = dx * dx + dy * dy + dz * dz
        if chord_squared > limit_km * limit_km:
            continue
        away = math.sqrt(chord_squared) * (1 + chord_squared / (24 * radius * radius))
        east, north = dy * cos_lon - dx * sin_lon, dz * cos_lat - (dx * cos_lon + dy * sin_lon) * sin_lat
        cell = i
        if merging:
            ring = min(away, inner) / narrowest + max(away - outer, 0.0) / widest
            ring += math.log(min(max(away, inner), outer) / inner) / _RING
            sector = int((math.atan2(east, north) / math.tau + 0.5) * sectors) % sectors
            cell = int(ring / coarseness) * sectors + sector
        cells[cell, 0] += shares[i] * east
        cells[cell, 1] += shares[i] * north
        cells[cell, 2] += shares[i]
        cells[cell, 3] += shares[i] * away
    found, count = np.empty((len(cells), 3)), 0
    for cell in range(len(cells)):
        if cells[cell, 2] > 0:
            stretch = cells[cell, 3] / cells[cell, 2] / max(math.hypot(cells[cell, 0], cells[cell, 1]), 1e-300)
            found[count, 0], found[count, 1] = cells[cell, 0] * stretch, cells[cell, 1] * stretch
            found[count, 2] = cells[cell, 2]
            count += 1
    return found[:count]


@kernel
def _place(
    segments: Floats,
    shapes: Floats,
    starts: Integers,
    ends: Integers,
    points: Floats,
    point_ends: Integers,
    view: tuple[float, bool],
    counts: Integers,
    rows: Floats,
) -> None:
    """Fill `rows` with each rectangle about each of a site's points, and `counts` with how many are within reach."""
    max_distance_km, seismogenic = view
    row = 0
    for site in range(len(point_ends)):
        for group in range(len(starts)):
            first_row = row
            for shape in range(starts[group], ends[group]):
                table = segments[shape]
                length, width, depth = table[0, END], shapes[shape, _WIDTH], shapes[shape, _DEPTH]
                for point in range(point_ends[site - 1] if site else 0, point_ends[site]):
                    x, y = points[point, 0], points[point, 1]
                    rrup = rupture_distance(table, x, y, 0.0, length, 0.0, width)
                    if rrup > max_distance_km:
                        continue
                    rows[row, RRUP] = rrup
                    rows[row, RJB] = joyner_boore_distance(table, x, y, 0.0, length, 0.0, width)
                    rows[row, RSEIS] = (
                        seismogenic_distance(table, x, y, 0.0, length, 0.0, width) if seismogenic else 0.0
                    )
                    rows[row, RHYPO] = math.sqrt(x * x + y * y + depth * depth)
                    rows[row, REPI] = math.sqrt(x * x + y * y)
                    rows[row, ZTOR] = table[0, TOP]
                    rows[row, SHARE] = points[point, 2] * shapes[shape, _WEIGHT]
                    row += 1
            counts[site, group] = row - first_row
