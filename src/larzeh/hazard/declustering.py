"""Removal of foreshocks and aftershocks by windows in space and time."""

from typing import Literal

import numpy as np

from larzeh.arrays import Booleans, Floats
from larzeh.geo.projection import arc_km, earth_centred_km
from larzeh.hazard.catalogue import DAY_S, Catalogue

Windows = Literal["gardner_knopoff", "uhrhammer"]


def window(mw: Floats, windows: Windows) -> tuple[Floats, Floats]:
    """The radius in km and the length in days of the window round each main shock.

    Gardner & Knopoff's (1974) table is taken in the fitted form of van Stiphout et al.
    """
    if windows == "uhrhammer":
        return np.exp(-1.024 + 0.804 * mw), np.exp(-2.87 + 1.235 * mw)
    return 10 ** (0.1238 * mw + 0.983), 10 ** np.where(mw >= 6.5, 0.032 * mw + 2.7389, 0.5409 * mw - 0.547)


def main_shocks(catalogue: Catalogue, windows: Windows, *, foreshocks: bool = True) -> Booleans:
    """Which events are main shocks. One with no Mw is not, and claims no others.

    From the largest event down, each that is still free claims the free events in its window, which reaches back in
    time as well as forward if `foreshocks` is set. Of equal magnitudes the earlier goes first.
    """
    by_time = np.argsort(catalogue.time, kind="stable")
    events = catalogue.take(by_time)
    days, position = events.seconds / DAY_S, earth_centred_km(events.lon, events.lat)
    radius_km, length_days = window(events.mw, windows)
    first = np.searchsorted(days, days - length_days if foreshocks else days)
    last = np.searchsorted(days, days + length_days, side="right")
    free = ~np.isnan(events.mw)
    is_main = np.zeros(len(events), dtype=np.bool_)
    for event in np.argsort(-events.mw, kind="stable"):
        if free[event]:
            is_main[by_time[event]] = True
            near = slice(first[event], last[event])
            free[near] &= arc_km(np.linalg.norm(position[near] - position[event], axis=1)) > radius_km[event]
    return is_main
