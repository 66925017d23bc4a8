"""Fault displacements from a table's columns, and maps of fault zones and traces."""

from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from larzeh.arrays import Booleans, Objects
from larzeh.codes.fault_zone.assessment import Zone
from larzeh.codes.fault_zone.displacement import DEFAULT_MIN_MAGNITUDE, Displacement, Fault, fault_displacement
from larzeh.errors import InputError
from larzeh.i18n import _, listed
from larzeh.io.columns import Text
from larzeh.io.files import FilePath
from larzeh.io.layers import read_layer
from larzeh.io.parcel_columns import FAULT_COLUMNS, FAULT_NAMES, LEVELS, fill_blanks, is_blank
from larzeh.io.tables import Table
from larzeh.text import fold

if TYPE_CHECKING:
    from larzeh.codes.fault_zone.zones import ZoneMap

GIVEN = ("max_displacement_m", "design_displacement_m")
DESCRIBED = ("mechanism", "fault_length_km", "fault_width_km", "slip_mm_yr", "b", "mmax")
_ASSUMPTIONS = {
    "return_period": "return_period",
    "recurrence_law": "recurrence_law",
    "mmin": "min_magnitude",
    "shear_modulus_pa": "shear_modulus_pa",
}
_CLASSES = {
    fold(wording.format(word)): key
    for key, words in LEVELS.items()
    for word in (key, *words)
    for wording in ("{}", "{} hazard", "خطر {}")
}
_HALF_WIDTHS_M = (5.0, 20_000.0)


def has_any(table: Table, names: tuple[str, ...]) -> Booleans:
    """The rows that fill in at least one of these columns."""
    return np.asarray(np.any([~is_blank(table, name) for name in names], axis=0))


def fill_fault_defaults(table: Table, defaults: Mapping[str, Any]) -> None:
    """A default displacement never hides a fault that a row describes, nor completes half of its own pair."""
    silent = ~has_any(table, (*GIVEN, *DESCRIBED))
    for name in FAULT_NAMES:
        if name in defaults:
            fill_blanks(table, name, defaults[name], silent if name in GIVEN else True)


def check_faults(table: Table, rows: Booleans | bool = True) -> None:
    """Note the rows whose displacements are neither given nor computable."""
    no_max, no_design = (is_blank(table, name) for name in GIVEN)
    needs_fault, described = (no_max | no_design) & rows, has_any(table, DESCRIBED)
    either = _(
        "Give {given}; or describe the fault with {described}.", given=listed(GIVEN), described=listed(DESCRIBED)
    )
    if not any(map(table.has, (*GIVEN, *DESCRIBED))) and (needs_fault & no_max & no_design & ~described).all():
        raise InputError(_("The fault's displacements are missing.") + " " + either, file=table.file, column=GIVEN[0])

    missing = _("A value is missing.") + " " + either
    table.reject(needs_fault & ~described & no_max, GIVEN[0], missing)
    table.reject(needs_fault & ~described & ~no_max, GIVEN[1], missing)
    for name in DESCRIBED:
        table.reject(needs_fault & described & is_blank(table, name), name, missing)
    table.reject(
        no_max & rows & (table["mechanism"] == "any"),
        "mechanism",
        _("Clause 4-1 has no maximum displacement for it. Name the mechanism, or give max_displacement_m."),
    )
    mmin = np.nan_to_num(table["mmin"], nan=DEFAULT_MIN_MAGNITUDE)
    table.reject(
        (table["mmax"] <= mmin) & rows,
        "mmax",
        lambda i: _("It must be above mmin, which is {mmin:g}. Check both.", mmin=mmin[i]),
    )


def displacements(table: Table, rows: Booleans | bool = True) -> Objects:
    """Each checked row's `Displacement`, or None outside `rows`. Rows that say the same share one."""
    chosen = np.broadcast_to(rows, len(table))
    columns = [np.where(is_blank(table, name), None, table[name].astype(object))[chosen] for name in FAULT_NAMES]  # type: ignore[call-overload]
    found = np.full(len(table), None, dtype=object)
    found[chosen] = list(map(cache(_displacement), zip(*columns, strict=True)))
    return found


def _displacement(row: tuple[Any, ...]) -> Displacement:
    cells = {name: value for name, value in zip(FAULT_NAMES, row, strict=True) if value is not None}
    fault = None
    if all(name in cells for name in DESCRIBED):
        assumptions = {field: cells[name] for name, field in _ASSUMPTIONS.items() if name in cells}
        fault = Fault(*(cells[name] for name in DESCRIBED), **assumptions)
    return fault_displacement(
        fault,
        max_m=cells.get("max_displacement_m"),
        design_m=cells.get("design_displacement_m"),
        cover_factor=cells.get("cover_factor", 1.0),
        dip=cells.get("dip"),
        rake=cells.get("rake"),
    )


def read_zone_map(
    zones: FilePath | None,
    traces: FilePath | None = None,
    *,
    half_width_m: float | None = None,
    crs: str | None = None,
    defaults: Mapping[str, Any] | None = None,
) -> "ZoneMap | None":
    """Read official zones, with or without traces; or draw screening zones around traces. None without either.

    `defaults`, from `read_defaults`, describe the fault of any zone whose attributes do not.
    """
    _check_half_width(half_width_m, screening=zones is None and traces is not None)
    source = traces if zones is None else zones
    if source is None:
        return None
    from larzeh.codes.fault_zone.zones import ZoneMap
    from larzeh.io.faults import GEM_COLUMNS, fill_from_gem_columns

    def check(table: Table) -> None:
        fill_fault_defaults(table, defaults or {})
        # Last, so that a regional figure never overrules one that the user typed for this fault.
        fill_from_gem_columns(table, FAULT_COLUMNS, list(range(len(table))))
        check_faults(table)

    name = Text("name", aliases=("zone", "fault", "پهنه", "نام گسل", "نام پهنه"), required=False)
    official = Text("hazard_class", aliases=("میزان خطر", "میزان خطر پهنه"), required=False)
    columns = (name, official, *FAULT_COLUMNS, *(GEM_COLUMNS[each] for each in FAULT_NAMES if each in GEM_COLUMNS))
    table = read_layer(source, columns, kind="line" if zones is None else "polygon", crs=crs, check=check)
    found = tuple(
        Zone(name or f"#{row}", displacement, _CLASSES.get(fold(stated), stated))
        for name, row, displacement, stated in zip(
            table["name"], table.rows, displacements(table), table["hazard_class"], strict=True
        )
    )
    shapes = np.asarray(table.geometry)
    if half_width_m is not None:
        return ZoneMap.around_traces(found, shapes, half_width_m)
    lines = np.empty(0, dtype=object) if traces is None else read_layer(traces, kind="line", crs=crs).geometry
    return ZoneMap(found, shapes, np.asarray(lines))


def _check_half_width(half_width_m: float | None, *, screening: bool) -> None:
    if half_width_m is None and screening:
        message = _(
            "The guideline gives no zone widths. With traces but no official zones, give the width in metres on "
            "each side of a trace; the result is then a screening."
        )
    elif half_width_m is not None and not screening:
        message = _("A width serves only for traces with no official zones. Remove it.")
    elif half_width_m is not None and not _HALF_WIDTHS_M[0] <= half_width_m <= _HALF_WIDTHS_M[1]:
        message = _("{value:g} is not a zone's half-width. Give 5 to 20,000 metres.", value=half_width_m)
    else:
        return
    raise InputError(message, key="half_width_m")
