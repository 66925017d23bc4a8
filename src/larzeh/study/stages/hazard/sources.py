"""The sources of a study: from its own keys, from GIS layers and from NRML files."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from larzeh.arrays import Floats
from larzeh.errors import InputError, Problem, Problems, located
from larzeh.geo.projection import SPHERE
from larzeh.geo.surface import fault_surface, right_hand_direction
from larzeh.hazard.epicentres import polygon_of
from larzeh.hazard.magnitudes import LN10, Anchor, Distribution, MagnitudeLaw, MagnitudeRates, moment_rate_nm
from larzeh.hazard.sources import FaultSource, NodalPlane, PointStyle, Source, SpreadSource
from larzeh.i18n import _, listed, some_names
from larzeh.io.coordinates import check_lon_lat
from larzeh.io.nrml import read_nrml
from larzeh.logic_tree import checked_weights
from larzeh.study.stages.hazard.features import Feature, area_features, fault_features, point_features
from larzeh.study.stages.hazard.section import (
    AreaKeys,
    FaultKeys,
    HazardSection,
    LawKeys,
    PointKeys,
    SourceKeys,
    SpreadKeys,
)

DEFAULT_MMIN = 5.0
_DEFAULT_RELATION = "WellsCoppersmith1994"
_DEFAULT_BOTTOM_KM = 20.0

Keys = TypeVar("Keys", bound=SourceKeys)
Value = TypeVar("Value")


def read_sources(section: HazardSection, catalogue_region: Callable[[], Floats]) -> tuple[Source, ...]:
    """NRML first, then faults, areas and points, each in the order given."""
    problems = Problems()
    sources: list[Source] = []
    for path in section.sources:
        with problems.catching():
            if path.suffix.lower() not in (".xml", ".nrml"):
                message = _(
                    "{file} is not NRML. Name a GIS layer with `file` under [[hazard.faults]], [[hazard.areas]] or "
                    "[[hazard.points]].",
                    file=path.name,
                )
                raise InputError(message, key="sources")
            sources += read_nrml(path)
    sources += _built("faults", section.faults, fault_features, _fault, problems)
    sources += _built(
        "areas", section.areas, area_features, lambda keys, shape: _area(keys, shape, catalogue_region), problems
    )
    sources += _built("points", section.points, point_features, _point, problems)
    problems.raise_any()
    if not sources:
        raise InputError(_("There are no sources. Give `sources`, or add faults, areas or points."))
    if repeated := [name for name, count in Counter(source.name for source in sources).items() if count > 1]:
        message = _(
            "Several sources have the same name: {names}. Rename them, or remove one if it is given twice.",
            names=listed(repeated[:10]),
        )
        raise InputError(message)
    return tuple(sources)


def magnitude_law(keys: LawKeys, mmax: float, moment_rate: float | None = None) -> MagnitudeLaw | None:
    """The law that the keys give; None if they give no rate."""
    activities: dict[Anchor, float | None] = {
        "a_value": keys.a_value,
        "annual_rate": keys.annual_rate,
        "moment_rate": moment_rate,
    }
    given = {anchor: activity for anchor, activity in activities.items() if activity is not None}
    if len(given) > 1:
        raise InputError(_("The rate is given twice. Keep one of slip_mm_yr, a_value and annual_rate."))
    if not given:
        return None
    ((anchor, activity),) = given.items()
    if keys.distribution == "single":
        if anchor == "a_value":
            raise InputError(_("A single magnitude has no a-value. Give annual_rate or slip_mm_yr."), key="a_value")
        return MagnitudeLaw("single", 1.0, mmax, mmax, anchor, activity)
    if (keys.b is None) == (keys.beta is None):
        raise InputError(_("Give one of b and beta (beta = 2.303 b)."), key="b")
    if anchor == "annual_rate" and keys.mmin is None and keys.rate_magnitude is None:
        raise InputError(_("Say from which magnitude annual_rate counts: give mmin or rate_magnitude."), key="mmin")
    mmin = DEFAULT_MMIN if keys.mmin is None else keys.mmin
    counted_from = mmin if keys.rate_magnitude is None else keys.rate_magnitude
    b = keys.b or (keys.beta or 0.0) / LN10
    return MagnitudeLaw(keys.distribution, b, counted_from, mmax, anchor, activity).starting_at(mmin)


def needed(value: Value | None, key: str) -> Value:
    if value is None:
        raise InputError(_("A value is missing. Add it."), key=key)
    return value


def _built(
    kind: str,
    entries: Sequence[Keys],
    read: Callable[[Keys], list[Feature[Keys]]],
    build: Callable[[Keys, Any], Source],
    problems: Problems,
) -> Iterator[Source]:
    for number, entry in enumerate(entries, 1):
        key = f"{kind}[{number}]"
        with problems.catching(), located(key=key):
            if entry.file is None:
                yield build(entry.model_copy(update={"name": entry.name or key}), None)
                continue
            rows_of: dict[tuple[str, str | None], list[int]] = defaultdict(list)
            for feature in read(entry):
                try:
                    yield build(feature.keys, feature.geometry)
                except InputError as error:
                    for fault in error.problems:
                        rows_of[_with_remedy(fault, feature.keys), fault.key].append(feature.row)
            for (message, column), (row, *others) in rows_of.items():
                also = " " + _("The same holds for these rows: {rows}.", rows=some_names(map(str, others)))
                problems.add(message + also if others else message, file=entry.file, row=row, column=column)


def _with_remedy(fault: Problem, keys: SourceKeys) -> str:
    if getattr(keys, fault.key or "", "") is not None:
        return fault.message
    remedy = _("A key {key} beside `file` fills it for every feature that lacks it.", key=fault.key)
    if fault.key == "dip_direction":
        remedy += " " + _('Where it is unknown, "either" puts half the rate on each side.')
    return f"{fault.message} {remedy}"


def _fault(keys: FaultKeys, trace: Floats | None) -> FaultSource:
    if trace is None:
        trace = _degrees(needed(keys.trace, "trace"), "trace")
    directions = [keys.dip_direction]
    if keys.dip_direction == "either":
        right = right_hand_direction(trace)
        directions = [None] if keys.dip == 90 else [right, (right + 180) % 360]
    surface, *mirror = (
        fault_surface(
            trace,
            dip=needed(keys.dip, "dip"),
            dip_direction=direction,
            top_km=keys.top_km or 0.0,
            width_km=keys.width_km,
            bottom_km=keys.bottom_km,
            trace_at=keys.trace_at,
            earth=SPHERE,
        )
        for direction in directions
    )
    source = FaultSource(
        name=needed(keys.name, "name"),
        surfaces=(surface,),
        rake=needed(keys.rake, "rake"),
        mmax=math.nan,
        distribution=None,
        mirror=mirror[0] if mirror else None,
        floating=keys.floating,
        scaling=keys.scaling,
        aspect_ratio=keys.aspect_ratio,
        rupture_fraction=keys.rupture_fraction,
        slip_mm_yr=keys.slip_mm_yr,
    )
    moment_rate = None
    if keys.slip_mm_yr is not None:
        moment_rate = moment_rate_nm(surface.area_km2, keys.slip_mm_yr, keys.shear_modulus_pa)
    mmax = keys.mmax if isinstance(keys.mmax, float) else source.mmax_by(keys.mmax or _DEFAULT_RELATION)
    mmax, distribution = _rates(keys, mmax, moment_rate)
    return replace(source, mmax=mmax, distribution=distribution)


def _area(keys: AreaKeys, shape: Any, catalogue_region: Callable[[], Floats]) -> SpreadSource:
    if shape is None and keys.polygon == "catalogue":
        shape = polygon_of(catalogue_region())
    elif shape is None:
        shape = polygon_of(_degrees(needed(keys.polygon, "polygon"), "polygon"))
    return _spread(keys, shape)


def _point(keys: PointKeys, shape: Any) -> SpreadSource:
    import shapely

    if shape is None:
        shape = shapely.Point(_degrees([(needed(keys.lon, "lon"), needed(keys.lat, "lat"))], "lon")[0])
    return _spread(keys, shape)


def _spread(keys: SpreadKeys, shape: Any) -> SpreadSource:
    depths_km = needed(keys.depth_km or None, "depth_km")
    weights = keys.depth_weights or [1 / len(depths_km)] * len(depths_km)
    if len(weights) != len(depths_km):
        raise InputError(_("Give one weight for each depth."), key="depth_weights")
    style = PointStyle(
        planes=_planes(keys),
        depths_km=tuple(depths_km),
        depth_weights=tuple(checked_weights(weights, "depth_weights").tolist()),
        top_km=keys.top_km or 0.0,
        bottom_km=_DEFAULT_BOTTOM_KM if keys.bottom_km is None else keys.bottom_km,
        scaling=keys.scaling,
        aspect_ratio=keys.aspect_ratio,
    )
    mmax, distribution = _rates(keys, keys.mmax)
    return SpreadSource(name=needed(keys.name, "name"), shape=shape, style=style, mmax=mmax, distribution=distribution)


def _planes(keys: SpreadKeys) -> tuple[NodalPlane, ...]:
    if keys.planes:
        if (keys.strike, keys.dip, keys.rake) != (None, None, None):
            raise InputError(_("Give either planes, or strike, dip and rake."), key="planes")
        weights = checked_weights((plane.weight for plane in keys.planes), "planes").tolist()
        return tuple(
            NodalPlane(weight, plane.strike, plane.dip, plane.rake)
            for weight, plane in zip(weights, keys.planes, strict=True)
        )
    dip, rake = needed(keys.dip, "dip"), needed(keys.rake, "rake")
    # With no strike given, every direction is as likely; a vertical plane is the same from both ends.
    strikes = range(0, 180 if dip == 90 else 360, 45) if keys.strike is None else [keys.strike]
    return tuple(NodalPlane(1 / len(strikes), strike, dip, rake) for strike in strikes)


def _rates(keys: SourceKeys, mmax: float | None, moment_rate: float | None = None) -> tuple[float, Distribution | None]:
    if keys.magnitudes is None and keys.annual_rates is None:
        mmax = needed(mmax, "mmax")
        return mmax, magnitude_law(keys, mmax, moment_rate)
    if (keys.a_value, keys.annual_rate, moment_rate) != (None, None, None):
        raise InputError(_("The rate is given twice. Keep either annual_rates, or the keys of a law."))
    magnitudes, rates = needed(keys.magnitudes, "magnitudes"), needed(keys.annual_rates, "annual_rates")
    return max(magnitudes), MagnitudeRates(np.array(magnitudes), np.array(rates))


def _degrees(points: Any, key: str) -> Floats:
    array = np.array(points, dtype=float).reshape(-1, 2)
    check_lon_lat(array[:, 0], array[:, 1], key)
    return array
