"""A square mesh over a boundary, laid out in a metric grid that GIS programs know."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely
from numpy.typing import ArrayLike
from pyproj import Transformer

from larzeh.arrays import Floats, Integers, Objects
from larzeh.errors import InputError
from larzeh.i18n import _

MAX_CELLS = 2_000_000
# The raster spans the boundary's whole box, most of which is empty if its parts are far apart.
_MAX_BOX_CELLS = 10 * MAX_CELLS
# A wider boundary would reach so far past a UTM zone that its cells would differ in size.
_WIDEST_UTM_DEGREES = 8.0
_WGS84 = "EPSG:4326"


@dataclass(frozen=True, eq=False)
class Mesh:
    """Some of the cells of a grid, in reading order from its north-west corner."""

    crs: str
    west_m: float
    north_m: float
    cell_m: float
    shape: tuple[int, int]
    rows: Integers
    columns: Integers

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, which: slice | Integers) -> "Mesh":
        """Some of the cells."""
        return replace(self, rows=self.rows[which], columns=self.columns[which])

    def centres(self) -> tuple[Floats, Floats]:
        """Longitude and latitude of each cell's centre."""
        return self._to_degrees(self.rows + 0.5, self.columns + 0.5)

    def corners(self) -> Floats:
        """Each cell's corners, anticlockwise, with the shape (cell, corner, lon and lat)."""
        rows = self.rows[:, None] + np.array([0.0, 1.0, 1.0, 0.0])
        columns = self.columns[:, None] + np.array([0.0, 0.0, 1.0, 1.0])
        return np.stack(self._to_degrees(rows, columns), axis=-1)

    def polygons(self) -> Objects:
        """Each cell as a polygon in longitude and latitude."""
        return np.asarray(shapely.polygons(self.corners()), dtype=object)

    def _to_degrees(self, rows: ArrayLike, columns: ArrayLike) -> tuple[Floats, Floats]:
        """Longitude and latitude of places counted in cells from the north-west corner."""
        east_m, south_m = np.multiply(columns, self.cell_m), np.multiply(rows, self.cell_m)
        return _transform(self.crs, _WGS84, self.west_m + east_m, self.north_m - south_m)

    def locate(self, lon: ArrayLike, lat: ArrayLike) -> Integers:
        """The index of the cell that holds each point, or -1."""
        x, y = _transform(_WGS84, self.crs, np.ravel(lon), np.ravel(lat))
        row = np.floor((self.north_m - y) / self.cell_m)
        column = np.floor((x - self.west_m) / self.cell_m)
        in_box = (row >= 0) & (row < self.shape[0]) & (column >= 0) & (column < self.shape[1])
        wanted = np.where(in_box, row * self.shape[1] + column, -1)
        kept = self.rows * self.shape[1] + self.columns
        index = np.minimum(np.searchsorted(kept, wanted), len(self) - 1)
        return np.where(kept[index] == wanted, index, -1)

    def raster(self, values: ArrayLike) -> Floats:
        """A value for each cell as a grid with north up, and NaN outside the boundary."""
        grid = np.full(self.shape, np.nan)
        grid[self.rows, self.columns] = values
        return grid


def mesh_over(boundary: shapely.Geometry, cell_m: float) -> Mesh:
    """The cells whose centres lie in a boundary, which is in longitude and latitude.

    Grid lines fall on whole multiples of the cell size, so the meshes of a city and of one of its
    districts share their cells.
    """
    crs = _metric_crs(boundary)
    # Long edges are straight in degrees, and would bow if only their ends were projected.
    area = shapely.transform(
        shapely.segmentize(boundary, 0.01), lambda points: np.column_stack(_transform(_WGS84, crs, *points.T))
    )
    west, south, east, north = shapely.bounds(area)
    _refuse_too_many(shapely.area(area), (east - west) * (north - south), cell_m)
    west, north = math.floor(west / cell_m) * cell_m, math.ceil(north / cell_m) * cell_m
    shape = math.ceil((north - south) / cell_m), math.ceil((east - west) / cell_m)
    x = west + (np.arange(shape[1]) + 0.5) * cell_m
    y = north - (np.arange(shape[0]) + 0.5) * cell_m
    shapely.prepare(area)
    rows, columns = np.nonzero(shapely.intersects_xy(area, x[None, :], y[:, None]))
    if not len(rows):
        raise InputError(
            _(
                "No cell of {cell:g} m has its centre inside the boundary, which covers "
                "{area:.3g} km². Give a smaller cell.",
                cell=cell_m,
                area=shapely.area(area) / 1e6,
            ),
            key="cell_m",
        )
    return Mesh(crs, float(west), float(north), float(cell_m), shape, rows, columns)


def _refuse_too_many(area_m2: float, box_m2: float, cell_m: float) -> None:
    smallest_m = math.sqrt(max(area_m2 / MAX_CELLS, box_m2 / _MAX_BOX_CELLS))
    if cell_m < smallest_m:
        raise InputError(
            _(
                "Cells of {cell:g} m over {area:,.0f} km² make about {count:,.0f} sites, in a grid "
                "of {box:,.0f} cells. The limits are {limit:,} and {box_limit:,}. Give a cell of "
                "{smallest:,} m or more (cell_m is in metres), or a smaller boundary.",
                cell=cell_m,
                area=area_m2 / 1e6,
                count=area_m2 / cell_m / cell_m,
                box=box_m2 / cell_m / cell_m,
                limit=MAX_CELLS,
                box_limit=_MAX_BOX_CELLS,
                smallest=math.ceil(smallest_m),
            ),
            key="cell_m",
        )


def _metric_crs(boundary: shapely.Geometry) -> str:
    """The boundary's UTM zone, or an equal-area grid if it is as wide as a country."""
    west, south, east, north = shapely.bounds(boundary)
    lon, lat = (west + east) / 2, (south + north) / 2
    if east - west > _WIDEST_UTM_DEGREES:
        return f"+proj=laea +lon_0={lon:.0f} +lat_0={lat:.0f} +datum=WGS84 +units=m"
    zone = int((lon + 180) // 6) % 60 + 1
    return f"EPSG:{(32600 if lat >= 0 else 32700) + zone}"


def _transform(source: str, target: str, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    # Flat copies: pyproj would turn an array of one number into a scalar.
    found = Transformer.from_crs(source, target, always_xy=True).transform(np.append(x, 0.0), np.append(y, 0.0))
    return found[0][:-1].reshape(np.shape(x)), found[1][:-1].reshape(np.shape(y))
