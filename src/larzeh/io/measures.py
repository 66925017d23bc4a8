"""A table's column of intensity measures."""

from dataclasses import dataclass

from larzeh.arrays import Objects
from larzeh.errors import InputError
from larzeh.gmm.measures import Measure, parse_measure
from larzeh.i18n import _
from larzeh.io.cells import Cells
from larzeh.io.columns import Column


@dataclass(frozen=True)
class MeasureColumn(Column):
    """Names such as PGA and SA(0.2), or bare periods in seconds, read as `Measure`."""

    def read(self, cells: Cells) -> Objects:
        measures = cells.each(_measure_or_blank, object)
        cells.reject(measures == "", _("This is not an intensity measure. Write one like PGA, PGV, PGD or SA(0.2)."))
        return measures


def _measure_or_blank(text: str) -> Measure | str:
    try:
        return parse_measure(text if text[0].isalpha() else f"SA({text})")
    except InputError:
        return ""
