"""Numbers as people type them: in Persian or Latin digits, with any usual decimal and thousands sign."""

import math
import re
from collections.abc import Iterable
from enum import Flag, auto
from typing import NamedTuple

from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.io.files import FilePath
from larzeh.notices import warn
from larzeh.text import plain_digits


class Habit(Flag):
    """What a spelling shows about how its writer uses commas, points and slashes."""

    NONE = 0
    DECIMAL_POINT = auto()
    DECIMAL_COMMA = auto()
    THOUSANDS_COMMA = auto()
    THOUSANDS_POINT = auto()
    DECIMAL_SLASH = auto()


class Reading(NamedTuple):
    """A number's value. 1,234 and 1.234 have two: `value` takes the `sign` as decimal, and `grouped` as thousands."""

    value: float
    habit: Habit = Habit.NONE
    sign: str = ""
    grouped: float = math.nan


_EXPONENT = r"(?:[eEdD]([+-]?[0-9]+))?"
_SIMPLE = re.compile(rf"([+-]?)([0-9]*)(?:([.,/])([0-9]*))?{_EXPONENT}")
_GROUPED = re.compile(r"([+-]?[1-9][0-9]{0,2}([,. '’٬])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,/]([0-9]+))?")
_SLASHED = re.compile(r"[+-]?([0-9]+)/([0-9]+)")
_DECIMAL_HABITS = {".": Habit.DECIMAL_POINT, ",": Habit.DECIMAL_COMMA}
_THOUSANDS_HABITS = {".": Habit.THOUSANDS_POINT | Habit.DECIMAL_COMMA, ",": Habit.THOUSANDS_COMMA | Habit.DECIMAL_POINT}
_DEGREES = re.compile(
    r"([NSEW-]?) *([0-9.]+) *(?:[°º] *(?:([0-9.]+) *['′’] *(?:([0-9.]+) *(?:[\"″”]|''))?)?)? *([NSEW]?)", re.IGNORECASE
)


def read_number(typed: str) -> Reading | None:
    """Read one finite number, or None if the text is not one."""
    text = plain_digits(typed).replace("،", ",").strip()
    if text.startswith("- "):
        text = "-" + text[1:].lstrip()
    elif text.endswith("-") and not typed.isascii():  # typed right to left, a minus is stored last
        text = "-" + text[:-1]
    if match := _SIMPLE.fullmatch(text):
        minus, whole, sign, decimals, exponent = match.groups("")
        if not (whole or decimals) or (sign in (",", "/") and not (whole and decimals)):
            return None
        value = float(f"{minus}{whole}.{decimals}e{exponent or 0}")
        if not math.isfinite(value):
            return None
        if "\u066b" in typed or sign not in _DECIMAL_HABITS:
            return Reading(value)
        if len(decimals) == 3 and 1 <= len(whole) <= 3 and whole[0] != "0" and not exponent:
            return Reading(value, sign=sign, grouped=float(minus + whole + decimals))
        return Reading(value, _DECIMAL_HABITS[sign])
    if match := _GROUPED.fullmatch(text):
        whole, sign, decimals = match.groups("")
        value = float(f"{whole.replace(sign, '')}.{decimals}")
        if math.isfinite(value) and not (sign == "." and "\u066b" in typed):
            return Reading(value, _THOUSANDS_HABITS.get(sign, Habit.NONE))
    return None


def read_degrees(typed: str) -> float | None:
    """Read an angle written like 35°41'21"N or 51.4E."""
    match = _DEGREES.fullmatch(plain_digits(typed).strip())
    if not match or (match[1] and match[5]):
        return None
    try:
        degrees, minutes, seconds = (float(part or 0) for part in match.group(2, 3, 4))
    except ValueError:
        return None
    if minutes >= 60 or seconds >= 60:
        return None
    return (-1 if (match[1] + match[5]).upper() in ("-", "S", "W") else 1) * (degrees + minutes / 60 + seconds / 3600)


def ambiguous_number(reading: Reading) -> str:
    return _(
        "It may mean {decimal:g} or {grouped:g}. Write the one that you mean in that way.",
        decimal=reading.value,
        grouped=reading.grouped,
    )


def shows_decimal_slash(texts: Iterable[str]) -> bool:
    """Whether some number, such as 0/32 or 12/5, has a slash that no fraction explains."""
    slashed = (_SLASHED.fullmatch(plain_digits(text)) for text in texts if "/" in text)
    return any(match and not (match[2][0] != "0" and 0 < float(match[1]) < float(match[2])) for match in slashed)


def is_reciprocal(text: str) -> bool:
    """Whether the text is like 1/475, the usual way to write a yearly rate or a slope."""
    return bool(re.fullmatch(r"1/[1-9][0-9]{2,}", plain_digits(text).strip()))


def ambiguous_reciprocal(text: str) -> str:
    denominator = plain_digits(text).strip()[2:]
    return ambiguous_number(Reading(float(f"1.{denominator}"), grouped=1 / float(denominator)))


def warn_of_fractions(texts: Iterable[str]) -> None:
    """Warn of the first number like 3/4 in Latin digits, which its writer may mean as a fraction."""
    for text in texts:
        if text.isascii() and _SLASHED.fullmatch(text) and not (shows_decimal_slash([text]) or is_reciprocal(text)):
            message = _(
                "'{value}' was read as {number}: a slash is the Persian decimal sign, not a fraction.",
                value=text,
                number=text.replace("/", "."),
            )
            warn(message)
            return


def parse_number(text: str, *, key: str | None = None, file: FilePath | None = None) -> float:
    """One number typed in an option, a study file or a form. A point is decimal; 1,234 and 1/475 are ambiguous.

    >>> parse_number("۰/۳۲")
    0.32
    """
    reading = read_number(text)
    if reading is None:
        raise InputError(_("'{value}' is not a number. Write one such as 12 or 0.32.", value=text), key=key, file=file)
    if reading.sign == ",":
        raise InputError(f"'{text}': {ambiguous_number(reading)}", key=key, file=file)
    if is_reciprocal(text):
        raise InputError(f"'{text}': {ambiguous_reciprocal(text)}", key=key, file=file)
    warn_of_fractions([text.strip()])
    return reading.value


def parse_numbers(text: str, *, key: str | None = None, file: FilePath | None = None) -> list[float]:
    """A list of numbers. Commas part them, unless semicolons or spaces do: "0.2,1", "0,2; 1" and "0,2 1" agree."""
    text = text.replace("،", ",").replace("؛", ";").strip().removeprefix("[").removesuffix("]").strip()
    words = [word.strip(",") for word in text.split()]
    if ";" in text:
        parts = text.split(";")
    elif len(words) < 2 or "." in plain_digits(text) or "/" in text or any(word.count(",") > 1 for word in words):
        parts = re.split(r"[,\s]", text)
    elif any("," in word for word in words) and not any(plain_digits(word).startswith("0,") for word in words):
        message = _("'{value}': the commas may be decimal signs or may part the numbers. Use semicolons.", value=text)
        raise InputError(message, key=key, file=file)
    else:
        parts = words
    return [parse_number(part.strip(), key=key, file=file) for part in [p for p in parts if p.strip()] or [text]]
