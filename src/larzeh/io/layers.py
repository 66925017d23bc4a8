"""Places from a GIS layer or a table of coordinates, in WGS84, with their attributes read like a table's columns."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Literal

import numpy as np

from larzeh.arrays import Booleans, Floats, Integers, Objects
from larzeh.errors import InputError, Problems, located
from larzeh.i18n import N_, _
from larzeh.io.archives import ZIP_SIGNATURE, unpack_zip
from larzeh.io.columns import Column, Number
from larzeh.io.coordinates import not_degrees, not_degrees_fault, parse_crs, to_wgs84, warn_if_swapped
from larzeh.io.files import FilePath, admit, text_of
from larzeh.io.headers import Columns, match_headers, spellings, with_own_headers
from larzeh.io.tables import Check, Source, Table, checked, interpret, read_table
from larzeh.notices import warn

if TYPE_CHECKING:
    from pyproj import CRS

    from larzeh.io.features import Features

Kind = Literal["point", "line", "polygon"]

_SUFFIXES = (".geojson", ".json", ".shp", ".gpkg", ".kml", ".kmz", ".zip")
_DIMENSIONS = {"point": 0, "line": 1, "polygon": 2}
_KIND_NAMES = {"point": N_("points"), "line": N_("lines"), "polygon": N_("polygons")}
_SHAPEFILE_SIGNATURE = b"\x00\x00\x27\x0a"
_SQLITE_SIGNATURE = b"SQLite format 3\x00"
_SHAPEFILE_NAME_LENGTH = 10
_EASTING = ("x", "easting", "utm_x", "x_utm", "point_x")
_NORTHING = ("y", "northing", "utm_y", "y_utm", "point_y")


def is_layer(source: object) -> bool:
    """Whether the source is the path of a GIS layer rather than a table."""
    return isinstance(source, str | os.PathLike) and Path(source).suffix.lower() in _SUFFIXES


def read_points(
    source: Source,
    columns: Columns = (),
    *,
    crs: str | int | None = None,
    sheet: str | None = None,
    check: Check | None = None,
    name: str | None = None,
    optional: bool = False,
) -> Table:
    """Read places from a table or a layer. The result has `lon` and `lat` beside the declared columns.

    A polygon gives a point inside it, and stays in `Table.geometry`. `sheet` also names a layer.
    With `optional`, a table that has neither coordinate is read too, and its `lon` and `lat` are NaN.
    """
    if isinstance(source, str | os.PathLike) and is_layer(source):
        return read_layer(source, columns, crs=crs, layer=sheet, check=lambda table: _place_shapes(table, check))
    system = None if crs is None else parse_crs(crs)
    lon, lat = Number("lon", unit="deg", aliases=_EASTING), Number("lat", unit="deg", aliases=_NORTHING)
    pair = (lon, lat)
    if system is not None and system.is_projected:
        unit = {"metre": "m", "kilometre": "km"}.get(system.axis_info[0].unit_name)
        pair = (
            Number("x", unit=unit, aliases=(*_EASTING, *spellings(lon))),
            Number("y", unit=unit, aliases=(*_NORTHING, *spellings(lat))),
        )

    def with_coordinates(headers: list[str]) -> Sequence[Column]:
        required = not optional or bool(match_headers(headers, pair).found)
        return [*(columns(headers) if callable(columns) else columns), *(replace(c, required=required) for c in pair)]

    def place(table: Table) -> None:
        x, y = table[pair[0].name], table[pair[1].name]
        if table.has(pair[0].name):
            x, y = _in_degrees(table, x, y, np.arange(len(table)), system, pair[0].name)
        table["lon"], table["lat"] = x, y
        if check is not None:
            check(table)

    return read_table(source, with_coordinates, sheet=sheet, check=place, name=name)


def read_layer(
    path: FilePath,
    columns: Columns = (),
    *,
    kind: Kind | None = None,
    crs: str | int | None = None,
    layer: str | None = None,
    own_headers: Mapping[str, str] | None = None,
    check: Check | None = None,
) -> Table:
    """Read GeoJSON, a shapefile, a GeoPackage or KML, zipped or not. `Table.geometry` has the shapes, in WGS84.

    Shapes of another `kind` are left out with a warning. `crs` serves a layer that states none. `own_headers` gives
    the attribute to read for a column.
    """
    import shapely

    file = str(path)
    features = _read_features(admit(path), layer, kind, file)
    grid, geometry = features.attributes, shapely.force_2d(features.geometry)
    if not len(geometry):
        raise InputError(_("The layer has no features. Export it again with at least one."), file=file)
    if kind is not None:
        keep = _keep_kind(geometry, kind, file)
        grid, geometry = grid.take(keep), geometry[keep]
    grid = replace(grid, headers=_whole_names(grid.headers, columns))
    layout = with_own_headers(match_headers(grid.headers, columns), grid.headers, own_headers or {})
    table = interpret(grid, layout, file, Problems())
    shapeless = shapely.is_missing(geometry) | shapely.is_empty(geometry)
    table.set_aside(shapeless, None, _("The feature's shape is missing or broken. Draw it again, or delete it."))
    vertices, owners = shapely.get_coordinates(geometry, return_index=True)
    lon, lat = _in_degrees(table, vertices[:, 0], vertices[:, 1], owners, _system(features.crs, crs, file), None)
    if shapeless.any() or not_degrees(lon, lat).any():
        table.raise_problems()
    table.geometry = _repaired(shapely.set_coordinates(geometry, np.column_stack([lon, lat])), table)
    return checked(table, check)


def _read_features(path: Path, layer: str | None, kind: Kind | None, file: str, *, packed: bool = False) -> "Features":
    """Choose the reader by the file's content; its name may mislead."""
    from larzeh.io.features import read_geojson, read_kml, unknown_format

    with path.open("rb") as stream:
        head = stream.read(16)
    if head.startswith(ZIP_SIGNATURE) and not packed:
        return _read_archive(path, layer, kind, file)
    if head.startswith(_SQLITE_SIGNATURE):
        from larzeh.io.gdal_layers import read_geopackage

        return read_geopackage(path, layer, kind, file)
    if head.startswith(_SHAPEFILE_SIGNATURE) and path.suffix.lower() == ".shp":
        from larzeh.io.gdal_layers import read_shapefile

        return read_shapefile(path, file)
    data = path.read_bytes()
    start = data[:4096].lstrip(b"\xef\xbb\xbf\xfe\xff\x00 \t\r\n")[:1]
    if start == b"<":
        return read_kml(data, file)
    if start in (b"{", b"["):
        return read_geojson(text_of(data, file), file)
    raise unknown_format(file)


def _read_archive(path: Path, layer: str | None, kind: Kind | None, file: str) -> "Features":
    from larzeh.io.gdal_layers import choose_layer

    with TemporaryDirectory(prefix="larzeh-", ignore_cleanup_errors=True) as folder:
        members = [member for member in unpack_zip(path, Path(folder)) if member.suffix.lower() in _SUFFIXES[:5]]
        if len(members) == 1:
            return _read_features(members[0], layer, kind, file, packed=True)
        stems = [member.stem for member in members]
        names = stems if len(set(stems)) == len(stems) else [m.relative_to(folder).as_posix() for m in members]
        member = members[names.index(choose_layer(names, layer, file))]
        return _read_features(member, None, kind, file, packed=True)


def _whole_names(headers: list[str], columns: Columns) -> list[str]:
    """Restore the declared names that a shapefile cut short."""
    names = [column.name for column in (columns(headers) if callable(columns) else columns)]
    restored = []
    for header in headers:
        fitting = [name for name in names if name.lower()[:_SHAPEFILE_NAME_LENGTH] == header.lower()]
        is_cut = len(fitting) == 1 and len(fitting[0]) > len(header) and fitting[0] not in headers
        restored.append(fitting[0] if is_cut else header)
    return restored


def _system(own: str | None, given: str | int | None, file: str) -> "CRS | None":
    with located(file=file):
        systems = [parse_crs(crs) for crs in (own, given) if crs is not None]
    if len(systems) == 2 and not systems[0].equals(systems[1], ignore_axis_order=True):
        warn(_("{file} states its own coordinate system, {own}, which was used.", file=file, own=systems[0].name))
    return systems[0] if systems else None


def _in_degrees(
    table: Table, x: Floats, y: Floats, owners: Integers, system: "CRS | None", column: str | None
) -> tuple[Floats, Floats]:
    """Longitude and latitude of vertices; `owners` gives each one's row, where its fault is noted."""
    if system is not None and system.is_projected:
        if len(x) and not not_degrees(x, y).any():
            raise InputError(
                _(
                    "The coordinates look like degrees, but {crs} is projected. Remove or correct the system.",
                    crs=system.name,
                ),
                file=table.file,
            )
        lon, lat = to_wgs84(x, y, system)
        outside = not_degrees(lon, lat)
        if system.utm_zone:  # all Iran fits in this span from any of its zones; a northing given as x does not
            outside |= (x < -1.5e6) | (x > 2.5e6) | ((np.abs(x) <= 180) & (np.abs(y) <= 90))
        message = _("The place lies outside {crs}. Check the order of x and y, and the system.", crs=system.name)
        table.set_aside(owners[outside], column, message)
        return lon, lat
    wrong = np.flatnonzero(not_degrees(x, y))

    def fault(row: int) -> str:
        vertex = wrong[owners[wrong].searchsorted(row)]
        return not_degrees_fault(x[vertex], y[vertex])

    if column is None and system is None and len(wrong) > len(x) / 2:
        raise InputError(
            _("The layer states no coordinate system (CRS).") + " " + fault(int(owners[wrong[0]])), file=table.file
        )
    table.set_aside(owners[wrong], column, fault)
    warn_if_swapped(x, y, table.file)
    return (x, y) if system is None or len(wrong) else to_wgs84(x, y, system)


def _keep_kind(geometry: Objects, kind: Kind, file: str) -> Booleans:
    """Which features to keep. Collections are reduced, in place, to their parts of the kind."""
    import shapely

    dimension = _DIMENSIONS[kind]
    join = (shapely.multipoints, shapely.multilinestrings, shapely.multipolygons)[dimension]
    for index in np.flatnonzero(shapely.get_type_id(geometry) == shapely.GeometryType.GEOMETRYCOLLECTION):
        parts = shapely.get_parts(geometry[index])
        while np.any(shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT):
            parts = shapely.get_parts(parts)
        if len(parts := parts[shapely.get_dimensions(parts) == dimension]):
            geometry[index] = parts[0] if len(parts) == 1 else join(parts)
    keep: Booleans = np.isin(shapely.get_dimensions(geometry), (dimension, -1))
    if not keep.any():
        raise InputError(_("The layer has no {kind}. Give a layer of {kind}.", kind=_(_KIND_NAMES[kind])), file=file)
    if not keep.all():
        warn(
            _(
                "{file}: features that are not {kind} were left out: {count}.",
                file=file,
                kind=_(_KIND_NAMES[kind]),
                count=int((~keep).sum()),
            )
        )
    return keep


def _repaired(geometry: Objects, table: Table) -> Objects:
    import shapely

    broken = (shapely.get_dimensions(geometry) == 2) & ~shapely.is_valid(geometry)
    if broken.any():
        geometry[broken] = shapely.make_valid(geometry[broken], method="structure", keep_collapsed=False)
        message = _("The feature's shape is missing or broken. Draw it again, or delete it.")
        table.set_aside(shapely.is_empty(geometry), None, message)
        warn(
            _(
                "{file}: polygons whose outline crosses itself were repaired: {count}, first at row {row}.",
                file=table.file,
                count=int(broken.sum()),
                row=int(table.rows[broken][0]),
            )
        )
    return geometry


def _place_shapes(table: Table, check: Check | None) -> None:
    import shapely

    dimensions = shapely.get_dimensions(table.geometry)
    no_place = (dimensions == 1) | ((dimensions == 0) & (shapely.get_num_geometries(table.geometry) > 1))
    table.set_aside(no_place, None, _("A line or a group of points is not one place. Give a point or a polygon."))
    points = shapely.point_on_surface(table.geometry)
    points[shapely.is_empty(points)] = None
    table["lon"], table["lat"] = shapely.get_x(points), shapely.get_y(points)
    if check is not None:
        check(table)
