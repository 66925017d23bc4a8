"""Words for the layers and columns of a run's GeoPackages. What is not listed keeps the name it has in the file."""

import re
from collections.abc import Mapping

from larzeh.codes.fault_zone.terms import term
from larzeh.i18n import N_, _
from larzeh.report.chapters.liquefaction import POTENTIAL_COLOURS
from larzeh.report.chapters.parcel_sheet import VERDICT_TONES
from larzeh.report.chapters.site_plan import CLASS_COLOURS
from larzeh.report.chapters.survey import GRADE_TONES, GROUP_LABELS
from larzeh.report.colours import NO_VALUE, TONES
from larzeh.soil.liquefaction import POTENTIAL_NAMES
from larzeh.survey.advice import REPAIR_LABELS
from larzeh.survey.questions import FIELDS, UNKNOWN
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
    "ratio": N_("Greatest ratio to the code"),
    "period_s": N_("Period (s)"),
    "scenario": N_("Scenario"),
    "sa_g": N_("Spectral acceleration (g)"),
    "code_g": N_("Standard 2800 (g)"),
    "from_period_s": N_("First period above the code (s)"),
    "to_period_s": N_("Last period above the code (s)"),
    "borehole": N_("Borehole"),
    "site_period_s": N_("Period of the site (s)"),
    "magnitude": N_("Magnitude"),
    "distance_km": N_("Distance (km)"),
    "record_factor": N_("Scale factor of the records"),
    "design_peak_g": N_("Peak of the design spectrum (g)"),
    "plateau_ratio": N_("Ratio to the code's plateau"),
    "peak_strain": N_("Peak shear strain"),
    "converged": N_("Converged"),
    "potential": N_("Liquefaction potential"),
    "liquefied_m": N_("Liquefied thickness (m)"),
    "complete": N_("The assessment is complete"),
    "representative": N_("Stands for its cell"),
    "depth_m": N_("Depth (m)"),
    "vs30_low": N_("Least Vs30 (m/s)"),
    "vs30_high": N_("Greatest Vs30 (m/s)"),
    "extrapolated": N_("Extrapolated"),
    "date": N_("Date"),
    "year": N_("Year"),
    "depth_km": N_("Depth (km)"),
    "magnitude_type": N_("Magnitude scale"),
    "source": N_("Source of the data"),
    "main_shock": N_("Main shock"),
    "rank": N_("Rank"),
    "p_none": N_("Probability of no damage"),
    "p_slight": N_("Probability of slight damage"),
    "p_moderate": N_("Probability of moderate damage"),
    "p_extensive": N_("Probability of extensive damage"),
    "floor_area_m2": N_("Floor area (m²)"),
    "occupants_night": N_("Occupants at night"),
    "occupants_day": N_("Occupants by day"),
    "hospitalised_night": N_("In need of hospital at night"),
    "hospitalised_day": N_("In need of hospital by day"),
    "value": N_("Replacement cost"),
    "value_written_off": N_("Value of completely damaged buildings"),
    "debris_brick_t": N_("Brick debris (t)"),
    "debris_concrete_t": N_("Concrete debris (t)"),
    "group": N_("Structural group"),
    "main_cause": N_("Main cause"),
    "best_repair": N_("Best single repair"),
    "district": N_("District"),
    "important": N_("Important building"),
    "scenario_pga_g": N_("PGA in the scenario (g)"),
    "scenario_msk": N_("MSK intensity in the scenario"),
    "scenario_lr": N_("Ratio in the scenario"),
    "zones": N_("Zones"),
    "screening": N_("Screening only"),
    "length_m": N_("Longer side (m)"),
    "setback_m": N_("Setback from the fault (m)"),
    "min_gap_m": N_("Least gap (m)"),
    "min_fill_m": N_("Least granular fill (m)"),
    "membranes_required": N_("Geomembranes required"),
    "vertical_m": N_("Vertical displacement (m)"),
    "horizontal_m": N_("Horizontal displacement (m)"),
    "cover_factor": N_("Soil cover factor"),
    "return_period": N_("Return period (years)"),
    "design_magnitude": N_("Design magnitude"),
    "synthetic": N_("Synthetic data"),
}
_LAYERS = {
    "envelope": N_("the strongest of all"),
    "code_exceedance": N_("against Standard 2800"),
    "zones": N_("the zones"),
    "collapse_rate": N_("yearly rate of collapse"),
}
MEASURE = re.compile(r"(PG[AVD]|SA\([\d.]+\))(?: ([\d.]+))?")
_SYMBOLS = {
    "pga_g": "PGA (g)",
    "rrup_km": "Rrup (km)",
    "rjb_km": "Rjb (km)",
    "rx_km": "Rx (km)",
    "rseis_km": "Rseis (km)",
}
_UNITS = {"PGV": "cm/s", "PGD": "cm"}


def layer_label(file: str, layer: str, scenarios: Mapping[str, str]) -> str:
    title = _(FILES[file]) if file in FILES else file
    stem = layer.removeprefix("scenario_")
    part = _(_LAYERS[layer]) if layer in _LAYERS else scenarios.get(stem, stem)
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
    if name.startswith("p_collapse_"):
        return _("Probability of collapse of {type}", type=name.removeprefix("p_collapse_"))
    if name.startswith("repaired_lr_"):
        return _("Ratio at MSK {intensity} after the best repair", intensity=name.removeprefix("repaired_lr_"))
    return _(COLUMNS[name]) if name in COLUMNS else _SYMBOLS.get(name, name)


def value_words(name: str, scenarios: Mapping[str, str]) -> Mapping[str, str]:
    """Words for the keys in a column that has no legend. `scenarios` has the scenarios' names as they are shown."""
    if name == "scenario" or name.startswith("governing_"):
        return scenarios
    if name == "main_cause":
        return {key: field.label for key, field in FIELDS.items()}
    return {key: _(label) for key, label in {"group": GROUP_LABELS, "best_repair": REPAIR_LABELS}.get(name, {}).items()}


def legend(name: str) -> dict[str, tuple[str, str]]:
    """The word and colour of each value, for the columns where a colour has a meaning."""
    if name == "verdict":
        return {key: (term("verdict", key), TONES[tone]) for key, tone in VERDICT_TONES.items()}
    if name == "hazard_class":
        return {key: (term("class", key), colour) for key, colour in CLASS_COLOURS.items()}
    if name == "potential":
        return {key: (_(label), POTENTIAL_COLOURS[key]) for key, label in POTENTIAL_NAMES.items()}
    if "grade" in name.split("_"):
        colours = {key: TONES[tone] for key, tone in GRADE_TONES.items()} | {UNKNOWN: NO_VALUE}
        return {key: (_(GRADE_LABELS[key]), colour) for key, colour in colours.items()}
    return {}
