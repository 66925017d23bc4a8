from dataclasses import replace

import numpy as np
import pytest

from larzeh.errors import InputError
from larzeh.notices import collect_warnings
from larzeh.records.measures import measure
from larzeh.records.selection import select
from larzeh.records.simulation import Crust, fourier_amplitude_cm_s, simulate
from larzeh.records.source import RecordSource
from larzeh.records.spectra import response_spectrum
from larzeh.records.suite import DesignEarthquake, Scaling, Target, scale
from validation.records import simulated_amplitudes

EARTHQUAKE = DesignEarthquake(6.0, 20)
PAIRS = simulate(EARTHQUAKE, Crust(), pairs=3, seed=5)
FLAT = Target(0.1, np.array([0, 0.05, 5]), np.array([0.1, 0.2, 0.2]))


def like(name, event, magnitude=6.0, distance_km=20, **others):
    return replace(PAIRS[0], name=name, event=event, magnitude=magnitude, distance_km=distance_km, **others)


def chosen(candidates, count, most_per_event=3, scaling=None, target=FLAT):
    return [each.name for each in select(candidates, EARTHQUAKE, target, scaling or Scaling(), count, most_per_event)]


def test_the_model_spectrum_matches_another_program():
    assert simulated_amplitudes().passed


def test_simulations_match_the_model_spectrum_in_the_mean():
    motions = [motion for pair in simulate(EARTHQUAKE, Crust(), pairs=100, seed=0) for motion in pair.motions]
    frequencies = np.fft.rfftfreq(motions[0].acceleration_g.size, 0.005)[1:]
    power = np.mean([np.abs(np.fft.rfft(980.665 * each.acceleration_g) * 0.005)[1:] ** 2 for each in motions], axis=0)
    ratio = power / fourier_amplitude_cm_s(frequencies, EARTHQUAKE, Crust()) ** 2
    for low, high in ((0.2, 2), (2, 10), (10, 40)):
        assert np.sqrt(ratio[(frequencies > low) & (frequencies < high)].mean()) == pytest.approx(1, abs=0.04)
    # The corner is 0.356 Hz and the hypocentre 21.5 km away, so the motion lasts 1 / 0.356 + 0.05 * 21.5 s.
    assert np.mean([measure(each).d5_95_s for each in motions]) == pytest.approx(3.89, rel=0.15)


def test_simulations_follow_their_seed_and_say_what_they_are():
    again, other = (simulate(EARTHQUAKE, Crust(), pairs=2, seed=seed)[1] for seed in (5, 6))
    assert np.array_equal(again.motions[0].acceleration_g, PAIRS[1].motions[0].acceleration_g)
    for unlike in (other.motions[0], again.motions[1], PAIRS[0].motions[0]):
        assert abs(np.corrcoef(unlike.acceleration_g, again.motions[0].acceleration_g)[0, 1]) < 0.4
    with collect_warnings() as found:
        suite = RecordSource(pairs=2).suite(EARTHQUAKE, FLAT)
    assert all(motion.synthetic and "synthetic" in motion.name for motion in suite.motions)
    assert "synthetic" in found[0]


def test_simulated_soil_amplifies_by_the_root_of_impedance():
    """At 30 m / (4 Vs30) a quarter wavelength spans the top 30 m, in soil as in rock."""
    frequency = np.array([310 / 120])
    soil, rock = (fourier_amplitude_cm_s(frequency, EARTHQUAKE, Crust(), vs30)[0] for vs30 in (310, 620))
    rock_amplification = np.interp(np.log([310 / 120, 620 / 120]), np.log([2.26, 3.17, 6.05]), [2.06, 2.25, 2.58])
    assert soil / rock == pytest.approx(2**0.5 * rock_amplification[1] / rock_amplification[0])


def test_scaling_to_pga_and_its_warning():
    with collect_warnings() as found:
        scale(PAIRS, Target(PAIRS[0].motions[0].pga_g), Scaling())
        assert found == []
        suite = scale(PAIRS, Target(1.5), Scaling())
    assert [motion.pga_g for motion in suite.motions] == pytest.approx([1.5] * 6)
    assert "6 of 6 records" in found[0]


def test_a_record_scaled_to_twice_its_own_spectrum_doubles():
    single = replace(PAIRS[0], motions=PAIRS[0].motions[:1])
    periods = np.geomspace(0.05, 3, 400)
    target = Target(1, periods, 2 * response_spectrum(single.motions[0], periods))
    assert scale([single], target, Scaling("spectrum")).factors == pytest.approx([2], rel=1e-3)


def test_standard_2800_lifts_the_mean_srss_just_to_the_required_spectrum():
    with collect_warnings() as found:
        suite = scale(PAIRS, FLAT, Scaling("standard2800", period_s=0.8))
    spectra = suite.spectra(np.linspace(0.16, 1.2, 300))
    assert np.sqrt(spectra[0::2] ** 2 + spectra[1::2] ** 2).mean(axis=0).min() == pytest.approx(
        0.9 * 1.3 * 0.2, rel=0.005
    )
    assert np.array_equal(suite.factors[0::2], suite.factors[1::2])
    larger_pga = np.reshape([motion.pga_g for motion in suite.motions], (3, 2)).max(axis=1)
    assert larger_pga == pytest.approx(larger_pga[0])
    assert "10 s of strong motion" in found[0]


@pytest.mark.parametrize(
    ("recordings", "target", "rule", "cause"),
    [
        (PAIRS[:2], FLAT, ("standard2800", 1), "three or more pairs"),
        (PAIRS, FLAT, ("standard2800", None), "Give period_s"),
        (PAIRS, FLAT, ("spectrum", 4), "from 0.8 to 6 s"),
        (PAIRS, Target(0.3), ("spectrum", None), "needs a target spectrum"),
    ],
)
def test_impossible_scalings_are_refused(recordings, target, rule, cause):
    with pytest.raises(InputError, match=cause):
        scale(recordings, target, Scaling(*rule))


def test_the_nearest_in_magnitude_distance_and_amplitude_come_first():
    weak = tuple(motion.scaled(0.02) for motion in PAIRS[0].motions)
    candidates = [
        like("large", "a", 7.5),
        like("far", "b", 6, 60),
        like("weak", "c", motions=weak),
        like("near", "d", 6.1),
    ]
    with collect_warnings() as found:
        assert chosen(candidates, 2) == ["near", "far"]
        assert found == []
        assert chosen(candidates, 3) == ["near", "far", "large"]
    assert ": large." in found[0]


def test_one_earthquake_does_not_fill_the_suite_while_others_remain():
    candidates = [like("a1", "a"), like("a2", "a", 6.1), like("a3", "a", 6.2), like("b1", "b", 6.6)]
    assert chosen(candidates, 3, most_per_event=2) == ["a1", "a2", "b1"]
    assert chosen(candidates, 4, most_per_event=2) == ["a1", "a2", "a3", "b1"]


def test_single_components_and_filtered_records_are_taken_last():
    candidates = [
        like("single", "a", motions=PAIRS[0].motions[:1]),
        like("cut", "b", lowest_usable_hz=1),
        like("whole", "c", 6.8),
    ]
    assert chosen(candidates, 1, scaling=Scaling("spectrum")) == ["whole"]
    assert chosen(candidates, 1) == ["cut"]


def test_spectral_shape_counts_when_scaling_to_a_spectrum():
    periods = np.geomspace(0.05, 3, 100)
    shape = np.sqrt(np.prod([response_spectrum(motion, periods) for motion in PAIRS[1].motions], axis=0))
    candidates = [like("a", "a"), like("b", "b", motions=PAIRS[1].motions)]
    assert chosen(candidates, 1, scaling=Scaling("spectrum"), target=Target(0.1, periods, shape)) == ["b"]


def test_a_source_keeps_to_the_ground_asked_for():
    source = RecordSource((like("rock", "a", vs30=800), like("soil", "b", vs30=250)))
    with collect_warnings() as found:
        assert [each.name for each in source.suite(EARTHQUAKE, FLAT).recordings] == ["rock"]
    assert "only 1 of the 7" in found[0]
    assert [each.name for each in source.suite(EARTHQUAKE, FLAT, (175, 375)).recordings] == ["soil"]
    assert not source.has((0, 175))
    with pytest.raises(InputError, match="0 to 175"):
        source.suite(EARTHQUAKE, FLAT, (0, 175))
