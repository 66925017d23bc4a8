"""What the accelerogram formats share: runs of numbers, their declared count, and their unit."""

import re
from collections.abc import Sequence

import numpy as np

from larzeh.arrays import Floats
from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.io import units
from larzeh.io.numbers import read_number

# Fixed-width fields leave no space before a minus sign.
_TOUCHING = re.compile(r"(?<=\d)(?=-\d*\.)")
_LONGEST_VALUE_SHOWN = 40


def split_words(line: str) -> list[str]:
    return _TOUCHING.sub(" ", line).split()


def to_numbers(words_by_line: Sequence[Sequence[str]], first_row: int) -> Floats:
    """All the numbers in reading order. `first_row` is the file's line number for the first of the lines."""
    try:
        values = np.array([word for words in words_by_line for word in words], dtype=np.float64)
        if np.isfinite(values).all():
            return values
    except ValueError:
        pass
    numbers = []
    for row, words in enumerate(words_by_line, first_row):
        for word in words:
            if (reading := read_number(word)) is None:
                message = _("'{value}' is not a number. Mend it, or get the file again.", value=shown(word))
                raise InputError(message, row=row)
            numbers.append(reading.value)
    return np.array(numbers)


def declared_values(lines: Sequence[str], first_row: int, count: int) -> Floats:
    """Exactly the `count` values that the header declares. Zeros that fill the last line are dropped."""
    words_by_line = [split_words(line) for line in lines]
    words = [word for line in words_by_line for word in line]
    # A file cut in its last number ends in mid-line, and can leave 0.123E-0 for 0.123E-05.
    last_is_cut = (
        bool(lines and lines[-1].strip())
        and len(words) > 1
        and _exponent_digits(words[-1]) < _exponent_digits(words[-2])
    )
    found = len(words) - last_is_cut
    if found < count:
        raise cut_short(count, found)
    values = to_numbers(words_by_line, first_row)
    if values[count:].any():
        raise InputError(
            _(
                "The header declares {declared} values, but there are {found}. Mend the header, or get the file again.",
                declared=count,
                found=values.size,
            )
        )
    return values[:count]


def cut_short(declared: int, found: int) -> InputError:
    return InputError(
        _(
            "The header declares {declared} values, but there are only {found}. The file is cut short: get it again.",
            declared=declared,
            found=found,
        )
    )


def header_number(text: str, row: int) -> float:
    if (reading := read_number(text)) is None:
        raise InputError(_("'{value}' is not a number. Mend it, or get the file again.", value=shown(text)), row=row)
    return reading.value


def factor_to_g(unit: str, row: int | None = None) -> float:
    factor = 0.1 if unit.strip().lower() == "g/10" else units.factor(unit, "g")
    if factor is None:
        raise InputError(
            _(
                "'{unit}' is not a unit of acceleration. Use one of: {units}.",
                unit=shown(unit),
                units="g, cm/s2, m/s2, g/10",
            ),
            row=row,
        )
    return factor


def not_acceleration(quantity: str, row: int | None) -> InputError:
    return InputError(
        _(
            "The file holds '{quantity}', not acceleration. Give the record's acceleration file.",
            quantity=shown(quantity),
        ),
        row=row,
    )


def shown(text: str) -> str:
    return "".join(letter for letter in text.strip()[:_LONGEST_VALUE_SHOWN] if letter.isprintable())


def _exponent_digits(word: str) -> int:
    return len(word.upper().partition("E")[2].lstrip("+-"))
