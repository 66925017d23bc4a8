"""Origin times from a catalogue's columns, which may give only a year, a month or a day."""

import re
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from larzeh.arrays import Floats
from larzeh.hazard.catalogue import DAY_S, HOUR_S, MINUTE_S, MONTH_S, SECOND_S, YEAR_S
from larzeh.i18n import _
from larzeh.io.cells import Cells
from larzeh.io.columns import Column, Date, Dated, Integer, Number, Year
from larzeh.io.dates import Calendar, jalali_to_gregorian, split_date
from larzeh.io.grids import trimmed
from larzeh.io.tables import Table
from larzeh.text import plain_digits

TIME_HEADERS = ("time", "origin time", "زمان", "زمان وقوع", "ساعت وقوع")
DATE_HEADERS = ("date", "datetime", "origin date", "تاریخ", "تاریخ وقوع", "تاریخ میلادی", "تاریخ شمسی")

_YEAR_ALONE = re.compile(r"-?\d{3,4}")
_YEAR_AND_MONTH = re.compile(r"-?\d{3,4}([-/])\d{1,2}")
_MOMENT = np.dtype([("time", "datetime64[ms]"), ("span_s", np.float64)])
_WRITTEN_YEAR = np.dtype([("gregorian", np.float64), ("is_jalali", np.bool_)])


@dataclass(frozen=True)
class _OriginDate(Dated):
    """A date that may stop at its year or month: its start, and the length of time that it leaves open."""

    missing = np.array(("NaT", np.nan), dtype=_MOMENT)
    dtype = _MOMENT

    def read(self, cells: Cells) -> NDArray[np.void]:
        codes, texts = cells.distinct
        completed, spans_s = zip(*map(_completed, texts), strict=True) if texts else ((), ())
        moments = np.empty(len(codes), dtype=_MOMENT)
        moments["time"] = Date(self.name, calendar=self.calendar).read(replace(cells, text=trimmed(completed)[codes]))
        moments["span_s"] = np.array(spans_s)[codes]
        return moments


@dataclass(frozen=True)
class _OriginYear(Dated):
    """A year, and whether it was Jalali, which decides what its month and day mean."""

    missing = np.array((np.nan, False), dtype=_WRITTEN_YEAR)
    dtype = _WRITTEN_YEAR

    def read(self, cells: Cells) -> NDArray[np.void]:
        years = np.empty(len(cells.text), dtype=_WRITTEN_YEAR)
        years["gregorian"] = Year(self.name, calendar=self.calendar).read(cells)
        years["is_jalali"] = years["gregorian"] > Year(self.name, calendar="gregorian").read(replace(cells, unit=""))
        return years


@dataclass(frozen=True)
class _Clock(Dated):
    """A time of day, in seconds."""

    missing = np.nan
    dtype = np.float64

    def read(self, cells: Cells) -> Floats:
        def seconds(text: str) -> float:
            written = split_date(f"2000-01-01 {text}") or split_date(text)
            return written.seconds if written and ":" in text else np.nan

        values: Floats = cells.each(seconds, np.float64)
        cells.reject(np.isnan(values), _("This is not a time of day. Write it like 01:56:52."))
        return values


def date_columns(calendar: Calendar, *, with_clock: bool) -> list[Column]:
    """A date column with a column for the time of day, or one column for both."""
    if not with_clock:
        return [_OriginDate("date", aliases=(*DATE_HEADERS, *TIME_HEADERS), calendar=calendar)]
    return [
        _OriginDate("date", aliases=DATE_HEADERS, calendar=calendar),
        _Clock("time", aliases=(*TIME_HEADERS, "ساعت"), required=False),
    ]


def year_columns(calendar: Calendar, *, short_names: bool) -> list[Column]:
    """A column for each part of the time. NOAA's short name for the minute, Mn, is otherwise a magnitude."""
    return [
        _OriginYear("year", aliases=("yr",), calendar=calendar),
        Integer("month", aliases=("mo", "ماه"), minimum=0, maximum=12, required=False),
        Integer("day", aliases=("dy", "روز"), minimum=0, maximum=31, required=False),
        Integer("hour", aliases=("hr", "ساعت"), minimum=0, maximum=24, required=False),
        Integer("minute", aliases=("min", "دقیقه", *["mn"] * short_names), minimum=0, maximum=59, required=False),
        Number("second", aliases=("sec", "ثانیه"), minimum=0, below=61, required=False),
        _Clock("time", aliases=TIME_HEADERS, required=False),
    ]


def origin_times(table: Table) -> tuple[NDArray[np.datetime64], Floats]:
    """Each event's time, and the span in seconds that its record leaves open. Faults are noted in the table."""
    if table.has("date"):
        time, span_s = table["date"]["time"], table["date"]["span_s"]
    else:
        time, span_s = _from_parts(table)
    if table.has("time"):
        timed = (span_s == DAY_S) & ~np.isnan(table["time"])
        time, span_s = time + _duration(np.where(timed, table["time"], 0)), np.where(timed, SECOND_S, span_s)
    return time, span_s


def _completed(text: str) -> tuple[str, float]:
    """A full date for the start of what the text names, and the length of that span."""
    text = plain_digits(text)
    if _YEAR_ALONE.fullmatch(text):
        return f"{text}-01-01", YEAR_S
    if match := _YEAR_AND_MONTH.fullmatch(text):
        return f"{text}{match[1]}01", MONTH_S
    return text, (DAY_S, MINUTE_S, SECOND_S)[min(text.count(":"), 2)]


def _from_parts(table: Table) -> tuple[NDArray[np.datetime64], Floats]:
    """Times from columns of years, months and so on, in which a month or day of zero means that it is unknown."""
    exact_year = np.nan_to_num(table["year"]["gregorian"], nan=2000)
    has_month = table["month"] > 0
    has_day = has_month & (table["day"] > 0)
    year = np.floor(exact_year).astype(np.int64)
    month = np.where(has_month, np.clip(table["month"], 1, 12), 1).astype(np.int64)
    day = np.where(has_day, np.clip(table["day"], 1, 31), 1).astype(np.int64)
    fraction = np.where(has_month, 0, exact_year - year)
    impossible = np.zeros(len(table), dtype=np.bool_)
    for row in np.flatnonzero(table["year"]["is_jalali"] & (fraction == 0)):
        try:
            year[row], month[row], day[row] = jalali_to_gregorian(int(year[row]) - 621, int(month[row]), int(day[row]))
        except ValueError:
            impossible[row] = True
    first_of_month = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    midnight = first_of_month.astype("datetime64[ms]") + (day - 1).astype("timedelta64[D]")
    # Historical dates are Julian, and that calendar has a leap day in every century year.
    julian_leap_day = (year < 1583) & (year % 4 == 0) & (month == 2) & (day == 29)
    impossible |= (midnight.astype("datetime64[M]") != first_of_month) & ~julian_leap_day
    table.reject(impossible, "day", _("The calendar has no such day. Check the month and the day."))

    span_s = np.select([has_day, has_month | (fraction > 0)], [DAY_S, MONTH_S], YEAR_S)
    seconds, known = fraction * 365 * DAY_S, has_day
    for name, unit_s in (("hour", HOUR_S), ("minute", MINUTE_S), ("second", SECOND_S)):
        known = known & ~np.isnan(table[name])
        seconds = seconds + np.where(known, np.clip(table[name], 0, 61) * unit_s, 0)
        span_s = np.where(known, unit_s, span_s)
    return midnight + _duration(seconds), span_s


def _duration(seconds: Floats) -> NDArray[np.timedelta64]:
    return np.round(seconds * 1000).astype("timedelta64[ms]")
