"""Parcels and their proposed buildings, from a table, a GIS layer or typed-in fields."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from larzeh.arrays import Booleans, Objects
from larzeh.codes.fault_zone.displacement import Displacement
from larzeh.codes.fault_zone.parcels import BUILDING_FIELDS, TRENCH_REACH_M, Parcels, building_shapes, optional
from larzeh.errors import InputError
from larzeh.i18n import _, listed
from larzeh.io.columns import Id
from larzeh.io.fault_zones import DESCRIBED, GIVEN, check_faults, displacements, fill_fault_defaults, has_any
from larzeh.io.files import FilePath
from larzeh.io.layers import is_layer, read_layer, read_points
from larzeh.io.parcel_columns import (
    BUILDING_COLUMNS,
    FAULT_COLUMNS,
    FAULT_NAMES,
    fill_blanks,
    is_blank,
    naming_fields,
    typed_fields,
    unless_defaulted,
)
from larzeh.io.tables import Source, Table, read_table
from larzeh.notices import warn
from larzeh.text import fold, plain_digits

if TYPE_CHECKING:
    from larzeh.codes.fault_zone.zones import ZoneMap

_ID_ALIASES = ("parcel", "parcel_id", "پلاک", "شماره پلاک", "کد نوسازی")
_ALWAYS_NEEDED = ("importance", "storeys", "measures", "trench")
_ZONE_ADJUSTMENTS = ("cover_factor", "return_period")
_KINDS = {"storeys": int, "planning_storeys": int, "membranes": bool}
_BASEMENT_WORDS = ("basement", "زیرزمین")
_FAR_DEGREES = 0.5


def read_parcels(
    source: Source,
    zone_map: "ZoneMap | None" = None,
    *,
    footprints: FilePath | None = None,
    crs: str | None = None,
    sheet: str | None = None,
    defaults: Mapping[str, Any] | None = None,
) -> Parcels:
    """Read and check parcels. With a zone map or footprints, a table needs coordinates.

    `defaults`, from `read_defaults`, fill blank cells; with a zone map, those about the fault are the map's.
    """
    defaults = defaults or {}
    placed = zone_map is not None or footprints is not None or is_layer(source)
    measurable = ["length_m"] if footprints is not None or is_layer(source) else []
    columns = (
        Id("id", aliases=_ID_ALIASES, required=footprints is not None),
        *unless_defaulted(BUILDING_COLUMNS, [*defaults, *measurable]),
        *FAULT_COLUMNS,
    )

    def check(table: Table) -> None:
        for name in BUILDING_FIELDS:
            if name in defaults:
                fill_blanks(table, name, defaults[name])
        if zone_map is None:
            fill_fault_defaults(table, defaults)
        if placed:
            _place(table, footprints, crs)
        _check_buildings(table, zone_map, placed)
        check_faults(table, _has_own_fault(table, zone_map))

    if placed:
        table = read_points(source, columns, crs=crs, sheet=sheet, check=check)
    else:
        table = read_table(source, columns, sheet=sheet, check=check)
    own = _has_own_fault(table, zone_map)
    _warn_of_unused(table, own)
    if zone_map is not None:
        _warn_if_far(table, zone_map)
    stated = {name: _python_values(table, name) for name in (*BUILDING_FIELDS, *_ZONE_ADJUSTMENTS)}
    shapes = (table["outline"], table["footprint"]) if placed else (None, None)
    return Parcels(table["id"], stated, displacements(table, own), *shapes)


def read_typed_parcel(fields: Mapping[str, object], zone_map: "ZoneMap | None" = None) -> Parcels:
    """One parcel from typed-in values, blank where not given. Each fault names its field as the column."""
    typed = typed_fields(fields, ("id", "lon", "lat", *BUILDING_FIELDS, *FAULT_NAMES))
    place = ("lon", "lat")
    if unplaced := [name for name in place if (name in typed) == (zone_map is None)]:
        message = _("Coordinates and a map of zones or traces go together. Give both, or neither.")
        raise InputError(message, column=unplaced[0])
    blanks = dict.fromkeys((*BUILDING_FIELDS, *GIVEN), "")
    with naming_fields():
        return read_parcels([{"id": "1", **blanks, **typed}], zone_map)


def read_typed_displacement(fields: Mapping[str, object]) -> Displacement:
    """A fault's displacements from typed-in values, with no building."""
    with naming_fields():
        table = read_table([typed_fields(fields, FAULT_NAMES)], FAULT_COLUMNS, check=check_faults)
    displacement: Displacement = displacements(table)[0]
    return displacement


def find_parcel(parcels: Parcels, wanted: str) -> Parcels:
    """The one parcel with this id."""
    key = plain_digits(wanted.strip())
    index = next((index for index, each in enumerate(parcels.ids) if plain_digits(each) == key), None)
    if index is None:
        raise InputError(
            _("No parcel has the id '{id}'. The first ids are: {ids}.", id=wanted, ids=listed(parcels.ids[:5]))
        )
    return parcels.take(slice(index, index + 1))


def _has_own_fault(table: Table, zone_map: "ZoneMap | None") -> Booleans:
    return has_any(table, (*GIVEN, *DESCRIBED)) | (zone_map is None)


def _python_values(table: Table, name: str) -> Objects:
    if table[name].dtype != object:
        return optional(table[name], _KINDS.get(name, float))
    values = table[name].copy()
    values[is_blank(table, name)] = None
    return values


def _place(table: Table, footprints: FilePath | None, crs: str | None) -> None:
    """Add the columns `outline` and `footprint`, the latter matched by id."""
    import shapely

    table["outline"] = shapely.points(table["lon"], table["lat"]) if table.geometry is None else table.geometry
    table["footprint"] = np.full(len(table), None, dtype=object)
    if footprints is None:
        return
    # The system of a table's x and y says nothing about a layer beside it.
    layer_crs = None if table.geometry is None else crs
    layer = read_layer(footprints, [Id("id", aliases=_ID_ALIASES)], kind="polygon", crs=layer_crs)
    by_id = dict(zip(map(plain_digits, layer["id"]), np.asarray(layer.geometry), strict=True))
    table["footprint"][:] = [by_id.pop(plain_digits(each), None) for each in table["id"]]
    if by_id:
        message = _(
            "{file}: footprints whose id matches no parcel were left out: {count}, such as '{id}'.",
            file=layer.file,
            count=len(by_id),
            id=next(iter(by_id)),
        )
        warn(message)
    astray = (shapely.get_dimensions(table["outline"]) == 2) & shapely.disjoint(table["outline"], table["footprint"])
    table.reject(astray, "id", _("The footprint with this id lies off the parcel. Check the ids of both layers."))


def _check_buildings(table: Table, zone_map: "ZoneMap | None", placed: bool) -> None:
    for name in _ALWAYS_NEEDED:
        table.reject(is_blank(table, name), name, _("A value is missing. Add it."))
    is_drawn = np.zeros(len(table), dtype=np.bool_)
    no_setback = (table["trench"] == "fault_found") & is_blank(table, "setback_m")
    if placed:
        shapes, is_drawn = building_shapes(table["outline"], table["footprint"])
        measurable = np.flatnonzero(no_setback & is_drawn)
        if zone_map is not None and len(measurable):
            no_setback[measurable] = ~(zone_map.trace_distance_m(shapes[measurable]) <= TRENCH_REACH_M)
    message = _("A value is missing. Give the building's longer side in metres.")
    table.reject(is_blank(table, "length_m") & ~is_drawn, "length_m", message)
    message = _("The trench found a fault, so give the building's distance from it in metres.")
    table.reject(no_setback, "setback_m", message)


def _warn_of_unused(table: Table, own: Booleans) -> None:
    for header in table.extra:
        if any(word in fold(header) for word in _BASEMENT_WORDS):
            message = _(
                "{file}: the column '{header}' is not used. The count of storeys must include the basements.",
                file=table.file,
                header=header,
            )
            warn(message)
    for name in FAULT_NAMES:
        if name not in _ZONE_ADJUSTMENTS and (~own & ~is_blank(table, name)).any():
            message = _(
                "{file}: '{column}' is not used for parcels that take their fault from a zone. Give it to the zone.",
                file=table.file,
                column=name,
            )
            warn(message)


def _warn_if_far(table: Table, zone_map: "ZoneMap") -> None:
    """A parcel in the wrong place would be outside every zone, and so allowed."""
    import shapely

    west, south, east, north = shapely.total_bounds(zone_map.outlines)
    lon, lat = table["lon"], table["lat"]
    far = np.maximum.reduce([west - lon, lon - east, south - lat, lat - north]) > _FAR_DEGREES
    if far.any():
        message = _(
            "Parcels far beyond the map of zones: {count}, such as '{id}'. Check that the map covers them and that "
            "longitude and latitude are not swapped.",
            count=int(far.sum()),
            id=table["id"][far][0],
        )
        warn(message)
