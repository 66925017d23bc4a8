"""Ambraseys, Simpson & Bommer (1996), Earthq. Eng. Struct. Dyn. 25(4), 371-400: Europe."""

from larzeh.arrays import Floats
from larzeh.gmm.coefficients import Arrays
from larzeh.gmm.magnitudes import ms_from_mw
from larzeh.gmm.model import LN_10, Component, Model
from larzeh.gmm.ranges import ASSUMED_VS30, Range
from larzeh.gmm.terms import ln_distance, soft_soil, stiff_soil


class AmbraseysEtAl1996(Model):
    """log10 Y = c1 + c2 Ms + c4 log10 sqrt(Rjb^2 + h0^2) + soil, in g."""

    name = "AmbraseysEtAl1996"
    citation = "Ambraseys, Simpson & Bommer (1996)"
    component = Component.LARGER
    magnitude_scale = "Ms"
    distances = ("rjb_km",)
    ranges = (Range("ms", 4.0, 7.9), Range("rjb_km", 0, 260), ASSUMED_VS30)
    _file = "ambraseys_1996.csv"

    def _ln_median(self, c: Arrays, x: Arrays) -> Floats:
        source = LN_10 * (c.c1 + c.c2 * ms_from_mw(x.magnitude))
        site = LN_10 * (c.cs * soft_soil(x.vs30) + c.ca * stiff_soil(x.vs30))
        return source + site + c.c4 * ln_distance(x.rjb_km, c.h0)

    def _sigma(self, c: Arrays, x: Arrays) -> Floats:
        return LN_10 * c.sigma_log10
