"""Words for the layers and columns of a run's GeoPackages. What is not listed keeps the name it has in the file."""

import re

from larzeh.codes.fault_zone.terms import term
from larzeh.i18n import N_, _
from larzeh.report.chapters.parcel_sheet import VERDICT_TONES
from larzeh.report.chapters.site_plan import CLASS_COLOURS
from larzeh.report.chapters.survey import GRADE_TONES
from larzeh.report.colours import NO_VALUE, TONES
from larzeh.survey.questions import UNKNOWN
from larzeh.survey.scoring import GRADE_LABELS

# Both are in the order in which a reader looks for them.
FILES = {
    "parcel_verdicts": N_("Verdicts of the parcels"),
    "survey_scores": N_("Surveyed buildings"),
    "damage_cells": N_("Damage in each cell"),
    "damage_buildings": N_("Damage to each building"),
    "design_cells": N_("Design spectra of the cells"),
    "hazard_map": N_("Probabilistic hazard"),
    "shaking": N_("Scenario shaking"),
    "liquefaction_index": N_("Liquefaction"),
    "borehole_vs30": N_("Boreholes"),
    "catalogue_events": N_("Past earthquakes"),
}
COLUMNS = {
    "verdict": N_("Verdict"),
    "hazard_class": N_("Hazard class"),
    "max_storeys": N_("Most storeys allowed"),
    "trench_required": N_("Trench required"),
    "max_displacement_m": N_("Maximum displacement D (m)"),
    "design_displacement_m": N_("Design displacement d (m)"),
    "scenario_grade": N_("Grade in the scenario"),
    "p_collapse": N_("Probability of collapse"),
    "p_complete": N_("Probability of complete damage"),
    "collapsed_area_m2": N_("Collapsed floor area (m²)"),
    "deaths_night": N_("Deaths at night"),
    "deaths_day": N_("Deaths by day"),
    "injured_night": N_("Injured at night"),
    "injured_day": N_("Injured by day"),
    "displaced": N_("People displaced"),
    "repair_cost": N_("Cost of repair"),
    "design_pga_g": N_("Design PGA (g)"),
    "rock_pga_g": N_("PGA on rock (g)"),
    "lpi": N_("Liquefaction potential index"),
    "min_safety_factor": N_("Least factor of safety"),
    "mw": N_("Moment magnitude"),
    "exceeds": N_("Exceeds Standard 2800"),
    "vs30": N_("Vs30 (m/s)"),
    "soil_type": N_("Soil type"),
}
_LAYERS = {
    "envelope": N_("the strongest of all"),
    "code_exceedance": N_("against Standard 2800"),
    "zones": N_("the zones"),
    "collapse_rate": N_("yearly rate of collapse"),
}
MEASURE = re.compile(r"(PG[AVD]|SA\([\d.]+\))(?: ([\d.]+))?")
_UNITS = {"PGV": "cm/s", "PGD": "cm"}


def layer_label(file: str, layer: str) -> str:
    title = _(FILES[file]) if file in FILES else file
    part = _(_LAYERS[layer]) if layer in _LAYERS else layer.removeprefix("scenario_")
    return title if layer == file else f"{title}: {part}"


def column_label(name: str) -> str:
    if found := MEASURE.fullmatch(name):
        measure = f"{found[1]} ({_UNITS.get(found[1], 'g')})"
        return _("{measure} at {years} years", measure=measure, years=found[2]) if found[2] else measure
    kind, _separator, rest = name.partition("_")
    if kind == "grade" and rest.isdigit():
        return _("Grade at MSK {intensity}", intensity=rest)
    if kind == "lr" and rest.isdigit():
        return _("Ratio at MSK {intensity}", intensity=rest)
    if kind == "governing":
        return _("Fault that governs {measure}", measure=rest)
    return _(COLUMNS[name]) if name in COLUMNS else name


def legend(name: str) -> dict[str, tuple[str, str]]:
    """The word and colour of each value, for the columns where a colour has a meaning."""
    if name == "verdict":
        return {key: (term("verdict", key), TONES[tone]) for key, tone in VERDICT_TONES.items()}
    if name == "hazard_class":
        return {key: (term("class", key), colour) for key, colour in CLASS_COLOURS.items()}
    if "grade" in name.split("_"):
        colours = {key: TONES[tone] for key, tone in GRADE_TONES.items()} | {UNKNOWN: NO_VALUE}
        return {key: (_(GRADE_LABELS[key]), colour) for key, colour in colours.items()}
    return {}
