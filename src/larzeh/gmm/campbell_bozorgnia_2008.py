"""Campbell & Bozorgnia (2008), Earthquake Spectra 24(1), 139-171 (NGA-West1)."""

import numpy as np

from larzeh.arrays import Floats
from larzeh.gmm.coefficients import Arrays
from larzeh.gmm.conditions import rake_within
from larzeh.gmm.model import Component, Model
from larzeh.gmm.ranges import Range
from larzeh.gmm.terms import sum_of_products
from larzeh.i18n import _

_ROCK_VS30 = 1100.0
_NEUTRAL_Z2PT5_KM = 2.0
# The site term's constants c and n, which are the same for every measure.
_C, _N = 1.88, 1.18


class CampbellBozorgnia2008(Model):
    """ln Y = f_mag + f_dis + f_flt + f_hng + f_site + f_sed."""

    name = "CampbellBozorgnia2008"
    citation = "Campbell & Bozorgnia (2008)"
    component = Component.GMROTI50
    distances = ("rrup_km", "rjb_km")
    rupture_terms = ("rake", "dip", "ztor_km")
    site_terms = ("vs30", "z2pt5_km")
    nonlinear_site = True
    ranges = (
        Range("magnitude", 4, 8.5),
        Range("magnitude", 4, 8, verified=False, style="reverse"),
        Range("magnitude", 4, 7.5, verified=False, style="normal"),
        Range("rrup_km", 0, 200),
        Range("vs30", 150, 1500),
        Range("ztor_km", 0, 15),
        Range("dip", 15, 90),
        Range("z2pt5_km", 0, 10),
    )
    _file = "campbell_bozorgnia_2008.csv"
    _scatter_reads = ("vs30_to_n", "rock_pga_g")

    def assumptions(self) -> list[str]:
        """Name the default basin depth."""
        return [_("Where Z2.5 is not given it is taken as 2 km, at which the basin term is zero.")]

    def _derive(self, x: Arrays) -> dict[str, Floats]:
        z2pt5 = np.where(np.isnan(x.z2pt5_km), _NEUTRAL_Z2PT5_KM, x.z2pt5_km)
        ln_vs30 = np.log(np.minimum(x.vs30, _ROCK_VS30))
        terms = {
            "buried_reverse": rake_within(x.rake, 30, 150) * np.minimum(x.ztor_km, 1),
            "normal": rake_within(x.rake, -150, -30),
            "hanging_wall": _hanging_wall(x),
            "shallow_basin": np.minimum(z2pt5 - 1, 0),
            "deep_basin": np.exp(-0.75) * (1 - np.exp(-0.25 * np.maximum(z2pt5 - 3, 0))),
            "ln_vs30": ln_vs30,
            "vs30_to_n": np.exp(_N * ln_vs30),
        }
        pga = self.table.pga
        ln_pga = _linear_motion(pga, Arrays(vars(x) | terms))
        # A1100: the site's PGA with its Vs30 raised to 1100 m/s, and its basin depth unchanged.
        terms["rock_pga_g"] = np.exp(ln_pga + _site_slope(pga) * (np.log(_ROCK_VS30) - ln_vs30))
        terms["ln_pga"] = ln_pga + _nonlinear_site(pga, Arrays(terms)) if self.site_term == "published" else ln_pga
        return terms

    def _ln_median(self, c: Arrays, x: Arrays) -> Floats:
        ln_median = _linear_motion(c, x)
        if self.site_term == "published":
            ln_median += _nonlinear_site(c, x)
        # Below 0.25 s, SA may not fall under the site's PGA.
        for row in np.flatnonzero((c.period_s > 0) & (c.period_s < 0.25)):
            np.maximum(ln_median[row], x.ln_pga, out=ln_median[row])
        return ln_median

    def _sigma(self, c: Arrays, x: Arrays) -> Floats:
        return self._with_soil(c.phi_lnY**2 + c.tau_lnY**2, c, x)

    def _phi(self, c: Arrays, x: Arrays) -> Floats:
        return self._with_soil(c.phi_lnY**2, c, x)

    def _tau(self, c: Arrays, x: Arrays) -> Floats:
        return c.tau_lnY

    def _with_soil(self, linear_variance: Floats, c: Arrays, x: Arrays) -> Floats:
        """sqrt(variance + alpha^2 pA^2 + 2 alpha rho pY pA).

        alpha is the slope of f_site against ln A1100; pY and pA are phi at the base of the soil.
        """
        if self.site_term == "linear":
            return np.sqrt(linear_variance)
        base, base_pga = (np.sqrt(row.phi_lnY**2 - row.phi_lnAF**2) for row in (c, self.table.pga))
        # Here and below, working in place spares an array of every measure at every site for each step.
        alpha_over_k2 = sum_of_products((np.ones_like(c.k1), 1.0), (_C * c.k1**-_N, x.vs30_to_n / x.rock_pga_g))
        np.reciprocal(alpha_over_k2, out=alpha_over_k2)
        alpha_over_k2 -= x.rock_pga_g / (x.rock_pga_g + _C)
        # This difference turns negative from k1 up, where the soil is linear.
        np.maximum(alpha_over_k2, 0, out=alpha_over_k2)
        variance: Floats = alpha_over_k2 * (c.k2 * base_pga) ** 2
        variance += 2 * c.k2 * c.rho * base * base_pga
        variance *= alpha_over_k2
        variance += linear_variance
        np.sqrt(variance, out=variance)
        return variance


def _site_slope(c: Arrays) -> Floats:
    """The linear site term is this times ln(min(Vs30, 1100) / k1)."""
    return c.c10 + c.k2 * _N


def _linear_motion(c: Arrays, x: Arrays) -> Floats:
    """ln Y with the linear site term at every Vs30."""
    distance = np.log(x.rrup_km**2 + c.c6**2) * (0.5 * c.c4 + 0.5 * c.c5 * x.magnitude)
    total = sum_of_products(
        (c.c0 - _site_slope(c) * np.log(c.k1), 1.0),
        (c.c1, x.magnitude),
        (c.c2, np.maximum(x.magnitude - 5.5, 0)),
        (c.c3, np.maximum(x.magnitude - 6.5, 0)),
        (c.c7, x.buried_reverse),
        (c.c8, x.normal),
        (c.c9, x.hanging_wall),
        (_site_slope(c), x.ln_vs30),
        (c.c11, x.shallow_basin),
        (c.c12 * c.k3, x.deep_basin),
    )
    total += distance
    return total


def _hanging_wall(x: Arrays) -> Floats:
    """f_hng / c9: the product of tapers in distance, magnitude, depth and dip."""
    reach = np.where(x.ztor_km < 1, np.maximum(x.rrup_km, np.sqrt(x.rjb_km**2 + 1)), x.rrup_km)
    by_distance = 1 - x.rjb_km / np.maximum(reach, np.maximum(x.rjb_km, 1e-9))
    by_magnitude = np.clip(2 * (x.magnitude - 6), 0, 1)
    by_depth = np.maximum(1 - x.ztor_km / 20, 0)
    by_dip = np.minimum((90 - x.dip) / 20, 1)
    return np.asarray(by_magnitude * by_depth * by_dip * by_distance)


def _nonlinear_site(c: Arrays, x: Arrays) -> Floats:
    """f_site less its linear form: k2 ln{[A1100 (k1 / Vs30)^n + c] / (A1100 + c)} below k1, and zero above."""
    share = x.rock_pga_g / (x.rock_pga_g + _C)
    term = sum_of_products((c.k1**_N, share / x.vs30_to_n), (np.ones_like(c.k1), 1 - share))
    np.maximum(term, 1.0, out=term)
    np.log(term, out=term)
    term *= c.k2
    return term
