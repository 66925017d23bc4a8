"""Boore, Stewart, Seyhan & Atkinson (2014), Earthquake Spectra 30(3), 1057-1085 (NGA-West2)."""

import numpy as np

from larzeh.arrays import Floats
from larzeh.gmm.coefficients import Arrays
from larzeh.gmm.conditions import rake_within
from larzeh.gmm.model import Component, Model
from larzeh.gmm.ranges import Range
from larzeh.i18n import _


class BooreEtAl2014(Model):
    """ln Y = F_E + F_P + F_lin + F_nl + F_basin, with the global anelastic attenuation."""

    name = "BooreEtAl2014"
    citation = "Boore, Stewart, Seyhan & Atkinson (2014)"
    component = Component.ROTD50
    distances = ("rjb_km",)
    rupture_terms = ("rake",)
    site_terms = ("vs30", "z1pt0_km")
    nonlinear_site = True
    ranges = (
        Range("magnitude", 3, 8.5),
        Range("magnitude", 3, 7, style="normal"),
        Range("rjb_km", 0, 300),
        Range("vs30", 150, 1500),
    )
    _file = "boore_2014.csv"
    _scatter_reads = ("magnitude", "rjb_km", "vs30")

    def assumptions(self) -> list[str]:
        """Name the regional choices."""
        return [
            _(
                "The global anelastic attenuation is used. The basin term, which is "
                "Californian, applies only where Z1.0 is given."
            )
        ]

    def _ln_median(self, c: Arrays, x: Arrays) -> Floats:
        ln_median = _source(c, x) + _path(c, x) + c.c * np.log(np.minimum(x.vs30, c.Vc) / 760)
        if self.site_term == "published":
            pga = self.table.pga
            ln_median += _nonlinear_site(c, x, np.exp(_source(pga, x) + _path(pga, x)))
        return ln_median if np.isnan(x.z1pt0_km).all() else ln_median + _basin(c, x)

    def _phi(self, c: Arrays, x: Arrays) -> Floats:
        far = np.log(np.clip(x.rjb_km, c.R1, c.R2) / c.R1) / np.log(c.R2 / c.R1)
        soft = np.log(300 / np.clip(x.vs30, 225, 300)) / np.log(300 / 225)
        by_magnitude = c.phi1 + (c.phi2 - c.phi1) * np.clip(x.magnitude - 4.5, 0, 1)
        return np.asarray(by_magnitude + c.dPhiR * far - c.dPhiV * soft)

    def _tau(self, c: Arrays, x: Arrays) -> Floats:
        return c.tau1 + (c.tau2 - c.tau1) * np.clip(x.magnitude - 4.5, 0, 1)


def _source(c: Arrays, x: Arrays) -> Floats:
    """F_E: a constant per mechanism, quadratic in M below the hinge Mh and linear above."""
    mechanism = c.e1 + (c.e2 - c.e1) * rake_within(x.rake, -150, -30) + (c.e3 - c.e1) * rake_within(x.rake, 30, 150)
    excess = x.magnitude - c.Mh
    return mechanism + np.where(excess <= 0, c.e4 + c.e5 * excess, c.e6) * excess


def _path(c: Arrays, x: Arrays) -> Floats:
    """F_P = [c1 + c2 (M - 4.5)] ln R + (c3 + Dc3)(R - 1)."""
    distance = np.sqrt(x.rjb_km**2 + c.h**2)
    return np.asarray((c.c1 + c.c2 * (x.magnitude - 4.5)) * np.log(distance) + (c.c3 + c.Dc3) * (distance - 1))


def _nonlinear_site(c: Arrays, x: Arrays, rock_pga_g: Floats) -> Floats:
    """F_nl = f4 {exp[f5 (min(Vs30, 760) - 360)] - exp(400 f5)} ln[(PGAr + 0.1) / 0.1]."""
    softness = np.exp(c.f5 * (np.minimum(x.vs30, 760) - 360)) - np.exp(400 * c.f5)
    return np.asarray(c.f4 * softness * np.log1p(rock_pga_g / 0.1))


def _basin(c: Arrays, x: Arrays) -> Floats:
    """F_basin = min(f6 dz, f7) from 0.65 s up, where dz is Z1.0 less its mean for the Vs30."""
    mean_km = 0.001 * ((x.vs30**4 + 570.94**4) / (1360**4 + 570.94**4)) ** (-7.15 / 4)
    applies = (c.period_s >= 0.65) & ~np.isnan(x.z1pt0_km)
    return np.where(applies, np.minimum(c.f6 * (x.z1pt0_km - mean_km), c.f7), 0.0)
