"""Many parcels: placing them on the map, measuring their buildings and judging each."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from larzeh.arrays import Booleans, Integers, Objects
from larzeh.codes.fault_zone.assessment import Assessment, Building, Site, Zone, assess

if TYPE_CHECKING:
    from larzeh.codes.fault_zone.zones import ZoneMap

# A mapped trace farther than this from the building cannot be the fault that its trench found.
TRENCH_REACH_M = 100.0
BUILDING_FIELDS = tuple(field.name for field in fields(Building))


@dataclass(frozen=True)
class Parcels:
    """Parcels as columns of Python values, with None wherever nothing was stated.

    `stated` has the fields of `Building`, and `cover_factor` and `return_period` to apply to a parcel's zones.
    `own` holds displacements given for the parcel itself. Shapes are in longitude and latitude; an outline may be
    a point, and `outlines` is None for parcels that have no place.
    """

    ids: Objects
    stated: Mapping[str, Objects]
    own: Objects
    outlines: Objects | None = None
    footprints: Objects | None = None

    def __len__(self) -> int:
        return len(self.ids)

    def take(self, chosen: slice | Integers) -> "Parcels":
        return Parcels(
            self.ids[chosen],
            {name: values[chosen] for name, values in self.stated.items()},
            self.own[chosen],
            None if self.outlines is None else self.outlines[chosen],
            None if self.footprints is None else self.footprints[chosen],
        )


def assess_parcels(parcels: Parcels, zone_map: "ZoneMap | None") -> Iterator[Assessment]:
    """Judge each parcel against its own displacements and every zone that it touches, in order."""
    names = list(parcels.stated)
    rows = zip(*parcels.stated.values(), strict=True)
    for parcel_id, row, own, (members, place) in zip(
        parcels.ids, rows, parcels.own, _places(parcels, zone_map), strict=True
    ):
        stated = dict(zip(names, row, strict=True))
        adjustments = stated.pop("cover_factor"), stated.pop("return_period")
        zones = [zone_map.zones[index] for index in members] if zone_map else []
        if adjustments != (None, None):
            zones = [replace(zone, displacement=zone.displacement.adjusted(*adjustments)) for zone in zones]
        if own is not None:
            zones.append(Zone("", own))
        if place.get("drawn_length_m") is not None:
            _use_measurements(stated, place)
        yield assess(parcel_id, Building(**stated), Site(tuple(zones), **place))


def building_shapes(outlines: Objects, footprints: Objects | None) -> tuple[Objects, Booleans]:
    """Each footprint, or else the parcel's outline; and which of these are polygons."""
    import shapely

    shapes = outlines if footprints is None else np.where(shapely.is_missing(footprints), outlines, footprints)
    return shapes, shapely.get_dimensions(shapes) == 2


def _use_measurements(stated: dict[str, Any], place: dict[str, Any]) -> None:
    """Put measured figures in place of stated ones.

    A footprint is the building, so it overrules a stated length, and a stated setback that is more generous. The
    parcel's outline only fills a blank, which errs on the safe side.
    """
    source = "outline" if place["footprint"] is None else "footprint"
    place["given_length_m"] = stated["length_m"]
    if source == "footprint" or stated["length_m"] is None:
        stated["length_m"], place["length_from"] = place["drawn_length_m"], source
    given_m, measured_m = stated["setback_m"], place.get("trace_distance_m")
    if stated["trench"] != "fault_found" or measured_m is None:
        return
    if given_m is None or (source == "footprint" and not place["screening"] and measured_m < given_m):
        stated["setback_m"], place["setback_from"] = measured_m, source


def _places(parcels: Parcels, zone_map: "ZoneMap | None") -> Iterator[tuple[tuple[int, ...], dict[str, Any]]]:
    """Each parcel's zones by index, and the fields of its `Site`."""
    if parcels.outlines is None:
        yield from (((), {}) for _parcel in parcels.ids)
        return
    import shapely

    from larzeh.codes.fault_zone.zones import longer_side_m

    count = len(parcels)
    shapes, is_drawn = building_shapes(parcels.outlines, parcels.footprints)
    members: list[tuple[int, ...]] = [()] * count
    columns: dict[str, Any] = {
        "outline": parcels.outlines,
        "footprint": [None] * count if parcels.footprints is None else parcels.footprints,
        "drawn_length_m": optional(longer_side_m(shapes)),
    }
    if zone_map is not None:
        land = parcels.outlines.copy()
        if parcels.footprints is not None:
            beyond = ~shapely.is_missing(parcels.footprints) & ~shapely.covers(land, parcels.footprints)
            land[beyond] = shapely.union(land[beyond], parcels.footprints[beyond])
        overlay = zone_map.overlay(land, np.where(is_drawn, 0.0, parcels.stated["length_m"].astype(float)))
        members = overlay.zones
        columns |= {
            "screening": [zone_map.screening] * count,
            "partly_inside": overlay.partly_inside.tolist(),
            "zone_distance_m": optional(overlay.zone_distance_m),
            "trace_distance_m": optional(zone_map.trace_distance_m(shapes).round(2)),
        }
    for zones, row in zip(members, zip(*columns.values(), strict=True), strict=True):
        yield zones, dict(zip(columns, row, strict=True))


def optional(values: np.ndarray, kind: type = float) -> Objects:
    """Numbers as Python values of one kind, with None for NaN."""
    known = ~np.isnan(values)
    converted = np.full(len(values), None, dtype=object)
    converted[known] = values[known].astype(kind).tolist()
    return converted
