"""Match the headers that people write to the columns that a reader expects."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from larzeh.errors import InputError, suggest
from larzeh.i18n import _
from larzeh.io import dates, units
from larzeh.io.columns import Column, Dated, Number
from larzeh.text import fold

Columns = Sequence[Column] | Callable[[list[str]], Sequence[Column]]

HEADER_SEARCH_ROWS = 200
_LONGEST_HEADER = 500

_SYNONYMS = {
    "id": ("identifier", "شناسه", "کد", "شماره", "ردیف"),
    "name": ("نام", "اسم", "name:fa", "name:en", "عنوان"),
    "lon": ("longitude", "long", "lng", "طول جغرافیایی", "طول جغرافیائی", "طول شرقی"),
    "lat": ("latitude", "عرض جغرافیایی", "عرض جغرافیائی", "عرض شمالی"),
    "vs30": ("vs_30", "vs,30", "سرعت موج برشی", "میانگین سرعت موج برشی", "سرعت متوسط موج برشی", "سرعت برشی"),
    "year": ("سال",),
    "date": ("تاریخ",),
}
_ODK_HEADERS = {"KEY", "SubmissionDate", "_uuid", "_submission_time", "meta-instanceID", "meta/instanceID"}
_MAGNITUDE = re.compile("^mag|^mw$|^mmax|^mmin|magnitude")
_BRACKETS = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]")


class Match(NamedTuple):
    position: int
    unit: str = ""


class _Rank(NamedTuple):
    """How well a header names a column; the least wins."""

    last_resort: bool = False
    grouped: bool = False
    spelling: int = 0


@dataclass(frozen=True)
class Layout:
    """The columns expected under a row of headers, and where each was found."""

    columns: Sequence[Column]
    found: dict[str, Match]
    rivals: dict[str, int]  # a second header that fits a column just as well

    @property
    def missing(self) -> list[Column]:
        return [column for column in self.columns if column.needed and column.name not in self.found]

    @property
    def score(self) -> tuple[bool, int]:
        """Greater for a row that is more likely the header."""
        return bool(self.found) and not self.missing, len(self.found)


def spellings(column: Column) -> list[str]:
    return [column.name, *column.aliases, *_SYNONYMS.get(column.name, ())]


def match_headers(headers: list[str], expected: Columns) -> Layout:
    columns = expected(headers) if callable(expected) else expected
    offers = []
    for order, column in enumerate(columns):
        stems = _stems(tuple(spellings(column)), column.unit if isinstance(column, Number) else None)
        for position, header in enumerate(headers):
            if len(header) > _LONGEST_HEADER:
                continue
            fits = [
                (rank._replace(grouped=grouped), order, Match(position, unit))
                for grouped, text in _without_groups(header)
                for rank, unit in _fits(text, column, stems)
            ]
            offers += sorted(fits)[:1]
    # "fault-length" is not a "length" unless the table is plainly a form's export.
    if len({match.position for rank, _order, match in offers if rank.grouped}) < 3 and _ODK_HEADERS.isdisjoint(headers):
        offers = [offer for offer in offers if not offer[0].grouped or "/" in headers[offer[2].position]]
    found: dict[str, Match] = {}
    ranks, rivals, taken = {}, {}, set()
    for rank, order, match in sorted(offers):
        name = columns[order].name
        if match.position in taken:
            continue
        if name not in found:
            found[name], ranks[name] = match, rank
            taken.add(match.position)
        elif rank == ranks[name]:
            rivals[name] = match.position
    return Layout(columns, found, rivals)


def with_own_headers(layout: Layout, headers: list[str], own_headers: Mapping[str, str]) -> Layout:
    """Read each named column from the header that the user gives for it, whatever else fits."""
    columns = {column.name: column for column in layout.columns}
    keys = [_key(header) for header in headers]
    found = dict(layout.found)
    for name, own in own_headers.items():
        if name not in columns:
            message = _("Unknown field '{name}'.", name=name)
            raise InputError(f"{message} {suggest(name, columns)}", key="columns")
        if _key(own) not in keys:
            message = _("The layer has no attribute '{attribute}'.", attribute=own)
            raise InputError(f"{message} {suggest(own, headers)}", key="columns")
        position = keys.index(_key(own))
        bracketed = _BRACKETS.fullmatch(headers[position])
        column = replace(columns[name], aliases=(bracketed[1] if bracketed else headers[position],))
        found[name] = Match(position, match_headers([headers[position]], [column]).found[name].unit)
    rivals = {name: position for name, position in layout.rivals.items() if name not in own_headers}
    return Layout(layout.columns, found, rivals)


def find_header(rows: Sequence[list[str]], expected: Columns) -> tuple[int, Layout]:
    """The index of the header among a table's first rows, below any title or comments, and its layout."""
    widths = [sum(map(bool, row)) for row in rows]
    usual = sorted(widths)[len(widths) * 3 // 4]
    full = [index for index, width in enumerate(widths) if width and 2 * width > usual]
    best = full[0] if full else 0
    layout = match_headers(rows[best], expected)
    for index, row in enumerate(rows):
        if index > best + 2 and layout.score[0] and widths[best] >= usual:  # + 2: a header may have several rows
            break
        if index != best and widths[index] >= len(layout.found) and _may_be_header(row):
            other = match_headers(row, expected)
            if other.score > layout.score:
                best, layout = index, other
    return best, layout


def nearest_header(column: Column, headers: Sequence[str], cutoff: float) -> str | None:
    """The header that looks most like a misspelling of the column's name."""
    by_key = {_key(header): header for header in headers if len(header) <= _LONGEST_HEADER}
    for spelling in spellings(column):
        if near := get_close_matches(_key(spelling), by_key, n=1, cutoff=cutoff):
            return by_key[near[0]]
    if isinstance(column, Number) and column.unit:  # the name with an ending that may be an unknown unit
        stems = _stems((column.name,), column.unit)
        return next((h for h in by_key.values() if any(stem in stems for stem, _ending in _endings(h))), None)
    return None


def _may_be_header(row: list[str]) -> bool:
    """Rows of mostly numbers are not worth matching."""
    return 2 * sum(cell[0] in "+-." or cell[0].isdigit() for cell in row if cell) <= sum(map(bool, row))


@lru_cache(maxsize=4096)
def _key(header: str) -> str:
    return fold(header).strip("*:").removeprefix("#") or fold(header)


@lru_cache(maxsize=4096)
def _endings(header: str) -> list[tuple[str, str]]:
    """Each way to part a header into a name and a trailing word that may be a unit."""
    return [(_key(header[: gap.start()]), header[gap.end() :]) for gap in re.finditer(r"[\s_,]+|(?=[%٪]$)", header)]


@lru_cache(maxsize=1024)
def _stems(names: tuple[str, ...], unit: str | None) -> dict[str, tuple[int, str]]:
    """For each key that names a column: how early its spelling is listed, and the unit that the spelling holds."""
    stems: dict[str, tuple[int, str]] = {}
    for rank, name in enumerate(names):
        split = [(stem, end) for stem, end in _endings(name) if unit and end and units.factor(end, unit)]
        stems.setdefault(_key(name), (2 * rank, split[0][1] if split else ""))
        if split:
            stems.setdefault(split[0][0], (2 * rank + 1, ""))
    return stems


def _without_groups(header: str) -> Iterator[tuple[bool, str]]:
    yield False, header
    for gap in re.finditer(r"(?<=\w\w\w)[/:-](?=[^\W\d])", header.partition("(")[0]):
        yield True, header[gap.end() :]


def _fits(header: str, column: Column, stems: dict[str, tuple[int, str]]) -> Iterator[tuple[_Rank, str]]:
    """Each way in which a header names the column, with the unit that it then states."""
    if header and (known := stems.get(_key(header))):
        # A form server's own _id yields to any id of the user's.
        rank = _Rank(last_resort=header.startswith("_"), spelling=known[0] - (header == column.name))
        yield rank, dates.calendar_ending(header) if isinstance(column, Dated) else known[1]
    elif (match := _BRACKETS.fullmatch(header.strip("*: "))) and (known := stems.get(_key(match[1]))):
        is_label = _key(match[2]) in stems or (_key(match[2]) in ("mw", "m") and _MAGNITUDE.search(column.name))
        yield _Rank(spelling=known[0]), known[1] if is_label else match[2].strip()
    else:
        for stem, ending in _endings(header):
            if not (ending and (known := stems.get(stem))):
                continue
            if isinstance(column, Dated) and dates.calendar_named(ending) != "auto":
                yield _Rank(spelling=known[0]), ending
            elif isinstance(column, Number) and units.is_unit(ending):
                if units.factor(ending, column.unit):
                    yield _Rank(spelling=known[0]), ending
                elif column.unit and len(ending) > 1:  # of the wrong kind: matched only so that it is refused
                    yield _Rank(last_resort=True, spelling=known[0]), ending
