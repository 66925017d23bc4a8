"""The HAZUS capacity curve: spectral acceleration against spectral displacement."""

import math
from dataclasses import dataclass

import numpy as np

from larzeh.arrays import Floats
from larzeh.errors import InputError
from larzeh.i18n import _

# An oscillator's displacement in cm is this times its acceleration in g times its period squared: g / 4 pi^2.
CM_PER_G_S2 = 980.665 / (4 * math.pi**2)


@dataclass(frozen=True)
class Capacity:
    """A straight line to yield, an ellipse that leaves it smoothly and is level at the ultimate point, then flat.

    With `ultimate_g` equal to `yield_g` there is no ellipse: the building is elastic, then perfectly plastic.
    """

    yield_cm: float
    yield_g: float
    ultimate_cm: float
    ultimate_g: float

    def __post_init__(self) -> None:
        if not (0 < self.yield_cm < self.ultimate_cm and self.yield_g > 0):
            raise InputError(_("A capacity curve needs a positive yield point and an ultimate displacement beyond it."))
        strongest_g = self.yield_g * (1 + self.ultimate_cm / self.yield_cm) / 2
        if not self.yield_g <= self.ultimate_g < strongest_g:
            raise InputError(
                _(
                    "No smooth capacity curve passes through these points. ultimate_g is {given:g}; it must be "
                    "at least {low:g} and below {high:.4g}.",
                    given=self.ultimate_g,
                    low=self.yield_g,
                    high=strongest_g,
                )
            )

    @property
    def stiffness_g_cm(self) -> float:
        return self.yield_g / self.yield_cm

    @property
    def period_s(self) -> float:
        """The elastic period."""
        return math.sqrt(self.yield_cm / (CM_PER_G_S2 * self.yield_g))

    def scaled(self, strength: float) -> "Capacity":
        """The curve of a building `strength` times as strong, with the same period and ductility."""
        return Capacity(
            self.yield_cm * strength, self.yield_g * strength, self.ultimate_cm * strength, self.ultimate_g * strength
        )

    def acceleration_g(self, displacement_cm: Floats) -> Floats:
        dy, ay, du, au = self.yield_cm, self.yield_g, self.ultimate_cm, self.ultimate_g
        if au == ay:
            return np.asarray(np.minimum(displacement_cm * self.stiffness_g_cm, ay))
        centre_g = (au**2 * dy - ay**2 * du) / (2 * au * dy - ay * dy - ay * du)
        height_g = au - centre_g
        width_squared = dy * height_g**2 * (du - dy) / (ay * (ay - centre_g))
        short_of_ultimate = np.clip(displacement_cm, dy, du) - du
        ellipse = centre_g + height_g * np.sqrt(1 - short_of_ultimate**2 / width_squared)
        return np.asarray(np.minimum(displacement_cm * self.stiffness_g_cm, ellipse))
