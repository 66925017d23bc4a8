"""Which earthquakes make up the rate at which a site's motion exceeds a level."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from larzeh.arrays import Floats, Integers
from larzeh.errors import InputError
from larzeh.geo.sites import Sites
from larzeh.gmm.measures import Measure
from larzeh.hazard.exceedance import upper_tails
from larzeh.hazard.model import HazardModel
from larzeh.hazard.ruptures import BATCH_SIZE, REPI, RHYPO, RJB, RRUP, RSEIS, ZTOR, Table
from larzeh.hazard.summation import Method
from larzeh.i18n import _

# Bins are told apart by one integer: three indices of this many values each.
_BASE = 1 << 16
CLOSURE = 0.01
# The most by which the fast sum is seen to misplace a motion, and the tries at finding it within that.
_LEEWAY, _TRIES = 0.015, 10


@dataclass(frozen=True)
class BinWidths:
    magnitude: float = 0.5
    distance_km: float = 10.0
    epsilon: float = 1.0


@dataclass(frozen=True, eq=False)
class Disaggregation:
    """The mean rate of exceeding `level`, taken apart. Means are weighted by it, and taken before binning.

    Distance is Rrup. Epsilon is the number of sigmas by which the level lies above a rupture's median.
    """

    level: float
    annual_rate: float
    magnitude: float
    distance_km: float
    rjb_km: float
    epsilon: float
    rake: float
    """The rake that contributes most."""
    widths: BinWidths
    bins: Floats
    """A row for each bin that contributes: the centres of its magnitude, distance and epsilon, and its rate."""
    sources: Floats
    """A row for each source: its rate, and its mean magnitude and distance (NaN where it has no rate)."""

    @property
    def magnitude_distance_bins(self) -> Floats:
        """Rows of magnitude, distance and rate, summed over epsilon."""
        centres, which = np.unique(self.bins[:, :2], axis=0, return_inverse=True)
        return np.column_stack([centres, np.bincount(which.ravel(), self.bins[:, 3])])

    @property
    def modal_magnitude(self) -> float:
        return float(self._mode[0])

    @property
    def modal_distance_km(self) -> float:
        return float(self._mode[1])

    @property
    def _mode(self) -> Floats:
        bins = self.magnitude_distance_bins
        return np.asarray(bins[bins[:, 2].argmax()])


def design_earthquake(model: HazardModel, site: Sites, measure: Measure, level: float) -> Disaggregation:
    """The disaggregation of one level at one site, with its mean and modal earthquakes."""
    (found,) = disaggregate(model, site, [(measure, level)], BinWidths())
    if found is None:
        message = _(
            "No earthquake exceeds {measure} = {level:g} at the site, so there is no design earthquake. "
            "Check the sources and the return period.",
            measure=measure,
            level=level,
        )
        raise InputError(message)
    return found


def disaggregate(
    model: HazardModel, site: Sites, targets: Sequence[tuple[Measure, float]], widths: BinWidths
) -> list[Disaggregation | None]:
    """One result for each measure and level; None where the level is zero or is never exceeded.

    The rates are summed afresh from the ruptures, not scaled to the curve, so their total is a check on it.
    """
    measures = list(dict.fromkeys(measure for measure, _level in targets))
    truncation = model.settings.sigmas
    view = model.view(Method.choose(model, measures, 1).coarseness)
    lengths = [RRUP, RJB, ZTOR, *[RSEIS] * view.seismogenic, *[RHYPO, REPI] * view.hypocentral]
    tallies = [_Tally(len(model.groups.source), widths) for _target in targets]
    for tables in _gathered(batch.table(lengths) for batch in model.batches(site, view)):
        rows = model.rows(tables, site, lengths)
        distances_km = (np.asarray(rows.conditions.rrup_km), np.asarray(rows.conditions.rjb_km))
        rates = np.einsum("b,br->r", model.source_weights, rows.rates)
        magnitudes = model.groups.magnitude[rows.group]
        for each, weight in zip(model.ground_motion.models, model.ground_motion.weights, strict=True):
            prediction = each.predict(rows.conditions, measures)
            for tally, (measure, level) in zip(tallies, targets, strict=True):
                if level > 0:
                    index = measures.index(measure)
                    epsilons, chances = exceeding(
                        level, prediction.ln_median[index], prediction.sigma[index], truncation
                    )
                    values = (magnitudes, *distances_km, epsilons)
                    tally.add(rows.group, weight * rates * chances, *values)
    return [tally.result(model, level) for tally, (_measure, level) in zip(tallies, targets, strict=True)]


def matched(
    model: HazardModel,
    site: Sites,
    measure: Measure,
    level: float,
    annual_rate: float,
    widths: BinWidths,
    first: Disaggregation | None,
) -> Disaggregation | None:
    """`first`, the disaggregation of `level`; or that of a level close by, if only this has the rate that is wanted.

    Toward the end of a truncated curve, a tenth of a per cent in motion is several per cent in rate.
    """
    found, low, high = first, level * (1 - _LEEWAY), level * (1 + _LEEWAY)
    for _try in range(_TRIES):
        excess = (found.annual_rate if found else 0.0) / annual_rate - 1
        if abs(excess) <= CLOSURE:
            return found
        # With no scatter the curve is a staircase, which no nearby level mends.
        if not model.settings.truncation:
            break
        low, high = (level, high) if excess > 0 else (low, level)
        level = (low + high) / 2
        (found,) = disaggregate(model, site, [(measure, level)], widths)
    return first


def _gathered(tables: Iterable[Table]) -> Iterator[list[Table]]:
    """Small tables together, since each call of a model has its cost."""
    waiting, size = [], 0
    for table in tables:
        waiting.append(table)
        size += table.values.shape[1]
        if size >= BATCH_SIZE:
            yield waiting
            waiting, size = [], 0
    if waiting:
        yield waiting


def exceeding(level: float, ln_median: Floats, sigma: Floats, truncation: float) -> tuple[Floats, Floats]:
    """Each rupture's epsilon at the level, and its chance of exceeding it. Without scatter, epsilon is zero."""
    gap = np.log(level) - ln_median
    scattered = truncation * sigma > 0
    epsilons = np.divide(gap, sigma, out=np.zeros_like(gap), where=scattered)
    return epsilons, np.where(scattered, upper_tails(epsilons, truncation), gap < 0)


class _Tally:
    def __init__(self, group_count: int, widths: BinWidths) -> None:
        self._widths = widths
        self._steps = np.array([widths.magnitude, widths.distance_km, widths.epsilon])
        # By group: the rate, and its products with magnitude, Rrup, Rjb and epsilon.
        self._sums = np.zeros((5, group_count))
        self._bins: dict[int, float] = {}

    def add(self, group: Integers, rates: Floats, *values: Floats) -> None:
        kept = rates > 0
        group, rates = group[kept], rates[kept]
        magnitude, rrup_km, rjb_km, epsilon = (value[kept] for value in values)
        for sums, factor in zip(self._sums, (np.ones(1), magnitude, rrup_km, rjb_km, epsilon), strict=True):
            sums += np.bincount(group, rates * factor, len(sums))
        indices = np.floor(np.array([magnitude, rrup_km, epsilon]) / self._steps[:, None] + 1e-9).astype(np.int64)
        keys, which = np.unique(np.ravel_multi_index(indices + _BASE // 2, (_BASE,) * 3), return_inverse=True)
        for key, rate in zip(keys.tolist(), np.bincount(which, rates).tolist(), strict=True):
            self._bins[key] = self._bins.get(key, 0.0) + rate

    def result(self, model: HazardModel, level: float) -> Disaggregation | None:
        if not self._bins:
            return None
        total, *products = self._sums.sum(axis=1).tolist()
        magnitude, distance_km, rjb_km, epsilon = (product / total for product in products)
        rakes, which = np.unique(model.groups.rake, return_inverse=True)
        rake = float(rakes[np.bincount(which, self._sums[0]).argmax()])
        keys = sorted(self._bins)
        centres = (np.array(np.unravel_index(keys, (_BASE,) * 3)).T - _BASE // 2 + 0.5) * self._steps
        bins = np.column_stack([centres.round(9), [self._bins[key] for key in keys]])
        sources = np.array(
            [np.bincount(model.groups.source, sums, len(model.tree.sources)) for sums in self._sums[:3]], dtype=float
        )
        sources[1:] /= np.where(sources[0] > 0, sources[0], np.nan)
        return Disaggregation(
            level, total, magnitude, distance_km, rjb_km, epsilon, rake, self._widths, bins, sources.T
        )
