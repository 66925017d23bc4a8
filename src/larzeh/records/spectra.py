"""Response spectra by the exact step of Nigam and Jennings (1969), and RotD50 (Boore 2010)."""

from collections.abc import Sequence

import numpy as np

from larzeh.arrays import Floats, Integers
from larzeh.compiled import kernel
from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.records.motion import Motion

DEFAULT_PERIODS_S = (
    *(0.0, 0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.075, 0.085, 0.1, 0.12, 0.15, 0.17, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45),
    *(0.5, 0.6, 0.7, 0.75, 0.8, 0.9, 1.0, 1.1, 1.25, 1.5, 1.75, 2.0, 2.5, 3.0, 3.5, 4.0, 5.0, 7.5, 10.0),
)
SHORTEST_PERIOD_S = 0.001
LONGEST_PERIOD_S = 100.0

# A sine sampled 72 times a cycle shows its peak within 0.1 %.
_SAMPLES_PER_CYCLE = 72
_MOST_SUBSTEPS = 256
_COSTLY_SUBSTEPS = 16

# The spectrum's loop steps _BLOCK oscillators side by side. Their values lie in rows of one flat array, at offsets
# known when compiling, which lets the compiler use vector instructions. The first eight rows are the step's weights.
_BLOCK = 32
_STIFFNESS, _VISCOSITY, _RISE, _BULGE, _U, _V, _LAST_U, _LAST_V, _PEAK, _BOUND, _SIZE = (
    row * _BLOCK for row in range(8, 19)
)


def response_spectrum(
    motion: Motion, periods_s: Floats | Sequence[float], damping: float = 0.05, *, at_samples: bool = False
) -> Floats:
    """Pseudo-spectral acceleration in g: PSA = w^2 max|u|, where u'' + 2 damping w u' + w^2 u = -a. Period 0 is PGA.

    Peaks between samples and in the free vibration after the record count. With `at_samples` the peak is read
    at the record's own samples, as most other programs read it.

    >>> step = Motion(np.ones(400), 0.01)
    >>> response_spectrum(step, [0, 1], damping=0).round(3)
    array([1., 2.])
    """
    periods = checked_periods(periods_s, damping)
    spectrum = np.full(periods.size, motion.pga_g)
    flexible = periods > 0
    if not flexible.any():
        return spectrum
    count = int(flexible.sum())
    padded = np.pad(periods[flexible], (0, -count % _BLOCK), mode="edge")
    omega, dt = 2 * np.pi / padded, motion.dt_s
    damped = omega * np.sqrt(1 - damping**2)
    substeps = _substeps(padded, dt, at_least=8)

    rows = np.zeros((_SIZE // _BLOCK, padded.size))
    rows[:8] = _step_coefficients(omega, damping, dt)
    rows[_STIFFNESS // _BLOCK] = omega**2
    rows[_VISCOSITY // _BLOCK] = 2 * damping * omega
    rows[_RISE // _BLOCK] = np.minimum(1 / damped, dt)
    rows[_BULGE // _BLOCK] = 0 if at_samples else np.minimum(dt**2 / 8, 2 / omega**2)
    fine = np.ascontiguousarray(_step_coefficients(omega, damping, dt / substeps).T)
    ground = np.append(motion.acceleration_g, 0.0)
    for start in range(0, count, _BLOCK):
        block = slice(start, start + _BLOCK)
        work = rows[:, block].flatten()
        oscillators = fine[block], substeps[block], min(_BLOCK, count - start)
        if not at_samples and substeps[block].max() > _COSTLY_SUBSTEPS:
            # A quick first pass at the samples sets a peak that few steps can hope to beat.
            quick = work.copy()
            quick[_BULGE : _BULGE + _BLOCK] = 0
            _track_peaks(ground, dt, quick, *oscillators)
            work[_PEAK : _PEAK + _BLOCK] = quick[_PEAK : _PEAK + _BLOCK]
        _track_peaks(ground, dt, work, *oscillators)
        rows[:, block] = work.reshape(-1, _BLOCK)

    u, v = rows[_U // _BLOCK], rows[_V // _BLOCK]
    turn = np.arctan2(v * damped, omega**2 * u + damping * omega * v) % np.pi
    free = np.exp(-damping * omega * turn / damped) * (
        u * np.cos(turn) + (v + damping * omega * u) / damped * np.sin(turn)
    )
    spectrum[flexible] = (omega**2 * np.maximum(rows[_PEAK // _BLOCK], np.abs(free)))[:count]
    return spectrum


def rotd(
    first: Motion, second: Motion, periods_s: Floats | Sequence[float], damping: float = 0.05
) -> tuple[Floats, Floats]:
    """RotD50 and RotD100 in g: the median and the largest PSA over 180 directions, one degree apart.

    The longer component is cut to the length of the shorter, as PEER does.
    """
    if not np.isclose(first.dt_s, second.dt_s, rtol=1e-6, atol=0):
        raise InputError(
            _(
                "{first} and {second} have different time steps, so they cannot be rotated. "
                "Give the two horizontal components of one recording.",
                first=first.label,
                second=second.label,
            )
        )
    periods = checked_periods(periods_s, damping)
    length = min(first.acceleration_g.size, second.acceleration_g.size)
    pair = np.stack([first.acceleration_g[:length], second.acceleration_g[:length]])
    angles = np.radians(np.arange(180.0))
    cosines, sines = np.cos(angles), np.sin(angles)
    peaks = np.empty((periods.size, angles.size))
    for index, period in enumerate(periods):
        x, y = pair if period == 0 else _pseudo_accelerations(pair, first.dt_s, period, damping)
        peaks[index] = _peaks_by_direction(x, y, cosines, sines)
    return np.median(peaks, axis=1), peaks.max(axis=1)


def checked_periods(periods_s: Floats | Sequence[float], damping: float = 0.05) -> Floats:
    """The periods as an array, once they and the damping ratio are known to be usable."""
    periods = np.atleast_1d(np.asarray(periods_s, dtype=np.float64))
    if not periods.size:
        raise InputError(_("Give one period or more."), key="periods")
    usable = (periods == 0) | ((periods >= SHORTEST_PERIOD_S) & (periods <= LONGEST_PERIOD_S))
    if not usable.all():
        raise InputError(
            _(
                "The period {value:g} s cannot be used. Give 0 for PGA, or {low:g} to {high:g} s.",
                value=periods[~usable][0],
                low=SHORTEST_PERIOD_S,
                high=LONGEST_PERIOD_S,
            ),
            key="periods",
        )
    if not 0 <= damping < 1:
        raise InputError(
            _("The damping ratio is {value:g}. Give a fraction below 1, such as 0.05 for 5%.", value=damping),
            key="damping",
        )
    return periods


def _substeps(periods_s: Floats, dt_s: float, at_least: int) -> Integers:
    return np.clip(np.ceil(_SAMPLES_PER_CYCLE * dt_s / periods_s), at_least, _MOST_SUBSTEPS).astype(np.int64)


def _step_coefficients(omega: Floats, damping: float, dt: float | Floats) -> Floats:
    """Eight rows: the weights of u, v and the step's first and last accelerations in the next u, then in the next v."""
    root = np.sqrt(1 - damping**2)
    angle = omega * root * dt
    decay = np.exp(-damping * omega * dt)
    sine, cosine = decay * np.sin(angle), decay * np.cos(angle)
    ratio, lag = damping / root, 2 * damping / (omega * dt)
    u_from_u = ratio * sine + cosine
    return np.stack(
        [
            u_from_u,
            sine / (omega * root),
            -(lag + ((1 - 2 * damping**2) / angle - ratio) * sine - (1 + lag) * cosine) / omega**2,
            -(1 - lag + (2 * damping**2 - 1) * sine / angle + lag * cosine) / omega**2,
            -omega * sine / root,
            cosine - ratio * sine,
            -((omega / root + ratio / dt) * sine + (cosine - 1) / dt) / omega**2,
            -(1 - u_from_u) / (omega**2 * dt),
        ]
    )


def _pseudo_accelerations(pair: Floats, dt_s: float, period_s: float, damping: float) -> list[Floats]:
    """w^2 u for each component, on a step that shows its peaks, and on into the free vibration."""
    omega = 2 * np.pi / period_s
    # An oscillator far stiffer than the sampling follows the ground, whose peaks are at the samples.
    substeps = int(_substeps(np.array([max(period_s, 2 * dt_s)]), dt_s, at_least=2)[0])
    weights = _step_coefficients(np.array([omega]), damping, dt_s / substeps).ravel()
    tail = int(period_s / dt_s) + 2
    return [omega**2 * _history(np.pad(ground, (0, tail)), weights, substeps) for ground in pair]


@kernel(fastmath=True)
def _track_peaks(ground: Floats, dt: float, work: Floats, fine: Floats, substeps: Integers, count: int) -> None:
    """Step a block of oscillators through the record, and look inside a step only where a new peak could hide.

    Within a step u'' is a damped sine, so its first value and slope bound it, and that bounds how far u can
    bulge past the larger of its two end values.
    """
    for sample in range(ground.size - 1):
        start, end = ground[sample], ground[sample + 1]
        slope = (end - start) / dt
        suspects = 0
        for i in range(_BLOCK):
            u, v = work[_U + i], work[_V + i]
            next_u = work[i] * u + work[_BLOCK + i] * v + work[2 * _BLOCK + i] * start + work[3 * _BLOCK + i] * end
            work[_V + i] = (
                work[4 * _BLOCK + i] * u
                + work[5 * _BLOCK + i] * v
                + work[6 * _BLOCK + i] * start
                + work[7 * _BLOCK + i] * end
            )
            work[_U + i], work[_LAST_U + i], work[_LAST_V + i] = next_u, u, v
            curvature = start + work[_VISCOSITY + i] * v + work[_STIFFNESS + i] * u
            jerk = slope - 0.5 * work[_VISCOSITY + i] * curvature + work[_STIFFNESS + i] * v
            bound = max(abs(u), abs(next_u)) + work[_BULGE + i] * (abs(curvature) + abs(jerk) * work[_RISE + i])
            peak = max(work[_PEAK + i], abs(next_u))
            work[_PEAK + i], work[_BOUND + i] = peak, bound
            suspects += bound > 1.0001 * peak
        if suspects == 0:
            continue
        for i in range(count):
            peak = work[_PEAK + i]
            if work[_BOUND + i] > 1.0001 * peak:
                u, v = work[_LAST_U + i], work[_LAST_V + i]
                before, rise = start, (end - start) / substeps[i]
                for _substep in range(substeps[i] - 1):
                    after = before + rise
                    u, v = (
                        fine[i, 0] * u + fine[i, 1] * v + (fine[i, 2] * before + fine[i, 3] * after),
                        fine[i, 4] * u + fine[i, 5] * v + (fine[i, 6] * before + fine[i, 7] * after),
                    )
                    peak, before = max(peak, abs(u)), after
                work[_PEAK + i] = peak


@kernel(fastmath=True)
def _history(ground: Floats, weights: Floats, substeps: int) -> Floats:
    displacement = np.empty((ground.size - 1) * substeps)
    u = v = 0.0
    for sample in range(ground.size - 1):
        before = ground[sample]
        rise = (ground[sample + 1] - before) / substeps
        for substep in range(substeps):
            after = before + rise
            u, v = (
                weights[0] * u + weights[1] * v + (weights[2] * before + weights[3] * after),
                weights[4] * u + weights[5] * v + (weights[6] * before + weights[7] * after),
            )
            displacement[sample * substeps + substep], before = u, after
    return displacement


@kernel(fastmath=True)
def _peaks_by_direction(x: Floats, y: Floats, cosines: Floats, sines: Floats) -> Floats:
    """A point nearer the origin than the least peak so far raises no peak; a coarse first pass makes that most."""
    peaks = np.zeros(cosines.size)
    least = 0.0
    for stride in (97, 1):
        for point in range(0, x.size, stride):
            if x[point] ** 2 + y[point] ** 2 > least**2:
                least = 1e300
                for angle in range(cosines.size):
                    peaks[angle] = max(peaks[angle], abs(x[point] * cosines[angle] + y[point] * sines[angle]))
                    least = min(least, peaks[angle])
    return peaks
