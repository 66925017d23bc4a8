"""From [[scenarios]] tables, and the layers that they name, to scenarios."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from larzeh.errors import InputError, Problems, located
from larzeh.geo.surface import fault_surface
from larzeh.gmm.magnitudes import mw_from_ms
from larzeh.hazard.scenario import Scenario
from larzeh.i18n import _, current_language, listed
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
    illustrative: bool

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
            for scenario in _from_layer(section.file, section) if section.file else [_typed(section, key)]:
                if fold(scenario.name) in taken:
                    message = _(
                        "The name '{name}' is taken, by another scenario or by the envelope. Give this one its own.",
                        name=scenario.name,
                    )
                    raise InputError(message, key="name")
                taken.add(fold(scenario.name))
                scenarios.append(scenario)
    problems.raise_any()
    return tuple(scenarios)


def _typed(section: ScenarioSection, key: str) -> StudyScenario:
    lon, lat = np.transpose(section.trace or [])
    check_lon_lat(lon, lat, f"{key}.trace")
    return _scenario(section, _("A value is missing. Add it."))


def _from_layer(path: Path, section: ScenarioSection) -> Iterator[StudyScenario]:
    records = read_faults(path, section.layer, section.where, section.crs)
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
    missing = _("The fault has no value for this. Fill it in the layer, or give it under [[scenarios]].")
    problems = Problems()
    for record in records:
        name = record.name if namesakes[fold(record.name)] == 1 else f"{record.name} ({record.row})"
        given = _own_values(record) | {"name": section.name or name, "trace": record.trace}
        try:
            yield _scenario(section.model_copy(update=given), missing)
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


def _scenario(section: ScenarioSection, missing: str) -> StudyScenario:
    problems = Problems()
    given = dict(section)
    for key in _REQUIRED:
        if given[key] is None:
            problems.add(missing, key=key)
    problems.raise_any()
    shape = ("dip", "dip_direction", "top_km", "width_km", "bottom_km", "trace_at")
    surface = fault_surface(given["trace"], **{key: given[key] for key in shape})
    magnitude = given["magnitude"]
    if section.magnitude_type == "Ms":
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
        rake=given["rake"] - 360 * (given["rake"] > 180),
        surface=surface,
        hypocentre=section.hypocentre,
        name_fa=section.name_fa,
        illustrative=section.illustrative,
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
