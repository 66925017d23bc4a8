"""Give every row of a building table its type: by name, through a mapping table, or from municipal records."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest

import numpy as np
import pandas as pd

from larzeh.arrays import Floats, Integers, Objects
from larzeh.damage.hazus import CODE_LEVELS, hazus_types
from larzeh.damage.typology import (
    LEVEL_SYNONYMS,
    STRUCTURES,
    Structure,
    derive_types,
    level_of_year,
    parse_structure,
    parse_type,
)
from larzeh.errors import InputError, suggest
from larzeh.i18n import _, listed
from larzeh.io.cells import Cells, read_numbers
from larzeh.io.columns import Choice, Column, Integer, Number, Text, Year
from larzeh.io.files import FilePath
from larzeh.io.tables import Table, read_table
from larzeh.logic_tree import checked_weights
from larzeh.notices import warn
from larzeh.text import fold


@dataclass(frozen=True)
class _YearBuilt(Year):
    """A year as typed. No stock of buildings is medieval, so `code_era` tells the calendar of each by its size."""

    def read(self, cells: Cells) -> Floats:
        cells.reject(np.strings.find(cells.text, "/") >= 0, _("This is more than a year. Write the year alone."))
        years = read_numbers(cells, None, lambda year: year > 1000)
        impossible = (years < 1000) | ((years > 1450) & (years < 1600)) | (years > 2070)
        cells.reject(impossible, _("This is not a possible year. Write it in full, like 2003 or 1382."))
        return years


TYPE_ALIASES = ("building_type", "taxonomy", "hazus_type", "گونه", "گونه ساختمانی", "گونه ساختمان", "تیپ", "کد سازه")
CODE_LEVEL = Choice(
    "code_level", LEVEL_SYNONYMS, aliases=("design_level", "سطح آیین‌نامه", "سطح طراحی لرزه‌ای"), required=False
)
TYPE_COLUMNS: tuple[Column, ...] = (
    Text("type", aliases=TYPE_ALIASES, required=False),
    CODE_LEVEL,
    Text("structure", aliases=("structural system", "سازه", "نوع سازه", "اسکلت", "نوع اسکلت"), required=False),
    Integer(
        "storeys",
        aliases=("stories", "floors", "طبقات", "تعداد طبقات", "تعداد طبقه"),
        required=False,
        minimum=1,
        maximum=200,
    ),
    _YearBuilt("year_built", aliases=("year", "construction year", "سال ساخت", "سال احداث"), required=False),
)

Shares = tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class TypeNames:
    """The names that a study knows beyond HAZUS's. A type's key is its own name, or like "URML-pre" for HAZUS."""

    own: Collection[str] = ()
    mapping: Mapping[str, Shares] = field(default_factory=dict)
    structures: Mapping[str, Structure | str] = field(default_factory=dict)
    """By folded word: a system whose type follows from height and age, or else one type's key."""

    @cached_property
    def _own_by_spelling(self) -> dict[str, str]:
        return {fold(name): name for name in self.own} | {name: name for name in self.own}

    @cached_property
    def _mapping_by_spelling(self) -> dict[str, Shares]:
        return {fold(name): shares for name, shares in self.mapping.items()} | dict(self.mapping)

    def key(self, text: str, code_level: str = "") -> str:
        """Raises InputError for an unknown name, and for a code level that is missing or contradicts the name."""
        if own := self._own_by_spelling.get(text) or self._own_by_spelling.get(fold(text)):
            return own
        parsed = parse_type(text)
        if parsed is None:
            known = [*self.own, *self.mapping, *hazus_types()]
            known += [f"{name}-{level}" for name in hazus_types() for level in CODE_LEVELS]
            raise InputError(_("This building type is not known, and not mapped to one.") + " " + suggest(text, known))
        hazus_type, named_level = parsed
        if not (named_level or code_level):
            raise InputError(_("The type needs a code level, as in {example}.", example=hazus_type + "-low"))
        if named_level and code_level and named_level != code_level:
            message = _(
                "The name says {named} code, but the code level is {level}. Make them agree.",
                named=named_level,
                level=code_level,
            )
            raise InputError(message)
        return f"{hazus_type}-{named_level or code_level}"

    def shares(self, text: str, code_level: str = "") -> Shares:
        mapped = self._mapping_by_spelling.get(text) or self._mapping_by_spelling.get(fold(text))
        return mapped or ((self.key(text, code_level), 1.0),)


def read_mapping(path: FilePath, names: TypeNames) -> tuple[dict[str, Shares], dict[str, str]]:
    """OpenQuake's taxonomy mapping, and from its optional column `like` the HAZUS type behind each conversion."""
    mapping: dict[str, Shares] = {}
    likes: dict[str, str] = {}

    def check(table: Table) -> None:
        # Case and hyphens tell GEM's taxonomies apart, but a Persian name has several spellings.
        classes = np.array([name if name.isascii() else fold(name) for name in table["taxonomy"]], dtype=object)
        for rows in table.frame.groupby(classes, sort=False).indices.values():
            taxonomy, at, column = table["taxonomy"][rows[0]], rows[:1], "weight"
            try:
                weights = checked_weights(table["weight"][rows])
                keys = []
                for row in rows:
                    at, column = [row], "conversion"
                    keys.append(names.key(table["conversion"][row]))
                    if like := table["like"][row]:
                        column = "like"
                        likes[keys[-1]] = TypeNames().key(like)
                mapping[taxonomy] = tuple(pair for pair in zip(keys, weights.tolist(), strict=True) if pair[1] > 0)
            except InputError as error:
                table.reject(at, column, error.problems[0].message)

    columns = (
        Text("taxonomy", aliases=("class", "رده")),
        Text("conversion", aliases=("risk_id", "type", "گونه")),
        Number("weight", aliases=("وزن",), default=1.0, minimum=0, maximum=1),
        Text("like", required=False),
    )
    read_table(path, columns, check=check)
    return mapping, likes


def type_shares(table: Table, names: TypeNames) -> tuple[Objects, dict[str, str]]:
    """Each row's `Shares`, and the user's own spelling of each type key. Rows without a type are rejected."""
    if not (table.has("type") or table.has("structure")):
        message = _("Give each row a 'type', or else its 'structure', 'storeys' and 'year_built'.")
        raise InputError(message, file=table.file)
    typed = table["type"].copy()
    _derive_missing(table, typed, names)
    text_codes, texts = pd.factorize(typed)
    level_codes, level_names = pd.factorize(_code_levels(table, text_codes, texts))
    codes, pairs = pd.factorize(text_codes * len(level_names) + level_codes)
    shares = np.empty(len(pairs), dtype=object)
    spellings: dict[str, str] = {}
    for index, pair in enumerate(pairs):
        text, level = texts[pair // len(level_names)], level_names[pair % len(level_names)]
        if not text:
            continue
        try:
            shares[index] = names.shares(text, level)
        except InputError as error:
            table.reject(codes == index, "type", error.problems[0].message)
            continue
        if (parsed := parse_type(text)) and parsed[1] and shares[index] == ((f"{parsed[0]}-{parsed[1]}", 1.0),):
            spellings.setdefault(shares[index][0][0], text)
    return shares[codes], spellings


def _code_levels(table: Table, text_codes: Integers, texts: Objects) -> Objects:
    """The code levels as given. A bare HAZUS type, such as "C1M", with none takes that of its year built."""
    levels = table["code_level"].copy()
    dated = np.isfinite(table["year_built"]) & (levels == "")
    for index, text in enumerate(texts):
        if (parsed := parse_type(text)) and not parsed[1]:
            rows = dated & (text_codes == index)
            levels[rows] = level_of_year(parsed[0], table["year_built"][rows])
    return levels


def _derive_missing(table: Table, typed: Objects, names: TypeNames) -> None:
    """Fill in the type of each row that has none from its structure, storeys, and year built or code level."""
    untyped = typed == ""
    codes, words = pd.factorize(table["structure"])
    guesses = []
    for index, word in enumerate(words):
        rows = np.flatnonzero(untyped & (codes == index))
        if not rows.size:
            continue
        structure = names.structures.get(fold(word)) or parse_structure(word)
        if structure is None:
            column = "structure" if table.has("structure") else "type"
            table.reject(rows, column, _unknown_structure(word))
            continue
        if isinstance(structure, str):
            typed[rows] = structure
            continue
        storeys, years, levels = table["storeys"][rows], table["year_built"][rows], table["code_level"][rows]
        table.reject(rows[np.isnan(storeys)], "storeys", _("The number of storeys is needed to find the type."))
        if structure.code_level is None:
            undated = np.isnan(years) & (levels == "")
            table.reject(rows[undated], "year_built", _("The year built, or a code_level, is needed to find the type."))
        derived = derive_types(structure, storeys, years)
        derived[levels != ""] = [name.partition("-")[0] for name in derived[levels != ""]]
        typed[rows] = derived
        if structure.is_guess:
            family = structure.family + (f"-{structure.code_level}" if structure.code_level else "")
            guesses.append(_("'{word}' as {family} ({count:,} rows)", word=word, family=family, count=len(rows)))
    if guesses:
        message = _(
            "Some structures are too loosely named for one HAZUS type, or have none. These stand-ins were used: "
            "{guesses}. Choose others under [buildings.structures].",
            guesses=listed(guesses),
        )
        warn(message)


def _unknown_structure(word: str) -> str:
    if not word:
        return _("Give each row a 'type', or else its 'structure', 'storeys' and 'year_built'.")
    by_kind = [
        [each for each in (name, *kind.synonyms) if all(part.isascii() == word.isascii() for part in each.split())]
        for name, kind in STRUCTURES.items()
    ]
    # One word for each kind comes first, since a long list is cut short.
    offered = [each for words in zip_longest(*by_kind) for each in words if each]
    return _("This structure is not known. Name its kind under [buildings.structures].") + " " + suggest(word, offered)
