"""What the lines of text above plain columns say, held against the numbers and against what the user states."""

import re

import numpy as np

from larzeh.arrays import Floats
from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.io import units
from larzeh.io.numbers import read_number
from larzeh.io.records.values import cut_short, not_acceleration, shown
from larzeh.notices import warn

_OTHER_QUANTITY = re.compile("velocity|displacement|سرعت|جابه?.?جایی", re.IGNORECASE)
_OTHER_COLUMN = re.compile(rf"vel|disp|{_OTHER_QUANTITY.pattern}", re.IGNORECASE)
_ACCELERATION = re.compile("acc|شتاب", re.IGNORECASE)
_LABEL = re.compile(r"([^,;\t()\[\]]*?)\s*[(\[]([^()\[\]]+)[)\]]")
_WORD = re.compile(r'[^\s,;"#]+')
_STEP = re.compile(r"\b(?:dt|time step)\b[\s\"',:=]*(\d*\.\d+(?:E[-+]?\d+)?)(?!\d|\s*ms)", re.IGNORECASE)
_COUNT = re.compile(r"\b(?:npts|(?:no\.?|number) of points)\b[\s\"']*[:=][\s\"',]*(\d+)", re.IGNORECASE)
_UNIT = re.compile(r"\bunits?\b(?:\s+of\b)?[\s:=]*([^\s,;\"]+)", re.IGNORECASE)
_DAMAGED_NUMBER = re.compile(r"#.*|[-+.\d]*[^-+.\d]?[-+]?\d*\.\d.*|[-?]")


def refuse_other_quantity(header: list[str]) -> None:
    text = " ".join(header)
    if (quantity := _OTHER_QUANTITY.search(text)) and not _ACCELERATION.search(text):
        raise not_acceleration(quantity[0], None)


def column_labels(header: list[str], width: int, need_units: bool) -> list[tuple[str, str]]:
    """Each column's name and unit from the header's last line, or nothing where that line does not label them.

    Set `need_units` where the rows may run on: a title could have as many words as they have values.
    """
    above, line = ["", "", *filter(str.strip, header)][-2:]
    labels = _LABEL.findall(line)
    if len(labels) == width and any(units.is_unit(unit) for _name, unit in labels):
        return labels
    names = _WORD.findall(line)
    if len(names) == width and all(map(units.is_unit, names)) and any(units.factor(name, "g") for name in names):
        titles = _WORD.findall(above)
        return list(zip(titles if len(titles) == width else [""] * width, names, strict=True))
    if need_units or len(names) != width or any(map(read_number, names)):
        return []
    return [(name, "") for name in names] if any(map(_ACCELERATION.match, names)) else []


def is_other_quantity(unit: str, name: str = "") -> bool:
    """Whether a column with this unit, or else this name, holds velocity or displacement."""
    return bool(units.factor(unit, "m/s") or units.factor(unit, "m") if unit else _OTHER_COLUMN.match(name))


def declared_unit(header: list[str]) -> str:
    """The unit of acceleration in words such as "Units: cm/s2"."""
    found = (unit.rstrip(".") for unit in _UNIT.findall(" ".join(header)))
    return next((unit for unit in found if units.factor(unit, "g")), "")


def check_declared_size(header: list[str], count: int, dt_s: float) -> None:
    """Hold a header's "DT = 0.02" and "NPTS = 2000" against the record as it was read."""
    for row, line in enumerate(header, 1):
        if (step := _STEP.search(line)) and not np.isclose(float(step[1]), dt_s, rtol=0.02, atol=0):
            message = _(
                "The header gives a step of {found:g} s, but the record is read with {used:g} s. Mend one of them.",
                found=float(step[1]),
                used=dt_s,
            )
            raise InputError(message, row=row)
        if (declared := _COUNT.search(line)) and count < int(declared[1]):
            raise cut_short(int(declared[1]), count)


def check_line_above(words: list[str], width: int, row: int) -> None:
    """The line above the first numbers may be a damaged line of them: one word in place of a number, or beside it."""
    others = [word for word in words if not read_number(word)]
    if len(others) != 1 or len(words) - width not in (0, 1):
        return
    line = " ".join(words)
    if _STEP.search(line) or _COUNT.search(line):
        return
    if width > 1 or _DAMAGED_NUMBER.fullmatch(others[0]):
        message = _(
            "'{value}' is not a number. Mend it; or, if the line belongs to the header, state the lines to skip.",
            value=shown(others[0]),
        )
        raise InputError(message, row=row)
    if not (_ACCELERATION.search(others[0]) or units.is_unit(others[0])):
        warn(_("'{value}' above a record's numbers is taken as a heading, not a sample.", value=shown(line)))


def refuse_numeric_header(values: Floats, dt_s: float | None, row: int) -> None:
    """A count or a step on the first lines of a single column would be read as a sample."""
    counts = (values.size - 1, values.size - 2)
    is_count = values.size > 4 and any(value in counts for value in values[:2].tolist())
    is_step = values[0] == dt_s and values[0] > 3 * np.abs(values[1:4]).max(initial=0)
    if is_count or is_step:
        message = _(
            "The first numbers look like the record's count or step. If they are, state the lines to skip; "
            "if they are samples, put a line with the word acceleration above them."
        )
        raise InputError(message, row=row)
