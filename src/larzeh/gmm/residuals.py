"""How far a model's medians lie from recorded motions."""

import math
from dataclasses import dataclass

import numpy as np

from larzeh.arrays import Floats, Objects
from larzeh.gmm.conditions import Conditions
from larzeh.gmm.measures import Measure
from larzeh.gmm.model import Component, Model


@dataclass(frozen=True, eq=False)
class Recorded:
    """Recorded values of one measure. `larger` is the larger horizontal component, or None where it is not known."""

    measure: Measure
    events: Objects
    stations: Objects
    conditions: Conditions
    rjb_km: Floats
    geometric_mean: Floats
    larger: Floats | None


@dataclass(frozen=True, eq=False)
class Residuals:
    """ln(recorded / median) of each record: positive where the model is too low."""

    model: Model
    recorded: Floats
    median: Floats
    sigma: Floats

    @property
    def values(self) -> Floats:
        return np.log(self.recorded / self.median)


@dataclass(frozen=True)
class Fit:
    """In natural-log units. The scatters are NaN where there are too few records or events."""

    records: int
    bias: float
    scatter: float
    between_events: float
    within_events: float
    llh: float


def residuals(model: Model, recorded: Recorded) -> Residuals:
    """Against the component that the model predicts; every average component is taken as the geometric mean."""
    prediction = model.predict(recorded.conditions, [recorded.measure])
    values = (
        recorded.larger
        if model.component is Component.LARGER and recorded.larger is not None
        else recorded.geometric_mean
    )
    return Residuals(model, values, np.exp(prediction.ln_median[0]), prediction.sigma[0])


def fit(values: Floats, sigma: Floats, events: Objects) -> Fit:
    """Bias and scatter of residuals, and LLH: the mean of -log2 of their normal density (Scherbaum et al. 2009).

    The scatter between events is that of the events' mean residuals; within events, that about those means.
    """
    _names, event, count = np.unique(events.astype(str), return_inverse=True, return_counts=True)
    event_means = np.bincount(event, values) / count

    def deviation(about_mean: Floats, freedom: int) -> float:
        return math.sqrt(float(about_mean @ about_mean) / freedom) if freedom > 0 else math.nan

    return Fit(
        records=len(values),
        bias=float(values.mean()),
        scatter=deviation(values - values.mean(), len(values) - 1),
        between_events=deviation(event_means - event_means.mean(), len(count) - 1),
        within_events=deviation(values - event_means[event], len(values) - len(count)),
        llh=float(np.mean(0.5 * (values / sigma) ** 2 + np.log(sigma * math.sqrt(2 * math.pi))) / math.log(2)),
    )


def likelihood_weights(llh: Floats) -> Floats:
    """Weights in proportion to 2^-LLH."""
    likelihood = np.exp2(llh.min() - llh)
    return np.asarray(likelihood / likelihood.sum())
