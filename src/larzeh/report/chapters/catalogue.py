"""The report's chapter on the earthquake catalogue and its recurrence."""

import math
from collections import Counter
from functools import partial

import numpy as np

from larzeh.hazard.catalogue_cleaning import Circle, CleanCatalogue
from larzeh.hazard.catalogue_fit import CatalogueFit
from larzeh.hazard.catalogue_magnitudes import Conversion, relations_for, scale_of
from larzeh.hazard.recurrence import Recurrence
from larzeh.i18n import N_, _
from larzeh.report.blocks import Block, Chapter, Heading, Plot, Table
from larzeh.report.chapters.catalogue_plots import METHOD_NAMES, draw_completeness, draw_epicentres, draw_recurrence
from larzeh.report.layout import number_text

_LARGEST_SHOWN = 8
_WINDOW_NAMES = {"gardner_knopoff": N_("Gardner & Knopoff (1974)"), "uhrhammer": N_("Uhrhammer")}
_ESTIMATOR_NAMES = {
    "kijko_sellevoll": N_("Kijko-Sellevoll"),
    "kijko_sellevoll_bayes": N_("Kijko-Sellevoll-Bayes"),
    "tate_pisarenko": N_("Tate-Pisarenko"),
}


def catalogue_chapter(catalogue: CleanCatalogue, fit: CatalogueFit | None) -> Chapter:
    blocks: list[Block] = [
        Plot(_("Epicentres in the region."), partial(draw_epicentres, catalogue), height_in=4.8),
        _account(catalogue),
        _largest(catalogue),
    ]
    findings, assumptions = [_count_finding(catalogue)], _cleaning_assumptions(catalogue)
    if fit is not None:
        blocks += _fit_blocks(catalogue, fit)
        findings += _fit_findings(next(iter(fit.fits.values())))
        assumptions += _fit_assumptions(fit)
    return Chapter(
        _("Earthquake catalogue"), findings, blocks, [_sources(catalogue), _conversions(catalogue)], assumptions
    )


def _with_era(date: str) -> str:
    """Catalogues write 400 BC as -400."""
    return _("{year} BC", year=int(date.split("-")[1])) if date.startswith("-") else date


def _count_finding(catalogue: CleanCatalogue) -> str:
    events = catalogue.events
    return _(
        "The catalogue holds {count:,} earthquakes in the region from {first} to {last}, of which {main:,} are main "
        "shocks with an Mw.",
        count=len(events),
        first=_with_era(str(events.year[0])),
        last=_with_era(str(events.year[-1])),
        main=int(catalogue.is_main.sum()),
    )


def _fit_findings(law: Recurrence) -> list[str]:
    findings = [
        _(
            "By {method}, the region has {rate} main shocks of Mw {least:g} or more a year, with b = {b} and "
            "Mmax = {largest}.",
            method=_(METHOD_NAMES[law.method]),
            rate=number_text(law.annual_rate),
            least=law.min_magnitude,
            b=_with_sd(law.b_value, law.b_value_sd),
            largest=_with_sd(law.max_magnitude, law.max_magnitude_sd),
        )
    ]
    if (strong := min(math.floor(law.max_magnitude - 0.3), 7)) > law.min_magnitude:
        findings.append(
            _(
                "An earthquake of Mw {magnitude} or more is expected somewhere in the region once in {years} years.",
                magnitude=strong,
                years=number_text(float(f"{1 / law.rate_above(strong):.2g}"), 2),
            )
        )
    return findings


def _with_sd(value: float, deviation: float, decimals: int = 2) -> str:
    return f"{value:.{decimals}f} ± {deviation:.{decimals}f}" if deviation else f"{value:.{decimals}f}"


def _account(catalogue: CleanCatalogue) -> Table:
    events = catalogue.events
    no_magnitude, no_mw = int(np.isnan(events.magnitude).sum()), int(np.isnan(events.mw).sum())
    main = int(catalogue.is_main.sum())
    left_out = [
        (_("Repeated in a better catalogue"), catalogue.duplicates),
        (_("Not earthquakes"), catalogue.not_earthquakes),
        (_("Outside the region, or too deep"), catalogue.outside),
        (_("No magnitude"), no_magnitude),
        (_("No relation to Mw"), no_mw - no_magnitude),
        (_("Foreshocks and aftershocks"), len(events) - no_mw - main),
    ]
    rows = [(_("Records read"), catalogue.read), *(row for row in left_out if row[1]), (_("Main shocks kept"), main)]
    return Table(_("What became of the records"), [_("Fate"), _("Events")], rows)


def _largest(catalogue: CleanCatalogue) -> Table:
    shocks = catalogue.main_shocks
    top = shocks.take(np.argsort(-shocks.mw, kind="stable")[:_LARGEST_SHOWN])
    rows = [
        [_with_era(date.split()[0]), f"{lon:.2f}", f"{lat:.2f}", f"{kind} {magnitude:g}", f"{mw:.2f}"]
        for date, lon, lat, kind, magnitude, mw in zip(
            top.dates, top.lon, top.lat, top.magnitude_type, top.magnitude, top.mw, strict=True
        )
    ]
    header = [_("Date (Gregorian)"), _("Longitude"), _("Latitude"), _("As reported"), "Mw"]
    return Table(_("The largest main shocks"), header, rows)


def _fit_blocks(catalogue: CleanCatalogue, fit: CatalogueFit) -> list[Block]:
    starts = [level.year for level in fit.completeness]
    parts = [
        [_("complete"), f"{level.year:g}", str(math.floor(end)), f"{level.magnitude:g}", len(part.magnitudes)]
        for level, end, part in zip(fit.completeness, [fit.end_year, *starts], fit.complete, strict=False)
    ]
    if (early := fit.settings.historical) is not None:
        parts.append([_("historical"), f"{early.year:g}", f"{starts[-1]:g}", f"{early.magnitude:g}", len(fit.extremes)])
    laws = list(fit.fits.values())
    estimates = [
        [
            _(METHOD_NAMES[law.method]),
            _with_sd(law.annual_rate, law.annual_rate_sd, 3),
            _with_sd(law.beta, law.beta_sd),
            _with_sd(law.b_value, law.b_value_sd),
            _with_sd(law.max_magnitude, law.max_magnitude_sd),
        ]
        for law in laws
    ]
    least, largest = laws[0].min_magnitude, laws[0].max_magnitude
    periods = [
        [f"{mw:.1f}", *(1 / float(law.rate_above(mw)) for law in laws)]
        for mw in np.arange(math.ceil(2 * least) / 2, largest - 0.05, 0.5)
    ]
    return [
        Heading(_("Completeness")),
        Plot(
            _(
                "Main shocks through time, complete above the line; and Stepp's plot, in which each class follows "
                "a slope of -1/2 back to its open circle. Classes of fewer than ten events are not drawn."
            ),
            partial(draw_completeness, catalogue, fit),
            height_in=3.3,
        ),
        Table(
            _("The parts of the catalogue"), [_("Kind of part"), _("From"), _("To"), _("Least Mw"), _("Events")], parts
        ),
        Heading(_("Recurrence")),
        Plot(_("The fitted laws over the observed rates, with one standard deviation."), partial(draw_recurrence, fit)),
        Table(
            _("Recurrence, with one standard deviation"),
            [_("Method"), _("Yearly number of Mw {least:g} or more", least=least), "β", "b", "Mmax"],
            estimates,
        ),
        Table(
            _("Mean years between earthquakes in the region"),
            [_("Least Mw"), *(_(METHOD_NAMES[law.method]) for law in laws)],
            periods,
        ),
    ]


def _sources(catalogue: CleanCatalogue) -> Table:
    rows = list(Counter(catalogue.events.source).items())
    return Table(_("Where the region's events come from"), [_("File"), _("Events")], rows)


def _conversions(catalogue: CleanCatalogue) -> Table:
    rows = []
    counts: Counter[str] = Counter()
    for kind, count in Counter(catalogue.events.magnitude_type).items():
        # Spellings that share their relations, such as mww and mwc, share a row.
        relations = relations_for(kind, catalogue.steps.conversions)
        counts[relations[0].magnitude_type if relations else kind] += count
    for kind, count in counts.most_common():
        relations = relations_for(kind, catalogue.steps.conversions)
        rows += [
            [kind, "" if number else count, _equation(kind, relation), _origin(relation, catalogue)]
            for number, relation in enumerate(relations)
        ]
        if kind and not relations:
            rows.append([kind, count, _("none: left out"), ""])
    return Table(_("Conversion to Mw"), [_("Type of magnitude"), _("Events"), _("Relation"), _("Reference")], rows)


def _equation(kind: str, relation: Conversion) -> str:
    if scale_of(kind) == "mw" and (relation.slope, relation.intercept) == (1, 0):
        return _("none needed")
    name = kind if len(kind) <= 4 else "M"
    slope = "" if relation.slope == 1 else f"{relation.slope:g} "
    shift = f" {'−' if relation.intercept < 0 else '+'} {abs(relation.intercept):g}" if relation.intercept else ""
    limits = f", {relation.low:.3g} ≤ {name} ≤ {relation.high:.3g}" if math.isfinite(relation.low) else ""
    return f"Mw = {slope}{name}{shift}{limits}"


def _origin(relation: Conversion, catalogue: CleanCatalogue) -> str:
    return _("the study's own") if relation in catalogue.steps.conversions else relation.citation


def _cleaning_assumptions(catalogue: CleanCatalogue) -> list[str]:
    steps, said = catalogue.steps, []
    if isinstance(circle := steps.region, Circle):
        said.append(
            _(
                "The region lies within {radius:g} km of longitude {lon:g}, latitude {lat:g}.",
                radius=circle.radius_km,
                lon=circle.lon,
                lat=circle.lat,
            )
        )
    if steps.max_depth_km is not None:
        said.append(_("Events deeper than {depth:g} km are left out.", depth=steps.max_depth_km))
    if catalogue.duplicates:
        said.append(
            _(
                "Records of different files within {seconds:g} s and {distance:g} km are one earthquake, which is "
                "taken from the file listed first.",
                seconds=steps.duplicate_s,
                distance=steps.duplicate_km,
            )
        )
    if steps.windows is None:
        said.append(_("The catalogue is not declustered."))
    else:
        wording = (
            N_("Foreshocks and aftershocks are removed with the windows of {author}.")
            if steps.foreshocks
            else N_("Aftershocks are removed with the windows of {author}; foreshocks are kept.")
        )
        said.append(_(wording, author=_(_WINDOW_NAMES[steps.windows])))
    return said


def _fit_assumptions(fit: CatalogueFit) -> list[str]:
    settings = fit.settings
    said = [
        _("The completeness is the study's own.")
        if settings.completeness
        else _("The completeness is estimated by Stepp's method. Judge it against the plot."),
        _("Main shocks are a Poisson process. Errors of magnitude are ignored, which raises the rates somewhat."),
    ]
    if fit.rounding:
        said.append(_("Magnitudes are rounded to 0.1, so each threshold is lowered by 0.05."))
    if fit.extremes:
        said.append(
            _(
                "Kijko-Sellevoll takes each historical event as the largest since the one before it (an unverified "
                "convention). Weichert uses the complete parts alone."
            )
        )
    if isinstance(settings.max_magnitude, str):
        said.append(
            _(
                "Mmax is the {estimator} estimate of Kijko (2004), from a largest event of Mw {largest}.",
                estimator=_(_ESTIMATOR_NAMES[settings.max_magnitude]),
                largest=_with_sd(fit.largest_magnitude, settings.largest_magnitude_sd),
            )
        )
    else:
        said.append(_("Mmax is the study's own."))
    return said
