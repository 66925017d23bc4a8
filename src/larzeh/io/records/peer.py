"""PEER AT2 files: four header lines, then acceleration."""

import re

from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.io.records.values import declared_values, factor_to_g, header_number, not_acceleration
from larzeh.records.motion import Motion, is_vertical

_NAMED_COUNT = re.compile(r"NPTS\s*=\s*(\d+)\s*,?\s*DT\s*=\s*([-+.\dE]+)", re.IGNORECASE)
_LEADING_COUNT = re.compile(r"^\s*(\d+)[\s,]+([-+.\dE]+)[\s,]+NPTS\s*,\s*DT", re.IGNORECASE)
_UNIT = re.compile(r"UNITS\s+OF\s+([^\s,;]+)", re.IGNORECASE)
_HEADER_SEARCH_LINES = 10


def detect(lines: list[str]) -> bool:
    return _count_line(lines) is not None


def read(lines: list[str]) -> list[Motion]:
    index = _count_line(lines) or 0
    title, quantity, counts = lines[index - 2 : index + 1]
    if not quantity.strip().upper().startswith("ACCEL"):
        raise not_acceleration(quantity, index)
    size = _NAMED_COUNT.search(counts) or _LEADING_COUNT.search(counts)
    unit = _UNIT.search(quantity)
    if size is None or unit is None:
        raise InputError(
            _("The header lacks its unit, NPTS or DT. Mend it, or get the file again."), row=index + (size is None)
        )
    values = declared_values(lines[index + 1 :], index + 2, int(size[1])) * factor_to_g(unit[1].rstrip("."), index)
    origin, _comma, component = re.sub(r"\([^()]*\)\s*$", "", title).rpartition(",")
    component = component.strip() if origin else ""
    dt_s = header_number(size[2], index + 1)
    return [Motion(values, dt_s, component=component, vertical=is_vertical(component), origin=origin.strip())]


def _count_line(lines: list[str]) -> int | None:
    for index in range(2, min(len(lines), _HEADER_SEARCH_LINES)):
        if "NPTS" in lines[index].upper() and re.search("TIME (SERIES|HISTORY)|UNITS OF", lines[index - 1].upper()):
            return index
    return None
