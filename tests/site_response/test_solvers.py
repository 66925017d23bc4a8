from dataclasses import replace

import numpy as np
import pytest

from larzeh.errors import InputError
from larzeh.notices import collect_warnings
from larzeh.records.motion import Motion
from larzeh.records.spectra import response_spectrum
from larzeh.soil.curves import curve_names, darendeli, elastic, menq, named_curve
from larzeh.soil.iwan import Springs
from larzeh.soil.profile import Bedrock, Layer, Profile
from larzeh.soil.randomise import toro_profiles
from larzeh.soil.response import Analysis, respond, warn_findings
from validation import site_response as checks
from validation.site_response import PERIODS_S, profile, synthetic_motion

MOTION = synthetic_motion()
CLAY = named_curve("vd91_pi15")
ONE_LAYER = Profile((Layer(20, 200, 18, CLAY),), Bedrock(900, 22, 0))
WEAK_SEAM = Profile(
    (Layer(6, 300, 18, CLAY), Layer(4, 120, 17, darendeli(0, 80)), Layer(25, 400, 19, CLAY)), Bedrock(1200)
)


def test_outside_checks_that_need_no_records():
    assert [check.passed for check in checks.checks(None)] == [True] * 4


@pytest.mark.parametrize("group", [checks.other_programs, checks.shake91, checks.halved_sublayers])
def test_outside_checks_with_real_records(shared, group):
    found = list(group(shared))
    assert len(found) >= 2
    assert [check for check in found if not check.passed] == []


def test_nonlinear_meets_linear_with_real_records(shared):
    assert checks.same_viscosity_at_tiny_amplitude(shared).passed


def test_nonlinear_at_tiny_amplitude_is_the_closed_form_for_a_viscous_layer():
    motion, length = MOTION.scaled(1e-5), 2**14
    omega = 2 * np.pi * np.fft.rfftfreq(length, motion.dt_s)
    velocity = 200 * np.sqrt(1 + 1j * omega * 0.02 / (5 * np.pi))
    transfer = 1 / (np.cos(omega * 20 / velocity) + 1j * 18 * velocity / (22 * 900) * np.sin(omega * 20 / velocity))
    exact = Motion(np.fft.irfft(np.fft.rfft(motion.acceleration_g, length) * transfer), motion.dt_s)
    ours = respond(ONE_LAYER, motion, Analysis(viscous_damping=0.02))
    assert ours.spectrum(PERIODS_S) == pytest.approx(response_spectrum(exact, PERIODS_S), rel=0.01)


def test_both_domains_give_the_same_strain_and_acceleration_with_depth():
    soil = replace(ONE_LAYER, layers=(Layer(20, 200, 18, elastic(0)),)).subdivided(np.array([80]))
    smooth = Motion(0.1 * np.sin(np.arange(400) * 0.1) * np.hanning(400), 0.005)
    waves, springs = (respond(soil, smooth, Analysis(method, True, 0)) for method in ("linear", "iwan"))
    assert springs.peak_strain == pytest.approx(waves.peak_strain, rel=0.01)
    assert springs.peak_acceleration_g == pytest.approx(waves.peak_acceleration_g, rel=0.01)


@pytest.mark.parametrize("analysis", [Analysis(), Analysis(unloading="mrdf"), Analysis("eql")])
@pytest.mark.parametrize("soil", [ONE_LAYER, WEAK_SEAM])
def test_halving_the_sublayers_of_thick_layers_changes_little(soil, analysis):
    assert checks.halving_change(soil, MOTION, analysis) < 0.05


@pytest.mark.parametrize(
    ("name", "percent"),
    [
        ("vd91_pi15", [0.2, 3.4, 12.2, 28.5]),
        ("vd91_pi30", [0, 1.8, 9, 23.7]),
        ("epri93_sand_6-15m", [0.2, 4, 17.5, 41.4]),
    ],
)
def test_masing_damping_matches_values_worked_separately(name, percent):
    damping = Springs.from_curve(named_curve(name)).damping_at(np.array([1e-5, 1e-4, 1e-3, 1e-2]))
    assert 100 * damping == pytest.approx(percent, abs=0.06)


@pytest.mark.parametrize("name", curve_names())
def test_every_curve_gives_positive_springs_that_start_at_gmax(name):
    curve = named_curve(name)
    springs = Springs.from_curve(curve)
    assert springs.stiffness.min() > 0
    assert springs.stiffness.sum() == pytest.approx(curve.g_gmax[0])


@pytest.mark.parametrize(("unloading", "expected"), [("masing", 0.175), ("mrdf", 0.125 - 0.0114)])
def test_loops_in_a_shaken_column_have_the_damping_they_should(unloading, expected):
    """One sublayer on stiff rock is a mass on a spring, whose loop can be read from the surface motion."""
    soil = Profile((Layer(10, 200, 19.6133, named_curve("epri93_sand_6-15m")),), Bedrock(1e7))
    # The ground moves at 10 Hz, far above resonance, and starts so gently that the loops stay centred.
    times = np.arange(0, 20, 0.001)
    ground_m = 0.01 * np.sin(2 * np.pi * 10 * times) * np.sin(np.pi * times / 20) ** 2
    motion = Motion(np.diff(ground_m, 2) / 0.001**2 / 9.80665, 0.001)
    for _attempt in range(4):
        response = respond(soil, motion, Analysis("iwan", True, 0, unloading))
        motion = motion.scaled(0.001 / response.peak_strain[0])
    assert response.peak_strain[0] == pytest.approx(0.001, rel=0.01)
    surface, ground = response.surface.acceleration_g[10000:10100], motion.acceleration_g[10000:10100]
    stress, strain = -surface, -np.fft.irfft(np.fft.rfft(surface - ground) / np.maximum(np.arange(51), 1) ** 2)
    area = abs(np.sum(stress * (np.roll(strain, -1) - np.roll(strain, 1))) / 2)
    assert area / (np.pi / 2 * np.ptp(stress) * np.ptp(strain)) == pytest.approx(expected, rel=0.02)
    assert response.damping[0] == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("viscous_damping", [0, 0.01, 0.2])
def test_a_thin_stiff_seam_is_stable_and_changes_nothing(viscous_damping):
    half, short = Layer(10, 200, 18, CLAY), replace(MOTION, acceleration_g=MOTION.acceleration_g[600:1400])
    seamed = replace(ONE_LAYER, layers=(half, Layer(0.05, 600, 18, CLAY), half))
    with_seam, without = (
        respond(soil, short, Analysis(viscous_damping=viscous_damping)) for soil in (seamed, ONE_LAYER)
    )
    assert with_seam.spectrum(PERIODS_S[10:]) == pytest.approx(without.spectrum(PERIODS_S[10:]), rel=0.03)


def test_a_deep_damped_column_does_not_overflow():
    soil = Profile((Layer(2000, 100, 18, elastic(0.3)),), Bedrock(900))
    response = respond(soil, MOTION, Analysis("linear", keep_layers=True))
    assert 0 < response.surface.pga_g < 0.01 * MOTION.pga_g


def test_ringing_after_a_short_record_does_not_wrap_round():
    soil = Profile((Layer(50, 100, 16, elastic(0.005)),), Bedrock(3000))
    surface = respond(soil, Motion(0.1 * np.hanning(50), 0.01), Analysis("linear")).surface
    assert np.abs(surface.acceleration_g[:30]).max() < 0.01 * surface.pga_g


@pytest.mark.parametrize(
    ("analysis", "factor", "kind", "layers"),
    [
        (Analysis("eql", max_iterations=2), 1, "not_converged", [1, 2, 3]),
        (Analysis("eql"), 1, "beyond_method", [2]),
        (Analysis("linear"), 0.05, "beyond_method", [2]),
        (Analysis(), 2, "beyond_curve", [2]),
        (Analysis(keep_layers=True), 0.001, "too_thick", [1, 2, 3]),
    ],
)
def test_doubts_are_reported_by_layer(analysis, factor, kind, layers):
    response = respond(WEAK_SEAM, MOTION.scaled(factor), analysis)
    findings = [finding for finding in response.findings if finding.kind == kind]
    assert [finding.layer for finding in findings] == layers
    assert response.converged is (kind != "not_converged")
    with collect_warnings() as found:
        warn_findings({"BH-1": findings})
    assert len(found) == 1
    assert ("BH-1: layer 2 (6-10 m)" if layers == [2] else "BH-1: layers 1-3 (0-35 m)") in found[0]


@pytest.mark.parametrize("method", ["linear", "eql", "iwan"])
def test_weak_shaking_raises_no_doubt(method):
    assert respond(WEAK_SEAM, MOTION.scaled(0.001), Analysis(method)).findings == ()


@pytest.mark.parametrize(("thickness_m", "cause"), [(1e-9, "Join it"), (5000, "limit is 2000")])
def test_endless_runs_are_refused(thickness_m, cause):
    with pytest.raises(InputError, match=cause):
        respond(Profile((Layer(thickness_m, 200, 18, CLAY),), Bedrock(900)), MOTION)


@pytest.mark.parametrize("curve", [darendeli(22.5, 85.3, ocr=1.5), menq(1500, uniformity=4, d50_mm=0.5)])
def test_a_models_curve_can_be_had_again_from_its_name(curve):
    assert named_curve(curve.name).damping == pytest.approx(curve.damping)


def test_random_profiles_have_toros_scatter_and_correlation():
    base = Profile((Layer(4, 250, 18, CLAY),) * 10, Bedrock(900))
    logs = np.log([each.vs_m_s / 250 for each in toro_profiles(base, 3000, seed=1, vs30=250)])
    assert logs.mean(axis=0) == pytest.approx(0, abs=0.02)
    assert logs.std(axis=0) == pytest.approx(0.31, rel=0.04)
    deep = 0.98 * (20 / 200) ** 0.344
    assert np.corrcoef(logs[:, 4], logs[:, 5])[0, 1] == pytest.approx(
        (1 - deep) * 0.99 * np.exp(-4 / 3.9) + deep, abs=0.03
    )


def test_random_layering_follows_toros_rate_and_keeps_the_depth():
    profiles = toro_profiles(profile("ardabil40"), 1000, seed=2, vs30=277, sigma_ln=0, vary_layers=True)
    assert [each.depth_m for each in profiles] == pytest.approx([39.9999] * 1000)
    boundaries = 1.98 / 0.11 * (50.86**0.11 - 10.86**0.11)
    assert np.mean([len(each.layers) - 1 for each in profiles]) == pytest.approx(boundaries, rel=0.07)
    assert (
        toro_profiles(profile("ardabil40"), 3, seed=2, vs30=277, sigma_ln=0, vary_layers=True)[2].thickness_m.tolist()
        == profiles[2].thickness_m.tolist()
    )
