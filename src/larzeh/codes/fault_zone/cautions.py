"""Warnings that go with a verdict, each under a key by which a batch can count them."""

from collections.abc import Iterator

from larzeh.codes.fault_zone import rules
from larzeh.codes.fault_zone.assessment import Assessment
from larzeh.codes.fault_zone.displacement import DEFAULT_RETURN_PERIOD, Displacement, Fault
from larzeh.codes.fault_zone.terms import TERMS, term
from larzeh.i18n import _

NEAR_LIMIT = 0.05
_LENGTH_TOLERANCE_M = 0.1
_BORDERING_M = 1.0
_GRID_SCALE_M = 0.025  # UTM's least scale, 0.9996, over 40 m, rounded to the centimetre
_USUAL_B = (0.8, 1.2)

_Cautions = Iterator[tuple[str, str]]


def cautions(assessment: Assessment) -> dict[str, str]:
    """Every warning for a parcel: about its place and building, then about its zones."""
    found = site_cautions(assessment)
    for zone in assessment.site.zones:
        for kind, text in displacement_cautions(zone.displacement).items():
            named = f"{zone.name}: {text}" if zone.name else text
            found[kind] = f"{found[kind]} {named}" if kind in found else named
    return found


def displacement_cautions(displacement: Displacement) -> dict[str, str]:
    """Warnings about a zone's displacements, whatever is built on it."""
    found = dict(_class_cautions(displacement))
    if displacement.fault:
        found.update(_given_cautions(displacement, displacement.fault))
    if displacement.design_fault:
        found.update(_magnitude_cautions(displacement, displacement.design_fault))
        found.update(_method_cautions(displacement, displacement.design_fault))
    return found


def site_cautions(assessment: Assessment) -> dict[str, str]:
    """Warnings about where the parcel lies and what is proposed on it."""
    return dict((*_place_cautions(assessment), *_map_cautions(assessment), *_building_cautions(assessment)))


def _changed_class(displacement: Displacement, max_m: float, design_m: float) -> str:
    """The words for the class that other displacements would give, or "" if it is the same."""
    other = rules.hazard_class(max_m, design_m)
    same = other == rules.hazard_class(displacement.max_m, displacement.design_m)
    return "" if same else term("class", other)


def _class_cautions(displacement: Displacement) -> _Cautions:
    max_m, design_m = displacement.max_m, displacement.design_m
    up, down = 1 + NEAR_LIMIT, 1 - NEAR_LIMIT
    for max_scale, design_scale in ((up, 1), (1, up), (down, 1), (1, down)):
        if other := _changed_class(displacement, max_m * max_scale, design_m * design_scale):
            text = _(
                "D = {maximum:.3f} m and d = {design:.3f} m are near a class limit: a change of "
                "5 percent would give {other}.",
                maximum=max_m,
                design=design_m,
                other=other,
            )
            yield "near_limit", text
            break
    if design_m > max_m:
        text = _(
            "The design displacement, {design:.3f} m, exceeds the maximum, {maximum:.3f} m. Both "
            "are used as they are; check them.",
            design=design_m,
            maximum=max_m,
        )
        yield "design_above_maximum", text
    bedrock = displacement.bedrock_max_m, displacement.bedrock_design_m
    if other := _changed_class(displacement, *bedrock):
        text = _(
            "The class rests on the soil-cover factor of {factor:g}, which needs its own study. "
            "The displacements at bedrock give {other}.",
            factor=displacement.cover_factor,
            other=other,
        )
        yield "cover_factor", text


def _given_cautions(displacement: Displacement, fault: Fault) -> _Cautions:
    max_m = (fault.max_displacement_m or displacement.bedrock_max_m) * displacement.cover_factor
    design_m = fault.design_displacement_m * displacement.cover_factor
    if other := _changed_class(displacement, max_m, design_m):
        text = _(
            "The given displacements are used. The fault's own figures, D = {maximum:.3f} m and "
            "d = {design:.3f} m, would give {other}.",
            maximum=max_m,
            design=design_m,
            other=other,
        )
        yield "given_displacement", text
    if displacement.rake is not None and fault.mechanism != "any":
        rake = (displacement.rake + 180) % 360 - 180
        fits = {
            "strike_slip": abs(rake) <= 45 or abs(rake) >= 135,
            "reverse": 45 <= rake <= 135,
            "normal": -135 <= rake <= -45,
        }
        if not fits[fault.mechanism]:
            text = _(
                "A rake of {rake:g} degrees does not suit a {mechanism}. Check both.",
                rake=displacement.rake,
                mechanism=term("mechanism", fault.mechanism),
            )
            yield "rake", text


def _magnitude_cautions(displacement: Displacement, fault: Fault) -> _Cautions:
    magnitude, relation = fault.design_magnitude, fault.relation
    if magnitude < relation.min_magnitude:
        edge_m = relation.displacement_m(relation.min_magnitude) * displacement.cover_factor
        text = _(
            "The fault is too slow to give a design earthquake within the relation's range: in "
            "{period:g} years it reaches only magnitude {magnitude:.2f}, and the range starts at "
            "{edge:g}. So d is extrapolated; at magnitude {edge:g} it would be {design:.3f} m, "
            "giving {other}. A rarer earthquake can still offset the ground by D.",
            period=fault.return_period,
            magnitude=magnitude,
            edge=relation.min_magnitude,
            design=edge_m,
            other=term("class", rules.hazard_class(displacement.max_m, edge_m)),
        )
        yield "slow_fault", text
    if magnitude > relation.max_magnitude:
        text = _(
            "The design magnitude, {magnitude:.2f}, is above the relation's range, which ends at "
            "{edge:g}. So d is extrapolated.",
            magnitude=magnitude,
            edge=relation.max_magnitude,
        )
        yield "above_range", text
    if magnitude > fault.max_magnitude:
        text = _(
            "The plain law gives a design magnitude of {magnitude:.2f}, above the fault's Mmax "
            "of {largest:g}. The doubly bounded law respects Mmax.",
            magnitude=magnitude,
            largest=fault.max_magnitude,
        )
        yield "above_mmax", text


def _method_cautions(displacement: Displacement, fault: Fault) -> _Cautions:
    alternative = fault.with_other_law()
    design_m = alternative.design_displacement_m * displacement.cover_factor
    if other := _changed_class(displacement, displacement.max_m, design_m):
        text = _(
            "Appendix 1 also allows the {law}, which gives d = {design:.3f} m and {other}.",
            law=term("law", alternative.recurrence_law),
            design=design_m,
            other=other,
        )
        yield "other_law", text
    if not _USUAL_B[0] <= fault.b <= _USUAL_B[1]:
        yield "b_value", _("b = {b:g} is outside appendix 1's range of 0.8 to 1.2.", b=fault.b)
    if fault.return_period < DEFAULT_RETURN_PERIOD:
        text = _(
            "The return period of {period:g} years is shorter than the 475 years of clause 4-2.",
            period=fault.return_period,
        )
        yield "short_return_period", text


def _place_cautions(assessment: Assessment) -> _Cautions:
    site, building = assessment.site, assessment.building
    if site.screening:
        text = _(
            "Screening only: the zones are bands drawn around fault traces, not official zones. "
            "Regional traces can be off by kilometres."
        )
        yield "screening", text
    if site.partly_inside or len(site.zones) > 1:
        text = _(
            "The parcel lies partly in a zone, or in several. The strictest rules hold for the "
            "whole building (clause 5, note 1)."
        )
        yield "strictest_rule", text
    is_point = site.drawn_length_m is None
    if is_point and site.zone_distance_m is not None and site.zone_distance_m < building.length_m:
        text = _(
            "The parcel is given as a point, {distance:.1f} m from a zone that does not hold it. "
            "If any of the land is in that zone, its rules apply: give the parcel's outline.",
            distance=site.zone_distance_m,
        )
        yield "near_zone", text
    if not is_point and not site.zones and site.zone_distance_m is not None and site.zone_distance_m < _BORDERING_M:
        text = _(
            "The parcel is only {distance:.2f} m outside a zone. If any of the land is in that zone, its rules "
            "apply: confirm both boundaries.",
            distance=site.zone_distance_m,
        )
        yield "near_zone", text
    nearest_m = min(
        (each for each in (building.setback_m, site.trace_distance_m) if each is not None),
        default=rules.MIN_SETBACK_M,
    )
    if nearest_m < rules.MIN_SETBACK_M and "setback" not in assessment.broken:
        text = _(
            "A fault is mapped or stated {distance:.1f} m away. If a trench confirms it there, "
            "the building must stand at least 5 m from it.",
            distance=nearest_m,
        )
        yield "near_trace", text


def _map_cautions(assessment: Assessment) -> _Cautions:
    texts = []
    for zone in (zone for zone in assessment.site.zones if zone.mapped_class):
        used = rules.hazard_class(zone.displacement.max_m, zone.displacement.design_m)
        if used != zone.mapped_class:
            text = _(
                "The map classes zone {name} as {mapped}, but its displacements give {used}, which this verdict "
                "uses. Settle the difference before a permit is given.",
                name=zone.name,
                mapped=term("class", zone.mapped_class) if zone.mapped_class in TERMS["class"] else zone.mapped_class,
                used=term("class", used),
            )
            texts.append(text)
    if texts:
        yield "mapped_class", " ".join(texts)


def _building_cautions(assessment: Assessment) -> _Cautions:
    site, building = assessment.site, assessment.building
    if not site.zones:
        return
    given_m, drawn_m = site.given_length_m, site.drawn_length_m
    if given_m is not None and drawn_m is not None:
        lengths = {"given": given_m, "drawn": drawn_m}
        if site.length_from == "footprint" and abs(given_m - drawn_m) > _LENGTH_TOLERANCE_M:
            text = _(
                "The footprint's longer side, {drawn:g} m, is used instead of the given {given:g} m.",
                **lengths,
            )
            yield "length_differs", text
        if site.length_from == "given" and given_m <= rules.MAX_LENGTH_M < drawn_m:
            text = _(
                "The given length, {given:g} m, is used, but the parcel's outline is {drawn:g} m "
                "long. If that outline is the building's, it breaks the 40 m limit.",
                **lengths,
            )
            yield "outline_longer", text
    if site.length_from != "given" and 0 < building.length_m - rules.MAX_LENGTH_M <= _GRID_SCALE_M:
        text = _(
            "The longer side is {length:g} m on the ground. A side drawn as 40 m on a UTM grid can be that long, "
            "because the grid's scale is not exactly 1.",
            length=building.length_m,
        )
        yield "grid_scale", text
    faults = (zone.displacement.design_fault for zone in site.zones)
    if building.importance == "high" and any(
        fault and fault.return_period <= DEFAULT_RETURN_PERIOD for fault in faults
    ):
        text = _(
            "The 475-year return period is meant for medium importance. The guideline ties the "
            "period to importance but gives no figure for high importance: choose a longer one."
        )
        yield "return_period", text
