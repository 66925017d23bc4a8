"""The words for the guideline's keys, and the way its lengths are printed."""

import math

from larzeh.i18n import N_, _

TERMS = {
    "verdict": {
        "allowed": N_("Allowed"),
        "needs_trench": N_("Needs a trench"),
        "not_allowed": N_("Not allowed"),
    },
    "class": {
        "outside": N_("outside every zone"),
        "low": N_("low hazard"),
        "medium": N_("medium hazard"),
        "high": N_("high hazard"),
        "very_high": N_("very high hazard"),
    },
    "importance": {
        "low": N_("low importance"),
        "medium": N_("medium importance"),
        "high": N_("high importance"),
        "very_high": N_("very high importance"),
    },
    "measures": {"general": N_("general measures"), "special": N_("special measures")},
    "trench": {
        "none": N_("no trench dug"),
        "clear": N_("no active fault in the trench"),
        "fault_found": N_("active fault in the trench"),
    },
    "mechanism": {
        "strike_slip": N_("strike-slip fault"),
        "reverse": N_("reverse fault"),
        "normal": N_("normal fault"),
        "any": N_("any mechanism"),
    },
    "foundation": {
        "mat": N_("mat foundation"),
        "piled_mat": N_("mat on piles"),
        "strip": N_("strip footings"),
        "isolated": N_("isolated footings"),
    },
    "law": {"bounded": N_("doubly bounded law"), "plain": N_("plain law")},
    "status": {
        "met": N_("Met"),
        "not_met": N_("Not met"),
        "confirm": N_("Engineer to confirm"),
        "not_required": N_("Not required"),
    },
    "topic": {
        "zone": N_("Fault zone"),
        "use": N_("Use of the building"),
        "storeys": N_("Storeys with basements"),
        "dimension": N_("Largest dimension"),
        "trench": N_("Trench"),
        "setback": N_("Setback from the fault"),
        "gap": N_("Gap to soil and neighbours"),
        "rotation_gap": N_("Room for rotation"),
        "mat": N_("Mat foundation"),
        "mat_study": N_("Study of the mat"),
        "fill": N_("Granular fill"),
        "membranes": N_("Geomembranes"),
        "diversion": N_("Diversion of the rupture"),
        "layout": N_("Plan and integrity"),
        "structure": N_("Structure"),
        "drag": N_("Strike-slip drag"),
        "load_combinations": N_("Load combinations"),
        "non_structural": N_("Non-structural parts"),
        "lifelines": N_("Lifelines"),
        "supervision": N_("Checking and supervision"),
    },
}


def term(kind: str, key: str) -> str:
    """The translated words for a key, such as `term("class", "very_high")`."""
    return _(TERMS[kind][key])


def at_least(metres: float) -> float:
    """Round a minimum up to the millimetre, so that building to the printed figure meets it."""
    return math.ceil(round(metres * 1000, 6)) / 1000
