"""A region's greatest possible magnitude, after Kijko (2004), Pure Appl. Geophys. 161, 1655-1681."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

Estimator = Literal["kijko_sellevoll", "kijko_sellevoll_bayes", "tate_pisarenko"]

# A root further than this above the largest event says nothing about the earth.
_FARTHEST_ROOT = 3.0
_SEARCH_STEP = 0.25


@dataclass(frozen=True)
class Sample:
    """How many earthquakes at or above `min_magnitude` the catalogue's span held, and their exponent."""

    count: float
    min_magnitude: float
    beta: float
    beta_sd: float = 0.0


def estimate_max_magnitude(
    sample_at: Callable[[float], Sample], observed: float, observed_sd: float, estimator: Estimator
) -> tuple[float, float] | None:
    """Solve Mmax = observed + Delta(Mmax); return it with its standard deviation, sqrt(observed_sd^2 + Delta^2).

    `sample_at` refits the recurrence for a trial Mmax. The result is None if there is no finite solution, as happens
    when the largest event exceeds what even an unbounded law expects. Iterating would then drift upward for ever.
    """
    from scipy.optimize import brentq

    def shortfall(trial: float) -> float:
        return observed + _delta(sample_at(trial), observed, trial, estimator) - trial

    for below in observed + np.arange(0, _FARTHEST_ROOT, _SEARCH_STEP):
        if shortfall(below + _SEARCH_STEP) < 0:
            root = float(brentq(shortfall, below, below + _SEARCH_STEP, xtol=1e-8))
            return root, math.hypot(observed_sd, root - observed)
    return None


def _delta(sample: Sample, observed: float, max_magnitude: float, estimator: Estimator) -> float:
    """The integral of F(m)^n up to Mmax, or for Tate-Pisarenko 1 / [n f(observed)]."""
    beta, span = sample.beta, max_magnitude - sample.min_magnitude
    if estimator == "tate_pisarenko":
        density = beta * math.exp(-beta * (observed - sample.min_magnitude)) / -math.expm1(-beta * span)
        return 1 / (sample.count * density)
    excess = np.linspace(0, span, 10_001)
    if estimator == "kijko_sellevoll_bayes":
        # A gamma-distributed beta turns the exponential law into a power law.
        scale, shape = beta / sample.beta_sd**2, (beta / sample.beta_sd) ** 2
        unbounded = 1 - (scale / (scale + excess)) ** shape
    else:
        unbounded = -np.expm1(-beta * excess)
    return float(np.trapezoid((unbounded / unbounded[-1]) ** sample.count, excess))
