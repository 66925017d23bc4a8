"""Scaling relations between magnitude and the size of a rupture."""

import csv
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from larzeh.gmm.magnitudes import mw_from_ms


@dataclass(frozen=True)
class Regression:
    """One row of Wells & Coppersmith (1994). Its two directions are separate fits, not inverses."""

    a: float
    b: float
    sigma_log10: float
    a_mag: float
    b_mag: float
    sigma_mag: float

    def size(self, mw: float) -> float:
        """log10 X = a + b Mw; X in km, km2 or m."""
        return float(10 ** (self.a + self.b * mw))

    def magnitude(self, size: float) -> float:
        """Mw = a_mag + b_mag log10 X."""
        return self.a_mag + self.b_mag * math.log10(size)


def wells_coppersmith(quantity: str, rake: float | None) -> Regression:
    """The fit for a quantity and the mechanism of a rake; that of all mechanisms without one.

    SRL and RLD are the surface and subsurface lengths, RW the width, RA the area, MD and AD the greatest and mean
    displacements. The reverse-fault displacement fits are not significant, so those of all mechanisms stand in.

    >>> round(wells_coppersmith("RA", 90).size(7.0))
    741
    """
    if rake is None:
        mechanism = "all"
    elif 45 < abs(rake) < 135:
        mechanism = "reverse" if rake > 0 else "normal"
    else:
        mechanism = "strike_slip"
    return _regressions().get((quantity, mechanism), _regressions()[quantity, "all"])


@cache
def _regressions() -> dict[tuple[str, str], Regression]:
    lines = (files(__package__) / "wells_coppersmith1994.csv").read_text(encoding="utf-8").splitlines()
    return {
        (row["quantity"], row["mechanism"]): Regression(
            **{name: float(row[name]) for name in Regression.__annotations__}
        )
        for row in csv.DictReader(lines)
        if row["usable"] == "yes"
    }


def nowroozi_ms(length_km: float) -> float:
    """Nowroozi (1985): Ms = 1.259 + 1.244 log10 L, with the rupture length L in metres.

    >>> round(nowroozi_ms(50), 2)
    7.1
    """
    return 1.259 + 1.244 * math.log10(1000 * length_km)


RUPTURE_AREAS: dict[str, Callable[[float, float], float]] = {
    "WC1994": lambda mw, rake: wells_coppersmith("RA", rake).size(mw),
    "PeerMSR": lambda mw, rake: 10 ** (mw - 4),
    "PointMSR": lambda mw, rake: 1e-4,
}
"""Area in km2 from Mw and rake, under the names that NRML gives the relations."""

MAXIMUM_MAGNITUDES: dict[str, Callable[[float, float, float], float]] = {
    "Nowroozi1985": lambda length, width, rake: float(mw_from_ms(nowroozi_ms(length))),
    "WellsCoppersmith1994": lambda length, width, rake: wells_coppersmith("RA", rake).magnitude(length * width),
    "WellsCoppersmith1994Length": lambda length, width, rake: wells_coppersmith("SRL", rake).magnitude(length),
}
"""Mw from the length and width in km of the longest rupture, and its rake."""


def rupture_size_km(area_km2: float, aspect_ratio: float, longest_km: float, widest_km: float) -> tuple[float, float]:
    """Length and width of a rupture. It is reshaped at constant area where a side does not fit, as far as it can be."""
    width_km = min(math.sqrt(area_km2 / aspect_ratio), widest_km)
    length_km = min(area_km2 / width_km, longest_km)
    return length_km, min(area_km2 / length_km, widest_km)
