"""The report's chapter on the site-specific design spectrum."""

from typing import TYPE_CHECKING

import numpy as np

from larzeh.arrays import Booleans, Floats
from larzeh.i18n import _, listed
from larzeh.report.blocks import Block, Chapter, Heading, Map, MapField, Note, Paragraph, Table, Toned
from larzeh.report.chapters import site_spectrum_plots as plots
from larzeh.report.chapters.boreholes import MOST_CELLS_IN_FULL, cell_labels, cells_in_full, log_blocks, marked
from larzeh.report.chapters.record_plots import depth_plot
from larzeh.report.chapters.records import factor_table, findings_table, source_assumptions, suite_blocks
from larzeh.soil.response import METHODS

if TYPE_CHECKING:
    from larzeh.study.stages.site_spectrum.job import SpectrumJob
    from larzeh.study.stages.site_spectrum.spectra import CellSpectrum, SiteSpectra

_TABLE_PERIODS_S = (0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1, 1.5, 2, 3, 4, 5)
_OVERVIEW_PERIODS_S = (0, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 4)


def chapter(job: "SpectrumJob", result: "SiteSpectra") -> Chapter:
    caveat = _("These spectra rest on synthetic inputs. They illustrate the method, and are not for design.")
    caveats = [caveat] if result.synthetic else []
    blocks: list[Block] = [Note(text, "warning") for text in caveats]
    blocks += [Paragraph(_method(job)), _cell_table(result), *_overview(result)]
    for each in _featured(job, result):
        blocks += _cell_in_full(job, each, result.synthetic)
    if findings := {each.cell.name: each.response.findings for each in result.cells if each.response.findings}:
        blocks += [Heading(_("Limits of the ground response")), findings_table(findings)]
    blocks += [Heading(_("Records on rock")), Paragraph(_earthquake(job, result)), *suite_blocks(result.rock_suite)]
    inputs: list[Block] = [
        factor_table(suite, _("Similar records on soil {soil}", soil=soil))
        for soil, suite in result.soil_suites.items()
    ]
    title = _("Site-specific design spectrum")
    return Chapter(title, [*_findings(job, result), *caveats], blocks, inputs, _assumptions(job, result))


def _featured(job: "SpectrumJob", result: "SiteSpectra") -> list["CellSpectrum"]:
    names = job.section.report_cells
    wanted = {cell.name for cell in cells_in_full(job.ground)} if names is None else set(map(str, names))
    return [each for each in result.cells if each.cell.name in wanted]


def _findings(job: "SpectrumJob", result: "SiteSpectra") -> list[str]:
    ratios = np.array([each.design.plateau_ratio for each in result.cells])
    highest = max(result.cells, key=lambda each: each.design.design_g.max())
    design = highest.design
    peak = {"sa": design.design_g.max(), "period": design.periods_s[design.design_g.argmax()]}
    if len(result.cells) == 1:
        code = job.code.label(highest.cell.velocities.soil_type)
        sentences = [
            _(
                "Over the plateau, the design spectrum is {ratio:.2f} times the code's ({code}).",
                ratio=ratios[0],
                code=code,
            ),
            _("It starts at {pga:.2f} g and peaks at {sa:.2f} g, at {period:.2g} s.", pga=design.design_g[0], **peak),
        ]
    else:
        sentences = [
            _(
                "Over the plateau, the design spectrum averages {mean:.2f} times the code's ({code}), from {low:.2f} "
                "to {high:.2f}. It is above the code's in {above} of {count} cells.",
                mean=ratios.mean(),
                code=job.code.label(),
                low=ratios.min(),
                high=ratios.max(),
                above=int((ratios > 1).sum()),
                count=len(ratios),
            ),
            _("The highest peak is {sa:.2f} g, at {period:.2g} s in cell {name}.", name=highest.cell.name, **peak),
        ]

    def spans_of(chosen: Booleans) -> str:
        spans = _spans(result.periods_s, chosen)
        return spans if len(result.cells) == 1 else _("{spans}, in one cell or more", spans=spans)

    above = np.any([each.design.design_g > each.design.code_g for each in result.cells], axis=0)
    if above.any():
        spans = spans_of(above)
        sentences.append(_("The site-specific spectrum exceeds the code's at these periods: {spans}.", spans=spans))
    floored = np.any([each.design.floor_g > each.design.smoothed_g for each in result.cells], axis=0)
    if floored.any():
        spans = spans_of(floored)
        sentences.append(_("The code's floor sets the design spectrum at these periods: {spans}.", spans=spans))
    return [*sentences, _earthquake(job, result)]


def _spans(periods_s: Floats, chosen: Booleans) -> str:
    indices = np.flatnonzero(chosen)
    ends = (periods_s[run[[0, -1]]] for run in np.split(indices, np.flatnonzero(np.diff(indices) > 1) + 1))
    return listed(
        _("{low:.2g} to {high:.2g} s", low=low, high=high) if low < high else _("{period:.2g} s", period=low)
        for low, high in ends
    )


def _earthquake(job: "SpectrumJob", result: "SiteSpectra") -> str:
    rock = result.reference
    values = {"pga": rock.pga_g, "magnitude": rock.earthquake.magnitude, "distance": rock.earthquake.distance_km}
    if job.hazard is None:
        return _(
            "The hazard on rock is given: a PGA of {pga:.2f} g, from Mw {magnitude:.1f} at {distance:.0f} km.", **values
        )
    return _(
        "At {years:g} years the PGA on rock is {pga:.2f} g, and the design earthquake is Mw {magnitude:.1f} at "
        "{distance:.0f} km.",
        years=job.section.return_period,
        **values,
    )


def _method(job: "SpectrumJob") -> str:
    used = dict.fromkeys(part for parts in job.parts.values() for part in parts)
    return _(
        "The design spectrum is the smoothed mean of these 5%-damped spectra: {parts}. It is nowhere below "
        "{floor:.0f}% of the code's spectrum ({code}). It is elastic, and holds neither the importance factor nor "
        "the behaviour factor.",
        parts=listed(_(plots.PART_NAMES[part]).lower() for part in used),
        floor=100 * job.floor,
        code=job.code.label(),
    )


def _cell_table(result: "SiteSpectra") -> Table:
    rows = []
    for each in result.cells:
        design, ratio = each.design, f"{each.design.plateau_ratio:.2f}"
        rows.append(
            [
                *(each.cell.name, each.cell.velocities.soil_type, each.rock.pga_g, design.design_g[0]),
                *(f"{design.design_g.max():.3f}", f"{design.code_g.max():.3f}"),
                *(
                    Toned(ratio, "warning") if design.plateau_ratio > 1 else ratio,
                    f"{100 * each.response.peak_strain.max():.2f}",
                ),
            ]
        )
    header = [_("Cell"), _("Soil type"), _("Rock PGA (g)"), _("Design PGA (g)"), _("Design peak (g)")]
    header += [_("Code's plateau (g)"), _("Ratio over the plateau"), _("Peak shear strain (%)")]
    return Table(marked(_("The design spectrum of each cell against the code"), result.synthetic), header, rows)


def _overview(result: "SiteSpectra") -> list[Block]:
    blocks: list[Block] = []
    placed = [each for each in result.cells if each.cell.geometry is not None]
    if len(placed) > 1:
        cells = [each.cell for each in placed]
        fields = [
            MapField(_("Ratio over the plateau"), [each.design.plateau_ratio for each in placed]),
            MapField(_("Design PGA (g)"), [each.design.design_g[0] for each in placed]),
            MapField(_("Design peak (g)"), [each.design.design_g.max() for each in placed]),
            MapField(_("Vs30 (m/s)"), [cell.velocities.vs30_m_s for cell in cells], colormap="viridis"),
        ]
        caption = marked(_("The cells, and their design spectra against the code's plateau"), result.synthetic)
        geometry = np.array([cell.geometry for cell in cells], dtype=object)
        blocks.append(Map(caption, geometry, fields, cell_labels(cells), [cell.name for cell in cells], zoomable=True))
    if len(result.cells) > MOST_CELLS_IN_FULL:
        caption = marked(_("The design spectrum of every cell, by soil type"), result.synthetic)
        blocks += [plots.all_cells_plot(result.cells, caption), _all_ordinates(result)]
    return blocks


def _all_ordinates(result: "SiteSpectra") -> Table:
    rows = [
        [each.cell.name, *map("{:.3f}".format, np.interp(_OVERVIEW_PERIODS_S, result.periods_s, each.design.design_g))]
        for each in result.cells
    ]
    caption = marked(_("The design spectrum of every cell in g, by period in seconds"), result.synthetic)
    return Table(caption, [_("Cell"), *(f"{period_s:g}" for period_s in _OVERVIEW_PERIODS_S)], rows)


def _cell_in_full(job: "SpectrumJob", each: "CellSpectrum", synthetic: bool) -> list[Block]:
    design, response, soil = each.design, each.response, each.cell.velocities.soil_type
    steps = _("Left: the spectra, and their mean before and after smoothing. Right: the design spectrum")
    ground = _(
        "Ground response by the {method} method: surface spectra, and their ratio to the rock's",
        method=_(METHODS[job.analysis.method]),
    )
    depths = _("Peak shear strain and peak acceleration with depth")
    blocks: list[Block] = [
        Heading(
            _(
                "Cell {name}: borehole {borehole}, soil {soil}",
                name=each.cell.name,
                borehole=each.cell.borehole.name,
                soil=soil,
            )
        ),
        plots.design_plot(design, marked(steps, synthetic)),
        _ordinates(each, synthetic),
        plots.response_plot(each, marked(ground, synthetic)),
        depth_plot(
            response.mid_depth_m,
            response.peak_strain,
            response.top_m,
            response.peak_acceleration_g,
            marked(depths, synthetic),
        ),
    ]
    if each.similar_g is not None:
        caption = _(
            "Spectra of similar records on soil {soil}, scaled to a PGA of {pga:.2f} g",
            soil=soil,
            pga=each.similar_g[0, 0],
        )
        blocks.append(plots.similar_plot(design.periods_s, each.similar_g, marked(caption, job.source.synthetic)))
    if "uniform_hazard" in design.parts_g:
        blocks.append(plots.hazard_plot(each, _("The uniform hazard spectrum on rock and on the cell's soil")))
    if each.cell not in cells_in_full(job.ground):
        blocks += log_blocks(each.cell, job.ground.section.synthetic)
    return blocks


def _ordinates(each: "CellSpectrum", synthetic: bool) -> Table:
    design = each.design
    columns = {
        **{_(plots.PART_NAMES[part]): sa_g for part, sa_g in design.parts_g.items()},
        _("Smoothed mean"): design.smoothed_g,
        _("Standard 2800"): design.code_g,
        _("The code's floor"): design.floor_g,
        _("Design spectrum"): design.design_g,
    }
    rows = [
        [f"{period_s:g}", *(f"{np.interp(period_s, design.periods_s, sa_g):.3f}" for sa_g in columns.values())]
        for period_s in _TABLE_PERIODS_S
    ]
    caption = _("Spectral accelerations of cell {name}, in g", name=each.cell.name)
    return Table(marked(caption, synthetic), [_("Period (s)"), *columns], rows)


def _assumptions(job: "SpectrumJob", result: "SiteSpectra") -> list[str]:
    section, analysis = job.section, job.analysis
    sentences = [
        _(
            "The ground is level and its layers horizontal. Records are outcrop motions of an elastic half-space. The "
            "analysis is in total stress, so it does not describe ground that liquefies."
        )
    ]
    if analysis.method == "iwan":
        rule = _("Masing's rules") if analysis.unloading == "masing" else _("loops matched to the damping curve (MRDF)")
        sentences.append(
            _(
                "The nonlinear analysis unloads by {rule}, with viscous damping of {damping:g}% at 5 Hz.",
                rule=rule,
                damping=100 * analysis.viscous_damping,
            )
        )
    if section.randomise is not None:
        sentences.append(
            _(
                "The ground response is the mean over {count} random columns for each cell (Toro 1995), with seed "
                "{seed}. Strain and acceleration with depth are those of the logged column.",
                count=section.randomise.count,
                seed=job.seed,
            )
        )
    if len(result.cells) > 1 and job.hazard is not None:
        sentences.append(
            _(
                "The rock PGA and design earthquake quoted are those of the cell with the median PGA, for which the "
                "records are chosen. Unless the code's rule scales them, they are scaled on to each cell's own PGA."
            )
        )
    if result.soil_suites and section.statistics_level == "hazard":
        sentences.append(
            _(
                "Similar records are scaled to the rock PGA times the soil factor of Ambraseys et al. (1996), so that "
                "they stand at the same hazard level as the other spectra."
            )
        )
    elif result.soil_suites:
        sentences.append(
            _(
                "Similar records are scaled to the median PGA of Ambraseys et al. (1996) for the design earthquake on "
                "the cell's soil. This is usually below the hazard level of the other spectra."
            )
        )
    if any("uniform_hazard" in parts for parts in job.parts.values()):
        last_s = result.reference.periods_s[-1]
        sentences.append(
            _("The uniform hazard spectrum is known to {period:g} s, and falls as 1/T beyond.", period=last_s)
        )
        if job.hazard is None:
            sentences.append(
                _(
                    "The given rock spectrum is carried onto soil by the site term of Kale et al. (2015) for Iran, at "
                    "the design earthquake's median shaking."
                )
            )
    if section.smoothing_octaves:
        sentences.append(
            _(
                "Smoothing is a running mean of log Sa over log T, in a triangular window whose base spans a factor "
                "of {factor:.3g} in period. The PGA is not smoothed.",
                factor=2**section.smoothing_octaves,
            )
        )
    sentences.append(
        _(
            "The ratio over the plateau is the design spectrum's average from T0 to Ts, divided by the code's "
            "plateau. The 84th percentile is that of a lognormal fit."
        )
    )
    if section.floor is None and job.code.edition == 4:
        sentences.append(
            _("The 4th edition's floor of 80% is unverified. Check it in the code, and set floor to confirm it.")
        )
    # A study with [records] states that section's assumptions in its own chapter.
    return [*sentences, *job.code.caveats(), *([] if job.has_records_section else source_assumptions(job.source))]
