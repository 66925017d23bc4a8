"""The verdicts on many parcels as columns, with one warning for each kind of caution."""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING, Any

from larzeh.chunks import Mapper, split
from larzeh.codes.fault_zone.assessment import Assessment, nearest_acceptable
from larzeh.codes.fault_zone.cautions import cautions, displacement_cautions, site_cautions
from larzeh.codes.fault_zone.parcels import BUILDING_FIELDS, Parcels, assess_parcels
from larzeh.codes.fault_zone.readings import reading_numbers
from larzeh.codes.fault_zone.terms import at_least
from larzeh.i18n import _
from larzeh.notices import warn

if TYPE_CHECKING:
    from larzeh.codes.fault_zone.zones import ZoneMap

_CHUNK = 10_000

# The result's columns and their pandas types.
COLUMNS = {
    "id": "str",
    "max_displacement_m": "float64",
    "design_displacement_m": "float64",
    "hazard_class": "str",
    "verdict": "str",
    "max_storeys": "Int64",
    "min_gap_m": "float64",
    "trench_required": "bool",
    "broken_rules": "str",
    "remedy": "str",
    "zones": "str",
    "screening": "bool",
    "length_m": "float64",
    "setback_m": "float64",
    "vertical_m": "float64",
    "horizontal_m": "float64",
    "min_fill_m": "float64",
    "membranes_required": "bool",
    "readings": "str",
    "cautions": "str",
}
_CAUTIONS = list(COLUMNS).index("cautions")


def verdict_rows(parcels: Parcels, zone_map: "ZoneMap | None", mapper: Mapper) -> list[tuple[Any, ...]]:
    """A row of `COLUMNS` for each parcel, in order."""
    parts = (parcels.take(chunk) for chunk in split(len(parcels), _CHUNK))
    rows = [row for part in mapper(_judge, zone_map, list(parts), _("Parcels")) for row in part]
    _warn(parcels, zone_map, (row[_CAUTIONS] for row in rows))
    return rows


def _judge(zone_map: "ZoneMap | None", parcels: Parcels) -> list[tuple[Any, ...]]:
    # Thousands of parcels share a zone, whose cautions need working out only once.
    zone_cautions = cache(displacement_cautions)
    rows = []
    for assessment in assess_parcels(parcels, zone_map):
        kinds = site_cautions(assessment)
        for zone in assessment.site.zones:
            kinds |= zone_cautions(zone.displacement)
        rows.append(_row(assessment, kinds))
    return rows


def _row(assessment: Assessment, caution_kinds: Iterable[str]) -> tuple[Any, ...]:
    building, limits = assessment.building, assessment.limits
    return (
        assessment.id,
        assessment.greatest("max_m"),
        assessment.greatest("design_m"),
        assessment.hazard_class,
        assessment.verdict,
        assessment.max_storeys,
        limits.min_gap_m if limits else None,
        assessment.trench_required,
        " ".join(assessment.broken),
        _remedy(assessment),
        "; ".join(zone.name for zone in assessment.site.zones if zone.name),
        assessment.site.screening,
        building.length_m,
        building.setback_m,
        assessment.greatest("vertical_m"),
        assessment.greatest("horizontal_m"),
        limits.min_fill_m if limits else None,
        limits is not None and limits.membranes_required,
        " ".join(map(str, reading_numbers(assessment))),
        " ".join(caution_kinds),
    )


def _remedy(assessment: Assessment) -> str:
    """The cells to change, such as "storeys=6 measures=special"."""
    if not assessment.broken:
        return ""
    mended = nearest_acceptable(assessment)
    changes = []
    for name in BUILDING_FIELDS:
        value = getattr(mended, name)
        if value != getattr(assessment.building, name):
            changes.append(f"{name}={at_least(value):g}" if isinstance(value, float) else f"{name}={value}".lower())
    return " ".join(changes)


def _warn(parcels: Parcels, zone_map: "ZoneMap | None", kinds_by_parcel: Iterable[str]) -> None:
    counts: Counter[str] = Counter()
    first: dict[str, int] = {}
    for index, kinds in enumerate(kinds_by_parcel):
        for kind in kinds.split():
            counts[kind] += 1
            first.setdefault(kind, index)
    for kind, index in first.items():
        (example,) = assess_parcels(parcels.take(slice(index, index + 1)), zone_map)
        text = cautions(example)[kind]
        if counts[kind] > 1:
            text = _(
                "Parcel {id}, and {count:,} more like it: {text}", id=example.id, count=counts[kind] - 1, text=text
            )
        elif len(parcels) > 1:
            text = _("Parcel {id}: {text}", id=example.id, text=text)
        warn(text)
