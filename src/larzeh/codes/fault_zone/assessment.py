"""A proposed building on its site, and the guideline's verdict on it."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from larzeh.codes.fault_zone import rules
from larzeh.codes.fault_zone.displacement import Displacement

if TYPE_CHECKING:
    from shapely import Geometry

MAT_FOUNDATIONS = ("mat", "piled_mat")


@dataclass(frozen=True, slots=True)
class Building:
    """What is proposed. None means that it was not stated, which never counts as compliance.

    `storeys` includes basements, `length_m` is the longer side at foundation level, and
    `setback_m` is the distance to the fault that the trench found.
    """

    importance: str
    storeys: int
    length_m: float
    measures: str
    trench: str
    setback_m: float | None = None
    gap_m: float | None = None
    foundation: str | None = None
    fill_m: float | None = None
    membranes: bool | None = None
    planning_storeys: int | None = None

    def __post_init__(self) -> None:
        """Refuse the one gap in the data that leaves a rule undecidable."""
        if self.trench == "fault_found" and self.setback_m is None:
            raise ValueError("a trench that found a fault needs the building's setback")


@dataclass(frozen=True)
class Zone:
    """A fault zone. A parcel's own displacements form a zone with no name.

    `mapped_class` is the hazard class that the map states, if any: a key of table 1, or else the map's own words.
    """

    name: str
    displacement: Displacement
    mapped_class: str = ""


@dataclass(frozen=True, slots=True)
class Site:
    """The zones that a parcel touches and, if it was placed on a map, what was measured there.

    Shapes are in longitude and latitude. `length_from` and `setback_from` are `given`,
    `footprint` or `outline` (the parcel's, standing in for a footprint). `drawn_length_m` is the
    longer side of the footprint, or else of the outline.
    """

    zones: tuple[Zone, ...]
    outline: "Geometry | None" = None
    footprint: "Geometry | None" = None
    screening: bool = False
    partly_inside: bool = False
    zone_distance_m: float | None = None
    trace_distance_m: float | None = None
    drawn_length_m: float | None = None
    given_length_m: float | None = None
    length_from: str = "given"
    setback_from: str = "given"


@dataclass(frozen=True, slots=True)
class Assessment:
    """The verdict on one parcel. `limits` is None outside every zone."""

    id: str
    building: Building
    site: Site
    limits: rules.Limits | None
    broken: tuple[str, ...]

    @property
    def hazard_class(self) -> str:
        """The class of table 1, or `outside`."""
        return self.limits.hazard_class if self.limits else rules.OUTSIDE

    @property
    def trench_required(self) -> bool:
        """Whether the permit depends on a trench, dug or not."""
        return self.limits is not None and self.limits.trench_required

    @property
    def verdict(self) -> str:
        """`not_allowed`, `needs_trench` or `allowed`."""
        if self.broken:
            return "not_allowed"
        undug = self.trench_required and self.building.trench == "none"
        return "needs_trench" if undug else "allowed"

    @property
    def max_storeys(self) -> int | None:
        """The lower of table 2's limit and the town-planning limit."""
        if self.limits is None:
            return None
        return min(self.limits.max_storeys, self.building.planning_storeys or self.limits.max_storeys)

    def greatest(self, quantity: str) -> float | None:
        """The greatest value of a `Displacement` property over the site's zones."""
        return max((getattr(zone.displacement, quantity) for zone in self.site.zones), default=None)


def assess(parcel_id: str, building: Building, site: Site) -> Assessment:
    """Judge a building against the strictest of its site's zones."""
    limits = None
    if site.zones:
        displacements = [zone.displacement for zone in site.zones]
        limits = rules.limits(displacements, building.importance, building.measures)
    return Assessment(parcel_id, building, site, limits, _broken(building, limits))


def nearest_acceptable(assessment: Assessment) -> Building:
    """The least changed building that would break no rule on the same site."""
    building, site = assessment.building, assessment.site
    if "setback" in assessment.broken:
        building = replace(building, setback_m=rules.MIN_SETBACK_M)
    if assessment.limits is None:
        return building

    # Use and measures are settled first, since every other limit depends on them.
    options = [
        assess("", replace(building, importance=importance, measures=measures), site)
        for importance in (building.importance, "medium")
        for measures in (building.measures, "special")
    ]
    chosen = next(option for option in options if "use" not in option.broken)
    limits = chosen.limits or assessment.limits
    mends: dict[str, dict[str, object]] = {
        "storeys": {"storeys": chosen.max_storeys},
        "dimension": {"length_m": rules.MAX_LENGTH_M},
        "gap": {"gap_m": limits.min_gap_m},
        "mat": {"foundation": "mat"},
        "fill": {"fill_m": limits.min_fill_m},
        "membranes": {"membranes": True},
    }
    changes = {key: value for topic in chosen.broken for key, value in mends[topic].items()}
    return replace(chosen.building, **changes)  # type: ignore[arg-type]


def _broken(building: Building, limits: rules.Limits | None) -> tuple[str, ...]:
    too_close = building.trench == "fault_found" and _short(building.setback_m, rules.MIN_SETBACK_M)
    if limits is None:
        return ("setback",) if too_close else ()
    planning = building.planning_storeys
    breaks = {
        "use": not limits.use_allowed,
        "storeys": 0 < limits.max_storeys < building.storeys or (planning is not None and planning < building.storeys),
        "dimension": _short(rules.MAX_LENGTH_M, building.length_m),
        "gap": _short(building.gap_m, limits.min_gap_m),
        "mat": building.foundation is not None and building.foundation not in MAT_FOUNDATIONS,
        "fill": _short(building.fill_m, limits.min_fill_m),
        "membranes": limits.membranes_required and building.membranes is False,
        "setback": too_close,
    }
    return tuple(topic for topic, broken in breaks.items() if broken)


def _short(available_m: float | None, needed_m: float | None) -> bool:
    if available_m is None or needed_m is None:
        return False
    return rules.settle(available_m) < rules.settle(needed_m)
