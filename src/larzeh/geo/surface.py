"""Fault surfaces: a top edge, straight or bent, slid down dip."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from larzeh.arrays import Floats
from larzeh.errors import InputError
from larzeh.geo.compass import azimuth_of, compass_point
from larzeh.geo.projection import WGS84, Earth, LocalProjection
from larzeh.i18n import _

TraceAt = Literal["top_edge", "surface"]

# The columns of a segment table, which has one row for each straight piece of the top edge.
X, Y = 0, 1  # its first point, km
EAST, NORTH = 2, 3  # the unit vector along it
START, END = 4, 5  # where it lies along the whole top edge, km
ALONG, ACROSS, DOWN = 6, 7, 8  # the unit vector down dip: along the piece, to its right, and down
TOP = 9  # depth of the top edge, km
STRIKE_EAST, STRIKE_NORTH = 10, 11  # the unit vector along the whole fault's strike

# A dip direction nearer to the strike than this is more likely a slip than a choice of side.
_LEAST_ANGLE_TO_STRIKE = 20.0
_SAME_POINT_KM = 1e-6


@dataclass(frozen=True, eq=False)
class FaultSurface:
    """One parallelogram under each piece of the top edge; build it with `fault_surface`.

    Every vertex slides the same way, square to `strike`, so the pieces meet with no gap or overlap.
    The fault dips to the right of the way its vertices run.
    """

    projection: LocalProjection
    top_edge_km: Floats
    strike: float
    dip: float
    top_km: float
    width_km: float

    @cached_property
    def segments(self) -> Floats:
        """The table that the distance kernels read."""
        return segment_table(self.top_edge_km, self.dip, self.top_km, self.strike)

    @property
    def length_km(self) -> float:
        """Length along the top edge."""
        return float(self.segments[-1, END])

    @property
    def area_km2(self) -> float:
        """Length times down-dip width, as scaling relations and moment rates take it."""
        return self.length_km * self.width_km

    @property
    def bottom_km(self) -> float:
        """Depth of the bottom edge."""
        return self._depth_km(self.width_km)

    @property
    def dip_azimuth(self) -> float:
        """The direction of dip, in degrees clockwise from north."""
        return (self.strike + 90) % 360

    def top_edge(self) -> Floats:
        """The line straight above the top edge, as rows of lon, lat."""
        return self._contour(0.0)

    def outline(self) -> Floats:
        """The closed ring straight above the surface's edges, as rows of lon, lat."""
        top = self.top_edge()
        return np.vstack([top, self._contour(self.width_km)[::-1], top[:1]])

    def point(self, along_km: float, down_km: float) -> tuple[float, float, float]:
        """Longitude, latitude and depth (km) of a point so far along the top edge and down dip."""
        x, y = self._on_top_edge(np.array([along_km]))[0] + self._shift_km(down_km)
        lon, lat = self.projection.to_degrees(x, y)
        return float(lon), float(lat), self._depth_km(down_km)

    def part(self, start_km: float, end_km: float, up_km: float = 0.0, down_km: float | None = None) -> Self:
        """The part between two distances along the top edge and two distances down dip."""
        start_km, end_km = max(start_km, 0.0), min(end_km, self.length_km)
        down_km = self.width_km if down_km is None else min(down_km, self.width_km)
        if not (start_km < end_km and 0 <= up_km < down_km):
            raise ValueError("a part of a fault needs a length and a width")
        bends = self.segments[1:, START]
        inner = bends[(bends > start_km + _SAME_POINT_KM) & (bends < end_km - _SAME_POINT_KM)]
        edge = self._on_top_edge(np.concatenate([[start_km], inner, [end_km]]))
        return replace(
            self, top_edge_km=edge + self._shift_km(up_km), top_km=self._depth_km(up_km), width_km=down_km - up_km
        )

    def _on_top_edge(self, along_km: Floats) -> Floats:
        vertices_km = np.append(0.0, self.segments[:, END])
        return np.column_stack([np.interp(along_km, vertices_km, axis) for axis in self.top_edge_km.T])

    def _depth_km(self, down_km: float) -> float:
        return self.top_km + down_km * math.sin(math.radians(self.dip))

    def _shift_km(self, down_km: float) -> Floats:
        return down_km * _cosine(self.dip) * _heading(self.dip_azimuth)

    def _contour(self, down_km: float) -> Floats:
        x, y = (self.top_edge_km + self._shift_km(down_km)).T
        return np.column_stack(self.projection.to_degrees(x, y))


def fault_surface(
    trace: ArrayLike,
    *,
    dip: float,
    dip_direction: str | float | None,
    top_km: float,
    width_km: float | None = None,
    bottom_km: float | None = None,
    trace_at: TraceAt = "top_edge",
    earth: Earth = WGS84,
) -> FaultSurface:
    """Build a fault from its trace (rows of lon, lat, in either order) and its dip in degrees.

    `dip_direction`, a compass point or an azimuth, only picks the side: the fault dips square to
    the line between the trace's ends. A vertical fault needs none. Give the down-dip `width_km` or
    the depth `bottom_km`. The trace lies straight above the top edge, unless `trace_at` says that it
    is where the fault meets the ground.
    """
    if not 0 < dip <= 90:
        raise InputError(_("A dip of {dip:g} is impossible. Give degrees above 0 and up to 90.", dip=dip), key="dip")
    width_km = _width_km(dip, top_km, width_km, bottom_km)
    projection, points = _flat_trace(trace, earth)
    strike = _strike(points)
    if not _dips_right(strike, dip, dip_direction):
        points, strike = points[::-1].copy(), (strike + 180) % 360
    if trace_at == "surface":
        offset_km = top_km * _cosine(dip) / math.sin(math.radians(dip))
        points = points + offset_km * _heading(strike + 90)
    return FaultSurface(projection, points, strike, float(dip), float(top_km), width_km)


def right_hand_direction(trace: ArrayLike) -> float:
    """The azimuth to the right of a trace, for the formats that define the dip by vertex order."""
    return (_strike(_flat_trace(trace, WGS84)[1]) + 90) % 360


def segment_table(top_edge_km: Floats, dip: float, top_km: float, strike: float | None = None) -> Floats:
    """The distance kernels' table for a top edge that dips to the right of `strike`.

    The strike defaults to the direction from the first vertex to the last.
    """
    strike = _strike(top_edge_km) if strike is None else strike
    steps = np.diff(top_edge_km, axis=0)
    lengths = np.hypot(*steps.T)
    east, north = steps.T / lengths
    dip_east, dip_north = _cosine(dip) * _heading(strike + 90)
    table = np.empty((len(lengths), STRIKE_NORTH + 1))
    table[:, [X, Y]] = top_edge_km[:-1]
    table[:, EAST], table[:, NORTH] = east, north
    table[:, END] = np.cumsum(lengths)
    table[:, START] = np.append(0.0, table[:-1, END])
    table[:, ALONG] = dip_east * east + dip_north * north
    table[:, ACROSS] = dip_east * north - dip_north * east
    table[:, DOWN] = math.sin(math.radians(dip))
    table[:, TOP] = top_km
    table[:, [STRIKE_EAST, STRIKE_NORTH]] = _heading(strike)
    return table


def _width_km(dip: float, top_km: float, width_km: float | None, bottom_km: float | None) -> float:
    if not top_km >= 0:
        raise InputError(_("A top depth of {top:g} km is above the ground. Give 0 or more.", top=top_km), key="top_km")
    if width_km is None and bottom_km is not None:
        width_km, key = (bottom_km - top_km) / math.sin(math.radians(dip)), "bottom_km"
    elif width_km is not None and bottom_km is None:
        key = "width_km"
    else:
        raise InputError(_("Give one of width_km (down dip) and bottom_km (depth of the bottom edge)."), key="width_km")
    if not width_km > 0:
        raise InputError(_("The fault has no width. Its bottom edge must lie deeper than its top."), key=key)
    return float(width_km)


def _flat_trace(trace: ArrayLike, earth: Earth) -> tuple[LocalProjection, Floats]:
    """The trace in its own projection, without repeated vertices."""
    vertices = np.asarray(trace, dtype=float)
    if vertices.ndim == 2 and vertices.shape[1] == 2 and len(vertices) > 1:
        projection = LocalProjection.around(vertices[:, 0], vertices[:, 1], earth)
        points = np.column_stack(projection.to_km(*vertices.T))
        steps = np.hypot(*np.diff(points, axis=0).T)
        if math.dist(points[0], points[-1]) > max(0.1 * steps.sum(), _SAME_POINT_KM):
            return projection, points[np.append(True, steps > _SAME_POINT_KM)]
    raise InputError(
        _(
            "The trace has no direction. Give two or more [lon, lat] points, in order from one "
            "end of the fault to the other."
        ),
        key="trace",
    )


def _dips_right(strike: float, dip: float, dip_direction: str | float | None) -> bool:
    sides = {"right": compass_point(strike + 90), "left": compass_point(strike - 90)}
    if dip_direction is not None:
        lean = math.sin(math.radians(azimuth_of(dip_direction) - strike))
        if abs(lean) >= math.sin(math.radians(_LEAST_ANGLE_TO_STRIKE)):
            return lean > 0
    if dip == 90:
        return strike < 180
    if dip_direction is None:
        message = _(
            "The dip direction is missing, and the order of a trace's points does not give it. "
            "This fault dips either {right} or {left}: say which.",
            **sides,
        )
    else:
        message = _(
            'The dip direction "{value}" runs along the fault, so it picks no side. '
            "This fault dips either {right} or {left}: say which.",
            value=dip_direction,
            **sides,
        )
    raise InputError(message, key="dip_direction")


def _strike(points: Floats) -> float:
    east, north = points[-1] - points[0]
    return math.degrees(math.atan2(east, north)) % 360


def _heading(azimuth: float) -> Floats:
    return np.array([math.sin(math.radians(azimuth)), math.cos(math.radians(azimuth))])


def _cosine(dip: float) -> float:
    """Exactly zero for a vertical fault, which `math.cos` is not."""
    return math.sin(math.radians(90 - dip))
