"""The one table reader: from a file, a frame or a list of rows to checked, typed columns."""

import os
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from larzeh.arrays import Booleans, Objects
from larzeh.errors import MOST_PROBLEMS_SHOWN, InputError, Problem, Problems
from larzeh.i18n import _, listed
from larzeh.io import dates, units
from larzeh.io.cells import Cells, Message, habit_of
from larzeh.io.columns import Column, Dated, Id, Number
from larzeh.io.delimited import read_delimited
from larzeh.io.files import FilePath, read_bytes, text_of
from larzeh.io.grids import Grid, Strings, grid_of_frame, grid_of_records
from larzeh.io.headers import Columns, Layout, Match, match_headers, nearest_header
from larzeh.io.numbers import Habit, read_number
from larzeh.io.spreadsheet_text import restore_text
from larzeh.io.tidying import tidy
from larzeh.notices import warn
from larzeh.text import fold

Source: TypeAlias = FilePath | pd.DataFrame | Sequence[Mapping[str, object]]
Check: TypeAlias = Callable[["Table"], None]

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DASHES = "-–—ـ"
_NOT_KNOWN = {fold(word) for word in ("NA", "N/A", "NaN", "null", "none", "unknown", "نامشخص", "نامعلوم", "نمی‌دانم")}
_LONGEST_VALUE_SHOWN = 60
_SAMPLE_ROWS = 200


class Table:
    """The declared columns of a table as arrays, with all that is needed to point at a cell in a message."""

    def __init__(self, grid: Grid, layout: Layout, file: str, problems: Problems) -> None:
        self.file = file
        self.rows = grid.rows
        self.geometry: Objects | None = None
        self._grid = grid
        self._found = dict(layout.found)
        self._problems = problems
        self._faults: list[Problem] = []
        self._unreadable = np.zeros(len(self), dtype=np.bool_)
        self._values: dict[str, NDArray[Any]] = {}
        numeric = [column for column in layout.columns if isinstance(column, Number) and self.has(column.name)]
        habit = habit_of(grid.columns[self._found[column.name].position] for column in numeric)
        unreadable = self._unreadable.copy()
        for column in layout.columns:
            if self.has(column.name):
                self._values[column.name] = self._read(column, habit, unreadable)
            else:
                self._values[column.name] = column.absent(len(self))
                unreadable |= column.needed
        self._unreadable = unreadable

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._values[name]

    def __setitem__(self, name: str, values: NDArray[Any]) -> None:
        self._values[name] = values

    def has(self, name: str) -> bool:
        """Whether the source had this declared column."""
        return name in self._found

    def header(self, name: str) -> str:
        """A declared column's header as the user typed it."""
        return self._grid.headers[self._found[name].position] if self.has(name) else name

    @property
    def extra(self) -> list[str]:
        """The headers that no declared column claimed."""
        taken = {match.position for match in self._found.values()}
        return [header for position, header in enumerate(self._grid.headers) if header and position not in taken]

    @property
    def frame(self) -> pd.DataFrame:
        """The declared columns, parsed."""
        return pd.DataFrame(self._values, index=pd.RangeIndex(len(self)))

    @cached_property
    def typed(self) -> pd.DataFrame:
        """Every column of the source as text, under its own header."""
        return self._in_source_order({})

    def echo(self) -> pd.DataFrame:
        """The source's columns in their order: declared ones parsed and under their names, the others as typed."""
        return self._in_source_order({match.position: name for name, match in self._found.items()})

    def reject(self, where: ArrayLike, column: str | None, message: Message) -> None:
        """Note a fault in the rows of a mask or list of indices. Rows with an unreadable cell are passed over."""
        chosen = np.zeros(len(self), dtype=np.bool_)
        if np.size(where):
            chosen[np.asarray(where)] = True
        indices = np.flatnonzero(chosen & ~self._unreadable)
        for index in indices[:MOST_PROBLEMS_SHOWN].tolist():
            text = message if isinstance(message, str) else message(index)
            if column in self._found and (typed := str(self._grid.columns[self._found[column].position][index])):
                shown = "".join(letter if letter.isprintable() or letter == "\u200c" else " " for letter in typed[:200])
                if len(shown) > _LONGEST_VALUE_SHOWN:
                    shown = shown[:_LONGEST_VALUE_SHOWN] + "..."
                text = _("'{value}': {fault}", value=shown, fault=text)
            self._faults.append(Problem(text, self.file, int(self.rows[index]), column and self.header(column)))
        self._problems.count_more(max(len(indices) - MOST_PROBLEMS_SHOWN, 0))

    def set_aside(self, where: ArrayLike, column: str | None, message: Message) -> None:
        """Like `reject`, for a fault that makes the rows unfit for any further check."""
        self.reject(where, column, message)
        if np.size(where):
            self._unreadable[np.asarray(where)] = True

    def raise_problems(self) -> None:
        """Raise one InputError with every fault noted so far, in the order of the rows."""
        if self._faults:
            with self._problems.catching():
                faults, self._faults = self._faults, []
                raise InputError(sorted(faults, key=lambda fault: fault.row or 0))
        self._problems.raise_any()

    def _in_source_order(self, names: dict[int, str]) -> pd.DataFrame:
        columns: dict[str, Any] = {}
        for position, (header, cells) in enumerate(zip(self._grid.headers, self._grid.columns, strict=True)):
            if position in names:
                columns[names[position]] = self._values[names[position]]
            elif header or np.any(cells != ""):
                name = header or f"column_{position + 1}"
                while name in columns or name in names.values():
                    name += "_"
                columns[name] = pd.array(cells.astype(object), dtype="str")
        return pd.DataFrame(columns, index=pd.RangeIndex(len(self)))

    def _read(self, column: Column, habit: Habit, unreadable: Booleans) -> NDArray[Any]:
        match = self._found[column.name]
        text = self._grid.columns[match.position]
        values = np.full(len(self), column.filler, dtype=column.dtype)
        scale = self._scale(column, match)
        if scale is None:
            unreadable[:] = True
            return values
        blank = text == ""
        if not (column.blank or column.default is not None or (not column.required and not isinstance(column, Id))):
            self.reject(blank, column.name, _("The cell is blank. Fill it in, or delete the row."))
            unreadable |= blank
        elif column.has_placeholders:
            blank |= _placeholders(text, words=column.blank)
        rejected = np.zeros(len(self), dtype=np.bool_)

        def reject(where: Booleans, message: Message) -> None:
            self.reject(where & ~rejected, column.name, message)
            rejected[where] = True

        stored = np.zeros(len(self), np.bool_) if self._grid.stored is None else self._grid.stored[match.position]
        values[~blank] = column.read(Cells(text, self.rows, stored, match.unit, scale, habit, reject).take(~blank))
        unreadable |= rejected
        if isinstance(column, Number) and column.maximum is None and habit == Habit.DECIMAL_POINT:
            self._question_points(column.name, text[:_SAMPLE_ROWS][~(stored | rejected)[:_SAMPLE_ROWS]])
        in_percent = isinstance(column, Number) and column.unit == "%" and not match.unit
        if in_percent and 0 < values[~blank].max(initial=0) < 1 and not np.any(np.strings.endswith(text, "%")):
            warn(
                _(
                    "{file}: the column '{column}' was read as percent, yet all its values are below 1. If they are "
                    "fractions, write (fraction) after its name.",
                    file=self.file,
                    column=self.header(column.name),
                )
            )
        return values

    def _question_points(self, name: str, text: Strings) -> None:
        """In an amount with no upper limit, 21.000 may be thousands when no other number shows what a point means."""
        pointed = [cell for cell in text.tolist() if "." in cell]
        if not (pointed and (reading := read_number(pointed[0])) and reading.sign == "."):
            return
        readings = (read_number(cell) for cells in self._grid.columns for cell in cells[:_SAMPLE_ROWS].tolist())
        if not any(each and each.habit == Habit.DECIMAL_POINT for each in readings):
            message = _(
                "{file}: '{value}' in the column '{column}' was read as {read:g}. If the points part thousands, "
                "remove them.",
                file=self.file,
                value=pointed[0],
                column=self.header(name),
                read=reading.value,
            )
            warn(message)

    def _scale(self, column: Column, match: Match) -> float | None:
        """The factor from the header's unit to the column's; None, with a fault noted, if there is none."""
        message = None
        if match.unit and isinstance(column, Number):
            if (factor := units.factor(match.unit, column.unit)) is not None:
                return factor
            message = _("This column takes plain numbers, not '{unit}'. Convert them and remove it.", unit=match.unit)
            if column.unit is not None:
                message = _(
                    "The unit '{unit}' cannot be converted. Use one of: {units}.",
                    unit=match.unit,
                    units=", ".join(units.accepted(column.unit)),
                )
        elif isinstance(column, Dated) and dates.is_foreign_clock(match.unit):
            message = _("'{unit}' is not converted. Give Jalali or Gregorian dates, in UTC.", unit=match.unit)
        if message is None:
            return 1.0
        self._problems.add(message, file=self.file, column=self.header(column.name))
        return None


def _placeholders(text: Strings, *, words: bool) -> Booleans:
    """The cells that say "no value": a dash, or with `words` also NA and its like."""
    found = np.zeros(len(text), dtype=np.bool_)
    candidates = np.flatnonzero(~np.strings.isdigit(np.strings.lstrip(np.strings.replace(text, ".", ""), "-")))
    for index, cell in zip(candidates, text[candidates].tolist(), strict=True):
        found[index] = not cell.strip(_DASHES) or (words and not cell[0].isdigit() and fold(cell) in _NOT_KNOWN)
    return found


def read_table(
    source: Source, columns: Columns, *, sheet: str | None = None, check: Check | None = None, name: str | None = None
) -> Table:
    """Read a CSV, TSV or workbook, a pandas frame or a list of rows, and raise all its faults at once.

    `columns` may be a function of the headers. `check` adds the caller's own faults through `Table.reject`.
    `name` stands for the file in messages about a source that is no file.
    """
    problems = Problems()
    if isinstance(source, str | os.PathLike):
        grid, file = _read_file(source, columns, sheet, problems)
    else:
        file = name or _("the table")
        grid = grid_of_frame(source, file) if isinstance(source, pd.DataFrame) else grid_of_records(source, file)
    grid, layout = tidy(grid, match_headers(grid.headers, columns), file)
    if not len(grid.rows) and not problems and (not layout.missing or not grid.headers):
        raise InputError(_("The table has no rows below its header. Add at least one."), file=file)
    return checked(interpret(grid, layout, file, problems), check)


def interpret(grid: Grid, layout: Layout, file: str, problems: Problems) -> Table:
    """Give the cells their meaning. Faults are noted and not yet raised."""
    taken = {match.position for match in layout.found.values()}
    spare = [header for position, header in enumerate(grid.headers) if header and position not in taken]
    for column in layout.missing:
        message = _("The column '{column}' is missing.", column=column.name)
        if near := nearest_header(column, spare, 0.6):
            remedy = _("If '{header}' is meant, rename it.", header=near)
        else:
            remedy = _("Add it. The headers found are: {headers}.", headers=listed(h[:40] for h in grid.headers[:30]))
        problems.add(f"{message} {remedy}", file=file)
    for name, position in layout.rivals.items():
        first = layout.found[name].position
        if not np.array_equal(grid.columns[first], grid.columns[position]):
            message = _(
                "Both '{first}' and '{second}' give the column '{column}'. Remove or rename one.",
                first=grid.headers[first],
                second=grid.headers[position],
                column=name,
            )
            problems.add(message, file=file)
    for column in layout.columns:
        if not column.needed and column.name not in layout.found and (near := nearest_header(column, spare, 0.82)):
            warn(
                _(
                    "{file}: the column '{header}' is not used. If it means '{column}', rename it.",
                    file=file,
                    header=near,
                    column=column.name,
                )
            )
    table = Table(grid, layout, file, problems)
    if layout.missing:
        table.raise_problems()
    return table


def checked(table: Table, check: Check | None) -> Table:
    if check is not None and not table._unreadable.all():
        with table._problems.catching():
            check(table)
    table.raise_problems()
    return table


def _read_file(path: FilePath, columns: Columns, sheet: str | None, problems: Problems) -> tuple[Grid, str]:
    data, file = read_bytes(path), str(path)
    if data.startswith(_WORKBOOK_SIGNATURES):
        from larzeh.io.workbooks import read_workbook

        return read_workbook(data, columns, sheet, file)
    text = text_of(data, file)
    del data
    if not text.strip():
        raise InputError(_("The file is empty. Save or export it again."), file=file)
    grid = read_delimited(text, columns, file, problems)
    if "'" in text or '="' in text:
        headers = restore_text(np.array(grid.headers, dtype=grid.columns[0].dtype)).tolist()
        grid = Grid(headers, [restore_text(column) for column in grid.columns], grid.rows)
    return grid, file
