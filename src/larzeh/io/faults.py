"""Fault traces and their attributes from a GIS layer, under larzeh's names or those of GEM's fault database."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import shapely

from larzeh.arrays import Floats
from larzeh.errors import InputError, suggest
from larzeh.geo.projection import LocalProjection, distance_km
from larzeh.i18n import _
from larzeh.io.columns import Column, Number, Text
from larzeh.io.files import FilePath
from larzeh.io.layers import read_layer
from larzeh.io.numbers import parse_number
from larzeh.io.selection import Where, rows_where
from larzeh.io.tables import Table
from larzeh.notices import warn
from larzeh.text import fold

_WIDEST_GAP_KM = 5.0

_NUMBERS = (
    Number("magnitude", aliases=("mw", "mag", "بزرگا", "بزرگی"), minimum=3, maximum=9.5, required=False),
    Number("dip", unit="deg", aliases=("شیب",), above=0, maximum=90, required=False),
    Number("rake", unit="deg", aliases=("ریک", "زاویه لغزش"), minimum=-180, maximum=360, required=False),
    Number("top_km", unit="km", aliases=("ztor_km", "usd", "عمق لبه بالا"), minimum=0, maximum=200, required=False),
    Number("bottom_km", unit="km", aliases=("lsd", "عمق لبه پایین"), above=0, maximum=300, required=False),
    Number("width_km", unit="km", aliases=("پهنا", "پهنای گسل"), above=0, maximum=300, required=False),
    Number("slip_mm_yr", unit="mm/yr", aliases=("slip_rate", "نرخ لغزش"), minimum=0, maximum=200, required=False),
)
# GEM writes these as "(most likely, least, greatest)". The short names are as a shapefile cuts them.
GEM_COLUMNS = {
    "dip": Text("average_dip", aliases=("average_di",), required=False),
    "rake": Text("average_rake", aliases=("average_ra",), required=False),
    "top_km": Text("upper_seis_depth", aliases=("upper_seis",), required=False),
    "bottom_km": Text("lower_seis_depth", aliases=("lower_seis",), required=False),
    "slip_mm_yr": Text("net_slip_rate", aliases=("net_slip_r",), required=False),
}
_TEXTS = (
    Text("name", aliases=("fault", "fault_name", "نام گسل", "گسل"), required=False),
    Text("dip_direction", aliases=("dip_dir", "dip_direct", "جهت شیب"), required=False),
    Text("slip_type", aliases=("mechanism", "سازوکار"), required=False),
)
# An oblique mechanism lies halfway between its two parts.
_RAKES = {
    90: ("reverse", "thrust", "blind thrust", "subduction thrust", "معکوس", "رانده", "راندگی"),
    -90: ("normal", "نرمال", "عادی"),
    0: ("sinistral", "left-lateral", "sinistral transform", "strike-slip", "امتدادلغز", "راستالغز", "چپگرد"),
    180: ("dextral", "right-lateral", "dextral transform", "راستگرد"),
    45: ("sinistral-reverse", "reverse-sinistral"),
    135: ("dextral-reverse", "reverse-dextral"),
    -45: ("sinistral-normal", "normal-sinistral"),
    -135: ("dextral-normal", "normal-dextral"),
}
_RAKE_OF = {fold(word): float(rake) for rake, words in _RAKES.items() for word in words}


@dataclass(frozen=True, eq=False)
class FaultRecord:
    """One feature of a layer. What it does not give is None, and its name is then its number.

    The trace has rows of lon, lat. The rake lies in [-180, 180].
    """

    name: str
    row: int
    trace: Floats
    dip_direction: str | None
    magnitude: float | None
    dip: float | None
    rake: float | None
    top_km: float | None
    bottom_km: float | None
    width_km: float | None
    slip_mm_yr: float | None


def read_faults(
    path: FilePath,
    layer: str | None = None,
    where: Where | None = None,
    crs: str | int | None = None,
    columns: Mapping[str, str] | None = None,
) -> list[FaultRecord]:
    """The lines of a layer that meet `where`, in the layer's order. `columns` names the attribute for a quantity."""
    # GEM's own attributes hold triples, which only its columns read.
    own_headers = {
        GEM_COLUMNS[name].name if _is_gem_header(name, own) else name: own for name, own in (columns or {}).items()
    }
    expected = (*_NUMBERS, *_TEXTS, *GEM_COLUMNS.values())
    table = read_layer(path, expected, kind="line", layer=layer, crs=crs, own_headers=own_headers)
    chosen = np.flatnonzero(rows_where(table, where)).tolist()
    fill_from_gem_columns(table, _NUMBERS, chosen)
    _fill_rakes(table, chosen)
    traces = _traces(table, chosen)
    table.raise_problems()
    return [
        FaultRecord(
            name=table["name"][index] or str(table.rows[index]),
            row=int(table.rows[index]),
            trace=trace,
            dip_direction=table["dip_direction"][index] or None,
            **{column.name: _known(table[column.name][index]) for column in _NUMBERS},
        )
        for index, trace in zip(chosen, traces, strict=True)
    ]


def _known(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


def _is_gem_header(name: str, header: str) -> bool:
    gem = GEM_COLUMNS.get(name)
    return gem is not None and fold(header) in map(fold, (gem.name, *gem.aliases))


def fill_from_gem_columns(table: Table, columns: Iterable[Column], chosen: list[int]) -> None:
    """Fill the blanks of these columns, in the chosen rows, with GEM's most likely values."""
    for column in columns:
        if not isinstance(column, Number) or (gem := GEM_COLUMNS.get(column.name)) is None:
            continue
        for index in chosen:
            text = table[gem.name][index]
            likeliest = text.strip("()").partition(",")[0].strip() if text.startswith("(") else text
            if not likeliest or not np.isnan(table[column.name][index]):
                continue
            try:
                value = parse_number(likeliest)
            except InputError:
                value = np.nan
            if np.isnan(value) or not column.allows(value):
                message = _("This is not a possible value of {quantity}. Mend it or clear it.", quantity=column.name)
                table.reject([index], gem.name, message)
            table[column.name][index] = value


def _fill_rakes(table: Table, chosen: list[int]) -> None:
    """Take a missing rake from the name of the mechanism."""
    rakes, mechanisms = table["rake"], table["slip_type"]
    rakes[rakes > 180] -= 360
    named = [index for index in chosen if np.isnan(rakes[index]) and mechanisms[index]]
    if named:
        warn(
            _(
                "{file}: faults with a mechanism but no rake ({count}) take 90 if reverse, -90 if normal, 0 or 180 if "
                "strike-slip, and halfway between if oblique.",
                file=table.file,
                count=len(named),
            )
        )
    for index in named:
        rakes[index] = _RAKE_OF.get(fold(mechanisms[index]), np.nan)
        if np.isnan(rakes[index]):
            offer = suggest(mechanisms[index], (words[0] for words in _RAKES.values()))
            table.reject([index], "slip_type", _("This mechanism is not known. Give a rake, or mend it.") + " " + offer)


def _traces(table: Table, chosen: list[int]) -> list[Floats]:
    """Each feature as one line, with short gaps between its pieces bridged."""
    assert table.geometry is not None
    traces, bridged = [], 0
    for index in chosen:
        pieces = shapely.get_parts(table.geometry[index])
        if len(pieces) > 1:
            pieces = shapely.get_parts(shapely.line_merge(table.geometry[index]))
        lines = [shapely.get_coordinates(piece) for piece in pieces]
        if len(lines) > 1:
            lines = _end_to_end(lines)
            ends, starts = np.array([line[-1] for line in lines[:-1]]), np.array([line[0] for line in lines[1:]])
            gap_km = distance_km(*ends.T, *starts.T).max()
            bridged += 1
            if gap_km > _WIDEST_GAP_KM:
                message = _(
                    "The trace is in pieces whose ends are {gap:.1f} km apart. Join them, or make each a feature.",
                    gap=gap_km,
                )
                table.reject([index], None, message)
        traces.append(np.vstack(lines) if lines else np.empty((0, 2)))
    if bridged:
        warn(_("{file}: traces in several pieces ({count}) were joined end to end.", file=table.file, count=bridged))
    return traces


def _end_to_end(lines: list[Floats]) -> list[Floats]:
    """Turn and sort the pieces of a trace to run one way along its long axis."""
    lon, lat = np.vstack(lines).T
    projection = LocalProjection.around(lon, lat)
    axis = np.linalg.eigh(np.cov(projection.to_km(lon, lat))).eigenvectors[:, -1]

    def along(point: Floats) -> float:
        return float(axis @ projection.to_km(*point))

    turned = [line if along(line[0]) <= along(line[-1]) else line[::-1] for line in lines]
    return sorted(turned, key=lambda line: along(line[0]))
