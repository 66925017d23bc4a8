"""Akkar & Bommer (2010), Seismol. Res. Lett. 81(2), 195-206: Europe and the Middle East.

PGA and 0.01-0.05 s are the rows of Bommer, Akkar & Drouet (2012), Bull. Earthq. Eng. 10, 379-399.
"""

from larzeh.arrays import Floats
from larzeh.gmm.coefficients import Arrays
from larzeh.gmm.conditions import rake_within
from larzeh.gmm.model import LN_10, LN_G_IN_CM_S2, Component, Model
from larzeh.gmm.ranges import ASSUMED_VS30, Range
from larzeh.gmm.terms import ln_distance, soft_soil, stiff_soil, sum_of_products
from larzeh.i18n import _


class AkkarBommer2010(Model):
    """log10 Y = b1 + b2 M + b3 M^2 + (b4 + b5 M) log10 sqrt(Rjb^2 + b6^2) + soil + mechanism."""

    name = "AkkarBommer2010"
    citation = "Akkar & Bommer (2010)"
    component = Component.GEOMETRIC_MEAN
    distances = ("rjb_km",)
    rupture_terms = ("rake",)
    ranges = (Range("magnitude", 5.0, 7.6), Range("rjb_km", 0, 100), ASSUMED_VS30)
    _file = "akkar_bommer_2010.csv"

    def assumptions(self) -> list[str]:
        """Name the edition of the short-period rows."""
        return [_("PGA and periods up to 0.05 s follow Bommer, Akkar & Drouet (2012).")]

    def _ln_median(self, c: Arrays, x: Arrays) -> Floats:
        source_and_site = sum_of_products(
            (LN_10 * c.b1 - c.is_acceleration * LN_G_IN_CM_S2, 1.0),
            (LN_10 * c.b2, x.magnitude),
            (LN_10 * c.b3, x.magnitude**2),
            (LN_10 * c.b7, soft_soil(x.vs30)),
            (LN_10 * c.b8, stiff_soil(x.vs30)),
            (LN_10 * c.b9, rake_within(x.rake, -135, -45, ends=True)),
            (LN_10 * c.b10, rake_within(x.rake, 45, 135, ends=True)),
        )
        return source_and_site + (c.b4 + c.b5 * x.magnitude) * ln_distance(x.rjb_km, c.b6)

    def _sigma(self, c: Arrays, x: Arrays) -> Floats:
        return LN_10 * c.sigma_log10

    def _phi(self, c: Arrays, x: Arrays) -> Floats:
        return LN_10 * c.phi_log10

    def _tau(self, c: Arrays, x: Arrays) -> Floats:
        return LN_10 * c.tau_log10
