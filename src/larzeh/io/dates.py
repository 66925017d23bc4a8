"""Jalali and Gregorian dates and years, as far back as the historical catalogues go."""

import math
import re
from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.text import fold, plain_digits

Calendar = Literal["auto", "gregorian", "jalali"]

# A year in this span, with no sign of its calendar, is Jalali (AD 1871 to 2072) unless other years show otherwise.
FIRST_JALALI_YEAR, LAST_JALALI_YEAR = 1250, 1450

_LONGEST_DATE = 80
_GREGORIAN_MONTHS = (
    "january|jan|ژانویه february|feb|فوریه march|mar|مارس april|apr|آوریل may|مه|می june|jun|ژوئن "
    "july|jul|ژوئیه|جولای august|aug|اوت|آگوست september|sep|sept|سپتامبر october|oct|اکتبر "
    "november|nov|نوامبر december|dec|دسامبر"
)
_JALALI_MONTHS = (
    "فروردین|farvardin اردیبهشت|ordibehesht خرداد|khordad تیر|tir مرداد|امرداد|mordad شهریور|shahrivar "
    "مهر|mehr آبان|aban آذر|azar دی|dey بهمن|bahman اسفند|esfand"
)
_CALENDARS: tuple[tuple[Calendar, str, str], ...] = (
    ("gregorian", _GREGORIAN_MONTHS, "gregorian|ad|ce|utc|gmt|میلادی|م"),
    ("jalali", _JALALI_MONTHS, "jalali|shamsi|solar|persian|sh|شمسی|هجری شمسی|خورشیدی|جلالی|ش|هش"),
)
_MONTHS = {
    fold(name): (number, calendar)
    for calendar, months, _words in _CALENDARS
    for number, names in enumerate(months.split(), 1)
    for name in names.split("|")
}
_CALENDAR_WORDS = {fold(word): calendar for calendar, _months, words in _CALENDARS for word in words.split("|")}
_TIME = re.compile(
    r"(?:T|[ ,_-]+)(\d{1,2}):(\d{1,2})(?::(\d{1,2}(?:[.,]\d*)?))? *(AM|PM|ق\.ظ|ب\.ظ)?"
    r" *(?:Z|UTC|GMT)?(?:([+-])(\d\d):?(\d\d)?)?$",
    re.IGNORECASE,
)
_NUMERIC = re.compile(r"(-?\d{1,4}) *([-/. ]) *(\d{1,2}) *\2 *(\d{1,4})")


class WrittenDate(NamedTuple):
    """A date's parts. Where `either_order` is set, month and day may be the other way round."""

    year: int
    month: int
    day: int
    seconds: float = 0.0
    calendar: Calendar = "auto"
    either_order: bool = False


def calendar_named(word: str) -> Calendar:
    return _CALENDAR_WORDS.get(fold(word).replace(".", ""), "auto")


def calendar_ending(header: str) -> str:
    """The calendar that a header such as تاریخ میلادی names in its last word, or else nothing."""
    return next((name for name in ("میلادی", "شمسی") if fold(header).strip("*:").endswith(name)), "")


def order_named(remark: str) -> str | None:
    """Which comes first, "day" or "month", where a header's remark is like dd/mm/yyyy or mm/dd/yyyy."""
    return {"dmy": "day", "mdy": "month"}.get("".join(dict.fromkeys(re.findall("[a-z]", remark.lower()))))


def is_future_jalali(year: float) -> bool:
    """Whether a Jalali year is still to come. An offline computer's clock may be years slow."""
    return year + 621 > max(date.today().year, 2026) + 1


def guess_calendar(years: Iterable[float]) -> Calendar | None:
    """The calendar of those years in a column that lie in the Jalali span; None where it cannot be told.

    They are Jalali if the column has no others and none would then lie in the future. They are Gregorian if it has
    both historical years and years too late to be Jalali. Otherwise they may be either.
    """
    known = [year for year in years if not math.isnan(year)]
    others = [year for year in known if not FIRST_JALALI_YEAR <= year <= LAST_JALALI_YEAR]
    if not others:
        return None if is_future_jalali(max(known, default=0)) else "jalali"
    historical = any(year < 1850 and not 0 <= year < 100 for year in others)
    if len(others) == len(known) or (historical and max(others) > LAST_JALALI_YEAR):
        return "gregorian"
    return None


def ambiguous_calendar() -> str:
    return _(
        "The year may be Jalali or Gregorian. Use one calendar, and write (Jalali) or (Gregorian) after the "
        "column's name."
    )


def split_date(typed: str) -> WrittenDate | None:
    """The parts of a date with a full year, and its time of day in UTC; None if the text is no such date."""
    text, seconds = plain_digits(typed).strip(), 0.0
    if len(text) > _LONGEST_DATE:
        return None
    if time := _TIME.search(text):
        hour, minute, second = int(time[1]), int(time[2]), float((time[3] or "0").replace(",", "."))
        if hour > (12 if time[4] else 23) or minute > 59 or second >= 61:
            return None
        if time[4]:
            hour = hour % 12 + (12 if time[4].upper() in ("PM", "ب.ظ") else 0)
        offset = int(f"{time[5]}1") * (int(time[6]) * 60 + int(time[7] or 0)) if time[5] else 0
        text, seconds = text[: time.start()], (hour * 60 + minute - offset) * 60 + second
    if match := _NUMERIC.fullmatch(text):
        first, _sign, middle, last = match.groups()
        if len(first) > 2 and len(last) <= 2:
            return WrittenDate(int(first), int(middle), int(last), seconds)
        if len(last) > 2 and len(first) <= 2:
            return WrittenDate(int(last), int(middle), int(first), seconds, either_order=True)
        return None
    if re.fullmatch(r"[12]\d{7}", text):
        return WrittenDate(int(text[:4]), int(text[4:6]), int(text[6:]), seconds)
    words = [fold(word).removesuffix("ماه") for word in re.findall(r"[^\W\d]+", text)]
    numbers = sorted(re.findall(r"\d+", text), key=len)
    named = fold("".join(words))
    if named in _MONTHS and len(numbers) == 2 and len(numbers[0]) <= 2 < len(numbers[1]) <= 4:
        month, calendar = _MONTHS[named]
        return WrittenDate(int(numbers[1]), month, int(numbers[0]), seconds, calendar)
    return None


@lru_cache(maxsize=100_000)
def jalali_to_gregorian(year: int, month: int, day: int) -> tuple[int, int, int]:
    """The Gregorian year, month and day. Raises ValueError for a day that the Jalali calendar lacks.

    >>> jalali_to_gregorian(1382, 10, 5)
    (2003, 12, 26)
    """
    import jdatetime

    found: date = jdatetime.date(year, month, day).togregorian()
    return found.year, found.month, found.day


def moment(written: WrittenDate, calendar: Calendar | None, order: str | None = None) -> np.datetime64:
    """Settle a written date, given its column's calendar and order ("day" or "month" first); else an InputError."""
    year, month, day = written[:3]
    if written.calendar != "auto":
        calendar = written.calendar
    elif calendar is None and FIRST_JALALI_YEAR <= year <= LAST_JALALI_YEAR:
        raise InputError(ambiguous_calendar())
    if calendar == "jalali" and year > LAST_JALALI_YEAR:
        raise InputError(_("The year is too late to be Jalali. Use one calendar in the column."))
    if written.either_order and calendar != "jalali":  # nobody writes a Jalali month first
        if month > 12 or (order == "month" and day <= 12):
            month, day = day, month
        elif order is None and day <= 12 and day != month:
            raise InputError(_("The day and the month cannot be told apart. Write the year first, as in 2003-12-26."))
    try:
        if calendar == "jalali":
            year, month, day = jalali_to_gregorian(year, month, day)
        midnight = np.datetime64(f"{year:04d}-{month:02d}-{day:02d}", "ms")
    except ValueError:
        raise InputError(_("The calendar has no such day. Check the month and the day.")) from None
    return midnight + np.timedelta64(round(written.seconds * 1000), "ms")


def not_a_date() -> str:
    return _("This is not a full date. Write it like 2003-12-26 or 1382/10/05.")


def is_foreign_clock(remark: str) -> bool:
    """Whether a header's remark names the lunar calendar or local time, which are not converted."""
    return bool(re.search("قمری|^ه?ق$|lunar|hijri$|^ah$|local|محلی|irst", fold(remark).replace(".", "")))
