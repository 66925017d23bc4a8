"""Ghasemi, Zare, Fukushima & Koketsu (2009), J. Seismol. 13, 499-515: Iran."""

from collections.abc import Sequence

import numpy as np

from larzeh.arrays import Floats
from larzeh.gmm.coefficients import Arrays
from larzeh.gmm.measures import PGA, Measure
from larzeh.gmm.model import LN_10, LN_G_IN_CM_S2, Component, Model
from larzeh.gmm.ranges import ASSUMED_VS30, Range
from larzeh.i18n import _


class GhasemiEtAl2009(Model):
    """log10 Y = a1 + a2 M + a3 log10(Rrup + a4 10^(0.42 M)) + rock or soil, in cm/s2."""

    name = "GhasemiEtAl2009"
    citation = "Ghasemi, Zare, Fukushima & Koketsu (2009)"
    component = Component.GMROTI50
    distances = ("rrup_km",)
    ranges = (
        Range("magnitude", 5.0, 7.4, verified=False),
        Range("rrup_km", 0, 100, verified=False),
        ASSUMED_VS30,
    )
    _file = "ghasemi_2009.csv"

    def cautions(self, measures: Sequence[Measure]) -> list[str]:
        """The table's PGA row is a copy of its 0.05 s row."""
        if PGA not in measures:
            return []
        return [_("{model} has no PGA of its own: SA(0.05) stands in for it.", model=self.name)]

    def _ln_median(self, c: Arrays, x: Arrays) -> Floats:
        source = LN_10 * (c.a1 + c.a2 * x.magnitude) - LN_G_IN_CM_S2
        site = np.where(x.vs30 >= 760, LN_10 * c.a6, LN_10 * c.a7)
        return source + site + c.a3 * np.log(x.rrup_km + c.a4 * 10 ** (0.42 * x.magnitude))

    def _sigma(self, c: Arrays, x: Arrays) -> Floats:
        return LN_10 * c.sigma_log10
