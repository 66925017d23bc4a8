"""From main shocks to recurrence: completeness, the parts of the catalogue, Mmax and the fits."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from larzeh.arrays import Floats
from larzeh.errors import InputError
from larzeh.hazard.catalogue import Catalogue
from larzeh.hazard.catalogue_claims import check_years, warn_if_incomplete
from larzeh.hazard.catalogue_parts import BIN_WIDTH, binned, complete_parts, historical_parts, rounding_step
from larzeh.hazard.completeness import CompleteSince, SteppCurve, simplified, stepp_completeness, stepp_curves
from larzeh.hazard.max_magnitude import Estimator, Sample, estimate_max_magnitude
from larzeh.hazard.recurrence import Method, Part, Recurrence, kijko_sellevoll, weichert
from larzeh.i18n import _
from larzeh.notices import warn

_LEAST_EVENTS, _LEAST_COMPLETE_EVENTS, _FEW_EVENTS = 10, 5, 50
_MOST_TENTHS_RAISED = 10
_USUAL_B_VALUES = (0.6, 1.5)
_LARGEST_CREDIBLE_MAGNITUDE = 9.5


@dataclass(frozen=True, kw_only=True)
class FitSettings:
    """How recurrence is fitted. What is left as None or empty is taken from the data."""

    methods: tuple[Method, ...] = ("kijko_sellevoll", "weichert")
    min_magnitude: float | None = None
    completeness: tuple[CompleteSince, ...] = ()
    historical: CompleteSince | None = None
    """From when, and from what magnitude up, the events before the complete parts are used as extremes."""
    end_year: float | None = None
    max_magnitude: float | Estimator = "kijko_sellevoll"
    largest_magnitude_sd: float = 0.2


@dataclass(frozen=True, eq=False)
class CatalogueFit:
    """The fitted laws, and all that they rest on."""

    settings: FitSettings
    fits: dict[str, Recurrence]
    completeness: tuple[CompleteSince, ...]
    stepp: list[SteppCurve]
    end_year: float
    rounding: float
    """The step to which the magnitudes are rounded, or zero. Each threshold is lowered by half of it."""
    complete: list[Part]
    extremes: list[Part]
    largest_magnitude: float

    @property
    def complete_events(self) -> int:
        return sum(len(part.magnitudes) for part in self.complete)

    def observed_rates(self) -> tuple[Floats, Floats, Floats]:
        """Magnitudes, the yearly number at or above each in the complete parts, and its standard deviation."""
        edges, years, counts = binned(self.complete, self.largest_magnitude + BIN_WIDTH)
        rates, variances = (np.cumsum((counts / years**power)[::-1])[::-1] for power in (1, 2))
        return edges[:-1][counts > 0], rates[counts > 0], np.sqrt(variances[counts > 0])


def fit_catalogue(shocks: Catalogue, span: tuple[float, float], settings: FitSettings) -> CatalogueFit:
    """Fit the recurrence of main shocks, which come from files that cover the years of `span`."""
    end_year = span[1] if settings.end_year is None else settings.end_year
    shocks = shocks.take(shocks.decimal_year <= end_year)
    years, mw = shocks.decimal_year, shocks.mw
    _require_events(len(shocks), _LEAST_EVENTS)
    check_years(span, end_year, years, settings.completeness)
    from_magnitude = partial(_divide, years, mw, (span[0], end_year), settings)
    if settings.min_magnitude is not None:
        fit = from_magnitude(settings.min_magnitude)
    elif settings.completeness:
        fit = from_magnitude(min(settings.completeness).magnitude)
    else:
        fit = _lowest_that_fits(from_magnitude, _past_the_mode(mw))
    if settings.completeness:
        warn_if_incomplete(years, mw, fit.completeness, end_year)
    if not settings.methods:
        return fit
    # The largest event was the largest of all the years since it happened, whether or not they are complete.
    first_year = min(
        fit.completeness[-1].year, years[mw.argmax()], settings.historical.year if settings.historical else math.inf
    )
    max_magnitude, max_magnitude_sd = _max_magnitude(fit, end_year - first_year, settings)
    fits: dict[str, Recurrence] = {
        method: replace(_fit(fit, method, max_magnitude), max_magnitude_sd=max_magnitude_sd)
        for method in settings.methods
    }
    fit = replace(fit, fits=fits)
    _warn_of_doubts(fit)
    return fit


def _divide(years: Floats, mw: Floats, span: tuple[float, float], settings: FitSettings, lowest: float) -> CatalogueFit:
    """Find the completeness from a magnitude up, and divide the main shocks into parts; nothing is fitted yet."""
    end_year = span[1]
    stepp = stepp_curves(years, mw, lowest, *span)
    levels = settings.completeness or stepp_completeness(stepp, end_year)
    levels = simplified(replace(level, magnitude=max(level.magnitude, lowest)) for level in levels)
    if not levels:
        raise InputError(
            _("There are too few main shocks for Stepp's method. Give the completeness, or widen the region."),
            key="completeness",
        )
    rounding = rounding_step(mw[mw >= lowest])
    complete = complete_parts(years, mw, levels, end_year, rounding)
    extremes = historical_parts(years, mw, settings.historical, levels[-1].year)
    fit = CatalogueFit(settings, {}, levels, stepp, end_year, rounding, complete, extremes, float(mw.max()))
    _require_events(fit.complete_events + len(extremes), _LEAST_EVENTS)
    _require_events(fit.complete_events, _LEAST_COMPLETE_EVENTS)
    return fit


def _lowest_that_fits(from_magnitude: Callable[[float], CatalogueFit], start: float) -> CatalogueFit:
    """Raise the least magnitude until the law accounts for the large earthquakes; if it never does, keep `start`.

    Small events outnumber the rest, so a bias in their conversion to Mw tilts the whole law.
    """
    for tenths in range(_MOST_TENTHS_RAISED + 1):
        try:
            fit = from_magnitude(round(start + tenths / 10, 1))
            law = kijko_sellevoll(fit.complete, fit.completeness[0].magnitude, fit.largest_magnitude + 1)
        except InputError:
            break
        if _underpredicted(fit, law, chance=0.05) is None:
            return fit
    return from_magnitude(start)


def _underpredicted(fit: CatalogueFit, law: Recurrence, chance: float) -> tuple[float, int, float] | None:
    """The magnitude whose excess of events over the law is least likely, if below `chance`; with both counts."""
    from scipy.special import gammainc

    worst = None
    for magnitude in np.arange(math.ceil(2 * law.min_magnitude) / 2, fit.largest_magnitude + 1e-6, 0.5):
        edge = magnitude - fit.rounding / 2
        observed = sum(int(np.sum(part.magnitudes >= edge)) for part in fit.complete)
        expected = sum(part.years * float(law.rate_above(max(edge, part.threshold))) for part in fit.complete)
        # The Poisson probability of so many events or more.
        if observed and (tail := gammainc(observed, expected)) < chance:
            chance, worst = tail, (float(magnitude), observed, expected)
    return worst


def _require_events(count: int, least: int) -> None:
    if count < least:
        raise InputError(
            _(
                "Only {count} main shocks with an Mw are left to fit, and at least {least} are needed. Widen the "
                "region, lower the least magnitude, or convert more types of magnitude.",
                count=count,
                least=least,
            )
        )


def _past_the_mode(mw: Floats) -> float:
    """Where the catalogue starts to be complete: a fifth of a unit above its commonest magnitudes."""
    tenths = np.round(mw * 10).astype(np.int64)
    counts = np.bincount(tenths - tenths.min())
    # Converted magnitudes bunch into some bins, so three neighbours are counted together.
    mode = tenths.min() + int(np.argmax(np.convolve(counts, np.ones(3))[1:-1]))
    return float(mode + 2) / 10


def _max_magnitude(fit: CatalogueFit, span_years: float, settings: FitSettings) -> tuple[float, float]:
    largest = fit.largest_magnitude
    if not isinstance(settings.max_magnitude, str):
        if settings.max_magnitude < largest:
            raise InputError(
                _(
                    "Mmax {value:g} is below the largest earthquake in the catalogue, Mw {largest:.2f}. Raise it.",
                    value=settings.max_magnitude,
                    largest=largest,
                ),
                key="max_magnitude",
            )
        return settings.max_magnitude, 0.0

    def sample_at(trial: float) -> Sample:
        law = _fit(fit, "kijko_sellevoll", trial)
        return Sample(law.annual_rate * span_years, law.min_magnitude, law.beta, law.beta_sd)

    estimate = estimate_max_magnitude(sample_at, largest, settings.largest_magnitude_sd, settings.max_magnitude)
    if estimate is None or estimate[0] > _LARGEST_CREDIBLE_MAGNITUDE:
        raise InputError(
            _(
                "Kijko's Mmax has no finite, credible solution: the largest earthquake, Mw {largest:.2f}, is about as "
                "large as an unbounded law expects in {years:.0f} years, or larger. Give Mmax as a number, from the "
                "region's faults, or try the estimator tate_pisarenko.",
                largest=largest,
                years=span_years,
            ),
            key="max_magnitude",
        )
    if estimate[0] > largest + 1:
        warn(
            _(
                "The estimate of Mmax, {value:.2f}, is over a unit above the largest earthquake and poorly "
                "constrained. Consider giving Mmax from the region's faults.",
                value=estimate[0],
            )
        )
    return estimate


def _fit(fit: CatalogueFit, method: Method, max_magnitude: float) -> Recurrence:
    """One method's law, stated from the lowest complete magnitude up to Mmax."""
    lowest = fit.completeness[0].magnitude
    if method == "kijko_sellevoll":
        return kijko_sellevoll([*fit.complete, *fit.extremes], lowest, max_magnitude)
    law = replace(weichert(*binned(fit.complete, max_magnitude)), max_magnitude=max_magnitude)
    share = float(law.rate_above(lowest)) / law.annual_rate
    return replace(
        law, min_magnitude=lowest, annual_rate=share * law.annual_rate, annual_rate_sd=share * law.annual_rate_sd
    )


def _warn_of_doubts(fit: CatalogueFit) -> None:
    largest_complete = max(float(np.max(part.magnitudes, initial=0)) for part in fit.complete)
    if fit.settings.historical is None and fit.largest_magnitude > largest_complete:
        warn(
            _(
                "The largest main shock, Mw {largest:.1f}, lies outside the complete parts, whose largest is Mw "
                "{complete:.1f}. The rates leave it out, and may understate large earthquakes. Give 'historical' to "
                "use the early events.",
                largest=fit.largest_magnitude,
                complete=largest_complete,
            )
        )
    if fit.complete_events < _FEW_EVENTS:
        warn(
            _(
                "The recurrence rests on only {count} complete main shocks, so it is uncertain.",
                count=fit.complete_events,
            )
        )
    for law in fit.fits.values():
        if excess := _underpredicted(fit, law, chance=0.01):
            warn(
                _(
                    "The fit by {method} understates large earthquakes: it expects {expected:.1f} of Mw "
                    "{magnitude:g} or more in the complete parts, where there were {observed}. Raise the least "
                    "magnitude, or check the conversion to Mw.",
                    method=law.method,
                    **dict(zip(("magnitude", "observed", "expected"), excess, strict=True)),
                )
            )
        if not _USUAL_B_VALUES[0] <= law.b_value <= _USUAL_B_VALUES[1]:
            warn(
                _(
                    "The b-value by {method}, {value:.2f}, is unusual. Check the completeness and the conversion of "
                    "magnitudes.",
                    method=law.method,
                    value=law.b_value,
                )
            )
