"""The chapter on probabilistic hazard."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from larzeh.codes.standard2800 import soil_type
from larzeh.gmm.measures import PGA
from larzeh.hazard.exceedance import WIDEST_TRUNCATION
from larzeh.hazard.sharing import Region
from larzeh.hazard.sources import FaultSource
from larzeh.i18n import N_, _, current_language
from larzeh.report.blocks import Block, Chapter, Heading, Map, MapField, Paragraph, Plot, Table
from larzeh.report.chapters import hazard_figures as figures
from larzeh.report.chapters.sites import map_shapes
from larzeh.report.layout import number_text

if TYPE_CHECKING:
    from larzeh.hazard.curves import Hazard
    from larzeh.study.stages.hazard.job import HazardJob
    from larzeh.study.stages.hazard.results import HazardResult, Target

Swings = list[tuple[str, list[tuple[str, float]]]]

_LEVELS = {"recurrence": N_("Recurrence"), "mmax": N_("Maximum magnitude"), "ground_motion": N_("Ground-motion model")}
_SHARE_BY = {
    "length": N_("in proportion to their lengths"),
    "area": N_("in proportion to their areas"),
    "moment_rate": N_("in proportion to their moment rates"),
    "equal": N_("equally"),
}
_MOST_MAP_FIELDS = 12


def chapter(job: HazardJob, result: HazardResult) -> Chapter:
    hazard = result.hazard
    measure = job.measures.index(job.disaggregated_measures[0])
    at_focus = [each for each in result.targets if each.site == job.focus]
    target = min(at_focus, key=lambda each: each.return_period != job.return_periods[job.main_period], default=None)
    swings = _swings(job, result, measure)
    blocks: list[Block] = [
        Heading(_("Sources")),
        Plot(
            _("The sources, the sites and any catalogue's main shocks. The ground above a dipping fault is shaded."),
            partial(figures.source_map, job),
            5.6,
        ),
        Plot(
            _(
                "Recurrence of all the sources together, with a line for each branch. "
                "A catalogue's fit is for its region alone."
            ),
            partial(figures.recurrence, job),
            3.2,
        ),
        *_curve_blocks(job, hazard, measure, target),
        *_disaggregation_blocks(job, result, target),
        *_sensitivity_blocks(job, hazard, measure, swings),
        *_comparison_blocks(job, result),
    ]
    return Chapter(
        _("Probabilistic hazard"),
        findings=list(_findings(job, hazard, measure, target, swings)),
        blocks=blocks,
        inputs=list(_inputs(job)),
        assumptions=list(_assumptions(job, hazard)),
    )


def _swings(job: HazardJob, result: HazardResult, measure: int) -> Swings:
    """Each level of the tree with the motion of each of its choices, the level with the widest spread first."""
    levels: dict[str, list[tuple[str, float]]] = {}
    for choice in result.choices if job.return_periods else ():
        motion = float(choice.motion[job.detailed.index(job.focus), measure, job.main_period])
        levels.setdefault(_(_LEVELS[choice.level]), []).append((choice.name, motion))
    return sorted(levels.items(), key=lambda level: -np.ptp([motion for _name, motion in level[1]]))


def _findings(job: HazardJob, hazard: Hazard, measure: int, target: Target | None, swings: Swings) -> Iterator[str]:
    what = {"measure": job.measures[measure], "unit": job.measures[measure].unit, "id": job.sites.ids[job.focus]}
    for years, motions in list(zip(job.return_periods, hazard.motion[:, measure].T, strict=True))[job.main_period :][
        :2
    ]:
        text = _(
            "At {years:g} years, {measure} is {value} {unit} at site {id} (Vs30 {vs30:.0f} m/s).",
            years=years,
            value=number_text(motions[job.focus]),
            vs30=job.sites.vs30[job.focus],
            **what,
        )
        ends = {"low": number_text(motions.min()), "high": number_text(motions.max()), "unit": what["unit"]}
        yield text + (
            " " + _("Over all sites it runs from {low} to {high} {unit}.", **ends) if len(motions) > 1 else ""
        )
    if target is not None:
        parts = target.parts
        leading = int(parts.sources[:, 0].argmax())
        yield _(
            "The design earthquake for {measure} at {years:g} years is Mw {magnitude:.1f} at {distance:.0f} km. "
            "The source that adds most is {source}, with {share}% of the rate.",
            measure=target.measure,
            years=target.return_period,
            magnitude=parts.magnitude,
            distance=parts.distance_km,
            source=job.model.tree.sources[leading].name,
            share=number_text(100 * parts.sources[leading, 0] / parts.annual_rate, 2),
        )
    if (other := job.earlier_study) is not None:
        ours = hazard.motion[job.focus, job.measures.index(PGA), job.return_periods.index(other.return_period)]
        yield _(
            "{name} found a PGA of {theirs:g} g at {years:g} years, against {ours} g here.",
            name=other.name,
            theirs=other.pga_g,
            years=other.return_period,
            ours=number_text(ours),
        )
    if swings:
        level, found = swings[0]
        (low_name, low), *_others, (high_name, high) = sorted(found, key=lambda each: each[1])
        yield _(
            "The choice that matters most: {level}. It moves {measure} at {years:g} years from {low} {unit} "
            "({low_name}) to {high} {unit} ({high_name}).",
            level=level,
            years=job.return_periods[job.main_period],
            low=number_text(low),
            high=number_text(high),
            low_name=low_name,
            high_name=high_name,
            **what,
        )


def _curve_blocks(job: HazardJob, hazard: Hazard, measure: int, target: Target | None) -> Iterator[Block]:
    site = job.sites.ids[job.focus]
    yield Heading(_("Hazard curves and spectra"))
    caption = _("Hazard curves at site {id}. Each thin line is a branch, coloured by its ground-motion model.", id=site)
    yield Plot(caption, partial(figures.curves, job, hazard, measure), 4.0)
    if not job.return_periods:
        return
    yield Table(
        _("Ground motion at site {id}, from the mean curve.", id=site),
        [_("Measure"), *(_("{years:g} years", years=years) for years in job.return_periods)],
        [
            [f"{each} ({each.unit})", *row]
            for each, row in zip(job.measures, hazard.motion[job.focus].tolist(), strict=True)
        ],
    )
    if len(job.spectral) > 1:
        caption = _("Uniform hazard spectra at site {id}, for 5% damping.", id=site)
        if job.code is not None:
            caption += " " + _("Dashed: {code}.", code=job.code.label(soil_type(job.sites.vs30[job.focus])))
        yield Plot(caption, partial(figures.spectra, job, hazard, target), 3.8)
    if len(job.sites) > 1:
        order = sorted(range(len(job.measures)), key=lambda index: index != measure)
        fields = [
            MapField(
                _(
                    "{measure} ({unit}), {years:g} years",
                    measure=job.measures[i],
                    unit=job.measures[i].unit,
                    years=years,
                ),
                hazard.motion[:, i, j],
            )
            for i in order
            for j, years in enumerate(job.return_periods)
        ]
        overlays = figures.source_overlays(job)
        yield Map(
            _("Hazard map."), map_shapes(job.sites), fields[:_MOST_MAP_FIELDS], overlays, job.sites.ids, zoomable=True
        )


def _disaggregation_blocks(job: HazardJob, result: HazardResult, target: Target | None) -> Iterator[Block]:
    if target is None:
        return
    yield Heading(_("Design earthquake"))
    yield Paragraph(
        _(
            "Each rupture is weighted by the rate at which it exceeds the motion of the return period. The mean "
            "earthquake is the weighted mean; the modal one is the centre of the bin that adds most. Epsilon is the "
            "number of standard deviations by which the motion lies above a rupture's median."
        )
    )
    caption = _(
        "Disaggregation of {measure} at {years:g} years at site {id}. A circle's area is its bin's share of the rate.",
        measure=target.measure,
        years=target.return_period,
        id=job.sites.ids[job.focus],
    )
    yield Plot(caption, partial(figures.disaggregation, job, target), 3.6)
    header = [_("Measure"), _("Return period (years)"), _("Mean Mw"), _("Mean distance (km)"), _("Mean epsilon")]
    header += [_("Modal Mw"), _("Modal distance (km)"), _("Sum of rates / target")]
    rows = [
        [
            *(str(each.measure), f"{each.return_period:g}", each.parts.magnitude, each.parts.distance_km),
            *(f"{each.parts.epsilon:.2f}", each.parts.modal_magnitude, each.parts.modal_distance_km),
            f"{each.parts.annual_rate * each.return_period:.3f}",
        ]
        for each in result.targets
        if each.site == job.focus
    ]
    yield Table(_("Design earthquakes at site {id}.", id=job.sites.ids[job.focus]), header, rows)


def _sensitivity_blocks(job: HazardJob, hazard: Hazard, measure: int, swings: Swings) -> Iterator[Block]:
    if not swings:
        return
    yield Heading(_("Which branch matters most"))
    caption = _(
        "The motion at {years:g} years at site {id} if each choice in turn were certain. The line is the mean.",
        years=job.return_periods[job.main_period],
        id=job.sites.ids[job.focus],
    )
    label = f"{job.measures[measure]} ({job.measures[measure].unit})"
    draw = partial(figures.sensitivity, swings, float(hazard.motion[job.focus, measure, job.main_period]), label)
    yield Plot(caption, draw, 1.3 + 0.26 * sum(len(found) for _level, found in swings))


def _comparison_blocks(job: HazardJob, result: HazardResult) -> Iterator[Block]:
    if (other := job.earlier_study) is None:
        return
    where = (job.measures.index(PGA), job.return_periods.index(other.return_period))
    wanted = (job.focus, PGA, other.return_period)
    parts = next(
        (each.parts for each in result.targets if (each.site, each.measure, each.return_period) == wanted), None
    )
    ours = [float(result.hazard.motion[job.focus][where]), parts and parts.magnitude, parts and parts.distance_km]
    rows: list[list[object]] = [[other.name, other.pga_g, other.magnitude, other.distance_km], [_("This study"), *ours]]
    for choice in result.choices:
        motion = float(choice.motion[job.detailed.index(job.focus)][where])
        rows.append([_("This study, with {choice} alone", choice=choice.name), motion, None, None])
    yield Heading(_("Comparison with an earlier study"))
    caption = _("PGA and design earthquake at {years:g} years.", years=other.return_period)
    yield Table(caption, [_("Study"), "PGA (g)", _("Mean Mw"), _("Mean distance (km)")], rows)
    if note := (other.note_fa if current_language() == "fa" else "") or other.note:
        yield Paragraph(note)


def _inputs(job: HazardJob) -> Iterator[Block]:
    model, rows = job.model, []
    for index, source in enumerate(model.tree.sources):
        rates = [branch.value[index] for branch in model.source_branches]
        rate = float(model.source_weights @ [each.annual_rates.sum() for each in rates])
        least = min(float(each.magnitudes.min()) for each in rates)
        if isinstance(source, FaultSource):
            geometry = [_("Fault"), source.length_km, source.surfaces[0].dip, source.rake, source.slip_mm_yr]
        else:
            geometry = [_("Point source") if source.is_point else _("Area source"), None, None, None, None]
        rows.append([source.name, *geometry, least, max(each.mmax for each in rates), rate])
    header = [_("Seismic source"), _("Kind"), _("Length (km)"), _("Dip"), _("Rake"), _("Slip (mm/yr)")]
    header += [_("Least Mw"), _("Greatest Mw"), _("Earthquakes a year")]
    yield Table(_("The sources. Magnitudes are bin centres over all branches; the rate is their mean."), header, rows)
    models = zip(model.ground_motion.models, model.ground_motion.weights, strict=True)
    tree = [
        [_(_LEVELS[level]), branch.name, branch.weight]
        for level, branches in (("recurrence", model.tree.recurrence), ("mmax", model.tree.mmax))
        for branch in branches
        if branch.name
    ]
    tree += [[_(_LEVELS["ground_motion"]), each.name, weight] for each, weight in models]
    yield Table(_("The logic tree."), [_("Level of the tree"), _("Choice"), _("Weight")], tree)


def _assumptions(job: HazardJob, hazard: Hazard) -> Iterator[str]:
    settings = job.model.settings
    yield _(
        "Earthquakes are Poissonian. Ruptures lie at most {step:g} km apart, in magnitude bins of {bin:g}. Those "
        "within {distance:g} km count, even where that is beyond a ground-motion model's range.",
        step=settings.rupture_step_km,
        bin=settings.magnitude_step,
        distance=settings.max_distance_km,
    )
    if settings.truncation < WIDEST_TRUNCATION:
        yield _(
            "The scatter of ground motion is cut off at {sigmas:g} standard deviations.", sigmas=settings.truncation
        )
    else:
        yield _("The scatter of ground motion is not cut off.")
    if not hazard.exact:
        yield _("Similar ruptures are summed together, which changes ground motions by about 0.1%, and seldom by 0.5%.")
    if mirrored := sum(isinstance(source, FaultSource) and len(source.sides) > 1 for source in job.model.tree.sources):
        yield _("Faults whose dip direction is unknown ({count}) have half their rate on each side.", count=mirrored)
    for branch in job.model.tree.recurrence:
        if branch.value.region is not None:
            yield _sharing_rule(branch.name, branch.value.region)
    if job.code is not None and len(job.spectral) > 1:
        yield from job.code.caveats()


def _sharing_rule(name: str, region: Region) -> str:
    text = _(
        "On the branch {name}, the region has {rate} earthquakes a year from Mw {mmin:g} to {mmax:.2f}, with b = "
        "{b:.2f}. Those of each magnitude are shared once among the sources that can reach it; faults share {rule}.",
        name=name,
        rate=number_text(float(region.law.rate_above(region.law.mmin))),
        mmin=region.law.mmin,
        mmax=region.law.mmax,
        b=region.law.b,
        rule=_(_SHARE_BY[region.share_by]),
    )
    if region.background_share is None:
        return text
    return f"{text} " + _(
        "The background takes {share:g}% of those that it can reach.", share=100 * region.background_share
    )
