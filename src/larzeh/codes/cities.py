"""The seismic zone of a place, from Appendix 1 of Standard 2800's 4th edition.

cities.csv spells names as its sources do, slips included. city_names.csv adds English names and
the usual Persian spellings; a row of it with no city names the province.
"""

import csv
from collections import defaultdict
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from pathlib import Path

from larzeh.codes.standard2800 import DesignCode
from larzeh.errors import InputError
from larzeh.i18n import _, listed
from larzeh.notices import warn
from larzeh.text import fold


@dataclass(frozen=True)
class City:
    """A row of the table. `disputed_zone` is a second transcription's value, where the two differ."""

    name: str
    province: str
    zone: int
    disputed_zone: int | None = None


@dataclass(frozen=True)
class _Index:
    """Places and provinces by their loose keys, and a readable spelling of every key."""

    cities: dict[str, list[City]]
    provinces: dict[str, str]
    spellings: dict[str, str]


def find_city(name: str, province: str | None = None) -> City:
    """Find a place by its Persian or English name, and warn if its zone is disputed.

    The province is needed only for a name that is listed in more than one zone. A near miss is
    offered in the error and never taken, since neighbouring names can lie in different zones.

    >>> find_city("Tabriz").zone
    1
    """
    index = _index()
    matches = index.cities.get(fold(name))
    if matches is None:
        raise InputError(_unknown_city(name, index), key="city")
    choices = listed(_("{province} (zone {zone})", province=city.province, zone=city.zone) for city in matches)
    if province is not None:
        wanted = _find_province(province, index)
        matches = [city for city in matches if city.province == wanted]
        if not matches:
            raise InputError(
                _(
                    "The table, which keeps the provinces of its time, lists '{city}' not under '{province}' "
                    "but under: {choices}. Give one of these, or the zone.",
                    city=name,
                    province=province,
                    choices=choices,
                ),
                key="province",
            )
    if len({city.zone for city in matches}) > 1:
        raise InputError(
            _("'{city}' is in more than one province: {choices}. Give the province.", city=name, choices=choices),
            key="province",
        )
    city = matches[0]
    if city.disputed_zone is not None:
        warn(
            _(
                "Two transcriptions of Standard 2800 put {city} in zone {zone} and in zone {other}. Zone {zone} is "
                "used: check Appendix 1 of the code, and give the zone directly if it differs.",
                city=name,
                zone=city.zone,
                other=city.disputed_zone,
            )
        )
    return city


def place_names() -> tuple[list[str], list[str]]:
    """The names of the cities, and of the provinces, that `find_city` knows."""
    index = _index()
    return sorted(index.spellings[key] for key in index.cities), sorted(index.spellings[key] for key in index.provinces)


def _find_province(name: str, index: _Index) -> str:
    key = fold(name).removeprefix("استان").removesuffix("province")
    if key in index.provinces:
        return index.provinces[key]
    nearest = get_close_matches(key, index.provinces, n=1, cutoff=0)[0]
    raise InputError(
        _("There is no province '{name}'. The nearest name is '{choice}'.", name=name, choice=index.spellings[nearest]),
        key="province",
    )


def _unknown_city(name: str, index: _Index) -> str:
    nearest = get_close_matches(fold(name), index.cities, n=3)
    if not nearest:
        return _("Standard 2800's table has no place '{name}'. Write its name in Persian, or give the zone.", name=name)
    return _(
        "Standard 2800's table has no place '{name}'. Nearest: {choices}. Give one of these, or the zone.",
        name=name,
        choices=listed(index.spellings[key] for key in nearest),
    )


def _rows(file: str) -> list[dict[str, str]]:
    with Path(__file__).with_name(file).open(encoding="utf-8", newline="") as table:
        return list(csv.DictReader(table))


@cache
def _index() -> _Index:
    other_names = {(row["province"], row["city"]): row["other_names"].split("|") for row in _rows("city_names.csv")}
    cities: dict[str, list[City]] = defaultdict(list)
    provinces, spellings = {}, {}
    for row in _rows("cities.csv"):
        disputed = int(row["zone_disputed"]) if row["zone_disputed"] else None
        city = City(row["city"], row["province"], int(row["zone"]), disputed)
        for name in (city.name, *other_names.get((city.province, city.name), ())):
            cities[fold(name)].append(city)
            spellings[fold(name)] = name
    for (province, place), names in other_names.items():
        if not place:
            for name in (province, *names):
                provinces[fold(name)] = province
                spellings[fold(name)] = name
    return _Index(dict(cities), provinces, spellings)


def design_code(
    *,
    city: str | None = None,
    province: str | None = None,
    zone: int | None = None,
    edition: int | None = None,
    ss_g: float | None = None,
    s1_g: float | None = None,
) -> DesignCode:
    """Return the code for a city, a zone, or Ss and S1. The edition is 5 with Ss or S1, else 4, unless given."""
    if edition is None:
        edition = 4 if ss_g is None and s1_g is None else 5
    if city is None and province is not None:
        raise InputError(_("A province has no one zone. Give the city too."), key="city")
    if city is not None and zone is not None:
        raise InputError(_("Give a city or a zone, not both."), key="zone")
    if city is not None:
        zone = find_city(city, province).zone
    code = DesignCode(edition, zone, ss_g, s1_g)
    if edition == 3 and city is not None:
        warn(_("The zone of {city} is from the 4th edition's table. The 3rd edition's may differ.", city=city))
    return code
