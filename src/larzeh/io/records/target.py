"""A target spectrum that the user gives as a table."""

import numpy as np

from larzeh.arrays import Floats
from larzeh.i18n import _
from larzeh.io.columns import Number
from larzeh.io.tables import Source, Table, read_table

_COLUMNS = (
    Number("period_s", unit="s", aliases=("زمان تناوب", "دوره تناوب", "پریود"), minimum=0, maximum=100),
    Number("sa_g", unit="g", aliases=("psa_g", "شتاب طیفی"), above=0, maximum=10),
)


def read_target_spectrum(source: Source) -> tuple[Floats, Floats]:
    """Rising periods in s, and spectral acceleration in g."""

    def check(table: Table) -> None:
        table.reject(
            np.flatnonzero(np.diff(table["period_s"]) <= 0) + 1, "period_s", _("Periods must rise from row to row.")
        )
        if len(table) < 2:
            table.reject([0], None, _("A spectrum needs two or more periods. Add them."))

    table = read_table(source, _COLUMNS, check=check)
    return table["period_s"], table["sa_g"]
