"""What to do next: how to mend a refused building, and how to investigate a site."""

from dataclasses import replace

from larzeh.codes.fault_zone.assessment import Assessment, Building, assess, nearest_acceptable
from larzeh.codes.fault_zone.terms import at_least
from larzeh.i18n import N_, _

DISCLAIMER = N_(
    "This check supports the responsible engineer's decision and does not replace it. The "
    "guideline's text governs, and where another code is stricter, that code holds."
)

# Appendix 2, by section.
INVESTIGATION = {
    "2-3": N_("Engage people with enough knowledge and experience of fault investigation."),
    "2-4-1": N_(
        "Desk study: maps and literature, reports on neighbouring land, aerial and satellite "
        "images, landforms, and a first site visit."
    ),
    "2-4-2": N_("Geophysics, to place and complement the digging. Alone it never proves or rules out a fault."),
    "2-4-3": N_(
        "Trenches across the fault's strike, deep enough, logged in detail, dug safely and with "
        "permits, and seen by the reviewing geologist."
    ),
    "2-4-4": N_(
        "Where there is no room for a trench: boreholes or pits 10 to 15 m apart, down to a "
        "Pleistocene marker bed, in two stages. Record the groundwater."
    ),
    "2-4-5": N_("Date the faulted and unfaulted layers: carbon-14, optical luminescence (OSL) or relative dating."),
    "2-5": N_("A report with the raw data, reviewed by a recognised body or by at least two referees."),
    "2-6": N_("Final approval by the Supreme Council of Urban Planning and Architecture."),
}

_MENDS = {
    "measures": N_("Adopt special measures."),
    "storeys": N_("Build no more than {value} storeys, basements included."),
    "length_m": N_("Shorten the longer side to {value:g} m or less."),
    "setback_m": N_("Move the building at least {value:g} m from the fault."),
    "gap_m": N_("Widen the gap to {value:g} m."),
    "foundation": N_("Found the building on a mat."),
    "fill_m": N_("Thicken the granular fill to {value:g} m."),
    "membranes": N_("Add the geomembranes of clause 10."),
}


def remedies(assessment: Assessment) -> list[str]:
    """The changes that together would make the building acceptable; none if it already is."""
    if assessment.verdict == "allowed":
        return []
    building, mended = assessment.building, nearest_acceptable(assessment)
    steps = []
    if mended.importance != building.importance:
        steps.append(_("Move this use to another site, or change it to one of medium importance."))
    for field, text in _MENDS.items():
        value = getattr(mended, field)
        if value != getattr(building, field):
            steps.append(_(text, value=at_least(value) if isinstance(value, float) else value))
    steps += _more_storeys(assessment, mended)
    if assess("", mended, assessment.site).verdict == "needs_trench":
        steps.append(_("Dig a trench as appendix 2 describes, and have the reviewer accept it."))
    return steps


def appeals(assessment: Assessment) -> list[str]:
    """What the guideline leaves open to a refused building."""
    if assessment.verdict != "not_allowed":
        return []
    routes = [
        _(
            "An exception needs special studies and the approval of the technical committee of "
            "the Road, Housing and Urban Development Research Center (clause 5, note 2; clause 13)."
        )
    ]
    if assessment.building.importance == "low":
        routes.append(
            _(
                "The first note under table 2 says that buildings of low importance have no "
                "limits. The stricter reading is used here; the permit authority may apply the "
                "note."
            )
        )
    return routes


def _more_storeys(assessment: Assessment, mended: Building) -> list[str]:
    """Offer special measures where they would save storeys that general ones cost."""
    if mended.storeys == assessment.building.storeys:
        return []
    limit = assess("", replace(mended, measures="special"), assessment.site).max_storeys
    if limit is None or limit <= mended.storeys:
        return []
    return [
        _(
            "Special measures would raise the limit to {limit} storeys, with a wider gap and thicker fill.",
            limit=limit,
        )
    ]
