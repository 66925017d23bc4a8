"""Whether the hazard rests on earthquakes farther away than the ground-motion models hold for."""

from collections.abc import Sequence

import numpy as np

from larzeh.arrays import Floats
from larzeh.geo.sites import Sites
from larzeh.gmm.measures import Measure
from larzeh.hazard.exceedance import upper_tails
from larzeh.hazard.model import HazardModel
from larzeh.hazard.ruptures import LENGTHS
from larzeh.hazard.summation import rows_by_model
from larzeh.i18n import _, listed
from larzeh.notices import warn

# Nearly every model has some distant ruptures. Below this share of the rate they move a motion by a few per cent.
_TELLING_SHARE = 0.1
_DISTANCES = LENGTHS.keys() - {"ztor_km"}


def warn_of_distant_earthquakes(model: HazardModel, sites: Sites, measures: Sequence[Measure], motion: Floats) -> None:
    """Warn once if ruptures beyond a model's range of distance give a telling share of the rate of a motion.

    `motion` is (sites, measures, return periods). Distant earthquakes count most where the motion is least, so each
    measure is examined at the site and return period of its least motion above zero.
    """
    least = np.where(motion > 0, motion, np.inf).min(axis=2, initial=np.inf)
    examined = np.unique(least.argmin(axis=0))
    beyond, total = _rates_beyond_range(model, sites.take(examined), measures, least[examined])
    shares = beyond / np.where(total > 0, total, np.inf)
    site, measure = np.unravel_index(shares.sum(axis=0).argmax(), total.shape)
    by_model = shares[:, site, measure]
    if by_model.sum() >= _TELLING_SHARE:
        warn(
            _(
                "Earthquakes beyond the distance range of {models} give {share:.0%} of the hazard of {measure} at "
                "site {site}. Their motions are extrapolated; give weight to a model that reaches farther.",
                models=listed(
                    each.name for each, share in zip(model.ground_motion.models, by_model, strict=True) if share
                ),
                share=by_model.sum(),
                measure=measures[measure],
                site=sites.ids[examined[site]],
            )
        )


def _rates_beyond_range(
    model: HazardModel, sites: Sites, measures: Sequence[Measure], levels: Floats
) -> tuple[Floats, Floats]:
    """The rates of exceeding `levels` (sites, measures): from beyond each model's range, and in all."""
    models = model.ground_motion
    beyond, total = np.zeros((len(models.models), *levels.shape)), np.zeros(levels.shape)
    # A share needs no precision, so the fast sum serves whatever the scatter.
    for index, rows in rows_by_model(model, sites, 1.0, len(measures)):
        prediction = models.models[index].predict(rows.conditions, measures)
        epsilons = (np.log(levels[rows.site].T) - prediction.ln_median) / np.maximum(prediction.sigma, 1e-12)
        rates = upper_tails(epsilons.ravel(), model.settings.sigmas).reshape(epsilons.shape)
        rates *= models.weights[index] * np.einsum("b,br->r", model.source_weights, rows.rates)
        far = np.zeros(len(rows.site), dtype=bool)
        for limits in models.models[index].ranges:
            if limits.field in _DISTANCES and (given := getattr(rows.conditions, limits.field)) is not None:
                far |= given > limits.high
        for measure, row in enumerate(rates):
            total[:, measure] += np.bincount(rows.site, row, len(sites))
            beyond[index, :, measure] += np.bincount(rows.site, row * far, len(sites))
    return beyond, total
