import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from larzeh.errors import InputError
from larzeh.records.measures import measure, velocity_and_displacement
from larzeh.records.motion import Motion
from larzeh.records.processing import Processing
from larzeh.records.spectra import response_spectrum, rotd
from validation import records

G = 9.80665


def noise(seed, count=200, dt_s=0.02):
    return Motion(np.random.default_rng(seed).standard_normal(count) * np.hanning(count) / 10, dt_s)


def sine(frequency_hz, seconds=20, dt_s=0.005):
    return Motion(0.2 * np.sin(2 * np.pi * frequency_hz * np.arange(0, seconds + dt_s / 2, dt_s)), dt_s)


def test_outside_checks(shared):
    checks = list(records.checks(shared))
    assert len(checks) == 5
    assert [check for check in checks if not check.passed] == []


@pytest.mark.parametrize("damping", [0, 0.05, 0.3])
def test_a_step_overshoots_by_the_closed_form_even_between_samples(damping):
    ground = np.concatenate([np.ones(300), (1 + np.cos(np.linspace(0, np.pi, 3000))) / 2])
    expected = 1 + np.exp(-np.pi * damping / np.sqrt(1 - damping**2))
    assert response_spectrum(Motion(ground, 0.02), [0.013, 0.05, 0.31, 2], damping) == pytest.approx(expected, rel=1e-3)


def test_a_short_pulse_peaks_after_the_record_ends():
    impulse, omega = 0.001, 2 * np.pi / 5
    decay = np.exp(-0.05 * np.arccos(0.05) / np.sqrt(1 - 0.05**2))
    assert response_spectrum(Motion(np.array([0, 1, 0]), 0.001), [5]) == pytest.approx(
        omega * impulse * decay, rel=1e-3
    )


@given(st.integers(0, 1000), st.floats(-2, 0.5), st.sampled_from([0.02, 0.05, 0.2]))
def test_spectra_agree_with_a_finely_stepped_filter(seed, log_period, damping):
    motion, omega, step_s = noise(seed), 2 * np.pi / 10**log_period, 0.0001
    ground = np.interp(np.arange(0, 8, step_s), motion.times_s, motion.acceleration_g, right=0)
    numerator, denominator, _step = signal.cont2discrete(
        ([omega**2], [1, 2 * damping * omega, omega**2]), step_s, "foh"
    )
    expected = np.abs(signal.lfilter(numerator.ravel(), denominator, ground)).max()
    assert response_spectrum(motion, [10**log_period], damping) == pytest.approx(expected, rel=2e-3)


def test_a_period_gives_the_same_among_any_others():
    periods = np.random.default_rng(0).permutation([0, *np.geomspace(0.01, 10, 70)])
    alone = [response_spectrum(noise(1), [period])[0] for period in periods]
    assert response_spectrum(noise(1), periods) == pytest.approx(alone, rel=2e-4)


def test_rotd_of_motion_along_one_line():
    motion, periods = noise(2), [0, 0.1, 1, 8]
    median, largest = rotd(motion.scaled(np.cos(np.pi / 6)), motion.scaled(0.5), periods)
    assert largest == pytest.approx(response_spectrum(motion, periods), rel=2e-3)
    assert median == pytest.approx(largest / np.sqrt(2))


@pytest.mark.parametrize(("periods", "damping"), [([-1], 0.05), ([np.nan], 0.05), ([1e-9], 0.05), ([1], 5), ([], 0.05)])
def test_impossible_oscillators_are_refused(periods, damping):
    with pytest.raises(InputError):
        response_spectrum(noise(0), periods, damping)


def test_components_with_different_steps_are_not_rotated():
    with pytest.raises(InputError, match="different time steps"):
        rotd(noise(0), noise(1, dt_s=0.01), [1])


def test_measures_of_a_sine():
    found, amplitude, omega = measure(sine(2)), 0.2 * G, 4 * np.pi
    assert found.pgv_cm_s == pytest.approx(200 * amplitude / omega, rel=1e-3)
    assert found.pgd_cm == pytest.approx(100 * amplitude / omega * 20, rel=1e-3)
    assert found.arias_m_s == pytest.approx(np.pi / (2 * G) * amplitude**2 * 10)
    assert found.cav_m_s == pytest.approx(2 / np.pi * amplitude * 20, rel=1e-3)
    assert (found.d5_75_s, found.d5_95_s) == pytest.approx((14, 18), abs=0.02)


@pytest.mark.parametrize(
    ("processing", "gain"),
    [
        (Processing(highpass_hz=2), 0.5**0.5),
        (Processing(lowpass_hz=2), 0.5**0.5),
        (Processing(lowpass_hz=1), 257**-0.5),
        (Processing(highpass_hz=0.2, lowpass_hz=25), 1),
    ],
)
def test_filters_have_butterworth_gain_and_shift_nothing(processing, gain):
    filtered = processing.apply(sine(2)).acceleration_g
    pad = (filtered.size - 4001) // 2
    assert filtered[pad + 1800 : pad + 2200] == pytest.approx(gain * sine(2).acceleration_g[1800:2200], abs=1e-4)


def test_a_high_pass_takes_out_drift():
    drifting = Motion(noise(3).acceleration_g + 0.01, 0.02, uncorrected=True)
    filtered = Processing(highpass_hz=0.1).apply(drifting)
    displacement = velocity_and_displacement(filtered)[1]
    assert abs(displacement[-1]) < 0.01 * np.abs(displacement).max()
    assert not filtered.uncorrected


def test_the_baseline_polynomial_is_removed():
    times = noise(4).times_s
    tilted = Motion(noise(4).acceleration_g + 0.1 - 0.03 * times + 0.01 * times**2, 0.02)
    expected = tilted.acceleration_g - np.polyval(np.polyfit(times, tilted.acceleration_g, 2), times)
    assert Processing(baseline=2).apply(tilted).acceleration_g == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    "keys", [{"lowpass_hz": 25}, {"highpass_hz": 5, "lowpass_hz": 1}, {"highpass_hz": 0}, {"baseline": 9}]
)
def test_impossible_processing_is_refused(keys):
    with pytest.raises(InputError):
        Processing(**keys).apply(noise(0))
