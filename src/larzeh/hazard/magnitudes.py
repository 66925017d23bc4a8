"""How often a source has earthquakes of each magnitude."""

import math
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from larzeh.arrays import Floats
from larzeh.errors import InputError
from larzeh.i18n import _

Shape = Literal["exponential", "characteristic", "single"]
Anchor = Literal["annual_rate", "a_value", "moment_rate"]

LN10 = math.log(10)
# Youngs & Coppersmith (1985): the flat part spans half a unit, at the height of the exponential one unit below it.
FLAT_WIDTH = 0.5
_FLAT_DROP = 1.0
_MOMENT_SLOPE = 1.5 * LN10


def seismic_moment_nm(mw: ArrayLike) -> Floats:
    """log10 M0 = 1.5 Mw + 9.05, in N m."""
    return np.asarray(10 ** (1.5 * np.asarray(mw, dtype=float) + 9.05))


def moment_rate_nm(area_km2: float, slip_mm_yr: float, shear_modulus_pa: float) -> float:
    """The moment that a fault stores each year: shear modulus x area x slip rate."""
    return shear_modulus_pa * area_km2 * 1e6 * slip_mm_yr * 1e-3


@dataclass(frozen=True, eq=False)
class MagnitudeRates:
    """The yearly number of earthquakes at each of a list of magnitudes."""

    magnitudes: Floats
    annual_rates: Floats

    def __post_init__(self) -> None:
        if len(self.magnitudes) != len(self.annual_rates):
            message = _(
                "There are {magnitudes} magnitudes and {rates} rates. Give one rate for each magnitude.",
                magnitudes=len(self.magnitudes),
                rates=len(self.annual_rates),
            )
            raise InputError(message)

    @property
    def mmax(self) -> float:
        return float(self.magnitudes.max())

    def binned(self, step: float) -> Self:
        """Listed magnitudes are kept as they are."""
        return self

    def rate_above(self, magnitude: ArrayLike) -> Floats:
        reached = self.magnitudes >= np.asarray(magnitude)[..., None] - 1e-9
        return np.asarray(reached @ self.annual_rates)

    def scaled(self, factor: float) -> Self:
        return replace(self, annual_rates=self.annual_rates * factor)


@dataclass(frozen=True)
class MagnitudeLaw:
    """A continuous distribution between `mmin` and `mmax`, and how active it is.

    "exponential" is the truncated Gutenberg-Richter law, "characteristic" that of Youngs & Coppersmith (1985), and
    "single" puts every earthquake at `mmax`. `anchor` says what `activity` is, and so what stays fixed when a branch
    changes `mmax` or `b`: the yearly number at or above `mmin`, the a-value of the cumulative yearly law, or the
    moment in N m a year, of which the earthquakes below `mmin` release their part.
    """

    shape: Shape
    b: float
    mmin: float
    mmax: float
    anchor: Anchor
    activity: float

    def __post_init__(self) -> None:
        least = self.mmin + (FLAT_WIDTH if self.shape == "characteristic" else 0.0)
        if self.shape != "single" and not self.mmax > least:
            message = _(
                "The largest magnitude, {mmax:.2f}, must be above {least:.2f}. Raise mmax or lower mmin.",
                mmax=self.mmax,
                least=least,
            )
            raise InputError(message, key="mmax")
        if not self.b > 0:
            raise InputError(_("The b-value is {b:g}. It must be above 0, and is usually near 1.", b=self.b), key="b")

    def rate_above(self, magnitude: ArrayLike) -> Floats:
        """The yearly number of earthquakes at or above a magnitude; those below `mmin` are not counted."""
        if self.shape == "single":
            return self.binned(1.0).rate_above(magnitude)
        return self._scale() * self._unscaled_above(np.clip(magnitude, self.mmin, self.mmax))

    def binned(self, step: float) -> MagnitudeRates:
        """Rates at the centres of bins that start at `mmin`; the last is narrower where `mmax` cuts it."""
        if self.shape == "single":
            per_event = float(seismic_moment_nm(self.mmax)) if self.anchor == "moment_rate" else 1.0
            return MagnitudeRates(np.array([self.mmax]), np.array([self.activity / per_event]))
        edges = bin_edges(self.mmin, self.mmax, step)
        return MagnitudeRates(bin_centres(edges), -np.diff(self.rate_above(edges)))

    def scaled(self, factor: float) -> Self:
        activity = self.activity + math.log10(factor) if self.anchor == "a_value" else self.activity * factor
        return replace(self, activity=activity)

    def starting_at(self, mmin: float) -> Self:
        """The same law, cut or extended to another least magnitude."""
        moved = replace(self, mmin=mmin)
        if self.anchor != "annual_rate" or self.shape == "single":
            return moved
        return replace(moved, activity=self._scale() * float(self._unscaled_above(mmin)))

    @property
    def _knee(self) -> float:
        """Where the exponential part ends."""
        return self.mmax - FLAT_WIDTH if self.shape == "characteristic" else self.mmax

    @property
    def _flat_density(self) -> float:
        return float(self.b * LN10 * 10 ** (-self.b * (self._knee - _FLAT_DROP)))

    def _unscaled_above(self, magnitude: ArrayLike) -> Floats:
        """The cumulative rate for an a-value of zero."""
        exponential = 10 ** (-self.b * np.minimum(magnitude, self._knee)) - 10 ** (-self.b * self._knee)
        flat = self._flat_density * (self.mmax - np.maximum(magnitude, self._knee))
        return np.asarray(np.maximum(exponential, 0.0) + flat)

    def _scale(self) -> float:
        """10 to the a-value."""
        if self.anchor == "a_value":
            return float(10**self.activity)
        if self.anchor == "annual_rate":
            return self.activity / float(self._unscaled_above(self.mmin))
        # The moment is integrated from magnitude 0, which keeps it finite for any b-value.
        beta = self.b * LN10
        growth = _MOMENT_SLOPE - beta
        integral = math.expm1(growth * self._knee) / growth if growth else self._knee
        at_zero, at_knee, at_top = seismic_moment_nm([0.0, self._knee, self.mmax])
        moment = beta * at_zero * integral + self._flat_density * (at_top - at_knee) / _MOMENT_SLOPE
        return self.activity / float(moment)


Distribution = MagnitudeLaw | MagnitudeRates


def characteristic_law(b: float, mmin: float, mmax: float, flat_rate: float) -> MagnitudeLaw:
    """The law of Youngs & Coppersmith (1985) that has `flat_rate` earthquakes a year in its flat part."""
    unit = MagnitudeLaw("characteristic", b, mmin, mmax, "annual_rate", 1.0)
    return unit.scaled(flat_rate / float(unit.rate_above(mmax - FLAT_WIDTH)))


def bin_edges(low: float, high: float, step: float) -> Floats:
    """Edges a step apart from `low`, and then `high`."""
    count = max(1, math.ceil((high - low) / step - 1e-6))
    return np.append(low + step * np.arange(count), high)


def bin_centres(edges: Floats) -> Floats:
    # Rounded, so that branches and sources with the same bins have equal magnitudes.
    return np.round((edges[:-1] + edges[1:]) / 2, 9)
