"""Probabilistic fault displacement hazard on the main trace, the cross-check that clause 4-2 allows.

    rate(D > d) = sum over M of  rate(M) P(surface rupture | M) P(it passes the site | M) P(D > d | M, x/L)

The magnitude rates are appendix 1's, by the doubly bounded law. Each rupture has Wells and Coppersmith's (1994)
surface length and floats evenly along the fault. P(D > d) comes from the models of fdhpy.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from larzeh.arrays import Floats
from larzeh.codes.fault_zone.displacement import Fault

LEVELS_M: Floats = np.geomspace(0.01, 20, 67)
MIN_MAGNITUDE = 5.0
_MAGNITUDE_STEP = 0.1
_RUPTURE_POSITIONS = 6
_RAKES = {"strike_slip": 0.0, "reverse": 90.0, "normal": -90.0}

# fdhpy's models of principal displacement: class name, version, citation.
MODELS = {
    "strike_slip": (
        ("PetersenEtAl2011", "elliptical", "Petersen et al. (2011)"),
        ("ChiouEtAl2025", "model7", "Chiou et al. (2025)"),
    ),
    "reverse": (
        ("MossRoss2011", "d/ad", "Moss & Ross (2011)"),
        ("MossEtAl2024", "d/ad", "Moss et al. (2024)"),
    ),
    "normal": (("YoungsEtAl2003", "d/ad", "Youngs et al. (2003)"),),
}


@dataclass(frozen=True)
class DisplacementCurve:
    """One model's yearly rate of exceeding each of `LEVELS_M`, and of any surface rupture at the site."""

    model: str
    citation: str
    annual_rates: Floats
    rupture_rate: float

    def displacement_m(self, return_period: float) -> float:
        """The displacement exceeded once per return period: 0 if under the first level, NaN if past the last."""
        logs = -np.log(np.maximum(self.annual_rates, 1e-300))
        log_level = np.interp(np.log(return_period), logs, np.log(LEVELS_M), left=-np.inf, right=np.nan)
        return float(np.exp(log_level))

    def return_period(self, displacement_m: float) -> float:
        """Years between exceedances of a displacement; NaN beyond the levels."""
        logs = -np.log(np.maximum(self.annual_rates, 1e-300))
        return float(np.exp(np.interp(np.log(displacement_m), np.log(LEVELS_M), logs, left=np.nan, right=np.nan)))


def surface_rupture_probability(magnitude: float) -> float:
    """Wells and Coppersmith's (1993) logistic fit to 276 earthquakes of all mechanisms."""
    return float(1 / (1 + np.exp(12.51 - 2.053 * magnitude)))


def displacement_curves(fault: Fault, position: float = 0.5) -> list[DisplacementCurve]:
    """A curve per model, for a site at `position` (0 to 1) along the fault.

    There is none for mechanism `any`, or for a fault that cannot reach `MIN_MAGNITUDE`.
    """
    import fdhpy

    ruptures = list(_ruptures(fault, position)) if fault.mechanism in MODELS else []
    if not ruptures:
        return []
    curves = []
    with _quiet_range_warnings():
        for name, version, citation in MODELS[fault.mechanism]:
            model = getattr(fdhpy, name)(version=version, displ_array=LEVELS_M)
            rates = np.zeros_like(LEVELS_M)
            for model.magnitude, model.xl, rate in ruptures:
                rates += rate * np.clip(model.prob_exceed, 0, 1)
            curves.append(DisplacementCurve(name, citation, rates, sum(rupture[2] for rupture in ruptures)))
    return curves


def _ruptures(fault: Fault, position: float) -> Iterator[tuple[float, float, float]]:
    """Magnitude, the site's x/L and yearly rate of each surface rupture that passes the site."""
    from larzeh.hazard.scaling import wells_coppersmith

    lowest = max(MIN_MAGNITUDE, fault.min_magnitude)
    bins = int(np.ceil(round((fault.max_magnitude - lowest) / _MAGNITUDE_STEP, 6)))
    edges = np.linspace(lowest, fault.max_magnitude, max(bins, 0) + 1)
    scaling = wells_coppersmith("SRL", _RAKES[fault.mechanism])
    site_km = position * fault.length_km
    for low, high in pairwise(edges.tolist()):
        magnitude = (low + high) / 2
        rate = (fault.annual_rate(low) - fault.annual_rate(high)) * surface_rupture_probability(magnitude)
        length_km = float(scaling.size(magnitude))
        room_km = fault.length_km - length_km
        if room_km <= 0:
            yield magnitude, position, rate
            continue
        first_km, last_km = max(site_km - length_km, 0.0), min(site_km, room_km)
        span_km = last_km - first_km
        for share in (np.arange(_RUPTURE_POSITIONS) + 0.5) / _RUPTURE_POSITIONS:
            start_km = first_km + share * span_km
            yield magnitude, (site_km - start_km) / length_km, rate * span_km / room_km / _RUPTURE_POSITIONS


@contextmanager
def _quiet_range_warnings() -> Iterator[None]:
    """fdhpy logs every magnitude below a model's range to the root logger; the report says so once instead."""
    root, handler = logging.getLogger(), logging.NullHandler()

    def keep(record: logging.LogRecord) -> bool:
        return type(record.msg).__name__ != "ValidNumericRangeWarning"

    root.addHandler(handler)
    root.addFilter(keep)
    try:
        yield
    finally:
        root.removeFilter(keep)
        root.removeHandler(handler)
