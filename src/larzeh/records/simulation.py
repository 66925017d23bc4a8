"""Synthetic accelerograms by the stochastic point-source method (Boore 2003)."""

from dataclasses import dataclass

import numpy as np

from larzeh.arrays import Floats
from larzeh.i18n import _
from larzeh.records.motion import GRAVITY_M_S2, Motion, Recording
from larzeh.records.suite import DesignEarthquake

GENERIC_ROCK_VS30 = 620.0
STEP_S = 0.005

_SOURCE_VS_KM_S = 3.5
_SOURCE_DENSITY_G_CM3 = 2.8
# Generic rock of western North America, from Campbell (2003).
_ROCK_FREQUENCIES_HZ = np.array([0.01, 0.09, 0.16, 0.51, 0.84, 1.25, 2.26, 3.17, 6.05, 16.6, 61.2, 100.0])
_ROCK_AMPLIFICATION = np.array([1.0, 1.10, 1.18, 1.42, 1.58, 1.74, 2.06, 2.25, 2.58, 3.13, 4.0, 4.4])
# The window peaks at this share of its length, and ends at this share of its peak, as in Boore's program SMSIM.
_WINDOW_PEAK = 0.2
_WINDOW_END = 0.05
_WINDOW_DURATIONS = 2.0


@dataclass(frozen=True)
class Crust:
    """Source, path and site. Q = q0 f^q_exponent; amplitude falls as R^-near_spreading out to `hinge_km`.

    `depth_km` is added to the distance in quadrature. The defaults are Campbell's (2003) for western North America.
    """

    stress_bar: float = 100.0
    q0: float = 180.0
    q_exponent: float = 0.45
    near_spreading: float = 1.0
    hinge_km: float = 40.0
    far_spreading: float = 0.5
    kappa_s: float = 0.04
    depth_km: float = 8.0


REGIONS = {
    "generic": Crust(),
    # Davatgari Fami Tafreshi et al. (2021). Their kappa and amplification are not at hand: the generic ones stand in.
    "alborz": Crust(stress_bar=86, q0=146, q_exponent=0.91, near_spreading=1.01, hinge_km=70, far_spreading=1.37),
}


def fourier_amplitude_cm_s(
    frequencies_hz: Floats, earthquake: DesignEarthquake, crust: Crust, vs30: float = GENERIC_ROCK_VS30
) -> Floats:
    """C M0 (2 pi f)^2 / (1 + (f / fc)^2) Z(R) exp(-pi f R / (Q beta)) Amp(f) exp(-pi kappa f), for f above 0."""
    distance_km = np.hypot(earthquake.distance_km, crust.depth_km)
    constant = 0.55 * 2 * np.sqrt(0.5) / (4 * np.pi * _SOURCE_DENSITY_G_CM3 * _SOURCE_VS_KM_S**3) * 1e-20
    source = _moment_dyne_cm(earthquake) * (2 * np.pi * frequencies_hz) ** 2
    source /= 1 + (frequencies_hz / _corner_hz(earthquake, crust)) ** 2
    near_km = min(distance_km, crust.hinge_km)
    spreading = near_km**-crust.near_spreading * (distance_km / near_km) ** -crust.far_spreading
    travel_s = distance_km / (crust.q0 * frequencies_hz**crust.q_exponent * _SOURCE_VS_KM_S)
    decay = np.exp(-np.pi * frequencies_hz * (travel_s + crust.kappa_s))
    amplitude: Floats = constant * source * spreading * decay * _amplification(frequencies_hz, vs30)
    return amplitude


def simulate(
    earthquake: DesignEarthquake, crust: Crust, pairs: int, seed: int, vs30: float = GENERIC_ROCK_VS30
) -> list[Recording]:
    """Pairs of independent components. A pair depends on the seed and its own place in the list, not on `pairs`."""
    corner_hz = _corner_hz(earthquake, crust)
    window_s = _WINDOW_DURATIONS * (1 / corner_hz + 0.05 * np.hypot(earthquake.distance_km, crust.depth_km))
    # Shaping the spectrum spreads the noise both ways in time, over about a source period.
    margin = int(max(1 / corner_hz, 2.0) / STEP_S)
    window = np.pad(_window(np.arange(0, 1.5 * window_s, STEP_S) / window_s), margin)
    frequencies_hz = np.fft.rfftfreq(window.size, STEP_S).astype(np.float64)
    amplitude = np.append(0, fourier_amplitude_cm_s(frequencies_hz[1:], earthquake, crust, vs30))

    def component(pair: int, name: str, number: int) -> Motion:
        noise = np.fft.rfft(np.random.default_rng([seed, pair, number]).standard_normal(window.size) * window)
        noise /= np.sqrt(np.mean(np.abs(noise) ** 2))
        acceleration_cm_s2 = np.fft.irfft(noise * amplitude, window.size) / STEP_S
        return Motion(acceleration_cm_s2 / (100 * GRAVITY_M_S2), STEP_S, name, f"H{number}", synthetic=True)

    recordings = []
    for pair in range(1, pairs + 1):
        name = f"synthetic-{pair}"
        motions = component(pair, name, 1), component(pair, name, 2)
        event = _("Synthetic")
        recordings.append(Recording(name, motions, earthquake.magnitude, earthquake.distance_km, vs30, event))
    return recordings


def _moment_dyne_cm(earthquake: DesignEarthquake) -> float:
    return float(10 ** (1.5 * earthquake.magnitude + 16.05))


def _corner_hz(earthquake: DesignEarthquake, crust: Crust) -> float:
    return float(4.9e6 * _SOURCE_VS_KM_S * (crust.stress_bar / _moment_dyne_cm(earthquake)) ** (1 / 3))


def _window(share: Floats) -> Floats:
    """Saragoni and Hart's envelope, at times given as a share of the window's length."""
    power = -_WINDOW_PEAK * np.log(_WINDOW_END) / (1 + _WINDOW_PEAK * (np.log(_WINDOW_PEAK) - 1))
    envelope: Floats = (share / _WINDOW_PEAK * np.exp(1 - share / _WINDOW_PEAK)) ** power
    return envelope


def _amplification(frequencies_hz: Floats, vs30: float) -> Floats:
    """Quarter-wavelength amplification of generic rock whose top 30 m are slowed or quickened to `vs30`.

    The depth that was a quarter wavelength at frequency f, with travel time t = 1 / (4 f), is now reached in a time
    t'. So its amplification moves to the frequency 1 / (4 t'), and grows by sqrt(t' / t).
    """
    top_s = 30 / GENERIC_ROCK_VS30
    rock_hz = np.union1d(_ROCK_FREQUENCIES_HZ, [0.25 / top_s])
    rock = np.interp(np.log(rock_hz), np.log(_ROCK_FREQUENCIES_HZ), _ROCK_AMPLIFICATION)
    rock_s = 0.25 / rock_hz
    site_s = rock_s + np.minimum(rock_s, top_s) * (GENERIC_ROCK_VS30 / vs30 - 1)
    site: Floats = np.interp(np.log(frequencies_hz), np.log(0.25 / site_s), rock * np.sqrt(site_s / rock_s))
    return site
