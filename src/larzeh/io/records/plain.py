"""Plain columns of numbers, whose unit and step the user states."""

import re
from dataclasses import dataclass, replace

import numpy as np

from larzeh.arrays import Floats
from larzeh.errors import InputError, suggest
from larzeh.i18n import _
from larzeh.io import units
from larzeh.io.numbers import read_number
from larzeh.io.records.values import factor_to_g, not_acceleration, split_words, to_numbers
from larzeh.records.motion import Motion, is_vertical
from larzeh.text import plain_digits

LAYOUTS = ("rows", "columns")
FEWEST_SAMPLES = 20

_FEWEST_IN_A_RUNNING_ROW = 5
_MOST_HEADER_LINES = 200
_NOT_FINITE = re.compile(r"[+-]?(nan|inf)", re.IGNORECASE)
_OTHER_QUANTITY = re.compile("velocity|displacement|سرعت|جابه?.?جایی", re.IGNORECASE)
_ACCELERATION = re.compile("acc|شتاب", re.IGNORECASE)
_LABEL = re.compile(r"([^,;\t()\[\]]*?)\s*[(\[]([^()\[\]]+)[)\]]")


@dataclass(frozen=True)
class PlainFormat:
    """What a file without a known header cannot say for itself.

    `layout` is "rows" where one record runs on from line to line, and "columns" where each column is a component.
    Lines of text at the top are passed over; `skip_lines` is for header lines that are all numbers.
    """

    unit: str | None = None
    dt_s: float | None = None
    skip_lines: int = 0
    layout: str | None = None

    def __post_init__(self) -> None:
        if self.layout not in (None, *LAYOUTS):
            message = _("'{value}' is not one of the choices.", value=self.layout)
            raise InputError(f"{message} {suggest(str(self.layout), LAYOUTS)}", key="layout")
        if self.skip_lines < 0:
            raise InputError(_("The number of lines to skip cannot be negative."), key="skip_lines")


def read(lines: list[str], stated: PlainFormat) -> list[Motion]:
    start = _first_data_line(lines, stated.skip_lines)
    header = " ".join(lines[:start])
    if (quantity := _OTHER_QUANTITY.search(header)) and not _ACCELERATION.search(header):
        raise not_acceleration(quantity[0], None)
    words_by_line = _split(lines[start:])
    values = to_numbers(words_by_line, start + 1)
    widths = [(row, len(words)) for row, words in enumerate(words_by_line, start + 1) if words]
    width = widths[0][1]
    for row, count in widths:
        if count > width or (count < width and row != widths[-1][0]):
            raise _uneven(row, count, width)
    table = values[: values.size - values.size % width].reshape(-1, width)
    labels = _LABEL.findall(next((line for line in reversed(lines[:start]) if line.strip()), ""))
    labels = labels if len(labels) == width and any(units.is_unit(unit) for _name, unit in labels) else []
    clock = None if stated.layout == "rows" else _time_column(table)

    if clock is None and not labels and _runs_on(table, values, stated.layout):
        return [_motion(values, "", "", stated.dt_s, stated)]
    if table.size != values.size:
        raise _uneven(*widths[-1], width)
    labels = labels or [("", "")] * width
    dt_s = stated.dt_s
    if clock is not None:
        dt_s = _step_s(table[:, clock], labels[clock][1], dt_s, [row for row, _count in widths])
    # Programs often write velocity and displacement beside the acceleration.
    columns = [index for index in range(width) if index != clock and not is_other_quantity(labels[index][1])]
    if not columns:
        raise not_acceleration(" ".join(labels[-1]).strip(), start)
    names = [labels[index][0].strip(' "') or str(number) for number, index in enumerate(columns, 1)]
    motions = [
        _motion(table[:, index], name, labels[index][1], dt_s, stated)
        for index, name in zip(columns, names, strict=True)
    ]
    return motions if len(motions) > 1 else [replace(motions[0], component="")]


def is_other_quantity(unit: str) -> bool:
    """Whether this is a unit of velocity or displacement."""
    return bool(units.factor(unit, "m/s") or units.factor(unit, "m"))


def _first_data_line(lines: list[str], skip_lines: int) -> int:
    for index in range(skip_lines, min(len(lines), skip_lines + _MOST_HEADER_LINES)):
        words = _split([lines[index].replace(",", " ")])[0]
        numeric = [bool(read_number(word) or _NOT_FINITE.fullmatch(word)) for word in words]
        # A line of mostly numbers is data even if the rest is damaged, so that the damage gets reported.
        if numeric and numeric[0] and (2 * sum(numeric) > len(words) or len(words) == 2):
            return index
    raise InputError(
        _("This is not a PEER AT2, BHRC V1 or ESM file, nor text with columns of numbers. Save it as one of them.")
    )


def _split(lines: list[str]) -> list[list[str]]:
    """Commas are decimal signs in a file that has no decimal point, and otherwise part the values."""
    text = plain_digits("\n".join(lines)).replace("،", ",")
    if "." not in text:
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    text = re.sub(r"(?m)^[ \t]*#.*$", "", text)
    return [split_words(line) for line in re.sub(r'[,;|"]', " ", text).split("\n")]


def _time_column(table: Floats) -> int | None:
    """The first column that nearly always rises, where there is another beside it."""
    if min(table.shape) < 2:
        return None
    rising = np.flatnonzero(np.mean(np.diff(table, axis=0) > 0, axis=0) > 0.95)
    return int(rising[0]) if rising.size else None


def _runs_on(table: Floats, values: Floats, layout: str | None) -> bool:
    """Whether one record runs on from line to line. That is assumed only of wide rows that read smoothly so."""
    if layout or table.shape[1] == 1 or len(table) < 2:
        return layout != "columns"
    smoother = np.abs(np.diff(values)).mean() < np.abs(np.diff(table, axis=0)).mean()
    if smoother and (table.shape[1] >= _FEWEST_IN_A_RUNNING_ROW or table.size != values.size):
        return True
    raise InputError(
        _(
            "There are {count} values a line and no time column. State the layout: 'rows' if one record runs on "
            "from line to line, or 'columns' if each column is a component.",
            count=table.shape[1],
        ),
        key="layout",
    )


def _step_s(times: Floats, unit: str, stated_s: float | None, rows: list[int]) -> float | None:
    """The step of a time column, which may be rounded. A column that counts samples gives none."""
    step = float(times[-1] - times[0]) / (times.size - 1)
    uneven = np.abs(np.diff(times) - step) > 0.4 * step
    if not uneven.any():
        uneven = np.abs(times - np.linspace(times[0], times[-1], times.size))[1:] > 0.4 * step
    if uneven.any():
        message = _("The times are not evenly spaced here. Restore the missing lines, or resample the record.")
        raise InputError(message, row=rows[int(np.argmax(uneven)) + 1])
    if step == 1 and not unit:
        return stated_s
    step *= units.factor(unit, "s") or 1
    if stated_s is not None and abs(stated_s - step) > 0.001 * step:
        message = _(
            "The stated step is {stated:g} s, but the time column's is {found:g} s. Mend one, or state none.",
            stated=stated_s,
            found=step,
        )
        raise InputError(message, key="dt_s")
    return float(f"{step:.10g}")


def _motion(values: Floats, component: str, header_unit: str, dt_s: float | None, stated: PlainFormat) -> Motion:
    unit = stated.unit or header_unit
    if not unit or dt_s is None:
        raise InputError(
            _(
                "This is not a PEER AT2, BHRC V1 or ESM file. To read it as plain columns, state its unit and time "
                "step: --unit g --dt 0.01, or the columns units and dt_s of an index."
            )
        )
    if header_unit and not np.isclose(factor_to_g(header_unit), factor_to_g(unit)):
        message = _(
            "The stated unit is {stated}, but the header says {found}. Mend one, or state none.",
            stated=unit,
            found=header_unit,
        )
        raise InputError(message, key="unit")
    if values.size < FEWEST_SAMPLES:
        raise InputError(_("The file has only {count} values, too few for a record. Get it again.", count=values.size))
    vertical = any(map(is_vertical, re.split(r"[\s_]", component)))
    return Motion(values * factor_to_g(unit), dt_s, component=component, vertical=vertical)


def _uneven(row: int, count: int, width: int) -> InputError:
    return InputError(
        _(
            "The line has {count} values, but the first line of numbers has {width}. Mend it; or, if those first "
            "numbers belong to the header, state the lines to skip.",
            count=count,
            width=width,
        ),
        row=row,
    )
