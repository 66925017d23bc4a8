"""The ruptures of a fault: floating over its surface, or breaking it whole."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from larzeh.arrays import Floats, Integers
from larzeh.compiled import kernel
from larzeh.errors import InputError
from larzeh.geo.distances import distances, joyner_boore_distance, rupture_distance
from larzeh.geo.projection import SPHERE, distance_km
from larzeh.geo.sites import Sites
from larzeh.geo.surface import DOWN, END, TOP, FaultSurface
from larzeh.hazard.rupture_distances import FIRST, FOOT, LAST, PART_FIELDS, SITE_X, SITE_Y, UP, measure_run
from larzeh.hazard.ruptures import (
    BATCH_SIZE,
    FIELDS,
    REPI,
    RHYPO,
    RJB,
    RRUP,
    RSEIS,
    SATURATION_KM,
    SHARE,
    ZTOR,
    Batch,
    View,
    slices_within,
)
from larzeh.hazard.scaling import RUPTURE_AREAS, rupture_size_km
from larzeh.hazard.sources import FaultSource
from larzeh.i18n import _

MOST_POSITIONS = 2_000_000
# Positions within this fraction of their distance from a site form a block, for which two by two of them stand.
_BLOCK = 0.2
# Models change fast with the depth of a rupture this close to the ground, so such positions are never merged.
_SHALLOW_KM = 1.0


@dataclass(frozen=True, eq=False)
class FloatingRuptures:
    """For each group, a rupture of one size at evenly spaced, equally likely positions from edge to edge.

    `sizes_km` and `positions` have a row for each group: along strike, then down dip.
    """

    surface: FaultSurface
    groups: Integers
    sizes_km: Floats
    positions: Integers

    @classmethod
    def on(cls, source: FaultSource, magnitudes: Floats, groups: Integers, step_km: tuple[float, float]) -> Self:
        """`step_km` is the greatest spacing along strike and down dip."""
        (surface,) = source.surfaces
        room_km = (surface.length_km, surface.width_km)
        areas_km2 = [RUPTURE_AREAS[source.scaling](magnitude, source.rake) for magnitude in magnitudes]
        sizes_km = np.array([rupture_size_km(area, source.aspect_ratio, *room_km) for area in areas_km2])
        positions = np.ceil((room_km - sizes_km) / step_km - 1e-9).astype(np.int64) + 1
        if (most := positions.astype(float).prod(axis=1).max()) > MOST_POSITIONS:
            message = _(
                "A step of {step:g} km gives a rupture {count:,.0f} positions on {name}; the limit is {limit:,}. "
                "Use a longer step.",
                step=step_km[0],
                count=most,
                name=source.name,
                limit=MOST_POSITIONS,
            )
            raise InputError(message, key="rupture_step_km")
        return cls(surface, groups, sizes_km, positions)

    @property
    def count(self) -> int:
        return int(self.positions.prod(axis=1).sum())

    @cached_property
    def circle(self) -> tuple[float, float, float]:
        return _circle((self.surface,))

    def batches(self, sites: Sites, near: Integers, view: View) -> Iterator[Batch]:
        x, y = self.surface.projection.to_km(sites.lon[near], sites.lat[near])
        wanted = (view.max_distance_km, view.coarseness, view.seismogenic, view.hypocentral)
        for some, per_site in self._portions:
            groups = self.groups[some]
            ruptures = (self.surface.segments, self.surface.width_km, self.sizes_km[some], self.positions[some])
            room, done = min(len(near) * per_site, BATCH_SIZE + per_site), 0
            while done < len(near):
                counts = np.zeros((len(near) - done, len(groups)), dtype=np.int64)
                parts, values = np.empty((PART_FIELDS, room)), np.empty((FIELDS, room))
                taken = _float(*ruptures, x[done:], y[done:], wanted, counts, parts, values)
                yield Batch.of(near[done : done + taken], groups, counts[:taken], values)
                done += taken

    @cached_property
    def _portions(self) -> list[tuple[slice, int]]:
        """As many groups at a time as fit a batch, with the number of their ruptures."""
        per_group = self.positions.prod(axis=1)
        return [(some, int(per_group[some].sum())) for some in slices_within(per_group, BATCH_SIZE)]


@dataclass(frozen=True, eq=False)
class WholeRuptures:
    """Every group breaks all the surfaces. The hypocentre is the middle of the largest."""

    surfaces: tuple[FaultSurface, ...]
    groups: Integers

    @property
    def count(self) -> int:
        return len(self.groups)

    @cached_property
    def circle(self) -> tuple[float, float, float]:
        return _circle(self.surfaces)

    def batches(self, sites: Sites, near: Integers, view: View) -> Iterator[Batch]:
        lon, lat = sites.lon[near], sites.lat[near]
        found = [distances(surface, lon, lat) for surface in self.surfaces]
        largest = max(self.surfaces, key=lambda surface: surface.area_km2)
        centre_lon, centre_lat, depth_km = largest.point(largest.length_km / 2, largest.width_km / 2)
        values = np.empty((FIELDS, len(near)))
        values[RRUP] = np.min([each.rrup_km for each in found], axis=0)
        values[RJB] = np.min([each.rjb_km for each in found], axis=0)
        values[RSEIS] = np.min([each.rseis_km for each in found], axis=0)
        values[REPI] = distance_km(lon, lat, centre_lon, centre_lat, SPHERE)
        values[RHYPO] = np.hypot(values[REPI], depth_km)
        values[ZTOR] = min(surface.top_km for surface in self.surfaces)
        values[SHARE] = values[RRUP] <= view.max_distance_km
        counts = np.ones((len(near), len(self.groups)), dtype=np.int64)
        yield Batch.of(near, self.groups, counts, np.repeat(values, len(self.groups), axis=1))


def _circle(surfaces: tuple[FaultSurface, ...]) -> tuple[float, float, float]:
    centre = surfaces[0].projection
    lon, lat = np.vstack([surface.outline() for surface in surfaces]).T
    return centre.lon, centre.lat, float(distance_km(centre.lon, centre.lat, lon, lat).max())


@kernel
def _float(
    segments: Floats,
    width_km: float,
    sizes_km: Floats,
    positions: Integers,
    site_x: Floats,
    site_y: Floats,
    view: tuple[float, float, bool, bool],
    counts: Integers,
    parts: Floats,
    values: Floats,
) -> int:
    """Lay out and measure each site's ruptures, group by group. Returns how many sites there was room for."""
    max_distance_km, coarseness, seismogenic, hypocentral = view
    most_per_site = 0
    for group in range(len(positions)):
        most_per_site += positions[group, 0] * positions[group, 1]
    length_km, top_km, sine = segments[-1, END], segments[0, TOP], segments[0, DOWN]
    row, taken = 0, len(site_x)
    for site in range(len(site_x)):
        if row + most_per_site > parts.shape[1]:
            taken = site
            break
        x, y = site_x[site], site_y[site]
        nearest = joyner_boore_distance(segments, x, y, 0.0, length_km, 0.0, width_km)
        if nearest > max_distance_km:
            continue
        block_km = _BLOCK * coarseness * (nearest + SATURATION_KM)
        partly_out = nearest + top_km + length_km + 2 * width_km > max_distance_km
        for group in range(len(sizes_km)):
            first_row = row
            length, width = sizes_km[group, 0], sizes_km[group, 1]
            along_count, down_count = positions[group, 0], positions[group, 1]
            along_step = max((length_km - length) / max(along_count - 1, 1), 1e-12)
            down_step = max((width_km - width) / max(down_count - 1, 1), 1e-12)
            most_alongs, most_downs = int(block_km / along_step) + 1, int(block_km / down_step) + 1
            each = 1 / (along_count * down_count)
            down = 0
            while down < down_count:
                shallow = top_km + down * down_step * sine < _SHALLOW_KM
                downs = 1 if shallow else min(most_downs, down_count - down)
                along = 0
                while along < along_count:
                    alongs = min(most_alongs, along_count - along)
                    merge = True
                    if partly_out and max(alongs, downs) > 2:
                        # A block that the limit of distance cuts is taken rupture by rupture.
                        start, up = (along + (alongs - 1) / 2) * along_step, (down + (downs - 1) / 2) * down_step
                        middle = rupture_distance(segments, x, y, start, start + length, up, up + width)
                        reach = ((alongs - 1) * along_step + (downs - 1) * down_step) / 2
                        merge = abs(middle - max_distance_km) > reach
                    along_nodes, along_first, along_gap = _stand_ins(along, alongs, merge)
                    down_nodes, down_first, down_gap = _stand_ins(down, downs, merge)
                    share = each * alongs * downs / (along_nodes * down_nodes)
                    for j in range(down_nodes):
                        up = (down_first + j * down_gap) * down_step
                        for i in range(along_nodes):
                            start = (along_first + i * along_gap) * along_step
                            parts[SITE_X, row], parts[SITE_Y, row] = x, y
                            parts[FIRST, row], parts[LAST, row] = start, start + length
                            parts[UP, row], parts[FOOT, row] = up, up + width
                            values[SHARE, row] = share
                            row += 1
                    along += alongs
                down += downs
            counts[site, group] = row - first_row
        for i in range(row - counts[site].sum(), row if hypocentral else 0):
            s, w = (parts[FIRST, i] + parts[LAST, i]) / 2, (parts[UP, i] + parts[FOOT, i]) / 2
            values[RHYPO, i] = rupture_distance(segments, x, y, s, s, w, w)
            values[REPI, i] = joyner_boore_distance(segments, x, y, s, s, w, w)
    measure_run(segments, 0, row, parts, max_distance_km, seismogenic, values)
    return taken


@kernel
def _stand_ins(first: int, count: int, merge: bool) -> tuple[int, float, float]:
    """How many positions stand for `count` evenly spaced ones, the first of them, and their gap, in steps.

    Two with the same mean and variance sum any cubic exactly.
    """
    if count <= 2 or not merge:
        return count, float(first), 1.0
    gap = math.sqrt((count * count - 1) / 3)
    return 2, first + (count - 1 - gap) / 2, gap
