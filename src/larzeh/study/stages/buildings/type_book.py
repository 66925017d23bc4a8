"""The building types that a study can name: HAZUS's with the user's changes, and the user's own."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from larzeh.damage.building_type import CASUALTY_STATES, BuildingType
from larzeh.damage.capacity import Capacity
from larzeh.damage.fragility import Fragility, Lognormal
from larzeh.damage.hazus import hazus_building, pga_fragility
from larzeh.damage.matrix_fit import MatrixFit, fit_matrix
from larzeh.damage.typology import STRUCTURES, Structure, families, parse_structure, parse_type
from larzeh.errors import InputError, Problems, located, suggest
from larzeh.gmm.measures import parse_measure
from larzeh.i18n import _
from larzeh.io.building_types import TypeNames, read_mapping
from larzeh.io.damage_matrix import read_damage_matrix
from larzeh.io.openquake_fragility import read_fragility_model
from larzeh.study.stages.buildings.section import BuildingsSection, CurvesSection, HazusCurves, TypeSection
from larzeh.text import fold


@dataclass(frozen=True)
class _Change:
    """One entry under [buildings.types]: new values for a type's fields."""

    fields: Mapping[str, Any]
    hazus_curves: HazusCurves | None = None
    casualty_rates: Mapping[str, tuple[float, ...]] | None = None

    def applied_to(self, building: BuildingType) -> BuildingType:
        if self.hazus_curves:
            plain = hazus_building(building.hazus_type, building.code_level)
            building = replace(
                building, fragility=plain.fragility, nonstructural=plain.nonstructural, curve_source="hazus"
            )
        if self.hazus_curves == "hazus_pga":
            building = replace(
                building, **_curves(pga_fragility(building.hazus_type, building.code_level), "hazus_pga")
            )
        given = self.casualty_rates or {}
        rates = tuple(
            given.get(state, old) for state, old in zip(CASUALTY_STATES, building.casualty_rates, strict=True)
        )
        return replace(building, casualty_rates=rates, **self.fields)


def _curves(fragility: Fragility, source: str) -> dict[str, Any]:
    return {"fragility": fragility, "curve_source": source, "nonstructural": None}


class TypeBook:
    """A change made for a family ("URM") or a HAZUS type ("URML") holds for all under it; the narrowest wins."""

    def __init__(self, section: BuildingsSection) -> None:
        self.fits: dict[str, MatrixFit] = {}
        self.entries: dict[str, str] = {}
        """The user's name for each entry under [buildings.types], by the key that it changes."""
        self._default = _Change({}, section.fragility)
        self._changes: dict[str, _Change] = {}
        self._likes: dict[str, str] = {}
        self._imported: dict[str, _Change] = {}
        problems = Problems()
        if section.fragility_model:
            with problems.catching():
                states = {str(state): name for state, name in section.fragility_states.items()}
                for name, fragility in read_fragility_model(section.fragility_model, states).items():
                    self._imported[_key_of(name)] = _Change(_curves(fragility, "openquake"))
        for name, entry in section.types.items():
            with problems.catching(), located(key=f"types.{name}"):
                self._add(name, entry)
        problems.raise_any()

        self.names = TypeNames([key for key in (*self._imported, *self._likes) if not parse_type(key)])
        if section.mapping:
            mapping, likes = read_mapping(section.mapping, self.names)
            self._likes = {key: like for key, like in likes.items() if not parse_type(key)} | self._likes
            self.names = replace(self.names, mapping=mapping)
        structures = {fold(word): self._structure(word, meaning) for word, meaning in section.structures.items()}
        self.names = replace(self.names, structures=structures)

    def scopes(self, key: str) -> list[str]:
        """The keys whose changes reach this type, the widest first."""
        like = self._likes.get(key, key)
        parsed = parse_type(like)
        if parsed is None:
            message = _(
                "The imported type '{name}' needs a HAZUS type for its collapse share, casualty rates and debris. Give "
                "'like' under [buildings.types], or a column 'like' in the mapping table.",
                name=key,
            )
            raise InputError(message, key="types")
        family = next(family for family, members in families().items() if parsed[0] in members)
        return list(dict.fromkeys([family, parsed[0], like, key]))

    def building(self, key: str, name: str) -> BuildingType:
        scopes = self.scopes(key)
        building = self._default.applied_to(hazus_building(*self._likes.get(key, key).split("-")))
        for scope in scopes:
            for changes in (self._imported, self._changes):
                if scope in changes:
                    building = changes[scope].applied_to(building)
        return replace(building, name=name)

    def _add(self, name: str, entry: TypeSection) -> None:
        key = _key_of(name)
        is_hazus = bool(parse_type(key)) or key in families()
        if key in self.entries:
            raise InputError(_("This is the same type as '{name}'. Join the two entries.", name=self.entries[key]))
        if is_hazus and entry.like:
            raise InputError(_("A HAZUS type cannot be like another. Give the new type a name of its own."), key="like")
        if not (is_hazus or entry.like or key in self._imported):
            raise InputError(_("This is not a HAZUS type. For a new type, add 'like' with the nearest HAZUS type."))
        if entry.like:
            with located(key="like"):
                self._likes[key] = TypeNames().key(entry.like)
        self.entries[key] = name
        self._changes[key] = _Change(
            self._fields(name, entry),
            entry.fragility if isinstance(entry.fragility, str) else None,
            {state: tuple(rates) for state, rates in entry.casualty_rates.items()},
        )

    def _fields(self, name: str, entry: TypeSection) -> dict[str, Any]:
        given = {"own_damping_pct": entry.damping_pct, "collapse_share": entry.collapse_share}
        fields: dict[str, Any] = {field: value for field, value in given.items() if value is not None}
        if entry.capacity:
            with located(key="capacity"):
                curves = entry.capacity if isinstance(entry.capacity, list) else [entry.capacity]
                fields["capacities"] = tuple(Capacity(**curve.model_dump()) for curve in curves)
        if isinstance(own := entry.fragility, CurvesSection):
            with located(key="fragility"):
                measure = None if fold(own.measure) == "sd" else parse_measure(own.measure)
                if measure is not None and measure.unit == "g" and own.medians[0] > 10:
                    raise InputError(_("The medians must be in g. These look like cm/s2."))
                fields |= _curves(Lognormal(measure, tuple(own.medians), tuple(own.betas)), "own")
        if entry.matrix:
            with located(key="matrix"):
                self.fits[name] = fit_matrix(read_damage_matrix(entry.matrix), entry.conversion or "regression", name)
            fields |= _curves(self.fits[name].fragility, "matrix")
        return fields

    def _structure(self, word: str, meaning: str) -> Structure | str:
        if meaning not in self.names.own and (structure := parse_structure(meaning)):
            return replace(structure, is_guess=False)
        try:
            return self.names.key(meaning)
        except InputError:
            message = _("'{name}' is neither a kind of structure nor a type with a code level.", name=meaning)
            known = [*STRUCTURES, *families(), *self.names.own]
            raise InputError(f"{message} {suggest(meaning, known)}", key=f"structures.{word}") from None


def _key_of(name: str) -> str:
    parsed = parse_type(name)
    if parsed:
        return "-".join(filter(None, parsed))
    return name.upper() if name.upper() in families() else name
