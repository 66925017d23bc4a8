"""Since when a catalogue holds every earthquake of each size, by the method of Stepp (1972)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from larzeh.arrays import Floats, Integers

CLASS_WIDTH = 0.5
# Stepp's method needs a steady instrumental record; earlier centuries are the user's to judge.
FIRST_INSTRUMENTAL_YEAR = 1900
_LEAST_EVENTS = 10
_SHORTEST_YEARS = 5
# Twice the gain in log-likelihood that makes a break. A missed break lowers the rates and a false one only shortens
# the record, so this is lenient: it leaves the rates of simulated incomplete catalogues unbiased.
_SIGNIFICANT_BREAK = 5.0


@dataclass(frozen=True, order=True)
class CompleteSince:
    """Every earthquake of `magnitude` or more is recorded from the start of `year`."""

    magnitude: float
    year: float


@dataclass(frozen=True, eq=False)
class SteppCurve:
    """The events of one class of magnitude in the latest T years, for growing T."""

    low: float
    high: float
    years: Floats
    counts: Integers
    complete_years: float | None
    """None where the class has too few events to tell."""

    @property
    def rate_sd(self) -> Floats:
        """sqrt(n) / T, which falls as T^-1/2 while the record is complete."""
        return np.asarray(np.sqrt(self.counts) / self.years)


def stepp_curves(
    years: Floats, mw: Floats, min_magnitude: float, start_year: float, end_year: float
) -> list[SteppCurve]:
    """A curve for each half unit of magnitude from `min_magnitude` up, with T reaching back a year at a time.

    The first class with too few events takes in all the larger ones.
    """
    first = max(math.floor(start_year), FIRST_INSTRUMENTAL_YEAR)
    starts = np.arange(math.ceil(end_year) - 1, first - 1, -1, dtype=np.float64)
    classes = np.floor((mw - min_magnitude) / CLASS_WIDTH + 1e-6)
    curves = []
    for index in range(int(classes.max(initial=-1)) + 1):
        is_last = np.sum((classes == index) & (years >= first)) < _LEAST_EVENTS
        dates = np.sort(years[classes >= index if is_last else classes == index])
        counts = len(dates) - np.searchsorted(dates, starts)
        low = round(min_magnitude + index * CLASS_WIDTH, 6)
        spans = end_year - starts
        high = math.inf if is_last else low + CLASS_WIDTH
        curves.append(SteppCurve(low, high, spans, counts, _complete_years(spans, counts)))
        if is_last:
            break
    return curves


def _complete_years(spans: Floats, counts: Integers) -> float | None:
    """Where the curve leaves its slope of -1/2: the most likely fall from one Poisson rate to a lower, earlier one.

    The points of a Stepp curve share their events, so a least-squares knee wanders; the likelihood of the yearly
    counts does not. The search is repeated on the recent part, since networks improve in several steps.
    """
    if not len(counts) or counts[-1] < _LEAST_EVENTS:
        return None
    recent_years, recent = spans[:-1], counts[:-1]
    earlier_years, earlier = spans[-1] - recent_years, counts[-1] - recent
    gain = 2 * (
        _log_likelihood(recent, recent_years)
        + _log_likelihood(earlier, earlier_years)
        - _log_likelihood(counts[-1:], spans[-1:])
    )
    possible = (recent_years >= _SHORTEST_YEARS) & (recent / recent_years > earlier / earlier_years)
    if not (possible & (gain > _SIGNIFICANT_BREAK)).any():
        return float(spans[-1])
    knee = int(np.argmax(np.where(possible, gain, -np.inf)))
    return _complete_years(spans[: knee + 1], counts[: knee + 1]) or float(spans[knee])


def _log_likelihood(counts: Integers, years: Floats) -> Floats:
    """Of a Poisson process at its own best rate, less the terms that every split shares."""
    return np.asarray(counts * np.log(np.maximum(counts, 1) / years))


def stepp_completeness(curves: Iterable[SteppCurve], end_year: float) -> tuple[CompleteSince, ...]:
    """The completeness that the curves show. A class with too few events shares the period of the one below."""
    return simplified(
        CompleteSince(curve.low, round(end_year - curve.complete_years)) for curve in curves if curve.complete_years
    )


def simplified(levels: Iterable[CompleteSince]) -> tuple[CompleteSince, ...]:
    """By rising magnitude, without the levels that reach no further back than a smaller magnitude does."""
    kept: list[CompleteSince] = []
    for level in sorted(levels):
        if not kept or level.year < kept[-1].year:
            kept.append(level)
    return tuple(kept)
