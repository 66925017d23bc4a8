"""Borehole logs from a sheet with a row for each layer."""

import math
import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from larzeh.arrays import Floats, Integers, Objects
from larzeh.errors import InputError
from larzeh.i18n import _, some_names
from larzeh.io.borehole_columns import DEGREES, LAYER_COLUMNS, PROJECTED
from larzeh.io.coordinates import not_degrees, not_degrees_fault, parse_crs, to_wgs84, warn_if_swapped
from larzeh.io.log_terms import parse_blow_count, parse_soil
from larzeh.io.tables import Source, Table, read_table
from larzeh.notices import warn
from larzeh.soil.borehole import REFUSAL_BLOWS, Borehole, LogLayer
from larzeh.soil.profile import Profile
from larzeh.text import fold

Incomplete = Literal["refuse", "leave_out"]

_DEPTH_TOLERANCE_M = 0.011
_CORRECTED_COUNT = re.compile(r"60|(?<!un)corr|اصلاح(?!نشده)")


def read_boreholes(
    source: Source,
    *,
    sheet: str | None = None,
    crs: str | None = None,
    incomplete: Incomplete = "refuse",
    find_curve: Callable[[str], object] | None = None,
) -> list[Borehole]:
    """Read logs in the order in which they first appear.

    A borehole's name, place, cell and water table may stand on its first row alone, as in merged cells, and a soil
    on the first of the rows that it spans. A log with a soil layer that has neither a blow count nor a velocity is
    refused or left out, as `incomplete` says.
    `find_curve` raises InputError for a name in the column `curve` that it does not know.
    """
    boreholes: list[Borehole] = []
    left_out: list[str] = []

    def gather(table: Table) -> None:
        _need_columns(table)
        _split_intervals(table)
        logs = _rows_by_borehole(table)
        _carry_soil_down(table, logs)
        soils, tests = _parsed(table, "soil", parse_soil), _parsed(table, "spt_n", parse_blow_count)
        untested = np.array([test == (None, False) for test in tests]) & np.isnan(table["vs_m_s"]) & (soils != "rock")
        if incomplete == "refuse":
            table.reject(untested, "spt_n" if table.has("spt_n") else "vs_m_s", _untested())
        _check_rock(table, soils, tests)
        if find_curve is not None:
            _parsed(table, "curve", lambda name: name and find_curve(name))
        _place(table, crs)
        for name, rows in logs.items():
            rows, boundaries_m = _in_depth_order(table, rows)
            lon, lat, water_m, cell = (_one(table, key, rows) for key in ("lon", "lat", "water_table_m", "cell"))
            if (lon is None) != (lat is None):
                table.reject(rows[:1], "lon" if lon is None else "lat", _("Give both coordinates, or neither."))
            if untested[rows].any():
                left_out.append(name)
                continue
            layers = tuple(
                _layer(table, row, boundaries_m[step : step + 2], soils[row], tests[row])
                for step, row in enumerate(rows.tolist())
            )
            boreholes.append(Borehole(name, layers, lon, lat, water_m, cell or ""))

    columns = LAYER_COLUMNS + (DEGREES if crs is None else PROJECTED)
    table = read_table(source, columns, sheet=sheet, check=gather, name=_("the borehole logs"))
    if not boreholes:
        raise InputError(_("No log has a blow count or a velocity in every soil layer. Add them."), file=table.file)
    if left_out:
        warn(_("Logs left out for a layer with no blow count or velocity: {names}.", names=some_names(left_out, 50)))
    return boreholes


def column_table(column: Profile) -> pd.DataFrame:
    """A log's soil column in the layout of a profile file: a row for each layer, and one for the half-space."""
    rock = column.bedrock
    rows = [(each.thickness_m, each.vs_m_s, each.unit_weight_kn_m3, each.curve.name) for each in column.layers]
    rows.append((0.0, rock.vs_m_s, rock.unit_weight_kn_m3, "halfspace"))
    return pd.DataFrame(rows, columns=["thickness_m", "vs_m_s", "unit_weight_kn_m3", "curve"])


def _untested() -> str:
    return _(
        "The layer has neither a blow count nor a velocity. Give one, or leave such logs out with "
        'incomplete = "leave_out" in [boreholes].'
    )


def _need_columns(table: Table) -> None:
    for first, second in (("bottom_m", "thickness_m"), ("spt_n", "vs_m_s")):
        if not (table.has(first) or table.has(second)):
            message = _("The sheet needs a column '{first}' or '{second}'. Add one.", first=first, second=second)
            raise InputError(message, file=table.file)
    if _CORRECTED_COUNT.search(fold(table.header("spt_n"))):
        message = _("These counts are already corrected, and would be corrected twice. Give the field counts.")
        raise InputError(message, file=table.file, column=table.header("spt_n"))


def _split_intervals(table: Table) -> None:
    """Put the two ends of depths such as 2-4 in the columns top_m and bottom_m."""
    intervals = table["bottom_m"]
    table["top_m"] = np.where(np.isnan(intervals["top"]), table["top_m"], intervals["top"])
    table["bottom_m"] = intervals["bottom"]


def _carry_soil_down(table: Table, logs: dict[str, Integers]) -> None:
    """A sheet with a row for each test names a soil once, beside the first test in it."""
    soils, carried = table["soil"], []
    for name, rows in logs.items():
        for above, row in pairwise(rows):
            if not soils[row] and soils[above]:
                soils[row] = soils[above]
                carried.append(name)
    table.set_aside(soils == "", "soil", _("The cell is blank. Fill it in, or delete the row."))
    if carried:
        warn(_("Rows with no soil take that of the row above, in {names}.", names=some_names(carried)))


def _parsed(table: Table, column: str, parse: Callable[[str], object]) -> Objects:
    """Each cell as `parse` reads it; None where it is refused."""
    readings, faults = {}, {}
    texts = table[column]
    for text in set(texts):
        try:
            readings[text] = parse(text)
        except InputError as error:
            faults[text] = error.problems[0].message
    table.reject([text in faults for text in texts], column, lambda row: faults[texts[row]])
    return np.fromiter((readings.get(text) for text in texts), dtype=object, count=len(texts))


def _check_rock(table: Table, soils: Objects, tests: Objects) -> None:
    """Rock with no velocity is taken as bedrock, which ground that the sampler went through cannot be."""
    soft = np.array([bool(test) and test[0] is not None and test[0] < REFUSAL_BLOWS and not test[1] for test in tests])
    table.reject(
        soft & (soils == "rock") & np.isnan(table["vs_m_s"]),
        "soil",
        _("This blow count is too low for rock. Give a measured velocity, or class the layer as a soil."),
    )


def _place(table: Table, crs: str | None) -> None:
    """Put WGS84 degrees in the columns lon and lat."""
    given = ~np.isnan(table["lon"] + table["lat"])
    lon, lat = table["lon"], table["lat"]
    if not table.has("lon") and {"x", "easting", "utmx"} & {fold(header.partition("(")[0]) for header in table.extra}:
        warn(_("{file}: x and y are not used, so the boreholes have no place. Give their crs.", file=table.file))
    if crs is not None:
        lon[given], lat[given] = to_wgs84(lon[given], lat[given], parse_crs(crs))
    table.reject(given & not_degrees(lon, lat), "lon", lambda row: not_degrees_fault(lon[row], lat[row]))
    warn_if_swapped(lon[given], lat[given], table.file)


def _rows_by_borehole(table: Table) -> dict[str, Integers]:
    if table.has("borehole") and not table["borehole"][0]:
        table.reject([0], "borehole", _("The cell is blank. Fill it in, or delete the row."))
    spellings: dict[str, str] = {}
    rows: dict[str, list[int]] = {}
    name = "1"
    for row, typed in enumerate(table["borehole"]):
        if typed:
            name = spellings.setdefault(fold(typed), typed)
        rows.setdefault(name, []).append(row)
    if len(rows) == len(table) > 1 and fold(table.header("borehole")) in ("id", "name"):
        raise InputError(
            _("This column would make each row a borehole. If that is meant, name it 'borehole'; if not, remove it."),
            file=table.file,
            column=table.header("borehole"),
        )
    return {name: np.array(indices) for name, indices in rows.items()}


def _in_depth_order(table: Table, rows: Integers) -> tuple[Integers, Floats]:
    """A log's rows from the surface down, and its layers' boundaries. Gaps and overlaps are rejected."""
    if not np.isnan(table["top_m"][rows]).any():
        rows = rows[np.argsort(table["top_m"][rows], kind="stable")]
    column = "bottom_m" if table.has("bottom_m") else "thickness_m"
    values = table[column][rows]
    table.reject(rows[np.isnan(values)], column, _("The cell is blank. Fill it in, or delete the row."))
    boundaries_m = np.concatenate([[0.0], values if column == "bottom_m" else np.cumsum(values).round(9)])
    above_m = dict(zip(rows.tolist(), boundaries_m.tolist(), strict=False))
    table.reject(
        rows[np.abs(table["top_m"][rows] - boundaries_m[:-1]) > _DEPTH_TOLERANCE_M],
        "top_m" if table.has("top_m") else column,
        lambda row: _(
            "The layer must start at {depth:g} m: a log runs from the surface with no gap or overlap. For a row that "
            "is a test and not a layer, give only its depth.",
            depth=above_m[row],
        ),
    )
    table.reject(
        rows[np.diff(boundaries_m) < _DEPTH_TOLERANCE_M],
        column,
        lambda row: _(
            "The layer must end below {depth:g} m, where it starts. If a new borehole begins here, name it.",
            depth=above_m[row],
        ),
    )
    table.reject(
        rows[np.abs(table["thickness_m"][rows] - np.diff(boundaries_m)) > 2 * _DEPTH_TOLERANCE_M],
        "thickness_m",
        _("The thickness does not agree with the depths. Mend one of them."),
    )
    return rows, boundaries_m


def _one(table: Table, column: str, rows: Integers) -> Any:
    """The value that a borehole has once, on any of its rows; None if they are all blank."""
    values: NDArray[Any] = table[column]
    filled = rows[values[rows] != ""] if values.dtype == object else rows[~np.isnan(values[rows])]
    if not filled.size:
        return None
    table.reject(
        filled[values[filled] != values[filled[0]]][:1],
        column,
        _("Row {row} gives this borehole another value. Give it only one.", row=int(table.rows[filled[0]])),
    )
    return values[filled[:1]].tolist()[0]


def _layer(table: Table, row: int, depths_m: Floats, soil: str, test: tuple[float | None, bool] | None) -> LogLayer:
    def measured(column: str) -> float | None:
        value = float(table[column][row])
        return None if math.isnan(value) else value

    spt_n, refusal = test or (None, False)
    return LogLayer(
        top_m=float(depths_m[0]),
        bottom_m=float(depths_m[1]),
        soil=soil,
        spt_n=spt_n,
        refusal=refusal,
        vs_m_s=measured("vs_m_s"),
        unit_weight_kn_m3=measured("unit_weight_kn_m3"),
        plasticity_index=measured("pi"),
        fines_pct=measured("fines_pct"),
        curve=table["curve"][row],
    )
