"""Result tables as CSV and as Excel workbooks, in which users' text stays text."""

import math
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from larzeh.arrays import Floats
from larzeh.i18n import _
from larzeh.io.grids import cell_text
from larzeh.io.spreadsheet_text import protect_text
from larzeh.notices import warn

# Twelve digits keep a coordinate to a micrometre and hide the noise of binary fractions.
_DOUBLE, _SINGLE = "%.12g", "%.7g"
_BLOCK_ROWS = 50_000
_COMPILED_CELLS = 1_000_000  # fewer do not repay loading the compiler; a fifth as many do where it is loaded
_QUOTED_MARKS = '",;\t\r\n'
_NEEDS_QUOTES = re.compile(f"[{_QUOTED_MARKS}]|^#")
_RISKY_START = re.compile(r"\x00[#' =+@-]")
_SHEET_ROWS = 1_048_575
_SHEET_NAME_LENGTH = 31
_CELL_LENGTH = 32_767


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """Write UTF-8 with a byte-order mark, without which Excel garbles Persian."""
    write_csv_pieces([frame], path)


def write_csv_pieces(pieces: Iterable[pd.DataFrame], path: Path) -> None:
    """Write frames with the same columns as one table."""
    cells, enough = 0, _COMPILED_CELLS // (5 if "numba" in sys.modules else 1)
    with Path(path).open("wb") as file:
        for number, piece in enumerate(pieces):
            cells += piece.size
            if not number:
                file.write(_csv_header(piece).encode("utf-8-sig"))
            for block in _blocks(piece):
                rows = _compiled_rows(block) if cells >= enough else None
                file.write(_csv_rows(block).encode() if rows is None else rows)


def csv_text(frame: pd.DataFrame) -> str:
    """The frame as CSV, with no byte-order mark. Missing values are blank."""
    return _csv_header(frame) + "".join(map(_csv_rows, _blocks(frame)))


def _csv_header(frame: pd.DataFrame) -> str:
    return ",".join(_csv_cell(str(name)) for name in frame.columns) + "\n"


def _blocks(frame: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for start in range(0, len(frame) if len(frame.columns) else 0, _BLOCK_ROWS):
        yield frame.iloc[start : start + _BLOCK_ROWS]


def _csv_rows(block: pd.DataFrame) -> str:
    formats, columns = zip(*(_csv_column(column) for _name, column in block.items()), strict=True)
    if formats == ("%s",):  # a blank line would be no row at all
        columns = ([cell or '""' for cell in columns[0]],)
    return "".join(map((",".join(formats) + "\n").__mod__, zip(*columns, strict=True)))


def _compiled_rows(block: pd.DataFrame) -> memoryview | None:
    """The bytes of `_csv_rows`, several times faster; None for the odd block that only it can write."""
    if len(block.columns) == 1:  # its blank cells need quotes
        return None
    from larzeh.io.row_text import LARGEST_WHOLE, row_text

    columns: list[Floats | list[str]] = []
    for _name, column in block.items():
        is_whole = isinstance(column.dtype, np.dtype) and column.dtype.kind in "iu"
        if column.dtype == np.float64 or (is_whole and column.between(-LARGEST_WHOLE, LARGEST_WHOLE).all()):
            columns.append(column.to_numpy(dtype=np.float64))
        else:
            pattern, values = _csv_column(column)
            columns.append(values if pattern == "%s" else [pattern % value for value in values])
    return row_text(columns)


def _csv_column(column: pd.Series) -> tuple[str, list[Any]]:
    """A %-format and the values for it. One format call for a whole row is what makes writing fast."""
    kind = column.dtype.kind if isinstance(column.dtype, np.dtype) else "O"
    if kind in "iu":
        return "%d", column.tolist()
    if kind == "f":
        pattern = _DOUBLE if column.dtype == np.float64 else _SINGLE
        values = (column + 0.0).tolist()  # adding zero turns -0 into 0
        return (
            ("%s", [pattern % value if value == value else "" for value in values])
            if column.hasnans
            else (pattern, values)
        )
    if kind == "b":
        return "%s", np.where(column, "true", "false").tolist()
    values = _plain_values(column)
    return "%s", values if _are_plain_texts(values) else [_csv_cell(value) for value in values]


def _are_plain_texts(values: list[Any]) -> bool:
    if set(map(type, values)) != {str}:
        return False
    joined = "\x00" + "\x00".join(values)
    return not (any(mark in joined for mark in _QUOTED_MARKS) or _RISKY_START.search(joined))


def _csv_cell(value: object) -> str:
    if isinstance(value, float) and not math.isnan(value):
        return _DOUBLE % value
    text = protect_text(cell_text(value))
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _plain_values(column: pd.Series) -> list[Any]:
    """Python values; dates become ISO text, since neither Python nor Excel reaches back to the oldest earthquakes."""
    if not (isinstance(column.dtype, np.dtype) and column.dtype.kind == "M"):
        values: list[Any] = column.tolist()
        return values
    texts = np.datetime_as_string(column.to_numpy(), unit="ms").tolist()
    return ["" if text == "NaT" else text.removesuffix(".000").removesuffix("T00:00:00") for text in texts]


def write_workbook(sheets: Mapping[str, pd.DataFrame], path: Path, right_to_left: bool = False) -> None:
    """Write a sheet for each frame. One that is too long for Excel goes on in further sheets."""
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    book = xlsxwriter.Workbook(str(path), {"constant_memory": True, "use_zip64": True})
    heading = book.add_format({"bold": True, "bg_color": "#E8ECF1", "bottom": 1})
    taken = {"history"}  # Excel keeps this name for itself
    for name, frame in sheets.items():
        for start in range(0, max(len(frame), 1), _SHEET_ROWS):
            sheet = book.add_worksheet(_sheet_name(name, taken))
            if right_to_left:
                sheet.right_to_left()
            _fill_sheet(sheet, frame.iloc[start : start + _SHEET_ROWS], heading)
    try:
        book.close()
    except FileCreateError as error:
        raise error.args[0] from None


def _sheet_name(name: str, taken: set[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "_", name) or "sheet"
    name, copy = stem[:_SHEET_NAME_LENGTH], 1
    while name.lower() in taken:
        copy += 1
        name = f"{stem[: _SHEET_NAME_LENGTH - len(str(copy)) - 1]}_{copy}"
    taken.add(name.lower())
    return name


def _fill_sheet(sheet: Any, frame: pd.DataFrame, heading: Any) -> None:
    for position, (name, column) in enumerate(frame.items()):
        widest = max(len(_csv_cell(value)) for value in [str(name), *_plain_values(column.iloc[:200])])
        sheet.set_column(position, position, min(widest + 3, 50))
        _write_text(sheet, 0, position, str(name), heading)
    sheet.freeze_panes(1, 0)
    if len(frame.columns):
        sheet.autofilter(0, 0, len(frame), len(frame.columns) - 1)
    for number, block in enumerate(_blocks(frame)):
        columns = [_plain_values(column) for _name, column in block.items()]
        for row, values in enumerate(zip(*columns, strict=True), number * _BLOCK_ROWS + 1):
            for position, value in enumerate(values):
                if isinstance(value, bool | np.bool_):
                    sheet.write_boolean(row, position, bool(value))
                elif isinstance(value, int | float | np.number) and math.isfinite(value):
                    sheet.write_number(row, position, value)
                elif text := cell_text(value):
                    _write_text(sheet, row, position, text)


def _write_text(sheet: Any, row: int, position: int, text: str, *style: Any) -> None:
    if len(text) > _CELL_LENGTH:
        warn(_("A text is too long for an Excel cell and was cut short in the workbook. The CSV file has it whole."))
        text = text[:_CELL_LENGTH]
    if text.startswith("<r>"):  # the library would copy this into the file as markup
        sheet.write_rich_string(row, position, text[0], text[1], text[2:], *style)
    else:
        sheet.write_string(row, position, text, *style)
