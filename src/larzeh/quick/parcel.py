"""What may be built on a parcel in a fault zone."""

from collections.abc import Mapping, Sequence
from math import nan
from typing import TYPE_CHECKING

import pandas as pd

from larzeh.chunks import Mapper, in_turn
from larzeh.codes.fault_zone.assessment import Assessment, Zone
from larzeh.codes.fault_zone.parcels import Parcels, assess_parcels
from larzeh.codes.fault_zone.rules import hazard_class
from larzeh.codes.fault_zone.verdicts import COLUMNS, verdict_rows
from larzeh.io.fault_zones import read_zone_map
from larzeh.io.files import FilePath
from larzeh.io.parcel_columns import read_defaults
from larzeh.io.parcels import read_parcels, read_typed_parcel
from larzeh.io.tables import Source

if TYPE_CHECKING:
    from larzeh.codes.fault_zone.zones import ZoneMap


def check_parcels(
    rows: Source,
    *,
    zones: FilePath | None = None,
    traces: FilePath | None = None,
    footprints: FilePath | None = None,
    half_width_m: float | None = None,
    crs: str | None = None,
    zones_crs: str | None = None,
    sheet: str | None = None,
    defaults: Mapping[str, object] | None = None,
) -> pd.DataFrame:
    """Judge proposed buildings by the fault-zone guideline; one row of verdict and limits for each.

    `rows` is a table, a GIS layer, a frame or a list of dictionaries. Each row gives its fault, or takes it from
    the `zones` that it touches. With `traces` alone, zones reach `half_width_m` to each side and the result is a
    screening. `footprints` is a layer of buildings with the parcels' ids. `defaults` fill blank cells.

    >>> house = {"importance": "medium", "storeys": 9, "length_m": 25, "measures": "general", "trench": "none"}
    >>> found = check_parcels([house | {"max_displacement_m": 1.5, "design_displacement_m": 0.7}])
    >>> found.loc[0, ["hazard_class", "verdict", "remedy"]].tolist()
    ['medium', 'not_allowed', 'storeys=8']
    """
    filling = read_defaults(defaults or {})
    zone_map = read_zone_map(zones, traces, half_width_m=half_width_m, crs=zones_crs, defaults=filling)
    parcels = read_parcels(rows, zone_map, footprints=footprints, crs=crs, sheet=sheet, defaults=filling)
    return verdict_table(parcels, zone_map)


def check_parcel(fields: Mapping[str, object], zone_map: "ZoneMap | None" = None) -> Assessment:
    """Judge one parcel from typed-in values; with a zone map, at the fields `lon` and `lat`."""
    return next(assess_parcels(read_typed_parcel(fields, zone_map), zone_map))


def verdict_table(parcels: Parcels, zone_map: "ZoneMap | None", mapper: Mapper = in_turn) -> pd.DataFrame:
    """The result table, with a warning for each kind of caution in it."""
    columns = zip(*verdict_rows(parcels, zone_map, mapper), strict=True)
    return pd.DataFrame(
        {name: pd.Series(values, dtype=kind) for (name, kind), values in zip(COLUMNS.items(), columns, strict=True)}
    )


def displacement_table(zones: Sequence[Zone]) -> pd.DataFrame:
    """Each zone's displacements and class, with the steps of appendix 1 where d was computed."""
    rows = []
    for zone in zones:
        found, fault = zone.displacement, zone.displacement.design_fault
        other = fault.with_other_law() if fault else None
        rows.append(
            {
                "zone": zone.name,
                "max_displacement_m": found.max_m,
                "design_displacement_m": found.design_m,
                "hazard_class": hazard_class(found.max_m, found.design_m),
                "vertical_m": found.vertical_m,
                "horizontal_m": found.horizontal_m,
                "cover_factor": found.cover_factor,
                "return_period": fault.return_period if fault else nan,
                "moment_rate_nm_yr": fault.moment_rate_nm_yr if fault else nan,
                "a_value": fault.a_value if fault else nan,
                "design_magnitude": fault.design_magnitude if fault else nan,
                "other_law_design_m": other.design_displacement_m * found.cover_factor if other else nan,
            }
        )
    return pd.DataFrame(rows)
