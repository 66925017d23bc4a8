"""Conversion of a catalogue's magnitudes to Mw."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from larzeh.arrays import Booleans
from larzeh.gmm.magnitudes import MB_LINE, MB_RANGE, MS_CROSSING, MS_LARGE_LINE, MS_RANGE, MS_SMALL_LINE
from larzeh.hazard.catalogue import Catalogue
from larzeh.text import fold

_SAME_SCALE = {
    **dict.fromkeys(("mww", "mwc", "mwb", "mwr", "mwp"), "mw"),
    **dict.fromkeys(("ms20", "msz"), "ms"),
    "نامشخص": "unknown",
    "نامعلوم": "unknown",
}


@dataclass(frozen=True)
class Conversion:
    """Mw = slope x magnitude + intercept, for magnitudes of one type from `low` to `high`."""

    magnitude_type: str
    slope: float
    intercept: float
    low: float = -math.inf
    high: float = math.inf
    citation: str = ""


_SCORDILIS = "Scordilis (2006)"
_PUBLISHED = (
    Conversion("Mw", 1.0, 0.0),
    Conversion("Ms", *MS_SMALL_LINE, MS_RANGE[0], MS_CROSSING, _SCORDILIS),
    Conversion("Ms", *MS_LARGE_LINE, MS_CROSSING, MS_RANGE[1], _SCORDILIS),
    Conversion("mb", *MB_LINE, *MB_RANGE, _SCORDILIS),
)


def scale_of(magnitude_type: str) -> str:
    """A key that is the same for all spellings of a scale, such as Mw, mww and MWC."""
    return _SAME_SCALE.get(fold(magnitude_type), fold(magnitude_type))


def relations_for(magnitude_type: str, own: Sequence[Conversion]) -> list[Conversion]:
    """The user's relations for a type, or else the published ones."""
    exact = [relation for relation in own if fold(relation.magnitude_type) == fold(magnitude_type)]
    scale = scale_of(magnitude_type)
    return (
        exact
        or [relation for relation in own if scale_of(relation.magnitude_type) == scale]
        or [relation for relation in _PUBLISHED if scale_of(relation.magnitude_type) == scale]
    )


def with_mw(catalogue: Catalogue, own: Sequence[Conversion] = ()) -> Catalogue:
    """Fill in Mw. A type with no relation stays NaN; a magnitude outside all of its ranges takes the nearest."""
    mw = np.full(len(catalogue), np.nan)
    for magnitude_type in set(catalogue.magnitude_type):
        chosen = catalogue.magnitude_type == magnitude_type
        values = catalogue.magnitude[chosen]
        if relations := relations_for(magnitude_type, own):
            nearest = np.argmin([np.abs(values - np.clip(values, each.low, each.high)) for each in relations], axis=0)
            slope, intercept = np.array([(each.slope, each.intercept) for each in relations])[nearest].T
            # Rounding keeps 0.85 x 4.2 + 1.03 from falling short of a threshold of 4.6.
            mw[chosen] = np.round(slope * values + intercept, 6)
    return replace(catalogue, mw=mw)


def extrapolated(catalogue: Catalogue, own: Sequence[Conversion] = ()) -> Booleans:
    """The events whose Mw comes from a relation used outside its range."""
    outside = ~np.isnan(catalogue.mw)
    for magnitude_type in set(catalogue.magnitude_type):
        for relation in relations_for(magnitude_type, own):
            inside = (catalogue.magnitude >= relation.low) & (catalogue.magnitude <= relation.high)
            outside &= ~(inside & (catalogue.magnitude_type == magnitude_type))
    return outside
