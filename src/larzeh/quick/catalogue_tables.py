"""The result tables of a catalogue."""

import math

import numpy as np
import pandas as pd

from larzeh.hazard.catalogue import Catalogue
from larzeh.hazard.catalogue_fit import CatalogueFit


def events_table(events: Catalogue) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "id": events.ids,
            "date": events.dates,
            "year": events.year,
            "lon": events.lon,
            "lat": events.lat,
            "depth_km": events.depth_km,
            "magnitude": events.magnitude,
            "magnitude_type": events.magnitude_type,
        }
    )


def merged_events_table(events: Catalogue) -> pd.DataFrame:
    return events_table(events).assign(mw=events.mw, source=events.source)


def completeness_table(fit: CatalogueFit) -> pd.DataFrame:
    """A row for each complete part, latest first."""
    return pd.DataFrame(
        {
            "magnitude": [level.magnitude for level in fit.completeness],
            "from_year": [float(level.year) for level in fit.completeness],
            "to_year": [fit.end_year, *(level.year for level in fit.completeness[:-1])],
            "events": [len(part.magnitudes) for part in fit.complete],
        }
    )


def recurrence_table(fit: CatalogueFit) -> pd.DataFrame:
    """A row for each method. The a-value is that of 10^(a - b m) - 10^(a - b Mmax)."""
    rows = []
    for law in fit.fits.values():
        share_below_mmax = -math.expm1(-law.beta * (law.max_magnitude - law.min_magnitude))
        a_value = math.log10(law.annual_rate / share_below_mmax) + law.b_value * law.min_magnitude
        rows.append(vars(law) | {"b": law.b_value, "b_sd": law.b_value_sd, "a": a_value})
    return pd.DataFrame(rows)


def rates_table(fit: CatalogueFit) -> pd.DataFrame:
    """The observed yearly number at or above each magnitude, beside each fit's."""
    magnitudes, rates, deviations = fit.observed_rates()
    fitted = {method: law.rate_above(magnitudes) for method, law in fit.fits.items()}
    return pd.DataFrame({"magnitude": np.round(magnitudes, 6), "observed": rates, "observed_sd": deviations, **fitted})
