"""Building inventories: tables, footprints, floor area by cell, and OpenQuake exposure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from larzeh.arrays import Floats, Integers, Objects
from larzeh.damage.hazus import occupancies
from larzeh.damage.inventory import AMOUNTS, Inventory
from larzeh.damage.tree import weaker_class_vs30
from larzeh.errors import InputError, suggest
from larzeh.geo.projection import LocalProjection, distance_km
from larzeh.geo.sites import Sites
from larzeh.i18n import _
from larzeh.io.building_types import TYPE_COLUMNS, TypeNames, type_shares
from larzeh.io.cells import one_spelling
from larzeh.io.columns import Choice, Column, Id, Number, Text
from larzeh.io.layers import read_points
from larzeh.io.openquake_exposure import AMOUNT_COLUMNS, ExposureHeader, exposure_amounts, read_exposure_header
from larzeh.io.tables import Table
from larzeh.notices import warn
from larzeh.text import fold

_OCCUPANCY_WORDS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(occupancies(), ()),
    "RES1": ("house", "ویلایی", "خانه"),
    "RES3": ("res", "residential", "apartments", "مسکونی", "آپارتمانی"),
    "COM1": ("com", "commercial", "retail", "تجاری"),
    "COM4": ("office", "اداری"),
    "COM6": ("hospital", "درمانی", "بیمارستان"),
    "IND2": ("ind", "industrial", "صنعتی"),
    "REL1": ("religious", "مذهبی"),
    "EDU1": ("school", "آموزشی", "مدرسه"),
}


def _amount(name: str, *aliases: str, unit: str | None = None) -> Number:
    return Number(name, aliases=aliases, unit=unit, required=False, minimum=0)


_PLACE_COLUMNS: tuple[Column, ...] = (
    Id("id", aliases=("building", "building_id", "asset_id", "کد نوسازی"), required=False),
    Text("cell", aliases=("site", "cell_id", "site_id", "سلول", "شماره سلول"), required=False),
    Text("district", aliases=("neighbourhood", "منطقه", "ناحیه", "محله"), required=False),
    Choice("occupancy", _OCCUPANCY_WORDS, aliases=("کاربری",), required=False),
    Number("vs30", unit="m/s", required=False, minimum=50, maximum=4000),
    Number("weaker_vs30", unit="m/s", required=False, minimum=50, maximum=4000),
)
# A bare "area" is left out on purpose: in a municipal layer it is the plot or the footprint.
_AMOUNT_COLUMNS: tuple[Column, ...] = (
    _amount("count", "buildings", "تعداد ساختمان", "تعداد"),
    _amount("floor_area_m2", "total_area_sqm", "زیربنا", "سطح زیربنا", "مساحت زیربنا", "زیربنای کل", unit="m2"),
    _amount("occupants"),
    _amount("occupants_day", "occupants_per_asset_day", "جمعیت روز"),
    _amount("occupants_night", "occupants_per_asset_night", "residents", "population", "جمعیت شب", "جمعیت", "ساکنان"),
    _amount("value", "replacement_cost", "ارزش", "ارزش ساختمان", "هزینه بازسازی"),
    _amount("contents_value", "ارزش محتویات", "ارزش اثاثیه"),
)
COLUMN_NAMES = tuple(column.name for column in (*_PLACE_COLUMNS, *TYPE_COLUMNS, *_AMOUNT_COLUMNS))
_OPENQUAKE_NAMES = {"count": "number", "occupants_day": "day", "occupants_night": "night"}
_OPENQUAKE_COLUMNS = (*AMOUNT_COLUMNS, *(column for column in _AMOUNT_COLUMNS if column.name not in _OPENQUAKE_NAMES))
# A named cell may be a whole district, but a building farther off than this has a slip in its coordinates.
_CELL_REACH_KM = 20.0


@dataclass(frozen=True)
class ReadingOptions:
    names: TypeNames = field(default_factory=TypeNames)
    headers: Mapping[str, str] = field(default_factory=dict)
    """The user's own header for any of COLUMN_NAMES."""
    per_m2: Mapping[str, float] = field(default_factory=dict)
    """What a square metre of floor holds of each amount, for rows that do not say."""
    occupancy: str = "RES3"
    within_km: float = 2.0
    openquake_amounts: str | None = None
    crs: str | None = None
    sheet: str | None = None


@dataclass(frozen=True)
class BuildingFile:
    """An inventory in the file's order. A row that a mapping shares among types appears once for each."""

    inventory: Inventory
    type_keys: tuple[str, ...]
    spellings: Mapping[str, str]
    districts: tuple[str, ...]
    footprints: Objects | None
    has_positions: bool
    rows_read: int
    totals_read: Mapping[str, float]


def read_buildings(path: Path, sites: Sites, options: ReadingOptions) -> BuildingFile:
    is_header = path.suffix.lower() == ".xml"
    header = read_exposure_header(path) if is_header else ExposureHeader.for_csv(path, options.openquake_amounts)
    frames: list[pd.DataFrame] = []
    spellings: dict[str, str] = {}

    def check(table: Table) -> None:
        shares, spelt = type_shares(table, options.names)
        spellings.update(spelt)
        amounts = _amounts(table, header, options.per_m2)
        places = _places(table, sites, options.within_km)
        texts = {name: table[name] for name in ("id", "district", "occupancy")}
        columns = texts | places | amounts | {"shares": shares} | _footprints(table)
        series = {name: pd.Series(cells, dtype=cells.dtype, copy=False) for name, cells in columns.items()}
        frames.append(pd.DataFrame(series, copy=False))

    columns = partial(_columns, header, options.headers)
    for source in header.sources:
        read_points(source, columns, crs=options.crs, sheet=options.sheet, check=check, name=str(path), optional=True)
    if any(list(frame) != list(frames[0]) for frame in frames):
        raise InputError(_("The CSV files of an exposure must all have the same columns."), file=path)
    rows = pd.concat(frames, ignore_index=True) if len(frames) > 1 else frames[0]
    if len(frames) > 1 and (repeated := rows["id"][rows["id"].duplicated()]).size:
        raise InputError(
            _("The id '{id}' is in two of the files. Give each row its own.", id=repeated.iloc[0]), file=path
        )
    return _assemble(rows, sites, spellings, options.occupancy, path)


def _columns(header: ExposureHeader, own_headers: Mapping[str, str], headers: list[str]) -> Sequence[Column]:
    renamed = {"type" if name == "taxonomy" else name: own for name, own in header.headers.items()} | dict(own_headers)
    is_openquake = header.is_xml or {"taxonomy", "number"} <= {fold(each).removeprefix("value") for each in headers}
    if is_openquake:
        renamed = {_OPENQUAKE_NAMES.get(name, name): own for name, own in renamed.items()}
    columns = (*_PLACE_COLUMNS, *TYPE_COLUMNS, *(_OPENQUAKE_COLUMNS if is_openquake else _AMOUNT_COLUMNS))
    return [
        replace(column, aliases=(renamed[column.name],), required=True, blank=not column.required)
        if column.name in renamed
        else column
        for column in columns
    ]


def _footprints(table: Table) -> dict[str, Objects]:
    import shapely

    if table.geometry is None or not (shapely.get_dimensions(table.geometry) == 2).any():
        return {}
    return {"footprint": table.geometry}


def _footprint_area_m2(table: Table, footprints: Objects) -> Floats:
    import shapely

    projection = LocalProjection.around(table["lon"], table["lat"])
    area_km2 = shapely.area(shapely.transform(footprints, lambda points: np.column_stack(projection.to_km(*points.T))))
    return np.where(area_km2 > 0, 1e6 * area_km2, np.nan)


def _amounts(table: Table, header: ExposureHeader, per_m2: Mapping[str, float]) -> dict[str, Floats]:
    amounts = exposure_amounts(table, header) if table.has("number") else {}
    amounts |= {name: table[name] for name in AMOUNTS if table.has(name)}
    if "count" not in amounts:
        _question_number(table)

    def fill(name: str, values: Floats) -> None:
        amounts[name] = np.where(np.isnan(amounts[name]), values, amounts[name]) if name in amounts else values

    if table.has("occupants"):
        fill("occupants_day", table["occupants"])
        fill("occupants_night", table["occupants"])
    if table.has("storeys") and (footprints := _footprints(table)):
        fill("floor_area_m2", _footprint_area_m2(table, footprints["footprint"]) * table["storeys"])
    if "floor_area_m2" not in amounts:
        _question_missing_area(table, "count" in amounts)
    if "count" not in amounts and not (table.has("cell") and "floor_area_m2" in amounts and not table.has("id")):
        amounts["count"] = np.ones(len(table))
    if per_m2 and "floor_area_m2" not in amounts:
        message = _("The study gives occupants or value by floor area. Add the column 'floor_area_m2'.")
        raise InputError(message, file=table.file)
    for name, rate in per_m2.items():
        fill(name, rate * amounts["floor_area_m2"])
    for name, values in amounts.items():
        if table.has(name) or name == "floor_area_m2" or name not in per_m2:
            table.reject(np.isnan(values), name, _("The cell is blank. Fill it in, or delete the row."))
    return {name: amounts[name] for name in AMOUNTS if name in amounts}


def _question_number(table: Table) -> None:
    for header in table.extra:
        if fold(header) == "number":
            message = _(
                "'{header}' could be a serial number, so it is not used. If it counts buildings, rename it 'count'.",
                header=header,
            )
            warn(f"{table.file}: {message}")


def _question_missing_area(table: Table, has_count: bool) -> None:
    for header in table.extra:
        if fold(header).startswith(("area", "مساحت", "متراژ")):
            message = _(
                "'{header}' could be the plot, the footprint or the floor area, so it is not used. If it is the floor "
                "area, rename it 'floor_area_m2'.",
                header=header,
            )
            if not (has_count or table.has("id") or np.isfinite(table["lon"]).any()):
                raise InputError(message, file=table.file)
            warn(f"{table.file}: {message}")


def _places(table: Table, sites: Sites, within_km: float) -> dict[str, Floats | Integers]:
    """A row without coordinates stands at its cell's site, and one without a cell is in the cell where it stands."""
    has_position = bool(np.isfinite(table["lon"]).any())
    if not (has_position or table.has("cell")):
        raise InputError(_("Give the columns 'lon' and 'lat', or 'cell' with the ids of the sites."), file=table.file)
    codes, names = pd.factorize(table["cell"])
    by_id = {fold(name): index for index, name in enumerate(sites.ids)} if table.has("cell") else {}
    by_id |= {name: index for index, name in enumerate(sites.ids)}
    cell = np.array([by_id.get(name, by_id.get(fold(name), -1)) for name in names])[codes]
    named = table["cell"] != "" if has_position else np.ones(len(table), dtype=bool)

    def unknown(row: int) -> str:
        return _("No site has this id.") + " " + suggest(table["cell"][row], sites.ids[:5000])

    table.reject(named & (cell < 0), "cell", unknown)
    lon, lat = (table["lon"], table["lat"]) if has_position else (sites.lon[cell], sites.lat[cell])
    if has_position and table.has("cell"):
        reach_km = max(within_km, _CELL_REACH_KM)
        away_km = distance_km(lon, lat, sites.lon[cell], sites.lat[cell])
        message = _(
            "This building is over {distance:g} km from the site of its cell. Check its coordinates and its cell, or "
            "raise within_km.",
            distance=reach_km,
        )
        table.reject(named & (cell >= 0) & (away_km > reach_km), "cell", message)
    unplaced = np.flatnonzero(~named & np.isfinite(lon + lat))
    if unplaced.size:
        cell[unplaced] = sites.locate(lon[unplaced], lat[unplaced], within_km)
        message = _(
            "This building is over {distance:g} km from every site. Check its coordinates, widen [sites], or raise "
            "within_km.",
            distance=within_km,
        )
        table.reject(unplaced[cell[unplaced] < 0], None, message)
    vs30 = np.where(np.isnan(table["vs30"]), sites.vs30[cell], table["vs30"])
    table.reject(table["weaker_vs30"] > vs30, "weaker_vs30", _("The weaker soil cannot be stiffer than the main one."))
    weaker = np.where(np.isnan(table["weaker_vs30"]), weaker_class_vs30(vs30), table["weaker_vs30"])
    return {"cell": cell, "lon": lon, "lat": lat, "vs30": vs30, "weaker_vs30": weaker}


def _assemble(rows: pd.DataFrame, sites: Sites, spellings: dict[str, str], occupancy: str, path: Path) -> BuildingFile:
    totals_read = {name: float(rows[name].sum()) for name in AMOUNTS if name in rows}
    codes, distinct = pd.factorize(rows["shares"].to_numpy())
    keys = tuple(dict.fromkeys(key for shares in distinct for key, _share in shares))
    parts = np.array([(keys.index(key), share) for shares in distinct for key, share in shares])
    counts = np.array([len(shares) for shares in distinct])
    source = np.repeat(np.arange(len(rows)), counts[codes])
    part = (np.cumsum(counts) - counts)[codes[source]] + np.arange(len(source)) - np.searchsorted(source, source)

    def column(name: str) -> Objects:
        return np.asarray(rows[name].to_numpy()[source])

    district, districts = pd.factorize(one_spelling(column("district")))
    use_codes, uses = pd.factorize(column("occupancy"))
    cell, lon, lat, vs30, weaker = (
        rows[name].to_numpy()[source] for name in ("cell", "lon", "lat", "vs30", "weaker_vs30")
    )
    inventory = Inventory(
        places=Sites(column("id"), lon, lat, vs30, sites.z2pt5[cell]),
        weaker_vs30=weaker,
        cell=cell,
        type=parts[part, 0].astype(np.int64),
        district=district,
        occupancy=np.array([occupancies().index(use or occupancy) for use in uses])[use_codes],
        amounts={name: rows[name].to_numpy()[source] * parts[part, 1] for name in totals_read},
    )
    if not inventory.weight.any():
        raise InputError(_("Every row has zero in '{column}'.", column=inventory.weight_name), file=path)
    if weightless := int(((inventory.weight == 0) & (sum(inventory.amounts.values()) > 0)).sum()):
        message = _(
            "{count:,} rows have zero in '{column}'. They count in the totals but not in the mean probabilities.",
            count=weightless,
            column=inventory.weight_name,
        )
        warn(message)
    has_positions = bool(((lon != sites.lon[cell]) | (lat != sites.lat[cell])).any())
    footprints = column("footprint") if "footprint" in rows else None
    return BuildingFile(inventory, keys, spellings, tuple(districts), footprints, has_positions, len(rows), totals_read)
