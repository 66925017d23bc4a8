"""Campbell & Bozorgnia (2003), BSSA 93(1), 314-331: near-source horizontal motion."""

import numpy as np

from larzeh.arrays import Floats
from larzeh.gmm.coefficients import Arrays
from larzeh.gmm.conditions import rake_within
from larzeh.gmm.model import Component, Model
from larzeh.gmm.ranges import ASSUMED_VS30, Range
from larzeh.i18n import _

_REVERSE, _THRUST = 1, 2
_FIRM_SOIL, _VERY_FIRM_SOIL, _SOFT_ROCK, _FIRM_ROCK = range(4)
_SEISMOGENIC_DEPTH_KM = 3.0


class CampbellBozorgnia2003(Model):
    """ln Y = c1 + c2 M + c3 (8.5 - M)^2 + c4 ln R + mechanism + site + hanging wall."""

    name = "CampbellBozorgnia2003"
    citation = "Campbell & Bozorgnia (2003)"
    component = Component.GEOMETRIC_MEAN
    distances = ("rrup_km", "rjb_km")
    rupture_terms = ("rake", "dip")
    mechanisms = ("strike_slip_or_normal", "reverse", "thrust")
    site_classes = ("firm_soil", "very_firm_soil", "soft_rock", "firm_rock")
    ranges = (Range("magnitude", 5.0, 7.7), Range("rrup_km", 0, 60), ASSUMED_VS30)
    _file = "campbell_bozorgnia_2003.csv"
    _explicit_terms = ("rseis_km", "mechanism", "site_class")
    _scatter_reads = ("magnitude",)

    def assumptions(self) -> list[str]:
        """Say what stands in for the paper's distance and geological classes."""
        return [
            _("Rseis is the distance to the rupture below 3 km; where that is unknown, it is Rrup and at least 3 km."),
            _("The paper's geological site classes are parted at a Vs30 of 368, 421 and 830 m/s."),
        ]

    def _ln_median(self, c: Arrays, x: Arrays) -> Floats:
        rseis = _given_or(x.rseis_km, np.maximum(x.rrup_km, _SEISMOGENIC_DEPTH_KM))
        dip_slip = rake_within(x.rake, 22.5, 157.5, ends=True)
        kind = _given_or(x.mechanism, dip_slip * np.where(x.dip > 45, _REVERSE, _THRUST))
        ground = _given_or(x.site_class, 1.0 * (x.vs30 >= 368) + (x.vs30 > 421) + (x.vs30 > 830))
        very_firm, soft_rock, firm_rock = (ground == name for name in (_VERY_FIRM_SOIL, _SOFT_ROCK, _FIRM_ROCK))

        curvature = (8.5 - x.magnitude) ** 2
        source = c.c1 + c.c2 * x.magnitude + c.c3 * curvature
        mechanism = c.c10 * (kind == _REVERSE) + c.c11 * (kind == _THRUST)
        site = c.c12 * very_firm + c.c13 * soft_rock + c.c14 * firm_rock
        near_source = c.c5 + c.c6 * (very_firm | soft_rock) + c.c7 * firm_rock
        saturation_km = near_source * np.exp(c.c8 * x.magnitude + c.c9 * curvature)
        path = 0.5 * c.c4 * np.log(rseis**2 + saturation_km**2)
        hanging_wall = _hanging_wall(x, rseis) * (kind >= _REVERSE) * (ground != _FIRM_SOIL)
        return np.asarray(source + mechanism + site + path + c.c15 * hanging_wall)

    def _sigma(self, c: Arrays, x: Arrays) -> Floats:
        return np.asarray(c.c16 - 0.07 * np.minimum(x.magnitude, 7.4))


def _given_or(given: Floats, derived: Floats) -> Floats:
    return np.where(np.isnan(given), derived, given)


def _hanging_wall(x: Arrays, rseis_km: Floats) -> Floats:
    """The hanging-wall taper: within 5 km of the rupture's projection, for dips up to 70."""
    above = np.maximum(1 - x.rjb_km / 5, 0) * (x.dip <= 70)
    return np.asarray(above * np.clip(x.magnitude - 5.5, 0, 1) * np.minimum(rseis_km / 8, 1))
