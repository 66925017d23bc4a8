"""Performance points: the spectral displacement that given shaking draws from a building.

Demand is the HAZUS standard spectrum, Sa(T) = min(Sa0.3, Sa1.0 / T, Sa1.0 TVD / T^2), TVD = 10^((Mw - 5) / 2) s.

The capacity-spectrum method and MADRS are implicit forwards but explicit backwards: a displacement fixes the period
and damping, and so the shaking that each of the three parts of the spectrum needs to reach it. Those three functions
are tabulated once per curve. The performance point is the least of their inverses, so nothing iterates.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from larzeh.arrays import Floats, Integers
from larzeh.damage.capacity import CM_PER_G_S2, Capacity

Method = Literal["capacity_spectrum", "madrs", "coefficient"]

FEMA_440_DAMPING_PCT = 5.0
# HAZUS's reduction of the plateau has no meaning once the effective damping passes 112%.
MOST_DAMPING_PCT = 30.0


@dataclass(frozen=True)
class Oscillator:
    """A capacity curve with its elastic damping, and its degradation factors for short, moderate and long shaking."""

    capacity: Capacity
    damping_pct: float
    kappas: tuple[float, ...]


def performance_point_cm(
    oscillator: Oscillator, sa03_g: Floats, sa10_g: Floats, magnitude: ArrayLike, method: Method, vs30: ArrayLike
) -> Floats:
    """Spectral displacement under 5%-damped Sa0.3 and Sa1.0 that already hold the site's effect.

    `magnitude` and `vs30` broadcast to the shape of the shaking. Only the coefficient method reads `vs30`.
    """
    mw = np.asarray(magnitude, dtype=float)
    corner_s = 10 ** ((mw - 5) / 2)
    if method == "coefficient":
        return _target_displacement_cm(oscillator.capacity, sa03_g, sa10_g, corner_s, np.asarray(vs30, dtype=float))
    demands = (sa03_g, sa10_g, sa10_g * corner_s)
    if method == "madrs":
        return _madrs_table(oscillator.capacity, oscillator.damping_pct).invert(*demands)

    durations = _durations(mw)
    displacement_cm = np.zeros(np.shape(sa03_g))
    for duration in np.unique(durations):
        table = _hazus_table(oscillator.capacity, oscillator.damping_pct, oscillator.kappas[duration])
        if durations.ndim == 0:
            return table.invert(*demands)
        chosen = np.broadcast_to(durations == duration, displacement_cm.shape)
        displacement_cm[chosen] = table.invert(*(demand[chosen] for demand in demands))
    return displacement_cm


def _durations(magnitude: Floats) -> Integers:
    """0 for short shaking (Mw 5.5 or less), 2 for long (7.5 or more), otherwise 1."""
    return np.asarray((magnitude > 5.5).astype(np.int64) + (magnitude >= 7.5))


@dataclass(frozen=True)
class _ReverseTable:
    """The logs of the Sa0.3, Sa1.0 and Sa1.0 TVD that bring a building to each displacement."""

    ln_displacement: Floats
    ln_demands: Floats

    @classmethod
    def of(cls, displacement_cm: Floats, period_s: Floats, plateau: Floats, beyond: Floats) -> "_ReverseTable":
        """`plateau` and `beyond` are the factors by which damping divides the spectrum."""
        acceleration_g = displacement_cm / (CM_PER_G_S2 * period_s**2)
        demands = acceleration_g * np.stack([plateau, period_s * beyond, period_s**2 * beyond])
        # Where the demand dips, as at the jumps of FEMA 440, the running maximum picks the first root.
        return cls(np.log(displacement_cm), np.maximum.accumulate(np.log(demands), axis=1))

    def invert(self, *demands: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            plateau, velocity, displacement = (
                np.interp(np.log(demand), needed, self.ln_displacement, left=-np.inf)
                for demand, needed in zip(demands, self.ln_demands, strict=True)
            )
        return np.asarray(np.exp(np.minimum(np.minimum(plateau, velocity), displacement)))


def _displacements_cm(capacity: Capacity) -> Floats:
    """One elastic point, since that part is exact in logs; fine steps from yield on; coarse ones far past collapse."""
    far_cm = 200 * capacity.ultimate_cm
    return np.concatenate(
        [
            [1e-9 * capacity.yield_cm],
            np.geomspace(capacity.yield_cm, capacity.ultimate_cm, 1500, endpoint=False),
            np.geomspace(capacity.ultimate_cm, far_cm, 1500, endpoint=False),
            np.geomspace(far_cm, 1e6 * far_cm, 100),
        ]
    )


@lru_cache(maxsize=512)
def _hazus_table(capacity: Capacity, elastic_pct: float, kappa: float) -> _ReverseTable:
    """Secant period; B = elastic + 100 kappa area / (2 pi D A), with Porter's (2009) loop area 4 A (D - A / Ke)."""
    displacement_cm = _displacements_cm(capacity)
    acceleration_g = capacity.acceleration_g(displacement_cm)
    plastic_share = 1 - acceleration_g / (capacity.stiffness_g_cm * displacement_cm)
    ln_damping = np.log(elastic_pct + 200 * kappa * plastic_share / np.pi)
    period_s = np.sqrt(displacement_cm / (CM_PER_G_S2 * acceleration_g))
    return _ReverseTable.of(
        displacement_cm, period_s, 2.12 / (3.21 - 0.68 * ln_damping), 1.65 / (2.31 - 0.41 * ln_damping)
    )


def _ductility(capacity: Capacity, displacement_cm: Floats) -> Floats:
    """Of the bilinear curve that has the same first slope, end point and area.

    With g the curve's shortfall from its elastic line, the equal-area yield displacement is D - 2 (integral of g) / g.
    This form does not cancel near yield.
    """
    shortfall_g = capacity.stiffness_g_cm * displacement_cm - capacity.acceleration_g(displacement_cm)
    twice_area = np.cumsum(np.diff(displacement_cm, prepend=0) * (shortfall_g + np.append(0, shortfall_g[:-1])))
    past_yield = displacement_cm > capacity.yield_cm
    plastic_cm = np.divide(twice_area, shortfall_g, out=np.zeros_like(twice_area), where=past_yield)
    return np.asarray(displacement_cm / (displacement_cm - plastic_cm))


@lru_cache(maxsize=512)
def _madrs_table(capacity: Capacity, elastic_pct: float) -> _ReverseTable:
    """FEMA 440's effective period and damping for any capacity curve, in three ranges of ductility."""
    displacement_cm = _displacements_cm(capacity)
    ductility = _ductility(capacity, displacement_cm)
    excess = ductility - 1
    ranges = [ductility < 4, ductility <= 6.5]
    lengthening = np.select(
        ranges,
        [1 + 0.20 * excess**2 - 0.038 * excess**3, 1.28 + 0.13 * excess],
        1 + 0.89 * (np.sqrt(excess / (1 + 0.05 * (ductility - 2))) - 1),
    )
    scaled = 0.64 * np.maximum(excess, 5.5)
    added_pct = np.select(
        ranges,
        [4.9 * excess**2 - 1.1 * excess**3, 14.0 + 0.32 * excess],
        19 * (scaled - 1) / scaled**2 * lengthening**2,
    )
    reduction = 4 / (5.6 - np.log(elastic_pct + added_pct))
    return _ReverseTable.of(displacement_cm, lengthening * capacity.period_s, reduction, reduction)


def _target_displacement_cm(
    capacity: Capacity, sa03_g: Floats, sa10_g: Floats, corner_s: Floats, vs30: Floats
) -> Floats:
    """FEMA 440's coefficient method: Sd = C1 C2 Sa(Te) Te^2 g / 4 pi^2, on the 5%-damped spectrum."""
    period_s = capacity.period_s
    elastic_g = np.minimum(sa03_g, sa10_g / period_s * np.minimum(1, corner_s / period_s))
    overload = np.maximum(elastic_g / capacity.yield_g - 1, 0)
    site_factor = np.select([vs30 >= 760, vs30 >= 360], [130.0, 90.0], 60.0)
    c1 = 1 + overload / (site_factor * max(period_s, 0.2) ** 2) if period_s <= 1.0 else 1.0
    c2 = 1 + (overload / period_s) ** 2 / 800 if period_s <= 0.7 else 1.0
    return np.asarray(c1 * c2 * CM_PER_G_S2 * elastic_g * period_s**2)
