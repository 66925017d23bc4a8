"""A table of motions recorded at stations."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from larzeh.errors import InputError
from larzeh.gmm.conditions import Conditions
from larzeh.gmm.measures import Measure
from larzeh.gmm.residuals import Recorded
from larzeh.i18n import _
from larzeh.io.columns import Column, Number, Text
from larzeh.io.tables import Table, read_table
from larzeh.notices import warn
from larzeh.text import fold

_DISTANCES = ("rjb_km", "rrup_km", "repi_km", "rhypo_km")
_GREATEST = {"g": 10.0, "cm/s": 1000.0, "cm": 3000.0}


def _columns(measure: Measure) -> list[Column]:
    def motion(name: str, *pga_aliases: str) -> Number:
        aliases = pga_aliases if measure.kind == "PGA" else ()
        return Number(
            name, aliases=aliases, unit=measure.unit, required=False, above=0, maximum=_GREATEST[measure.unit]
        )

    return [
        Text("event", aliases=("earthquake", "زلزله", "رویداد")),
        Text("station", aliases=("ایستگاه",), required=False),
        Number("mw", aliases=("magnitude", "mag", "بزرگا"), minimum=2, maximum=9.5),
        Number("rake", unit="deg", minimum=-360, maximum=360),
        Number("dip", unit="deg", above=0, maximum=90, required=False),
        Number("ztor_km", unit="km", minimum=0, maximum=100, required=False),
        *(Number(name, unit="km", minimum=0, maximum=2000, required=name in _DISTANCES[:2]) for name in _DISTANCES),
        Number("vs30", aliases=("vs30_proxy",), unit="m/s", minimum=30, maximum=5000),
        motion("recorded", "pga_g", "pga_geomean_g"),
        motion("h1", "pga_h1_g"),
        motion("h2", "pga_h2_g"),
        Text("note", aliases=("توضیح",), required=False),
    ]


def _check(table: Table) -> None:
    lacking = np.isnan(table["recorded"]) & np.isnan(table["h1"] * table["h2"])
    table.reject(
        lacking, None, _("Give the two horizontal values as h1 and h2, or their geometric mean as 'recorded'.")
    )


def read_stations(
    path: Path, sheet: str | None, measure: Measure, max_distance_km: float, leave_out: Sequence[str]
) -> tuple[Recorded, int]:
    """The records within `max_distance_km` whose note holds none of `leave_out`, and the number of all rows."""
    table = read_table(path, _columns(measure), sheet=sheet, check=_check)
    noted = np.array([any(fold(word) in fold(note) for word in leave_out) for note in table["note"]])
    used = (table["rjb_km"] <= max_distance_km) & ~noted
    if not used.any():
        raise InputError(_("No record is left. Raise max_distance_km, or shorten leave_out."), file=path)
    rows = table.frame[used]
    if rows[["dip", "ztor_km"]].isna().any(axis=None):
        warn(
            _(
                "{file}: where dip or ztor_km is not given, the rupture is taken as vertical and at the surface.",
                file=path,
            )
        )
    rows = rows.fillna({"dip": 90.0, "ztor_km": 0.0})
    numbers = {name: rows[name].to_numpy() for name in ("rake", "dip", "ztor_km", "vs30", *_DISTANCES)}
    pair = rows[["h1", "h2"]].to_numpy()
    recorded = Recorded(
        measure=measure,
        events=table["event"][used],
        stations=table["station"][used],
        conditions=Conditions(magnitude=rows["mw"].to_numpy(), **numbers),
        rjb_km=numbers["rjb_km"],
        geometric_mean=np.where(np.isnan(pair).any(axis=1), rows["recorded"], np.sqrt(pair.prod(axis=1))),
        larger=None if np.isnan(pair).any() else pair.max(axis=1),
    )
    return recorded, len(table)
