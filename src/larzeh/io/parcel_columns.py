"""The columns that describe a proposed building and a fault, and defaults for them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from larzeh.arrays import Booleans
from larzeh.errors import InputError, Problem, suggest
from larzeh.i18n import _
from larzeh.io.columns import Boolean, Choice, Column, Integer, Number
from larzeh.io.tables import Table, read_table
from larzeh.notices import warn


@dataclass(frozen=True)
class _Answer(Boolean):
    """Yes (1), no (0) or not stated (NaN)."""

    missing = np.nan  # type: ignore[assignment]
    dtype = np.float64  # type: ignore[assignment]


def _metres(name: str, *aliases: str, **limits: Any) -> Number:
    return Number(name, unit="m", aliases=aliases, required=False, **limits)


# Importance and hazard share one scale.
LEVELS = {
    "low": ("کم", "اهمیت کم", "با اهمیت کم", "گروه ۴"),
    "medium": ("متوسط", "اهمیت متوسط", "با اهمیت متوسط", "گروه ۳"),
    "high": ("زیاد", "اهمیت زیاد", "با اهمیت زیاد", "گروه ۲"),
    "very_high": ("بسیار زیاد", "خیلی زیاد", "اهمیت بسیار زیاد", "با اهمیت بسیار زیاد", "اهمیت خیلی زیاد", "گروه ۱"),
}
_MEASURES = {"general": ("عمومی", "عادی", "تمهیدات عمومی", "تمهیدات عادی"), "special": ("ویژه", "تمهیدات ویژه")}
_TRENCH = {
    "none": ("ندارد", "حفر نشده", "ترانشه حفر نشده"),
    "clear": ("بدون گسل", "عدم مشاهده گسل", "گسل دیده نشد", "گسل مشاهده نشد"),
    "fault_found": ("مشاهده گسل", "گسل دیده شد", "گسل مشاهده شد"),
}
_FOUNDATION = {
    "mat": ("raft", "گسترده", "پی گسترده", "رادیه"),
    "piled_mat": ("piled_raft", "پی گسترده روی شمع"),
    "strip": ("نواری", "پی نواری"),
    "isolated": ("pad", "منفرد", "پی منفرد"),
}
_MECHANISM = {
    "strike_slip": ("sinistral", "dextral", "امتدادلغز", "راستالغز"),
    "reverse": ("thrust", "معکوس", "راندگی"),
    "normal": ("نرمال", "عادی"),
    "any": ("all", "همه سازوکارها"),
}

BUILDING_COLUMNS: tuple[Column, ...] = (
    Choice("importance", LEVELS, aliases=("اهمیت", "اهمیت ساختمان", "درجه اهمیت"), blank=True),
    Integer(
        "storeys", aliases=("stories", "تعداد کل طبقات", "تعداد طبقات", "طبقات"), minimum=1, maximum=200, blank=True
    ),
    Number(
        "length_m", unit="m", aliases=("حداکثر بعد", "بعد ساختمان", "طول ساختمان"), above=0, maximum=2000, blank=True
    ),
    Choice("measures", _MEASURES, aliases=("تمهیدات",), blank=True),
    Choice("trench", _TRENCH, aliases=("ترانشه",), blank=True),
    _metres("setback_m", "فاصله از گسل", minimum=0),
    _metres("gap_m", "فاصله جدایی", minimum=0, maximum=20),
    Choice("foundation", _FOUNDATION, aliases=("پی", "نوع پی"), required=False),
    _metres("fill_m", "ضخامت خاکریز", minimum=0, maximum=20),
    _Answer("membranes", aliases=("ژئوممبران",), required=False),
    Integer("planning_storeys", aliases=("طبقات مجاز شهرسازی",), minimum=1, maximum=200, required=False),
)

FAULT_COLUMNS: tuple[Column, ...] = (
    _metres("max_displacement_m", "حداکثر جابجایی", "حداکثر جابجایی گسل", above=0, maximum=30),
    _metres("design_displacement_m", "جابجایی طرح", "جابجایی گسل طرح", above=0, maximum=30),
    Choice("mechanism", _MECHANISM, aliases=("سازوکار", "سازوکار گسل"), required=False),
    Number("fault_length_km", unit="km", aliases=("طول گسل",), above=0, maximum=1500, required=False),
    Number("fault_width_km", unit="km", aliases=("عرض گسل",), above=0, maximum=300, required=False),
    Number("slip_mm_yr", unit="mm/yr", aliases=("slip_rate", "نرخ لغزش"), above=0, maximum=100, required=False),
    Number("b", aliases=("b_value", "ضریب b"), minimum=0.3, maximum=2.5, required=False),
    Number("mmax", aliases=("بیشینه بزرگا", "حداکثر بزرگا"), minimum=4, maximum=9.5, required=False),
    Number("dip", unit="deg", aliases=("شیب گسل",), above=0, maximum=90, required=False),
    Number("rake", unit="deg", aliases=("زاویه لغزش", "ریک"), minimum=-180, maximum=360, required=False),
    Number("cover_factor", aliases=("ضریب روبار",), above=0, maximum=3, required=False),
    Number("return_period", unit="yr", aliases=("دوره بازگشت",), minimum=10, maximum=1e6, required=False),
    Choice("recurrence_law", {"bounded": ("دوکراندار",), "plain": ("ساده",)}, required=False),
    Number("mmin", minimum=0, maximum=7, required=False),
    Number("shear_modulus_pa", unit="Pa", aliases=("مدول برشی",), minimum=1e9, maximum=1e12, required=False),
)

FAULT_NAMES = tuple(column.name for column in FAULT_COLUMNS)


@contextmanager
def naming_fields() -> Iterator[None]:
    """Typed-in values have no file and no row, so their faults name the field alone."""
    try:
        yield
    except InputError as error:
        raise InputError(Problem(problem.message, column=problem.column) for problem in error.problems) from None


def typed_fields(given: Mapping[str, object], known: Sequence[str]) -> dict[str, object]:
    """The fields that are not blank; an unknown one is an error."""
    unknown = [
        Problem(_("Unknown field '{name}'.", name=name) + " " + suggest(name, known), column=name)
        for name in given
        if name not in known
    ]
    if unknown:
        raise InputError(unknown)
    return {name: value for name, value in given.items() if value is not None and str(value).strip()}


def read_defaults(given: Mapping[str, object]) -> dict[str, Any]:
    """Read values that stand in for blank cells, exactly as cells are read."""
    columns = {column.name: column for column in (*BUILDING_COLUMNS, *FAULT_COLUMNS)}
    fields = typed_fields(given, list(columns))
    if not fields:
        return {}
    with naming_fields():
        table = read_table([fields], [columns[name] for name in fields])
    return {name: table[name][0] for name in fields if not is_blank(table, name)[0]}


def is_blank(table: Table, name: str) -> Booleans:
    values = table[name]
    return np.asarray(values == "" if values.dtype == object else np.isnan(values))


def fill_blanks(table: Table, name: str, value: object, where: Booleans | bool = True) -> None:
    """Put a default in a column's blank cells, and say so if it is never used."""
    blank = is_blank(table, name) & where
    table[name][blank] = value
    if not blank.any():
        warn(_("{file}: the default for '{column}' was not used: no row needs it.", file=table.file, column=name))


def unless_defaulted(columns: Sequence[Column], defaulted: Sequence[str]) -> list[Column]:
    """The columns, with those that have a default made optional."""
    return [replace(column, required=False) if column.name in defaulted else column for column in columns]
