"""Means of a sample of buildings, with their confidence intervals."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from larzeh.arrays import Booleans, Floats, Integers

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Estimate:
    """A mean ratio, its confidence interval, and the bounds that unknown answers put on it. Fields name columns."""

    mean_lr: float
    ci_lower: float
    ci_upper: float
    mean_lr_min: float
    mean_lr_max: float


def estimate(least: Floats, greatest: Floats, chosen: Booleans, weights: Floats, strata: Integers) -> Estimate:
    """The weighted mean over the chosen forms, each of whose ratios lies between `least` and `greatest`.

    Every form counts. Leaving out those with an open ratio would bias the mean upwards, because an unknown answer
    leaves a ratio settled just where it is capped at 1. The mean is the middle of its bounds, and the interval
    reaches beyond both.
    """
    (low, below), (high, above) = (_mean_and_margin(ends, chosen, weights, strata) for ends in (least, greatest))
    lower, upper = np.clip([low - below, high + above], 0, 1).tolist()
    return Estimate((low + high) / 2, lower, upper, low, high)


def sample_mean(least: Floats, greatest: Floats) -> Estimate:
    """The plain mean, with Student's interval."""
    count = len(least)
    return estimate(least, greatest, np.ones(count, dtype=bool), np.ones(count), np.zeros(count, dtype=np.int64))


def _mean_and_margin(values: Floats, used: Booleans, weights: Floats, strata: Integers) -> tuple[float, float]:
    """The weighted mean and the half-width of its interval, which is NaN for a single form.

    The variance is that of a ratio estimator under stratified sampling: the sum over strata of n / (n - 1) times the
    squared deviations of z = w (y - mean) / sum(w) from the stratum's mean. With equal weights and one stratum it is
    s^2 / n. A stratum of one form is measured from the overall mean, and no credit is taken for a large sampling
    fraction; both widen the interval.
    """
    mean = float(np.average(values[used], weights=weights[used]))
    if used.sum() < 2:
        return mean, np.nan
    # Only the strata that hold a chosen form take part, but with all of their forms.
    taking_part = np.isin(strata, strata[used])
    influence = (np.where(used, weights * (values - mean), 0.0) / weights[used].sum())[taking_part]
    _names, stratum, count = np.unique(strata[taking_part], return_inverse=True, return_counts=True)
    centre = np.where(count > 1, np.bincount(stratum, influence) / count, 0.0)
    variance = np.bincount(stratum, (influence - centre[stratum]) ** 2) @ (count / np.maximum(count - 1, 1))
    freedom = max(1, int(used.sum()) - len(count))
    return mean, float(stdtrit(freedom, (1 + CONFIDENCE) / 2) * np.sqrt(variance))
