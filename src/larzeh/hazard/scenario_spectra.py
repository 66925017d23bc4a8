"""Scenario spectra beside the design spectrum of Standard 2800."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from larzeh import spill
from larzeh.arrays import Floats, Integers
from larzeh.codes.standard2800 import DesignCode, soil_types
from larzeh.geo.distances import distances
from larzeh.geo.sites import Sites
from larzeh.gmm.measures import PGA, Measure, sa
from larzeh.gmm.model_set import ModelSet
from larzeh.hazard.scenario import Scenario

# The code's near-fault factor stops growing at 4 s, and so do most of the models.
_PERIODS_S = (0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0)

# The distances of Saffari & Pouladvand (2017), and the Vs30 that reproduces their results for each soil type.
TRANSECT_KM = (0.0, 10.0, 20.0)
TRANSECT_VS30 = {"I": 1000.0, "II": 550.0, "III": 275.0}


class WorstPeriod(NamedTuple):
    """For each site: the index of the period with the greatest ratio to the code, that ratio, and its scenario."""

    row: Integers
    ratio: Floats
    governing: Integers


@dataclass(frozen=True, eq=False)
class CodeComparison:
    """The envelope of the scenarios against the code. The arrays have the shape (period, site); period 0 is PGA."""

    periods_s: Floats
    envelope_g: Floats
    governing: Integers
    code_g: Floats

    def take(self, sites: slice) -> "CodeComparison":
        return CodeComparison(
            self.periods_s, self.envelope_g[:, sites], self.governing[:, sites], self.code_g[:, sites]
        )

    @cached_property
    def worst(self) -> WorstPeriod:
        """PGA is left out, since no building has a period of zero."""
        count = self.code_g.shape[1]
        worst = WorstPeriod(np.zeros(count, np.int64), np.zeros(count), np.zeros(count, np.int64))
        for block in spill.blocks(count, len(self.periods_s)):
            some = self.take(block)
            ratio = some.envelope_g / some.code_g
            rows = np.where(self.periods_s[:, None] > 0, ratio, 0).argmax(axis=0)
            at = (rows, np.arange(len(rows)))
            worst.row[block], worst.ratio[block], worst.governing[block] = rows, ratio[at], some.governing[at]
        return worst

    @property
    def raised_g(self) -> Floats:
        """The code's spectrum, raised to the scenarios' wherever that is larger."""
        return np.maximum(self.envelope_g, self.code_g)

    def exceeded_periods_s(self) -> tuple[Floats, Floats]:
        """The shortest and the longest period at which each site is above the code; NaN where it never is."""
        above = (self.envelope_g > self.code_g) & (self.periods_s[:, None] > 0)
        periods_s = np.where(above, self.periods_s[:, None], np.nan)
        return np.fmin.reduce(periods_s), np.fmax.reduce(periods_s)


def spectrum_measures(model_set: ModelSet) -> tuple[Measure, ...]:
    """The points of a spectrum that every model gives. They do not depend on which measures a study maps."""
    return tuple(filter(model_set.supports, (PGA, *map(sa, _PERIODS_S))))


def code_spectra_g(code: DesignCode, measures: Sequence[Measure], vs30: Floats) -> Floats:
    """The code's spectrum for each site's soil type, with the shape (period, site)."""
    soils, soil_of_site = np.unique(soil_types(vs30), return_inverse=True)
    periods_s = [measure.period_s for measure in measures]
    return np.column_stack([code.sa_g(periods_s, str(soil)) for soil in soils])[:, soil_of_site]


def transect(scenario: Scenario, city: Sites) -> Sites:
    """Sites of each soil type at each distance from the middle of the top edge, on the side where most of the city is.

    Distances are measured on the ground, square to the strike. Soil types vary slowest.
    """
    surface = scenario.surface
    sample = city.take(slice(None, None, 1 + len(city) // 1000))
    on_hanging_wall = np.median(distances(surface, sample.lon, sample.lat).rx_km) >= 0
    away_km = np.array(TRANSECT_KM) * (1 if on_hanging_wall else -1)
    x, y = surface.projection.to_km(*surface.point(surface.length_km / 2, 0.0)[:2])
    azimuth = math.radians(surface.dip_azimuth)
    lon, lat = surface.projection.to_degrees(x + away_km * math.sin(azimuth), y + away_km * math.cos(azimuth))
    known_km = city.z2pt5[~np.isnan(city.z2pt5)]
    vs30 = np.array(list(TRANSECT_VS30.values()))
    return Sites.at(lon, lat, vs30[:, None], np.median(known_km) if len(known_km) else None)
