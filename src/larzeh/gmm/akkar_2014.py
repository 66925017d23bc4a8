"""Akkar, Sandikkaya & Bommer (2014), Bull. Earthq. Eng. 12(1), 359-387: the Rjb version."""

import numpy as np

from larzeh.arrays import Floats
from larzeh.gmm.coefficients import Arrays
from larzeh.gmm.conditions import rake_within
from larzeh.gmm.model import Component, Model
from larzeh.gmm.ranges import Range
from larzeh.gmm.terms import akkar_site_factors, ln_distance, sum_of_products

_HINGE_MAGNITUDE = 6.75


class AkkarEtAl2014Rjb(Model):
    """ln Y = ln Yref + ln S, for Europe and the Middle East."""

    name = "AkkarEtAl2014Rjb"
    citation = "Akkar, Sandikkaya & Bommer (2014)"
    component = Component.GEOMETRIC_MEAN
    distances = ("rjb_km",)
    rupture_terms = ("rake",)
    nonlinear_site = True
    ranges = (Range("magnitude", 4, 8), Range("rjb_km", 0, 200), Range("vs30", 150, 1200))
    _file = "akkar_2014.csv"

    def _derive(self, x: Arrays) -> dict[str, Floats]:
        rock_pga_g = np.exp(_ln_reference(self.table.pga, x))
        return akkar_site_factors(x.vs30, rock_pga_g, nonlinear=self.site_term == "published")

    def _ln_median(self, c: Arrays, x: Arrays) -> Floats:
        return _ln_reference(c, x) + sum_of_products((c.b1, x.linear_site), (c.b2, x.nonlinear_site))

    def _phi(self, c: Arrays, x: Arrays) -> Floats:
        return c.phi

    def _tau(self, c: Arrays, x: Arrays) -> Floats:
        return c.tau


def _ln_reference(c: Arrays, x: Arrays) -> Floats:
    """The motion at a Vs30 of 750 m/s, with a hinge in its magnitude scaling."""
    excess = x.magnitude - _HINGE_MAGNITUDE
    source = sum_of_products(
        (c.a1, 1.0),
        (c.a2, np.minimum(excess, 0)),
        (c.a7, np.maximum(excess, 0)),
        (c.a3, (8.5 - x.magnitude) ** 2),
        (c.a8, rake_within(x.rake, -135, -45)),
        (c.a9, rake_within(x.rake, 45, 135)),
    )
    return source + (c.a4 + c.a5 * excess) * ln_distance(x.rjb_km, c.a6)
