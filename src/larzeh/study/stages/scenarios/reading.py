"""From [[scenarios]] tables, and the layers that they name, to scenarios."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from larzeh.errors import InputError, Problems, located
from larzeh.geo.compass import compass_point
from larzeh.geo.surface import fault_surface, right_hand_direction
from larzeh.gmm.magnitudes import mw_from_ms
from larzeh.hazard.scaling import MAXIMUM_MAGNITUDES
from larzeh.hazard.scenario import Scenario
from larzeh.i18n import _, current_language, listed, some_names
from larzeh.io.coordinates import check_lon_lat
from larzeh.io.faults import FaultRecord, read_faults
from larzeh.notices import warn
from larzeh.study.stages.scenarios.section import ScenarioSection
from larzeh.text import fold

ENVELOPE = "envelope"

_REQUIRED = ("name", "magnitude", "dip", "rake", "top_km")
_ATTRIBUTES = ("magnitude", "dip", "dip_direction", "rake", "top_km", "width_km", "bottom_km")


@dataclass(frozen=True, eq=False, kw_only=True)
class StudyScenario(Scenario):
    """A scenario with how the report should speak of it."""

    name_fa: str | None
    magnitude_relation: str | None
    synthetic: bool

    @property
    def label(self) -> str:
        """The name in the report's language."""
        return self.name_fa if self.name_fa and current_language() == "fa" else self.name


def read_scenarios(sections: Sequence[ScenarioSection]) -> tuple[StudyScenario, ...]:
    """All the scenarios in order, or every fault in them at once."""
    if not sections:
        raise InputError(_("A value is missing. Add it."))
    problems = Problems()
    scenarios = []
    taken = {ENVELOPE}
    for number, section in enumerate(sections, 1):
        key = f"scenarios[{number}]"
        with problems.catching(), located(key=key):
            for scenario in _from_layer(section.file, section) if section.file else _typed(section, key):
                if fold(scenario.name) in taken:
                    message = _(
                        "The name '{name}' is taken, by another scenario or by the envelope. Give this one its own.",
                        name=scenario.name,
                    )
                    raise InputError(message, key="name")
                taken.add(fold(scenario.name))
                scenarios.append(scenario)
    problems.raise_any()
    if sized := [each for each in scenarios if each.magnitude_relation]:
        warn(
            _(
                "These magnitudes are a relation's median for a rupture of the whole fault: {names}.",
                names=some_names(
                    [f"{each.name} (Mw {each.magnitude:.2f}, {each.magnitude_relation})" for each in sized]
                ),
            )
        )
    return tuple(scenarios)


def _typed(section: ScenarioSection, key: str) -> list[StudyScenario]:
    lon, lat = np.transpose(section.trace or [])
    check_lon_lat(lon, lat, f"{key}.trace")
    return _each_side(section, _("A value is missing. Add it."))


def _from_layer(path: Path, section: ScenarioSection) -> Iterator[StudyScenario]:
    records = read_faults(path, section.layer, section.where, section.crs, section.columns)
    if len(records) > 1 and (section.name or section.name_fa):
        message = _(
            "One name cannot serve the {count} faults of {file}. Remove it, or pick one fault with 'where'.",
            count=len(records),
            file=path.name,
        )
        raise InputError(message, key="name")
    if overruled := [key for key in _ATTRIBUTES if all(_overrules(record, section, key) for record in records)]:
        warn(
            _(
                "Every fault of {file} has its own {keys}, so the study's value is not used.",
                file=path.name,
                keys=listed(overruled),
            )
        )
    namesakes = Counter(fold(record.name) for record in records)
    missing = _(
        "The fault has no value for this. Give it under [[scenarios]], fill it in the layer, or name the attribute "
        "that holds it under the key 'columns'."
    )
    problems = Problems()
    for record in records:
        name = record.name if namesakes[fold(record.name)] == 1 else f"{record.name} ({record.row})"
        if record.name == str(record.row):
            name = f"Fault {record.row}"
        given = _own_values(record) | {"name": section.name or name, "trace": record.trace}
        try:
            yield from _each_side(section.model_copy(update=given), missing)
        except InputError as error:
            with problems.catching():
                raise InputError(
                    replace(problem, file=str(path), row=record.row, column=problem.key, key=None)
                    for problem in error.problems
                ) from None
    problems.raise_any()


def _own_values(record: FaultRecord) -> dict[str, Any]:
    """What a feature gives. Its width and its bottom depth each stand for both."""
    values = {key: getattr(record, key) for key in _ATTRIBUTES if getattr(record, key) is not None}
    return {"width_km": None, "bottom_km": None} | values if {"width_km", "bottom_km"} & set(values) else values


def _overrules(record: FaultRecord, section: ScenarioSection, key: str) -> bool:
    return getattr(section, key) is not None and key in _own_values(record)


def _each_side(section: ScenarioSection, missing: str) -> list[StudyScenario]:
    """The fault's scenario; or one for each side that it may dip to, so that the envelope holds the worse."""
    problems = Problems()
    for key in _REQUIRED:
        if getattr(section, key) is None:
            hint = _('Its size can give it: magnitude = "WellsCoppersmith1994".') if key == "magnitude" else ""
            problems.add(f"{missing} {hint}".strip(), key=key)
    problems.raise_any()
    if section.dip_direction != "either":
        return [_scenario(section)]
    if section.dip == 90:
        return [_scenario(section.model_copy(update={"dip_direction": None}))]
    right = right_hand_direction(np.asarray(section.trace))
    scenarios = []
    for azimuth in sorted((right, (right + 180) % 360)):
        side = f" ({compass_point(azimuth)})"
        names = {key: name + side for key in ("name", "name_fa") if (name := getattr(section, key))}
        scenarios.append(_scenario(section.model_copy(update={"dip_direction": azimuth, **names})))
    return scenarios


def _scenario(section: ScenarioSection) -> StudyScenario:
    given = dict(section)
    shape = ("dip", "dip_direction", "top_km", "width_km", "bottom_km", "trace_at")
    surface = fault_surface(given["trace"], **{key: given[key] for key in shape})
    magnitude, rake = given["magnitude"], given["rake"] - 360 * (given["rake"] > 180)
    relation = magnitude if isinstance(magnitude, str) else None
    if relation:
        magnitude = MAXIMUM_MAGNITUDES[relation](surface.length_km, surface.width_km, rake)
    elif section.magnitude_type == "Ms":
        magnitude = float(mw_from_ms(magnitude))
        warn(
            _(
                "{name}: Ms {ms:g} is converted to Mw {mw:.2f} by Scordilis (2006).",
                name=section.name,
                ms=section.magnitude,
                mw=magnitude,
            )
        )
    scenario = StudyScenario(
        name=given["name"],
        magnitude=magnitude,
        rake=rake,
        surface=surface,
        hypocentre=section.hypocentre,
        name_fa=section.name_fa,
        magnitude_relation=relation,
        synthetic=section.synthetic,
    )
    _check_hypocentre(scenario)
    return scenario


def _check_hypocentre(scenario: Scenario) -> None:
    """Refuse one that is nowhere near the rupture. A catalogue's location may well be some kilometres off it."""
    if scenario.hypocentre is None:
        return
    surface = scenario.surface
    lon, lat, depth_km = scenario.hypocentre
    from_middle_km = np.hypot(*surface.projection.to_km(lon, lat))
    if not 0 <= depth_km <= surface.bottom_km + 20 or from_middle_km > surface.length_km + surface.width_km + 20:
        raise InputError(_("The hypocentre is far from the rupture. Give [lon, lat, depth in km]."), key="hypocentre")
