"""Kale, Akkar, Ansari & Hamzehloo (2015), BSSA 105(2A), 963-980: the version for Iran."""

import numpy as np

from larzeh.arrays import Floats
from larzeh.gmm.coefficients import Arrays
from larzeh.gmm.conditions import rake_within
from larzeh.gmm.model import Component, Model
from larzeh.gmm.ranges import Range
from larzeh.gmm.terms import akkar_site_factors, ln_distance, sum_of_products

_HINGE_MAGNITUDE = 7.0


class KaleEtAl2015Iran(Model):
    """ln Y = ln Yref + ln S, with a sigma that depends on magnitude."""

    name = "KaleEtAl2015Iran"
    citation = "Kale, Akkar, Ansari & Hamzehloo (2015)"
    component = Component.GEOMETRIC_MEAN
    distances = ("rjb_km",)
    rupture_terms = ("rake",)
    nonlinear_site = True
    ranges = (
        Range("magnitude", 4, 8, verified=False),
        Range("rjb_km", 0, 200, verified=False),
        Range("vs30", 150, 1200, verified=False),
    )
    _file = "kale_2015.csv"
    _scatter_reads = ("magnitude",)

    def _derive(self, x: Arrays) -> dict[str, Floats]:
        rock_pga_g = np.exp(_ln_reference(self.table.pga, x))
        return akkar_site_factors(x.vs30, rock_pga_g, nonlinear=self.site_term == "published")

    def _ln_median(self, c: Arrays, x: Arrays) -> Floats:
        return _ln_reference(c, x) + sum_of_products((c.sb1, x.linear_site), (c.sb2, x.nonlinear_site))

    def _sigma(self, c: Arrays, x: Arrays) -> Floats:
        return _scatter_weight(c, x) * np.hypot(c.sd1, c.sd2)

    def _phi(self, c: Arrays, x: Arrays) -> Floats:
        return _scatter_weight(c, x) * c.sd1

    def _tau(self, c: Arrays, x: Arrays) -> Floats:
        return _scatter_weight(c, x) * c.sd2


def _ln_reference(c: Arrays, x: Arrays) -> Floats:
    """The motion at a Vs30 of 750 m/s. The anelastic coefficient b10 is zero for Iran."""
    excess = x.magnitude - _HINGE_MAGNITUDE
    source = sum_of_products(
        (c.b1, 1.0),
        (c.b2, np.minimum(excess, 0)),
        (c.b7, np.maximum(excess, 0)),
        (c.b3, (8.5 - x.magnitude) ** 2),
        (c.b8, rake_within(x.rake, -135, -45)),
        (c.b9, rake_within(x.rake, 45, 135)),
    )
    return source + (c.b4 + c.b5 * excess) * ln_distance(x.rjb_km, c.b6)


def _scatter_weight(c: Arrays, x: Arrays) -> Floats:
    """a1 up to M 6, a2 from M 6.5, and linear between."""
    return c.a1 + (c.a2 - c.a1) * np.clip((x.magnitude - 6) / 0.5, 0, 1)
