"""Take out the rows under a header that are not data: blanks, units, the header again, and totals."""

from dataclasses import replace

import numpy as np

from larzeh.i18n import _
from larzeh.io import units
from larzeh.io.columns import Number
from larzeh.io.grids import Grid
from larzeh.io.headers import Layout, Match
from larzeh.notices import warn
from larzeh.text import fold

_TOTALS = {fold(word) for word in ("total", "totals", "grand total", "sum", "جمع", "جمع کل", "مجموع")}
# NOAA's downloads give the query a column and a row of its own.
_NOAA_QUERY = "Search Parameters"
_UNIT_LABELS = ("unit", "units", "واحد", "یکا")


def tidy(grid: Grid, layout: Layout, file: str) -> tuple[Grid, Layout]:
    keep = np.zeros(len(grid.rows), dtype=np.bool_)
    for column in grid.columns:
        keep |= column != ""
    if len(layout.found) > 1:
        repeated = keep.copy()
        for match in layout.found.values():
            repeated &= grid.columns[match.position] == grid.headers[match.position]
        keep &= ~repeated
    filled = np.flatnonzero(keep)
    if len(filled) > 1:
        if (with_units := _with_units_row(grid, layout, filled[0])) is not None:
            layout = with_units
            keep[filled[0]] = False
        elif grid.headers[0] == _NOAA_QUERY and not any(column[filled[0]] for column in grid.columns[1:]):
            keep[filled[0]] = False
        elif _continues_header(grid, layout, filled[0]):
            keep[filled[0]] = False
            row = int(grid.rows[filled[0]])
            warn(_("{file}: row {row} continues the header and was left out. Check it for units.", file=file, row=row))
        if _holds_totals(grid, layout, filled[-1]):
            keep[filled[-1]] = False
            warn(_("{file}: row {row} holds totals and was left out.", file=file, row=int(grid.rows[filled[-1]])))
    return grid.take(keep), layout


def _holds_totals(grid: Grid, layout: Layout, index: int) -> bool:
    """Whether the row starts with a word like Total, and has none of the answers that a row of data needs."""
    first = next(position for position, column in enumerate(grid.columns) if column[index])
    answers = [
        str(grid.columns[match.position][index]).strip("-")
        for column in layout.columns
        if column.needed and not isinstance(column, Number)
        if (match := layout.found.get(column.name)) and match.position != first
    ]
    return fold(str(grid.columns[first][index])).rstrip(":") in _TOTALS and not (answers and all(answers))


def _continues_header(grid: Grid, layout: Layout, index: int) -> bool:
    """Whether a header is merged down into this row, and the row has no figures."""
    cells = {match.position: str(grid.columns[match.position][index]) for match in layout.found.values()}
    below = [cell for position, cell in cells.items() if cell != grid.headers[position]]
    return 0 < len(below) < len(cells) and not any(letter.isdigit() for letter in "".join(below))


def _with_units_row(grid: Grid, layout: Layout, index: int) -> Layout | None:
    """The layout with the units that this row gives, if units are all that it has under the numeric columns."""
    written = {
        column.name: (column, str(grid.columns[layout.found[column.name].position][index]).strip("()[] "))
        for column in layout.columns
        if isinstance(column, Number) and column.name in layout.found
    }
    for name, match in layout.found.items():
        other = str(grid.columns[match.position][index]).strip("-")
        if (
            name not in written
            and other not in ("", grid.headers[match.position])
            and other[0] not in "(["
            and fold(other) not in _UNIT_LABELS
        ):
            return None
    stated = {name: entry for name, entry in written.items() if entry[1].strip("-")}
    if not stated and any(column[index].strip("-") for column in grid.columns):
        return None
    if not all(units.is_unit(unit) or units.factor(unit, None) for _column, unit in stated.values()):
        return None
    found = dict(layout.found)
    for name, (column, unit) in stated.items():
        earlier = found[name].unit
        if earlier and units.factor(earlier, column.unit) != units.factor(unit, column.unit):
            unit = f"{earlier}, {unit}"  # the header and this row disagree, so neither is believed
        found[name] = Match(found[name].position, unit)
    return replace(layout, found=found)
