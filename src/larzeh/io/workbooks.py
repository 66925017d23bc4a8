"""Cells from .xlsx and .xls workbooks."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from itertools import zip_longest
from typing import Any

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from larzeh.errors import InputError, suggest
from larzeh.i18n import _, listed
from larzeh.io import limits
from larzeh.io.grids import PADDING, Grid, cell_text, grid_of_values
from larzeh.io.headers import HEADER_SEARCH_ROWS, Columns, find_header
from larzeh.io.workbook_marks import Mark, find_marks, unreadable_workbook
from larzeh.notices import warn
from larzeh.text import fold


def read_workbook(data: bytes, expected: Columns, sheet: str | None, file: str) -> tuple[Grid, str]:
    """The cells of the named sheet, or else of the one whose header fits best, and a label for messages."""
    marks = find_marks(data, file)
    with _opening(file):
        book = CalamineWorkbook.from_filelike(BytesIO(data))
        sheets = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
        names = [entry.name for entry in sheets if entry.visible == SheetVisibleEnum.Visible]
        if sheet is not None:
            names = [_named(sheet, [entry.name for entry in sheets], file)]
        best, fitting = None, []
        for name in names:
            rows = _rows(book, name, marks.get(name, []), file)
            if not rows:
                continue
            head = [[cell_text(cell).strip(PADDING) for cell in row] for row in rows[:HEADER_SEARCH_ROWS]]
            start, layout = find_header(head, expected)
            filled = any(cell != "" for row in rows[start + 1 :] for cell in row)
            score = (layout.score[0], filled, layout.score[1])
            if all(score[:2]):
                fitting.append(name)
            if best is None or score > best[0]:
                best = score, name, start, rows
    if best is None:
        raise InputError(_("The file is empty. Save or export it again."), file=file)
    _score, name, start, rows = best
    if len(fitting) > 1:
        warn(
            _(
                "{file}: only the sheet '{sheet}' was read, though these have the needed columns too: {others}.",
                file=file,
                sheet=name,
                others=listed(other for other in fitting if other != name),
            )
        )
    body = rows[start + 1 :]
    columns = zip_longest(*body, fillvalue="") if body else [[] for _header in rows[start]]
    grid = grid_of_values(rows[start], columns, np.arange(len(body)) + start + 2)
    return grid, f"{file} [{name}]" if len(sheets) > 1 else file


def _named(sheet: str, names: list[str], file: str) -> str:
    for name in sorted(names, key=lambda name: name != sheet):
        if fold(name) == fold(sheet):
            return name
    raise InputError(_("There is no sheet '{sheet}'.", sheet=sheet) + " " + suggest(sheet, names), file=file)


def _rows(book: CalamineWorkbook, name: str, marks: list[Mark], file: str) -> list[list[Any]]:
    """A sheet's values from A1 on, as the spreadsheet shows them."""
    sheet = book.get_sheet_by_name(name)
    if sheet.end is None:
        return []
    limits.check_table_size(sheet.end[0] + 1, sheet.end[1] + 1, file)
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    for row, column, show in marks:
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = show(rows[row][column])
    # A cell merged down several rows, such as a borehole's name, holds for each of them.
    for (top, left), (bottom, _right) in sheet.merged_cell_ranges or []:
        if top < len(rows) and left < len(rows[top]):
            for cells in rows[top + 1 : bottom + 1]:
                cells[left] = rows[top][left]
    return rows


@contextmanager
def _opening(file: str) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # A damaged file can make the Rust library panic, which is no Exception and has no importable class.
        if not isinstance(error, CalamineError | OSError) and type(error).__name__ != "PanicException":
            raise
        raise unreadable_workbook(file) from None
