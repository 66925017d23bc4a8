"""Peaks, energy and duration of an accelerogram."""

from dataclasses import dataclass

import numpy as np

from larzeh.arrays import Floats
from larzeh.records.motion import GRAVITY_M_S2, Motion


@dataclass(frozen=True)
class Measures:
    """`d5_75_s` and `d5_95_s` are significant durations: the time in which Arias intensity grows from 5 % on."""

    pga_g: float
    pgv_cm_s: float
    pgd_cm: float
    arias_m_s: float
    cav_m_s: float
    d5_75_s: float
    d5_95_s: float


def measure(motion: Motion) -> Measures:
    """Arias intensity is pi / (2 g) times the integral of a^2; cumulative absolute velocity is the integral of |a|."""
    acceleration = motion.acceleration_g * GRAVITY_M_S2
    arias = np.pi / (2 * GRAVITY_M_S2) * integrate(acceleration**2, motion.dt_s)
    start, three_quarters, end = np.interp(np.array([0.05, 0.75, 0.95]) * arias[-1], arias, motion.times_s)
    velocity, displacement = velocity_and_displacement(motion)
    return Measures(
        pga_g=motion.pga_g,
        pgv_cm_s=float(np.abs(velocity).max()),
        pgd_cm=float(np.abs(displacement).max()),
        arias_m_s=float(arias[-1]),
        cav_m_s=float(integrate(np.abs(acceleration), motion.dt_s)[-1]),
        d5_75_s=float(three_quarters - start),
        d5_95_s=float(end - start),
    )


def velocity_and_displacement(motion: Motion) -> tuple[Floats, Floats]:
    """Histories in cm/s and cm, from rest."""
    velocity = integrate(motion.acceleration_g * (100 * GRAVITY_M_S2), motion.dt_s)
    return velocity, integrate(velocity, motion.dt_s)


def integrate(values: Floats, dt_s: float) -> Floats:
    """The running integral by the trapezoidal rule, from zero."""
    return np.concatenate([[0.0], np.cumsum(values[1:] + values[:-1]) * (dt_s / 2)])
