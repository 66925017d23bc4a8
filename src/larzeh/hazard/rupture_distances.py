"""Rrup, Rjb and Rseis of many ruptures at once.

The geometry is that of `geo.distances`. Here the loop over ruptures is innermost, so that the processor takes several
at a time.
"""

import math

from larzeh.arrays import Floats, Integers
from larzeh.compiled import kernel
from larzeh.geo.distances import SEISMOGENIC_TOP_KM, squared_gap
from larzeh.geo.surface import ACROSS, ALONG, DOWN, EAST, END, NORTH, START, TOP, X, Y
from larzeh.hazard.ruptures import RJB, RRUP, RSEIS, SHARE, ZTOR

# The rows of a table of parts: where the site is, and the rupture's extent along strike and down dip, in km.
SITE_X, SITE_Y, FIRST, LAST, UP, FOOT = range(6)
PART_FIELDS = 6
_AT_ONCE = 512


@kernel
def measure(
    surfaces: Floats,
    surface_of_run: Integers,
    run_ends: Integers,
    parts: Floats,
    max_distance_km: float,
    seismogenic: bool,
    values: Floats,
) -> None:
    """`measure_run` for consecutive runs of ruptures, each on one of `surfaces`, which are segment tables."""
    start = 0
    for run in range(len(run_ends)):
        measure_run(surfaces[surface_of_run[run]], start, run_ends[run], parts, max_distance_km, seismogenic, values)
        start = run_ends[run]


@kernel
def measure_run(
    segments: Floats, start: int, stop: int, parts: Floats, max_distance_km: float, seismogenic: bool, values: Floats
) -> None:
    """Fill in the lengths of some ruptures of one surface. A rupture beyond the limit of distance loses its share."""
    top, sine = segments[0, TOP], segments[0, DOWN]
    for low in range(start, stop, _AT_ONCE):
        high = min(low + _AT_ONCE, stop)
        x, y = parts[SITE_X, low:high], parts[SITE_Y, low:high]
        first, last = parts[FIRST, low:high], parts[LAST, low:high]
        up, foot = parts[UP, low:high], parts[FOOT, low:high]
        rrup, share, ztor = values[RRUP, low:high], values[SHARE, low:high], values[ZTOR, low:high]
        _nearest(segments, x, y, first, last, up, foot, top, sine, 0.0, rrup)
        _nearest(segments, x, y, first, last, up, foot, 0.0, 0.0, 0.0, values[RJB, low:high])
        if seismogenic:
            deep_enough = (SEISMOGENIC_TOP_KM - top) / sine
            _nearest(segments, x, y, first, last, up, foot, top, sine, deep_enough, values[RSEIS, low:high])
        for i in range(len(rrup)):
            share[i] = share[i] if rrup[i] <= max_distance_km else 0.0
            ztor[i] = top + up[i] * sine


@kernel
def _nearest(
    segments: Floats,
    x: Floats,
    y: Floats,
    first: Floats,
    last: Floats,
    up: Floats,
    foot: Floats,
    top: float,
    downward: float,
    least_up: float,
    found: Floats,
) -> None:
    """The distance to each part, from `least_up` down. With no `top` and no `downward` it is that to its shadow."""
    for i in range(len(found)):
        found[i] = math.inf
    for piece in segments:
        origin_x, origin_y, east, north = piece[X], piece[Y], piece[EAST], piece[NORTH]
        start, end, skew = piece[START], piece[END], piece[ALONG]
        slant = math.hypot(piece[ACROSS], downward)
        cosine, sine = (piece[ACROSS] / slant, downward / slant) if slant > 0 else (1.0, 0.0)
        for i in range(len(found)):
            along = (x[i] - origin_x) * east + (y[i] - origin_y) * north + start
            across = (x[i] - origin_x) * north - (y[i] - origin_y) * east
            begin, finish = max(first[i], start), min(last[i], end)
            upper = min(max(up[i], least_up), foot[i])
            squared = squared_gap(along, across * cosine - top * sine, skew, slant, begin, finish, upper, foot[i])
            squared += (across * sine + top * cosine) ** 2
            found[i] = min(found[i], squared if begin <= finish else math.inf)
    for i in range(len(found)):
        found[i] = math.sqrt(found[i])
