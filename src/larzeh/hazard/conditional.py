"""The conditional mean spectrum: what the other periods do when one reaches its target."""

import math
from collections.abc import Sequence

import numpy as np

from larzeh.arrays import Floats
from larzeh.geo.sites import Sites
from larzeh.gmm.measures import Measure
from larzeh.hazard.disaggregation import exceeding
from larzeh.hazard.model import HazardModel
from larzeh.hazard.summation import Method, rows_by_model

_PERIODS_S = (0.01, 10.0)


def period_correlation(first_s: float, second_s: float) -> float:
    """The correlation of the residuals at two periods, by Baker & Jayaram (2008). PGA counts as 0.01 s.

    >>> round(period_correlation(0.2, 1.0), 6)
    0.444425
    """
    short, long = sorted(min(max(period, _PERIODS_S[0]), _PERIODS_S[1]) for period in (first_s, second_s))
    c1 = 1 - math.cos(math.pi / 2 - 0.366 * math.log(long / max(short, 0.109)))
    c2 = 1 - 0.105 * (1 - 1 / (1 + math.exp(100 * long - 5))) * (long - short) / (long - 0.0099) if long < 0.2 else 0.0
    if long < 0.109:
        return c2
    if short > 0.109:
        return c1
    c4 = c1 + 0.5 * (math.sqrt(c1) - c1) * (1 + math.cos(math.pi * short / 0.109))
    return min(c2, c4) if long < 0.2 else c4


def conditional_spectrum(
    model: HazardModel, site: Sites, measure: Measure, level: float, measures: Sequence[Measure]
) -> tuple[Floats, Floats]:
    """The median in g and the sigma of ln Sa at `measures`, given that `measure` equals `level`.

    For one rupture, ln Sa(T) has the mean ln median(T) + rho epsilon sigma(T) and the deviation
    sigma(T) sqrt(1 - rho^2). These are mixed over all ruptures and models, weighted as in the disaggregation.
    """
    wanted = [measure, *measures]
    rho = np.array([period_correlation(measure.period_s, other.period_s) for other in measures])[:, None]
    total, first, second = 0.0, np.zeros(len(measures)), np.zeros(len(measures))
    for index, rows in rows_by_model(model, site, Method.choose(model, wanted, 1).coarseness, len(wanted)):
        prediction = model.ground_motion.models[index].predict(rows.conditions, wanted)
        ln_median, sigma = prediction.ln_median, prediction.sigma
        epsilons, chances = exceeding(level, ln_median[0], sigma[0], model.settings.sigmas)
        rates = model.ground_motion.weights[index] * chances * np.einsum("b,br->r", model.source_weights, rows.rates)
        means = ln_median[1:] + rho * epsilons * sigma[1:]
        total += rates.sum()
        first += (rates * means).sum(axis=1)
        second += (rates * (means**2 + sigma[1:] ** 2 * (1 - rho**2))).sum(axis=1)
    mean = first / total
    return np.exp(mean), np.sqrt(np.maximum(second / total - mean**2, 0.0))
