"""Warnings about choices that quietly bias a damage estimate."""

from collections.abc import Iterable, Iterator, Sequence

from larzeh.damage.building_type import BuildingType
from larzeh.damage.fragility import Lognormal
from larzeh.damage.hazus import hazus_building, is_defined, pga_fragility
from larzeh.gmm.measures import PGA
from larzeh.i18n import _, listed
from larzeh.notices import warn

_MOST_NAMED = 8


def has_hazus_curves(building: BuildingType) -> bool:
    return building.curve_source in ("hazus", "hazus_pga")


def warn_undefined_levels(types: Iterable[BuildingType]) -> None:
    names = [each.name for each in types if has_hazus_curves(each) and not is_defined(each.hazus_type, each.code_level)]
    if names:
        message = _(
            "HAZUS has no masonry or masonry infill above low code, so these types have the low-code figures: "
            "{names}. To model a stronger building, change the type.",
            names=listed(dict.fromkeys(names)),
        )
        warn(message)


def warn_odd_units(types: Iterable[BuildingType]) -> None:
    """Curves far from those of their HAZUS type were likely typed in other units, and then hide the damage."""
    cases = [
        _("{name} has {own:.2g} {unit} against {usual:.2g} {unit}", name=each.name, own=own, usual=usual, unit=unit)
        for each in types
        for own, usual, unit in _odd_figures(each)
    ]
    if cases:
        message = _(
            "Some elastic periods, or medians of complete damage, are far from HAZUS's: {cases}. Check that the "
            "curves are in cm and g.",
            cases=listed(cases[:_MOST_NAMED]) + (" ..." if len(cases) > _MOST_NAMED else ""),
        )
        warn(message)


def _odd_figures(building: BuildingType) -> Iterator[tuple[float, float, str]]:
    """Each doubtful figure, with HAZUS's and their unit."""
    plain = hazus_building(building.hazus_type, building.code_level)
    usual_s = plain.capacities[0].period_s
    for capacity in building.capacities:
        # Metres for centimetres shorten the period ten times, and millimetres lengthen it 3.2 times.
        if not 1 / 5 < capacity.period_s / usual_s < 3:
            yield capacity.period_s, usual_s, "s"
    own = building.fragility
    usual = pga_fragility(building.hazus_type, building.code_level) if own.measure == PGA else plain.fragility
    if not (isinstance(own, Lognormal) and isinstance(usual, Lognormal) and own.measure == usual.measure):
        return
    if not 1 / 20 < own.medians[-1] / usual.medians[-1] < 5:
        yield own.medians[-1], usual.medians[-1], "g" if own.measure else "cm"


def warn_double_scatter(types: Sequence[BuildingType], *, in_tree: bool, in_hazard: bool) -> None:
    """The arguments say where else the scatter of ground motion is counted."""
    if not any(map(has_hazus_curves, types)):
        return
    if in_tree:
        warn(
            _(
                "Ground-motion scatter is counted twice: HAZUS's fragility curves already hold it, and the logic tree "
                "adds sigmas. This widens the spread and inflates small probabilities. To count it once, use the "
                "median alone."
            )
        )
    if in_hazard:
        warn(
            _(
                "The yearly collapse rate counts ground-motion scatter twice, in the hazard curves and in HAZUS's "
                "fragility curves, so it errs high. To count it once, give curves with smaller betas."
            )
        )


def warn_mixed_sources(retrofit: str, before: BuildingType, after: BuildingType) -> None:
    if before.curve_source != after.curve_source:
        message = _(
            "The retrofit '{name}' compares curves from different sources ({before} and {after}). Part of its gain "
            "is the difference between the sources, not the effect of strengthening.",
            name=retrofit,
            before=before.curve_source,
            after=after.curve_source,
        )
        warn(message)
    if _has_own_rates(before) and not _has_own_rates(after):
        message = _(
            "The retrofit '{name}' goes from your collapse share or casualty rates to HAZUS's, which may overstate its "
            "gain. Set them for {type} too.",
            name=retrofit,
            type=after.name,
        )
        warn(message)


def _has_own_rates(building: BuildingType) -> bool:
    plain = hazus_building(building.hazus_type, building.code_level)
    return (building.collapse_share, building.casualty_rates) != (plain.collapse_share, plain.casualty_rates)
