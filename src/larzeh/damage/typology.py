"""From what people call a building to its HAZUS type and code level."""

import re
from dataclasses import dataclass
from functools import cache

import numpy as np

from larzeh.arrays import Floats, Objects
from larzeh.damage.eras import ERAS, code_era
from larzeh.damage.hazus import CODE_LEVELS, hazus_types, is_defined
from larzeh.text import fold

LEVEL_SYNONYMS = {
    "pre": ("p", "pre-code", "پیش از آیین‌نامه", "قبل از آیین‌نامه", "بدون آیین‌نامه"),
    "low": ("l", "lc", "low-code", "پایین", "کم", "ویرایش اول"),
    "moderate": ("m", "mc", "moderate-code", "متوسط", "ویرایش دوم"),
    "high": ("h", "hc", "high-code", "بالا", "زیاد"),
}


@dataclass(frozen=True)
class Structure:
    """A structural system. `family` is a HAZUS type without its height letter.

    `code_level` overrides the year built. `is_guess` marks a word too vague for one HAZUS type, or a system
    that HAZUS lacks.
    """

    family: str
    synonyms: tuple[str, ...] = ()
    code_level: str | None = None
    is_guess: bool = False


def _named(nouns: str, qualifiers: str) -> tuple[str, ...]:
    """Each noun with each qualifier, in both orders. Both are lists parted by |."""
    pairs = [(noun, qualifier) for noun in nouns.split("|") for qualifier in qualifiers.split("|")]
    return tuple(f"{first} {second}".strip() for pair in pairs for first, second in (pair, pair[::-1]))


_STEEL = "steel|فولادی|فلزی|اسکلت فلزی|اسکلت فولادی"
_CONCRETE = "concrete|reinforced concrete|rc|بتنی|بتونی|بتن|بتن آرمه|بتون آرمه|بتن مسلح|اسکلت بتنی|اسکلت بتونی"
_MASONRY = "masonry|brick|بنایی|بنائی|مصالح بنایی|آجری|آجر|اجری"
_MOMENT_FRAME = "moment frame|قاب خمشی|با قاب خمشی"
_SHEAR_WALL = "shear wall|shear walls|with shear walls|دیوار برشی|با دیوار برشی"
_INFILL = "infill|infilled frame|frame with infill|میانقاب|با میانقاب"

# Ghanbari & Omidvar (2014) use pre-code URM for masonry without ties and low-code URM for masonry with them.
STRUCTURES = {
    "steel": Structure("S1", _named(_STEEL, "|frame"), is_guess=True),
    "steel moment frame": Structure("S1", _named(_STEEL, _MOMENT_FRAME)),
    "steel braced frame": Structure(
        "S2", _named(_STEEL, "braced|braced frame|مهاربندی|مهاربندی شده|با مهاربند|بادبندی|با بادبند")
    ),
    "light steel frame": Structure("S3", ("steel light frame", "سوله", "فولادی سبک")),
    "steel with shear walls": Structure("S4", _named(_STEEL, _SHEAR_WALL)),
    "steel with infill": Structure("S5", _named(_STEEL, _INFILL)),
    "concrete": Structure("C1", _named(_CONCRETE, "|frame"), is_guess=True),
    "concrete moment frame": Structure("C1", _named(_CONCRETE, _MOMENT_FRAME)),
    "concrete with shear walls": Structure("C2", _named(_CONCRETE, _SHEAR_WALL)),
    "concrete with infill": Structure("C3", _named(_CONCRETE, _INFILL)),
    "precast concrete": Structure("PC2", ("precast", *_named(_CONCRETE, "پیش ساخته"))),
    "reinforced masonry": Structure("RM2", _named(_MASONRY, "مسلح"), is_guess=True),
    "masonry": Structure(
        "URM",
        (*_named(_MASONRY, "|unreinforced|غیرمسلح"), "آجر و آهن", "بلوک سیمانی", "نیمه اسکلت"),
        is_guess=True,
    ),
    "unconfined masonry": Structure(
        "URM", _named(_MASONRY, "unconfined|untied|بدون کلاف|بدون کلاف بندی|فاقد کلاف|فاقد کلاف بندی|بدون شناژ"), "pre"
    ),
    "confined masonry": Structure(
        "URM", _named(_MASONRY, "confined|tied|کلاف دار|با کلاف|کلاف بندی شده|با شناژ"), "low", is_guess=True
    ),
    "adobe": Structure("URM", ("mud brick", "خشتی", "خشت", "گلی", "خشت و گل", "خشت و چوب"), "pre", is_guess=True),
    "stone": Structure("URM", ("stone masonry", "سنگی", "سنگ و چوب", "سنگ و آهن", "آجر و چوب"), "pre", is_guess=True),
    "wood": Structure("W1", ("timber", "چوبی", "تمام چوب")),
}


@cache
def families() -> dict[str, tuple[str, ...]]:
    """HAZUS types by family, lowest first: "URM" has "URML" and "URMM", and "W1" has only itself."""
    grouped: dict[str, tuple[str, ...]] = {}
    for name in hazus_types():
        family = name if name == "MH" else re.sub("[LMH]$", "", name)
        grouped[family] = (*grouped.get(family, ()), name)
    return grouped


@cache
def _spellings() -> dict[str, tuple[str, str | None]]:
    levels = {fold(word): level for level in CODE_LEVELS for word in (level, *LEVEL_SYNONYMS[level])}
    known: dict[str, tuple[str, str | None]] = {
        fold(name) + word: (name, level) for name in hazus_types() for word, level in levels.items()
    }
    return known | {fold(name): (name, None) for name in hazus_types()}


def parse_type(text: str) -> tuple[str, str | None] | None:
    """The HAZUS type and code level in a name, or None if it is no such name.

    >>> parse_type("URM-LP"), parse_type("c1m low"), parse_type("S2H")
    (('URML', 'pre'), ('C1M', 'low'), ('S2H', None))
    """
    return _spellings().get(fold(text))


@cache
def _structure_words() -> dict[str, Structure]:
    words = {fold(word): kind for name, kind in STRUCTURES.items() for word in (name, *kind.synonyms)}
    return words | {fold(family): Structure(family) for family in families()}


def parse_structure(text: str) -> Structure | None:
    """The system that a word in Persian or English, or a HAZUS family such as "S2", stands for."""
    return _structure_words().get(fold(text))


def level_of_year(hazus_type: str, year_built: Floats) -> Objects:
    """The code level of each year. HAZUS has no masonry or masonry infill above low code."""
    levels = [era if is_defined(hazus_type, era) else "low" for era in ERAS]
    return np.asarray(np.array(levels, dtype=object)[code_era(year_built)])


def derive_types(structure: Structure, storeys: Floats, year_built: Floats) -> Objects:
    """Type names such as "S2M-low". Low rise ends at 3 storeys and mid rise at 7; for URM low rise ends at 2."""
    members = families()[structure.family]
    height = np.minimum(np.searchsorted((2,) if structure.family == "URM" else (3, 7), storeys), len(members) - 1)
    stems = np.array([f"{member}-" for member in members], dtype=object)
    return np.asarray(stems[height] + (structure.code_level or level_of_year(members[0], year_built)))
