"""The report's account of the sites and their ground."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from larzeh.arrays import Integers
from larzeh.codes.standard2800 import SOIL_TYPES, soil_types
from larzeh.geo.sites import Sites
from larzeh.i18n import _
from larzeh.report.blocks import MOST_SHAPES, Block, Chapter, Map, MapField, Note, Overlay, Paragraph, Table
from larzeh.report.layout import share_text

if TYPE_CHECKING:
    from larzeh.study.stages.sites.reading import StudySites

MOST_SITES_LISTED = 12
_SOIL_COLOURS = dict(zip(SOIL_TYPES, ("#4d7c8a", "#a8c686", "#f2c14e", "#c8553d"), strict=True))


def sites_chapter(sites: StudySites) -> Chapter:
    assumptions = [
        _("Each site's soil type follows from its Vs30 by Standard 2800, with limits of 750, 375 and 175 m/s.")
    ]
    if sites.mesh is not None:
        assumptions.append(_("A cell is kept if its centre lies in the boundary, and takes the values at its centre."))
    return Chapter(_("Sites"), inputs=list(_inputs(sites)), assumptions=assumptions)


def outline_overlays(sites: Sites) -> list[Overlay]:
    """The city's outline, if the sites have one."""
    return [] if sites.outline is None else [Overlay("outline", sites.outline)]


def map_shapes(sites: Sites, which: Integers | None = None) -> Any:
    """The sites, or some of them, as a Map's geometry."""
    if which is None:
        return sites.shapes if len(sites) <= MOST_SHAPES else sites.lon_lat
    return sites.shapes_of(which) if len(which) <= MOST_SHAPES else sites.lon_lat[which]


def vs30_field(sites: Sites) -> MapField:
    return MapField(_("Vs30 (m/s)"), sites.vs30, colormap="viridis_r")


def _inputs(sites: StudySites) -> Iterator[Block]:
    if (mesh := sites.mesh) is None:
        extent = _("Sites: {count:,}.", count=len(sites))
    else:
        extent = _(
            "The boundary holds {count:,} cells of {cell:g} m, which cover {area:,.1f} km² on the grid {crs}.",
            count=len(sites),
            cell=mesh.cell_m,
            area=len(sites) * (mesh.cell_m / 1000) ** 2,
            crs=mesh.crs,
        )
    yield Paragraph(" ".join([extent, *sites.vs30_origin]))
    if sites.vs30_synthetic:
        yield Note(_("The Vs30 values are synthetic. They are not a map of the real ground."), "warning")

    soils = soil_types(sites.vs30)
    if len(sites) <= MOST_SITES_LISTED:
        lon, lat = (np.char.mod("%.4f", degrees) for degrees in (sites.lon, sites.lat))
        header = [_("Site"), _("Longitude"), _("Latitude"), _("Vs30 (m/s)"), _("Soil type"), _("Z2.5 (km)")]
        yield Table(_("Sites"), header, list(zip(sites.ids, lon, lat, sites.vs30, soils, sites.z2pt5, strict=True)))
        return
    present = {soil: sites.vs30[soils == soil] for soil in SOIL_TYPES if soil in soils}
    yield Table(
        _("Sites by soil type"),
        [_("Soil type"), _("Sites"), _("Share"), _("Least Vs30 (m/s)"), _("Greatest Vs30 (m/s)")],
        [
            (soil, len(vs30), share_text(len(vs30) / len(sites)), vs30.min(), vs30.max())
            for soil, vs30 in present.items()
        ],
    )
    if np.ptp(sites.vs30) > 0:
        fields = [vs30_field(sites), MapField(_("Soil type"), soils, {soil: _SOIL_COLOURS[soil] for soil in present})]
        yield Map(_("The ground at each site."), map_shapes(sites), fields, outline_overlays(sites))
