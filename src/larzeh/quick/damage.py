"""Damage states for a table of building types and shaking."""

from dataclasses import replace
from typing import get_args

import numpy as np
import pandas as pd

from larzeh.damage.cautions import warn_undefined_levels
from larzeh.damage.fragility import STATE_COLUMNS, STATES, state_probabilities
from larzeh.damage.hazus import hazus_building
from larzeh.damage.performance import MOST_DAMPING_PCT, Method, performance_point_cm
from larzeh.errors import InputError, suggest
from larzeh.i18n import _
from larzeh.io.building_types import CODE_LEVEL, TYPE_ALIASES, TypeNames
from larzeh.io.columns import Number, Text
from larzeh.io.tables import Source, Table, read_table
from larzeh.notices import warn

_COLUMNS = (
    Text("building_type", aliases=("type", *TYPE_ALIASES)),
    CODE_LEVEL,
    Number("sa03_g", unit="g", aliases=("SA(0.3)", "sa0.3"), minimum=0, maximum=15),
    Number("sa10_g", unit="g", aliases=("SA(1.0)", "SA(1)", "sa1.0"), minimum=0, maximum=15),
    Number("mw", aliases=("magnitude", "mag", "بزرگا", "بزرگی"), minimum=3, maximum=10),
    Number("damping_pct", unit="%", aliases=("میرایی",), required=False, minimum=1, maximum=MOST_DAMPING_PCT),
    Number("collapse_share", unit="fraction", required=False, minimum=0, maximum=1),
)
_SITE_COLUMN = Number("vs30", unit="m/s", minimum=50, maximum=4000)


def building_damage(rows: Source, method: Method = "capacity_spectrum", *, sheet: str | None = None) -> pd.DataFrame:
    """The performance point and the HAZUS damage probabilities for each row.

    `rows` is a table's path, a frame or a list of dictionaries, with `building_type`, `code_level`, `sa03_g`,
    `sa10_g` and `mw`, and optionally `damping_pct` and `collapse_share`. `method` is "capacity_spectrum", "madrs" or
    "coefficient"; the last needs `vs30`. `p_complete` includes `p_collapse`.

    >>> row = dict(building_type="W1", code_level="high", sa03_g=1.43, sa10_g=1.17, mw=7)
    >>> building_damage([row])[["sd_cm", "p_none"]].round(3).to_dict("records")
    [{'sd_cm': 2.448, 'p_none': 0.206}]
    """
    if method not in get_args(Method):
        raise InputError(_("'{name}' is not a method.", name=method) + " " + suggest(method, get_args(Method)))
    columns = (*_COLUMNS, _SITE_COLUMN) if method == "coefficient" else _COLUMNS
    table = read_table(rows, columns, sheet=sheet, check=_name_types, name="rows")
    if method == "coefficient" and table.has("damping_pct"):
        warn(_("The coefficient method uses the 5% spectrum, so damping_pct has no effect."))
    displacement_cm, damping_pct, share = np.empty((3, len(table)))
    exceedance = np.empty((len(STATES), len(table)))
    cases = pd.DataFrame({"key": table["key"], "damping": np.nan_to_num(table["damping_pct"])})
    for (key, damping), group in cases.groupby(["key", "damping"], sort=False).indices.items():
        building = replace(hazus_building(*key.split("-")), own_damping_pct=damping or None)
        vs30 = table["vs30"][group] if method == "coefficient" else np.nan
        sa03_g, sa10_g, mw = (table[name][group] for name in ("sa03_g", "sa10_g", "mw"))
        displacement_cm[group] = performance_point_cm(building.oscillator(method), sa03_g, sa10_g, mw, method, vs30)
        exceedance[:, group] = building.fragility.exceedance(displacement_cm[group])
        damping_pct[group], share[group] = building.damping_pct(method), building.collapse_share
    warn_undefined_levels(hazus_building(*key.split("-")) for key in cases["key"].unique())

    results = {"sd_cm": displacement_cm}
    results |= dict(zip(STATE_COLUMNS, state_probabilities(exceedance), strict=True))
    results["p_collapse"] = exceedance[-1] * np.where(np.isnan(table["collapse_share"]), share, table["collapse_share"])
    # The damping that was used takes the input column's place, or else comes last.
    return table.echo().drop(columns=list(results), errors="ignore").assign(**results, damping_pct=damping_pct)


def _name_types(table: Table) -> None:
    keys = np.empty(len(table), dtype=object)
    named = pd.DataFrame({name: table[name] for name in ("building_type", "code_level")})
    for (text, level), group in named.groupby(list(named), sort=False).indices.items():
        try:
            keys[group] = TypeNames().key(text, level)
        except InputError as error:
            table.reject(group, "building_type", error.problems[0].message)
    table["key"] = keys
