"""The ruptures of area and point sources."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Self

import numpy as np

from larzeh.arrays import Floats, Integers
from larzeh.chunks import split
from larzeh.compiled import kernel
from larzeh.geo.projection import SPHERE, LocalProjection, distance_km, earth_centred_km
from larzeh.geo.sites import Sites
from larzeh.geo.surface import END, segment_table
from larzeh.hazard.rupture_distances import FIRST, FOOT, LAST, PART_FIELDS, SITE_X, SITE_Y, UP, measure
from larzeh.hazard.ruptures import BATCH_SIZE, FIELDS, REPI, RHYPO, SHARE, Batch, View, slices_within
from larzeh.hazard.scaling import RUPTURE_AREAS, rupture_size_km
from larzeh.hazard.sources import NodalPlane, PointStyle

# Epicentres are merged in rings and sectors about a site. A ring is this fraction of its radius wide, within limits.
_RING = 0.05
_RING_LIMITS_KM = (0.6, 4.0)
_SECTORS = 32
# Where the limit of distance cuts the ruptures, rings are this narrow, so that it cuts their rate in the right place.
_RIM_RING_KM = 0.5
# Within a limit this short a rupture's own length matters at the rim, and there are few epicentres to merge.
_SHORT_LIMIT_KM = 100.0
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
        found = [_rectangles(style, kind, magnitude) for kind in mechanisms(style) for magnitude in magnitudes.tolist()]
        segments, shapes = map(np.concatenate, zip(*found, strict=True))
        return cls(*points, groups, np.cumsum([len(each) for _table, each in found], dtype=np.int64), segments, shapes)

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
        return earth_centred_km(self.lon, self.lat, SPHERE)

    def batches(self, sites: Sites, near: Integers, view: View) -> Iterator[Batch]:
        places_km = earth_centred_km(sites.lon[near], sites.lat[near], SPHERE)
        per_group = np.diff(self.ends, prepend=0)
        rim_km = math.sqrt(max(view.max_distance_km**2 - self.shapes[:, _DEPTH].max() ** 2, 0.0))
        sight = (self._places_km, self.shares, rim_km, view.max_distance_km + self._reach_km)
        for part in split(len(near), BATCH_SIZE // self.count):
            found = [_seen_from(place, *sight, self._coarseness_from(place, view)) for place in places_km[part]]
            for piece in split(max(map(len, found)), BATCH_SIZE // int(per_group.max())):
                points = [each[piece] for each in found]
                for some in slices_within(per_group * sum(map(len, points)), BATCH_SIZE):
                    counts = np.outer([len(each) for each in points], per_group[some])
                    shapes = np.arange(self.ends[some.start] - per_group[some.start], self.ends[some.stop - 1])
                    yield Batch.of(near[part], self.groups[some], counts, self._values(points, shapes, view))

    def _coarseness_from(self, place_km: Floats, view: View) -> float:
        """No epicentres are merged for a site that has only those near a short limit of distance."""
        if view.max_distance_km > _SHORT_LIMIT_KM:
            return view.coarseness
        nearest_km = np.linalg.norm(self._places_km - place_km, axis=1).min()
        return view.coarseness if nearest_km < view.max_distance_km / 2 else 0.0

    def _values(self, points: list[Floats], shapes: Integers, view: View) -> Floats:
        """For each site, each of these rectangles about each of the site's points."""
        counts = np.array([len(each) for each in points], dtype=np.int64)
        size = int(counts.sum()) * len(shapes)
        parts, values = np.empty((PART_FIELDS, size)), np.empty((FIELDS, size))
        lengths_km = self.segments[shapes, 0, END]
        _place(lengths_km, self.shapes[shapes], np.concatenate(points), counts, view.hypocentral, parts, values)
        runs = (np.tile(shapes, len(points)), np.cumsum(np.repeat(counts, len(shapes))))
        measure(self.segments, *runs, parts, view.max_distance_km, view.seismogenic, values)
        return values


def mechanisms(style: PointStyle) -> dict[tuple[float, float], list[NodalPlane]]:
    """The planes by rake and dip. Those that differ only in strike are alike to a ground-motion model."""
    found: dict[tuple[float, float], list[NodalPlane]] = {}
    for plane in style.planes:
        if plane.weight > 0:
            found.setdefault((plane.rake, plane.dip), []).append(plane)
    return found


@lru_cache(maxsize=4096)
def _rectangles(style: PointStyle, mechanism: tuple[float, float], magnitude: float) -> tuple[Floats, Floats]:
    """The `segments` and `shapes` of one group. A grid of point sources asks for the same ones many times."""
    planes = mechanisms(style)[mechanism]
    total = sum(plane.weight for plane in planes)
    segments, shapes = [], []
    for plane in planes:
        for depth_km, weight in zip(style.depths_km, style.depth_weights, strict=True):
            table, width_km = _rectangle(style, plane, magnitude, depth_km)
            segments.append(table)
            shapes.append((width_km, depth_km, weight * plane.weight / total))
    return np.array(segments), np.array(shapes)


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
def _seen_from(
    site_km: Floats, places_km: Floats, shares: Floats, rim_km: float, limit_km: float, coarseness: float
) -> Floats:
    """Rows of east, north and share: where the site lies from each epicentre within the limit, or from each cell.

    A cell keeps the mean distance and the mean direction of its epicentres.
    """
    level = math.hypot(site_km[0], site_km[1])
    radius = math.hypot(level, site_km[2])
    cos_lon, sin_lon, cos_lat, sin_lat = site_km[0] / level, site_km[1] / level, level / radius, site_km[2] / radius
    narrowest, widest = _RING_LIMITS_KM
    inner, outer = narrowest / _RING, widest / _RING
    rings = (2 + math.log(outer / inner)) / _RING + limit_km / widest + (1.01 * limit_km - rim_km) / _RIM_RING_KM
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
            ring += math.log(min(max(away, inner), outer) / inner) / _RING + max(away - rim_km, 0.0) / _RIM_RING_KM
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
    lengths_km: Floats,
    shapes: Floats,
    points: Floats,
    counts: Integers,
    hypocentral: bool,
    parts: Floats,
    values: Floats,
) -> None:
    row = first = 0
    for count in counts:
        for shape in range(len(shapes)):
            for point in range(first, first + count):
                x, y = points[point, 0], points[point, 1]
                parts[SITE_X, row], parts[SITE_Y, row] = x, y
                parts[FIRST, row], parts[LAST, row] = 0.0, lengths_km[shape]
                parts[UP, row], parts[FOOT, row] = 0.0, shapes[shape, _WIDTH]
                values[SHARE, row] = points[point, 2] * shapes[shape, _WEIGHT]
                if hypocentral:
                    values[REPI, row] = math.sqrt(x * x + y * y)
                    values[RHYPO, row] = math.sqrt(x * x + y * y + shapes[shape, _DEPTH] ** 2)
                row += 1
        first += count
