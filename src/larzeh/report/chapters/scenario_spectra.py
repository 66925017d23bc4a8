"""The report's comparison of scenario spectra with Standard 2800."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import pairwise, product
from typing import TYPE_CHECKING

import numpy as np

from larzeh import spill
from larzeh.arrays import Floats
from larzeh.codes.standard2800 import DesignCode, soil_type
from larzeh.hazard.scenario_spectra import TRANSECT_KM, TRANSECT_VS30, CodeComparison
from larzeh.i18n import _, listed
from larzeh.report.blocks import Block, Heading, Map, MapField, Overlay, Paragraph, Plot, Table, Toned
from larzeh.report.chapters.scenario_marks import fault_overlays, leading_scenarios, scenario_colours
from larzeh.report.chapters.sites import MOST_SITES_LISTED, map_shapes, outline_overlays
from larzeh.report.colours import TONES
from larzeh.report.layout import share_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from larzeh.study.stages.scenarios.computing import ScenarioJob, Shaking, Spectra

_PLOTTED_PERIODS_S = np.arange(0, 401) / 100
_RATIO_LIMITS = (0.75, 1.0, 1.25, 1.5, 2.0)
_RATIO_COLOURS = ("#6aaed6", "#c6dbef", "#fed976", "#fd8d3c", "#e31a1c", "#800026")


def ratio_field(comparison: CodeComparison) -> MapField:
    return MapField(_("Scenario ÷ code, at the worst period"), comparison.worst.ratio)


def code_findings(job: ScenarioJob, shaking: Shaking) -> Iterator[str]:
    comparison, code = shaking.comparison, job.sites.code
    if comparison is None or code is None:
        return
    ratio = comparison.worst.ratio
    site, above = int(ratio.argmax()), int(np.count_nonzero(ratio > 1))
    verdict = _(
        "No scenario exceeds the design spectrum ({code}) at any site, at periods from {shortest:g} to {longest:g} s.",
        code=code.label(),
        shortest=comparison.periods_s[comparison.periods_s > 0][0],
        longest=comparison.periods_s[-1],
    )
    if above:
        verdict = _(
            "The scenarios exceed the design spectrum ({code}) at {count:,} of {total:,} sites ({share}). There, "
            "check buildings of high and very high importance against the scenario's spectrum.",
            code=code.label(),
            count=above,
            total=len(job.sites),
            share=share_text(above / len(job.sites)),
        )
    yield verdict
    yield _(
        "The greatest ratio to the code is {ratio:.2f}, at site {id} and a period of {period:g} s.",
        ratio=ratio[site],
        id=job.sites.ids[site],
        period=comparison.periods_s[comparison.worst.row[site]],
    )


def spectra_blocks(job: ScenarioJob, shaking: Shaking) -> Iterator[Block]:
    featured, near_fault = shaking.featured_spectra, shaking.transect_spectra
    if featured is None or near_fault is None:
        yield Paragraph(_("No spectra are drawn, because the models have no periods in common."))
        return
    yield Heading(_("Site spectra"))
    if shaking.comparison is None:
        yield Paragraph(_("To set these spectra against Standard 2800, give the key 'code' in [sites]."))
    else:
        yield from _exceedance(job, shaking, shaking.comparison)

    sites = shaking.featured
    titles = [
        _("Site {id}: soil {soil}, Vs30 {vs30:.0f} m/s", id=name, soil=soil_type(vs30), vs30=vs30)
        for name, vs30 in zip(sites.ids, sites.vs30, strict=True)
    ]
    caption = _("Spectra at 5% damping.")
    if not job.sites.featured and len(sites) < len(job.sites):
        caption += " " + _("The sites are the worst under the leading scenarios, a middling one, and the mildest.")
    colours = scenario_colours(shaking)
    # Whatever governs a drawn spectrum at any period is drawn too, so that the shaded excess has its line.
    drawn = {*leading_scenarios(shaking), *featured.sa_g.argmax(axis=0).ravel().tolist()}
    lines = {index: colours[index] for index in sorted(drawn)}
    columns = min(2, len(sites))
    draw = partial(_draw_spectra, job, featured, lines, titles, [soil_type(vs30) for vs30 in sites.vs30], columns)
    yield Plot(caption, draw, height_in=1.0 + 2.2 * -(-len(sites) // columns))

    if shaking.comparison is not None and len(job.sites) > MOST_SITES_LISTED:
        places = list(product(TRANSECT_VS30, TRANSECT_KM))
        titles = [_("Soil {soil}, at {km:g} km", soil=soil, km=km) for soil, km in places]
        caption = _(
            "Spectra above the middle of each rupture's top edge, and 10 and 20 km from it on the side of the sites, "
            "for Vs30 of {vs30} m/s.",
            vs30=listed(f"{vs30:g}" for vs30 in TRANSECT_VS30.values()),
        )
        draw = partial(_draw_spectra, job, near_fault, lines, titles, [soil for soil, _km in places], len(TRANSECT_KM))
        yield Plot(caption, draw, height_in=6.2)


def _exceedance(job: ScenarioJob, shaking: Shaking, comparison: CodeComparison) -> Iterator[Block]:
    sites = job.sites
    yield Paragraph(
        _(
            "The envelope of the scenarios' spectra is set against the code's spectrum for each site's own soil type. "
            "A ratio above 1 means that a scenario exceeds the code. PGA is listed, but only the periods of buildings "
            "count towards a site's worst ratio. The file raised_spectrum.csv gives the larger spectrum at every site."
        )
    )
    if len(sites) > MOST_SITES_LISTED:
        inner = [f"{low:g} – {high:g}" for low, high in pairwise(_RATIO_LIMITS)]
        classes = np.array([f"0 – {_RATIO_LIMITS[0]:g}", *inner, f"{_RATIO_LIMITS[-1]:g} +"], dtype=object)
        plain = ratio_field(comparison)
        index = np.searchsorted(_RATIO_LIMITS, plain.values)
        colours = {str(classes[step]): _RATIO_COLOURS[step] for step in np.unique(index)}
        marks = [
            Overlay("point", shape, name)
            for shape, name in zip(shaking.featured.shapes, shaking.featured.ids, strict=True)
        ]
        caption = _(
            "Where the scenarios exceed the code: blue is below it. Triangles mark the sites whose spectra follow."
        )
        field = MapField(plain.label, classes[index], colours)
        faults = fault_overlays([job.scenarios[index] for index in np.unique(comparison.worst.governing)])
        yield Map(caption, map_shapes(sites), [field], [*outline_overlays(sites), *faults, *marks])
    elif len(sites) > 1:
        yield _site_table(job, comparison)

    rows = []
    for row, period_s in enumerate(spill.each(comparison.periods_s)):
        ratio = comparison.envelope_g[row] / comparison.code_g[row]
        site = int(ratio.argmax())
        worst = _toned(ratio[site])
        scenario = job.scenarios[comparison.governing[row, site]].label
        values = (comparison.envelope_g[row, site], comparison.code_g[row, site])
        period = f"{period_s:g}" if period_s else "PGA"
        rows.append((period, share_text(float(np.mean(ratio > 1))), worst, sites.ids[site], scenario, *values))
    header = [_("Period (s)"), _("Sites above the code"), _("Greatest ratio"), _("At site"), _("Scenario")]
    yield Table(_("The envelope against the code, period by period"), [*header, _("Sa (g)"), _("Code (g)")], rows)


def _site_table(job: ScenarioJob, comparison: CodeComparison) -> Table:
    columns = (
        job.sites.ids,
        map(_toned, comparison.worst.ratio),
        [f"{period_s:g}" for period_s in comparison.periods_s[comparison.worst.row]],
        [job.scenarios[index].label for index in comparison.worst.governing],
        [None if np.isnan(a) else f"{a:g} – {b:g}" for a, b in zip(*comparison.exceeded_periods_s(), strict=True)],
    )
    header = [_("Site"), _("Greatest ratio"), _("Period (s)"), _("Scenario"), _("Periods above the code (s)")]
    return Table(_("The envelope against the code, site by site"), header, list(zip(*columns, strict=True)))


def _toned(ratio: float) -> Toned:
    return Toned(f"{ratio:.2f}", "bad" if ratio > 1 else "good")


def _draw_spectra(
    job: ScenarioJob,
    spectra: Spectra,
    lines: dict[int, str],
    titles: list[str],
    soils: list[str],
    columns: int,
    figure: Figure,
) -> None:
    panels = figure.subplots(-(-len(titles) // columns), columns, sharex=True, sharey=True, squeeze=False).ravel()
    for site, (axes, title, soil) in enumerate(zip(panels, titles, soils, strict=False)):
        for index, colour in lines.items():
            axes.plot(spectra.periods_s, spectra.sa_g[index, :, site], label=job.scenarios[index].label, color=colour)
        if job.sites.code:
            _draw_code(axes, job.sites.code, soil, spectra.periods_s, spectra.sa_g[list(lines), :, site].max(axis=0))
        axes.set(title=title, xlim=(0, spectra.periods_s[-1]))
    for axes in panels[len(titles) :]:
        axes.remove()
    for axes in panels[: len(titles)][-columns:]:
        axes.tick_params(labelbottom=True)
    panels[0].set_ylim(bottom=0)
    figure.supxlabel(_("Period (s)"), fontsize=9)
    figure.supylabel(_("Sa (g)"), fontsize=9)
    artists = [*panels[0].lines, *panels[0].collections]
    figure.legend(artists, [str(each.get_label()) for each in artists], loc="outside upper center", ncols=5)


def _draw_code(axes: Axes, code: DesignCode, soil: str, computed_at_s: Floats, largest_g: Floats) -> None:
    periods_s = _PLOTTED_PERIODS_S[computed_at_s[0] <= _PLOTTED_PERIODS_S]
    code_g = code.sa_g(periods_s, soil)
    envelope_g = np.interp(periods_s, computed_at_s, largest_g)
    axes.plot(periods_s, code_g, color="black", linestyle="--", linewidth=1.2, label=_("Standard 2800"))
    above = np.maximum(code_g, envelope_g)
    axes.fill_between(periods_s, code_g, above, color=TONES["bad"], alpha=0.15, linewidth=0, label=_("Above the code"))
