"""The guideline's tables 1 and 2 and its numeric limits."""

from collections.abc import Sequence
from dataclasses import dataclass

from larzeh.codes.fault_zone.displacement import Displacement

HAZARD_CLASSES = ("low", "medium", "high", "very_high")
MAJOR_HAZARD = HAZARD_CLASSES[1:]
OUTSIDE = "outside"

MAX_LENGTH_M = 40.0
MIN_SETBACK_M = 5.0
OFFSET_THRESHOLD_M = 0.10
MAX_ANGULAR_DISTORTION = 1 / 300


@dataclass(frozen=True)
class Proportion:
    """A dimension that is a multiple of the design displacement, with a least value."""

    factor: float
    least_m: float = 0.0

    def of(self, design_m: float) -> float:
        """The dimension in metres."""
        return settle(max(self.factor * design_m, self.least_m))


# Table 2: storeys and gap. Very high hazard with general measures has no row: it is forbidden.
TABLE_2 = {
    ("low", "general"): (10, Proportion(1.0, 0.25)),
    ("low", "special"): (12, Proportion(1.4, 0.35)),
    ("medium", "general"): (8, Proportion(1.0)),
    ("medium", "special"): (10, Proportion(1.4)),
    ("high", "general"): (6, Proportion(1.0)),
    ("high", "special"): (8, Proportion(1.4)),
    ("very_high", "special"): (6, Proportion(1.4)),
}
FILL = {"general": Proportion(0.75, 0.5), "special": Proportion(1.5, 1.0)}


@dataclass(frozen=True)
class Limits:
    """What the strictest of a site's zones asks of a building.

    `max_storeys` is 0 and `min_gap_m` is None where table 2 has no row for the measures.
    `min_fill_m` is 0 where clause 10 asks for no fill.
    """

    hazard_class: str
    use_allowed: bool
    max_storeys: int
    min_gap_m: float | None
    min_fill_m: float
    membranes_required: bool
    trench_required: bool


def settle(metres: float) -> float:
    """Drop floating-point noise, so that 1.4 x 0.5 is on a limit of 0.7 and not beside it."""
    return round(metres, 9)


def hazard_class(max_m: float, design_m: float) -> str:
    """Table 1: the class from the maximum and the design displacement."""
    max_m, design_m = settle(max_m), settle(design_m)
    if max_m > 2:
        return "very_high"
    if max_m >= 1:
        return "high" if design_m >= 1 else "medium"
    return "medium" if design_m >= 0.5 else "low"


def use_allowed(zone_class: str, importance: str, measures: str) -> bool:
    """Table 2's column on use. Low importance is judged as medium (reading 5)."""
    if importance == "very_high" or (zone_class, measures) not in TABLE_2:
        return False
    return importance != "high" or (zone_class in ("low", "medium") and measures == "special")


def trench_required(zone_class: str, importance: str) -> bool:
    """The third note under table 2."""
    return zone_class == "very_high" or (zone_class == "medium" and importance == "high")


def limits(displacements: Sequence[Displacement], importance: str, measures: str) -> Limits:
    """Take each limit from whichever zone makes it strictest (clause 5, note 1)."""
    classes = [hazard_class(each.max_m, each.design_m) for each in displacements]
    worst = max(classes, key=HAZARD_CLASSES.index)
    storeys, gap_m = 0, None
    if (worst, measures) in TABLE_2:
        storeys = TABLE_2[worst, measures][0]
        gap_m = max(
            TABLE_2[name, measures][1].of(each.design_m) for name, each in zip(classes, displacements, strict=True)
        )
    return Limits(
        hazard_class=worst,
        use_allowed=use_allowed(worst, importance, measures),
        max_storeys=storeys,
        min_gap_m=gap_m,
        min_fill_m=max(
            FILL[measures].of(each.design_m) if _matters(each.vertical_m) else 0.0 for each in displacements
        ),
        membranes_required=any(_matters(each.horizontal_m) for each in displacements),
        trench_required=any(trench_required(name, importance) for name in classes),
    )


def _matters(offset_m: float) -> bool:
    return settle(offset_m) > OFFSET_THRESHOLD_M
