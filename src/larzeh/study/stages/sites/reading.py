"""From the [sites] section to the study's sites."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely

from larzeh.arrays import Floats
from larzeh.codes.standard2800 import DesignCode
from larzeh.errors import InputError, located, suggest
from larzeh.geo.mesh import mesh_over
from larzeh.geo.sites import Sites
from larzeh.i18n import _
from larzeh.io.columns import Id, Number, Text
from larzeh.io.coordinates import check_lon_lat
from larzeh.io.layers import read_layer, read_points
from larzeh.io.selection import rows_where
from larzeh.io.tables import Table
from larzeh.notices import warn
from larzeh.study.stages.sites.section import GREATEST_Z2PT5_KM, SitesSection, Vs30Source
from larzeh.study.stages.sites.vs30 import SOIL_TYPE, VS30, describe, own_vs30, sample_vs30

ROCK_VS30 = 760.0

_ID = Id("id", aliases=("site", "site_id", "custom_site_id", "ساختگاه"), required=False)
_NAME = Text("name", required=False)
_Z2PT5 = Number("z2pt5", unit="km", aliases=("z2.5", "z25"), minimum=0, maximum=GREATEST_Z2PT5_KM, required=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class StudySites(Sites):
    """The sites, with what else their section says. `featured` are the sites whose spectra the user asks to see."""

    code: DesignCode | None
    featured: tuple[int, ...]
    vs30_origin: tuple[str, ...]
    vs30_synthetic: bool


def read_sites(section: SitesSection) -> StudySites:
    """Place the sites, and fill in the ground that their own file does not give."""
    if section.file is not None:
        sites = _from_table(section.file, section)
    elif section.boundary is not None:
        sites = _from_boundary(section.boundary, section)
    else:
        sites = _one_site(section)
    with located(key="vs30"):
        vs30, origin = _filled_vs30(sites, section.vs30)
    if section.z2pt5 is not None:
        _warn_if_overruled(sites.z2pt5, "z2pt5")
        sites = replace(sites, z2pt5=np.where(np.isnan(sites.z2pt5), section.z2pt5, sites.z2pt5))
    with located(key="code"):
        code = section.code.resolve() if section.code else None
    return StudySites(
        **vars(replace(sites, vs30=vs30)),
        code=code,
        featured=tuple(_index_of(sites, str(name)) for name in dict.fromkeys(section.spectra)),
        vs30_origin=origin,
        vs30_synthetic=isinstance(section.vs30, Vs30Source) and section.vs30.synthetic,
    )


def _from_table(path: Path, section: SitesSection) -> Sites:
    def check(table: Table) -> None:
        if section.vs30 is not None:
            return
        if not (table.has(VS30.name) or table.has(SOIL_TYPE.name)):
            raise InputError(_("The column 'vs30' is missing. Add it, or give vs30 in [sites]."), file=path)
        blank = np.isnan(table[VS30.name]) & np.isnan(table[SOIL_TYPE.name]) & rows_where(table, section.where)
        column = VS30 if table.has(VS30.name) else SOIL_TYPE
        table.reject(blank, column.name, _("The cell is blank. Fill it in, or give vs30 in [sites] for the blanks."))

    table = read_points(path, (_ID, _NAME, VS30, SOIL_TYPE, _Z2PT5), crs=section.crs, sheet=section.layer, check=check)
    names_serve = not table.has("id") and len(set(table["name"]) - {""}) == len(table)
    sites = Sites(table["name" if names_serve else "id"], table["lon"], table["lat"], own_vs30(table), table["z2pt5"])
    return sites.take(np.flatnonzero(rows_where(table, section.where)))


def _from_boundary(path: Path, section: SitesSection) -> Sites:
    table = read_layer(path, kind="polygon", crs=section.crs, layer=section.layer)
    assert table.geometry is not None
    assert section.cell_m is not None
    polygons = table.geometry[rows_where(table, section.where)]
    outline = shapely.union_all(shapely.make_valid(polygons, method="structure", keep_collapsed=False))
    if outline.is_empty:
        raise InputError(_("The boundary has no area. Draw it again as a polygon."), file=path)
    mesh = mesh_over(outline, section.cell_m)
    return replace(Sites.at(*mesh.centres(), np.nan), mesh=mesh, outline=outline)


def _one_site(section: SitesSection) -> Sites:
    assert section.lon is not None
    assert section.lat is not None
    check_lon_lat(section.lon, section.lat, "sites.lon")
    return replace(Sites.at(section.lon, section.lat, np.nan), ids=np.array([str(section.id)], dtype=object))


def _filled_vs30(sites: Sites, given: float | Vs30Source | None) -> tuple[Floats, tuple[str, ...]]:
    """Every site's Vs30, and sentences that say where it came from."""
    vs30, blank = sites.vs30.copy(), np.flatnonzero(np.isnan(sites.vs30))
    origin = []
    if own := len(sites) - len(blank):
        origin.append(_("Sites with a Vs30 or soil type of their own in the table: {count:,}.", count=own))
    if given is not None:
        _warn_if_overruled(sites.vs30, "vs30")
    if not len(blank):
        return vs30, tuple(origin)
    if isinstance(given, Vs30Source):
        vs30[blank] = sample_vs30(given, sites.take(blank))
        origin.append(describe(given))
    elif given is not None:
        vs30[blank] = given
        origin.append(_("Vs30 is taken as {vs30:g} m/s.", vs30=given))
    else:
        vs30[blank] = ROCK_VS30
        message = _(
            "No Vs30 is given, so the sites are taken as rock ({vs30:g} m/s). Soil can shake much harder: give vs30 in "
            "[sites].",
            vs30=ROCK_VS30,
        )
        warn(message)
        origin.append(message)
    return vs30, tuple(origin)


def _warn_if_overruled(own: Floats, key: str) -> None:
    """A key of the section only fills blanks. Say so where there are none, since it was surely meant to act."""
    if not np.isnan(own).any():
        warn(_("Every site has its own {key} in the table, so the {key} in [sites] is not used.", key=key))


def _index_of(sites: Sites, name: str) -> int:
    found = np.flatnonzero(sites.ids == name)
    if not len(found):
        message = _("There is no site with the id '{id}'.", id=name)
        raise InputError(f"{message} {suggest(name, sites.ids[:5000])}", key="spectra")
    return int(found[0])
