"""The features of a GIS layer of sources, each as the keys that would give it in a study file."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.io.columns import Number, Text
from larzeh.study.stages.hazard.section import AreaKeys, FaultKeys, PointKeys, SourceKeys

if TYPE_CHECKING:
    from larzeh.io.tables import Table

Keys = TypeVar("Keys", bound=SourceKeys)

_LAW = (
    Number("b", aliases=("b_value",), above=0, maximum=3, required=False),
    Number("beta", aliases=("بتا",), above=0, maximum=7, required=False),
    Number("a_value", minimum=-30, maximum=15, required=False),
    Number("annual_rate", aliases=("lambda", "آهنگ سالانه"), minimum=0, maximum=1e6, required=False),
    Number("mmin", aliases=("min_mag", "بزرگای کمینه"), minimum=0, maximum=10, required=False),
    Number("mmax", aliases=("max_mag", "بزرگای بیشینه"), minimum=0, maximum=10, required=False),
)
_STYLE = (
    Number("depth_km", unit="km", aliases=("عمق",), minimum=0, maximum=700, required=False),
    Number("top_km", unit="km", minimum=0, maximum=700, required=False),
    Number("bottom_km", unit="km", above=0, maximum=700, required=False),
    Number("strike", unit="deg", aliases=("امتداد",), minimum=0, maximum=360, required=False),
    Number("dip", unit="deg", aliases=("شیب",), above=0, maximum=90, required=False),
    Number("rake", unit="deg", aliases=("ریک",), minimum=-180, maximum=180, required=False),
)
_SPREAD_COLUMNS = (*_LAW, *_STYLE, Text("name", required=False))
_RECORD_FIELDS = ("dip", "dip_direction", "rake", "top_km", "bottom_km", "width_km", "slip_mm_yr")
# A feature that gives one key of a row overrides them all.
_ALTERNATIVES = (
    ("b", "beta"),
    ("slip_mm_yr", "a_value", "annual_rate"),
    ("width_km", "bottom_km"),
    ("depth_km", "depth_weights"),
)


@dataclass(frozen=True, eq=False)
class Feature(Generic[Keys]):
    row: int
    keys: Keys
    geometry: Any


def fault_features(entry: FaultKeys) -> list[Feature[FaultKeys]]:
    from larzeh.io.faults import read_faults
    from larzeh.io.layers import read_layer

    assert entry.file is not None
    _refuse_beside_file(entry.trace, "trace")
    of_law = {column.name: entry.columns[column.name] for column in _LAW if column.name in entry.columns}
    others = {name: header for name, header in entry.columns.items() if name not in of_law}
    records = read_faults(entry.file, entry.layer, entry.where, entry.crs, others)
    laws = read_layer(entry.file, _LAW, kind="line", layer=entry.layer, crs=entry.crs, own_headers=of_law)
    index_of = {row: index for index, row in enumerate(laws.rows.tolist())}
    found = []
    for record in records:
        own = {name: value for name in _RECORD_FIELDS if (value := getattr(record, name)) is not None}
        own |= _numbers(laws, index_of[record.row], _LAW)
        if own.keys() & {"a_value", "annual_rate"}:
            own.pop("slip_mm_yr", None)
        found.append((record.row, "" if record.name == str(record.row) else record.name, own, record.trace))
    return _features(entry, found)


def area_features(entry: AreaKeys) -> list[Feature[AreaKeys]]:
    from larzeh.io.layers import read_layer

    assert entry.file is not None
    _refuse_beside_file(entry.polygon, "polygon")
    table = read_layer(entry.file, _SPREAD_COLUMNS, kind="polygon", layer=entry.layer, crs=entry.crs)
    return _spread_features(entry, table, table.geometry)


def point_features(entry: PointKeys) -> list[Feature[PointKeys]]:
    import shapely

    from larzeh.io.layers import read_points

    assert entry.file is not None
    _refuse_beside_file(entry.lon, "lon")
    table = read_points(entry.file, _SPREAD_COLUMNS, sheet=entry.layer, crs=entry.crs)
    return _spread_features(entry, table, shapely.points(table["lon"], table["lat"]))


def _spread_features(entry: Keys, table: "Table", shapes: Any) -> list[Feature[Keys]]:
    from larzeh.io.selection import rows_where

    found = []
    for index in np.flatnonzero(rows_where(table, entry.where)).tolist():
        own: dict[str, Any] = _numbers(table, index, (*_LAW, *_STYLE))
        if "depth_km" in own:
            own["depth_km"] = [own["depth_km"]]
        found.append((int(table.rows[index]), table["name"][index], own, shapes[index]))
    return _features(entry, found)


def _features(entry: Keys, found: list[tuple[int, str, dict[str, Any], Any]]) -> list[Feature[Keys]]:
    """A feature with no name, or with another's, is told apart by its row."""
    assert entry.file is not None
    names = Counter(name for _row, name, _own, _geometry in found)
    features = []
    for row, name, own, geometry in found:
        label = name if name and names[name] == 1 else f"{name or entry.name or entry.file.stem} {row}"
        features.append(Feature(row, _filled(entry, {**own, "name": label}), geometry))
    return features


def _filled(entry: Keys, own: Mapping[str, Any]) -> Keys:
    overridden = {key: None for keys in _ALTERNATIVES if own.keys() & keys for key in keys if hasattr(entry, key)}
    return entry.model_copy(update={**overridden, **own})


def _numbers(table: "Table", index: int, columns: tuple[Number, ...]) -> dict[str, float]:
    values = {column.name: float(table[column.name][index]) for column in columns}
    return {name: value for name, value in values.items() if not np.isnan(value)}


def _refuse_beside_file(value: object, key: str) -> None:
    if value is not None:
        raise InputError(_("Give either file or {key}, not both.", key=key), key=key)
