"""Units as they are written in headers and cells, and the factors between them."""

import re
from functools import cache

from larzeh.text import fold

_G = 9.80665
_POUND_KN = 0.45359237 * _G / 1000
_FOOT = 0.3048

# For each kind of quantity: the size of a unit, and its spellings, of which the first is shown in messages.
_KINDS: tuple[tuple[tuple[float, str], ...], ...] = (
    (
        (1, "m|meter|meters|metre|metres|متر"),
        (1000, "km|kilometer|kilometers|kilometre|kilometres|کیلومتر"),
        (0.01, "cm|centimeter|centimeters|centimetre|centimetres|سانتیمتر"),
        (0.001, "mm|millimeter|millimeters|millimetre|millimetres|میلیمتر"),
        (_FOOT, "ft|feet|foot|فوت"),
        (0.0254, "in|inch|inches|اینچ"),
        (1609.344, "mi|mile|miles|مایل"),
    ),
    (
        (1, "m/s|m/sec|mps|m s-1|متر بر ثانیه|متر/ثانیه"),
        (0.01, "cm/s|cm/sec|سانتیمتر بر ثانیه"),
        (0.001, "mm/s|mm/sec|میلیمتر بر ثانیه"),
        (1000, "km/s|km/sec|کیلومتر بر ثانیه"),
        (_FOOT, "ft/s|ft/sec|fps|فوت بر ثانیه"),
        (0.0254, "in/s|in/sec"),
    ),
    (
        (1, "mm/yr|mm/y|mm/a|mm/year|میلیمتر در سال|میلیمتر بر سال"),
        (10, "cm/yr|cm/y|cm/a|cm/year|سانتیمتر در سال|سانتیمتر بر سال"),
        (1000, "m/yr|m/y|m/a|m/year|متر در سال|متر بر سال"),
    ),
    (
        (1, "g|شتاب ثقل"),
        (0.01 / _G, "gal|gals|cm/s2|cm/s/s|cm/sec2|گال|سانتیمتر بر مجذور ثانیه"),
        (1 / _G, "m/s2|m/s/s|m/sec2|متر بر مجذور ثانیه"),
        (0.01, "%g|pct g"),
    ),
    ((1, "s|sec|second|seconds|ثانیه"), (0.001, "ms|msec|میلی ثانیه")),
    ((1, "yr|y|year|years|سال"),),
    ((1, "1/yr|per year|در سال"),),
    ((1, "Hz|hertz|هرتز"),),
    (
        (1, "deg|°|º|degree|degrees|decimal degrees|dd|wgs84|°E|°N|deg E|deg N|E|N|درجه|درجه اعشاری"),
        (57.29577951308232, "rad|radian|radians|رادیان"),
    ),
    ((1, "fraction|ratio|decimal|-|نسبت|اعشاری"), (0.01, "%|pct|percent|per cent|درصد")),
    (
        (1, "kPa|kN/m2|کیلوپاسکال"),
        (1000, "MPa|N/mm2|مگاپاسکال"),
        (0.001, "Pa|N/m2|پاسکال"),
        (100, "bar"),
        (10 * _G, "kg/cm2|kgf/cm2|کیلوگرم بر سانتیمتر مربع"),
        (_G, "t/m2|ton/m2|تن بر متر مربع"),
        (_POUND_KN / _FOOT**2, "psf"),
        (_POUND_KN / 0.0254**2, "psi"),
    ),
    (
        (1, "kN/m3|کیلونیوتن بر متر مکعب"),
        (_G, "g/cm3|gr/cm3|g/cc|t/m3|ton/m3|گرم بر سانتیمتر مکعب|تن بر متر مکعب"),
        (_G / 1000, "kg/m3|kgf/m3|کیلوگرم بر متر مکعب"),
        (_POUND_KN / _FOOT**3, "pcf|lb/ft3"),
    ),
    (
        (1, "m2|sqm|متر مربع"),
        (1e6, "km2|sqkm|کیلومتر مربع"),
        (1e4, "ha|hectare|hectares|هکتار"),
        (_FOOT**2, "ft2|sqft"),
    ),
)
# What may stand in brackets after a plain number's header and change nothing.
_NO_UNIT = "count|number|no|n|#|unitless|dimensionless|people|persons|blows|عدد|تعداد|نفر|طبقه|باب|ضربه|بدون واحد"


def _key(unit: str) -> str:
    return re.sub(r"^(برحسب|به)|[/^.·]", "", fold(unit))


@cache
def _sizes() -> list[dict[str, float]]:
    return [{_key(name): size for size, names in kind for name in names.split("|")} for kind in _KINDS]


@cache
def _kind(unit: str) -> int:
    for index, kind in enumerate(_KINDS):
        if any(names.split("|")[0] == unit for _size, names in kind):
            return index
    raise ValueError(f"No column may be declared in the unit {unit!r}.")


def factor(written: str, unit: str | None) -> float | None:
    """What turns a value in the `written` unit into `unit`; None if it is unknown or of another kind."""
    if unit is None:
        return 1.0 if _key(written) in map(_key, _NO_UNIT.split("|")) else factor(written, "fraction")
    sizes = _sizes()[_kind(unit)]
    size = sizes.get(_key(written))
    return None if size is None else size / sizes[_key(unit)]


def is_unit(written: str) -> bool:
    return any(_key(written) in sizes for sizes in _sizes())


def accepted(unit: str) -> list[str]:
    """The units that convert to `unit`."""
    return [names.split("|")[0] for _size, names in _KINDS[_kind(unit)]]
