"""Earthquake catalogues as downloaded from ComCat, ISC-GEM, NOAA and IRSC, or kept in the user's own sheet."""

import os
import re
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from larzeh.arrays import Booleans, Floats, Objects
from larzeh.errors import InputError, Problems
from larzeh.hazard.catalogue import MINUTE_S, UNKNOWN_TYPE, Catalogue
from larzeh.i18n import _
from larzeh.io.catalogue_times import DATE_HEADERS, date_columns, origin_times, year_columns
from larzeh.io.columns import Column, Id, Number, Text
from larzeh.io.coordinates import not_degrees, not_degrees_fault, warn_if_swapped
from larzeh.io.dates import Calendar
from larzeh.io.files import FilePath, read_bytes, text_of
from larzeh.io.grids import Grid, trimmed
from larzeh.io.headers import match_headers
from larzeh.io.tables import Source, Table, checked, interpret, read_table
from larzeh.notices import warn
from larzeh.text import fold

_MAGNITUDE_WORDS = ("magnitude", "mag", "mag.", "m", "eq_primary", "بزرگا", "بزرگی", "بزرگای زلزله", "بزرگی زلزله")
_TYPE_HEADERS = ("magnitude_type", "magtype", "mtype", "نوع بزرگا", "نوع بزرگی", "مقیاس بزرگا", "مقیاس")
# Where an event has several magnitudes, the first of these is taken.
_SCALES = ("Mw", "Ms", "mb", "ML", "MN", "MD", "MFA", "UNK")
# In everyday Persian any magnitude is given in "Richter", so that word names no scale.
_PERSIAN_SCALES = {"Mw": ("گشتاوری",), "Ms": ("موج سطحی",), "mb": ("موج حجمی",), "ML": ("محلی",), "UNK": ("ریشتر",)}
_IRSC_HEADER = re.compile(r"^ *NO\. +Event ID\.? +Date +Origin Time +Lat\.? +Long\.? +Depth +Mag", re.I | re.M)
_IRSC_FIELDS = ["number", "id", "date", "time", "lat", "lon", "depth_km", "magnitude"]


def read_catalogue_file(
    source: Source, *, sheet: str | None = None, calendar: Calendar = "auto", magnitude_type: str | None = None
) -> Catalogue:
    """Every event of a catalogue, in the file's order. `magnitude_type` names the scale where the file does not."""
    columns = partial(_columns, calendar=calendar)
    is_file = isinstance(source, str | os.PathLike)
    if isinstance(source, str | os.PathLike) and (grid := _irsc_grid(source)):
        table = interpret(grid, match_headers(grid.headers, columns), str(source), Problems())
        checked(table, _check)
    else:
        table = read_table(source, columns, sheet=sheet, check=_check, name=_("the catalogue"))
    warn_if_swapped(table["lon"], table["lat"], table.file)
    magnitude, types = _magnitudes(table, magnitude_type or UNKNOWN_TYPE)
    time, time_span_s = origin_times(table)
    events = Catalogue(
        ids=table["id"],
        source=np.full(len(table), Path(str(source)).name if is_file else "", dtype=object),
        time=time,
        time_span_s=time_span_s,
        lon=table["lon"],
        lat=table["lat"],
        depth_km=table["depth_km"],
        magnitude=magnitude,
        magnitude_type=types,
        mw=np.full(len(table), np.nan),
        is_earthquake=_is_earthquake(table),
    )
    _warn_of_repeats(events, table)
    return events


def _check(table: Table) -> None:
    origin_times(table)
    lon, lat = table["lon"], table["lat"]
    table.reject(not_degrees(lon, lat), "lon", lambda row: _not_degrees(lon[row], lat[row]))


def _not_degrees(lon: float, lat: float) -> str:
    if max(abs(lon), abs(lat)) <= 1000:
        return not_degrees_fault(lon, lat)
    return _("({x:.10g}, {y:.10g}) looks like metres (UTM). Give longitude and latitude in degrees.", x=lon, y=lat)


def _warn_of_repeats(events: Catalogue, table: Table) -> None:
    """Two downloads pasted into one sheet would count their shared events twice."""
    records = pd.DataFrame({"time": events.seconds, "lon": events.lon, "lat": events.lat, "size": events.magnitude})
    repeated = records.duplicated().to_numpy() & (events.time_span_s <= MINUTE_S)
    if table.has("id"):
        repeated |= records.assign(id=events.ids)[["time", "id"]].duplicated().to_numpy() & (events.ids != "")
    if repeated.any():
        warn(
            _(
                "{file}: rows that repeat an earlier earthquake: {count}, first at row {row}. Each is counted, so "
                "delete the repeats.",
                file=table.file,
                count=int(repeated.sum()),
                row=int(table.rows[repeated][0]),
            )
        )


def _irsc_grid(path: FilePath) -> Grid | None:
    """The first fields of each line of an IRSC bulletin, whose headers and places hold spaces; else None."""
    data = read_bytes(path)
    if b"origin" not in data[:20_000].replace(b"\x00", b"").lower() or data.startswith((b"PK", b"\xd0\xcf")):
        return None
    text = text_of(data, path).replace("\u00a0", " ")
    if not (header := _IRSC_HEADER.search(text)):
        return None
    skipped = text.count("\n", 0, header.end()) + 1
    lines = enumerate(text.split("\n")[skipped:], start=skipped + 1)
    rows = {row: line.split() for row, line in lines if line.strip() and not _IRSC_HEADER.match(line)}
    if not rows:
        raise InputError(_("The table has no rows below its header. Add at least one."), file=path)
    problems = Problems()
    for row, fields in rows.items():
        # Nothing marks an empty field, so only the count shows that the RMS has not slid under the magnitude.
        if len(fields) < 12 or not fields[11].isdigit():
            message = _("The line lacks one of the bulletin's twelve fields before the place. Mend or delete it.")
            problems.add(message, file=path, row=row)
    problems.raise_any()
    cells = trimmed([fields[: len(_IRSC_FIELDS)] for fields in rows.values()])
    return Grid(_IRSC_FIELDS, list(cells.T), np.array(list(rows), dtype=np.int64))


def _columns(headers: list[str], calendar: Calendar) -> list[Column]:
    """The columns to expect under these headers."""
    names = {fold(re.sub(r"[(\[].*", "", header)).strip("#") for header in headers}

    def found(*spellings: str) -> bool:
        return any(fold(spelling) in names for spelling in spellings)

    short_names = found("mo") and found("dy")
    if calendar == "auto" and found("eq_mag_ms", "mmi int"):
        calendar = "gregorian"
    has_date = "date" in match_headers(headers, date_columns(calendar, with_clock=True)).found
    if (
        has_date
        or "year" not in match_headers(headers, by_parts := year_columns(calendar, short_names=short_names)).found
    ):
        times = date_columns(calendar, with_clock=has_date or found(*DATE_HEADERS))
    else:
        times = by_parts
    return [
        *times,
        Id("id", aliases=("eventid", "event id.", "i_d"), unique=False, required=False, blank=True),
        Number("lon", aliases=("long.", "lon.", "طول جغرافیایی", "longitude", "طول"), unit="deg"),
        Number("lat", aliases=("lat.", "عرض جغرافیایی", "latitude", "عرض"), unit="deg"),
        Number(
            "depth_km",
            aliases=("focal depth", "عمق", "عمق کانونی"),
            unit="km",
            minimum=-10,
            maximum=800,
            required=False,
        ),
        *_magnitude_columns(headers, skip="MN" if short_names else ""),
        # ComCat's "type" is the kind of event; beside no other type of magnitude, it is that type.
        Text("magnitude_type", aliases=_TYPE_HEADERS if found(*_TYPE_HEADERS) else ("type", "نوع"), required=False),
        *([Text("event_type", aliases=("type",), required=False)] if found("magtype") and found("type") else []),
    ]


def _magnitude_columns(headers: list[str], skip: str) -> list[Column]:
    """A column per scale that a header names, as in "Ms" or "Magnitude (Ms)", and one for any other magnitude."""
    columns: list[Column] = []
    unclaimed = list(headers)
    for scale in _SCALES:
        names = (scale, *_PERSIAN_SCALES.get(scale, ()))
        spellings = {fold(word + name) for word in ("", "eq_mag", "بزرگای", *_MAGNITUDE_WORDS) for name in names}
        named = [header for header in headers if fold(re.sub(r"[()\[\]]", "", header)) in spellings]
        if named and scale != skip:
            columns.append(Number(scale, aliases=named, minimum=-3, maximum=10, blank=True))
            unclaimed = [header for header in unclaimed if header not in named]
    plain = Number("magnitude", aliases=_MAGNITUDE_WORDS, minimum=-3, maximum=10, blank=True)
    return [*columns, plain] if not columns or match_headers(unclaimed, [plain]).found else columns


def _magnitudes(table: Table, untyped: str) -> tuple[Floats, Objects]:
    """Each event's best magnitude and its type, which is blank where it has none."""
    stated = np.where(table["magnitude_type"] == "", untyped, table["magnitude_type"])
    offers: list[tuple[Floats, Objects | str]] = [
        (table[name], stated if name in ("UNK", "magnitude") else name)
        for name in (*_SCALES, "magnitude")
        if table.has(name)
    ]
    magnitude, types = np.full(len(table), np.nan), np.full(len(table), "", dtype=object)
    for values, scale in offers:
        # Sheets with a column per scale often write 0 for "not measured".
        fresh = np.isnan(magnitude) & ~np.isnan(values) & ((values != 0) | (len(offers) == 1))
        magnitude, types = np.where(fresh, values, magnitude), np.where(fresh, scale, types)
    return magnitude, types


def _is_earthquake(table: Table) -> Booleans:
    kinds = table["event_type"] if table.has("event_type") else [""] * len(table)
    return np.array([kind.lower() in ("earthquake", "") for kind in kinds], dtype=np.bool_)
