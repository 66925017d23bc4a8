"""What a reader expects of each column of a table, and how each kind of column is read."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from larzeh.arrays import Booleans, Floats, Objects
from larzeh.errors import InputError, suggest
from larzeh.i18n import _
from larzeh.io import dates
from larzeh.io.cells import Cells, read_numbers
from larzeh.io.dates import Calendar
from larzeh.io.numbers import read_number
from larzeh.notices import warn
from larzeh.text import fold, plain_digits

_YES = ("true", "yes", "y", "t", "1", "on", "x", "✓", "✔", "بله", "بلی", "آری", "دارد", "هست", "درست", "صحیح")
_NO = ("false", "no", "n", "f", "0", "off", "خیر", "نه", "ندارد", "نیست", "نادرست", "غلط")


@dataclass(frozen=True)
class Column:
    """A column's English name and other headers. One that is not required, or has a default, may have blanks."""

    name: str
    _: KW_ONLY
    aliases: Sequence[str] = ()
    required: bool = True
    blank: bool = False
    default: Any = None

    missing: ClassVar[Any] = ""
    dtype: ClassVar[Any] = object
    # Whether a dash or NA in a cell can stand for "no value"; in text it is a value like any other.
    has_placeholders: ClassVar[bool] = False

    @property
    def needed(self) -> bool:
        return self.required and self.default is None

    @property
    def filler(self) -> Any:
        return self.missing if self.default is None else self.default

    def absent(self, count: int) -> NDArray[Any]:
        return np.full(count, self.filler, dtype=self.dtype)

    def read(self, cells: Cells) -> NDArray[Any]:
        """The values of the cells that are not blank. Faults go to `cells.reject`."""
        return cells.text.astype(object)


@dataclass(frozen=True)
class Text(Column):
    """Text as typed, trimmed."""


@dataclass(frozen=True, kw_only=True)
class Id(Column):
    """Text that names a row. Where the column is absent, rows are numbered from 1."""

    unique: bool = True

    def absent(self, count: int) -> NDArray[Any]:
        if self.default is not None:
            return super().absent(count)
        return np.array([str(number) for number in range(1, count + 1)], dtype=object)

    def read(self, cells: Cells) -> Objects:
        ids = cells.text.astype(object)
        if not self.unique:
            return ids
        keys = ids.tolist()
        if not "".join(keys).isascii():  # ids that look the same are the same
            keys = [plain_digits(key).replace("ي", "ی").replace("ك", "ک") for key in keys]
        # Sorting the hashes stays in the processor's cache, as a set of a million ids does not.
        hashes = np.sort(np.fromiter(map(hash, keys), np.int64, len(keys)))
        if np.any(hashes[1:] == hashes[:-1]):
            codes, _distinct = pd.factorize(np.array(keys, dtype=object))
            first = np.unique(codes, return_index=True)[1][codes]
            cells.reject(
                first != np.arange(len(ids)),
                lambda i: _("Row {row} has the same id. Give each row its own.", row=int(cells.rows[first[i]])),
            )
        return ids


@dataclass(frozen=True, kw_only=True)
class Number(Column):
    """A finite number in `unit`. `minimum` and `maximum` are allowed values; `above` and `below` are not.

    `words` gives the value of each word that may stand for a number, such as NP; the limits do not apply to these.
    """

    unit: str | None = None
    minimum: float | None = None
    maximum: float | None = None
    above: float | None = None
    below: float | None = None
    words: Mapping[str, float] = field(default_factory=dict, hash=False)

    missing = np.nan
    dtype = np.float64
    has_placeholders = True

    def _bounds(self) -> list[tuple[float, np.ufunc, Callable[[str], str]]]:
        bounds: list[tuple[float | None, np.ufunc, Callable[[str], str]]] = [
            (self.minimum, np.less, lambda limit: _("It must be at least {limit}.", limit=limit)),
            (self.above, np.less_equal, lambda limit: _("It must be more than {limit}.", limit=limit)),
            (self.maximum, np.greater, lambda limit: _("It must be at most {limit}.", limit=limit)),
            (self.below, np.greater_equal, lambda limit: _("It must be less than {limit}.", limit=limit)),
        ]
        return [(limit, breaks, wording) for limit, breaks, wording in bounds if limit is not None]

    def allows(self, value: float) -> bool:
        return not any(breaks(value, limit) for limit, breaks, _wording in self._bounds())

    def read(self, cells: Cells) -> Floats:
        if not self.words:
            return self._read_numbers(cells)
        words = {fold(word): value for word, value in self.words.items()}
        is_word = cells.each(lambda text: fold(text) in words, np.bool_)
        values = cells.each(lambda text: words.get(fold(text), np.nan), np.float64)
        values[~is_word] = self._read_numbers(cells.take(~is_word))
        return values

    def _read_numbers(self, cells: Cells) -> Floats:
        values = read_numbers(cells, self.unit, self.allows)
        for limit, breaks, wording in self._bounds():
            broken = breaks(values, limit)
            if broken.any():
                unit = "" if self.unit in (None, "fraction") else f" {self.unit}"
                cells.reject(broken, wording(f"{limit:.10g}{unit}") + " " + _("Check the value and its unit."))
        return values


@dataclass(frozen=True)
class Integer(Number):
    """A whole number, kept as a float so that a blank can be NaN."""

    def allows(self, value: float) -> bool:
        return value % 1 == 0 and super().allows(value)

    def _read_numbers(self, cells: Cells) -> Floats:
        values = super()._read_numbers(cells)
        cells.reject(values % 1 > 0, _("It must be a whole number."))
        return values


@dataclass(frozen=True)
class Choice(Column):
    """One of a set of keys, each with the other ways of writing it."""

    choices: Mapping[str, Sequence[str]] | Sequence[str]

    def read(self, cells: Cells) -> Objects:
        synonyms = self.choices if isinstance(self.choices, Mapping) else dict.fromkeys(self.choices, ())
        spellings = {word: key for key, words in synonyms.items() for word in words} | {key: key for key in synonyms}
        folded = {fold(word): key for word, key in spellings.items()}

        def key_of(text: str) -> str:
            return spellings.get(text) or folded.get(fold(text)) or folded.get(_whole(text), "")

        def unknown(index: int) -> str:
            typed = str(cells.text[index])
            offered = [word for word in spellings if word.isascii() == typed.isascii()] or list(synonyms)
            return _("This is not one of the choices.") + " " + suggest(typed, offered)

        keys = cells.each(key_of, object)
        cells.reject(keys == "", unknown)
        return keys


@dataclass(frozen=True)
class Boolean(Column):
    """Yes or no, in English or Persian."""

    missing = False
    dtype = np.bool_

    def read(self, cells: Cells) -> Booleans:
        answers = {fold(word): 1 for word in _YES} | {fold(word): 0 for word in _NO}
        values = cells.each(lambda text: answers.get(fold(_whole(text)), -1), np.int8)
        cells.reject(values < 0, _("This is neither yes nor no. Write true or false."))
        yes: Booleans = values == 1
        return yes


@dataclass(frozen=True, kw_only=True)
class Dated(Column):
    """A column in the Jalali or Gregorian calendar. A calendar named in its header overrules `calendar`."""

    calendar: Calendar = "auto"

    has_placeholders = True

    def calendar_of(self, cells: Cells, years: Sequence[float]) -> Calendar | None:
        for calendar in (dates.calendar_named(cells.unit), self.calendar):
            if calendar != "auto":
                return calendar
        guess = dates.guess_calendar(years)
        doubtful = [year for year in years if dates.FIRST_JALALI_YEAR <= year <= dates.LAST_JALALI_YEAR]
        if guess == "gregorian" and doubtful:
            warn(
                _(
                    "Years such as {year:.0f} were read as Gregorian, like the others in their column.",
                    year=max(doubtful),
                )
            )
        elif guess == "jalali" and doubtful:
            warn(
                _(
                    "Years such as {year:.0f} were read as Jalali. To state the calendar, write (Jalali) or "
                    "(Gregorian) after the column's name.",
                    year=min(doubtful),
                )
            )
        return guess


@dataclass(frozen=True)
class Year(Dated):
    """A Gregorian year. A Jalali year becomes the Gregorian one in which it starts."""

    missing = np.nan
    dtype = np.float64

    def read(self, cells: Cells) -> Floats:
        cells.reject(np.strings.find(cells.text, "/") >= 0, _("This is more than a year. Write the year alone."))
        years = read_numbers(cells, None, lambda year: year > 100)
        calendar = self.calendar_of(cells, np.unique(years).tolist())
        if calendar is None:
            doubtful = (years >= dates.FIRST_JALALI_YEAR) & (years <= dates.LAST_JALALI_YEAR)
            cells.reject(doubtful, dates.ambiguous_calendar())
        elif calendar == "jalali":
            # The Jalali year starts 79 days into the Gregorian one, which matters for years with a fraction.
            years = years + 621 + (79 / 365.25 if np.any(years % 1 > 0) else 0)
        impossible = (years > 2200) | (years < -10_000)
        if self.calendar == "auto" and not cells.unit and not np.any((years >= 100) & (years < 1800)):
            impossible |= (years >= 0) & (years < 100)
        cells.reject(impossible, _("This is not a possible year. Write it in full, like 2003 or 1382."))
        return years


@dataclass(frozen=True)
class Date(Dated):
    """A date, with or without a time, in the proleptic Gregorian calendar and UTC."""

    missing = np.datetime64("NaT", "ms")
    dtype = np.dtype("datetime64[ms]")

    def read(self, cells: Cells) -> NDArray[np.datetime64]:
        codes, texts = cells.distinct
        written = [dates.split_date(text) for text in texts]
        known = [date for date in written if date is not None]
        calendar = self.calendar_of(cells, list({date.year for date in known if date.calendar == "auto"}))
        orders = {"day" if d.day > 12 else "month" for d in known if d.either_order and max(d.day, d.month) > 12}
        if stated := dates.order_named(cells.unit):
            orders.add(stated)
        settle = partial(dates.moment, calendar=calendar, order=orders.pop() if len(orders) == 1 else None)
        moments, faults = np.full(len(texts), self.missing, dtype=self.dtype), {}
        for index, date in enumerate(written):
            try:
                if date is None:
                    raise InputError(dates.not_a_date())
                moments[index] = settle(date)
            except InputError as error:
                faults[index] = error.problems[0].message
        cells.reject(np.isnat(moments)[codes], lambda i: faults[codes[i]])
        return moments[codes]


def _whole(text: str) -> str:
    """A code that a program saved as 2.0, as 2; any other text as it is."""
    reading = read_number(text) if re.search(r"[.,٫][0۰]{1,2}$", text) else None
    return text if reading is None else f"{reading.value:.0f}"
