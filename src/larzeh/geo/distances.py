"""Exact distances from points on the ground to a fault surface, or to any part of it.

The scalar kernels take a surface's `segments`, a point in its projection, and the part that breaks:
from `start_km` to `end_km` along the top edge and from `up_km` to `down_km` down dip.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from larzeh.arrays import Floats
from larzeh.chunks import split
from larzeh.compiled import kernel
from larzeh.geo.surface import (
    ACROSS,
    ALONG,
    DOWN,
    EAST,
    END,
    NORTH,
    START,
    STRIKE_EAST,
    STRIKE_NORTH,
    TOP,
    FaultSurface,
    X,
    Y,
)

# Campbell & Bozorgnia (2003) take rupture in the shallow sediments as not seismogenic.
SEISMOGENIC_TOP_KM = 3.0
# Few enough that the projection's temporary arrays stay in the processor's cache.
_SITES_PER_BLOCK = 8000


@dataclass(frozen=True, eq=False)
class Distances:
    """From each site to one rupture, in km."""

    rrup_km: Floats
    """To the nearest point of the rupture."""
    rjb_km: Floats
    """To the ground straight above the rupture; 0 over it."""
    rx_km: Floats
    """To the line above the top edge, carried on along strike; positive on the hanging wall."""
    rseis_km: Floats
    """To the nearest point of the rupture that is 3 km or more deep."""


def distances(surface: FaultSurface, lon: ArrayLike, lat: ArrayLike) -> Distances:
    """Rrup, Rjb, Rx and Rseis of sites at these longitudes and latitudes."""
    lon, lat = (np.ravel(degrees) for degrees in np.broadcast_arrays(lon, lat))
    found = np.empty((4, len(lon)))
    for block in split(len(lon), _SITES_PER_BLOCK):
        x, y = surface.projection.to_km(lon[block], lat[block])
        _fill(surface.segments, x, y, surface.length_km, surface.width_km, found, block.start)
    return Distances(*found)


@kernel
def rupture_distance(
    segments: Floats, x: float, y: float, start_km: float, end_km: float, up_km: float, down_km: float
) -> float:
    """Rrup in km."""
    least = math.inf
    for i in range(len(segments)):
        first, last = max(start_km, segments[i, START]), min(end_km, segments[i, END])
        if first <= last:
            along, across = _beside(segments, i, x, y)
            # Turn about the piece's top edge, into its plane and the normal to that plane.
            outward, downward, top = segments[i, ACROSS], segments[i, DOWN], segments[i, TOP]
            slant = math.sqrt(outward * outward + downward * downward)
            in_plane = (across * outward - top * downward) / slant
            off_plane = (across * downward + top * outward) / slant
            squared = squared_gap(along, in_plane, segments[i, ALONG], slant, first, last, up_km, down_km)
            least = min(least, squared + off_plane * off_plane)
    return math.sqrt(least)


@kernel
def joyner_boore_distance(
    segments: Floats, x: float, y: float, start_km: float, end_km: float, up_km: float, down_km: float
) -> float:
    """Rjb in km."""
    least = math.inf
    for i in range(len(segments)):
        first, last = max(start_km, segments[i, START]), min(end_km, segments[i, END])
        if first <= last:
            along, across = _beside(segments, i, x, y)
            skew, rise = segments[i, ALONG], segments[i, ACROSS]
            least = min(least, squared_gap(along, across, skew, rise, first, last, up_km, down_km))
    return math.sqrt(least)


@kernel
def seismogenic_distance(
    segments: Floats, x: float, y: float, start_km: float, end_km: float, up_km: float, down_km: float
) -> float:
    """Rseis in km. A rupture that never gets 3 km deep is taken at its bottom edge."""
    deep_enough_km = (SEISMOGENIC_TOP_KM - segments[0, TOP]) / segments[0, DOWN]
    up_km = min(max(up_km, deep_enough_km), down_km)
    return rupture_distance(segments, x, y, start_km, end_km, up_km, down_km)


@kernel
def across_strike_distance(segments: Floats, x: float, y: float) -> float:
    """Rx in km: the signed distance to the top edge, carried on from both ends along the strike."""
    strike_east, strike_north = segments[0, STRIKE_EAST], segments[0, STRIKE_NORTH]
    # The vertex in hand, seen from the site: how far ahead along strike, and how far to the left.
    east, north = segments[0, X] - x, segments[0, Y] - y
    ahead, left = east * strike_east + north * strike_north, north * strike_east - east * strike_north
    least = left * left if ahead > 0 else math.inf
    # A ray sent up dip from the hanging wall crosses the line an odd number of times.
    hanging = ahead > 0 and left > 0
    for i in range(len(segments)):
        along, across = _beside(segments, i, x, y)
        beyond = along - min(max(along, segments[i, START]), segments[i, END])
        least = min(least, beyond * beyond + across * across)
        length = segments[i, END] - segments[i, START]
        east, north = length * segments[i, EAST], length * segments[i, NORTH]
        forward = east * strike_east + north * strike_north
        sideways = north * strike_east - east * strike_north
        if (ahead > 0) != (ahead + forward > 0) and left - sideways * ahead / forward > 0:
            hanging = not hanging
        ahead, left = ahead + forward, left + sideways
    if ahead <= 0:
        least = min(least, left * left)
        hanging = hanging != (left > 0)
    return math.sqrt(least) if hanging else -math.sqrt(least)


@kernel
def _beside(segments: Floats, i: int, x: float, y: float) -> tuple[float, float]:
    """A point's place along the top edge, measured on piece `i`, and its offset to the right."""
    east, north = x - segments[i, X], y - segments[i, Y]
    return (
        east * segments[i, EAST] + north * segments[i, NORTH] + segments[i, START],
        east * segments[i, NORTH] - north * segments[i, EAST],
    )


@kernel
def squared_gap(
    u: float, v: float, skew: float, rise: float, first: float, last: float, up: float, down: float
) -> float:
    """Squared distance in a plane from (u, v) to the parallelogram (s + w skew, w rise).

    s runs from `first` to `last` and w from `up` to `down`. The squared distance is convex in both,
    so clamping the free minimum in w, then in s, then in w again lands on the true minimum.
    """
    w = v / rise if rise != 0 else up
    if rise != 0 and up <= w <= down and first <= u - w * skew <= last:
        return 0.0
    s = min(max(u - min(max(w, up), down) * skew, first), last)
    size = skew * skew + rise * rise
    w = min(max(((u - s) * skew + v * rise) / size, up), down) if size > 0 else up
    return (u - s - w * skew) ** 2 + (v - w * rise) ** 2


@kernel
def _fill(segments: Floats, x: Floats, y: Floats, length_km: float, width_km: float, found: Floats, first: int) -> None:
    for i in range(len(x)):
        found[0, first + i] = rupture_distance(segments, x[i], y[i], 0.0, length_km, 0.0, width_km)
        found[1, first + i] = joyner_boore_distance(segments, x[i], y[i], 0.0, length_km, 0.0, width_km)
        found[2, first + i] = across_strike_distance(segments, x[i], y[i])
        found[3, first + i] = seismogenic_distance(segments, x[i], y[i], 0.0, length_km, 0.0, width_km)
