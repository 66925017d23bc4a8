"""Cells from CSV, TSV and other delimited text."""

import csv
from collections import Counter
from collections.abc import Iterable, Iterator
from io import StringIO
from itertools import chain, islice, pairwise

import numpy as np

from larzeh.errors import MOST_PROBLEMS_SHOWN, InputError, Problems
from larzeh.i18n import _
from larzeh.io import limits
from larzeh.io.grids import PADDING, TEXT, Grid
from larzeh.io.headers import HEADER_SEARCH_ROWS, Columns, Layout, find_header
from larzeh.notices import warn

_SPACES = " "
_SEPARATORS = ("\t", ";", ",", "|", "،", "؛")
_BLOCK_ROWS = 300  # so few lists are alive at once that the garbage collector stays idle
_END = "\uffff"  # a last line, which goes missing if a quote is never closed


def read_delimited(text: str, expected: Columns, file: str, problems: Problems) -> Grid:
    """Find the separator and the header, and return the cells below it."""
    text = text.replace("\x00", "")
    lines = text.count("\n") + (not text.endswith("\n"))
    limits.check_table_size(lines - 1, 1, file)
    separator, start, headers = _find_layout(text, expected, file)
    width = len(headers)
    limits.check_table_size(lines - start - 1, width, file)
    # Trimming takes time for each kind of padding, and most files have none. Only a quoted cell holds a line feed.
    padding = "".join(sign for sign in PADDING if sign in text and ('"' in text or sign not in ("\n", separator)))
    cells = np.empty((width, lines - start), dtype=TEXT)
    records = islice(_records(chain(_lines(text), [_END]), separator), start + 1, None)
    lengths: list[int] = []
    overflowing, last = [], [""]
    try:
        while block := list(islice(records, _BLOCK_ROWS)):
            last = block[-1]
            sizes = list(map(len, block))
            if sizes.count(width) != len(sizes):
                overflowing += [len(lengths) + i for i, row in enumerate(block) if "".join(row[width:]).strip(PADDING)]
                block = [row[:width] + [""] * (width - len(row)) for row in block]
            part = np.array(block, dtype=TEXT).T
            cells[:, len(lengths) : len(lengths) + len(block)] = np.strings.strip(part, padding) if padding else part
            lengths += sizes
    except csv.Error:
        last = [""]
    if last != [_END]:
        raise _open_quote(file, start + 1 + len(lengths))
    columns = list(cells[:, : len(lengths) - 1])
    grid = Grid(headers, columns, np.arange(len(lengths) - 1) + start + 2)
    counts = np.array(lengths[:-1], dtype=np.int64)

    first = columns[0]
    remark = np.strings.startswith(first, "```") | (np.strings.startswith(first, "# ") & (counts != width))
    remark |= np.strings.startswith(first, "#") & (counts == 1) & (width > 1)
    shifted = np.zeros(len(counts), dtype=np.bool_)
    shifted[overflowing] = True
    if separator == _SPACES:  # with nothing to mark an empty cell, a short row may have lost any of its values
        shifted |= (counts < width) & (first != "")
    elif width > 1 and not headers[-1] and np.any(columns[-1] == ""):
        shifted |= (counts > width) & (columns[-1] != "")
    shifted &= ~remark
    for index in np.flatnonzero(shifted)[:MOST_PROBLEMS_SHOWN]:
        message = _(
            "The row has {count} cells under {width} headers. Put quotes round any value that holds the separator, "
            "such as a decimal comma, and give every column a header.",
            count=counts[index],
            width=width,
        )
        problems.add(message, file=file, row=int(grid.rows[index]))
    problems.count_more(max(int(shifted.sum()) - MOST_PROBLEMS_SHOWN, 0))
    uneven = (counts != width) & (counts > 1) & (first != "") & ~remark & ~shifted
    if uneven.any() and np.any(counts == width):
        warn(
            _(
                "{file}: rows with more or fewer cells than the header: {count}, first at row {row}. Check that their "
                "values stand in the right columns.",
                file=file,
                count=int(uneven.sum()),
                row=int(grid.rows[uneven][0]),
            )
        )
    if lines > start + 1 + len(counts):
        _refuse_swallowed_rows(grid, separator, file)
    return grid.take(~(remark | shifted))


def _lines(text: str) -> Iterator[str]:
    """The lines with their endings, a few at a time, so that the text is never held twice."""
    cuts = [0]
    while cuts[-1] < len(text):
        cuts.append(text.find("\n", cuts[-1] + 65_536) + 1 or len(text))
    return chain.from_iterable(StringIO(text[start:end]) for start, end in pairwise(cuts))


def _records(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    if separator == _SPACES:
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _find_layout(text: str, expected: Columns, file: str) -> tuple[str, int, list[str]]:
    """The separator, the index of the header row, and the headers."""
    lines = list(islice(_lines(text), HEADER_SEARCH_ROWS))
    heads = {}
    for separator in [sign for sign in _SEPARATORS if any(sign in line for line in lines)] or [","]:
        heads[separator] = _head(lines, separator, file)
    ranked = sorted(heads, key=lambda separator: -_evenness(heads[separator]))
    best: tuple[Layout, str, int, list[str]] | None = None
    for separator in [*ranked, _SPACES]:
        rows = heads.get(separator) or _head(lines, separator, file)
        start, layout = find_header(rows, expected)
        # One header that matches among words parted by spaces proves nothing.
        if best is None or (layout.score > best[0].score and (separator != _SPACES or len(layout.found) > 1)):
            best = layout, separator, start, rows[start]
        if best[0].score[0] and len(best[3]) > 1:
            break
    assert best is not None
    return best[1:]


def _head(lines: list[str], separator: str, file: str) -> list[list[str]]:
    rows: list[list[str]] = []
    try:
        for row in _records(lines, separator):
            limits.check_table_size(1, len(row) if separator != _SPACES else 1, file)
            rows.append([cell.strip(PADDING) for cell in row[: limits.COLUMNS]])
    except csv.Error:
        raise _open_quote(file, len(rows) + 1) from None
    return rows


def _evenness(rows: list[list[str]]) -> int:
    """How many rows share the commonest number of cells, when that is more than one."""
    return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)


def _refuse_swallowed_rows(grid: Grid, separator: str, file: str) -> None:
    """Two stray quotes make one cell of all the rows between them."""
    for column in grid.columns:
        for index in np.flatnonzero(np.strings.find(column, "\n") >= 0):
            cell = str(column[index])
            if len(grid.columns) > 2 and cell.count(separator) >= cell.count("\n") * (len(grid.columns) - 1):
                raise _open_quote(file, int(grid.rows[index]))


def _open_quote(file: str, row: int) -> InputError:
    return InputError(
        _("A quotation mark at or below this row is not closed, or a cell is far too long. Close or remove the mark."),
        file=file,
        row=row,
    )
