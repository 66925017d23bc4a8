"""The report's chapter on the ground: logs, velocities and soil types."""

from collections import Counter
from typing import TYPE_CHECKING

import numpy as np

from larzeh.i18n import _, listed
from larzeh.report.blocks import Block, Chapter, Map, MapField, Note, Overlay, Paragraph, Table, Toned
from larzeh.report.chapters.borehole_plots import (
    MOST_LOGS_DRAWN,
    SOIL_TYPE_COLOURS,
    all_velocities_plot,
    blows_text,
    logs_plot,
    velocity_plot,
)
from larzeh.soil.borehole import SOIL_NAMES
from larzeh.soil.column import EARTH_PRESSURE_AT_REST
from larzeh.soil.correlations import DEFAULT_CORRELATIONS, Correlation, PowerLaw
from larzeh.soil.velocity import VelocityProfile

if TYPE_CHECKING:
    from larzeh.study.stages.boreholes import Cell, Ground

MOST_CELLS_IN_FULL = 3


def chapter(ground: "Ground", result: None) -> Chapter:
    synthetic = [_("The borehole logs are synthetic. No result that rests on them describes real ground.")]
    notes = synthetic if ground.section.synthetic else []
    blocks: list[Block] = [Note(note, "warning") for note in notes]
    blocks.append(
        Paragraph(
            _(
                "Each layer takes its measured shear-wave velocity, or else the mean of the SPT correlations that "
                "cover its soil. Vs30 is the travel-time average over the top 30 m, and sets the soil type of "
                "Standard 2800. A cell is represented by its deepest borehole."
            )
        )
    )
    blocks.append(_summary_table(ground))
    if len(ground.cells) > MOST_CELLS_IN_FULL:
        blocks += _overview(ground)
    for cell in cells_in_full(ground):
        blocks += log_blocks(cell, ground.section.synthetic)
    inputs = [_correlation_table(ground.correlations)] if _uses_correlations(ground) else []
    return Chapter(_("The ground"), [_finding(ground), *notes], blocks, inputs, _assumptions(ground))


def cells_in_full(ground: "Ground") -> list["Cell"]:
    """Every cell if there are few, and otherwise the softest."""
    if len(ground.cells) <= MOST_CELLS_IN_FULL:
        return ground.cells
    return [min(ground.cells, key=lambda cell: cell.velocities.vs30_m_s)]


def log_blocks(cell: "Cell", synthetic: bool) -> list[Block]:
    caption = _("Borehole {name}: soil, blow counts and shear-wave velocity", name=cell.borehole.name)
    return [velocity_plot(cell.velocities, marked(caption, synthetic)), _layer_table(cell)]


def marked(caption: str, synthetic: bool) -> str:
    return _("{caption} (synthetic)", caption=caption) if synthetic else caption


def _uses_correlations(ground: "Ground") -> bool:
    return any(layer.vs_m_s is None for profile in ground.profiles for layer in profile.borehole.layers)


def _finding(ground: "Ground") -> str:
    if len(ground.profiles) == 1:
        only = ground.profiles[0]
        return _("Vs30 is {vs30:.0f} m/s, which is soil type {soil}.", vs30=only.vs30_m_s, soil=only.soil_type)
    vs30 = [cell.velocities.vs30_m_s for cell in ground.cells]
    counts = sorted(Counter(cell.velocities.soil_type for cell in ground.cells).items())
    types = [_("{count} of type {soil}", count=count, soil=soil) for soil, count in counts]
    return _(
        "From {boreholes} boreholes, the cells have a Vs30 of {low:.0f} to {high:.0f} m/s. Their soil types: {counts}.",
        boreholes=len(ground.profiles),
        low=min(vs30),
        high=max(vs30),
        counts=listed(types),
    )


def _summary_table(ground: "Ground") -> Table:
    def vs30(profile: VelocityProfile) -> str | Toned:
        if profile.extrapolated:
            return Toned(_("{vs30:.0f} (extrapolated)", vs30=profile.vs30_m_s), "warning")
        return f"{profile.vs30_m_s:.0f}"

    rows = [
        [
            *(cell.name, len(cell.members), cell.borehole.name, f"{cell.borehole.depth_m:g}", vs30(cell.velocities)),
            *map(round, cell.velocities.vs30_range_m_s),
            *(cell.velocities.soil_type, f"{cell.column.period_s:.2f}"),
        ]
        for cell in ground.cells
    ]
    header = [_("Cell"), _("Boreholes"), _("Representative borehole"), _("Depth (m)"), _("Vs30 (m/s)")]
    header += [_("Lowest"), _("Highest"), _("Soil type"), _("Site period (s)")]
    caption = _("Vs30 of each cell, and its value with the lowest and the highest correlation in every layer")
    return Table(marked(caption, ground.section.synthetic), header, rows)


def _overview(ground: "Ground") -> list[Block]:
    cells, synthetic = ground.cells, ground.section.synthetic
    drawn = [cell.borehole for cell in cells[:MOST_LOGS_DRAWN]]
    caption = _(
        "Representative logs of {shown} of the {count} cells, with blow counts; + marks a refusal",
        shown=len(drawn),
        count=len(cells),
    )
    if len(drawn) == len(cells):
        caption = _("The representative logs, with blow counts; + marks a refusal")
    velocities = _("Velocity profiles of the representative boreholes")
    blocks: list[Block] = [
        logs_plot(drawn, marked(caption, synthetic)),
        all_velocities_plot([cell.velocities for cell in cells], marked(velocities, synthetic)),
    ]
    if placed := [cell for cell in cells if cell.geometry is not None]:
        types = [cell.velocities.soil_type for cell in placed]
        colours = {soil: colour for soil, colour in SOIL_TYPE_COLOURS.items() if soil in types}
        geometry = np.array([cell.geometry for cell in placed], dtype=object)
        fields = [MapField(_("Soil type"), types, colours)]
        blocks.insert(0, Map(marked(_("Soil type of the cells"), synthetic), geometry, fields, cell_labels(placed)))
    return blocks


def cell_labels(cells: list["Cell"]) -> list[Overlay]:
    """Each cell's name at its middle, unless there are too many to read."""
    return [Overlay("point", cell.geometry.centroid, cell.name) for cell in cells] if len(cells) <= 40 else []


def _layer_table(cell: "Cell") -> Table:
    column, profile = cell.column, cell.velocities
    rows = []
    for index, layer in enumerate(cell.borehole.layers):
        inside = np.flatnonzero((column.mid_depth_m > layer.top_m) & (column.mid_depth_m < layer.bottom_m))
        curves = listed(dict.fromkeys(column.layers[part].curve.name for part in inside))
        rows.append(
            [
                *(f"{layer.top_m:g}", f"{layer.bottom_m:g}", _(SOIL_NAMES[layer.soil]), blows_text(layer) or None),
                *(None if layer.plasticity_index is None else f"{layer.plasticity_index:g}", layer.unit_weight_kn_m3),
                *(round(profile.vs_m_s[index]), curves or _("half-space")),
            ]
        )
    header = [_("Top (m)"), _("Bottom (m)"), _("Soil"), "N", "PI", _("Unit weight (kN/m³)"), "Vs (m/s)", _("Curve")]
    caption = _(
        "The layers of borehole {name}. Its column stands on rock of {vs:.0f} m/s at {depth:g} m.",
        name=cell.borehole.name,
        vs=column.bedrock.vs_m_s,
        depth=round(column.depth_m, 2),
    )
    return Table(caption, header, rows)


def _correlation_table(correlations: tuple[Correlation, ...]) -> Table:
    rows = []
    for correlation in correlations:
        soils: dict[PowerLaw, list[str]] = {}
        for soil, law in correlation.laws.items():
            soils.setdefault(law, []).append(_(SOIL_NAMES[soil]))
        name = _("{name} (unverified)", name=correlation.name) if correlation.unverified else correlation.name
        for law, names in soils.items():
            stress = f" σ'v^{law.stress_exponent:g}" if law.stress_exponent else ""
            rows.append([name, listed(names), f"Vs = {law.a:g} {'N60' if law.takes_n60 else 'N'}^{law.b:g}{stress}"])
    return Table(_("Velocity correlations"), [_("Correlation"), _("Soil"), _("Velocity (m/s)")], rows)


def _assumptions(ground: "Ground") -> list[str]:
    sentences = []
    if _uses_correlations(ground):
        sentences.append(
            _(
                "A refusal counts as the blows that were struck, which is a lower bound. Mixed sand and clay takes "
                "the mean of the two soils' velocities."
            )
        )
        if tuple(each.name for each in ground.correlations) == DEFAULT_CORRELATIONS:
            sentences.append(
                _(
                    "The correlations of Lee (1992) and Baziar et al. (1998), which the Ardabil study uses, are not "
                    "available. Dikmen (2009) and Jafari et al. (1997) stand in for them."
                )
            )
    if any(profile.extrapolated for profile in ground.profiles):
        sentences.append(
            _(
                "Vs30 of a log of 10 to 30 m is extrapolated by Boore (2004), a fit to Californian data. In a "
                "shorter log, or one that ends in rock, the deepest layer goes on to 30 m."
            )
        )
    if ground.section.curves == "by_soil":
        sentences.append(
            _(
                "Unless a log names them, curves are EPRI (1993) by depth for sand and fill, Vucetic & Dobry (1991) "
                "of the nearest PI for clay, and SHAKE91's for rock. Darendeli (2001) stands in for Borden et al. "
                "(1996) in silt, and Menq (2003), with Cu 10 and D50 5 mm, for Seed et al. (1984) in gravel."
            )
        )
    else:
        sentences.append(_("Unless a log names them, curves are Darendeli's (2001) for soil and SHAKE91's for rock."))
    sentences.append(_("Curves that depend on stress take K0 = {k0:g} and OCR = 1.", k0=EARTH_PRESSURE_AT_REST))
    if ground.section.bedrock_depth_m is not None:
        sentences.append(
            _(
                "Under a log that ends above the rock, its deepest soil goes on to {depth:g} m, with a velocity that "
                "rises linearly to the rock's.",
                depth=ground.section.bedrock_depth_m,
            )
        )
    return sentences
