"""OpenQuake exposure: XML that says how to read the amounts of its assets, which lie in it or in CSV files."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
import pandas as pd

from larzeh.arrays import Floats
from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.io import units
from larzeh.io.columns import Column, Number
from larzeh.io.tables import Table
from larzeh.io.xml import read_xml
from larzeh.notices import warn

_COSTS = ("structural", "nonstructural", "contents")
_BASES = {"area": ("per_asset", "aggregated"), **dict.fromkeys(_COSTS, ("per_asset", "aggregated", "per_area"))}

AMOUNT_COLUMNS: tuple[Column, ...] = (
    Number("number", aliases=("value-number",), minimum=0),
    *(Number(name, aliases=(f"value-{name}",), required=False, minimum=0) for name in (*_COSTS, "area")),
    *(Number(name, aliases=(f"occupants_{name}",), required=False, minimum=0) for name in ("day", "night")),
)


@dataclass(frozen=True)
class ExposureHeader:
    sources: tuple[Path | pd.DataFrame, ...]
    bases: Mapping[str, str]
    """For each cost and the area, whether it is per_asset, aggregated or per_area."""
    headers: Mapping[str, str] = field(default_factory=dict)
    """The CSV's own header for each of OpenQuake's fields, where it differs."""
    area_to_m2: float = 1.0
    is_xml: bool = False

    @classmethod
    def for_csv(cls, path: Path, basis: str | None) -> "ExposureHeader":
        return cls((path,), dict.fromkeys(_BASES, basis) if basis else {})


def read_exposure_header(path: Path) -> ExposureHeader:
    model = read_xml(path).find("{*}exposureModel")
    listing = "" if model is None else (model.findtext("{*}assets") or "").strip()
    assets = [] if model is None else model.findall("{*}assets/{*}asset")
    if model is None or not (listing or assets):
        message = _("Give an OpenQuake exposureModel whose <assets> element holds its assets or names their CSV files.")
        raise InputError(message, file=path)
    bases = {cost.get("name", ""): cost.get("type", "") for cost in model.iterfind(".//{*}costType")}
    area_to_m2: float | None = 1.0
    if (area := model.find("{*}conversions/{*}area")) is not None:
        bases["area"], area_to_m2 = area.get("type", ""), units.factor(area.get("unit", "m2"), "m2")
    if area_to_m2 is None:
        raise InputError(_("The unit of area is not known. Use SQM."), file=path, key="area")
    for name, allowed in _BASES.items():
        if bases.get(name, allowed[0]) not in allowed:
            message = _("The type '{type}' must be one of: {types}.", type=bases[name], types=", ".join(allowed))
            raise InputError(message, file=path, key=name)
    if assets:
        return ExposureHeader((pd.DataFrame(map(_asset_row, assets)),), bases, {}, area_to_m2, is_xml=True)
    headers = {_field_name(each): each.get("input", "") for each in model.iterfind("{*}exposureFields/{*}field")}
    names = [listing] if (path.parent / listing[:200]).is_file() else listing.split()
    return ExposureHeader(tuple(path.parent / name for name in names), bases, headers, area_to_m2, is_xml=True)


def _field_name(element: Element) -> str:
    """A cost is named as "structural", as "value-structural", or as "value" with that type."""
    return element.get("type") or element.get("oq", "").removeprefix("value-").removeprefix("occupants_")


def _asset_row(asset: Element) -> dict[str, str]:
    row: dict[str, str] = {}
    for part in (*asset.iterfind("{*}tags"), *asset.iterfind("{*}location")):
        row |= part.attrib
    row |= {"number": "1"} | asset.attrib
    row |= {cost.get("type", ""): cost.get("value", "") for cost in asset.iterfind("{*}costs/{*}cost")}
    occupancies = asset.iterfind("{*}occupancies/{*}occupancy")
    return row | {each.get("period", "").lower(): each.get("occupants", "") for each in occupancies}


def exposure_amounts(table: Table, header: ExposureHeader) -> dict[str, Floats]:
    """Row totals under the inventory's names. A building's value is its structural plus its nonstructural cost."""
    number = table["number"]
    totals: dict[str, Floats] = {}
    for name in filter(table.has, _BASES):
        table.reject(np.isnan(table[name]), name, _("The cell is blank. Fill it in, or delete the row."))
        basis = header.bases.get(name)
        if basis is None and (number != 1).any():
            message = _(
                "It is not said whether this is for one building or for the whole row. Give the exposure's XML "
                "header as the file, or set openquake_amounts to 'per_asset' or 'aggregated'."
            )
            raise InputError(message, file=table.file, column=table.header(name))
        if basis == "per_area" and "area" not in totals:
            raise InputError(_("A cost per area needs the column 'area'."), file=table.file, column=table.header(name))
        totals[name] = table[name] * (totals["area"] if basis == "per_area" else number if basis == "per_asset" else 1)
    amounts = {"count": number} | {f"occupants_{time}": table[time] for time in ("day", "night") if table.has(time)}
    if "area" in totals:
        amounts["floor_area_m2"] = totals["area"] * header.area_to_m2
    if "contents" in totals:
        amounts["contents_value"] = totals["contents"]
    if "structural" in totals:
        amounts["value"] = totals["structural"] + totals.get("nonstructural", 0)
        if "nonstructural" not in totals:
            message = _(
                "{file} has no nonstructural cost, so its structural cost is taken as the whole building's value.",
                file=table.file,
            )
            warn(message)
    return amounts
