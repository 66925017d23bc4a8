"""A user's own model, given as a table of coefficients in the common regional form."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from larzeh.arrays import Floats
from larzeh.gmm.coefficients import Arrays, CoefficientTable
from larzeh.gmm.magnitudes import ms_from_mw
from larzeh.gmm.model import LN_G_IN_CM_S2, LN_G_IN_M_S2, Component, Model
from larzeh.gmm.ranges import Range
from larzeh.i18n import _

AccelerationUnit = Literal["g", "m/s2", "cm/s2"]
LengthUnit = Literal["cm", "m"]

_LN_G = {"g": 0.0, "m/s2": LN_G_IN_M_S2, "cm/s2": LN_G_IN_CM_S2}
_LN_CM = {"cm": 0.0, "m": math.log(0.01)}
# log R has no value at R = 0, which a form without a depth term would reach above a fault.
_LEAST_DISTANCE_KM = 1.0


class TableModel(Model):
    """log Y = constant + m M + m2 M^2 + (log_r + m_log_r M) log R + r R + site_k, with R^2 = distance^2 + h_km^2.

    Those names and ``sigma`` are the table's columns, all in the model's own log base. Site class k = 1 is the
    stiffest; ``site_limits`` are the falling values of Vs30 that part the classes, each belonging to the stiffer one.
    """

    def __init__(
        self,
        *,
        name: str,
        table: CoefficientTable,
        log_base: float,
        acceleration_unit: AccelerationUnit,
        length_unit: LengthUnit,
        distance: str,
        site_limits: Sequence[float],
        component: Component,
        magnitude_scale: Literal["Mw", "Ms"],
        ranges: Sequence[Range],
    ) -> None:
        super().__init__()
        self.name = self.citation = name
        self.component = component
        self.magnitude_scale = magnitude_scale
        self.distances = (distance,)
        self.site_terms = ("vs30",) if site_limits else ()
        self.ranges = tuple(ranges)
        self._table = table
        self._ln_base = math.log(log_base)
        self._ln_g = _LN_G[acceleration_unit]
        self._ln_cm = _LN_CM[length_unit]
        self._site_limits = tuple(site_limits)

    @property
    def table(self) -> CoefficientTable:
        """The user's coefficients."""
        return self._table

    def assumptions(self) -> list[str]:
        """Say whose numbers these are."""
        return [_("The coefficients are the user's own, and larzeh has not checked them. R is at least 1 km.")]

    def _ln_median(self, c: Arrays, x: Arrays) -> Floats:
        magnitude = ms_from_mw(x.magnitude) if self.magnitude_scale == "Ms" else x.magnitude
        distance = np.maximum(np.hypot(getattr(x, self.distances[0]), c.h_km), _LEAST_DISTANCE_KM)
        site = c.site_1
        for softer, limit in enumerate(self._site_limits, start=2):
            site = np.where(x.vs30 < limit, getattr(c, f"site_{softer}"), site)
        linear_terms = c.constant + c.m * magnitude + c.m2 * magnitude**2 + c.r * distance + site
        ln_motion = self._ln_base * linear_terms + (c.log_r + c.m_log_r * magnitude) * np.log(distance)
        return np.asarray(ln_motion - np.where(c.is_acceleration, self._ln_g, self._ln_cm))

    def _sigma(self, c: Arrays, x: Arrays) -> Floats:
        return self._ln_base * c.sigma
