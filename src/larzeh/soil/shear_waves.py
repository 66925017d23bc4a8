"""Linear and equivalent-linear response in the frequency domain (Schnabel, Lysmer and Seed 1972)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from larzeh.arrays import Floats
from larzeh.compiled import kernel
from larzeh.records.motion import GRAVITY_M_S2, Motion
from larzeh.soil.profile import Profile

Complexes = NDArray[np.complex128]

# Iteration stops when no layer's modulus or damping changes by more than this fraction.
TOLERANCE = 3e-4
_MOST_RINGING_CYCLES = 200


@dataclass(frozen=True, eq=False)
class WaveSolution:
    """`change` is each layer's relative change of modulus or damping that one more iteration would make."""

    surface_g: Floats
    peak_acceleration_g: Floats
    peak_strain: Floats
    g_gmax: Floats
    damping: Floats
    change: Floats


def solve_linear(profile: Profile, motion: Motion) -> WaveSolution:
    """Response to an outcrop motion, with Gmax and each curve's first damping value."""
    column = _Column(profile, motion)
    g_gmax, damping = _small_strain_properties(profile)
    return column.solution(g_gmax, damping, column.peak_strain(g_gmax, damping), np.zeros(g_gmax.size))


def solve_equivalent_linear(profile: Profile, motion: Motion, strain_ratio: float, max_iterations: int) -> WaveSolution:
    """Repeat the linear analysis until each layer's properties suit `strain_ratio` times its peak strain."""
    column = _Column(profile, motion)
    groups = profile.layers_by_curve()
    next_g_gmax, next_damping = _small_strain_properties(profile)
    for _iteration in range(max_iterations):
        g_gmax, damping = next_g_gmax.copy(), next_damping.copy()
        peak_strain = column.peak_strain(g_gmax, damping)
        for curve, members in groups.items():
            effective_strain = strain_ratio * peak_strain[members]
            next_g_gmax[members] = curve.g_gmax_at(effective_strain)
            next_damping[members] = curve.damping_at(effective_strain)
        change = np.maximum(np.abs(next_g_gmax / g_gmax - 1), np.abs(next_damping - damping) / (damping + 1e-6))
        if change.max() <= TOLERANCE:
            break
    return column.solution(g_gmax, damping, peak_strain, change)


def transfer_functions(profile: Profile, frequencies_hz: Floats) -> tuple[Floats, Floats]:
    """Small-strain amplitude of the surface motion over the rock outcrop's, and over the motion within at the base."""
    velocity, impedance_ratio = _complex_properties(profile, *_small_strain_properties(profile))
    delay = profile.thickness_m / velocity
    # An extra layer of bedrock with no thickness has the base for its top.
    delay, impedance_ratio = np.append(delay, 0), np.append(impedance_ratio, 1)
    waves = np.empty((delay.size, 2), dtype=np.complex128)
    surface, base = np.empty(len(frequencies_hz)), np.empty(len(frequencies_hz))
    for index, frequency in enumerate(frequencies_hz):
        unit = np.ones(2, dtype=np.complex128)
        _propagate(delay, impedance_ratio, 2 * np.pi * frequency, unit, np.ones_like(delay), False, waves)
        surface[index], base[index] = abs(waves[0, 1]), abs(waves[-1, 1])
    return surface, surface / base


class _Column:
    """A profile and the Fourier transform of its input, for one analysis after another."""

    def __init__(self, profile: Profile, motion: Motion) -> None:
        self.profile = profile
        self.thickness_m = profile.thickness_m
        samples = motion.acceleration_g.size
        # Zeros after the record, so that the column comes to rest before the transform wraps round to the start.
        self.length = fft.next_fast_len(samples + max(samples, int(_ringing_s(profile) / motion.dt_s)), real=True)
        self.omega_step = 2 * np.pi / (self.length * motion.dt_s)
        self.outcrop = fft.rfft(motion.acceleration_g, self.length)
        self.outcrop_velocity = np.zeros_like(self.outcrop)
        self.outcrop_velocity[1:] = (
            self.outcrop[1:] * GRAVITY_M_S2 / (1j * self.omega_step * np.arange(1, self.outcrop.size))
        )
        self.waves = np.empty((self.thickness_m.size, self.outcrop.size), dtype=np.complex128)

    def peak_strain(self, g_gmax: Floats, damping: Floats) -> Floats:
        return _peaks(self._histories(g_gmax, damping, strain=True))

    def solution(self, g_gmax: Floats, damping: Floats, peak_strain: Floats, change: Floats) -> WaveSolution:
        acceleration = self._histories(g_gmax, damping, strain=False)
        return WaveSolution(acceleration[0].copy(), _peaks(acceleration), peak_strain, g_gmax, damping, change)

    def _histories(self, g_gmax: Floats, damping: Floats, strain: bool) -> Floats:
        """Strain at each layer's middle, (upgoing - downgoing velocity) / V*, or else acceleration at its top."""
        velocity, impedance_ratio = _complex_properties(self.profile, g_gmax, damping)
        source, scale = (self.outcrop_velocity, 1 / velocity) if strain else (self.outcrop, np.ones_like(velocity))
        _propagate(self.thickness_m / velocity, impedance_ratio, self.omega_step, source, scale, strain, self.waves)
        histories: Floats = fft.irfft(self.waves, self.length)
        return histories


def _peaks(histories: Floats) -> Floats:
    peaks: Floats = np.maximum(histories.max(axis=1), -histories.min(axis=1))
    return peaks


def _small_strain_properties(profile: Profile) -> tuple[Floats, Floats]:
    return np.ones(len(profile.layers)), np.array([layer.curve.damping[0] for layer in profile.layers])


def _complex_properties(profile: Profile, g_gmax: Floats, damping: Floats) -> tuple[Complexes, Complexes]:
    """Each layer's V* = sqrt(G* / density), with G* = G (sqrt(1 - 4 D^2) + 2iD), and its impedance over the next's."""
    rock = profile.bedrock
    ratios = np.append(damping, rock.damping)
    modulus = np.append(g_gmax, 1.0) * (np.sqrt(1 - 4 * ratios**2) + 2j * ratios)
    velocity = np.append(profile.vs_m_s, rock.vs_m_s) * np.sqrt(modulus)
    impedance = np.append(profile.density_kg_m3, rock.density_kg_m3) * velocity
    return velocity[:-1], impedance[:-1] / impedance[1:]


def _ringing_s(profile: Profile) -> float:
    """About the time in which material damping and radiation into the rock bring the first mode down 1,000 times."""
    rock = profile.bedrock
    impedance = (profile.density_kg_m3 * profile.vs_m_s).min() / (rock.density_kg_m3 * rock.vs_m_s)
    damping = _small_strain_properties(profile)[1].min() + 2 / np.pi * min(impedance, 0.5)
    return float(profile.period_s * min(np.log(1000) / (2 * np.pi * damping), _MOST_RINGING_CYCLES))


@kernel(fastmath=True)
def _propagate(
    delay: Complexes,
    impedance_ratio: Complexes,
    omega_step: float,
    source: Complexes,
    scale: Complexes,
    difference: bool,
    out: Complexes,
) -> None:
    """Fill out[layer, k], at frequency k omega_step, with scale[layer] times the waves that `source` sends in.

    That is the sum of the upgoing and downgoing waves at the layer's top, or their `difference` at its middle.
    Amplitudes are carried without the factor exp(i omega delay), which overflows in deep soft columns; the pass
    back up puts in its inverse, which only decays. On evenly spaced frequencies the exponentials are powers.
    """
    layers = delay.size
    half_step = np.empty(layers, dtype=np.complex128)
    half = np.empty(layers, dtype=np.complex128)
    waves = np.empty(layers, dtype=np.complex128)
    for layer in range(layers):
        half_step[layer] = np.exp(-0.5j * omega_step * delay[layer])
        half[layer] = 1.0
    for k in range(source.size):
        up = down = 1.0 + 0.0j
        for layer in range(layers):
            whole = half[layer] * half[layer]
            waves[layer] = (up - down * whole) * half[layer] if difference else (up + down) * whole
            down = down * (whole * whole)
            mean, spread = 0.5 * (up + down), 0.5 * impedance_ratio[layer] * (up - down)
            up, down = mean + spread, mean - spread
        carried = source[k] * up.conjugate() * (0.5 / (up.real**2 + up.imag**2))
        for layer in range(layers - 1, -1, -1):
            out[layer, k] = waves[layer] * scale[layer] * carried
            carried *= half[layer] * half[layer]
            half[layer] *= half_step[layer]
