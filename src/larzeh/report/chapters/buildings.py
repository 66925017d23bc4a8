"""The report's chapter on the building stock and its fragility curves."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from larzeh.damage.building_type import BuildingType
from larzeh.damage.intensity import CONVERSIONS
from larzeh.damage.matrix_fit import MatrixFit
from larzeh.i18n import N_, _
from larzeh.report.blocks import Block, Chapter, Heading, Paragraph, Plot, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from larzeh.study.stages.buildings import Buildings

STATE_LABELS = (
    N_("No damage"),
    N_("Slight damage"),
    N_("Moderate damage"),
    N_("Extensive damage"),
    N_("Complete damage"),
)
STATE_COLOURS = ("#c9d6df", "#e9c94a", "#ee8f2f", "#cf3b23", "#6b0f2b")
AMOUNT_LABELS = {
    "count": N_("Number of buildings"),
    "floor_area_m2": N_("Floor area (m²)"),
    "occupants_day": N_("Occupants by day"),
    "occupants_night": N_("Occupants by night"),
    "value": N_("Value of the buildings"),
    "contents_value": N_("Value of the contents"),
}
_SOURCES = {
    "hazus": N_("HAZUS, in Sd"),
    "hazus_pga": N_("HAZUS, in PGA"),
    "matrix": N_("Fitted to a matrix"),
    "own": N_("Given in the study"),
    "openquake": N_("OpenQuake file"),
}
_MOST_FITS_DRAWN = 12


def curve_source(building: BuildingType) -> str:
    return _(_SOURCES[building.curve_source])


def buildings_chapter(buildings: "Buildings") -> Chapter:
    inventory = buildings.inventory
    shares = 100 * np.bincount(inventory.type, inventory.weight) / inventory.weight.sum()
    order = np.argsort(-shares, kind="stable")
    rows = [
        (
            building.name,
            f"{building.hazus_type}-{building.code_level}",
            f"{shares[index]:.2f}",
            curve_source(building),
            f"{100 * building.collapse_share:.3g}",
            f"{100 * building.casualty_rates[-1][-1]:.3g}",
        )
        for index in order
        for building in [buildings.types[index]]
    ]
    header = [
        _("Building type"),
        _("HAZUS type"),
        _("Share of the stock (%)"),
        _("Fragility curves"),
        _("Collapse, given complete damage (%)"),
        _("Killed, given collapse (%)"),
    ]
    blocks: list[Block] = [
        _reconciliation(buildings),
        Table(_("Building types and the source of their curves"), header, rows, most_rows=len(rows)),
        *_fits(buildings.book.fits),
    ]
    synthetic = _("The building inventory is synthetic. The results show the method, not the risk of a real place.")
    return Chapter(
        _("Buildings"), [synthetic] if buildings.section.synthetic else [], blocks, assumptions=_assumptions(buildings)
    )


def _reconciliation(buildings: "Buildings") -> Table:
    file, by_type = buildings.file, buildings.type_table()
    rows = [
        (_(AMOUNT_LABELS[name]), f"{read:,.0f}", f"{by_type[name].sum():,.0f}")
        for name, read in file.totals_read.items()
    ]
    caption = _("Totals of the {count:,} rows of the inventory", count=file.rows_read)
    return Table(caption, [_("Quantity"), _("As read"), _("Summed over the types")], rows)


def _fits(fits: dict[str, MatrixFit]) -> list[Block]:
    if not fits:
        return []
    text = _(
        "Each curve is a least-squares lognormal fit to the matrix, after its intensities are converted to PGA. "
        "Where two curves would cross, the lighter state is raised to the heavier one."
    )
    header = [_("Building type"), _("Intensity conversion"), *map(_, STATE_LABELS[1:]), _("Largest misfit")]
    rows = [
        (
            name,
            _conversion(fit),
            *(
                f"{median:.3f} ({beta:.3f})"
                for median, beta in zip(fit.fragility.medians, fit.fragility.betas, strict=True)
            ),
            f"{fit.worst_misfit:.3f}",
        )
        for name, fit in fits.items()
    ]
    plots = [
        Plot(_("Curves fitted for {name}. The dots are its matrix.", name=name), partial(_draw_fit, fit), 3.2)
        for name, fit in list(fits.items())[:_MOST_FITS_DRAWN]
    ]
    table = Table(_("Fitted medians in g, with beta in brackets"), header, rows)
    return [Heading(_("Local fragility")), Paragraph(text), table, *plots]


def _conversion(fit: MatrixFit) -> str:
    citation = _(CONVERSIONS[fit.conversion].citation)
    if fit.conversion != "paper":
        return citation
    lighter = _(CONVERSIONS["regression"].citation)
    return _("Complete damage: {complete}. Lighter states: {lighter}.", complete=citation, lighter=lighter)


def _draw_fit(fit: MatrixFit, figure: "Figure") -> None:
    axes = figure.subplots()
    pga_g = np.geomspace(0.5 * min(fit.pga_g.min(), fit.fragility.medians[0]), 1.3 * fit.pga_g.max(), 400)
    curves = zip(fit.fragility.exceedance(pga_g), fit.pga_g, fit.matrix.exceedance, strict=True)
    for state, (curve, levels, points) in enumerate(curves, 1):
        axes.plot(pga_g, curve, color=STATE_COLOURS[state], label=_(STATE_LABELS[state]))
        axes.plot(levels, points, "o", color=STATE_COLOURS[state], markersize=8 - state, markeredgecolor="white")
    axes.set(xscale="log", xlabel=_("PGA (g)"), ylabel=_("Probability of this state or worse"), ylim=(-0.03, 1.03))
    axes.legend(loc="upper left")


def _assumptions(buildings: "Buildings") -> list[str]:
    section, notes = buildings.section, []
    if any(building.hazus_type.startswith("URM") for building in buildings.types):
        notes.append(
            _(
                "HAZUS has no confined masonry and no adobe. Low-code URM stands in for masonry with ties, and "
                "pre-code URM for masonry without them and for adobe."
            )
        )
    if section.m2_per_person.day:
        notes.append(
            _(
                "Where occupants are not given, there is one by day for each {area:g} m².",
                area=section.m2_per_person.day,
            )
        )
    if section.m2_per_person.night:
        notes.append(
            _(
                "Where occupants are not given, there is one by night for each {area:g} m².",
                area=section.m2_per_person.night,
            )
        )
    if section.value_per_m2:
        value = f"{section.value_per_m2:,.10g} {section.currency}".strip()
        notes.append(_("Where a value is not given, it is {value} for each square metre.", value=value))
    notes.append(_("Where the use of a building is not given, it is HAZUS's {occupancy}.", occupancy=section.occupancy))
    return notes
