"""Vs30 at sites, from a table's own columns, polygons, a raster, scattered points or borehole logs."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import shapely

from larzeh.arrays import Floats
from larzeh.chunks import split
from larzeh.errors import InputError
from larzeh.geo.sites import Sites
from larzeh.geo.tehran_soil_types import TEHRAN_SOIL_TYPES, tehran_vs30_m_s
from larzeh.i18n import _, listed, some_names
from larzeh.io.columns import Integer, Number
from larzeh.io.layers import read_layer, read_points
from larzeh.io.tables import Table
from larzeh.notices import warn
from larzeh.study.stages.sites.section import GREATEST_VS30, LEAST_VS30, Vs30Source

VS30 = Number("vs30", unit="m/s", minimum=LEAST_VS30, maximum=GREATEST_VS30, required=False)
SOIL_TYPE = Integer(
    "tehran_soil_type", aliases=("تیپ خاک تهران",), minimum=1, maximum=TEHRAN_SOIL_TYPES, required=False
)
_POINTS_AT_ONCE = 50_000


def own_vs30(table: Table) -> Floats:
    """Each row's `vs30`, or else that of its `tehran_soil_type`, or else NaN."""
    return np.where(np.isnan(table[VS30.name]), tehran_vs30_m_s(table[SOIL_TYPE.name]), table[VS30.name])


def sample_vs30(source: Vs30Source, sites: Sites) -> Floats:
    """The source's Vs30 at every site. Sites that it misses take `elsewhere`, and are refused without it."""
    vs30 = _SAMPLERS[source.kind](source, sites)
    missed = np.flatnonzero(np.isnan(vs30))
    if not len(missed):
        return vs30
    message = _(
        "{file} gives no Vs30 for {count:,} of {total:,} sites (such as {ids}; the first is at {lon:.4f}, {lat:.4f}).",
        file=source.path.name,
        count=len(missed),
        total=len(sites),
        ids=listed(sites.ids[missed[:3]]),
        lon=sites.lon[missed[0]],
        lat=sites.lat[missed[0]],
    )
    if source.elsewhere is None:
        remedy = _("Check its extent and coordinate system, or give a Vs30 for them as 'elsewhere'.")
        if source.kind in ("points", "boreholes"):
            remedy = _("Raise within_km from {km:g}, or give a Vs30 for them as 'elsewhere'.", km=source.within_km)
        raise InputError(f"{message} {remedy}")
    warn(message + " " + _("They take {vs30:g} m/s.", vs30=source.elsewhere))
    vs30[missed] = source.elsewhere
    return vs30


def describe(source: Vs30Source) -> str:
    """Say in a sentence where Vs30 came from."""
    file, km = source.path.name, source.within_km
    if source.kind == "boreholes":
        return _(
            "Vs30 is that of the nearest borehole of {file} within {km:g} km, from its measured velocities or else its "
            "SPT counts ({correlations}).",
            file=file,
            km=km,
            correlations=listed(_correlation_names(source)),
        )
    if source.kind == "points":
        sentence = _("Vs30 is that of the nearest point of {file} within {km:g} km.", file=file, km=km)
    else:
        sentence = _("Vs30 is read from {file} at each site.", file=file)
    if source.holds == SOIL_TYPE.name:
        sentence += " " + _("Tehran's 41 soil types have the Vs30 of Saffari & Pouladvand (2017).")
    return sentence


def _held_column(source: Vs30Source) -> Number:
    column = VS30 if source.holds == VS30.name else SOIL_TYPE
    return replace(column, name=source.column or column.name, required=True, blank=True)


def _as_vs30(source: Vs30Source, held: Floats) -> Floats:
    return held if source.holds == VS30.name else tehran_vs30_m_s(held)


def _from_polygons(source: Vs30Source, sites: Sites) -> Floats:
    column = _held_column(source)
    table = read_layer(source.path, [column], kind="polygon", crs=source.crs, layer=source.layer)
    vs30 = _as_vs30(source, table[column.name])
    softest, stiffest = np.full((2, len(sites)), np.nan)
    for part in split(len(sites), _POINTS_AT_ONCE):
        tree = shapely.STRtree(shapely.points(sites.lon[part], sites.lat[part]))
        polygon, site = tree.query(table.geometry, predicate="intersects")
        np.fmin.at(softest[part], site, vs30[polygon])
        np.fmax.at(stiffest[part], site, vs30[polygon])
    if contested := int(np.count_nonzero(softest < stiffest)):
        warn(
            _(
                "{file}: sites that lie in two polygons of different Vs30 ({count:,}) take the lower.",
                file=source.path.name,
                count=contested,
            )
        )
    return np.asarray(softest)


def _from_raster(source: Vs30Source, sites: Sites) -> Floats:
    from larzeh.io.rasters import sample_raster

    held = sample_raster(source.path, sites.lon, sites.lat, band=source.band, crs=source.crs)
    column = _held_column(source)
    for value in np.unique(held[~np.isnan(held)]):
        if not column.allows(value):
            message = _(
                "The raster has {value:g} at site {id}, which is not a possible {quantity} ({low:g} to {high:g}). "
                "Check its unit and band, and that its no-data value is set.",
                value=value,
                id=sites.ids[np.argmax(held == value)],
                quantity=column.name,
                low=column.minimum,
                high=column.maximum,
            )
            raise InputError(message, file=source.path)
    return _as_vs30(source, held)


def _from_points(source: Vs30Source, sites: Sites) -> Floats:
    column = replace(_held_column(source), blank=False)
    table = read_points(source.path, [column], crs=source.crs, sheet=source.layer)
    return _nearest(Sites.at(table["lon"], table["lat"], _as_vs30(source, table[column.name])), sites, source.within_km)


def _from_boreholes(source: Vs30Source, sites: Sites) -> Floats:
    from larzeh.io.boreholes import read_boreholes
    from larzeh.soil.velocity import correlations, velocity_profiles

    chosen = correlations(_correlation_names(source))
    boreholes = read_boreholes(source.path, sheet=source.layer, crs=source.crs)
    places = np.array([(borehole.lon, borehole.lat) for borehole in boreholes], dtype=float)
    if unplaced := [borehole.name for borehole in boreholes if borehole.lon is None or borehole.lat is None]:
        message = _("These boreholes have no position: {names}. Give each its lon and lat.", names=some_names(unplaced))
        raise InputError(message, file=source.path)
    vs30 = [profile.vs30_m_s for profile in velocity_profiles(boreholes, chosen)]
    return _nearest(Sites.at(places[:, 0], places[:, 1], vs30), sites, source.within_km)


def _correlation_names(source: Vs30Source) -> list[str]:
    from larzeh.soil.velocity import TEHRAN_CORRELATIONS

    return source.correlations or list(TEHRAN_CORRELATIONS)


def _nearest(known: Sites, sites: Sites, within_km: float) -> Floats:
    index = known.locate(sites.lon, sites.lat, within_km)
    return np.where(index < 0, np.nan, known.vs30[index])


_SAMPLERS: dict[str, Callable[[Vs30Source, Sites], Floats]] = {
    "polygons": _from_polygons,
    "raster": _from_raster,
    "points": _from_points,
    "boreholes": _from_boreholes,
}
