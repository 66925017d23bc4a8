"""What each GIS format is read into, and the readers of the two text formats.

GeoJSON and KML never reach GDAL, which would follow the links that they can hold.
"""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from larzeh.arrays import Objects
from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.io.grids import Grid, grid_of_records
from larzeh.io.xml import parse_xml
from larzeh.notices import warn

_BAD_SHAPE = (ShapelyError, ValueError, TypeError, KeyError, IndexError, AttributeError, OverflowError, RecursionError)


@dataclass(frozen=True)
class Features:
    """Attributes, and shapes in the file's own coordinates; None for a shape that is absent or cannot be read."""

    attributes: Grid
    geometry: Objects
    crs: str | None


def read_geojson(text: str, file: str) -> Features:
    try:
        content = json.loads(text, strict=False)
    except (ValueError, RecursionError) as error:
        raise InputError(
            _("The GeoJSON is not well formed ({reason}). Export it again.", reason=getattr(error, "msg", error)),
            file=file,
            row=getattr(error, "lineno", None),
        ) from None
    if isinstance(content, list):
        content = {"features": content}
    features = content.get("features", [content])
    if not isinstance(features, list) or not all(isinstance(f, dict) and "type" in f for f in features):
        raise unknown_format(file)
    geometry = np.empty(len(features), dtype=object)
    geometry[:] = [_json_shape(feature.get("geometry", feature)) for feature in features]
    crs = content.get("crs")
    if isinstance(crs, dict) and isinstance(named := crs.get("properties"), dict):
        crs = named.get("name") or named.get("code") or named.get("href")
    return Features(grid_of_records([_properties(f) for f in features], file), geometry, str(crs) if crs else None)


def unknown_format(file: str) -> InputError:
    return InputError(
        _("This is no GIS layer that can be read. Export it as GeoJSON, GeoPackage, KML or a shapefile."), file=file
    )


def _json_shape(geometry: Any) -> Any:
    try:
        return shape(geometry)
    except _BAD_SHAPE:
        return None


def _properties(feature: dict[str, Any]) -> dict[str, object]:
    """A feature's attributes, with nested ones (OpenStreetMap's tags) brought to the top."""
    given = feature.get("properties")
    given = given if isinstance(given, dict) else {}
    flat: dict[str, object] = {}
    for key, value in given.items():
        if isinstance(value, dict):
            flat |= {f"{key}/{inner}" if inner in given or inner in flat else inner: v for inner, v in value.items()}
        else:
            flat[key] = value
    if "id" in feature and not any(key.lower() in ("id", "شناسه") for key in flat):
        flat = {"id": feature["id"]} | flat
    # Python reads NaN in JSON, and a frame's NaN is a blank; here it must stay the word that it is.
    return {key: "NaN" if isinstance(value, float) and math.isnan(value) else value for key, value in flat.items()}


def read_kml(data: bytes, file: str) -> Features:
    root = parse_xml(data, file)
    if root.tag.rpartition("}")[2] not in ("kml", "Document", "Folder"):
        raise unknown_format(file)
    if root.find(".//{*}NetworkLink") is not None:
        warn(_("{file} has network links, which are not followed. Save the linked places in the file.", file=file))
    marks = root.findall(".//{*}Placemark")
    geometry = np.empty(len(marks), dtype=object)
    geometry[:] = [_kml_shape(mark) for mark in marks]
    return Features(grid_of_records([_kml_attributes(mark) for mark in marks], file), geometry, "EPSG:4326")


def _kml_attributes(mark: Element) -> dict[str, object]:
    found: dict[str, object] = {data.get("name", ""): data.findtext("{*}value") for data in mark.iterfind(".//{*}Data")}
    found |= {data.get("name", ""): data.text for data in mark.iterfind(".//{*}SimpleData")}
    own = {tag: text for tag in ("name", "description") if (text := mark.findtext(f"{{*}}{tag}"))}
    return own | found


def _kml_shape(mark: Element) -> Any:
    try:
        parts = list(_kml_parts(mark))
    except _BAD_SHAPE:
        return None
    if len(parts) < 2:
        return parts[0] if parts else None
    kinds = {part.geom_type for part in parts}
    return getattr(shapely, f"Multi{kinds.pop()}" if len(kinds) == 1 else "GeometryCollection")(parts)


def _kml_parts(mark: Element) -> Iterator[Any]:
    for point in mark.iterfind(".//{*}Point/{*}coordinates"):
        yield shapely.Point(_kml_coordinates(point))
    for line in mark.iterfind(".//{*}LineString/{*}coordinates"):
        yield shapely.LineString(_kml_coordinates(line))
    for polygon in mark.iterfind(".//{*}Polygon"):
        (outer,) = polygon.findall("{*}outerBoundaryIs//{*}coordinates")
        holes = polygon.findall("{*}innerBoundaryIs//{*}coordinates")
        yield shapely.Polygon(_kml_coordinates(outer), [_kml_coordinates(hole) for hole in holes])


def _kml_coordinates(element: Element) -> list[tuple[float, float]]:
    text = ",".join(part.strip() for part in (element.text or "").split(","))
    vertices = [vertex.split(",") for vertex in text.split()]
    if any(len(vertex) > 3 for vertex in vertices):
        raise ValueError("decimal commas")
    return [(float(vertex[0]), float(vertex[1])) for vertex in vertices]
