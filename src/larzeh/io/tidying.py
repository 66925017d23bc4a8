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
        label = next(str(column[filled[-1]]) for column in grid.columns if column[filled[-1]])
        if fold(label).rstrip(":") in _TOTALS:
            keep[filled[-1]] = False
            warn(_("{file}: row {row} holds totals and was left out.", file=file, row=int(grid.rows[filled[-1]])))
    return grid.take(keep), layout


def _with_units_row(grid: Grid, layout: Layout, index: int) -> Layout | None:
    """The layout with the units that this row gives, if units are all that it has under the numeric columns."""
    written = {
        column.name: (column, str(grid.columns[layout.found[column.name].position][index]).strip("()[] "))
        for column in layout.columns
        if isinstance(column, Number) and column.name in layout.found
    }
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
