"""How the guideline is read where its text is wrong or unclear, and which verdicts rest on it."""

from larzeh.codes.fault_zone.assessment import Assessment
from larzeh.codes.fault_zone.displacement import DEFAULT_SHEAR_MODULUS_PA, Displacement
from larzeh.codes.fault_zone.rules import settle
from larzeh.i18n import N_, _

READINGS = {
    1: N_(
        "Appendix 1 prints the shear modulus as 3e11 N/m², which is its value in dyne/cm². "
        "3e10 Pa is used; shear_modulus_pa sets another."
    ),
    2: N_(
        "Table 2 prints the gap for high hazard with special measures as d, while every other "
        "row with special measures has 1.4 d. The stricter 1.4 d is used."
    ),
    3: N_(
        "Table 2 and clause 10 do not define d: it is read as the whole design displacement. "
        "Where the table offers d or a fixed gap, the larger is used."
    ),
    4: N_(
        "Table 2 both forbids and allows high importance in zones of low and medium hazard. The "
        "preface and the note on trenches allow it, so it is allowed, with special measures."
    ),
    5: N_(
        "A note under table 2 frees buildings of low importance from limits, yet the table lists "
        "them and the trench rule covers any building. They are judged as of medium importance."
    ),
    6: N_(
        "Appendix 1 sums moment over cumulative rates, which would depend on the step. "
        "Incremental rates are integrated instead."
    ),
    7: N_(
        "Where d exceeds D, or the design magnitude is outside its relation's range, the "
        "guideline is silent. The figures are kept as they come, with a warning."
    ),
    8: N_(
        "The largest dimension is read as the longer side of the smallest rectangle around the "
        "footprint, not as its diagonal."
    ),
    9: N_("Where a trench finds an active fault, the 5 m setback holds even if no trench was required."),
    10: N_(
        "Tables 1 and 2 differ for a design displacement of exactly 0.5 m or 1 m. Table 1 is "
        "followed, which gives the higher class."
    ),
    11: N_(
        "Appendix 2 bans very high importance only on main faults with major displacement; the "
        "preface and table 2 ban it in every zone. The stricter is followed."
    ),
}


def reading_numbers(assessment: Assessment) -> list[int]:
    """The numbers of the readings that this verdict rests on."""
    building, zone_class = assessment.building, assessment.hazard_class
    displacements = [zone.displacement for zone in assessment.site.zones]
    faults = [each.design_fault for each in displacements if each.design_fault]
    inside = bool(displacements)
    applies = {
        1: any(fault.shear_modulus_pa == DEFAULT_SHEAR_MODULUS_PA for fault in faults),
        2: zone_class == "high" and building.measures == "special",
        3: inside,
        4: building.importance == "high" and zone_class in ("low", "medium"),
        5: inside and building.importance == "low",
        6: bool(faults),
        7: any(map(_beyond_the_text, displacements)),
        8: inside,
        9: building.trench == "fault_found" and not assessment.trench_required,
        10: any(map(_on_disputed_limit, displacements)),
        11: building.importance == "very_high" and zone_class == "low",
    }
    return [number for number, used in applies.items() if used]


def readings(assessment: Assessment) -> dict[int, str]:
    """The readings that this verdict rests on, by number, in the reader's language."""
    return {number: _(READINGS[number]) for number in reading_numbers(assessment)}


def _beyond_the_text(displacement: Displacement) -> bool:
    fault = displacement.design_fault
    return displacement.design_m > displacement.max_m or (fault is not None and not fault.in_range)


def _on_disputed_limit(displacement: Displacement) -> bool:
    max_m = settle(displacement.max_m)
    return max_m <= 2 and settle(displacement.design_m) == (0.5 if max_m < 1 else 1.0)
