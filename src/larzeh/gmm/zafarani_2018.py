"""Zafarani, Luzi, Lanzano & Soghrat (2018), J. Seismol., doi:10.1007/s10950-017-9704-y: Iran."""

import numpy as np

from larzeh.arrays import Floats
from larzeh.gmm.coefficients import Arrays
from larzeh.gmm.conditions import rake_within
from larzeh.gmm.model import LN_10, LN_G_IN_CM_S2, Component, Model
from larzeh.gmm.ranges import ASSUMED_VS30, Range
from larzeh.gmm.terms import ln_distance
from larzeh.i18n import _


class ZafaraniEtAl2018(Model):
    """log10 Y = e1 + F_M + c1 log10 sqrt(Rjb^2 + h^2) + site + mechanism, in cm/s2."""

    name = "ZafaraniEtAl2018"
    citation = "Zafarani, Luzi, Lanzano & Soghrat (2018)"
    component = Component.GEOMETRIC_MEAN
    distances = ("rjb_km",)
    rupture_terms = ("rake",)
    ranges = (
        Range("magnitude", 4.0, 7.3, verified=False),
        Range("rjb_km", 0, 200, verified=False),
        ASSUMED_VS30,
    )
    _file = "zafarani_2018.csv"

    def assumptions(self) -> list[str]:
        """Say what stands in for the missing mechanism."""
        return [_("Normal faults take the paper's undefined mechanism, as it has no term for them.")]

    def _ln_median(self, c: Arrays, x: Arrays) -> Floats:
        excess = x.magnitude - c.mh
        scaling = np.where(excess <= 0, c.b1 + c.b2 * excess, c.b3) * excess
        thrust = rake_within(x.rake, 30, 150)
        strike_slip = 1 - thrust - rake_within(x.rake, -150, -30)
        source = LN_10 * (c.e1 + scaling + c.fTF * thrust + c.fSS * strike_slip) - LN_G_IN_CM_S2
        # The ground types D, C and B of Eurocode 8; A has no term.
        site = np.select([x.vs30 < 180, x.vs30 < 360, x.vs30 < 800], [c.sD, c.sC, c.sB])
        return np.asarray(source + LN_10 * site + c.c1 * ln_distance(x.rjb_km, c.h))

    def _sigma(self, c: Arrays, x: Arrays) -> Floats:
        return LN_10 * c.sigma_log10

    def _phi(self, c: Arrays, x: Arrays) -> Floats:
        return LN_10 * c.phi_log10

    def _tau(self, c: Arrays, x: Arrays) -> Floats:
        return LN_10 * c.tau_log10
