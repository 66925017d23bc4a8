"""Plain columns of numbers, whose unit and step the user states."""

import csv
import re
from dataclasses import dataclass, replace

import numpy as np

from larzeh.arrays import Floats
from larzeh.errors import InputError, suggest
from larzeh.i18n import _
from larzeh.io import units
from larzeh.io.numbers import read_number
from larzeh.io.records import plain_header
from larzeh.io.records.values import factor_to_g, not_acceleration, split_words, to_numbers
from larzeh.notices import warn
from larzeh.records.motion import Motion, is_vertical
from larzeh.text import plain_digits

LAYOUTS = ("rows", "columns")
FEWEST_SAMPLES = 20

_FEWEST_IN_A_RUNNING_ROW = 5
_MOST_HEADER_LINES = 200
_RISING_SHARE = 0.95
_NOT_FINITE = re.compile(r"[+-]?(nan|inf)", re.IGNORECASE)
# A spreadsheet's #N/A or #VALUE! stands for a lost sample, and is no comment.
_COMMENT = re.compile(r"(?m)^[ \t]*#(?!N/A|[A-Z/0]+[!?]).*$")
_REMARKS = re.compile(r"(remark|note|comment|description)s?|توض[یي]ح(ات)?|ملاحظات|[یي]ادداشت", re.IGNORECASE)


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
    lines = _without_remarks(lines)
    start = _first_data_line(lines, stated.skip_lines)
    header = lines[:start]
    plain_header.refuse_other_quantity(header)
    words_by_line = _split(lines[start:])
    values = to_numbers(words_by_line, start + 1)
    widths = [(row, len(words)) for row, words in enumerate(words_by_line, start + 1) if words]
    rows, width = [row for row, _count in widths], widths[0][1]
    for row, count in widths:
        if count > width or (count < width and row != rows[-1]):
            raise _uneven(row, count, width)
    table = values[: values.size - values.size % width].reshape(-1, width)
    clocks = [] if stated.layout == "rows" else _rising_columns(table)
    labels = plain_header.column_labels(header, width, need_units=width > 1 and not clocks)
    # Nothing can be missing before time zero.
    if start > stated.skip_lines and not labels and table[0, clocks].all():
        plain_header.check_line_above(_split(lines[start - 1 : start + 1])[0], width, start)
    if width == 1:
        if not (labels or stated.skip_lines):
            plain_header.refuse_numeric_header(values, stated.dt_s, start + 1)
        _warn_of_gaps(rows)

    unit = plain_header.declared_unit(header)
    if not (clocks or labels) and _runs_on(table, values, stated.layout):
        motions = [_motion(values, "", unit, stated.dt_s, stated)]
    elif table.size != values.size:
        raise _uneven(*widths[-1], width)
    else:
        labels = labels or [("", "")] * width
        dt_s = stated.dt_s
        for clock in clocks:
            dt_s = _step_s(table[:, clock], labels[clock][1], dt_s, rows)
        # Programs often write velocity and displacement beside the acceleration.
        columns = [
            (table[:, index], name.strip(' "'), own_unit or unit)
            for index, (name, own_unit) in enumerate(labels)
            if index not in clocks and not plain_header.is_other_quantity(own_unit, name)
        ]
        if not columns:
            raise not_acceleration(" ".join(labels[-1]).strip(), start)
        motions = [
            _motion(column, name or str(number), column_unit, dt_s, stated)
            for number, (column, name, column_unit) in enumerate(columns, 1)
        ]
    plain_header.check_declared_size(header, motions[0].acceleration_g.size, motions[0].dt_s)
    return motions if len(motions) > 1 else [replace(motions[0], component="")]


def _without_remarks(lines: list[str]) -> list[str]:
    """Drop a last column that is headed as remarks. Other text may name a component or a unit, and is refused."""
    for top, line in enumerate(lines[:_MOST_HEADER_LINES]):
        for separator in "\t;,":
            *names, last = line.split(separator)
            if names and _REMARKS.fullmatch(last.strip(' "')):
                return lines[:top] + [_first_cells(each, separator, len(names)) for each in lines[top:]]
    return lines


def _first_cells(line: str, separator: str, count: int) -> str:
    """A line with more cells than its header stays whole: a decimal comma may have shifted it."""
    try:
        cells = next(csv.reader([line], delimiter=separator))
    except csv.Error:
        return line
    return "\t".join(cells[:count]) if len(cells) <= count + 1 else line


def _warn_of_gaps(rows: list[int]) -> None:
    """In a single column, an empty cell is an empty line. A file that is double-spaced throughout has lost none."""
    spacing = np.diff(rows)
    if spacing.size and (gaps := np.flatnonzero(spacing > spacing.min())).size:
        message = _(
            "A record's column has gaps ({count}, the first at row {row}). They are closed up: if samples are "
            "missing there, restore them.",
            count=gaps.size,
            row=rows[gaps[0]] + 1,
        )
        warn(message)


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
    text = _COMMENT.sub("", text)
    return [split_words(line) for line in re.sub(r'[,;|"]', " ", text).split("\n")]


def _rising_columns(table: Floats) -> list[int]:
    """Times and sample numbers: the columns that nearly always rise, where there is another beside them."""
    if min(table.shape) < 2:
        return []
    rising: list[int] = np.flatnonzero(np.mean(np.diff(table, axis=0) > 0, axis=0) > _RISING_SHARE).tolist()
    # A drifting velocity or displacement may rise too, but it follows the acceleration.
    return [column for place, column in enumerate(rising) if place in (0, column)]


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
    if np.mean(np.diff(values) > 0) > _RISING_SHARE:
        raise InputError(_("The numbers only rise, as times do. Give a file that has the accelerations too."))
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
