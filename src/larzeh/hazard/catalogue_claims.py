"""The user's completeness and end year, held against the catalogue.

Years that are claimed but were not recorded count as years without earthquakes, and lower every rate.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from larzeh.arrays import Floats
from larzeh.errors import InputError
from larzeh.hazard.completeness import CompleteSince
from larzeh.i18n import _
from larzeh.notices import warn

_JALALI_YEARS, _JALALI_OFFSET = (1250, 1450), 621
# No medieval record holds every earthquake below this size.
_LEAST_MEDIEVAL_MAGNITUDE = 6.0
_RECENT_EVENTS = 10
_CHANCE = 0.002


def check_years(span: tuple[float, float], end_year: float, years: Floats, levels: Sequence[CompleteSince]) -> None:
    """Refuse levels that cannot be meant, and warn of years that the files, which cover `span`, do not reach."""
    for level in levels:
        if level.year >= end_year:
            message = _(
                "The year {year:g} is not before the catalogue's end, {end:.1f}.", year=level.year, end=end_year
            )
            raise InputError(message, key="completeness")
        if _JALALI_YEARS[0] <= level.year <= _JALALI_YEARS[1]:
            message = _(
                "The year {year:g} of the completeness is taken as Gregorian. If it is Jalali, write {gregorian:g}.",
                year=level.year,
                gregorian=level.year + _JALALI_OFFSET,
            )
            if level.magnitude < _LEAST_MEDIEVAL_MAGNITUDE:
                raise InputError(message, key="completeness")
            warn(message)
    for smaller, larger in pairwise(sorted(levels)):
        if larger.year > smaller.year:
            message = _(
                "Mw {larger:g} cannot be complete only from {later:g} if Mw {smaller:g} and above is complete from "
                "{earlier:g}. Check which year goes with which magnitude.",
                larger=larger.magnitude,
                later=larger.year,
                smaller=smaller.magnitude,
                earlier=smaller.year,
            )
            raise InputError(message, key="completeness")
    if levels and (first := min(level.year for level in levels)) < span[0] - 1:
        warn(
            _(
                "Completeness is claimed from {year:g}, but the files start in {first:.0f}. The years between count "
                "as free of such earthquakes. Years must be Gregorian.",
                year=first,
                first=math.floor(span[0]),
            )
        )
    # A quiet spell of five mean intervals has under one chance in a hundred.
    if end_year - span[1] > max(1, 5 * np.diff(np.sort(years)[-_RECENT_EVENTS:]).mean()):
        warn(
            _(
                "The catalogue is taken to end in {year:g}, but its last event is in {last:.0f}. The years between "
                "count as free of earthquakes.",
                year=end_year,
                last=math.floor(span[1]),
            )
        )


def warn_if_incomplete(years: Floats, mw: Floats, levels: Sequence[CompleteSince], end_year: float) -> None:
    """Warn of each level whose first half holds too few of its main shocks for a steady rate, by a binomial test."""
    from scipy.special import bdtr

    for level in levels:
        dates = years[(years >= level.year) & (mw >= level.magnitude)]
        middle = (level.year + end_year) / 2
        early = int(np.sum(dates < middle))
        if bdtr(early, len(dates), 0.5) < _CHANCE:
            warn(
                _(
                    "Mw {magnitude:g} does not look complete from {year:g}: there are {early} such main shocks before "
                    "{middle:.0f} and {late} in the same time since. The rates are then too low. Start it later.",
                    magnitude=level.magnitude,
                    year=level.year,
                    early=early,
                    middle=middle,
                    late=len(dates) - early,
                )
            )
