"""Source models in NRML 0.4 and 0.5, OpenQuake's XML. Whatever is not supported is refused by name."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from larzeh.arrays import Floats
from larzeh.errors import InputError, Problems, located
from larzeh.geo.projection import SPHERE, LocalProjection
from larzeh.geo.surface import FaultSurface, fault_surface, right_hand_direction
from larzeh.hazard.epicentres import polygon_of
from larzeh.hazard.magnitudes import FLAT_WIDTH, Distribution, MagnitudeLaw, MagnitudeRates, characteristic_law
from larzeh.hazard.scaling import RUPTURE_AREAS
from larzeh.hazard.sources import FaultSource, NodalPlane, PointStyle, Source, SpreadSource
from larzeh.i18n import _, listed
from larzeh.io.coordinates import check_lon_lat
from larzeh.io.files import FilePath
from larzeh.io.numbers import parse_number
from larzeh.io.xml import read_xml
from larzeh.logic_tree import checked_weights
from larzeh.notices import warn
from larzeh.text import fold

_SOURCES = ("simpleFaultSource", "characteristicFaultSource", "areaSource", "pointSource")
_DISTRIBUTIONS = ("truncGutenbergRichterMFD", "incrementalMFD", "arbitraryMFD", "YoungsCoppersmithMFD")
_CORNERS = ("topLeft", "topRight", "bottomRight", "bottomLeft")
# A group's attributes that change how its rates add up, with the values that leave them independent.
_INDEPENDENT = {"src_interdep": "indep", "rup_interdep": "indep", "cluster": "false", "grp_probability": "1"}
_NOT_NEGATIVE = (0.0, math.inf)
_MAGNITUDE = (0.0, 10.0)
_DEPTH_KM = (0.0, 700.0)
_DIP = (0.01, 90.0)
_RAKE = (-180.0, 180.0)


def read_nrml(path: FilePath) -> list[Source]:
    """The sources of a file, in its order. Each has its name, with its id too where names repeat."""
    root = read_xml(path)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    models = root.findall("sourceModel")
    if not models:
        found = listed(child.tag for child in root) or root.tag
        raise InputError(_("The file holds {found}, not a sourceModel. Give a source model.", found=found), file=path)
    problems, sources, ids, regions = Problems(), [], [], set()
    for group, element in _members(models):
        ids.append(element.get("id", ""))
        regions.add(element.get("tectonicRegion") or group.get("tectonicRegion") or "")
        with problems.catching(), located(file=path, key=f"{group.tag} {group.get('name', '')}".strip()):
            _require_independent(group)
        with problems.catching(), located(file=path, key=f"{element.tag} {ids[-1]}".strip()):
            sources.append(_source(element))
    for repeated in (each for each, count in Counter(ids).items() if count > 1):
        problems.add(_("Several sources have the id '{id}'. Give each its own.", id=repeated), file=path)
    problems.raise_any()
    if not sources:
        raise InputError(_("The file has no sources. Add some."), file=path)
    _check_places(sources, str(path))
    if foreign := sorted(region for region in regions if region and not fold(region).startswith("active")):
        warn(
            _(
                "Some sources are of the tectonic regions {regions}. The study's ground-motion models are used for "
                "them too; the built-in ones are for active shallow crust.",
                regions=listed(foreign),
            )
        )
    names = Counter(source.name for source in sources)
    return [
        replace(source, name=f"{source.name} ({each})") if names[source.name] > 1 else source
        for source, each in zip(sources, ids, strict=True)
    ]


def _members(models: list[Element]) -> Iterator[tuple[Element, Element]]:
    """Each source with what holds it: a group in version 0.5, the model in 0.4."""
    for model in models:
        for child in model:
            if child.tag == "sourceGroup":
                yield from ((child, element) for element in child)
            else:
                yield model, child


def _require_independent(group: Element) -> None:
    for name, plain in _INDEPENDENT.items():
        if (value := group.get(name, plain)).strip().lower().removesuffix(".0") != plain:
            raise InputError(
                _(
                    'Groups with {name}="{value}" are not supported: sources must be independent and Poissonian.',
                    name=name,
                    value=value,
                )
            )


def _source(element: Element) -> Source:
    _require_among(element.tag, _SOURCES)
    distribution = _distribution(element)
    name = element.get("name") or element.get("id") or element.tag
    common: dict[str, Any] = {"name": name, "mmax": distribution.mmax, "distribution": distribution}
    if element.tag == "characteristicFaultSource":
        surfaces = tuple(_surface(child) for child in _child(element, "surface"))
        if not surfaces:
            raise _missing("simpleFaultGeometry")
        return FaultSource(**common, surfaces=surfaces, rake=_number(element, "rake", _RAKE), floating=False)
    scaling = (_child(element, "magScaleRel").text or "").strip()
    _require_among(scaling, tuple(RUPTURE_AREAS))
    sizes: dict[str, Any] = {"scaling": scaling, "aspect_ratio": _number(element, "ruptAspectRatio", (0.01, 100.0))}
    if element.tag == "simpleFaultSource":
        surface = _surface(_child(element, "simpleFaultGeometry"))
        return FaultSource(**common, **sizes, surfaces=(surface,), rake=_number(element, "rake", _RAKE))
    geometry = _child(element, "areaGeometry" if element.tag == "areaSource" else "pointGeometry")
    planes = _weighted(element, "nodalPlaneDist", {"strike": (0.0, 360.0), "dip": _DIP, "rake": _RAKE})
    weights, depths_km = zip(*_weighted(element, "hypoDepthDist", {"depth": _DEPTH_KM}), strict=True)
    style = PointStyle(tuple(NodalPlane(*plane) for plane in planes), depths_km, weights, *_layer(geometry), **sizes)
    return SpreadSource(**common, shape=_shape(geometry), style=style)


def _distribution(source: Element) -> Distribution:
    given = [child for child in source if child.tag.endswith("MFD")]
    if len(given) != 1:
        raise InputError(_("A source needs exactly one of {kinds}.", kinds=listed(_DISTRIBUTIONS)))
    (element,) = given
    _require_among(element.tag, _DISTRIBUTIONS)
    if element.tag == "arbitraryMFD":
        magnitudes = _numbers(element, "magnitudes", _MAGNITUDE)
        return MagnitudeRates(magnitudes, _numbers(element, "occurRates", _NOT_NEGATIVE))
    mmin = _number(element, "minMag", _MAGNITUDE)
    if element.tag == "incrementalMFD":
        rates = _numbers(element, "occurRates", _NOT_NEGATIVE)
        return MagnitudeRates(
            (mmin + _number(element, "binWidth", (1e-4, 2.0)) * np.arange(len(rates))).round(9), rates
        )
    b = _number(element, "bValue", (0.01, 3.0))
    if element.tag == "truncGutenbergRichterMFD":
        mmax, a_value = _number(element, "maxMag", _MAGNITUDE), _number(element, "aValue", (-30.0, 15.0))
        return MagnitudeLaw("exponential", b, mmin, mmax, "a_value", a_value)
    mmax = _number(element, "characteristicMag", _MAGNITUDE) + FLAT_WIDTH / 2
    if "characteristicRate" in element.attrib:
        return characteristic_law(b, mmin, mmax, _number(element, "characteristicRate", _NOT_NEGATIVE))
    moment_rate = _number(element, "totalMomentRate", _NOT_NEGATIVE)
    return MagnitudeLaw("characteristic", b, mmin, mmax, "moment_rate", moment_rate)


def _surface(geometry: Element) -> FaultSurface:
    _require_among(geometry.tag, ("simpleFaultGeometry", "planarSurface"))
    if geometry.tag == "planarSurface":
        return _plane(geometry)
    trace, (top_km, bottom_km) = _positions(geometry, "LineString/posList"), _layer(geometry)
    dip, side = _number(geometry, "dip", _DIP), right_hand_direction(trace)
    return fault_surface(
        trace, dip=dip, dip_direction=side, top_km=top_km, bottom_km=bottom_km, trace_at="surface", earth=SPHERE
    )


def _plane(geometry: Element) -> FaultSurface:
    limits = {"lon": (-180.0, 360.0), "lat": (-90.0, 90.0), "depth": _DEPTH_KM}
    corners = np.array([[_number(_child(geometry, name), *each) for each in limits.items()] for name in _CORNERS])
    lon, lat, depth_km = corners.T
    first, second, third, fourth = np.column_stack(
        [*LocalProjection.around(lon, lat, SPHERE).to_km(lon, lat), depth_km]
    )
    along, down = second - first, (third + fourth - first - second) / 2
    length_km, width_km = np.linalg.norm([along, down], axis=1)
    slack_km = 0.03 * (length_km + width_km)
    skews_km = (abs(along[2]), np.linalg.norm(third - fourth - along), abs(along @ down) / max(length_km, 1e-9))
    if down[2] <= 0 or max(skews_km) > slack_km:
        raise InputError(_("The corners do not make a rectangle with a level top edge. Check their order and depths."))
    return fault_surface(
        corners[:2, :2],
        dip=math.degrees(math.asin(min(down[2] / width_km, 1.0))),
        dip_direction=right_hand_direction(corners[:2, :2]) + (0 if along[1] * down[0] >= along[0] * down[1] else 180),
        top_km=float(depth_km[:2].mean()),
        width_km=float(width_km),
        earth=SPHERE,
    )


def _shape(geometry: Element) -> Any:
    import shapely

    if geometry.tag == "pointGeometry":
        points = _positions(geometry, "Point/pos")
        if len(points) > 1:
            raise _not_in_pairs("pos")
        return shapely.Point(points[0])
    holes = [_positions(ring, "LinearRing/posList") for ring in geometry.iterfind("Polygon/interior")]
    return polygon_of(_positions(geometry, "Polygon/exterior/LinearRing/posList"), holes)


def _layer(geometry: Element) -> tuple[float, float]:
    return _number(geometry, "upperSeismoDepth", _DEPTH_KM), _number(geometry, "lowerSeismoDepth", _DEPTH_KM)


def _weighted(source: Element, name: str, limits: dict[str, tuple[float, float]]) -> list[tuple[float, ...]]:
    """The probability and then these attributes of each member of a distribution."""
    members = list(_child(source, name))
    weights = checked_weights((_number(member, "probability", (0.0, 1.0)) for member in members), key=name)
    return [
        (weight, *(_number(member, *each) for each in limits.items()))
        for weight, member in zip(weights.tolist(), members, strict=True)
    ]


def _check_places(sources: list[Source], label: str) -> None:
    lon, lat = np.vstack([source.vertices for source in sources]).T
    check_lon_lat(lon, lat, label)


def _positions(parent: Element, path: str) -> Floats:
    values = _numbers(parent, path, (-360.0, 360.0))
    if len(values) % 2 or np.abs(values[1::2]).max() > 90:
        raise _not_in_pairs(path)
    return values.reshape(-1, 2)


def _number(parent: Element, name: str, limits: tuple[float, float]) -> float:
    values = _numbers(parent, name, limits)
    if len(values) > 1:
        raise InputError(_("Give one number here, not {count}.", count=len(values)), key=name)
    return float(values[0])


def _numbers(parent: Element, name: str, limits: tuple[float, float]) -> Floats:
    """The numbers in an attribute or a child."""
    text = parent.get(name) if name in parent.attrib else _child(parent, name).text
    values = np.array([parse_number(word, key=name) for word in (text or "").split()])
    if not len(values):
        raise _missing(name)
    low, high = limits
    if len(outside := values[(values < low) | (values > high)]):
        message = _("{value:g} is impossible. Give {low:g} to {high:g}.", value=outside[0], low=low, high=high)
        raise InputError(message, key=name)
    return values


def _child(parent: Element, path: str) -> Element:
    found = parent.findall(path)
    if len(found) > 1:
        raise InputError(_("{name} is given {count} times. Keep one.", name=path, count=len(found)))
    if not found:
        raise _missing(path)
    return found[0]


def _missing(name: str) -> InputError:
    return InputError(_("{name} is missing. Add it.", name=name))


def _not_in_pairs(name: str) -> InputError:
    return InputError(_("These are not pairs of longitude and latitude in degrees. Mend them."), key=name)


def _require_among(name: str, supported: tuple[str, ...]) -> None:
    if name not in supported:
        message = _(
            "{name} is not supported, and leaving it out would understate the hazard. Rewrite it as one of: {choices}.",
            name=name,
            choices=listed(supported),
        )
        raise InputError(message)
