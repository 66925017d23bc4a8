"""Ambraseys, Douglas, Sarma & Smit (2005), Bull. Earthq. Eng. 3, 1-53: horizontal motion."""

import numpy as np

from larzeh.arrays import Floats
from larzeh.gmm.coefficients import Arrays
from larzeh.gmm.conditions import Conditions, rake_within
from larzeh.gmm.model import LN_10, LN_G_IN_M_S2, Component, Model
from larzeh.gmm.ranges import ASSUMED_VS30, Range
from larzeh.gmm.terms import ln_distance
from larzeh.i18n import _
from larzeh.notices import warn

_STRIKE_SLIP, _NORMAL, _THRUST, _ODD = range(4)
_MAGNITUDES = Range("magnitude", 5.0, 7.6, verified=False)


class AmbraseysEtAl2005(Model):
    """log10 Y = a1 + a2 M + (a3 + a4 M) log10 sqrt(Rjb^2 + a5^2) + soil + mechanism, in m/s2."""

    name = "AmbraseysEtAl2005"
    citation = "Ambraseys, Douglas, Sarma & Smit (2005)"
    component = Component.LARGER
    distances = ("rjb_km",)
    rupture_terms = ("rake", "dip")
    mechanisms = ("strike_slip", "normal", "thrust", "odd")
    ranges = (_MAGNITUDES, Range("rjb_km", 0, 100, verified=False), ASSUMED_VS30)
    _file = "ambraseys_2005.csv"
    _explicit_terms = ("mechanism",)
    _scatter_reads = ("magnitude",)

    def assumptions(self) -> list[str]:
        """Say how faults are classed, and where sigma is held."""
        classing = (
            _(
                "Faults are classed by the plunge of their P, T and B axes, after Frohlich & "
                "Apperson (1992); that the paper used this scheme unchanged is unverified. "
                "Set odd_mechanism = false to class them by rake alone."
            )
            if self.odd_mechanism
            else _("Faults are classed by rake alone, so none is in the paper's class 'odd'.")
        )
        return [classing, _("Outside Mw 5.0 to 7.6, sigma keeps its value at the nearer limit.")]

    def warn_outside_range(self, conditions: Conditions) -> None:
        """Warn also when the unverified scheme decides a result, by classing a fault as odd."""
        super().warn_outside_range(conditions)
        if not self.odd_mechanism or conditions.rake is None or conditions.dip is None:
            return
        rake, dip = np.asarray(conditions.rake, dtype=np.float64), np.asarray(conditions.dip, dtype=np.float64)
        if rake.shape != dip.shape:
            rake, dip = np.unique(rake)[:, None], np.unique(dip)
        derived = np.isnan(np.asarray(np.nan if conditions.mechanism is None else conditions.mechanism, dtype=float))
        if (derived & (_class_by_axes(Arrays({"rake": rake, "dip": dip})) == _ODD)).any():
            warn(
                _(
                    "{model} puts some faults in its class 'odd', with weaker motions, by an unverified scheme. Set "
                    "odd_mechanism = false in a study, or give the column mech in a table, to class them otherwise.",
                    model=self.name,
                )
            )

    def _ln_median(self, c: Arrays, x: Arrays) -> Floats:
        derived = _class_by_axes(x) if self.odd_mechanism else _class_by_rake(x)
        kind = np.where(np.isnan(x.mechanism), derived, x.mechanism)
        mechanism = c.a8 * (kind == _NORMAL) + c.a9 * (kind == _THRUST) + c.a10 * (kind == _ODD)
        source = LN_10 * (c.a1 + c.a2 * x.magnitude + mechanism) - LN_G_IN_M_S2
        # Unlike the other European models, this one counts exactly 360 m/s as soft.
        site = np.where(x.vs30 <= 360, LN_10 * c.a6, np.where(x.vs30 <= 750, LN_10 * c.a7, 0.0))
        path = (c.a3 + c.a4 * x.magnitude) * ln_distance(x.rjb_km, c.a5)
        return np.asarray(source + site + path)

    def _phi(self, c: Arrays, x: Arrays) -> Floats:
        return LN_10 * (c.phi_a - c.phi_b * _held(x.magnitude))

    def _tau(self, c: Arrays, x: Arrays) -> Floats:
        return LN_10 * (c.tau_a - c.tau_b * _held(x.magnitude))


def _held(magnitude: Floats) -> Floats:
    """Sigma falls linearly with magnitude, and would vanish if it were extrapolated."""
    return np.clip(magnitude, _MAGNITUDES.low, _MAGNITUDES.high)


def _class_by_axes(x: Arrays) -> Floats:
    """Thrust if the T axis plunges over 50 degrees; normal if P, strike-slip if B, over 60."""
    dip, rake = np.radians(x.dip), np.radians(x.rake)
    dip_slip = np.sin(dip) * np.sin(rake)
    steep_t = np.abs(np.cos(dip) + dip_slip) / np.sqrt(2) > np.sin(np.radians(50))
    steep_p = np.abs(np.cos(dip) - dip_slip) / np.sqrt(2) > np.sin(np.radians(60))
    steep_b = np.abs(np.sin(dip) * np.cos(rake)) > np.sin(np.radians(60))
    return np.select([steep_t, steep_p, steep_b], [_THRUST, _NORMAL, _STRIKE_SLIP], _ODD)


def _class_by_rake(x: Arrays) -> Floats:
    """The nearest of thrust, normal and strike-slip."""
    thrust = rake_within(x.rake, 45, 135, ends=True)
    return _THRUST * thrust + _NORMAL * rake_within(x.rake, -135, -45, ends=True)
