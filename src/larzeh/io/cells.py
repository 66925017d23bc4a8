"""The filled cells of one column, and the reading of numbers from them in the light of their neighbours."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike, NDArray

from larzeh.arrays import Booleans, Floats, Integers, Objects
from larzeh.i18n import _
from larzeh.io import numbers, units
from larzeh.io.grids import Strings
from larzeh.io.numbers import Habit, Reading, ambiguous_number, read_degrees, read_number
from larzeh.text import fold, plain_digits

Message = str | Callable[[int], str]

_SAMPLE_ROWS = 1000
_WITH_UNIT = re.compile(r"(.*?\d) *([^\d\s.,/+-].*)|()([%٪]) *(\d.*)")


@dataclass(frozen=True)
class Cells:
    text: Strings
    rows: Integers
    stored: Booleans  # the cells that their source held as numbers
    unit: str  # as the header gives it
    scale: float  # from the header's unit to the column's
    habit: Habit  # of the table's numeric columns together
    reject: Callable[[Booleans, Message], None]

    @cached_property
    def distinct(self) -> tuple[Integers, list[str]]:
        """Each cell's index into the list of different texts, and that list."""
        codes, texts = pd.factorize(self.text.astype(object))
        return codes, texts.tolist()

    def each(self, read: Callable[[str], Any], dtype: DTypeLike) -> NDArray[Any]:
        """Apply `read` to every cell, at the cost of once for each different text."""
        codes, texts = self.distinct
        return np.array([read(text) for text in texts], dtype=dtype)[codes]

    def take(self, keep: Booleans) -> "Cells":
        """Some of the cells, whose faults are still reported in the right rows."""
        if keep.all():
            return self
        indices = np.flatnonzero(keep)

        def reject(where: Booleans, message: Message) -> None:
            among_all = keep.copy()
            among_all[indices] = where
            self.reject(
                among_all, message if isinstance(message, str) else lambda i: message(int(indices.searchsorted(i)))
            )

        return replace(self, text=self.text[keep], rows=self.rows[keep], stored=self.stored[keep], reject=reject)


def habit_of(columns: Iterable[Strings]) -> Habit:
    """How the top of a table's numeric columns uses commas, points and slashes."""
    texts = {text for column in columns for text in column[:_SAMPLE_ROWS].tolist()}
    slash = Habit.DECIMAL_SLASH if numbers.shows_decimal_slash(texts) else Habit.NONE
    if not any("," in text or "،" in text or text.count(".") > 1 for text in texts):
        return slash | (Habit.DECIMAL_POINT if any("." in text for text in texts) else Habit.NONE)
    return slash | _joint_habit(map(read_number, texts))


def read_numbers(cells: Cells, unit: str | None, allows: Callable[[float], bool]) -> Floats:
    """The cells' values in `unit`, with NaN for those rejected. `allows` helps to settle spellings like 1,200."""
    if Habit.DECIMAL_SLASH not in cells.habit:
        _question_fractions(cells)
    values = _read_plain(cells)
    if values is not None:
        return _scaled(values, cells.scale)
    codes, texts = cells.distinct
    readings = [read_number(text) for text in texts]
    habit = _joint_habit(readings)
    values, faults = np.full(len(texts), np.nan), {}
    doubtful = [reading for reading in readings if reading is not None and reading.sign]

    def possible(value: float) -> bool:
        return allows(value * cells.scale) and not (unit == "deg" and abs(value) > 360)

    grouping = {
        sign: _groups_thousands(sign, [r for r in doubtful if r.sign == sign], habit, cells.habit, possible)
        for sign in {reading.sign for reading in doubtful}
    }
    for index, reading in enumerate(readings):
        if reading is None:
            values[index] = _read_with_unit(texts[index], unit) / cells.scale
        elif not reading.sign or grouping[reading.sign] is False:
            values[index] = reading.value
        elif grouping[reading.sign]:
            values[index] = reading.grouped
        else:
            faults[index] = reading
    values = values[codes]
    if grouping.get(".", False) is not False:
        exact = np.flatnonzero(cells.stored)
        values[exact] = [reading.value if (reading := readings[code]) else math.nan for code in codes[exact]]

    def fault(index: int) -> str:
        if codes[index] in faults:
            return ambiguous_number(faults[codes[index]])
        return _("This is not a number. Write one such as 12 or 0.32.")

    cells.reject(np.isnan(values), fault)
    return _scaled(values, cells.scale)


def _question_fractions(cells: Cells) -> None:
    """Where nothing shows that a slash is the writer's decimal sign, refuse 1/475 and warn of 3/4."""
    slashed = cells.take(np.strings.find(cells.text, "/") >= 0)
    _codes, texts = slashed.distinct
    if texts and not numbers.shows_decimal_slash(texts):
        slashed.reject(
            slashed.each(numbers.is_reciprocal, np.bool_), lambda i: numbers.ambiguous_reciprocal(str(slashed.text[i]))
        )
        numbers.warn_of_fractions(texts)


def _scaled(values: Floats, scale: float) -> Floats:
    # Dividing by 100 gives the nearest float to the decimal result; multiplying by 0.01 may not, and limits are exact.
    divisor = round(1 / scale)
    return values / divisor if scale < 1 and math.isclose(divisor * scale, 1) else values * scale


def _read_plain(cells: Cells) -> Floats | None:
    """The fast path, for columns in which every cell has digits of any script and at most a sure decimal sign."""
    text, top = cells.text, "".join(cells.text[:_SAMPLE_ROWS].tolist())
    if ("," in top or Habit.DECIMAL_COMMA in cells.habit) and np.any(np.strings.find(text, ".") >= 0):
        return None
    if "," in top and habit_of([text]) != Habit.DECIMAL_COMMA:
        return None
    for sign in (sign for sign in ",/\u066b" if sign in top):
        if np.any(np.strings.startswith(text, sign) | np.strings.endswith(text, sign)):
            return None
        text = np.strings.replace(text, sign, ".")
    try:
        with np.errstate(over="ignore"):
            values = text.astype(np.float64)
    except ValueError:
        return None
    # Python's float also takes nan, inf and 1_000.
    return values if np.isfinite(values).all() and not np.any(np.strings.find(text, "_") >= 0) else None


def _joint_habit(readings: Iterable[Reading | None]) -> Habit:
    joint = Habit.NONE
    for habit in {reading.habit for reading in readings if reading is not None}:
        joint |= habit
    return joint


def _groups_thousands(
    sign: str, readings: list[Reading], column: Habit, table: Habit, allows: Callable[[float], bool]
) -> bool | None:
    """Whether the sign in a column's 1,234 or 1.234 parts thousands; None where nothing settles it."""
    decimal, thousands, other_decimal = (
        (Habit.DECIMAL_COMMA, Habit.THOUSANDS_COMMA, Habit.DECIMAL_POINT)
        if sign == ","
        else (Habit.DECIMAL_POINT, Habit.THOUSANDS_POINT, Habit.DECIMAL_COMMA)
    )
    if (decimal in column) != (thousands in column):
        return thousands in column
    if decimal in column:
        return None
    if sign == "." and other_decimal not in column | table:
        return False
    as_decimal = all(allows(reading.value) for reading in readings)
    as_grouped = all(allows(reading.grouped) for reading in readings)
    if as_grouped and not as_decimal:
        return True
    if decimal in table and thousands not in table and other_decimal not in column:
        return False
    if thousands in table and decimal not in table:
        return True
    # Beside decimal points, 250,000 above a column's limit is an impossible value, and not 250.
    if as_decimal and not as_grouped and (sign == "." or other_decimal not in column | table):
        return False
    return None


def _read_with_unit(text: str, unit: str | None) -> float:
    """A cell that carries its own unit, such as "12 cm", "5%" or 35°41'N; NaN if it is nothing of the kind."""
    if unit == "deg" and (degrees := read_degrees(text)) is not None:
        return degrees
    if match := _WITH_UNIT.fullmatch(plain_digits(text)):
        reading, factor = read_number(match[1] or match[5]), units.factor(match[2] or match[4], unit)
        if reading is not None and reading.sign != "," and factor is not None and unit != "deg":
            return float(_scaled(np.array([reading.value]), factor)[0])
    return math.nan


def one_spelling(names: Objects) -> Objects:
    """District ۱ and district 1 are one district, under the spelling met first."""
    codes, spellings = pd.factorize(names)
    first: dict[str, str] = {}
    districts: Objects = np.array([first.setdefault(fold(name), name) for name in spellings], dtype=object)[codes]
    return districts
