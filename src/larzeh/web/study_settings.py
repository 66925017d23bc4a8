"""The main settings of a study as fields, each named by its key: `scenarios[2].magnitude`."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from larzeh.errors import InputError
from larzeh.gmm import MODELS
from larzeh.i18n import _, is_right_to_left
from larzeh.io.numbers import parse_number, parse_numbers
from larzeh.soil.response import METHODS
from larzeh.text import fold, plain_digits
from larzeh.web.fields import Field, Group

Steps = tuple[str | int, ...]
_MOST_LISTED = 30  # faults or retrofits; the rest are edited in the text


def _number(text: str) -> float:
    return _short(parse_number(text))


def _short(number: float) -> float:
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def _numbers(text: str) -> list[float]:
    return [_short(number) for number in parse_numbers(text)]


def _number_or_word(text: str) -> float | str:
    return _number(text) if plain_digits(text)[:1].isdigit() else text


def _measures(text: str) -> list[str]:
    return re.findall(r"[^\s,،;()]+(?:\s*\([^)]*\)?)?", plain_digits(text))


def _points(text: str) -> list[list[float]]:
    points = []
    for line in filter(str.strip, text.splitlines()):
        points.append(parse_numbers(line))
        if len(points[-1]) != 2:
            raise InputError(_("'{line}' is not one point. Write longitude, latitude: 51.42, 35.82.", line=line))
    return points


def _typed(value: Any) -> str:
    """A value as it is shown in a field."""
    if isinstance(value, list):
        return ("\n" if any(isinstance(item, list) for item in value) else ", ").join(map(_typed, value))
    return "" if value is None else str(value)


def _key(steps: Steps) -> str:
    return "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in steps).removeprefix(".")


@dataclass
class Settings:
    """The fields for a study's document. `places` gives each field's steps into it, and the reader of its text."""

    document: Mapping[str, Any]
    places: dict[str, tuple[Steps, Callable[[str], Any]]] = field(default_factory=dict)
    groups: list[Group] = field(default_factory=list)

    def __post_init__(self) -> None:
        title = self._field(("title",), _("Title"), str, kind="text", wide=True)
        self.groups.append(Group(_("The study"), [title]))
        shaken = self.document.keys() & {"scenarios", "hazard"}
        sections = {"ground_motion": {} if shaken else None, **self.document}
        for section, groups in {
            "sites": self._sites,
            "scenarios": self._scenarios,
            "ground_motion": self._ground_motion,
            "hazard": self._hazard,
            "site_spectrum": self._site_spectrum,
            "damage": self._damage,
            "foundation": self._foundation,
        }.items():
            if isinstance(sections.get(section), list if section == "scenarios" else dict):
                self.groups += [group for group in groups() if group.fields]

    def _at(self, *steps: str | int) -> Any:
        """None where there is no such value. A study being mended may have any shape."""
        value: Any = self.document
        for step in steps:
            if isinstance(value, list) and isinstance(step, int) and step < len(value):
                value = value[step]
            else:
                value = value.get(step) if isinstance(value, dict) else None
        return value

    def _tables(self, *steps: str) -> list[tuple[Steps, dict[str, Any]]]:
        found = self._at(*steps)
        listed = enumerate(found[:_MOST_LISTED] if isinstance(found, list) else ())
        return [((*steps, index), table) for index, table in listed if isinstance(table, dict)]

    def _field(self, steps: Steps, label: str, read: Callable[[str], Any] = _number, **more: Any) -> Field:
        made = Field(_key(steps), label, default=_typed(self._at(*steps)), **more)
        self.places[made.name] = steps, read
        return made

    def _choice(self, steps: Steps, label: str, options: Mapping[str, str], blank: str) -> Field:
        made = self._field(steps, label, str)
        # A value that is none of the choices is offered too, or opening the form would change it.
        return replace(made, options={made.default: made.default} | {"": blank, **options})

    def _numbers_of(self, home: Steps, labels: Mapping[str, str]) -> list[Field]:
        """Fields for numbers of a table, if there is one. A key that holds a table of its own gets none."""
        if not isinstance(table := self._at(*home), dict):
            return []
        return [self._field((*home, key), labels[key]) for key in labels if not isinstance(table.get(key), dict)]

    def _sites(self) -> Iterator[Group]:
        mesh = {"cell_m": _("Cell size (m)")} if self._at("sites", "boundary") else {}
        yield Group(_("Sites"), self._numbers_of(("sites",), mesh | {"vs30": _("Vs30 (m/s)")}))

    def _geometry(self, home: Steps, table: Mapping[str, Any]) -> Iterator[Field]:
        yield self._field((*home, "dip"), _("Dip (degrees)"))
        yield self._field((*home, "dip_direction"), _("Dips towards"), _number_or_word, kind="code", hint="N, NE, 45")
        yield self._field((*home, "rake"), _("Rake (degrees)"), hint=_("90 is reverse, 0 is strike-slip."))
        yield self._field((*home, "top_km"), _("Depth of the top (km)"))
        if "bottom_km" in table:
            yield self._field((*home, "bottom_km"), _("Depth of the bottom (km)"))
        else:
            yield self._field((*home, "width_km"), _("Width down dip (km)"))
        if "file" not in table:
            hint = _("A point on each line: longitude, latitude.")
            yield self._field((*home, "trace"), _("Trace of the fault"), _points, kind="lines", hint=hint)

    def _scenarios(self) -> Iterator[Group]:
        for number, (home, table) in enumerate(self._tables("scenarios")):
            scale = table.get("magnitude_type", "Mw")
            magnitude = self._field((*home, "magnitude"), _("Magnitude ({scale})", scale=scale))
            title = _("Earthquake: {name}", name=_name(table, number))
            yield Group(
                title, [magnitude, *self._geometry(home, table)], _note(table), folded=number > 0, key=_key(home)
            )

    def _ground_motion(self) -> Iterator[Group]:
        home = ("ground_motion", "models")
        if isinstance(given := self.document.get("ground_motion", {}).get("models", {}), dict):
            names = [*given, *(name for name in MODELS if fold(name) not in map(fold, given))]
            note = _("Give a weight to each model that you want. The weights must sum to 1.")
            note += "" if given else " " + _("With none, the default models are used.")
            weights = [self._field((*home, name), name) for name in names]
            yield Group(_("Ground-motion models"), weights, note, key=_key(home))
        example = "PGA, PGV, SA(0.2), SA(1.0)"
        site_terms = {"published": _("As published"), "linear": _("Linear")}
        fields = [
            self._field(("ground_motion", "imts"), _("Measures"), _measures, kind="code", hint=example, wide=True),
            self._choice(("ground_motion", "site_term"), _("Site term"), site_terms, _("The default")),
            self._field(("ground_motion", "n_sigma"), _("Sigmas above the median"), hint=_("Blank for the median.")),
        ]
        yield Group(_("Ground motion"), fields)

    def _hazard(self) -> Iterator[Group]:
        steps = ("hazard", "return_periods")
        periods = self._field(steps, _("Return periods (years)"), _numbers, kind="code", hint="475, 2475")
        yield Group(_("Probabilistic hazard"), [periods])
        for number, (home, table) in enumerate(self._tables("hazard", "faults")):
            fields = [
                self._field((*home, "mmax"), _("Greatest magnitude, Mmax"), _number_or_word, kind="code"),
                self._field((*home, "slip_mm_yr"), _("Slip rate (mm/yr)")),
                *self._geometry(home, table),
            ]
            yield Group(
                _("Fault: {name}", name=_name(table, number)), fields, _note(table), folded=True, key=_key(home)
            )

    def _site_spectrum(self) -> Iterator[Group]:
        rock = {"pga_g": _("PGA on rock (g)"), "magnitude": _("Magnitude"), "distance_km": _("Distance (km)")}
        methods = {name: _(label) for name, label in METHODS.items()}
        fields = [
            self._field(("site_spectrum", "return_period"), _("Return period (years)"), hint=_("475 if blank.")),
            self._choice(("site_spectrum", "method"), _("Method of analysis"), methods, _("The default")),
            *self._numbers_of(("site_spectrum", "rock"), rock),
        ]
        yield Group(_("Site spectrum"), fields)

    def _damage(self) -> Iterator[Group]:
        yield Group(_("Retrofit plan"), [self._field(("damage", "budget"), _("Budget"))])
        given = self.document["damage"].get("retrofits", [])
        homes = [home for home, _table in self._tables("damage", "retrofits")]
        spare = [("damage", "retrofits", len(given))] if isinstance(given, list) else []
        levels = {"pre": _("Pre-code"), "low": _("Low code"), "moderate": _("Moderate code"), "high": _("High code")}
        for number, home in enumerate([*homes, *spare], 1):
            fields = [
                self._field((*home, "type"), _("Building type"), str, kind="code"),
                self._choice((*home, "code_level"), _("Raise it to"), levels, _("The same level")),
                self._field((*home, "new_type"), _("Or change it to type"), str, kind="code"),
                self._field((*home, "cost_per_m2"), _("Cost per square metre")),
            ]
            if home in spare:
                yield Group(_("Add a retrofit"), fields, folded=True, key=_key(home))
            else:
                note = _("Clear every field to remove it.")
                yield Group(_("Retrofit {number}", number=number), fields, note, key=_key(home))

    def _foundation(self) -> Iterator[Group]:
        labels = {"thickness_m": _("Thickness of the mat (m)"), "load_kpa": _("Load of the building (kPa)")}
        yield Group(_("Mat foundation"), self._numbers_of(("foundation",), labels))


def _note(table: Mapping[str, Any]) -> str:
    return _("These values only fill what a fault in the file does not state for itself.") if "file" in table else ""


def _name(table: Mapping[str, Any], index: int) -> object:
    return (is_right_to_left() and table.get("name_fa")) or table.get("name") or table.get("file") or index + 1
