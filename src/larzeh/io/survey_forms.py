"""Filled survey forms, a user's own coefficients, and the strata of a city."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from larzeh.arrays import Floats, Integers, Objects
from larzeh.errors import InputError, suggest
from larzeh.i18n import _, listed
from larzeh.io.cells import Cells, one_spelling
from larzeh.io.columns import Boolean, Choice, Column, Id, Integer, Number, Text, Year
from larzeh.io.coordinates import not_degrees, not_degrees_fault, warn_if_swapped
from larzeh.io.dates import Calendar
from larzeh.io.layers import is_layer, read_points
from larzeh.io.numbers import read_number
from larzeh.io.tables import Source, Table, read_table
from larzeh.notices import warn
from larzeh.survey.forms import NOT_KNOWN, Forms
from larzeh.survey.questions import (
    ANSWERS,
    FIELDS,
    GROUPS,
    INTENSITIES,
    KEYS,
    PUBLISHED_COEFFICIENTS,
    QUESTIONS,
    UNKNOWN,
    UNKNOWN_ANSWER,
)
from larzeh.text import fold, plain_digits

_PUNCTUATION = str.maketrans("", "", ",،؛;()")
_DEGREES, _PERCENT = ("°", "deg", "degree", "degrees", "درجه"), ("%", "percent", "درصد")
_WITH_UNIT = re.compile(r"(%?)(.*\d)\s*(\D*)")
_POSITION_GAPS = re.compile(r"[,،]?\s+|[,،](?=.*\.)")
_FIRST_YEAR = 1000


def _loose(text: str) -> str:
    return fold(re.sub(r"\s*-\s*", "-", text.translate(_PUNCTUATION)))


def _slope_degrees(text: str, header_unit: str) -> float:
    """A slope given as a number, in degrees or as a percentage; NaN if the text is neither."""
    parts = _WITH_UNIT.fullmatch(plain_digits(text))
    if parts is None or (reading := read_number(parts[2])) is None:
        return math.nan
    unit = fold(parts[1] or parts[3] or header_unit or "deg")
    if unit in _PERCENT:
        return math.degrees(math.atan(reading.value / 100))
    return reading.value if unit in _DEGREES else math.nan


@dataclass(frozen=True)
class _YearBuilt(Year):
    """No surveyed building dates from 1370 AD, so the calendars may be mixed: `code_era` tells them apart."""

    def calendar_of(self, cells: Cells, years: Sequence[float]) -> Calendar:
        return "gregorian"  # which leaves each year as it was typed

    def read(self, cells: Cells) -> Floats:
        years = super().read(cells)
        cells.reject(years < _FIRST_YEAR, _("This is not a possible year. Write it in full, like 2003 or 1382."))
        return years


@dataclass(frozen=True)
class _Answer(Column):
    """An answer by its key or any of its wordings, with or without punctuation. A slope may be a number."""

    missing = NOT_KNOWN
    dtype = np.int64

    def read(self, cells: Cells) -> Integers:
        numbered = [*enumerate(ANSWERS[self.name]), (NOT_KNOWN, UNKNOWN_ANSWER)]
        spellings = {word: number for number, answer in numbered for word in (answer.key, *answer.spellings)}
        known = {_loose(word): number for word, number in spellings.items()}
        unreadable = NOT_KNOWN - 1

        def number_of(text: str) -> int:
            if self.name == "slope":
                if 0 <= (degrees := _slope_degrees(text, cells.unit)) <= 90:
                    return (degrees > 15) + (degrees > 30)
                # The classes are in degrees, so 16-30 percent is not one of them.
                if fold(cells.unit) in _PERCENT and re.search(r"\d", text):
                    return unreadable
            return known.get(_loose(text), unreadable)

        def fault(index: int) -> str:
            typed = str(cells.text[index])
            if self.name == "slope" and fold(cells.unit or "deg") not in _DEGREES:
                return _("Under the unit '{unit}' this is no slope. Give one number, in degrees or %.", unit=cells.unit)
            offered = [answer.key if typed.isascii() else answer.persian for _number, answer in numbered]
            return _("This is not one of the choices.") + " " + suggest(typed, offered)

        answers = cells.each(number_of, np.int64)
        cells.reject(answers == unreadable, fault)
        return answers


def _aliases(name: str) -> tuple[str, ...]:
    return FIELDS[name].spellings


_COLUMNS = (
    Id("id", aliases=_aliases("id"), required=False),
    *(_Answer(name, aliases=_aliases(name), required=name != "height", blank=True) for name in QUESTIONS),
    Integer("storeys", aliases=_aliases("storeys"), required=False, blank=True, minimum=1, maximum=150),
    Text("district", aliases=_aliases("district"), required=False),
    Boolean("important", aliases=_aliases("important"), default=False),
    _YearBuilt("year_built", aliases=_aliases("year_built"), required=False, blank=True),
    Number("weight", aliases=("وزن",), required=False, above=0),
)
_PLACE_COLUMNS = (
    Number("lon", unit="deg", aliases=("location_longitude",), required=False),
    Number("lat", unit="deg", aliases=("location_latitude",), required=False),
    Text("location", aliases=_aliases("location"), required=False),
)


def read_forms(source: Source, sheet: str | None = None, crs: str | None = None) -> Forms:
    """Forms from a table, from larzeh's workbook, from a KoboToolbox or ODK export, or from a GIS layer.

    `crs` is the system of a table's x and y, or of a layer that states none.
    """
    if is_layer(source) or crs is not None:
        table = read_points(source, _COLUMNS, crs=crs, sheet=sheet, check=_check_answers)
    else:
        table = read_table(source, _COLUMNS + _PLACE_COLUMNS, sheet=sheet, check=_check_with_places, name="forms")
    forms = Forms(
        ids=table["id"],
        answers={question: table[question] for question in QUESTIONS},
        storeys=table["storeys"],
        district=one_spelling(table["district"]),
        important=table["important"],
        year_built=table["year_built"],
        lon=table["lon"],
        lat=table["lat"],
        weight=table["weight"],
    )
    forms.warn_of_doubts()
    return forms


def _check_answers(table: Table) -> None:
    if not np.isnan(table["weight"]).all():
        table.reject(np.isnan(table["weight"]), "weight", _("Other forms have a weight. Give this one its own."))
    if not (table.has("height") or table.has("storeys")):
        raise InputError(_("The forms need a column 'storeys' or 'height'. Add one."), file=table.file)


def _check_with_places(table: Table) -> None:
    lon, lat = table["lon"], table["lat"]
    # A phone's position is one text: latitude, longitude, altitude and accuracy.
    for index in np.flatnonzero(np.isnan(lon) & np.isnan(lat) & (table["location"] != "")):
        readings = [read_number(part) for part in _POSITION_GAPS.split(table["location"][index])]
        if 2 <= len(readings) <= 4 and readings[0] is not None and readings[1] is not None:
            lat[index], lon[index] = readings[0].value, readings[1].value
    for name, lacking in (("lon", np.isnan(lon) & ~np.isnan(lat)), ("lat", np.isnan(lat) & ~np.isnan(lon))):
        table.reject(lacking, name, _("Give both longitude and latitude, or neither."))
    placed = ~np.isnan(lon + lat)
    table.reject(placed & not_degrees(lon, lat), "lon", lambda index: not_degrees_fault(lon[index], lat[index]))
    warn_if_swapped(lon[placed], lat[placed], table.file)
    _check_answers(table)


def read_coefficients(path: Path) -> dict[tuple[str, str], tuple[float, ...]]:
    """The published table, with the file's rows in place of its own."""
    names = [f"msk{intensity}" for intensity in INTENSITIES]
    columns = [Choice("question", QUESTIONS), Text("answer"), *(Number(name, minimum=0, maximum=10) for name in names)]
    own: dict[tuple[str, str], tuple[float, ...]] = {}

    def collect(table: Table) -> None:
        for index, (question, typed) in enumerate(zip(table["question"], table["answer"], strict=True)):
            keys = KEYS.get(question, ())
            key = next((key for key in keys if fold(key) == fold(typed)), "")
            if not key:
                table.reject([index], "answer", _("This is not one of the choices.") + " " + suggest(typed, keys))
            elif (question, key) in own:
                table.reject([index], "answer", _("An earlier row has this answer too. Delete one."))
            own[question, key] = tuple(float(table[name][index]) for name in names)

    read_table(path, columns, check=collect)
    if falling := [f"{question} {key}" for (question, key), row in own.items() if list(row) != sorted(row)]:
        warn(_("{file}: these coefficients fall as the intensity grows: {rows}.", file=path, rows=listed(falling)))
    return PUBLISHED_COEFFICIENTS | own


def weighted_by_strata(forms: Forms, path: Path) -> tuple[Forms, Integers]:
    """Share each stratum's buildings among its forms; return the forms so weighted, and each one's stratum.

    The file has a count of `buildings` for each combination of any of `district`, `group` and `important`.
    """
    columns = [
        Text("district", aliases=_aliases("district"), required=False),
        Choice("group", [*GROUPS, UNKNOWN], aliases=("گروه",), required=False),
        Boolean("important", aliases=_aliases("important"), default=False),
        Number("buildings", aliases=("weight", "count", "تعداد", "تعداد ساختمان", "وزن"), above=0),
    ]
    table = read_table(path, columns)
    by = [name for name in ("district", "group", "important") if table.has(name)]
    if not by:
        raise InputError(_("Strata need a column 'district', 'group' or 'important'. Add one."), file=path)

    def labels(values: list[Objects]) -> list[str]:
        # GIS programs export district 1 as 1.0.
        return [
            " / ".join(plain_digits(str(part)).lower().removesuffix(".0") for part in parts)
            for parts in zip(*values, strict=True)
        ]

    names = labels([table[name] for name in by])
    keys = pd.Index([fold(name) for name in names])
    table.reject(keys.duplicated(), by[0], _("An earlier row has this stratum too. Delete one."))
    table.raise_problems()
    codes, met = pd.factorize(np.array(labels([getattr(forms, name) for name in by]), dtype=object))
    places = keys.get_indexer([fold(name) for name in met])
    if (places < 0).any():
        message = _(
            "Some forms belong to no stratum: {strata}. Add a row for each.", strata=listed(met[places < 0][:10])
        )
        raise InputError(message, file=path)
    strata = places[codes]
    counts, buildings = np.bincount(strata, minlength=len(table)), table["buildings"]
    if (counts == 0).any():
        message = _(
            "{file}: no form stands for the strata {strata}. "
            "The city-wide estimates leave out their {share:.1%} of the buildings.",
            file=path,
            strata=listed(np.array(names)[counts == 0][:10]),
            share=buildings[counts == 0].sum() / buildings.sum(),
        )
        warn(message)
    weights: Floats = buildings[strata] / counts[strata]
    return replace(forms, weight=weights), strata
