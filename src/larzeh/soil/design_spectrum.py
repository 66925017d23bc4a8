"""The site-specific design spectrum: the smoothed mean of several spectra, held above the code's floor."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from larzeh.arrays import Floats
from larzeh.codes.standard2800 import DesignCode

# The least share of the code's spectrum, by edition. The 4th edition's is unverified; the 5th's was not found.
FLOORS = {3: 2 / 3, 4: 0.8}

_SHORT_PERIODS_S = (0, 0.02, 0.025, 0.03, 0.035, 0.04, 0.045, 0.05, 0.06, 0.07, 0.08, 0.09)
_DECADE = (*np.linspace(1, 1.5, 6), *np.linspace(1.6, 3, 8), 3.25, 3.5, 3.75, *np.linspace(4, 7, 7), 8, 9)
PERIODS_S = np.round([*_SHORT_PERIODS_S, *(step / 10 for step in _DECADE), *_DECADE, 10], 4)


@dataclass(frozen=True)
class DesignSpectrum:
    """Each step from the spectra that are averaged (`parts_g`, by name) to the design values."""

    periods_s: Floats
    parts_g: Mapping[str, Floats]
    mean_g: Floats
    smoothed_g: Floats
    code_g: Floats
    floor_g: Floats
    plateau_s: tuple[float, float]

    @property
    def design_g(self) -> Floats:
        return np.maximum(self.smoothed_g, self.floor_g)

    @property
    def plateau_ratio(self) -> float:
        """The design spectrum's average over the periods of the code's plateau, divided by that plateau."""
        return self._over_plateau(self.design_g) / self._over_plateau(self.code_g)

    @property
    def lowest_share(self) -> float:
        """Over the code's plateau, the lowest of the spectra divided by the mean of the others; 1 if it is alone."""
        lowest, *others = sorted(map(self._over_plateau, self.parts_g.values()))
        return lowest * len(others) / sum(others) if others else 1.0

    def _over_plateau(self, sa_g: Floats) -> float:
        steps = 500
        return float(np.trapezoid(np.interp(np.linspace(*self.plateau_s, steps + 1), self.periods_s, sa_g)) / steps)


def design_spectrum(
    periods_s: Floats,
    parts_g: Mapping[str, Floats],
    code: DesignCode,
    soil: str,
    *,
    floor: float,
    smoothing_octaves: float,
) -> DesignSpectrum:
    """Average the spectra with equal weights, smooth the mean, and set the floor beside it."""
    mean_g = np.mean(list(parts_g.values()), axis=0)
    code_g = code.sa_g(periods_s, soil)
    smoothed_g = smooth(periods_s, mean_g, smoothing_octaves)
    return DesignSpectrum(periods_s, parts_g, mean_g, smoothed_g, code_g, floor * code_g, code.corner_periods_s(soil))


def smooth(periods_s: Floats, sa_g: Floats, octaves: float) -> Floats:
    """Return the running mean of log Sa over log T, in a triangular window `octaves` wide at its base.

    The window narrows towards both ends, so the PGA and any stretch that is a power of T stay as they are.
    """
    oscillating = periods_s > 0
    position, level = np.log2(periods_s[oscillating]), np.log(sa_g[oscillating])
    reach = np.minimum(octaves / 2, np.minimum(position - position[0], position[-1] - position))
    offsets = np.linspace(-1, 1, 101)
    samples = np.interp(position[:, None] + reach[:, None] * offsets, position, level)
    smoothed_g = sa_g.copy()
    smoothed_g[oscillating] = np.exp(np.average(samples, axis=1, weights=1 - np.abs(offsets)))
    return smoothed_g


def percentile_84(spectra_g: Floats) -> Floats:
    """Return the 84th percentile of a lognormal fitted to the rows; NaN if there is only one."""
    if len(spectra_g) < 2:
        return np.full(spectra_g.shape[1], np.nan)
    logs = np.log(spectra_g)
    return np.asarray(np.exp(logs.mean(axis=0) + logs.std(axis=0, ddof=1)))


def resample(periods_s: ArrayLike, known_periods_s: ArrayLike, known_sa_g: ArrayLike) -> Floats:
    """Carry a spectrum that starts at period 0 onto other periods.

    It is linear from the PGA to the first period, log-log between periods, and falls as 1/T past the last.
    """
    periods, known, sa_g = (np.asarray(values, dtype=float) for values in (periods_s, known_periods_s, known_sa_g))
    inside = np.exp(np.interp(np.log(np.maximum(periods, known[1])), np.log(known[1:]), np.log(sa_g[1:])))
    rising = np.interp(periods, known[:2], sa_g[:2])
    return np.asarray(np.where(periods < known[1], rising, inside * known[-1] / np.maximum(periods, known[-1])))
