"""Maximum-likelihood fits of the truncated Gutenberg-Richter law to a catalogue."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from larzeh.arrays import Floats
from larzeh.errors import InputError
from larzeh.i18n import _

Method = Literal["kijko_sellevoll", "weichert"]

_BETA_LIMITS = (0.05, 12.0)


@dataclass(frozen=True)
class Recurrence:
    """A region's main shocks: `annual_rate` a year from `min_magnitude` to `max_magnitude`, with beta = b ln 10."""

    method: Method
    min_magnitude: float
    annual_rate: float
    annual_rate_sd: float
    beta: float
    beta_sd: float
    max_magnitude: float
    max_magnitude_sd: float = 0.0

    @property
    def b_value(self) -> float:
        return self.beta / math.log(10)

    @property
    def b_value_sd(self) -> float:
        return self.beta_sd / math.log(10)

    def rate_above(self, magnitude: ArrayLike) -> Floats:
        """The yearly number at or above a magnitude. Below `min_magnitude` the law is continued."""
        return self.annual_rate * _survival(magnitude, self.beta, self.min_magnitude, self.max_magnitude)


@dataclass(frozen=True, eq=False)
class Part:
    """`years` in which these were all the earthquakes at or above `threshold`.

    A historical event that is known to be the largest of its interval is a part whose threshold is its own magnitude.
    """

    years: float
    threshold: float
    magnitudes: Floats


def kijko_sellevoll(parts: Sequence[Part], min_magnitude: float, max_magnitude: float) -> Recurrence:
    """Fit lambda and beta to historical and complete parts together (Kijko & Sellevoll 1989, BSSA 79, 645-654).

    ln L = sum over events of ln[lambda f(m)] - sum over parts of lambda T S(threshold)

    For each beta the best lambda is N / sum(T S), which leaves one equation. Standard deviations come from the
    inverse of the negative Hessian.
    """
    excess = np.concatenate([part.magnitudes for part in parts]) - min_magnitude
    years, thresholds = np.array([(part.years, part.threshold) for part in parts]).T
    count, step = len(excess), 1e-4

    def exposure(beta: float) -> float:
        return float(years @ _survival(thresholds, beta, min_magnitude, max_magnitude))

    def profile(beta: float) -> float:
        normaliser = -math.expm1(-beta * (max_magnitude - min_magnitude))
        return count * math.log(beta / (normaliser * exposure(beta))) - beta * float(excess.sum())

    beta = _solve(lambda beta: profile(beta + step) - profile(beta - step))
    beta_variance = -(step**2) / (profile(beta + step) - 2 * profile(beta) + profile(beta - step))
    rate = count / exposure(beta)
    log_rate_slope = math.log(exposure(beta - step) / exposure(beta + step)) / (2 * step)
    rate_sd = rate * math.sqrt(1 / count + log_rate_slope**2 * beta_variance)
    return Recurrence("kijko_sellevoll", min_magnitude, rate, rate_sd, beta, math.sqrt(beta_variance), max_magnitude)


def weichert(edges: Floats, years: Floats, counts: Floats) -> Recurrence:
    """Fit lambda and beta to counts in equal bins, each complete for its own years (Weichert 1980, BSSA 70, 1337).

    With w = years exp(-beta m), beta makes the w-weighted mean of the bins' centres m equal the mean magnitude.
    The bins must run up to the greatest possible magnitude, empty or not.
    """
    centres = (edges[:-1] + edges[1:]) / 2 - edges[0]
    count = float(counts.sum())
    mean = float(counts @ centres) / count

    def moment(beta: float, power: int) -> float:
        return float(np.average(centres**power, weights=years * np.exp(-beta * centres)))

    beta = _solve(lambda beta: moment(beta, 1) - mean)
    beta_sd = 1 / math.sqrt(count * (moment(beta, 2) - mean**2))
    rate = count / float(np.average(years, weights=np.exp(-beta * centres)))
    return Recurrence("weichert", float(edges[0]), rate, rate / math.sqrt(count), beta, beta_sd, float(edges[-1]))


def _survival(magnitude: ArrayLike, beta: float, min_magnitude: float, max_magnitude: float) -> Floats:
    """S(m), the share of the earthquakes above `min_magnitude` that reach m."""
    tail = math.exp(-beta * (max_magnitude - min_magnitude))
    return np.asarray((np.exp(-beta * (np.minimum(magnitude, max_magnitude) - min_magnitude)) - tail) / (1 - tail))


def _solve(score: Callable[[float], float]) -> float:
    """The beta at which a falling score is zero."""
    from scipy.optimize import brentq

    if not score(_BETA_LIMITS[0]) > 0 > score(_BETA_LIMITS[1]):
        raise InputError(
            _(
                "The magnitudes do not follow a Gutenberg-Richter law, so no b-value fits them. "
                "Check the completeness, and that the catalogue spans a range of magnitudes."
            )
        )
    return float(brentq(score, *_BETA_LIMITS, xtol=1e-10))
