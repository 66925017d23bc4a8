"""A line for each clause, saying what it asks of this building and whether that is met.

A line is `met` only where a stated or measured figure shows it. All else is left for the
engineer to confirm.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from larzeh.codes.fault_zone.assessment import Assessment
from larzeh.codes.fault_zone.rules import MAJOR_HAZARD, Limits
from larzeh.codes.fault_zone.terms import at_least, term
from larzeh.i18n import N_, _

_TABLE_2_CLAUSE = "6-2"

# Clauses that no figure of the application can settle.
_DESIGN_CLAUSES = {
    "diversion": (
        "6-1",
        N_(
            "Show that the building's load diverts the rupture from under the foundation, for the "
            "worst position of the outcrop if it is unknown."
        ),
    ),
    "layout": (
        "5",
        N_(
            "Follow Standard 2800 and Part 6 of the National Building Regulations in full. Keep "
            "the plan simple and symmetric, with no heavy loads on cantilevers, no split floors, "
            "and floors tied into diaphragms."
        ),
    ),
    "structure": (
        "11",
        N_(
            "Frames are strong and ductile, and the loss of one member does not spread. Design "
            "for differential settlement if the rotation between any two columns passes 1/300."
        ),
    ),
    "non_structural": (
        "12",
        N_("Non-structural parts are flexible and designed for the fault's displacement."),
    ),
    "lifelines": (
        "5",
        N_(
            "Connections to the city's lifelines, above all gas and power, take the forces and "
            "displacements of faulting."
        ),
    ),
    "supervision": (
        "5",
        N_(
            "Checking and supervision are doubled: a full check of drawings and calculations, "
            "particular specifications and method statements, and the required tests."
        ),
    ),
}


@dataclass(frozen=True)
class Line:
    """One clause applied to one building. `status` is a key of `TERMS["status"]`."""

    topic: str
    clause: str
    status: str
    text: str

    @property
    def title(self) -> str:
        """The topic in the reader's language."""
        return term("topic", self.topic)


def clause_lines(assessment: Assessment) -> list[Line]:
    """The lines of the verdict, those that can refuse a building first."""
    limits = assessment.limits
    if limits is None:
        text = _(
            "The parcel lies outside every fault zone on the map, so the guideline's limits do "
            "not apply. Standard 2800 still does."
        )
        coverage = _("Confirm that the map is the official one and covers this place, and that the place is right.")
        return [Line("zone", "2", "not_required", text), Line("zone", "2", "confirm", coverage), *_setback(assessment)]
    return [
        _use(assessment, limits),
        _storeys(assessment, limits),
        _dimension(assessment),
        _trench(assessment),
        *_setback(assessment),
        *_major_hazard(limits),
        *_gaps(assessment, limits),
        *_mat(assessment),
        _fill(assessment, limits),
        _membranes(assessment, limits),
        *_loading(assessment),
        *(Line(topic, clause, "confirm", _(text)) for topic, (clause, text) in _DESIGN_CLAUSES.items()),
    ]


def _line(assessment: Assessment, topic: str, clause: str, *texts: str, shown: bool = True) -> Line:
    """Take the status from the verdict's own list of broken rules, so that the two agree."""
    status = "not_met" if topic in assessment.broken else "met" if shown else "confirm"
    return Line(topic, clause, status, " ".join(filter(None, texts)))


def _use(assessment: Assessment, limits: Limits) -> Line:
    words = {
        "importance": term("importance", assessment.building.importance),
        "measures": term("measures", assessment.building.measures),
        "hazard": term("class", limits.hazard_class),
    }
    text = (
        N_("Table 2 allows a building of {importance} with {measures} in a zone of {hazard}.")
        if limits.use_allowed
        else N_("Table 2 forbids a building of {importance} with {measures} in a zone of {hazard}.")
    )
    return _line(assessment, "use", _TABLE_2_CLAUSE, _(text, **words))


def _storeys(assessment: Assessment, limits: Limits) -> Line:
    building = assessment.building
    if not limits.max_storeys:
        text = _("Table 2 allows no storeys in this zone without special measures.")
        return Line("storeys", _TABLE_2_CLAUSE, "not_met", text)
    text = _(
        "Proposed: {storeys}, basements included. Table 2 allows {limit}.",
        storeys=building.storeys,
        limit=limits.max_storeys,
    )
    planning = (
        _("A lower town-planning limit would govern.")
        if building.planning_storeys is None
        else _("Town planning allows {limit}; the lower governs.", limit=building.planning_storeys)
    )
    return _line(assessment, "storeys", _TABLE_2_CLAUSE, text, planning)


def _dimension(assessment: Assessment) -> Line:
    text = _(
        "The longer side at foundation level is {length:g} m; the limit is 40 m.",
        length=assessment.building.length_m,
    )
    return _line(assessment, "dimension", "7", text, _measured(assessment.site.length_from))


def _measured(source: str) -> str:
    if source == "footprint":
        return _("Measured on the footprint.")
    if source == "outline":
        return _("Measured on the parcel's outline, for want of a footprint.")
    return ""


def _trench(assessment: Assessment) -> Line:
    trench = assessment.building.trench
    if trench != "none":
        status = "confirm"
        text = _(
            "Reported: {finding}. The permit authority's reviewer must check the trench against "
            "appendix 2 and accept it.",
            finding=term("trench", trench),
        )
    elif assessment.trench_required:
        status = "not_met"
        text = _(
            "A trench under and around the building is required and has not been dug. It must "
            "show no active fault, or the building must stand at least 5 m from the fault."
        )
    else:
        status = "not_required"
        text = _("Table 2 asks for no trench for this importance in this class.")
    return Line("trench", _TABLE_2_CLAUSE, status, text)


def _setback(assessment: Assessment) -> Iterator[Line]:
    if assessment.building.trench == "fault_found":
        text = _(
            "The building stands {setback:g} m from the active fault; at least 5 m is required.",
            setback=assessment.building.setback_m,
        )
        source = assessment.site.setback_from
        caveat = _("Confirm that the mapped trace is the fault that the trench found.")
        yield _line(
            assessment,
            "setback",
            _TABLE_2_CLAUSE,
            text,
            _measured(source),
            "" if source == "given" else caveat,
            shown=source == "given",
        )


def _major_hazard(limits: Limits) -> Iterator[Line]:
    if limits.hazard_class in MAJOR_HAZARD:
        text = _("This is a zone of major hazard, where the general advice is not to build. Weigh another site or use.")
        yield Line("zone", "2", "confirm", text)


def _proposed(metres: float | None) -> str:
    return "" if metres is None else _("Proposed: {value:g} m.", value=metres)


def _gaps(assessment: Assessment, limits: Limits) -> Iterator[Line]:
    if limits.min_gap_m is None:
        text = _("Table 2 gives a gap for this zone only with special measures.")
        yield Line("gap", "8", "confirm", text)
    else:
        gap_m = assessment.building.gap_m
        text = _(
            "Keep at least {gap:g} m from the surrounding soil and from neighbours, down to below "
            "the foundation, empty or with a soft fill such as geofoam.",
            gap=at_least(limits.min_gap_m),
        )
        yield _line(assessment, "gap", "8", text, _proposed(gap_m), shown=gap_m is not None)
    text = _("The gap to neighbours also clears the building's tilt and its twist in plan.")
    yield Line("rotation_gap", "8-2", "confirm", text)


def _mat(assessment: Assessment) -> Iterator[Line]:
    foundation = assessment.building.foundation
    text = _(
        "The foundation is a mat of enough thickness and strength, with its base at one level. "
        "Any piles yield before they pass the fault's offset to the structure."
    )
    proposed = _("Proposed: {kind}.", kind=term("foundation", foundation)) if foundation else ""
    yield _line(assessment, "mat", "9", text, proposed, shown=False)
    if assessment.building.measures == "special":
        text = _(
            "Special measures need the mat's internal forces with part of it unsupported, its "
            "overall rotation (stability and P-delta) and its deformation."
        )
        yield Line("mat_study", "9", "confirm", text)


def _offset(assessment: Assessment, quantity: str, exact: str, bound: str) -> str:
    known = all(zone.displacement.direction_known for zone in assessment.site.zones)
    return _(exact if known else bound, offset=assessment.greatest(quantity))


def _fill(assessment: Assessment, limits: Limits) -> Line:
    offset = _offset(
        assessment,
        "vertical_m",
        N_("The vertical design offset is {offset:.3f} m."),
        N_("Without both dip and rake, the vertical design offset may reach {offset:.3f} m."),
    )
    if not limits.min_fill_m:
        return Line("fill", "10", "not_required", offset + " " + _("It does not pass 0.10 m."))
    fill_m = assessment.building.fill_m
    text = _(
        "Lay at least {fill:g} m of clean granular fill under the mat, at a relative density of "
        "50 to 65 percent or 90 to 95 percent of standard AASHTO compaction.",
        fill=at_least(limits.min_fill_m),
    )
    return _line(assessment, "fill", "10", offset, text, _proposed(fill_m), shown=fill_m is not None)


def _membranes(assessment: Assessment, limits: Limits) -> Line:
    offset = _offset(
        assessment,
        "horizontal_m",
        N_("The horizontal design offset is {offset:.3f} m."),
        N_("Without both dip and rake, the horizontal design offset may reach {offset:.3f} m."),
    )
    if not limits.membranes_required:
        return Line("membranes", "10", "not_required", offset + " " + _("It does not pass 0.10 m."))
    text = _(
        "Lay two 1.5 mm HDPE geomembranes and a 10 mm low-friction geosynthetic within at least "
        "0.30 m of sand under the mat."
    )
    stated = assessment.building.membranes is not None
    return _line(assessment, "membranes", "10", offset, text, shown=stated)


def _loading(assessment: Assessment) -> Iterator[Line]:
    if assessment.greatest("strike_slip_m"):
        text = _("Check the building for the ground's drag on its base and sides, with no credit for the geomembranes.")
        yield Line("drag", "11-4", "confirm", text)
    else:
        yield Line("drag", "11-4", "not_required", _("The rake leaves no strike-slip component."))
    text = _(
        "With a load factor of 1.0, apply either d = {design:.3f} m together with the design "
        "earthquake, or D = {maximum:.3f} m and the design earthquake each alone.",
        design=assessment.greatest("design_m"),
        maximum=assessment.greatest("max_m"),
    )
    yield Line("load_combinations", "11-5", "confirm", text)
