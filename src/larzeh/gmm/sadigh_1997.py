"""Sadigh, Chang, Egan, Makdisi & Youngs (1997), Seismol. Res. Lett. 68(1), 180-189: rock."""

import numpy as np

from larzeh.arrays import Floats
from larzeh.gmm.coefficients import Arrays
from larzeh.gmm.conditions import rake_within
from larzeh.gmm.model import Component, Model
from larzeh.gmm.ranges import Range
from larzeh.i18n import _


class SadighEtAl1997(Model):
    """ln Y = c1 + c2 M + c3 (8.5 - M)^2.5 + c4 ln[Rrup + exp(c5 + c6 M)] + c7 ln(Rrup + 2).

    The third term is the corrected form of a misprint in the paper's table.
    """

    name = "SadighEtAl1997"
    citation = "Sadigh, Chang, Egan, Makdisi & Youngs (1997)"
    component = Component.GEOMETRIC_MEAN
    distances = ("rrup_km",)
    rupture_terms = ("rake",)
    site_terms = ()
    ranges = (
        Range("magnitude", 4, 8, verified=False),
        Range("rrup_km", 0, 100, verified=False),
        Range("vs30", 750, 1500, verified=False),
    )
    _file = "sadigh_1997.csv"
    _scatter_reads = ("magnitude",)

    def assumptions(self) -> list[str]:
        """Say that Vs30 is not read."""
        return [_("The relation for rock is used at every site, whatever its Vs30.")]

    def _ln_median(self, c: Arrays, x: Arrays) -> Floats:
        small = x.magnitude <= 6.5
        source = (
            np.where(small, c.c1_small, c.c1_large)
            + np.where(small, c.c2_small, c.c2_large) * x.magnitude
            + c.c3 * np.maximum(8.5 - x.magnitude, 0) ** 2.5
            + np.log(1.2) * rake_within(x.rake, 45, 135, ends=True)
        )
        saturation_km = np.exp(
            np.where(small, c.c5_small, c.c5_large) + np.where(small, c.c6_small, c.c6_large) * x.magnitude
        )
        path = c.c4 * np.log(x.rrup_km + saturation_km) + c.c7 * np.log(x.rrup_km + 2)
        return np.asarray(source + path)

    def _sigma(self, c: Arrays, x: Arrays) -> Floats:
        return np.where(x.magnitude > c.maxmag, c.maxsigma, c.sigma0 + c.magfactor * x.magnitude)
