"""The columns of a sheet of borehole logs, with the headers that geotechnical firms give them."""

import math
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from larzeh.io.cells import Cells
from larzeh.io.columns import Column, Number, Text
from larzeh.text import plain_digits

DEEPEST_M = 1000

_INTERVAL = re.compile(r"(?:از\s*)?(\d[\d.,/]*)\s*(?:-|~|to|تا|الی)\s*(\d[\d.,/]*)")
_ENDS = np.dtype([("top", np.float64), ("bottom", np.float64)])


@dataclass(frozen=True, kw_only=True)
class _DepthOrInterval(Number):
    """A depth, or an interval such as 2-4, read as the fields `top` (NaN if not given) and `bottom`."""

    dtype = _ENDS  # type: ignore[assignment]

    def read(self, cells: Cells) -> NDArray[Any]:
        texts = cells.text.tolist()
        matches = [_INTERVAL.fullmatch(plain_digits(text)) for text in texts]
        pairs = [match.groups() if match else (text, text) for match, text in zip(matches, texts, strict=True)]
        ends = np.array(pairs, dtype=cells.text.dtype).reshape(-1, 2).T
        first, second = (Number.read(self, replace(cells, text=end)) for end in ends)
        depths = np.empty(len(texts), _ENDS)
        # A right-to-left sheet may hold the deeper end first.
        depths["top"] = np.where(np.array(matches, dtype=bool), np.minimum(first, second), np.nan)
        depths["bottom"] = np.maximum(first, second)
        return depths


def _measure(name: str, unit: str, least: float, most: float, aliases: str, kind: type[Number] = Number) -> Number:
    return kind(name, unit=unit, aliases=aliases.split("|"), required=False, minimum=least, maximum=most)


def _text(name: str, aliases: str) -> Text:
    return Text(name, aliases=aliases.split("|"), required=False)


# Of several headers that fit a column, the one listed first is read.
_BOREHOLE = "borehole id|borehole no|borehole no.|bh|bh no|bh no.|hole|گمانه|نام گمانه|شماره گمانه|id|name"
_TOP = "from_m|depth_from_m|depth_top_m|top_depth_m|از عمق|عمق از|عمق بالا|عمق شروع|از"
_BOTTOM = (
    "to_m|base_m|depth_to_m|depth_bottom_m|bottom_depth_m|تا عمق|عمق تا|عمق پایین|عمق پایان|تا|"
    "depth_m|عمق|عمق لایه|sample_depth_m|test_depth_m|عمق نمونه|عمق آزمایش"
)
_SOIL = (
    "uscs|soil class|classification|soil classification|طبقه بندی|طبقه بندی خاک|طبقه بندی متحد|طبقه بندی یونیفاید|"
    "رده خاک|رده بندی خاک|soil type|خاک|نوع خاک|جنس خاک|جنس لایه|description|soil description|"
    "شرح لایه|شرح خاک|توصیف خاک"
)
_BLOWS = (
    "spt|n_spt|n value|spt n value|blows|عدد نفوذ استاندارد|عدد نفوذ|عدد spt|آزمایش نفوذ استاندارد|تعداد ضربات|"
    "تعداد ضربات spt|n"
)
_WEIGHT = (
    "unit weight|gamma|γ|density|bulk density|wet density|وزن مخصوص|وزن مخصوص طبیعی|وزن مخصوص مرطوب|وزن واحد حجم|"
    "دانسیته|دانسیته طبیعی|دانسیته مرطوب|چگالی"
)
_PLASTICITY = "plasticity index|نشانه خمیری|شاخص خمیری|دامنه خمیری|اندیس خمیری"
_FINES = "fines|fines content|fc|passing #200|ریزدانه|درصد ریزدانه|عبوری از الک 200|درصد عبوری از الک 200"
_WATER = "gwt_m|gwl_m|water_level_m|groundwater_m|سطح آب|عمق آب|سطح آب زیرزمینی|عمق آب زیرزمینی|سطح ایستابی"
_NOT_PLASTIC = "NP|N.P|N.P.|non-plastic|غیرخمیری"
_NO_WATER = "dry|not encountered|خشک|ندارد|مشاهده نشد|برخورد نشد|عدم برخورد"

LAYER_COLUMNS: tuple[Column, ...] = (
    _text("borehole", _BOREHOLE),
    _text("cell", "سلول"),
    _measure("top_m", "m", 0, DEEPEST_M, _TOP),
    _measure("bottom_m", "m", 0, DEEPEST_M, _BOTTOM, _DepthOrInterval),
    _measure("thickness_m", "m", 0, DEEPEST_M, "ضخامت|ضخامت لایه"),
    Text("soil", aliases=_SOIL.split("|"), blank=True),
    _text("spt_n", _BLOWS),
    _measure("vs_m_s", "m/s", 30, 4000, "vs|سرعت موج برشی"),
    _measure("unit_weight_kn_m3", "kN/m3", 10, 30, _WEIGHT),
    replace(_measure("pi", "%", 0, 300, _PLASTICITY), words=dict.fromkeys(_NOT_PLASTIC.split("|"), 0.0)),
    _measure("fines_pct", "%", 0, 100, _FINES),
    replace(_measure("water_table_m", "m", 0, DEEPEST_M, _WATER), words=dict.fromkeys(_NO_WATER.split("|"), math.inf)),
    _text("curve", "منحنی"),
)
DEGREES = (Number("lon", unit="deg", required=False), Number("lat", unit="deg", required=False))
PROJECTED = (
    Number("lon", unit="m", aliases=("x", "easting"), blank=True),
    Number("lat", unit="m", aliases=("y", "northing"), blank=True),
)
