"""The report's chapter on liquefaction."""

import math
from typing import TYPE_CHECKING

import shapely

from larzeh.i18n import _
from larzeh.report.blocks import Block, Chapter, Map, MapField, Note, Paragraph, Plot, Table, Tone, Toned
from larzeh.report.chapters.boreholes import MOST_CELLS_IN_FULL, marked
from larzeh.report.colours import NO_VALUE, PALETTE, TONES
from larzeh.soil.borehole import SOIL_NAMES
from larzeh.soil.liquefaction import POTENTIAL_NAMES, STATUS_NAMES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from larzeh.study.stages.liquefaction import Assessment, LiquefactionJob

_TONES: dict[str, Tone] = {
    "very_low": "good",
    "low": "note",
    "high": "warning",
    "very_high": "bad",
    "unknown": "warning",
}
POTENTIAL_COLOURS = {
    "very_low": "#7fbf9b",
    "low": "#f3e08a",
    "high": "#ee9a49",
    "very_high": "#b02418",
    "unknown": NO_VALUE,
}
_LARGEST_FACTOR_DRAWN = 2.5


def chapter(job: "LiquefactionJob", assessments: list["Assessment"]) -> Chapter:
    synthetic = job.synthetic
    ranked = sorted(assessments, key=lambda each: -each.index)
    findings = _findings(ranked)
    blocks: list[Block] = [
        Paragraph(
            _(
                "The safety factor is the soil's cyclic resistance, from its blow count, over the cyclic stress of "
                "the earthquake (Boulanger & Idriss 2014). The potential index, LPI, sums its shortfall from 1 over "
                "the top 20 m, with more weight near the surface (Iwasaki et al. 1978)."
            )
        ),
        _summary_table(ranked, synthetic),
    ]
    placed = [each for each in assessments if each.borehole.lon is not None]
    if len(placed) > 1:
        colours = {_(name): POTENTIAL_COLOURS[key] for key, name in POTENTIAL_NAMES.items()}
        field = MapField(_("Liquefaction potential"), [_(POTENTIAL_NAMES[each.potential]) for each in placed], colours)
        points = shapely.points([(each.borehole.lon, each.borehole.lat) for each in placed])
        blocks.append(Map(marked(_("Liquefaction potential at the boreholes"), synthetic), points, [field]))
    if any(math.isfinite(each.least_safety_factor) for each in ranked):
        blocks.append(_safety_plot(ranked, synthetic))
    blocks += [_slice_table(each, synthetic) for each in (ranked if len(ranked) <= MOST_CELLS_IN_FULL else ranked[:1])]
    if ranked[0].index > 0:
        advice = _(
            "Where the ground liquefies, the site-specific spectrum does not apply until the ground is improved, and "
            "the foundation needs a study of its own."
        )
        findings.append(advice)
    if synthetic:
        caveat = _("These liquefaction results rest on synthetic inputs, and are not for design.")
        findings.append(caveat)
        blocks.insert(0, Note(caveat, "warning"))
    return Chapter(_("Liquefaction"), findings, blocks, assumptions=_assumptions(job))


def _findings(ranked: list["Assessment"]) -> list[str]:
    worst, count = ranked[0], sum(each.liquefied_m > 0 for each in ranked)
    sentences = [_("No tested layer has a safety factor against liquefaction below 1.")]
    if count:
        sentences = [
            _("Boreholes with soil that liquefies: {count} of {total}.", count=count, total=len(ranked)),
            _(
                "The highest potential index is {index:.1f} ({potential}), in borehole {name}, for a surface PGA of "
                "{pga:.2f} g and Mw {magnitude:.1f}.",
                index=worst.index,
                potential=_(POTENTIAL_NAMES[worst.potential]),
                name=worst.borehole.name,
                pga=worst.pga_g,
                magnitude=worst.magnitude,
            ),
        ]
    if partial := sum(not each.complete for each in ranked):
        sentences.append(_("Boreholes whose blow counts do not cover the top 20 m: {count}.", count=partial))
    return sentences


def _summary_table(ranked: list["Assessment"], synthetic: bool) -> Table:
    rows = [
        [
            each.borehole.name,
            _("dry") if each.borehole.water_table_m == math.inf else f"{each.borehole.water_table_m:.1f}",
            *(
                f"{each.pga_g:.2f}",
                f"{each.magnitude:.1f}",
                _two_places(each.least_safety_factor),
                f"{each.liquefied_m:.1f}",
            ),
            f"{each.index:.1f}" if each.complete else _("at least {index:.1f}", index=each.index),
            Toned(_(POTENTIAL_NAMES[each.potential]), _TONES[each.potential]),
        ]
        for each in ranked
    ]
    header = [_("Borehole"), _("Water table (m)"), _("Surface PGA (g)"), "Mw", _("Least safety factor")]
    header += [_("Thickness that liquefies (m)"), "LPI", _("Liquefaction potential")]
    return Table(marked(_("Liquefaction in each borehole, the worst first"), synthetic), header, rows)


def _two_places(value: float) -> str | None:
    return f"{value:.2f}" if math.isfinite(value) else None


def _safety_plot(ranked: list["Assessment"], synthetic: bool) -> Plot:
    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        for group, label, colour in (
            (ranked[1:], _("Other boreholes"), "#b8b8b8"),
            (ranked[:1], ranked[0].borehole.name, PALETTE[0]),
        ):
            if spans := [
                (min(part.triggering.safety_factor, _LARGEST_FACTOR_DRAWN), part.top_m, part.bottom_m)
                for each in group
                for part in each.slices
                if part.triggering
            ]:
                axes.vlines(*zip(*spans, strict=True), color=colour, linewidth=2.5, label=label)
        axes.axvspan(0, 1, color=TONES["bad"], alpha=0.07, linewidth=0)
        axes.set(xlabel=_("Safety factor"), ylabel=_("Depth (m)"), xlim=(0, _LARGEST_FACTOR_DRAWN + 0.05))
        axes.set_ylim(max(axes.get_ylim()), 0)
        axes.legend(loc="lower left")

    caption = _("Safety factor with depth. Larger values are drawn at {most:g}.", most=_LARGEST_FACTOR_DRAWN)
    return Plot(marked(caption, synthetic), draw)


def _slice_table(assessment: "Assessment", synthetic: bool) -> Table:
    rows = []
    for part in assessment.slices:
        values: list[str | None] = [None] * 6
        if terms := part.triggering:
            ratios = (terms.stress_ratio, terms.resistance_ratio, terms.magnitude_factor, terms.confinement_factor)
            values = [f"{terms.clean_sand_blows:.1f}", *map(_two_places, (*ratios, terms.safety_factor))]
        status = _(STATUS_NAMES[part.status])
        verdict = Toned(status, "bad") if part.status == "liquefies" else status
        rows.append([f"{part.top_m:.1f}", f"{part.bottom_m:.1f}", _(SOIL_NAMES[part.layer.soil]), *values, verdict])
    header = [
        _("Top (m)"),
        _("Bottom (m)"),
        _("Soil"),
        "N1,60cs",
        "CSR",
        "CRR",
        "MSF",
        "Kσ",
        _("Safety factor"),
        _("Result"),
    ]
    return Table(
        marked(_("Liquefaction with depth in borehole {name}", name=assessment.borehole.name), synthetic), header, rows
    )


def _assumptions(job: "LiquefactionJob") -> list[str]:
    section = job.section
    sentences = [
        _(
            "Blow counts are corrected for an energy ratio of {energy:g}%, for rods 1 m longer than the depth, and by "
            "{factor:g} for the borehole and sampler.",
            energy=job.ground.section.energy_ratio_pct,
            factor=section.equipment_factor,
        ),
        _(
            "The ground is level. Soil with a corrected count above 37 is too dense to liquefy. The method ends at 34 "
            "m."
        ),
        _(
            "Clay with no PI, and fine soil of PI {index:g} or more, is taken not to liquefy. Its cyclic softening is "
            "not assessed.",
            index=section.clay_like_pi,
        ),
        _(
            "The index is low up to {low:g}, high up to {high:g}, and very high beyond.",
            low=section.index_limits[0],
            high=section.index_limits[1],
        ),
    ]
    if "index_limits" not in section.model_fields_set:
        sentences.append(_("These class limits are customary, and unverified. Set index_limits to change them."))
    if section.pga_g is None:
        sentences.append(
            _("The surface PGA is that of the cell's design spectrum, or of its ground response if that is higher.")
        )
    return sentences
