"""A table's cells as text, before any meaning is given to them, whatever they were read from."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from typing import Any

import numpy as np
import pandas as pd
from numpy.dtypes import StringDType
from numpy.typing import NDArray

from larzeh.arrays import Booleans, Integers
from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.io import limits
from larzeh.text import INVISIBLE

# Short strings take 16 bytes each in this type, a quarter of what Python's take.
TEXT = StringDType()
Strings = NDArray[Any]

PADDING = " \t\n\r\u00a0\u2009\u202f\u3000\u200c" + INVISIBLE.replace("\x00", "")


@dataclass(frozen=True)
class Grid:
    """Headers, a column of trimmed text under each, and the number of each row in its source."""

    headers: list[str]
    columns: list[Strings]
    rows: Integers
    # Per column, which cells were stored as numbers: their point is certainly decimal. None where all were text.
    stored: list[Booleans] | None = None

    def take(self, keep: Booleans) -> "Grid":
        if keep.all():
            return self
        stored = None if self.stored is None else [column[keep] for column in self.stored]
        return Grid(self.headers, [column[keep] for column in self.columns], self.rows[keep], stored)


def trimmed(cells: Iterable[str] | Iterable[Sequence[str]]) -> Strings:
    stripped: Strings = np.strings.strip(np.array(cells, dtype=TEXT), PADDING)
    return stripped


def cell_text(value: object) -> str:
    """A stored value as a person would type it."""
    if isinstance(value, str):
        return value
    if isinstance(value, float | np.floating):
        return "" if math.isnan(value) else str(value).removesuffix(".0")
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, datetime):
        return (value.date() if value.time() == time() and not value.tzinfo else value).isoformat()
    return str(value)


def grid_of_values(headers: Sequence[object], columns: Iterable[Iterable[object]], rows: Integers) -> Grid:
    texts, stored = [], []
    for column in columns:
        if isinstance(column, np.ndarray) and column.dtype.kind in "fiu":
            numbers = map(repr, column.tolist()) if column.dtype != np.float32 else map(str, column)
            texts.append(np.array([text.removesuffix(".0") if text != "nan" else "" for text in numbers], dtype=TEXT))
            stored.append(np.ones(len(column), dtype=np.bool_))
        else:
            values = list(column)
            cells = [cell_text(value) for value in values]
            try:
                texts.append(trimmed(cells))
            except UnicodeEncodeError:  # JSON can hold half of a character
                texts.append(trimmed([cell.encode("utf-8", "replace").decode() for cell in cells]))
            stored.append(np.array([not isinstance(value, str) for value in values], dtype=np.bool_))
    return Grid([cell_text(header).strip(PADDING) for header in headers], texts, rows, stored)


def grid_of_frame(frame: pd.DataFrame, name: str) -> Grid:
    limits.check_table_size(len(frame), len(frame.columns), name)
    if any(level is not None and level not in frame.columns for level in frame.index.names):
        frame = frame.reset_index()
    columns = (
        column.to_numpy() if isinstance(column.dtype, np.dtype) and column.dtype.kind in "fiu" else column.tolist()
        for _header, column in frame.items()
    )
    return grid_of_values(list(frame.columns), columns, np.arange(1, len(frame) + 1))


def grid_of_records(records: Sequence[Mapping[str, object]], name: str) -> Grid:
    if not all(isinstance(record, Mapping) for record in records):
        raise InputError(_("Give a file, a pandas frame, or a list with a dictionary for each row."), file=name)
    headers = list(dict.fromkeys(key for record in records for key in record))
    limits.check_table_size(len(records), len(headers), name)
    columns = ([record.get(header) for record in records] for header in headers)
    return grid_of_values(headers, columns, np.arange(1, len(records) + 1))
