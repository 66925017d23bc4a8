"""Means of a sample of buildings, with their confidence intervals."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from larzeh.arrays import Booleans, Floats, Integers

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Estimate:
    mean: float
    lower: float
    upper: float


def estimate(values: Floats, chosen: Booleans, weights: Floats, strata: Integers) -> Estimate:
    """The weighted mean of the chosen values that are not NaN, all of which lie between 0 and 1.

    The variance is that of a ratio estimator under stratified sampling: the sum over strata of n / (n - 1) times the
    squared deviations of z = w (y - mean) / sum(w) from the stratum's mean. With equal weights and one stratum it is
    s^2 / n. A stratum of one form is measured from the overall mean, and no credit is taken for a large sampling
    fraction; both widen the interval.
    """
    used = chosen & ~np.isnan(values)
    if not used.any():
        return Estimate(np.nan, np.nan, np.nan)
    mean = float(np.average(values[used], weights=weights[used]))
    if used.sum() < 2:
        return Estimate(mean, np.nan, np.nan)
    # Only the strata that hold a chosen form take part, but with all of their forms.
    taking_part = np.isin(strata, strata[used])
    influence = (np.where(used, weights * (values - mean), 0.0) / weights[used].sum())[taking_part]
    _names, stratum, count = np.unique(strata[taking_part], return_inverse=True, return_counts=True)
    centre = np.where(count > 1, np.bincount(stratum, influence) / count, 0.0)
    variance = np.bincount(stratum, (influence - centre[stratum]) ** 2) @ (count / np.maximum(count - 1, 1))
    freedom = max(1, int(used.sum()) - len(count))
    half_width = float(stdtrit(freedom, (1 + CONFIDENCE) / 2) * np.sqrt(variance))
    return Estimate(mean, max(0.0, mean - half_width), min(1.0, mean + half_width))


def sample_mean(values: Floats) -> Estimate:
    """The plain mean of the values that are not NaN, with Student's interval."""
    known = values[~np.isnan(values)]
    count = len(known)
    return estimate(known, np.ones(count, dtype=bool), np.ones(count), np.zeros(count, dtype=np.int64))
