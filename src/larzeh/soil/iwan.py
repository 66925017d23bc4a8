"""Nonlinear response in the time domain: Iwan (1967) springs in a lumped-mass column on a dashpot base."""

from dataclasses import dataclass

import numpy as np

from larzeh.arrays import Floats
from larzeh.compiled import kernel
from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.records.motion import GRAVITY_M_S2, Motion
from larzeh.soil.curves import SoilCurve
from larzeh.soil.profile import Profile

VISCOUS_FREQUENCY_HZ = 5.0
LONGEST_STEP_S = 0.001
MOST_SUBLAYER_STEPS = 2e10

_STABILITY_MARGIN = 0.9
_QUIET_PERIODS = 4
_REDUCTION_STRAINS = np.logspace(-7, 0, 141)
# Sublayers are stepped in blocks of _LANES, padded with empty ones, so that the compiler uses vector instructions.
_LANES = 8


@dataclass(frozen=True, eq=False)
class Springs:
    """Elastic-perfectly-plastic springs side by side. Stiffness is a fraction of Gmax."""

    stiffness: Floats
    slip_strain: Floats

    @classmethod
    def from_curve(cls, curve: SoilCurve) -> "Springs":
        """A spring for each point of the table. Slopes are clipped so that the backbone never stiffens or softens."""
        slopes = np.diff(curve.g_gmax * curve.strain, prepend=0) / np.diff(curve.strain, prepend=0)
        stiffness = -np.diff(np.maximum(np.minimum.accumulate(slopes), 0), append=0)
        active = stiffness > 1e-12
        return cls(stiffness[active], curve.strain[active])

    def g_gmax_at(self, strain: Floats) -> Floats:
        """The backbone's secant modulus."""
        return np.minimum(1, self.slip_strain / np.maximum(strain, 1e-30)[:, None]) @ self.stiffness

    def damping_at(self, strain: Floats) -> Floats:
        """The damping ratio of Masing loops of this amplitude."""
        strain = np.maximum(strain, 1e-30)
        slip = np.maximum(strain[:, None] - self.slip_strain, 0) @ (self.stiffness * self.slip_strain)
        damping: Floats = 2 / np.pi * slip / (strain**2 * self.g_gmax_at(strain))
        return damping


@dataclass(frozen=True, eq=False)
class IwanSolution:
    """`g_gmax` and `damping` are the secant modulus and the loop's damping at each sublayer's peak strain."""

    surface_g: Floats
    dt_s: float
    peak_acceleration_g: Floats
    peak_strain: Floats
    g_gmax: Floats
    damping: Floats


def reduction_factors(curve: SoilCurve, strain: Floats) -> Floats:
    """The share F of a Masing loop's area that gives the curve's damping above its small-strain value (MRDF).

    F is at most 1: a wider loop would unload more stiffly than Gmax.
    """
    masing = Springs.from_curve(curve).damping_at(strain)
    wanted = np.maximum(curve.damping_at(strain) - curve.damping[0], 0)
    factors = np.ones(strain.size)
    np.divide(wanted, masing, out=factors, where=masing > wanted)
    return factors


def solve_iwan(profile: Profile, motion: Motion, viscous_damping: float, match_damping: bool) -> IwanSolution:
    """Response to an outcrop motion by central differences.

    A viscous stress beta Gmax (strain rate) gives the ratio `viscous_damping` at 5 Hz. With `match_damping`
    (Phillips and Hashash 2009), stress = F (springs' stress) + (1 - F) Gm strain, where F and the secant modulus
    Gm belong to the largest strain so far. That keeps the backbone and narrows every loop by F.
    """
    count = len(profile.layers)
    gmax = profile.density_kg_m3 * profile.vs_m_s**2
    beta = viscous_damping / (np.pi * VISCOUS_FREQUENCY_HZ)
    half_mass = profile.density_kg_m3 * profile.thickness_m / 2
    mass = np.append(half_mass, 0) + np.append(0, half_mass)
    quiet = int(_QUIET_PERIODS * profile.period_s / motion.dt_s) + 1
    ground = np.pad(motion.acceleration_g * GRAVITY_M_S2, (0, quiet))
    substeps = int(np.ceil(motion.dt_s / _stable_step_s(gmax / profile.thickness_m, mass, beta) - 1e-9))
    _refuse_endless(profile, ground.size * substeps)
    # The surface is kept at 1 ms or a little finer, however short the step.
    keep_every = max(1, int(LONGEST_STEP_S * substeps / motion.dt_s + 1e-9))
    dt = motion.dt_s / substeps

    groups = profile.layers_by_curve()
    springs = {curve: Springs.from_curve(curve) for curve in groups}
    width = -(-count // _LANES) * _LANES
    stiffness, slip = np.zeros((2, max(each.stiffness.size for each in springs.values()), width))
    reduction = np.ones((count, _REDUCTION_STRAINS.size))
    for curve, members in groups.items():
        used = springs[curve].stiffness.size
        stiffness[:used, members] = springs[curve].stiffness[:, None] * gmax[members]
        slip[:used, members] = springs[curve].slip_strain[:, None]
        if match_damping:
            reduction[members] = reduction_factors(curve, _REDUCTION_STRAINS)

    surface = np.zeros((ground.size - 1) * substeps // keep_every + 1)
    peak_strain, peak_acceleration = np.zeros((2, count))
    base_impedance = profile.bedrock.density_kg_m3 * profile.bedrock.vs_m_s
    _march(
        *(ground, substeps, dt, keep_every),
        *(dt / profile.thickness_m, 1 / mass, base_impedance * dt / (2 * mass[-1]), beta * gmax / dt),
        *(stiffness, slip, match_damping, reduction),
        *(surface, peak_strain, peak_acceleration),
    )
    g_gmax, damping = np.empty((2, count))
    for curve, members in groups.items():
        g_gmax[members] = springs[curve].g_gmax_at(peak_strain[members])
        damping[members] = springs[curve].damping_at(peak_strain[members])
        if match_damping:
            damping[members] *= reduction_factors(curve, peak_strain[members])
    return IwanSolution(
        surface / GRAVITY_M_S2, dt * keep_every, peak_acceleration / GRAVITY_M_S2, peak_strain, g_gmax, damping
    )


def _stable_step_s(stiffness: Floats, mass: Floats, beta: float) -> float:
    """2 / w (sqrt(1 + x^2) - x), for Gershgorin's bound w on the highest frequency and its damping ratio x."""
    omega = np.sqrt(np.max(2 * (np.append(stiffness, 0) + np.append(0, stiffness)) / mass))
    damping = beta * omega / 2
    return min(LONGEST_STEP_S, float(_STABILITY_MARGIN * 2 / omega / (np.hypot(1, damping) + damping)))


def _refuse_endless(profile: Profile, steps: int) -> None:
    if steps * max(len(profile.layers), _LANES) > MOST_SUBLAYER_STEPS:
        thinnest = np.argmin(profile.thickness_m / profile.vs_m_s)
        raise InputError(
            _(
                "The nonlinear analysis would take {steps:.2g} time steps, because the layer at {depth:.2f} m "
                "is only {thickness:g} m thick. Join it to its neighbour.",
                steps=steps,
                depth=profile.top_m[thinnest],
                thickness=profile.thickness_m[thinnest],
            )
        )


@kernel(fastmath=True)
def _march(
    ground: Floats,
    substeps: int,
    dt: float,
    keep_every: int,
    strain_per_velocity: Floats,
    inverse_mass: Floats,
    dashpot: float,
    viscosity: Floats,
    stiffness: Floats,
    slip: Floats,
    match_damping: bool,
    reduction: Floats,
    surface: Floats,
    peak_strain: Floats,
    peak_acceleration: Floats,
) -> None:
    """Velocities are those of the sublayers' boundaries, relative to the rock outcrop. The last three are filled."""
    count, width = peak_strain.size, stiffness.shape[1]
    elastic_strain = np.zeros(stiffness.shape)
    velocity, stress = np.zeros(count + 1), np.zeros(count + 1)
    increment, spring_stress = np.zeros(width), np.zeros(width)
    strain, share, secant = np.zeros(count), np.zeros(count), np.zeros(count)
    step = 0
    for sample in range(ground.size - 1):
        rise = (ground[sample + 1] - ground[sample]) / substeps
        for substep in range(substeps):
            for i in range(count):
                increment[i] = (velocity[i] - velocity[i + 1]) * strain_per_velocity[i]
                strain[i] += increment[i]
                spring_stress[i] = 0.0
            for spring in range(stiffness.shape[0]):
                for i in range(width):
                    limit = slip[spring, i]
                    stretch = min(max(elastic_strain[spring, i] + increment[i], -limit), limit)
                    elastic_strain[spring, i] = stretch
                    spring_stress[i] += stiffness[spring, i] * stretch
            if match_damping:
                for i in range(count):
                    if abs(strain[i]) > peak_strain[i]:
                        secant[i] = spring_stress[i] / strain[i]
                        share[i] = _reduction_at(reduction[i], abs(strain[i]))
                    spring_stress[i] = share[i] * spring_stress[i] + (1 - share[i]) * secant[i] * strain[i]
            # stress[0] is the free surface's, so stress[i + 1] is sublayer i's.
            for i in range(count):
                stress[i + 1] = spring_stress[i] + viscosity[i] * increment[i]
                peak_strain[i] = max(peak_strain[i], abs(strain[i]))
            outcrop = ground[sample] + rise * substep
            for i in range(count):
                acceleration = (stress[i] - stress[i + 1]) * inverse_mass[i]
                velocity[i] += dt * (acceleration - outcrop)
                peak_acceleration[i] = max(peak_acceleration[i], abs(acceleration))
            push = dt * (stress[count] * inverse_mass[count] - outcrop)
            velocity[count] = (velocity[count] * (1 - dashpot) + push) / (1 + dashpot)
            if step % keep_every == 0:
                surface[step // keep_every] = -stress[1] * inverse_mass[0]
            step += 1


@kernel
def _reduction_at(table: Floats, strain: float) -> float:
    last = table.size - 1
    place = last * np.log(strain / _REDUCTION_STRAINS[0]) / np.log(_REDUCTION_STRAINS[-1] / _REDUCTION_STRAINS[0])
    place = min(max(place, 0.0), last - 1e-9)
    below = int(place)
    return float(table[below] + (place - below) * (table[below + 1] - table[below]))
