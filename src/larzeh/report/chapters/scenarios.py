"""The report's chapter on scenario shaking."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np
import shapely

from larzeh.geo.compass import compass_point
from larzeh.gmm.measures import PGA, PGD, PGV, Measure, sa
from larzeh.i18n import _, listed
from larzeh.report.blocks import Block, Chapter, Heading, Map, MapField, Overlay, Paragraph, Table
from larzeh.report.chapters.scenario_marks import fault_overlays, leading_scenarios, scenario_colours
from larzeh.report.chapters.scenario_spectra import code_findings, ratio_field, spectra_blocks
from larzeh.report.chapters.sites import MOST_SITES_LISTED, map_shapes, outline_overlays, vs30_field
from larzeh.report.layout import number_text, share_text

if TYPE_CHECKING:
    from larzeh.study.stages.scenarios.computing import ScenarioJob, Shaking
    from larzeh.study.stages.scenarios.reading import StudyScenario

_USUAL_MEASURES = (PGA, PGV, PGD, sa(0.2), sa(1.0))
_MOST_ZOOMABLE_VALUES = 150_000


def scenarios_chapter(job: ScenarioJob, shaking: Shaking) -> Chapter:
    shown = _shown_measures(job.measures)
    return Chapter(
        _("Scenario shaking"),
        findings=[*_findings(job, shaking, shown[0]), *code_findings(job, shaking), *_caveats(job)],
        blocks=[*_summary(job, shaking, shown), *_maps(job, shaking, shown), *spectra_blocks(job, shaking)],
        inputs=[_fault_table(job.scenarios)],
        assumptions=_assumptions(job),
    )


def _shown_measures(measures: Sequence[Measure]) -> list[int]:
    """The five that get a table column and a printed map: the usual ones first."""
    usual = [measures.index(measure) for measure in _USUAL_MEASURES if measure in measures]
    return list(dict.fromkeys([*usual, *range(len(measures))]))[: len(_USUAL_MEASURES)]


def _with_unit(measure: Measure) -> str:
    return f"{measure} ({measure.unit})"


def _amount(value: float, measure: Measure) -> str:
    return f"{number_text(value)}\u00a0{measure.unit}"


def _shares(job: ScenarioJob, shaking: Shaking, row: int) -> list[float]:
    """The share of the sites at which each scenario governs a measure."""
    return list(np.bincount(shaking.governing[row], minlength=len(job.scenarios)) / len(job.sites))


def _findings(job: ScenarioJob, shaking: Shaking, row: int) -> Iterator[str]:
    measure, values, sites = job.measures[row], shaking.envelope[row], job.sites
    worst = int(values.argmax())
    yield _(
        "The strongest {measure} is {value}, from the {scenario} scenario, at site {id} (longitude {lon:.3f}, "
        "latitude {lat:.3f}).",
        measure=measure,
        value=_amount(values[worst], measure),
        scenario=job.scenarios[shaking.governing[row, worst]].label,
        id=sites.ids[worst],
        lon=sites.lon[worst],
        lat=sites.lat[worst],
    )
    if len(sites) <= MOST_SITES_LISTED:
        return
    yield _(
        "Taking the worst scenario at each of the {count:,} sites, half have a {measure} of {median} or more, and the "
        "least is {least}.",
        count=len(sites),
        measure=measure,
        median=_amount(float(np.median(values)), measure),
        least=_amount(values.min(), measure),
    )
    if len(job.scenarios) > 1:
        ranked = sorted(zip(_shares(job, shaking, row), job.scenarios, strict=True), key=lambda pair: -pair[0])
        parts = [
            _("{name} at {share}", name=each.label, share=share_text(share)) for share, each in ranked[:5] if share
        ]
        yield _(
            "The scenario that governs {measure}, by share of the sites: {shares}.",
            measure=measure,
            shares=listed(parts),
        )


def _caveats(job: ScenarioJob) -> Iterator[str]:
    if n_sigma := job.model_set.n_sigma:
        yield _("All values are at the median {n:+g} standard deviations.", n=n_sigma)
    else:
        yield _("All values are medians: in a real earthquake of this kind, a site is as likely to exceed them as not.")
    synthetic = [_("the {name} fault", name=each.label) for each in job.scenarios if each.synthetic]
    if job.sites.vs30_synthetic:
        synthetic.append(_("the map of Vs30"))
    if synthetic:
        yield _(
            "These inputs are synthetic, so the results that rest on them are not fit for design: {inputs}.",
            inputs=listed(synthetic),
        )


def _summary(job: ScenarioJob, shaking: Shaking, shown: list[int]) -> Iterator[Block]:
    yield Paragraph(
        _(
            "Each scenario is one earthquake that breaks the whole of one fault. The envelope is the largest value "
            "that any scenario gives at a site, measure by measure: no single earthquake causes all of it."
        )
    )
    headers = [_with_unit(job.measures[row]) for row in shown]
    shares = _shares(job, shaking, shown[0])
    governs = _("Governs {measure} at", measure=job.measures[shown[0]])
    yield Table(
        _("The greatest motion that each scenario causes at any site"),
        [_("Scenario"), "Mw", _("Least Rrup (km)"), *headers, governs],
        [
            (each.label, each.magnitude, round(found.rrup_km.min(), 2), *most[shown], share_text(share))
            for each, found, most, share in zip(job.scenarios, shaking.distances, shaking.greatest, shares, strict=True)
        ],
    )
    if len(job.sites) <= MOST_SITES_LISTED:
        governing = [job.scenarios[index].label for index in shaking.governing[shown[0]]]
        yield Table(
            _("The envelope at each site"),
            [_("Site"), *headers, _governing_label(job, shown[0])],
            list(zip(job.sites.ids, *shaking.envelope[shown], governing, strict=True)),
        )


def _governing_label(job: ScenarioJob, row: int) -> str:
    return _("Scenario that governs {measure}", measure=job.measures[row])


def _maps(job: ScenarioJob, shaking: Shaking, shown: list[int]) -> Iterator[Block]:
    sites, first = job.sites, shown[0]
    strongest, governors = leading_scenarios(shaking), np.unique(shaking.governing[first]).tolist()
    drawn = [job.scenarios[index] for index in sorted({*strongest, *governors})]
    overlays = [*outline_overlays(sites), *fault_overlays(drawn)]
    few = len(sites) <= MOST_SITES_LISTED
    labels = np.array([scenario.label for scenario in job.scenarios], dtype=object)
    colours = {labels[index]: colour for index, colour in scenario_colours(shaking).items() if index in governors}
    governing = MapField(_governing_label(job, first), labels[shaking.governing[first]], colours)

    def envelope(row: int) -> MapField:
        return MapField(_with_unit(job.measures[row]), shaking.envelope[row])

    yield Heading(_("Maps"))
    rest = range(len(job.measures)) if len(sites) * len(job.measures) <= _MOST_ZOOMABLE_VALUES else ()
    fields = [envelope(first), governing, vs30_field(sites)]
    fields += [ratio_field(shaking.comparison)] if shaking.comparison else []
    fields += map(envelope, list(dict.fromkeys([*shown, *rest]))[1:])
    caption = _("The envelope of the scenarios. Black lines lie above the top edges of the ruptures.")
    yield Map(caption, map_shapes(sites), fields, overlays, sites.ids, zoomable=True, fit_overlays=few)
    if few:
        return

    shadows = [Overlay("zone", shapely.LineString(each.surface.outline())) for each in drawn]
    caption = _("The faults, and which one governs where. Dashed lines enclose the ground above each rupture.")
    yield Map(caption, map_shapes(sites), [governing], [*shadows, *overlays], fit_overlays=True)
    if len(job.scenarios) > 1:
        motion = shaking.motion[:, first]
        limits = min(float(motion[index].min()) for index in strongest), float(shaking.greatest[:, first].max())
        fields = [MapField(labels[index], motion[index], limits=limits) for index in strongest]
        fields += [MapField(_("Envelope"), shaking.envelope[first], limits=limits)] * (len(fields) % 2)
        caption = _(
            "{measure} of each of the strongest scenarios, on one scale.", measure=_with_unit(job.measures[first])
        )
        yield Map(caption, map_shapes(sites), fields, overlays)
    if shown[1:]:
        yield Map(
            _("The envelope of other measures."), map_shapes(sites), [envelope(row) for row in shown[1:]], overlays
        )


def _fault_table(scenarios: Sequence[StudyScenario]) -> Table:
    header = [_("Scenario"), "Mw", _("Length (km)"), _("Width (km)"), _("Top (km)"), _("Bottom (km)")]
    header += [_("Strike (°)"), _("Dip (°)"), _("Dips to"), _("Rake (°)"), _("Synthetic")]
    rows = []
    for each in scenarios:
        surface = each.surface
        sizes = [f"{km:.1f}" for km in (surface.length_km, surface.width_km, surface.top_km, surface.bottom_km)]
        side = None if surface.dip == 90 else compass_point(surface.dip_azimuth)
        angles = [round(surface.strike), f"{surface.dip:g}", side, f"{each.rake:g}"]
        rows.append([each.label, each.magnitude, *sizes, *angles, each.synthetic])
    return Table(_("Scenario faults"), header, rows)


def _assumptions(job: ScenarioJob) -> list[str]:
    notes = [
        _(
            "A fault dips square to the line between the ends of its trace, with the same dip throughout. Distances to "
            "it are exact, and take the ground as level."
        ),
        _("A scenario has no probability. Directivity, topography and the edges of basins are not modelled."),
    ]
    if len(job.model_set.models) > 1:
        notes.append(_("The models are combined as the weighted mean of the logarithms of their values."))
    if job.sites.code:
        notes.append(_("The code's spectrum is elastic, at 5% damping, without the importance factor."))
        notes += job.sites.code.caveats()
    return notes
